"""Tables and JUnit folders with a result for each test of each run."""

import json
import random

import pytest
from reading_cases import content, read

import srel_nb as sr
from srel_nb.data._results import Outcome
from srel_nb.reading.records._results import run_results, with_run_keys
from srel_nb.reading.records._roles import find_layout
from srel_nb.reading.tables._cells import Reading
from srel_nb.reading.tables._sources import source_tables

TESTS = ["opens", "pays", "prints"]
FAILED = {(3, "pays"), (3, "prints"), (4, "opens"), (10, "pays")}
ROWS = [
    (run, test, "failed" if (run, test) in FAILED else "passed") for run in range(1, 13) for test in TESTS
]
HISTORY = ("runs", [3, 1, 6], 2)


def codes(data):
    return [caution.code for caution in data.cautions]


def table(header, row, rows=ROWS):
    lines = (
        row.format(run=r, test=t, result=o, k=TESTS.index(t), i=3 * r + TESTS.index(t)) for r, t, o in rows
    )
    return "¶".join([header, *lines])


@pytest.mark.parametrize("order", ["forwards", "backwards", "by test", "shuffled"])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Run,Test,Result", "{run},{test},{result}"),
        ("id,build_id,name,status,duration", "{i},{run},{test},{result},0.{i}"),
        ("Cycle,Prüfung,Verdict", "nightly-{run},{test},{result}"),
        ("Sweep,Test case,Outcome", "{run},{test},{result}"),
        ("Date,Check,Result", "2025-03-{run:02},{test},{result}"),
        ("timestamp,test,result", "2025-03-{run:02} 09:0{k}:00,{test},{result}"),
        ("timestamp,result", "2025-03-{run:02} 09:00:00,{result}"),
        ("Run,Build,Test,Result", "{run},1.4,{test},{result}"),
        (
            "id,run_id,workflow_name,name,conclusion,created_at",
            "{i},{run},CI,{test},{result},2025-03-{run:02}",
        ),
        ("Run,Test number,Result", "{run},{k},{result}"),
        ("Run,Test,Result,Time", "{run},{test},{result},{i}.5"),
    ],
)
def test_rows_of_a_run_are_one_run(header, row, order):
    rows = {
        "forwards": ROWS,
        "backwards": ROWS[::-1],
        "by test": sorted(ROWS, key=lambda row: row[1]),
        "shuffled": random.Random(0).sample(ROWS, len(ROWS)),
    }[order]
    data = read(table(header, row, rows))
    assert content(data) == HISTORY and not data.cautions


def test_one_test_and_a_window():
    text = table("Date,Test,Result", "2025-03-{run:02},{test},{result}")
    assert content(read(text, where="Test=pays")) == ("runs", [3, 7], 2)
    assert content(read(text, start="2025-03-04", end="2025-03-11")) == ("runs", [1, 6], 1)


def test_keys_without_known_headers_are_a_guess():
    text = table("Night,Check,Result", "{run},{test},{result}")
    assert content(read(text)) == HISTORY and codes(read(text)) == ["runs_guessed"]
    assert content(read(text, column="run=Night")) == HISTORY and not read(text, column="run=Night").cautions
    by_test = table("Test,Result", "{test},{result}", sorted(ROWS, key=lambda row: row[1]))
    assert codes(read(by_test)) == ["runs_guessed"] and not read(by_test, column="run=row").cautions


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Build,Result", "2025-03-{run:02} 1{k}:00,1.{run},{result}"),
        ("Date,Result", "2025-03-{run:02},{result}"),
        ("createdAt,number,workflowName,conclusion", "2025-03-{run:02}T09:00:00Z,{run},{test},{result}"),
        ("created_at,run_number,workflow_id,name,conclusion", "2025-03-{run:02},{run},{k},{test},{result}"),
        ("Run,Date,Machine,Result", "{i},2025-03-{run:02},{test},{result}"),
        ("id,created_at,name,workflow_id,conclusion", "{i},2025-03-{run:02},{test},{k},{result}"),
        ("Attempt,Result", "{i},{result}"),
    ],
)
def test_lists_of_runs_stay_apart(header, row):
    data = read(table(header, row))
    assert (data.n_failures, data.duration) == (4, 36) and not data.cautions


def test_a_cancelled_job_leaves_its_run_without_a_verdict():
    text = "Run,Job,Result¶1,a,ok¶1,b,cancelled¶2,a,ok¶2,b,ok¶3,a,failed¶3,b,cancelled¶4,a,ok¶4,b,ok"
    assert content(read(text)) == ("runs", [2], 1)


def test_retries_in_a_table():
    text = "Run,Test,Retries,Result¶1,a,0,pass¶1,b,2,pass¶2,a,0,pass¶2,b,0,pass"
    assert content(read(text)) == ("runs", [1], 1) and read(text, outcomes="flaky=passed").n_failures == 0
    listed = read("Run,Attempt,Result¶1,1,pass¶2,1,fail¶2,2,pass¶3,1,pass")
    assert content(listed) == ("runs", [2], 1) and not listed.cautions


