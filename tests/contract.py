"""The rules that every model keeps. tests/models/test_contract.py applies them to each."""

import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import integrate

import srel_nb as sr

LEVELS = np.array([0.05, 0.25, 0.5])
AWKWARD_GAPS = {
    "no growth": [385, 96, 210, 52, 140, 18, 63, 9, 27, 3, 11, 4],
    "all equal": [7] * 12,
    "mostly ties": [0, 0, 1, 0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 1, 0, 0],
    "one huge gap": [1, 2, 1, 3, 1, 2, 1, 1, 2, 1e9],
    "huge first gap": [1e9, 2, 1, 3, 1, 2, 1, 1, 2, 1],
    "tiny values": [4e-12, 11e-12, 27e-12, 9e-12, 63e-12, 18e-12, 140e-12],
}
AWKWARD_COUNTS = {
    "no growth": [0, 1, 1, 3, 4, 8, 9, 15],
    "all in the first": [12, 0, 0, 0, 0, 0],
    "all in the last": [0, 0, 0, 0, 0, 12],
    "all equal": [3] * 8,
    "huge": [900_000, 700_000, 300_000, 200_000, 50_000],
}
# A made-up log with three activities.
THREE_ACTIVITIES = sr.FailureCounts(
    [2, 5, 3, 11, 4, 12, 9, 3, 8, 2, 6, 1, 3, 4, 0, 2, 1],
    covariates={
        "E": [0.5, 1, 0.2, 4, 1.5, 6, 2, 0.4, 7.6, 1, 3, 0, 5, 4.5, 0.8, 6, 2],
        "F": [4, 20, 8, 28, 6, 24, 32, 10, 18, 2, 30, 0, 12, 26, 5, 20, 16],
        "C": [1, 0, 3, 2, 4, 5, 6, 2.5, 4, 7, 8, 1, 3, 10, 2, 6, 9],
    },
)


def assert_sound(fit):
    """The fit holds no NaN, explains itself, and its forecast is a distribution."""
    forecast = fit.forecast()
    times = fit.data.duration * np.r_[0, np.geomspace(1e-9, 1e3, 25)]
    cdf = forecast.cdf(times)
    assert cdf[0] == 0 and (np.diff(cdf) >= -1e-12).all() and cdf[-1] <= 1 - forecast.never + 1e-9
    assert np.allclose(cdf + forecast.sf(times), 1)
    assert (forecast.pdf(times[1:]) >= 0).all() and forecast.mean() > 0
    reached = LEVELS[1 - forecast.never > LEVELS]
    assert np.allclose(forecast.cdf(forecast.ppf(reached)), reached, atol=1e-6)
    if isinstance(fit, sr.LikelihoodFit):
        assert np.isfinite([fit.loglik, fit.aic, fit.bic]).all()
        assert not np.isnan(list(fit.params.values())).any()
        assert fit.status == "converged" or (fit.status == "boundary" and fit.message)


@pytest.mark.filterwarnings("ignore::srel_nb.ChainWarning")
class _Contract:
    model = None
    fit_options = {}  # noqa: RUF012
    # Samplers follow another random path when the last bit of a time changes; they set a Monte Carlo tolerance.
    unit_tolerance = 1e-4
    example = None

    def fit(self, data, seed=0):
        return self.model.fit(data, seed=seed, **self.fit_options)

    def test_units_do_not_matter(self):
        plain, scaled = self.fit(self.example), self.fit(self.example.scaled(3600))
        expected = 3600 * plain.forecast().ppf(LEVELS)
        assert scaled.forecast().ppf(LEVELS) == pytest.approx(expected, rel=self.unit_tolerance)

    def test_same_seed_same_result_on_any_threads(self, monkeypatch):
        global_state = np.random.get_state()[1].copy()  # noqa: NPY002
        quantiles = []
        for threads in ("1", "3"):
            monkeypatch.setenv("SREL_NB_THREADS", threads)
            quantiles.append(self.fit(self.example, seed=5).forecast().ppf(LEVELS).tolist())
        assert quantiles[0] == quantiles[1]
        assert (np.random.get_state()[1] == global_state).all()  # noqa: NPY002

    def test_density_integrates_to_the_cdf(self):
        forecast = self.fit(self.example).forecast()
        times = np.linspace(*forecast.ppf((1 - forecast.never) * np.array([0.1, 0.6])), 2001)
        assert integrate.simpson(forecast.pdf(times), x=times) == pytest.approx(
            0.5 * (1 - forecast.never), rel=1e-3
        )

    def test_fit_is_immutable_and_can_be_pickled(self):
        fit = self.fit(self.example)
        with pytest.raises(dataclasses.FrozenInstanceError):
            fit.data = None
        assert pickle.loads(pickle.dumps(fit)).forecast().median() == fit.forecast().median()

    def test_displays_keep_users_text_as_text(self):
        fit = self.fit(self.example.scaled(1, unit=r"<script>$\oops$"))
        assert isinstance(fit.summary(), pd.DataFrame) and len(fit.summary())
        assert "<script>" not in fit._repr_html_() and "&lt;script&gt;" in fit._repr_html_()
        assert fit.plot()._repr_png_().startswith(b"\x89PNG")

    def test_explorer_draws(self):
        explorer = self.model.explore(self.example)
        assert not explorer.error.value and explorer.image.value and "sr." in explorer.call.value

    def test_futures_are_ordered_and_seeded(self):
        fit = self.fit(self.example)
        futures = fit.futures(4, draws=300, seed=1)
        assert futures.times.shape == (300, 4) and (futures.times > 0).all()
        assert (futures.times[:, 1:] >= futures.times[:, :-1]).all()
        assert (futures.times == fit.futures(4, draws=300, seed=1).times).all()
        assert futures.intensity(0.0).shape == (300,) and (futures.intensity(0.0) >= 0).all()
        # Futures allow for parameter uncertainty that a plug-in forecast omits, so the two agree only roughly.
        assert 0.1 < np.mean(futures.times[:, 0] <= fit.forecast().ppf(0.25)) < 0.45


