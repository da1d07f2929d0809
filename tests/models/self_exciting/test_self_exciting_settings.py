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
        ({"bug_size": 0}, "above zero"),
        ({"bug_size": (0.1, 1)}, "bug_size"),
        ({"bug_size": sr.Between(1, 1e6)}, "share of the program's"),
        ({"bug_size": sr.Between("1h", "2h")}, "plain numbers"),
        ({"bug_prior": sr.Between(5, 30)}, "below 1"),
        ({"as_recorded": "yes"}, "True or False"),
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


@pytest.mark.parametrize("baseline", ["power", "logarithmic"])
def test_ranges_hold_nine_tenths_of_the_prior(baseline):
    ranges = {"scale": (0.5, 8), "shape": (0.3, 0.9), "chance": (0.05, 0.3), "bug_size": (0.01, 1)}
    scale, shape, chance, size = (sr.Between(*ends) for ends in ranges.values())
    model = sr.SelfExciting(scale, shape, chance, bug_size=size, dependence="common", baseline=baseline)
    prior = model.fit([3, 8, 5, 20], draws=20, diagnose=False).to_arviz(draws=3000).prior
    for name, (low, high) in ranges.items():
        draws = prior[name].values
        assert [np.mean(draws < low), np.mean(draws > high)] == pytest.approx([0.05, 0.05], abs=0.015), name


def test_prior_logs_hold_the_stated_failures_of_the_program():
    model = sr.SelfExciting(bug_prior=(1e-9, 1), count_prior=sr.Between(400, 1600))
    counts = [np.sum(log.times <= 100) for log in model.simulate_prior(np.full(2000, 0.05), 400)]
    assert np.quantile(counts, [0.05, 0.95]) == pytest.approx([400, 1600], rel=0.12)


def test_a_range_for_separate_chances_says_that_only_its_mean_counts():
    fit = sr.SelfExciting(bug_prior=sr.Between(0.05, 0.3)).fit([3, 8, 5, 20], draws=20, diagnose=False)
    assert "only the mean" in fit.message and 0.15 < fit.prior_bug_probabilities[0] < 0.17


def test_sensitivity_finds_the_prior_that_decides_the_suspects():
    assert "the chance of a bad fix" in sr.SelfExciting().fit(sr.load_dataset("ntds")).sensitivity().matters


def printed_fit(explorer, data):
    return eval(html.unescape(re.sub("<.*?>", "", explorer.call.value)), {"sr": sr, "data": data})


def test_explorer_prints_the_call_behind_its_view():
    data = sr.load_dataset("ntds")
    explorer = sr.SelfExciting(scale_prior=(1, 1)).explore(data)
    before = explorer.text.value
    explorer.controls["bug_prior"].value = 0.3, 0.6
    explorer.controls["bug_size"].value = 0.01, 1
    fit = printed_fit(explorer, data)
    assert (fit.model.bug_prior, fit.model.bug_size) == (sr.Between(0.3, 0.6), sr.Between(0.01, 1))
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
