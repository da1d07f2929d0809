"""Each sampler leaves the joint law of parameters and data unchanged, and broken ones are seen not to.

This is Geweke's test. A chain that alternates between one Gibbs step and fresh data from the current
parameters must have the prior as its law, which we can also simulate directly.
"""

import numpy as np
import pytest
from scipy import stats

import srel_nb as sr
from srel_nb.models.bayesian_hmm._sampler import Chain
from srel_nb.papers import bayesian_hmm as gibbs
from srel_nb.papers.bayesian_hmm import hmm_prior

GAPS, TAIL, WARMUP, STEPS, LIMIT = 5, 0.3, 30, 6000, 4.5
NEIGHBOURS = [[3, 1, 0], [1, 2, 2], [0, 1, 4]]
PRIORS = {
    "symmetric": hmm_prior(3, (2, 2), [[3, 1, 1], [1, 3, 1], [1, 1, 3]]),
    "by state": hmm_prior(2, [(2, 3), (3, 1)], [[3, 0.5], [2, 2]]),
    "first state": hmm_prior(3, [(2, 3), (3, 1), (2, 2)], [[3, 2, 1], [1, 1, 1], [2, 1, 2]], first_state=1),
    "ordered": hmm_prior(2, [(2, 2), (3, 2)], [[3, 0.5], [2, 2]], ordered=True),
    "neighbours": hmm_prior(3, (2, 2), NEIGHBOURS, ordered=True),
}


def from_prior(prior, size, gaps, rng):
    """Rates, matrices and paths, simulated without the package."""
    k, every = len(prior.shapes), np.arange(size)
    rates = rng.gamma(prior.shapes, 1 / prior.scales, (size, k))
    matrices = rng.standard_gamma(prior.moves, (size, k, k))
    matrices /= matrices.sum(axis=2, keepdims=True)
    paths = [rng.choice(k, size, p=prior.first)]
    for _ in range(gaps):
        paths.append((matrices[every, paths[-1]].cumsum(axis=1)[:, :-1] < rng.random((size, 1))).sum(axis=1))
    return rates.cumsum(axis=1) if prior.ordered else rates, matrices, np.array(paths).T


def statistics(rates, matrices, paths):
    along, logs = np.take_along_axis(np.log(rates), paths, axis=1), np.log(rates)
    taken = matrices[np.arange(len(paths))[:, None], paths[:, :-1], paths[:, 1:]]
    switches = (paths[:, 1:] != paths[:, :-1]).sum(axis=1)
    return np.c_[logs, logs**2, matrices[:, 0, :2], matrices[:, -1, -1] ** 2, along, taken, switches]


def largest_z(prior, step, paper=False):
    """How many standard errors the chain strays from the prior, at worst over the statistics."""
    rng = np.random.default_rng(0)
    rates, matrices, paths = from_prior(prior, 50_000, GAPS, rng)
    survived = rng.exponential(1 / rates[np.arange(len(rates)), paths[:, -1]]) > TAIL
    direct = statistics(rates[survived], matrices[survived], paths[survived])
    chain = Chain(prior, sr.FailureTimes(np.ones(GAPS), TAIL), rng, 1, WARMUP, paper)
    chain(0, WARMUP)
    hidden, seen = chain.hidden, []
    for waits in rng.standard_exponential((STEPS + 100, GAPS)):
        hidden.times[:-1] = waits / hidden.rates[hidden.path[:-1]]
        step(chain)
        seen.append((hidden.rates.copy(), hidden.matrix.copy(), hidden.path.astype(int)))
    batches = (
        statistics(*map(np.array, zip(*seen[100:], strict=True)))
        .reshape(60, -1, direct.shape[1])
        .mean(axis=1)
    )
    error = np.sqrt(batches.var(axis=0, ddof=1) / len(batches) + direct.var(axis=0) / len(direct))
    return np.abs((batches.mean(axis=0) - direct.mean(axis=0)) / error).max()


def own_step(chain):
    """A sweep after the warm-up, with every move that the sampler has."""
    chain(WARMUP, WARMUP + 1)


