"""Finding a model: by its entry point, or in a Python file that the user names."""

from __future__ import annotations

import importlib.util
import sys
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path

from cge_models.errors import InputError, choose
from cge_models.modelling import Model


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


@cache
def _from_file(path: Path) -> Model:
    spec = importlib.util.spec_from_file_location(f"_cge_model_{path.stem}", path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise InputError(f"{path.name} was not found. Check the path of the model's file.")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    models = {value for value in vars(module).values() if isinstance(value, Model)}
    if len(models) != 1:
        raise InputError(f"{path.name} must declare one `cge.Model`; it has {len(models)}.")
    return models.pop()
