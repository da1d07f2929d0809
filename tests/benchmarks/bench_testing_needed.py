"""How `testing_needed` and `release_time` do on simulated dated logs, whose law of growth is known.

A log has 16 weeks of Monday to Friday. Time counts in such logs, and a law gives the mean count up to a factor.
"""

import sys

import numpy as np
from bench_release import LAWS

import srel_nb as sr

DAYS, WORKDAYS = 112, 80
AHEAD = np.r_[0, np.geomspace(1e-3, 200, 2000)]


def example_law(t, _):
    """The mean count of `sr.example_export`, in which one of four components starts late."""
    components = [(190, 0, 25), (90, 0, 30), (80, 35, 45), (6, 0, 40)]
    return sum(
        -bugs * np.expm1(-np.maximum(WORKDAYS * t - start, 0) / wait) for bugs, start, wait in components
    )


NAMES = ["Goel-Okumoto", "Delayed S", "Musa-Okumoto", "Slight growth", "Growth that stalls", "No growth"]
CASES = {"The example export's": example_law} | {name: LAWS[name] for name in NAMES}


def simulated_case(law, batched, rng):
    """A log of 150 to 600 reports on average, and its true mean count by each time."""
    x, size = rng.random(), 150 * 4 ** rng.random()

    def mean(t):
        return size * law(t, x) / law(1.0, x)

    daily, counts = np.diff(mean(np.linspace(0, 1, WORKDAYS + 1))), np.zeros(DAYS, dtype=int)
    batches = rng.poisson(daily / (3 if batched else 1))
    counts[np.arange(DAYS) % 7 < 5] = batches + rng.poisson(2 * batches) * batched
    return sr.FailureCounts(counts, unit="days").with_calendar("2025-01-06"), mean


def outcome(outlook, mean):
    """The answers for a target of half the true rate now, and for costs that make testing pay until about then."""
    rates = (mean(1.001 + AHEAD) - mean(1 + AHEAD)) / 0.001 / DAYS
    target = rates[0] / 2
    truth = DAYS * AHEAD[np.argmax(rates <= target)] if rates[-1] <= target else np.inf
    needed, field = outlook.testing_needed(intensity=target), 1 / target

    def cost(days):
        tested, fielded = np.diff(mean(1 + np.array([0 * days, days, days + 2 * DAYS]) / DAYS), axis=0)
        return days + field / 20 * tested + field * fielded

    plan = outlook.release_time(testing_cost=1, fix_cost=field / 20, field_cost=field, life=2 * DAYS)
    excess = cost(plan.time.value) / cost(DAYS * AHEAD).min() - 1
    return truth, needed.value, needed.low, needed.high, excess


def print_row(name, rows):
    truth, value, low, high, excess = np.transpose(rows)
    shares = (low <= truth) & (truth <= high), truth < low, truth > high, value > truth, value == np.inf
    medians = (np.quantile(days, 0.5, method="lower") for days in (truth, value))
    days = " | ".join("never" if median == np.inf else f"{median:.0f}" for median in medians)
    print(
        f"| {name} | {days} | " + " | ".join(f"{x.mean():.0%}" for x in (*shares, excess)) + " |", flush=True
    )


def main(logs=40, seed=2026):
    print(
        "| True law | Truth | Answer | Inside | Truth below | Truth above | Too long | Never | Excess cost |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    rng = np.random.default_rng(seed)
    for name, law in CASES.items():
        cases = (simulated_case(law, i % 2, rng) for i in range(logs))
        print_row(name, [outcome(sr.Outlook(sr.Ensemble().fit(log)), mean) for log, mean in cases])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
