"""The charts of a report."""

from cge_models.modelling import Model


def declare(model: Model) -> None:
    model.chart("welfare", "bars", "Welfare and trade in either country", ("utility", "exports"))
    wages = {"Low-tech firms (lower skills)": "real_wage[L]", "Exporters (higher skills)": "real_wage[H]"}
    model.chart("wages_by_skill", "bars", "The real wage of an efficiency unit of labour", wages)
    firms = {"Selling at home only": "firms[L]", "Exporting": "firms[H]"}
    model.chart("firms", "bars", "The number of firms", firms, measure="level")
