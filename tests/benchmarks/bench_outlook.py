"""Each question put to a fresh `Outlook`, as a share of the time to import numba, SciPy's optimisers and pandas.

The optional argument is a folder that holds hadoop.csv and seamonkey.csv, whose sources docs/accuracy.md gives.
The target is a fifth. Questions run on one core, so everything is timed in CPU seconds, with compiled code cached.
A second table checks far counts against simulating every failure.
"""

import copy
import resource
import statistics
import subprocess
import sys
import time
import warnings
from collections import defaultdict
from contextlib import nullcontext, suppress
from pathlib import Path

import numpy as np

import srel_nb as sr

FOR_BOTH = [sr.GoelOkumoto(), sr.MusaOkumoto(), sr.PowerLaw(), sr.DelayedSShaped(), sr.Weibull()]
FOR_BOTH += [sr.NHPP("gamma"), sr.PhaseType(3), sr.DriftingRate(), sr.HiddenMarkovChain(3, "full")]
FOR_TIMES = [sr.JelinskiMoranda(), sr.MorandaGeometric(), sr.LittlewoodVerrall(), sr.SchickWolverton()]
FOR_TIMES += [sr.HiddenMarkovMoranda(2), sr.BayesianHMM(2), sr.FilteredHMM(), sr.Recapture()]
FOR_TIMES += [sr.Recapture(rates="gamma"), sr.SelfExciting(), sr.Proportional()]


def import_seconds():
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.executable, "-c", "import numba, scipy.optimize, pandas"], check=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def assessed(folder):
    logs = {name: sr.load_dataset(name) for name in ("sys1", "sys5", "ss3", "sys1g", "sys5g")}
    logs["the example export"] = sr.read_failures(sr.example_export(), start="2025-01-06", end="2025-04-28")
    logs |= {
        name: sr.read_failures(Path(folder, f"{name}.csv")) for name in ("hadoop", "seamonkey") if folder
    }
    for name, log in logs.items():
        yield name, sr.assess(log).fit


def single_models():
    for name in ("sys1", "ss3", "sys5g"):
        log = sr.load_dataset(name)
        for model in FOR_BOTH + FOR_TIMES * isinstance(log, sr.FailureTimes):
            yield f"{model.name} on {name}", model.fit(log)
    yield "CovariateNHPP on dmetrics1", sr.CovariateNHPP().fit(sr.load_dataset("dmetrics1"))


def questions(log):
    """Each question's label, method and arguments. A horizon holds its failures at the log's mean rate."""
    gap = log.duration / log.n_failures
    yield from ((name, name, {}) for name in ("intensity", "mtbf", "remaining_faults"))
    yield "probability_of_mtbf", "probability_of_mtbf", {"target": 2 * gap}
    yield "reliability", "reliability", {"mission": gap}
    yield "testing_needed", "testing_needed", {"mtbf": 10 * gap}
    for count in (10, 1000, 1_000_000):
        yield f"failures_in, {count:,}", "failures_in", {"period": count * gap}
    for count in (10, 1000, 50_000):
        yield f"time_to_failures, {count:,}", "time_to_failures", {"count": count}
    for count in (10, 1000, 1_000_000):
        costs = {"testing_cost": 1 / gap, "fix_cost": 1, "field_cost": 20, "life": count * gap}
        yield f"release_time, {count:,}", "release_time", costs


def seconds(fit, method, arguments):
    ask, began = getattr(sr.Outlook(fit), method), time.process_time()
    # Not every model counts faults.
    with suppress(sr.DataError) if method == "remaining_faults" else nullcontext():
        ask(**arguments)
    return time.process_time() - began


def timings(fits):
    """For each question, every fit's seconds and name: as the first question put to the fit, and as a later one."""
    first, later = defaultdict(list), defaultdict(list)
    for name, fit in fits:
        for label, *question in questions(fit.data):
            # A fit keeps the doubt about its parameters once it has worked that out, so we ask a copy.
            asked = copy.copy(fit)
            if not later[label]:
                seconds(copy.copy(fit), *question)  # This loads the compiled code.
            first[label].append((seconds(asked, *question), name))
            later[label].append((seconds(asked, *question), name))
    return first, later


def speed(folder):
    from_assess, (first, later) = timings(assessed(folder))[0], timings(single_models())
    imports = statistics.median(import_seconds() for _ in range(5))
    print(f"The imports take {imports:.2f} s. The slowest case of each question, as a share of that:\n")
    print("| Question | From `assess` | Log | Single model | Case |\n|---|--:|---|--:|---|")
    for label in later:
        worst = max(from_assess[label]), max(later[label])
        print(f"| {label} | " + " | ".join(f"{took / imports:.2f} | {name}" for took, name in worst) + " |")
    for title, found in ("Later questions", later), ("A fit's first question", first):
        cases = sorted(case for each in found.values() for case in each)
        slow = {name: f"{name} {took / imports:.2f}" for took, name in cases if took > imports / 5}
        print(f"\n{title} to single models, where over a fifth:", ", ".join(slow.values()) or "none")


def far_counts():
    """The count forecast for the time by which half of 1,000 futures, simulated in full, hold 5,000 failures."""
    gaps = np.random.default_rng(0).exponential(1.0002 ** np.arange(600))
    print("\n| Model | In full | `failures_in` | Extrapolated |\n|---|--:|--:|---|")
    for model in [sr.HiddenMarkovChain(2, "full"), *FOR_TIMES]:
        times = (fit := model.fit(gaps)).futures(10_000, 1000, seed=1).times
        if (period := np.median(times[:, 4999])) < np.inf:
            low, high = np.quantile((times <= period).sum(axis=1), [0.05, 0.95])
            ahead = sr.Outlook(fit).failures_in(period)
            full = f"5,000 ({low:,.0f} to {high:,.0f}{'+' * int(high == 10_000)})"
            ours = f"{ahead.value:,.0f} ({ahead.low:,.0f} to {ahead.high:,.0f})"
            print(f"| {model.name} | {full} | {ours} | {'yes' if 'extrapolated' in ahead.note else 'no'} |")


if __name__ == "__main__":
    warnings.simplefilter("ignore", sr.ChainWarning)
    speed(sys.argv[1] if sys.argv[1:] else None)
    far_counts()
