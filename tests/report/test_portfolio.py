"""`assess_many` gives the same table on every executor, whatever happens to a worker."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from dask.distributed import Client, LocalCluster

import srel_nb as sr
from srel_nb.core._work import thread_count
from srel_nb.report import portfolio

LOGS = {
    "radar": sr.load_dataset("ntds")[:15],
    "typo": [4, 11, -2, 27, 9],
    "nightly": [True] * 20 + [False],
    "absent": "no such file.csv",
}


@pytest.fixture(scope="module")
def expected():
    with ThreadPoolExecutor(1) as pool:
        return sr.assess_many(LOGS, {"radar": 500}, executor=pool)


def test_a_bad_log_is_a_row(expected):
    assert expected["error"].map(bool).tolist() == [False, True, False, True]
    assert expected.loc["radar", "verdict"] == "not met" and expected.loc["nightly", "n_failures"] == 1


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    # Without a dashboard the scheduler still serves HTTP, by default on every interface.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0", "allowed_failures": 0}
    with LocalCluster(**options, scheduler_kwargs=scheduler) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(params=["local cores", "dask"])
def executor(request, monkeypatch):
    monkeypatch.setenv("SREL_NB_THREADS", "2")
    return request.getfixturevalue("client") if request.param == "dask" else None


def deadly(log, deaths, most):
    """Stands for `log`, but ends the first `most` workers that read it. `deaths` is a folder that counts them."""
    caller = os.getpid()

    class Deadly:
        def __array__(self, *_, **__):
            if os.getpid() != caller and len(os.listdir(deaths)) < most:
                (deaths / str(os.getpid())).touch()
                os._exit(1)
            return log.gaps

        def __iter__(self):
            return iter(self.__array__())

    return Deadly()


def test_lost_workers_cost_no_other_result(expected, executor, tmp_path_factory):
    once, always = tmp_path_factory.mktemp("once"), tmp_path_factory.mktemp("always")
    trouble = {
        "deadly": deadly(LOGS["radar"], always, 99),
        "unsendable": threading.Lock(),
        "unlucky": deadly(LOGS["radar"], once, 1),
    }
    table = sr.assess_many(trouble | LOGS, {"radar": 500}, executor=executor)
    assert "Worker" in table.loc["deadly", "error"] and table.loc["unsendable", "error"]
    assert len(os.listdir(once)) == 1 and table.loc["unlucky", "mtbf"] == expected.loc["radar", "mtbf"]
    pd.testing.assert_frame_equal(table.iloc[3:], expected, check_exact=True)


def test_worker_keeps_to_one_core(monkeypatch):
    def report_threads(*_, **__):
        raise sr.DataError(f"{thread_count()} threads")

    monkeypatch.setenv("SREL_NB_THREADS", "4")
    monkeypatch.setattr(portfolio, "assess", report_threads)
    with ThreadPoolExecutor(1) as pool:
        assert sr.assess_many(["ntds"], executor=pool)["error"].tolist() == ["1 threads"]
        assert pool.submit(thread_count).result() == 4


def test_no_logs_and_wrong_arguments():
    assert sr.assess_many([]).empty
    with pytest.raises(sr.DataError, match="For one log"):
        sr.assess_many("sys1")
    with pytest.raises(sr.DataError, match="sonar"):
        sr.assess_many(LOGS, {"sonar": 5})


ENDLESS = """
import time
import srel_nb as sr

class Endless:
    def __iter__(self):
        print("working", flush=True)
        time.sleep(600)

sr.assess_many([Endless(), Endless()])
"""


@pytest.mark.skipif(os.name != "posix", reason="Windows has no SIGTERM.")
def test_workers_end_with_a_caller_that_is_terminated(monkeypatch):
    monkeypatch.setenv("SREL_NB_THREADS", "2")
    caller = subprocess.Popen([sys.executable, "-c", ENDLESS], stdout=subprocess.PIPE, text=True)
    assert caller.stdout.readline().startswith("working")
    caller.terminate()
    # The pipe stays open for as long as any worker lives.
    caller.communicate(timeout=120)
