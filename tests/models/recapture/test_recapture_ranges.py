"""Priors given as ranges, against sums over every number of faults, and a fit that its own test rejects."""

import numpy as np
import pytest
from scipy import special, stats

import srel_nb as sr
from srel_nb.core.ranges import negative_binomial_between

SMALL = sr.Encounters([[5, 30, 55], [12, 80], [20], [41, 90], [77]], end=100, unit="hours")
RANGE, LEFT = sr.Between(6, 40), np.arange(1500)


def posterior_from(log_likelihood, found):
    size, mean = negative_binomial_between(RANGE, "faults")
    orderings = special.gammaln(found + LEFT + 1) - special.gammaln(LEFT + 1)
    prior = stats.nbinom.logpmf(found + LEFT, size, size / (size + mean))
    return special.softmax(prior + orderings + log_likelihood)


@pytest.mark.parametrize("settings", [{}, {"rates": "gamma", "spread": 0}])
def test_equal_rates_agree_with_the_sum(settings):
    expected = posterior_from(-(2 + 9) * np.log(100 + 100 * (5 + LEFT)), 5)
    fit = sr.Recapture(rate_prior=(2, 100), faults=RANGE, **settings).fit(SMALL)
    assert np.allclose(fit.remaining_pmf[:30], expected[:30], rtol=0.005, atol=1e-6)


def test_gamma_rates_agree_with_the_sum():
    # With a spread of 1, a fault that is met k times has the factor k! m^k / (1 + m)^(k + 1).
    logs = np.linspace(-12, 8, 2000)[:, None]
    joint = (9 + 1) * logs - (9 + 5 + LEFT + 2) * np.log1p(np.exp(logs))
    expected = posterior_from(special.logsumexp(joint, axis=0), 5)
    fit = sr.Recapture(rates="gamma", spread=1, faults=RANGE).fit(SMALL)
    assert fit.remaining.mean() == pytest.approx(expected @ LEFT, rel=0.002)


def test_reviews_agree_with_the_sum():
    table = sr.ReviewTable.from_findings({"first": range(6), "second": range(4, 9)})
    means, share = np.geomspace(1e-3, 30, 300)[:, None, None], np.linspace(0.005, 0.995, 100)[:, None]
    found = 6 * np.log(-np.expm1(-means * share)) + 5 * np.log(-np.expm1(-means * (1 - share)))
    missed = -means * (3 * share + 4 * (1 - share))
    given_mean = special.logsumexp(found + missed + np.log(share * (1 - share)), axis=1)
    means = means[:, 0]
    joint = given_mean - means * LEFT + np.log(means) - 2 * np.log1p(means)
    expected = posterior_from(special.logsumexp(joint, axis=0), 9)
    fit = sr.ReviewRecapture(spread=0, faults=RANGE).fit(table)
    assert fit.remaining.mean() == pytest.approx(expected @ LEFT, rel=0.03)
    assert fit.to_arviz(2).posterior["remaining"].mean() == pytest.approx(expected @ LEFT, rel=0.03)


def test_the_prior_has_the_stated_ranges_in_any_unit():
    model = sr.Recapture(faults=sr.Between(110, 300), fault_mtbf=sr.Between("10h", "20 days"))
    prior = model.fit(SMALL).to_arviz(10_000).prior
    assert np.allclose(np.quantile(prior["faults"], [0.05, 0.95]), [110, 300], rtol=0.04)
    assert np.allclose(np.quantile(1 / prior["rate"], [0.05, 0.95]), [10, 480], rtol=0.15)
    in_minutes = model.fit(SMALL.scaled(60, "minutes"))
    assert in_minutes.remaining.mean() == pytest.approx(model.fit(SMALL).remaining.mean())


def test_earlier_releases_give_a_range_that_holds_the_next():
    totals = np.round(np.random.default_rng(0).lognormal(5, 0.5, (300, 5)))
    ends = np.array([sr.Recapture.from_releases(row[:4]).faults.ends() for row in totals])
    assert 0.85 < np.mean((ends[:, 0] <= totals[:, 4]) & (totals[:, 4] <= ends[:, 1])) < 0.95
    assert sr.Recapture.from_releases([200] * 30).faults.ends()[0] < 176  # A Poisson's 5% point.


@pytest.mark.parametrize(
    "settings",
    [
        {"faults": (110, 300)},
        {"faults": sr.Between(199, 201)},
        {"faults": sr.Between("1h", "2h")},
        {"faults": sr.Between(1e6, 1e9)},
        {"faults": RANGE, "fault_mean": 20},
        {"faults": RANGE, "method": "gibbs"},
        {"fault_mtbf": 5},
        {"fault_mtbf": RANGE, "rate_prior": (1, 1)},
    ],
)
def test_bad_ranges_are_refused(settings):
    with pytest.raises(sr.DataError):
        sr.Recapture(**settings)


@pytest.mark.parametrize("rates", ["equal", "gamma"])
def test_a_fit_that_its_test_rejects_says_so_first(rates):
    rng = np.random.default_rng(0)
    fit = sr.Recapture(rates=rates).fit(rng.exponential(np.geomspace(10, 1, 200)))
    assert fit.misfit and fit.message.startswith(fit.misfit) and f"fit. {fit.misfit}" in repr(fit)
    assert fit.remaining_estimate().note.startswith(fit.misfit)
    assert not sr.Recapture(rates=rates).fit(rng.exponential(1 / np.arange(250, 50, -1))).misfit
