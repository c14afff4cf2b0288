"""The command that says why a result moved."""

import shutil
from typing import Annotated

import typer

from cge_models.cli.app import Edits, OwnModel, Shocks, Source, command
from cge_models.errors import InputError


@command("explain")
def explain(
    source: Source,
    quantity: Annotated[str, typer.Argument(help="A name or symbol, with its index: 'price[A]'.")],
    scenario: Annotated[list[str] | None, typer.Option(help="Explain this scenario of the source.")] = None,
    shocks: Shocks = None,
    edits: Edits = None,
    period: Annotated[int | None, typer.Option(help="By default the last, or a forward-looking path's peak.")] = None,
    chains: Annotated[int | None, typer.Option(help="List this many chains, however small.")] = None,
    steps: Annotated[bool, typer.Option("--steps", help="Also show how the chains add up at each step.")] = False,
    model: OwnModel = None,
) -> None:
    """Trace the change in one result back to the shocks, and split a package by policy."""
    from cge_models.reports.activity import showing_activity
    from cge_models.reports.explanation_text import WIDTH, explanation_text
    from cge_models.reports.terminal import say
    from cge_models.studies.explaining.account import ONE_AT_A_TIME, Account
    from cge_models.studies.study import load

    if scenario and len(scenario) > 1:
        raise InputError(ONE_AT_A_TIME)
    with showing_activity():
        study = load(source, edits=edits or (), model=model)
        account = Account(study, quantity, scenario[0] if scenario else None, shocks or (), period, chains)
    say(explanation_text(account, steps=steps, width=shutil.get_terminal_size((WIDTH, 0)).columns))
