"""Commands for finding a model and starting a source."""

from pathlib import Path
from typing import Annotated

import typer

from cge_models.cli.app import Edits, ModelName, command


@command("list")
def list_models() -> None:
    """List the installed models."""
    from cge_models.reports.terminal import show_table
    from cge_models.studies.catalogue import installed, installed_model

    rows = []
    for name in installed():
        try:
            rows.append([name, installed_model(name).description])
        except Exception as error:  # one broken package must not hide the other models
            rows.append([name, f"cannot be loaded: {error}"])
    show_table(["model", "description"], rows, left=2)


@command("describe")
def describe(
    model: ModelName, name: Annotated[str | None, typer.Argument(help="A quantity, setting or equation.")] = None
) -> None:
    """Show a model's inputs, results and equations, or one of them."""
    from cge_models.reports.reference import show_model, show_name
    from cge_models.studies.catalogue import find_model

    if name is None:
        show_model(find_model(model))
    else:
        show_name(find_model(model), name)


@command("init")
def init(
    model: ModelName,
    path: Annotated[Path, typer.Argument(help="PATH.xlsx gives a workbook, anything else a folder of CSV files.")],
    edits: Edits = None,
) -> None:
    """Write a model's inputs and example scenarios, ready to edit."""
    from cge_models.reports.terminal import say
    from cge_models.studies.catalogue import find_model
    from cge_models.studies.study import load

    load(find_model(model), edits=edits or ()).write(path)
    say(f"Wrote {path}. Edit it, then: cge run {path} --out results" + f" --model {model}" * model.endswith(".py"))
