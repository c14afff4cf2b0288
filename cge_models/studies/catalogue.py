"""Finding a model: by its entry point, or in a Python file that the user names."""

from __future__ import annotations

import sys
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from types import ModuleType

from cge_models.errors import InputError, choose
from cge_models.modelling import Model
from cge_models.modelling.mistakes import model_code


@cache
def installed() -> dict[str, EntryPoint]:
    return {point.name: point for point in entry_points(group="cge_models.models")}


def installed_model(name: str) -> Model:
    """Never runs a file, so it is safe for a name that a cell gives."""
    return installed()[choose("model", name, installed())].load()


def find_model(model: Model | str | Path) -> Model:
    if isinstance(model, Model):
        return model
    if str(model).endswith(".py"):
        return _from_file(Path(model).resolve())
    return installed_model(str(model))


def _from_file(path: Path) -> Model:
    if not path.is_file():
        raise InputError(f"{path.name} was not found. Check the path of the model's file.")
    return _from_code(path, path.read_bytes())


@cache
def _from_code(path: Path, code: bytes) -> Model:
    """Keyed by the code, so that an edited file is run again."""
    module = ModuleType(f"_cge_model_{path.stem}")
    module.__file__, sys.modules[module.__name__] = str(path), module
    with model_code("the model's file"):
        exec(compile(code, path, "exec", dont_inherit=True), vars(module))
    models = {value for value in vars(module).values() if isinstance(value, Model)}
    if len(models) != 1:
        raise InputError(f"{path.name} must declare one `cge.Model`; it has {len(models)}.")
    return models.pop()
