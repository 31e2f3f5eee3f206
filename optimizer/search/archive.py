"""Everything a search has evaluated: no design twice, the front so far, and the budget."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from ..checks.base import Remark
from ..common.arrays import Array
from ..evaluation.evaluation import OBJECTIVES, Evaluation
from ..evaluation.evaluator import Evaluator, Judged
from ..model.designs import Designs
from ..model.mass_cost import Measure

# Objectives that differ only beyond this many decimals are equal.
DECIMALS = 9
# Seconds beyond the time limit in which a first feasible design may still be found.
GRACE = 1.0


class Stop(Exception):
    """A limit ends the search; the text names it."""


@dataclass(frozen=True)
class Progress:
    """`best` and `bound` are in the first objective; `done` runs from 0 to 1 where the end is known."""

    evaluations: int
    best: float | None
    bound: float | None
    done: float | None


@dataclass(frozen=True)
class Kept:
    designs: Designs
    evaluation: Evaluation
    scores: Array


class Archive:
    """`front` holds the feasible, non-dominated designs by rising scores; `closest` the least infeasible.

    An objective is one of OBJECTIVES by name, or a Measure of the caller's own. `rivals` are the scores of
    feasible designs from another space, objectives by designs: a proof looks only for what beats them."""

    def __init__(
        self,
        evaluator: Evaluator,
        objectives: Sequence[str | Measure],
        budget: int | None = None,
        time_limit: float | None = None,
        progress: Callable[[Progress], None] | None = None,
        rivals: Array | None = None,
    ) -> None:
        self.rivals = np.zeros((len(objectives), 0)) if rivals is None else rivals
        self.evaluator, self.objectives, self.budget = evaluator, tuple(objectives), budget
        self.front: Kept | None = None
        self.closest: Kept | None = None
        self.bound: float | None = None
        self.has_time_limit = time_limit is not None and math.isfinite(time_limit)
        self._deadline = time.monotonic() + (time_limit or np.inf)
        self._progress = progress
        self._places: dict[bytes, tuple[int, int]] = {}
        self._batches: list[Evaluation] = []
        self._remarks: tuple[list[Remark], int] = [], 0

    @property
    def evaluations(self) -> int:
        return len(self._places)

    @property
    def known(self) -> Array:
        """The scores of the front and of the rivals."""
        return np.hstack([self.rivals, self.front.scores]) if self.front else self.rivals

    @property
    def room(self) -> float:
        """How many more designs the budget allows."""
        return math.inf if self.budget is None else self.budget - self.evaluations

    @property
    def measures(self) -> list[Measure | None]:
        """Each objective as a sum along the shaft, or None where it is none."""
        named: dict[str, Measure] = {"mass": self.evaluator.mass, "cost": self.evaluator.cost}
        return [named.get(aim) if isinstance(aim, str) else aim for aim in self.objectives]

    @property
    def first_judged(self) -> Judged:
        """What was found in the first design of the front, by the rules alone."""
        assert self.front
        (remarks, row), practice = self._remarks, self.evaluator.model.rules.practice.names
        own = [remark.on(row) for remark in remarks if remark.rule not in practice]
        return Judged(self.evaluator, self.front.evaluation.take([0]), own)

    def scores(self, designs: Designs, evaluation: Evaluation) -> Array:
        """Objectives by designs, each to be minimised and finite."""
        signed = [
            evaluation.figure(aim) * OBJECTIVES[aim][1] if isinstance(aim, str) else aim.total(designs)
            for aim in self.objectives
        ]
        return np.asarray(np.clip(np.nan_to_num(signed, nan=0.0), -1e12, 1e12))

    def evaluate(self, designs: Designs) -> Evaluation:
        """Results for these designs, from memory where they are known. Raises Stop at a limit."""
        keys = designs.keys()
        fresh = list({key: row for row, key in enumerate(keys) if key not in self._places}.values())
        room = int(min(len(fresh), self.room))
        for start in range(0, room, self.evaluator.chunk):
            self.tick()
            rows = fresh[start : min(start + self.evaluator.chunk, room)]
            self._record(designs.take(rows), [keys[row] for row in rows])
        if len(fresh) > room:
            raise Stop("budget")
        return self._recall(keys) if keys else self.evaluator(designs)

    @contextmanager
    def spending(self, most: int) -> Iterator[None]:
        """Lowers the budget for a while to this many further designs."""
        whole = self.budget
        self.budget = min(self.evaluations + most, whole or self.evaluations + most)
        try:
            yield
        finally:
            self.budget = whole

    def tick(self) -> None:
        """Reports progress, and raises Stop when the time is up."""
        if self._progress:
            first = self.objectives[0]
            sign = OBJECTIVES[first][1] if isinstance(first, str) else 1.0
            best = None if self.front is None else sign * float(self.front.scores[0, 0])
            self._progress(
                Progress(self.evaluations, best, self.bound, self.budget and self.evaluations / self.budget)
            )
        if self.evaluations and time.monotonic() > self._deadline + (0 if self.front else GRACE):
            raise Stop("time limit")

    def _record(self, designs: Designs, keys: list[bytes]) -> None:
        remarks: list[Remark] = []
        evaluation = self.evaluator(designs, lambda check, outcome: remarks.append(outcome.remark(check.at)))
        scores = self.scores(designs, evaluation)
        batch = Kept(designs, evaluation, scores)
        if evaluation.feasible.any():
            pool = _joined(self.front, _taken(batch, np.flatnonzero(evaluation.feasible)))
            self.front = _taken(pool, non_dominated(pool.scores.round(DECIMALS), self._tie_breakers(pool)))
            if (first := self.front.designs.take([0]).keys()[0]) in keys:
                self._remarks = remarks, keys.index(first)
        pool = _joined(self.closest, batch)
        self.closest = _taken(pool, np.lexsort((pool.scores[0], pool.evaluation.violation))[:1])
        self._batches.append(evaluation)
        self._places.update((key, (len(self._batches) - 1, row)) for row, key in enumerate(keys))

    def _tie_breakers(self, pool: Kept) -> Array:
        """Of equal designs the lighter is kept, then the cheaper, the safer, and that of the stronger steel.

        Their own figures come last, so that the order of the search never decides."""
        found, strength = pool.evaluation, self.evaluator.model.steels.sigma_bW[pool.designs.material]
        ties = [found.figure("mass"), found.figure("cost"), found.by_rule.max(0, initial=0.0), -strength]
        return np.vstack([np.round(ties, DECIMALS), pool.designs.table()])

    def _recall(self, keys: list[bytes]) -> Evaluation:
        batches, rows = np.array([self._places[key] for key in keys]).T
        order = np.argsort(batches, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(batches[order])) + 1)
        parts = [self._batches[batches[group[0]]].take(rows[group]) for group in groups]
        return Evaluation.joined(parts).take(np.argsort(order))


def non_dominated(scores: Array, ties: Array) -> Array:
    """Indices of the designs that no other matches or beats in every score, by rising scores."""
    order = np.lexsort(np.vstack([scores, ties])[::-1])
    if len(scores) <= 2:
        last = scores[-1, order]
        return np.asarray(order[np.append(True, last[1:] < np.minimum.accumulate(last)[:-1])])
    kept = []
    while len(order):
        kept.append(order[0])
        order = order[(scores[:, order] < scores[:, order[:1]]).any(0)]
    return np.array(kept)


def _taken(kept: Kept, rows: Array) -> Kept:
    return Kept(kept.designs.take(rows), kept.evaluation.take(rows), kept.scores[:, rows])


def _joined(old: Kept | None, new: Kept) -> Kept:
    if old is None:
        return new
    designs, evaluation = (
        Designs.joined([old.designs, new.designs]),
        Evaluation.joined([old.evaluation, new.evaluation]),
    )
    return Kept(designs, evaluation, np.hstack([old.scores, new.scores]))
