"""The capture-recapture Gibbs sampler, against the exact posterior, quadrature and its own prior."""

import pickle

import numpy as np
import pytest
from contract import assert_sound
from scipy import stats
from scipy.special import gammaln, softmax

import srel_nb as sr
from srel_nb.models.recapture._posterior import SampledPosterior
from srel_nb.models.recapture.model import History

NTDS = sr.load_dataset("ntds")[:26]
SMALL = sr.Encounters([[5, 30, 55], [12, 80], [20], [41, 90], [77]], end=100, removed={0: 60})
HIERARCHICAL = sr.Recapture(fault_mean=8, hyperprior=((2, 1), (3, 0.03)))


def assert_mean(draws, expected):
    """The mean over independent chains is within four standard errors."""
    assert abs(draws.mean() - expected) < 4 * stats.sem(draws.mean(axis=1))


@pytest.mark.parametrize(
    ("data", "theta", "a", "mean", "sd", "none", "rate"),
    [
        (NTDS, 30, 1, 5.9173, 3.6086, 0.02332, 0.0069421),
        (NTDS, 60, 1, 30.9774, 7.8594, 5.3e-7, 0.0027155),
        (SMALL, 8, 2, 2.0224, 1.7255, 0.19603, 0.0151024),
    ],
)
def test_checked_values_within_monte_carlo_error(data, theta, a, mean, sd, none, rate):
    fit = sr.Recapture(theta, (a, 100), method="gibbs").fit(data, chains=20)
    left = fit.draws["remaining"]
    assert_mean(left, mean)
    assert_mean((left - mean) ** 2, sd**2)
    assert_mean(fit.draws["rate"], rate)
    # A chance of one in two million rests on rare draws, so it needs long chains.
    draws = 4000 if none > 0.01 else 300_000
    prior, totals = fit.model._prior(data.duration), History(data).whole
    runs = [SampledPosterior(prior, totals, draws, 1, seed).remaining._masses[0] for seed in range(20)]
    assert abs(np.mean(runs) - none) < 4 * stats.sem(runs) < 0.4 * none


def test_hierarchical_posterior_against_quadrature():
    left, a, b = np.ix_(np.arange(40.0), np.geomspace(1e-3, 40, 150), np.geomspace(0.1, 1500, 150))
    rates = b + 460 + 100 * left
    logs = 2 * np.log(a) - a + 3 * np.log(b) - 0.03 * b + left * np.log(8) - gammaln(left + 1)
    joint = softmax(logs + a * np.log(b) - gammaln(a) + gammaln(a + 9) - (a + 9) * np.log(rates))
    fit = HIERARCHICAL.fit(SMALL, chains=20)
    for name, values in {"remaining": left, "rate": (a + 9) / rates, "a": a, "b": b}.items():
        assert_mean(fit.draws[name], (joint * values).sum())
    # Four standard errors of a probability are at most 2 / sqrt(effective draws).
    error = 2 / np.sqrt(min(fit.diagnostics.ess.values()))
    no_failure = (joint * (1 + 30 * left / rates) ** -(a + 9)).sum()
    assert fit.remaining_pmf[:40] == pytest.approx(joint.sum(axis=(1, 2)), abs=error)
    assert fit.forecast().sf(30) == pytest.approx(no_failure, abs=error)
    assert (fit.futures(1, draws=40_000).times > 30).mean() == pytest.approx(no_failure, abs=error + 0.01)


def test_calibration():
    """When the truth is drawn from the prior, its rank among posterior draws is uniform."""
    rng, ranks = np.random.default_rng(0), []
    for seed in range(1500):
        a, b, faults = rng.gamma(2, 1), rng.gamma(3, 1 / 0.03), rng.poisson(8)
        rate = rng.gamma(a, 1 / b)
        met = np.repeat(np.arange(faults), rng.poisson(60 * rate, faults))
        log = sr.Encounters.from_table(met, 60 * rng.random(len(met)), end=60).with_counters_for(25)
        draws = SampledPosterior(HIERARCHICAL._prior(60), History(log).whole, 570, 1, seed).chains[0, ::30]
        truth = np.array([faults - len(log), rate, a, b])
        ranks.append((draws < truth).sum(axis=0) + rng.integers((draws == truth).sum(axis=0) + 1))
    for column in np.transpose(ranks):
        assert stats.chisquare(np.bincount(column // 2, minlength=10)).pvalue > 0.002


def test_same_seed_same_draws_on_any_threads(monkeypatch):
    draws = []
    for threads, seed in ("1", 5), ("3", 5), ("3", 6):
        monkeypatch.setenv("SREL_NB_THREADS", threads)
        draws.append(HIERARCHICAL.fit(SMALL, seed=seed).draws["a"].tolist())
    assert draws[0] == draws[1] != draws[2]


def test_a_sampled_fit_is_a_whole_fit():
    fit = pickle.loads(pickle.dumps(HIERARCHICAL.fit(SMALL)))
    assert_sound(fit)
    assert list(fit.summary().index) == list(fit.run_lengths().index) == ["remaining", "rate", "a", "b"]
    assert fit.to_arviz().posterior["rate"].shape == (4, 4000)
    assert not HIERARCHICAL.explore(SMALL).error.value


def test_short_chains_warn():
    with pytest.warns(sr.ChainWarning):
        assert "mixed poorly" in HIERARCHICAL.fit(SMALL, draws=20).message


@pytest.mark.filterwarnings("ignore::srel_nb.ChainWarning")
def test_very_vague_hyperpriors_give_no_nan():
    assert_sound(sr.Recapture(30, hyperprior=((1e-3, 1e-3), (1e-3, 1e-3))).fit(NTDS))


def test_sampled_forecasts_do_not_look_ahead():
    longer = HIERARCHICAL.ordinates(NTDS[:12], start=0)
    assert HIERARCHICAL.ordinates(NTDS[:8], start=0).tolist() == longer[:8].tolist()
