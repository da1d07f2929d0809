"""Capture-recapture with unequal rates, against enumeration, simulation, another model and a peer."""

import numpy as np
import pytest
from contract import assert_sound
from scipy import integrate, stats
from scipy.special import gammaln, softmax

import srel_nb as sr
from srel_nb.models.recapture._gamma_rates import GammaPosterior, GammaPrior
from srel_nb.models.recapture.model import tallies_of
from srel_nb.papers.recapture import Tallies

pytestmark = pytest.mark.filterwarnings("ignore::srel_nb.OverdispersionWarning")

GAMMA = sr.Recapture(rates="gamma")
SMALL = sr.Encounters([[5, 30, 55], [12, 80], [20], [41, 90], [77]], end=100, removed={0: 60})


def system(rates, rng):
    met = np.repeat(np.arange(len(rates)), rng.poisson(rates))
    return sr.Encounters.from_table(met, rng.random(len(met)), end=1)


def with_counts(counts):
    return sr.Encounters([np.linspace(1, 7, k) for k in counts], end=7)


@pytest.mark.parametrize("theta", [None, 8])
def test_against_every_number_of_faults(theta):
    """Each fault's count is negative binomial, and the number of faults is listed, not summed out."""
    left, mean, c = np.ix_(np.arange(400.0), np.geomspace(1e-3, 1e4, 110), np.geomspace(1e-4, 15, 90))
    shape = c**-2
    logs = np.log(mean * c) - 2 * np.log1p(mean) - c
    for k, share in zip(SMALL.counts, [0.6, 1, 1, 1, 1], strict=True):
        logs = logs + stats.nbinom.logpmf(k, shape, shape / (shape + mean * share))
    faults = stats.poisson.logpmf(left + 5, theta) if theta else -np.log(left + 5)
    joint = softmax(
        logs + faults + gammaln(left + 6) - gammaln(left + 1) - left * shape * np.log1p(mean / shape)
    )

    fit = sr.Recapture(theta, rates="gamma").fit(SMALL)
    assert fit.remaining_pmf[:12] == pytest.approx(joint.sum(axis=(1, 2))[:12], rel=2e-3)
    assert fit.probability_new == pytest.approx((joint * left / (left + 4 + 6 * c**2)).sum(), rel=2e-3)
    stays_hidden = ((shape + mean) / (shape + 1.3 * mean)) ** shape
    assert fit.forecast().sf(30) == pytest.approx((joint * stays_hidden**left).sum(), rel=2e-3)
    for values, axes, (low, high) in [
        (c, (0, 1), (fit.spread(0.8).low, fit.spread(0.8).high)),
        (mean / 100, (0, 2), fit.rate_interval(0.8)),
    ]:
        below = integrate.cumulative_trapezoid(joint.sum(axis=axes), initial=0)
        assert np.interp([low, high], values.ravel(), below) == pytest.approx([0.1, 0.9], abs=0.01)


def test_calibration():
    """When the truth is drawn from the prior, its place in the posterior is uniform."""
    rng, places, prior = np.random.default_rng(0), [], GammaPrior(fault_mean=40)
    while len(places) < 400:
        mean, spread, faults = 1 / rng.random() - 1, rng.exponential(), rng.poisson(40)
        # Choosing by what the log shows leaves a posterior calibrated.
        rates = rng.gamma(spread**-2, mean * spread**2, faults)
        if rates.sum() > 1e5 or not 0 < (log := system(rates, rng)).n_encounters < 9e4:
            continue
        posterior = GammaPosterior(prior, tallies_of(log.with_counters_for(rng.choice([0, 0.3, 1]))), 1.0)
        cells, pmf, left = posterior.cells, posterior.remaining._table(), faults - len(log)
        place = pmf[:left].sum() + rng.random() * pmf[left : left + 1].sum()
        places.append([place, cells.weights @ (cells.spreads < spread), cells.weights @ (cells.means < mean)])
    for column in np.transpose(places):
        assert stats.kstest(column, "uniform").pvalue > 0.003


@pytest.mark.parametrize("data", [SMALL, sr.load_dataset("sys1")])
def test_no_spread_is_the_papers_model(data):
    settings = {"rate_prior": (2, data.duration)}
    equal, gamma = (
        sr.Recapture(**settings).fit(data),
        sr.Recapture(**settings, rates="gamma", spread=0).fit(data),
    )
    assert gamma.remaining_pmf[:15] == pytest.approx(equal.remaining_pmf[:15], rel=1e-3)
    assert gamma.probability_new == pytest.approx(equal.probability_new, rel=1e-3)
    assert gamma.forecast().median() == pytest.approx(equal.forecast().median(), rel=1e-3)
    assert gamma.rate_interval() == pytest.approx(equal.rate_interval(), rel=5e-3)


