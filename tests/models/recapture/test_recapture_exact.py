"""The exact capture-recapture posterior, against quadrature, full sums and simulation."""

import re
import subprocess
import sys

import numpy as np
import pytest
from contract import assert_sound
from scipy import integrate, stats
from scipy.special import gammaln, softmax

import srel_nb as sr
from srel_nb.models.recapture.model import History

NTDS = sr.load_dataset("ntds")[:26]
SMALL = sr.Encounters([[5, 30, 55], [12, 80], [20], [41, 90], [77]], end=100, removed={0: 60})


@pytest.mark.parametrize(
    ("data", "theta", "a", "printed"),
    [
        (NTDS, 30, 1, ["5.9173", "3.6086", "0.02332", "0.0069421"]),
        (NTDS, 60, 1, ["30.9774", "7.8594", "0.00000053", "0.0027155"]),
        (SMALL, 8, 2, ["2.0224", "1.7255", "0.19603", "0.0151024"]),
    ],
)
def test_checked_values_to_the_last_digit(data, theta, a, printed):
    fit = sr.Recapture(fault_mean=theta, rate_prior=(a, 100)).fit(data)
    values = fit.remaining.mean(), fit.remaining.std(), fit.remaining_pmf[0], fit.rate_mean
    assert [f"{v:.{len(p.split('.')[1])}f}" for v, p in zip(values, printed, strict=True)] == printed


@pytest.mark.parametrize("theta", [8, None])
def test_against_the_likelihood_on_a_grid(theta):
    left, rate = np.arange(501.0)[:, None], np.geomspace(1e-7, 0.3, 3000)
    faults = stats.poisson.logpmf(left + 5, theta) if theta else -np.log(left + 5)
    logs = faults + gammaln(left + 6) - gammaln(left + 1) - rate * 100 * left + np.log(rate) - 100 * rate
    for times, watched in zip(SMALL.times, [60, 100, 100, 100, 100], strict=True):
        logs = logs + len(times) * np.log(rate) - rate * watched
    joint, fit = softmax(logs), sr.Recapture(theta).fit(SMALL)
    assert fit.remaining_pmf[:40] == pytest.approx(joint.sum(axis=1)[:40], rel=1e-5)
    assert fit.probability_none_left == pytest.approx(joint[0].sum(), rel=1e-5) == fit.forecast().never
    assert fit.forecast().sf(30) == pytest.approx((joint * np.exp(-30 * left * rate)).sum(), rel=1e-5)
    below = integrate.cumulative_trapezoid(joint.sum(axis=0), initial=0)
    assert np.interp(fit.rate_interval(0.8), rate, below) == pytest.approx([0.1, 0.9], abs=1e-4)
    mean = (joint * rate).sum()
    expected = [mean, np.sqrt((joint * (rate - mean) ** 2).sum())]
    assert fit.summary().loc["rate", ["mean", "sd"]].tolist() == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("name", "theta"), [("sys5", None), ("ss2", None), ("sys5", 3000), ("sys1", 640)])
def test_block_sums_match_the_full_sum(name, theta):
    data = sr.load_dataset(name)
    n, end, fit = len(data), data.duration, sr.Recapture(theta).fit(data)
    left, summed = np.arange(100 * n + 1.0), fit._posterior._for_forecasts
    rates = end + data.times.sum() + left * end
    faults = left * np.log(theta) if theta else gammaln(n + left)
    pmf, levels = softmax(faults - gammaln(left + 1) - (1 + n) * np.log(rates)), [0.01, 0.05, 0.5, 0.95]
    assert summed.mean() == pytest.approx(pmf @ left, rel=1e-6)
    assert summed.ppf(levels).tolist() == np.searchsorted(pmf.cumsum(), levels).tolist()
    listed = pmf[: len(summed._table())]
    assert (abs(summed._table() - listed) <= np.maximum(1e-6 * listed, 1e-15)).all()
    wait = 3 * fit.forecast().median()
    assert fit.forecast().sf(wait) == pytest.approx(pmf @ (1 + wait * left / rates) ** -(1 + n), rel=1e-5)


