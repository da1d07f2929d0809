"""The self-exciting sampler draws from the right distribution, in every variant."""

import itertools

import numpy as np
import pytest
from scipy import special, stats

import srel_nb as sr

CURVES = {
    "power": (lambda b, u: b * u ** (b - 1), lambda b, u: u**b),
    "exponential": (lambda b, u: b * np.exp(-b * u), lambda b, u: -np.expm1(-b * u)),
    "logarithmic": (lambda b, u: b / (1 + b * u), lambda b, u: np.log1p(b * u)),
}
DEPENDENCES = ["separate", "common", "markov"]
VARIANTS = [("power", d) for d in DEPENDENCES] + [("exponential", "markov"), ("logarithmic", "common")]
LOG = sr.FailureTimes([5, 30, 1, 2, 60, 3, 25], tail=20)
# Neighbours differ widely, so that a pair applied to the wrong fix shows.
PAIRS = [(1, 9), (5, 1), (1, 30), (2, 2), (0.2, 3), (8, 1), (1, 4)]


def prior_of(fixes, dependence, bug_prior):
    bad, good = np.transpose(bug_prior)
    if dependence == "separate":
        return stats.bernoulli.pmf(fixes, bad / (bad + good)).prod()
    before = np.r_[0, fixes[:-1]] * (dependence == "markov")
    groups = [fixes[before == kind] for kind in (0, 1)]
    return np.prod(
        [special.beta(bad + g.sum(), good + (1 - g).sum()) / special.beta(bad, good) for g in groups]
    )


def exact(model, data, wait, size=1.0):
    """Under the default priors of M and the shape: P(Z), mean shape, P(no failure in `wait`), log evidence."""
    (g, total), n, end = CURVES[model.baseline], len(data), data.duration
    z = np.array([(1, *row) for row in itertools.product([0, 1], repeat=n)])
    sized = z * np.r_[1, [size] * n]
    power = model.baseline == "power"
    shapes = np.geomspace(0.01, 8, 300) if power else np.geomspace(1e-8, 400, 600) / end
    prior = stats.gamma(2, scale=1 / 2) if power else stats.gamma(0.5, scale=50 / end)
    births = np.r_[0, data.times]
    lags = data.times - births[:, None]
    weights, quiet = np.empty((2, len(shapes), len(z)))
    for k, b in enumerate(shapes):
        delta, rates = 0.01 * total(b, end), sized @ np.where(lags > 0, g(b, np.abs(lags) + (lags == 0)), 0)
        now, later = (delta + sized @ total(b, t - births) for t in (end, end + wait))
        weights[k] = rates.prod(axis=1) * delta * special.factorial(n) / now ** (n + 1)
        quiet[k] = (now / later) ** (n + 1)
    weights *= (prior.pdf(shapes) * shapes * np.log(shapes[1] / shapes[0]))[:, None]
    weights *= [prior_of(row[1:], model.dependence, model.bug_prior) for row in z]
    evidence = weights.sum()
    weights /= evidence
    return weights.sum(0) @ z[:, 1:], weights.sum(1) @ shapes, (weights * quiet).sum(), np.log(evidence)


@pytest.mark.parametrize(
    ("baseline", "dependence", "bug_prior"),
    [(*variant, (0.7, 1.5)) for variant in VARIANTS] + [(baseline, "separate", PAIRS) for baseline in CURVES],
)
def test_agrees_with_enumeration(baseline, dependence, bug_prior):
    model = sr.SelfExciting(bug_prior=bug_prior, baseline=baseline, dependence=dependence)
    probabilities, shape, quiet, log_evidence = exact(model, LOG, 15)
    fit, evidence = model.fit(LOG, draws=3000, diagnose=False), model.log_evidence(LOG, particles=1000)
    assert fit.bug_probabilities == pytest.approx(probabilities, abs=0.015)
    assert fit.bugs.mean(axis=(0, 1)) == pytest.approx(probabilities, abs=0.025)
    assert fit.shape.mean() == pytest.approx(shape, rel=0.04)
    assert fit.forecast().sf(15) == pytest.approx(quiet, abs=0.015)
    assert evidence.value == pytest.approx(log_evidence, abs=0.12) and evidence.se < 0.06


