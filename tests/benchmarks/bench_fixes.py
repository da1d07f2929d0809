"""Do the models accuse the fixes that history blamed? `python tests/benchmarks/bench_fixes.py LOGS_FOLDER [NAME ...]`.

The folder holds fixes/*.csv, with the columns Key, Created, Fixed, Size and Blamed, whose source docs/accuracy.md
gives. Names choose among the rows of the table.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

import srel_nb as sr

STRETCH, NEARBY = 300, pd.Timedelta(days=14)


def stretches(folder):
    """Each stretch's log, and its rows of the file."""
    for path in sorted((folder / "fixes").glob("*.csv")):
        table = pd.read_csv(path, index_col="Key", parse_dates=["Created", "Fixed"])
        created = table["Created"].sort_values()
        before, at, after = (
            created.searchsorted(table["Fixed"] + days) for days in (-NEARBY, 0 * NEARBY, NEARBY)
        )
        table["Rise"] = (after - at + 0.5) / (at - before + 0.5)
        data = sr.read_failures(path)
        for first in range(0, len(data) - STRETCH + 1, STRETCH):
            part = data[first : first + STRETCH]
            yield part, table.loc[list(part.report_keys)]


def relative_sizes(rows):
    """Each fix's size over the median. A fix without one counts as typical."""
    sizes = rows["Size"] + 1
    return (sizes / sizes.median()).fillna(1).to_numpy()


def self_exciting(data, **settings):
    fit = sr.SelfExciting(**settings).fit(data, draws=500, chains=2, diagnose=False)
    return fit.bug_probabilities, fit.suspects


def hidden_markov(data, **settings):
    """This model gives the stretches in which the rate rose, and never names a fix."""
    return sr.BayesianHMM(**settings).fit(data, draws=1000).worse_probabilities, ()


# Each gives a score for each fix, and the failures whose fixes it names. None means that it gives no probabilities.
METHODS = {
    "`SelfExciting`": lambda data, rows: self_exciting(data),
    "`SelfExciting(as_recorded=True)`": lambda data, rows: self_exciting(data, as_recorded=True),
    "`BayesianHMM`": lambda data, rows: hidden_markov(data),
    "`BayesianHMM(as_recorded=True)`": lambda data, rows: hidden_markov(data, as_recorded=True),
    "The rise in reports at the fix's own date": lambda data, rows: (rows["Rise"].to_numpy(), None),
    "The fix's size alone": lambda data, rows: (relative_sizes(rows), None),
    "`SelfExciting`, with the size as prior": lambda data, rows: self_exciting(
        data, bug_prior=[(size**0.5, 9) for size in relative_sizes(rows)]
    ),
}


def area_under_curve(scores, blamed):
    """The probability that a blamed fix scores above one that is not. A tie counts half."""
    return stats.mannwhitneyu(scores[blamed], scores[~blamed]).statistic / blamed.sum() / (~blamed).sum()


def row_of(name, method, parts):
    areas, weights, above_half, named = [], [], [], []
    for data, rows in parts:
        scores, suspects = method(data, rows)
        # A model with no probability for the last fix, which nothing follows, leaves it at zero.
        scores = np.pad(scores, (0, len(rows) - len(scores)))
        known, blamed = rows["Blamed"].notna().to_numpy(), rows["Blamed"].eq(True).to_numpy()
        if 0 < blamed.sum() < known.sum():
            areas.append(area_under_curve(scores[known], blamed[known]))
            weights.append(blamed.sum() * (known & ~blamed).sum() / known.sum())
        if suspects is not None:
            above_half.append(rows["Blamed"][scores > 0.5])
            named.append(rows["Blamed"].iloc[[failure - 1 for failure in suspects]])
    mean, shares = np.average(areas, weights=weights), np.divide(weights, sum(weights))
    error = np.sqrt(np.sum((shares * (areas - mean)) ** 2) * len(areas) / (len(areas) - 1))

    def tally(labels):
        if not labels:
            return ""
        labels = pd.concat(labels)
        return f"{len(labels)} ({labels.eq(True).sum()} of {labels.notna().sum()})" if len(labels) else "0"

    return f"| {name} | {mean:.2f} ± {error:.2f} | {tally(above_half)} | {tally(named)} |"


def odds_by_size(parts):
    """The odds of blame at the median size, and the power of the size by which they grow."""
    labels = pd.concat([rows["Blamed"] for _, rows in parts])
    known = labels.notna().to_numpy()
    logs = np.log(np.concatenate([relative_sizes(rows) for _, rows in parts]))[known]
    signs = np.where(labels[known].eq(True), 1, -1)
    best = optimize.minimize(lambda p: -special.log_expit(signs * (p[0] + p[1] * logs)).sum(), [0, 0]).x
    return (
        f"{len(parts)} stretches, {known.sum():,} fixes with a label, {np.mean(signs > 0):.0%} of them blamed. "
        f"Odds of blame: {np.exp(best[0]):.2f} x (size / median size) ** {best[1]:.2f}."
    )


if __name__ == "__main__":
    if not sys.argv[1:]:
        print("No folder of logs was given, so there is nothing to measure.")
        sys.exit()
    warnings.simplefilter("ignore", sr.ChainWarning)
    parts = list(stretches(Path(sys.argv[1])))
    print(odds_by_size(parts))
    print(
        "| Ranked by | Area under the curve | Above one half (blamed) | Named (blamed) |\n|---|--:|--:|--:|"
    )
    for name, method in METHODS.items():
        if not sys.argv[2:] or any(wanted in name for wanted in sys.argv[2:]):
            print(row_of(name, method, parts), flush=True)
