"""PhaseType, Schneidewind and SchickWolverton: their likelihoods worked out another way."""

import numpy as np
import pytest
from scipy import linalg, optimize, stats

import srel_nb as sr


def by_matrix_exponential(fit, times):
    """The mean value and the intensity, from the reported parameters."""
    a, *rest = fit.params.values()
    alphas, rates = np.split(np.array(rest), 2)
    flow = np.diag(-rates) + np.diag(rates[:-1], 1)
    # SciPy's short cut for triangular matrices loses digits when rates are nearly equal. A rotation avoids it.
    turn = stats.ortho_group.rvs(len(rates), random_state=0)
    hidden = a * alphas @ turn.T @ linalg.expm(times[:, None, None] * (turn @ flow @ turn.T)) @ turn
    return a - hidden.sum(axis=1), hidden[:, -1] * rates[-1]


@pytest.mark.parametrize("phases, least", [(5, -965.1019), (10, -962.3872)])
def test_phase_type_reaches_the_best_known_likelihood_of_system_1(phases, least):
    data = sr.load_dataset("sys1")
    fit = sr.PhaseType(phases).fit(data)
    means, rates = by_matrix_exponential(fit, np.r_[data.untied().times, data.duration])
    assert fit.loglik == pytest.approx(np.log(rates[:-1]).sum() - means[-1], abs=1e-6)
    assert fit.loglik > least - 1e-4 and fit.status == "converged"
    assert fit.aic == pytest.approx(4 * phases - 2 * fit.loglik)


def test_phase_type_on_counts_beats_pysrat():
    data = sr.load_dataset("sys1g")
    fit = sr.PhaseType(5).fit(data)
    means = np.diff(by_matrix_exponential(fit, data.ends)[0], prepend=0)
    assert fit.loglik == pytest.approx(stats.poisson.logpmf(data.counts, means).sum())
    assert fit.loglik > -176.0245  # pysrat 0.2.7 at its defaults


@pytest.mark.parametrize("name", ["sys1", "sys3g", "ss2"])
def test_one_phase_is_goel_okumoto_and_two_hold_the_delayed_s(name):
    data = sr.load_dataset(name)
    one, plain = sr.PhaseType(1).fit(data), sr.GoelOkumoto().fit(data)
    assert one.status == plain.status and one.loglik == pytest.approx(plain.loglik, abs=1e-6)
    assert one.remaining_faults == pytest.approx(plain.remaining_faults, rel=1e-3)
    assert sr.PhaseType(2).fit(data).loglik >= sr.DelayedSShaped().fit(data).loglik - 1e-6


def test_phase_type_names_its_limit():
    fit = sr.PhaseType(2).fit(sr.FailureCounts([90, 50, 30, 20, 15, 12, 11, 10, 10, 11, 11, 12]))
    assert fit.status == "boundary" and "never run out" in fit.message
    assert fit.remaining_faults == fit.params["a"] == np.inf and fit.forecast().never == 0


def test_bootstrap_of_one_phase_agrees_with_the_profile():
    data = sr.GoelOkumoto().simulate({"a": 400, "b": 1}, duration=3)
    ours, profile = (m.fit(data).intervals(0.8) for m in (sr.PhaseType(1), sr.GoelOkumoto()))
    assert ours["failure rate now"] == pytest.approx(profile["failure rate now"], rel=0.06)
    assert ours["a"] == pytest.approx(profile["a"], rel=0.02)


@pytest.mark.parametrize(
    "model, truth",
    [
        (sr.PhaseType(2), {"a": 1500, "alpha1": 0.5, "alpha2": 0.5, "rate1": 1, "rate2": 20}),
        (sr.SchickWolverton(), {"N": 1500, "phi": 40}),
        (sr.Schneidewind(4, "ignored"), {"alpha": 9000, "beta": 1}),
    ],
)
def test_a_simulated_log_gives_its_parameters_back(model, truth):
    data = model.simulate(truth, duration=5, seed=1)
    data = data if sr.FailureTimes in model.accepts else sr.FailureCounts.from_times(data, 0.25)
    assert dict(model.fit(data).params) == pytest.approx(truth, rel=0.2)


@pytest.mark.parametrize("earlier", ["pooled", "ignored"])
def test_schneidewind_matches_a_plain_search(earlier):
    counts, edges = np.array([3, 11, 25, 17, 15, 6, 7, 2]), np.array([0, 1, 2, 4, 5, 7, 8, 10, 11.0])
    pooled = earlier == "pooled"
    used, cuts = np.r_[[14] * pooled, counts[2:]], np.r_[[0] * pooled, edges[2:]]

    def means(x):
        return -np.diff(np.exp(x[0] - x[1] * cuts)) / x[1]

    best = optimize.minimize(
        lambda x: -stats.poisson.logpmf(used, means(x)).sum(), [3, 0.1], method="Nelder-Mead"
    )
    fit = sr.Schneidewind(3, earlier).fit(sr.FailureCounts(counts, np.diff(edges)))
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-5)
    assert list(fit.params.values()) == pytest.approx([np.exp(best.x[0]), best.x[1]], rel=2e-3)
    test = fit.chi_square(min_expected=0.5)
    assert test.p_value == pytest.approx(stats.chisquare(used, test.expected, ddof=1).pvalue)
    assert test.ends.tolist() == cuts[1:].tolist() and test.expected == pytest.approx(means(best.x), rel=2e-3)


def test_schneidewind_from_the_first_interval_is_goel_okumoto():
    data = sr.load_dataset("sys3g")
    assert sr.Schneidewind().fit(data).loglik == sr.GoelOkumoto().fit(data).loglik


def test_schick_wolverton_has_rayleigh_gaps():
    data = sr.SchickWolverton().simulate({"N": 600, "phi": 0.01}, failures=300, seed=2).with_tail(0.6)
    fit = sr.SchickWolverton().fit(data)

    def loglik(faults, phi):
        scales = (phi * (faults - np.arange(301))) ** -0.5
        return stats.rayleigh.logpdf(data.gaps, scale=scales[:-1]).sum() + stats.rayleigh.logsf(
            0.6, scale=scales[-1]
        )

    best = optimize.minimize(lambda x: -loglik(*x), [600, 0.01], method="Nelder-Mead")
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-4) == loglik(*fit.params.values())
    gap = stats.rayleigh(scale=(fit.params["phi"] * (fit.params["N"] - 300)) ** -0.5)
    assert fit.forecast().sf(0.3) == pytest.approx(gap.sf(0.9) / gap.sf(0.6))
    assert np.mean(fit.futures(1, 5000).times > 0.3) == pytest.approx(fit.forecast().sf(0.3), abs=0.02)
    assert sr.Outlook(fit).mtbf().value == pytest.approx(gap.mean(), rel=0.03)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: sr.PhaseType(0), "phases"),
        (lambda: sr.PhaseType(21), "at most 20"),
        (lambda: sr.PhaseType(1).simulate({"a": 9, "alpha1": 0.5, "rate1": 1}, duration=1), "add up to 1"),
        (lambda: sr.Schneidewind(2, "dropped"), "'pooled' or 'ignored'"),
        (lambda: sr.Schneidewind().fit([3, 8, 20]), "from_times"),
        (lambda: sr.Schneidewind(4).fit(sr.FailureCounts([5, 3, 1])), "at least 4 intervals"),
        (lambda: sr.Schneidewind(2, "ignored").fit(sr.FailureCounts([5, 0, 1])), "from interval 2"),
    ],
)
def test_bad_settings_are_refused(call, words):
    with pytest.raises(sr.DataError, match=words):
        call()
