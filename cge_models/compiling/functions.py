"""What solvers ask of a graph, whether it is played as symbols or as numbers."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from cge_models.modelling import Array

# Of the leaves and the variables' floors. A call may overwrite the arrays that the thread's last call returned.
Function = Callable[[Array, Array], tuple[Array, ...]]
# From the leaves and a column for each direction in which they move, the outputs' changes.
Slopes = Callable[[Array, Array], Array]


def in_groups(flat: Array, groups: Sequence[Array]) -> list[Array]:
    """An array cut to the lengths of some groups of outputs."""
    return np.split(flat, np.cumsum([len(group) for group in groups[:-1]], dtype=int))


class Equations(NamedTuple):
    """`evaluate` gives the gaps. `differentiate` gives them, their sizes, and their slopes at `rows` and `columns`."""

    rows: Array
    columns: Array
    evaluate: Function
    differentiate: Function


class Player(Protocol):
    """Outputs are given by their places among the graph's."""

    def function(self, values: Sequence[Array] = (), sizes: Sequence[Array] = ()) -> Function:
        """The values of some groups of outputs, then the sizes of some."""

    def equations(self, outputs: Array, unknowns: Array) -> Equations: ...

    def slopes(self, outputs: Array) -> Slopes: ...
