"""Comparisons: the coverage over simulated rollouts, and false and true alarms at dates of real trackers.

Usage: python tests/benchmarks/bench_compare.py [folder of tracker exports] [rollouts of each kind]
"""

import sys
from pathlib import Path

import numpy as np

import srel_nb as sr
from srel_nb.release._comparison import compare_at, day_of, series_of
from srel_nb.release._rate_ratio import Stretch, side_by_side

ROLLOUTS = {  # Days, sessions a day, the dispersion, the spread of a day for both versions, and for each alone.
    "plain Poisson": (21, 20_000, 1, 0.0, 0.0),
    "days that are bad for both": (21, 20_000, 1, 0.6, 0.0),
    "batches": (21, 20_000, 4, 0.3, 0.0),
    "days that are bad for one": (21, 200_000, 1, 0.3, 0.3),
    "all of these, 5 days": (5, 20_000, 2.5, 0.5, 0.2),
    "all of these, few users": (14, 2_000, 2.5, 0.5, 0.2),
    "plain Poisson, 5 days": (5, 20_000, 1, 0.0, 0.0),
    "batches in the new version alone": (21, 20_000, (1, 8), 0.3, 0.0),
}


def rollout(rng, ratio, days, sessions, dispersions, common, own):
    share = 1 / (1 + np.exp(-np.linspace(-3, 2, days)))
    badness = np.exp(common * (rng.normal(size=days) + rng.normal() * np.linspace(-1, 1, days)))
    versions = zip([1 - share, share], [0.002, 0.002 * ratio], np.broadcast_to(dispersions, 2), strict=True)
    for part, rate, dispersion in versions:
        usage = sessions * part * np.where(np.arange(days) % 7 < 5, 1, 0.6)
        means = usage * rate * badness * np.exp(own * rng.normal(size=days))
        if dispersion > 1:
            means = rng.gamma(means / (dispersion - 1), dispersion - 1)
        yield Stretch(rng.poisson(means).astype(float), usage)


def coverage(repeats):
    for seed, (name, settings) in enumerate(ROLLOUTS.items()):
        rng, held = np.random.default_rng(seed), []
        for ratio in np.exp(rng.uniform(np.log(0.5), np.log(2), repeats)):
            a, b = rollout(rng, ratio, *settings)
            low, high = np.quantile(side_by_side(a, b).values, [0.05, 0.95])
            error = np.sqrt(1 / (a.counts.sum() + 0.5) + 1 / (b.counts.sum() + 0.5))
            crude = np.log((b.counts.sum() + 0.5) / (a.counts.sum() + 0.5) * a.usage.sum() / b.usage.sum())
            held.append((low < np.log(ratio) < high, abs(crude - np.log(ratio)) < 1.645 * error))
        ours, poisson = np.mean(held, axis=0)
        print(f"{name}: held {ours:.0%}; a Poisson interval on the totals {poisson:.0%}", flush=True)


def alarms(folder):
    """Every fourth week with 13 weeks on either side and 20 reports before it. A fall keeps a random quarter."""
    rng, rows = np.random.default_rng(0), []
    for path in sorted(folder.glob("*.csv")):
        whole = series_of("", sr.read_failures(path))
        counts = whole.stretch.counts
        for day in range(91, len(counts) - 91, 28):
            before, after = counts[day - 91 : day].sum(), counts[day : day + 91].sum()
            if before < 20:
                continue
            thinned = np.r_[counts[:day], rng.binomial(counts[day:].astype(int), 0.25)]
            fallen = whole._replace(stretch=whole.stretch._replace(counts=thinned))
            plain, cut = (compare_at(each, day_of(whole.places[day])).outcome for each in (whole, fallen))
            poisson = abs(after - before) > 1.645 * np.sqrt(after + before)
            rows.append((plain in ("better", "worse"), cut == "better", poisson))
    false, found, poisson = np.mean(rows, axis=0)
    print(f"{len(rows)} dates: a change at {false:.1%} (Poisson {poisson:.0%}); a fall found at {found:.1%}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        alarms(Path(sys.argv[1]))
    coverage(int(sys.argv[2]) if len(sys.argv) > 2 else 200)
