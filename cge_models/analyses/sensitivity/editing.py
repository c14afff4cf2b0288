"""The same edits for every draw, found in the inputs once."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cge_models.modelling import Array
from cge_models.sources import Inputs, Step


class Editor:
    """Does what `Inputs.edited` does with these steps, less the notes, in a fraction of the time."""

    def __init__(self, inputs: Inputs, steps: Sequence[Step]) -> None:
        self._inputs, self._steps = inputs, steps
        self._entries = [inputs.domain(inputs.model.quantities[step.name].over).select(step.index) for step in steps]

    def at(self, point: Array) -> Inputs:
        """A step whose value is NaN is left out. The result's `edits` tell the places of faults, but not the values."""
        known, made = dict(self._inputs.known), []
        for step, entries, value in zip(self._steps, self._entries, point.tolist(), strict=True):
            if not math.isnan(value):
                values = known[step.name] = np.array(known[step.name], dtype=float)
                if step.operation != "set":
                    value = values.take(entries) + value if step.operation == "add" else values.take(entries) * value
                values.put(entries, value)
                made.append(step)
        return replace(self._inputs, known=known, edits=(*self._inputs.edits, *made))
