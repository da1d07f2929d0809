"""Release decisions from real fits. The notebook checks them against closed forms."""

import numpy as np
import pytest

import srel_nb as sr

SYS1 = sr.load_dataset("sys1")
MODELS = [
    sr.Ensemble(),
    sr.GoelOkumoto(),
    sr.JelinskiMoranda(),
    sr.LittlewoodVerrall(),
    sr.HiddenMarkovChain(3, "upper"),
    sr.FilteredHMM(),
    sr.SelfExciting(),
    sr.Recapture(),
]


@pytest.mark.filterwarnings("ignore::srel_nb.ChainWarning")
@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_every_question_has_an_ordered_answer(model):
    outlook = sr.Outlook(model.fit(SYS1[:60]), draws=200)
    plan = outlook.release_time(testing_cost=1, fix_cost=50, field_cost=1000, life=5000)
    answers = [outlook.intensity(), outlook.mtbf(), outlook.reliability(100), outlook.failures_in(2000)]
    for answer in [*answers, outlook.time_to_failures(5), outlook.testing_needed(mtbf=1000)]:
        assert 0 <= answer.low <= answer.value <= answer.high and "nan" not in str(answer)
    assert plan.cost.value == plan.expected_costs.min() and plan.time.value in plan.times


@pytest.mark.filterwarnings("ignore::srel_nb.ChainWarning")
@pytest.mark.parametrize(
    "model", [sr.SelfExciting(), sr.Recapture(), sr.FilteredHMM()], ids=lambda model: model.name
)
def test_single_futures_hold_the_rate_given_no_failure(model):
    # A Bayesian forecast is the average of the draws' reliabilities, which the ensemble's survival exposes.
    fit = sr.Ensemble([model], recalibrate=False).fit(SYS1[:40].with_tail(50))
    assert fit.futures(1, 4000).survival(400).mean() == pytest.approx(fit.forecast().sf(400), abs=0.02)


def test_a_harder_target_takes_longer_and_a_wider_level_is_wider():
    fit = sr.MorandaGeometric().fit(SYS1)
    easy, hard = (sr.Outlook(fit, draws=500).testing_needed(mtbf=target).value for target in (3000, 6000))
    narrow, wide = (sr.Outlook(fit, level).mtbf() for level in (0.5, 0.99))
    assert 0 < easy < hard < np.inf and wide.low < narrow.low < narrow.high < wide.high


def test_steady_failures_do_not_promise_a_distant_target():
    gaps = np.random.default_rng(0).exponential(10, 150)
    needed = sr.Outlook(sr.Ensemble().fit(gaps), draws=500).testing_needed(mtbf=100)
    assert needed.value == np.inf and "not reachable under this model" in str(needed)


def test_remaining_faults_name_their_source_or_refuse():
    mixed = sr.Ensemble([sr.GoelOkumoto(), sr.DriftingRate()]).fit(SYS1[:60])
    assert "members that count faults" in sr.Outlook(mixed).remaining_faults().note
    with pytest.raises(sr.DataError, match="does not count faults"):
        sr.Outlook(sr.DriftingRate().fit(SYS1)).remaining_faults()


@pytest.mark.parametrize(
    "ask",
    [
        lambda outlook: outlook.reliability(-1),
        lambda outlook: outlook.failures_in(np.nan),
        lambda outlook: outlook.time_to_failures(2.5),
        lambda outlook: outlook.testing_needed(),
        lambda outlook: outlook.testing_needed(mtbf=5, intensity=1),
        lambda outlook: outlook.testing_needed(reliability=99, mission=1),
        lambda outlook: sr.Outlook(outlook.fit, level=90),
    ],
)
def test_bad_questions_are_refused(ask):
    with pytest.raises(sr.DataError):
        ask(sr.Outlook(sr.PowerLaw().fit(SYS1)))


