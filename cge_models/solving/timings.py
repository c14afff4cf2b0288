"""How a model's periods connect. Each timing is a module with these functions."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from typing import Protocol, cast

from cge_models.modelling import Model
from cge_models.solving.experiment import Economy, Experiment, Solution

MODULES = {"static": "static", "recursive": "stepping", "forward": "foresight"}


class Timing(Protocol):
    def shockable_periods(self, economy: Economy) -> range | None:
        """The periods that a shock may name."""

    def baseline(self, economy: Economy, solver: str) -> Solution: ...

    def scenario(self, economy: Economy, experiment: Experiment, reference: Solution, solver: str) -> Solution: ...


def timing_of(model: Model) -> Timing:
    return _module(model._timing)


@cache
def _module(timing: str) -> Timing:
    return cast(Timing, import_module(f"cge_models.solving.{MODULES[timing]}"))
