"""The workbench, worked from Python as a user would work it: only by controls that are in sight."""

import html
import re
from datetime import UTC, date, datetime
from pathlib import Path

import pandas as pd
import pytest

import srel_nb as sr

INPUTS = Path(__file__).parents[1] / "inputs"
EXPORT = """Issue key,Priority,Component,Component,Created
APP-1,High,Parser,,2024-03-01 09:00
APP-2,Low,Server,Parser,2024-03-04 09:00
APP-3,High,Server,,2024-03-05 09:00
APP-4,,Server,,2024-03-11 09:00
APP-5,High,Parser,,2024-03-20 09:00
APP-6,Low,Parser,,2024-03-31 09:00
APP-7,Low,Server,,2024-04-02 09:00
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def upload(content, name="log.csv", bench=None):
    bench = bench or sr.explore()
    Path(name).write_bytes(raw := content.read_bytes() if isinstance(content, Path) else content.encode())
    file = {"name": name, "type": "", "size": len(raw), "last_modified": datetime(2024, 1, 1, tzinfo=UTC)}
    bench.controls["upload"].value = [file | {"content": memoryview(raw)}]
    return bench


def in_sight(control):
    return control.layout.display != "none"


def pick(menu, words):
    assert in_sight(menu)
    (menu.label,) = [label for label, _ in menu.options if label.startswith(words)]


def keep(bench, column, *values, sign="is"):
    spare = bench.controls["filters"].children[-1]
    pick(spare.column, column)
    spare.sign.label, spare.values.value = sign, values


def text(widget):
    return html.unescape(re.sub("<[^>]*>", "", widget.value))


def assert_points_at_controls(bench, widget):
    """The widget's advice quotes no syntax, and the controls that it names are in sight."""
    words = text(widget)
    assert not re.search(r"\w=|--\w", words)
    named = [c for c in bench.controls.values() if f"“{getattr(c, 'description', None)}”" in words]
    assert named and all(map(in_sight, named))


def repeated(bench, **names):
    """The log and the settings that the call on show hands to `assess`. The preview must be of that log."""
    assert not bench.error.value
    code = text(bench.call).replace("sr.assess", "capture", 1)
    log, settings = eval(code, {"sr": sr, "capture": lambda log, **settings: (log, settings)} | names)
    assert text(bench.reading).startswith(log.describe())
    return log, settings


@pytest.mark.parametrize(
    ("content", "clicks", "failures", "duration"),
    [
        ("5\n16\n31\n60\n", {"kind": "times between"}, 4, 112),
        ("5\n16\n31\n60\n", {"kind": "times since"}, 4, 60),
        ("Created\n01/02/2024\n03/02/2024\n", {"dayfirst": "day first"}, 1, 2),
        ("Created\n01/02/2024\n03/02/2024\n", {"dayfirst": "month first"}, 1, 60),
        ("FN,IF,FT\n1,40,40\n2,11,51\n3,20,99\n", {"column": "IF"}, 3, 71),
        ("FN,IF,FT\n1,40,40\n2,11,51\n3,20,99\n", {"column": "FT"}, 3, 99),
        ("n;TBF\n1;1,500\n2;250\n3;2,250\n", {"decimal": "comma"}, 3, 253.75),
        ("n;TBF\n1;1,500\n2;250\n3;2,250\n", {"decimal": "point"}, 3, 4000),
        ("Created\n2024-03-01 00:00Z\n2024-03-02 21:00\n", {"timezone": "Asia/Tokyo"}, 1, 1.5),
        ("TBF\n1:30\n0:30\n2:00\n", {"unit": "hours"}, 3, 4),
        ("n,TBF\n1,40\n2,11\n3,27\n\nWeek,Failures\n1,7\n2,3\n", {"table": "2"}, 10, 2),
        ("n,TBF (h),Gap (h)\n1,40,5\n2,11,90\n3,27,30\n", {"gaps": "Gap"}, 3, 125),
        (
            "Week,R1 hrs,R1 defects,R2 hrs,R2 defects\n1,50,16,38,13\n2,96,24,118,18\n3,140,27,147,26\n",
            {"column": "R2 defects", "kind": "a running total", "cumulative": "R2 hrs"},
            26,
            147,
        ),
    ],
)
def test_the_readers_question_is_answered_by_menus(content, clicks, failures, duration):
    bench = upload(content)
    assert bench.controls["assess"].disabled and not bench.call.value
    assert_points_at_controls(bench, bench.error)
    for name, words in clicks.items():
        pick(bench.controls[name], words)
    log, _ = repeated(bench)
    assert (log.n_failures, log.duration) == (failures, duration) and not bench.controls["assess"].disabled


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ("40\n11\n27\n", "pick “failures in each interval” under “The values are”"),
        ("40\n11\n27\n", "If testing went on, set “Observed until”"),
        (EXPORT, "If it went on, set “Last day”"),
        ("Status,Created\nOpen,2024-03-01\nDone,2024-03-05\n", "“Updated” under “Date of resolution”"),
        (
            "Resolution,Created\nInvalid,2024-03-01\nDuplicate,2024-03-05\n",
            "pick “Resolution is not Duplicate or Invalid” under “Keep only rows where”",
        ),
    ],
)
def test_notes_point_at_controls(content, advice):
    bench = upload(content)
    assert advice in text(bench.reading)
    assert_points_at_controls(bench, bench.reading)


