"""Tables of failures per interval."""

import pytest
from reading_cases import INPUTS, content, noted, read

import srel_nb as sr


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        ("Failures¶7¶9¶0¶5", [1, 1, 1, 1]),
        ("Weekly defects¶1 7¶2 9¶3 0¶4 5", [1, 1, 1, 1]),
        ("Week Failures¶1 7¶2 9¶3 0¶4 5", [1, 1, 1, 1]),
        ("time,kVec,,¶1,7,1.3,0.5¶2,9,17.8,1¶3,0,5,1¶4,5,1.5,2", [1, 1, 1, 1]),
        ("Week,Bugs found,Bugs fixed¶14,7,1¶15,9,4¶16,0,8¶17,5,2", [1, 1, 1, 1]),
        ("Week,# of failures¶51,7¶52,9¶1,0¶2,5", [1, 1, 1, 1]),
        ("Week,Defects¶0,7¶1,9¶2,0¶3,5", [1, 1, 1, 1]),
        ("Week,Defects¶4,5¶3,0¶2,9¶1,7", [1, 1, 1, 1]),
        ("Sprint,Defects¶Sprint 3,7¶Sprint 4,9¶Sprint 5,0¶Sprint 6,5¶Total,21", [1, 1, 1, 1]),
        ("Month,Defects¶Jan,7¶Feb,9¶Mar,0¶Apr,5¶Grand Total,21", [1, 1, 1, 1]),
        ("Week,Created,Resolved¶1,7,2¶2,9,3¶3,0,5¶4,5,8", [1, 1, 1, 1]),
        ("Week,New,Total¶1,7,7¶2,9,16¶3,0,16¶4,5,21", [1, 1, 1, 1]),
        ("Week,Critical,Minor,Total¶1,2,5,7¶2,4,5,9¶3,0,0,0¶4,1,4,5", [1, 1, 1, 1]),
        ("Week,Failures,Cumulative¶1,7,7¶2,9,16¶3,0,16¶4,5,21", [1, 1, 1, 1]),
        ("Week,,Failures¶1,,7¶2,,9¶3,,0¶4,,5", [1, 1, 1, 1]),
        ("Week,Area,Bugs¶1,ui,3¶1,db,4¶2,ui,9¶3,db,0¶4,ui,1¶4,db,4", [1, 1, 1, 1]),
        ("Week,1,2,3,4¶Failures,7,9,0,5", [1, 1, 1, 1]),
        ("Month,Bugs¶Feb,5¶Jan,0¶Dec,9¶Nov,7", [1, 1, 1, 1]),
        ("Month,Bugs¶Dec-23,9¶Nov-23,7¶Jan-24,0¶Feb-24,5", [1, 1, 1, 1]),
        ("From (h),To (h),Failures¶100,108,7¶108,120,9¶120,126,0¶126,140,5", [8, 12, 6, 14]),
        ("Days,Failures¶1-8,7¶9-20,9¶21-26,0¶27-40,5", [8, 12, 6, 14]),
        ("Interval,Failures¶0-8,7¶8-20,9¶20-26,0¶26-40,5", [8, 12, 6, 14]),
        ("Date,Passed,Failed¶2024-03-04,50,7¶2024-03-05,40,9¶2024-03-07,44,5", [1, 1, 1, 1]),
        ("T,CFC¶0,0¶8,7¶20,16¶26,16¶40,21", [8, 12, 6, 14]),
        ("Cumulative hours,Cumulative failures¶8,7¶20,16¶26,16¶40,21", [8, 12, 6, 14]),
        ("time,fault¶8,7¶12,9¶6,0¶14,5", [8, 12, 6, 14]),
        ("time,fault,indicator¶8,7,0¶12,8,1¶6,0,0¶14,5,0", [8, 12, 6, 14]),
        ("Interval,Length,Count¶1,8,7¶2,12,9¶3,6,0¶4,14,5", [8, 12, 6, 14]),
        ("Week,Test hours,Failures¶1,40,7¶2,40,9¶3,40,0¶4,24,5", [40, 40, 40, 24]),
        (
            "Date,Hours,Failures¶2024-03-04,8,7¶2024-03-05,12,9¶2024-03-06,0,0¶2024-03-08,6,0¶2024-03-11,14,5",
            [8, 12, 6, 14],
        ),
        ("Week,Failures¶2024-03-04,7¶2024-03-11,9¶2024-03-18,0¶2024-03-25,5", [7, 7, 7, 7]),
        ("Week ending,Failures¶31/03/2024,5¶17/03/2024,9¶10/03/2024,7", [7, 7, 7, 7]),
        (
            "Week start,Week end,Bugs¶4 Mar 2024,10 Mar 2024,7¶11 Mar 2024,17 Mar 2024,9¶25 Mar 2024,31 Mar 2024,5",
            [7] * 4,
        ),
        ("week,count¶2024-W10,7¶2024-W11,9¶2024-W12,0¶2024-W13,5", [7, 7, 7, 7]),
        ("day,n¶2024-03-30 00:00+01:00,7¶2024-03-31 00:00+01:00,9¶2024-04-02 00:00+02:00,5", [1, 1, 1, 1]),
        ("Month,Bugs¶2024-01,7¶2024-02,9¶2024-04,5", [31, 29, 31, 30]),
        ("Date,Bugs¶2024-01-31,7¶2024-02-29,9¶2024-03-31,0¶2024-04-30,5", [31, 29, 31, 30]),
        ("Date,Bugs¶2024-01-15,7¶2024-02-15,9¶2024-03-15,0¶2024-04-15,5", [31, 29, 31, 30]),
        ("Date,Total bugs¶2024-03-04,7¶2024-03-11,16¶2024-03-18,16¶2024-03-25,21", [7, 7, 7, 7]),
        ('{"counts": [7, 9, 0, 5], "lengths": [8, 12, 6, 14]}', [8, 12, 6, 14]),
    ],
)
def test_spellings_of_one_log(text, lengths):
    assert content(read(text)) == ("counts", [7, 9, 0, 5], lengths)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T,FC¶1,7¶2,2.5¶3,1", "not a count"),
        ("T,FC¶1,7¶2,¶3,1", "line 3"),
        ("T,FC¶1,7¶2,9¶1,3¶2,1", "second time"),
        ("T,FC¶8,7¶20,9¶2,3¶40,1", "line 4"),
        ("T,CFC¶1,7¶2,16¶3,15", "never falls"),
        ("T,FC,CFC¶1,7,7¶2,9,17¶3,1,18", "disagrees"),
        ("Week,Failures¶1,7¶2,9¶3,1¶,17", "line 5"),
        ("Week,Failures,Defects¶1,7,2¶2,9,1¶3,1,0", "column="),
        ("Week,Widgets¶1,7¶2,9¶3,1", "column="),
        ("Date,Widgets¶2024-03-04,7¶2024-03-11,9¶2024-03-18,0¶2024-03-25,5", "counts=Widgets"),
        ("2024-03-04,7¶2024-03-11,9¶2024-03-18,0¶2024-03-25,5", "counts=2"),
        ("Date,Failures¶2024-03-04,7¶2024-03-09,9¶2024-03-21,0", "start="),
        ("Week,Hours,Failures¶1,8,7¶2,20,9¶3,26,0¶4,40,5", "lengths=Hours"),
        ("Week,Hours,Failures¶1,8,7¶2,0,9¶3,6,0¶4,4,5", "line 3"),
        ("Project,Week,Bugs¶A,1,7¶A,2,3¶B,1,4¶B,2,1", "where="),
        ("Effort,Failures¶8,7¶20,9¶26,0", "cumulative=Effort"),
        ("Date,Open bugs¶2024-03-04,5¶2024-03-05,9¶2024-03-09,3", "counts=Open bugs"),
        ("Period,Bugs¶3,5¶4,1¶1,7¶2,2", "line 4"),
        ("Date,Failures¶2024-03-04,¶2024-03-11,", "Fill in the counts"),
        ("T¶1¶2¶3¶4¶5¶6", "kind="),
    ],
)
def test_refusals(text, message):
    with pytest.raises(sr.DataError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "arguments", "lengths"),
    [
        ("7¶9¶0¶5", {"kind": "counts"}, [1, 1, 1, 1]),
        ("7¶16¶16¶21", {"kind": "cumulative_counts"}, [1, 1, 1, 1]),
        ("1,7,0.5¶2,9,1.5¶3,0,2¶4,5,1", {"kind": "counts"}, [1, 1, 1, 1]),
        ("Week,2023,2024¶1,5,7¶2,3,9¶3,4,0¶4,1,5", {"column": "2024"}, [1, 1, 1, 1]),
        ("Effort,Failures¶8,7¶20,9¶26,0¶40,5", {"column": "cumulative=Effort"}, [8, 12, 6, 14]),
        ("FN,IF,T,FC¶1,4,8,7¶2,11,20,9¶3,2,26,0¶4,1,40,5", {"kind": "counts"}, [8, 12, 6, 14]),
        ("8 7¶20 9¶26 0¶40 5", {"kind": "counts"}, [8, 12, 6, 14]),
        ("Week,Widgets¶1,7¶2,9¶3,0¶4,5", {"column": "Widgets"}, [1, 1, 1, 1]),
        ("a,b¶8,7¶12,9¶6,0¶14,5", {"column": {"lengths": "a", "counts": "b"}}, [8, 12, 6, 14]),
        ("Week,Hours,Failures¶1,8,7¶2,20,9¶3,26,0¶4,40,5", {"column": "cumulative=Hours"}, [8, 12, 6, 14]),
        ("Week,Hours,Failures¶1,8,7¶2,20,9¶3,26,0¶4,40,5", {"column": "lengths=Hours"}, [8, 20, 26, 40]),
        ("2024-03-04,7¶2024-03-11,9¶2024-03-18,0¶2024-03-25,5", {"kind": "counts", "unit": "weeks"}, [1] * 4),
        (
            "Date,Bugs¶2024-03-04,7¶2024-03-09,9¶2024-03-21,0¶2024-03-23,5",
            {"start": "2024-03-01"},
            [3, 5, 12, 2],
        ),
        (
            "Date,Bugs¶2024-03-04,7¶2024-03-09,9¶2024-03-21,0¶2024-03-23,5",
            {"end": "2024-03-29"},
            [5, 12, 2, 6],
        ),
        ("Week,Area,Bugs¶1,ui,7¶1,db,4¶2,ui,9¶3,db,1¶4,ui,5¶4,db,4", {"where": "Area=ui"}, [1, 1, 1, 1]),
        ("T,FC¶5,3¶13,7¶25,9¶31,0¶45,5¶50,1", {"start": 5, "end": 45}, [8, 12, 6, 14]),
    ],
)
def test_arguments(text, arguments, lengths):
    assert content(read(text, **arguments)) == ("counts", [7, 9, 0, 5], lengths)


