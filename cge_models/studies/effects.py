"""What scenarios did, as people should see it: without rounding noise, and with the main results first."""

from __future__ import annotations

import math
from dataclasses import dataclass
from html import escape

import numpy as np

from cge_models.modelling import Array
from cge_models.modelling.declarations import Measure, Quantity
from cge_models.modelling.layout import Layout, joined
from cge_models.studies.results import Results, per_cent
from cge_models.studies.scenarios import BASELINE

MOST_ENTRIES = 6
ACRONYMS = ("gdp", "gni", "cpi", "ev", "cv", "tfp", "vat")


@dataclass(frozen=True)
class Effect:
    """Each array has a row for each period, or one for a static result. NaN stands for no value."""

    before: Array
    after: Array
    change: Array
    per_cent: Array

    def measured(self, measure: Measure) -> Array:
        return {"per cent": self.per_cent, "change": self.change, "level": self.after}[measure]


@dataclass(frozen=True)
class Overview:
    """The main results at one date: a row for each of the `positions`, and a column for each scenario.

    A `relative` change is in per cent. The others are in the quantity's unit, since their baseline is zero.
    """

    positions: Array
    baseline: Array
    headings: list[str]
    changes: Array
    relative: Array
    caption: str


def effect_of(results: Results, scenario: str, positions: Array) -> Effect:
    after, noise = results._solutions[scenario].values[:, positions], results._noise[positions]
    before = np.broadcast_to(results._solutions[BASELINE].values[: len(after), positions], after.shape)
    before = np.where(np.abs(before) > noise, before, 0.0)
    after = np.where(np.abs(after - before) > noise, np.where(np.abs(after) > noise, after, 0.0), before)
    # A result for the whole horizon has no value before the end, nor in a run that stopped early.
    undefined = slice(None if scenario in results._failures else -1)
    for block in results._layout.blocks.values():
        if block.quantity.final:
            final = (positions >= block.start) & (positions < block.span.stop)
            before[undefined, final] = after[undefined, final] = np.nan
    return Effect(before, after, after - before, per_cent(before, after, noise))


def main_targets(results: Results) -> list[str]:
    """The results that the model wants shown first; its unknowns and stocks if it names none."""
    model = results._model
    return list(model._headline or (q.name for q in model._quantities.values() if q.kind in ("variable", "stock")))


def most_moved(results: Results, positions: Array, scenarios: list[str], measure: Measure = "per cent") -> Array:
    """The order that puts first the positions that move most; with no scenario, the largest."""
    effects = [effect_of(results, name, positions) for name in scenarios or [BASELINE]]
    moves = np.vstack([effect.measured(measure) for effect in effects])
    if not np.nan_to_num(moves).any():
        moves = np.vstack([effect.change if scenarios else effect.after for effect in effects])
    return np.argsort(-np.abs(np.nan_to_num(moves)).max(axis=0), kind="stable")


def main_positions(results: Results, scenarios: list[str]) -> tuple[Array, str]:
    """The entries of the main results, and a sentence that says so if some are left out."""
    parts = [results._locate(target)[1] for target in main_targets(results)]
    shown = [np.sort(part[most_moved(results, part, scenarios)[:MOST_ENTRIES]]) for part in parts]
    which = "that move most" if scenarios else "largest"
    cut = any(len(part) > MOST_ENTRIES for part in parts)
    return joined(shown), f"Of a quantity with many entries, only the {MOST_ENTRIES} {which} are shown." * cut


