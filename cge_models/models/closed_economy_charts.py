"""The charts of a closed economy's report."""

from cge_models.modelling import Model


def declare(model: Model) -> None:
    model.chart("welfare", "bars", "Equivalent variation by household", "equivalent_variation", measure="change")
    model.chart("output", "bars", "Real GDP and output by sector", ("real_gdp", "output"))
    model.chart("prices", "bars", "Prices, relative to the numeraire", ("wage", "capital_rent", "price"))
