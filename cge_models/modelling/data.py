"""The numbers of one economy: inputs going into calibration, parameters coming out."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np

from cge_models.errors import InputError, Problems, unknown
from cge_models.modelling.declarations import Array, Quantity, Where
from cge_models.modelling.mistakes import model_code
from cge_models.modelling.model import Model

Locator = Callable[[str, tuple[Any, ...]], str]
MOST_REPORTED = 20


class Data:
    """What a calibration function reads and writes, as attributes.

    Quantities are NumPy arrays with an axis for each set; sets are tuples of labels. Assigning to a
    parameter or a stock sets it, and assigning to a variable gives its starting value.
    """

    def __init__(self, model: Model, known: Mapping[str, Any], locate: Locator) -> None:
        self.__dict__.update(
            known, _model=model, _locate=locate, _problems=Problems(), _notes=[], _expected={}, _scales={}, _before={}
        )

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"'{name}' has no value at this point of the calibration")

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self._model._sets:
            self.__dict__[name] = tuple(map(str, value))
            return
        quantity = self._model._declared(name)
        if quantity.kind in ("input", "definition"):
            raise InputError(f"model {self._model.name}: calibration cannot set the {quantity.kind} '{name}'")
        self.__dict__[name] = self._shaped(quantity, value)

    def reject(self, message: str, name: str = "", *labels: str | int) -> None:
        """Report bad input and carry on. Name an input and its labels, or a table of records, row and column."""
        self._problems.add(self._locate(name, labels) if name else "", message)

    def note(self, message: str) -> None:
        """Tell the user something about the data that is no error."""
        self._notes.append(message)

    def expect(self, **observed: Any) -> None:
        """Give base-year values of variables or definitions, which the baseline must reproduce."""
        for name, value in observed.items():
            quantity = self._model._declared(name)
            self._expected[name] = self._shaped(quantity, value)
            if quantity.kind == "variable":
                self.__dict__[name] = self._expected[name]

    def scale(self, **sizes: Any) -> None:
        """Give the typical size of variables that start at or near zero."""
        self._scales.update({name: self._shaped(self._model._declared(name), v) for name, v in sizes.items()})

    def before(self, **values: Any) -> None:
        """Give lagged values for period 0, where they differ from period 0's own."""
        self._before.update({name: self._shaped(self._model._declared(name), v) for name, v in values.items()})

    def _labels(self, over: tuple[str, ...]) -> list[tuple[str, ...]]:
        for name in over:
            if name not in self.__dict__:
                raise InputError(f"model {self._model.name}: {unknown('set', name, self._model._sets)}")
        return [self.__dict__[name] for name in over]

    def _shape(self, over: tuple[str, ...]) -> tuple[int, ...]:
        return tuple(map(len, self._labels(over)))

    def _shaped(self, quantity: Quantity, value: Any) -> Array:
        shape = self._shape(quantity.over)
        # Multiplying keeps complex numbers, with which calibration is differentiated.
        value = np.asarray(value) * 1.0
        try:
            return value if value.shape == shape else np.broadcast_to(value, shape)
        except ValueError:
            raise InputError(f"'{quantity.name}' has the shape {value.shape}, but its sets give {shape}") from None

    def _mask(self, over: tuple[str, ...], where: Where) -> Array | None:
        """Which entries exist; None if all do."""
        if where is None:
            return None
        if isinstance(where, str) and where not in self.__dict__:
            raise InputError(f"model {self._model.name}: {unknown('`where`', where, self._model._quantities)}")
        flags = getattr(self, where) if isinstance(where, str) else where(self)
        return np.broadcast_to(np.real(flags) != 0, self._shape(over))

    def _structure(self) -> Hashable:
        """All that the equations' form depends on. Equal structures share one compiled system."""
        model = self._model
        domains = dict.fromkeys(
            (part.over, part.where) for part in (*model._quantities.values(), *model._conditions.values())
        )
        return (
            tuple(self.__dict__.get(name) for name in model._sets),
            tuple(self.__dict__[name] for name, setting in model._settings.items() if setting.structural),
            tuple(np.packbits(mask).tobytes() for domain in domains if (mask := self._mask(*domain)) is not None),
            len(model._quantities) + len(model._conditions),
        )

    def _check_range(self, quantity: Quantity) -> None:
        values = self.__dict__[quantity.name]
        valid = quantity.valid.holds(values)
        if valid.all():
            return
        derived = quantity.kind != "input"
        if not derived:
            valid = valid | ~np.isfinite(values)  # reported where the cell was read
        mask = self._mask(quantity.over, quantity.where) if derived else None
        for position in np.argwhere(~valid if mask is None else ~valid & mask)[:MOST_REPORTED]:
            labels = tuple(axis[i] for axis, i in zip(self._labels(quantity.over), position, strict=True))
            entry, value = entry_name(quantity.name, labels), np.real(values[tuple(position)])
            if derived:
                limits = quantity.valid if np.isfinite(value) else "a number"
                message = f"the inputs make {entry} ({quantity.description}) {value:g}; it must be {limits}"
                self.reject(f"{message}. Check the inputs it comes from.")
            else:
                self.reject(f"{entry} is {value:g}; it must be {quantity.valid}.", quantity.name, *labels)


def entry_name(name: str, labels: tuple[str, ...]) -> str:
    return f"{name}[{'.'.join(labels)}]" if labels else name


def _read_only(value: Any) -> Any:
    """Studies share their inputs, so calibration must not change one."""
    if isinstance(value, np.ndarray):
        value = value.view()
        value.flags.writeable = False
    return value


def calibrate(model: Model, known: Mapping[str, Any], locate: Locator) -> Data:
    """Check the inputs, run the model's calibration and check what it gives."""
    data = Data(model, {name: _read_only(value) for name, value in known.items()}, locate)
    for quantity in model._quantities.values():
        if quantity.kind == "input":
            data._check_range(quantity)
    data._problems.raise_if_any()
    # Zero flows give 0/0 in entries that do not exist; the others are checked below.
    with np.errstate(all="ignore"):
        for hook in model._calibrations:
            with model_code("the calibration"):
                hook(data)
            data._problems.raise_if_any()
    derived = [q for q in model._quantities.values() if q.kind in ("parameter", "stock", "variable")]
    for quantity in derived:
        if quantity.name not in data.__dict__:
            if quantity.default is None:
                raise InputError(f"model {model.name}: calibration gives no value to '{quantity.name}'")
            setattr(data, quantity.name, quantity.default)
    for quantity in derived:
        data._check_range(quantity)
    data._problems.raise_if_any()
    return data
