"""Tracker exports: batches, working days and dates."""

import json
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import srel_nb as sr
from srel_nb.report._cli import main

MONDAY = datetime(2025, 1, 6)


def export(batches_a_day, seed=0):
    """Batches of four reports, filed minutes apart on weekday mornings."""
    rng, times = np.random.default_rng(seed), []
    for day, rate in enumerate(batches_a_day):
        reports = 4 * rng.poisson(rate * (day % 7 < 5))
        times += [MONDAY + timedelta(day, hours=10, minutes=3 * i) for i in range(reports)]
    return pd.DataFrame({"Issue key": [f"QA-{i}" for i in range(len(times))], "Created": times})


def read(table, days):
    return sr.read_failures(table, start=MONDAY, end=MONDAY + timedelta(days))


@pytest.fixture(scope="module")
def fixed():
    """Thirty reports a week, and from 17 March five."""
    table = export([1.5] * 70 + [0.25] * 70)
    return table, sr.assess(read(table, 140), target_mtbf="12h")


def test_a_change_names_its_day_and_the_reports_around_it(fixed):
    table, result = fixed
    before, after = result.to_dict()["periods"]
    day, created = date.fromisoformat(after["start_date"]), table.set_index("Issue key")["Created"]
    assert abs((day - date(2025, 3, 17)).days) <= 7 and before["start_date"] == "2025-01-06"
    assert created[after["report_before"]].date() < day <= created[after["report_after"]].date()
    assert after["report_after"] == table["Issue key"][before["last"]] and after["report_after"] in str(
        result
    )
    assert before["failures"] + after["failures"] == len(table) and after["first"] == before["last"] + 1


def test_the_answers_agree_with_the_truth_and_each_other(fixed):
    result = fixed[1]
    assert result.mtbf.low < 7 / 5 < result.mtbf.high and result.trend.direction == "growth"
    ahead = result.failures_ahead
    assert (
        ahead == result.outlook().failures_in("2 weeks") and ahead.low <= 14 / result.mtbf.value <= ahead.high
    )
    assert result.dates.now == date(2025, 5, 26) and "Monday 2025-05-26" in str(result)
    assert result.forecast().median() > 0.4 and result.working_week.working_days == (0, 1, 2, 3, 4)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["dates"]["now"] == "2025-05-26"
    assert result._repr_html_().count("<img") == 5


def test_the_weekend_does_not_move_the_verdict():
    days = np.random.default_rng(1).poisson(6, 56) * (np.arange(56) % 7 < 5)
    log = sr.FailureCounts(days, unit="days").with_calendar(MONDAY)
    friday, sunday = (sr.assess(part, target_mtbf=7 / 30) for part in (log[:-2], log))
    assert 0.1 < friday.verdict.probability == pytest.approx(sunday.verdict.probability, abs=1e-3)
    assert len(sunday.periods) == 1 and (friday.dates.now, sunday.dates.now) == (
        date(2025, 2, 28),
        date(2025, 3, 2),
    )
    assert friday.dates.next_failure.low == date(2025, 3, 3) and friday.outlook().failures_in(2).high == 0


def test_plain_dates_keep_their_weekdays_also_when_binned():
    table = export([0.6] * 84)
    log = sr.read_failures(table.assign(Created=table["Created"].dt.strftime("%Y-%m-%d")))
    fit = sr.Ensemble().fit(log)
    assert fit.clock.week.working_days == (0, 1, 2, 3, 4) and fit.forecast().median() > 0.25
    assert sr.Ensemble().fit(sr.FailureCounts.from_times(log, 1)).clock.week.working_days == (0, 1, 2, 3, 4)


def test_the_unit_does_not_matter(fixed):
    days, hours = fixed[1].outlook(), sr.Outlook(sr.Ensemble().fit(fixed[1].data.scaled(24, "hours")))
    assert hours.mtbf().value == pytest.approx(24 * days.mtbf().value, rel=0.02)
    assert hours.failures_in("4 weeks").value == pytest.approx(days.failures_in(28).value, abs=1)


