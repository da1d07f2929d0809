"""A plan counts for as much as the log says, and nothing but a plan brings later effort into a forecast."""

import json

import numpy as np
import pytest

import srel_nb as sr
from srel_nb.report._cli import main

HOURS = np.random.default_rng(0).gamma(2, 20, 24)


def staffed(means, hours=HOURS, **options):
    return sr.FailureCounts(np.random.default_rng(1).poisson(means), covariates={"hours": hours}, **options)


def ahead(fit, hours, period=2):
    return sr.Outlook(fit).failures_in(period, covariates={"hours": [hours] * 2})


@pytest.mark.parametrize("start", [None, "2025-01-06"])
def test_the_log_decides_how_much_a_plan_matters(start):
    logs = [staffed(means, lengths=7, unit="days") for means in (HOURS / 4, np.full(24, 10))]
    driven, idle = (sr.assess(log.with_calendar(start) if start else log).fit for log in logs)
    for hours in (16, 80):
        assert ahead(driven, hours, "2 weeks").value == pytest.approx(hours / 2, rel=0.3)
        assert ahead(idle, hours, "2 weeks").value == pytest.approx(20, rel=0.25)


def test_covariates_change_no_forecast_without_a_plan():
    data = staffed(HOURS / 4)
    told, blind = (sr.assess(log).to_dict() for log in (data, sr.FailureCounts(data.counts)))
    # The periods are those that effort does not explain, so they alone may differ.
    assert told | {"periods": None} == blind | {"periods": None}


@pytest.mark.parametrize("model", [sr.Ensemble(), sr.CovariateNHPP()])
def test_later_values_never_reach_an_earlier_forecast(model):
    logs = staffed(HOURS / 4), staffed(HOURS / 4, np.r_[HOURS[:12], 3 * HOURS[12:]])
    first, second = ([f.mean() for f in sr.prequential(model, log[:15], start=10).forecasts] for log in logs)
    assert first[:3] == second[:3]
    first, second = (ahead(model.fit(log[:12]), 30) for log in logs)
    assert first == second != ahead(model.fit(logs[0][:12]), 90)


def test_an_effort_that_never_varied_says_so():
    assert "never varied" in ahead(sr.GoelOkumoto().fit(staffed(np.full(24, 5), np.full(24, 40))), 80).note


def test_dwindling_effort_is_a_caution():
    hours = np.r_[HOURS[:18], HOURS[18:] / 8]
    assert any("less testing" in caution for caution in sr.assess(staffed(hours / 4, hours)).cautions)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"Hours": [1, 2]}, "It has 'hours'"),
        ({"hours": [1, 2, 3]}, "period is 2"),
        ({"hours": [1, np.nan]}, "missing"),
        ({"hours": [1, -1]}, "negative"),
        ({}, "empty"),
    ],
)
def test_bad_plans_are_refused(plan, message):
    with pytest.raises(sr.DataError, match=message):
        sr.Outlook(sr.GoelOkumoto().fit(staffed(HOURS / 4))).failures_in(2, covariates=plan)


def test_a_plan_on_the_command_line(capsys):
    assert main(["assess", "dmetrics1", "--plan", "tc=60,60,20", "--json"]) == 0
    expected = sr.assess("dmetrics1").outlook().failures_in(3, covariates={"tc": [60, 60, 20]})
    assert json.loads(capsys.readouterr().out)["planned_failures"] == vars(expected)
    for source, plan in [("dmetrics1", "60,60"), ("dmetrics1", "tc=60,x"), ("ntds", "tc=60")]:
        assert main(["assess", source, "--plan", plan]) == 2
