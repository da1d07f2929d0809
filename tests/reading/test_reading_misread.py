"""Files that invite a confident wrong answer, and the arguments that refusals suggest."""

import ast
import csv
import re

import numpy as np
import pytest
from reading_cases import INPUTS, cautioned, read

import srel_nb as sr

FOLDER = INPUTS / "misread"
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))
CAUSES = {
    "typo_day.csv": "line 13.*2025-01-12",
    "no_date_column.csv": "no column of dates",
    "errlast_order.xlsx": "row 6",
    "far4.xls": "distant cells",
}
CAUTIONS = {"jira_jql_page1.json": "cut short", "hidden.xlsx": "3 hidden rows"}
CAUTIONS |= dict.fromkeys(["mantis_portuguese.csv", "gh_rest_types.json", "gitlab_task.json"], "is open")


def size(data):
    return data.n_failures, round(float(data.duration), 4)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_sample_files(case):
    name, where = case["file"], case["where"] or None
    if name in CAUSES:
        with pytest.raises(sr.DataError, match=CAUSES[name]):
            sr.read_failures(FOLDER / name)
        return
    data = sr.read_failures(FOLDER / name, where=where)
    assert size(data) == (int(case["n_failures"]), float(case["duration"]))
    if name in CAUTIONS:
        assert cautioned(data, CAUTIONS[name]) and len(data.cautions) == 1
    elif name != "gitlab_pipes_red.json":
        assert not data.cautions


def readings(text, arguments, depth=3):
    """Every record reached by adding, again and again, any argument that a refusal spells out."""
    try:
        yield arguments, read(text, **arguments)
    except sr.DataError as error:
        for name, value in re.findall(r"(\w+)=('[^']*'|\d+) \(--", str(error)) if depth else []:
            value = ast.literal_eval(value)
            if name == "column":
                value = list(dict.fromkeys([*arguments.get(name, []), value]))
            yield from readings(text, arguments | {name: value}, depth - 1)


CLOCKS = ["T", "T(i)", "Time", "Hours", "Cumulative hours", "Exposure", "Week", "Test time", "x"]
TOTALS = [
    "C(i)",
    "N(t)",
    "CFC",
    "Total",
    "Failures",
    "y",
    "Widgets",
    "No",
    "Trouvés",
    "Failure number",
    "System failures",
    "Faults to date",
]


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize("total", TOTALS)
def test_no_suggestion_misreads_a_running_total(clock, total):
    rng = np.random.default_rng([CLOCKS.index(clock), TOTALS.index(total)])
    for _ in range(6):
        n = rng.integers(6, 25)
        ends = np.cumsum(rng.integers(1, 9, n) if clock != "Week" and rng.random() < 0.7 else np.ones(n, int))
        totals = np.cumsum(rng.poisson(np.linspace(9, 2, n)) + np.eye(n, dtype=int)[0] * 2)
        columns = [[clock, *ends], [total, *totals]][:: rng.choice([1, -1])]
        separator = str(rng.choice([",", "\t", "    "]))
        text = "¶".join(separator.join(map(str, row)) for row in zip(*columns, strict=True))
        for arguments, data in readings(text, {}):
            assert size(data) == (totals[-1], ends[-1]), (text, arguments)


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("Date,Widgets¶2024-03-04,7¶2024-03-11,16¶2024-03-18,20¶2024-03-25,21", (21, 28)),
        ("Date,Failures¶2024-03-04,7¶2024-03-09,9¶2024-03-21,0", None),
        ("Hours,Widgets¶8,7¶20,9¶26,0¶40,5¶44,2", (23, 44)),
        ("Time,Cumulative¶20,3¶45,7¶70,10¶110,14", (14, 110)),
        ("Time,Total¶4,4¶11,15¶2,17¶27,44", (4, 44)),
        ("Time,Fault¶20,3¶45,7¶70,10¶110,14", (14, 110)),
        ("Week,Defect¶1,3¶2,7¶3,10¶4,14", (14, 4)),
        ("Time,Error¶20,3¶45,7¶70,1¶110,4¶150,6", (21, 150)),
        ("Time,y¶20,3¶45,7¶70,10", (10, 70)),
        ("Effort,Failures¶8,7¶20,9¶26,0¶40,5", (21, 40)),
        ("Bug ID,Changed¶1,2024-03-04¶2,2024-03-09", None),
        ("Week,Errors fixed,Failures,Defects¶1,3,7,2¶2,1,9,1¶3,4,1,0", None),
        ("3 30 113 81¶115 9 2 91¶112 15 138 50", None),
        ("Summary,Issue Type,Points¶a,Bug,3¶b,Bug,8¶c,Bug,1¶d,Bug,5", None),
    ],
)
def test_no_suggestion_misreads(text, right):
    assert {size(data) for _, data in readings(text, {})} == ({right} if right else set())


