"""Back-test of the probability that release criteria hold on the ship date.

    python bench_readiness.py LOGS

LOGS is a folder with apache/*.csv and hadoop.csv, as docs/accuracy.md describes them. Each export is cut on several
days and given three criteria near its values on that day, with a ship date 4 to 8 weeks later.
"""

import sys
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from bench_backlog import APACHE_END, WEEK, Case, open_on, read_export

import srel_nb as sr
from srel_nb.release import readiness
from srel_nb.release._criteria import checked_criteria

URGENT, QUESTIONS = ["Blocker", "Critical"], ["Urgent bugs open", "All bugs open", "Reports a week"]


def cases(folder):
    """Exports of the last two years, with at least 30 reports of which one is urgent."""
    for path in [*sorted(folder.glob("apache/*.csv")), folder / "hadoop.csv"]:
        whole, is_apache = read_export(path), path.parent.name == "apache"
        last = min(whole["Created"].max(), APACHE_END if is_apache else pd.Timestamp.max) - 8 * WEEK
        for cut in pd.date_range(
            whole["Created"].min() + 52 * WEEK, last, 13 if is_apache else 40
        ).normalize():
            export = whole[whole["Created"] > cut - 104 * WEEK]
            known = export[export["Created"] <= cut]
            if cut <= last and len(known) >= 30 and known["Priority"].isin(URGENT).any():
                yield Case("Apache" if is_apache else "Hadoop", path.stem, "whole", export, export, None, cut)


def values_on(bugs, days):
    """The three quantities [question, day]."""
    created = bugs["Created"].to_numpy()
    reports = created.searchsorted(days.to_numpy(), "right") - created.searchsorted(
        (days - WEEK).to_numpy(), "right"
    )
    return np.array([open_on(bugs[bugs["Priority"].isin(URGENT)], days), open_on(bugs, days), reports])


def resampled(past, weeks, rng):
    """The rival's values [question, draw]. It draws whole weeks from the last 26."""
    drawn = rng.integers(26, size=(4000, weeks))
    open_bugs = past[:2, -1:] + np.diff(past[:2])[:, drawn].sum(axis=2)
    return np.vstack([open_bugs, past[2, 1:][drawn[:, -1]]])


def scores(case, rng):
    weeks, past = (
        int(rng.integers(4, 9)),
        values_on(case.bugs, pd.date_range(end=case.cut, periods=27, freq=WEEK)),
    )
    ship, (urgent, everything, _) = case.cut + weeks * WEEK, past[:, -1]
    limits = np.array(
        [
            max(urgent + rng.integers(-1, 2), 0),
            round(everything * rng.uniform(0.9, 1.1)),
            round(past[2, -8:].mean() * rng.uniform(0.8, 1.4)),
        ]
    )
    log = case.read()
    max_open = {f"Priority={','.join(URGENT)}": int(limits[0]), "all": int(limits[1])}
    criteria = checked_criteria(log, ship, max_open, f"{limits[2]}/week")
    ready = readiness.judge_readiness(sr.Ensemble().fit(log), criteria, 0)
    assert [each.value_now for each in ready.criteria] == past[:, -1].tolist()
    held = values_on(case.bugs, pd.DatetimeIndex([ship]))[:, 0] <= limits
    rival = resampled(past, weeks, rng) <= limits[:, None]
    rows = zip(
        QUESTIONS, [each.probability for each in ready.criteria], rival.mean(axis=1), held, strict=True
    )
    for row in [*rows, ("All three together", ready.probability, rival.all(axis=0).mean(), held.all())]:
        yield case.source, case.project, *row


def brier_ratios(rows):
    """The base rate is each question's own share of successes among these rows, known in hindsight."""
    base = ((rows.groupby("question")["held"].transform("mean") - rows["held"]) ** 2).mean()
    ratios = {name: ((rows[name] - rows["held"]) ** 2).mean() / base for name in ("said", "rival")}
    means = {"cases": len(rows), "mean said": rows["said"].mean(), "held": rows["held"].mean()}
    return pd.Series(means | {"Brier / base": ratios["said"], "rival / base": ratios["rival"]})


def back_test(folder):
    rng, every_day = np.random.default_rng(0), readiness._days_ahead

    def up_to_ship(bugs, ship):
        """The later days only serve the date, which is not scored."""
        return (days := every_day(bugs, ship))[days <= ship]

    with mock.patch.object(readiness, "_days_ahead", up_to_ship):
        rows = [row for case in cases(folder) for row in scores(case, rng)]
    return pd.DataFrame(rows, columns=["source", "project", "question", "said", "rival", "held"])


def report(rows):
    parts = {"Everything": rows} | dict(list(rows.groupby("question"))) | dict(list(rows.groupby("source")))
    print(pd.DataFrame({name: brier_ratios(part) for name, part in parts.items()}).T.round(2).to_string())
    is_joint = rows["question"] == "All three together"
    for name, part in ("Single criteria", rows[~is_joint]), ("All three together", rows[is_joint]):
        bands = part.groupby(
            pd.cut(part["said"], [0, 0.1, 0.2, 0.4, 0.6, 0.8, 0.9, 1], include_lowest=True), observed=True
        )
        print(
            f"\n{name}\n{bands.agg(cases=('held', 'size'), said=('said', 'mean'), held=('held', 'mean')).round(2)}"
        )


if __name__ == "__main__":
    report(back_test(Path(sys.argv[1])))