@pytest.mark.parametrize(
    ("model", "name"),
    [
        (sr.DriftingRate(0.6, bursts=True), "sys1"),
        (sr.DriftingRate(1), "sys1g"),
        (sr.MorandaGeometric(), "ss1c"),
        (sr.PowerLaw(), "sys5"),
        (sr.HiddenMarkovChain(2, "full"), "sys5g"),
        (sr.HiddenMarkovMoranda(2), "ss3"),
        (sr.LittlewoodVerrall(), "ss3"),
        (sr.Proportional(), "sys1"),
    ],
    ids=lambda x: getattr(x, "name", x),
)
def test_counts_by_short_cut_agree_with_simulating_each_failure(model, name):
    fit = model.fit(sr.load_dataset(name))
    times = fit.futures(400, draws=3000, seed=1).times
    for count in (3, 40, 400):
        quartiles = np.quantile(times[:, count - 1], [0.25, 0.5, 0.75])
        reached = (fit._counts_by(quartiles, 3000, 0) >= count).mean(axis=0)
        assert reached == pytest.approx([0.25, 0.5, 0.75], abs=0.04)


@pytest.mark.parametrize(
    "model", [sr.LittlewoodVerrall(), sr.HiddenMarkovMoranda(1)], ids=lambda model: model.name
)
def test_far_counts_follow_a_rate_that_keeps_falling(model):
    fit = model.fit(np.random.default_rng(0).exponential(1.002 ** np.arange(600)))
    period = np.median(fit.futures(4000, draws=200, seed=1).times[:, -1])
    ahead = sr.Outlook(fit, draws=1000).failures_in(period)
    assert ahead.value == pytest.approx(4000, rel=0.05) and not ahead.note


def test_a_far_count_of_a_poisson_process_is_its_mean_function():
    fit = sr.PowerLaw().fit(SYS1)
    ahead = sr.Outlook(fit).failures_in(1e8 * SYS1.duration)
    assert ahead.value == pytest.approx(fit.count_forecast(1e8 * SYS1.duration).mean(), rel=0.06)


@pytest.mark.parametrize("counted", [False, True])
def test_a_billion_failures_ahead_are_counted(counted):
    log = sr.FailureTimes(np.random.default_rng(0).exponential(1, 200))
    outlook = sr.Outlook(sr.Ensemble().fit(sr.FailureCounts.from_times(log, 5) if counted else log))
    ahead, wait = outlook.failures_in(1e9), outlook.time_to_failures(40_000)
    assert 3e8 < ahead.value < ahead.high < 1e10 and 20_000 < wait.value < 100_000


def test_the_verdict_the_interval_and_the_testing_needed_agree():
    outlook = sr.Outlook(sr.Ensemble().fit(SYS1))
    mtbf = outlook.mtbf()
    chances = [outlook.probability_of_mtbf(target) for target in (mtbf.low, mtbf.value, mtbf.high)]
    assert chances == pytest.approx([0.95, 0.5, 0.05], abs=0.002)
    assert outlook.intensity().value == pytest.approx(1 / mtbf.value, rel=0.01)
    below, above = (outlook.testing_needed(mtbf=share * mtbf.value).value for share in (0.98, 1.02))
    assert below == 0 < above < SYS1.duration / 10


@pytest.mark.parametrize(
    ("simulate", "true_mtbf"),
    [
        (lambda rng: rng.exponential([5] * 54 + [1] * 6), 1),
        (lambda rng: sr.FailureCounts(rng.poisson([5 / 3] * 27 + [5] * 3)), 0.2),
    ],
    ids=["times", "counts"],
)
def test_a_target_just_missed_after_a_regression_is_seldom_met(simulate, true_mtbf):
    rng = np.random.default_rng(1)
    outlooks = [sr.Outlook(sr.Ensemble().fit(simulate(rng)), draws=1000) for _ in range(10)]
    assert sum(outlook.probability_of_mtbf(1.01 * true_mtbf) >= 0.9 for outlook in outlooks) <= 2


def test_the_release_time_follows_growth_and_only_growth():
    costs = {"testing_cost": 1, "fix_cost": 0.5, "field_cost": 10, "life": 200}
    # The failures of 200 faults that take 50 days on average to meet, each at its expected time.
    times = -50 * np.log1p(-(np.arange(173) + 0.5) / 200)
    growing, steady = (
        sr.FailureTimes.from_cumulative(times, end=100),
        np.random.default_rng(0).exponential(2, 100),
    )
    best = 50 * np.log((10 * (1 - np.exp(-4)) - 0.5) * 4 * np.exp(-2))
    plans = [sr.Outlook(sr.Ensemble().fit(log)).release_time(**costs).time for log in (growing, steady)]
    assert plans[0].value == pytest.approx(best, rel=0.25) and not plans[0].note
    assert plans[1].value == 0
