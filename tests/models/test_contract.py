"""Every model of the package is found here, and held to the contract of each kind of log that it accepts.

A new model needs no entry: it is tested with its default settings. `VARIANTS` gives other settings to test.
"""

import inspect
import pkgutil
from dataclasses import dataclass, field
from importlib import import_module

import contract
import numpy as np
import pytest
from contract import assert_sound

import srel_nb as sr
from srel_nb.models.batched_rate._model import BatchedRate
from srel_nb.models.growth._steady_rate import SteadyRate

TIMES, COUNTS = sr.FailureTimes, sr.FailureCounts


@dataclass
class Variant:
    """A model to test, on the `kinds` of log given or else on all that it accepts.

    `changes` replace the contract's `example`, `fit_options` or `unit_tolerance`. If there is an `only`, it names the
    tests to run; those in `but` are left out.
    """

    model: sr.Model
    kinds: tuple = ()
    changes: dict = field(default_factory=dict)
    only: tuple = ()
    but: tuple = ()

    @property
    def label(self):
        """The model's name, after its class if it goes by another."""
        kind, name = type(self.model).__name__, self.model.name
        return name if name.startswith(kind) else f"{kind} as {name}"

    def takes(self, test):
        return test not in self.but and (not self.only or test in self.only)


ALIASES = {
    sr.NHPP("exp"): sr.GoelOkumoto(),
    sr.Weibull(): sr.NHPP("lxvmin"),
    sr.InflectionSShaped(): sr.NHPP("tlogis"),
}
# An alias reports other parameters, which could overflow where the original's do not.
OF_AN_ALIAS = ("test_awkward_logs", "test_shortest_log")
# Growth curves differ only in their formulas, so one model for each way of drawing and storing a fit takes these.
OF_A_KIND = (
    "test_displays_keep_users_text_as_text",
    "test_explorer_draws",
    "test_fit_is_immutable_and_can_be_pickled",
    "test_same_seed_same_result_on_any_threads",
)
OF_COUNT_FORECASTS = (
    "test_empty_intervals_at_the_end_count",
    "test_count_forecast_is_a_distribution",
    "test_forecasts_do_not_look_ahead",
)
# The batched rate takes only logs with dates. The tests not named here make logs of their own, without any.
ON_THE_EXAMPLE = (
    *OF_A_KIND,
    "test_units_do_not_matter",
    "test_density_integrates_to_the_cdf",
    "test_futures_are_ordered_and_seeded",
    "test_count_forecast_is_a_distribution",
)
DATED_TIMES = sr.read_failures(sr.example_export())[:60]
DATED_COUNTS = sr.FailureCounts.from_times(DATED_TIMES, 1)
# On the usual example some models expect no further failure, which leaves no quantiles to compare.
LONGER = {"example": sr.load_dataset("sys1").with_tail(500)}
FORMULAS = [
    sr.MorandaGeometric(),
    sr.LittlewoodVerrall("linear", "least_squares"),
    sr.LittlewoodVerrall("quadratic", "likelihood"),
    sr.GoelOkumoto(),
    sr.MusaOkumoto(),
    *(sr.NHPP(family) for family in sr.NHPP.families if family != "exp"),
]
VARIANTS = [
    *(Variant(model, but=OF_A_KIND) for model in FORMULAS),
    Variant(sr.DelayedSShaped(), (TIMES,), LONGER, but=OF_A_KIND),
    Variant(sr.DelayedSShaped(), (COUNTS,), but=OF_A_KIND),
    Variant(sr.JelinskiMoranda(), changes=LONGER),
    Variant(sr.LittlewoodVerrall()),
    Variant(sr.LittlewoodVerrall("quadratic", "least_squares")),
    Variant(sr.NHPP("exp"), only=OF_AN_ALIAS),
    Variant(sr.InflectionSShaped(), only=OF_AN_ALIAS),
    Variant(sr.Weibull(), only=OF_AN_ALIAS + OF_A_KIND),
    Variant(sr.PhaseType(3)),
    # No log has too few failures for the steady rate, and it forecasts counts only through its futures.
    Variant(SteadyRate(), (TIMES,), but=("test_too_few_failures",)),
    Variant(SteadyRate(), (COUNTS,), but=OF_COUNT_FORECASTS),
    # What these two leave out is tested in another form at the end of this file.
    Variant(
        sr.SchickWolverton(), changes={"example": sr.load_dataset("ss1c")}, but=("test_the_tail_counts",)
    ),
    Variant(sr.Schneidewind(2, "ignored"), but=("test_awkward_logs",)),
    Variant(sr.Schneidewind(3)),
    Variant(sr.CovariateNHPP()),
    Variant(sr.CovariateNHPP("weibull3"), changes={"example": contract.THREE_ACTIVITIES}),
    Variant(sr.HiddenMarkovChain(), (TIMES,), {"example": DATED_TIMES}, only=ON_THE_EXAMPLE),
    Variant(sr.HiddenMarkovChain(), (COUNTS,), {"example": DATED_COUNTS}, only=ON_THE_EXAMPLE),
    Variant(sr.HiddenMarkovChain(), (COUNTS,), {"example": contract.THREE_ACTIVITIES}, only=ON_THE_EXAMPLE),
    Variant(BatchedRate(), (TIMES,), {"example": DATED_TIMES}, only=ON_THE_EXAMPLE),
    Variant(BatchedRate(), (COUNTS,), {"example": DATED_COUNTS}, only=ON_THE_EXAMPLE),
    Variant(sr.DriftingRate(bursts=True), (TIMES,)),
    Variant(sr.DriftingRate(3), (COUNTS,)),
    Variant(sr.Ensemble(), (TIMES,), {"unit_tolerance": 1e-3}),
    Variant(sr.HiddenMarkovChain()),
    Variant(sr.HiddenMarkovChain(3, "upper")),
    Variant(sr.HiddenMarkovChain(3, "full"), (TIMES,)),
    Variant(sr.HiddenMarkovChain(3, "tridiagonal"), (COUNTS,)),
    Variant(sr.BayesianHMM(), changes={"fit_options": {"draws": 1000, "chains": 2}, "unit_tolerance": 0.02}),
    Variant(sr.FilteredHMM(), changes={"unit_tolerance": 0.02}),
    Variant(sr.SelfExciting(), changes={"fit_options": {"draws": 100, "chains": 2}}),
    Variant(sr.Recapture()),
    Variant(sr.Recapture(rates="gamma"), (TIMES,)),
]


