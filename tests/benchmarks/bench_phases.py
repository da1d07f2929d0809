"""Phase-type fits beside pysrat: at its defaults, and at equal likelihood on Musa's Systems 1 to 3."""

import time
import warnings

import numpy as np
from pysrat.data import NHPPData
from pysrat.nhpp.models import CanonicalPhaseTypeNHPP

import srel_nb as sr

TARGET, TOLERANCE, PATIENCE, REPEATS = 5, 0.001, 5.0, 5
RACES = [*((name, 5) for name in ("sys1", "sys2", "sys3", "sys1g", "sys2g", "sys3g")), ("sys1", 10)]


def for_peer(data):
    if isinstance(data, sr.FailureCounts):
        return NHPPData.from_intervals(intervals=np.array(data.lengths), counts=np.array(data.counts))
    return NHPPData.from_intervals(intervals=np.array(data.gaps), te=data.tail)


def timed(fit, data):
    began = time.process_time()
    return fit(data), time.process_time() - began


def catch_up(phases, data, goal):
    """Run pysrat's EM from its own start until it reaches `goal` or patience ends: its likelihood and CPU time."""
    model, log, began = CanonicalPhaseTypeNHPP(phases), for_peer(data), time.process_time()
    step = {"param": model.init_params(log), "llf": -np.inf}
    while step["llf"] < goal and time.process_time() - began < PATIENCE:
        step = model.em_step(step["param"], log)
    return step["llf"], time.process_time() - began


def race(phases, data):
    """Our likelihood and pysrat's, and the median CPU time of each. A run that uses up its patience is not repeated."""
    rounds = []
    while len(rounds) < REPEATS and (not rounds or rounds[-1][-1] < PATIENCE):
        ours, our_time = timed(sr.PhaseType(phases).fit, data)
        reached, their_time = catch_up(phases, data, ours.loglik - TOLERANCE)
        rounds.append((ours.loglik, reached, our_time, their_time))
    return np.median(rounds, axis=0)


def musa_logs(kind):
    return [sr.load_dataset(name) for name in sr.dataset_names(kind) if name.startswith(("sys", "ss"))]


def simulated_logs(count=40):
    """Times and counts whose rate drifts at random."""
    rng = np.random.default_rng(2)
    for i in range(count):
        size = rng.integers(30, 130)
        gaps = rng.exponential(
            np.exp(np.cumsum(rng.normal(rng.uniform(0, 0.04), rng.uniform(0, 0.25), size)))
        )
        data = sr.FailureTimes(gaps, gaps[-1])
        yield sr.FailureCounts.from_times(data, data.duration / 80) if i % 2 else data


def at_defaults():
    print("| Work | srel_nb (CPU s) | pysrat (CPU s) | Ratio | Log-likelihood minus pysrat's |")
    print("|---|--:|--:|--:|--:|")
    sets = {f"Musa's {kind}": musa_logs(kind) for kind in ("times", "counts")} | {
        "simulated logs": simulated_logs()
    }
    for kind, logs in sets.items():
        rows = []
        for data in logs:
            ours, our_time = timed(sr.PhaseType(5).fit, data)
            theirs, their_time = timed(CanonicalPhaseTypeNHPP(5).fit, for_peer(data))
            rows.append((our_time, their_time, ours.loglik - theirs.llf_))
        (our_time, their_time, _), gain = np.sum(rows, axis=0), np.array(rows)[:, 2]
        print(
            f"| {len(rows)} fits of 5 phases to {kind} | {our_time:.2f} | {their_time:.1f} "
            f"| {their_time / our_time:.1f}x | {gain.min():.3f} to {gain.max():.1f} |"
        )
        assert gain.min() > -TOLERANCE, f"pysrat fits better by {-gain.min()}"


def at_equal_likelihood():
    print(
        "\n| Log | Phases | Log-likelihood | srel_nb (CPU s) | pysrat (CPU s) | Ratio | Target | pysrat's gap |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name, phases in RACES:
        loglik, reached, our_time, their_time = race(phases, sr.load_dataset(name))
        over = "over " * bool(reached < loglik - TOLERANCE)
        print(
            f"| {name} | {phases} | {loglik:.4f} | {our_time:.4f} | {over}{their_time:.2f} "
            f"| {over}{their_time / our_time:.1f}x | {TARGET}x | {loglik - reached:.3f} |"
        )


if __name__ == "__main__":
    sr.PhaseType(1).fit([1, 2, 4])  # Compile before any timing.
    with warnings.catch_warnings(action="ignore"):
        at_defaults()
        at_equal_likelihood()
