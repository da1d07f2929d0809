"""No report holds a sentence that would make a reader doubt the rest."""

import html
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import srel_nb as sr
from srel_nb.data.errors import Note
from srel_nb.release._dates import uncounted_time
from srel_nb.release.breakdown import breakdown_table
from srel_nb.release.verdict import judge_target
from srel_nb.report._cli import _in_flags
from srel_nb.report._figures import plot_first_screen
from srel_nb.report._first_screen import first_screen
from srel_nb.report._report import as_text

NTDS = sr.load_dataset("ntds")
HOSTILE = "<b>$x^$\x1b[2J"


def export(**options):
    table = sr.example_export()
    table["Component"] = table["Component"].replace("Sync", HOSTILE.replace("\x1b", ""))
    return sr.read_failures(table, **options)


def daily(rates):
    return sr.FailureCounts(np.random.default_rng(0).poisson(rates), unit="days").with_calendar("2025-01-06")


CASES = {
    "export": lambda: sr.assess(export(), "7 days", by="Component"),
    "blockers": lambda: sr.assess(export(where="Priority=Blocker"), "1 day"),
    "seconds": lambda: sr.assess(NTDS.scaled(9000, "seconds"), "900h"),
    "out of reach": lambda: sr.assess(NTDS, 1e9),
    "getting worse": lambda: sr.assess(sr.FailureTimes(NTDS.gaps[::-1], unit="days"), 100),
    "long silence": lambda: sr.assess(NTDS.with_tail(20_000), 1),
    "regression": lambda: sr.assess(np.r_[NTDS.gaps, 0.4, 0.1, 0.2, 0.1, 0.3], 100),
    "tied": lambda: sr.assess(sr.FailureTimes([0, 0, 1, 0, 0, 0, 1, 0, 2, 0, 0, 1], unit="days"), 1),
    "shortest": lambda: sr.assess([1, 5, 2, 12], 1),
    "smooth counts": lambda: sr.assess(daily(np.geomspace(12, 1, 120)), "1 day"),
    "rose then fell": lambda: sr.assess(daily(np.repeat([1, 12, 5], [60, 80, 30])), "1 day"),
    "ramp-up": lambda: sr.assess(daily(np.repeat([0.3, 6], [30, 120])), "1 day"),
    "encounters": lambda: sr.assess(sr.Encounters([[5, 30, 55], [12, 80], [20]], end=100), 10),
    "arriving faults": lambda: sr.assess(
        sr.Encounters([[t, t + 0.1, t + 0.2] for t in range(40)], end=41), 10
    ),
    "review": lambda: sr.assess(sr.ReviewTable([[1, 1, 0], [0, 1, 0], [1, 1, 1]])),
    "no failure": lambda: sr.assess(sr.FailureTimes([], tail=500, unit="hours"), 300),
    "one failure": lambda: sr.assess(sr.FailureTimes([1], unit="days"), 300),
    "clean runs": lambda: sr.assess([True] * 40, 100),
    "flaky runs": lambda: sr.assess(([True] * 20 + [False]) * 4, 1),
    "hostile unit": lambda: sr.assess(sr.FailureTimes(NTDS.gaps, unit=HOSTILE, notes=[HOSTILE]), 30),
}
ANYWHERE = {
    "scientific notation": r"\de[-+]\d",
    "a value that is no number": r"\b(nan|inf|None|[Uu]nbounded)\b|to never",
    "a search limit": r"1,000 times|more failures is|search ends",
    "a plural after one": r"(?<![\d.,])1 (second|minute|hour|day|week|year|run|failure|fault|bug|time unit)s\b",
    "certainty": r"(probability|chance)[^.]* is (0|100)%",
    "a contradiction": r"no growth.*getting worse|major fix.*[Gg]radual|[Gg]radual.*major fix",
    "Python in a terminal": r"\bsr\.\w|\b[a-z_]+=|\w\(\)|FailureCounts",
    "a control character": r"\x1b",
}
FOR_MANAGERS = {
    "jargon": r"(?i)\b(KS|BIC|Laplace|priors?|posterior|ensemble|phi|homogeneous|back-test|likelihood|median)\b"
    r"|\bp [<=]",
    "false precision": r"\b[1-9]\d*\.\d{3}|\b\d{2,}\.\d\d|\b0\.0*[1-9]\d{3}",
    "too many seconds": r"\d,\d{3} (seconds|minutes)(?! \()",
    "an empty interval": r"interval ([\d.,]+) to \1(?![\d.,]*\d)",
}


