"""The tuned path and the compiled chains draw what the chapter's kernels draw."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

import srel_nb as sr
from srel_nb.models.bayesian_hmm._sampler import Chain, draw_path_fast
from srel_nb.papers.bayesian_hmm import blocked_sweep, draw_path, hmm_prior, new_hidden, start_chain


@pytest.mark.parametrize("steps", [2, 2000])
@pytest.mark.parametrize("k", [1, 2, 3, 5])
def test_fast_path_is_the_chapters(k, steps):
    rng, rates = np.random.default_rng(0), np.geomspace(0.01, 3, k)
    times, matrix = rng.exponential(1 / rng.choice(rates, steps)), rng.dirichlet(np.ones(k), k)
    plain, fast = (new_hidden(times, matrix[0], rates, matrix) for _ in range(2))
    expected = draw_path(np.random.default_rng(1), plain)
    assert draw_path_fast(np.random.default_rng(1), fast) == pytest.approx(expected, rel=1e-12)
    assert fast.path.tolist() == plain.path.tolist()
    assert fast.table[:, -1] == pytest.approx(plain.table[:, -1], rel=1e-10)


@pytest.mark.parametrize(
    "prior",
    [hmm_prior(2, (1, 8), 1), hmm_prior(2, [(1, 10), (3, 5)], 1), hmm_prior(3, (1, 8), 1, ordered=True)],
    ids=["symmetric", "by state", "ordered"],
)
def test_chain_repeats_the_chapters_sweep(prior):
    data, rng = sr.load_dataset("ntds"), np.random.default_rng(0)
    hidden, totals = start_chain(prior, data, rng)
    logliks = [blocked_sweep(rng, prior, hidden, totals) for _ in range(200)]
    chain = Chain(prior, data, np.random.default_rng(0), 150, 50, tuned=False)
    chain(0, 200)
    assert chain.trace.logliks == pytest.approx(logliks[50:], rel=1e-12)
    assert chain.hidden.path.tolist() == hidden.path.tolist()


@pytest.mark.parametrize(
    "matrix",
    [[[0.7, 0.3], [0.4, 0.6]], [[0.6, 0.4, 0], [0.2, 0.5, 0.3], [0, 0.45, 0.55]]],
    ids=["two states", "three, with impossible moves"],
)
def test_mirrored_path_keeps_the_enumerated_law(matrix):
    matrix, times, rng = np.array(matrix), np.array([0.5, 1.5, 0.2, 0.8]), np.random.default_rng(0)
    k = len(matrix)
    first, rates, paths = matrix[1], np.array([1, 0.5, 2])[:k], np.array([*product(range(k), repeat=4)])
    law = first[paths[:, 0]] * matrix[paths[:, :-1], paths[:, 1:]].prod(axis=1)
    law *= rates[paths[:, :-1]].prod(axis=1) * np.exp(-rates[paths] @ times)
    law /= law.sum()
    hidden, before, after = new_hidden(times, first, rates, matrix), rng.choice(len(law), 20_000, p=law), []
    for path in paths[before]:
        hidden.path[:] = path
        draw_path_fast(rng, hidden, True)
        after.append(np.ravel_multi_index(hidden.path, (k,) * 4))
    seen, possible = np.bincount(after, minlength=len(law)), law > 0
    assert not seen[~possible].any()
    assert stats.chisquare(seen[possible], len(after) * law[possible]).pvalue > 0.001
    assert np.corrcoef(paths[before].sum(axis=1), paths[after].sum(axis=1))[0, 1] < -0.3
