"""Trackers' exports, crash reports and histories of runs."""

import json
from datetime import UTC, date, datetime, timedelta

import pytest
from reading_cases import INPUTS, content, noted, read

import srel_nb as sr

MOMENTS = [datetime(2024, 3, 4, 9, 30, tzinfo=UTC) + timedelta(days=days) for days in (0, 1.25, 9.625, 30)]
REPORTS = ("times", [1.25, 8.375, 20.375], 0)
ISO = [moment.isoformat() for moment in MOMENTS]


@pytest.mark.parametrize(
    "style",
    [
        "%Y-%m-%d %H:%M",
        "%Y-%m-%dT%H:%M:%S.000+0000",
        "%Y/%m/%d %H:%M:%S",
        "%Y-%m-%d %H:%M:%S UTC",
        "%Y-%m-%d %H:%M:%S IST",
        "%Y-%m-%d %H:%M:%S %z",
        "%Y%m%dT%H%M%SZ",
        "%d/%b/%y %I:%M %p",
        "%d-%b-%y %I.%M.%S.000000 %p",
        "%d-%b-%Y %H:%M",
        "%d/%b/%Y:%H:%M:%S %z",
        "%d/%m/%Y %H:%M",
        "%d/%m/%y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%m/%d/%y %H:%M",
        "%y-%m-%d %H:%M",
        "%d.%m.%Y, %H:%M",
        "%B %d, %Y at %I:%M%p",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%a %b %d %H:%M:%S %Y",
        "%a %b %d %Y %H:%M:%S GMT+0000 (Coordinated Universal Time)",
        "%H:%M %d %B %Y",
        "%Y年%m月%d日 %H:%M",
    ],
)
def test_date_spellings(style):
    cells = [moment.strftime(style) for moment in MOMENTS]
    assert content(read("¶".join(cells))) == REPORTS
    assert content(read("id,Created¶" + "¶".join(f'{i},"{cell}"' for i, cell in enumerate(cells)))) == REPORTS


@pytest.mark.parametrize(
    "cells",
    [
        [moment.timestamp() for moment in MOMENTS],
        [int(moment.timestamp() * 1000) for moment in MOMENTS],
        [moment.timestamp() / 86400 + 25569 for moment in MOMENTS],
        ["4. März 2024 09:30", "5 mars 2024 15:30", "14 de marzo de 2024 0:30", "3 aprile 2024 9:30"],
    ],
)
def test_dates_as_numbers_and_in_other_languages(cells):
    assert content(read("Date¶" + "¶".join(map(str, cells)))) == REPORTS


def test_date_and_time_in_separate_columns():
    assert (
        content(read("Date,Time,Duration¶" + "¶".join(f"{m:%Y-%m-%d,%H:%M},5" for m in MOMENTS))) == REPORTS
    )


def test_jira_with_many_columns():
    header = "Summary,Issue key,Issue id,Issue Type,Status,Resolution,Creator,Created,Updated,Last Viewed,"
    header += "Labels,Labels,Votes,Time Spent,Description,Custom field (Start date),Custom field (Count)"
    summaries = ["# of users is wrong", "Total", "// in a path", '"Crash; on 2024-01-01, twice"']
    description = '"Steps:\n1,2,3\n\nFN,IF\n' + "x" * 140_000 + '"'
    rows = [
        f"{summary},APP-{i},{10001 + 3 * i},Bug,Done,{'Duplicate' if i == 2 else 'Fixed'},qa,"
        f"{moment:%d/%b/%y %I:%M %p},02/May/24 4:10 PM,,ui,{'core' if i else ''},0,3600,"
        f"{description},01/Jan/24 12:00 AM,3"
        for i, (summary, moment) in enumerate(zip(summaries, MOMENTS, strict=True))
    ]
    text = "\n".join([header, "Plan,APP-9,10020,Epic,Done,,qa,01/Jan/24 9:00 AM,,,,,0,,,,", *rows[::-1]])
    data = read(text)
    assert content(data) == REPORTS and noted(data, "'Epic' (1)") and noted(data, "Resolution!=Duplicate")
    assert read(text, where="Labels=core").n_failures == 2
    assert read(text, where="Resolution!=Duplicate").gaps.tolist() == [1.25, 28.75]
    assert read(text, where={"Issue Type": ["Bug", "Epic"]}).n_failures == 4
    assert read(text, where="Created>=2024-03-05").n_failures == 2


