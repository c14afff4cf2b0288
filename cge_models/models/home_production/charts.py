"""The charts of a report."""

from cge_models.modelling import Model

RESULTS = ("output", "market_consumption", "home_consumption", "investment", "capital", "market_hours", "home_hours")
PRICES = ("wage", "capital_rent")


def declare(model: Model) -> None:
    model.chart("paths", "paths", "Paths under perfect foresight", (*RESULTS, *PRICES))
    model.chart("steady_state", "bars", "The final steady state", (*RESULTS, *PRICES))
