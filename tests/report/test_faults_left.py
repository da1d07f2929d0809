"""What `assess` says of encounters, reviews, flaky tests and tests with few failures."""

import io
import json

import numpy as np
import pytest
from scipy import stats

import srel_nb as sr
from srel_nb.assessment._faults import faults_of_encounters
from srel_nb.report._cli import main


def crashes(rates, size, rng, life=1.0):
    """Each fault can be met for a share `life` of the test."""
    met = rng.choice(len(rates), size, p=rates / rates.sum())
    times = rng.uniform(0, 1 - life, len(rates))[met] + rng.uniform(0, life, size)
    return sr.Encounters.from_table(met, times, end=1)


def shown(result):
    json.dumps(result.to_dict(), allow_nan=False)
    assert "<img" in result._repr_html_() and result.plot().axes and len(result.summary())
    return " ".join(result.describe(details=True).split())


def test_a_fixed_stock_gets_the_gamma_models_answers():
    rng = np.random.default_rng(3)
    log = crashes(rng.exponential(size=150), 600, rng)
    result, fit = sr.assess(log), sr.Recapture(rates="gamma").fit(log)
    faults, once = result.faults, (log.counts == 1).sum()
    assert (
        result.remaining_faults == faults.remaining == fit.remaining_estimate() and not faults.keep_arriving
    )
    assert (
        faults.new_faults == fit.new_faults_in(faults.ahead) and faults.probability_new == fit.probability_new
    )
    assert faults.good_turing_coverage == pytest.approx(1 - once / 600)
    assert faults.back_test.came == (log.first > np.sort(np.concatenate(log.times))[399]).sum()
    assert faults.curve.median[-1] == len(log) + faults.new_faults.value
    assert "FAULTS LEFT" in shown(result)


def test_changing_code_gets_no_total():
    rng = np.random.default_rng(0)
    result = sr.assess(crashes(rng.exponential(size=300), 1500, rng, life=0.2))
    faults = result.to_dict()["faults"]
    assert faults["keep_arriving"] and faults["method"] == "recent share" and faults["chao_remaining"] is None
    assert result.to_dict()["remaining_faults"]["value"] is None and "KEEP ARRIVING" in shown(result)


@pytest.mark.filterwarnings("ignore::srel_nb.OverdispersionWarning")
def test_very_uneven_rates_and_coarse_dates_are_no_alarm():
    rates, rng = 1 / np.arange(1, 5001), np.random.default_rng(0)
    met = rng.choice(5000, 3600, p=rates / rates.sum())
    log = sr.Encounters.from_table(met[:3000], rng.integers(1, 9, 3000), end=8)
    faults = faults_of_encounters(sr.Recapture(rates="gamma").fit(log), 0)
    assert not faults.keep_arriving and faults.method == "Good-Toulmin" and faults.ahead == 600
    assert faults.new_faults.low <= len(set(met)) - len(log) <= faults.new_faults.high
    assert faults.remaining.low <= 5000 - len(log) and faults.remaining.high == np.inf


@pytest.mark.parametrize(("life", "alarm"), [(1.0, False), (0.1, True)])
def test_removed_counters_are_not_taken_for_changing_code(life, alarm):
    rng = np.random.default_rng(0)
    log = crashes(rng.exponential(size=200), 1500, rng, life).with_counters_for(0.2)
    assert faults_of_encounters(sr.Recapture(rates="gamma").fit(log), 0).keep_arriving is alarm