def by_the_rate(data, function):
    """The default posterior's mean of function(p), where p is the share found. Given p, R is negative binomial."""
    totals = History(sr.Recapture().checked(data)).whole
    x, (n, m, on_test, end) = np.geomspace(1e-13, 60, 40_000), totals
    share = -np.expm1(-x)
    return softmax((1 + m) * np.log(x) - x * (1 + on_test / end) - n * np.log(share)) @ function(share)


@pytest.mark.parametrize("data", [NTDS, NTDS.gaps[::-1], [7] * 12, [3.0]])
def test_the_count_owes_nothing_to_a_cut_off(data):
    fit, n = sr.Recapture().fit(data), len(data)
    for level, found in zip([0.05, 0.5, 0.95, 0.99], fit.remaining.ppf([0.05, 0.5, 0.95, 0.99]), strict=True):
        below, up_to = by_the_rate(data, lambda p, r=found: stats.nbinom.cdf([r - 1, r], n, p[:, None]))
        assert below - 1e-5 < level < up_to + 1e-5
    assert fit.probability_none_left == pytest.approx(by_the_rate(data, lambda p: p**n), rel=1e-4)
    last = by_the_rate(data, lambda p: stats.nbinom.sf(100 * n - 1, n, p))
    assert fit.remaining_pmf[-1] == pytest.approx(last, rel=1e-2)
    assert fit.summary().loc["remaining", ["mean", "sd"]].tolist() == [np.inf, np.inf]
    counted = sr.Outlook(fit, draws=20_000).remaining_faults()
    assert fit.remaining.ppf(0.944) <= counted.high <= fit.remaining.ppf(0.956)


def test_one_repeat_gives_a_mean_and_two_a_standard_deviation():
    one, two = (sr.Encounters([first, [20], [40], [70]], 100) for first in ([10, 50], [10, 50, 90]))
    law = sr.Recapture().fit(one).remaining
    assert law.mean() == pytest.approx(by_the_rate(one, lambda p: 4 * (1 - p) / p), rel=1e-4)
    assert law.std() == np.inf
    law, square = (
        sr.Recapture().fit(two).remaining,
        by_the_rate(two, lambda p: 4 * (1 - p) * (5 - 4 * p) / p**2),
    )
    assert law.std() ** 2 + law.mean() ** 2 == pytest.approx(square, rel=1e-4)


def test_the_cautious_figures_owe_nothing_to_a_cut_off():
    left = np.arange(3e6)
    logs = gammaln(27 + left) - gammaln(left + 1) - 27 * np.log(500 + NTDS.times.sum() + 250 * left)
    # A flat prior has no median: it follows the cut-off.
    assert [np.searchsorted(softmax(logs[: 26 * k + 1]).cumsum(), 0.5) for k in (10, 100, 1000)] == [
        48,
        126,
        354,
    ]
    weights = softmax(logs - np.log(26 + left) / 2)
    beyond = 2 * left[-1] * weights[-1]  # The integral of r ** -1.5.
    median, limit = np.searchsorted(weights.cumsum() / (1 + beyond), [0.5, 0.95])
    printed = re.findall(r"to ([\d,]+)", sr.Recapture().fit(NTDS).prior_influence)
    assert [int(p.replace(",", "")) for p in printed] == pytest.approx([median, limit], rel=1e-3)


def test_a_log_that_sets_no_limit_is_shown_with_none():
    text = repr(sr.Recapture().fit(NTDS.gaps[::-1])).split("Next failure")[0]
    assert "at least" in text and "interval" not in text


def test_a_nearly_improper_prior_gives_no_limit():
    fit = sr.Recapture(rate_prior=(0.01, 0.01)).fit(NTDS)
    assert fit.remaining.interval()[1] == np.inf and "prior matters:" in fit.prior_influence
    assert fit.plot()._repr_png_().startswith(b"\x89PNG")


