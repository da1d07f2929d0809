"""The self-exciting model's futures and back-tests agree with slower ways to get them."""

import pickle

import numpy as np
import pytest
from contract import AWKWARD_GAPS, assert_sound
from scipy import stats

import srel_nb as sr

BASELINES = ["power", "exponential", "logarithmic"]
NTDS = sr.load_dataset("ntds")


@pytest.mark.parametrize("baseline", BASELINES)
def test_first_future_failure_follows_the_forecast(baseline):
    fit = sr.SelfExciting(baseline=baseline).fit(NTDS.with_tail(60), draws=500, diagnose=False)
    forecast, futures = fit.forecast(), fit.futures(1, draws=10_000)
    levels = np.array([0.1, 0.3, 0.5, 0.7]) * (1 - forecast.never)
    assert (futures.times <= forecast.ppf(levels)).mean(axis=0) == pytest.approx(levels, abs=0.015)
    assert np.isinf(futures.times).mean() == pytest.approx(forecast.never, abs=0.015)
    assert futures.survival(40.0).mean() == pytest.approx(forecast.sf(40), abs=0.01)
    assert futures.intensity(0.0).mean() == pytest.approx(forecast.pdf(0), rel=0.03)


@pytest.mark.parametrize("size", [1, 0.2])
def test_later_failures_agree_with_thinning(size):
    model = sr.SelfExciting(bug_prior=(1, 1), baseline="logarithmic", dependence="markov", bug_size=size)
    data, rng, thinned = NTDS[:10].with_tail(5), np.random.default_rng(0), []

    def rate(m, b, now, births):
        return sum((size if birth else 1) * m * b / (1 + b * (now - birth)) for birth in births)

    fit = model.fit(data, draws=1500, chains=1, diagnose=False)
    for b, m, bugs, chance in zip(fit.shape[0], fit.scale[0], fit.bugs[0], fit.bug_chance[0], strict=True):
        births, now, bad, seen = [0, *data.times[bugs]], data.duration, bugs[-1], 0
        while seen < 8:
            ceiling = rate(m, b, now, births)
            now += rng.exponential(1 / ceiling)
            if rng.random() * ceiling < rate(m, b, now, births):
                seen, bad = seen + 1, rng.random() < chance[int(bad)]
                births += [now] * int(bad)
        thinned.append(now - data.duration)
    assert stats.ks_2samp(fit.futures(8, draws=5000).times[:, -1], thinned).pvalue > 0.01


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("sys1", {}),
        ("ntds", {"baseline": "exponential"}),
        ("sys3", {"baseline": "logarithmic", "dependence": "markov"}),
        ("ntds", {"scale_prior": (1, 1), "bug_prior": (1, 1), "dependence": "common"}),
    ],
)
def test_back_test_scores_like_full_refits(name, settings):
    model, data = sr.SelfExciting(**settings), sr.load_dataset(name)

    class Refitted:
        def fit(self, data, seed):
            return model.fit(data, seed, draws=300, chains=1, diagnose=False)

    filtered, refitted = sr.prequential(model, data), sr.prequential(Refitted(), data)
    assert filtered.log_score == pytest.approx(refitted.log_score, abs=0.03)
    assert np.abs(filtered.u - refitted.u).mean() < 0.02


def test_back_test_ignores_the_unit_and_can_be_pickled():
    plain, scaled = (sr.prequential(sr.SelfExciting(), log) for log in (NTDS, NTDS.scaled(3600)))
    assert scaled.log_probabilities == pytest.approx(plain.log_probabilities)
    assert pickle.loads(pickle.dumps(plain)).forecasts[-1].sf(9) == plain.forecasts[-1].sf(9)


@pytest.mark.parametrize("baseline", BASELINES)
@pytest.mark.parametrize("case", AWKWARD_GAPS)
def test_awkward_logs(baseline, case):
    model = sr.SelfExciting(baseline=baseline, dependence="markov")
    fit = model.fit(AWKWARD_GAPS[case], draws=30, chains=1, diagnose=False)
    assert_sound(fit)
    futures = fit.futures(30, draws=50)
    assert (futures.times > 0).all() and (futures.intensity(fit.data.duration) >= 0).all()
    assert np.isfinite(sr.prequential(model, AWKWARD_GAPS[case]).u).all()
