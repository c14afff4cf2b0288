"""How far a parameter can rise before the base year's Jacobian turns singular, where responses change sign.

The parameter must leave the base year a solution, and the Jacobian J must be linear in it. Then J(t) is first
singular at 1 over the largest real eigenvalue of J(0)^-1 (J(0) - J(1)).
"""

import math

import numpy as np

from cge_models.errors import NoSolution
from cge_models.modelling import Array
from cge_models.solving.blocks import roughly
from cge_models.solving.linear import ALWAYS_DENSE, Inverse, probe, sparse_matrix
from cge_models.solving.problem import Problem

TOLERANCE = 1e-4
MOST_RESTARTS = 60
# More eigenvalues are sought only if those further right are all complex.
COUNTS = (1, 8, 32)


def singular_at(problem: Problem, positions: Array, direction: Array) -> tuple[float, Array]:
    """The least multiple of `direction`, which may be infinite, and how the unknowns can then move at no cost."""
    system = problem.system
    problem.leaves[positions] = 0.0
    at_zero = problem.linearise()[1]
    problem.leaves[positions] = direction
    fall = at_zero - problem.linearise(rescale=False)[1]
    exact = system.factorise(at_zero)
    if exact is None or not np.isfinite((inverse := roughly(exact, TOLERANCE))(probe(system.size))).all():
        raise NoSolution("the equations are singular at 0.")
    if system.size <= ALWAYS_DENSE:
        matrix = np.zeros((system.size, system.size))
        np.add.at(matrix, system.pattern, fall)
        roots, modes = np.linalg.eig(inverse(matrix))
    else:
        roots, modes = _rightmost(system.size, system.pattern, fall, inverse)
    real = np.where(_is_real(roots), roots.real, 0.0)
    return 1 / float(real.max()) if real.max() > TOLERANCE else math.inf, np.abs(modes[:, real.argmax()])


def _rightmost(size: int, pattern: tuple[Array, Array], fall: Array, inverse: Inverse) -> tuple[Array, Array]:
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigs
    from threadpoolctl import threadpool_limits

    used = np.abs(fall) > 1e-14
    if not used.any():
        return np.zeros(1), np.zeros((size, 1))
    matrix = sparse_matrix(size, (pattern[0][used], pattern[1][used]), fall[used])
    product = LinearOperator((size, size), lambda vector: inverse(matrix @ vector), dtype=float)
    for count in COUNTS:
        try:
            # NumPy's and SciPy's threads would wait on each other at every step.
            with threadpool_limits(1):
                roots, modes = eigs(product, count, which="LR", v0=probe(size), maxiter=MOST_RESTARTS, tol=TOLERANCE)
        except ArpackError:
            continue
        if _is_real(roots).any():
            return roots, modes
    raise NoSolution("no real eigenvalue was found.")


def _is_real(roots: Array) -> Array:
    return np.abs(roots.imag) <= TOLERANCE * np.abs(roots)
