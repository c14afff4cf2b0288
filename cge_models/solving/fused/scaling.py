"""A `Problem`'s scaling and moves, as formulas."""

from typing import NamedTuple

import casadi as ca
import numpy as np

from cge_models.solving.complementarity import TINY
from cge_models.solving.problem import ON_BOUND
from cge_models.solving.system import System


class Point(NamedTuple):
    """A system's unknowns, with their typical sizes."""

    system: System
    at: ca.SX
    units: ca.SX

    @property
    def scales(self) -> ca.SX:
        """How far each unknown goes in a step of 1, to first order."""
        return self._if_in_logs(self.at, self.units)

    def resting(self, gaps: ca.SX) -> tuple[ca.SX, ca.SX]:
        """For each bounded row, whether its scaled gap pushes its variable against a bound, and where it pushes it."""
        system, columns = self.system, self.system.own_columns.tolist()
        lower, upper = system.lower[columns], system.upper[columns]
        pushed = self.at[columns, 0] - gaps[system.bounded_rows.tolist(), 0] * self.scales[columns, 0]
        return ca.logic_or(pushed <= lower, pushed >= upper), ca.fmin(ca.fmax(pushed, lower), upper)

    def residuals(self, gaps: ca.SX, resting: tuple[ca.SX, ca.SX] | None = None) -> ca.SX:
        """The scaled gaps, but for a resting variable its distance from its bound."""
        rows, columns = self.system.bounded_rows.tolist(), self.system.own_columns.tolist()
        (rests, bounds), residuals = resting or self.resting(gaps), ca.SX(gaps)
        residuals[rows, 0] = ca.if_else(rests, (self.at[columns, 0] - bounds) / self.scales[columns, 0], gaps[rows, 0])
        return residuals

    def moved(self, step: ca.SX) -> "Point":
        """A variable that passes its bound, or belongs on it, is put exactly there."""
        at = self._if_in_logs(self.at * ca.exp(step), self.at + self.units * step)
        for column in self.system.own_columns.tolist():
            lower, upper, near = self.system.lower[column], self.system.upper[column], ON_BOUND * self.units[column]
            inside = ca.if_else(at[column] > upper - near, upper, at[column])
            at[column] = ca.if_else(at[column] < lower + near, lower, inside)
        return self._replace(at=at)

    def step_to(self, other: ca.SX) -> ca.SX:
        return self._if_in_logs(ca.log(other / self.at), (other - self.at) / self.units)

    def distance(self, step: ca.SX, other: ca.SX) -> ca.SX:
        """A step's length on the way to another point, as `connection` measures it."""
        sizes = ca.fmax(ca.fmax(ca.fabs(other), ca.fabs(self.at)), self.units)
        return largest(self._if_in_logs(step, step * self.units / sizes))

    def _if_in_logs(self, then: ca.SX, otherwise: ca.SX) -> ca.SX:
        return ca.if_else(ca.DM(self.system.logs), then, otherwise)


def held(system: System, values: ca.SX | ca.MX) -> ca.SX | ca.MX:
    """What each row should come to: zero, or the value at which a definition is fixed."""
    return ca.vertcat(ca.DM.zeros(len(system.equations)), values[system.targets.tolist()])


def row_factors(sizes: ca.SX) -> ca.SX:
    return 1 / ca.if_else(sizes > TINY, sizes, 1)


def largest(vector: ca.SX) -> ca.SX:
    """The largest magnitude, or NaN if there is one, which CasADi's maximum would pass over."""
    sizes = ca.fabs(vector)
    return ca.if_else(ca.sum1(sizes) < np.inf, ca.mmax(sizes), np.nan)
