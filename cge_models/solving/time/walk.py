"""Solving one period after another, each from a guess that continues the path so far."""

import math
from collections.abc import Callable

import numpy as np

from cge_models.modelling import Array
from cge_models.solving.equilibrium import Equilibrium, solve
from cge_models.solving.experiment import Solution
from cge_models.solving.fused import Chord, chord_at
from cge_models.solving.system import System
from cge_models.solving.verify import require_in_range, verify_many

# Weights that continue a polynomial through the last one, two or more values, oldest first.
EXTRAPOLATIONS = [np.array([-((-1) ** k) * math.comb(n, k) for k in range(n, 0, -1)], dtype=float) for n in range(7)]
# The most periods that one Jacobian may serve, and the fewest that repay it.
LONGEST_STRETCH, SHORTEST_STRETCH = 25, 4

# Fills an array with what a period is given, from the period before if there is one.
Opening = Callable[[Array, int, Array | None], Array]


class Walk:
    """A path of `periods`, of which the first are `done`. It sets out from `origin`."""

    def __init__(self, system: System, typical: Array, opening: Opening, origin: Array, periods: int) -> None:
        self._system, self._typical, self._opening, self._origin = system, typical, opening, origin
        self._values, self._points = np.empty((periods, len(origin))), np.empty((periods, system.size))
        self.done = self._turned = 0
        self._methods, self._residuals, self._jumps = list[str](), list[float](), list[str]()

    @property
    def solution(self) -> Solution:
        methods, residual, jumps = tuple(dict.fromkeys(self._methods)), max(self._residuals), tuple(self._jumps[:1])
        return Solution(self._values[: self.done], range(self.done), methods, residual, jumps, connected=not jumps)

    def add(self, found: Equilibrium) -> None:
        if found.disconnection:
            self._jumps.append(f"from period {self.done}, {found.disconnection}")
        self._values[self.done], self._points[self.done] = found.values, found.values[self._system.unknowns]
        self._advance(found.method, [found.residual])

    def on_to(self, end: int, solver: str) -> None:
        """Solve the periods before `end`. The path may turn at the first of them, as when a shock begins."""
        self._turned, single_solves, may_coast = self.done, 1, solver != "ipopt" and _may_coast(self._system)
        while left := end - self.done:
            for _ in range(min(single_solves, left)):
                self._solve_next(solver)
            # Where coasting does not pay, it is tried ever more rarely.
            single_solves = 1 if may_coast and self._coast(end) >= SHORTEST_STRETCH else 2 * single_solves

    def _advance(self, method: str, residuals: list[float]) -> None:
        self.done += len(residuals)
        self._methods.append(method)
        self._residuals += residuals

    def _recent(self, period: int) -> Array:
        """The unknowns in the last few periods before this one, since the path turned."""
        return self._points[max(self._turned, period + 1 - len(EXTRAPOLATIONS)) : period]

    def _solve_next(self, solver: str) -> None:
        system, previous = self._system, self._values[self.done - 1] if self.done else self._origin
        values = self._opening(np.empty_like(previous), self.done, previous if self.done else None)
        values[system.unknowns] = previous[system.unknowns]
        if len(recent := self._recent(self.done)) > 1:
            # A good guess saves more than half of the Newton steps.
            guess = EXTRAPOLATIONS[len(recent)].dot(np.log(recent, out=recent.copy(), where=system.logs))
            np.exp(guess, out=guess, where=system.logs)
            values[system.unknowns] = np.minimum(np.maximum(guess, system.lower), system.upper)
        compiled, stocks = system.compiled, system.compiled.carried_to
        if not ((values[stocks] >= compiled.lowest[stocks]) & (values[stocks] <= compiled.highest[stocks])).all():
            require_in_range(compiled, values)
        self.add(solve(system, values, self._typical, solver, previous))

    def _coast(self, end: int) -> int:
        """Solve stretches of periods with one Jacobian each, for as long as that works. Gives the number of periods.

        A stretch counts only as far as it passes verification, and only if the Jacobian is regular at both its ends.
        """
        system, typical, first = self._system, self._typical, self.done
        if end - first < SHORTEST_STRETCH:
            return 0
        with np.errstate(all="ignore"):
            chord = chord_at(system, self._values[first - 1], typical)
            while chord and (start := self.done) < end:
                gaps = self._stretch(chord, range(start, min(start + LONGEST_STRETCH, end)))
                residuals = verify_many(system, self._values[start : start + len(gaps)], typical, gaps)
                if not residuals or not (chord := chord_at(system, self._values[start + len(residuals) - 1], typical)):
                    break
                self._advance("newton", residuals)
                if len(residuals) < SHORTEST_STRETCH:
                    break
        return self.done - first

    def _stretch(self, chord: Chord, periods: range) -> Array:
        """Fill in periods while the chord solves them, and give their scaled gaps for verification."""
        gaps, leaves = [], len(self._typical)
        for period in periods:
            values, recent = self._opening(self._values[period], period, self._values[period - 1]), self._recent(period)
            # These moves are short, so the guess can do without logs.
            if not (found := chord.solve(values, EXTRAPOLATIONS[len(recent)].dot(recent), recent[-1])):
                break
            self._points[period], values[leaves:] = found.point, found.definitions
            values[self._system.unknowns] = found.point
            gaps.append(found.gaps.copy())
        return np.array(gaps)


def _may_coast(system: System) -> bool:
    """Coasting cannot tell that a period within a stretch is one of many, so it must not be needed to refuse one.

    With bounds and nothing freed, such a period is returned in any case, and the results' notes name it.
    """
    return system.is_small and bool(system.moving.any()) and not system.closure.freed
