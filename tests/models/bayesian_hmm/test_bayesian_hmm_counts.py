"""The choice of the number of states follows the log, and the fit says when it follows `max_states`."""

import math

import numpy as np
import pytest

import srel_nb as sr
from srel_nb.models.bayesian_hmm.model import count_probabilities
from srel_nb.papers.bayesian_hmm import enumerated_evidence, hmm_prior

pytestmark = pytest.mark.filterwarnings("ignore::srel_nb.ChainWarning")
NTDS = sr.load_dataset("ntds")


def most_probable(shares):
    return max(shares, key=shares.get)


def test_default_weighs_exact_evidences_by_one_over_k_factorial():
    log, model = sr.FailureTimes([1, 4, 64, 16], tail=30), sr.BayesianHMM(None, max_states=3)
    moves = {1: 4, 2: [[4, 1], [1, 4]], 3: 0.5 + 3.5 * np.eye(3)}
    exact = np.exp([enumerated_evidence(hmm_prior(k, (0.5, 8), moves[k]), log) for k in moves])
    joint = exact * [0.6, 0.3, 0.1]
    shares = model.fit(log, draws=200).state_count_probabilities
    assert list(shares.values()) == pytest.approx(joint / joint.sum())
    assert model.log_evidence(log).value == pytest.approx(math.log(joint.sum()))
    even = sr.FilteredHMM(max_states=3).fit(log).state_count_probabilities
    assert list(even.values()) == pytest.approx(exact / exact.sum())


def test_back_test_weighs_the_numbers_of_states_as_the_fit_does():
    gaps, times = [1, 1.5, 0.5, 1, 30, 2], [1, 5, 30]
    model = sr.BayesianHMM(None)
    expected = model.fit(gaps[:5], draws=5000).forecast().sf(times)
    assert model.one_step_forecasts(gaps, 5)[0].sf(times) == pytest.approx(expected, abs=0.006)
    assert sr.FilteredHMM().one_step_forecasts(gaps, 5)[0].sf(times) != pytest.approx(expected, abs=0.012)


@pytest.mark.parametrize("states", [1, 2, 3])
def test_known_number_of_states_is_usually_found(states):
    rng, model = np.random.default_rng(0), sr.BayesianHMM(None, particles=100)
    logs = [sr.FailureTimes(rng.exponential(np.repeat(10.0 ** np.arange(states), 20))) for _ in range(8)]
    assert sum(most_probable(count_probabilities(model, log, 0)) == states for log in logs) >= 5


def test_default_choice_does_not_follow_max_states():
    few, many = (sr.BayesianHMM(None, max_states=most).fit(NTDS, draws=200) for most in (5, 9))
    for k, share in few.state_count_probabilities.items():
        assert many.state_count_probabilities[k] == pytest.approx(share, abs=0.01)
    assert "max_states" not in few.message + many.message


@pytest.mark.parametrize("model", [sr.BayesianHMM(None, max_states=2), sr.FilteredHMM(particles=4000)])
def test_a_choice_set_by_max_states_says_so(model):
    assert f"max_states={model.max_states} sets this choice" in model.fit(NTDS).message
