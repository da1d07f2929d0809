"""The earlier models of imperfect debugging: proportional, two-rate and birth-death."""

import numpy as np
import pytest
from scipy import optimize, special, stats

import srel_nb as sr
from srel_nb.models.self_exciting.proportional import _filtered


def test_without_spread_it_is_morandas_model():
    fit = sr.Proportional().fit(sr.load_dataset("sys1"))
    geometric = sr.MorandaGeometric().fit(fit.data)
    assert fit.status == "boundary" and fit.params["spread"] == 0
    assert fit.loglik == pytest.approx(geometric.loglik)
    assert fit.forecast().median() == pytest.approx(geometric.forecast().median(), rel=1e-5)


@pytest.mark.parametrize("name", ["ntds", "sys6", "sys40"])
def test_another_search_finds_nothing_better(name):
    data = sr.load_dataset(name)
    start = [-np.log(data.gaps[:5].mean()), 0.0, 0.3]
    best = optimize.minimize(
        lambda x: -_filtered(data, *x[:2], abs(x[2])).loglik, start, method="Nelder-Mead"
    )
    assert sr.Proportional().fit(data).loglik > -best.fun - 1e-4


def test_futures_agree_with_a_posterior_on_a_grid():
    data = sr.load_dataset("ntds")[18:].with_tail(30)
    axes = np.linspace(-6, 2, 13), np.linspace(-1, 1.2, 17), np.arange(0.1, 3, 0.2)
    lattices = [_filtered(data, *point) for point in np.reshape(np.meshgrid(*axes), (3, -1)).T]
    weights, waits = special.softmax([each.loglik for each in lattices]), np.array([15.0, 60.0, 250.0])
    expected = weights @ [
        np.exp(-np.outer(waits, np.exp(each.log_rates))) @ each.weights for each in lattices
    ]
    futures = sr.Proportional().fit(data).futures(1, draws=6000)
    assert (futures.times > waits).mean(axis=0) == pytest.approx(expected, abs=0.02)


def test_back_test_scores_like_full_refits():
    data, model = sr.load_dataset("sys40"), sr.Proportional()

    class Refitted:
        fit = staticmethod(model.fit)

    assert sr.prequential(model, data).log_score == pytest.approx(
        sr.prequential(Refitted(), data).log_score, abs=0.03
    )


def test_pure_death_is_binomial_and_pure_birth_negative_binomial():
    dying = sr.bug_count_pmf(30, 2, birth=0, death=lambda t: t / 4)
    assert dying == pytest.approx(stats.binom.pmf(np.arange(len(dying)), 30, np.exp(-0.5)), abs=1e-8)
    growing = sr.bug_count_pmf(3, 2, birth=1, death=0)
    assert growing == pytest.approx(stats.nbinom.pmf(np.arange(len(growing)) - 3, 3, np.exp(-2)), abs=1e-8)


def test_equal_rates_and_trivial_cases():
    assert sr.bug_count_pmf(4, 3, birth=1, death=1)[0] == pytest.approx((3 / 4) ** 4)
    assert sr.bug_count_pmf(0, 3, birth=1, death=1)[0] == 1
    assert sr.bug_count_pmf(5, 0, birth=1, death=1)[5] == pytest.approx(1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sr.bug_count_pmf(-1, 1, birth=1, death=1), "initial"),
        (lambda: sr.bug_count_pmf(1, 1, birth="1", death=1), "birth"),
        (lambda: sr.bug_count_pmf(10**7, 1, birth=1, death=1), "a million"),
        (lambda: sr.bug_count_pmf(10, 100, birth=1, death=0.1), "a million"),
        (lambda: sr.simulate_two_rate(3, rate=1, alpha=[0.1], beta=0, mu=1), "each of the 2 fixes"),
        (lambda: sr.simulate_two_rate(3, rate=1, alpha=1, beta=0, mu=1), "zero after fix 1"),
        (lambda: sr.Proportional().simulate(3, rate=1, effect=np.nan, spread=0), "effect"),
        (lambda: sr.SelfExciting(baseline="exponential").simulate(99, scale=1, shape=1), "end="),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(sr.DataError, match=words):
        call()


@pytest.mark.parametrize("model", [sr.Proportional(), sr.SelfExciting()])
def test_back_test_checks_its_input(model):
    gaps = [3, 8, 5, 20, 14, 40]
    assert [len(model.one_step_forecasts(gaps, start)) for start in (4, 6, 9)] == [2, 0, 0]
    with pytest.raises(sr.DataError, match="start"):
        model.one_step_forecasts(gaps, 0)
