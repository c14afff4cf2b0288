"""The numbers of one economy: inputs going into calibration, parameters coming out."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from cge_models.errors import InputError, Problems, unknown
from cge_models.modelling.declarations import Array, Condition, Declarations, Kind, Quantity, Range, Where
from cge_models.modelling.mistakes import model_code

Locator = Callable[[str, tuple[Any, ...]], str]
MOST_REPORTED = 20


class Data:
    """What a calibration function reads and writes, as attributes.

    Quantities are NumPy arrays with an axis for each set; sets are tuples of labels. Assigning to a
    parameter or a stock sets it, and assigning to a variable gives its starting value.
    """

    def __init__(self, dataset: "Dataset", known: Mapping[str, Any]) -> None:
        vars(self).update(known, _dataset=dataset)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"'{name}' has no value at this point of the calibration")

    def __setattr__(self, name: str, value: Any) -> None:
        self._dataset.assign(name, value)

    def reject(self, message: str, name: str = "", *labels: str | int) -> None:
        """Report bad input and carry on. Name an input and its labels, or a table of records, row and column."""
        self._dataset.problems.add(self._dataset.locate(name, labels) if name else "", message)

    def note(self, message: str) -> None:
        """Tell the user something about the data that is no error."""
        self._dataset.notes.append(message)

    def expect(self, **observed: Any) -> None:
        """Give base-year values of variables or definitions, which the baseline must reproduce."""
        dataset = self._dataset
        dataset.expected |= (arrays := dataset.shaped(observed))
        dataset.values |= {name: v for name, v in arrays.items() if dataset.model.quantities[name].kind == "variable"}

    def scale(self, **sizes: Any) -> None:
        """Give the typical size of variables that start at or near zero."""
        self._dataset.scales |= self._dataset.shaped(sizes)

    def before(self, **values: Any) -> None:
        """Give lagged values for period 0, where they differ from period 0's own."""
        self._dataset.before |= self._dataset.shaped(values)


class Dataset:
    """The engine's side of `Data`. `values` has the settings, sets, records and quantities by name."""

    def __init__(self, model: Declarations, known: Mapping[str, Any], locate: Locator) -> None:
        self.model, self.locate, self.view = model, locate, Data(self, known)
        self.values, self.problems, self.notes = vars(self.view), Problems(), list[str]()
        self.expected, self.scales, self.before = dict[str, Array](), dict[str, Array](), dict[str, Array]()

    def assign(self, name: str, value: Any) -> None:
        if name in self.model.sets:
            self.values[name] = tuple(map(str, value))
        elif (kind := self.model.quantity(name).kind) in ("input", "definition"):
            raise InputError(f"model {self.model.name}: calibration cannot set the {kind} '{name}'")
        else:
            self.values[name] = self._shaped(name, value)

    def labels(self, over: tuple[str, ...]) -> list[tuple[str, ...]]:
        for name in over:
            if name not in self.values:
                raise InputError(f"model {self.model.name}: {unknown('set', name, self.model.sets)}")
        return [self.values[name] for name in over]

    def shape(self, over: tuple[str, ...]) -> tuple[int, ...]:
        return tuple(map(len, self.labels(over)))

    def shaped(self, values: Mapping[str, Any]) -> dict[str, Array]:
        return {name: self._shaped(name, value) for name, value in values.items()}

    def mask(self, over: tuple[str, ...], where: Where) -> Array | None:
        """Which entries exist; None if all do."""
        if where is None:
            return None
        if isinstance(where, str) and where not in self.values:
            raise InputError(f"model {self.model.name}: {unknown('`where`', where, self.model.quantities)}")
        flags = self.values[where] if isinstance(where, str) else where(self.view)
        return np.broadcast_to(np.real(flags) != 0, self.shape(over))

    def structure(self) -> Hashable:
        """All that the equations' form depends on. Equal structures share one compiled system."""
        model, domains = self.model, _outline(self.model).domains
        return (
            tuple(self.values.get(name) for name in model.sets),
            tuple(self.values[name] for name, setting in model.settings.items() if setting.structural),
            tuple(np.packbits(mask).tobytes() for domain in domains if (mask := self.mask(*domain)) is not None),
            len(model.quantities) + len(model.conditions),
        )

    def check_ranges(self, *kinds: Kind) -> None:
        values, ranges = self.values, _outline(self.model).ranges
        groups = (group for kind in kinds for group in ranges[kind].items())
        alike = ((valid, [values[name] for name in names if name in values]) for valid, names in groups)
        if all(valid.holds(np.concatenate(parts, axis=None)).all() for valid, parts in alike if parts):
            return
        for quantity in self.model.of_kind(*kinds):
            if quantity.name in values and not (inside := quantity.valid.holds(values[quantity.name])).all():
                self._reject_entries(quantity, ~inside)

    def _reject_entries(self, quantity: Quantity, faulty: Array) -> None:
        values, derived = self.values[quantity.name], quantity.kind != "input"
        # An input that is no number was reported where its cell was read.
        counted = self.mask(quantity.over, quantity.where) if derived else np.isfinite(values)
        for position in np.argwhere(faulty if counted is None else faulty & counted)[:MOST_REPORTED]:
            labels = tuple(axis[i] for axis, i in zip(self.labels(quantity.over), position, strict=True))
            entry, value = entry_name(quantity.name, labels), np.real(values[tuple(position)])
            if derived:
                limits = quantity.valid if np.isfinite(value) else "a number"
                message = f"the inputs make {entry} ({quantity.description}) {value:g}; it must be {limits}"
                self.view.reject(f"{message}. Check the inputs it comes from.")
            else:
                self.view.reject(f"{entry} is {value:g}; it must be {quantity.valid}.", quantity.name, *labels)

    def _shaped(self, name: str, value: Any) -> Array:
        # Multiplying keeps complex numbers, with which calibration is differentiated.
        shape, value = self.shape(self.model.quantity(name).over), np.asarray(value) * 1.0
        try:
            return value if value.shape == shape else np.broadcast_to(value, shape)
        except ValueError:
            raise InputError(f"'{name}' has the shape {value.shape}, but its sets give {shape}") from None