def test_holidays_past_and_to_come_are_set_by_flags(tmp_path, capsys):
    export([1] * 42 + [0] * 14).to_csv(path := tmp_path / "jira.csv", index=False)
    flags = ["--end", "2025-03-03", "--working-days", "Mon-Fri", "--holidays", "2025-02-17..2025-03-14"]
    assert main(["assess", str(path), "--json", *flags]) == 0
    found = json.loads(capsys.readouterr().out)
    assert len(found["periods"]) == 1 and found["mtbf"]["low"] < 7 / 20 < found["mtbf"]["high"]
    assert found["mtbf"]["value"] < 1
    assert found["failures_ahead"]["high"] == 0 and found["dates"]["next_failure"]["low"] == "2025-03-17"
    assert not found["working_week"]["learned"] and len(found["working_week"]["holidays"]) == 26
    assert main(["assess", "ntds", "--working-days", "Mon-Fri"]) == 2


@pytest.mark.parametrize(
    "created",
    [
        ["2025-01-06"] * 3 + ["2025-01-07"] * 3,
        [f"2025-01-06 10:{minute:02}" for minute in (0, 1, 5, 20, 55)],
        ["2025-01-06", "2025-01-09", "2025-01-20", "2025-02-11", "2025-04-01"],
    ],
)
def test_short_dated_logs_are_answered(created):
    result = sr.assess(pd.DataFrame({"Issue key": range(len(created)), "Created": created}), target_mtbf=1)
    assert result.mtbf.low < result.data.duration / result.data.n_failures < result.mtbf.high
    assert len(result.periods) == 1 and "nan" not in str(result) and "<img" in result._repr_html_()


def test_a_long_silence_is_questioned():
    result = sr.assess(read(export([1] * 28), 90))
    assert any("testing really went on" in caution for caution in result.cautions)
    assert not result.outlook().failures_in(1000).note


def test_a_model_of_exact_times_can_still_be_ranked():
    log = read(export([0.4] * 21), 21)
    plain, joined = sr.assess(log), sr.assess(log, models=[sr.JelinskiMoranda()])
    assert any(name.startswith("JelinskiMoranda") for name in joined.scores) and joined.mtbf == plain.mtbf
    assert "JelinskiMoranda" not in plain.scores and "were left out" in " ".join(
        plain.describe(details=True).split()
    )


def test_batches_without_dates_are_no_changes_either():
    result = sr.assess(read(export([0.5] * 35), 35).gaps)
    (period,) = result.to_dict()["periods"]
    assert period["start_date"] is None and result.dates is None and period["failures"] == len(result.data)


def reports_on(days, plain=False):
    created = pd.Timestamp(MONDAY) + pd.to_timedelta(np.sort(days), "D")
    return pd.DataFrame({"Created": created.floor("D" if plain else "s")})


def test_the_ensemble_gives_what_assess_gives(fixed):
    result = fixed[1]
    fit = sr.Ensemble().fit(result.data)
    outlook = sr.Outlook(fit)
    assert outlook.mtbf() == result.mtbf and outlook.failures_in("2 weeks") == result.failures_ahead
    assert result.fit.model == sr.Ensemble() and sr.EnsembleFit in type(result.fit).__mro__
    assert fit.summary()["weight"].to_dict() == result.fit.weights
    assert fit.plot().axes[0].get_xlabel() == "Weight" and outlook.remaining_faults().low >= 0


def test_the_ensembles_back_test_of_a_dated_log_knows_the_weekend():
    days = np.random.default_rng(1).poisson(6, 35) * (np.arange(35) % 7 < 5)
    log = sr.FailureCounts(days, unit="days").with_calendar(MONDAY)
    friday, saturday, sunday = (f.mean() for f in sr.prequential(sr.Ensemble(), log, 32).forecasts)
    assert friday > 3 and saturday + sunday < 0.5


def test_an_end_after_plain_dates_adds_no_empty_day():
    table = reports_on(np.random.default_rng(0).uniform(0, 20, 1000), plain=True)
    open_ended, ended = (sr.assess(sr.read_failures(table, end=end)) for end in (None, "2025-01-26"))
    assert ended.mtbf.value == pytest.approx(open_ended.mtbf.value) == pytest.approx(0.02, rel=0.1)
    assert ended.dates.next_failure == open_ended.dates.next_failure == (date(2025, 1, 26),) * 3


