"""Steps and equations that are valid but may not say what was meant."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from textwrap import shorten

import numpy as np

from cge_models.compiling import Compiled
from cge_models.modelling import Array, BuiltModel
from cge_models.solving import Economy, Solution, dated_model, slack_rows
from cge_models.sources import Inputs, Move, Scenario, Step, cited, idle_moves, is_example, slips, totals
from cge_models.studies.extremes import closings, nothing_moves
from cge_models.studies.phasing import changes_over_time

LONGEST_SIDE = 150
NO_RESULT = (
    "it changes nothing in the results. Shocks may cancel, a floor or a cap may not bind, "
    "and an elasticity matters only once prices move."
)


def cautions(
    economy: Economy, inputs: Inputs, scenario: Scenario, baseline: Solution, solution: Solution | None, noise: Array
) -> list[str]:
    """The notes on a scenario's steps, and on its solution if it has one."""
    moves, layout = moves_of(economy, scenario.steps, baseline), economy.compiled.layout
    idle = [*idle_moves(moves), *_moved_numeraire(economy, scenario.steps)]
    notes, surprises = [*slips(moves), *idle, *_repeated(scenario.steps)], list(totals(moves))
    if solution is not None:
        surprises += closings(layout, baseline, solution, noise)
        surprises += declared_cautions(economy, baseline, solution)
        typed = any(move.is_typed and move.step.operation != "numeraire" for move in moves)
        if typed and not notes and nothing_moves(layout, baseline, solution, noise):
            surprises.append(NO_RESULT)
    # The author of a model's own examples meant what they show.
    return list(dict.fromkeys(notes if surprises and is_example(scenario, inputs) else notes + surprises))


class Solved:
    """A solution as a model's cautions read it: each quantity by name, a row for a period and a column for an entry."""

    def __init__(self, compiled: Compiled, solution: Solution, baseline: "Solved | None" = None) -> None:
        self._compiled, self._values, self.baseline = compiled, solution.values, baseline or self

    def __getattr__(self, name: str) -> Array:
        """A quantity that these settings leave out has no columns."""
        block = self._compiled.layout.blocks.get(self._compiled.model.quantity(name).name)
        return self._values[:, slice(0) if block is None else block.span]


def declared_cautions(economy: Economy, baseline: Solution, solution: Solution) -> list[str]:
    """The model's own notes on a solution, which may be the baseline."""
    usual = Solved(economy.compiled, baseline)
    solved = usual if solution is baseline else Solved(economy.compiled, solution, usual)
    return [note for caution in economy.compiled.model.cautions if (note := caution(solved))]


def moves_of(economy: Economy, steps: Sequence[Step], baseline: Solution) -> list[Move]:
    """Each step that has a value, with what it finds in the first period when it acts."""
    moves, dated = list[Move](), set[str]()
    # Each quantity's values in a period, and how many of the moves they have taken in.
    running: dict[tuple[str, int], tuple[Array, int]] = {}
    for step in steps:
        if not step.changes_values:
            continue
        block, positions = economy.locate(step.name, step.index)
        kind, entries = block.quantity.kind, positions - block.start
        changes = changes_over_time(step, positions, stock=kind == "stock")
        first, last = changes[0].start or 0, math.inf if changes[-1].end is None else changes[-1].end
        usual = baseline.values[min(first, len(baseline.values) - 1), block.span]
        before, taken = running.get((block.name, first)) or (usual.copy(), 0)
        for other in moves[taken:]:
            if other.quantity is block.quantity and other.reach[0] <= first <= other.reach[1]:
                factor, shift = other.step.factor_and_shift
                before[other.entries] = before[other.entries] * factor + shift
        running[block.name, first] = before, len(moves)
        # What a result or a stock would have been depends on the other shocks.
        given = kind in ("input", "parameter") or step.operation == "multiply"
        steady = given and block.name not in dated and not np.ptp(baseline.values[:, positions], axis=0).any()
        dated |= {block.name} if step.dated else set()
        in_full = changes[-1].start or 0, last
        moves.append(Move(step, block.quantity, entries, before[entries], usual, steady, (first, last), in_full))
    return moves


def _moved_numeraire(economy: Economy, steps: Sequence[Step]) -> Iterator[str]:
    numeraire = economy.closure.redundant
    places = [(step, economy.locate(step.name, step.index)[1].tolist()) for step in steps]
    for step, positions in places:
        numeraire = positions[0] if step.operation == "numeraire" else numeraire
    for step, positions in places:
        if step.value is not None and numeraire in positions and step.operation != "numeraire":
            yield f"{cited(step)} changes the numeraire, which only rescales prices."


def _repeated(steps: Sequence[Step]) -> Iterator[str]:
    for step, times in Counter(steps).items():
        if times > 1 and step.operation in ("add", "multiply"):
            yield f"{cited(step)} is reached {times} times, and acts each time."


def assumed_inequalities(economy: Economy, solution: Solution) -> list[str]:
    """A note for each equation that a bound kept from holding as it was written."""
    compiled, dated = economy.compiled, economy.compiled.model.timing == "forward" and solution.periods is not None
    if not compiled.reversible.any():
        return []
    compiled, floors = dated_model(economy) if dated else compiled, economy.floors
    slack = {case for values in solution.values for case in slack_rows(compiled, values, floors).items()}
    if not (slack := {(row, greater) for row, greater in slack if greater or not compiled.equations.inequality[row]}):
        return []
    if BuiltModel not in compiled.cache:
        # The whole model is kept, since Pyomo's entries lose their names without it.
        compiled.cache[BuiltModel] = BuiltModel(economy.data, dated=dated)
    notes, rows = dict[tuple[str, bool], str](), compiled.cache[BuiltModel].rows_of("equation")
    for row, greater in sorted(slack):
        left, right = (shorten(str(side), LONGEST_SIDE) for side in (rows[row].left, rows[row].right))
        notes.setdefault(
            (compiled.equations.names[row][0].name, greater),
            f"{compiled.layout.label(compiled.pairs[row])} is on its bound, so the equation "
            f"{compiled.equations.describe(row)} does not hold as written. "
            f"It was taken as {left} {'>=' if greater else '<='} {right}. Write the inequality that you mean.",
        )
    return list(notes.values())


def missing_inequalities(economy: Economy) -> list[str]:
    """A request for each equation that uses == although its variable has a bound."""
    equations = economy.compiled.equations
    loose = (economy.compiled.reversible & ~equations.inequality).nonzero()[0]
    return [
        f"The equation {condition.name} uses ==, but {condition.pairs} has a bound. "
        "Write the inequality that holds at the bound, such as `cost >= price` for an activity."
        for condition in dict.fromkeys(equations.names[row][0] for row in loose)
    ]
