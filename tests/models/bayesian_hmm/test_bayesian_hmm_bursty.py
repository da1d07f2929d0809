"""The sampler for counts, against a sum over every path and by simulation-based calibration."""

import itertools

import numpy as np
import pytest
from scipy import stats

import srel_nb as sr
from srel_nb.core._bursty_counts import BurstyCounts
from srel_nb.models.bayesian_hmm._count_sampler import CountChain
from srel_nb.models.bayesian_hmm.model import prior_for
from srel_nb.papers.bayesian_hmm import CountPrior

pytestmark = pytest.mark.filterwarnings("ignore::srel_nb.ChainWarning")
TINY = sr.FailureCounts([1, 0, 9, 4], [1, 2, 1, 0.5], covariates={"hours": [3, 1, 4, 5]})
MODELS = {
    "symmetric": sr.BayesianHMM(2, (1.5, 0.7), (3, 1)),
    "by state": sr.BayesianHMM(2, [(2, 3), (3, 1)], [[3, 0.5], [2, 2]]),
    "neighbours": sr.BayesianHMM(3, (1, 0.8), (2, 1), transitions="tridiagonal"),
    "upper": sr.BayesianHMM(3, (1.5, 0.7), (2, 1), transitions="upper"),
    "ever better": sr.BayesianHMM(2, (1.5, 0.7), (2, 1), ordered=True, transitions="upper"),
}


def from_prior(prior, size, rng):
    """Rates, matrices, dispersions and one effect, drawn without the package."""
    k = len(prior.shapes)
    rates = rng.gamma(prior.shapes, 1 / prior.scales, (size, k))
    matrices = rng.standard_gamma(prior.moves, (size, k, k))
    matrices /= matrices.sum(axis=2, keepdims=True)
    return (
        rates.cumsum(axis=1) if prior.ordered else rates,
        matrices,
        1 / rng.random(size),
        rng.normal(size=size),
    )


def count_law(rates, dispersions, effects, log):
    """The law of each count, if `rates[draw, ..., interval]` hold."""
    z, extra = stats.zscore(log.covariates["hours"]), (..., *[None] * (rates.ndim - 1))
    means = rates * log.lengths * np.exp(effects[extra] * z)
    return stats.nbinom(means / (dispersions[extra] - 1), 1 / dispersions[extra])


@pytest.mark.parametrize("name", MODELS)
def test_posterior_and_evidence_match_the_sum_over_paths(name):
    model, size = MODELS[name], 100_000
    prior = prior_for(model, model.states, TINY)
    rates, matrices, dispersions, effects = from_prior(prior, size, np.random.default_rng(0))
    likelihoods = count_law(rates[:, :, None], dispersions, effects, TINY).pmf(TINY.counts)
    weights, rises, lowest = np.zeros(size), np.zeros(3), np.zeros(4)
    for path in map(np.array, itertools.product(range(model.states), repeat=4)):
        if prior.first[path[0]] and prior.moves[path[:-1], path[1:]].all():
            joint = prior.first[path[0]] * matrices[:, path[:-1], path[1:]].prod(axis=1)
            joint *= likelihoods[:, path, range(4)].prod(axis=1)
            weights += joint
            rises += joint @ (np.diff(rates[:, path]) > 0)
            lowest += joint @ (rates[:, path] == rates.min(axis=1, keepdims=True))
    fit = model.fit(TINY, draws=8000)
    assert fit.worse_probabilities[:3] == pytest.approx(rises / weights.sum(), abs=0.02)
    assert fit.state_probabilities[:, 0] == pytest.approx(lowest / weights.sum(), abs=0.02)
    assert fit.rates.mean(axis=(0, 1)) == pytest.approx(np.average(np.sort(rates), 0, weights), rel=0.03)
    assert (1 / fit.dispersions).mean() == pytest.approx(np.average(1 / dispersions, 0, weights), abs=0.015)
    effect = fit.effects["hours"].mean() * TINY.covariates["hours"].std()
    assert effect == pytest.approx(np.average(effects, 0, weights), abs=0.025)
    assert model.log_evidence(TINY, size=1000).value == pytest.approx(np.log(weights.mean()), abs=0.07)


