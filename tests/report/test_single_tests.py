"""`assess_tests` and `srel tests`, on planted faults."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import srel_nb as sr
from srel_nb.report._cli import main

SUITE = """
import os, random, pytest

def run():
    return int(os.environ["RUN"])

def fails(name, risk):
    return random.Random(f"{name} {run()}").random() < risk

@pytest.fixture(autouse=True)
def database():
    assert run() != 30

@pytest.mark.parametrize("k", range(5))
def test_sound(k):
    pass

def test_always_flaky():
    assert not fails("always", 0.3)

def test_turns_flaky():
    assert run() < 40 or not fails("turns", 0.4)

def test_breaks():
    assert run() < 58

def test_mended():
    assert not 10 <= run() < 20

def test_seldom_run():
    if run() % 3:
        pytest.skip()
"""
DRIVER = """
import os, pytest
quick = ["-p", "no:cacheprovider", "-p", "no:unraisableexception"]
for run in range(1, 61):
    os.environ["RUN"] = str(run)
    pytest.main(["-q", "--tb=no", "--assert=plain", *quick, f"--junitxml=ci/run-{run}.xml"])
"""


def test_real_pytest_with_planted_faults(tmp_path, monkeypatch, capsys):
    (tmp_path / "test_shop.py").write_text(SUITE)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    subprocess.run([sys.executable, "-c", DRIVER], cwd=tmp_path, capture_output=True, check=True)
    assert main(["tests", str(tmp_path / "ci"), "--json", "--fail-on-new"]) == 3
    found = json.loads(capsys.readouterr().out)
    tests = {test["name"].removeprefix("test_shop::test_"): test for test in found["tests"]}
    troubled = {name: test["state"] for name, test in tests.items() if test["state"] != "passing"}
    assert troubled == {
        "breaks": "broken",
        "always_flaky": "flaky",
        "turns_flaky": "flaky",
        "mended": "fixed",
    }
    since = {name: found["runs"].index(tests[name]["since"]) + 1 for name in troubled}
    assert (since["breaks"], since["mended"], since["always_flaky"]) == (58, 20, 1)
    assert abs(since["turns_flaky"] - 40) <= 5
    assert [name for name, test in tests.items() if test["is_new"]] == ["breaks"]
    assert found["outages"] == ["run-30.xml"] and tests["seldom_run"]["attempts"] == 20


def table(sound=10, **marks):
    """A dot passes, x fails, r fails and passes its retry, and a space is a run without the test."""
    marks |= {f"sound {k}": "." * len(next(iter(marks.values()))) for k in range(sound)}
    results = {".": ["passed"], "x": ["failed"], "r": ["failed", "passed"], " ": []}
    rows = [
        (k, name, result) for name in marks for k, m in enumerate(marks[name], 1) for result in results[m]
    ]
    return pd.DataFrame(rows, columns=["Run", "Test", "Result"])


def gate(frame, tmp_path, *flags):
    frame.to_csv(tmp_path / "results.csv", index=False)
    return main(["tests", str(tmp_path / "results.csv"), "--fail-on-new", *flags])


def test_a_retry_that_passed_is_a_failure():
    test = sr.assess_tests(table(a="..r." * 15)).tests["a"]
    assert (test.state, test.failures, test.attempts) == ("flaky", 15, 75)


@pytest.mark.parametrize("past", ["x..." * 15, "." * 50 + "x" * 10])
def test_the_passes_needed_prove_the_fix(past):
    needed = sr.assess_tests(table(a=past)).tests["a"].passes_needed
    # The suite's chain is learned again and sees one more recovery, so the proof may come a little sooner.
    states = [sr.assess_tests(table(a=past + "." * n)).tests["a"].state for n in (needed // 2, needed)]
    assert states[0] != "fixed" == states[1]


def test_a_new_test_borrows_from_the_others():
    new, flaky = " " * 39 + ".", {f"f{k}": "x..." * 10 for k in range(30)}
    rng = np.random.default_rng(0)
    flaky = {name: "".join(rng.permutation(list(marks))) for name, marks in flaky.items()}
    calm, rough = (sr.assess_tests(t).tests["new"] for t in (table(new=new), table(new=new, **flaky)))
    assert calm.state == rough.state == "passing"
    assert rough.next_failure_probability > 5 * calm.next_failure_probability


def test_red_runs_count_flaky_tests_that_still_run():
    found = sr.assess_tests(
        table(a="x...." * 20, b=".x..." * 20, retired="x." * 25 + " " * 50, broken="x" * 100)
    )
    assert found.flaky_run_probability == pytest.approx(1 - 0.8**2, abs=0.03)
    assert found.tests["retired"].red_run_probability == 0


@pytest.mark.parametrize(
    ("marks", "flags", "status"),
    [
        ("x..." * 15 + "x", [], 0),
        ("." * 30 + "x" * 30, [], 0),
        ("." * 55 + "x" * 5, [], 3),
        ("." * 55 + "x" * 5, ["--recent", "1"], 0),
        ("." * 59 + "x", ["--recent", "1"], 3),
        ("." * 52 + "x..x..x.", [], 3),
        ("x......" * 8 + "x" * 9, [], 3),
        (" " * 58 + "xx", [], 3),
    ],
)
def test_the_gate_fails_only_for_new_trouble(marks, flags, status, tmp_path):
    assert gate(table(a=marks), tmp_path, *flags) == status


@pytest.mark.parametrize(("end", "status"), [("x...", 0), ("xxxx.", 0), ("x", 4), ("xxx", 3)])
def test_an_outage_is_one_event_unless_it_lasts(end, status, tmp_path):
    frame = table(1, **{f"t{k}": "." * 30 + end for k in range(30)})
    assert gate(frame, tmp_path) == status
    assert {t.state for t in sr.assess_tests(frame).tests.values()} == {
        "passing",
        "broken" if status == 3 else "passing",
    }


def test_names_stay_text(tmp_path):
    found = sr.assess_tests(table(**{"<b>a|b</b>$\x1b[2J": "x..." * 10}))
    assert "<b>" not in found.save_report(tmp_path / "tests.html").read_text()
    assert "\x1b" not in found.describe() + found.to_markdown() and r"`<b>a\|b" in found.to_markdown()


def test_bad_input_is_refused(tmp_path, capsys):
    assert gate(table(a="..x").drop(columns="Test"), tmp_path) == 2
    assert "No test is named" in capsys.readouterr().err
    assert gate(table(a="..x"), tmp_path, "--recent", "0") == 2
    assert gate(table(a="..x").assign(Result="skipped"), tmp_path) == 2
    assert gate(table(a="..x"), tmp_path, "--report", str(tmp_path / "results.csv")) == 2
    assert (tmp_path / "results.csv").read_text().startswith("Run,Test")
    with pytest.raises(sr.DataError, match="unit= does not apply"):
        sr.assess_tests(table(a="..x"), unit="hours")