@pytest.mark.parametrize("paper", [False, True], ids=["blocked", "paper"])
@pytest.mark.parametrize("name", PRIORS)
def test_sampler_keeps_the_joint_law(name, paper):
    assert largest_z(PRIORS[name], own_step, paper) < LIMIT


def test_jumps_with_wrong_weights_are_caught():
    def step(chain):
        chain.jumps.log_norms[:] = 0
        own_step(chain)

    assert largest_z(PRIORS["ordered"], step) > LIMIT


def step_with(mistake, paper):
    """The sampler's own step, put together here so that one mistake can be slipped in."""

    def step(chain):
        rng, prior, hidden, totals = chain.rng, chain.prior, chain.hidden, chain.totals
        gibbs.count_path(hidden, totals)
        if mistake == "moves transposed":
            totals.moves[:] = totals.moves.T.copy()
        if mistake == "tail ignored":
            totals.exposures[hidden.path[-1]] -= TAIL
        if mistake == "tail counted as a failure":
            totals.counts[hidden.path[-1]] += 1
        if prior.ordered and paper:
            if mistake == "shapes of neighbours confused":
                prior = prior._replace(shapes=prior.shapes[::-1].copy())
            gibbs.draw_rates_by_rejection(rng, prior, totals, hidden.rates)
        else:
            if prior.ordered and mistake != "no causes drawn":
                gibbs.draw_causes(rng, hidden.rates, totals)
            gibbs.draw_rates(rng, prior, totals, hidden.rates, not paper)
        gibbs.draw_matrix(rng, prior.moves, totals.moves, hidden.matrix, not paper)
        if mistake == "names swapped blindly" and rng.random() < 0.1:
            for array in (hidden.rates, hidden.matrix, totals.parts):
                array[...] = np.flip(array).copy()
        if paper:
            gibbs.sweep_states(rng, hidden, 0)
        else:
            gibbs.draw_path(rng, hidden)
        if mistake == "no backward pass":
            filtered = hidden.table.cumsum(axis=0)
            hidden.path[:] = (filtered < rng.random(GAPS + 1) * filtered[-1]).sum(axis=0)

    return step


@pytest.mark.parametrize(
    ("name", "paper", "mistake"),
    [
        ("symmetric", False, "no backward pass"),
        ("symmetric", False, "tail ignored"),
        ("by state", False, "names swapped blindly"),
        ("first state", True, "moves transposed"),
        ("symmetric", True, "tail counted as a failure"),
        ("ordered", False, "no causes drawn"),
        ("ordered", True, "shapes of neighbours confused"),
    ],
)
def test_broken_sampler_is_caught(name, paper, mistake):
    assert largest_z(PRIORS[name], step_with(mistake, paper), paper) > LIMIT


@pytest.mark.parametrize(("name", "paper"), [("ordered", False), ("by state", True)])
def test_the_same_step_passes_without_a_mistake(name, paper):
    assert largest_z(PRIORS[name], step_with(None, paper), paper) < LIMIT


@pytest.mark.parametrize("ordered", [False, True])
def test_filter_is_calibrated_and_one_that_forgets_the_state_is_not(ordered):
    """On logs from the prior, u values are uniform and independent."""
    rng, settings = np.random.default_rng(1), {"rate_prior": (0.5, 1), "ordered": ordered, "particles": 100}
    rates, _, paths = from_prior(hmm_prior(2, (0.5, 1), [[8, 1], [1, 8]], ordered), 100, 39, rng)
    logs = rng.exponential(1 / np.take_along_axis(rates, paths, axis=1))

    def least_p_value(model):
        u = np.array([sr.prequential(model, gaps, start=1).u for gaps in logs])
        return min(
            stats.kstest(u.ravel(), "uniform").pvalue,
            stats.pearsonr(u[:, 1:].ravel(), u[:, :-1].ravel()).pvalue,
        )

    assert least_p_value(sr.FilteredHMM(2, transition_prior=(8, 1), **settings)) > 0.005
    assert least_p_value(sr.FilteredHMM(2, transition_prior=1e6, **settings)) < 1e-4
