"""One EM iteration of a full three-state chain, beside hmmlearn; then how fitting grows with the log."""

import logging
import time
import tracemalloc

import numpy as np
from hmmlearn.base import BaseHMM

import srel_nb as sr
from srel_nb.core._lanes import LANES
from srel_nb.models.hidden_markov_em._fast_em import Climbers
from srel_nb.models.hidden_markov_em._search import starts_for
from srel_nb.papers.hidden_markov_em import Steps


class ExponentialHMM(BaseHMM):
    """hmmlearn with exponential emissions."""

    def _get_n_fit_scalars_per_param(self):
        return {"s": 0, "t": 6}

    def _compute_likelihood(self, X):
        return self.rates_ * np.exp(-X * self.rates_)

    def _initialize_sufficient_statistics(self):
        return super()._initialize_sufficient_statistics() | {"failures": 0.0, "time": 0.0}

    def _accumulate_sufficient_statistics(self, stats, X, lattice, posteriors, *rest):
        super()._accumulate_sufficient_statistics(stats, X, lattice, posteriors, *rest)
        stats["failures"] += posteriors.sum(axis=0)
        stats["time"] += X[:, 0] @ posteriors

    def _do_mstep(self, stats):
        super()._do_mstep(stats)
        self.rates_ = stats["failures"] / stats["time"]


def run_peer(gaps, starts, iterations):
    fitted = []
    for rates, transitions, initial in zip(*starts, strict=True):
        peer = ExponentialHMM(
            3, n_iter=iterations, tol=-np.inf, params="t", init_params="", implementation="scaling"
        )
        peer.startprob_, peer.transmat_, peer.rates_ = initial, transitions, rates
        fitted.append(peer.fit(gaps[:, None]))
    return [peer.monitor_.history[-1] for peer in fitted], [peer.rates_ for peer in fitted]


def run_ours(steps, starts, iterations):
    climbers = Climbers(steps, 3, "full")
    climbers.load(*starts)
    return climbers.climb(iterations)[-1], climbers.parameters()[0]


def best_of_three(function, *arguments):
    seconds = []
    for _ in range(3):
        began = time.process_time()
        result = function(*arguments)
        seconds.append(time.process_time() - began)
    return min(seconds), result


def compare():
    print(
        "| Failures | hmmlearn, one start | Here, eight starts | Ratio per start | Target | Ratio for a lone start |"
    )
    print("|---|---|---|---|---|---|")
    for copies, iterations, target in (1, 100, 20), (1000, 10, 6):
        gaps = np.tile(sr.load_dataset("sys40").gaps, copies)
        steps = Steps.of(sr.FailureTimes(gaps))
        starts = starts_for(steps, np.ones((3, 3), dtype=bool), LANES, np.random.default_rng(0))
        ours, our_answer = best_of_three(run_ours, steps, starts, iterations)
        theirs, their_answer = best_of_three(run_peer, gaps, starts, iterations)
        for mine, other in zip(our_answer, their_answer, strict=True):
            np.testing.assert_allclose(mine, other, rtol=1e-7)
        print(
            f"| {len(gaps):,} | {1e3 * theirs / iterations / LANES:.3g} ms | {1e3 * ours / iterations:.3g} ms "
            f"| {theirs / ours:.0f}x | {target}x | {theirs / ours / LANES:.1f}x |"
        )


def growth():
    print("\n| Failures | Model | CPU seconds | Peak of arrays, MB |\n|---|---|---|---|")
    sizes = [1000, 10_000, 100_000, 1_000_000]
    for model, tried in (sr.HiddenMarkovChain(3, "upper"), sizes), (sr.HiddenMarkovChain(), sizes[:3]):
        for size in tried:
            means = np.repeat([1.0, 3.0, 9.0], [size // 2, 3 * size // 10, size // 5])
            data = sr.FailureTimes(np.random.default_rng(0).exponential(means))
            model.fit(data[:50])
            began = time.process_time()
            fit = model.fit(data)
            seconds = time.process_time() - began
            assert fit.status == "converged" and len(fit.period_rows()) == 3
            tracemalloc.start()
            model.fit(data)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(f"| {size:,} | `{model._call()}` | {seconds:.2f} | {peak / 1e6:.0f} |")


def main():
    logging.getLogger("hmmlearn").setLevel(logging.ERROR)
    compare()
    growth()


if __name__ == "__main__":
    main()
