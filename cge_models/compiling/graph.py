"""A model's arithmetic as plain arrays: numbered nodes, in batches that can each be worked out in one call."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from cge_models.modelling import Array

NODE = np.int32
Piece = tuple[str, Array, Array, Array]  # the fields of a batch, before its nodes are numbered in order


@dataclass(frozen=True)
class Batch:
    """The `nodes` of one kind of operation, none of which needs another. Each has `counts` of the `operands`."""

    kind: str
    nodes: slice
    counts: Array
    operands: Array

    @property
    def starts(self) -> Array:
        return np.cumsum(self.counts) - self.counts

    @property
    def columns(self) -> Array:
        """A row for each place in the operation. Sums, which differ in length, have no such form."""
        return self.operands.reshape(len(self.counts), -1).T

    def part(self, flags: Array) -> Piece:
        nodes = self.nodes.start + np.flatnonzero(flags)
        return self.kind, nodes, self.counts[flags], self.operands[flags.repeat(self.counts)]


@dataclass(frozen=True)
class Graph:
    """The leaves are the first nodes, then come the constants, and then the batches in order."""

    leaves: int
    constants: Array
    batches: list[Batch]
    outputs: Array

    @property
    def size(self) -> int:
        return self.batches[-1].nodes.stop if self.batches else self.leaves + len(self.constants)

    @property
    def are_zero(self) -> Array:
        """Which outputs are zero whatever the leaves. Zero is the first constant."""
        return self.outputs == self.leaves

    @classmethod
    def of(
        cls, leaves: int, size: int, constants: tuple[Array, Array], pieces: Iterable[Piece], outputs: Array
    ) -> Graph:
        """Number `size` nodes anew. `constants` has their old nodes and their values."""
        new, batches, start = np.arange(size, dtype=NODE), [], leaves + len(constants[0])
        new[constants[0]] = np.arange(leaves, start)
        for kind, nodes, counts, operands in pieces:
            if len(nodes):
                new[nodes] = np.arange(start, start + len(nodes))
                batches.append(Batch(kind, slice(start, start + len(nodes)), counts, new[operands]))
                start += len(nodes)
        return cls(leaves, constants[1], batches, new[outputs])

    def depending_on(self, leaves: Array) -> Array:
        """Which nodes move with these leaves."""
        moves = np.zeros(self.size, dtype=bool)
        moves[leaves] = True
        for batch in self.batches:
            moves[batch.nodes] = np.logical_or.reduceat(moves.take(batch.operands), batch.starts)
        return moves

    def needed_by(self, nodes: Array) -> Array:
        """Which nodes these need, themselves included."""
        needed = np.zeros(self.size, dtype=bool)
        needed[nodes] = True
        for batch in reversed(self.batches):
            if (flags := needed[batch.nodes]).any():
                needed[batch.operands[flags.repeat(batch.counts)]] = True
        return needed

    def only(self, outputs: Array, last: Array | None = None) -> Graph:
        """The part that some of the outputs need. The nodes flagged in `last` come after all others."""
        needed = self.needed_by(self.outputs[outputs])
        parts = (needed,) if last is None else (needed & ~last, needed & last)
        pieces = (batch.part(kept[batch.nodes]) for kept in parts for batch in self.batches if kept[batch.nodes].any())
        constants = self.leaves + np.arange(len(self.constants)), self.constants
        return Graph.of(self.leaves, self.size, constants, pieces, self.outputs[outputs])

    def to_arrays(self) -> dict[str, Array]:
        nothing = np.zeros(0, dtype=NODE)
        return {
            "leaves": np.array(self.leaves),
            "constants": self.constants,
            "outputs": self.outputs,
            "kinds": np.array([batch.kind for batch in self.batches], dtype=str),
            "lengths": np.array([len(batch.counts) for batch in self.batches], dtype=int),
            "counts": np.concatenate([nothing, *(batch.counts for batch in self.batches)]),
            "operands": np.concatenate([nothing, *(batch.operands for batch in self.batches)]),
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Graph:
        leaves, batches, node, operand = int(arrays["leaves"]), [], 0, 0
        first = leaves + len(arrays["constants"])
        for kind, length in zip(arrays["kinds"].tolist(), arrays["lengths"].tolist(), strict=True):
            counts = arrays["counts"][node : node + length]
            operands = arrays["operands"][operand : operand + counts.sum()]
            batches.append(Batch(kind, slice(first + node, first + node + length), counts, operands))
            node, operand = node + length, operand + len(operands)
        return cls(leaves, arrays["constants"], batches, arrays["outputs"])


def stretches(starts: Array, counts: Array) -> Array:
    """Each start and the numbers that follow it, `counts` in all, end to end."""
    ends = np.cumsum(counts, dtype=NODE)
    return np.repeat((starts - (ends - counts)).astype(NODE), counts) + np.arange(
        ends[-1] if len(ends) else 0, dtype=NODE
    )
