"""Posterior summaries, forecasts and settings of the Bayesian hidden Markov model."""

import itertools

import numpy as np
import pytest
from scipy import stats
from scipy.special import softmax

import srel_nb as sr
from srel_nb.papers.bayesian_hmm import enumerated_evidence, hmm_prior, log_joint, path_totals

pytestmark = pytest.mark.filterwarnings("ignore::srel_nb.ChainWarning")
NTDS, SYS1 = sr.load_dataset("ntds").with_tail(0), sr.load_dataset("sys1").with_tail(0)
TINY, LEVELS = sr.FailureTimes([2, 0.5, 30, 1], tail=12), [0.1, 0.5, 0.8]


def test_ntds_state_probabilities():
    found = sr.BayesianHMM(2, rate_prior=(0.01, 0.01)).fit(NTDS).state_probabilities
    expected = [0.853, 0.715, 0.225, 0.370, 0.639, 0.330, 0.160, 0.081]
    assert found[[0, 20, 21, 22, 24, 29, 32, 33], 1] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("sampler", ["blocked", "paper"])
def test_states_and_bad_fixes_match_the_sum_over_paths(sampler):
    prior, paths = (
        hmm_prior(2, (1, 8), 1, ordered=True),
        np.array(list(itertools.product(range(2), repeat=5))),
    )
    weights = np.zeros(len(paths))
    for i, path in enumerate(paths):
        for causes in itertools.product(*(range(state + 1) for state in path[:-1])):
            weights[i] += np.exp(log_joint(prior, path_totals(prior, TINY, path, np.array(causes))))
    weights /= weights.sum()
    fit = sr.BayesianHMM(2, (1, 8), ordered=True).fit(TINY, draws=10_000, sampler=sampler)
    assert fit.state_probabilities[:, 1] == pytest.approx(weights @ paths[:, :-1], abs=0.015)
    assert fit.worse_probabilities == pytest.approx(weights @ (np.diff(paths) > 0), abs=0.015)
    assert fit.current_state_probabilities[..., 1].mean() == pytest.approx(weights @ paths[:, -1], abs=0.015)


@pytest.mark.parametrize("kind", [sr.BayesianHMM, sr.FilteredHMM])
@pytest.mark.parametrize("ordered", [False, True])
def test_forecast_is_a_ratio_of_exact_evidences(kind, ordered):
    priors = [hmm_prior(k, (1, 8), 1, ordered) for k in (1, 2)]
    now, *later = (
        sum(np.exp(enumerated_evidence(prior, TINY.with_tail(12 + t))) for prior in priors)
        for t in (0, 3, 20, 80)
    )
    fit = kind(None, (1, 8), ordered=ordered, max_states=2).fit(TINY)
    assert fit.forecast().sf([3, 20, 80]) == pytest.approx(np.array(later) / now, abs=0.005)
    exact = softmax([enumerated_evidence(prior, TINY) for prior in priors])
    assert list(fit.state_count_probabilities.values()) == pytest.approx(exact)


@pytest.mark.parametrize("kind", [sr.BayesianHMM, sr.FilteredHMM])
def test_futures_match_simulation_from_the_prior(kind):
    """Prior draws weighted by the likelihood of one gap and a tail are an independent posterior."""
    rng, size = np.random.default_rng(0), 200_000
    rates, stays, states = (
        rng.gamma(1, 1 / 8, (size, 2)),
        rng.beta(5, 1, (size, 2)),
        [rng.integers(2, size=size)],
    )
    for _ in range(6):
        states.append(states[-1] ^ (rng.random(size) > stays[np.arange(size), states[-1]]))
    along = np.take_along_axis(rates, np.array(states).T, axis=1)
    weights = along[:, 0] * np.exp(-2 * along[:, 0] - 30 * along[:, 1])
    sixth = rng.exponential(1 / along[:, 1:]).sum(axis=1)
    futures = kind(2, (1, 8), (5, 1)).fit(sr.FailureTimes([2], tail=30)).futures(6, draws=20_000)
    for horizon in (30, 100, 400):
        assert np.mean(futures.times[:, -1] < horizon) == pytest.approx(
            np.average(sixth < horizon, weights=weights), abs=0.015
        )


