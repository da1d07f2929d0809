"""Refit the prior for a release's course, and back-test it: `python tests/benchmarks/bench_course.py LOGS_FOLDER`.

The folder holds apache/*.csv: one Jira export for each project, and tandem.csv. docs/accuracy.md gives their sources.
"""

import copy
import itertools
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import srel_nb as sr
from srel_nb.models.batched_rate._filter import QUANTILES, pinball_loss
from srel_nb.models.course._release import ReleasePrior

WEEK, LONGEST_WAIT = pd.Timedelta(days=7), 40
# Only bugs that were fixed by the end of 2018 were exported, so later years lack many of their reports.
COMPLETE_UNTIL = pd.Timestamp("2017-01-01")
PRIORS = [ReleasePrior(*each) for each in itertools.product((0.25, 0.4, 0.6, 1.0), (0.7, 1.0), (0.05, 0.15))]


class Case(NamedTuple):
    """`before` and `after` are weekly counts. `has_wait` says whether they can show when the rate halved."""

    project: str
    course: str
    log: sr.FailureTimes
    before: np.ndarray
    after: np.ndarray
    has_wait: bool


def windows(bugs):
    """A project is cut every 550 days, and a version with 40 reports 6 and 20 weeks after its 15th."""
    created = bugs["Created"]
    ends = pd.date_range(created.min().normalize() + 52 * WEEK, COMPLETE_UNTIL, freq="550D")
    for end, years in zip(ends, itertools.cycle((1, 2))):
        yield "ongoing", created, max(end - 52 * years * WEEK, created.min()), end
    versions = bugs["Affects Versions"].str.split(", ").explode()
    for rows in versions.groupby(versions).groups.values():
        if len(rows) >= 40:
            for weeks in (6, 20):
                reports = created[rows]
                yield "release", reports, reports.min(), reports.iloc[14].normalize() + weeks * WEEK


