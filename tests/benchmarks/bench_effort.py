"""What a planned effort is worth: `python tests/benchmarks/bench_effort.py LOGS_FOLDER`.

The folder holds ds1.csv and tandem.csv, whose sources docs/accuracy.md gives. Without it only the bundled and the
simulated logs are measured.
"""

import sys
from pathlib import Path

import numpy as np

import srel_nb as sr
from srel_nb.data.records import plan_for
from srel_nb.models.batched_rate._filter import QUANTILES, pinball_loss
from srel_nb.models.ensemble._other_clocks import counts_under

REAL_TARGET, SIMULATED_TARGET, SIMULATED, DRAWS = 1.05, 0.75, 12, 4000


def tandem_releases(folder):
    return [
        sr.read_failures(folder / "tandem.csv", column={"cumulative_counts": f"R{k} defects"})
        for k in range(1, 5)
    ]


def scored(log, names):
    """At each cut: the loss when blind and when told the plan, and whether the told 90% interval held."""
    for share in (0.4, 0.6, 0.8):
        cut = round(share * len(log))
        fit, later = sr.Ensemble().fit(log[:cut]), log[cut : cut + cut // 4]
        plan = plan_for(log, {name: later.covariates[name] for name in names})
        draws = fit.totals_by(later.ends[-1:], DRAWS, 0), counts_under(fit, plan, DRAWS, 0)[0]
        blind, told = (np.quantile(counts, QUANTILES, method="inverted_cdf") for counts in draws)
        truth = later.n_failures
        yield pinball_loss(blind, truth), pinball_loss(told, truth), told[0] <= truth <= told[-1]


def show(name, rows):
    blind, told, held = np.mean(rows, axis=0)
    print(f"| {name} | {blind:.3f} | {told:.3f} | {told / blind:.2f} | {held:.0%} |", flush=True)
    return told / blind


def real_logs(folder):
    logs = {name: (sr.load_dataset(name), ["tc", "cov"]) for name in sr.dataset_names("covariates")}
    if folder:
        logs["DS1"] = sr.read_failures(folder / "ds1.csv"), ["E", "F", "C"]
        logs |= {
            f"Tandem {k}": (log, [f"R{k} hrs"]) for k, log in enumerate(tandem_releases(folder), start=1)
        }
    rows = {name: list(scored(*case)) for name, case in logs.items()}
    for name, own in rows.items():
        show(name, own)
    return show("All real logs", np.vstack(list(rows.values())))


def simulated_logs(name, spread, is_driven):
    """30 weeks in which 400 faults are each found at a rate of 0.05 a usual week. The hours are lognormal."""
    rng, rows = np.random.default_rng(0), []
    for _ in range(SIMULATED):
        hours = rng.lognormal(-(spread**2) / 2, spread, 30)
        clock = np.r_[0, np.cumsum(hours if is_driven else np.ones(30))]
        counts = rng.poisson(-400 * np.diff(np.exp(-0.05 * clock)))
        rows += scored(sr.FailureCounts(counts, covariates={"hours": 40 * hours}), ["hours"])
    return show(name, rows)


if __name__ == "__main__":
    print("| Log | Blind | Told the plan | Ratio | 90% held |\n|---|--:|--:|--:|--:|")
    real = real_logs(Path(sys.argv[1]) if sys.argv[1:] else None)
    driven = simulated_logs("Simulated, effort drives the failures", 0.8, True)
    simulated_logs("The same, with steadier effort", 0.4, True)
    simulated_logs("Simulated, effort is beside the point", 0.8, False)
    print(
        f"\nReal: {real:.2f}, target {REAL_TARGET}. Driven by effort: {driven:.2f}, target {SIMULATED_TARGET}."
    )