class TimesContract(_Contract):
    example = sr.load_dataset("sys3").with_tail(500)

    @pytest.mark.parametrize("name", sr.dataset_names("times"))
    def test_every_bundled_series(self, name):
        assert_sound(self.fit(sr.load_dataset(name)))

    @pytest.mark.parametrize("case", AWKWARD_GAPS)
    def test_awkward_logs(self, case):
        assert_sound(self.fit(AWKWARD_GAPS[case]))

    def test_shortest_log(self):
        assert_sound(self.fit([3, 8, 5, 20, 14, 40][: max(self.model.min_failures, 1)]))

    def test_too_few_failures(self):
        with pytest.raises(sr.DataError, match="at least"):
            self.fit([5.0] * (self.model.min_failures - 1))

    def test_the_tail_counts(self):
        data = sr.load_dataset("sys1")
        without, with_tail = (self.fit(data.with_tail(tail)).forecast() for tail in (0, 20_000))
        assert with_tail.sf(1000) > without.sf(1000)

    def test_zero_gaps_get_no_spike(self):
        gaps = np.round(np.random.default_rng(0).exponential(1000, 60))
        gaps[[10, 25, 40, 59]] = 0
        assert self.fit(gaps).forecast().cdf(0.01) < 0.01

    def test_forecasts_do_not_look_ahead(self):
        gaps = sr.load_dataset("sys3").gaps[:16]
        changed = np.r_[gaps[:12], gaps[12:] * 7.31, 5.0]
        first, second = (sr.prequential(self.model, g, start=8).forecasts for g in (gaps, changed))
        early = [[f.cdf([30, 300]).tolist() for f in forecasts[:5]] for forecasts in (first, second)]
        assert early[0] == early[1] and first[7].cdf(300) != second[7].cdf(300)


class CountsContract(_Contract):
    example = sr.load_dataset("sys3g")

    @pytest.mark.parametrize("name", sr.dataset_names("counts"))
    def test_every_bundled_series(self, name):
        assert_sound(self.fit(sr.load_dataset(name)))

    @pytest.mark.parametrize("case", AWKWARD_COUNTS)
    def test_awkward_logs(self, case):
        assert_sound(self.fit(sr.FailureCounts(AWKWARD_COUNTS[case])))

    def test_empty_intervals_at_the_end_count(self):
        busy = [7, 9, 5, 6, 4, 5, 3, 4, 3]
        without, with_tail = (self.fit(sr.FailureCounts(busy + [0] * empty)) for empty in (0, 6))
        assert with_tail.count_forecast(1).mean() < without.count_forecast(1).mean()

    def test_count_forecast_is_a_distribution(self):
        forecast, counts = self.fit(self.example).count_forecast(3), np.arange(3000)
        assert np.cumsum(forecast.pmf(counts)) == pytest.approx(forecast.cdf(counts))
        assert forecast.pmf(counts) @ counts == pytest.approx(forecast.mean(), rel=1e-3)

    def test_forecasts_do_not_look_ahead(self):
        counts = [7, 9, 5, 0, 4, 2, 3, 0, 1, 2, 1]
        logs = sr.FailureCounts(counts), sr.FailureCounts([*counts[:8], 6, 9, 4, 4])
        first, second = ([f.mean() for f in sr.prequential(self.model, log).forecasts] for log in logs)
        assert first[:4] == second[:4] and first[5] != second[5]


class _OtherRecordContract:
    """Records that have no clock to rescale, or hold more than times."""

    model = None
    example = None

    def test_same_seed_same_result_after_pickling(self):
        fit, again = (self.model.fit(self.example, seed=5) for _ in range(2))
        assert pickle.loads(pickle.dumps(fit)).summary().equals(again.summary()) and len(fit.summary())

    def test_fit_is_immutable_and_draws(self):
        fit = self.model.fit(self.example)
        with pytest.raises(dataclasses.FrozenInstanceError):
            fit.data = None
        assert fit.plot()._repr_png_().startswith(b"\x89PNG")

    def test_another_kind_of_log_is_refused(self):
        with pytest.raises(sr.DataError, match=r"FailureCounts|counts per interval"):
            self.model.fit(sr.FailureCounts([3, 1, 2]))


class RunsContract(_OtherRecordContract):
    example = sr.RunLengths([10, 30, 25, 60, 140], 4)


class EncountersContract(_OtherRecordContract):
    example = sr.simulate_reencounters(sr.load_dataset("ntds"), seed=0)
