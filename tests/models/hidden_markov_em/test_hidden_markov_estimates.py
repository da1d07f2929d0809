"""EM finds the maximum likelihood chain: known values, enumeration, simulation and limits."""

from itertools import product

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.special import logsumexp

import srel_nb as sr
from srel_nb.models.hidden_markov_em._fast_em import Climbers
from srel_nb.models.hidden_markov_em._search import starts_for
from srel_nb.papers.hidden_markov_em import STRUCTURES, Chain, Steps, m_step_growing, run_em


def musa(name):
    return sr.load_dataset(name).with_tail(0)


@pytest.mark.parametrize(
    ("name", "states", "structure", "loglik"),
    [
        ("sys40", 3, "upper", -1236.4784),
        ("sys1", 3, "upper", -971.7226),
        ("sys17", 2, "upper", -362.7020),
        ("sys6", 2, "full", -360.1075),
    ],
)
def test_known_maxima_are_found_and_chosen(name, states, structure, loglik):
    for seed in range(5):
        fit = sr.HiddenMarkovChain(states, structure).fit(musa(name), seed=seed)
        assert fit.loglik == pytest.approx(loglik, abs=5e-5) and fit.status == "converged"
    chosen = sr.HiddenMarkovChain().fit(musa(name))
    assert (chosen.states, chosen.structure) == (states, structure)
    assert chosen.bic == pytest.approx(min(candidate.bic for candidate in chosen.candidates))


def test_system_40_estimates():
    fit = sr.HiddenMarkovChain(3, "upper").fit(musa("sys40"))
    assert 1e4 * fit.rates == pytest.approx([0.5070, 0.0909, 0.0175], abs=5e-5)
    assert np.diag(fit.transition_matrix) == pytest.approx([0.9809, 0.9503, 1], abs=5e-5)
    assert fit.bic == pytest.approx(5 * np.log(101) + 2 * 1236.4784, abs=1e-3)


@pytest.mark.parametrize(("structure", "count"), [("upper", 7), ("tridiagonal", 10), ("full", 16)])
def test_parameter_counts(structure, count):
    assert sr.HiddenMarkovChain(4, structure).fit(musa("sys3")).n_params == count


LADDER = np.random.default_rng(0).exponential(np.repeat([10, 1, 10, 100, 10, 1, 10, 100], 15))


@pytest.mark.parametrize("seed", range(5))
def test_a_ladder_can_begin_in_its_middle(seed):
    fit = sr.HiddenMarkovChain(3, "tridiagonal").fit(LADDER, seed=seed)
    assert fit.loglik == pytest.approx(-434.21, abs=5e-3) and fit.n_params == 7
    assert fit.first_state == fit.path[0] == 1 and fit.state_probabilities[0] == pytest.approx([0, 1, 0])
    assert (np.diff(fit.rates) < 0).all() and "begins in state 1" in repr(fit)


def test_a_ladder_held_to_an_end_fits_worse():
    steps = Steps.of(sr.FailureTimes(LADDER))
    climbers, rng, best = Climbers(steps, 3, "tridiagonal"), np.random.default_rng(0), -np.inf
    for _ in range(30):
        climbers.load(*starts_for(steps, climbers.mask, 8, rng)[:2], np.eye(3)[[0] * 8])
        best = max(best, climbers.climb(300)[-1].max())
    assert best == pytest.approx(-438.06, abs=5e-3)


def test_the_first_state_reaches_selection_growth_and_back_tests():
    chosen = sr.HiddenMarkovChain().fit(LADDER)
    assert (chosen.states, chosen.structure, chosen.first_state) == (3, "tridiagonal", 1)
    growing = sr.HiddenMarkovMoranda(3, "tridiagonal").fit(LADDER)
    assert growing.first_state == 1 and growing.loglik > chosen.loglik
    model = sr.HiddenMarkovChain(3, "tridiagonal")
    replayed, refitted = model.one_step_forecasts(LADDER, 110)[-1], model.fit(LADDER[:-1]).forecast()
    assert replayed.mean() == pytest.approx(refitted.mean(), rel=0.01)


@pytest.mark.parametrize("repeats", [3, 40])
@pytest.mark.parametrize("first", range(4))
def test_a_ladder_is_numbered_from_the_end_nearer_to_its_first_state(first, repeats):
    rungs = np.repeat(np.roll([0, 1, 2, 3, 2, 1] * repeats, -first), 20)
    fit = sr.HiddenMarkovChain(4, "tridiagonal").fit(np.random.default_rng(0).exponential(20.0**rungs))
    assert fit.first_state == min(first, 3 - first)
    assert np.mean(fit.path == (rungs if first < 2 else 3 - rungs)) > 0.95


