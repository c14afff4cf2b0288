"""What scenarios did, as people should see it: without rounding noise, and with the main results first."""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from cge_models.analyses.common.wording import Wording, plain_name
from cge_models.documents import Document, Label, Number, change_column, figure
from cge_models.modelling import Array, Layout, Measure, joined
from cge_models.sources import BASELINE
from cge_models.studies import NEGLIGIBLE, ResultsCore, per_cent

MOST_ENTRIES, SCENARIOS_ACROSS = 6, 8
_FINAL = WeakKeyDictionary[Layout, Array]()


@dataclass(frozen=True)
class Effect:
    """Each array has a row for each period, or one for a static result. NaN stands for no value."""

    before: Array
    after: Array
    change: Array
    per_cent: Array

    def measured(self, measure: Measure) -> Array:
        return {"per cent": self.per_cent, "change": self.change, "level": self.after}[measure]


class Rows(NamedTuple):
    labels: list[Label]
    effect: Effect


def effect_of(results: ResultsCore, scenario: str, positions: Array) -> Effect:
    after, noise = results.solutions[scenario].values[:, positions], results.noise[positions]
    before = np.broadcast_to(results.solutions[BASELINE].values[: len(after), positions], after.shape)
    before = np.where(np.abs(before) > noise, before, 0.0)
    after = np.where(np.abs(after - before) > noise, np.where(np.abs(after) > noise, after, 0.0), before)
    # A result for the whole horizon has no value before the end, nor in a run that stopped early.
    undefined = slice(None if scenario in results.failures else -1)
    final = _final_entries(results.layout)[positions]
    before[undefined, final] = after[undefined, final] = np.nan
    return Effect(before, after, after - before, per_cent(before, after, noise))


def figures_of(results: ResultsCore, scenario: str, positions: Array) -> Effect:
    """The effect for a table of levels, in which a placeholder has no value and no change."""
    effect = effect_of(results, scenario, positions)
    before, after = results.figures(effect.before, positions), results.figures(effect.after, positions)
    return Effect(before, after, after - before, np.where(np.isnan(after - before), np.nan, effect.per_cent))


def _final_entries(layout: Layout) -> Array:
    if layout not in _FINAL:
        blocks = layout.blocks.values()
        _FINAL[layout] = np.repeat([b.quantity.final for b in blocks], [b.span.stop - b.start for b in blocks])
    return _FINAL[layout]


def most_moved(results: ResultsCore, positions: Array, scenarios: list[str], measure: Measure = "per cent") -> Array:
    """The order that puts first the positions that move most; with no scenario, the largest."""
    effects = [effect_of(results, name, positions) for name in scenarios or [BASELINE]]
    moves = np.vstack([effect.measured(measure) for effect in effects])
    if not np.nan_to_num(moves).any():
        moves = np.vstack([effect.change if scenarios else effect.after for effect in effects])
    return np.argsort(-np.abs(np.nan_to_num(moves)).max(axis=0), kind="stable")


def main_positions(results: ResultsCore, scenarios: list[str]) -> tuple[Array, str]:
    """The entries of the main results, and a sentence that says so if some are left out."""
    parts = [results.locate(target)[1] for target in results.study.main_targets()]
    shown = [
        np.sort(part[most_moved(results, part, scenarios)[:MOST_ENTRIES]] if len(part) > MOST_ENTRIES else part)
        for part in parts
    ]
    which = "that move most" if scenarios else "largest"
    cut = any(len(part) > MOST_ENTRIES for part in parts)
    return joined(shown), f"Of a quantity with many entries, only the {MOST_ENTRIES} {which} are shown." * cut


