"""Why a system has no solution, in the model's own words."""

from __future__ import annotations

import numpy as np

from cge_models.errors import some
from cge_models.modelling import Array
from cge_models.solving.linear import is_singular, null_vectors
from cge_models.solving.system import Problem
from cge_models.solving.verify import TOLERANCE, furthest


def singularity(problem: Problem) -> str | None:
    """If the system is singular at the problem's point, which equations and unknowns make it so."""
    system = problem.system
    _, slopes = problem.linearise()
    if not np.isfinite(slopes).all() or not is_singular(system.size, system.pattern, slopes):
        return None
    rows, columns = null_vectors(system.size, system.pattern, slopes)
    unknowns = [system.compiled.layout.label(system.unknowns[column]) for column in _involved(columns)]
    return (
        "the system is singular, so it has no unique solution.\n"
        f"  Equations that repeat or contradict each other: {some([system.describe_row(r) for r in _involved(rows)])}\n"
        f"  Unknowns that nothing determines: {some(unknowns)}\n"
        "  Check that one price is the numeraire, and that what is freed can move what is fixed."
    )


def shortfall(problem: Problem, solved_share: float | None) -> str:
    """Which equations are furthest off, and how much of the change could be solved."""
    residuals, _ = problem.linearise()
    lines = ["no solution was found."]
    if solved_share is not None:
        lines.append(f"  {np.floor(1000 * solved_share) / 10:g}% of the shock could be solved. Try a smaller one.")
    if rows := furthest(residuals, TOLERANCE):
        lines.append("  Furthest off, for their size:")
    for row in rows:
        distance = f"{abs(residuals[row]):.2g}" if np.isfinite(residuals[row]) else "has no value"
        lines.append(f"    {problem.system.describe_row(row)}: {distance}")
    return "\n".join(lines)


def _involved(weights: Array) -> list[int]:
    sizes = np.abs(weights)
    return [int(i) for i in np.argsort(-sizes, kind="stable") if sizes[i] > 1e-4 * sizes.max()]
