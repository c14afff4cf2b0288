"""General equilibrium models for policy analysis, run from Excel.

The names in `__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cge_models.errors import InputError as InputError
    from cge_models.errors import NoSolution as NoSolution
    from cge_models.modelling import Model as Model
    from cge_models.modelling import ces_demand as ces_demand
    from cge_models.modelling import ces_price as ces_price
    from cge_models.modelling import cet_price as cet_price
    from cge_models.modelling import cet_supply as cet_supply
    from cge_models.modelling import cobb_douglas as cobb_douglas
    from cge_models.modelling import if_else as if_else
    from cge_models.modelling import power_mean as power_mean
    from cge_models.reports.batches.batch import Batch as Batch
    from cge_models.reports.batches.calls import batch as batch
    from cge_models.reports.batches.calls import calibrate as calibrate
    from cge_models.reports.batches.calls import optimise as optimise
    from cge_models.reports.batches.calls import sensitivity as sensitivity
    from cge_models.reports.charts import charts as charts
    from cge_models.reports.explanation import Explanation as Explanation
    from cge_models.reports.explanation import explain as explain
    from cge_models.reports.output import save as save
    from cge_models.studies.balancing import balance as balance
    from cge_models.studies.batches.calibration import Calibration as Calibration
    from cge_models.studies.batches.optimisation import Optimum as Optimum
    from cge_models.studies.batches.spread import Sensitivity as Sensitivity
    from cge_models.studies.dynamics import Dynamics as Dynamics
    from cge_models.studies.results import Results as Results
    from cge_models.studies.study import Study as Study
    from cge_models.studies.study import load as load

# Imported on first use, so that `cge --help` does not wait for Pyomo.
_HOMES = {
    "InputError": "errors",
    "NoSolution": "errors",
    "Model": "modelling",
    "ces_demand": "modelling",
    "ces_price": "modelling",
    "cet_price": "modelling",
    "cet_supply": "modelling",
    "cobb_douglas": "modelling",
    "if_else": "modelling",
    "power_mean": "modelling",
    "charts": "reports.charts",
    "save": "reports.output",
    "explain": "reports.explanation",
    "Explanation": "reports.explanation",
    "balance": "studies.balancing",
    "Dynamics": "studies.dynamics",
    "Results": "studies.results",
    "Study": "studies.study",
    "load": "studies.study",
    "calibrate": "reports.batches.calls",
    "sensitivity": "reports.batches.calls",
    "optimise": "reports.batches.calls",
    "batch": "reports.batches.calls",
    "Calibration": "studies.batches.calibration",
    "Sensitivity": "studies.batches.spread",
    "Optimum": "studies.batches.optimisation",
    "Batch": "reports.batches.batch",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cge_models' has no attribute '{name}'")
    return getattr(import_module(f"cge_models.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
