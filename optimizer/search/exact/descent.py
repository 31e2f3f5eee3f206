"""Branch and bound for one goal, under a ceiling that rises until a design lies beneath it."""

import heapq
import itertools
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ...common.arrays import Array
from ..archive import Stop
from ..local_checks import local_checks, reading_no_loads
from ..space import Space
from .box import Box, Empty, root_boxes
from .examination import Examination
from .goal import Goal
from .loads import is_determinate
from .relaxed import without_broken, without_weak
from .sieve import cheapest_alone
from .sums import grid_of, measure_sum

# The ceiling over the first estimate, which is closer where stiffness binds.
FIRST_MARGIN, STIFF_MARGIN = 1.4, 1.18
# The same over the bound of a chain that minds all but strength.
NARROWED_MARGIN = 1.12
# The ceiling's growth after each search that found nothing.
GROWTHS = (1.15, 1.2, 1.3, 1.5, 2.0, 4.0)
# The same on the way to a shaft that is stiff enough to run below its first critical speed.
LEAP = 2.5
LONG_SEARCH = 10
# From this cramping on (see Estimate), it is first asked whether any shaft of the box is stiff enough.
CRAMPED = 1.6
BYTES_PER_EVALUATION, BYTES_PER_OPTION = 700, 100
SCOUTING_ROUNDS, SCOUTING_GROWTHS = 4, (1.5, 1.5, 2.0, 2.0)
WORK_LIMIT = "work limit"
# Beyond this many steps a box counts for more work, as it takes longer.
USUAL_STEPS = 24
# A proof that has done this much work may not end; sooner so where it has met a critical speed.
AID_AFTER, AID_AT_RESONANCE = 300, 30


@dataclass
class Effort:
    """What the searches of one proof share: the bytes and the boundings allowed, and what they have learnt.

    `aid` is called once in a long search, to put good designs into the archive."""

    memory: float
    work: float
    resonant_rules: set[str] = field(default_factory=set)
    aid: Callable[[], None] | None = None
    done: float = 0.0