def add_main_effects(document: Document, results: ResultsCore) -> None:
    """The main results at one date, with the scenarios side by side."""
    scenarios, forward = results.scenarios[1:], results.model.timing == "forward"
    positions, cut = main_positions(results, scenarios)
    labels, baseline = with_sums(results, BASELINE, positions)
    columns: dict[str, list[Number]] = {}
    for name in scenarios:
        effect = with_sums(results, name, positions).effect
        path = forward and results.solutions[name].periods is not None
        # The end of a forward-looking path says nothing of a passing shock.
        at = np.abs(np.nan_to_num(effect.change)).argmax(axis=0) if path else -1, np.arange(len(labels))
        known = np.nan if name in results.failures else 1
        columns[scenario_title(results, name) + " (peak)" * path] = change_column(
            known * effect.change[at], known * effect.per_cent[at]
        )
    periods, headings = results.baseline.periods, list(columns)
    when = f" in {Wording(results.study.inputs).date(periods[-1])}" if periods else " in the steady state" * forward
    caption = f"Change from the baseline{when}: in per cent, or in the quantity's unit where the baseline is zero."
    caption += " A peak is the largest change along a path." * any(h.endswith("(peak)") for h in headings)
    document.add("Main effects" if scenarios else "Main results", "heading")
    document.add(f"{caption if scenarios else f'The baseline{when}.'} {cut}".strip(), "aside")
    levels = [figure(level, 6) for level in baseline.after[-1]]
    for part in [headings[at : at + SCENARIOS_ACROSS] for at in range(0, len(headings) or 1, SCENARIOS_ACROSS)]:
        document.table(["", "Baseline", *part], zip(labels, levels, *(columns[name] for name in part), strict=True))


def with_sums(results: ResultsCore, scenario: str, positions: Array, *, in_words: bool = True) -> Rows:
    """These entries, and under those of an amount of money the sum of all its entries.

    They are in the reader's units if `in_words`, and else in the model's.
    """
    wording, layout = Wording(results.study.inputs), results.layout
    labels, parts, factors = list[Label](), [], list[float]()
    for block, entries in groupby(positions.tolist(), lambda position: layout.entry(position)[0]):
        shown, quantity, unit = list(entries), block.quantity, wording.unit(block.quantity)
        size = np.abs(results.baseline.values[:, shown]).max() or max(
            np.abs(solution.values[:, shown]).max() for solution in results.solutions.values()
        )
        factor, words = unit.scaled(size) if in_words else (1.0, quantity.unit)
        labels += [Label(wording.entry(quantity, layout.entry(p)[1]), layout.label(p), words) for p in shown]
        effect = effect_of(results, scenario, np.array(shown))
        parts.append((effect.before, results.figures(effect.after, np.array(shown))))
        if unit.adds_up and len(shown) > 1:
            whole, count = effect_of(results, scenario, block.positions), len(block.positions)
            labels.append(Label(f"{wording.quantity(quantity)}: sum of all {count:,}", f"sum of {block.name}", words))
            parts.append(summed(whole))
        factors += [factor] * (len(labels) - len(factors))
    empty = np.zeros((len(results.solutions[scenario].values), 0))
    before, after = (np.hstack([empty, *(part[side] for part in parts)]) * factors for side in (0, 1))
    return Rows(labels, Effect(before, after, after - before, per_cent(before, after)))


def summed(effect: Effect) -> tuple[Array, Array]:
    """The entries' sum before and after, as columns. Parts that cancel leave no rounding error behind."""
    noise = NEGLIGIBLE * (np.abs(effect.before) + np.abs(effect.change)).sum(axis=1, keepdims=True)
    before, change = (values.sum(axis=1, keepdims=True) for values in (effect.before, effect.change))
    before, change = (np.where(np.abs(values) <= noise, 0.0, values) for values in (before, change))
    return before, before + change


def scenario_title(results: ResultsCore, name: str) -> str:
    if name not in results.solutions:
        return f"{name} (not solved)"
    return f"{name} (incomplete)" if name in results.failures else name


def failure_notices(results: ResultsCore) -> list[str]:
    notices = []
    for name, message in results.failures.items():
        solved = results.solutions.get(name)
        state = f"Only its periods up to {len(solved.values) - 1} were solved" if solved else "It has no results"
        notices.append(f"The scenario '{name}' failed. {state}. The cause: {message}")
    return notices + ["Without a baseline, no scenario was run."] * (
        BASELINE in results.failures and bool(results.chosen)
    )


def entry_title(layout: Layout, position: int) -> str:
    block, key = layout.entry(position)
    return plain_name(block.quantity) + (f": {', '.join(key)}" if key else "")


def entry_label(layout: Layout, position: int) -> Label:
    return Label(entry_title(layout, position), layout.label(position), layout.entry(position)[0].quantity.unit)


def unit_of(measure: str, unit: str) -> str:
    return {"per cent": "%", "per_cent": "%", "change": f"change, {unit}".strip(", ")}.get(measure, unit)