def cases(folder):
    for path in sorted((folder / "apache").glob("*.csv")):
        bugs = pd.read_csv(path, parse_dates=["Created"], dtype={"Affects Versions": "string"})
        for course, reports, first, end in windows(bugs[bugs["Created"] < COMPLETE_UNTIL]):
            weeks = -((first.normalize() - end) // WEEK)
            seen = reports[reports.between(start := end - weeks * WEEK, end, "left")]
            if len(seen) < 16 or weeks < 6 or end + 13 * WEEK > COMPLETE_UNTIL:
                continue
            log = sr.read_failures(seen.to_frame(), start=start, end=end - pd.Timedelta(seconds=1))
            before, after = np.split(np.histogram((reports - end) / WEEK, range(-weeks, 53))[0], [weeks])
            has_wait = before[-8:].sum() >= 12 and end + 52 * WEEK < COMPLETE_UNTIL
            yield Case(path.stem, course, log, before, after, has_wait)


def with_settings(fit, **settings):
    """The fit under another `model` or `prior`, without filtering the log again."""
    other = copy.copy(fit)
    for cached in ("course", "_posterior", "_drawn"):
        vars(other).pop(cached, None)
    vars(other).update(settings)
    return other


def scores(case, fit, draws):
    """Rows of the question, its loss, and whether the truth lay below and above the 90% interval."""
    totals = fit.totals_by(np.array([28.0, 91.0]), draws)
    for weeks, counts in zip((4, 13), totals.T, strict=True):
        ours, truth = np.quantile(counts, QUANTILES, method="inverted_cdf"), case.after[:weeks].sum()
        yield "counts", pinball_loss(ours, truth), truth < ours[0], truth > ours[-1]
    if case.has_wait:
        target, levels = case.before[-8:].mean() / 2, QUANTILES[::2]
        smoothed = np.convolve(np.r_[case.before[-6:], case.after], np.full(13, 1 / 13), "valid")
        truth = np.flatnonzero(smoothed[:LONGEST_WAIT] > target).max(initial=-1) + 1
        wait = sr.Outlook(fit, draws=draws).testing_needed(mtbf=7 / target)
        ours = np.minimum(np.array([wait.low, wait.value, wait.high]) / 7, LONGEST_WAIT)
        excess = np.log((4 + truth) / (4 + ours))
        yield "wait", 2 * np.mean(excess * (levels - (excess < 0))), truth < ours[0], truth > ours[-1]


def score_table(folder):
    """One row for each forecast. `setting` is "told", "inferred" or the place of a prior in `PRIORS`."""
    rows = []
    for case in cases(folder):
        fit = sr.Ensemble(course=case.course).fit(case.log)
        found = {"told": list(scores(case, fit, 4000))}
        inferred = with_settings(fit, model=sr.Ensemble())
        is_right = inferred.course.name == case.course
        found["inferred"] = found["told"] if is_right else list(scores(case, inferred, 4000))
        if case.course == "release":
            found |= {i: list(scores(case, with_settings(fit, prior=p), 400)) for i, p in enumerate(PRIORS)}
        rows += [(case.project, case.course, name, is_right, *row) for name in found for row in found[name]]
    return pd.DataFrame(
        rows, columns=["project", "course", "setting", "right", "question", "loss", "below", "above"]
    )


def best_prior(tried):
    """The prior of least loss on counts and waits together, with every project counting the same."""
    by_project = tried.groupby(["setting", "question", "project"])["loss"].mean()
    return by_project.groupby(["setting", "question"]).mean().groupby("setting").sum().idxmin()


def print_rows(setting, table):
    for (course, question), rows in table.groupby(["course", "question"]):
        loss, below, above = rows[["loss", "below", "above"]].mean()
        equal = rows.groupby("project")["loss"].mean().mean()
        cells = f"{len(rows)} | {loss:.3f} | {equal:.3f} | {below:.0%} | {above:.0%}"
        print(f"| {course} | {question} | {setting} | {cells} |")


def campaigns(folder):
    """Musa's logs and Tandem's, cut after 40% and 70% of their time, with the time and failures that followed."""
    for share in (0.4, 0.7):
        for log in map(sr.load_dataset, sr.dataset_names("times")):
            past = sr.FailureTimes.from_cumulative(
                log.times[log.times <= share * log.duration], end=share * log.duration
            )
            yield "Bundled times", past, log.duration - past.duration, len(log) - len(past)
        for release in range(1, 5):
            totals = pd.read_csv(folder / "tandem.csv")[[f"R{release} defects", f"R{release} hrs"]].dropna()
            log = sr.FailureCounts(*np.diff(totals, axis=0, prepend=0).T, unit="hours")
            past, rest = log[: round(share * len(log))], log[round(share * len(log)) :]
            yield "Tandem, by test hours", past, rest.duration, rest.n_failures


def print_campaigns(folder):
    rows = []
    for name, past, period, truth in campaigns(folder):
        fit = sr.Ensemble().fit(past)
        for course in ("release", "ongoing", None):
            counts = with_settings(fit, model=sr.Ensemble(course=course)).totals_by(np.array([period]))
            ours = np.quantile(counts, QUANTILES, method="inverted_cdf")
            rows.append(
                (name, course or "inferred", pinball_loss(ours, truth), truth < ours[0], truth > ours[-1])
            )
    print("\n| Logs | Course | Cases | Loss | Truth below | Truth above |\n|---|---|--:|--:|--:|--:|")
    for (name, course), some in pd.DataFrame(rows).groupby([0, 1]):
        print(
            "| {} | {} | {} | {:.3f} | {:.0%} | {:.0%} |".format(
                name, course, len(some), *some[[2, 3, 4]].mean()
            )
        )


def main(folder):
    table = score_table(folder)
    tried = table[~table["setting"].isin(["told", "inferred"])]
    left_out = [
        rows[rows["setting"] == best_prior(tried[tried["project"] != project])]
        for project, rows in tried.groupby("project")
    ]
    print(f"In use: {ReleasePrior()}\nLeast loss: {PRIORS[best_prior(tried)]}\n")
    print("| Log | Question | Course | Cases | Loss | Projects equal | Truth below | Truth above |")
    print("|---|---|---|--:|--:|--:|--:|--:|")
    for setting in ("told", "inferred"):
        print_rows(setting, table[table["setting"] == setting])
    print_rows("told, prior refitted without the project", pd.concat(left_out))
    right = table.query("setting == 'inferred' and question == 'counts'").groupby("course")["right"].mean()
    print("\nInferred rightly from the shape:", right.round(2).to_dict())


if __name__ == "__main__":
    if sys.argv[1:]:
        main(Path(sys.argv[1]))
        print_campaigns(Path(sys.argv[1]))
    else:
        print("No folder of logs was given, so the course of a release is skipped.")
