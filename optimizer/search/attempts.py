"""Searches each plan of a study in turn, under one budget and clock, and merges what they find."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..common.arrays import Array
from ..common.errors import InputError
from ..evaluation.conversion import evaluator_for
from ..evaluation.evaluator import Evaluator, Waiver
from ..model.designs import Designs
from ..model.plans import Plan
from ..model.shaft import shape_of
from ..study.model import Objective, Search, Study
from .archive import DECIMALS, Archive, Progress, Stop, non_dominated
from .engines import DEFAULT_BUDGETS, INTERRUPT, Run, run_search
from .exact.experience import Experience, Lead
from .exact.proof import any_design
from .heuristics.closest import come_close
from .space import Space, space_of


@dataclass(frozen=True)
class Attempt:
    plan: Plan
    space: Space
    archive: Archive
    run: Run


@dataclass(frozen=True)
class Winner:
    """One design of the merged front."""

    attempt: Attempt
    design: Designs
    scores: Array


class Attempts:
    """`done` holds the searches that the answer rests on, which all gave way on the practice in `waived`."""

    def __init__(
        self,
        study: Study,
        settings: Search,
        storage: str | None = None,
        progress: Callable[[Progress], None] | None = None,
        rivals: Array | None = None,
        experience: Experience | None = None,
    ) -> None:
        self._experience = experience
        self.study, self.settings, self.aims = study, settings, tuple(dict.fromkeys(settings.objectives))
        self.done: list[Attempt] = []
        self.waived: frozenset[Waiver] = frozenset()
        self.obeys_practice, self.evaluations = study.search.practice, 0
        # Some plan was neither given a design nor proven to have none.
        self.is_open = False
        self.amendments: list[str] = []
        self.storage, self._progress, self._rivals = storage, progress, rivals
        self._deadline = time.monotonic() + (settings.time_limit or math.inf)
        self._prepared: dict[Plan, tuple[Space, Evaluator] | InputError] = {}

    @property
    def proves(self) -> bool:
        """Whether the exact engine is asked first."""
        is_sum = set(self.aims) <= {"mass", "cost"}
        return is_sum and self.settings.engine in ("auto", "exact") and not self.storage

    @property
    def must_end(self) -> bool:
        is_spent = self.evaluations >= (self.settings.budget or math.inf)
        is_interrupted = any(attempt.run.stopped_by == INTERRUPT for attempt in self.done)
        return is_spent or is_interrupted or time.monotonic() > self._deadline

    def amended(self, study: Study, note: str) -> "Attempts":
        """A fresh start on a changed study, under what is left of the budget and the time."""
        other = Attempts(study, self.settings, progress=self._progress, experience=self._experience)
        other.evaluations, other._deadline, other.amendments = (
            self.evaluations,
            self._deadline,
            [*self.amendments, note],
        )
        return other

    def beside(self, study: Study, aims: tuple[Objective, ...], rivals: Array) -> "Attempts":
        """A further search under the same practice, for what beats these rivals."""
        settings = self.settings.model_copy(update={"objectives": aims, "engine": "exact"})
        other = Attempts(study, settings, rivals=rivals)
        other.waived, other.obeys_practice = self.waived, self.obeys_practice
        if study is self.study:
            other._prepared = self._prepared
        return other

    def prepared(self, plan: Plan) -> tuple[Space, Evaluator]:
        """Raises InputError where the plan cannot be built."""
        if plan not in self._prepared:
            try:
                evaluator = evaluator_for(self.study, plan=plan)
                self._prepared[plan] = space_of(evaluator.model), evaluator
            except InputError as error:
                self._prepared[plan] = error
        if isinstance(found := self._prepared[plan], InputError):
            raise found
        return found

    def buildable(self, plans: Iterable[Plan]) -> list[Plan]:
        kept = []
        for plan in plans:
            with suppress(InputError):
                self.prepared(plan)
                kept.append(plan)
        return kept

    def may_have_design(self, plan: Plan, without: Sequence[str] = ()) -> bool:
        """False only where the plan is proven to have none. With rules to go `without`, practice goes too."""
        evaluator = self._evaluator(plan)
        if without:
            evaluator = evaluator.restricted_to(
                rule for rule in evaluator.model.rules.checks if rule not in without
            )
        space = self.prepared(plan)[0]
        # Without practice a plain bar often will do, and that is seen much sooner.
        if without and evaluator(space.plain_bars()).feasible.any():
            return True
        try:
            return any_design(space, evaluator) is not None
        except Stop:
            return True

    def design_by_the_rules(self, plan: Plan) -> Designs | None:
        """Any design that keeps the rules, whatever the practice."""
        space, evaluator = self.prepared(plan)
        evaluator = evaluator.with_practice("ignore")
        try:
            return any_design(space, evaluator)
        except Stop:
            archive = Archive(evaluator, ["mass"])
            come_close(space, archive, self.settings.seed)
            self.is_open |= archive.front is None
            return archive.front.designs if archive.front else None

    def search(self, plans: Sequence[Plan], blames: bool = False) -> None:
        """Each plan looks only for what beats the designs that are known."""
        for index, plan in enumerate(plans):
            space, known = self.prepared(plan)[0], self.done[-1].archive.known if self.done else self._rivals
            if self.done and self.must_end:
                self.leave_unproven()
                return
            share = 1 if self.proves else len(plans) - index
            seconds = (
                None
                if self.settings.time_limit is None
                else max(self._deadline - time.monotonic(), 1e-6) / share
            )
            progress = self._progress and partial(self._report, self._progress, self.evaluations)
            archive = Archive(
                self._evaluator(plan), self.aims, self._budget(share, len(plans)), seconds, progress, known
            )
            settings = self.settings
            run = run_search(
                space,
                archive,
                settings.engine,
                seed=settings.seed,
                memory_limit=settings.memory_limit,
                storage=self.storage,
                blames=blames,
                lead=self._lead(plan, archive.evaluator),
            )
            self.evaluations += archive.evaluations
            self.done.append(Attempt(plan, space, archive, run))

    def search_anew(self, plans: Sequence[Plan], is_long_shot: bool = False) -> bool:
        """Searches these plans in place of the earlier ones, and says whether that settles the matter."""
        if is_long_shot or not self.proves:
            # A full search is a slow way to learn that there is nothing, and a heuristic never learns it.
            plans = [plan for plan in plans if self.may_have_design(plan)]
        if not plans:
            self.is_open |= (has_ended := bool(self.done) and self.must_end)
            return has_ended
        self.done = []
        self.search(plans)
        # An end here leaves the later stages untried, and one of them may have a design.
        self.is_open |= self.must_end or not all(attempt.run.proven for attempt in self.done)
        return bool(self.winners) or self.must_end or not self.proves

    def leave_unproven(self) -> None:
        """Some of what the answer would rest on was not searched."""
        last = self.done[-1]
        is_late = time.monotonic() > self._deadline
        reason = last.run.stopped_by or (("time limit" if is_late else "budget") if self.must_end else None)
        self.done[-1] = replace(last, run=replace(last.run, proven=False, conflict=(), stopped_by=reason))

    @property
    def winners(self) -> list[Winner]:
        """The merged front, by rising scores."""
        fronts = [(attempt, front) for attempt in self.done if (front := attempt.archive.front)]
        found = [
            Winner(attempt, front.designs.take([row]), front.scores[:, row])
            for attempt, front in fronts
            for row in range(len(front.designs))
        ]
        if len(fronts) < 2:
            return found
        scores = np.array([winner.scores for winner in found]).T.round(DECIMALS)
        ties = np.hstack([[front.evaluation.figure(aim) for aim in ("mass", "cost")] for _, front in fronts])
        return [found[row] for row in non_dominated(scores, ties.round(DECIMALS))]

    def _evaluator(self, plan: Plan) -> Evaluator:
        evaluator = self.prepared(plan)[1]
        if self.obeys_practice == self.study.search.practice and not self.waived:
            return evaluator
        return evaluator.with_practice("obey" if self.obeys_practice else "ignore", self.waived)

    def _lead(self, plan: Plan, evaluator: Evaluator) -> Lead | None:
        if self._experience is None:
            return None
        # The study's own plan gives the shape, since that of a cut gear changes with the angles of its teeth.
        own = next(found[0].model for found in self._prepared.values() if not isinstance(found, InputError))
        return self._experience.lead_for((shape_of(own), plan, self.aims), evaluator)

    def _budget(self, share: int, plans: int) -> int | None:
        """A heuristic spends all that it is given, so the plans share its budget."""
        if self.settings.budget:
            return max((self.settings.budget - self.evaluations) // share, 1)
        if self.proves or plans == 1:
            return None
        return max(DEFAULT_BUDGETS.get(self.settings.engine, DEFAULT_BUDGETS["pymoo"]) // plans, 1)

    @staticmethod
    def _report(progress: Callable[[Progress], None], before: int, state: Progress) -> None:
        progress(replace(state, evaluations=before + state.evaluations))
