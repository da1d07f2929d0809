"""Single tests: states, onsets and proofs on simulated suites, forecasts on a real one, and speed.

Usage: python tests/benchmarks/bench_tests.py [folder with robot_tests.csv]
"""

import os
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from srel_nb.assessment._suite import work_out_suite
from srel_nb.data._results import Outcome, Results

STATES = ("passing", "flaky", "broken", "fixed")
STORIES = {  # The true state at the end, and the share of the suite.
    "always passing": ("passing", 0.74),
    "always flaky": ("flaky", 0.05),
    "turned flaky": ("flaky", 0.05),
    "broke": ("broken", 0.03),
    "flaky, then fixed": ("fixed", 0.04),
    "broken, then fixed": ("fixed", 0.04),
    "a fix that only cut the rate to a third": ("flaky", 0.03),
    "broken, then flaky": ("flaky", 0.02),
}
SUITES = {  # Runs, the share of the tests in each, stray failures, and outages.
    "200 runs": (200, 1.0, 0.0, 0),
    "200 runs, strays, outages, 70% of tests in each": (200, 0.7, 0.002, 3),
    "50 runs": (50, 1.0, 0.0, 0),
}


def simulate(rng, n_runs, presence, strays, outages, n_tests=200):
    stories = rng.choice(list(STORIES), n_tests, p=[share for _, share in STORIES.values()])
    changes, rates = rng.integers(n_runs // 5, n_runs * 9 // 10, n_tests), np.zeros((n_runs, n_tests))
    for test, (story, at) in enumerate(zip(stories, changes, strict=True)):
        p = np.exp(rng.uniform(np.log(0.05), np.log(0.5)))
        pairs = [(0, 0), (p, p), (0, p), (0, 1), (p, 0), (0, 0), (p, p / 3), (0, p)]
        rates[:at, test], rates[at:, test] = pairs[list(STORIES).index(story)]
        if story.startswith("broken, then"):
            rates[at - rng.integers(3, 10) : at, test] = 1
    rates[rng.choice(n_runs, outages, replace=False)] = 0.95
    failed = rng.random(rates.shape) < np.maximum(rates, strays)
    run, test = np.nonzero(rng.random(rates.shape) < presence)
    outcome = np.where(failed[run, test], Outcome.FAILED, Outcome.PASSED)
    labels = [tuple(map(str, range(n))) for n in (n_runs, n_tests)]
    return Results(*labels, run, test, outcome), stories, changes


def simulated(suites=8):
    for name, settings in SUITES.items():
        calls, errors = defaultdict(Counter), defaultdict(list)
        for seed in range(suites):
            results, stories, changes = simulate(np.random.default_rng(seed), *settings)
            for test in work_out_suite(results).tests.values():
                story = stories[int(test.name)]
                calls[story][test.state] += 1
                if test.state == STORIES[story][0] and not story.startswith(("always", "a fix")):
                    errors[story].append(abs(int(test.since) - changes[int(test.name)]))
        print(f"\n{name}")
        for story, (truth, _) in STORIES.items():
            n, off = calls[story].total(), np.array(errors[story])
            onset = (
                f"; onset off by {np.median(off):g}, within 10 runs {np.mean(off <= 10):.0%}"
                if off.size
                else ""
            )
            print(f"  {story}: {calls[story][truth] / n:.1%} right of {n} {dict(calls[story])}{onset}")
        troubled = [calls[story] for story, (truth, _) in STORIES.items() if truth in ("flaky", "broken")]
        false, proven = (sum(c["fixed"] for c in group) for group in (troubled, calls.values()))
        print(
            f"  false proofs: {false} of {proven} proofs, and of {sum(c.total() for c in troubled)} troubled tests"
        )


def robot(path):
    import pandas as pd

    import srel_nb as sr

    table, losses = pd.read_csv(path), []
    table["failed"] = table.Result == "failed"
    for cut in (160, 220, 280):
        past = table[table.Run <= cut]
        tests, own = sr.assess_tests(past[["Run", "Test", "Result"]]).tests, past.groupby("Test").failed
        came = table[(table.Run > cut) & table.Test.isin(tests)].groupby("Test").failed.first()
        chances = [[tests[name].next_failure_probability for name in came.index]]
        chances += [((own.sum() + a) / (own.size() + 2 * a))[came.index] for a in (0.5, 1)]
        losses.append(-np.log(np.where(came, chances, 1 - np.array(chances))))
        fixed = came[[tests[name].state == "fixed" for name in came.index]]
        print(
            f"after run {cut}, {len(came)} tests: {losses[-1].mean(axis=1).round(3)}; "
            f"{fixed.sum()} of {len(fixed)} fixed tests failed next"
        )
    print(
        "log loss of the chain, (f + 1/2) / (n + 1), (f + 1) / (n + 2):",
        np.hstack(losses).mean(axis=1).round(3),
    )


def cost(*command):
    process = subprocess.Popen([sys.executable, *command], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def speed():
    """Strays and absences give nearly every test a history of its own, which is the slow case."""
    results = simulate(np.random.default_rng(0), 550, 0.91, 0.002, 3, n_tests=2000)[0]
    unit = cost("-c", "import numba, scipy.optimize, pandas")[0]
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "results.csv").open("w") as table:
            table.write("Run,Test,Result\n")
            for run in range(len(results.runs)):
                these = results.run == run
                rows = list(zip(results.test[these], results.outcome[these] == Outcome.FAILED, strict=True))
                table.writelines(f"{run},test_{test},{'failed' if f else 'passed'}\n" for test, f in rows)
                cases = (f'<testcase name="test_{t}">{"<failure/>" if f else ""}</testcase>' for t, f in rows)
                Path(folder, f"run-{run}.xml").write_text(f"<testsuite>{''.join(cases)}</testsuite>")
        for name, source in [("CSV", table.name), ("JUnit", folder)]:
            seconds, peak = cost("-c", "from srel_nb.report._start import main; main()", "tests", source)
            print(
                f"{len(results.run):,} results, {name}: {seconds:.1f} s, {seconds / unit:.1f} imports, {peak:.0f} MB"
            )


if __name__ == "__main__":
    simulated()
    speed()
    if sys.argv[1:]:
        robot(Path(sys.argv[1]) / "robot_tests.csv")
