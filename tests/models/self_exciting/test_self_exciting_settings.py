"""The self-exciting model's settings, limits and explorer."""

import html
import re

import numpy as np
import pytest
from contract import assert_sound

import srel_nb as sr


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"scale_prior": 1}, "pair"),
        ({"shape_prior": (1, 2, 3)}, "pair"),
        ({"bug_prior": None}, "pair"),
        ({"bug_prior": (0, 1)}, "above zero"),
        ({"bug_prior": []}, "pair"),
        ({"bug_prior": [0.1, 0.5, 0.1]}, "one for each fix"),
        ({"bug_prior": {3: (5, 1), 4: (5, 1)}}, "one for each fix"),
        ({"bug_prior": [(1, 9), (5, 0)]}, "fix 2 .* above zero"),
        ({"bug_prior": [(1, 9), (5, 1), 3]}, "fix 3 .* pair"),
        ({"bug_prior": [(1, 9), (5, 1)], "dependence": "common"}, "needs dependence='separate'"),
        ({"bug_prior": [(1, 9), (5, 1)], "dependence": "markov"}, "needs dependence='separate'"),
        ({"count_prior": (1, np.nan)}, "finite"),
        ({"scale_prior": (1, 1), "count_prior": (1, 1)}, "only one"),
        ({"baseline": "weibull"}, "'exponential'"),
        ({"dependence": ["common"]}, "'markov'"),
    ],
)
def test_bad_settings(settings, words):
    with pytest.raises(sr.DataError, match=words):
        sr.SelfExciting(**settings)


@pytest.mark.parametrize("method", ["fit", "log_evidence", "compare", "explore"])
def test_size_limit(method):
    with pytest.raises(sr.DataError, match="at most 2,000"):
        getattr(sr.SelfExciting(), method)(np.ones(sr.SelfExciting.max_failures + 1))


def test_ties_are_spread_under_the_reports_priors_too():
    fit = sr.SelfExciting((1, 1), (2, 2), (1, 1)).fit(sr.load_dataset("sys1"), draws=50, diagnose=False)
    assert_sound(fit)
    assert "Zero gaps (3)" in fit.message and fit.bug_probabilities.max() < 1


def test_short_chains_warn():
    with pytest.warns(sr.ChainWarning):
        assert "mixed poorly" in sr.SelfExciting().fit([3, 8, 5, 20], draws=20).message


def printed_fit(explorer, data):
    return eval(html.unescape(re.sub("<.*?>", "", explorer.call.value)), {"sr": sr, "data": data})


def test_explorer_prints_the_call_behind_its_view():
    data = sr.load_dataset("ntds")
    explorer = sr.SelfExciting(scale_prior=(1, 1)).explore(data)
    before = explorer.text.value
    explorer.controls["bug_prior_0"].value = 9
    fit = printed_fit(explorer, data)
    assert fit.model.bug_prior == (9, 9)
    assert f"fixes: {fit.expected_bad_fixes:.1f} " in explorer.text.value != before


@pytest.mark.parametrize("bug_prior", [(1, 3), [(1, 3)] * 4])
def test_explorer_marks_fixes(bug_prior):
    data = sr.FailureTimes([3, 8, 5, 20])
    explorer = sr.SelfExciting(bug_prior=bug_prior).explore(data)
    explorer.controls["risky_chance"].value = 0.9
    explorer.controls["risky"].value = (2, 4)
    fit = printed_fit(explorer, data)
    assert fit.prior_bug_probabilities == pytest.approx([0.25, 0.9, 0.25, 0.9])
    assert f"Marked fix 2: 0.90 before the log, {fit.bug_probabilities[1]:.2f} after" in explorer.text.value
    explorer.controls["dependence"].value = "common"
    assert "To mark a fix" in explorer.error.value
