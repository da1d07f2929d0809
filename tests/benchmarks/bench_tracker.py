"""How `assess` does on tracker exports: `python tests/benchmarks/bench_tracker.py LOGS_FOLDER`.

The folder holds hadoop.csv, seamonkey.csv and tsp_*.csv, whose sources docs/accuracy.md gives. Without it only the
simulated trackers are measured.
"""

import itertools
import math
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from bench_coverage import is_met
from scipy.special import ndtri

import srel_nb as sr
from srel_nb.models.batched_rate._filter import QUANTILES, pinball_loss
from srel_nb.models.hidden_markov_em._lasting import lasting_cuts
from srel_nb.release.trend import batched_trend

# How to round the log's weeks, the cut and the horizon. The first is the headline.
ROUNDINGS = list(itertools.product([math.ceil, int], [round, int], [int, round]))
MONDAY, AHEAD = "2024-01-01", 28


def exports(folder):
    hadoop = folder / "hadoop.csv"
    yield "Hadoop", sr.read_failures(hadoop)
    for version in ("3.3.0", "3.3.1", "3.4.0"):
        yield f"Hadoop {version}", sr.read_failures(hadoop, where=f"Affects Version/s={version}")
    yield "SeaMonkey", sr.read_failures(folder / "seamonkey.csv")
    for path in sorted(folder.glob("tsp_*.csv")):
        yield f"TSP {path.stem[4:]}", sr.read_failures(path)


def cuts(log, rounding):
    """The log up to each cut, the days to forecast, and the reports in them."""
    whole, at, ahead = rounding
    for share in (0.4, 0.6, 0.8):
        weeks = at(share * whole(log.duration / 7))
        end, days = 7 * weeks, 7 * ahead(weeks / 4)
        seen, later = np.searchsorted(log.times, [end, end + days], side="right")
        yield log[:seen].with_tail(end - log.times[seen - 1]), days, later - seen


def quantiles(fit, days):
    wide, narrow = (sr.Outlook(fit, level).failures_in(days) for level in (0.9, 0.5))
    return [wide.low, narrow.low, wide.value, narrow.high, wide.high]


def rule_of_thumb(log, days):
    recent = np.sum(log.times > log.duration - days)
    return np.maximum((1 + recent) * np.exp(0.8 * ndtri(QUANTILES)) - 1, 0)


def scored(log, rounding, fit):
    """The loss, the rule of thumb's loss and whether the 90% interval held, at each cut."""
    for past, days, truth in cuts(log, rounding):
        ours = np.array(quantiles(fit(past), days))
        yield (
            pinball_loss(ours, truth),
            pinball_loss(rule_of_thumb(past, days), truth),
            ours[0] <= truth <= ours[-1],
        )


def real_logs(folder):
    logs, every = dict(exports(folder)), []
    print("| Log | Reports | Weeks | `assess` | Rule of thumb | 90% held |\n|---|--:|--:|--:|--:|--:|")
    for name, log in logs.items():
        every += (rows := list(scored(log, ROUNDINGS[0], lambda past: sr.assess(past).fit)))
        ours, rule, held = np.mean(rows, axis=0)
        print(
            f"| {name} | {len(log):,} | {log.duration / 7:.0f} | {ours:.3f} | {rule:.3f} | {3 * held:.0f} of 3 |"
        )
    print("| All | | | {:.3f} | {:.3f} | {:.0%} |\n".format(*np.mean(every, axis=0)))
    for rounding in ROUNDINGS[1:]:
        rows = [row for log in logs.values() for row in scored(log, rounding, sr.Ensemble().fit)]
        names = ", ".join(function.__name__ for function in rounding)
        print(
            "Rounded by {}: {:.3f}, rule of thumb {:.3f}, held {:.0%}".format(names, *np.mean(rows, axis=0))
        )


def single_reports(rates, plain, rng):
    """An export, its true MTBF and the reports ahead. Gap i has `rates[i]` a day, filed in office hours."""
    days, part = np.divmod(rng.exponential(1 / np.r_[rates, np.full(500, rates[-1])]).cumsum() * 5 / 7, 1)
    every = days + 2 * (days // 5) + (9 + 8 * part) / 24
    every = np.floor(every) if plain else every
    created = pd.Timestamp(MONDAY) + pd.to_timedelta(every[: len(rates)], "D").round("s")
    log = sr.read_failures(pd.DataFrame({"Created": created}), start=MONDAY)
    later = every[len(rates) :] - every[len(rates) - 1]
    return log, 1 / rates[-1], np.sum((later > 0) & (later <= AHEAD))


def daily_batches(rates, rng):
    """The same for daily counts of batches of three on average, Monday to Friday. Day i has `rates[i]`."""
    rates = np.r_[rates, np.full(AHEAD, rates[-1])]
    batches = rng.poisson(rates * (np.arange(len(rates)) % 7 < 5) * 7 / 5 / 3)
    counts = batches + rng.poisson(2 * batches)
    log = sr.FailureCounts(counts[:-AHEAD], unit="days").with_calendar(MONDAY)
    return log, 1 / rates[-1], counts[-AHEAD:].sum()


STEADY, TRIPLED = np.full(60, 0.5), np.repeat([0.5, 1.5], [45, 15])
HISTORIES = {
    "60 reports: steady": (100, partial(single_reports, STEADY, False)),
    "60 reports: the last 15 at three times the rate": (100, partial(single_reports, TRIPLED, False)),
    "The steady log with plain dates": (40, partial(single_reports, STEADY, True)),
    "The tripled log with plain dates": (40, partial(single_reports, TRIPLED, True)),
    "530 reports: the last 30 at three times the rate": (
        40,
        partial(single_reports, np.repeat([0.5, 1.5], [500, 30]), False),
    ),
    "Batches: steady": (40, partial(daily_batches, np.ones(280))),
    "Batches: fall tenfold, smoothly": (40, partial(daily_batches, np.geomspace(3, 0.3, 280))),
    "Batches: fall fourfold at half time": (40, partial(daily_batches, np.repeat([2, 0.5], 140))),
    "Batches: triple for the last eighth": (40, partial(daily_batches, np.repeat([1, 3], [245, 35]))),
}


def simulated_trackers():
    print(
        '\n| True history | Logs | MTBF inside | "Met" wrongly | "Met" rightly | Count inside | Periods | Trend |'
    )
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for number, (name, (logs, simulate)) in enumerate(HISTORIES.items()):
        rng, rows = np.random.default_rng(number), []
        for _ in range(logs):
            log, truth, came = simulate(rng)
            outlook = sr.Outlook(fit := sr.Ensemble().fit(log))
            mtbf, ahead = outlook.mtbf(), outlook.failures_in(AHEAD)
            rows.append(
                [
                    mtbf.low <= truth <= mtbf.high,
                    is_met(outlook, 1.01 * truth),
                    is_met(outlook, truth / 3),
                    ahead.low <= came <= ahead.high,
                    len(lasting_cuts(fit.tally)) - 1,
                    batched_trend(log, fit.tally).direction != "none",
                ]
            )
        row = "| {} | {} | {:.0%} | {:.0%} | {:.0%} | {:.0%} | {:.1f} | {:.0%} |"
        print(row.format(name, logs, *np.mean(rows, axis=0)), flush=True)


if __name__ == "__main__":
    if sys.argv[1:]:
        real_logs(Path(sys.argv[1]))
    else:
        print("No folder of logs was given, so the real exports are skipped.")
    simulated_trackers()
