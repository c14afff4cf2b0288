"""Notes on solutions that are right, but that owe more to a default than a reader would guess."""

from typing import Any

import numpy as np

from cge_models.modelling import Array, Model

# Of GDP.
LARGE_DEBT_CHANGE, NOTICEABLE = 0.5, 1e-4
MOSTLY = 0.75


def declare(model: Model) -> None:
    for caution in (
        *(drifting_debt, invested_revenue, borrowed_gains),
        *(shifted_spending, equal_lump_sums, other_population),
    ):
        model.caution(caution)


def drifting_debt(run: Any) -> str | None:
    debt = run.government_debt_ratio.sum(axis=1)
    if run is not run.baseline or abs(debt[-1] - debt[0]) < LARGE_DEBT_CHANGE:
        return None
    return (
        f"government debt goes from {debt[0]:.0%} to {debt[-1]:.0%} of GDP, and the budget's balance feeds investment. "
        "If that is not your forecast, change government_growth, transfer_growth or public_investment_share."
    )


def invested_revenue(run: Any) -> str | None:
    saved, invested = (_change(run, name)[:-1].sum() for name in ("real_government_saving", "real_investment"))
    if abs(invested) <= NOTICEABLE * run.baseline.real_gdp[:-1].sum() or saved / invested < MOSTLY:
        return None
    what, effect = ("more", "adds to") if saved > 0 else ("less", "takes from")
    return (
        f"the government saves {what}, which {effect} investment and so later GDP and welfare, as any such change in "
        "its budget would. For the policy's own effect, add a closure such as direct_tax_replacement."
    )


def borrowed_gains(run: Any) -> str | None:
    borrowed, gained = _change(run, "foreign_saving").sum(), run.equivalent_variation.sum()
    if len(run.real_gdp) < 2 or abs(borrowed) <= max(NOTICEABLE * run.real_gdp.sum(), abs(gained) / 2):
        return None
    return (
        f"the country borrows {'more' if borrowed > 0 else 'less'} abroad. Households' gains count what that buys, "
        "but not the debt at the end, so read them beside wealth_left."
    )


def shifted_spending(run: Any) -> str | None:
    """In one period, households can lose though the economy gains, or the reverse, by what the others spend."""
    if len(run.real_gdp) > 1:
        return None
    gain, invested, bought = (
        _change(run, name).sum() for name in ("real_consumption", "real_investment", "government_consumption")
    )
    least, whole = NOTICEABLE * run.baseline.real_gdp.sum(), gain + invested + bought
    if abs(gain) <= least or np.sign(gain) * whole >= -NOTICEABLE * least:
        return None
    what, moves = ("gain", "fall") if gain > 0 else ("lose", "rise")
    return (
        f"households {what}, but investment and government purchases together {moves} by more, and welfare counts "
        "neither. To hold both, use the closures direct_tax_replacement and fixed_investment."
    )


def equal_lump_sums(run: Any) -> str | None:
    weights, paid = run.lump_sum_weight[0], _change(run, "lump_sum_received")
    if len(weights) < 2 or (weights != 1).any() or np.abs(paid).max() <= NOTICEABLE**2 * run.real_gdp.max():
        return None
    return (
        "each household account has the same lump sum, however many people it holds. "
        "For an equal sum a person, give their numbers as lump_sum_weight."
    )


def other_population(run: Any) -> str | None:
    if np.allclose(run.population, run.baseline.population):
        return None
    return (
        "the population differs from the baseline's. Gains are totals for each household account, not for a person, "
        "and the labour supply follows labour_growth alone."
    )


def _change(run: Any, name: str) -> Array:
    return getattr(run, name) - getattr(run.baseline, name)
