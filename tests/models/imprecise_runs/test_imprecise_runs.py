"""The imprecise growth model: checked values, high-precision arithmetic, properties and the rules of a fit."""

import dataclasses
import html
import itertools
import math
import pickle

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import srel_nb as sr

NTDS = sr.RunLengths(sr.load_dataset("ntds").gaps[:26])
RUNS, LEVELS = np.array([0, 1, 2, 10, 1e3, 1e9]), np.array([0, 0.05, 0.5, 0.95, 1])
histories = st.builds(
    sr.RunLengths, st.lists(st.integers(1, 10**6), min_size=1, max_size=8), st.integers(0, 999)
)
weights, shares = st.floats(0.01, 100), st.integers(0, 1000).map(lambda k: k / 1000)
repeatable = settings(max_examples=30, deadline=None, derandomize=True, database=None)


def exact_survival(k, a, b):
    log_gamma = mpmath.loggamma
    return mpmath.exp(log_gamma(b + k) - log_gamma(b) + log_gamma(a + b) - log_gamma(a + b + k))


def exact_loglik(data, phi, s=1, gamma=(0, 1), growth=lambda i: i - 1):
    """The paper's formula as printed, and the tail's factor, in mpmath's working precision."""
    n, s = len(data), mpmath.mpf(s)

    def survival(k, i, share):
        return exact_survival(
            k, n + s * share, s - s * share + data.duration - n + mpmath.mpf(phi) * growth(i)
        )

    lengths = enumerate(data.lengths.tolist(), start=1)
    steps = [survival(k - 1, i, gamma[0]) - survival(k, i, gamma[1]) for i, k in lengths]
    return mpmath.log(mpmath.fprod(steps) * survival(data.tail, n + 1, gamma[0]))


def answers(forecast):
    by_runs = [forecast.cdf(RUNS), forecast.reliability(RUNS)]
    return [*by_runs, forecast.ppf(LEVELS), forecast.runs_passing(LEVELS), forecast.mean(), forecast.median()]


def test_worked_example():
    fit = sr.ImpreciseRuns(s=1, gamma=(0, 1)).fit([10, 30, 60])
    # The root of the paper's equation 5 in 30-digit arithmetic is 25.17168532.
    assert fit.phi == pytest.approx(25.17168532, rel=1e-6)
    assert fit.mean_bounds == pytest.approx((58.5050, 87.7575), abs=5e-5)
    assert fit.loglik == pytest.approx(-6.77876, abs=5e-6) and fit.status == "converged"


def test_ntds():
    fit = sr.ImpreciseRuns().fit(sr.load_dataset("ntds")[:26])
    assert fit.phi == pytest.approx(1.29368275, rel=1e-6)
    assert fit.mean_bounds == pytest.approx((10.9091, 11.3454), abs=5e-5)


@pytest.mark.parametrize(
    "model, side, expected",
    [
        (sr.ImpreciseRuns(), 0, (84.130, 8.287, 3.985)),
        (sr.ImpreciseRuns(), 1, (83.818, 8.565, 4.005)),
        (sr.ImpreciseRuns(s=4), 0, (84.653, 8.164, 3.997)),
        (sr.ImpreciseRuns(s=4), 1, (83.500, 9.361, 4.109)),
        (sr.ImpreciseRuns.from_judgement("at least 20 runs on average"), 0, (83.841, 8.514, 3.998)),
    ],
)
def test_forecast_errors_on_ntds(model, side, expected):
    errors = np.abs([f.mean()[side] for f in model.one_step_forecasts(NTDS, 3)] - NTDS.lengths[3:])
    assert (errors.max(), errors.mean(), np.linalg.norm(errors) / 23) == pytest.approx(expected, abs=5e-4)