@pytest.mark.parametrize(
    "document",
    [
        [
            {"number": 9 + i, "title": "x", "createdAt": t, "closedAt": None, "labels": []}
            for i, t in enumerate(ISO)
        ],
        [*({"created_at": t} for t in ISO), {"created_at": ISO[1], "pull_request": {"url": "u"}}],
        {
            "bugs": [{"id": i, "creation_time": t, "last_change_time": ISO[3]} for i, t in enumerate(ISO)],
            "faults": [],
        },
        {
            "total": 4,
            "issues": [{"key": t, "fields": {"created": t, "issuetype": {"name": "Bug"}}} for t in ISO],
        },
        ISO,
    ],
)
def test_json_exports(document):
    assert content(read(json.dumps(document, indent=1))) == REPORTS


def test_github_labels():
    labels = [[{"name": "bug"}, {"name": "ui"}], [{"name": "docs"}], [{"name": "bug"}], []]
    text = json.dumps([{"createdAt": t, "labels": names} for t, names in zip(ISO, labels, strict=True)])
    assert noted(read(text), "labels=bug")
    assert read(text, where={"labels": "bug"}).gaps.tolist() == [9.625]


def test_bugzilla_ids_are_not_encounters_even_if_listed_twice():
    rows = [
        f'{70 + i},"defect","Core","{moment:%Y-%m-%d %H:%M:%S}","2024-05-01 10:00:00"'
        for i, moment in enumerate(MOMENTS)
    ]
    text = "¶".join(
        [
            '"Bug ID","Type","Product","Opened","Changed"',
            *rows,
            rows[1],
            rows[2].replace('72,"defect', '9,"task'),
        ]
    )
    assert content(read(text)) == REPORTS


def test_window_and_unit():
    data = sr.read_failures(INPUTS / "jira.csv", start=date(2024, 3, 1), end="2024-04-01", unit="hours")
    assert (data.n_failures, data.unit) == (8, "hours") and data.duration == pytest.approx(31 * 24)
    data = sr.read_failures(INPUTS / "jira.csv", start="2024-03-05", end="2024-03-21")
    assert data.n_failures == 4 and noted(data, "1 row of that day")


def test_dates_without_a_time_have_a_resolution_of_one_day():
    assert read("2024-03-04¶2024-03-11¶2024-03-11¶2024-03-25").resolution == 1
    assert read("Date¶20240304¶20240311", unit="hours").resolution == 24


def test_dayfirst_and_timezone():
    assert sr.read_failures(INPUTS / "day_or_month.csv", dayfirst=True).duration == 192
    assert sr.read_failures(INPUTS / "day_or_month.csv", dayfirst=False).duration == 311
    spring = "2024-03-30 12:00¶2024-03-31 12:00"
    assert read(spring, unit="hours").duration == 24
    assert read(spring, unit="hours", timezone="Europe/Berlin").duration == pytest.approx(23)
    assert read("2024-03-09 12:00 PST¶2024-03-10 12:00 PDT", unit="hours").duration == pytest.approx(23)


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("Created¶13/03/2024¶03/14/2024¶15/03/2024", {}, "line 3"),
        ("Created¶13/03/2024¶14/03/2024", {"dayfirst": False}, "line 2"),
        ("Created¶2024-03-04¶2024-02-30¶2024-03-09", {}, "line 3"),
        ("Created¶2024-03-04¶0001-01-01¶2024-03-09", {}, "line 3"),
        ("id,Created¶1,2024-03-04¶2,¶3,2024-03-09", {}, "line 3"),
        ("id,Created¶1,2 days ago¶2,yesterday", {}, "not a date"),
        ("Created¶2024-03-04 09:00¶2024-03-05 09:00+02:00", {}, "timezone="),
        ("Bug ID,Changed¶1,2024-03-04¶2,2024-03-09", {}, "creation"),
        ("Issue Type,Created¶Story,2024-03-04¶Task,2024-03-09", {}, "No row is a bug"),
        ("Created¶2024-03-04¶2024-03-09", {"start": "2024-04-01"}, "would start"),
        ("Created¶2024-03-04¶2024-03-09", {"end": 30}, "must be one"),
        ("Created¶2024-03-04¶2024-03-09", {"end": "04/05/2024"}, "unclear"),
        ("Created¶2024-03-04¶2024-03-09", {"unit": "cycles"}, "cannot be converted"),
        ("fault,time¶1,5¶2,12¶1,30", {}, "kind='encounters'"),
        ("fault,time¶0,5¶1,12¶0,30", {}, "kind='encounters'"),
        ("signature,time¶A,5¶,12¶A,30", {}, "line 3"),
        ("run,result¶1,1¶2,0¶3,1", {}, "pass or a failure"),
        ("result¶pass¶fail¶wobbly¶pass", {}, "line 4"),
        ("result¶pass¶fail¶pass¶pas", {}, "line 5"),
        ('[{"conclusion": "success"}, {"conclusion": "failure"}]', {}, "newest first"),
        ("pass¶fail¶pass", {"end": 5}, "do not apply"),
    ],
)
def test_refusals(text, arguments, message):
    with pytest.raises(sr.DataError, match=message):
        read(text, **arguments)


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("fault id,time¶A,30¶B,12¶A,5", {}),
        ("Hours;Crash signature¶5;A¶12;B¶30;A", {}),
        ("fault id,time¶A,30¶B,12¶a.,5", {}),
        ("fault,gap¶A,5¶B,7¶A,18", {}),
        ("timestamp,fingerprint¶2024-03-06,A¶2024-03-13,B¶2024-03-31,A", {"start": "2024-03-01"}),
        ("A,5¶B,12¶A,30", {"kind": "encounters"}),
        ("what,when¶A,5¶B,12¶A,30", {"column": {"fault": "what"}}),
    ],
)
def test_encounters(text, arguments):
    assert content(read(text, **arguments)) == ("encounters", {"A": [5, 30], "B": [12]}, 30)