def test_back_test_agrees_with_refitting():
    forecasts = sr.BayesianHMM(particles=2000).one_step_forecasts(NTDS, 5)
    for seen in (5, 24, 33):
        expected = sr.BayesianHMM().fit(NTDS[:seen], draws=5000).forecast().ppf(LEVELS)
        assert forecasts[seen - 5].ppf(LEVELS) == pytest.approx(expected, rel=0.04)


def test_back_test_recovers_the_rate_when_most_gaps_are_zero():
    days = np.floor(np.random.default_rng(0).exponential(1 / 8, 600).cumsum())
    data = sr.FailureTimes.from_cumulative(days + 1)
    forecasts = sr.FilteredHMM().one_step_forecasts(data, 200)
    assert np.median([f.median() for f in forecasts]) == pytest.approx(np.log(2) / 8, rel=0.15)
    for stop in (203, 210, 377):
        assert sr.FilteredHMM().one_step_forecasts(data[:stop], 200)[-1].cdf(0.1) == forecasts[
            stop - 201
        ].cdf(0.1)


def test_back_test_follows_a_hundredfold_fall_with_small_forecasts():
    gaps = np.random.default_rng(0).exponential(np.repeat([1.0, 10, 100], 500))
    scores = sr.prequential(sr.FilteredHMM(), gaps)
    for seen, mean in ((480, 1), (530, 10), (1030, 100), (1490, 100)):
        assert scores.forecasts[seen - 5].median() == pytest.approx(mean * np.log(2), rel=0.4)
    assert (
        stats.kstest(scores.u, "uniform").pvalue > 0.01 and max(len(f.weights) for f in scores.forecasts) < 60
    )


def test_first_state_is_kept():
    fit = sr.BayesianHMM(3, ordered=True, first_state=2).fit(sr.FailureTimes([900, 1, 2, 50]), draws=200)
    assert fit.state_probabilities[0].tolist() == [0, 0, 1]


def test_paths_are_kept_only_on_request():
    model = sr.BayesianHMM(3)
    assert model.fit(NTDS, draws=50).paths is None
    fit = model.fit(NTDS, draws=50, keep_paths=True)
    assert (fit.paths == 2).mean(axis=(0, 1)) == pytest.approx(fit.state_probabilities[:, 2])
    assert (np.diff(fit.rates) >= 0).all() and fit.to_arviz().posterior["rate"].shape == (4, 50, 3)
    assert np.einsum("cdi,cdij->cdj", fit.stationary, fit.transition_matrices) == pytest.approx(
        fit.stationary
    )


def test_ordered_samplers_on_a_state_of_zero_gaps():
    data, model = sr.FailureTimes([0] * 10 + [50, 70] * 5), sr.BayesianHMM(2, (1, 0.2), ordered=True)
    assert model.fit(data, draws=2000).rates[..., 1].mean() == pytest.approx(11 / 0.2, rel=0.05)
    assert "gave up" in model.fit(data, draws=20, warmup=20, chains=1, sampler="paper").message


def test_short_chains_warn():
    with pytest.warns(sr.ChainWarning, match="more draws"):
        assert "mixed poorly" in sr.BayesianHMM().fit(SYS1, draws=20).message


def test_mean_is_infinite_only_under_a_wide_prior():
    wide, narrow = (sr.BayesianHMM(2, (shape, 20)).fit(NTDS, draws=500).forecast().mean() for shape in (1, 3))
    assert wide == np.inf and 10 < narrow < 100


