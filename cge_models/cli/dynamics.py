"""The command for a forward-looking model's first-order solution."""

from typing import Annotated

import typer

from cge_models.cli.app import Edits, NoReport, Out, OwnModel, Source, command


@command("dynamics")
def dynamics(
    source: Source,
    edits: Edits = None,
    scenario: Annotated[str, typer.Option(help="Linearise around this scenario's steady state.")] = "baseline",
    periods: Annotated[int, typer.Option(help="The length of the impulse responses.")] = 40,
    size: Annotated[float | None, typer.Option(help="Each impulse's size, if not one standard deviation.")] = None,
    hp: Annotated[float, typer.Option(help="The HP filter's smoothing; 0 for raw moments only.")] = 1600,
    lags: Annotated[int, typer.Option(help="The number of autocorrelations.")] = 5,
    simulate: Annotated[int, typer.Option(metavar="PERIODS", help="Also simulate this many periods.")] = 0,
    seed: Annotated[int, typer.Option(help="The simulation's seed.")] = 0,
    out: Out = None,
    no_report: NoReport = False,
    model: OwnModel = None,
) -> None:
    """Find a forward-looking model's policy matrices, impulse responses and moments."""
    from cge_models.reports.dynamics import Options, all_tables, save_dynamics, show_dynamics
    from cge_models.reports.terminal import say
    from cge_models.studies.study import load

    solution = load(source, edits=edits or (), model=model).dynamics(scenario)
    options = Options(periods, size, hp, lags, simulate, seed)
    tables = all_tables(solution, options)
    show_dynamics(solution, tables, options)
    if out is None:
        say(f"Add --out DIR for the whole tables: {', '.join(tables)}.")
        return
    for name in save_dynamics(solution, tables, options, out, report=not no_report):
        say(f"The table '{name}' is too long for the workbook. It is in {name}.csv.", "yellow")
    say(f"Wrote the tables to {out}.")
