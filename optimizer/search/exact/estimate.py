"""A first guess at a box's optimum, and at what will decide it. No proof rests on it."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...common.arrays import Array
from ..local_checks import LocalChecks, reading_no_loads
from .bounding import Bounding
from .box import BindingCut, Box, Empty
from .goal import Goal
from .loads import is_determinate
from .relaxed import without_broken
from .rough_strength import rough_utilisation
from .sieve import cheapest_alone

# How near the multipliers' bound must come to the best that they can give.
GUESSING = 3e-2
# An option looks sturdy if its strength is roughly used by less than this share, or if stiffness makes its
# step this many times as thick as strength would.
LIGHTLY_USED, STOUT = 0.55, 1.1


@dataclass(frozen=True)
class Estimate:
    """Guesses at a box's optimum: without a thought for its critical speeds, and below the first.

    `cramping` is how many times over more steel would pay in a step that already has its largest size."""

    free: float
    subcritical: float
    binding_cuts: tuple[BindingCut, ...]
    cramping: float
    sturdy: Array | None


def estimate(root: Box, goal: Goal, checks: LocalChecks, frozen: Array) -> Estimate:
    """From the strongest steel and each step on its own, under the loads of the `frozen` diameters.

    Raises Empty."""
    bounding = Bounding(goal, root, frozen)
    strongest = int(root.material[root.model.steels.sigma_bW[root.material].argmax()])
    used = rough_utilisation(root, bounding.loads, strongest)
    box = root.keeping((used <= 1) | (root.d == root.most(root.d)[root.step]))
    unkeyed = without_broken(box, checks.single_loads, bounding.loads)
    box = without_broken(unkeyed, reading_no_loads(checks.single_steel), None, strongest)
    blend = bounding.blend(box, 0, partial(cheapest_alone, box), GUESSING)
    picks = blend.picks[:, blend.mixture.argmax()]
    is_largest = (box.d[picks] == box.most(box.d)) & (box.d[picks] > box.least(box.d))
    worth = bounding.worth_of_stiffness(box, picks)[is_largest & is_determinate(box.model)]
    sturdy = None
    # Where the objectives tell steels apart, a weak one may be the best.
    if len(box.family.kinds) == 1:
        is_stout = box.d[blend.picks].min(1) >= STOUT * box.least(box.d)
        sturdy = np.zeros(len(root.family.d), bool)
        sturdy[root.options] = (used < LIGHTLY_USED) | is_stout[root.step]
        sturdy[np.setdiff1d(unkeyed.options, box.options, assume_unique=True)] = False
        # A groove or a hole may be far sharper than the estimate's notch.
        for step in root.model.geometry.notch_steps:
            sturdy[root.options_of(step)] = False
    cuts = bounding.taught(root).binding_cuts
    found = Estimate(blend.bound, blend.bound, cuts, worth.max(initial=0.0), sturdy)
    if "critical_speed" in root.family.evaluator.rules and bounding.is_too_slow(box, blend):
        with suppress(Empty):
            box = replace(bounding.taught(box), above=frozenset(["critical_speed"]))
            fast = Bounding(goal, box, frozen).blend(box, 0, partial(cheapest_alone, box), GUESSING)
            return replace(found, subcritical=fast.bound)
    return found
