"""The release meeting: criteria, what has moved, and their Markdown. Counts are checked against the export itself."""

import json
import re
from datetime import date

import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from scipy import stats

import srel_nb as sr
from srel_nb.display._words import markdown_table, markdown_text
from srel_nb.report._cli import main
from srel_nb.report._first_screen import first_screen

EXPORT, NOW = sr.example_export(), pd.Timestamp("2025-04-28")
BLOCKERS = EXPORT[EXPORT["Priority"] == "Blocker"]
CRITERIA = {"ship": "2025-06-09", "max_open": {"Priority=Blocker": 1}, "max_reports": "7/week"}


def open_on(bugs, day):
    return bugs[(bugs["Created"] <= day) & ~(bugs["Resolved"] <= day)]


def read(export=EXPORT, end=NOW, **options):
    return sr.read_failures(export, start="2025-01-06", end=end, **options)


@pytest.fixture(scope="module")
def plain():
    return sr.assess(read())


@pytest.fixture(scope="module")
def meeting():
    return sr.assess(read(), since="2025-04-14", **CRITERIA)


def test_today_is_judged_by_the_exports_own_counts(plain):
    blockers = open_on(BLOCKERS, NOW)
    last_week = (EXPORT["Created"] > NOW - pd.Timedelta(weeks=1)).sum()
    for spare, outcome in (0, "met"), (-1, "not met"):
        limits = {"Priority=Blocker": len(blockers) + spare, "all": 1000}
        ready = plain.readiness(max_open=limits, max_reports=f"{last_week}/week")
        assert (ready.outcome, ready.probability, ready.ship) == (outcome, 1 + spare, None)
    assert [each.value_now for each in ready.criteria] == [
        len(blockers),
        len(open_on(EXPORT, NOW)),
        last_week,
    ]
    assert ready.held_back_by is ready.criteria[0] and ready.date > ready.now
    keys, _, ages = zip(*ready.criteria[0].tickets, strict=True)
    assert list(keys) == blockers["Issue key"].tolist()
    assert np.allclose(ages, (NOW - blockers["Created"]) / pd.Timedelta(days=1))


def test_a_steady_queue_has_poisson_chances():
    rng = np.random.default_rng(0)
    days = np.sort(rng.uniform(0, 1000, 2000))
    moments = {"Created": days, "Resolved": days + rng.exponential(5, 2000)}
    export = pd.DataFrame(
        {k: pd.Timestamp("2022-01-03") + pd.to_timedelta(v, "D") for k, v in moments.items()}
    )
    export["Priority"] = rng.choice(["Blocker", "Minor"], 2000, p=[0.2, 0.8])
    result = sr.assess(sr.read_failures(export, end="2024-09-27"))
    ready = result.readiness("2024-11-01", max_open={"Priority=Blocker": 2, "all": 11}, max_reports="15/week")
    exact = stats.poisson.cdf([2, 11, 15], [2, 10, 14])
    assert np.allclose([each.probability for each in ready.criteria], exact, atol=0.12)


def test_a_stretch_that_has_begun_holds_the_reports_so_far(plain):
    so_far = (EXPORT["Created"] > NOW - pd.Timedelta(days=26)).sum()
    assert plain.readiness("2025-04-30", max_reports=f"{so_far - 1}/4w").probability == 0
    assert plain.readiness("2025-04-30", max_reports=f"{so_far + 15}/4w").probability > 0.95


def test_plain_dates_give_a_week_seven_days():
    export = pd.DataFrame(
        {"Key": [f"A-{i}" for i in range(60)], "Created": pd.date_range("2025-01-06", periods=60)}
    )
    for end in None, "2025-03-07":
        ready = sr.assess(sr.read_failures(export, end=end)).readiness(max_reports="6/week")
        assert (ready.criteria[0].value_now, ready.outcome) == (7, "not met")


def test_the_date_is_where_the_probability_reaches_a_half(plain):
    day = plain.readiness(max_open=20).date
    assert abs(plain.readiness(day, max_open=20).probability - 0.5) < 0.07


def test_a_target_alone_has_the_verdicts_probability():
    result = sr.assess(read(), "7/week")
    assert result.verdict.target_mtbf == 1
    assert result.readiness().probability == result.verdict.probability
    assert result.readiness(max_open=1000).criteria[-1].kind == "target_mtbf"


def test_since_counts_what_the_export_shows(meeting):
    then = pd.Timestamp("2025-04-14")
    for bugs, moved in zip([EXPORT, BLOCKERS], meeting.changes.movements, strict=True):
        assert (moved.open_then, moved.open_now) == (len(open_on(bugs, then)), len(open_on(bugs, NOW)))
        assert (moved.opened, moved.closed) == (
            (bugs["Created"] > then).sum(),
            (bugs["Resolved"] > then).sum(),
        )


def test_since_knows_nothing_of_what_came_later(meeting):
    heard = sr.assess(read(sr.example_export("2025-04-14"), "2025-04-14")).readiness(**CRITERIA)
    before = meeting.changes.before
    assert (before.now, before.probability, before.date) == (heard.now, heard.probability, heard.date)
    assert [each.value_now for each in before.criteria] == [each.value_now for each in heard.criteria]