def test_an_advised_last_day_can_be_picked_as_it_stands():
    bench = upload("Week,Bugs\n2024-03-04,7\n2024-03-11,2\n2024-03-18,5\n")
    bench.controls["last_day"].value = date(2024, 3, 13)
    assert "Give 2024-03-10 or 2024-03-17." in text(bench.error)
    bench.controls["last_day"].value = date(2024, 3, 17)
    assert repeated(bench)[0].counts.tolist() == [7, 2]


def test_the_day_after_the_last_is_left_out_of_plain_dates():
    bench = upload(EXPORT.replace(" 09:00", ""))
    bench.controls["last_day"].value = date(2024, 3, 4)
    assert repeated(bench)[0].report_keys == ("APP-2",)
    bench.controls["first_day"].value, bench.controls["all_choices"].value = date(2024, 3, 1), True
    pick(bench.controls["bin"], "day")
    assert repeated(bench)[0].counts.tolist() == [1, 0, 0, 1]


def test_another_release_does_not_keep_the_last_ones_clock():
    bench = upload(
        "Week,R1 hrs,R1 defects,R2 hrs,R2 defects\n1,50,16,38,13\n2,96,24,118,18\n3,140,27,147,26\n"
    )
    assert [key for _, key in bench.controls["column"].options] == ["", "R1 defects", "R2 defects"]
    pick(bench.controls["column"], "R1")
    pick(bench.controls["cumulative"], "R1 hrs")
    assert repeated(bench)[0].duration == 140
    pick(bench.controls["column"], "R2")
    assert repeated(bench)[0].duration == 3


def test_a_review_has_no_clock_and_saving_replaces_nothing():
    bench = sr.explore()
    bench.controls["target"].value = "5"
    upload("Defect,Ann,Bo,Cy\nleak,x,,x\nrace,x,x,x\ntypo,,x,\n", bench=bench)
    assert not any(in_sight(bench.controls[name]) for name in ("target", "start", "end", "last_day"))
    bench.controls["assess"].click()
    for title, name in [("First", "report.html"), ("Second", "report.html"), ("Third", "log.csv")]:
        bench.controls["title"].value, bench.controls["path"].value = title, name
        bench.controls["save"].click()
    for title, name in [("First", "report.html"), ("Second", "report-2.html"), ("Third", "log.csv.html")]:
        assert f"<title>{title}" in Path(name).read_text(encoding="utf-8")


def test_each_sheet_is_offered_and_starts_afresh():
    bench = upload(INPUTS / "workbook.xlsx", "book.xlsx")
    for sheet in ("Build A", "Build B"):
        pick(bench.controls["sheet"], sheet)
        assert repeated(bench)[0].describe() == sr.read_failures("book.xlsx", sheet).describe()
        bench.controls["end"].value = "1"


def test_a_table_of_several_logs_opens_a_filter():
    bench = upload("System,TBF\nA,40\nA,11\nB,25\nB,90\nB,12\n")
    asked = bench.controls["filters"].children[0]
    assert asked.column.value == "System" and "“System is A” under “Keep only rows where”" in text(
        bench.error
    )
    asked.values.value = ["B"]
    assert repeated(bench)[0].gaps.tolist() == [25, 90, 12]


