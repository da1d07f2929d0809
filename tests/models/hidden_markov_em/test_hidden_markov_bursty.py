"""The chain on bursty counts and dated logs, against enumeration, a general optimiser and planted changes."""

import itertools
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import srel_nb as sr
from srel_nb.models.hidden_markov_em._search import bursty_steps
from srel_nb.models.hidden_markov_em.fit import change_probability
from srel_nb.papers.hidden_markov_em import Chain, expected_batches, m_step_bursty, run_em

MONDAY = "2024-01-01"


def bursty(means, dispersion, rng):
    return rng.negative_binomial(np.asarray(means) / (dispersion - 1), 1 / dispersion)


def office_export(rates, seed, plain=False):
    """Batches of three on average, filed in office hours from Monday to Friday. Day i has `rates[i]`."""
    rng, days = np.random.default_rng(seed), np.arange(len(rates))
    opened = np.repeat(days, rng.poisson(rates * (days % 7 < 5) * 7 / 5 / 3))
    times = np.repeat(opened + rng.uniform(9, 16, len(opened)) / 24, rng.geometric(1 / 3, len(opened)))
    times = np.sort(times + rng.uniform(0, 0.02, len(times)))
    created = pd.Timestamp(MONDAY) + pd.to_timedelta(np.floor(times) if plain else times, "D").round("s")
    table = pd.DataFrame({"Issue key": [f"A-{i + 1}" for i in range(len(times))], "Created": created})
    return sr.read_failures(
        table, start=MONDAY, end=str(pd.Timestamp(MONDAY) + pd.Timedelta(days=len(rates)))
    )


def with_effort(seed=0, size=60):
    rng = np.random.default_rng(seed)
    hours, lengths = rng.uniform(10, 50, size), rng.uniform(0.5, 2, size)
    means = np.repeat([20, 5], size // 2) * lengths * np.exp(0.04 * (hours - hours.mean()))
    return sr.FailureCounts(bursty(means, 4, rng), lengths, covariates={"hours": hours})


def loglik_of_every_cut(data, first, second, move, dispersion, effect):
    """A chain of two upper states has one path for each place of its change, and one without."""
    hours, size = data.covariates["hours"], len(data)
    means = np.outer([first, second], data.lengths * np.exp(effect * (hours - hours.mean())))
    before, after = stats.nbinom.logpmf(data.counts, means / (dispersion - 1), 1 / dispersion)
    paths = [
        before[:cut].sum() + after[cut:].sum() + (cut - 1) * np.log1p(-move) + (cut < size) * np.log(move)
        for cut in range(1, size + 1)
    ]
    return np.logaddexp.reduce(paths)


def test_the_fit_is_the_maximum_of_the_enumerated_likelihood():
    fit = sr.HiddenMarkovChain(2, "upper").fit(data := with_effort())
    found = np.array([*fit.rates, fit.params["p_0_1"], fit.dispersion, fit.effects["hours"]])
    assert fit.loglik == pytest.approx(loglik_of_every_cut(data, *found)) and fit.n_params == 5
    best = optimize.minimize(
        lambda logs: -loglik_of_every_cut(data, *np.exp(logs)), np.log([20, 5, 0.03, 4, 0.04])
    )
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-4) and found == pytest.approx(
        np.exp(best.x), rel=0.01
    )


@pytest.mark.parametrize("seed", range(4))
def test_em_never_goes_downhill(seed):
    rng = np.random.default_rng(seed)
    start = Chain(
        rng.uniform(1, 40, 3), rng.dirichlet([1] * 3, 3), np.eye(3)[0], None, 1 + 9 * seed, np.ones(1)
    )
    history = run_em(bursty_steps(with_effort(seed)), start, 40, -np.inf, m_step_bursty).history
    assert np.diff(history).min() > -1e-6 and history[-1] > history[0] + 10


def test_expected_batches_match_simulated_ones():
    rng = np.random.default_rng(0)
    batches = rng.poisson(6 * np.log(4) / 3, 20_000)
    counts = np.array([rng.logseries(3 / 4, number).sum() for number in batches])
    means = [batches[counts == n].mean() for n in range(10)]
    assert expected_batches(np.arange(10.0), np.array(6.0), 4) == pytest.approx(means, abs=0.1)


def test_counts_without_batches_give_the_papers_chain():
    data = sr.FailureCounts([9, 10, 8, 9, 11, 10, 9, 2, 3, 2, 1, 2, 2])
    ours, papers = (sr.HiddenMarkovChain(2, "upper", as_recorded).fit(data) for as_recorded in (False, True))
    assert ours.dispersion == pytest.approx(1) and ours.rates == pytest.approx(papers.rates, rel=1e-4)
    assert ours.loglik == pytest.approx(papers.loglik, abs=1e-4)


def test_more_effort_is_no_rise_in_the_rate():
    hours = np.repeat([10.0, 40], 20) + np.random.default_rng(0).uniform(-5, 5, 40)
    data = sr.FailureCounts(
        np.random.default_rng(1).poisson(2 * np.exp(0.05 * hours)), covariates={"h": hours}
    )
    fit = sr.HiddenMarkovChain().fit(data)
    assert fit.states == 1 and fit.effects["h"] == pytest.approx(0.05, abs=0.01)
    assert sr.HiddenMarkovChain(as_recorded=True).fit(data).states > 1
    replayed = [forecast.mean() for forecast in sr.HiddenMarkovChain(1).one_step_forecasts(data, 30)]
    assert replayed == pytest.approx(2 * np.exp(0.05 * hours[30:]), rel=0.25)


