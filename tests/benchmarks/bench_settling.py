"""Does the testing that should settle an unclear verdict do so? Each future is assessed anew."""

import numpy as np

import srel_nb as sr
from srel_nb.release.verdict import testing_to_settle

FUTURES = 12


def probability(fit, target):
    return np.mean(fit.wary_rates(1000) <= 1 / target)


def weekly(rates, seed):
    counts = np.random.default_rng(seed).poisson(np.repeat(rates, 7) / 7)
    return sr.FailureCounts(counts, unit="days").with_calendar("2025-01-06")


def settled(log, model, chance):
    """The testing advised for a target that is met with this chance, and the futures that half or all of it settle."""
    fit = model.fit(log)
    target = 1 / np.quantile(fit.wary_rates(1000), chance)
    if (days := testing_to_settle(fit, target)) == np.inf:
        return None
    totals = fit.totals_by(np.arange(1.0, np.ceil(days) + 1), 2000)
    found = []
    for row in totals[np.random.default_rng(0).choice(2000, FUTURES)]:
        counts = np.r_[log.counts, np.diff(row, prepend=0)]
        longer = sr.FailureCounts(counts, unit="days").with_calendar("2025-01-06")
        parts = longer[: len(log) + len(row) // 2], longer
        found.append([not 0.1 < probability(model.fit(part), target) < 0.9 for part in parts])
    return days, *np.mean(found, axis=0)


if __name__ == "__main__":
    print("| Course | Targets | With a figure | Median days | Settled by half of it | By all of it |")
    for course, rates in [("release", np.geomspace(25, 6, 14)), ("ongoing", np.full(14, 10.0))]:
        cases = [(seed, chance) for seed in range(2) for chance in (0.2, 0.5, 0.8)]
        rows = [settled(weekly(rates, seed), sr.Ensemble(course=course), chance) for seed, chance in cases]
        rows = np.reshape([row for row in rows if row], (-1, 3))
        figures = (
            "{:.0f} | {:.0%} | {:.0%}".format(np.median(rows[:, 0]), *rows[:, 1:].mean(axis=0))
            if len(rows)
            else "| |"
        )
        print(f"| {course} | {len(cases)} | {len(rows)} | {figures} |")
