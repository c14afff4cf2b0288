"""Small models whose results are known without solving them, for the tests of reports."""

import cge_models as cge

HOSTILE = [
    "=1+1",
    "<b>x</b>",
    "$x$",
    "../x",
    "<r><t>x</t></r>",
    "_x",
    'a,"b"',
    "Māori 毛利",
    "</svg><script>x</script>",
]


def market(labels, scenarios=()):
    """Demand of 100 / price meets a given supply of 10, so the price is 100 / supply and spending never moves."""
    model = cge.Model("market", "Goods in <fixed> supply", numeraire=None)
    model.set("goods", "Goods", labels)
    model.input("supply", "S", "Supply", over="goods", default=10, valid="(0, inf)", unit="tonnes")
    model.variable("price", "p", "Price", over="goods", valid="(0, inf)", unit="$ a $tonne")

    @model.equation("price")
    def clears(m, g):
        return m.supply[g] == 100 / m.price[g]

    @model.definition("goods")
    def rounding(m, g):
        """Zero in the baseline but for rounding, since 0.1 + 0.2 is not 0.3."""
        return 0.01 * m.supply[g] + 0.02 * m.supply[g] - 0.03 * 10 + 1e-17 * m.supply[g]

    for name, shock in scenarios:
        model.scenario(name, f"About {name}", shock)
    return model


def fishery():
    """A stock of 100 that loses its catch each period, and must stay positive."""
    model = cge.Model("fishery", "A stock that can run out", numeraire=None, timing="recursive", periods=6)
    model.input("quota", "q", "Quota", default=10, unit="tonnes")
    model.stock("fish", "F", "Fish", start=100, valid="(0, inf)", unit="tonnes")
    model.variable("catch", "c", "Catch", unit="tonnes")

    @model.equation("catch")
    def quota_binds(m):
        return m.catch == m.quota

    @model.motion("fish")
    def next_fish(m):
        return m.fish - m.catch

    @model.definition()
    def sales(m):
        return 2 * m.lag.catch

    @model.definition()
    def tax(m):
        return 0.1 * m.sales + m.base.fish

    @model.definition(final=True)
    def legacy(m):
        return m.fish

    return model


def texts_in(figure):
    """Every text of a figure, as Matplotlib will draw it."""
    from matplotlib.text import Text

    return [text.get_text().replace(r"\$", "$").strip() for text in figure.findobj(Text) if text.get_text()]