@pytest.fixture(scope="module")
def results():
    return {name: assess() for name, assess in CASES.items()}


def faults_in(text, patterns):
    text = " ".join(text.split())
    return {fault: found[0] for fault, pattern in patterns.items() if (found := re.search(pattern, text))}


def test_the_patterns_catch_what_they_name():
    bad = (
        "It may never come (probability 7.2e-219), within 1,000 times the testing. 0 to unbounded, 1 days. "
        "The chance of it is 100%. No, no growth: getting worse. Give end=5. \x1b KS 0.31416, 90,000 seconds, "
        "90% interval 3 to 3."
    )
    assert faults_in(bad, ANYWHERE | FOR_MANAGERS).keys() == (ANYWHERE | FOR_MANAGERS).keys()


@pytest.mark.parametrize("name", CASES)
def test_no_sentence_undermines_trust(name, results):
    for result in results[name], replace(results[name], verdict=None):
        assert not faults_in(as_text(result, True, _in_flags), ANYWHERE)
        assert not faults_in(as_text(result, False, _in_flags).partition("FOR ANALYSTS")[0], FOR_MANAGERS)


@pytest.mark.parametrize("name", ["export", "hostile unit", "clean runs"])
def test_the_page_says_what_the_terminal_says_and_folds_the_rest(name, results):
    result = results[name]
    shown, folded = result._repr_html_().split("<details>")
    screen, text = first_screen(result), " ".join(str(result).split())
    for sentence in (screen.answer, screen.rule, screen.scope, *(fact.value for fact in screen.facts)):
        assert all(sentence.replace("\x1b", r"\x1b") in each for each in (html.unescape(shown), text))
    assert "What was read" in folded and "What was read" not in shown and "Log score" not in shown
    assert "<b>$x" not in shown + folded + result.verdict._repr_html_()


def test_the_trend_and_the_last_change_are_told_together(results):
    turned, level = (replace(results[name], verdict=None) for name in ("rose then fell", "ramp-up"))
    assert turned.trend.direction == level.trend.direction == "decay"
    assert first_screen(turned).label == "Better lately" and "2025-05-2" in first_screen(turned).answer
    assert first_screen(level).label == "Not improving"
    assert first_screen(replace(results["regression"], verdict=None)).label != "Improving"


def test_a_filter_and_every_caution_are_shown(results):
    assert "only the rows that meet 'Priority=Blocker'" in first_screen(results["blockers"]).scope
    many = replace(results["shortest"], cautions=tuple(f"Doubt {i}." for i in range(5)))
    assert first_screen(many).cautions[-1] == "There are 2 more below."
    assert all(caution in str(many) for caution in many.cautions)


def test_poor_forecasts_cast_doubt_only_on_a_near_target(results):
    result = results["smooth counts"]
    near, far = (
        judge_target(
            result.outlook(), None, factor * result.mtbf.high, Note("Any words", "poor_forecasts", "model")
        ).text
        for factor in (1.5, 10)
    )
    assert "doubtful" in near and "doubtful" not in far


