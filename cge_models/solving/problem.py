"""A system at given parameter values, as the solvers see it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cge_models.modelling import Array
from cge_models.progress import checkpoint
from cge_models.solving.complementarity import TINY, complement
from cge_models.solving.linear import Inverse
from cge_models.solving.system import System

ON_BOUND = 1e-12  # as a share of its typical size, how near a bound a variable is taken to be on it


def far_below(floors: Array, values: Array) -> Array:
    """The variables that their floors would judge too leniently. A rounded zero is not among them."""
    sizes = np.abs(values[..., : len(floors)])
    return (sizes < 1e-2 * floors) & (sizes > 1e-12 * floors)


def tightened(floors: Array, values: Array) -> Array:
    """Judge those by their own size, or a large start would excuse a large error. With none, `floors` itself."""
    small = far_below(floors, values)
    return np.where(small, np.abs(values[: len(floors)]), floors) if np.count_nonzero(small) else floors


@dataclass(frozen=True)
class Linearisation:
    """A system's factorised Jacobian, and how a `Problem` scaled its rows."""

    system: System
    inverse: Inverse
    row_sizes: Array | float
    row_factors: Array | float

    @cached_property
    def dense(self) -> Array:
        """The matrix that makes a step of the gaps, column after column."""
        return (self.inverse(np.eye(self.system.size)) * self.row_factors).ravel("F")


class Problem:
    """A system at given parameter values, scaled so that units do not matter.

    Positive unknowns move in logs and the others in units of their typical size. Each row is divided
    by the size of its terms. Complementarity takes the Fischer-Burmeister form.
    """

    def __init__(self, system: System, values: Array, typical: Array) -> None:
        self.system, self.values, self.typical = system, values, typical
        _, self.floors, self.units, self._limits = system.scales(typical)
        self.leaves, self._held = values[: system.compiled.layout.leaves].copy(), None
        if len(system.targets):
            self._held = np.append(np.zeros(len(system.equations)), values[system.targets])
        self.row_sizes: Array | float = 1.0
        self.row_factors: Array | float = 1.0  # the residuals' slopes by their gaps, as at the last `linearise`
        self.smoothing = 0.0
        self.last: Linearisation | None = None
        self._kept: tuple[bytes, Array] | None = None

    @property
    def point(self) -> Array:
        return self.leaves[self.system.unknowns]

    def move(self, origin: Array, step: Array, *, within_bounds: bool = True) -> Array:
        system = self.system
        point = np.where(system.logs, origin * np.exp(step), origin + self.units * step)
        if within_bounds and len(system.bounded):
            point = np.minimum(np.maximum(point, system.lower), system.upper)
        self.leaves[system.unknowns] = point
        return point

    def gaps(self) -> Array:
        """With no regard to scale or bounds. The next call may overwrite them."""
        (gaps,) = self.system.evaluate(self.leaves, self.floors)
        return gaps if self._held is None else gaps - self._held

    def gaps_at(self, point: Array) -> Array:
        """At another point, such as the start. The last one asked for is kept, as a search ends by looking back."""
        if self._kept is None or self._kept[0] != point.tobytes():
            here, self.leaves[self.system.unknowns] = self.point, point
            self._kept = point.tobytes(), self.gaps().copy()
            self.leaves[self.system.unknowns] = here
        return self._kept[1]

    def residuals(self, gaps: Array | None = None) -> Array:
        """Scaled as at the last `linearise`, so that points along a step can be compared. `gaps` may be known."""
        residuals = (self.gaps() if gaps is None else gaps) / self.row_sizes
        if len(self.system.bounded):
            self._complement(residuals)
        return residuals

    def linearise(self, *, rescale: bool = True) -> tuple[Array, Array]:
        """The residuals, and their derivatives in the order of the system's `pattern`."""
        checkpoint()  # every method passes here, and a search that fails can take long
        system = self.system
        gaps, sizes, slopes = system.differentiate(self.leaves, self.floors)
        if rescale:
            self.row_sizes = np.where(sizes > TINY, sizes, 1.0)
        residuals = (gaps if self._held is None else gaps - self._held) / self.row_sizes
        factors, entries = np.divide(1, self.row_sizes, out=np.empty(system.size)), np.empty(len(system.pattern[0]))
        if len(system.bounded):
            by_variable, by_gap = self._complement(residuals)
            factors[system.bounded_rows] *= by_gap
            entries[len(slopes) :] = by_variable[system.moving]
        scaled, self.row_factors = np.multiply(slopes, factors.take(system.rows), out=entries[: len(slopes)]), factors
        scaled *= np.where(system.logs, self.point, self.units).take(system.columns)
        return residuals, entries

    def unscaled(self) -> tuple[Array, Array, Array]:
        """The rows' gaps, their sizes and the gaps' derivatives, with no regard to bounds."""
        gaps, sizes, slopes = self.system.differentiate(self.leaves, self.floors)
        return gaps - (0 if self._held is None else self._held), sizes.copy(), slopes.copy()

    def tighten(self) -> bool:
        """True if any variable has to be judged more strictly."""
        before, self.floors = self.floors, tightened(self.floors, self.leaves)
        return self.floors is not before

    def solution(self) -> Array:
        """All values at the current point, with a variable that belongs on its bound put exactly there."""
        system, values = self.system, self.values.copy()
        values[: len(self.leaves)] = self.leaves
        if len(system.bounded):
            limits = self._limits.reshape(3, -1)
            on_bound = (np.abs(values[system.bounded] - limits[:2]) < ON_BOUND * limits[2]) & system.moving
            values[system.bounded[on_bound.nonzero()[1]]] = limits[:2][on_bound]
        return values

    def _complement(self, residuals: Array) -> tuple[Array, Array]:
        """Turn the bounded rows' gaps into residuals; return their slopes by variable and by gap."""
        rows, value, senses = self.system.bounded_rows, self.leaves[self.system.bounded], self.system.senses
        residuals[rows], by_variable, by_gap = complement(value, senses * residuals[rows], self._limits, self.smoothing)
        return by_variable, senses * by_gap
