"""A program written against any release keeps working. Each JSON file here records one release."""

import dataclasses
import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import interface
import pytest

import srel_nb as sr

RELEASES = {path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")}


def cases(part):
    return [
        pytest.param(key, promised, id=f"{release}-{key}")
        for release, parts in RELEASES.items()
        for key, promised in parts[part].items()
    ]


def broken_calls(promised, offered):
    """The parameters at which a call that fitted `promised` would not fit `offered`, or mean something else."""
    old, new = ([tuple(text.split(" ", 2)) for text in texts] for texts in (promised, offered))
    places = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    broken = []
    for place, (name, kind, default) in enumerate(old):
        new_place, new_kind, new_default = places.pop(name, (None, None, None))
        if kind == "KEYWORD_ONLY":
            fits = new_kind in (kind, "POSITIONAL_OR_KEYWORD")
        else:
            fits = new_kind == kind and (new_place == place or kind == "VAR_KEYWORD")
        if not fits or default not in ("required", new_default):
            broken.append(name)
    return broken + [
        n for n, (_, kind, default) in places.items() if default == "required" and "VAR" not in kind
    ]


@pytest.mark.parametrize(
    ("after", "broken"),
    [
        (lambda a, b=1, d=3, *, e=4, c=2: 0, []),
        (lambda a, d=3, b=1, *, c=2: 0, ["b"]),
        (lambda a, b=5, *, c=2: 0, ["b"]),
        (lambda a, b=1: 0, ["c"]),
        (lambda a, b=1, *, c=2, d: 0, ["d"]),
    ],
)
def test_the_comparison_of_signatures_finds_breaks(after, broken):
    before = interface.parameters(lambda a, b=1, *, c=2: 0)
    assert broken_calls(before, interface.parameters(after)) == broken


@pytest.mark.parametrize(("name", "promised"), cases("names"))
def test_name_keeps_its_module_signature_and_members(name, promised):
    assert name in sr.__all__
    offered = interface.describe(name)
    assert getattr(import_module(promised.get("module", "srel_nb")), name) is getattr(sr, name)
    assert not broken_calls(promised["parameters"], offered["parameters"])
    assert set(promised.get("bases", [])) <= set(offered.get("bases", []))
    for member, signature in promised.get("members", {}).items():
        assert member in offered["members"]
        assert (signature is None) == (offered["members"][member] is None), member
        assert not broken_calls(signature or [], offered["members"][member] or []), member


def test_old_paths_work_as_the_first_import_of_a_program():
    script = """
from srel_nb.growth.nhpp import *
from srel_nb.papers.bayesian_hmm import BayesianHMM
from srel_nb.release import assessment
import srel_nb.data.reading
assert srel_nb.growth.two_rate.simulate_two_rate and srel_nb.release.portfolio.assess_many
assert (NHPP, BayesianHMM, assessment.assess) == (srel_nb.NHPP, srel_nb.BayesianHMM, srel_nb.assess)
assert srel_nb.data.reading.read_failures is srel_nb.read_failures
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(("command", "promised"), cases("flags"))
def test_command_keeps_its_flags(command, promised):
    assert set(promised) <= set(interface.flags(command))


@pytest.mark.parametrize(("kind", "promised"), cases("json"))
def test_json_keeps_its_keys_and_their_types(kind, promised):
    assert not set(promised) - set(interface.json_keys(kind))


def test_an_assessment_can_be_made_from_the_fields_of_the_first_release():
    result = sr.assess(sr.load_dataset("ntds")[:12])
    names = [
        "data",
        "seed",
        "fit",
        "verdict",
        "mtbf",
        "failures_ahead",
        "remaining_faults",
        "trend",
        "chain",
        "ranking",
        "version",
    ]
    again = sr.Assessment(**{name: getattr(result, name) for name in names}, cautions=("Mine.",))
    assert again.chain is result.chain is not None and "Caution. Mine." in str(again)


def test_a_period_unpacks_into_eight_and_is_a_dataclass():
    period = sr.HiddenMarkovChain(1).fit([3, 8, 5, 20]).period_rows()[0]
    first, last, _, end, failures, _, _, change = period
    assert (first, last, end, failures, change) == (1, 4, 36, 4, "") and dataclasses.asdict(period)[
        "end"
    ] == 36
