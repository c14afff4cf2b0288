"""The square system that a closure makes of a compiled model."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import casadi as ca
import numpy as np

from cge_models.compiling import Compiled, Evaluator, floors_for, pick
from cge_models.errors import NoSolution, some
from cge_models.modelling import Array
from cge_models.progress import announce
from cge_models.solving.blocks import Krylov, partitions
from cge_models.solving.bounds import Bounds, rebounded
from cge_models.solving.elimination import Elimination
from cge_models.solving.linear import SINGULAR_GROWTH, Inverse, factorise, growth

SMALL = 60  # unknowns


@dataclass(frozen=True)
class Closure:
    """Positions held `fixed` or `freed`, against the declarations, and the model's own numeraire.

    Walras' law makes the equation paired with `redundant` follow from the others, whichever price
    is held. It is left out of the system and verified afterwards. The equations of `dropped`
    variables, which are fixed too, are given up altogether.
    """

    fixed: frozenset[int] = frozenset()
    freed: frozenset[int] = frozenset()
    redundant: int | None = None
    dropped: frozenset[int] = frozenset()
    bounds: Bounds = ()


class Scales(NamedTuple):
    """What `typical` sizes mean for a system. `limits` are as `complement` takes them."""

    typical: Array
    floors: Array
    units: Array
    limits: Array


class System:
    """Unknowns and as many rows: the model's equations, then one for each fixed definition."""

    _scales: Scales | None = None

    def __init__(self, compiled: Compiled, closure: Closure) -> None:
        compiled = rebounded(compiled, closure.bounds)
        self.compiled, self.closure = compiled, closure
        layout = compiled.layout
        self.unknowns = np.array(sorted(set(range(layout.variables)) - closure.fixed | closure.freed), dtype=int)
        left_out = [-1 if closure.redundant is None else closure.redundant, *closure.dropped]
        self.equations = np.flatnonzero(~np.isin(compiled.pairs, left_out))
        self.targets = np.array(sorted(p for p in closure.fixed if p >= layout.leaves), dtype=int)
        self._require_square()
        self.size = len(self.unknowns)
        # Putting each equation in its variable's place gives a sparse solver a full diagonal.
        self.equations = self.equations[np.argsort(compiled.pairs[self.equations], kind="stable")]
        self.outputs = np.append(compiled.equations.outputs[self.equations], self.targets - layout.leaves)
        self.logs = compiled.positive[self.unknowns]
        self.lower, self.upper = compiled.lower[self.unknowns], compiled.upper[self.unknowns]
        paired = compiled.pairs[self.equations]
        self.bounded_rows = np.flatnonzero(np.isfinite(compiled.lower[paired]) | np.isfinite(compiled.upper[paired]))
        self.bounded = paired[self.bounded_rows]
        self.reversible = compiled.reversible[self.equations[self.bounded_rows]]
        self.senses = np.ones(len(self.bounded))  # -1 for a bounded row that is read the other way round
        self._compile()

    def _compile(self) -> None:
        announce(f"Differentiating {self.size:,} equations")
        equations = self.compiled.player.equations(self.outputs, self.unknowns)
        self.rows, self.columns, self.evaluate, self.differentiate = equations
        # A complementarity row also depends on its own variable, unless a closure holds that.
        self.moving = np.isin(self.bounded, self.unknowns)
        self.own_columns = np.searchsorted(self.unknowns, self.bounded[self.moving])

    @cached_property
    def gaps(self) -> ca.SX:
        return pick(self.compiled.symbols.values, self.outputs)

    @cached_property
    def sizes(self) -> ca.SX:
        return pick(self.compiled.symbols.sizes, self.outputs)

    @cached_property
    def pattern(self) -> tuple[Array, Array]:
        return np.append(self.rows, self.bounded_rows[self.moving]), np.append(self.columns, self.own_columns)

    @cached_property
    def partitions(self) -> list[Array]:
        homes = np.append(self.compiled.pairs[self.equations], self.targets)
        return partitions(self.compiled.layout, homes, self.unknowns, self.pattern)

    @cached_property
    def is_small(self) -> bool:
        """Whether `fused` steps suit it. They take no bounded row that is in doubt, or whose variable is held."""
        plain = self.moving.all() and not self.reversible.any()
        return bool(plain) and 0 < self.size <= SMALL and isinstance(self.differentiate, Evaluator)

    def made(self, make: Callable[["System"], Evaluator]) -> Evaluator:
        """What `make` compiles for this system, once."""
        if (key := (make, self)) not in self.compiled.cache:
            self.compiled.cache[key] = make(self)
        return self.compiled.cache[key]

    def scales(self, typical: Array) -> Scales:
        """Every period and scenario of a calibration asks for the same."""
        if (scales := self._scales) is None or scales.typical is not typical:
            limits = np.concatenate(
                [part[self.bounded] for part in (self.compiled.lower, self.compiled.upper, typical)]
            )
            scales = self._scales = Scales(typical, floors_for(self.compiled, typical), typical[self.unknowns], limits)
        return scales

    def factorise(self, entries: Array) -> Inverse | None:
        """The inverse of the matrix with these entries in the system's `pattern`."""
        if self.partitions:
            return Krylov(self.size, self.pattern, entries, self.partitions)
        inverse = self._elimination.factorise(entries) if self._elimination else None
        return inverse or factorise(self.size, self.pattern, entries)

    @cached_property
    def _elimination(self) -> Elimination | None:
        return Elimination.of(self.size, self.pattern)

    def is_singular(self, entries: Array) -> bool:
        return not growth(self.size, self.factorise(entries)) < SINGULAR_GROWTH

    def describe_row(self, row: int) -> str:
        if row < len(self.equations):
            return self.compiled.equations.describe(self.equations[row])
        return f"the fixed value of {self.compiled.layout.label(self.targets[row - len(self.equations)])}"

    def _require_square(self) -> None:
        compiled, closure = self.compiled, self.closure
        rows, label = len(self.equations) + len(self.targets), compiled.layout.label
        if rows == len(self.unknowns):
            return
        counts = np.bincount(compiled.pairs, minlength=compiled.layout.variables)
        held = closure.fixed - {closure.redundant} if closure.redundant not in closure.freed else closure.fixed
        released = closure.freed | ({closure.redundant} - closure.fixed - {None})
        causes = {
            "Unknowns with no equation": [label(int(p)) for p in np.flatnonzero(counts == 0) if p not in closure.fixed],
            "Equations that share an unknown": [
                compiled.equations.describe(int(row)) for row in np.flatnonzero(counts[compiled.pairs] > 1)
            ],
            "The closure fixes": [label(p) for p in sorted(held - closure.dropped)],
            "The closure frees": [label(p) for p in sorted(p for p in released if p is not None)],
        }
        lines = [f"  {cause}: {some(names)}" for cause, names in causes.items() if names]
        raise NoSolution(
            "\n".join([f"the system is not square: {rows} equations for {len(self.unknowns)} unknowns.", *lines])
            + "\n  Give each unknown one equation, and free one quantity for each that you fix."
            + " To give up a variable's equation instead, `hold` the variable." * bool(held - closure.dropped)
        )


def system_for(compiled: Compiled, closure: Closure) -> System:
    if closure not in compiled.cache:
        compiled.cache[closure] = System(compiled, closure)
    return compiled.cache[closure]
