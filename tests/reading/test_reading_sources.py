"""The sample files, workbooks, DataFrames, encodings, limits, and the page of formats."""

import csv
import io
import re
import subprocess
import sys
import zipfile
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from reading_cases import GAPS, INPUTS, content, noted, read

import srel_nb as sr
from srel_nb.reading.tables import _text, _workbooks

EXPECTED = list(csv.DictReader((INPUTS / "expected.csv").read_text().splitlines()))
MESSAGES = {
    "bare_rising.txt": "kind=",
    "count_is_cumulative.csv": "kind=",
    "columns_disagree.csv": "failure 8",
    "typo.csv": "line 9.*l40",
    "day_or_month.csv": "dayfirst=",
    "workbook.xlsx": "'Build A', 'Build B'",
}


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"] + row["sheet"])
def test_sample_files(row):
    path, sheet = INPUTS / row["file"], row["sheet"] or None
    if row["kind"] == "error":
        with pytest.raises(sr.DataError, match=f"{row['file']}: .*{MESSAGES[row['file']]}"):
            sr.read_failures(path, sheet)
        return
    data = sr.read_failures(path, sheet)
    assert (content(data)[0], data.n_failures) == (row["kind"], int(row["n_failures"]))
    assert data.duration == pytest.approx(float(row["duration"]))
    assert content(read(path.read_bytes(), sheet=sheet)) == content(data)


def test_covariates_are_named():
    assert noted(sr.read_failures(INPUTS / "covariates.csv"), "'E', 'F', 'C'")


def workbook(extension, rows):
    stream = io.BytesIO()
    if extension == "xls":
        book = xlwt.Workbook()
        sheet, dated = book.add_sheet("Log"), xlwt.easyxf(num_format_str="DD/MM/YYYY hh:mm")
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                sheet.write(i, j, value, dated if isinstance(value, date) else xlwt.Style.default_style)
        book.save(stream)
    elif extension == "ods":
        pd.DataFrame(rows).to_excel(stream, engine="odf", header=False, index=False)
    else:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.create_sheet("About", 0).append(["Exported on", date(2024, 5, 1)])
        book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_workbooks(extension):
    moments = [datetime(2024, 2, 1), datetime(2024, 2, 3, 6), datetime(2024, 3, 4, 18)]
    rows = [["Reports", None], [None, None], ["Key", "Created"], *[[f"A-{m.day}", m] for m in moments]]
    assert content(read(workbook(extension, rows))) == ("times", [2.25, 30.5], 0)
    assert content(read(workbook(extension, [["Gap"], [1.015], [4], [2]]))) == ("times", [1.015, 4, 2], 0)


def test_durations_in_cells():
    rows = [["Gap"], [timedelta(hours=30)], [timedelta(minutes=30)]]
    assert read(workbook("xlsx", rows), unit="hours").gaps.tolist() == [30, 0.5]


@pytest.mark.parametrize("cell", ["#N/A", "=1+2"])
@pytest.mark.parametrize("row", [1, 2, 4])
def test_a_cell_without_a_value_is_not_a_blank_line(cell, row):
    rows = [["Gap"], [4], [11], [2]]
    rows.insert(row, [cell])
    with pytest.raises(sr.DataError, match=f"row {row + 1}"):
        read(workbook("xlsx", rows))


def test_frames():
    frame = pd.DataFrame({"IF": GAPS, "Severity": [1, 2] * 6})
    assert sr.read_failures(frame).gaps.tolist() == sr.read_failures(pd.Series(GAPS)).gaps.tolist() == GAPS
    assert sr.read_failures(frame, where={"Severity": 2}).n_failures == 6
    assert sr.read_failures(pd.Series(pd.to_timedelta([90, 30], "min")), unit="hours").duration == 2
    created = pd.to_datetime(["2024-03-30 12:00", "2024-03-31 13:00"]).tz_localize("Europe/Berlin")
    assert sr.read_failures(pd.DataFrame({"created": created})).duration == 1
    weekly = pd.Series([7, 9, 2], pd.period_range("2024-03-04", periods=3, freq="W"), name="bugs")
    assert content(sr.read_failures(weekly)) == ("counts", [7, 9, 2], [7, 7, 7])
    with pytest.raises(sr.DataError, match="row 2"):
        sr.read_failures(pd.DataFrame({"IF": [4, np.nan, 2]}))


@pytest.mark.parametrize(
    "name", [row["file"] for row in EXPECTED if row["file"].endswith(("s.csv", "l.csv"))]
)
def test_a_frame_reads_like_its_file(name):
    if name != "german_excel.csv":
        assert content(sr.read_failures(pd.read_csv(INPUTS / name))) == content(
            sr.read_failures(INPUTS / name)
        )


