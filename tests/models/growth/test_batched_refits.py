"""A back-test refits many openings of a log at once. Each must get the answer that `fit` gives it alone."""

import numpy as np
import pytest

import srel_nb as sr
from srel_nb.models.growth import fitting

CURVES = [*map(sr.NHPP, sr.NHPP.families), sr.MusaOkumoto(), sr.DelayedSShaped(), sr.PowerLaw()]
BY_GAPS = [
    *(sr.JelinskiMoranda(), sr.MorandaGeometric(), sr.SchickWolverton()),
    *(sr.LittlewoodVerrall(), sr.LittlewoodVerrall("quadratic")),
]
TIMES, COUNTS = sr.load_dataset("sys1"), sr.load_dataset("sys6g")


@pytest.mark.parametrize("model", CURVES + BY_GAPS, ids=lambda model: model.name)
def test_times(model):
    forecasts = model.one_step_forecasts(TIMES, 4)
    # Failures 33 and 104 are tied. Past 100, some curves start from an earlier answer.
    for length in (4, 9, 32, 33, 104, 131):
        alone = model.fit(TIMES[:length]).forecast()
        assert forecasts[length - 4].cdf(100) == pytest.approx(alone.cdf(100), rel=1e-5)


@pytest.mark.parametrize(
    "model",
    [*CURVES, sr.Schneidewind(3), sr.Schneidewind(3, "ignored")],
    ids=lambda model: model.name,
)
def test_counts(model):
    forecasts = model.one_step_forecasts(COUNTS, 8)
    for length in (8, 21, len(COUNTS) - 1):
        alone = model.fit(COUNTS[:length]).count_forecast(COUNTS.lengths[length])
        assert forecasts[length - 8].mean() == pytest.approx(alone.mean(), rel=1e-9)


@pytest.mark.parametrize("model", [sr.Weibull(), sr.JelinskiMoranda()], ids=lambda model: model.name)
def test_the_size_of_the_batches_changes_nothing(model, monkeypatch):
    usual = sr.prequential(model, TIMES, 110).u
    monkeypatch.setattr(fitting, "_BATCH_ENTRIES", 1)
    monkeypatch.setattr(fitting, "_TERMS_AT_ONCE", 300)
    np.testing.assert_array_equal(sr.prequential(model, TIMES, 110).u, usual)