@pytest.mark.parametrize("ordered", [False, True])
def test_upper_transitions_match_the_sum_over_paths(ordered):
    model = sr.BayesianHMM(3, (1, 8), ordered=ordered, transitions="upper")
    moves = np.eye(3) + np.eye(3, k=-1 if ordered else 1)
    prior = hmm_prior(3, (1, 8), moves, ordered, first_state=2 if ordered else 0)
    now, *later = (enumerated_evidence(prior, TINY.with_tail(12 + t)) for t in (0, 3, 40))
    fit = model.fit(TINY, draws=10_000)
    assert fit.forecast().sf([3, 40]) == pytest.approx(np.exp(np.array(later) - now), abs=0.008)
    assert model.log_evidence(TINY, size=2000).value == pytest.approx(now, abs=1e-6)
    assert fit.worse_probabilities.any() != ordered and (fit.stationary.sum(axis=2) == 1).all()


def test_upper_transitions_find_the_periods_of_system_40():
    fit = sr.BayesianHMM(3, transitions="upper").fit(sr.load_dataset("sys40").with_tail(0), draws=3000)
    assert fit.state_probabilities[[25, 63, 90]].argmax(axis=1).tolist() == [2, 1, 0]


@pytest.mark.parametrize("kind", [sr.BayesianHMM, sr.FilteredHMM])
def test_a_range_is_the_gamma_prior_with_those_quantiles(kind):
    low, high = stats.invgamma(3, scale=30).interval(0.9)
    ranged, plain = kind(2, mtbf=sr.Between(f"{24 * low}h", high)), kind(2, (3, 30), (4, 1))
    assert ranged.fit(NTDS).forecast().ppf(LEVELS) == pytest.approx(
        plain.fit(NTDS).forecast().ppf(LEVELS), rel=0.01
    )
    assert sr.prequential(ranged, NTDS).log_score == pytest.approx(sr.prequential(plain, NTDS).log_score)
    first_gaps = [log.gaps[0] for log in ranged.simulate_prior(NTDS, 2000)]
    assert np.mean(np.array(first_gaps) > 10) == pytest.approx(stats.lomax(3, scale=30).sf(10.5), abs=0.03)


def test_replicates_of_an_upper_chain_start_where_it_does():
    data = sr.FailureTimes(np.random.default_rng(0).exponential(np.repeat([1.0, 50], 30)))
    for model in sr.BayesianHMM(transitions="upper"), sr.FilteredHMM(2, transitions="upper"):
        assert np.median([log.gaps[0] for log in model.fit(data).replicate()]) < 2


def test_sensitivity_finds_that_the_blame_rests_on_the_prior():
    assert "the changes of state" in sr.BayesianHMM().fit(NTDS, draws=100).sensitivity().matters


def test_explorer_prints_a_call_that_reproduces_its_view():
    explorer = sr.BayesianHMM().explore(SYS1)
    explorer.controls["states"].value = 3
    explorer.controls["mtbf"].label = "2 minutes", "1 hour"
    call = explorer.code.splitlines()[-1].removeprefix("fit = ")
    assert "states=3" in call and "sr.Between(120, 3600)" in call
    assert eval(call, {"sr": sr, "data": SYS1}).forecast().describe(SYS1.unit) in explorer.text.value


@pytest.mark.parametrize(
    "settings",
    [
        {"states": 0},
        {"states": 2.5},
        {"states": 50},
        {"rate_prior": (0, 1)},
        {"rate_prior": 3},
        {"rate_prior": [(1, 1), (2, 1)], "states": None},
        {"transition_prior": [[1, 1, 1]] * 3},
        {"transitions": "lower"},
        {"transitions": "upper", "first_state": 1},
        {"mtbf": (20, 500)},
        {"mtbf": sr.Between(20, 500), "rate_prior": (1, 1)},
        {"as_recorded": "yes"},
        {"ordered": "yes"},
        {"first_state": 2},
        {"particles": 1},
    ],
)
def test_bad_settings_are_named(settings):
    with pytest.raises(sr.DataError, match=next(iter(settings))):
        sr.BayesianHMM(**settings)


def test_bad_options_are_named():
    for option in ({"draws": 0}, {"chains": 0}, {"sampler": "nuts"}, {"warmup": -1}):
        with pytest.raises(sr.DataError, match=next(iter(option))):
            sr.BayesianHMM().fit(NTDS, **option)
    with pytest.raises(sr.DataError, match="method"):
        sr.BayesianHMM().log_evidence(NTDS, "bic")
