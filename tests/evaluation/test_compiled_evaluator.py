"""The compiled evaluator gives what the plain one gives, and is never used for another shaft."""

from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
import shaftopt
from pytest import approx
from shaftopt.checks.custom import REGISTERED
from shaftopt.compiling import machine
from shaftopt.evaluation.compiled import COMPILING, CompiledJudge
from shaftopt.evaluation.conversion import evaluator_for
from shaftopt.evaluation.evaluator import Evaluator
from shaftopt.model.plans import Plan
from shaftopt.search.heuristics.unit_cube import UnitCube
from shaftopt.search.space import space_of
from support.plain_shafts import changed
from support.shafts_to_draw import BUNDLED
from support.small_studies import FLAVOURS, small_study
from support.table_files import csv, study_with

pytest.importorskip("llvmlite")

ENOUGH = pd.DataFrame({"d_body": np.resize([36.0, 40.0, 45.0], COMPILING)})

pytestmark = pytest.mark.slow


@pytest.fixture
def judged_plainly(monkeypatch):
    """The size of each batch that the plain evaluator is given."""
    sizes, plain = [], Evaluator.__call__
    monkeypatch.setattr(
        Evaluator, "__call__", lambda self, some, *more: sizes.append(len(some)) or plain(self, some, *more)
    )
    return sizes


def assert_as_plain(study, judged_plainly):
    evaluator = evaluator_for(study)
    designs = UnitCube(Plan(), space_of(evaluator.model), evaluator, ["mass"]).sample(400)
    expected, judge = evaluator(designs), CompiledJudge(evaluator)
    judge.compile_for(designs.take(np.arange(0, 400, 2)))
    judged_plainly.clear()
    found = judge(designs)
    assert sum(judged_plainly) < len(designs)
    for name in {field.name for field in fields(found)} - {"governing", "governing_rule"}:
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), 1e-7, 1e-9, err_msg=name)
    # Rounding may choose another of two rules that tie.
    governing = [
        np.take_along_axis(expected.by_rule, one.governing_rule[None], 0) for one in (found, expected)
    ]
    np.testing.assert_allclose(*governing, 1e-7)


@pytest.mark.parametrize("name", BUNDLED)
def test_every_bundled_study(name, judged_plainly):
    assert_as_plain(shaftopt.load(name), judged_plainly)


@pytest.mark.parametrize("flavour", FLAVOURS)
def test_every_kind_of_small_study(flavour, judged_plainly):
    assert_as_plain(small_study(flavour, 1, practice=True), judged_plainly)


def test_a_changed_file_is_not_answered_by_the_code_compiled_before(tmp_path, judged_plainly):
    def lives(load):
        study = study_with(tmp_path, csv(f"share,load\n1,{load}\n"))
        return shaftopt.evaluate(study, ENOUGH).life_h

    # A ball bearing's life falls with the cube of its load, of which the shaft's weight is a little.
    assert (lives(1) / lives(2)).to_numpy() == approx(8, rel=0.1)
    assert sum(judged_plainly) < COMPILING


def test_without_llvmlite_the_answer_is_the_same(tmp_path, monkeypatch, judged_plainly):
    study = study_with(tmp_path, csv(""), more="")
    quickly = shaftopt.evaluate(study, ENOUGH)
    assert sum(judged_plainly) < COMPILING
    monkeypatch.setattr(machine, "_built", lambda: None)
    slowly = shaftopt.evaluate(changed(study, name="another"), ENOUGH)
    assert sum(judged_plainly) >= COMPILING
    pd.testing.assert_frame_equal(quickly, slowly, rtol=1e-9)


def test_a_users_own_check_is_asked_every_time(tmp_path):
    study, limit = changed(study_with(tmp_path, csv(""), more=""), checks=["mine"]), [50.0]
    shaftopt.register_check("mine", lambda step: step.diameter / limit[0], reads="step")
    try:
        assert shaftopt.evaluate(study, ENOUGH).u_mine.max() == approx(0.9)
        limit[0] = 30.0
        assert shaftopt.evaluate(study, ENOUGH).u_mine.max() == approx(1.5)
    finally:
        del REGISTERED["mine"]
