"""The main job, on every kind of log."""

import json

import numpy as np
import pytest
from contract import AWKWARD_COUNTS, AWKWARD_GAPS

import srel_nb as sr


@pytest.fixture(scope="module")
def sys1():
    return sr.assess(sr.load_dataset("sys1"), target_mtbf=500)


def assert_presentable(result):
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["schema_version"] == 1
    assert "nan" not in result.describe(details=True).lower()


def test_system_1(sys1):
    names, scores = zip(*((name, s.log_score) for name, s in sys1.scores.items()), strict=True)
    assert {"Ensemble", "JelinskiMoranda", "BayesianHMM(filtered)", "SelfExciting", "Recapture"} <= set(names)
    assert list(scores) == sorted(scores, reverse=True) and len(sys1.summary()) == len(sys1.ranking)
    assert sys1.verdict.outcome == "met" and sys1.trend.direction == "growth" and not sys1.cautions
    assert sys1.remaining_faults.low < sys1.remaining_faults.value < sys1.remaining_faults.high
    assert "Gradual change (MorandaGeometric)" in sys1.describe(details=True)
    assert sys1.forecast().median() == sr.Ensemble().fit(sys1.data).forecast().median()
    assert_presentable(sys1)


def test_the_documented_json_fields_are_the_real_ones(sys1, request):
    page = (request.config.rootpath / "docs" / "command-line.md").read_text()
    findings = sys1.to_dict()
    nested = [value[0] if isinstance(value, list) and value else value for value in findings.values()]
    keys = [*findings, *(key for value in nested if isinstance(value, dict) for key in value)]
    assert [key for key in keys if f"`{key}`" not in page] == []


def test_units_do_not_matter():
    days = sr.load_dataset("ntds")
    first, second = sr.assess(days, 100), sr.assess(days.scaled(24, "hours"), 2400)
    assert second.forecast().median() == pytest.approx(24 * first.forecast().median(), rel=1e-3)
    assert second.mtbf.value == pytest.approx(24 * first.mtbf.value, rel=0.02)
    assert second.verdict.probability == pytest.approx(first.verdict.probability, abs=0.02)


@pytest.mark.parametrize(
    "data",
    [
        *AWKWARD_GAPS.values(),
        *(sr.FailureCounts(c) for name, c in AWKWARD_COUNTS.items() if "last" not in name),
    ],
)
def test_awkward_logs(data):
    assert_presentable(sr.assess(data, target_mtbf=5))


def test_no_growth_is_said_and_not_extrapolated():
    result = sr.assess(sr.load_dataset("sys1").gaps[59::-1], target_mtbf=5000)
    assert result.verdict.outcome == "not met" and result.verdict.testing_needed is None
    assert "may never get there" in result.verdict.text and result.remaining_faults.high == np.inf


def test_it_says_when_no_model_forecasts_well():
    result = sr.assess([100.0] * 60, target_mtbf=10)
    assert "No model forecasts this log well" in result.cautions[0] and "doubtful" in result.verdict.text


def test_dates_without_times_of_day_keep_their_rate():
    reports = np.floor(np.random.default_rng(0).exponential(0.2, 200).cumsum())
    result = sr.assess(sr.FailureTimes.from_cumulative(reports, unit="days"))
    assert result.mtbf.low < 0.2 < result.mtbf.high and "Assess counts" in result.cautions[0]


def test_counts():
    result = sr.assess(sr.load_dataset("sys3g"))
    assert (
        "GoelOkumoto" in result.scores and "JelinskiMoranda" not in result.scores and result.chain is not None
    )
    assert "counted in 56 intervals" in result._repr_html_()


@pytest.mark.parametrize("faults", [3, 12])
def test_encounters_count_faults_from_every_encounter(faults):
    rng = np.random.default_rng(0)
    data = sr.Encounters([np.sort(rng.uniform(0, 100, 1 + rng.poisson(2))) for _ in range(faults)], end=100)
    result = sr.assess(data, target_mtbf=10)
    assert result.remaining_faults.high == sr.Recapture(rates="gamma").fit(data).remaining_estimate().high
    assert "Faults not yet found" in result._repr_html_()
    assert_presentable(result)


@pytest.mark.parametrize("history", [[True] * 9 + [False] + [True] * 30 + [False], ["fail"] * 4, [True] * 5])
def test_pass_fail_histories_use_the_imprecise_model(history):
    result = sr.assess(history, target_mtbf=10)
    assert (
        result.fit.mean_bounds == sr.ImpreciseRuns().fit(history).mean_bounds
        and "<img" in result._repr_html_()
    )
    assert_presentable(result)


def test_a_long_log_says_what_was_left_out():
    result = sr.assess(np.random.default_rng(0).exponential(10, 5001))
    assert result.mtbf.low < 10 < result.mtbf.high and len(result.scores["Ensemble"].u) == 500
    assert "BayesianHMM(filtered)" in result.scores and not result.fit.left_out
    assert next(row for row in result.ranking if row.name == "SelfExciting").problem


@pytest.mark.parametrize("data", [[], [0, 0], [0] * 8, [1, 2, None, 4, 5], 7, None, sr.FailureCounts([0, 9])])
def test_unusable_logs_are_refused(data):
    with pytest.raises(sr.DataError):
        sr.assess(data)


def test_a_recent_regression_makes_the_verdict_doubtful():
    result = sr.assess(np.r_[sr.load_dataset("sys2").gaps, 40, 9, 12, 13, 6], target_mtbf=10)
    assert result.verdict.doubtful and "faster than forecast" in result.verdict.text
    assert result.verdict.outcome == "met" and 'class="box unclear"' in result._repr_html_()


@pytest.mark.parametrize("data", [[1, 2, 5, 12], sr.FailureCounts([7, 9, 4], [40, 40, 24])])
def test_the_shortest_logs_are_assessed_with_a_caution(data):
    result = sr.assess(data, target_mtbf=5)
    assert "only 1 forecast could" in result.cautions[-1] and "<img" in result._repr_html_()
    assert_presentable(result)


def test_a_met_that_rests_on_a_long_silence_is_doubtful():
    log = sr.FailureTimes(np.random.default_rng(0).exponential(1, 25), tail=300)
    met, missed = sr.assess(log, 2).verdict, sr.assess(log, 1e7).verdict
    assert (met.outcome, met.doubtful, missed.outcome, missed.doubtful) == ("met", True, "not met", False)
    assert "slackened" in met.text
