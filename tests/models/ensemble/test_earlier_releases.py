"""Earlier releases inform the count ahead while the present log bears them out."""

import json

import numpy as np
import pytest

import srel_nb as sr
from srel_nb.report._cli import main

FALLING = np.round(60 * np.exp(-np.arange(20) / 6))


def weekly(counts, start=None):
    log = sr.FailureCounts(counts, 7, "days")
    return log.with_calendar(start) if start else log


def ahead(fit, *earlier):
    return sr.Outlook(fit, earlier=earlier).failures_in("4 weeks")


@pytest.fixture(scope="module")
def fit():
    return sr.Ensemble().fit(weekly(FALLING[:10]))


def test_a_like_release_gains_weight_and_a_misleading_one_loses_it(fit):
    like, unlike = ahead(fit, weekly(2 * FALLING)), ahead(fit, weekly(FALLING[::-1]))
    weights = [int(found.note.split("%")[0].split()[-1]) for found in (like, unlike)]
    assert weights[0] > 70 and weights[1] < 5
    assert like.value == pytest.approx(FALLING[10:14].sum(), rel=0.2)
    assert unlike.value == pytest.approx(ahead(fit).value, rel=0.05)


def test_units_are_converted_or_refused(fit):
    assert ahead(fit, weekly(FALLING).scaled(24, "hours")) == ahead(fit, weekly(FALLING))
    for bad, message in [
        (sr.FailureCounts(FALLING), "unit"),
        (weekly([0, 0]), "no failures"),
        ([1, 2], "list of logs"),
    ]:
        with pytest.raises(sr.DataError, match=message):
            ahead(fit, bad)


def test_what_an_earlier_release_reports_later_is_not_used():
    fit = sr.GoelOkumoto().fit(weekly(FALLING[:5], "2025-03-03"))
    same, changed_later, changed_before = (
        ahead(fit, weekly(np.r_[FALLING[:week], 9 * FALLING[week:]], "2025-02-03")) for week in (20, 9, 8)
    )
    assert same == changed_later != changed_before


def test_the_verdict_rests_on_the_present_release(capsys):
    assert main(["assess", "sys3", "--target-mtbf", "5000", "--earlier", "sys1", "--json"]) == 0
    informed, alone = json.loads(capsys.readouterr().out), sr.assess("sys3", 5000).to_dict()
    # The waits in a verdict look ahead, and so may borrow. What it says of the present may not.
    assert all(
        informed["verdict"][key] == alone["verdict"][key] for key in ("outcome", "probability", "doubtful")
    )
    assert informed["mtbf"] == alone["mtbf"]
    assert "earlier releases" in informed["failures_ahead"]["note"]