def test_numbered_faults_need_kind():
    data = read("fault,time¶1,5¶2,12¶1,30", kind="encounters", end=40)
    assert content(data) == ("encounters", {"1": [5, 30], "2": [12]}, 40)


@pytest.mark.parametrize(
    "text",
    [
        "pass¶FAIL¶pass¶skipped¶pass¶fail¶pass",
        "result¶ok¶error¶ok¶ok¶error¶ok",
        "passed¶true¶false¶true¶true¶false¶true",
        "failed¶false¶true¶false¶false¶true¶false",
        "test,status¶a,pass¶b,fail¶c,pass¶d,pass¶e,fail¶f,pass",
        "run,failed¶1,0¶2,1¶3,0¶4,0¶5,1¶6,0",
        "run,exit code,duration¶1,0,5¶2,139,3¶3,0,4¶4,0,5¶5,1,2¶6,0,5",
        "Build number,Result¶16,SUCCESS¶15,FAILURE¶13,SUCCESS¶12,SUCCESS¶11,FAILURE¶10,SUCCESS",
        "date,status¶2024-03-05,pass¶2024-03-05,fail¶2024-03-05,pass¶2024-03-04,pass¶2024-03-04,fail¶2024-03-04,pass",
        "Exported,2024-03-04¶¶test,result¶a,pass¶b,fail¶c,Pass.¶d,pass¶e,fail¶f,pass",
        "Run length¶2¶3¶(1)",
        "pass, fail, pass, pass, fail, pass",
    ],
)
def test_histories(text):
    assert content(read(text)) == ("runs", [2, 3], 1)


def test_gh_run_list():
    conclusions = ["success", "success", "failure", "cancelled", "timed_out", "success", ""]
    runs = [
        {
            "attempt": 1,
            "conclusion": conclusion,
            "createdAt": f"2024-03-{day + 1:02}T09:00:00Z",
            "databaseId": 8_000_000_000 + 17 * day,
            "number": day // 2,
            "startedAt": f"2024-03-{day + 1:02}T09:00:05Z",
            "status": "completed" if conclusion else "in_progress",
            "workflowName": "Docs" if day == 1 else "CI",
        }
        for day, conclusion in enumerate(conclusions)
    ]
    text = json.dumps(runs[::-1])
    assert content(read(text)) == content(read(text, column="startedAt")) == ("runs", [3, 1], 1)
    assert noted(read(text), "workflowName=CI")
    assert content(read(text, where="workflowName=CI", end="2024-03-04")) == ("runs", [2], 0)
