"""On a tracker the self-exciting model blames neither nights nor batches, and names only what timing can tell."""

import itertools
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import srel_nb as sr

CHANGE = date(2024, 4, 8)


def office_log(seed, rate, batch=1, factor=1, plain=False, days=130):
    """Reports filed on weekdays from 9 to 5, in batches of this mean size. From `CHANGE` on, `factor` times as many."""
    rng, created = np.random.default_rng(seed), []
    for day in pd.bdate_range("2024-01-08", periods=days):
        for minute in rng.integers(
            540, 1020, rng.poisson(rate / batch * (factor if day.date() >= CHANGE else 1))
        ):
            created += [day + pd.Timedelta(minutes=minute + 2 * k) for k in range(rng.geometric(1 / batch))]
    written = pd.Series(sorted(created)).dt.strftime("%Y-%m-%d" if plain else "%Y-%m-%d %H:%M")
    return sr.read_failures(
        pd.DataFrame({"Key": [f"QA-{i}" for i in range(len(written))], "Created": written})
    )


def quick_fit(data, draws=150, **settings):
    return sr.SelfExciting(**settings).fit(data, draws=draws, chains=1, diagnose=False)


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("batch", [1, 4])
def test_a_steady_office_accuses_nobody(batch, plain):
    data = office_log(batch, rate=2, batch=batch, plain=plain)
    fit = quick_fit(data)
    assert fit.bug_probabilities.shape == (len(data),) and fit.bug_probabilities.max() < 0.2
    assert not fit.suspects and "does not fit" not in repr(fit)
    assert "none is named" in repr(fit) and "Suspicion" not in repr(fit)


def test_as_recorded_takes_the_times_as_they_stand_and_says_that_they_do_not_fit():
    data = office_log(0, rate=2, batch=4)
    fit, undated = quick_fit(data, as_recorded=True), quick_fit(sr.FailureTimes(data.gaps, data.tail))
    assert fit.bug_probabilities == pytest.approx(undated.bug_probabilities)
    assert "does not fit" in repr(fit) and not fit.suspects and fit.clock is None


@pytest.mark.parametrize(
    ("rate", "batch", "plain"), [(1, 1, False), (0.5, 1, True), (2, 3, False), (1.5, 2, True)]
)
def test_a_fourfold_regression_is_placed_within_ten_days(rate, batch, plain):
    fit = quick_fit(office_log(1, rate, batch, factor=4, plain=plain))
    top = fit.fixes().nlargest(1, "posterior").iloc[0]
    assert abs((top["date"] - CHANGE).days) <= 10 and top["report"].startswith("QA-")
    said = date.fromisoformat(repr(fit).split("Suspicion gathers around ")[1][:10])
    assert abs((said - CHANGE).days) <= 10


def with_a_bad_fix(seed, failures, days):
    """A steady log in which the fix of failure 81 adds a bug that causes this many `failures` within `days`."""
    rng = np.random.default_rng(seed)
    times = rng.exponential(3, 150).cumsum()
    added = times[80] + days * rng.random(failures) ** 2
    return sr.FailureTimes.from_cumulative(np.sort(np.r_[times, added]), unit="days")


def test_a_planted_bad_fix_is_named():
    data = with_a_bad_fix(0, 60, 30)
    fit = quick_fit(data, draws=1000)
    assert 81 in fit.suspects and len(fit.suspects) <= 3
    dated = quick_fit(data.with_calendar("2024-01-01"), draws=1000)
    assert 81 in dated.suspects and len(dated.suspects) <= 6
    assert str(dated.fixes().loc[81, "date"]) in repr(dated)


@pytest.mark.parametrize(("days_to_fix", "is_named"), [(0, True), (40, False)])
def test_a_fix_that_came_after_the_burst_is_not_named(days_to_fix, is_named):
    created = pd.Timestamp("2024-01-01") + pd.to_timedelta(with_a_bad_fix(0, 60, 30).times, "D").round("s")
    export = pd.DataFrame({"Created": created, "Resolved": created + pd.Timedelta(days=days_to_fix)})
    fit = quick_fit(sr.read_failures(export, start="2024-01-01"), draws=1000, as_recorded=True)
    assert (81 in fit.suspects) == is_named and ("took over 40 days" in fit.message) != is_named


def test_luck_names_nobody():
    logs = [np.random.default_rng(seed).exponential(1, 80).cumsum() ** 2 for seed in range(20)]
    assert sum(bool(quick_fit(sr.FailureTimes.from_cumulative(log), 400).suspects) for log in logs) <= 1


