"""What one search takes over from another may save it time, and may never change its answer."""

from dataclasses import replace

import numpy as np
import pytest
import shaftopt
from shaftopt.evaluation.conversion import evaluator_for
from shaftopt.search import space
from shaftopt.search.archive import Archive
from shaftopt.search.engines import run_search
from shaftopt.search.exact import descent, pairs
from shaftopt.search.exact.box import BindingCut, root_boxes
from shaftopt.search.exact.cuts import Stiffness
from shaftopt.search.exact.experience import Experience, Lead
from shaftopt.search.exact.loads import Loads
from shaftopt.search.exact.relaxed import centre_offsets
from shaftopt.search.local_checks import local_checks
from shaftopt.search.space import space_of
from support.depth import seeds
from support.plain_shafts import changed
from support.small_studies import every_design, small_study

FLAVOURS = [
    "strength",
    "stiffness",
    "tapered",
    "critical_speed",
    "from_loads",
    "infeasible",
    "three_bearings",
]


def least(study, aim, lead):
    archive = Archive(evaluator_for(study), [aim])
    assert run_search(space_of(archive.evaluator.model), archive, "exact", blames=False, lead=lead).proven
    return archive.front.scores[0, 0] if archive.front else np.inf


def misleading(lead, optimum, rng):
    """Every option passes for sturdy, and every cut points anywhere with any weight."""

    def turned(cut):
        angle = rng.uniform(0, 2 * np.pi)
        direction = np.array([np.cos(angle), np.sin(angle)])
        return replace(cut, direction=direction, weights=cut.weights * rng.uniform(0, 20))

    def spoilt(estimate):
        sturdy = None if estimate.sturdy is None else np.ones_like(estimate.sturdy)
        return replace(estimate, sturdy=sturdy, binding_cuts=tuple(map(turned, estimate.binding_cuts)))

    return Lead(optimum, {kind: estimate and spoilt(estimate) for kind, estimate in lead.estimates.items()})


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("flavour", FLAVOURS)
def test_no_lead_however_wrong_changes_the_optimum(flavour, seed):
    study, aim = small_study(flavour, seed, False), ["mass", "cost"][seed % 2]
    found = every_design(study)[2]
    expected = found.figure(aim)[found.feasible].min(initial=np.inf)
    lead, rng = Lead(), np.random.default_rng(seed)
    assert least(study, aim, lead) == pytest.approx(expected) == lead.optimum
    size = np.median(found.figure(aim))
    for optimum in (expected, 0.2 * size, 5 * size, np.inf):
        assert least(study, aim, misleading(lead, optimum, rng)) == pytest.approx(expected)


def test_a_cut_on_a_gear_s_mesh_follows_the_mesh_whatever_it_was_told():
    study = changed(small_study("strength", 0), limits={"mesh_misalignment": 20})
    evaluator = evaluator_for(study)
    box = next(root_boxes(space_of(evaluator.model), evaluator, [evaluator.mass]))
    stiffness = Stiffness(Loads(box, centre_offsets(box), np.inf, None))
    normal = stiffness._points.meshes[0].normal[:, 0]
    askew = 0.6 * normal + 0.8 * np.array([-normal[1], normal[0]])
    own, told = stiffness.cuts([BindingCut(0, 0, normal), BindingCut(0, 0, askew)])
    assert told.terms == pytest.approx(own.terms) and own.terms.any()


def test_only_a_shaft_under_like_loads_is_led(monkeypatch):
    estimated, estimate = [], descent.estimate
    monkeypatch.setattr(descent, "estimate", lambda *given: estimated.append(1) or estimate(*given))
    experience, counts = Experience(), []
    for load in (1.0, 1.05, 0.5, 0.52):
        study = changed(small_study("strength", 0), duty={"load": load})
        least(study, "mass", experience.lead_for("one shape", evaluator_for(study)))
        counts.append(len(estimated))
    assert 0 < counts[0] == counts[1] < counts[2] == counts[3]


def test_kept_tables_and_options_equal_those_worked_out_anew():
    def tables_and_options(load, speed):
        evaluator = evaluator_for(changed(shaftopt.load("countershaft"), duty={"load": load, "speed": speed}))
        choices = space_of(evaluator.model)
        box = next(root_boxes(choices, evaluator, [evaluator.mass]))
        tables = pairs.fitting_tables(box.keeping((box.d > 30) & (box.d < 70)), local_checks(evaluator).pairs)
        return [*tables.values(), box.d, box.rows], pairs._memory_of(box.family)[1]

    for _ in range(pairs.OFTEN):
        kept = tables_and_options(1.0, 1000)[1]
    shared, still_kept = tables_and_options(0.3, 2500)
    assert still_kept is kept and kept
    pairs._memory.cache_clear()
    space._kept_options.cache_clear()
    fresh, kept = tables_and_options(0.3, 2500)
    assert not kept
    for one, other in zip(shared, fresh, strict=True):
        np.testing.assert_array_equal(one, other)


def test_loads_that_call_for_other_bearings_get_other_options():
    study = shaftopt.load("countershaft")
    slow, fast = (
        space_of(evaluator_for(changed(study, duty={"speed": speed})).model).bearings_at(0)
        for speed in (1000, 9000)
    )
    assert set(slow) < set(fast)
