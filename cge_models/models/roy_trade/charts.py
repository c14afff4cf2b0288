"""The charts of a report."""

from cge_models.modelling import Model


def declare(model: Model) -> None:
    model.chart(
        "welfare", "bars", "Welfare by region: EV against base-year consumption", "welfare_gain", measure="change"
    )
    model.chart(
        "public_welfare",
        "bars",
        "EV with the change in real government spending",
        "ev_with_government",
        measure="change",
    )
    model.chart("wages_by_skill", "curves", "Real earnings by skill", "wage_by_skill")
    model.chart("output", "bars", "Output by region and sector", "sector_output")
    model.chart("exports", "bars", "The value of exports, relative to the numeraire", "exports")
