"""Newton's method, with the tests that its answer is unique and connected to its origin."""

from collections.abc import Callable

import casadi as ca

from cge_models.compiling import Evaluator, Function, floors_for, in_symbols, pick
from cge_models.modelling import Array
from cge_models.progress import checkpoint
from cge_models.solving.broyden import LONGEST_STEP, Updates
from cge_models.solving.connection import SHORT
from cge_models.solving.fused.scaling import Point, held, largest, row_factors
from cge_models.solving.linear import SINGULAR_GROWTH, probe
from cge_models.solving.newton import STEADY
from cge_models.solving.problem import Linearisation, Problem
from cge_models.solving.system import System
from cge_models.solving.verify import TOLERANCE

BROYDEN_STEPS = 6
MOST_STEPS = 8
MARGIN = 1e4
LAST_STEP = 3e-8  # the error that a step leaves is about its square
NOISE = 1e-14  # a shorter step is not taken, so that what a shock does not touch stays exactly as it was


def plain_newton(
    system: System, values: Array, typical: Array, start: Array, known: Linearisation | None
) -> Array | None:
    """All values with the unknowns solved, not yet verified; or None.

    The unknowns `start` are a solution for other parameter values, and `known` is the Jacobian there.
    """
    checkpoint()
    values, step = values.copy(), system.made(_newton_step)
    if known is None or known.system is not system:
        point, gaps_at_start = values[system.unknowns], Problem(system, values, typical).gaps_at(start)
    else:
        point, gaps_at_start = system.made(_broyden_steps)(values, typical, start, known.dense)
    for _ in range(MOST_STEPS):
        point, measures = step(values, typical, point, start, gaps_at_start)
        length, growth, clearance, distance, miss = measures.tolist()
        if not (length < LONGEST_STEP and growth < SINGULAR_GROWTH):
            break
        if length < LAST_STEP:
            values[system.unknowns] = point
            unique = growth * length < STEADY and clearance > TOLERANCE
            return values if unique and (distance < SHORT or miss < distance / 2) else None
    return None


def is_plainly_unique(system: System, solution: Array, typical: Array) -> bool:
    """A quick test, with a wide margin. If it fails, `undetermined` decides."""
    if not system.is_small:
        return False
    point = solution[system.unknowns]
    _, growth, clearance, *_ = system.made(_newton_step)(solution, typical, point, point, point)[1].tolist()
    return bool(growth < SINGULAR_GROWTH / MARGIN and clearance > TOLERANCE * MARGIN)


class _Given:
    """The symbols for what a system is given: all values, of which the unknowns are not read, and typical sizes."""

    def __init__(self, system: System) -> None:
        self._system, layout = system, system.compiled.layout
        self.values, self.typical = ca.MX.sym("values", layout.size), ca.MX.sym("typical", layout.leaves)
        self.units = self.typical[system.unknowns.tolist()]

    def called(self, function: Function, point: ca.MX) -> list[ca.MX]:
        """The system's `evaluate` or `differentiate` at a point, with the gaps less what the closure holds."""
        system, compiled = self._system, self._system.compiled
        leaves = self.values[: compiled.layout.leaves]
        leaves[system.unknowns.tolist()] = point
        gaps, *others = in_symbols(function, leaves, floors_for(compiled, self.typical))
        return [gaps - held(system, self.values), *others]


def _broyden_steps(system: System) -> Evaluator:
    """From the start and the inverse there, to a point nearer the solution; and the gaps at the start."""
    given, start = _Given(system), ca.MX.sym("start", system.size)
    inverse, point, updates, gaps = ca.MX.sym("inverse", system.size, system.size), start, Updates(), []
    for _ in range(BROYDEN_STEPS):
        gaps += given.called(system.evaluate, point)
        step = -(inverse @ gaps[-1])
        # Near the solution, an update would be rounding over rounding.
        step = ca.if_else(ca.norm_inf(step) < 100 * NOISE, step, updates.corrected(step))
        (point,) = _apply(_moved, system, point, given.units, step)
    return Evaluator([given.values, given.typical, start, inverse], [point, gaps[0]])


def _newton_step(system: System) -> Evaluator:
    """From a point, the start and the gaps there, to the next point and some measures.

    They are the step's length, how much the inverse magnifies a vector, how clearly each bound binds or is slack,
    the distance to the start, and by how much this Jacobian misses the start on the way back.
    """
    given, (point, start, gaps_at_start) = _Given(system), (ca.MX.sym(name, system.size) for name in "psg")
    place, linearised = (point, given.units, start), given.called(system.differentiate, point)
    matrix, right, clearance = _apply(_linear_system, system, *place, gaps_at_start, *linearised)
    # With no threshold, a singular matrix gives infinities. With one, CasADi would leave the last call's answer.
    solved = ca.solve(matrix, right, "qr", {"eps": 0.0})
    outcome = _apply(_outcome, system, *place, solved, clearance)
    return Evaluator([given.values, given.typical, point, start, gaps_at_start], outcome)


def _apply(formulas: Callable[..., list[ca.SX]], system: System, *arguments: ca.MX) -> list[ca.MX]:
    """Formulas on single entries, as one operation on whole arrays. The first two arrays make a point."""
    at, units, *others = symbols = [ca.SX.sym("argument", argument.sparsity()) for argument in arguments]
    return ca.Function("part", symbols, formulas(Point(system, at, units), *others)).call(list(arguments))


def _linear_system(
    point: Point, start: ca.SX, gaps_at_start: ca.SX, gaps: ca.SX, sizes: ca.SX, slopes: ca.SX
) -> list[ca.SX]:
    system, factors = point.system, row_factors(sizes)
    size, rows, columns = system.size, system.bounded_rows.tolist(), system.own_columns.tolist()
    rests, _ = resting = point.resting(gaps := gaps * factors)
    back = point._replace(at=start).residuals(gaps_at_start * factors, resting)
    factors[rows, 0] *= 1 - rests
    entries = slopes * pick(factors, system.rows) * pick(point.scales, system.columns)
    matrix = ca.SX.triplet(system.rows.tolist(), system.columns.tolist(), entries, size, size)
    matrix += ca.SX.triplet(rows, columns, rests, size, size)
    room = ca.fmin(point.at - system.lower, system.upper - point.at) / point.scales
    clearance = ca.mmin(ca.vertcat(1, ca.fmax(room[columns, 0], ca.fabs(gaps[rows, 0]))))
    return [matrix, ca.horzcat(-point.residuals(gaps, resting), probe(size), back), clearance]


def _outcome(point: Point, start: ca.SX, solved: ca.SX, clearance: ca.SX) -> list[ca.SX]:
    (step, magnified, tangent), chord = ca.horzsplit(solved), point.step_to(start)
    distance, miss = (point.distance(way, start) for way in (chord, tangent - chord))
    return [*_moved(point, step), ca.vertcat(largest(step), largest(magnified), clearance, distance, miss)]


def _moved(point: Point, step: ca.SX) -> list[ca.SX]:
    return [point.moved(ca.if_else(largest(step) < NOISE, 0, step)).at]