def overview(results: Results) -> Overview:
    scenarios, forward = results.scenarios[1:], results._model._timing == "forward"
    positions, cut = main_positions(results, scenarios)
    changes = np.full((len(positions), len(scenarios)), np.nan)
    relative, headings, entries = np.zeros(changes.shape, dtype=bool), [], np.arange(len(positions))
    for column, name in enumerate(scenarios):
        effect, path = effect_of(results, name, positions), forward and results._solutions[name].periods is not None
        # The end of a forward-looking path says nothing of a passing shock.
        rows = np.abs(np.nan_to_num(effect.change)).argmax(axis=0) if path else -1
        headings.append(scenario_title(results, name) + " (peak)" * path)
        if name not in results._failures:
            shares = effect.per_cent[rows, entries]
            relative[:, column] = ~np.isnan(shares)
            changes[:, column] = np.where(relative[:, column], shares, effect.change[rows, entries])
    periods = results._solutions[BASELINE].periods
    when = f" in period {periods[-1]}" if periods else " in the steady state" * forward
    caption = f"Change from the baseline{when}: in per cent, or in the quantity's unit where the baseline is zero."
    caption += " A peak is the largest change along a path." * any(h.endswith("(peak)") for h in headings)
    baseline = effect_of(results, BASELINE, positions).after[-1]
    caption = f"{caption if scenarios else f'The baseline{when}.'} {cut}".strip()
    return Overview(positions, baseline, headings, changes, relative, caption)


def scenario_title(results: Results, name: str) -> str:
    if name not in results._solutions:
        return f"{name} (not solved)"
    return f"{name} (incomplete)" if name in results._failures else name


def failure_notices(results: Results) -> list[str]:
    notices = []
    for name, message in results._failures.items():
        solved = results._solutions.get(name)
        state = f"Only its periods up to {len(solved.values) - 1} were solved" if solved else "It has no results"
        notices.append(f"The scenario '{name}' failed. {state}. The cause: {message}")
    return notices + ["Without a baseline, no scenario was run."] * (
        BASELINE in results._failures and bool(results._chosen)
    )


def plain_name(quantity: Quantity) -> str:
    """Such as "Real GDP" for real_gdp."""
    name = " ".join(word.upper() if word in ACRONYMS else word for word in quantity.name.split("_"))
    return name[:1].upper() + name[1:] if len(name) > 2 else quantity.name


def entry_title(layout: Layout, position: int) -> str:
    block, key = layout.entry(position)
    return plain_name(block.quantity) + (f": {', '.join(key)}" if key else "")


def rounded(value: float, digits: int = 3, *, signed: bool = False) -> str:
    """At least so many significant digits, with an exponent only for extremes. Nothing for NaN."""
    if not math.isfinite(value) or not value:
        return "0" if value == 0 else ""
    sign, order = "+" * signed, math.floor(math.log10(abs(float(f"{value:.{digits - 1}e}"))))
    return format(value, f"{sign},.{max(digits - 1 - order, 0)}f" if -5 < order < 13 else f"{sign}.{digits - 1}e")


def aligned(values: Array, digits: int = 3, least: int = 2) -> list[str]:
    """Changes with the same decimals: at least so many, and enough to show the largest to so many digits."""
    largest = np.abs(np.nan_to_num(values)).max(initial=0.0)
    if not 1e-4 <= largest < 1e9:
        return [rounded(value, digits, signed=True) for value in values]
    decimals = max(digits - 1 - math.floor(math.log10(largest)), least)
    return [f"{value:+,.{decimals}f}" if value and math.isfinite(value) else rounded(value) for value in values]


def overview_cells(results: Results, table: Overview) -> list[list[str]]:
    """Each row's title, unit, baseline and changes."""
    columns = [
        [entry_title(results._layout, position) for position in table.positions],
        [results._layout.entry(position)[0].quantity.unit for position in table.positions],
        [rounded(baseline, 5) for baseline in table.baseline],
    ]
    for changes, relative in zip(table.changes.T, table.relative.T, strict=True):
        shares = zip(aligned(np.where(relative, changes, np.nan)), changes, strict=True)
        columns.append([f"{text}%" if text and x else rounded(x, signed=True) for text, x in shares])
    return list(map(list, zip(*columns, strict=True)))


def notebook_table(results: Results) -> str:
    import pandas as pd

    table = overview(results)
    frame = pd.DataFrame(overview_cells(results, table), columns=["", "unit", BASELINE, *table.headings])
    notes = "".join(f"<p><em>{escape(note)}</em></p>" for note in (*failure_notices(results), *results.notes))
    # These classes keep a notebook from setting $x$ as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{escape(results._model.name)}</strong>. '
        f"{escape(table.caption)}</p>{frame.to_html(index=False, border=0)}{notes}</div>"
    )