def test_proposition_1_against_linear_programmes():
    rng = np.random.default_rng(0)
    values, sums = np.array([1, 2, 4, 4, 6]), np.tril(np.ones((6, 6)))
    cdfs = np.sort(np.cumsum(rng.dirichlet(np.ones(6), (2, 5)), axis=2).clip(max=1), axis=0)
    largest = [
        -optimize.linprog(-np.eye(6)[k - 1], np.r_[sums, -sums], np.r_[upper, -lower]).fun
        for k, lower, upper in zip(values, *cdfs, strict=True)
    ]
    lower, upper = (lambda k, t=t: np.c_[np.zeros(5), t][np.arange(5), k.astype(int)] for t in cdfs)
    assert sr.imprecise_loglik(values, lower, upper) == pytest.approx(np.log(largest).sum())
    with pytest.raises(sr.DataError, match="lower never above"):
        sr.imprecise_loglik(values, upper, lower)


def test_proposition_1_with_equal_bounds_is_the_usual_likelihood():
    poisson = stats.poisson([1, 2, 3])
    assert sr.imprecise_loglik([0, 4, 2], poisson.cdf, poisson.cdf) == pytest.approx(
        poisson.logpmf([0, 4, 2]).sum()
    )


@pytest.mark.parametrize("gamma", [(0, 1), (0, 1e-9), (0.3, 0.3)])
@pytest.mark.parametrize(
    "data", [sr.RunLengths([10**9, 3 * 10**9, 6 * 10**9], 10**9), sr.RunLengths([1, 7, 10**9]), NTDS[:6]]
)
def test_likelihood_and_its_peak_in_high_precision(data, gamma):
    fit = sr.ImpreciseRuns(s=2.5, gamma=gamma).fit(data)
    with mpmath.workdps(60):
        below, at, above = (exact_loglik(data, fit.phi * f, 2.5, gamma) for f in (1 - 1e-5, 1, 1 + 1e-5))
        assert below < at > above and fit.loglik == pytest.approx(float(at), rel=1e-13)


def test_survival_in_high_precision():
    cases = itertools.product([1e-3, 1, 7.5, 1e5], [1, 15, 17, 10**9, 10**14], [1, 10, 10**9])
    with mpmath.workdps(70):
        for s, passes, runs in cases:
            forecast = sr.ImpreciseRuns(s=s).fit(sr.RunLengths([], passes)).forecast()
            exact = mpmath.log(exact_survival(runs, mpmath.mpf(s), passes))
            assert forecast.pessimistic.logsf(runs) == pytest.approx(float(exact), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "growth, formula", [("quadratic", lambda i: (i - 1) ** 2), (math.log, math.log), (lambda i: 1 / i,) * 2]
)
def test_other_growth_finds_the_highest_peak(growth, formula):
    data = sr.RunLengths([40, 3, 25, 90, 60], tail=30)
    fit = sr.ImpreciseRuns(growth=growth).fit(data)
    floor = -213 / max(map(formula, range(1, 7)))
    others = [exact_loglik(data, floor + step, growth=formula) for step in np.geomspace(0.01, 1e4, 25)]
    assert max(others) < fit.loglik == pytest.approx(float(exact_loglik(data, fit.phi, growth=formula)))


def test_forecast_against_scipy():
    fit = sr.ImpreciseRuns(s=2, gamma=(0.1, 0.4), phi=5).fit(sr.RunLengths([10, 30, 60], tail=8))
    pessimistic, optimistic = (stats.betanbinom(1, 3 + 2 * g, 120 + 2 - 2 * g, loc=1) for g in (0.4, 0.1))
    forecast, runs, levels = fit.forecast(), np.arange(60), [0.05, 0.5, 0.95]
    assert np.allclose(forecast.cdf(runs), [optimistic.cdf(runs), pessimistic.cdf(runs)])
    assert np.allclose(forecast.optimistic.pmf(runs), optimistic.pmf(runs))
    assert np.array_equal(forecast.ppf(levels), [pessimistic.ppf(levels), optimistic.ppf(levels)])
    assert forecast.mean() == pytest.approx((pessimistic.mean(), optimistic.mean()))
    assert forecast.runs_passing(0.7) == tuple(
        runs[d.sf(runs) >= 0.7].max() for d in (pessimistic, optimistic)
    )
    assert forecast.interval(0.9) == (pessimistic.ppf(0.05), optimistic.ppf(0.95))