def test_covariates_that_cannot_be_fitted_are_named():
    twins = {"a": np.arange(12.0), "b": 2 * np.arange(12.0), "flat": np.ones(12)}
    data = sr.FailureCounts([5, 7, 3, 9, 4, 4, 2, 5, 1, 3, 0, 2], covariates=twins)
    assert "intervals: flat." in repr(sr.HiddenMarkovChain().fit(data))
    assert "intervals: a, b, flat." in repr(sr.HiddenMarkovChain().fit(data[:5]))


def test_a_count_over_several_intervals_matches_enumeration():
    rng = np.random.default_rng(0)
    fit = sr.HiddenMarkovChain(2, "full").fit(
        sr.FailureCounts(bursty(np.tile([20] * 5 + [2] * 5, 8), 3, rng))
    )
    counts, now, moves = np.arange(150), fit.summary()["probability now"].to_numpy(), fit.transition_matrix
    exact = sum(
        now[a]
        * moves[a, b]
        * moves[b, c]
        * stats.nbinom.pmf(
            counts, fit.rates[[a, b, c]] @ [1, 1, 0.5] / (fit.dispersion - 1), 1 / fit.dispersion
        )
        for a, b, c in itertools.product(range(2), repeat=3)
    )
    assert fit.dispersion > 2 and fit.count_forecast(2.5).pmf(counts) == pytest.approx(exact, abs=1e-9)


@pytest.mark.parametrize("plain", [False, True])
def test_steady_office_logs_keep_one_or_two_periods(plain):
    logs = [office_export(np.full(210, 2.0), seed, plain) for seed in range(8)]
    periods = [len(sr.HiddenMarkovChain().fit(log).period_rows()) for log in logs]
    assert max(periods) <= 2 and sum(periods) <= 10
    assert len(sr.HiddenMarkovChain(2, "full", as_recorded=True).fit(logs[0]).period_rows()) > 50


@pytest.mark.parametrize(("seed", "plain"), [(0, False), (1, False), (2, True), (3, True)])
def test_a_regression_is_given_its_day_and_reports(seed, plain):
    log = office_export(np.repeat([2.0, 8], 140), seed, plain)
    fit = sr.HiddenMarkovChain().fit(log)
    before, after = fit.period_rows()
    assert abs((after.start_date - date(2024, 5, 20)).days) <= 10 and after.probability > 0.99
    assert (after.report_before, after.report_after) == (f"A-{before.last}", f"A-{after.first}")
    days = log.calendar.dates_at(log.times[[before.last - 1, before.last]]).astype("datetime64[D]").tolist()
    assert days[0] <= before.end_date < after.start_date <= days[1]
    assert fit.path.tolist() == [0] * before.failures + [1] * after.failures
    assert fit.state_probabilities.shape == (len(log), 2)


def test_forecasts_keep_the_calendar():
    fit = sr.HiddenMarkovChain().fit(office_export(np.full(138, 4.0), 0))  # It ends on a Friday night.
    futures = fit.futures(120, 1500)
    assert fit.forecast().sf(2) == 1 and futures.times.min() > 2 and fit.count_forecast(2).pmf(0) == 1
    assert np.mean(futures.times[:, 0] > 2.6) == pytest.approx(fit.forecast().sf(2.6), abs=0.05)
    week = fit.count_forecast("7 days").mean()
    assert week == pytest.approx(7 * len(fit.data) / 140, rel=0.1)
    assert (futures.times <= 7).sum(axis=1).mean() == pytest.approx(week, rel=0.06)
    assert fit.totals_by(np.array([7.0])).mean() == pytest.approx(week, rel=0.06)


def test_a_changes_probability_matches_integration():
    failures, lengths = np.array([3.0, 5, 11, 9]), np.array([1.0, 2, 1, 1.5])

    def factor(log_ratio, cut):
        weights = lengths * np.exp(log_ratio * (np.arange(4) >= cut))
        changed, steady = (stats.multinomial.pmf(failures, 28, w / w.sum()) for w in (weights, lengths))
        return stats.norm.pdf(log_ratio, 0, 1.2) * changed / steady

    odds = sum(integrate.quad(factor, -6, 6, (cut,))[0] for cut in (1, 2, 3)) / 10
    assert change_probability(failures, lengths, 10) == pytest.approx(odds / (1 + odds), rel=1e-3)


def test_assess_reports_the_chains_change_with_its_probability():
    result = sr.assess(office_export(np.repeat([2.0, 8], 70), 0))
    (_, change), (_, row) = result.periods, result.to_dict()["periods"]
    assert change.change == result.chain.period_rows()[1].change and row["probability"] == change.probability
    assert "Probability" in str(result) and "over 99%" in str(result)


def test_one_day_of_reports_and_then_none_is_a_change():
    created = pd.date_range("2025-01-06 09:00", periods=30, freq="13min")
    result = sr.assess(sr.read_failures(pd.DataFrame({"Created": created}), end="2025-03-03"))
    assert [period.failures for period in result.periods] == [29, 0]
    assert result.periods[1].start_date == date(2025, 1, 7) and "a spell without failures" in str(result)
    assert "No clear trend".upper() not in str(result)
