"""Usage as a clock, and comparisons of logs, groups and periods."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import srel_nb as sr
from srel_nb.release._rate_ratio import Stretch, in_succession, side_by_side
from srel_nb.report._cli import main

ROLLOUT = Path(__file__).parents[1] / "inputs" / "misleading" / "staged_rollout.csv"
TABLE = pd.read_csv(ROLLOUT)


def read(text, **arguments):
    return sr.read_failures(io.StringIO(text.replace("¶", "\n")), **arguments)


def codes(notes):
    return [note.code for note in notes]


def weekly(counts, start="2024-01-01"):
    return sr.FailureCounts(counts, 7, "days").with_calendar(start)


@pytest.mark.parametrize("version", ["A", "B"])
def test_a_version_has_its_own_sessions_and_no_trend(version):
    log, own = sr.read_failures(ROLLOUT, where=f"Version={version}"), TABLE[TABLE.Version == version]
    assert log.lengths.tolist() == own.Sessions.tolist() and log.counts.tolist() == own.Crashes.tolist()
    assert (log.unit, log.schedule.column) == ("sessions", "Sessions")
    assert sr.laplace_test(log).direction == "none"


def test_assess_gives_the_rate_the_share_and_the_groups():
    result = sr.assess(ROLLOUT, by="Version")
    found, rate = result.to_dict(), TABLE.Crashes.sum() / TABLE.Sessions.sum()
    assert found["usage"]["rate"]["value"] == pytest.approx(rate)
    assert 1 - 1.1 * rate < found["usage"]["failure_free_share"] < 1 - rate
    assert found["comparison"]["outcome"] == "better"
    assert "Failures per 1,000 sessions" in str(result) and "BY VERSION" in str(result)


@pytest.mark.parametrize(
    ("header", "unit"),
    [("Hours", "hours"), ("Device hours", "hours"), ("Requests", "requests"), ("Active devices", "devices")],
)
def test_usage_adds_up_across_versions(header, unit):
    rows = "¶2025-03-03,1.9,8,3¶2025-03-03,1.10,8,1¶2025-03-04,1.9,6,2¶2025-03-04,1.10,12,0"
    log = read(f"Date,Version,{header},Crashes{rows}")
    assert (log.lengths.tolist(), log.counts.tolist(), log.unit) == ([16, 18], [4, 2], unit)
    assert [(g.name, g.usage) for g in sr.compare(log, by="version").groups] == [("1.9", 14), ("1.10", 20)]


def test_totals_alone_are_compared_with_a_caution():
    found = sr.compare(read("Version,Sessions,Crashes¶1.4,100000,200¶1.5,50000,70"), by="Version")
    assert (found.method, found.outcome, codes(found.cautions)) == ("separate", "better", ["few_intervals"])
    assert found.ratio.value == pytest.approx(0.7, abs=0.01)


def test_usage_that_rows_only_repeat_counts_once():
    text = "Week,Severity,Sessions,Crashes¶1,High,500,1¶1,Low,500,4¶2,High,700,2¶2,Low,700,1"
    assert read(text).lengths.tolist() == read(text, where="Severity=High").lengths.tolist() == [500, 700]


def test_usage_that_is_left_out_is_a_caution():
    text = "Week,{},Crashes¶1,500,4¶2,900,2¶3,700,5"
    assert codes(read(text.format("Page views")).cautions) == ["usage_left_out"]
    assert codes(read(text.format("Sessions"), covariates="Sessions").cautions) == ["usage_left_out"]
    assert not read(text.format("Page views"), column="lengths=Page views").cautions
    assert not read(text.format("Coverage")).cautions


def test_a_log_of_usage_is_cut_at_dates():
    log = sr.read_failures(ROLLOUT, start="2025-03-17", end="2025-03-19")
    assert log.lengths.tolist() == [17850 + 939, 16991 + 1680]


def test_groups_and_separate_logs_agree_and_the_baseline_turns_the_ratio():
    found = sr.compare(ROLLOUT, by="Version")
    assert found.ratio.low < 0.7 < found.ratio.high < 0.9 and found.shared_intervals == 28
    apart = sr.compare(*(sr.read_failures(ROLLOUT, where=f"Version={v}") for v in "AB"))
    assert apart.ratio == found.ratio
    turned = sr.compare(TABLE[::-1], by="Version", baseline="B")
    assert turned.outcome == "worse" and turned.ratio.low == pytest.approx(1 / found.ratio.high, rel=0.01)


def test_without_scatter_the_ratio_has_its_closed_form():
    a, b = Stretch(np.full(60, 2.0), np.ones(60)), Stretch(np.full(60, 1.0), np.ones(60))
    exact = stats.betaprime(61, 121).ppf([0.05, 0.5, 0.95])
    for found, tolerance in [(in_succession(a, b), 0.005), (side_by_side(a, b), 0.02)]:
        assert np.exp(np.quantile(found.values, [0.05, 0.5, 0.95])) == pytest.approx(exact, rel=tolerance)


def test_bursts_widen_the_interval():
    calm, bursty = ([30] * 12, [0, 90, 0, 0, 60, 0, 120, 0, 0, 30, 60, 0])
    old = sr.FailureCounts([45] * 12)
    assert [sr.compare(old, sr.FailureCounts(new)).outcome for new in (calm, bursty)] == ["better", "unclear"]


def test_crash_loops_do_not_flatter_a_version():
    found = sr.compare(sr.FailureCounts([30] * 12), sr.FailureCounts([5, 5, 5, 105] * 3))
    assert found.ratio.value == pytest.approx(1, abs=0.02) and found.outcome == "unclear"


def test_the_use_that_is_asked_for_settles_it():
    def compared(days):
        return sr.compare(*(sr.FailureCounts([count] * days, 1000, "sessions") for count in (4, 3)))

    early = compared(6)
    assert early.outcome == "unclear" and "sessions of B" in str(early)
    assert compared(6 + round(early.usage_needed / 1000)).outcome == "better"


def test_no_failures_prove_nothing():
    found = sr.compare(sr.FailureCounts([0] * 4, 1000), sr.FailureCounts([0] * 4, 1000))
    assert found.outcome == "unclear" and found.probability_better == pytest.approx(0.5, abs=0.01)
    assert "Neither" in found.text


def test_a_step_is_judged_against_the_drift():
    steady, restless = (
        sr.compare(weekly(np.repeat([*past, 20], 13)), at="2025-12-29") for past in ([40] * 8, [15, 40] * 4)
    )
    assert (steady.outcome, restless.outcome) == ("better", "unclear")
    assert (steady.baseline.failures, steady.candidate.failures) == (520, 260)
    assert "does not prove its cause" in " ".join(str(steady).split())


def test_an_interval_that_the_date_cuts_is_left_out():
    found = sr.compare(weekly([10, 12, 99, 4, 5]), at="2024-01-17")
    assert (found.baseline.failures, found.candidate.failures) == (22, 9)


def test_a_tracker_is_cut_at_midnight_and_has_groups():
    export = pd.DataFrame(
        {"Created": pd.date_range("2025-01-06", periods=60), "Part": ["UI", "UI", "API"] * 20}
    )
    log = sr.read_failures(export, start="2025-01-05")
    found = sr.compare(log, at="2025-02-05")
    assert (found.baseline.failures, found.candidate.failures, found.candidate.usage) == (30, 30, 30)
    assert [(g.name, g.failures) for g in sr.compare(log, by="Part").groups] == [("API", 20), ("UI", 40)]
    # Without a start, the first report only starts the clock.
    assert [g.failures for g in sr.compare(export, by="Part").groups] == [20, 39]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sr.compare(ROLLOUT, weekly([1, 2])), "different units"),
        (lambda: read("Week,Sessions,Crashes¶1,500,4¶2,0,2¶3,70,1"), "line 3.*has failures"),
        (lambda: sr.compare(TABLE.replace({939: 0}), by="Version"), "has failures"),
        (lambda: sr.compare(ROLLOUT, at="2026-01-01"), "2025-03-03 to 2025-04-13"),
        (lambda: sr.compare("ntds", at="2026-01-01"), "no dates"),
        (lambda: sr.compare(ROLLOUT), "two or more logs"),
        (lambda: sr.compare(ROLLOUT, by="Colour"), "no column 'Colour'"),
        (lambda: sr.compare(ROLLOUT, by="Version", baseline="C"), "'A', 'B'"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(sr.DataError, match=message):
        call()


def test_the_gate_and_the_forms(capsys, tmp_path):
    command = ["compare", str(ROLLOUT), "--by", "Version", "--fail-if-worse"]
    assert main([*command, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["probability_better"] > 0.99
    assert main([*command, "--baseline", "B", "--markdown"]) == 3
    assert capsys.readouterr().out.startswith("## Version A is worse than B")
    found = sr.compare(TABLE.replace({"B": "<b>@all"}), by="Version")
    assert (
        "<b>@" not in found.save_report(tmp_path / "a.html").read_text()
        and "`<b>@all`" in found.to_markdown()
    )
