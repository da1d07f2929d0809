"""Time and peak memory as the log grows. All figures are after compilation, and each peak is from its own process."""

import resource
import subprocess
import sys
import time
import warnings

import numpy as np

import srel_nb as sr

SIZES = (1_000, 10_000, 100_000)
ASSESSED_SIZES = (100, 300, 1_000, 2_000, 3_000, 5_000, 10_000, 30_000)
WORK = {
    "GoelOkumoto": sr.GoelOkumoto().fit,
    "Weibull": sr.Weibull().fit,
    "JelinskiMoranda": sr.JelinskiMoranda().fit,
    "LittlewoodVerrall": sr.LittlewoodVerrall().fit,
    "HiddenMarkovChain(3, upper)": sr.HiddenMarkovChain(3, "upper").fit,
    "HiddenMarkovChain, by BIC": sr.HiddenMarkovChain().fit,
    "BayesianHMM": sr.BayesianHMM().fit,
    "Recapture": sr.Recapture().fit,
    "ImpreciseRuns": lambda log: sr.ImpreciseRuns().fit(log.gaps + 1),
    "Ensemble": sr.Ensemble().fit,
    "assess": sr.assess,
}


def simulated(failures):
    """Three periods of equal length, each with gaps three times as long as the last."""
    means = 100 * 3 ** (3 * np.arange(failures) // failures)
    return sr.FailureTimes(np.round(np.random.default_rng(0).exponential(means)))


def measure(name, failures):
    warnings.simplefilter("ignore", sr.ChainWarning)
    WORK[name](simulated(200))
    log, began = simulated(failures), time.perf_counter()
    WORK[name](log)
    seconds = time.perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{seconds:.2g} s, {peak:.0f} MB")


def simulated_counts(intervals):
    """The same three periods, with 9, 3 and 1 failures to an interval."""
    return sr.FailureCounts(
        np.random.default_rng(0).poisson(9 / 3 ** (3 * np.arange(intervals) // intervals))
    )


def assess_by_size():
    """Wall time, and the CPU time of all threads, which is about the wall time on one core."""
    print(f"| assess | {' | '.join(f'{n:,}' for n in ASSESSED_SIZES)} |\n|---|{'--:|' * len(ASSESSED_SIZES)}")
    for label, simulate in {"Failures": simulated, "Intervals": simulated_counts}.items():
        sr.assess(simulate(30))
        cells = []
        for log in map(simulate, ASSESSED_SIZES):
            wall, cpu = time.perf_counter(), time.process_time()
            sr.assess(log)
            cells.append(f"{time.perf_counter() - wall:.1f} s ({time.process_time() - cpu:.1f} CPU)")
        print(f"| {label} | {' | '.join(cells)} |", flush=True)


def in_own_process(name, failures):
    return subprocess.check_output([sys.executable, __file__, name, str(failures)], text=True).strip()


def main():
    print(f"| Work | {' | '.join(f'{n:,} failures' for n in SIZES)} |\n|---|--:|--:|--:|")
    for name in WORK:
        in_own_process(name, 200)  # Fills the cache, so that the compiler's memory is not counted.
        print(f"| {name} | {' | '.join(in_own_process(name, n) for n in SIZES)} |", flush=True)
    print(
        f"\nHiddenMarkovChain(3, upper) on a million failures: {in_own_process('HiddenMarkovChain(3, upper)', 10**6)}\n"
    )
    assess_by_size()


if __name__ == "__main__":
    measure(sys.argv[1], int(sys.argv[2])) if sys.argv[1:] else main()
