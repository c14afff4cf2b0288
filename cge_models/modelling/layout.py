"""Where each entry of each quantity sits in the flat vector of a model's values."""

import itertools
import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cge_models.errors import InputError, fold, unknown
from cge_models.modelling.data import entry_name
from cge_models.modelling.declarations import Array, Quantity
from cge_models.modelling.switches import Switch

EVERY = "*"


@dataclass(eq=False)
class Domain:
    """The entries that exist, among all combinations of some sets' labels."""

    over: tuple[str, ...]
    axes: list[tuple[str, ...]]
    mask: Array | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes))

    @cached_property
    def size(self) -> int:
        return math.prod(self.shape) if self.mask is None else int(np.count_nonzero(self.mask))

    @cached_property
    def keys(self) -> list[tuple[str, ...]]:
        if self.mask is None:
            return list(itertools.product(*self.axes))
        if not self.axes:
            return [()] if self.mask else []
        columns = (np.array(axis, dtype=object)[at] for axis, at in zip(self.axes, self.mask.nonzero(), strict=True))
        return list(zip(*columns, strict=True))

    def flatten(self, values: Array) -> Array:
        values = np.asarray(values)
        return values.ravel() if self.mask is None else values[self.mask]

    def unflatten(self, flat: Array) -> Array:
        """Give the last axis the domain's shape, with zero for entries that do not exist."""
        if self.mask is None:
            return flat.reshape(flat.shape[:-1] + self.shape)
        full = np.zeros((*flat.shape[:-1], self.mask.size), dtype=flat.dtype)
        full[..., self.mask.ravel()] = flat
        return full.reshape(flat.shape[:-1] + self.shape)

    def match(self, index: str) -> tuple[int | slice, ...]:
        """The NumPy index for labels joined by dots or commas. `*` is every label; no index, every entry."""
        if not index.strip():
            return (slice(None),) * len(self.axes)
        if not self.axes:
            raise InputError(f"it is a single number and takes no index; remove '{index}'")
        readings = [reading for mark in ".," for reading in self._readings(index.split(mark), mark, 0)]
        if not readings:
            raise InputError(self._mismatch(index))
        if any(reading != readings[0] for reading in readings):
            raise InputError(f"the index '{index}' can be read in two ways; separate its labels with commas")
        return readings[0]

    def select(self, index: str) -> Array:
        """The offsets of the existing entries that an index names."""
        if not index:
            return np.arange(self.size)
        offsets = np.ravel(self._numbered[self.match(index)])
        return offsets[offsets > 0] - 1

    @cached_property
    def _numbered(self) -> Array:
        return self.unflatten(np.arange(1, self.size + 1))

    @cached_property
    def _lookups(self) -> list[dict[str, int | slice]]:
        return [{EVERY: slice(None)} | {fold(label): i for i, label in enumerate(axis)} for axis in self.axes]

    def _readings(self, parts: Sequence[str], mark: str, axis: int) -> list[tuple[int | slice, ...]]:
        # A label may itself hold a dot, so every way of grouping the parts is tried.
        if axis == len(self.axes):
            return [] if parts else [()]
        return [
            (found, *rest)
            for cut in range(1, len(parts) + 1)
            if (found := self._lookups[axis].get(fold(mark.join(parts[:cut])))) is not None
            for rest in self._readings(parts[cut:], mark, axis + 1)
        ]

    def _mismatch(self, index: str) -> str:
        parts = [index] if len(self.axes) == 1 else index.replace(",", ".").split(".")
        if len(parts) == len(self.axes):
            for part, name, axis, lookup in zip(parts, self.over, self.axes, self._lookups, strict=True):
                if fold(part) not in lookup:
                    return unknown(f"label of {name}", part.strip(), axis)
        example = ".".join(axis[0] for axis in self.axes if axis)
        return f"the index '{index}' must have the form {'.'.join(self.over)}, such as '{example}'"


@dataclass(eq=False)
class Block:
    """A quantity's stretch of the vector.

    A `link` marks a hidden companion of the quantity: its `base`, `lag`, `lead` or `baseline` value, the flag `own`
    that goes with the last, or the `scale` and `shift` through which a definition is shocked.
    """

    quantity: Quantity
    domain: Domain
    link: str = ""
    start: int = 0

    @property
    def name(self) -> str:
        return f"{self.link}.{self.quantity.name}" if self.link else self.quantity.name

    @property
    def span(self) -> slice:
        return slice(self.start, self.start + self.domain.size)

    def keys_at(self, positions: Array) -> list[tuple[str, ...]]:
        return [self.domain.keys[position - self.start] for position in positions]

    @property
    def positions(self) -> Array:
        return np.arange(self.span.start, self.span.stop)


class Layout:
    """Variables come first, then parameters (with them, the `leaves`), then definitions."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks: dict[str, Block] = {}
        self.size = self.variables = self.leaves = 0
        for block in sorted(blocks, key=_section):
            block.start, self.blocks[block.name] = self.size, block
            self.size = block.span.stop
            if _section(block) == 0:
                self.variables = self.size
            if _section(block) <= 1:
                self.leaves = self.size
        self._ordered = list(self.blocks.values())
        self._stops = [block.span.stop for block in self._ordered]
        self._linked: dict[str, tuple[Array, Array]] = {}
        self.stored = self.linked("baseline")[0]

    def entry(self, position: int) -> tuple[Block, tuple[str, ...]]:
        block = self._ordered[bisect_right(self._stops, position)]
        return block, block.domain.keys[position - block.start]

    def label(self, position: int) -> str:
        block, key = self.entry(position)
        return entry_name(block.name, key)

    def linked(self, link: str) -> tuple[Array, Array]:
        """The positions of all companions of one kind, and of the entries they belong to."""
        if link not in self._linked:
            hidden = [block for block in self._ordered if block.link == link]
            own = [self.blocks[block.quantity.name].positions for block in hidden]
            self._linked[link] = joined([block.positions for block in hidden]), joined(own)
        return self._linked[link]

    def neighbours(self) -> tuple[Array, Array]:
        """For each position, the one that it stands for and how many periods later."""
        sources, shifts = np.arange(self.size), np.zeros(self.size, dtype=int)
        for link, shift in (("lag", -1), ("lead", 1)):
            copies, originals = self.linked(link)
            sources[copies], shifts[copies] = originals, shift
        return sources, shifts

    def locate(self, quantities: Sequence[Quantity], index: str) -> tuple[Block, Array]:
        """The block and positions an index names. It decides between quantities that share a symbol."""
        found, faults = [], []
        for quantity in quantities:
            if quantity.name not in self.blocks and isinstance(quantity.where, Switch):
                remedy = "If that holds, it serves calibration only; change it in the source or with --set"
                faults.append(f"{quantity.name} {quantity.where.advice}. {remedy}")
                continue
            if quantity.name not in self.blocks:
                faults.append(f"{quantity.name} serves calibration only; change it in the source or with --set")
                continue
            block = self.blocks[quantity.name]
            try:
                found.append((block, block.start + block.domain.select(index)))
            except InputError as error:
                faults.append(f"{quantity.name}: {error}")
        if len(found) > 1:
            names = " or ".join(block.name for block, _ in found)
            raise InputError(f"'{quantities[0].symbol}' is the symbol of several quantities; write {names}")
        if not found:
            raise InputError(*faults)
        return found[0]


def joined(parts: Sequence[Array]) -> Array:
    return np.concatenate([np.zeros(0, dtype=int), *parts])


def _section(block: Block) -> int:
    return 1 if block.link else {"variable": 0, "definition": 2}.get(block.quantity.kind, 1)