def test_first_failures_alone_are_littlewoods_model():
    """With a Poisson number of faults, that is the Poisson process with Pareto detection times."""
    data = system(np.random.default_rng(1).gamma(1, 8, 110), np.random.default_rng(2)).first_failures()
    best, pareto = GAMMA.fit(data).mle, sr.NHPP("pareto").fit(data)
    assert len(data) <= 100 and best.status == pareto.status == "converged"
    assert (best.faults, best.loglik) == pytest.approx((pareto.params["a"], pareto.loglik), rel=1e-3)
    bare = sr.Encounters([[t] for t in data.times], data.duration, removed=dict(enumerate(data.times)))
    assert GAMMA.fit(bare).remaining.interval() == GAMMA.fit(data).remaining.interval()


def test_pooling_times_on_test_hardly_moves_the_answer():
    rng = np.random.default_rng(0)
    log = system(rng.gamma(1, 6, 500), rng).with_counters_for(0.3)
    pooled = tallies_of(log)
    each = Tallies(pooled.counts, pooled.faults, log.time_on_test, np.ones(len(log)), log.counts * 1.0)
    ours, exact = (GammaPosterior(GammaPrior(), t, 1.0).remaining for t in (pooled, each))
    assert len(pooled.times) < 30 and abs(ours.mean() - exact.mean()) < 0.05 * exact.std()


def test_a_large_log_finds_the_truth_and_has_a_smooth_posterior():
    rng = np.random.default_rng(0)
    rates = rng.gamma(0.5, 2.5, 20_000)
    fit = GAMMA.fit(log := system(rates, rng))
    low, high = fit.remaining.interval(0.99)
    assert low < 20_000 - len(log) < high < 1.6 * low and fit.bounded and not fit.overdispersion
    assert fit.probability_new == pytest.approx(np.delete(rates, log.fault_ids).sum() / rates.sum(), rel=0.05)
    rising = np.diff(fit.remaining_pmf[low:high]) > 0
    assert (rising[1:] != rising[:-1]).sum() == 1


def test_futures_agree_with_the_forecast_and_with_their_own_intensity():
    fit = sr.Recapture(12, rates="gamma", spread=1.5).fit(SMALL)
    futures, grid = fit.futures(40, draws=20_000), np.linspace(0, 200, 81)
    assert np.mean(futures.times[:, 0] > 60) == pytest.approx(fit.forecast().sf(60), abs=0.015)
    came = (futures.times <= 200).sum(axis=1)
    expected = integrate.simpson([futures.intensity(t).mean() for t in grid], x=grid)
    assert abs(came.mean() - expected) < 4 * stats.sem(came)
    assert abs(futures.remaining.mean() - fit.remaining.mean()) < 4 * stats.sem(futures.remaining)


@pytest.mark.parametrize("spread", [0, 1.2])
def test_new_faults_against_drawing_every_rate(spread):
    log = with_counts([1] * 12 + [2] * 5 + [3, 4, 9])
    fit = sr.Recapture(rates="gamma", spread=spread).fit(log) if spread else sr.Recapture().fit(log)
    rng, came, first = np.random.default_rng(0), [], []
    for left in fit.remaining.ppf(rng.random(4000)):
        counts = np.r_[log.counts, np.zeros(left)]
        rates = rng.gamma(spread**-2 + counts) if spread else np.ones(len(counts))
        came.append(np.count_nonzero(rng.multinomial(60, rates / rates.sum())[20:]))
        first.append(rates[20:].sum() / rates.sum())
    ours = fit.new_faults_in(60, level=0.8)
    assert [ours.low, ours.value, ours.high] == pytest.approx(np.quantile(came, [0.1, 0.5, 0.9]), abs=1)
    assert abs(fit.probability_new - np.mean(first)) < 4 * stats.sem(first)
    curve = fit.accumulation(60, level=0.8)
    assert curve.iloc[-1].tolist() == [20 + ours.low, 20 + ours.value, 20 + ours.high]
    assert (
        curve.index[-1] == 98
        and curve.loc[38].tolist() == [20] * 3
        and (curve.diff()[1:] >= 0).all(axis=None)
    )


@pytest.mark.parametrize("model", [sr.Recapture(), GAMMA, sr.Recapture(40, method="gibbs")])
def test_without_counters_every_encounter_is_new(model):
    fit = model.fit(sr.load_dataset("ntds"))
    assert fit.probability_new == pytest.approx(1 - fit.probability_none_left, abs=1e-3)
    assert fit.new_faults_in(10_000).value == pytest.approx(fit.remaining.median(), rel=0.1, abs=1)
    assert fit.new_faults_in(2).high == 2 and fit.new_faults_in(0).high == 0
    assert fit.chao_remaining is None and fit.good_turing_coverage is None


