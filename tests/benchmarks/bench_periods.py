"""How often the periods of `assess` find a planted step, and how often they invent one.

python tests/benchmarks/bench_periods.py [FOLDER]

With a folder of real logs, it also lists their periods and the time that each takes.
"""

import sys
import time
from functools import partial
from pathlib import Path

import numpy as np

import srel_nb as sr
from srel_nb.models.hidden_markov_em._lasting import lasting_chain

MONDAY, LOGS = "2024-01-01", 100


def office_log(rates, batch, rng, spells=False):
    """Reports in office hours, Monday to Friday, in batches of mean size `batch`. Day i has `rates[i]` on average."""
    days = np.arange(len(rates))
    busy = rng.gamma(5, 1 / 5, len(days))[days // 7] if spells else 1
    opened = np.repeat(days, rng.poisson(busy * rates * (days % 7 < 5) * 7 / 5 / batch))
    times = np.repeat(opened + rng.uniform(9, 16.5, len(opened)) / 24, rng.geometric(1 / batch, len(opened)))
    times = np.sort(times + rng.uniform(0, 0.5 / 24, len(times)))
    return sr.FailureTimes.from_cumulative(times, len(days), "days").with_calendar(MONDAY)


def weekly_counts(rates, batch, rng):
    """The same log counted by week, without its dates."""
    times = office_log(rates, batch, rng).times
    return sr.FailureCounts(np.bincount((times // 7).astype(int), minlength=len(rates) // 7), 7, "days")


in_spells = partial(office_log, spells=True)
# Each history has its kind of log, the mean size of a batch, and the rate and the days of each true period.
HISTORIES = {
    "Steady, single reports": (office_log, 1, [0.5], [140]),
    "Steady, batches of 3": (office_log, 3, [2], [280]),
    "Steady, batches of 3, five years": (office_log, 3, [2], [1820]),
    "Steady, batches of 3, busy and quiet weeks": (in_spells, 3, [4], [280]),
    "Steady, 20 weekly counts": (weekly_counts, 3, [2], [140]),
    "Fourfold rise at half time": (office_log, 3, [1, 4], [140, 140]),
    "Fourfold fall at half time": (office_log, 3, [2, 0.5], [140, 140]),
    "Twofold rise at half time": (office_log, 3, [2, 4], [140, 140]),
    "Threefold rise for the last eighth": (office_log, 3, [1, 3], [245, 35]),
    "Single reports, threefold for the last 10 days": (office_log, 1, [0.5, 1.5], [90, 10]),
    "Threefold for six weeks, then back": (office_log, 3, [2, 6, 2], [119, 42, 119]),
    "Fourfold rise in the fourth of five years": (office_log, 3, [1, 4], [1300, 520]),
    "Threefold rise, busy and quiet weeks": (in_spells, 3, [2, 6], [140, 140]),
    "Threefold fall, 20 weekly counts": (weekly_counts, 3, [3, 1], [70, 70]),
}


def periods_of(log):
    return lasting_chain(log).period_rows()


def simulated(find=periods_of, seed=1000, logs=LOGS):
    print("| True history | Found | Within ten days | Too many periods | Two or more too many |")
    print("|---|--:|--:|--:|--:|")
    stated = []
    for number, (name, (simulate, batch, rates, days)) in enumerate(HISTORIES.items()):
        rng, steps, rows = np.random.default_rng(seed + number), np.cumsum(days)[:-1], []
        for _ in range(logs):
            changes = find(simulate(np.repeat(rates, days), batch, rng))[1:]
            misses = np.abs(np.array([change.start for change in changes])[:, None] - steps)
            nearest, extra = misses.min(axis=0, initial=np.inf), len(changes) - len(steps)
            rows.append([np.all(nearest <= 28), np.all(nearest <= 10), extra > 0, extra > 1])
            stated += [(c.probability, (miss <= 28).any()) for c, miss in zip(changes, misses, strict=True)]
        shares = [f"{share:.0%}" for share in np.mean(rows, axis=0)]
        print("|", " | ".join([name, *(shares if len(steps) else ["", "", *shares[2:]])]), "|", flush=True)
    probabilities, is_real = np.transpose(stated)
    for low, high in (0, 0.9), (0.9, 0.99), (0.99, 1):
        if (chosen := (probabilities > low) & (probabilities <= high)).any():
            print(
                f"Stated {low} to {high}: {chosen.sum()} changes, {is_real[chosen].mean():.0%} of them real"
            )


def real_logs(folder):
    for path in [folder / "hadoop.csv", folder / "seamonkey.csv", *sorted(folder.glob("tsp_*.csv"))]:
        log, started = sr.read_failures(path), time.process_time()
        periods = periods_of(log)
        print(f"{path.name}: {len(periods)} periods in {time.process_time() - started:.2f} CPU seconds")
        for period in periods[1:]:
            print(f"  {period.change} ({period.probability:.0%})")


if __name__ == "__main__":
    simulated()
    if sys.argv[1:]:
        real_logs(Path(sys.argv[1]))
