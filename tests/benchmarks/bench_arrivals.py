"""How often `assess` says that new faults keep arriving, and how its forecast of them fares."""

import warnings

import numpy as np
from bench_faults import print_table

import srel_nb as sr
from srel_nb.assessment._faults import faults_of_encounters

LAWS = {
    "Equal": lambda faults, rng: np.ones(faults),
    "Exponential": lambda faults, rng: rng.standard_exponential(faults),
    "Lognormal": lambda faults, rng: rng.lognormal(0, 1, faults),
    "Zipf": lambda faults, rng: 1 / np.arange(1, 10 * faults + 1),
}
# Each fault's first and last moment, where the log ends at 1 and the future at 2.
CODE = {
    "Fixed": lambda n, rng: (np.zeros(n), np.full(n, 2.0)),
    "A third added midway": lambda n, rng: (0.5 * (rng.random(n) < 1 / 3), np.full(n, 2.0)),
    "Always changing": lambda n, rng: (born := rng.uniform(-0.5, 2, n), born + 0.5),
}
CASES = [("Fixed", law) for law in LAWS] + [(code, "Exponential") for code in list(CODE)[1:]]


def outcome(code, law, size, rng):
    rates = LAWS[law](size * (5 if code == "Always changing" else 1) // 3, rng)
    first, last = CODE[code](len(rates), rng)
    exposure = rates * (np.clip(last, 0, 1) - np.clip(first, 0, 1))
    met = np.repeat(np.arange(len(rates)), rng.poisson(rates * (last - first) * size / exposure.sum()))
    times = rng.uniform(first[met], last[met])
    seen, later = (times >= 0) & (times <= 1), met[times > 1][np.argsort(times[times > 1])]
    log = sr.Encounters.from_table(met[seen], times[seen], end=1)
    fit = sr.Recapture(rates="gamma").fit(log)
    found = faults_of_encounters(fit, seed=0)
    came, gamma = len(set(later[: found.ahead]) - set(log.fault_ids)), fit.new_faults_in(found.ahead)
    return {
        "Alarm": found.keep_arriving,
        "Came": came,
        "Forecast": found.new_faults.value,
        "Held": found.new_faults.low <= came <= found.new_faults.high,
        "Gamma rates: forecast": gamma.value,
        "Gamma rates: held": gamma.low <= came <= gamma.high,
    }


def main():
    warnings.simplefilter("ignore", sr.OverdispersionWarning)
    rows = [
        {"Code": code, "Rates": law, "Encounters": size} | outcome(code, law, size, rng)
        for code, law in CASES
        for size in (200, 2000)
        for rng in np.random.default_rng(0).spawn(100)
    ]
    print_table(rows, ["Code", "Rates", "Encounters"])


if __name__ == "__main__":
    main()
