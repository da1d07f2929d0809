"""What earlier releases are worth: `python tests/benchmarks/bench_earlier.py LOGS_FOLDER`.

The folder holds tandem.csv and hadoop.csv, whose sources docs/accuracy.md gives. Without it only the simulated
releases are measured.
"""

import sys
from pathlib import Path

import numpy as np
from bench_effort import tandem_releases
from bench_tracker import ROUNDINGS, cuts

import srel_nb as sr
from srel_nb.models.batched_rate._filter import pinball_loss

SIMULATED = 12


def scored(past, period, truth, earlier):
    """The loss alone and informed, and the weight of the earlier releases."""
    fit, row = sr.Ensemble().fit(past), []
    for logs in ([], earlier):
        wide, narrow = (sr.Outlook(fit, level, earlier=logs).failures_in(period) for level in (0.9, 0.5))
        row.append(pinball_loss(np.array([wide.low, narrow.low, wide.value, narrow.high, wide.high]), truth))
    return [*row, float(wide.note.split("%")[0].split()[-1]) / 100]


def counted(log, cut, weeks, earlier):
    return scored(log[:cut], weeks, log[cut : cut + weeks].n_failures, earlier)


def show(name, rows):
    alone, informed, weight = np.mean(list(rows), axis=0)
    print(f"| {name} | {alone:.3f} | {informed:.3f} | {informed / alone:.2f} | {weight:.0%} |", flush=True)


def real_releases(folder):
    tandem = tandem_releases(folder)
    cases = [(tandem[k], tandem[:k]) for k in (1, 2, 3)]
    usual = [(log, round(share * len(log)), earlier) for log, earlier in cases for share in (0.4, 0.6, 0.8)]
    show("Tandem 2 to 4", (counted(log, cut, cut // 4, earlier) for log, cut, earlier in usual))
    show(
        "The same, four weeks ahead of weeks 3 and 5",
        (counted(log, cut, 4, e) for log, e in cases for cut in (3, 5)),
    )
    hadoop = [
        sr.read_failures(folder / "hadoop.csv", where=f"Affects Version/s={v}")
        for v in ("3.3.0", "3.3.1", "3.4.0")
    ]
    show(
        "Hadoop 3.3.1 and 3.4.0",
        (scored(*cut, hadoop[:k]) for k in (1, 2) for cut in cuts(hadoop[k], ROUNDINGS[0])),
    )


def simulated_releases():
    """The present release starts at 30 failures a week and falls by a tenth each week. A misleading one rises so."""
    means = 30 * 0.9 ** np.arange(20)
    for name, earlier in {"a like": means, "a misleading": means[::-1]}.items():
        for cut in (3, 6, 10):
            rng = np.random.default_rng(cut)
            pairs = [[sr.FailureCounts(rng.poisson(m)) for m in (means, earlier)] for _ in range(SIMULATED)]
            show(f"Simulated, {name} release, after week {cut}", (counted(a, cut, 4, [b]) for a, b in pairs))


if __name__ == "__main__":
    print("| Releases | Alone | Informed | Ratio | Weight of the earlier |\n|---|--:|--:|--:|--:|")
    if sys.argv[1:]:
        real_releases(Path(sys.argv[1]))
    simulated_releases()
