"""The checks that go with capture-recapture: run lengths, exponentiality and overdispersion."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtri

import srel_nb as sr
from srel_nb.models.recapture._checks import dispersion_p_value, raftery_lewis


def autoregression(rho, length):
    """A chain that R can make too:

    s <- 12345; v <- 0; x <- numeric(length)
    for (i in 1:length) { s <- (16807 * s) %% 2147483647; v <- rho * v + qnorm(s / 2147483647); x[i] <- v }
    """
    state, values = 12345, [0.0]
    for _ in range(length):
        state = 16807 * state % 2147483647
        values.append(rho * values[-1] + ndtri(state / 2147483647))
    return np.array(values[1:])


# M, N, Nmin and I of raftery.diag(mcmc(x), q, r, s), from coda 0.19.4 on R 4.2.2. The last row uses round(x).
@pytest.mark.parametrize(
    ("rho", "length", "rounded", "accuracy", "coda"),
    [
        (0, 2000, False, (0.025, 0.0125, 0.95), (2, 596, 600, 0.993)),
        (0.5, 5000, False, (0.025, 0.0125, 0.95), (4, 783, 600, 1.3)),
        (0.9, 20_000, False, (0.025, 0.0125, 0.95), (21, 3804, 600, 6.34)),
        (0.98, 20_000, False, (0.5, 0.02, 0.9), (156, 82_620, 1691, 48.9)),
        (-0.7, 8000, False, (0.975, 0.005, 0.95), (10, 10_296, 3746, 2.75)),
        (0.8, 10_000, True, (0.025, 0.0125, 0.95), (14, 6318, 600, 10.5)),
    ],
)
def test_raftery_lewis_matches_coda(rho, length, rounded, accuracy, coda):
    chain = autoregression(rho, length)
    result = raftery_lewis(np.round(chain) if rounded else chain, *accuracy)
    assert (*result[1:4], float(f"{result.dependence:.3g}")) == coda


def test_exponentiality_p_values_are_uniform_under_the_model():
    rng, p_values = np.random.default_rng(0), []
    for seed in range(300):
        data = sr.FailureTimes.from_cumulative(np.sort(rng.exponential(7, 30))[:18])
        p_values.append(sr.Recapture().fit(data).exponentiality([30], 199, seed)["p-value"][30])
    assert stats.kstest(p_values, "uniform").pvalue > 0.01


def test_exponentiality_rejects_sys1_despite_its_ties():
    table = sr.Recapture().fit(sr.load_dataset("sys1")).exponentiality([136, 142, 200], draws=500)
    assert np.isfinite(table.statistic).all() and (table["p-value"] < 0.05).all()


def system(rates, rng):
    met = np.repeat(np.arange(len(rates)), rng.poisson(rates))
    return sr.Encounters.from_table(met, rng.random(len(met)), end=1)


@pytest.mark.parametrize(("faults", "rate", "lifetime"), [(10, 1, 1), (50, 2, 1), (5, 30, 1), (40, 8, 0.2)])
def test_equal_rates_seldom_warn(faults, rate, lifetime):
    rng = np.random.default_rng(0)
    logs = (system(np.full(faults, rate), rng).with_counters_for(lifetime) for _ in range(1000))
    assert sum(dispersion_p_value(log) < 0.01 for log in logs) <= stats.binom.ppf(0.999, 1000, 0.01)


def test_unequal_rates_warn():
    rng = np.random.default_rng(0)
    with pytest.warns(sr.OverdispersionWarning, match="lower limits"):
        fit = sr.Recapture().fit(system(rng.exponential(5, 60), rng))
    assert fit.overdispersion and fit.overdispersion in fit.message


@pytest.mark.parametrize(
    "arguments",
    [
        ([[7] * 12]),
        ([[1, 2, 30], 1e9]),
        ([[1, 2, 30], -1]),
        ([sr.Encounters([[1, 2]], 3)]),
    ],
)
def test_repeats_that_cannot_be_simulated(arguments):
    with pytest.raises(sr.DataError):
        sr.simulate_reencounters(*arguments)


def test_simulated_repeats_are_labelled_and_leave_the_detections_alone():
    data = sr.load_dataset("sys1")
    log = sr.simulate_reencounters(data, rate=1e-3)
    expected = 1e-3 * (data.duration - data.times).sum()
    assert log.first.tolist() == data.times.tolist() and "simulated" in log.notes[-1]
    assert abs(log.n_encounters - len(data) - expected) < 4 * np.sqrt(expected)
