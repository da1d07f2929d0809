"""The Bayesian hidden Markov sampler against JAGS, and four chains on two cores against one.

Needs JAGS and R's rjags. Both sides are timed on warm-up and sampling, without compilation or diagnostics.
"""

import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import srel_nb as sr
from srel_nb.core.chains import _arviz
from srel_nb.models.bayesian_hmm._sampler import run_chains, run_lengths
from srel_nb.models.bayesian_hmm.model import prior_for

CHAINS = 4
CASES = [("sys1", 2, 20_000), ("sys40", 3, 20_000), ("sys5", 2, 4000)]


def ours(data, states, threads, draws=None, clock=time.process_time):
    """The sampling that `fit` does by default: sorted rates [chain, draw, state], and seconds."""
    os.environ["SREL_NB_THREADS"] = str(threads)
    prior = prior_for(sr.BayesianHMM(states, rate_prior=(0.01, 0.01)), states, data)
    began = clock()
    chains = run_chains(prior, data, 0, CHAINS, *run_lengths(draws, None, len(data)))
    seconds = clock() - began
    return np.array([chain.trace.rates for chain in chains]), seconds


def jags(data, states, draws):
    with tempfile.TemporaryDirectory() as folder:
        gaps, rates = Path(folder, "gaps.txt"), Path(folder, "rates.bin")
        np.savetxt(gaps, data.gaps)
        script, warmup = Path(__file__).with_name("jags_hmm.R"), run_lengths(draws, None, len(data))[1]
        command = ["Rscript", script, gaps, states, draws, warmup, CHAINS, rates]
        output = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True).stdout
        return np.sort(np.fromfile(rates).reshape(CHAINS, draws, states)), float(output.split()[-1])


def effective(rates):
    return np.array([_arviz().ess(rates[..., state]) for state in range(rates.shape[2])])


def against_jags():
    print(
        "| Log | States | JAGS, effective draws a second | Here | Ratio | Target |\n|---|---|---|---|---|---|"
    )
    ratios = []
    for name, states, draws in CASES:
        data = sr.load_dataset(name).with_tail(0)
        (theirs, their_seconds), (mine, my_seconds) = jags(data, states, draws), ours(data, states, 1)
        their_ess, my_ess = effective(theirs), effective(mine)
        below = (theirs < np.median(mine, axis=(0, 1))).mean(axis=(0, 1))
        assert (abs(below - 0.5) < 4 * 0.5 * np.sqrt(1 / their_ess + 1 / my_ess)).all(), (
            f"{name}: medians differ"
        )
        slow, fast = their_ess.min() / their_seconds, my_ess.min() / my_seconds
        ratios.append(fast / slow)
        print(f"| {name} | {states} | {slow:,.0f} | {fast:,.0f} | {ratios[-1]:.0f}x | 120x |", flush=True)
    print(f"| Geometric mean | | | | {np.exp(np.log(ratios).mean()):.0f}x | 250x |")


def on_two_cores():
    data = sr.load_dataset("sys1").with_tail(0)
    runs = [[ours(data, 2, threads, 100_000, time.perf_counter) for threads in (1, 2)] for _ in range(5)]
    assert (runs[0][0][0] == runs[0][1][0]).all(), "The draws depend on the number of threads"
    one, two = np.min([[seconds for _, seconds in pair] for pair in runs], axis=0)
    print("\n| Work | One core | Two cores | Ratio | Target |\n|---|---|---|---|---|")
    print(f"| Four chains of 100,000 draws, sys1 | {one:.2f} s | {two:.2f} s | {one / two:.2f}x | 1.8x |")


def main():
    ours(sr.load_dataset("ntds"), 2, 1, draws=10)  # Compile before timing.
    against_jags()
    on_two_cores()


if __name__ == "__main__":
    main()