def test_rows_without_a_date_can_be_left_out():
    bench = upload("Issue key,Created\nA-1,2024-03-01\nA-2,\nA-3,2024-03-09\n")
    asked = bench.controls["filters"].children[0]
    asked.sign.label, asked.values.value = "is not", [""]
    assert repeated(bench)[0].gaps.tolist() == [8]


def test_filters_and_days_need_no_refusal():
    bench = upload(EXPORT.replace("03-04 09:00", "03-04 14:30"))
    assert in_sight(bench.controls["last_day"]) and not in_sight(bench.controls["end"])
    bench.controls["first_day"].value, bench.controls["last_day"].value = date(2024, 3, 1), date(2024, 3, 31)
    log, _ = repeated(bench)
    assert (log.n_failures, log.duration) == (6, 31 - 1 / 86400) and "31 Mar 2024 09:00" in bench.rows.value
    keep(bench, "Component", "Parser")
    assert repeated(bench)[0].report_keys == ("APP-1", "APP-2", "APP-5", "APP-6")
    keep(bench, "Priority", "Low", "", sign="is not")
    assert repeated(bench)[0].report_keys == ("APP-1", "APP-5")
    bench.controls["options"].value = "--where 'Created>2024-03-02'"
    assert repeated(bench)[0].report_keys == ("APP-5",)

    upload(EXPORT, "next.csv", bench)
    assert text(bench.call) == "sr.assess(sr.read_failures('next.csv'))"


def test_an_issue_with_one_component_of_two_has_a_component():
    bench = upload(EXPORT.replace("APP-3,High,Server", "APP-3,High,"))
    keep(bench, "Component", "", sign="is not")
    assert repeated(bench)[0].report_keys == ("APP-2", "APP-4", "APP-5", "APP-6", "APP-7")


def test_the_target_has_a_unit_and_the_breakdown_a_column():
    export = EXPORT.replace("\n", ",\n").replace("Created,", "Created,Resolved")
    bench = upload(export.replace("03-01 09:00,", "03-01 09:00,2024-06-01 09:00"))
    bench.controls["target"].value = "2"
    assert repeated(bench)[1] == {"target_mtbf": "2"} and bench.controls["target_unit"].label == "days"
    pick(bench.controls["target_unit"], "weeks")
    assert [value for _, value in bench.controls["by"].options] == ["", "Priority", "Component"]
    pick(bench.controls["by"], "Component")
    assert repeated(bench)[1] == {"target_mtbf": "2 weeks", "by": "Component"}
    bench.controls["assess"].click()
    assert bench.result.verdict.target_mtbf == 14 and len(bench.result.breakdown) == 2
    assert "“Last day” to 2024-04-02; if there were none, to 2024-06-01" in text(bench.output)
    assert "(--" not in text(bench.output) and "pick “one release” under “The log covers”" in text(
        bench.output
    )
    pick(bench.controls["course"], "one release")
    assert repeated(bench)[1]["course"] == "release"

    bench.controls["source"].value = "sys1g"
    assert bench.result is None and not bench.output.value and "by" not in repeated(bench)[1]


@pytest.mark.parametrize(
    "typed", ["dayfirst=True", "--dayfirst", " --dayfirst --working-days Mon-Fri --bin 1d"]
)
def test_typed_options_are_python_or_flags(typed):
    bench = upload("Created\n01/02/2024\n03/02/2024\n")
    bench.controls["options"].value = typed
    assert repeated(bench)[0].duration == 2


def test_a_typed_option_never_overrules_a_menu_in_silence():
    bench = upload("5\n16\n31\n60\n")
    pick(bench.controls["kind"], "times since")
    bench.controls["options"].value = "--kind gaps"
    bench.controls["target"].value = "5"
    assert "both chosen" in bench.error.value and bench.controls["assess"].disabled


def test_every_choice_can_be_made_unasked():
    bench = upload("TBF\n40\n11\n27\n")
    assert not in_sight(bench.controls["kind"])
    bench.controls["all_choices"].value = True
    pick(bench.controls["kind"], "failures in each")
    bench.controls["all_choices"].value = False
    assert repeated(bench)[0].n_failures == 78 and in_sight(bench.controls["kind"])