# chao1(counts) and goods_coverage(counts) of skbio.diversity.alpha, from scikit-bio 0.7.4.
@pytest.mark.parametrize(
    ("counts", "chao1", "coverage"),
    [
        ([3, 2, 1, 2, 1], 5.333333333333333, 0.7777777777777778),
        ([1, 1, 1, 1, 5, 9], 12.0, 0.7777777777777778),
        ([4, 4, 7], 3.0, 1.0),
        ([1] * 23 + [2] * 9 + [3] * 6 + [5, 5, 8, 13, 40, 212], 69.3, 0.9327485380116959),
    ],
)
def test_chao_and_good_turing_match_scikit_bio(counts, chao1, coverage):
    for model in sr.Recapture(), GAMMA:
        fit = model.fit(with_counts(counts))
        assert (len(counts) + fit.chao_remaining, fit.good_turing_coverage) == pytest.approx(
            (chao1, coverage)
        )


def test_a_log_that_bounds_the_number_only_from_below_says_so():
    fit = GAMMA.fit(sr.load_dataset("sys1"))
    quoted = fit.remaining_estimate()
    assert (quoted.value, quoted.low, quoted.high) == (np.inf, fit.remaining.interval()[0], np.inf)
    assert not fit.bounded and "only from below" in quoted.note and "no upper limit" in repr(fit)
    well_tested = GAMMA.fit(with_counts([8, 9, 10, 11, 12] * 6))
    assert well_tested.bounded and well_tested.remaining_estimate().high == 0


def test_rates_more_uneven_than_gamma_warn():
    rng = np.random.default_rng(0)
    with pytest.warns(sr.OverdispersionWarning, match="more uneven"):
        fit = GAMMA.fit(system(rng.lognormal(-1.5, 2.5, 3000), rng))
    assert fit.overdispersion in fit.remaining_estimate().note
    logs = (system(rng.gamma(0.7, 4, 70), rng).with_counters_for(rng.choice([0.3, 1])) for _ in range(40))
    assert sum(bool(GAMMA.fit(log).overdispersion) for log in logs) <= 1


def test_one_step_forecasts_are_fits_to_the_past():
    log = sr.simulate_reencounters(sr.load_dataset("ntds")).with_counters_for(60)
    for found, forecast in enumerate(GAMMA.one_step_forecasts(log, 28), 28):
        assert forecast.cdf(9) == pytest.approx(GAMMA.fit(log.until(log.first[found - 1])).forecast().cdf(9))


@pytest.mark.parametrize(
    "data",
    [
        SMALL,
        sr.Encounters([[0]], 5),
        sr.Encounters([[0], [0]], 5, {0: 0, 1: 0}),
        sr.Encounters([[5], [5, 5]], 5),
        sr.Encounters([np.linspace(0, 1, 5000)] * 3, 1),
        sr.Encounters([np.linspace(0, 1, 5000), [0.5]], 1),
        sr.FailureTimes([0, 0, 0], tail=4),
        sr.FailureTimes([1, 2, 3], tail=1e12),
        sr.FailureTimes([1e200, 3e200, 9e200]),
        sr.FailureTimes([1e-200, 3e-200, 9e-200]),
    ],
)
@pytest.mark.parametrize("settings", [{}, {"spread": 10}, {"spread": 0, "fault_mean": 30}])
def test_awkward_logs(data, settings):
    fit = sr.Recapture(rates="gamma", **settings).fit(data)
    assert_sound(fit)
    assert not fit.summary().isna().any(axis=None) and "nan" not in repr(fit)
    assert 0 <= fit.probability_new <= 1 and 0 <= fit.new_faults_in(50).high <= 50


@pytest.mark.parametrize(
    "call",
    [
        lambda: sr.Recapture(rates="lognormal"),
        lambda: sr.Recapture(spread=1),
        lambda: sr.Recapture(rates="gamma", spread=-1),
        lambda: sr.Recapture(rates="gamma", spread=11),
        lambda: sr.Recapture(9, rates="gamma", method="gibbs"),
        lambda: sr.Recapture(rates="gamma", rate_prior=(0.5, 1)),
        lambda: GAMMA.intensity(SMALL, 5, faults=8),
        lambda: sr.Recapture(9, (1, 1), rates="gamma").one_step_forecasts(SMALL, 0),
        lambda: GAMMA.fit(SMALL).new_faults_in(2.5),
        lambda: GAMMA.fit(SMALL).new_faults_in(10**9),
        lambda: GAMMA.fit(SMALL).new_faults_in(5, level=90),
        lambda: GAMMA.fit(SMALL).accumulation(-1),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(sr.DataError):
        call()
