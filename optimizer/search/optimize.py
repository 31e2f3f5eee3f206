"""The search for the best shaft."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from ..checks.joints import JOINT_RULES
from ..common.errors import InputError, Mistake, refuse
from ..evaluation.evaluator import Waiver
from ..model.plans import Plan, gears_cut, other_layouts, plans_of, with_second_keys
from ..model.shaft import ShaftModel
from ..study.model import Engine, Search, Study
from ..study.practice import Practice
from ..study.reader import as_study
from .amendments import AMENDMENTS
from .archive import Progress
from .attempts import Attempts
from .exact.experience import Experience
from .result import Result
from .waivers import least_waivers, leave_to_a_spring, may_need_less, spare_idle_bearings, used_waivers

# The rules that other rings and nuts could help to keep.
OF_THE_RETAINERS = ("assembly", "standard_part", "retaining_ring", "lock_nut")
# The same for a gear that is cut on the shaft, which needs neither rim nor ring.
OF_THE_RIM = ("gear_rim", "hub_seat", *OF_THE_RETAINERS)
# And for a key, whose seat may be too thick for any of these.
OF_THE_KEYS = (*JOINT_RULES["key"], *OF_THE_RIM)


def optimize(
    study: Study | str | Path,
    objectives: str | Sequence[str] | None = None,
    engine: Engine | None = None,
    seed: int | None = None,
    budget: int | None = None,
    *,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    storage: str | Path | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The best designs among all that the study leaves free. An argument replaces that of `[search]`.

    `budget` counts evaluated designs, `time_limit` seconds and `memory_limit` MB. `storage` is a journal file
    or database URL for optuna. Ctrl-C returns the best so far.
    """
    study = as_study(study)
    given: dict[str, object] = {
        "objectives": objectives,
        "engine": engine,
        "seed": seed,
        "budget": budget,
        "time_limit": time_limit,
        "memory_limit": memory_limit,
    }
    return search_study(
        study, search_settings(study.search, given), None if storage is None else str(storage), progress
    )


def search_study(
    study: Study,
    settings: Search,
    storage: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    *,
    gives_way: bool = True,
    explains: bool = True,
    experience: Experience | None = None,
) -> Result:
    """Unless it `gives_way`, no gear is cut, no other layout is tried and no practice is dropped.

    Unless it `explains`, a failure names no conflict."""
    attempts = Attempts(study, settings, storage, progress, experience=experience)
    _search(attempts, gives_way, explains)
    # A stored search belongs to the study as it is stated.
    for amend, worth in AMENDMENTS if storage is None else ():
        if attempts.winners and not attempts.must_end and (amended := amend(attempts)):
            again = attempts.amended(*amended)
            _search(again, gives_way, explains=False)
            if again.winners and len(again.waived) - len(attempts.waived) <= worth:
                attempts = again
    return Result(study, attempts)


def _search(attempts: Attempts, gives_way: bool, explains: bool) -> None:
    _search_in_stages(attempts, gives_way, explains)
    if attempts.is_open and not attempts.winners:
        attempts.leave_unproven()


def _search_in_stages(attempts: Attempts, gives_way: bool, explains: bool) -> None:
    """The study's own plans; failing those, others of the search's own; failing those, with less practice."""
    study, plans = attempts.study, _plans(attempts)
    if not plans:
        # This raises the reason.
        attempts.prepared(plans_of(study, collars=False)[0])
    _require_measurable(attempts.aims, attempts.prepared(plans[0])[0].model)
    if attempts.storage and len(plans) > 1:
        problem = "A stored search cannot choose among bearing positions, or between a hub and none."
        raise refuse("storage", problem, "Settle those in the study, or search without storage.")
    if (gives_way and spare_idle_bearings(attempts, plans)) or attempts.search_anew(plans):
        return
    families = [plans]
    if gives_way and _found_a_way_out(attempts, families):
        return
    if gives_way and study.search.practice and (found := _least_practice_dropped(attempts, families)):
        family, attempts.waived = found
        if attempts.search_anew(family):
            # A question that took too long was answered with a waiver, which may have been needless.
            attempts.waived &= used_waivers(attempts)
            return
    if explains or not attempts.done:
        # By the rules alone, one plan shows those that conflict, and the closest design.
        attempts.done, attempts.obeys_practice, attempts.waived = (
            [],
            not gives_way and attempts.obeys_practice,
            frozenset(),
        )
        attempts.search(plans[:1], blames=explains)


