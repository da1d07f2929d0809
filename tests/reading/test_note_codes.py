"""Every remark of the reader has a code that the manual lists, and keeps it."""

import ast
import pickle
import re
from contextlib import suppress
from pathlib import Path

import pytest
from reading_cases import INPUTS, read

import srel_nb as sr

MANUAL = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
LISTED = set(
    re.findall(r"`(\w+)`", MANUAL.split("## Codes of notes")[1].split("\n## ")[0].split("---|\n")[1])
)


def labels(notes):
    return [(str(note), note.code, note.origin, note.subject) for note in notes]


def many_logs():
    for path in sorted(INPUTS.rglob("*.*")):
        for arguments in ({}, {"kind": "gaps"}, {"kind": "counts"}, {"kind": "encounters"}, {"end": 100}):
            with suppress(sr.DataError):
                yield sr.read_failures(path, **arguments)
    yield sr.read_failures(sr.example_export(), where="Priority=Blocker")
    yield read("Status,Created¶Open,2024-03-01¶Done,2024-03-05")
    yield read("Result¶pass¶fail¶skipped¶pass")
    yield sr.RunLengths.from_times(sr.FailureTimes([3, 5]))
    yield sr.ReviewTable([[1, 0], [1, 1], [0, 0]])


def test_no_note_lacks_a_code():
    seen = set()
    for log in many_logs():
        for note in (*log.notes, *log.cautions):
            assert note.code in LISTED and note.origin == "reading", note
            seen.add(note.code)
        for doubt in log.reports.doubts if log.reports else ():
            assert doubt.code in LISTED and doubt.origin == "backlog", doubt
        assert set(labels(log.cautions)) <= set(labels(log.notes))
    assert len(seen) > 30


def test_the_manual_lists_the_codes_in_the_source():
    package, codes, strings = Path(sr.__file__).parent, set(), set()
    for path in [*(package / "reading").rglob("*.py"), *(package / "data").rglob("*.py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.Constant(value):
                    strings.add(value)
                case ast.Call(function, [_, ast.Constant(code), *_]):
                    if re.search(r"\b(Note|note|caution|say|_no_backlog)$", ast.unparse(function)):
                        codes.add(code)
    assert len(codes) > 80 and codes - LISTED == {"other"} and not LISTED - strings


def test_subjects():
    log = read("Resolution,Part,Created¶Invalid,A,2024-03-01¶,A,2024-03-05¶,B,2024-03-09", where="Part=A")
    subjects = {note.code: note.subject for note in log.notes if note.subject}
    assert subjects == {"filter": "'Part=A'.", "rejected_reports": "1"}


@pytest.mark.parametrize(
    "derive",
    [
        lambda log: log[1:],
        lambda log: log[1:][1:],
        lambda log: log.scaled(24, "hours"),
        lambda log: log.with_calendar(working_days="Mon-Fri"),
        lambda log: sr.FailureCounts.from_times(log, 1)[1:],
        lambda log: pickle.loads(pickle.dumps(log)),
    ],
)
def test_codes_survive(derive):
    rows = "".join(f"¶Zork,A,Done,2024-03-{n:02},2024-03-{n + 2:02}" for n in range(1, 9))
    log = read("Issue Type,Part,Status,Created,Resolved" + rows, where="Part=A")
    derived = derive(log)
    assert log.cautions and log.reports.doubts
    assert labels(derived.notes)[: len(log.notes)] == labels(log.notes)
    assert labels(derived.cautions) == labels(log.cautions)
    assert labels(derived.reports.doubts) == labels(log.reports.doubts)


def test_the_callers_own_note_is_told_apart():
    log = sr.RunLengths.from_outcomes(["pass", "fail"], notes="From CI.")
    assert [note.origin for note in log.notes] == ["user", "reading", "reading"]
