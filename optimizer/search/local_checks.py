"""The checks that read one step or two, which a search can run without solving a shaft."""

from dataclasses import dataclass

from ..checks.base import Check
from ..evaluation.evaluator import Evaluator

ChecksBySteps = dict[tuple[int, ...], list[Check]]


@dataclass(frozen=True)
class LocalChecks:
    """The checks that read one step or two, by what else they read."""

    single_fits: ChecksBySteps
    single_loads: ChecksBySteps
    single_steel: ChecksBySteps
    pairs: ChecksBySteps
    pair_steel: ChecksBySteps
    by_peak: list[Check]


def local_checks(evaluator: Evaluator) -> LocalChecks:
    found = LocalChecks({}, {}, {}, {}, {}, [])
    for check in evaluator.checks:
        steps = check.steps or ()
        if check.peaks is not None:
            if len(steps) == 2:
                found.by_peak.append(check)
        elif len(steps) == 1:
            table = found.single_loads if check.reads_loads else found.single_fits
            (found.single_steel if check.reads_steel else table).setdefault(steps, []).append(check)
        elif len(steps) == 2 and not (check.reads_steel and steps[1] - steps[0] > 1):
            (found.pair_steel if check.reads_steel else found.pairs).setdefault(steps, []).append(check)
    return found


def reading_no_loads(checks: ChecksBySteps) -> ChecksBySteps:
    kept = {steps: [check for check in group if not check.reads_loads] for steps, group in checks.items()}
    return {steps: group for steps, group in kept.items() if group}