def least_rank_p_value(prior, count_prior, logs=300, kept=19, thinning=25):
    """Each true value's rank among its posterior's draws must be uniform (Talts and others, 2018)."""
    rng = np.random.default_rng(1)
    like = sr.FailureCounts(np.ones(16), rng.uniform(0.5, 2, 16), covariates={"hours": rng.random(16)})
    rates, matrices, dispersions, effects = from_prior(prior, logs, rng)
    paths = [rng.choice(len(prior.first), logs, p=prior.first)]
    while len(paths) < len(like):
        paths.append(rng.multinomial(1, matrices[range(logs), paths[-1]]).argmax(axis=1))
    along = np.take_along_axis(rates, np.array(paths).T, axis=1)
    counts = count_law(along, dispersions, effects, like).rvs(random_state=rng)
    stays = matrices[range(logs), rates.argmin(axis=1), rates.argmin(axis=1)]
    ranks = []
    for own, truth in zip(
        counts, np.c_[np.sort(rates), along[:, 8], stays, effects, np.log(dispersions)], strict=True
    ):
        chain = CountChain(
            prior, count_prior, BurstyCounts.of(like)._replace(counts=own * 1.0), rng, kept * thinning, 100
        )
        chain(0, 100 + kept * thinning)
        trace = chain.trace
        midway = trace.rates[range(len(trace.rates)), trace.paths[:, 8]]
        drawn = np.c_[trace.rates, midway, trace.matrices[:, 0, 0], chain.values[:, -2:]][::thinning]
        ranks.append((drawn < truth).sum(axis=0) + rng.integers((drawn == truth).sum(axis=0) + 1))
    return min(stats.chisquare(np.bincount(each // 4, minlength=5)).pvalue for each in np.transpose(ranks))


@pytest.mark.parametrize("name", ["symmetric", "by state", "neighbours", "upper"])
def test_ranks_are_uniform(name):
    assert least_rank_p_value(prior_for(MODELS[name], MODELS[name].states, TINY), CountPrior()) > 0.001


def test_a_sampler_that_all_but_rules_out_bursts_is_caught():
    assert least_rank_p_value(prior_for(MODELS["symmetric"], 2, TINY), CountPrior(burst_weight=5.0)) < 1e-6


def test_forecasts_of_counts_agree_with_the_futures():
    fit = sr.BayesianHMM().fit(sr.FailureCounts([9, 2, 14, 8, 11, 1, 0, 3, 1, 2], 7), draws=2000)
    times, some = fit.futures(25, 8000).times, np.arange(25)
    for length in (7, 30):
        exact = fit.count_forecast(length).cdf(some)
        assert (times > length).mean(axis=0) == pytest.approx(exact, abs=0.025)
        assert (fit.totals_by(np.array([length]), 8000) <= some).mean(axis=0) == pytest.approx(
            exact, abs=0.025
        )
        assert fit.forecast().sf(length) == pytest.approx(exact[0], abs=0.025)


def test_effort_is_no_regression_and_a_plan_scales_the_forecast():
    rng, hours = np.random.default_rng(0), np.repeat([20.0, 60], 15)
    counts = rng.negative_binomial(hours / 2, 0.5)
    assert sr.BayesianHMM().fit(sr.FailureCounts(counts), draws=1000).worse_probabilities[14] > 0.8
    data = sr.FailureCounts(counts, covariates={"hours": hours})
    fit = sr.BayesianHMM().fit(data, draws=2000)
    assert fit.worse_probabilities[14] < 0.3 and fit.rises().empty
    plan = sr.data.records.plan_for(data, {"hours": [60, 60]})
    assert np.median(fit.counts_under(plan, 2000, 0)[0]) == pytest.approx(2 * counts[15:].mean(), rel=0.1)


@pytest.mark.parametrize("means", [[8], [3, 24], [2, 60, 12]], ids=len)
def test_the_number_of_states_is_found(means):
    counts = np.random.default_rng(0).negative_binomial(np.repeat(means, 20), 0.5)
    shares = (
        sr.BayesianHMM(None, max_states=4).fit(sr.FailureCounts(counts), draws=600).state_count_probabilities
    )
    assert max(shares, key=shares.get) == len(means)
