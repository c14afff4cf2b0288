"""Commands for batch work: calibration to targets, sensitivity analysis, policy choice, and many jobs."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from cge_models.cli.app import BAD_INPUT, NO_SOLUTION, Edits, NoReport, OwnModel, Scenarios, Shocks, Source, command
from cge_models.errors import NoSolution

INTERRUPTED = 130

Folder = Annotated[Path | None, typer.Option("--out", help="The folder for results and progress [SOURCE-COMMAND].")]
Workers = Annotated[int | None, typer.Option(help="The number of local processes [one for each core].")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Restart = Annotated[bool, typer.Option("--restart", help="Discard saved progress and begin again.")]
Starts = Annotated[int, typer.Option(help="Search from this many points between the bounds, and keep the best.")]


@command("calibrate")
def calibrate(
    source: Source,
    edits: Edits = None,
    starts: Starts = 1,
    out: Folder = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    restart: Restart = False,
    no_report: NoReport = False,
    model: OwnModel = None,
) -> None:
    """Fit the table free_inputs to the table targets, and write a new workbook."""
    from cge_models import batch_calls, load
    from cge_models.reports.batches.showing import show_calibration

    study, folder = load(source, edits=edits or (), model=model), out or _usual(source, "calibrate")
    running: dict[str, Any] = {"out": folder, "workers": workers, "scheduler": scheduler, "restart": restart}
    running["report"] = not no_report
    _search(lambda: batch_calls.calibrate(study, starts=starts, **running), show_calibration, folder, "calibrated.xlsx")


@command("sensitivity")
def sensitivity(
    source: Source,
    scenarios: Scenarios = None,
    edits: Edits = None,
    shocks: Shocks = None,
    method: Annotated[
        Literal["draws", "sobol", "one-at-a-time", "grid"], typer.Option(help="How the inputs vary.")
    ] = "draws",
    draws: Annotated[int, typer.Option(help="For draws and sobol. A power of 2 is best.")] = 256,
    points: Annotated[int, typer.Option(help="The values of each input, for one-at-a-time and grid.")] = 3,
    seed: Annotated[int, typer.Option(help="The seed of the draws.")] = 0,
    vary: Annotated[list[str] | None, typer.Option(metavar="INPUT", help="Vary only the inputs so named.")] = None,
    out: Folder = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    restart: Restart = False,
    no_report: NoReport = False,
    model: OwnModel = None,
) -> None:
    """Vary the inputs in the table distributions, and show which effects survive."""
    from cge_models import batch_calls, load
    from cge_models.reports.batches.showing import show_sensitivity
    from cge_models.reports.terminal import say

    study, folder = load(source, edits=edits or (), model=model), out or _usual(source, "sensitivity")
    options: dict[str, Any] = {"method": method, "draws": draws, "points": points, "seed": seed, "vary": vary or ()}
    options |= {"out": folder, "workers": workers, "scheduler": scheduler, "restart": restart}
    options["report"] = not no_report
    with _resumable(folder), warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* runs failed")  # the exit status and its message say so
        result = batch_calls.sensitivity(study, scenarios or None, shocks=shocks or (), **options)
    show_sensitivity(result)
    say(f"Wrote the tables to {folder}.")
    if result._fault:
        raise NoSolution(result._fault)


@command("optimise")
def optimise(
    source: Source,
    scenario: Annotated[str, typer.Option(help="The scenario on top of which the levers act.")] = "baseline",
    edits: Edits = None,
    starts: Starts = 1,
    out: Folder = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    restart: Restart = False,
    no_report: NoReport = False,
    model: OwnModel = None,
) -> None:
    """Choose the table levers to do best by the table goals, and write a new workbook."""
    from cge_models import batch_calls, load
    from cge_models.reports.batches.showing import show_optimum

    study, folder = load(source, edits=edits or (), model=model), out or _usual(source, "optimise")
    running: dict[str, Any] = {"out": folder, "workers": workers, "scheduler": scheduler, "restart": restart}
    running["report"] = not no_report
    _search(
        lambda: batch_calls.optimise(study, scenario, starts=starts, **running), show_optimum, folder, "optimised.xlsx"
    )


@command("batch")
def batch(
    jobs: Annotated[list[str], typer.Argument(help="Sources, or tables of jobs.")],
    usual: Annotated[
        Literal["run", "calibrate", "sensitivity", "optimise"],
        typer.Option("--command", help="What to do with a source, or with a job that names no command."),
    ] = "run",
    out: Annotated[Path, typer.Option(help="The folder for results and progress.")] = Path("batch-results"),
    workers: Workers = None,
    scheduler: Scheduler = None,
    restart: Restart = False,
    no_report: NoReport = False,
    model: OwnModel = None,
) -> None:
    """Run many workbooks, or a table of jobs, and write one summary."""
    from cge_models import batch_calls
    from cge_models.reports.batches import batch as statuses
    from cge_models.reports.batches.showing import show_batch
    from cge_models.reports.terminal import say

    with _resumable(out):
        running: dict[str, Any] = {"workers": workers, "scheduler": scheduler, "restart": restart}
        result = batch_calls.batch(jobs, out, command=usual, model=model, report=not no_report, **running)
    show_batch(result)
    say(f"Wrote the summary to {out / 'batch.xlsx'}.")
    if faults := set(result.status["status"]) - {statuses.DONE}:
        raise typer.Exit(BAD_INPUT if statuses.BAD_INPUT in faults else NO_SOLUTION)


def _usual(source: str, name: str) -> Path:
    return Path(f"{Path(source).resolve().stem}-{name}")


def _search(search: Callable[[], Any], show: Callable[[Any], None], folder: Path, workbook: str) -> None:
    from cge_models.reports.terminal import say

    try:
        with _resumable(folder):
            show(search())
    except NoSolution as failure:
        if failure.results is not None:
            show(failure.results)
            say(f"Wrote these tables to {folder}, but no new workbook.")
        raise
    say(f"Wrote the tables to {folder}. The new workbook is {folder / workbook}.")


@contextmanager
def _resumable(folder: Path) -> Iterator[None]:
    from cge_models.reports.terminal import say

    try:
        yield
    except KeyboardInterrupt:
        say(f"Interrupted. What was finished is saved in {folder}; repeat the command to resume.", error=True)
        raise typer.Exit(INTERRUPTED) from None
