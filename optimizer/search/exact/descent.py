"""Branch and bound for one goal, under a ceiling that rises until a design lies beneath it."""

import heapq
import itertools
import math
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ...common.arrays import Array
from ..archive import Stop
from ..local_checks import local_checks, reading_no_loads
from ..space import Space
from .box import Box, Empty, root_boxes
from .cuts import places_of
from .estimate import estimate
from .examination import Examination
from .experience import Lead
from .goal import Goal
from .loads import is_determinate
from .relaxed import without_broken, without_weak
from .sieve import cheapest_alone
from .sums import grid_of, measure_sum

# The ceiling over the first estimate, which is closer where stiffness binds.
FIRST_MARGIN, STIFF_MARGIN = 1.4, 1.18
# The same over the bound of a chain that minds all but strength.
NARROWED_MARGIN = 1.12
# The same over the optimum of a like shaft.
LIKE_MARGIN = 1.015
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
    """A `lead` spares it the first guesses, and learns from it in turn."""

    def __init__(self, space: Space, goal: Goal, effort: Effort, lead: Lead | None = None) -> None:
        self.goal, self._effort, self._lead, self._floor = goal, effort, lead or Lead(), 0.0
        self._checks, self._examined = local_checks(goal.archive.evaluator), 0
        self._open: list[tuple[bool, float, int, Box]] | None = None
        self._current: Examination | None = None
        self._is_cramped = self._is_narrowed = self._had_chain = False
        self._roots: list[Box] = []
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
            grown = max(goal.guess * growth, min(goal.guess * LEAP, subcritical))
            if goal.best < math.inf:
                # Where the next search would be long anyway, it had better be the last.
                goal.guess = math.inf if self._examined > LONG_SEARCH else grown
                continue
            # A step can grow no further, or no sizes even fit together. Then seldom any ceiling will do.
            is_barren, grown = self._is_cramped or not self._had_chain, max(grown, goal.beyond)
            if (turn or is_barren) and not self._is_narrowed:
                grown = max(grown, self._narrow())
            goal.guess = math.inf if turn and is_barren else grown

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
                goal.guess = FIRST_MARGIN * estimate(root, goal, self._checks, frozen).free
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
        self.goal.guess, like = math.inf, self._lead.optimum
        first, later, cramping = self._estimated()
        self._is_cramped = cramping > 0
        if is_slow := later > first:
            self._effort.resonant_rules.add("critical_speed")
        if like is not None and like < math.inf:
            first = later = like * LIKE_MARGIN
        elif self.goal.best == math.inf and (math.inf in (like, first) or cramping > CRAMPED):
            first = max(self._narrow(), first / STIFF_MARGIN if first < math.inf else 0.0)
        first = max(first, 1e-6)
        later = max(later, first) if is_slow else first
        return later if "subcritical" in self.goal.archive.evaluator.rules else first, later

    def _estimated(self) -> tuple[float, float, float]:
        """Teaches each root its estimate. Returns the two ceilings that these suggest, and the cramping."""
        first, later, cramping, known = math.inf, math.inf, 0.0, self._lead.estimates
        for index, root in enumerate(self._roots):
            if (kind := _kind_of(root)) not in known:
                known[kind] = None
                # The estimate's loads are a guess, so an empty box proves nothing yet.
                with suppress(Empty):
                    known[kind] = estimate(root, self.goal, self._checks, _even_shaft(root))
            if found := known[kind]:
                self._roots[index] = replace(root, binding_cuts=found.binding_cuts, sturdy=found.sturdy)
                free = found.free * (STIFF_MARGIN if found.binding_cuts else FIRST_MARGIN)
                first, later = min(first, free), min(later, max(free, found.subcritical * STIFF_MARGIN))
                cramping = max(cramping, found.cramping)
        return first, later, cramping

    def _learn(self, box: Box, examination: Examination) -> None:
        if examination.deciding_cuts and (known := self._lead.estimates.get(_kind_of(box))):
            self._lead.estimates[_kind_of(box)] = replace(known, binding_cuts=examination.deciding_cuts)

    def _narrow(self) -> float:
        """Drops from the roots what cannot fit or be stiff enough. Returns a ceiling that suits the rest.

        Only while no design is known, since its bounds leave the stock out."""
        roots, guesses, self._is_narrowed = [], [math.inf], True
        self.goal.guess = math.inf
        for root in self._roots:
            examination = self._examination()
            with suppress(Empty):
                box = without_weak(root, reading_no_loads(self._checks.single_steel), None, root.sturdy)
                box, guess = examination.narrowed(box)
                roots.append(box)
                guesses.append(guess * NARROWED_MARGIN)
            self._learn(root, examination)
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
                self._had_chain |= self._current.has_chain
                self._learn(box, self._current)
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


def _kind_of(box: Box) -> Hashable:
    """Equal for two boxes that can share an estimate."""
    family = box.family
    return family.bore, family.paired, family.young, len(family.d), places_of(family)


def _even_shaft(box: Box) -> Array:
    """One diameter throughout: the least that every step can reach."""
    return np.full(len(box.starts), box.least(box.d).max())
