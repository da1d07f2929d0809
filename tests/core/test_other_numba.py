"""A numba whose private parts have changed costs time, but changes no answer."""

import json
import os
import subprocess
import sys

import pytest

import srel_nb as sr
from srel_nb.core._lanes import vectors_work

# numba itself loads first, since it needs the parts that are then taken away.
BEFORE = """
import json, sys
import numba, numba.extending, numpy as np
from llvmlite import ir
from numba.core import caching
numba.njit(lambda: 0)()

def refuse(*args, **options):
    raise TypeError("This has changed.")
"""
CACHED = """
from srel_nb import *
from srel_nb.core._jit import announce_compiling, kernel
from example import halve

halve.__module__ = "srel_nb.example"
with announce_compiling():
    assert kernel(halve)(5) == 2.5
    assert (again := kernel(halve))(5) == 2.5
print(sum(again.stats.cache_hits.values()))
"""
FAILED_LOWERING = "ir.IRBuilder.insert_element = refuse"
IN_LANES = """
from srel_nb.core._jit import kernel
from srel_nb.core._lanes import as_lanes, spread, vector_exp, vectors_work, zero_lanes

@kernel
def fill(values):
    as_lanes(values)[0] = spread(vector_exp(1.0)) / 2.0

fill(values := zero_lanes(1))
assert np.allclose(values, np.e / 2) and not vectors_work()
"""


def run(folder, change, script):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    command = [sys.executable, "-c", "\n".join([BEFORE, change, script])]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("change", "hits"),
    [
        ("", 1),
        (
            "sys.modules['numba.core.caching'] = sys.modules['numba.core.event'] = None; del numba.core.event",
            0,
        ),
        ("caching.FunctionCache.__init__ = refuse", 0),
        ("caching.FunctionCache.load_overload = caching.FunctionCache.save_overload = refuse", 0),
    ],
    ids=["unchanged", "missing modules", "constructor", "methods"],
)
def test_kernels_go_without_a_cache_that_does_not_fit(tmp_path, change, hits):
    (tmp_path / "example.py").write_text("def halve(value):\n    return value / 2\n")
    assert int(run(tmp_path, change, CACHED)) == hits


@pytest.mark.parametrize(
    "change",
    [
        "del numba.extending.lower_builtin",
        FAILED_LOWERING,
        "ir.IRBuilder.insert_element = lambda self, vector, *_: vector.type(None)",
    ],
    ids=["missing function", "failed lowering", "wrong code"],
)
def test_lanes_become_plain_arrays(tmp_path, change):
    run(tmp_path, change, IN_LANES)


@pytest.mark.skipif(not os.environ.get("SREL_NB_FULL_INSTALL"), reason="Plain arrays are slow to compile.")
@pytest.mark.parametrize("model", [sr.HiddenMarkovChain(2), sr.PhaseType(2)], ids=lambda model: model.name)
def test_a_fit_is_the_same_on_plain_arrays(tmp_path, model):
    script = f"""
import srel_nb as sr
from srel_nb.core._lanes import vectors_work
fit = sr.{model!r}.fit(sr.load_dataset("sys3"))
print(json.dumps([vectors_work(), fit.loglik, fit.forecast().cdf(500)]))
"""
    worked, loglik, chance = json.loads(run(tmp_path, FAILED_LOWERING, script))
    fit = model.fit(sr.load_dataset("sys3"))
    assert vectors_work() and not worked
    assert (loglik, chance) == pytest.approx((fit.loglik, fit.forecast().cdf(500)))
