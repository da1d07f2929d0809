"""How often `BayesianHMM` suspects a fix in a steady office log, and how near it dates a fourfold regression."""

import warnings
from datetime import date, timedelta

import numpy as np
from bench_periods import MONDAY, office_log

import srel_nb as sr

LOGS, DAYS, TURN = 20, 280, 140


def fits(rates, batch, **settings):
    for seed in range(LOGS):
        data = office_log(rates, batch, np.random.default_rng(seed))
        yield sr.BayesianHMM(**settings).fit(data, draws=1000, chains=2)


def main():
    warnings.simplefilter("ignore", sr.ChainWarning)
    print(
        "| Reports a day | Batch | Steady: most fixes over 50% | Steady: logs with a rise "
        "| Fourfold: likeliest fix within ten days | Fourfold: rise within ten days |"
    )
    print("|--:|--:|--:|--:|--:|--:|")
    turn = date.fromisoformat(MONDAY) + timedelta(TURN)
    for rate, batch in (0.5, 1), (1, 3), (2, 3), (5, 3):
        steady = list(fits(np.full(DAYS, rate), batch))
        accused = max(np.count_nonzero(fit.worse_probabilities > 0.5) for fit in steady)
        by_fix = by_rise = 0
        for fit in fits(np.where(np.arange(DAYS) < TURN, rate, 4 * rate), batch):
            by_fix += abs(fit.data.times[fit.worse_probabilities.argmax()] - TURN) <= 10
            middles = [row["from"] + (row["to"] - row["from"]) / 2 for row in fit.rises().to_dict("records")]
            by_rise += any(abs((middle - turn).days) <= 10 for middle in middles)
        false = sum(not fit.rises().empty for fit in steady)
        print(f"| {rate} | {batch} | {accused} | {false} | {by_fix} | {by_rise} |", flush=True)


if __name__ == "__main__":
    main()