def test_removal_is_recapture_without_counters():
    bare = sr.Encounters([[t] for t in NTDS.times], NTDS.duration, removed=dict(enumerate(NTDS.times)))
    assert sr.Recapture().fit(bare).remaining_pmf == pytest.approx(sr.Recapture().fit(NTDS).remaining_pmf)


def test_units_do_not_matter_for_encounters():
    plain, scaled = sr.Recapture().fit(SMALL), sr.Recapture().fit(SMALL.scaled(3600))
    assert scaled.remaining_pmf == pytest.approx(plain.remaining_pmf)
    assert scaled.forecast().median() == pytest.approx(3600 * plain.forecast().median())


def test_futures_find_each_remaining_fault_independently():
    fit = sr.Recapture(8, (2, 100)).fit(SMALL)
    futures, left = fit.futures(40, draws=20_000), np.arange(len(fit.remaining_pmf))
    rates = 560 + 100 * left
    expected = fit.remaining_pmf * left * (rates / (rates + 50)) ** 11
    for simulated, exact in [
        (futures.remaining, fit.remaining.mean()),
        ((futures.times <= 50).sum(axis=1), fit.remaining.mean() - expected.sum()),
        (futures.intensity(50.0), expected @ (11 / (rates + 50))),
    ]:
        assert abs(simulated.mean() - exact) < 4 * stats.sem(simulated)
    assert (np.isfinite(futures.times).sum(axis=1) == futures.remaining).all()


def test_one_step_forecasts_are_fits_to_the_past():
    log = sr.simulate_reencounters(NTDS).with_counters_for(60)
    forecasts, ordinates = sr.Recapture().one_step_forecasts(log, 5), sr.Recapture().ordinates(log)
    for found in range(5, 26):
        refit = sr.Recapture().fit(log.until(NTDS.times[found - 1])).forecast()
        assert forecasts[found - 5].cdf(9) == pytest.approx(refit.cdf(9))
        assert ordinates[found - 5] == pytest.approx(refit.pdf(NTDS.gaps[found]))


def test_ordinates_multiply_to_the_evidence():
    faults = np.arange(26.0, 200)
    logs = stats.poisson.logpmf(faults, 30) + gammaln(faults + 1) - gammaln(faults - 25)
    logs += np.log(100) + gammaln(27) - 27 * np.log(100 + NTDS.times.sum() + (faults - 26) * 250)
    ordinates = sr.Recapture(30, (1, 100)).ordinates(NTDS, start=0)
    assert np.log(ordinates).sum() == pytest.approx(np.log(np.exp(logs).sum()), abs=1e-3)


def test_encounters_less_the_integrated_intensity_average_zero():
    rng, model, grid, residuals = (
        np.random.default_rng(0),
        sr.Recapture(rate_prior=(8, 4)),
        np.arange(0.5, 400) / 400,
        [],
    )
    for rate in rng.gamma(8, 1 / 4, 500):
        faults = np.repeat(np.arange(20), rng.poisson(rate, 20))
        log = sr.Encounters.from_table(faults, rng.random(len(faults)), end=1).with_counters_for(0.3)
        residuals.append(log.n_encounters - model.intensity(log, grid, faults=20).mean())
    assert abs(np.mean(residuals)) < 4 * stats.sem(residuals) < 1


def test_maximum_likelihood():
    best = sr.Recapture().fit(sr.load_dataset("sys1").with_tail(0)).mle
    assert best[:3] == pytest.approx((141.903, 3.49665e-5, -973.2671), rel=2e-6)
    left = np.linspace(0, 10, 100_001)
    profile = gammaln(left + 6) - gammaln(left + 1) - 9 * np.log(460 + 100 * left)
    assert sr.Recapture().fit(SMALL).mle.faults == pytest.approx(5 + left[profile.argmax()], abs=1e-4)
    assert sr.Recapture().fit(sr.load_dataset("sys4")).mle[::3] == (53, "boundary")


