"""How often `check` passes logs that the model made, and fails logs that it could not have made.

python tests/benchmarks/bench_checks.py [logs of each kind] [part of a case's name]
"""

import sys
import warnings
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from bayesian_cases import CASES, as_kind_of, quick_fit, rising, too_regular


def passes(model, logs):
    passed = [quick_fit(model, log, seed).check(seed=seed).passed for seed, log in enumerate(logs)]
    return f"{sum(passed)} of {len(passed)}"


def main(count=40, part=""):
    warnings.simplefilter("ignore", UserWarning)
    print(
        "| Model and log | Its own logs pass | Regular gaps pass | A rising rate passes |\n|---|--:|--:|--:|"
    )
    for name, (model, example) in CASES.items():
        if part not in name:
            continue
        # A log with next to no failures cannot be fitted.
        own = [log for log in quick_fit(model, example).replicate(2 * int(count), 1) if log.n_failures >= 5]
        row = [name, passes(model, own[: int(count)]), "", ""]
        if name.endswith(("-times", "-runs")):
            rng = np.random.default_rng(1)
            row[2:] = [
                passes(model, [as_kind_of(example, make(rng)) for _ in range(int(count) // 4)])
                for make in (too_regular, rising)
            ]
        print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
