"""Where practice leaves no design: the least of it that has to give way."""

from contextlib import suppress

import numpy as np

from ..checks.base import ROUND_OFF, Check, Outcome
from ..evaluation.evaluator import Evaluator, Waiver
from ..model.bearing_choice import spring_place
from ..model.designs import Designs
from ..model.plans import Plan
from ..model.shaft import ShaftModel
from ..model.solution import SolvedShaft
from ..study.model import Study
from .archive import Stop
from .attempts import Attempts
from .exact.loads import is_determinate
from .exact.proof import any_design
from .space import Space

LEAST_LOAD = "least_bearing_load"
# On three supports or more, a shaft may be this many times as heavy or dear for every bearing's least load.
LEAST_LOAD_PRICE = 1.15


def advice_on(evaluator: Evaluator, design: Designs) -> set[Waiver]:
    """The practice that this one design breaks, with the places."""
    broken: set[Waiver] = set()
    names = evaluator.model.rules.practice.names

    def note(check: Check, outcome: Outcome) -> None:
        if outcome.rule in names and np.max(outcome.utilisation()) > 1 + ROUND_OFF:
            broken.add((outcome.rule, check.at))

    evaluator.with_practice("advise").judge(SolvedShaft(evaluator.model, design), note)
    return broken


def used_waivers(attempts: Attempts) -> frozenset[Waiver]:
    """The practice that some design of the answer breaks."""
    return frozenset().union(*(advice_on(w.attempt.archive.evaluator, w.design) for w in attempts.winners))


def least_waivers(space: Space, evaluator: Evaluator, design: Designs) -> frozenset[Waiver]:
    """From a design that keeps the rules. Each item of practice, the weightiest first, is kept if any design
    allows that; failing this, it is kept at as many of its places as can be."""
    checks, broken = evaluator.with_practice("obey").checks, advice_on(evaluator, design)
    names = evaluator.model.rules.practice.names
    waived = {(name, check.at) for check in checks for name in check.rules if name in names}
    too_few: list[set[Waiver]] = []

    def keep(wanted: set[Waiver]) -> bool:
        nonlocal broken
        if wanted & broken:
            found, fewer = None, waived - wanted
            if fewer not in too_few:
                with suppress(Stop):
                    found = any_design(space, evaluator.with_practice("obey", fewer))
            if found is None:
                too_few.append(fewer)
                return False
            broken = advice_on(evaluator, found)
        waived.difference_update(wanted)
        return True

    for name in names:
        places = {waiver for waiver in waived if waiver[0] == name}
        if not keep(places) and len(places) > 1:
            keep(places - broken)
            for place in sorted(places & waived):
                keep({place})
    return frozenset(waived)


def may_need_less(space: Space, evaluator: Evaluator, waived: frozenset[Waiver]) -> bool:
    """To improve on one waiver, a design must keep that item and all that weigh more. That is soon seen."""
    if len(waived) != 1:
        return True
    rules, ((item, _),) = evaluator.model.rules, waived
    kept = rules.practice.names[: rules.practice.names.index(item) + 1]
    try:
        return any_design(space, evaluator.restricted_to([*rules.checks, *kept])) is not None
    except Stop:
        return True


def leave_to_a_spring(attempts: Attempts, plans: list[Plan]) -> bool:
    """Searches without the bearings' least load, where a spring can then give it. Says if that settles it."""
    study = attempts.study
    if attempts.storage or not (
        plans and spring_place(study) and LEAST_LOAD in attempts.prepared(plans[0])[1].practice
    ):
        return False
    return _search_without_least_load(attempts, plans, is_long_shot=True)


def _search_without_least_load(attempts: Attempts, plans: list[Plan], is_long_shot: bool = False) -> bool:
    """Afterwards it is waived only at the bearings that lack it. Says whether that settles the matter."""
    attempts.waived = _least_loads(attempts.study)
    is_settled = attempts.search_anew(plans, is_long_shot)
    attempts.waived = used_waivers(attempts)
    return is_settled


def _least_loads(study: Study) -> frozenset[Waiver]:
    return frozenset((LEAST_LOAD, support.name) for support in study.supports)


def idle_loads(model: ShaftModel) -> frozenset[Waiver]:
    """The least loads that the statics may deny a bearing whatever the design: all, on three supports."""
    return frozenset() if is_determinate(model) else _least_loads(model.study)


def spare_idle_bearings(attempts: Attempts, plans: list[Plan]) -> bool:
    """On three supports a bearing may carry next to nothing, and only a contrived shaft would load it.

    So its least load gives way where it would cost too much. Says whether a design was found."""
    space, evaluator = attempts.prepared(plans[0])
    if is_determinate(space.model) or LEAST_LOAD not in evaluator.practice or not attempts.proves:
        return False
    _search_without_least_load(attempts, plans)
    winners, idle, attempts.waived = attempts.winners, attempts.waived, frozenset()
    if idle and not attempts.must_end:
        dearest = np.max([winner.scores for winner in winners], axis=0) * LEAST_LOAD_PRICE
        # A design must lie below each of these rivals in some objective, and so below `dearest` in all.
        rivals = np.where(np.eye(len(dearest)), dearest, -1.0)
        loaded = attempts.beside(attempts.study, attempts.aims, rivals)
        loaded.search(plans)
        attempts.evaluations += loaded.evaluations
        if any((winner.scores <= dearest).all() for winner in loaded.winners):
            return False
    attempts.waived = idle
    return bool(winners)
