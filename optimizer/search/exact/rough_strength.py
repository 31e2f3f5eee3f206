"""A guess at the sizes that strength asks for, from one proof for all steps. It rules no design out."""

from itertools import pairwise

import numpy as np

from ...common.arrays import Array, Value
from ...formulas.strength.inputs import Cycle, Notch, Section, SectionLoads
from ...formulas.strength.methods import assess
from ...mechanics.geometry import Stretch
from .box import Box
from .loads import Loads
from .relaxed import Relaxed


def rough_utilisation(box: Box, loads: Loads, steel: int) -> Array:
    """By options: that of a press fit under the step's largest loads, in this steel from its own bar.

    That is about as sharp a notch as a keyway or a shoulder."""
    model, rules = box.model, box.family.evaluator.rules
    state = Relaxed(box, {}, loads)
    stretches = [Stretch(*nodes) for nodes in pairwise(model.geometry.end_nodes)]
    moments = np.concatenate([state.moment(stretch) for stretch in stretches], axis=1)
    axial, torque = zip(*(model.nodal_loads.fixed_cycles(each, False) for each in stretches), strict=True)
    bending = model.nodal_loads.bending_cycle(moments.take(box.step, 1))
    blank, bore = box.family.least_blanks[box.options], box.family.bores[box.options]
    section = Section(box.d, model.steels.view(steel), blank, Notch("press_fit"), bore if bore.any() else 0.0)
    found = assess(section, SectionLoads(_joined(box, axial), bending, _joined(box, torque)), model.settings)
    used = np.zeros(len(box.d))
    for rule, safety, least in (
        ("fatigue", found.fatigue, model.limits.fatigue_safety),
        ("yield", found.yielding, model.limits.yield_safety),
    ):
        if least and rule in rules:
            used = np.maximum(used, np.atleast_2d(least / safety).max(0))
    return used


def _joined(box: Box, by_step: tuple[Cycle, ...]) -> Cycle:
    """From each step's cycle to regimes by options."""
    parts = np.zeros((3, len(box.model.load_states.regimes), len(by_step)))
    for step, cycle in enumerate(by_step):
        for row, size in enumerate((cycle.mean, cycle.amplitude, cycle.peak)):
            parts[row, :, step : step + 1] = size
    sizes: list[Value] = [part.take(box.step, 1) if part.any() else 0.0 for part in parts]
    return Cycle(*sizes)
