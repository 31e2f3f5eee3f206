"""A check without the findings and diagrams of a report, for one row among thousands."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..evaluation.conversion import study_with
from ..evaluation.evaluator import Evaluator, Judged
from ..model.designs import Designs
from ..model.shaft import ShaftModel
from ..model.solution import SolvedShaft
from .check_shaft import design_of
from .remarks import Remarks


@dataclass(frozen=True)
class Verdict:
    """Each is as in the report of `check`. `figures` go by the names of their columns in `evaluate`."""

    feasible: bool
    design: dict[str, Any]
    figures: dict[str, Any]
    warnings: list[str]
    not_checked: list[str]


def verdict_on(searched: ShaftModel, design: Designs, judged: Judged | None = None) -> Verdict:
    """On the study that states this design. It is judged afresh, unless that is the very shaft `judged`."""
    model = ShaftModel(study_with(searched, design))
    state = SolvedShaft(model, model.stated_design())
    remarks = Remarks(state)
    if judged and _is_the_same_shaft(searched, design, state):
        evaluator, found = judged.evaluator, judged.evaluation
        for remark in judged.remarks:
            remarks.add(remark)
    else:
        evaluator = Evaluator(model)
        found = evaluator.judge(state, lambda check, outcome: remarks.add(outcome.remark(check.at)))
    figures: dict[str, Any] = {"mass_kg": found.figure("mass").item(), "cost": found.figure("cost").item()}
    if evaluator.rules:
        figures["utilisation"] = float(found.by_rule.max())
        figures["governing"] = evaluator.rules[found.governing_rule[0]]
        figures["governing_at"] = evaluator.checks[found.governing[0]].at
    with np.errstate(all="ignore"):
        is_feasible = bool(found.feasible[0])
        return Verdict(is_feasible, design_of(state), figures, remarks.warnings(), remarks.not_checked())


def _is_the_same_shaft(searched: ShaftModel, design: Designs, stated: SolvedShaft) -> bool:
    """Stating the design may have changed nothing but the steel, the diameters and the bearings' names."""
    before, after = searched.study, stated.model.study
    return (
        not searched.geometry.mesh.followers
        and stated.model.catalogs is searched.catalogs
        and np.array_equal(stated.designs.table(), design.table())
        and np.array_equal(stated.model.geometry.mesh.x, searched.geometry.mesh.x)
        and (before.elements, before.notches) == (after.elements, after.notches)
        and all(
            vars(old) | {"bearing": new.bearing} == vars(new)
            for old, new in zip(before.supports, after.supports, strict=True)
        )
    )
