"""Back-tests of the backlog and the breakdown on real trackers.

    python bench_backlog.py LOGS

LOGS is a folder with apache/*.csv, hadoop.csv and seamonkey.csv, as docs/accuracy.md describes them. Each export is
cut on several days, and forecasts from what it held on that day are compared with what followed.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import srel_nb as sr
from srel_nb.models.batched_rate._filter import QUANTILES, pinball_loss
from srel_nb.release import backlog as backlog_module
from srel_nb.release.backlog import find_backlog

DAY, WEEK, HORIZONS, LONGEST_WAIT = pd.Timedelta(days=1), pd.Timedelta(weeks=1), (4, 13), 182
# The Apache exports hold only bugs that were fixed by the end of 2018, so their last two years are too thin to use.
APACHE_END = pd.Timestamp("2017-01-01")
PRIORITIES = [["Blocker", "Critical", "P1", "P2"], ["Minor", "P3"]]


class Case(NamedTuple):
    """`export` runs on past the `cut`. `bugs` are its rows that meet `where`."""

    source: str
    project: str
    kind: str
    export: pd.DataFrame
    bugs: pd.DataFrame
    where: dict | None
    cut: pd.Timestamp

    def read(self):
        """The log from the export as it stood on the day of the cut."""
        known = self.export[self.export["Created"] <= self.cut]
        known = known.assign(Resolved=known["Resolved"].where(known["Resolved"] <= self.cut))
        try:
            return sr.read_failures(known, end=self.cut, where=self.where)
        except (
            sr.DataError
        ):  # The first report lies so far from the rest that the reader asks if it is right.
            return sr.read_failures(known, start=self.bugs["Created"].min(), end=self.cut, where=self.where)


def read_export(path):
    """`Resolved` is empty where the status says open."""
    export = pd.read_csv(path, dtype=str).rename(columns={"Affects Version/s": "Affects Versions"})
    for name in ("Created", "Resolved"):
        export[name] = pd.to_datetime(export[name], format="mixed", utc=True).dt.tz_localize(None)
    if "Status" in export:
        is_closed = export["Status"].str.lower().isin(["resolved", "verified", "closed"])
        export["Resolved"] = export["Resolved"].where(is_closed)
    return export.reindex(columns=["Created", "Resolved", "Priority", "Affects Versions"]).sort_values(
        "Created"
    )


def open_on(bugs, days):
    created, resolved = (bugs[name].to_numpy()[:, None] for name in ("Created", "Resolved"))
    return ((created <= days.to_numpy()) & ~(resolved <= days.to_numpy())).sum(axis=0)


def project_cases(source, project, whole, last, cuts):
    """Exports of one year, two or all; filters by priority; and releases 6 or 20 weeks after their 15th report."""
    days = pd.date_range(whole["Created"].min() + 52 * WEEK, last, cuts + 1)[:-1].normalize()
    for i, cut in enumerate(days):
        export = whole[whole["Created"] > cut - (52, 104, 999)[i % 3] * WEEK]
        yield Case(source, project, "whole", export, export, None, cut)
        bugs = export[export["Priority"].isin(PRIORITIES[i % 2])]
        yield Case(
            source, project, "priority", export, bugs, {"Priority": sorted(set(bugs["Priority"]))}, cut
        )
    versions = whole["Affects Versions"].astype("string").fillna("").str.split(", ")
    sizes = versions[whole["Created"] < last].explode().value_counts().drop("", errors="ignore")
    names = sorted(sizes.index[sizes >= 30])
    for i, name in enumerate(names[:: -(-len(names) // cuts) or 1]):
        is_own = versions.map(lambda parts, name=name: name in parts)
        export = whole.assign(**{"Affects Versions": np.where(is_own, name, "other")})
        cut = whole["Created"][is_own].iloc[14].normalize() + (6, 20)[i % 2] * WEEK
        if cut <= last:
            yield Case(source, project, "release", export, whole[is_own], {"Affects Versions": name}, cut)


def cases(folder):
    """Those with eight reports and a fix before the cut, and half a year of the export after it."""
    for path in [*sorted(folder.glob("apache/*.csv")), folder / "hadoop.csv", folder / "seamonkey.csv"]:
        whole, is_apache = read_export(path), path.parent.name == "apache"
        last = min(whole["Created"].max(), APACHE_END if is_apache else pd.Timestamp.max) - LONGEST_WAIT * DAY
        source, cuts = ("Apache", 3) if is_apache else (path.stem, 6)
        for case in project_cases(source, path.stem, whole, last, cuts):
            if (case.bugs["Created"] <= case.cut).sum() >= 8 and (case.bugs["Resolved"] <= case.cut).any():
                yield case


def where_it_fell(estimate, seen):
    below, above = seen < estimate.low, seen > estimate.high
    return {"held": not (below or above), "below": below, "above": above}


def backlog_scores(case, fit, rng):
    """The rival resamples the net flow of the last 26 weeks. The wait is that until half as many bugs are open."""
    backlog, after = (
        find_backlog(fit, 0),
        open_on(case.bugs, pd.date_range(case.cut, periods=LONGEST_WAIT + 1)),
    )
    assert backlog.open_now == after[0]
    weeks = min(int(np.ceil((case.cut - case.bugs["Created"].min()) / WEEK)), 26)
    flows = np.diff(open_on(case.bugs, pd.date_range(end=case.cut, periods=weeks + 1, freq=WEEK)))
    for weeks in HORIZONS:
        rival = np.quantile(np.maximum(after[0] + rng.choice(flows, (4000, weeks)).sum(axis=1), 0), QUANTILES)
        wide, narrow, seen = backlog.open_in(7 * weeks), backlog.open_in(7 * weeks, 0.5), after[7 * weeks]
        ours = np.array([wide.low, narrow.low, wide.value, narrow.high, wide.high])
        losses = {"loss": pinball_loss(ours, seen), "rival": pinball_loss(rival, seen)}
        held = where_it_fell(wide, seen) | {"rival held": rival[0] <= seen <= rival[-1]}
        yield {"question": "Open bugs", "weeks": weeks} | losses | held
    if after[0] >= 2:
        wait, came = backlog.time_to(after[0] // 2), np.r_[np.flatnonzero(after <= after[0] // 2), np.inf][0]
        # Only a date inside the half year can be seen to be early as well as late.
        sides = (
            {"date early": wait.value < came, "date late": came < wait.value}
            if wait.value <= LONGEST_WAIT
            else {}
        )
        outside = {"before interval": came < wait.low, "after it": wait.high < min(came, LONGEST_WAIT + 1)}
        halved = {"said in 26 weeks": wait.value <= LONGEST_WAIT, "came in 26 weeks": came <= LONGEST_WAIT}
        yield {"question": "Date of halving"} | sides | outside | halved


def group_scores(case, fit):
    """Each priority's new reports and open bugs, 13 weeks on."""
    end = case.cut + 13 * WEEK
    for group in sr.Breakdown(fit, "Priority", "13 weeks", 0.9, 0):
        own = case.bugs[case.bugs["Priority"].fillna("(none)") == group.name]
        new, (still_open,) = (
            own["Created"].between(case.cut, end).sum(),
            open_on(own, pd.DatetimeIndex([end])),
        )
        yield {"question": "Groups' reports"} | where_it_fell(group.reports_ahead, new)
        yield {"question": "Groups' open bugs"} | where_it_fell(group.open_ahead, still_open)