@pytest.mark.parametrize(
    ("passed", "failed", "outcomes"),
    [("OK", "Bad", "Bad=failed"), ("Fine", "failed", "fine=passed"), ("1", "0", {1: "passed", 0: "failed"})]
    + [("OK", word, {word: "failed"}) for word in ("NoErrors", "passed with errors")],
)
def test_unknown_words_are_asked_about(passed, failed, outcomes):
    days = (f"2025-03-{k:02},{failed if k in (3, 4, 10) else passed}" for k in range(1, 13))
    text = "¶".join(["Date,Result", *days])
    with pytest.raises(sr.DataError, match="--outcomes"):
        read(text)
    assert content(read(text, outcomes=outcomes)) == HISTORY


@pytest.mark.parametrize(
    ("text", "outcomes", "message"),
    [
        ("Result¶pass¶fail", "fail=bad", "passed, failed or ignored"),
        ("Gap¶4¶2¶9", "a=passed", "does not apply"),
    ],
)
def test_outcomes_that_make_no_sense(text, outcomes, message):
    with pytest.raises(sr.DataError, match=message):
        read(text, outcomes=outcomes)


def test_a_jenkins_build_that_is_still_going():
    builds = [
        {"number": k, "building": result is None, "result": result, "timestamp": 1741000000000 + k * 10**7}
        for k, result in enumerate(["SUCCESS", "UNSTABLE", "ABORTED", "SUCCESS", None])
    ]
    assert content(read(json.dumps({"builds": builds[::-1], "lastBuild": builds[-1]}))) == ("runs", [2], 1)


def write(folder, pattern, *, shared, dated=True):
    """ROWS as JUnit files. With `shared`, every file has a test in common with the others."""
    cases = {}
    for run, test, result in ROWS:
        path = folder / pattern.format(run=run, test=test, k=TESTS.index(test), month=run // 7, day=run % 7)
        own = cases.setdefault((path, run), ['<testcase name="common"/>'] if shared else [])
        own.append(f'<testcase name="{test}">{"<failure/>" if result == "failed" else ""}</testcase>')
    for (path, run), own in cases.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        stamp = f' timestamp="2025-03-{run:02}T09:00:00"' if dated else ""
        path.write_text(f"<testsuite{stamp}>{''.join(own)}</testsuite>")


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize(
    ("pattern", "shared"),
    [
        ("run-{run}.xml", True),
        ("nightly/run-{run}.xml", True),
        ("month-{month}/run-{day}.xml", True),
        ("month-{month}/build-{run}/TEST-{test}.xml", False),
        ("build-{run}/{test}/TEST-a.xml", True),
        ("{run}/test-results/{test}/TEST-a.xml", True),
        ("build-{run}/py3.1{k}.xml", True),
        ("main/{run}/{test}.xml", True),
        ("{run}-{test}.xml", True),
        ("build-{run}-shard-{k}.xml", False),
    ],
)
def test_folders(tmp_path, pattern, shared, dated):
    write(tmp_path, pattern, shared=shared, dated=dated)
    data = sr.read_failures(tmp_path)
    assert content(data) == HISTORY and not data.cautions


def test_a_folder_and_a_table_give_the_same_results(tmp_path):
    write(tmp_path / "folder", "{run}.xml", shared=False)
    (tmp_path / "table.csv").write_text(table("Run,Test,Result", "{run},{test},{result}").replace("¶", "\n"))
    for name in ("folder", "table.csv"):
        reading = Reading()
        (reading.table,) = source_tables(tmp_path / name, None, None, reading)
        results = run_results(with_run_keys(find_layout({}, reading), {}, reading), reading)
        found = [
            (int(results.runs[run].removesuffix(".xml")), results.tests[test], Outcome(outcome).name.lower())
            for run, test, outcome in zip(results.run, results.test, results.outcome, strict=True)
        ]
        assert found == ROWS


@pytest.mark.parametrize(
    ("last", "size", "caution"),
    [
        ('<testcase name="opens"/>', (3, 13), "runs_partial"),
        ('<testcase name="opens"/><testcase name="pays" status="disabled"/>', (3, 13), "runs_partial"),
        ("", (3, 12), "runs_interrupted"),
        ('<testcase name="opens" status="failed"/>', (4, 13), None),
        ('<testcase name="opens"/><error message="collection"/>', (4, 13), None),
        ('<testcase name="opens" status="notrun" result="suppressed"/>', (3, 12), None),
    ],
)
def test_a_newest_run_that_did_not_pass(tmp_path, last, size, caution):
    write(tmp_path, "{run}.xml", shared=False, dated=False)
    (tmp_path / "13.xml").write_text(f"<testsuite>{last}</testsuite>")
    data = sr.read_failures(tmp_path)
    assert (data.n_failures, data.duration) == size and codes(data) == ([caution] if caution else [])


@pytest.mark.parametrize("name", ["Run {}", "b{}", "Nightly 2025-03-{:02}"])
def test_a_column_for_each_run(name):
    lines = [["Test", *(name.format(run) for run in range(1, 13))]]
    lines += [[test, *(result for _, own, result in ROWS if own == test)] for test in TESTS]
    data = read("¶".join(map(",".join, lines)))
    assert content(data) == HISTORY and not data.cautions


def test_results_without_a_known_pass_are_no_failure_times():
    text = "Run,Test,Result,Time¶1,a,{0},3.5¶1,b,{0},1.2¶2,a,{0},4.1¶2,b,{0},2.2"
    assert content(read(text.format("failed"))) == ("runs", [1, 1], 0)
    with pytest.raises(sr.DataError, match="gut=passed"):
        read(text.format("gut"))