@repeatable
@given(histories, weights, st.lists(shares, min_size=3, max_size=3).map(sorted))
def test_every_prior_lies_between_the_bounds(data, s, ends):
    fit = sr.ImpreciseRuns(s, (ends[0], ends[2])).fit(data)
    inner = sr.ImpreciseRuns(s, (ends[1], ends[1]), phi=fit.phi).fit(data).forecast()
    pessimistic, optimistic = fit.forecast()
    assert (pessimistic.sf(RUNS) <= optimistic.sf(RUNS)).all() and pessimistic.mean() <= optimistic.mean()
    for (lower, upper), (one, same) in zip(answers(fit.forecast()), answers(inner), strict=True):
        assert np.array_equal(one, same)
        assert np.all(lower <= one * (1 + 1e-6) + 1e-9) and np.all(one <= upper * (1 + 1e-6) + 1e-9)


@repeatable
@given(histories, weights, st.floats(0, 100))
def test_at_fixed_phi_the_bounds_widen_with_s(data, s, phi):
    narrow, wide = (sr.ImpreciseRuns(weight, phi=phi).fit(data).forecast() for weight in (s, 2 * s))
    assert wide.cdf(1).lower < narrow.cdf(1).lower
    for inner, outer in zip(answers(narrow), answers(wide), strict=True):
        assert np.all(outer.lower <= inner.lower) and np.all(inner.upper <= outer.upper)


def test_the_tail_counts():
    fits = [sr.ImpreciseRuns().fit(NTDS.with_tail(tail)) for tail in (0, 1, 10, 100, 10_000)]
    assert (np.diff([fit.forecast().reliability(10) for fit in fits], axis=0) > 0).all()


def test_at_fixed_phi_a_tail_is_conditioning():
    before, after = (sr.ImpreciseRuns(phi=2).fit(NTDS.with_tail(tail)).forecast() for tail in (0, 15))
    assert after.sf(7) == pytest.approx(np.divide(before.sf(22), before.sf(15)))