def show(table):
    """Means in which each project counts the same."""
    for question, rows in table.groupby("question", sort=False):
        apache, parts = rows[rows["source"] == "Apache"], dict(list(rows.groupby("source")))
        parts |= {f"Apache, {kind}": some for kind, some in apache.groupby("kind")}
        parts |= {f"Apache, {weeks:g} weeks": some for weeks, some in apache.groupby("weeks")}
        parts["Apache, over 10 open"] = apache[apache["open"] > 10]
        scores = rows.drop(columns=["question", "source", "project", "kind", "open", "weeks"]).dropna(
            axis=1, how="all"
        )
        means = {
            n: scores.loc[p.index].astype(float).groupby(p["project"]).mean().mean() for n, p in parts.items()
        }
        found = pd.DataFrame(means).T.assign(cases=[len(part) for part in parts.values()])
        print(f"\n{question}\n{found.round(3).to_string()}")


def main(folder):
    # A mean over hundreds of cases does not need the draws that keep one forecast steady.
    backlog_module._DRAWS = 1000
    rows, rng = [], np.random.default_rng(0)
    for case in cases(folder):
        fit = sr.Ensemble().fit(case.read())
        scores = list(backlog_scores(case, fit, rng))
        if case.kind == "whole":
            scores += group_scores(case, fit)
        (open_now,) = open_on(case.bugs, pd.DatetimeIndex([case.cut]))
        labels = {"source": case.source, "project": case.project, "kind": case.kind, "open": open_now}
        rows += [labels | {"weeks": np.nan} | row for row in scores]
    show(pd.DataFrame(rows))


if __name__ == "__main__":
    if sys.argv[1:]:
        main(Path(sys.argv[1]))
    else:
        print("No folder of logs was given, so the backlog's back-test is skipped.")
