"""The backlog and the breakdown, on a simulated tracker whose truth is known."""

import json
import pickle
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import srel_nb as sr
from srel_nb.models.batched_rate._model import BatchedRate
from srel_nb.release.backlog import find_backlog
from srel_nb.report._cli import main

START = pd.Timestamp("2024-01-01")
rng = np.random.default_rng(0)
# Two reports a day, each fixed after 20 days on average; the export is made on day 400.
FOUND = np.sort(rng.uniform(0, 400, 800))
FIXED = FOUND + rng.exponential(20, 800)
PARTS = np.r_[["<b>$x$"], rng.choice(["UI", "API", "UI, API", ""], 799, p=[0.6, 0.2, 0.1, 0.1])]


def export(found=FOUND, fixed=FIXED, **columns):
    days = {"Created": found, "Resolved": np.where(fixed < 400, fixed, np.nan)}
    return pd.DataFrame({name: START + pd.to_timedelta(d, "D") for name, d in days.items()} | columns)


def day(number):
    return START + timedelta(number)


def truly_open(moment):
    return (moment >= FOUND) & (moment < FIXED)


def backlog_of(data):
    return find_backlog(BatchedRate().fit(data), 0)


@pytest.fixture(scope="module")
def result():
    table = export(Component=PARTS, Key=[f"A-{i}" for i in range(800)])
    return sr.assess(sr.read_failures(table, start=day(0), end=day(364)), by="component")


def test_end_hides_later_resolutions(result):
    assert result.backlog.now == date(2024, 12, 30)
    assert result.backlog.open_keys == tuple(f"A-{i}" for i in np.flatnonzero(truly_open(364)))
    blind = sr.read_failures(export(fixed=np.where(FIXED > 364, np.inf, FIXED)), start=day(0), end=day(364))
    assert backlog_of(blind).open_in(28) == result.backlog.open_in(28)


def test_without_end_the_count_is_the_trackers_own():
    table = export()[FOUND < 300]
    backlog = backlog_of(sr.read_failures(table))
    assert (
        backlog.open_now == table["Resolved"].isna().sum() and backlog.now == table["Resolved"].max().date()
    )
    assert "The reports stop on" in backlog.open_in(7).note


def test_bugs_from_before_the_start_stay_open():
    assert (
        backlog_of(sr.read_failures(export(), start=day(350), end=day(364))).open_now == truly_open(364).sum()
    )


def test_slices_units_and_counts_keep_the_bugs(result):
    data, ahead = result.data, result.backlog.open_in("4 weeks")
    assert backlog_of(data[100:300]).open_now == truly_open(FOUND[299]).sum()
    assert backlog_of(sr.FailureCounts.from_times(data, 7)[5:30]).open_now == truly_open(210).sum()
    in_hours = backlog_of(pickle.loads(pickle.dumps(data.scaled(24, "hours"))))
    assert in_hours.open_in(28 * 24).value == pytest.approx(ahead.value, abs=1)
    assert in_hours.time_to_fix().value == pytest.approx(24 * result.backlog.time_to_fix().value)


def test_history(result):
    history = result.backlog.history()
    assert history["open"].tolist() == [truly_open((end - START).days).sum() for end in history.index]


@pytest.mark.parametrize("rate", [0.5, 1, 2])
def test_forecast_is_that_of_the_known_queue(result, rate):
    left = np.exp(-28 * rate / 20)
    mean = result.backlog.open_now * left + 2 * 20 / rate * (1 - left)
    ahead = result.backlog.open_in(28, fix_rate=rate)
    assert ahead.value == pytest.approx(mean, rel=0.15) and 2.5 < (ahead.high - ahead.low) / mean**0.5 < 6


def test_time_to_fix(result):
    median = result.backlog.time_to_fix(level=0.99)
    assert median.low < 20 * np.log(2) < median.high < 1.5 * median.low


def test_a_steady_queue_is_never_cleared(result):
    wait = result.backlog.time_to(0)
    assert wait.value == np.inf and wait.date is None and str(wait).startswith("not in sight")
    assert result.backlog.time_to(500).value == 0


def test_a_burn_down_ends_when_the_last_bugs_do():
    rng = np.random.default_rng(1)
    found = rng.exponential(15, 400)
    backlog = backlog_of(sr.read_failures(export(found, found + rng.exponential(50, 400)), end=day(140)))
    # Of n bugs with exponential lives, five are left after the (n - 5)th shortest.
    truth = -50 * np.log(stats.beta.median(6, backlog.open_now - 5))
    wait = backlog.time_to(at_most=5)
    # The estimate may be well above that, since bugs older than any seen so far may prove slower to fix.
    assert wait.low < truth < wait.high and 0.8 * truth < wait.value < 2.5 * truth
    assert wait.date == backlog.now + timedelta(wait.value)