def test_an_ambiguous_path_or_frame_opens_with_its_question():
    frame = pd.DataFrame({"Created": ["01/02/2024", "03/02/2024"]})
    frame.to_csv("bugs.csv", index=False)
    for source in (frame, "bugs.csv", Path("bugs.csv")):
        bench = sr.explore(source)
        pick(bench.controls["dayfirst"], "day first")
        assert repeated(bench, data=frame)[0].duration == 2


def test_cautions_are_not_folded_away():
    bench = upload("Failure,TBF\n1,40\n2,11\n4,27\n")
    assert "Is a row missing?" in bench.reading.value.partition("<details")[0]


def test_users_text_stays_text():
    mark = r"<img src=x>$\oops$"
    bench = upload(f"{mark},TBF\n{mark},40\nb,11\n{mark},{mark}\n", "it's <b>.csv")
    shown = [bench.error.value]
    keep(bench, "<img", mark, sign="is not")
    assert repeated(bench)[0].n_failures == 1
    shown += [bench.call.value, bench.reading.value]
    shown += [sr.explore(sr.Encounters.from_table([mark], [1])).rows.value]
    assert all("&lt;img" in page and "<img" not in page and "mathjax_ignore" in page for page in shown)


def test_every_bundled_log_is_described_and_the_released_controls_remain():
    controls = sr.explore().controls
    assert {"source", "upload", "options", "range", "target", "assess", "path", "save"} <= set(controls)
    entries = {name: words for words, name in controls["source"].options}
    assert list(entries) == sr.dataset_names() and entries["ntds"].startswith(
        "ntds: 34 failures timed; a naval"
    )


def test_the_last_day_is_the_reports_last_day():
    bench = upload("Created\n2024-12-27 09:00\n2024-12-28 10:20\n2024-12-31 15:45\n2025-01-01 08:10\n")
    bench.controls["last_day"].value = date(2024, 12, 31)
    bench.controls["assess"].click()
    assert bench.result.dates.now == date(2024, 12, 31) and bench.result.data.n_failures == 2
    assert "until 31 Dec 2024" in text(bench.reading) and "midnight" not in text(bench.reading)


def test_a_target_and_a_title_do_not_pass_to_the_next_log():
    bench = upload(EXPORT)
    bench.controls["target"].value, bench.controls["title"].value = "30", "Release 2"
    upload("TBF (min)\n40\n110\n270\n", "next.csv", bench)
    assert repeated(bench)[1] == {} and bench.controls["title"].value == "Reliability assessment"


def test_a_target_keeps_its_unit_and_a_range_its_ends_when_the_reading_changes():
    bench = upload(EXPORT)
    bench.controls["target"].value, bench.controls["range"].value = "30", (2, 4)
    bench.controls["all_choices"].value = True
    pick(bench.controls["unit"], "minutes")
    log, settings = repeated(bench)
    assert settings == {"target_mtbf": "30 days"} and log.report_keys == ("APP-3", "APP-4", "APP-5")


def test_the_code_finds_an_upload_whose_name_is_taken():
    Path("log.csv").write_text("TBF\n1\n")
    bench = sr.explore()
    bench.controls["upload"].value = [{"name": "log.csv", "content": b"TBF\n40\n11\n"}]
    assert repeated(bench)[0].gaps.tolist() == [40, 11] and Path("log.csv").read_text() == "TBF\n1\n"


def test_a_papers_question_gives_code_that_runs_as_it_stands(capsys):
    bench = upload("TBF (h)\n4\n11\n2\n27\n9\n63\n18\n140\n")
    assert len(bench.controls["question"].options) == 5
    pick(bench.controls["question"], "How many faults")
    bench.explorer.controls["faults"].value = (10, 30)
    exec(bench.explorer.code, {})
    assert "sr.Between(10" in bench.explorer.code and "8 failures in 274 hours" in capsys.readouterr().out
    upload("Defect,Ann,Bo,Cy\nleak,x,,x\nrace,x,x,x\ntypo,,x,\n", "review.csv", bench)
    assert bench.explorer is None and len(bench.controls["question"].options) == 2
