"""Jumps keep the posterior without any help from the Gibbs sweep, and make a chain mix faster."""

from itertools import product

import numpy as np
import pytest
from scipy import stats
from scipy.special import gammainc, logsumexp, softmax

import srel_nb as sr
from srel_nb.models.bayesian_hmm._sampler import Chain, _log_cover, filter_fast, jump
from srel_nb.papers.bayesian_hmm import active_parts, hmm_prior, log_joint, path_totals

TINY = sr.FailureTimes([2, 0.5, 30], tail=12)
PRIORS = {
    "two": hmm_prior(2, (1, 8), [[3, 1], [1, 3]]),
    "four": hmm_prior(4, (0.5, 2), 1),
    "wide": hmm_prior(3, (0.05, 0.5), 1),
    "by state": hmm_prior(2, [(1, 10), (3, 5)], [[4, 1], [2, 2]]),
    "neighbours": hmm_prior(3, (1, 8), [[3, 1, 0], [1, 2, 2], [0, 1, 4]], ordered=True),
}


def enumerated_mean(prior, value):
    """The posterior mean of `value(shapes, scales, rows)`, as a sum over every path and choice of causes."""
    active, joints, values = active_parts(prior), [], []
    for path in product(range(len(active)), repeat=len(TINY) + 1):
        for causes in product(*(np.flatnonzero(active[state]) for state in path[:-1])):
            totals = path_totals(prior, TINY, np.array(path), np.array(causes))
            joints.append(log_joint(prior, totals))
            values.append(
                value(
                    prior.shapes + totals.counts, prior.scales + totals.exposures, prior.moves + totals.moves
                )
            )
    return np.average(values, axis=0, weights=softmax(joints))


def summary(prior, values):
    """Of [part | row of the matrix] for each state, what does not depend on meaningless names."""
    if prior.symmetric:
        return np.array([values[:, 0].sum(), np.trace(values[:, 1:])])
    return np.r_[values[:, 0], values[:, 1:].diagonal()]


def largest_z(prior, spoil=False):
    """How many standard errors a chain of nothing but jumps strays from the enumerated means."""
    chain, seen, made = Chain(prior, TINY, np.random.default_rng(0), 1, 150), [], 0
    chain(0, 150)
    if spoil:
        chain.jumps.log_norms[:] *= -1
    hidden, parts, loglik = chain.hidden, chain.totals.parts, filter_fast(chain.hidden)
    for _ in range(6000):
        jumped, loglik = jump(chain.rng, prior, hidden, parts, chain.jumps, loglik)
        made += jumped
        seen.append(summary(prior, np.column_stack([parts, hidden.matrix])))
    assert made > 100 and loglik == pytest.approx(filter_fast(hidden))
    batches = np.reshape(seen, (20, 300, -1)).mean(axis=1)
    means = enumerated_mean(prior, lambda a, b, rows: np.c_[a / b, rows / rows.sum(axis=1, keepdims=True)])
    return np.abs((batches.mean(axis=0) - summary(prior, means)) / stats.sem(batches)).max()


@pytest.mark.parametrize("name", PRIORS)
def test_jumps_alone_match_the_sum_over_paths(name):
    assert largest_z(PRIORS[name]) < 4


def test_wrong_weights_are_caught():
    assert largest_z(PRIORS["two"], spoil=True) > 4


@pytest.mark.parametrize("name", PRIORS)
def test_density_of_the_proposal_is_scipys_up_to_a_constant(name):
    prior, rng = PRIORS[name], np.random.default_rng(0)
    chain = Chain(prior, sr.load_dataset("ntds"), rng, 1, 10)
    chain(0, 10)
    jumps, allowed, misses = chain.jumps, prior.moves > 0, []

    def log_density(parts, matrix, counts=0, exposures=0, moves=0):
        rows = zip(matrix, prior.moves + moves, allowed, strict=True)
        gammas = stats.gamma.logpdf(parts, prior.shapes + counts, scale=1 / (prior.scales + exposures))
        return gammas.sum() + sum(
            stats.dirichlet.logpdf(row[free], weights[free]) for row, weights, free in rows
        )

    for _ in range(4):
        parts, matrix = rng.exponential(0.1, len(allowed)), rng.random(allowed.shape) * allowed
        matrix /= matrix.sum(axis=1, keepdims=True)
        ranked = parts[jumps.names], matrix[np.ix_(jumps.names, jumps.names)]
        noted = zip(jumps.counts.T, jumps.exposures.T, np.moveaxis(jumps.moves, 2, 0), strict=True)
        expected = logsumexp([log_density(*ranked, *totals) for totals in noted]) - log_density(*ranked)
        misses.append(_log_cover(jumps, parts, matrix) - expected)
    assert np.ptp(misses) < 1e-9


def test_unused_states_tie_at_the_floor_as_often_as_they_should():
    """With a shape this small most unused states have the floor for their rate."""
    prior = hmm_prior(3, (0.002, 0.01), 1)
    chain = Chain(prior, TINY, np.random.default_rng(0), 60_000, 200)
    chain(0, 60_200)

    def two_are_low(shapes, scales, _):
        low = gammainc(shapes, scales * 1e-60)
        return low @ np.roll(low, 1)

    batches = (chain.trace.rates[:, 1] < 1e-60).reshape(40, -1).mean(axis=1)
    assert abs(batches.mean() - enumerated_mean(prior, two_are_low)) < 4 * stats.sem(batches) < 0.02


def test_a_jump_leaves_the_filter_of_its_parameters():
    chain = Chain(PRIORS["two"], TINY, np.random.default_rng(0), 1, 150)
    chain(0, 150)
    hidden, loglik = chain.hidden, filter_fast(chain.hidden)
    # A likelihood this low makes any proposal in the right order an improvement.
    assert any(
        jump(chain.rng, chain.prior, hidden, chain.totals.parts, chain.jumps, loglik - 100)[0]
        for _ in range(20)
    )
    left = hidden.table.copy()
    filter_fast(hidden)
    assert (hidden.table == left).all()


@pytest.mark.parametrize("warmup", [0, 1, 9, 141, 142, 143, 285, 1300])
def test_the_warm_up_fills_every_slot_however_it_is_cut(warmup):
    whole, cut = (Chain(PRIORS["two"], TINY, np.random.default_rng(0), 20, warmup) for _ in range(2))
    whole(0, warmup + 20)
    for first in range(0, warmup + 20, 7):
        cut(first, min(first + 7, warmup + 20))
    assert (whole.trace.rates == cut.trace.rates).all()
    noted = whole.jumps.counts.sum(axis=0)
    assert len(noted) <= warmup and (noted > 0).all()


def test_jumps_multiply_the_effective_draws():
    fit = sr.BayesianHMM(2, (0.01, 0.01)).fit(sr.load_dataset("sys1"), draws=2000, chains=2)
    assert min(fit.diagnostics.ess.values()) > 1200  # Without jumps, about 500.
