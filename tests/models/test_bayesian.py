"""What every Bayesian model must do with its priors. The models are found by their base class."""

import dataclasses
import functools

import numpy as np
import pytest
from bayesian_cases import CASES, EXAMPLES, MODELS, as_kind_of, quick_fit, rising, too_regular

import srel_nb as sr

pytestmark = pytest.mark.filterwarnings("ignore::srel_nb.ChainWarning")
every_case = pytest.mark.parametrize("case", CASES)
of_gaps = [case for case in CASES if case.endswith(("-times", "-runs"))]


@functools.cache
def fitted(case):
    return quick_fit(*CASES[case])


def test_every_model_with_a_prior_is_found():
    public = [getattr(sr, name) for name in sr.__all__]
    models = [c for c in public if isinstance(c, type) and dataclasses.is_dataclass(c) and hasattr(c, "fit")]
    with_prior = {m for m in models if any(f.name.endswith("_prior") for f in dataclasses.fields(m))}
    assert with_prior | {sr.ReviewRecapture, sr.ImpreciseRuns, sr.DriftingRate} <= set(MODELS)


@every_case
def test_simulated_logs_are_like_the_data_and_follow_the_seed(case):
    model, data = CASES[case]
    for simulate in functools.partial(model.simulate_prior, data), fitted(case).replicate:
        first, again, other = (simulate(6, seed=seed) for seed in (1, 1, 2))
        assert len(first) == 6 and repr(first) == repr(again) != repr(other)
        for log in first:
            assert (type(log), log.unit, log.calendar) == (type(data), data.unit, data.calendar)
            assert len(log) == len(data) or np.isclose(log.duration, data.duration)


@every_case
def test_the_export_names_its_groups_and_dimensions(case):
    exported = fitted(case).to_arviz(draws=5)
    for group in "posterior", "prior", "posterior_predictive", "prior_predictive", "observed_data":
        part = exported[group]
        assert len(part.data_vars) and not [dim for dim in part.sizes if "_dim_" in dim]
    assert set(exported["posterior_predictive"].data_vars) == set(exported["observed_data"].data_vars)
    assert exported["prior"].sizes["draw"] == exported["posterior_predictive"].sizes["draw"] == 5


@every_case
def test_replicates_keep_the_pace_of_the_log(case):
    check = fitted(case).check(250)
    pace = check.table.loc["pace"]
    assert pace["5%"] < pace["observed"] < pace["95%"] and not check.table.isna().any(axis=None)
    assert check.passed == str(check).startswith("The check passes")


@pytest.mark.parametrize("case", of_gaps)
def test_gaps_that_are_too_regular_fail(case):
    model, like = CASES[case]
    check = quick_fit(model, as_kind_of(like, too_regular(np.random.default_rng(0)))).check(250)
    assert not check.passed and "more regular" in str(check)


@pytest.mark.parametrize("model", [sr.Recapture(), sr.ImpreciseRuns(phi=0)])
def test_a_trend_that_the_model_lacks_fails(model):
    gaps = np.ceil(rising(np.random.default_rng(0)))
    assert "trend" in model.fit(gaps).check(250).failed


def test_two_states_mostly_fail_a_steady_trend():
    # One well-placed change of state looks much like a trend, so some of these logs pass.
    logs = [np.ceil(rising(np.random.default_rng(seed))) for seed in range(4)]
    assert sum("trend" in sr.FilteredHMM(2).fit(log).check().failed for log in logs) >= 3


@pytest.mark.parametrize("case", [*of_gaps, "ReviewRecapture-reviews"])
def test_sensitivity_covers_the_forecast_and_the_main_answer(case):
    result = fitted(case).sensitivity()
    table = result.table
    assert len(table.index.unique("answer")) >= 2 and len(table.index.unique("change")) >= 3
    assert table["shift"].between(0, 1).all() and str(result)
    assert (table["shift"][table["matters"]] > 2 * table["noise"][table["matters"]]).all()


@pytest.mark.parametrize("case", [*of_gaps, "ReviewRecapture-reviews"])
def test_the_explorers_code_gives_what_it_shows(case):
    model, data = CASES[case]
    explorer = model.explore(data)
    control = next(c for c in explorer.controls.values() if hasattr(c, "options") and len(c.options) > 8)
    before, middle = explorer.code, len(control.options) // 2
    control.index = (middle - 1, middle + 3) if isinstance(control.index, tuple) else 1
    explorer.set_source("import srel_nb as sr")
    assert not explorer.error.value and explorer.logs_image.value and before not in explorer.code
    exec(explorer.code, names := {"data": data})
    assert str(names["fit"].check()) in explorer.text.value
    labels = [label for c in explorer.controls.values() for label in getattr(c, "_options_labels", ())]
    assert not [label for label in labels if "e+" in label]


def test_a_wrong_confident_prior_conflicts_and_matters():
    data = EXAMPLES["encounters"]
    wrong, right = (sr.Recapture(faults=sr.Between(*ends)).fit(data) for ends in [(400, 600), (30, 100)])
    assert wrong.check().conflict and not wrong.check().passed and "the faults" in wrong.sensitivity().matters
    assert right.check().passed and "the faults" not in right.sensitivity().matters


def test_compare_models_agrees_with_each_back_test():
    data, models = sr.load_dataset("sys3"), [sr.Recapture(), sr.Recapture(100), sr.DriftingRate()]
    table = sr.compare_models(models, data)
    scores = sorted((sr.prequential(model, data).log_score for model in models), reverse=True)
    assert table["log_score"].tolist() == scores and "Recapture(fault_mean=100.0)" in table.index
    assert np.allclose(table["difference"], np.subtract(scores, scores[0])) and (table["se"][1:] > 0).all()
    with pytest.raises(sr.DataError, match="same name"):
        sr.compare_models([sr.Recapture(), sr.Recapture()], data)
