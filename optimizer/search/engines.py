"""Runs the engine that suits a search. Every engine leaves what it finds in the archive."""

from contextlib import suppress
from dataclasses import dataclass

from ..common.errors import refuse
from ..study.model import Engine
from .archive import Archive, Stop
from .exact.descent import USUAL_STEPS, WORK_LIMIT
from .exact.experience import Lead
from .exact.proof import Proof
from .heuristics.closest import come_close
from .space import Space

DEFAULT_BUDGETS = {"exact": 1_000_000, "pymoo": 10_000, "optuna": 500}
# What `auto` spends on the chain's solutions before pymoo takes over.
START_BUDGET = 2_000
DESIGNS_PER_WORK, LEAST_WORK = 50, 16
INTERRUPT = "interrupt"


@dataclass(frozen=True)
class Run:
    """`proven` with an empty front means that no design exists; `conflict` then names the rules to blame.
    Where the archive has rivals, it means that no design but those of the front beats or ties with them.

    `lower_bound` is in the first objective. `stopped_by` names the limit that cut a search short."""

    engine: str
    proven: bool = False
    lower_bound: float | None = None
    stopped_by: str | None = None
    conflict: tuple[str, ...] = ()


def run_search(
    space: Space,
    archive: Archive,
    engine: Engine = "auto",
    *,
    seed: int = 1,
    memory_limit: float | None = None,
    storage: str | None = None,
    blames: bool = True,
    comes_close: bool = True,
    lead: Lead | None = None,
) -> Run:
    """Where no design exists it `blames` rules, and `comes_close` to one for the archive's `closest`.

    Ctrl-C ends the search like any other limit, and `stopped_by` is then INTERRUPT."""
    is_sum = len(archive.measures) <= 2 and all(archive.measures)
    if engine == "exact" and not is_sum:
        raise refuse("engine", "The exact engine proves only mass and cost.", "Choose auto or pymoo.")
    if storage and engine not in ("auto", "optuna"):
        raise refuse("storage", "Only an optuna search is stored.", "Choose the engine optuna.")
    if storage:
        engine = "optuna"
    is_free, budget = engine == "auto", archive.budget
    if is_free:
        engine = "exact" if is_sum else "pymoo"
    archive.budget = budget or DEFAULT_BUDGETS[engine]

    proof, stopped_by = Proof(space, archive, memory_limit, blames, lead), None
    aid = _Aid(space, archive, seed)
    try:
        if engine == "exact":
            stopped_by = _prove(proof, space, archive, seed, aid if is_free else None, blames and comes_close)
            if is_free and stopped_by == WORK_LIMIT:
                engine, archive.budget = "pymoo", budget or archive.evaluations + DEFAULT_BUDGETS["pymoo"]
        elif is_free:
            with suppress(Stop), archive.spending(min(START_BUDGET, archive.budget // 4)):
                proof.run(work=min(START_BUDGET, archive.budget) // DESIGNS_PER_WORK + LEAST_WORK)
            engine = "exact" if proof.complete else engine
        if engine == "optuna":
            from .heuristics.optuna_engine import run_optuna

            run_optuna(space, archive, seed, storage)
        elif engine == "pymoo":
            from .heuristics.pymoo_engine import run_pymoo

            run_pymoo(space, archive, seed, proof.leads())
    except Stop as limit:
        # A heuristic has no other end than its budget.
        stopped_by = stopped_by if str(limit) == "budget" else str(limit)
    except KeyboardInterrupt:
        stopped_by = INTERRUPT
    if aid.has_run and not proof.complete:
        engine = "pymoo"
    return Run(engine, proof.complete, proof.lower_bound(), stopped_by, proof.conflict)


@dataclass
class _Aid:
    """A proof works up from below, and may have no good design to show when it is stopped."""

    space: Space
    archive: Archive
    seed: int
    has_run: bool = False

    def __call__(self) -> None:
        from .heuristics.pymoo_engine import run_pymoo

        self.has_run, budget = True, int(min(DEFAULT_BUDGETS["pymoo"], self.archive.room // 2))
        with suppress(Stop), self.archive.spending(budget):
            run_pymoo(self.space, self.archive, self.seed)


def _prove(
    proof: Proof, space: Space, archive: Archive, seed: int, aid: _Aid | None, comes_close: bool
) -> str | None:
    """Returns the limit that ended the proof, if one did."""
    stopped_by = None
    # A proof that may be cut short should have a design to show.
    if (archive.has_time_limit or len(space.steps) > USUAL_STEPS) and not archive.known.size:
        with suppress(Stop):
            come_close(space, archive, seed)
    try:
        proof.run(aid=aid)
    except Stop as limit:
        stopped_by = str(limit)
    if not archive.known.size and (comes_close or stopped_by):
        with suppress(Stop):
            come_close(space, archive, seed)
    return stopped_by