def test_a_rise_is_on_the_first_screen_even_without_its_tile():
    days = np.repeat(np.arange(240), np.random.default_rng(0).poisson([1] * 228 + [4] * 12))
    created = pd.Timestamp("2025-01-06") + pd.to_timedelta(days, "D")
    fixed = (created + pd.Timedelta(days=3)).where(days < 236)
    screen = first_screen(sr.assess(pd.DataFrame({"Created": created, "Resolved": fixed}), "1 day"))
    assert not any("Failures in" in fact.label for fact in screen.facts)
    assert any("latest rise" in caution for caution in screen.cautions)


def test_the_first_screen_names_the_busiest_group(results):
    assert first_screen(results["export"]).facts[2].value == HOSTILE.replace("\x1b", "")


def test_the_table_of_groups_keeps_a_quiet_one_with_many_open_bugs():
    created = pd.date_range("2025-01-06", periods=280)
    parts = ["Old"] * 30 + [f"New {i % 25}" for i in range(250)]
    table = pd.DataFrame(
        {"Created": created, "Resolved": created.where(created >= created[30]), "Part": parts}
    )
    breakdown = sr.assess(table).by("Part")
    assert breakdown.groups[-1].name == "Old" and len(breakdown_table(breakdown)) == 21
    assert breakdown_table(breakdown)[-1][0] == "Old"


def test_a_severity_filter_counts_the_quiet_time_and_another_asks():
    created = pd.date_range("2025-01-06 10:00", periods=60)
    early = (np.arange(60) < 30) & (np.arange(60) % 3 == 0)
    table = pd.DataFrame(
        {"Created": created, "Priority": np.where(early, "Blocker", "Low"), "Version": 2 - early}
    )
    table["Resolved"] = (created + pd.Timedelta(days=40)).where(np.arange(60) != 3)
    log = sr.read_failures(table, where="Priority=Blocker")
    result = sr.assess(log)
    assert (log.tail, result.data.tail, result.dates.now) == (0, 32, created[-1].date())
    # Three blockers are closed after the export's last report, and must not count as open.
    assert result.backlog.open_now == 1 and not any("--end" in caution for caution in result.cautions)
    asked = sr.assess(other := sr.read_failures(table, where="Version=1"))
    assert asked.data is other and "(--end) to 2025-03-07" in first_screen(asked).cautions[0]
    assert str(asked).count("--end") == 1
    assert "2025-03-07" in uncounted_time(sr.FailureCounts.from_times(log, 3))[0]
    table.loc[59, "Created"] = pd.Timestamp("2052-03-06")
    assert not sr.read_failures(table, where="Priority=Blocker").reports.watched


def test_the_forecast_figure_shows_the_counts_of_the_text():
    log = sr.FailureCounts([9, 2, 8, 1, 7, 2, 6, 1], covariates={"hours": [40, 8] * 4})
    planned = sr.assess(log, plan={"hours": [80] * 3})
    informed = sr.assess(log, earlier=[sr.FailureCounts([5] * 8 + [1] * 4)])
    for result, label, time, count in [
        (planned, "Under your plan", 11, planned.planned_failures),
        (informed, "Forecast, with earlier releases", 9, informed.outlook().failures_in(1)),
    ]:
        line = next(line for line in result.plot().axes[0].lines if line.get_label() == label)
        assert np.interp(time, *line.get_data()) == pytest.approx(36 + count.value, abs=0.5)


def test_the_band_follows_a_known_rate(results):
    ax = plot_first_screen(results["rose then fell"]).axes[0]
    days, hours = next(line for line in ax.lines if line.get_label() == "Estimate").get_data()
    assert np.allclose(np.interp([50, 120, 169], days, hours), 24 / np.array([1, 12, 5]), rtol=0.3)


def test_the_verdict_and_the_ranking_display_themselves(results):
    verdict, ranking = results["out of reach"].verdict, results["out of reach"].ranking
    assert str(verdict) == verdict.text and "Target not met" in verdict._repr_html_()
    assert isinstance(ranking, tuple) and len(repr(ranking).splitlines()) == len(ranking) + 1
    assert ranking._repr_html_().count("<tr>") == len(ranking) + 1 and len(repr(ranking[0])) < 120
