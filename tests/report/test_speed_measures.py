"""What makes `assess` quick must leave its answers alone, or say that it did not."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

import srel_nb as sr
from srel_nb.assessment._ranking import Contest, rank_models
from srel_nb.core import _work

GAPS = np.random.default_rng(0).exponential(np.linspace(5, 20, 310))
MEMBERS = [sr.DriftingRate(), sr.GoelOkumoto(), sr.MusaOkumoto(), sr.HiddenMarkovChain(2, "full")]


def python(code, threads=2):
    settings = os.environ | {"SREL_NB_THREADS": str(threads)}
    return subprocess.run(
        [sys.executable, "-c", code], env=settings, capture_output=True, text=True, check=True
    ).stdout


def test_shortcuts_are_named_and_thorough_takes_none():
    quick, thorough = sr.assess(GAPS), sr.assess(GAPS, thorough=True)
    rows = {row["model"]: row for row in quick.to_dict()["ranking"]}
    assert "--thorough" in rows["SelfExciting"]["problem"] and rows["SelfExciting"]["log_score"] is None
    assert rows["Weibull"]["note"] in quick.describe(details=True) and "1%" in rows["Weibull"]["note"]
    assert {len(scores.u) for scores in quick.scores.values()} == {300}
    assert "SelfExciting" in thorough.scores and not any(row.note for row in thorough.ranking)
    for name, scores in quick.scores.items():
        allowed = 0.01 if rows[name]["note"] else 0.0
        assert scores.log_score == pytest.approx(thorough.scores[name].log_score, abs=allowed)
    assert quick.to_dict() | {"ranking": None} == thorough.to_dict() | {"ranking": None}


def test_the_rivals_are_tested_only_when_the_ranking_is_read(monkeypatch):
    tested, rival_row = [], Contest.rival_row
    monkeypatch.setattr(Contest, "rival_row", lambda *given: tested.append(given[1]) or rival_row(*given))
    result = sr.assess(sr.FailureCounts([9, 7, 8, 4, 5, 2, 3, 1]))
    assert str(result) and not tested
    assert result.ranking is result.ranking and sr.Weibull() in tested


def test_sparse_refits_do_not_look_ahead():
    changed = np.r_[GAPS[:304], 50 * GAPS[304:]]
    u = [Contest(sr.FailureTimes(gaps), 290).rival_row(sr.Weibull()).scores.u for gaps in (GAPS, changed)]
    assert (u[0][:14] == u[1][:14]).all() and u[0][14] != u[1][14]


@pytest.mark.parametrize("gaps", [np.ceil(GAPS[:40]), np.r_[10 * np.ceil(GAPS[:30]), np.ceil(GAPS[30:40])]])
def test_reused_scores_equal_a_fresh_back_test(gaps):
    log = sr.FailureTimes(gaps)
    rows = {row.name: row for row in rank_models(sr.Ensemble([sr.MusaOkumoto()]).fit(log), Contest(log, 10))}
    fresh = sr.prequential(sr.MusaOkumoto(), log, 10)
    for field in ("u", "log_probabilities", "observed"):
        assert getattr(rows["MusaOkumoto"].scores, field) == pytest.approx(getattr(fresh, field), rel=1e-9)


@pytest.mark.parametrize("last", [3.0, 0.0])
def test_one_pass_of_the_filter_serves_every_tail(last):
    logs, model = (
        [sr.FailureTimes([*GAPS[:20], last], tail) for tail in (40, 0)],
        sr.FilteredHMM(max_states=2),
    )
    for shared, log in zip(model._fit_each(logs, 1), logs, strict=True):
        assert shared.forecast().sf(10) == model.fit(log, 1).forecast().sf(10)


@pytest.mark.parametrize(
    "model",
    [
        *map(sr.NHPP, sr.NHPP.families),
        *(sr.MusaOkumoto(), sr.DelayedSShaped(), sr.PowerLaw(), sr.JelinskiMoranda(), sr.LittlewoodVerrall()),
        *(sr.DriftingRate(0.5), sr.HiddenMarkovChain(2, "full"), sr.Recapture(), sr.PhaseType(2)),
        *(sr.Ensemble(MEMBERS), sr.Ensemble(MEMBERS, recalibrate=False)),
    ],
    ids=lambda model: model.name,
)
def test_forecasts_in_a_batch_equal_each_alone(model):
    forecasts = model.one_step_forecasts(sr.load_dataset("ntds"), 5)
    times = np.outer(np.linspace(1, 2, len(forecasts)), [0, 1e-9, 0.5, 20, 1e6])
    alone = np.array([forecast.logsf(t) for forecast, t in zip(forecasts, times, strict=True)])
    np.testing.assert_allclose(type(forecasts[0])._logsf_of_each(forecasts, times), alone, rtol=1e-11)


@pytest.mark.parametrize("model", [*MEMBERS, sr.Ensemble(MEMBERS)], ids=lambda model: model.name)
def test_counts_scored_in_a_batch_equal_each_alone(model):
    scores = sr.prequential(model, sr.FailureCounts([7, 9, 5, 0, 4, 12, 3, 0, 1, 2], [1, 2] * 5), 4, seed=3)
    pairs = list(zip(scores.forecasts, scores.observed, strict=True))
    luck = _work.streams(3, 1)[0].random(6)
    u = [f.cdf(k - 1) + share * f.pmf(k) for (f, k), share in zip(pairs, luck, strict=True)]
    np.testing.assert_allclose(scores.log_probabilities, [f.logpmf(k) for f, k in pairs], rtol=1e-11)
    np.testing.assert_allclose(scores.u, u, rtol=1e-9)


@pytest.mark.parametrize("tail", [40, 1e9])
def test_one_pass_of_a_drifting_rate_serves_every_tail_and_the_back_test(tail):
    logs, model = [sr.FailureTimes(GAPS[:20], each) for each in (tail, 0)], sr.DriftingRate(0.5)
    fresh = [forecast.sf(10) for forecast in model.one_step_forecasts(logs[0], 5)]
    for shared, log in zip(model._fit_each(logs, 0), logs, strict=True):
        assert shared.forecast().sf(10) == model.fit(log).forecast().sf(10)
        assert [forecast.sf(10) for forecast in shared._past_forecasts(5)] == fresh


def test_the_command_gives_the_same_answer_on_two_cores(monkeypatch):
    monkeypatch.setenv("SREL_NB_THREADS", "1")
    code = "import sys; from srel_nb.report._start import main; sys.argv = 'srel assess ntds --json'.split(); main()"
    assert json.loads(python(code)) == json.loads(json.dumps(sr.assess("ntds").to_dict()))


@pytest.mark.parametrize(
    ("setting", "seconds", "lines"),
    [
        ("1", 1, []),
        ("1", 6, ["Work: 25% after 6 s"]),
        ("1", 8, ["Work: 25% after 8 s", "Work: 75% after 24 s"]),
        ("0", 8, []),
    ],
)
def test_slow_work_writes_an_occasional_line_to_a_log(setting, seconds, lines, monkeypatch, capsys):
    clock = [0.0]
    monkeypatch.setenv("SREL_NB_PROGRESS", setting)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    monkeypatch.setattr(_work.time, "monotonic", lambda: clock[0])
    for _ in _work.progress(range(4), "Work"):
        clock[0] += seconds
    assert capsys.readouterr().err.splitlines() == lines