def test_periods_and_bad_arguments(result):
    backlog = result.backlog
    assert backlog.open_in(28) == backlog.open_in("4 weeks") == backlog.open_in(date(2025, 1, 27))
    for arguments in [("2024-06-01",), (-1,), (1e300,), (7, 90)]:
        with pytest.raises(sr.DataError):
            backlog.open_in(*arguments)
    with pytest.raises(sr.DataError, match="at_most"):
        backlog.time_to(-1)


def test_groups_count_what_the_export_holds(result):
    sure = result.by("Component", level=0.99)
    for name, share in ("UI", 0.7), ("API", 0.3), ("(none)", 0.1):
        own, group = np.array([name in (part or "(none)") for part in PARTS]), sure[name]
        assert (group.reports, group.open_now) == (
            (own & (FOUND <= 364)).sum(),
            (own & truly_open(364)).sum(),
        )
        assert group.rate.low < 2 * share < group.rate.high and group.trend == "none clear"
        assert group.reports_ahead.low < 56 * share < group.reports_ahead.high
        assert group.open_ahead.low < 40 * share < group.open_ahead.high
    lone = result.breakdown["<b>$x$"]
    assert lone.trend == "too few" and lone.reports_ahead.high <= 2


def test_reports_show_both(result):
    found = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert found["backlog"]["open_now"] == found["backlog"]["weeks"]["open"][-1] == truly_open(364).sum()
    assert [group["name"] for group in found["breakdown"]["groups"]] == list(result.breakdown.summary().index)
    assert "OPEN BUGS" in str(result) and "BY COMPONENT" in str(result)
    pages = [shown._repr_html_() for shown in (result, result.breakdown)]
    assert all("<b>$x" not in page and "&lt;b&gt;$x" in page for page in pages)


def test_a_log_without_resolutions_has_groups_but_no_backlog():
    result = sr.assess(export(Component=PARTS).drop(columns="Resolved")[:60])
    assert result.backlog is None and result.to_dict()["backlog"] is None
    assert "open_now" not in result.by("Component").summary() and "Open" not in repr(result.by("Component"))


def test_the_command_line_refuses_a_wrong_column(tmp_path, capsys):
    export(Component=PARTS).to_csv(path := tmp_path / "export.csv", index=False)
    assert main(["assess", str(path), "--by", "Cause"]) == main(["assess", "ntds", "--by", "Cause"]) == 2
    assert "'Component'" in capsys.readouterr().err


def test_a_team_of_fixed_capacity_burns_down_in_a_straight_line():
    rng = np.random.default_rng(2)
    found, fixed = np.sort(rng.exponential(15, 300)), np.full(300, np.inf)
    for moment in np.arange(1, 151, 0.5):
        fixed[rng.choice(np.flatnonzero((found < moment) & np.isinf(fixed)))] = moment
    backlog = backlog_of(sr.read_failures(export(found, fixed), end=day(110)))
    left, wait = backlog.open_now, backlog.time_to(at_most=5)
    at_two_a_day, each_in_its_time = (left - 5) / 2, np.log(left / 5) * left / 2
    assert wait.low < at_two_a_day < wait.high and wait.value < np.sqrt(at_two_a_day * each_in_its_time)


@pytest.mark.parametrize("developers", [1, 5])
def test_a_queue_that_is_served_in_order_grows_by_its_shortfall(developers):
    fixed, free = [], np.zeros(developers)
    for found, work in zip(FOUND, np.random.default_rng(3).exponential(developers / 1.5, 800), strict=True):
        fixed.append(max(free.min(), found) + work)
        free[free.argmin()] = fixed[-1]
    backlog = backlog_of(sr.read_failures(export(fixed=np.array(fixed)), end=day(364)))
    growth = backlog.open_in(100).value - backlog.open_now
    assert growth == pytest.approx((2 - 1.5) * 100, abs=15)


def test_a_fix_that_takes_its_time_is_not_taken_for_a_queue():
    found = np.sort(np.r_[FOUND, np.linspace(325, 335, 100)])
    backlog = backlog_of(sr.read_failures(export(found, found + 40), end=day(364)))
    # The burst's 100 bugs all fall due in the next three weeks. A team at its limit would keep them.
    assert backlog.open_in(21).value < backlog.open_now - 60


