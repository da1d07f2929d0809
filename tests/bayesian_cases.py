"""Every Bayesian model of the package, with a log of each kind that it takes."""

import numpy as np

import srel_nb as sr
from srel_nb.core.bayesian import BayesianModel

MODELS = [
    found
    for found in (getattr(sr, name) for name in sr.__all__)
    if isinstance(found, type) and issubclass(found, BayesianModel)
]


def _examples():
    rng = np.random.default_rng(0)
    gaps = np.round(rng.exponential(20 * 1.03 ** np.arange(40)), 1)
    met = np.repeat(np.arange(50), rng.poisson(2, 50))
    days = np.sort(rng.choice(np.flatnonzero(np.arange(84) % 7 < 5), 150) + rng.uniform(0.375, 0.7, 150))
    return {
        "times": sr.FailureTimes(gaps, tail=12, unit="hours"),
        "dated": sr.FailureTimes.from_cumulative(days, 84, "days").with_calendar("2025-01-06"),
        "counts": sr.FailureCounts(rng.poisson(8 * 0.97 ** np.arange(30)), 7, "days"),
        "encounters": sr.Encounters.from_table(met, rng.random(len(met)), end=1),
        "runs": sr.RunLengths(rng.geometric(0.05, 40), tail=9),
        "reviews": sr.ReviewTable(rng.poisson(rng.gamma(2, 0.5, (60, 1)) * np.linspace(0.25, 0.75, 5)) > 0),
    }


EXAMPLES = _examples()


CASES = {
    f"{model.name}-{kind}": (model, log)
    for model in [*(each() for each in MODELS), sr.Recapture(rates="gamma")]
    for kind, log in EXAMPLES.items()
    if isinstance(log, model.accepts)
}


def quick_fit(model, log, seed=0):
    return model.fit(log, seed=seed, **model._quick_options(log))


def as_kind_of(like, gaps):
    """A log with these gaps, in runs if `like` is."""
    return sr.RunLengths(np.ceil(gaps)) if isinstance(like, sr.RunLengths) else sr.FailureTimes(gaps)


def too_regular(rng):
    """60 gaps that differ from their mean by about a third, where chance gives as much as the mean."""
    return rng.gamma(10, 2, 60)


def rising(rng):
    """60 gaps whose mean shrinks a hundredfold."""
    return rng.exponential(np.geomspace(1000, 10, 60))
