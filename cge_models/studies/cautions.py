"""Steps that are valid but probably do not do what was meant."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from cge_models.solving.experiment import Economy, Solution
from cge_models.studies.steps import Step


def cautions(economy: Economy, steps: Sequence[Step], baseline: Solution) -> Iterator[str]:
    layout, model = economy.compiled.layout, economy.compiled.model
    numeraire, changed = economy.closure.redundant, set[int]()
    places = [(step, layout.locate(model._find(step.name), step.index)[1].tolist()) for step in steps]
    for step, positions in places:
        numeraire = positions[0] if step.operation == "numeraire" else numeraire
    for step, positions in places:
        if step.value is None:
            continue
        if step.operation == "multiply" and changed.isdisjoint(positions) and not baseline.values[:, positions].any():
            yield f"'{step}' multiplies zero, so it does nothing. Use = or +=."
        if numeraire in positions and step.operation != "numeraire":
            yield f"'{step}' changes the numeraire, which only rescales prices."
        changed.update(positions)
    for step, times in Counter(steps).items():
        if times > 1 and step.operation in ("add", "multiply"):
            yield f"'{step}' is reached {times} times, and acts each time."
