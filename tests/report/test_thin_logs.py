"""A thin log gets no green light by luck, and its answers do not jump from one quiet day to the next."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import srel_nb as sr
from srel_nb.data._working_time import on_working_time
from srel_nb.release.trend import batched_trend
from srel_nb.report._cli import main

MISLEADING = Path(__file__).parents[1] / "inputs" / "misleading"
GATE = ["--start", "2025-01-06", "--end", "2025-06-28", "--target-mtbf", "14 days", "--fail-unless-met"]


@pytest.mark.parametrize("binned", [[], ["--bin", "7 days"]])
@pytest.mark.parametrize("name", ["three_on_the_last_day", "three_then_silence"])
def test_three_failures_in_a_bunch_do_not_pass_the_gate(name, binned):
    assert main(["assess", str(MISLEADING / f"{name}.csv"), *GATE, *binned]) == 5


def test_three_scattered_failures_pass_it(tmp_path):
    (log := tmp_path / "log.csv").write_text("Created\n2025-02-03\n2025-04-01\n2025-06-10\n")
    assert main(["assess", str(log), *GATE]) == 0


@pytest.mark.parametrize("plain_dates", [False, True])
def test_a_quiet_day_only_strengthens_the_evidence_of_growth(plain_dates):
    table = pd.read_csv(MISLEADING / "trend_flickers.csv")
    table["Created"] = table["Created"].str[: 10 if plain_dates else None]
    logs = [sr.read_failures(table, end=end) for end in pd.date_range("2025-03-14", "2025-04-20")]
    trends = [batched_trend(log, on_working_time(log)[1]) for log in logs]
    assert (np.diff([trend.p_value for trend in trends]) <= 1e-12).all()
    assert trends[-1].direction == "growth" and trends[0].p_value > 100 * trends[-1].p_value
