"""How often the 90% intervals of the release decisions hold the truth."""

import numpy as np

import srel_nb as sr
from srel_nb.release.verdict import judge_target

TENTHS = range(3, 10)
MODELS = [sr.Ensemble(), sr.MorandaGeometric(), sr.MusaOkumoto(), sr.GoelOkumoto()]
TRUE_MTBF = {
    "Steady": np.ones(61),
    "Geometric growth, twentyfold": 20 ** np.linspace(0, 1, 61),
    "60 of 75 faults removed": 1 / np.arange(75, 14, -1),
    "One fivefold fix at failure 40": np.where(np.arange(61) < 40, 1.0, 5.0),
    "Threefold worse from failure 45": np.where(np.arange(61) < 45, 3.0, 1.0),
    "Twofold worse from failure 40": np.where(np.arange(61) < 40, 2.0, 1.0),
    "Fivefold worse from failure 54": np.where(np.arange(61) < 54, 5.0, 1.0),
}
TRUE_MEAN_COUNTS = {
    "Counts: steady": np.full(31, 2.0),
    "Counts: threefold worse in the last 3": np.where(np.arange(31) < 27, 5 / 3, 5.0),
}


def side(estimate, truth):
    return -1 if truth < estimate.low else int(truth > estimate.high)


def is_met(outlook, target):
    return judge_target(outlook, None, target).outcome == "met"


def shares(sides):
    return " | ".join(f"{np.mean(np.array(sides) == where):.0%}" for where in (0, -1, 1))


def time_to_the_next_tenth(model, log, tenth):
    first, last = (len(log) * k // 10 for k in (tenth, tenth + 1))
    outlook = sr.Outlook(model.fit(log[:first]), draws=2000)
    return side(outlook.time_to_failures(last - first), log.gaps[first:last].sum())


def failures_in_the_next_tenth(model, log, tenth):
    if isinstance(log, sr.FailureCounts):
        first, last = (len(log) * k // 10 for k in (tenth, tenth + 1))
        past, period, truth = log[:first], log[first:last].duration, log[first:last].n_failures
    else:
        now, period = log.duration * tenth / 10, log.duration / 10
        past = sr.FailureTimes.from_cumulative(log.times[log.times <= now], end=now)
        truth = np.sum(log.times <= now + period) - len(past)
    return side(sr.Outlook(model.fit(past), draws=2000).failures_in(period), truth)


def back_tests():
    print("| Question | Model | Cases | Inside | Truth below | Truth above |\n|---|---|--:|--:|--:|--:|")
    for question, check, kind in [
        ("Time to the next tenth of the failures", time_to_the_next_tenth, "times"),
        ("Failures in the next tenth of the time", failures_in_the_next_tenth, "times"),
        ("The same, from daily counts", failures_in_the_next_tenth, "counts"),
    ]:
        logs = [sr.load_dataset(name) for name in sr.dataset_names(kind)]
        for model in (m for m in MODELS if isinstance(logs[0], m.accepts)):
            sides = [check(model, log, tenth) for log in logs for tenth in TENTHS]
            print(f"| {question} | {model.name} | {len(sides)} | {shares(sides)} |")


def simulated_logs(systems):
    """Each history's name, its logs, and its true MTBF now."""
    for name, means in TRUE_MTBF.items():
        rng = np.random.default_rng(0)
        yield name, [rng.exponential(means[:-1]) for _ in range(systems)], means[-1]
    for name, means in TRUE_MEAN_COUNTS.items():
        rng = np.random.default_rng(0)
        yield name, [sr.FailureCounts(rng.poisson(means[:-1])) for _ in range(systems)], 1 / means[-1]


def simulated_mtbf(systems=100):
    print('\n| True history | Inside | Truth below | Truth above | "Met" wrongly | "Met" rightly |')
    print("|---|--:|--:|--:|--:|--:|")
    for name, logs, truth in simulated_logs(systems):
        outlooks = [sr.Outlook(sr.Ensemble().fit(log), draws=2000) for log in logs]
        sides = [side(outlook.mtbf(), truth) for outlook in outlooks]
        wrongly, rightly = (
            np.mean([is_met(outlook, target) for outlook in outlooks]) for target in (1.01 * truth, truth / 3)
        )
        print(f"| {name} | {shares(sides)} | {wrongly:.0%} | {rightly:.0%} |", flush=True)


def main():
    back_tests()
    simulated_mtbf()


if __name__ == "__main__":
    main()
