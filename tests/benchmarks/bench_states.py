"""How often `BayesianHMM(states=None)` finds the number of states of a simulated log.

Run it as `python tests/benchmarks/bench_states.py [LOGS]`. Each design gets LOGS logs, 20 by default.
"""

import sys

import numpy as np
from scipy.special import factorial

import srel_nb as sr
from srel_nb.models.bayesian_hmm.model import count_probabilities

# States, failures, and the ratio between neighbouring rates.
DESIGNS = [(1, 40, 1), (1, 120, 1), (2, 40, 10), (2, 120, 4), (3, 120, 10), (3, 120, 3), (4, 160, 10)]
MOST = 7


def simulate(states, failures, ratio, rng):
    """A log in which one fix in ten changes the state, and each state has at least a third of its share."""
    while True:
        jumps = (rng.random(failures) < 0.1) * rng.integers(1, max(states, 2), failures)
        path = (rng.integers(states) + jumps.cumsum()) % states
        if np.bincount(path, minlength=states).min() >= failures / states / 3:
            return sr.FailureTimes(rng.exponential(float(ratio) ** path))


def main(logs=20):
    rng, model = np.random.default_rng(2024), sr.BayesianHMM(None, max_states=MOST)
    print("States, failures, ratio | too few, right, too many | changed by max_states=5 | right without 1/k!")
    for design in DESIGNS:
        found = [count_probabilities(model, simulate(*design, rng), seed) for seed in range(logs)]
        shares = np.array([list(one.values()) for one in found])
        chosen, capped, flat = (
            table.argmax(axis=1) + 1
            for table in (shares, shares[:, :5], shares * factorial(range(1, MOST + 1)))
        )
        misses = np.bincount(np.sign(chosen - design[0]) + 1, minlength=3)
        print(design, misses, np.sum(chosen != capped), np.sum(flat == design[0]), sep=" | ", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