class _Outline(NamedTuple):
    """Hundreds of quantities share a few domains and ranges, and every draw of an analysis goes through them."""

    domains: list[tuple[tuple[str, ...], Where]]
    ranges: dict[Kind, dict[Range, list[str]]]


def _outline(model: Declarations) -> _Outline:
    # Declarations are only ever added, so their number tells whether the outline is current.
    return _outline_of(model, len(model.quantities) + len(model.conditions))


@lru_cache(maxsize=8)
def _outline_of(model: Declarations, _declared: int) -> _Outline:
    parts: list[Quantity | Condition] = [*model.quantities.values(), *model.conditions.values()]
    ranges: dict[Kind, dict[Range, list[str]]] = defaultdict(dict)
    for quantity in model.quantities.values():
        ranges[quantity.kind].setdefault(quantity.valid, []).append(quantity.name)
    return _Outline(list(dict.fromkeys((part.over, part.where) for part in parts)), ranges)


def entry_name(name: str, labels: tuple[str, ...]) -> str:
    return f"{name}[{'.'.join(labels)}]" if labels else name


def calibrated(model: Declarations, known: Mapping[str, Any], locate: Locator) -> Dataset:
    """Check the inputs, run the model's calibration and check what it gives."""
    data = Dataset(model, {name: _read_only(value) for name, value in known.items()}, locate)
    data.check_ranges("input")
    data.problems.raise_if_any()
    # Zero flows give 0/0 in entries that do not exist; the others are checked below.
    with np.errstate(all="ignore"):
        for hook in model.calibrations:
            with model_code("the calibration"):
                hook(data.view)
            data.problems.raise_if_any()
    for quantity in model.of_kind("parameter", "stock", "variable"):
        if quantity.name not in data.values:
            if quantity.default is None:
                raise InputError(f"model {model.name}: calibration gives no value to '{quantity.name}'")
            data.assign(quantity.name, quantity.default)
    data.check_ranges("parameter", "stock", "variable")
    data.problems.raise_if_any()
    return data


def _read_only(value: Any) -> Any:
    """Studies share their inputs, so calibration must not change one."""
    if isinstance(value, np.ndarray):
        value = value.view()
        value.flags.writeable = False
    return value