class Descent:
    def __init__(self, space: Space, goal: Goal, effort: Effort) -> None:
        self.goal, self._effort, self._floor = goal, effort, 0.0
        self._checks, self._examined = local_checks(goal.archive.evaluator), 0
        self._open: list[tuple[bool, float, int, Box]] | None = None
        self._current: Examination | None = None
        self._roots, self._is_cramped, self._is_narrowed = [], False, False
        for box in root_boxes(space, goal.archive.evaluator, goal.measures):
            with suppress(Empty):
                box = without_broken(box, self._checks.single_fits, None)
                least = [
                    cheapest_alone(box, measure_sum(box, grid_of(box), aim))[0][0] for aim in goal.measures
                ]
                self._roots.append(box.raised(np.array(least)))

    @property
    def lower_bound(self) -> float:
        least = min((box.bound for box in self._roots), default=math.inf)
        if self._open is not None:
            bounds = [box.bound for *_, box in self._open]
            if self._current:
                bounds[0] = max(bounds[0], self._current.bound)
            least = min([*bounds, self.goal.guess])
        return min(max(self._floor, least), self.goal.best)

    def run(self, growths: Sequence[float] = GROWTHS) -> None:
        """Ends with the optimum in the goal, or with the proof that no design exists. Raises Stop."""
        goal = self.goal
        if not any(goal.admits(box.floors) for box in self._roots):
            return
        # With further supports every search is long, so one under a known design is the cheapest.
        is_last = goal.best < math.inf and not is_determinate(goal.archive.evaluator.model)
        goal.guess, subcritical = (math.inf, math.inf) if is_last else self._guesses()
        for turn, growth in enumerate((*growths, math.inf, math.inf)):
            goal.beyond, self._examined = math.inf, 0
            self._search()
            if goal.best <= goal.guess or goal.ceiling < 0:
                return
            self._floor, self._open = max(self._floor, goal.guess), None
            # Where the next search would be long anyway, it had better be the last.
            is_long = goal.best < math.inf and self._examined > LONG_SEARCH
            # So too where a step can grow no further and two ceilings were too low: then seldom any will do.
            is_barren = turn and self._is_cramped and goal.best == math.inf
            grown = max(goal.guess * growth, min(goal.guess * LEAP, subcritical))
            beyond = 0.0 if goal.best < math.inf else goal.beyond
            if goal.best == math.inf and (turn or self._is_cramped) and not self._is_narrowed:
                beyond = max(beyond, self._narrow())
            goal.guess = math.inf if is_long or is_barren else max(grown, beyond)

    def run_above(self, floors: Array) -> None:
        """The same in one pass, where these floors are known."""
        self._roots = [box.raised(floors) for box in self._roots]
        self._search()

    def scout(self) -> None:
        """Looks for a good design where the loads depend on the diameters: the best design under one shaft's
        loads gives the loads for the next try."""
        goal = self.goal
        for root in self._roots:
            with suppress(Empty):
                frozen, known = _even_shaft(root), goal.best
                goal.guess = math.inf
                goal.guess = FIRST_MARGIN * self._examination(frozen).estimate(root).free
                for _ in range(SCOUTING_ROUNDS):
                    leading = self._scouted(root, frozen)
                    if leading is None or goal.best < known or np.array_equal(leading, frozen):
                        break
                    frozen = leading

    def _scouted(self, root: Box, frozen: Array) -> Array | None:
        for growth in SCOUTING_GROWTHS:
            boxes = [root]
            while boxes:
                examination = self._examination(frozen)
                boxes += examination.children(boxes.pop())[::-1]
                if examination.trials.leading:
                    return np.asarray(examination.trials.leading.diameters[:, 0])
            if self.goal.best <= self.goal.guess:
                break
            self.goal.guess *= growth
        return None

    def _guesses(self) -> tuple[float, float]:
        """The first ceiling, and one under which a shaft that runs below its first critical speed may lie."""
        free, subcritical = [math.inf], [math.inf]
        self.goal.guess = math.inf
        roots, is_doubtful = [], False
        for box in self._roots:
            try:
                found = self._examination(_even_shaft(box)).estimate(box)
            except Empty:
                # The estimate's loads are a guess, so that proves nothing yet.
                roots.append(box)
                continue
            roots.append(replace(box, binding_cuts=found.binding_cuts, sturdy=found.sturdy))
            is_doubtful |= found.cramping > CRAMPED
            self._is_cramped |= found.cramping > 0
            free.append(found.free * (STIFF_MARGIN if found.binding_cuts else FIRST_MARGIN))
            subcritical.append(max(free[-1], found.subcritical * STIFF_MARGIN))
        self._roots = roots
        if (is_doubtful or len(free) == 1) and self.goal.best == math.inf:
            guess = max(self._narrow(), min(free) / STIFF_MARGIN) if len(free) > 1 else self._narrow()
            subcritical = [
                each if each > least else guess for least, each in zip(free, subcritical, strict=True)
            ]
            free = [guess]
        first = max(min(free), 1e-6)
        later = max(min(subcritical), first)
        if later > first:
            self._effort.resonant_rules.add("critical_speed")
        return later if "subcritical" in self.goal.archive.evaluator.rules else first, later

    def _narrow(self) -> float:
        """Drops from the roots what cannot fit or be stiff enough. Returns a ceiling that suits the rest."""
        roots, guesses, self._is_narrowed = [], [math.inf], True
        self.goal.guess = math.inf
        for root in self._roots:
            with suppress(Empty):
                box, guess = self._examination().narrowed(root)
                roots.append(without_weak(box, reading_no_loads(self._checks.single_steel), None, box.sturdy))
                guesses.append(guess * NARROWED_MARGIN)
        self._roots = roots
        return min(guesses)

    def _search(self) -> None:
        # Boxes whose first mode lies above the running speeds come first: they give a design soonest.
        order = itertools.count()
        self._open = sorted((False, box.bound, next(order), box) for box in self._roots)
        while self._open:
            box = self._open[0][-1]
            children = []
            if self.goal.admits(box.floors):
                self._examined += 1
                self._current = self._examination()
                children = self._current.children(box)
            # Only now, so that a stop in between leaves its bound standing.
            remaining = self._open[1:] + [
                (bool(child.below), child.bound, next(order), child) for child in children
            ]
            heapq.heapify(remaining)
            self._current, self._open = None, remaining

    def _spend(self) -> float:
        """Raises Stop at a limit, and returns the bytes that are free."""
        archive, effort = self.goal.archive, self._effort
        if self.goal.measures == archive.measures[:1]:
            archive.bound = self.lower_bound or None
        archive.tick()
        effort.done += max(len(archive.evaluator.model.study.steps) / USUAL_STEPS, 1.0) ** 2
        if effort.done > effort.work:
            raise Stop(WORK_LIMIT)
        if effort.done > (AID_AT_RESONANCE if effort.resonant_rules else AID_AFTER) and (aid := effort.aid):
            effort.aid = None
            aid()
            self.goal.catch_up()
        held = sum(box.allowed.size + BYTES_PER_OPTION * len(box.options) for *_, box in self._open or ())
        free = effort.memory - held - BYTES_PER_EVALUATION * archive.evaluations
        if free <= 0:
            raise Stop("memory limit")
        return free

    def _examination(self, frozen: Array | None = None) -> Examination:
        return Examination(self.goal, self._checks, self._effort.resonant_rules, self._spend, frozen)


def _even_shaft(box: Box) -> Array:
    """One diameter throughout: the least that every step can reach."""
    return np.full(len(box.starts), box.least(box.d).max())
