"""Tables of faults by reviewers: the record, and the sampler against integration and simulation."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import softmax

import srel_nb as sr
from srel_nb.models.recapture.reviews import review_chains

# Five faults found by both, seven by the first alone and two by the second alone.
PAIR = sr.ReviewTable([[1, 1]] * 5 + [[1, 0]] * 7 + [[0, 1]] * 2)


@pytest.mark.parametrize("spread", [None, 0.7])
def test_against_integration(spread):
    spreads = np.geomspace(1e-3, 15, 100) if spread is None else [spread]
    mean, c, w = np.ix_(np.geomspace(1e-3, 1e4, 120), spreads, np.arange(0.5, 60) / 60)
    first_misses, second_misses, missed, with_third = (
        (1 + mean * c**2 * s) ** -(c**-2) for s in (w, 1 - w, 1, 1.5)
    )
    both = np.maximum(1 - first_misses - second_misses + missed, 1e-300)
    logs = 5 * np.log(both) - 14 * np.log1p(-missed) + np.log(mean * c * w * (1 - w)) - 2 * np.log1p(mean) - c
    joint = softmax(
        logs + np.log(np.maximum((second_misses - missed) ** 7 * (first_misses - missed) ** 2, 1e-300))
    )

    fit = sr.ReviewRecapture(spread).fit(PAIR, draws=40_000)
    for left in 2, 6, 20:
        below = (joint * stats.nbinom.cdf(left, 14, 1 - missed)).sum()
        assert fit.remaining._table(50)[: left + 1].sum() == pytest.approx(below, abs=0.012)
    assert fit._shares[:, 0].mean() == pytest.approx((joint * w).sum(), abs=0.004)
    assert (joint * (1 - first_misses < fit.summary()["median"][0])).sum() == pytest.approx(0.5, abs=0.02)
    added = [(joint * stats.nbinom.cdf(k, 14, (1 - missed) / (1 - with_third))).sum() for k in range(30)]
    assert abs(fit.new_faults_with(1).high - np.searchsorted(added, 0.95)) <= 1
    assert fit.bounded == (spread is not None)


def test_calibration():
    """The truth's rank among the draws is uniform. Under the prior 1 / faults, that holds for any number found."""
    rng, ranks = np.random.default_rng(0), []
    while len(ranks) < 300:
        mean, spread, shares = 1 / rng.random() - 1, rng.exponential(), rng.dirichlet([2] * 4)
        share_found, rows = -np.expm1(-np.log1p(mean * spread**2) / spread**2), np.empty((0, 4), bool)
        while len(rows) < 12:
            rates = rng.gamma(spread**-2, mean * spread**2, (int(20 / share_found), 1))
            ticks = rng.random((len(rates), 4)) < -np.expm1(-rates * shares)
            rows = np.vstack([rows, ticks[ticks.any(axis=1)]])
        draws = review_chains(rows[:12], None, 1900, 1, len(ranks))[0, ::100, :3]
        ranks.append((draws < [mean, spread, shares[0]]).sum(axis=0))
    for column in np.transpose(ranks):
        assert stats.chisquare(np.bincount(column // 4, minlength=5)).pvalue > 0.003


def test_same_seed_same_result_on_any_threads(monkeypatch):
    results = []
    for threads, seed in ("1", 5), ("3", 5), ("3", 6):
        monkeypatch.setenv("SREL_NB_THREADS", threads)
        results.append(sr.ReviewRecapture(0).fit(PAIR, seed).remaining.mean())
    assert results[0] == results[1] != results[2]


def test_displays_keep_users_text_as_text():
    table = sr.ReviewTable(PAIR.found, reviewers=["<script>", r"$\oops$"])
    fit = pickle.loads(pickle.dumps(sr.ReviewRecapture().fit(table)))
    assert "<script>" not in fit._repr_html_() and "&lt;script&gt;" in fit._repr_html_()
    assert fit.plot()._repr_png_().startswith(b"\x89PNG") and "no upper limit" in repr(fit)
    assert fit.summary()[["found", "found alone"]].to_numpy().tolist() == [[12, 7], [7, 2]]
    assert fit.chao_remaining == 9 * 8 / (2 * 6) / 2 and fit.remaining_estimate().high == np.inf


@pytest.mark.filterwarnings("ignore::srel_nb.ChainWarning")
def test_full_overlap_leaves_nothing_and_none_sets_no_limit():
    model = sr.ReviewRecapture()
    assert model.fit(np.ones((12, 5))).remaining.interval(0.8) == (0, 0)
    assert not model.fit(np.eye(6)).bounded and not model.fit([[1, 0]]).bounded


def test_short_chains_warn():
    with pytest.warns(sr.ChainWarning):
        assert "mixed poorly" in sr.ReviewRecapture().fit(PAIR, draws=20).message


def test_the_record_keeps_labels_and_notes_what_it_leaves_out():
    frame = pd.DataFrame({"A": [True, False, True], "B": [1, 0, 0], "C": [0.0] * 3}, index=["x", "y", "z"])
    table = sr.ReviewTable(frame)
    assert (table.fault_ids, table.reviewers, table.counts.tolist()) == (("x", "z"), ("A", "B", "C"), [2, 1])
    assert table.notes == ("Left out 1 fault that no reviewer found.",)
    assert table.only(["B", "C"]).fault_ids == ("x",) and not table.found.flags.writeable


@pytest.mark.parametrize(
    "call",
    [
        lambda: sr.ReviewTable([1, 0, 1]),
        lambda: sr.ReviewTable([[1, 0], [1]]),
        lambda: sr.ReviewTable([[1, 2]]),
        lambda: sr.ReviewTable([[1, np.nan]]),
        lambda: sr.ReviewTable([[1, pd.NA]]),
        lambda: sr.ReviewTable([["1", "0"]]),
        lambda: sr.ReviewTable([[1, 0]], reviewers=["A"]),
        lambda: sr.ReviewTable([[1, 0]], reviewers=["A", "A"]),
        lambda: sr.ReviewTable.from_findings({"A": "leak"}),
        lambda: PAIR.only([0, 7]),
        lambda: sr.ReviewRecapture(-1),
        lambda: sr.ReviewRecapture().fit(PAIR.only([0])),
        lambda: sr.ReviewRecapture().fit([[0, 0]]),
        lambda: sr.ReviewRecapture().fit(sr.load_dataset("ntds")),
        lambda: sr.Recapture().fit(PAIR),
    ],
)
def test_bad_input(call):
    with pytest.raises(sr.DataError):
        call()
