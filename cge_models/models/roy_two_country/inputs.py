"""What the user gives, and which entries exist under each structure."""

from __future__ import annotations

from functools import partial

import numpy as np

from cge_models.modelling import POSITIVE, REAL, Array, Data, Model
from cge_models.models.skills import HIGH, LOW


def roy(d: Data) -> Array:
    return np.array(d.structure == "roy")


def melitz(d: Data) -> Array:
    return np.array(d.structure == "melitz")


def in_use(d: Data) -> Array:
    """Only Roy has a low technology. The one technology of the others exports, so it is H."""
    return np.array([d.structure == "roy", True])


def with_entry(d: Data) -> Array:
    return in_use(d) & (d.structure != "armington")


def declare(model: Model) -> None:
    model.setting("structure", "The market structure", "roy", choices=("armington", "krugman", "melitz", "roy"))
    model.set("technologies", "L sells at home only; H exports too", (LOW, HIGH), fixed=True)
    model.input("tariff", "tau", "Tariff that both countries levy", unit="rate", valid="(-1, inf)")
    model.input("base_output", "Y0", "Output in the base year, all paid to labour", unit=REAL, valid=POSITIVE)
    model.input("base_exports", "E0", "Exports in the base year, before the tariff", unit=REAL, valid=POSITIVE)
    elasticity = partial(model.input, unit="elasticity")
    elasticity("variety_elasticity", "sigma", "Substitution between firms' varieties", valid="(1, inf)", paper=1)
    elasticity("armington_elasticity", "sigma_A", "Armington: substitution between countries", valid=POSITIVE)

    technology = partial(model.input, unit="index", valid=POSITIVE, paper=8)
    technology("unskilled_productivity", "c", "Roy: productivity at a skill of zero")
    technology("low_tech_slope", "a_L", "Roy: return to skill in low-tech firms")
    technology("high_tech_slope", "a_H", "Roy: return to skill in high-tech firms")
    model.input("lowest_skill", "z_min", "Roy: the lowest skill", unit="skill", valid="[0, inf)")
    model.input("highest_skill", "z_max", "Roy: the highest skill", unit="skill", valid=POSITIVE)
    model.input("base_cutoff", "z_star0", "Roy: the cutoff skill in the base year", unit="skill", valid=POSITIVE)

    model.input(
        "lowest_productivity",
        "phi_min",
        "Melitz: the lowest productivity that an entrant can draw; the highest is 1",
        unit="ratio",
        valid="[0, 1)",
    )
    share = partial(model.input, unit="share", valid="(0, 1)")
    share("base_survival", "s_D0", "Melitz: share of entrants that produce in the base year")
    share("base_exporting", "s_X0", "Melitz: share of producers that export in the base year")
