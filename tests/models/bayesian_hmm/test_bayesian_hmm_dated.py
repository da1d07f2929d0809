"""On a tracker's export, nights and batches are not taken for bad fixes, and a regression is dated."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import srel_nb as sr

pytestmark = pytest.mark.filterwarnings("ignore::srel_nb.ChainWarning")
MONDAY, TURN = date(2024, 1, 1), 140


def export(seed, batches_a_day, batch):
    """Forty weeks of reports in office hours. The rate of batches may change on day `TURN`."""
    rng, days = np.random.default_rng(seed), np.arange(280)
    opened = np.repeat(days, rng.poisson(np.where(days < TURN, *batches_a_day) * (days % 7 < 5)))
    hours = np.repeat(24 * opened + rng.uniform(9, 16.5, len(opened)), rng.geometric(1 / batch, len(opened)))
    created = pd.Timestamp(MONDAY) + pd.to_timedelta(np.sort(hours + rng.uniform(0, 0.3, len(hours))), "h")
    keys = [f"BUG-{i}" for i in range(len(hours))]
    return sr.read_failures(pd.DataFrame({"Issue key": keys, "Created": created.round("s")}))


@pytest.mark.parametrize(
    ("seed", "rate", "batch"), [(0, 0.3, 1), (1, 3, 1), (2, 0.3, 3), (3, 1, 3), (4, 1, 6)]
)
def test_a_steady_office_log_accuses_nobody(seed, rate, batch):
    data = export(seed, (rate, rate), batch)
    fit = sr.BayesianHMM().fit(data, draws=1000)
    assert fit.worse_probabilities.shape == (len(data),) and fit.worse_probabilities.max() < 0.5
    assert fit.rises().empty and "no fix is suspected" in fit.message and "BUG-" not in fit.message


def test_as_recorded_takes_batches_for_bad_fixes_and_says_so():
    data = export(3, (1, 1), 3)
    fit, plain = (sr.BayesianHMM(as_recorded=True).fit(log, draws=500) for log in (data, data.gaps))
    assert np.count_nonzero(fit.worse_probabilities > 0.5) > 20 and "as recorded" in fit.message
    assert fit.clock is None and fit.worse_probabilities == pytest.approx(plain.worse_probabilities, abs=0.15)


def test_a_fourfold_regression_is_dated_and_no_fix_is_named():
    turn, misses = MONDAY + timedelta(TURN), []
    for seed in range(4):
        data = export(seed, (0.7, 2.8), 2)
        fit = sr.BayesianHMM().fit(data, draws=1000, keep_paths=True)
        (rise,) = fit.rises().to_dict("records")
        assert abs((rise["from"] + (rise["to"] - rise["from"]) / 2 - turn).days) <= 10
        assert 3 < rise["ratio"] < 5.5
        assert int(rise["last_report"][4:]) - int(rise["first_report"][4:]) + 1 == rise["fixes"]
        assert str(rise["from"]) in fit.message and "none is named" in fit.message
        assert (fit.paths == 1).mean(axis=(0, 1)) == pytest.approx(fit.state_probabilities[:, 1])
        misses.append(abs(data.times[fit.worse_probabilities.argmax()] - data.calendar.time_of(turn)))
    assert max(misses) <= 10


def test_forecast_and_replicates_keep_office_hours():
    data = export(1, (3, 3), 1)
    fit = sr.BayesianHMM().fit(data, draws=1000)
    weekend = data.calendar.time_of(MONDAY + timedelta(280)) - data.duration
    assert fit.count_forecast(weekend).mean() < 1.5
    assert fit.count_forecast(weekend + 7).mean() == pytest.approx(15, rel=0.15)
    moments = pd.DatetimeIndex(np.concatenate([log.calendar.dates_at(log.times) for log in fit.replicate(5)]))
    assert (moments.day_of_week < 5).all() and np.mean((moments.hour >= 9) & (moments.hour < 17)) > 0.9
    assert fit.check().passed


def test_what_needs_gaps_says_so():
    data = export(0, (0.3, 0.3), 1)
    with pytest.raises(sr.DataError, match="as_recorded=True"):
        sr.BayesianHMM().fit(data, sampler="paper")
    with pytest.raises(sr.DataError, match="worse_probabilities"):
        sr.BayesianHMM().fit(data.gaps, draws=50).rises()
    assert "as recorded" in sr.FilteredHMM().fit(data).message