def test_a_filter_learns_from_the_other_bugs_but_not_from_their_future():
    kinds = np.where((FOUND > 350) & (np.arange(800) % 3 == 0), "new", "old")

    def ahead(table, **options):
        return backlog_of(sr.read_failures(table, end=day(364), **options)).open_in("26 weeks")

    # Two weeks of a new part cannot show whether bugs here go stale. If none does, Little's law gives 2/3 x 20 open.
    helped = ahead(export(Part=kinds), where="Part=new")
    assert helped.low < 40 / 3 < helped.high
    stale = np.where((kinds == "old") & (FIXED > FOUND + 14), np.inf, FIXED)
    assert ahead(export(fixed=stale, Part=kinds), where="Part=new").value > 1.5 * helped.value
    blind = export(fixed=np.where(FIXED > 364, np.inf, FIXED), Part=kinds)[FOUND <= 364]
    assert ahead(blind, where="Part=new") == helped


def test_a_team_that_stops_fixing_gains_the_reports_that_the_outlook_expects(result):
    gained, reports = result.backlog.open_in(28, fix_rate=0), result.outlook().failures_in(28)
    for end in "low", "value", "high":
        assert getattr(gained, end) - result.backlog.open_now == pytest.approx(getattr(reports, end), abs=2)


@pytest.mark.parametrize("as_counts", [False, True])
def test_weeks_of_fixes_without_a_report_count_as_quiet(as_counts):
    found = 0.4 + np.arange(30) / 110
    data = sr.read_failures(export(found, np.r_[np.linspace(2, 38, 26), np.full(4, np.inf)]))
    result = sr.assess(sr.FailureCounts.from_times(data, "1 hour") if as_counts else data)
    ahead = result.backlog.open_in(7)
    assert result.backlog.open_now == 4 and ahead.value <= 4 and ahead.high < 15
    assert "reports_stop" in [caution.code for caution in result.backlog.cautions]
    assert str(result).startswith("THE REPORTS HAVE STOPPED") and "24 hours after" not in str(result)


def test_a_team_that_has_cleared_out_old_bugs_may_do_so_again():
    def lowest_share_left(clear_outs):
        fixed = np.where(np.arange(800) % 2, FIXED, np.inf)
        for moment in clear_outs:
            fixed[np.flatnonzero((moment - 30 > FOUND) & (fixed > moment))[::2]] = moment
        backlog = backlog_of(sr.read_failures(export(fixed=fixed), end=day(364)))
        return backlog.open_in(56).low / backlog.open_now

    assert lowest_share_left([100, 180, 260]) < 0.85 and lowest_share_left([]) > 0.95


@pytest.mark.parametrize("count", [1, 3, 6])
def test_a_few_blockers_that_are_all_open_have_a_backlog(count):
    found = np.r_[FOUND, 364 - 2 * np.arange(1, count + 1)]
    table = export(
        found, np.r_[FIXED, np.full(count, np.inf)], Priority=["Minor"] * 800 + ["Blocker"] * count
    )
    result = sr.assess(sr.read_failures(table, where="Priority=Blocker", end=day(364)))
    assert result.backlog.open_now == result.to_dict()["backlog"]["open_now"] == count
    assert "No bug here has been closed" in str(result) and "Open bugs on" in result._repr_html_()
    if count == 1:
        # Like any other bug, it has a half-life of 20 ln 2 days. But blockers may differ, and more may come.
        wait = result.backlog.time_to(0)
        assert wait.low < 20 * np.log(2) < wait.value < 42


def test_a_blocker_from_before_the_start_is_a_backlog_without_a_failure():
    table = export(np.r_[FOUND, 5], np.r_[FIXED, np.inf], Priority=["Minor"] * 800 + ["Blocker"])
    result = sr.assess(sr.read_failures(table, where="Priority=Blocker", start=day(300), end=day(364)))
    assert (result.data.n_failures, result.backlog.open_now) == (0, 1)


@pytest.mark.parametrize("where", [None, "Version=old"])
def test_bugs_that_were_all_closed_years_ago_leave_an_empty_backlog(where):
    table = export(Version=np.where(FOUND < 50, "old", "new"))[FIXED < 400 if where is None else slice(None)]
    backlog = backlog_of(sr.read_failures(table, where=where, end=day(1600)))
    assert backlog.open_now == backlog.open_in(28).value == 0


def test_a_late_fix_in_a_small_part_is_no_stray_date_while_other_bugs_go_on():
    table = export(np.r_[1, 2, FOUND], np.r_[3, 390, FIXED], Part=["small"] * 2 + ["other"] * 800)
    for end, still_open in (380, 1), (395, 0):
        data = sr.read_failures(table, where="Part=small", end=day(end))
        assert sr.assess(data).backlog.open_now == still_open