@pytest.mark.parametrize("data", [[7] * 12, NTDS.gaps[::-1], sr.Encounters([[1], [2], [3], [4]], 100)])
def test_no_growth_and_no_repeats_cannot_bound_the_number(data):
    fit = sr.Recapture(fault_mean=30).fit(data)
    assert fit.mle.faults == np.inf and fit.mle.status == "boundary"
    assert not fit.bounded and "cannot bound" in fit.message and "cannot bound" in repr(fit)


def test_a_prior_that_overrules_the_data_is_exposed():
    data = sr.load_dataset("sys5")
    sentence, default = sr.Recapture(0.5).fit(data).prior_influence, sr.Recapture().fit(data)
    assert "prior matters:" in sentence and f"default priors give {default.remaining.median()}" in sentence


def test_the_prior_is_said_to_matter_only_where_it_does():
    assert "matters little" in sr.Recapture().fit(sr.load_dataset("sys1")).prior_influence
    sentence = sr.Recapture(30, (1, 100)).fit(NTDS).prior_influence
    fewer, more = (sr.Recapture(30 * f, (1, 100 * f)).fit(NTDS).remaining.median() for f in (0.5, 2))
    assert "prior matters:" in sentence and f"from {fewer} to {more}" in sentence


@pytest.mark.parametrize(
    "data",
    [
        sr.Encounters([[0]], 5),
        sr.Encounters([[0], [0]], 5, {0: 0, 1: 0}),
        sr.Encounters([[5], [5, 5]], 5),
        sr.Encounters([np.linspace(0, 1, 5000)] * 3, 1),
        sr.FailureTimes([0, 0, 0], tail=4),
        sr.FailureTimes([1e200, 3e200, 9e200]),
        sr.FailureTimes([1e-200, 3e-200, 9e-200]),
    ],
)
def test_awkward_logs(data):
    fit = sr.Recapture().fit(data)
    assert_sound(fit)
    assert not fit.summary().isna().any(axis=None) and "nan" not in repr(fit)
    assert np.searchsorted(fit.remaining_pmf.cumsum(), 0.4) == fit.remaining.ppf(0.4)


@pytest.mark.parametrize(
    "settings",
    [
        {"fault_mean": 0},
        {"fault_mean": 1e9},
        {"fault_mean": "30"},
        {"rate_prior": 3},
        {"rate_prior": (1, -1)},
        {"method": "nuts"},
        {"method": "gibbs"},
        {"fault_mean": 9, "hyperprior": (1, 1)},
        {"fault_mean": 9, "hyperprior": ((1, 1), (1, 1)), "rate_prior": (1, 1)},
        {"fault_mean": 9, "hyperprior": ((1, 1), (1, 1)), "method": "exact"},
    ],
)
def test_bad_settings(settings):
    with pytest.raises(sr.DataError):
        sr.Recapture(**settings)


@pytest.mark.parametrize("data", [NTDS, SMALL])
def test_the_explorer_prints_the_call_that_it_shows(data):
    explorer = sr.Recapture().explore(data)
    explorer.controls["faults"].value, explorer.controls["share"].value = (30, 100), 20
    call = explorer.call.value.split(">")[1].split("<")[0]
    assert "faults=sr.Between(30, 100)" in call and "with_counters_for" in call
    low, high = eval(call, {"sr": sr, "data": data}).remaining.interval()
    assert f"90% interval {low} to {high};" in explorer.text.value
    assert ("simulated" in explorer.text.value) == (data is NTDS)


def test_the_default_model_compiles_nothing_and_imports_nothing_slow():
    script = """
import sys, srel_nb as sr
from numba.core import event
with event.install_recorder("numba:compile") as compilations:
    data = sr.load_dataset("sys3")
    fit = sr.Recapture().fit(sr.simulate_reencounters(data))
    repr(fit), fit.futures(5), sr.prequential(sr.Recapture(), data)
print(len(compilations.buffer), sorted({"arviz", "pandas", "scipy.stats"} & set(sys.modules)))
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert result.stdout.strip() == "0 []"
