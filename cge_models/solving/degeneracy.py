"""Whether a solution is one of many, and what then is not determined.

In a square system of equations, that is a fault of the model. With complementarity it is ordinary: two routes cost the
same, or nobody trades a good at any price within some range. So such a solution is returned, with a note.
"""

import itertools

import numpy as np

from cge_models.compiling import Compiled
from cge_models.modelling import Array
from cge_models.solving.complementarity import TINY
from cge_models.solving.derivatives import definition_slopes
from cge_models.solving.linear import SINGULAR_GROWTH, growth, null_vectors, sparse_matrix
from cge_models.solving.problem import Problem
from cge_models.solving.system import System
from cge_models.solving.verify import TOLERANCE

DENSE_UP_TO = 2500
ENUMERATED_UP_TO = 6
# A scaled entry that moves less than this, while the furthest moves by 1, stands still.
STILL = 1e-5


def is_answer(problem: Problem) -> bool:
    """Whether a solved problem's point may be returned. It may not if a closure has freed what nothing determines."""
    system = problem.system
    if not system.is_singular(problem.linearise()[1]):
        return True
    if not (system.moving.any() and isinstance(system.compiled, Compiled)):  # a whole path must be unique
        return False
    loose = system.unknowns[(np.abs(_directions(problem)) > STILL).any(axis=1)]
    return system.closure.freed.isdisjoint(loose.tolist())


def undetermined(system: System, values: Array, typical: Array) -> Array:
    """The positions of the unknowns and definitions that differ among the solutions next to this one."""
    compiled, problem = system.compiled, Problem(system, values, typical)
    with np.errstate(all="ignore"):
        if not (directions := _directions(problem)).size:
            return np.zeros(0, dtype=int)
        moves, leaves = np.zeros((len(values), directions.shape[1])), compiled.layout.leaves
        moves[system.unknowns] = directions * _units(problem)[:, None]
        sizes = compiled.sizes_of_definitions(values, typical)
        moves[leaves:] = definition_slopes(compiled, values, moves) / np.maximum(sizes, TINY)[:, None]
        moves[system.unknowns] = directions
        return np.flatnonzero((np.abs(moves) > STILL).any(axis=1))


def _units(problem: Problem) -> Array:
    return np.where(problem.system.logs, problem.point, np.maximum(np.abs(problem.point), problem.units))


def _directions(problem: Problem) -> Array:
    """As columns, scaled moves of the unknowns that leave a solution one, to first order."""
    system, units = problem.system, _units(problem)
    gaps, sizes, slopes = problem.unscaled()
    sizes = np.where(sizes > TINY, sizes, 1.0)
    slopes = np.nan_to_num(slopes * units[system.columns] / sizes[system.rows], posinf=0.0, neginf=0.0)
    rows, columns = system.bounded_rows[system.moving], system.own_columns
    above, below = ((problem.point - system.lower) / units)[columns], ((system.upper - problem.point) / units)[columns]
    resting = np.minimum(above, below) < TOLERANCE
    # At a kink, a variable is on its bound and its equation holds too. It may leave, or the equation may go slack.
    kinked = resting & (np.abs(gaps / sizes)[rows] < TOLERANCE) & (above + below > TOLERANCE)
    holds = np.ones(system.size)
    holds[rows[resting]] = 0.0
    held = np.append(slopes * holds[system.rows], resting)
    inverse = system.factorise(held)
    if regular := inverse is not None and growth(system.size, inverse) < SINGULAR_GROWTH:
        if inverse is None or not kinked.any():
            return np.zeros((system.size, 0))
        basis = inverse(1.0 * (np.arange(system.size)[:, None] == rows[kinked]))
    elif system.size > DENSE_UP_TO:
        return _normalised(null_vectors(system.size, system.pattern, held)[1][:, None])
    else:
        from scipy.linalg import null_space

        matrix = sparse_matrix(system.size, system.pattern, held).toarray()
        basis = null_space(np.delete(matrix, rows[kinked], axis=0), 1 / SINGULAR_GROWTH)
    if not kinked.any() or not basis.size:
        return _normalised(basis)
    inward = np.where(above < below, 1.0, -1.0)[kinked, None]
    by_unknown = sparse_matrix(system.size, (system.rows, system.columns), slopes)[rows[kinked]]
    opening = inward * system.senses[system.moving][kinked, None]
    if regular and _is_isolated(by_unknown @ basis):
        return basis[:, :0]
    basis = np.linalg.qr(basis)[0]
    return _normalised(_past_kinks(basis, inward * basis[columns[kinked]], opening * (by_unknown @ basis)))


def _is_isolated(responses: Array) -> bool:
    """True if no set of variables at kinks can move without opening its own gaps; False if that is not known."""
    count = len(responses)
    sets = (list(chosen) for size in range(count) for chosen in itertools.combinations(range(count), size + 1))
    return count <= ENUMERATED_UP_TO and all(
        np.linalg.svd(responses[chosen][:, chosen], compute_uv=False)[-1] > TOLERANCE for chosen in sets
    )


def _past_kinks(basis: Array, leaving: Array, slackening: Array) -> Array:
    """Mixes of the basis that, at each kink, leave the bound or slacken the equation but not both.

    Each round looks for one that moves an unknown that no earlier one has moved.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    (count, width), random = leaving.shape, np.random.default_rng(0)
    both = np.vstack([leaving, slackening])
    both = np.where(np.abs(both) > TOLERANCE, both, 0.0)
    both /= np.maximum(np.abs(both).sum(axis=1, keepdims=True), TINY)
    switches = np.vstack([-np.eye(count), np.eye(count)])
    constraints = [
        LinearConstraint(np.hstack([both, 0 * switches]), 0, np.inf),
        LinearConstraint(np.hstack([both, switches]), -np.inf, np.repeat([0, 1], count)),
    ]
    whole = np.repeat([0, 1], [width, count])
    found, still = np.zeros((len(basis), 0)), np.ones(len(basis), dtype=bool)
    while still.any():
        aim = np.append((random.normal(size=len(basis)) * still) @ basis, np.zeros(count))
        answers = [
            milp(s * aim, constraints=constraints, integrality=whole, bounds=Bounds(whole - 1, 1)) for s in (1, -1)
        ]
        moves = [basis @ answer.x[:width] for answer in answers if answer.success]
        moves = [move for move in moves if np.abs(move).max() > 100 * STILL and (np.abs(move[still]) > STILL).any()]
        if not moves:
            break
        found = np.column_stack([found, *moves])
        still[:] = (np.abs(found) <= STILL).all(axis=1)
    return found


def _normalised(directions: Array) -> Array:
    return directions / np.abs(directions).max(axis=0, initial=TINY)
