"""`assess` on pass/fail runs follows an onset or a fix."""

import numpy as np
import pytest

import srel_nb as sr


def history(*stretches, seed=0):
    risks = np.concatenate([np.full(runs, risk) for runs, risk in stretches])
    return sr.RunLengths.from_outcomes(np.random.default_rng(seed).random(len(risks)) >= risks)


def test_an_onset_is_dated_and_sets_the_forecast():
    result = sr.assess(history((119, 0), (150, 0.15)), 20)
    change = result.to_dict()["last_change"]
    assert change["is_worse"] and abs(change["first_run"] - 120) < 15 and result.verdict.outcome == "not met"
    low, high = result.forecast().cdf(1)
    assert 0.1 < low < change["failures_since"] / change["runs_since"] < high < 0.2
    assert f"Since about run {change['first_run']}" in result.describe()


def test_after_a_fix_only_the_passes_since_count():
    runs = history((50, 0), (45, 0.3), (105, 0))
    needed = int(sr.assess(runs, 50).verdict.failure_free_needed)
    assert needed < 15  # 114 clean runs show this target.
    outcomes = [sr.assess(runs.with_tail(runs.tail + n), 50).verdict.outcome for n in (needed - 1, needed)]
    assert outcomes == ["unclear", "met"]


@pytest.mark.parametrize("end", ["x", "x..", "x....x..", "xx", "x.......x.....x......"])
def test_a_recent_onset_is_never_met(end):
    assert sr.assess([True] * 300 + [mark == "." for mark in end], 20).verdict.outcome != "met"


@pytest.mark.parametrize(
    "runs", [history((300, 0.1)), history((8, 1), (10, 0)), sr.RunLengths([10**12, 2 * 10**12], 10**11)]
)
def test_a_steady_or_short_history_is_used_whole(runs):
    result = sr.assess(runs)
    assert result.to_dict()["last_change"] is None
    assert result.forecast().cdf(1) == sr.ImpreciseRuns().fit(runs).forecast().cdf(1)
