"""Back-tests of the backlog and the breakdown.

    python bench_backlog.py LOGS [real] [versions] [few] [simulated] [filtered] [young] [waits] [groups]

LOGS is a folder with hadoop.csv and seamonkey.csv, as docs/accuracy.md describes them. Without it, only the
simulated trackers are tried. Each log is cut at several weeks, and forecasts from what came before the cut are
compared with what followed.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import srel_nb as sr
from srel_nb.models.batched_rate._filter import QUANTILES, pinball_loss
from srel_nb.models.batched_rate._model import BatchedRate
from srel_nb.release.backlog import YOUNG_DAYS, find_backlog

WEEK, HORIZONS, START = pd.Timedelta(weeks=1), (4, 13), pd.Timestamp("2022-01-03")
KINDS = [
    "steady",
    "few bugs",
    "burn-down",
    "long tail",
    "batches and sweeps",
    "fixed capacity",
    "oldest first",
]
PARTS = [
    "alike",
    "fixed quickly",
    "never stale",
    "neglected",
    "falling with the rest",
    "steady as the rest falls",
    "rising as the rest falls",
]
YOUNG = {
    "dying away": lambda rng: rng.exponential(40, 300),
    "rise and fall": lambda rng: rng.gamma(2.5, 25, 400),
    "steady": lambda rng: rng.uniform(0, 300, 600),
    "batches": lambda rng: np.repeat(rng.uniform(0, 300, 150), rng.geometric(0.25, 150)),
}


def real_log(path):
    """The export, with the truth beside it: `Resolved` is empty where the status says open."""
    export = pd.read_csv(path, dtype=str)
    for name in ("Created", "Resolved"):
        export[name] = pd.to_datetime(export[name], format="mixed", utc=True).dt.tz_localize(None)
    is_closed = export["Status"].str.lower().isin(["resolved", "verified", "closed"])
    return export.assign(Resolved=export["Resolved"].where(is_closed))


def _served(created, rate, pick, rng):
    """When a team that makes `rate` fixes a day resolves each bug, taking the one at `pick(number open)`."""
    resolved, waiting, arrived = np.full(len(created), np.inf), [], 0
    for moment in np.sort(rng.uniform(0, 728, rng.poisson(728 * rate))):
        waiting += range(arrived, arrived := int(np.searchsorted(created, moment)))
        if waiting:
            resolved[waiting.pop(pick(len(waiting)))] = moment
    return resolved


def as_export(created, resolved):
    days = {"Created": created, "Resolved": resolved}
    return pd.DataFrame({name: START + pd.to_timedelta(d, "D") for name, d in days.items()})


def two_years(created, resolved):
    """The export on day 728."""
    return as_export(created, np.where(resolved < 728, resolved, np.nan))[created < 728]


def stale_lives(rng, size, log_days=2.5, never=0.2):
    """Times to fix with a long tail. The share `never` is not fixed at all."""
    return np.where(rng.random(size) < never, np.inf, rng.lognormal(log_days, 1.6, size))


def simulated_log(kind, rng):
    """Two years of a tracker."""
    created = np.sort(rng.uniform(0, 728, 100 if kind == "few bugs" else 700))
    if kind in ("burn-down", "fixed capacity"):
        created = np.sort(rng.exponential(220, 700))
    if kind == "batches and sweeps":
        created = np.repeat(created[::4], rng.geometric(0.25, 175))
    size = len(created)
    if kind == "fixed capacity":
        resolved = _served(created, 1.05, rng.integers, rng)
    elif kind == "oldest first":
        resolved = _served(created, 0.9, lambda _: 0, rng)
    elif kind in ("steady", "burn-down", "few bugs"):
        resolved = created + rng.exponential(25, size)
    else:
        resolved = created + stale_lives(rng, size)
    for sweep in rng.uniform(100, 728, 3) if kind == "batches and sweeps" else []:
        resolved[(created < sweep - 60) & (resolved > sweep) & (rng.random(size) < 0.3)] = sweep
    return two_years(created, resolved)


def filtered_log(kind, rng):
    """Two years in which 70 bugs have the `kind` as their part, beside 1,200 others of which some are never fixed."""
    others = rng.exponential(300, 1200) if "the rest" in kind else rng.uniform(0, 728, 1200)
    reports = {
        "falling with the rest": rng.exponential(300, 70),
        "rising as the rest falls": 728 * rng.power(2, 70),
    }
    lives = {
        "fixed quickly": rng.exponential(6, 70),
        "never stale": rng.exponential(60, 70),
        "neglected": stale_lives(rng, 70, 4.5, 0.5),
    }
    created = np.r_[others, reports.get(kind, rng.uniform(0, 728, 70))]
    resolved = created + np.r_[stale_lives(rng, 1200), lives.get(kind, stale_lives(rng, 70))]
    return two_years(created, resolved).assign(Part=pd.Series(["other"] * 1200 + [kind] * 70))


def young_log(kind, rng):
    """A phase of testing in which a fix takes twelve days on average."""
    created = np.sort(YOUNG[kind](rng))
    return as_export(created, created + rng.exponential(12, len(created)))


def cuts(export, every):
    """Whole weeks from the 26th, when the rivals have their history, to the last that leaves room for a forecast."""
    first = export["Created"].min().normalize()
    weeks = (export["Created"].max() - first) // WEEK
    return [first + week * WEEK for week in range(26, weeks - max(HORIZONS) + 1, every)]


def open_on(export, day):
    return int(((export["Created"] <= day) & ~(export["Resolved"] <= day)).sum())


def read_on(export, cut, where=None):
    """The log from the export as it stood on the day of the cut."""
    known = export[export["Created"] <= cut].drop(columns=["Status", "Resolution"], errors="ignore")
    known = known.assign(Resolved=known["Resolved"].where(known["Resolved"] <= cut))
    return sr.read_failures(known, end=cut, where=where)


def fitted(export, cut, where=None, ticks=None):
    """The fit that `assess` makes, without its ranking."""
    return BatchedRate(ticks).fit(read_on(export, cut, where))


def backlog_on(export, cut, where=None):
    """Past half a year a backlog takes only its clock and counts from the fit, so one wide step changes nothing."""
    quick = fitted(export, cut, where, ticks=64)
    return find_backlog(quick if quick.data.duration >= YOUNG_DAYS else fitted(export, cut, where), 0)


def having(export, column, value):
    return export[export[column].fillna("(none)").str.split(", ").map(lambda parts: value in parts)]


def five(estimate):
    """The five quantiles from a function of the level."""
    wide, narrow = estimate(0.9), estimate(0.5)
    return [wide.low, narrow.low, wide.value, narrow.high, wide.high]


def backlog_cases(name, whole, days, rng, column=None):
    """With a `column`, the log is narrowed to the bugs that have `name` in it."""
    export = having(whole, column, name) if column else whole
    for cut in days:
        if (export["Resolved"] <= cut).sum() < 5:
            continue
        backlog = backlog_on(whole, cut, column and {column: name})
        assert backlog.open_now == open_on(export, cut)
        past = min(-((whole["Created"].min() - cut) // WEEK), 26)
        flows = np.diff([open_on(export, cut - week * WEEK) for week in range(past, -1, -1)])
        for weeks in HORIZONS:
            resampled = np.maximum(backlog.open_now + rng.choice(flows, (4000, weeks)).sum(axis=1), 0)
            ours = five(partial(backlog.open_in, 7 * weeks))
            seen = open_on(export, cut + weeks * WEEK)
            yield case(name, weeks, ours, np.quantile(resampled, QUANTILES), seen) | {"cut": cut}


def few_cases(whole, column, days):
    """The groups that have at most four reports at a cut. The rival says that nothing will change."""
    for cut in days:
        sizes = whole.loc[whole["Created"] <= cut, column].str.split(", ").explode().value_counts()
        for name in sizes.index[sizes <= 4]:
            backlog, own = sr.assess(read_on(whole, cut, {column: name})).backlog, having(whole, column, name)
            assert backlog.open_now == open_on(own, cut)
            for weeks in HORIZONS:
                ours = five(partial(backlog.open_in, 7 * weeks))
                yield case("Few", weeks, ours, np.full(5, backlog.open_now), open_on(own, cut + weeks * WEEK))


def group_cases(name, export, column, days):
    """The rival is each group alone: Poisson at its rate in the last 26 weeks, which has a gamma posterior."""
    for cut in days:
        fit = fitted(export, cut)
        wide, narrow = (sr.Breakdown(fit, column, "13 weeks", level, 0) for level in (0.9, 0.5))
        for group in wide:
            own = having(export, column, group.name)
            before, seen = (
                own["Created"].between(cut + a * WEEK, cut + b * WEEK).sum() for a, b in [(-26, 0), (0, 13)]
            )
            by_level, size = (
                {0.9: group, 0.5: narrow[group.name]},
                "under 10" if group.reports < 10 else "10 or more",
            )
            ours = five(lambda level, groups=by_level: groups[level].reports_ahead)
            yield case(
                f"{name}, reports, {size}", 13, ours, stats.nbinom(before + 0.5, 2 / 3).ppf(QUANTILES), seen
            )
            ours = five(lambda level, groups=by_level: groups[level].open_ahead)
            yield case(
                f"{name}, open, {size}", 13, ours, np.full(5, group.open_now), open_on(own, cut + 13 * WEEK)
            )


def wait_cases(name, export, days):
    """The wait until the open bugs are halved. One that outlasts the log is known only to be longer than that."""
    for cut in days:
        if (open_now := open_on(export, cut)) < 4:
            continue
        wait, left = backlog_on(export, cut).time_to(open_now // 2), (START + 104 * WEEK - cut).days
        halved = (d for d in range(1, left) if open_on(export, cut + pd.Timedelta(days=d)) <= open_now // 2)
        seen = next(halved, left)
        low, middle, high = np.minimum([wait.low, wait.value, wait.high], left)
        yield {"log": name, "forecast": middle, "came": seen, "sooner": seen < low, "later": seen > high}


def case(name, weeks, ours, rival, seen):
    ours_loss, rival_loss = (pinball_loss(np.array(q), np.array(seen)) for q in (ours, rival))
    held, rival_held = (q[0] <= seen <= q[-1] for q in (ours, rival))
    return {
        "log": name,
        "weeks": weeks,
        "loss": ours_loss,
        "rival": rival_loss,
        "held": held,
        "rival held": rival_held,
    }


def show(title, cases):
    table = pd.DataFrame(cases)
    print(f"\n{title}: {len(table)} forecasts")
    for key in ("log", "weeks", lambda _: "all"):
        means = table.groupby(key, sort=False)[["loss", "rival", "held", "rival held"]].mean()
        print(means.assign(ratio=means["loss"] / means["rival"]).round(3).to_string(), flush=True)


def main(folder, parts):
    rng = np.random.default_rng(0)
    logs = {name: real_log(folder / f"{name}.csv") for name in ("hadoop", "seamonkey")} if folder else {}
    if not logs:
        print("No folder of logs was given, so the real ones are skipped.")
    if logs and "real" in parts:
        (hadoop, seamonkey), days = logs.values(), cuts(logs["hadoop"], 1)
        cases = list(backlog_cases("Whole", hadoop, days, rng))
        for name in sorted(set(hadoop["Priority"])):
            cases += backlog_cases(name, hadoop, days, rng, "Priority")
        show("Hadoop", cases)
        for first in range(4):
            table = pd.DataFrame([c for c in cases if c["cut"] in days[first::4]])
            print(
                f"Every fourth week from week {26 + first}: {table['loss'].sum() / table['rival'].sum():.3f}"
            )
        show("SeaMonkey", list(backlog_cases("Whole", seamonkey, cuts(seamonkey, 1), rng)))
    if logs and "versions" in parts:
        hadoop, column = logs["hadoop"], "Affects Version/s"
        names = hadoop[column].str.split(", ").explode().value_counts().index[:8]
        show(
            "Hadoop's versions",
            [c for n in names for c in backlog_cases(n, hadoop, cuts(hadoop, 12), rng, column)],
        )
    if logs and "few" in parts:
        hadoop = logs["hadoop"]
        show("Hadoop's smallest versions", list(few_cases(hadoop, "Affects Version/s", cuts(hadoop, 40))))
    made = [(kind, simulated_log(kind, np.random.default_rng([1, i]))) for kind in KINDS for i in range(6)]
    days = [START + week * WEEK for week in (30, 50, 70, 90)]
    if "simulated" in parts:
        show("Simulated", [c for kind, log in made for c in backlog_cases(kind, log, days, rng)])
    if "filtered" in parts:
        split = [
            (kind, filtered_log(kind, np.random.default_rng([3, i]))) for kind in PARTS for i in range(12)
        ]
        show("Filtered", [c for kind, log in split for c in backlog_cases(kind, log, days, rng, "Part")])
    if "young" in parts:
        young = [(kind, young_log(kind, np.random.default_rng([2, i]))) for kind in YOUNG for i in range(6)]
        early = [START + week * WEEK for week in (5, 8, 14, 20)]
        show("Young", [c for kind, log in young for c in backlog_cases(kind, log, early, rng)])
    if "waits" in parts:
        table = pd.DataFrame([c for kind, log in made for c in wait_cases(kind, log, days[:3])])
        how = {"forecast": "median", "came": "median", "sooner": "mean", "later": "mean", "log": "size"}
        print(f"\nDays until the backlog is halved\n{table.groupby('log', sort=False).agg(how).round(2)}")
    if "groups" in parts:
        rng = np.random.default_rng(0)  # The same components, whichever parts ran before.
        made = simulated_log("long tail", rng)
        made["Component"] = rng.choice(100, len(made), p=rng.dirichlet(np.full(100, 0.5))).astype(str)
        chosen = [("Simulated components", made, "Component")]
        if logs:
            chosen += [(f"Hadoop {c}", logs["hadoop"], c) for c in ("Affects Version/s", "Priority")]
            chosen += [("SeaMonkey Priority", logs["seamonkey"], "Priority")]
        show(
            "Groups",
            [c for name, log, column in chosen for c in group_cases(name, log, column, cuts(log, 52))],
        )


if __name__ == "__main__":
    main(
        Path(sys.argv[1]) if sys.argv[1:] else None,
        sys.argv[2:] or ["real", "versions", "few", "simulated", "filtered", "young", "waits", "groups"],
    )
