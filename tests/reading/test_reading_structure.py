"""Counts, clocks, reviews and systems whose structure says more than their headers."""

import io

import numpy as np
import pytest
from reading_cases import GAPS, INPUTS, content, read

import srel_nb as sr
from srel_nb.reading.tables import _text


@pytest.mark.parametrize("mean", [0.7, 4, 30, 400])
def test_bare_counts_are_doubted(mean):
    counts = np.random.default_rng(0).poisson(mean, 30)
    text = "¶".join(map(str, counts))
    assert [caution.code for caution in read(text).cautions] == ["maybe_counts"]
    assert not read(text, kind="gaps").cautions and not read(text, kind="counts").cautions


def test_bare_gaps_are_not():
    for gaps in GAPS, sr.load_dataset("ntds").gaps, sr.load_dataset("sys1").gaps:
        assert not read("¶".join(f"{gap:g}" for gap in gaps)).cautions


@pytest.mark.parametrize("scale", [1, 1000])
def test_unix_times_do_not_start_in_1970(scale):
    rows = [((1741000000 + t) * scale, n) for t, n in [(0, 0), (305, 2), (590, 3), (900, 3)]]
    text = "clock,seen¶" + "¶".join(f"{t},{n}" for t, n in rows)
    counts = read(text, column={"cumulative": "clock", "cumulative_counts": "seen"})
    assert content(counts) == ("counts", [2, 1, 0], [305, 285, 310])
    times = read("¶".join(str(t) for t, _ in rows), kind="cumulative")
    assert content(times) == ("times", [305, 285, 310], 0) and times.unit == "seconds"


def test_failures_numbered_for_each_box():
    text = "Box,Age,Failures¶A,5,1¶B,7,1¶A,14,2¶B,30,2¶A,40,3¶B,45,3¶A,90,4"
    data = read(text, where="Box=B", column="cumulative=Age")
    assert content(data) == ("times", [7, 23, 15], 0) and not data.cautions


@pytest.mark.parametrize(("found", "missed"), [("x", ""), ("x", "-"), ("y", "n"), ("Yes", "No"), ("1", "0")])
@pytest.mark.parametrize("names", ["leak race crash hang typo", "error ok 404 500 count", "a b c 7 8"])
def test_reviews_keep_every_row(found, missed, names):
    marks = [[1, 1, 0], [0, 1, 0], [1, 0, 1], [0, 0, 1], [1, 1, 1]]
    rows = [
        [name, *(found if m else missed for m in row)] for name, row in zip(names.split(), marks, strict=True)
    ]
    data = read("¶".join(["Defect,Ann,Bo,Cy", *map(",".join, rows)]), kind="reviews")
    assert data.found.tolist() == marks and data.reviewers == ("Ann", "Bo", "Cy") and not data.cautions


def test_reviews_with_the_names_last():
    data = read("Severity,Tester 2,Tester 1,Fault¶High,1,0,1¶Low,1,1,2¶Low,0,1,3")
    assert data.fault_ids == ("1", "2", "3") and data.duration == 2


def test_a_systems_name_in_another_case():
    text = "System,Failure time\nA,3\na,9\nA,20\nB,6\nB,18\n"
    systems = sr.read_systems(io.StringIO(text), end={"A": 30, "B": 30})
    assert systems["A"].times.tolist() == [3, 9, 20] and list(systems) == ["A", "B"]
    assert "spellings_merged" in [note.code for note in systems["A"].notes]
    assert len(sr.read_systems(io.StringIO(text), end=dict.fromkeys("AaB", 30))) == 3
    assert read("System,Failure time¶A,3¶a,9¶A,20").n_failures == 3


@pytest.mark.parametrize("separator", ",;\t ")
def test_cells_are_counted_before_they_are_made(monkeypatch, separator):
    monkeypatch.setattr(_text, "MAX_CELLS", 100)
    assert read('Gap,Remark¶4,"' + "a, " * 200 + '"¶2,b¶9,c').n_failures == 3
    monkeypatch.delattr(_text, "_split")
    with pytest.raises(sr.DataError, match="more than 100 cells"):
        read("¶".join([separator.join("1" * 30)] * 4))


def test_a_build_is_left_out_by_the_name_of_its_folder():
    builds = INPUTS / "field" / "surefire_flaky"
    assert sr.read_failures(builds, where="file!=build-4").duration == sr.read_failures(builds).duration - 1