def _found_a_way_out(attempts: Attempts, families: list[list[Plan]]) -> bool:
    """Tries gears cut on the shaft, a spring at a bearing, and other layouts; and adds to `families`."""

    def settles(base: Plan) -> bool:
        families.append(_plans(attempts, base))
        return attempts.search_anew(families[-1], is_long_shot=base not in cuts)

    cuts = list(gears_cut(attempts.study))
    cuts = cuts if cuts and _is_open(attempts, Plan(), OF_THE_RIM) else []
    return (
        any(map(settles, cuts))
        or any(leave_to_a_spring(attempts, family) for family in families)
        or any(map(settles, () if attempts.study.steps else _other_layouts(attempts, cuts)))
    )


def _other_layouts(attempts: Attempts, cuts: list[Plan]) -> Iterator[Plan]:
    """Other rings and nuts, and then second keys, each where it may help. `cuts` were already tried."""
    study = attempts.study
    for base in [Plan(), *cuts]:
        if _is_open(attempts, base, OF_THE_RETAINERS):
            yield from other_layouts(base)
    for base in [Plan(), *gears_cut(study)] if _is_open(attempts, Plan(), OF_THE_KEYS) else []:
        if base.no_joint and not cuts:
            yield base
        if keyed := with_second_keys(study, base):
            yield from keyed
            yield replace(keyed[-1], retainers="sleeves")


def _is_open(attempts: Attempts, base: Plan, without: Sequence[str] = ()) -> bool:
    return any(attempts.may_have_design(plan, without) for plan in _plans(attempts, base))


def _plans(attempts: Attempts, base: Plan | None = None) -> list[Plan]:
    """Only a proof can dismiss a collar's place cheaply, so a heuristic keeps to the likeliest."""
    supports = sum(1 + support.clamped for support in attempts.study.supports)
    return attempts.buildable(plans_of(attempts.study, attempts.proves and supports == 2, base))


def _least_practice_dropped(
    attempts: Attempts, families: list[list[Plan]]
) -> tuple[list[Plan], frozenset[Waiver]] | None:
    """The family of plans that gives way on the least practice. None where the rules leave nothing."""
    options: list[tuple[list[Plan], frozenset[Waiver]]] = []
    for family in families:
        for plan in family:
            space, evaluator = attempts.prepared(plan)
            if not all(may_need_less(space, evaluator, waived) for _, waived in options):
                continue
            if (design := attempts.design_by_the_rules(plan)) is not None:
                options.append((family, least_waivers(space, evaluator, design)))
                break
    names = list(Practice.model_fields)
    return min(options, key=lambda o: [sum(name == w[0] for w in o[1]) for name in names], default=None)


def _require_measurable(objectives: Sequence[str], model: ShaftModel) -> None:
    rules = {"safety": "fatigue", "life": "bearing_life", "deflection": "deflection"}
    for objective in objectives:
        place = f"objective '{objective}'"
        if objective == "life" and not (model.load_states.has_speeds and model.geometry.rolling):
            raise refuse(place, "It needs rolling bearings and a speed.", "Give duty.speed, or drop it.")
        if objective in rules and rules[objective] not in model.rules.checks:
            raise refuse(place, f"The rule set leaves out '{rules[objective]}'.", "Name it under checks.")


def search_settings(search: Search, given: dict[str, object]) -> Search:
    """The study's settings with a caller's arguments laid over them; None leaves a setting as it is."""
    given = {name: value for name, value in given.items() if value is not None}
    try:
        return Search.model_validate(search.model_dump(exclude_unset=True) | given)
    except ValidationError as error:
        faults = ((str(fault["loc"][0]), fault["input"], fault["msg"]) for fault in error.errors())
        raise InputError(
            *(Mistake(at, f"{value!r} will not do.", f"{why}.") for at, value, why in faults)
        ) from None
