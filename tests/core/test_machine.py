"""The state of the machine never changes an answer: it is worked around, or the work stops with an error."""

import errno
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core.caching import IndexDataCacheFile

import srel_nb as sr
from srel_nb.core import _jit
from srel_nb.report._cli import main


def doubled(value):
    return 2 * value


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Makes a kernel as a new process would, with its cache in `tmp_path`."""
    monkeypatch.setattr(_jit, "_cache_folder", lambda: str(tmp_path))
    monkeypatch.setattr(doubled, "__module__", "srel_nb.example")
    return lambda: _jit.kernel(doubled)


def with_a_bit_flipped(content):
    middle = len(content) // 4
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda content: b"", lambda content: content[:99], with_a_bit_flipped])
def test_a_damaged_cache_is_rebuilt(fresh_kernel, tmp_path, ending, damage):
    fresh_kernel()(1)
    (path,) = tmp_path.rglob(f"*.{ending}")
    path.write_bytes(damage(path.read_bytes()))
    rebuilding, later = fresh_kernel(), fresh_kernel()
    assert rebuilding(21) == 42 and (ending == "nbi" or not rebuilding.stats.cache_hits)
    assert later(21) == 42 and later.stats.cache_hits


def test_code_filed_under_another_signature_is_not_run(fresh_kernel, tmp_path):
    """Two processes that compile at once can give their files the same number."""
    first = fresh_kernel()
    first(1), first(1.0)
    whole, fractional = sorted(tmp_path.rglob("*.nbc"))
    fractional.write_bytes(whole.read_bytes())
    assert fresh_kernel()(1.25) == 2.5


def test_a_full_disk_is_bypassed(fresh_kernel, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert fresh_kernel()(21) == 42


def break_model(monkeypatch, model, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(model, "fit", fail)
    monkeypatch.setattr(model, "one_step_forecasts", fail)


@pytest.mark.parametrize(
    "error", [OSError("disk"), MemoryError(), EOFError(), RuntimeError("no compiled object")]
)
@pytest.mark.parametrize("model", [sr.MusaOkumoto, sr.PowerLaw])
def test_the_machines_errors_stop_an_assessment(monkeypatch, model, error):
    break_model(monkeypatch, model, error)
    with pytest.raises(type(error)):
        # A rival such as the power law is first fitted when the ranking is read.
        sr.assess(sr.load_dataset("ntds")[:8]).to_dict()


def test_a_dropped_member_is_named_in_the_cautions(monkeypatch):
    break_model(monkeypatch, sr.MusaOkumoto, ArithmeticError("no peak"))
    cautions = sr.assess(sr.load_dataset("ntds")[:8]).cautions
    assert any("MusaOkumoto" in caution and "no peak" in caution for caution in cautions)


def test_a_mistake_in_a_users_model_costs_only_that_model():
    class Mine(sr.Model):
        def fit(self, data, seed=0):
            raise KeyError("rate")

    assert "KeyError" in sr.Ensemble([Mine(), sr.PowerLaw()]).fit([3, 9, 4, 20, 31]).left_out["Mine"]


def run(script, **variables):
    # A process that a shell started in the background inherits an ignored Ctrl-C.
    listen = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    command = [sys.executable, "-c", listen + script]
    return subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)


@pytest.mark.parametrize("then", ["pass", "raise RuntimeError('no compiled object')"])
def test_ctrl_c_exits_with_130_even_inside_a_callback(then):
    """The compiler calls back into Python through ctypes, which prints an exception and carries on."""
    done = run(f"""
import ctypes, signal, sys
import srel_nb as sr
from srel_nb.report._start import main

def interrupted(self, data):
    ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))()
    {then}
    return data

sr.Ensemble.checked = interrupted
sys.exit(main(["assess", "ntds"]))
""")
    assert (done.returncode, done.stdout) == (130, "") and "Traceback" not in done.stderr


def test_ctrl_c_exits_with_130_while_libraries_load():
    done = run("""
import signal, sys
sys.addaudithook(lambda event, what: event == "import" and what[0] == "numpy" and signal.raise_signal(signal.SIGINT))
from srel_nb.report._start import main
sys.exit(main(["assess", "ntds"]))
""")
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")


def test_bayesian_fits_need_no_writable_home(tmp_path):
    # Nothing can be made below an ordinary file, even by root.
    (home := tmp_path / "home").touch()
    places = {
        "HOME": str(home),
        "XDG_CACHE_HOME": str(home / "cache"),
        "XDG_CONFIG_HOME": str(home / "config"),
    }
    script = (
        "import srel_nb as sr; print(sr.BayesianHMM(2).fit([3, 9, 4, 20, 31]).to_arviz().posterior.sizes)"
    )
    done = run(script, **places)
    assert done.returncode == 0 and "chain" in done.stdout, done.stderr


def test_figures_can_be_pickled():
    figure = sr.GoelOkumoto().fit(sr.load_dataset("ntds")).plot()
    assert pickle.loads(pickle.dumps(figure))._repr_png_() == figure._repr_png_()


def test_a_report_under_another_formats_name_warns(tmp_path, capsys):
    with pytest.warns(UserWarning, match="HTML"):
        path = sr.assess(["pass"] * 9 + ["fail"]).save_report(tmp_path / "x.pdf")
    assert path.read_text().lower().startswith("<!doctype html")
    Path(log := tmp_path / "runs.csv").write_text("result\npass\npass\nfail\npass\n")
    assert main(["assess", str(log), "--report", str(path)]) == 0
    assert "srel: x.pdf" in capsys.readouterr().err