def test_kind_settles_counts_that_look_cumulative():
    path = INPUTS / "count_is_cumulative.csv"
    totals = [
        sr.read_failures(path, kind=kind).n_failures for kind in ("cumulative_counts", "cumulative", "counts")
    ]
    assert totals == [47, 47, 349]


def test_severity_filter_keeps_every_interval():
    data = sr.read_failures(INPUTS / "casre_counts.dat", where={"severity": 1})
    assert content(data) == ("counts", [5, 9, 0, 3], [40, 40, 40, 24]) and data.unit == "hours"


def test_a_later_end_adds_an_empty_interval():
    data = read("Week,Bugs¶2024-03-04,7¶2024-03-11,2", end="2024-03-28")
    assert content(data) == ("counts", [7, 2, 0], [7, 7, 10]) and noted(data, "free of failures")
    with pytest.raises(sr.DataError, match="2024-03-11 or 2024-03-18"):
        read("Week,Bugs¶2024-03-04,7¶2024-03-11,2", end="2024-03-13")


def test_weeks_and_hours_without_counts_get_a_caution():
    assert "counts missing" in read("Week,Test hours¶1,37¶2,40¶3,24¶4,31").cautions[0]
    assert not read("Week,Test hours¶1,37¶1,40¶3,24¶4,31").cautions


def test_plain_dates_are_counted_on_their_own_days():
    log = read("Created¶2024-03-01¶2024-03-02¶2024-03-02¶2024-03-04", start="2024-03-01", end="2024-03-05")
    daily = sr.FailureCounts.from_times(log, 1)
    assert daily.counts.tolist() == [1, 2, 0, 1] and daily.calendar.start.day == 1
    assert sr.FailureCounts.from_times(log, 3).counts.tolist() == [3, 1]
