"""Made-up files in the forms that trackers and test runners write, each with its right reading.

In expected.csv an empty cell is not checked. `must` is "read" (no caution), "warn" (a caution, which has `code`),
"no backlog" or "refuse" (`code` is then a pattern for the message). Otherwise `code` is that of a note.
"""

import csv
import json

import pytest
from reading_cases import INPUTS

import srel_nb as sr

FOLDER = INPUTS / "field"
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_field_cases(case):
    path, arguments, must = FOLDER / case["file"], json.loads(case["args"]), case["must"]
    assert must in ("read", "warn", "no backlog", "refuse")
    if must == "refuse":
        with pytest.raises(sr.DataError, match=case["code"]):
            sr.read_failures(path, **arguments)
        return
    data = sr.read_failures(path, **arguments)
    if case["n_failures"]:
        assert data.n_failures == int(case["n_failures"])
    if case["duration"]:
        assert data.duration == pytest.approx(float(case["duration"]), rel=1e-4)
    if case["open_now"]:
        assert (data.reports.resolved > data.reports.now).sum() == int(case["open_now"])
    if case["code"]:
        assert case["code"] in [note.code for note in (data.cautions if must == "warn" else data.notes)]
    if must == "no backlog":
        assert data.reports.resolved is None
    else:
        assert bool(data.cautions) == (must == "warn")
