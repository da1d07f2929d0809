"""A wait in test hours is also given in the weeks and dates by which people plan."""

import json
from datetime import date, timedelta

import pytest

import srel_nb as sr
from srel_nb.report._cli import main

DEFECTS = [30, 26, 22, 20, 15, 14, 11, 9]
HOURS = [30, 30, 40, 40, 50, 50, 50, 50]


@pytest.fixture
def weekly(tmp_path):
    rows = (f"{date(2025, 1, 5) + timedelta(weeks=i)},{HOURS[i]},{DEFECTS[i]}\n" for i in range(8))
    (path := tmp_path / "weeks.csv").write_text("Week ending,Test hrs,Defects\n" + "".join(rows))
    return str(path)


def test_the_logs_own_weeks_set_the_pace(weekly):
    result = sr.assess(weekly, "20h", course="release")
    weeks = result.verdict.testing_needed.value / 50
    assert result.pace.weeks.value == pytest.approx(weeks) and weeks > 1
    assert result.pace.dates.value == date(2025, 2, 23) + timedelta(weeks=weeks)
    assert "At 50 test hours a week" in result.verdict.text


def test_a_plan_can_name_the_hours_that_are_the_clock(weekly, capsys):
    assert main(["assess", weekly, "--plan", "Test hrs=80,120", "--target-mtbf", "20h", "--json"]) == 0
    found, expected = json.loads(capsys.readouterr().out), sr.assess(weekly).outlook().failures_in(200)
    assert found["planned_failures"]["value"] == expected.value and found["pace"]["hours_per_week"] == 100


def test_hours_per_week_suit_only_a_clock_of_test_time():
    result = sr.assess(sr.FailureTimes([], tail=30_000, unit="minutes"), "300h", hours_per_week=40)
    assert result.pace.weeks.value == pytest.approx((690.8 - 500) / 40, abs=0.01)
    assert result.pace.since == date.today()
    with pytest.raises(sr.DataError, match="is in days"):
        sr.assess("ntds", hours_per_week=40)