def test_one_setting_can_be_left_to_bic():
    by_states = sr.HiddenMarkovChain(None, "full").fit(musa("sys40")).candidates
    by_structure = sr.HiddenMarkovChain(3, None).fit(musa("sys40")).candidates
    assert [candidate[:2] for candidate in by_states] == [(k, "full") for k in range(1, 8)]
    assert {candidate[:2] for candidate in by_structure} == {(3, name) for name in STRUCTURES}


def log_densities(fit):
    data = fit.data
    if isinstance(data, sr.FailureCounts):
        return stats.poisson.logpmf(data.counts[:, None], data.lengths[:, None] * fit.rates)
    rates = fit.rates * fit.growth ** np.arange(len(data) + 1)[:, None]
    with np.errstate(divide="ignore"):
        return np.vstack([np.log(rates[:-1]) - rates[:-1] * data.gaps[:, None], -rates[-1] * data.tail])


TINY_TIMES = sr.FailureTimes([2, 1, 30, 3, 45, 160, 90], tail=70)
TINY_COUNTS = sr.FailureCounts([9, 14, 0, 3, 8, 0, 1], [1, 2, 0.5, 3, 1, 4, 2])
TINY = [
    (sr.HiddenMarkovChain(3, name, as_recorded=True), data)
    for name in STRUCTURES
    for data in (TINY_TIMES, TINY_COUNTS)
]


@pytest.mark.parametrize(("model", "data"), [*TINY, (sr.HiddenMarkovMoranda(2, "full"), TINY_TIMES)])
def test_fit_agrees_with_every_path(model, data):
    fit = model.fit(data)
    scores = log_densities(fit)
    paths = np.array(
        [(fit.first_state, *rest) for rest in product(range(fit.states), repeat=len(scores) - 1)]
    )
    with np.errstate(divide="ignore"):
        joint = np.log(fit.transition_matrix)[paths[:, :-1], paths[:, 1:]].sum(axis=1)
    joint += scores[np.arange(len(scores)), paths].sum(axis=1)
    marginals = np.einsum("p,pij->ij", np.exp(joint - logsumexp(joint)), np.eye(fit.states)[paths])
    assert fit.loglik == pytest.approx(logsumexp(joint))
    assert (fit.path == paths[joint.argmax(), :7]).all()
    assert fit.state_probabilities == pytest.approx(marginals[:7])
    if isinstance(data, sr.FailureCounts):
        survival = marginals[-1] @ fit.transition_matrix @ np.exp(-1.5 * fit.rates)
        assert fit.count_forecast(1.5).pmf(0) == pytest.approx(survival)
    else:
        survival = marginals[-1] @ np.exp(-1.5 * fit.rates * fit.growth**7)
    assert fit.forecast().sf(1.5) == pytest.approx(survival)


@pytest.mark.parametrize("structure", STRUCTURES)
@pytest.mark.parametrize("name", ["sys1", "sys27", "sys1g"])
def test_likelihood_never_falls(name, structure):
    steps = Steps.of(sr.load_dataset(name))
    climbers = Climbers(steps, 4, structure)
    climbers.load(*starts_for(steps, climbers.mask, 8, np.random.default_rng(0)))
    level, sloping = climbers.chain(5), climbers.chain(4)._replace(slopes=np.zeros(4))
    fast = climbers.climb(200)
    assert np.diff(fast, axis=0).min() > -1e-9
    plain = run_em(steps, level, 20, -np.inf).history
    assert plain == pytest.approx(fast[:21, 5], abs=1e-7)
    growing = run_em(steps, sloping, 30, -np.inf, m_step_growing)
    assert np.diff(growing.history).min() > -1e-9


@pytest.mark.parametrize("structure", STRUCTURES)
@pytest.mark.parametrize("name", ["sys1", "sys27", "sys1g"])
def test_every_lane_climbs_as_the_chapter_does(name, structure):
    steps = Steps.of(sr.load_dataset(name))
    climbers = Climbers(steps, 3, structure)
    starts = starts_for(steps, climbers.mask, 8, np.random.default_rng(1))
    climbers.load(*starts)
    logliks = climbers.climb(10)
    for lane, (rates, transitions, initial) in enumerate(zip(*climbers.parameters(), strict=True)):
        plain = run_em(steps, Chain(*(each[lane] for each in starts)), 10, -np.inf)
        assert logliks[:, lane] == pytest.approx(plain.history[:-1], abs=1e-7)
        assert initial == pytest.approx(plain.chain.initial, abs=1e-9)
        # A state that the chain never occupies has no estimates to compare.
        used = plain.expected.moves.sum(axis=1) > 1e-6
        assert rates[used] == pytest.approx(plain.chain.rates[used], rel=1e-7)
        assert transitions[used] == pytest.approx(plain.chain.transitions[used], abs=1e-9)