@pytest.mark.parametrize(
    ("encoding", "word"),
    [
        ("cp1252", "Größe"),
        ("cp1251", "Ошибка в модуле печати"),
        ("cp932", "印刷モジュールの不具合"),
        ("utf-16-be", "é"),
    ],
)
def test_legacy_encodings(encoding, word):
    raw = f"Area;Gap\n{word};4\nother;11\n{word};2\n".encode(encoding)
    assert read(raw).gaps.tolist() == [4, 11, 2]
    assert read(raw, encoding=encoding, where={"Area": word}).gaps.tolist() == [4, 13]


def test_limits(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(_text.MAX_FILE_BYTES + 1)
    with pytest.raises(sr.DataError, match="256 MB"):
        sr.read_failures(tmp_path / "huge.csv")
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(stream)
    with pytest.raises(sr.DataError, match="distant cells"):
        read(stream.getvalue())
    monkeypatch.setattr(_workbooks, "MAX_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/filler.xml", bytes(2**20))
    with pytest.raises(sr.DataError, match="unpacks to over 1 MB"):
        read(stream.getvalue())


@pytest.mark.parametrize(
    ("source", "arguments", "message"),
    [
        (INPUTS / "absent.csv", {}, "absent.csv.*No such file"),
        (INPUTS / "misread", {}, "cannot be read"),
        ([4, 11], {}, "FailureTimes"),
        (io.BytesIO(bytes(range(256))), {}, "neither text nor a workbook"),
        (io.BytesIO((INPUTS / "workbook.xlsx").read_bytes()[:900]), {}, "damaged"),
        (io.BytesIO(b"[" * 100_000), {}, "nested"),
        (pd.DataFrame(), {}, "no row"),
        (INPUTS / "workbook.xlsx", {"sheet": "C"}, "1 'Build A', 2 'Build B'"),
        (INPUTS / "workbook.xlsx", {"encoding": "cp1252"}, "does not apply"),
        (INPUTS / "sfrat_times.csv", {"sheet": 1}, "does not apply"),
        (INPUTS / "sfrat_times.csv", {"dayfirst": True}, "does not apply"),
        (INPUTS / "sfrat_times.csv", {"start": "2024-03-04"}, "time on its clock"),
        (INPUTS / "sfrat_times.csv", {"kind": "weekly"}, "must be one of"),
        (INPUTS / "sfrat_times.csv", {"kind": "counts"}, "No column fits"),
        (INPUTS / "sfrat_times.csv", {"column": "TBF"}, "'FN', 'IF', 'FT'"),
        (INPUTS / "sfrat_times.csv", {"where": "FN"}, "takes conditions"),
        (INPUTS / "sfrat_times.csv", {"encoding": "klingon"}, "unknown"),
        (INPUTS / "jira.csv", {"timezone": "Mars/Olympus"}, "must be a zone"),
    ],
)
def test_bad_sources_and_arguments(source, arguments, message):
    with pytest.raises(sr.DataError, match=message):
        sr.read_failures(source, **arguments)


def test_damaged_files_raise_only_data_errors():
    rng = np.random.default_rng(0)
    pieces = [b"", b"\n", b",", b'"', b" ", b"-", b"#", b"(", b"0", b"x", b"\n\n", b"\xff", b"1e400", b"\t"]
    for row in EXPECTED:
        for _ in range(25):
            raw = bytearray((INPUTS / row["file"]).read_bytes())
            for at in rng.integers(len(raw), size=rng.integers(1, 4)):
                raw[at : at + rng.integers(4)] = pieces[rng.integers(len(pieces))]
            try:
                assert np.isfinite(read(bytes(raw)).duration)
            except sr.DataError as error:
                assert str(error).isprintable()


def test_text_files_do_not_need_pandas():
    script = "import sys, srel_nb; [srel_nb.read_failures(p) for p in sys.argv[1:]]; sys.exit('pandas' in sys.modules)"
    subprocess.run(
        [sys.executable, "-c", script, INPUTS / "sfrat_times.csv", INPUTS / "jira.csv"], check=True
    )


PAGE = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(
    r"```(?:text|json)\n(.*?)```\n\n(?:With `(.*?)` it reads|Reads) as (.*?)\.(?:\s)", PAGE, re.S
)


def test_every_example_on_the_page_is_checked():
    assert len(EXAMPLES) == len(re.findall("```(?:text|json)", PAGE)) > 10


@pytest.mark.parametrize(("text", "arguments", "description"), EXAMPLES)
def test_page_of_formats(text, arguments, description):
    assert read(text, **eval(f"dict({arguments})")).describe() == " ".join(description.split())
