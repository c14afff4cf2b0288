"""Declaring a model: its quantities, its calibration and its equations."""

from cge_models.modelling.build import Scope
from cge_models.modelling.conventions import POSITIVE, REAL, ratio
from cge_models.modelling.data import Data
from cge_models.modelling.declarations import Array, Expr
from cge_models.modelling.forms import (
    ces_demand,
    ces_price,
    cet_price,
    cet_supply,
    cobb_douglas,
    if_else,
    log_cobb_douglas,
    log_power_mean,
    power_mean,
)
from cge_models.modelling.model import Model, bundled_data

__all__ = [
    "POSITIVE",
    "REAL",
    "Array",
    "Data",
    "Expr",
    "Model",
    "Scope",
    "bundled_data",
    "ces_demand",
    "ces_price",
    "cet_price",
    "cet_supply",
    "cobb_douglas",
    "if_else",
    "log_cobb_douglas",
    "log_power_mean",
    "power_mean",
    "ratio",
]
