"""What is found and stored of one variant."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..evaluation.evaluation import OBJECTIVES
from ..model.plans import Plan
from ..search.exact.experience import Experience
from ..search.optimize import search_study
from ..search.release import FIRST_RELEASE
from ..search.result import Result
from ..study.model import Study
from ..verification.verdict import Verdict, verdict_on

VERDICT = ("mass_kg", "cost", "utilisation", "governing", "governing_at")


@dataclass(frozen=True)
class Answer:
    """A row without its parameters. One that is not `final` is tried again by the next run.

    `release` searched for the design, and `basis` is the mark of all that its proof rests on. `upgrade` says
    what became of a row that an earlier release had stored."""

    design: dict[str, Any] = field(default_factory=dict)
    figures: dict[str, Any] = field(default_factory=dict)
    proven: bool = False
    feasible: bool = False
    reason: str = ""
    warnings: str = ""
    not_checked: str = ""
    practice_dropped: str = ""
    amendments: str = ""
    final: bool = True
    release: str = FIRST_RELEASE
    basis: str = ""
    upgrade: str = ""


def invalid(problem: object) -> Answer:
    return Answer(reason="Invalid: " + " ".join(str(problem).splitlines()))


def failed(problem: str) -> Answer:
    return Answer(reason=f"Failed: {problem}", final=False)


def optimum(study: Study, experience: Experience | None = None) -> Answer:
    result = _searched(study, experience)
    if not result._winners:
        return Answer(proven=result.proven, reason=result.verdict, warnings=" ".join(study.origin.notes))
    best = result._winners[0]
    # Only the rarer objectives are worth loading pandas for.
    further = [column for aim in result.objectives if (column := OBJECTIVES[aim][0]) not in VERDICT]
    objectives = {column: float(result.front[column].iloc[0]) for column in further}
    archive = best.attempt.archive
    is_first = archive.front and archive.front.designs.keys()[0] == best.design.keys()[0]
    verdict = verdict_on(best.attempt.space.model, best.design, archive.first_judged if is_first else None)
    if not verdict.feasible:
        raise RuntimeError("shaftopt disagrees with itself; please report this study.")
    answer = answer_for(study, verdict, best.attempt.plan, objectives)
    return replace(
        answer,
        proven=result.proven,
        reason="" if result.proven else result.verdict,
        practice_dropped=", ".join(result.practice_dropped),
        amendments=" ".join(result._attempts.amendments),
    )


def _searched(study: Study, experience: Experience | None) -> Result:
    """Where a search ends short of a proof depends on its way, and no row may depend on its neighbours."""
    settings = study.search
    if experience is None or settings.budget or settings.time_limit:
        return search_study(study, settings)
    was_led, result = not experience.is_empty, search_study(study, settings, experience=experience)
    if result.proven:
        return result
    experience.forget()
    return search_study(study, settings) if was_led else result


def answer_for(study: Study, verdict: Verdict, plan: Plan, objectives: Mapping[str, float]) -> Answer:
    """The row of a design that passes. Its columns are those that `evaluate` takes."""
    stated, figures = verdict.design, verdict.figures
    design = {"material": stated["material"]}
    design |= {f"d_{step}": diameter for step, diameter in stated["diameters"].items()}
    design |= {f"bearing_{support}": name for support, name in stated["bearings"].items()}
    design |= {f"joint_{hub.name}": stated["joints"][hub.name] for hub in study.elements if hub.joints}
    design |= plan.columns
    if study.search.bores or stated["bore"]:
        design["bore"] = stated["bore"]
    return Answer(
        design=design,
        figures=figures | {column: value for column, value in objectives.items() if column not in figures},
        feasible=True,
        warnings=" ".join(verdict.warnings),
        not_checked=" ".join(verdict.not_checked),
    )