@pytest.mark.parametrize(
    ("baseline", "dependence", "bug_size"),
    [
        ("power", "separate", 0.2),
        ("exponential", "markov", 3.0),
        ("power", "common", sr.Between(0.01, 1)),
        ("logarithmic", "separate", sr.Between(0.3, 30)),
    ],
)
def test_bugs_of_another_size_agree_with_enumeration(baseline, dependence, bug_size):
    model = sr.SelfExciting(bug_prior=(1, 2), baseline=baseline, dependence=dependence, bug_size=bug_size)
    sizes, weights = np.array([bug_size]), np.ones(1)
    if isinstance(bug_size, sr.Between):
        (low, high), (nodes, weights) = np.log(bug_size.ends()), special.roots_hermitenorm(11)
        sizes = np.exp((low + high) / 2 + nodes * (high - low) / 2 / stats.norm.ppf(0.95))
    probabilities, _, quiet, logs = zip(*(exact(model, LOG, 15, size) for size in sizes), strict=True)
    log_evidence = special.logsumexp(logs, b=weights / weights.sum())
    weights = special.softmax(logs + np.log(weights))
    fit, evidence = model.fit(LOG, diagnose=False), model.log_evidence(LOG, particles=1000)
    assert fit.bug_probabilities == pytest.approx(weights @ probabilities, abs=0.015)
    assert np.log(fit.bug_size).mean() == pytest.approx(weights @ np.log(sizes), abs=0.06)
    assert fit.forecast().sf(15) == pytest.approx(weights @ quiet, abs=0.015)
    assert (fit.futures(1, 10_000).times > 15).mean() == pytest.approx(weights @ quiet, abs=0.02)
    assert evidence.value == pytest.approx(log_evidence, abs=0.12)


def test_back_test_allows_for_the_size():
    model = sr.SelfExciting(bug_prior=(1, 1), bug_size=0.1)
    quiet = [[forecast.sf(5) for forecast in model.one_step_forecasts(LOG, 2, seed)] for seed in range(8)]
    expected = [exact(model, LOG[:k], 5, 0.1)[2] for k in range(2, len(LOG))]
    assert np.mean(quiet, axis=0) == pytest.approx(expected, abs=0.015)


@pytest.mark.parametrize(
    ("baseline", "checked"),
    [("power", [-976.97, -975.67, -976.40]), ("logarithmic", [-975.81, -973.83, -973.05])],
)
def test_checked_evidence_of_system_1(baseline, checked):
    """The values come from a separate particle filter, and are good to about 0.2."""
    for size, value in zip((1, 0.1, 0.02), checked, strict=True):
        model = sr.SelfExciting(dependence="common", baseline=baseline, bug_size=size)
        assert model.log_evidence(sr.load_dataset("sys1"), particles=100).value == pytest.approx(
            value, abs=0.4
        )


def test_back_test_gives_each_fix_its_own_prior():
    runs = [sr.SelfExciting(bug_prior=PAIRS).one_step_forecasts(LOG, 2, seed) for seed in range(8)]
    quiet = np.mean([[forecast.sf(5) for forecast in run] for run in runs], axis=0)
    expected = [exact(sr.SelfExciting(bug_prior=PAIRS[:k]), LOG[:k], 5)[2] for k in range(2, len(LOG))]
    assert quiet == pytest.approx(expected, abs=0.015)