def test_a_review_is_assessed_from_its_file(tmp_path, capsys):
    rng = np.random.default_rng(0)
    ticks = rng.random((40, 5)) < 0.4
    rows = (",".join([f"F{i}", *np.where(row, "x", "")]) for i, row in enumerate(ticks) if row.any())
    (path := tmp_path / "review.csv").write_text("\n".join(["Fault,A,B,C,D,E", *rows]))
    result = sr.assess(path)
    assert result.faults.remaining.low <= (~ticks.any(axis=1)).sum() <= result.faults.remaining.high
    assert "one more reviewer" in shown(result) and result.to_dict()["next_failure"] is None
    assert main(["assess", str(path), "--target-mtbf", "5"]) == 2 and "no clock" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("lengths", "tail"), [([12, 19, 22, 19, 28], 30), ([], 7), ([5], 0), ([1, 1, 1], 0), ([90, 40, 9, 3], 2)]
)
@pytest.mark.parametrize("target", [30, 100])
def test_the_passes_needed_are_just_enough(lengths, tail, target):
    verdict = sr.assess(sr.RunLengths(lengths, tail), target).verdict
    needed = int(verdict.failure_free_needed)
    assert f"{needed:,} more passing run" in verdict.text
    met = [
        sr.assess(sr.RunLengths(lengths, tail + k), target).verdict.outcome == "met"
        for k in (needed // 2, needed - 1, needed)
    ]
    assert met == [False, False, True]


def test_the_chart_for_runs_is_walds_test():
    rng, decisions = np.random.default_rng(0), set()
    for _ in range(200):
        failed = rng.random(rng.integers(1, 150)) < rng.choice([0.1, 0.2])
        ratio = np.cumsum(np.where(failed, np.log(2), np.log(0.8 / 0.9)))
        crossed = np.flatnonzero(np.abs(ratio) >= np.log(9))
        chart = sr.Demonstration(~failed, target_mtbf=10)
        decisions.add(chart.decision)
        if crossed.size:
            assert chart.decision == ("reject" if ratio[crossed[0]] > 0 else "accept")
            assert f"run {crossed[0] + 1}." in chart.describe()
        else:
            assert chart.time_to_accept == np.ceil((ratio[-1] + np.log(9)) / np.log(0.9 / 0.8))
    assert len(decisions) == 3 and chart.plot().axes


@pytest.mark.parametrize("failures", range(4))
def test_few_failures_get_the_chi_square_limits(failures):
    log = sr.FailureTimes([20] * failures, tail=500 - 20 * failures, unit="hours")
    result = sr.assess(log, target_mtbf=300)
    assert result.mtbf.low == pytest.approx(1000 / stats.chi2.ppf(0.95, 2 * failures + 2))
    assert result.mtbf.high == pytest.approx(
        1000 / stats.chi2.ppf(0.05, 2 * failures) if failures else np.inf
    )
    assert result.verdict.probability == pytest.approx(stats.poisson.sf(failures, 500 / 300))
    assert result.verdict.outcome == "unclear" and "with no failure" in shown(result)
    needed = result.verdict.failure_free_needed
    outcomes = [sr.assess(log.with_tail(log.tail + t), 300).verdict.outcome for t in (0.999 * needed, needed)]
    assert outcomes == ["unclear", "met"]
    assert sr.assess(log, 1e5).verdict.outcome == ("not met" if failures else "unclear")


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("Hours\n(500)\n", {}),
        ('{"gaps": [], "tail": 500, "unit": "hours"}', {}),
        ("Test hours,Failures\n300,0\n200,0\n", {}),
        ("Week,Test hours,Failures\n1,200,0\n2,200,0\n3,100,0\n", {}),
        ("Created\n2024-01-01\n", {"start": "2024-03-01", "end": "2024-03-21 20:00", "unit": "hours"}),
    ],
)
def test_a_file_without_failures_gets_a_verdict(tmp_path, text, arguments):
    (path := tmp_path / "test.txt").write_text(text)
    result = sr.assess(sr.read_failures(path, **arguments), target_mtbf="100 h")
    assert result.verdict.outcome == "met" and result.verdict.probability == pytest.approx(1 - np.exp(-5))
    assert "no upper limit" in shown(result) and result.chain is None


def test_few_failures_have_no_breakdown():
    export = io.StringIO("Issue key,Component,Created\nA-1,ui,2024-03-02\nA-2,db,2024-03-09\n")
    with pytest.raises(sr.DataError, match="4 failures or more"):
        sr.assess(export, by="Component")
