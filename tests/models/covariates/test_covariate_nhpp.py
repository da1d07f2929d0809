"""CovariateNHPP against its formulas written out plainly, checked values, and simulation."""

import itertools

import numpy as np
import pytest
from contract import THREE_ACTIVITIES as LOG
from contract import assert_sound
from scipy import optimize, special, stats

import srel_nb as sr

BASELINES = {
    "geometric": lambda i, b: b,
    "weibull2": lambda i, b: 1 - b ** (2 * i - 1),
    "negative_binomial": lambda i, b: i * b**2 / (1 + b * (i - 1)),
    "weibull3": lambda i, c, b: 1 - np.exp(-c * i**b),
    "s": lambda i, p, pi: p * (1 - pi**i),
    "truncated_logistic": lambda i, c, d: (1 - np.exp(-1 / d)) / (1 + np.exp(-(i - c) / d)),
    "salvia_bollinger": lambda i, c: 1 - c / i,
    "generalized_salvia_bollinger": lambda i, c, alpha: 1 - c / ((i - 1) * alpha + 1),
}
LINKS = {"logit": special.expit, "probit": special.ndtr, "cloglog": lambda z: 1 - np.exp(-np.exp(z))}


def plain_means(hazard, params, covariates):
    x = np.array(list(covariates.values()))
    omega, shape, eta = params[0], params[1 : -len(x)], np.dot(params[-len(x) :], x)
    i = np.arange(1, len(eta) + 1)
    found = (
        LINKS[hazard](shape[0] + eta)
        if hazard in LINKS
        else 1 - (1 - BASELINES[hazard](i, *shape)) ** np.exp(eta)
    )
    return omega * found * np.r_[1, np.cumprod(1 - found)[:-1]]


def with_covariates(**covariates):
    return sr.FailureCounts(LOG.counts, covariates=covariates)


@pytest.fixture(scope="module")
def fit():
    return sr.CovariateNHPP("geometric", ["E", "F", "C"]).fit(LOG)


def test_logit_matches_pysrat():
    assert sr.CovariateNHPP("logit").fit(sr.load_dataset("dmetrics1")).loglik == pytest.approx(
        -34.44726, abs=1e-5
    )


def test_a_finite_peak_beats_the_lower_one_at_infinity():
    fit = sr.CovariateNHPP("cloglog").fit(sr.load_dataset("dmetrics2"))
    assert fit.status == "converged" and fit.loglik > -44.585683  # What pysrat reaches.


@pytest.mark.parametrize("hazard", sr.CovariateNHPP.hazards)
def test_each_hazard_is_its_formula_at_a_maximum(hazard):
    fit = sr.CovariateNHPP(hazard).fit(LOG)
    params, plan = np.array(list(fit.params.values())), {"E": [2, 5], "F": [30, 10], "C": [4, 0]}
    means = plain_means(hazard, params, {name: np.r_[LOG.covariates[name], plan[name]] for name in plan})
    assert fit.fitted == pytest.approx(means[:17], rel=1e-6)
    assert fit.count_forecast(2, plan).mean() == pytest.approx(means[17:].sum(), rel=1e-6)

    def loss(factors):
        with np.errstate(all="ignore"):
            loglik = stats.poisson.logpmf(
                LOG.counts, plain_means(hazard, params * factors, LOG.covariates)
            ).sum()
        return -loglik if np.isfinite(loglik) else 1e9

    assert -loss(1.0) == pytest.approx(fit.loglik)
    if fit.status == "converged":
        assert -optimize.minimize(loss, np.ones(len(params)), method="Nelder-Mead").fun < fit.loglik + 1e-5
    assert_sound(fit)


@pytest.mark.parametrize(
    ("name", "link"),
    [("dmetrics2", "logit"), ("dmetrics2", "cloglog"), ("dmetrics3", "logit"), ("dmetrics3", "probit")],
)
def test_an_infinite_total_is_a_poisson_regression(name, link):
    data = sr.load_dataset(name)
    fit = sr.CovariateNHPP(link, ["tc", "cov"]).fit(data)
    x = np.array([np.ones(len(data)), data.covariates["tc"] / 100, data.covariates["cov"] * 10])
    peer = optimize.minimize(lambda b: -stats.poisson.logpmf(data.counts, np.exp(b @ x)).sum(), np.zeros(3))
    assert fit.status == "boundary" and fit.params["omega"] == fit.intervals()["omega"][1] == np.inf
    assert fit.loglik == pytest.approx(-peer.fun, abs=2e-3)
    ahead = fit.count_forecast(1, {"tc": [100], "cov": [0.05]}).mean()
    assert ahead == pytest.approx(np.exp(peer.x @ [1, 1, 0.5]), rel=2e-3)
    assert sr.Outlook(fit).remaining_faults().value == np.inf