AWKWARD = {
    "no failure": ([], 200, "No run has failed"),
    "one pass": ([], 1, "No run has failed"),
    "one failure": ([25], 0, "One failure"),
    "one failure and a tail": ([25], 500, "One failure"),
    "one failed run": ([1], 0, "One failure"),
    "only failures": ([1] * 6, 0, "Every run failed"),
    "collapse": ([10**9, 2, 1], 0, "lowest possible"),
    "mended at last": ([1] * 6, 50, "only 6 failures"),
    "all equal": ([7] * 12, 0, ""),
    "sudden failures": ([50] * 40 + [1] * 5, 0, "last 6 runs all failed"),
    "sudden passes": ([3] * 200, 5000, "all passed"),
    "most runs allowed": ([4 * 10**14] * 2, 0, "only 2 failures"),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_histories_get_an_answer(case):
    lengths, tail, words = AWKWARD[case]
    data = sr.RunLengths(lengths, tail)
    message = sr.ImpreciseRuns().fit(data).message
    assert words in message and bool(words) == bool(message)
    for gamma in [(0, 1), (0, 0), (1, 1)]:
        fit = sr.ImpreciseRuns(gamma=gamma).fit(data)
        assert np.isfinite([fit.phi, fit.loglik]).all() and not any(
            np.isnan(bounds).any() for bounds in answers(fit.forecast())
        )
        assert (fit.status == "converged" or fit.message) and "nan" not in repr(fit)


@pytest.mark.parametrize("case", ["no failure", "one failure", "only failures", "most runs allowed"])
def test_awkward_histories_can_be_explored(case):
    explorer = sr.ImpreciseRuns().explore(sr.RunLengths(*AWKWARD[case][:2]))
    assert not explorer.error.value and explorer.image.value


def test_no_failure_has_a_closed_form():
    forecast = sr.ImpreciseRuns().fit(["pass"] * 90).forecast()
    assert forecast.reliability(30) == pytest.approx((0.75, 1)) and forecast.runs_passing(0.9) == (10, np.inf)
    assert "none ever fails" in forecast.describe()


def test_a_long_steady_history_recovers_its_mean():
    fit = sr.ImpreciseRuns().fit(np.random.default_rng(0).geometric(0.01, 10_000))
    assert fit.mean_bounds == pytest.approx((100, 100), rel=0.05) and not fit.message


def test_forecasts_do_not_look_ahead():
    lengths = np.random.default_rng(0).geometric(0.1, 230)
    first, second = (
        sr.ImpreciseRuns().one_step_forecasts(k, 195) for k in (lengths, np.r_[lengths[:215], lengths * 7])
    )
    assert first[:21] == second[:21] and first[21] != second[21]
    assert first[15].mean() == pytest.approx(sr.ImpreciseRuns().fit(lengths[:210]).mean_bounds)


def test_prequential_says_that_it_cannot_score_bounds():
    with pytest.raises(sr.DataError, match="one_step_forecasts"):
        sr.prequential(sr.ImpreciseRuns(), NTDS.lengths)


@pytest.mark.parametrize("model", [sr.ImpreciseRuns(), sr.DiscreteJelinskiMoranda()])
def test_fits_are_immutable_and_display_safely(model):
    fit = model.fit(sr.RunLengths(NTDS.lengths, 4, notes="<script>"))
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.loglik = 0
    assert (
        pickle.loads(pickle.dumps(fit)).forecast() == fit.forecast() == model.fit(fit.data, seed=9).forecast()
    )
    assert "<script>" not in fit._repr_html_() and not fit.summary().isna().any(axis=None)
    assert fit.plot()._repr_png_().startswith(b"\x89PNG")


def test_the_explorer_prints_the_call_that_reproduces_it():
    outcomes = [run < k for k in (4, 9, 7, 20) for run in range(1, k + 1)]
    explorer = sr.ImpreciseRuns(gamma=(0, 1 / 30)).explore(outcomes)
    picture = explorer.image.value
    explorer.controls["s"].value, explorer.controls["failures"].value = 4, 3
    call = html.unescape(explorer.call.value.split(">")[1].removesuffix("</div"))
    fit = eval(call, {"sr": sr, "data": outcomes})
    assert fit.model == sr.ImpreciseRuns(4, (0, 1 / 30)) and fit.data.lengths.tolist() == [4, 9, 7]
    assert explorer.image.value != picture and fit.forecast().describe() in explorer.text.value


@pytest.mark.parametrize(
    "words, gamma",
    [
        ("at least 20 runs on average", (0, 0.05)),
        ("On average, at most 1,000 runs.", (0.001, 1)),
        ("more than 20 but fewer than 50 runs between failures", (0.02, 0.05)),
    ],
)
def test_judgements(words, gamma):
    assert sr.ImpreciseRuns.from_judgement(words, s=2) == sr.ImpreciseRuns(2, gamma)


@pytest.mark.parametrize(
    "setting",
    [
        *({"s": s} for s in (0, -1, np.nan, "1", 1e300)),
        *({"gamma": gamma} for gamma in [(0.5, 0.1), (0, 20), (0, 0.5, 1), (0, np.nan), None, "01"]),
        *({"growth": growth} for growth in ("cubic", [0, 1], lambda i: -i, lambda i: None)),
        *({"phi": phi} for phi in (np.inf, "0", -33, 1e308)),
    ],
)
def test_bad_settings_are_refused(setting):
    with pytest.raises(sr.DataError, match=f"(?i){next(iter(setting))}"):
        sr.ImpreciseRuns(**setting).fit([10, 30, 60])


def test_a_judgement_that_the_history_contradicts_is_reported_first():
    wrong, fair = (sr.ImpreciseRuns.from_judgement(at_least=runs).fit(NTDS) for runs in (1000, 5))
    assert wrong.message.startswith("The prior and the log conflict") and "fit. The prior and" in repr(wrong)
    assert "at least 1,000 runs" in wrong.check().conflict and not wrong.check().passed
    assert "conflict" not in repr(fair) and not fair.check().conflict