def test_every_form_tells_the_same(meeting):
    found, ready = json.loads(json.dumps(meeting.to_dict(), allow_nan=False)), meeting.ready
    assert (
        found["readiness"]["probability"] == ready.probability == found["since"]["weeks"][-1]["probability"]
    )
    assert [week["now"] for week in found["since"]["weeks"]][::2] == [
        "2025-03-31",
        "2025-04-14",
        "2025-04-28",
    ]
    for text in meeting.describe(), meeting.to_markdown(), meeting._repr_html_():
        assert ready.label.lower() in text.lower() and f"{ready.probability:.0%}" in text
        assert ready.criteria[0].tickets[0].key in text and "2025-04-14" in text
    assert len(meeting.to_markdown()) < 2500


def test_a_met_target_says_that_it_did_not_judge_the_blockers():
    screen = first_screen(sr.assess(read(), "1h"))
    assert screen.label == "Target met" and "does not judge the 2 open bugs" in screen.answer


def test_the_default_text_names_no_model_and_drops_an_empty_table():
    export = EXPORT.assign(Resolved=EXPORT["Resolved"].where(EXPORT["Priority"] == "Blocker"))
    result = sr.assess(read(export))
    assert "Pace of fixing" not in result.describe()
    assert not any(row.name in result.describe() for row in result.ranking)


@pytest.mark.parametrize(
    ("flags", "status"),
    [
        ("--max-open Priority=Blocker:2", 0),
        ("--max-open Priority=Blocker:0 --target-mtbf 1h", 3),
        ("--max-open Priority=Blocker:1 --ship 2025-06-09", 4),
        ("--max-open Priority=Blocker,Critcal:2", 5),
        ("--max-open Priority=Blocker", 2),
    ],
)
def test_the_criteria_decide_the_exit_status(flags, status, tmp_path):
    EXPORT.to_csv(path := tmp_path / "export.csv", index=False)
    assert main(["assess", str(path), "--fail-unless-met", "--markdown", *flags.split()]) == status


def test_open_bugs_alone_get_no_green_light():
    export = EXPORT.assign(Status=np.where(EXPORT["Resolved"].isna(), "Open", "Closed"))
    result = sr.assess(read(export, where="Status=Open"), max_reports="100/week")
    assert result.ready.probability == 1 and result.ready.outcome == first_screen(result).tone == "unclear"


@pytest.mark.parametrize(
    ("export", "arguments", "message"),
    [
        (EXPORT, {"ship": "2025-04-27", "max_open": 5}, "in the past"),
        (EXPORT, {"ship": "2025-06-09"}, "no criterion"),
        (EXPORT, {"max_open": {"Priority=Blokker": 0}}, "No row has 'Blokker'"),
        (EXPORT, {"max_open": {"Blocker": 0}}, "takes filters"),
        (EXPORT, {"max_open": -1}, "whole number"),
        (EXPORT, {"max_reports": 7}, "7/week"),
        (EXPORT, {"since": "2025-04-28"}, "before now"),
        (EXPORT.drop(columns="Resolved"), {"max_open": 5}, "when bugs were resolved"),
    ],
)
def test_bad_criteria_are_refused(export, arguments, message):
    with pytest.raises(sr.DataError, match=message):
        sr.assess(read(export), **arguments)


def test_thin_and_binned_logs_get_an_answer():
    for log in read(end="2025-01-06 11:00"), sr.FailureCounts.from_times(read(), 7):
        since = "2025-04-16" if log.duration > 1 else "2025-01-06 08:00"
        result = sr.assess(log, "1 day", ship="2025-06-09", max_reports="7/week", since=since)
        assert result.changes.opened == (
            EXPORT["Created"].between(str(result.changes.since), log.calendar.date_at(log.duration)).sum()
        )
        assert result.ready.label in result.to_markdown()


@pytest.mark.parametrize(
    "name",
    [
        "[a](http://b.example)",
        "<img src=x>",
        "a|b",
        r"a\|b",
        "*a* _b_",
        "``a`",
        "# a",
        "1. a",
        "&amp;",
        "---",
    ],
)
def test_users_text_stays_text_in_markdown(name):
    parser = MarkdownIt("commonmark").enable("table")
    for source in markdown_text(name), "\n".join(markdown_table([["Name"], [name]])):
        page = parser.render(source)
        assert set(re.findall(r"<(\w+)", page)) <= {"p", "code", "table", "thead", "tbody", "tr", "th", "td"}
        inline = [token for token in parser.parse(source) if token.type == "inline"][-1]
        assert "".join(child.content for child in inline.children) == name


def test_the_workbench_has_controls_for_the_criteria():
    bench = sr.explore(read())
    bench.controls["max_open"].value = "Priority=Blocker:0; 40"
    bench.controls["ship"].value = date(2025, 4, 1)
    bench.controls["assess"].click()
    assert "in the past" in bench.error.value
    bench.controls["ship"].value = date(2025, 6, 9)
    bench.controls["assess"].click()
    assert [each.limit for each in bench.result.ready.criteria] == [0, 40]
    assert bench.result.ready.label in bench.output.value and "2025-06-09" in bench.call.value
    bench.controls["source"].value = "ntds"
    assert bench.controls["ship"].layout.display == "none" and "ship" not in bench.call.value