@pytest.mark.parametrize("kind", ["gaps", "cumulative", "times"])
def test_a_kind_does_not_drop_a_running_total(kind):
    with pytest.raises(sr.DataError, match="cumulative_counts=y"):
        read("Time,y¶20,3¶45,7¶70,10¶110,14¶150,16", kind=kind)


@pytest.mark.parametrize(
    ("text", "arguments", "caution"),
    [
        ("Time,y¶20,3¶45,7¶70,10¶110,14¶150,16", {"column": "Time"}, "'y'"),
        ("T,FC¶20,3¶45,7¶70,1¶110,4¶150,6", {"column": "T", "kind": "cumulative"}, "'FC'"),
        ("IF,y¶20,3¶4,7¶70,10¶11,14¶15,16", {}, "'y'"),
        ("Date,Bugs¶2024-03-04,7¶2024-03-09,9¶2024-03-21,0", {"kind": "dates"}, "'Bugs'"),
        ("Date,Area,Menge¶2024-03-04,ui,7¶2024-03-04,db,9¶2024-03-21,ui,2", {}, "'Menge'"),
        ("id,Created,count¶5,2024-03-04,7¶9,2024-03-09,90", {}, "'count'"),
        ("FN,IF¶1,4¶2,11¶4,27¶5,3", {}, "skip after 2"),
        ("Bugs¶3¶7¶10¶14¶16¶19¶20¶22", {"kind": "counts"}, "running total"),
        ("IF¶3¶7¶10¶14¶16¶19¶20¶22", {}, "cumulative"),
        ("Bug ID,Changed¶1,2024-03-04¶2,2024-03-09", {"column": "Changed"}, "'Changed'"),
    ],
)
def test_cautions(text, arguments, caution):
    assert cautioned(read(text, **arguments), caution)


@pytest.mark.parametrize(
    "text",
    [
        "Time,Version,Rig id¶5,1,3¶16,1,2¶31,2,3¶60,4,1¶61,5,3",
        "Failure Number,Failure Interval Length,Day of Failure¶1,4,1¶2,11,2¶3,0,4¶4,27,9",
        "Bug number,Failure time¶1040,4¶1077,15¶1102,15¶1180,42",
        "timestamp,pid¶2024-03-04 09:30,411¶2024-03-09 11:02,977¶2024-03-10 08:15,1210",
        "id,Created,comments¶5,2024-03-04,7¶9,2024-03-09,9",
    ],
)
def test_columns_that_cannot_be_counts_give_no_caution(text):
    assert not read(text).cautions


def daily(days, name="Day"):
    return f"{name},Bugs¶" + "¶".join(f"{day},{(3, 5, 2)[i % 3]}" for i, day in enumerate(days))


DAYS = np.arange("2024-01-01", "2024-12-20", dtype="datetime64[D]")


@pytest.mark.parametrize(
    "days",
    [
        [*DAYS[:11], "2025-01-12"],
        ["2023-01-01", *DAYS[1:12]],
        [*DAYS[:5], "2042-01-06", *DAYS[6:12]],
        [*DAYS[:11], "2025-01-12", "2025-01-13"],
        [*DAYS[:-1], DAYS[-1] + 365],
        [*DAYS[:70:7], "2025-03-10"],
        [*(f"2024-{month:02}" for month in range(1, 9)), "2025-09"],
    ],
)
def test_a_mistyped_year_in_counts_is_refused(days):
    with pytest.raises(sr.DataError, match="days from the"):
        read(daily(days))


def test_lesser_strays_are_cautions():
    assert cautioned(read(daily([*DAYS[:11], "2024-04-12"])), "2024-04-12")
    assert cautioned(read(daily([*range(1, 12), 120], "Week")), "120")
    assert cautioned(read(daily([*DAYS[:11], "2025-01-12"]), end="2025-02-01"), "2025-01-12")
    assert cautioned(read("Created¶" + "¶".join(map(str, [*DAYS[::5], "2025-12-21"]))), "2025-12-21")
    assert not read(daily([*DAYS[:11], *DAYS[25:36]])).cautions
