"""Which entries exist. A flow that is zero in the base year makes no unknown and no equation."""

from __future__ import annotations

from typing import Any

import numpy as np

from cge_models.modelling import Array, Data


def _producing(d: Data) -> Array:
    return np.any(d.firm_output != 0, axis=2)


def _with_entry(d: Data) -> Array:
    return np.any(d.fixed_cost != 0, axis=2)


def _sorting(d: Data) -> Array:
    return np.all(d.firm_output != 0, axis=2)


def _between_regions(d: Data) -> Array:
    producer = np.isin(d.markets, d.regions)
    return (d.trade_weight != 0) & producer[:, None, None] & producer


def _importing(d: Data) -> Array:
    return _between_regions(d).sum(axis=0).T[: len(d.regions)]


def _exporting(d: Data) -> Array:
    return (d.trade_weight != 0) & np.isin(d.markets, d.regions)[:, None, None]


def domain(over: str, where: Any = None) -> dict[str, Any]:
    return {"over": over, "where": where}


SECTORS = domain("regions sectors", _producing)
FIRMS = domain("regions sectors technologies", "firm_output")
MARKED_UP = domain("regions sectors", _with_entry)
ENTRANTS = domain("regions sectors technologies", "fixed_cost")
SORTED = domain("regions sectors", _sorting)
GOODS = domain("regions sectors", "total_demand")
IMPORTED = domain("regions sectors", _importing)
FLOWS = domain("markets sectors markets", "trade_weight")
EXPORT_FLOWS = domain("markets sectors markets", _exporting)
