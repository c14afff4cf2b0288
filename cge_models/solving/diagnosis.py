"""Why a system has no solution, in the model's own words."""

import numpy as np

from cge_models.compiling import Compiled
from cge_models.errors import NoSolution, OutOfRange, some
from cge_models.modelling import Array
from cge_models.solving.continuation import Trail
from cge_models.solving.linear import null_vectors
from cge_models.solving.problem import Problem
from cge_models.solving.verify import TOLERANCE, furthest, require_in_range

# Where solutions end, an unknown that has changed by this factor, and is still moving this fast, is the cause.
VANISHED, RACING = 30.0, 10.0


class Singular(NoSolution):
    """The Jacobian is singular at these `values`, and the unknowns at the positions `loose` make it so."""

    values: Array
    loose: Array


def failure(stuck: Problem, start: Array, trail: Trail | None) -> NoSolution:
    """The error for a solver that began at `start` and got `stuck`, with the trail of smaller shocks if any."""
    if trail is None or not trail.share:
        if singular := _singularity(Problem(stuck.system, start, stuck.typical)):
            return singular
        if np.abs(stuck.linearise()[0]).max() < TOLERANCE and (singular := _singularity(stuck)):
            return singular
        return NoSolution(_shortfall(stuck, trail, "no solution was found."))
    if trail.share == 1:
        return NoSolution("this solver found no solution, but continuation comes near one. Use the solver `auto`.")
    if cause := _escape(trail, start):
        return OutOfRange(_shortfall(stuck, trail, cause))
    return NoSolution(_shortfall(stuck, trail, "no solution was found."))


def _escape(trail: Trail, start: Array) -> str | None:
    """What leaves its valid range as the shock grows, if that is why solutions end."""
    system = trail.reached.system
    try:
        if isinstance(compiled := system.compiled, Compiled):  # a whole path has no single set of definitions
            values, leaves = trail.reached.solution(), compiled.layout.leaves
            values[leaves:] = compiled.evaluate(values[:leaves], trail.reached.floors)[0]
            require_in_range(compiled, values)
    except OutOfRange as error:
        return f"with only part of the shock, {error}"
    change = np.where(system.logs, np.log(trail.reached.point / start[system.unknowns]), 0.0)
    racing = (np.abs(change) > np.log(VANISHED)) & (trail.trend * np.sign(change) > RACING)
    if not racing.any():
        return None
    worst = int(np.argmax(np.abs(change) * racing))
    fate = "falls towards zero" if change[worst] < 0 else "grows without limit"
    name = system.compiled.layout.label(system.unknowns[worst])
    return f"the economy leaves its valid range: {name} {fate}. It is {np.exp(change[worst]):.2g} times its start."


def _singularity(problem: Problem) -> Singular | None:
    """If the system is singular at the problem's point, which equations and unknowns make it so."""
    system = problem.system
    _, slopes = problem.linearise()
    if not np.isfinite(slopes).all() or not system.is_singular(slopes):
        return None
    rows, columns = null_vectors(system.size, system.pattern, slopes)
    loose = system.unknowns[_involved(columns)]
    unknowns = [system.compiled.layout.label(position) for position in loose]
    error = Singular(
        "the system is singular, so it has no unique solution.\n"
        f"  Equations that repeat or contradict each other: {some([system.describe_row(r) for r in _involved(rows)])}\n"
        f"  Unknowns that nothing determines: {some(unknowns)}\n"
        "  Check that one price is the numeraire, and that what is freed can move what is fixed."
    )
    error.values, error.loose = problem.solution(), loose
    return error


def _shortfall(problem: Problem, trail: Trail | None, finding: str) -> str:
    """Which equations are furthest off, and how much of the change could be solved."""
    residuals, _ = problem.linearise()
    lines = [finding]
    if trail is not None:
        lines.append(f"  {trail.per_cent} of the shock could be solved. Try a smaller one.")
    if rows := furthest(residuals, TOLERANCE):
        lines.append("  Furthest off, for their size:")
    for row in rows:
        distance = f"{abs(residuals[row]):.2g}" if np.isfinite(residuals[row]) else "has no value"
        lines.append(f"    {problem.system.describe_row(row)}: {distance}")
    return "\n".join(lines)


def _involved(weights: Array) -> list[int]:
    sizes = np.abs(weights)
    return [int(i) for i in np.argsort(-sizes, kind="stable") if sizes[i] > 1e-4 * sizes.max()]