def test_growth_within_states_matches_direct_maximisation():
    index = np.arange(160)
    gaps = np.random.default_rng(3).exponential(np.where(index < 90, 1.01**index, 12 * 1.005**index))

    def loss(x):  # Two upper states: sum over the step at which the second begins.
        first, second = (a + b * index / 100 - np.exp(a + b * index / 100) * gaps for a, b in (x[:2], x[2:4]))
        moves = -index * np.log1p(np.exp(-x[4])) - (index < 159) * np.log1p(np.exp(x[4]))
        return -logsumexp(np.cumsum(first - second) + second.sum() + moves)

    best = optimize.minimize(loss, [0, -1, -2.5, -0.5, 4])
    fit = sr.HiddenMarkovMoranda(2, "upper").fit(gaps)
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-5)
    assert np.log(fit.growth) == pytest.approx(best.x[[1, 3]] / 100, abs=1e-5)


def test_one_state_is_the_constant_rate():
    fit = sr.HiddenMarkovChain(1).fit(sr.FailureTimes([3, 8, 5], tail=4))
    assert fit.rates == pytest.approx([0.15]) and fit.loglik == pytest.approx(3 * np.log(0.15) - 3)


def test_switching_counts_are_recovered_from_unequal_intervals():
    rng = np.random.default_rng(0)
    states, lengths = np.cumsum(rng.random(4000) < 0.05) % 2, rng.uniform(0.2, 3, 4000)
    fit = sr.HiddenMarkovChain().fit(
        sr.FailureCounts(rng.poisson(np.array([4, 0.5])[states] * lengths), lengths)
    )
    assert (fit.states, fit.structure) == (2, "full") and np.mean(fit.path == states) > 0.97
    assert fit.rates == pytest.approx([4, 0.5], rel=0.06)
    assert np.diag(fit.transition_matrix) == pytest.approx([0.95, 0.95], abs=0.015)


def test_a_million_failures_do_not_underflow():
    means = np.repeat([1.0, 3.0, 9.0], [500_000, 300_000, 200_000])
    gaps = np.random.default_rng(0).exponential(means)
    fit = sr.HiddenMarkovChain(3, "upper").fit(gaps)
    assert fit.status == "converged" and fit.rates == pytest.approx([1, 1 / 3, 1 / 9], rel=0.01)
    assert [row.last for row in fit.period_rows()] == pytest.approx([500_000, 800_000, 1_000_000], abs=20)
    assert fit.loglik == pytest.approx(stats.expon.logpdf(gaps, scale=means).sum(), abs=40)


def test_a_state_cannot_collapse_onto_a_tie():
    gaps = np.r_[np.round(np.random.default_rng(0).exponential(1000, 40)), 0, 0]
    for model in sr.HiddenMarkovChain(2, "upper"), sr.HiddenMarkovChain(), sr.HiddenMarkovMoranda():
        assert model.fit(gaps).forecast().median() > 50


def test_a_long_tail_gives_a_silent_state_and_says_so():
    fit = sr.HiddenMarkovChain(2, "upper").fit(sr.FailureTimes([3, 1, 4, 1, 5, 9, 2, 6], tail=500))
    assert fit.status == "boundary" and "no failure" in fit.message and fit.forecast().never > 0.99
    # The futures know that 500 quiet units do not prove a rate of zero.
    assert np.isfinite(fit.futures(1).times).all()


def test_more_states_than_gaps_is_a_boundary():
    fit = sr.HiddenMarkovChain(5, "upper").fit([4, 9])
    assert fit.status == "boundary" and "of its 5 states" in fit.message


@pytest.mark.parametrize("model", [sr.HiddenMarkovChain, sr.HiddenMarkovMoranda])
@pytest.mark.parametrize("settings", [(0,), (2.5,), (True,), ("3",), (21,), (2, "lower"), (2, ["full"])])
def test_bad_settings(model, settings):
    with pytest.raises(sr.DataError, match=r"states must|transitions must"):
        model(*settings)
