"""The course of a log, and the one set of futures behind every answer."""

import json

import numpy as np
import pandas as pd
import pytest

import srel_nb as sr
from srel_nb.report._cli import main
from srel_nb.report._first_screen import first_screen

LEVEL = sr.FailureCounts([5, 9, 12, 10, 13, 11, 12, 10, 11, 12], 7, "days")
LOGS = {
    "counts": LEVEL,
    "dated": LEVEL.with_calendar("2025-01-06"),
    "gaps": sr.FailureTimes(np.random.default_rng(1).exponential(0.7, 40), unit="days"),
}


def outlook(log, course):
    return sr.Outlook(sr.Ensemble(course=course).fit(log), draws=1000)


@pytest.mark.parametrize("log", LOGS.values(), ids=LOGS)
def test_a_release_dies_away_in_any_unit_and_an_ongoing_project_does_not(log):
    release, ongoing, in_hours = outlook(log, "release"), outlook(log, "ongoing"), log.scaled(24, "hours")
    target = 3 * ongoing.mtbf().value
    wait = release.testing_needed(mtbf=target).value
    assert 0 < wait < 3 * log.duration and ongoing.testing_needed(mtbf=target).value == np.inf
    assert outlook(in_hours, "release").testing_needed(mtbf=24 * target).value == pytest.approx(
        24 * wait, rel=0.1
    )

    left, counts = release.remaining_faults(), [release.failures_in(days) for days in (7, 365, 1e6)]
    assert all(n.low <= left.low and n.value <= left.value and n.high <= left.high for n in counts)
    assert counts[-1].value == left.value < np.inf == ongoing.remaining_faults().value


@pytest.mark.parametrize("course", ["release", "ongoing"])
def test_the_counts_are_those_of_the_rates_that_give_the_wait(course):
    fit, days = sr.Ensemble(course=course).fit(LOGS["dated"]), np.linspace(0, 140, 561)
    rate_at = fit.rates_ahead(2000, 3)
    expected = np.trapezoid([rate_at(day) for day in days], days, axis=0)
    counts = fit.totals_by(np.array([140.0]), 2000, 3)[:, 0]
    assert (
        counts.mean() == pytest.approx(expected.mean(), rel=0.02)
        and np.corrcoef(counts, expected)[0, 1] > 0.9
    )
    assert (rate_at(0) == fit.rates_now(2000, 3)).all()


@pytest.mark.parametrize("half_life", [4, 40])
def test_a_large_log_outweighs_the_prior(half_life):
    log = sr.FailureCounts(np.random.default_rng(0).poisson(3000 * 0.5 ** (np.arange(20) / half_life)))
    release = outlook(log, "release")
    assert release.testing_needed(mtbf=2 * release.mtbf().value).value == pytest.approx(half_life, rel=0.25)


def test_calling_a_log_a_release_earns_it_no_met_after_a_regression():
    rng, rates = np.random.default_rng(0), np.r_[np.geomspace(6, 1, 100), [3] * 6]
    for _ in range(3):
        log = sr.FailureCounts(rng.poisson(rates), unit="days").with_calendar("2025-01-06")
        release, ongoing = (sr.assess(log, 0.5, course=course) for course in ("release", "ongoing"))
        assert release.verdict.probability <= ongoing.verdict.probability < 0.9
        if release.outlook().probability_of_mtbf(0.5) > release.verdict.probability + 0.1:
            assert "stricter" in release.verdict.text


def test_the_course_is_inferred_and_named(tmp_path, capsys):
    table = pd.DataFrame({"Created": pd.date_range("2025-01-06", periods=60), "Version": ["1.0", "2.0"] * 30})
    table.to_csv(path := tmp_path / "jira.csv", index=False)
    whole, version = (sr.assess(sr.read_failures(path, where=where)) for where in (None, "Version=2.0"))
    assert (whole.course, version.course) == ("ongoing", "release")
    assert "--course release" in first_screen(whole).scope and "no total" in str(whole)
    assert "--course ongoing" in first_screen(version).scope and "Not yet found" in str(version)

    assert main(["assess", str(path), "--course", "release", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["course"], found["course_source"]) == ("release", "given")
    assert sr.assess_many({"a": path}, course={"a": "release"}).loc["a", "course"] == "release"
    assert sr.assess([True] * 40, course="release").to_dict()["course"] is None


def test_a_course_that_cannot_apply_is_refused():
    for wrong in (
        lambda: sr.assess("ntds", course="1.0"),
        lambda: sr.Ensemble([sr.PowerLaw()], course="release"),
    ):
        with pytest.raises(sr.DataError, match="course"):
            wrong()


def test_one_last_batch_is_no_regression():
    created = np.repeat(["2025-03-03", "2025-03-31", "2025-04-22"], [8, 4, 15])
    result = sr.assess(pd.DataFrame({"Issue key": range(27), "Created": created}))
    assert result.mtbf.low < 50 / 26 < result.mtbf.high


def test_days_off_ahead_explain_a_count_below_the_mtbfs():
    log = sr.FailureCounts([4] * 42, unit="days").with_calendar(
        "2025-01-06", holidays="2025-02-17..2025-02-28"
    )
    soon, later = (outlook(log, None).failures_in(days) for days in (7, 100))
    assert soon.high == 0 and "Days off" in soon.note and not later.note
