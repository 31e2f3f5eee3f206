"""What the proofs of a sweep pass on to those of the next variants.

It only steers a search: a first ceiling, the cuts to start from, and the checks to put off. Every bound is
worked out anew from the variant's own loads, so no lead can make a proof wrong.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from ...common.arrays import Array
from ...evaluation.evaluator import Evaluator
from ...model.shaft import ShaftModel
from .estimate import Estimate

# Loads that differ by less than this share of the largest are alike.
ALIKE = 0.15
KEPT_LEADS = 16


@dataclass
class Lead:
    """From the last proof of a shaft of the same shape, under like loads. `optimum` is infinite where it had
    no design, and None before any proof. `estimates` go by family, with None where nothing seemed to hold."""

    optimum: float | None = None
    estimates: dict[Hashable, Estimate | None] = field(default_factory=dict)


class Experience:
    def __init__(self) -> None:
        self._leads: dict[Hashable, tuple[Array, Lead]] = {}

    @property
    def is_empty(self) -> bool:
        return not self._leads

    def lead_for(self, kind: Hashable, evaluator: Evaluator) -> Lead:
        """For a search of this `kind` of shaft. The proof that gets the lead brings it up to date."""
        loads = _loads_of(evaluator.model)
        key = kind, tuple(evaluator.rules), evaluator.waived, loads.shape
        known, lead = self._leads.pop(key, (loads, Lead()))
        if np.abs(loads - known).max() > ALIKE * np.abs(known).max():
            known, lead = loads, Lead()
        self._leads[key] = known, lead
        if len(self._leads) > KEPT_LEADS:
            del self._leads[next(iter(self._leads))]
        return lead

    def forget(self) -> None:
        self._leads.clear()


def _loads_of(model: ShaftModel) -> Array:
    """All in N: a couple or a torque counts as the forces that would make it over a tenth of the shaft."""
    loads, arm = model.nodal_loads, model.geometry.length / 10
    parts = loads.force, loads.line * arm, loads.thrust, loads.couple / arm, loads.torque / arm
    return np.concatenate([part.ravel() for part in parts])
