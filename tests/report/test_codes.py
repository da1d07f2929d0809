"""Notes and cautions are told apart by their codes, so their words can change freely."""

from dataclasses import replace

import numpy as np
import pytest

import srel_nb as sr
from srel_nb.data.errors import Note
from srel_nb.report._first_screen import first_screen


def reworded(notes):
    return tuple(Note(f"Sentence {n.code}.", n.code, n.origin, n.subject) for n in notes)


@pytest.fixture(scope="module")
def regressed():
    rng = np.random.default_rng(1)
    return sr.assess(np.r_[rng.exponential(np.geomspace(5, 400, 45)), rng.exponential(2, 5)], 50)


def test_the_json_gives_a_code_for_each_sentence(regressed):
    found = regressed.to_dict()
    assert {"code": "lately_worse", "origin": "model"} in found["caution_codes"]
    assert len(found["caution_codes"]) == len(found["cautions"])
    assert {type(caution) for caution in found["cautions"]} == {str}


def test_rewording_a_caution_leaves_the_trend_alone(regressed):
    before, after = map(first_screen, (regressed, replace(regressed, cautions=reworded(regressed.cautions))))
    assert after.facts == before.facts != first_screen(replace(regressed, cautions=())).facts


def test_rewording_the_readers_notes_leaves_the_scope_alone():
    result = sr.assess(sr.read_failures(sr.example_export(), where="Priority=Blocker"))
    before = first_screen(result).scope
    result.data._set(notes=reworded(result.data.notes))
    assert first_screen(result).scope == before
    assert all(part in before for part in ("Priority=Blocker", "starts the clock", "testing went on"))
