"""The Bayesian hidden Markov samplers for gaps and for counts against JAGS, and four chains on two cores against one.

Needs JAGS and R's rjags. Both sides are timed on warm-up and sampling, without compilation or diagnostics.
"""

import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import srel_nb as sr
from srel_nb.core._bursty_counts import BurstyCounts
from srel_nb.core.chains import _arviz
from srel_nb.models.bayesian_hmm._count_sampler import run_count_chains
from srel_nb.models.bayesian_hmm._sampler import run_chains, run_lengths
from srel_nb.models.bayesian_hmm.model import prior_for
from srel_nb.papers.bayesian_hmm import CountPrior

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


def speeds(name, their_run, my_run):
    """The least effective draws a second of each, once their medians are seen to agree."""
    (theirs, their_seconds), (mine, my_seconds) = their_run, my_run
    their_ess, my_ess = effective(theirs), effective(mine)
    below = (theirs < np.median(mine, axis=(0, 1))).mean(axis=(0, 1))
    assert (abs(below - 0.5) < 4 * 0.5 * np.sqrt(1 / their_ess + 1 / my_ess)).all(), f"{name}: medians differ"
    return their_ess.min() / their_seconds, my_ess.min() / my_seconds


def against_jags():
    print(
        "| Log | States | JAGS, effective draws a second | Here | Ratio | Target |\n|---|---|---|---|---|---|"
    )
    ratios = []
    for name, states, draws in CASES:
        data = sr.load_dataset(name).with_tail(0)
        slow, fast = speeds(name, jags(data, states, draws), ours(data, states, 1))
        ratios.append(fast / slow)
        print(f"| {name} | {states} | {slow:,.0f} | {fast:,.0f} | {ratios[-1]:.0f}x | 120x |", flush=True)
    print(f"| Geometric mean | | | | {np.exp(np.log(ratios).mean()):.0f}x | 250x |")


def weeks_with_effort():
    """Two years of weekly counts with a dispersion of 4, whose rate triples for half a year."""
    rng, week = np.random.default_rng(0), np.arange(104)
    hours = rng.uniform(20, 60, len(week))
    means = 5 * np.exp((hours - 40) / 40) * np.where((week >= 40) & (week < 66), 3, 1)
    return sr.FailureCounts(rng.negative_binomial(means / 3, 1 / 4), covariates={"hours": hours})


def ours_on_counts(prior, steps, draws=5000):
    """Sorted rates, the dispersion and the effects as [chain, draw, quantity], and seconds."""
    os.environ["SREL_NB_THREADS"] = "1"
    began = time.process_time()
    chains = run_count_chains(prior, CountPrior(), steps, 0, CHAINS, *run_lengths(draws, None, 1))
    seconds, k = time.process_time() - began, len(prior.shapes)
    return np.array(
        [np.c_[c.trace.rates, np.exp(c.values[:, -1]), c.values[:, k:-1]] for c in chains]
    ), seconds


def jags_on_counts(prior, steps, draws):
    with tempfile.TemporaryDirectory() as folder:
        table, out, k = Path(folder, "counts.txt"), Path(folder, "draws.bin"), len(prior.shapes)
        np.savetxt(table, np.c_[steps.counts, steps.lengths, steps.design])
        settings = [k, prior.shapes[0], prior.scales[0], *prior.moves[0, :2], draws, draws // 10, CHAINS]
        command = ["Rscript", Path(__file__).with_name("jags_hmm_counts.R"), table, *settings, out]
        output = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True).stdout
        drawn = np.fromfile(out).reshape(CHAINS, draws, -1)
    drawn[..., :k].sort()
    return drawn, float(output.split()[-1])


def counts_against_jags(jags_draws=2000):
    print("\n| Counts | States | JAGS, effective draws a second | Here | Ratio |\n|---|---|---|---|---|")
    cases = [("sys1g", 2), ("sys40g", 2), ("sys1g", 3), ("Weeks with effort", 2)]
    for name, states in cases:
        data = sr.load_dataset(name) if name in sr.dataset_names() else weeks_with_effort()
        prior, steps = prior_for(sr.BayesianHMM(states), states, data), BurstyCounts.of(data)
        ours_on_counts(prior, steps, draws=10)  # Compile before timing.
        slow, fast = speeds(name, jags_on_counts(prior, steps, jags_draws), ours_on_counts(prior, steps))
        print(f"| {name} | {states} | {slow:,.0f} | {fast:,.0f} | {fast / slow:.0f}x |", flush=True)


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
    counts_against_jags()
    on_two_cores()


if __name__ == "__main__":
    main()