def test_a_bulk_import_is_named_and_sets_neither_the_week_nor_the_batches():
    days = np.r_[np.random.default_rng(0).uniform(0, 200, 200), np.linspace(100.5, 100.5007, 300)]
    result = sr.assess(reports_on(days))
    assert len(result.working_week.working_days) == 7
    assert result.outlook().reliability(1).value == pytest.approx(np.exp(-1), abs=0.1)
    assert any("came at once near 2025-04-16" in caution for caution in result.cautions)


def test_the_nights_of_a_short_log_are_no_lulls():
    rng = np.random.default_rng(0)
    result = sr.assess(reports_on(rng.integers(0, 5, 100) + rng.uniform(9, 17, 100) / 24))
    assert len(result.periods) == 1 and result.mtbf.low < 1 / 20 < result.mtbf.high
    assert result.mtbf.value == pytest.approx(1 / 20, rel=0.3)


def test_days_off_ahead_delay_the_target_and_leave_a_mission_alone():
    days = np.random.default_rng(0).poisson(np.geomspace(12, 2, 56)) * (np.arange(56) % 7 < 5)
    log = sr.FailureCounts(days, unit="days").with_calendar(MONDAY, working_days="Mon-Fri")
    logs = log[:-2], log, log.with_calendar(holidays="2025-03-03..2025-03-16")
    friday, sunday, closed = outlooks = [sr.Outlook(sr.Ensemble().fit(each)) for each in logs]
    chances = [outlook.reliability("12h").value for outlook in outlooks]
    assert 0.2 < chances[0] < 0.8 and chances == pytest.approx([chances[0]] * 3, abs=1e-3)
    assert friday.reliability("2025-03-02").value == 1
    waits = [outlook.testing_needed(mtbf=1.5).value for outlook in (friday, sunday, closed)]
    assert 0 < waits[1] < np.inf and waits == pytest.approx(waits[1] + np.array([2, 0, 14]), abs=0.1)


@pytest.mark.parametrize("past", [[0.5] * 1500, [0.5] * 500 + [3] * 500 + [0.5] * 500])
def test_a_recent_regression_shows_in_a_long_log(past):
    days = np.r_[np.random.default_rng(0).poisson(past), [2] * 12]
    fit = sr.Ensemble().fit(sr.FailureCounts(days, unit="days").with_calendar(MONDAY))
    outlook = sr.Outlook(fit)
    assert outlook.mtbf().value < 0.8 and outlook.failures_in(10).value > 2 * 5


def test_a_forecast_below_the_rate_now_says_why():
    days = np.random.default_rng(0).poisson([1] * 200 + [4] * 40)
    ahead = sr.Outlook(
        sr.Ensemble().fit(sr.FailureCounts(days, unit="days").with_calendar(MONDAY))
    ).failures_in(50)
    assert ahead.note.startswith("This expects part of the latest rise to pass")
    assert 50 < ahead.value < 200 < ahead.high


def test_the_groups_rates_add_up_to_the_logs_after_a_regression():
    table = reports_on(np.r_[np.random.default_rng(0).uniform(0, 1000, 500), np.linspace(1000, 1010, 20)])
    result = sr.assess(table.assign(Component=["UI", "API"] * 260))
    total = sum(group.rate.value for group in result.by("Component"))
    assert 1 < total == pytest.approx(1 / result.mtbf.value, rel=0.1)


def test_batches_widen_the_cost_of_a_plan():
    days = 10 * np.random.default_rng(0).poisson(2, 200)
    outlook = sr.Outlook(sr.Ensemble().fit(sr.FailureCounts(days, unit="days").with_calendar(MONDAY)))
    cost = outlook.release_time(testing_cost=1e6, fix_cost=0, field_cost=1, life=10).cost
    # Ten days bring Poisson(20) batches of ten, so 90% of the costs lie within 1.645 * 10 * sqrt(20) of 200.
    assert cost.high - cost.low == pytest.approx(2 * 73.6, rel=0.35)


def test_the_first_weekend_is_no_fix():
    rng = np.random.default_rng(0)
    table = reports_on(rng.integers(0, 5, 70) + rng.uniform(9, 17, 70) / 24)
    result = sr.assess(sr.read_failures(table, end="2025-01-13"))
    assert len(result.periods) == 1 and result.mtbf.value == pytest.approx(7 / 70, rel=0.3)