def test_two_shapes_agree_with_enumeration():
    data = sr.FailureTimes([5.5, 30, 1, 2, 60, 3, 25], 20.5, "days").with_calendar(
        "2024-01-01", working_days="Mon-Sun"
    )
    model, n = sr.SelfExciting(bug_prior=(1, 2), bug_size=0.4), len(data)
    z = np.array(list(itertools.product([0, 1], repeat=n)))
    shapes, times = (np.arange(100) + 0.5) / 100, data.times / data.duration
    lags = np.where(times > times[:, None], times - times[:, None], np.inf)
    own, logs = shapes[:, None, None] * times ** (shapes[:, None, None] - 1), []
    for b in shapes:
        rates, exposure = own + 0.4 * z @ (b * lags ** (b - 1)), 1.01 + 0.4 * z @ (1 - times) ** b
        logs.append(np.log(rates).sum(axis=2) - (n + 1) * np.log(exposure))
    prior = np.log(stats.gamma.pdf(shapes, 2, scale=0.5) / stats.gamma.cdf(1, 2, scale=0.5) / 100)
    logs = logs + prior[:, None, None] + prior[:, None] + stats.bernoulli.logpmf(z, 1 / 3).sum(axis=1)
    weights, fit = special.softmax(logs), model.fit(data)
    assert fit.bug_probabilities == pytest.approx(weights.sum(axis=(0, 1)) @ z, abs=0.015)
    means = weights.sum(axis=(1, 2)) @ shapes, weights.sum(axis=(0, 2)) @ shapes
    assert fit.summary()["mean"][["shape", "program_shape"]].tolist() == pytest.approx(means, abs=0.015)
    evidence = special.logsumexp(logs) + np.log(0.01 * special.factorial(n)) - n * np.log(data.duration)
    assert model.log_evidence(data, particles=1000).value == pytest.approx(evidence, abs=0.12)
    without = evidence + np.log(weights[:, :, 0].sum()) - n * np.log(2 / 3)
    assert model.compare(data, particles=50).loc[("power", "none"), "log_evidence"] == pytest.approx(
        without, abs=0.01
    )


def test_forecasts_keep_the_clock_and_the_pace_of_reports():
    data = office_log(2, rate=3, batch=3)
    fit = quick_fit(data, draws=300)
    futures, forecast = fit.futures(200, draws=1000), fit.forecast()
    assert np.mean(futures.times[:, 0] <= forecast.median()) == pytest.approx(0.5, abs=0.05)
    moments = pd.DatetimeIndex(data.calendar.dates_at(data.duration + futures.times[:, :20].ravel()))
    assert (moments.day_of_week < 5).all() and np.mean((moments.hour >= 9) & (moments.hour < 18)) > 0.75
    weekly = 7 * len(data) / data.duration
    assert (futures.times <= 14).sum(axis=1).mean() == pytest.approx(2 * weekly, rel=0.2)
    assert 7 * fit.intensity(data.duration / 2, 0.5).item() == pytest.approx(weekly, rel=0.15)


@pytest.mark.parametrize("plain", [False, True])
def test_replicates_are_dated_logs_like_the_data(plain):
    data = office_log(3, rate=2, batch=3, plain=plain)
    fit = quick_fit(data)
    logs = fit.replicate(100)
    assert all(log.calendar == data.calendar and log.duration == pytest.approx(data.duration) for log in logs)
    assert np.mean([len(log) for log in logs]) == pytest.approx(len(data), rel=0.1)


def test_steady_offices_mostly_pass_the_check():
    fits = [quick_fit(office_log(seed, rate=2, batch=3, plain=seed % 2), draws=60) for seed in range(3, 7)]
    assert sum(fit.check(250).passed for fit in fits) >= 3


def test_a_fix_of_a_batch_keeps_its_own_prior_odds():
    data = office_log(4, rate=2, batch=3)
    pairs = np.where(np.arange(len(data))[:, None] % 2, (1, 99), (1, 9))
    fit = quick_fit(data, bug_prior=pairs)
    assert fit.bug_probabilities[::2].min() > 3 * fit.bug_probabilities[1::2].max()
    assert fit.bad_fixes.mean() == pytest.approx(fit.expected_bad_fixes, rel=0.1)


def test_a_shape_above_one_is_refused():
    with pytest.raises(sr.DataError, match="as_recorded=True"):
        sr.SelfExciting(shape_prior=sr.Between(1.5, 2)).fit(office_log(0, rate=0.2))
