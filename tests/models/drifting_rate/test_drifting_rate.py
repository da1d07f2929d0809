"""The drifting rate follows a log through its silences."""

import numpy as np
import pytest

import srel_nb as sr


@pytest.mark.parametrize("silence", [2000, 66_000])
def test_it_recovers_from_a_silence_in_counts(silence):
    def mtbf(after):
        return sr.Outlook(
            sr.DriftingRate(3).fit(sr.FailureCounts([3, 1, 4, 2] + [0] * silence + after))
        ).mtbf()

    assert silence / 10 < mtbf([]).value < mtbf([]).high < 30 * silence
    assert mtbf([2]).value < silence
    assert mtbf([2, 3, 1, 2, 2]).low < 0.5 < mtbf([2, 3, 1, 2, 2]).high < 5
    assert mtbf([1000]).low < 1e-3 < mtbf([1000]).high < 1e-2


@pytest.mark.parametrize("silence", [1e6, 1e12, 1e250])
@pytest.mark.parametrize("model", [sr.DriftingRate(), sr.DriftingRate(1.5)], ids=lambda model: model.name)
def test_it_follows_a_long_gap_and_recovers(model, silence):
    busy = np.random.default_rng(0).exponential(1, 30)
    for log in (sr.FailureTimes(busy, tail=silence), sr.FailureTimes([*busy, silence])):
        assert silence / 30 < sr.Outlook(model.fit(log)).mtbf().value < 30 * silence
    assert 0.3 < sr.Outlook(model.fit([*busy, silence, *busy])).mtbf().value < 3
