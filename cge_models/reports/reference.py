"""What `list` and `describe` print, from the models' declarations."""

from __future__ import annotations

from cge_models.errors import fold
from cge_models.modelling import Model
from cge_models.modelling.declarations import Condition, Quantity
from cge_models.reports.terminal import say, show_table

KINDS = {
    "input": "Inputs (edit them in the source or with --set)",
    "parameter": "Parameters (from calibration; change them with --shock)",
    "stock": "Stocks (carried from period to period)",
    "variable": "Unknowns",
    "definition": "Other results",
}


def show_model(model: Model) -> None:
    say(f"{model.name}: {model.description}", "bold")
    if model._notice:
        say(model._notice, "yellow")
    say()
    settings = [[s.name, str(s.default), ", ".join(s.choices), s.description] for s in model._settings.values()]
    _section("Settings", ["name", "default", "choices", "description"], settings)
    _section("Sets", ["name", "description"], [[s.name, s.description] for s in model._sets.values()])
    for kind, title in KINDS.items():
        rows = [
            [q.name, q.symbol, ".".join(q.over), q.unit, str(q.valid), q.description]
            for q in model._quantities.values()
            if q.kind == kind
        ]
        _section(title, ["name", "symbol", "index", "unit", "range", "description"], rows)
    rows = [[c.name, c.pairs or f"({c.role})", ", ".join(c.paper), c.description] for c in model._conditions.values()]
    _section("Equations", ["name", "pairs with", "paper", "description"], rows)
    closures = [[c.name, "; ".join(c.steps), c.description] for c in model._closures.values()]
    _section("Closures", ["name", "swap", "description"], closures)


def show_name(model: Model, name: str) -> None:
    if fold(name) in model._settings:
        setting = model._settings[fold(name)]
        say(f"{setting.name} (setting): {setting.description}", "bold")
        _facts({"default": str(setting.default), "choices": ", ".join(setting.choices)})
    elif fold(name) in model._conditions:
        _show_part(model._conditions[fold(name)])
    else:
        for quantity in model._find(name):
            _show_part(quantity)


def _show_part(part: Quantity | Condition) -> None:
    facts = {"index": ".".join(part.over), "in the paper": ", ".join(part.paper)}
    if isinstance(part, Quantity):
        say(f"{part.name} ({part.kind}): {part.description}", "bold")
        _facts({"symbol": part.symbol, "unit": part.unit, "range": str(part.valid), "table": part.table} | facts)
    else:
        say(f"{part.name} ({part.role}): {part.description}", "bold")
        _facts({"pairs with": part.pairs} | facts)


def _facts(facts: dict[str, str]) -> None:
    for label, text in facts.items():
        if text:
            say(f"  {label}: {text}")


def _section(title: str, header: list[str], rows: list[list[str]]) -> None:
    if rows:
        say(title, "bold")
        show_table(header, rows, left=len(header))
