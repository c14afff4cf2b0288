"""Workers' skills and what they produce, for the two models of Roy assignment.

A `position` runs from 0 at the lowest skill to 1 at the highest. Everything here works on the arrays
of a calibration and on the symbols of an equation alike.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from pyomo.core.expr.numeric_expr import UnaryFunctionExpression

from cge_models.modelling import Expr

LOW, HIGH = "L", "H"
# Log-normal skills end this many standard deviations out, so that the corners have a finite cutoff.
TAIL = 6.0


@dataclass(frozen=True)
class Uniform:
    lowest: Expr
    highest: Expr

    def skill(self, position: Expr) -> Expr:
        return self.lowest + position * (self.highest - self.lowest)

    def position(self, share_below: Expr) -> Expr:
        return share_below

    def workers(self, start: Expr, stop: Expr) -> Expr:
        """The integral of g(z) between two positions."""
        return stop - start

    def total_skill(self, start: Expr, stop: Expr) -> Expr:
        """The integral of z g(z) between two positions."""
        return (stop - start) * self.skill((start + stop) / 2)


@dataclass(frozen=True)
class LogNormal:
    median: Expr
    dispersion: Expr

    def skill(self, position: Expr) -> Expr:
        return self.median * math.e ** (self.dispersion * _score(position))

    def position(self, share_below: Expr) -> Expr:
        probability = _normal(-TAIL) + share_below * _KEPT
        score = np.vectorize(NormalDist().inv_cdf)(np.real(probability))
        if np.iscomplexobj(probability):
            score = score + 1j * probability.imag / _density(score)
        return (score / TAIL + 1) / 2

    def workers(self, start: Expr, stop: Expr) -> Expr:
        return (_normal(_score(stop)) - _normal(_score(start))) / _KEPT

    def total_skill(self, start: Expr, stop: Expr) -> Expr:
        mean = self.median * math.e ** (self.dispersion**2 / 2)
        return mean * (_normal(_score(stop) - self.dispersion) - _normal(_score(start) - self.dispersion)) / _KEPT


Skills = Uniform | LogNormal


@dataclass(frozen=True)
class Workforce:
    """Workers who sort between two linear technologies. `slopes` has a_L and a_H by technology."""

    skills: Skills
    intercept: Expr
    slopes: dict[str, Expr]

    def productivity(self, technology: str, position: Expr) -> Expr:
        """Equation 8: c + a z."""
        return self.intercept + self.slopes[technology] * self.skills.skill(position)

    def efficiency(self, technology: str, cutoff: Expr) -> Expr:
        """The integral in equation 9: productivity summed over the workers on one side of the cutoff."""
        span = (0.0, cutoff) if technology == LOW else (cutoff, 1.0)
        return self.intercept * self.skills.workers(*span) + self.slopes[technology] * self.skills.total_skill(*span)

    def wage_ratio(self, cutoff: Expr) -> Expr:
        """The w_H / w_L that leaves the worker at the cutoff indifferent."""
        return self.productivity(LOW, cutoff) / self.productivity(HIGH, cutoff)

    def high_wage_share(self, cutoff: Expr) -> Expr:
        """High-tech firms' share of the wage bill."""
        high = self.wage_ratio(cutoff) * self.efficiency(HIGH, cutoff)
        return high / (high + self.efficiency(LOW, cutoff))


def _score(position: Expr) -> Expr:
    return TAIL * (2 * position - 1)


def _density(score: Expr) -> Expr:
    return np.exp(-(score**2) / 2) / math.sqrt(2 * math.pi)


def _normal(score: Expr) -> Expr:
    """The standard normal distribution function. A complex step keeps its derivative."""
    if not isinstance(score, np.ndarray | float | complex):
        return (1 + UnaryFunctionExpression((score / math.sqrt(2),), "erf", math.erf)) / 2
    scores = np.asarray(score)
    value = (1 + np.vectorize(math.erf)(scores.real / math.sqrt(2))) / 2
    return value + 1j * scores.imag * _density(scores.real) if np.iscomplexobj(scores) else value


_KEPT = float(_normal(TAIL) - _normal(-TAIL))