def concrete_models():
    names = [found.name for found in pkgutil.walk_packages(sr.__path__, "srel_nb.")]
    return [
        thing
        for name in names
        for thing in vars(import_module(name)).values()
        if inspect.isclass(thing) and thing.__module__ == name
        if issubclass(thing, sr.Model) and not inspect.isabstract(thing)
    ]


MODELS = concrete_models()


def variants_on(kind):
    """For each model that accepts this kind of log, its entries in `VARIANTS`, or else its default settings."""
    for model in MODELS:
        if kind in model.accepts:
            listed = [v for v in VARIANTS if type(v.model) is model and kind in (v.kinds or model.accepts)]
            yield from listed or [Variant(model())]


def pytest_generate_tests(metafunc):
    if metafunc.cls:
        variants = [v for v in variants_on(type(metafunc.cls.example)) if v.takes(metafunc.function.__name__)]
        metafunc.parametrize("variant", variants, ids=lambda variant: variant.label)


class _EachModel:
    @pytest.fixture(autouse=True)
    def use(self, variant):
        vars(self).update(variant.changes, model=variant.model)


class TestOnTimes(_EachModel, contract.TimesContract):
    pass


class TestOnCounts(_EachModel, contract.CountsContract):
    pass


class TestOnRuns(_EachModel, contract.RunsContract):
    pass


class TestOnEncounters(_EachModel, contract.EncountersContract):
    pass


def test_no_model_and_no_kind_of_log_is_forgotten():
    public = [getattr(sr, name) for name in sr.__all__]
    assert {m for m in public if inspect.isclass(m) and issubclass(m, sr.Model)} - {sr.Model} <= set(MODELS)
    tested = {type(suite.example) for suite in _EachModel.__subclasses__()}
    assert not [model for model in MODELS if not model.accepts or set(model.accepts) - tested]


@pytest.mark.parametrize("model", [*FORMULAS, sr.DelayedSShaped()], ids=lambda model: model.name)
def test_intervals_hold_the_estimates(model):
    estimate, low, high = model.fit(sr.load_dataset("sys3").with_tail(500)).summary().to_numpy().T
    assert ((low <= estimate) | np.isclose(low, estimate, atol=0)).all()
    assert ((estimate <= high) | np.isclose(high, estimate, atol=0)).all()


@pytest.mark.parametrize("series", ["ntds", "sys1", "ss2", "sys1g", "sys40g"])
@pytest.mark.parametrize("alias", ALIASES, ids=lambda model: model.name)
def test_an_alias_fits_as_its_original_does(alias, series):
    fit, original = (model.fit(sr.load_dataset(series)) for model in (alias, ALIASES[alias]))
    assert (fit.loglik, fit.status) == (original.loglik, original.status)
    assert fit.forecast().cdf(fit.data.duration / 50) == original.forecast().cdf(fit.data.duration / 50)


def test_the_tail_counts_for_schick_and_wolverton():
    # On System 1 this model leaves no fault, tail or not. Elsewhere its rate climbs during a tail, so the good
    # news shows in the number of faults.
    data = sr.load_dataset("ss1c")
    without, with_tail = (sr.SchickWolverton().fit(data.with_tail(tail)) for tail in (0, 500_000))
    assert with_tail.params["N"] < without.params["N"] - 1


@pytest.mark.parametrize("case", contract.AWKWARD_COUNTS)
def test_awkward_logs_after_an_ignored_interval(case):
    # One more interval in front, since a log with failures only in the ignored one is refused.
    assert_sound(sr.Schneidewind(2, "ignored").fit(sr.FailureCounts([5, *contract.AWKWARD_COUNTS[case]])))