def test_evidence_without_bugs():
    table = sr.SelfExciting().compare(LOG, particles=50)
    for baseline in CURVES:
        expected = exact(sr.SelfExciting(bug_prior=(1e-12, 1), baseline=baseline), LOG, 1)[3]
        assert table.loc[(baseline, "none"), "log_evidence"] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("stretch", "tail", "bug_prior", "shape", "probabilities"),
    [
        (slice(12), 0, (1, 1), 0.9360, "4813 4766 5086 4388 4574 3875 3808 4287 4356 5008 4420 5000"),
        (slice(20, 32), 40, (1, 3), 0.4448, "2061 2424 0914 6323 2081 0621 0932 1351 0719 0283 0296 0797"),
    ],
)
def test_checked_values_on_ntds(stretch, tail, bug_prior, shape, probabilities):
    model = sr.SelfExciting(scale_prior=(1, 1), shape_prior=(2, 2), bug_prior=bug_prior)
    fit = model.fit(sr.load_dataset("ntds")[stretch].with_tail(tail))
    assert fit.bug_probabilities == pytest.approx([int(p) / 1e4 for p in probabilities.split()], abs=0.015)
    assert fit.shape.mean() == pytest.approx(shape, abs=0.01)


@pytest.mark.parametrize(("baseline", "dependence"), VARIANTS)
def test_calibration(baseline, dependence):
    """A truth drawn from the prior has a uniform rank among the posterior draws for its own log."""
    model = sr.SelfExciting((8, 2), (6, 8), (1, 2), baseline=baseline, dependence=dependence)
    rng, ranks, p_values = np.random.default_rng(0), [], []
    for seed in range(250):
        scale, shape = rng.gamma(8, 1 / 2), rng.gamma(6, 1 / 8)
        data, bugs = model.simulate(12, scale=scale, shape=shape, end=6, seed=seed)
        if not len(data):
            continue
        data = sr.FailureTimes(data.gaps, data.tail, resolution=1e-12)
        fit = model.fit(data, seed, draws=80, chains=1, diagnose=False)
        # Whole numbers add up exactly in any order, so equal sets of fixes tie.
        drawn, whole_logs = fit.bugs[0], np.round(1e6 * np.log(data.gaps[1:]))
        pairs = [
            (scale, fit.scale[0]),
            (shape, fit.shape[0]),
            (bugs.sum(), drawn.sum(axis=1)),
            ((bugs[1:] != bugs[:-1]).sum(), (drawn[:, 1:] != drawn[:, :-1]).sum(axis=1)),
            (bugs[:-1] @ whole_logs, drawn[:, :-1] @ whole_logs),
        ]
        ranks.append([((d[::4] < t).sum() + rng.random() * (1 + (d[::4] == t).sum())) / 21 for t, d in pairs])
        if seed < 100:
            p_values.append(stats.gamma.cdf(fit.rescaled_gaps(1)[0, 0], 1))
    assert min(stats.kstest(column, "uniform").pvalue for column in np.transpose(ranks)) > 0.002
    assert stats.kstest(p_values, "uniform").pvalue > 0.002


def test_intensity_and_rescaled_gaps_follow_the_draws():
    fit = sr.SelfExciting().fit(LOG, draws=50, chains=2, diagnose=False)
    shape, scale = fit.shape.reshape(-1, 1), fit.scale.ravel()
    sources, births = np.c_[np.ones(100), fit.bugs.reshape(100, -1)], np.r_[0, LOG.times]
    rates = scale * (sources[:, :3] * shape * (36 - births[:3]) ** (shape - 1)).sum(axis=1)
    assert fit.intensity(36)[:, 0] == pytest.approx(np.quantile(rates, [0.05, 0.5, 0.95]))
    totals = [scale * (sources * np.maximum(t - births, 0) ** shape).sum(axis=1) for t in births]
    assert fit.rescaled_gaps(100) == pytest.approx(np.diff(totals, axis=0).T)


def test_rescaling_notices_a_wrong_model():
    clockwork = sr.SelfExciting().fit([7.0] * 40, draws=100, diagnose=False)
    assert clockwork.rescaling_p_value() < 0.001


def test_a_rejected_fit_says_so_first_and_once():
    fit = sr.SelfExciting().fit([7.0] * 20 + [1e-4] * 5 + [7.0] * 20)
    assert fit.bug_probabilities.max() > 0.99 and not fit.suspects
    assert repr(fit).startswith("<SelfExciting fit. This model does not fit the log")
    assert fit.message.startswith("This model does not fit") and repr(fit).count("does not fit") == 1
