"""The exact engine's whole job: an optimum, a complete front, or the reason why no design exists."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ...evaluation.evaluator import Evaluator
from ...model.designs import Designs
from ..archive import Archive, Stop
from ..space import Space
from .descent import Descent, Effort
from .experience import Lead
from .goal import TIE, Front, Goal
from .loads import is_determinate
from .redundants import hinges

DEFAULT_MEMORY_MB = 2000
# How many boxes one minimisation may bound if it has no time limit; a minute or two. With several moments
# over supports a longer search seldom ends, so it gets fewer.
MOST_WORK, LEAST_WORK = 3000, 100
SCOUTING_WORK, SCOUTING_BUDGET = 60, 1000
CONFLICT_WORK, CONFLICT_BUDGET = 150, 3000
ANY_GROWTHS = (1.5, 3.0)


class Proof:
    """`complete` says that the archive's front is the true one, even if it is empty.

    If it is, and the proof `blames`, `conflict` names rules that cannot hold together."""

    def __init__(
        self,
        space: Space,
        archive: Archive,
        memory_limit: float | None,
        blames: bool = True,
        lead: Lead | None = None,
    ) -> None:
        self._space, self._archive, self._blames, self._lead = space, archive, blames, lead or Lead()
        self._memory = 1e6 * (memory_limit or DEFAULT_MEMORY_MB)
        self._work = math.inf
        self._resonant_rules: set[str] = set()
        self._first: Descent | None = None
        self._leads: list[Designs] = []
        self.complete = False
        self.conflict: tuple[str, ...] = ()

    def run(self, work: float | None = None, aid: Callable[[], None] | None = None) -> None:
        """Raises Stop at a limit. `work` is the number of boxes that each minimisation may bound, and `aid`
        looks for good designs if the first one takes long."""
        archive, measures = self._archive, [measure for measure in self._archive.measures if measure]
        usual = max(MOST_WORK / max(len(hinges(self._space.model)), 1) ** 2, min(MOST_WORK, LEAST_WORK))
        self._work = work or (math.inf if archive.has_time_limit else usual)
        with np.errstate(all="ignore"):
            aim = measures[0] if measures else archive.evaluator.mass
            if not is_determinate(self._space.model):
                self._scout(Goal(archive, aim))
            self._first = Descent(self._space, Goal(archive, aim), self._effort(aid), self._lead)
            self._first.run()
            self._lead.optimum = self._first.goal.best
            if self._first.goal.best == math.inf:
                self.complete = True
                self.conflict = self._conflicting_rules() if self._blames else ()
            elif len(measures) == len(archive.measures) <= 2:
                if len(measures) == 2:
                    self._front()
                self.complete = True

    def leads(self) -> list[Designs]:
        """Good designs beside those that the archive keeps, for a heuristic to go on from."""
        return (
            [self._first.goal.design, *self._leads]
            if self._first and self._first.goal.design
            else self._leads
        )

    def lower_bound(self) -> float | None:
        """In the archive's first objective."""
        if self._first is None or self._first.goal.measures[0] is not self._archive.measures[0]:
            return None
        bound = self._first.lower_bound
        if self._archive.front:
            best = float(self._archive.front.scores[0, 0])
            bound = best if self.complete and not self._archive.rivals.size else min(bound, best)
        return bound if 0 < bound < math.inf else None

    def _effort(self, aid: Callable[[], None] | None = None) -> Effort:
        return Effort(self._memory, self._work, self._resonant_rules, aid)

    def _scout(self, goal: Goal) -> None:
        with suppress(Stop), self._archive.spending(SCOUTING_BUDGET):
            Descent(self._space, goal, Effort(self._memory, min(self._work, SCOUTING_WORK))).scout()
        self._leads += [goal.design] if goal.design else []

    def _front(self) -> None:
        """The best in the second measure, and then in one search all that lies between the two."""
        archive, (first, second) = self._archive, self._archive.measures
        assert first and second and self._first
        last, archive.bound = Goal(archive, second), self._first.goal.best
        Descent(self._space, last, self._effort()).run()
        between = Front(archive, first, second)
        Descent(self._space, between, self._effort()).run_above(archive.known.min(1) - TIE)

    def _conflicting_rules(self) -> tuple[str, ...]:
        """Rules that no design keeps together, none of them needless if the limits allow to show that.

        The rules broken by a design that keeps those so far are added, until no such design is left.
        """
        evaluator = self._archive.evaluator
        rules: list[str] = []
        try:
            while (design := self._keeping(rules)) is not None:
                used = self._archive.evaluate(design).by_rule[:, 0]
                broken = [rule for rule, share in zip(evaluator.rules, used, strict=True) if share > 1]
                if not set(broken) - set(rules):
                    return ()
                rules += [rule for rule in broken if rule not in rules]
        except Stop:
            return ()
        for rule in rules[::-1]:
            with suppress(Stop):
                fewer = [other for other in rules if other != rule]
                if (design := self._keeping(fewer)) is None:
                    rules = fewer
                else:
                    self._archive.evaluate(design)
        return tuple(rule for rule in evaluator.rules if rule in rules)

    def _keeping(self, rules: list[str]) -> Designs | None:
        """A light design that keeps these rules, or None if there is none. Raises Stop if that stays open."""
        self._archive.tick()
        return any_design(self._space, self._archive.evaluator.restricted_to(rules))


def any_design(space: Space, evaluator: Evaluator) -> Designs | None:
    """A light design that the evaluator accepts, or None if there is none. Raises Stop if a short search
    leaves that open."""
    goal = Goal(Archive(evaluator, ["mass"], CONFLICT_BUDGET), evaluator.mass, any_will_do=True)
    with np.errstate(all="ignore"):
        Descent(space, goal, Effort(1e6 * DEFAULT_MEMORY_MB, CONFLICT_WORK)).run(growths=ANY_GROWTHS)
    return goal.design
