"""Commands for checking and running a source."""

from cge_models.cli.app import Edits, NoReport, Out, OwnModel, Scenarios, Shocks, Solver, Source, command
from cge_models.errors import NoSolution


@command("check")
def check(source: Source, edits: Edits = None, model: OwnModel = None) -> None:
    """Validate the inputs, replicate the base year, and run the model's own checks."""
    from cge_models.reports.activity import showing_activity
    from cge_models.reports.terminal import say
    from cge_models.studies.study import load

    study = load(source, edits=edits or (), model=model)
    for note in study.notes:
        say(f"note  {note}", "yellow")
    with showing_activity():
        checks = study.check()
    for passed in checks:
        say(f"ok    {passed}")


@command("run")
def run(
    source: Source,
    scenarios: Scenarios = None,
    edits: Edits = None,
    shocks: Shocks = None,
    solver: Solver = "auto",
    out: Out = None,
    no_report: NoReport = False,
    model: OwnModel = None,
) -> None:
    """Solve the baseline and scenarios, and show what changed."""
    from cge_models.reports.activity import showing_activity
    from cge_models.reports.output import write_results
    from cge_models.reports.summary import show_results
    from cge_models.reports.terminal import say
    from cge_models.studies.study import load

    failure = None
    try:
        with showing_activity():
            study = load(source, edits=edits or (), model=model)
        with showing_activity(study.notes):
            results = study.run(scenarios or None, shocks=shocks or (), solver=solver)
    except NoSolution as error:
        results, failure = error.results, error
    if results is not None:
        messages: list[str] = []
        # Files come first, so that a pager that is closed early cannot lose them.
        if out is not None:
            with showing_activity():
                out, messages = write_results(results, out, report=not no_report)
        show_results(results)
        for message in messages:
            say(message, "yellow")
        if out is not None:
            say(f"Wrote {'what was solved' if failure else 'the results'} to {out}.")
    if failure:
        raise failure
