"""The charts of a report."""

from cge_models.modelling import Model

TOTALS = ("real_gdp", "real_absorption", "government_consumption", "real_investment", "total_exports", "total_imports")


def declare(model: Model) -> None:
    model.chart("totals", "bars", "The whole economy, at base-year prices", TOTALS)
    model.chart("welfare", "bars", "Equivalent variation by household", "equivalent_variation", measure="change")
    model.chart("output", "bars", "Output by activity", "output")
    model.chart("prices", "bars", "Prices, relative to the numeraire", ("exchange_rate", "factor_price", "price"))
    model.chart("trade", "bars", "Trade volumes by commodity", ("exports", "imports"))
