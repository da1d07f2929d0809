"""The ensemble: what it learns from, and what it gains."""

from dataclasses import dataclass

import numpy as np
import pytest

import srel_nb as sr


@dataclass(frozen=True)
class Broken(sr.Model):
    def fit(self, data, seed=0):
        raise ZeroDivisionError("no luck")


@pytest.mark.parametrize("kept", [12, 33, 61])
def test_changing_later_failures_leaves_earlier_forecasts_unchanged(kept):
    gaps = 60 * sr.load_dataset("sys1").gaps[:70]
    # The new gaps are off the old clock's grid and the log's length differs, so neither can leak in.
    changed = np.r_[gaps[:kept], np.random.default_rng(0).exponential(1e7, 5)]
    first, second = (
        np.array([f.cdf([10, 1e3, 1e5]) for f in sr.prequential(sr.Ensemble(), g, start=10).forecasts])
        for g in (gaps, changed)
    )
    assert (first[: kept - 9] == second[: kept - 9]).all() and (first[kept - 9] != second[kept - 9]).all()


def test_a_back_test_forecasts_as_a_fit_to_the_prefix_would():
    model, log = sr.Ensemble([sr.DriftingRate(), sr.MusaOkumoto()]), sr.load_dataset("sys40")
    in_back_test = sr.prequential(model, log, start=10).forecasts[50]
    assert in_back_test.ppf([0.1, 0.9]) == pytest.approx(
        model.fit(log[:60]).forecast().ppf([0.1, 0.9]), rel=1e-5
    )


def test_a_tail_is_a_gap_in_progress():
    model, log = sr.Ensemble([sr.DriftingRate(0.5), sr.DriftingRate(1.5)]), sr.load_dataset("sys40")
    at_last_failure, after_tail = (model.fit(log.with_tail(tail)).forecast() for tail in (0, 4e5))
    assert after_tail.sf(2e5) == pytest.approx(at_last_failure.sf(6e5) / at_last_failure.sf(4e5))


def test_it_beats_the_best_classical_model_on_a_bursty_log():
    log = sr.load_dataset("ss4")
    classical = [
        sr.JelinskiMoranda,
        sr.MorandaGeometric,
        sr.GoelOkumoto,
        sr.DelayedSShaped,
        sr.PowerLaw,
        sr.MusaOkumoto,
    ]
    ours = sr.prequential(sr.Ensemble(), log, start=10)
    assert (
        ours.log_score > max(sr.prequential(model(), log, start=10).log_score for model in classical) + 0.27
    )
    assert ours.ks < 1.36


def test_recalibration_mends_a_biased_member():
    gaps = np.random.default_rng(0).weibull(0.6, 600)
    raw, mended = (
        sr.prequential(sr.Ensemble([sr.PowerLaw()], recalibrate), gaps) for recalibrate in (False, True)
    )
    assert mended.ks < 0.6 * raw.ks and mended.log_score > raw.log_score + 0.1


def test_a_failing_member_is_left_out_with_its_reason():
    model, log = sr.Ensemble([Broken(), sr.PowerLaw()]), sr.load_dataset("ntds")
    fit = model.fit(log)
    assert fit.weights == {"PowerLaw": 1} and "no luck" in fit.left_out["Broken"] and "Broken" in fit.message
    with pytest.warns(UserWarning, match="Broken was left out"):
        sr.prequential(model, log)
    with pytest.raises(sr.DataError, match="no luck"):
        sr.Ensemble([Broken()]).fit(log)


def test_reliabilities_of_the_futures_average_to_the_forecast():
    fit = sr.Ensemble([sr.DriftingRate(bursts=True), sr.Recapture()], recalibrate=False).fit(
        sr.load_dataset("sys1")
    )
    assert fit.futures(1, 20_000).survival(1500).mean() == pytest.approx(fit.forecast().sf(1500), abs=0.01)