def test_without_covariates_it_is_goel_okumoto_on_uneven_intervals_too():
    data = sr.FailureCounts([9, 14, 3, 8, 1, 2], [1, 2, 0.5, 3, 1, 4])
    assert sr.CovariateNHPP().fit(data).loglik == pytest.approx(sr.GoelOkumoto().fit(data).loglik)


def test_a_covariates_unit_does_not_matter(fit):
    other = sr.CovariateNHPP().fit(with_covariates(**LOG.covariates | {"F": LOG.covariates["F"] * 3.6e6}))
    assert other.params["beta[F]"] * 3.6e6 == pytest.approx(fit.params["beta[F]"], rel=1e-4)


def test_intervals_cover_the_truth():
    rng, held = np.random.default_rng(0), []
    for _ in range(30):
        hours = {"hours": rng.uniform(0, 40, 23)}
        counts = rng.poisson(plain_means("geometric", [200, 0.03, 0.04], hours))
        fit = sr.CovariateNHPP().fit(sr.FailureCounts(counts, covariates=hours)[:20])
        ahead = sr.Outlook(fit, level=0.8).failures_in(3, covariates={"hours": hours["hours"][20:]})
        ranges = [*fit.intervals(0.8).values(), (ahead.low, ahead.high)]
        truths = [200, 0.03, 0.04, counts[20:].sum()]
        held.append([low <= truth <= high for (low, high), truth in zip(ranges, truths, strict=True)])
    assert (np.mean(held, axis=0) >= 0.65).all() and np.mean(held) < 0.92


def test_the_choice_drops_noise_and_useless_columns():
    noise = np.random.default_rng(1).normal(size=17)
    data = with_covariates(F=LOG.covariates["F"], noise=noise, same=np.ones(17))
    assert sr.CovariateNHPP(select="bic").fit(data).covariates == ("F",)


@pytest.mark.parametrize(
    ("data", "names", "message"),
    [
        (with_covariates(a=np.full(17, 0.1)), None, "'a' is constant"),
        (
            with_covariates(**LOG.covariates, sum=LOG.covariates["E"] + LOG.covariates["C"] + 1),
            None,
            "'E', 'C', 'sum' are",
        ),
        (LOG, ["E", "G"], "no covariate 'G'"),
        (LOG[:4], None, "5 parameters"),
        (sr.load_dataset("ntds"), None, "takes FailureCounts"),
    ],
)
def test_bad_covariates_are_refused(data, names, message):
    with pytest.raises(sr.DataError, match=message):
        sr.CovariateNHPP(covariates=names).fit(data)


def test_nearly_collinear_covariates_get_a_caution(fit):
    twins = with_covariates(F=LOG.covariates["F"], twin=LOG.covariates["F"] + np.arange(17) % 2)
    assert "collinear" in sr.CovariateNHPP().fit(twins).message and not fit.message


def test_no_split_of_the_budget_finds_more(fit):
    costs = {"E": 8, "F": 1, "C": 2}
    plan = fit.allocate(120, 2, costs=costs)
    assert sum(costs[name] * sum(values) for name, values in plan.covariates.items()) == pytest.approx(120)
    assert fit.count_forecast(2, plan.covariates).mean() == pytest.approx(plan.expected)
    for e, c in itertools.product(np.linspace(0, 7.5, 16), range(11)):
        if (f := min(60 - 8 * e - 2 * c, 32)) >= 0:
            assert (
                fit.count_forecast(2, {"E": [e] * 2, "F": [f] * 2, "C": [c] * 2}).mean()
                <= plan.expected + 1e-9
            )
    assert fit.budget_for(plan.expected, 2, costs=costs).cost == pytest.approx(120)


def test_budgets_beyond_reach_say_so(fit):
    most = sum(values.max() for name, values in LOG.covariates.items() if fit.params[f"beta[{name}]"] > 0)
    assert fit.budget_for(30).cost == np.inf and "No budget" in str(fit.budget_for(30))
    assert fit.allocate(1000).cost == pytest.approx(most) and "not spent" in fit.allocate(1000).note
    assert "beyond" in fit.allocate(50, limits={"E": 50}).note
