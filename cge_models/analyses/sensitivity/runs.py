"""Sensitivity analysis: recalibrate and run the scenarios at many values of the uncertain inputs."""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from cge_models.analyses.common.search import Launch, Measurer, Rows, check_overlaps, with_tables
from cge_models.analyses.sensitivity.distributions import METHODS, RANDOM, Uncertain, design, uncertain
from cge_models.analyses.sensitivity.document import SensitivityReport
from cge_models.analyses.sensitivity.editing import Editor
from cge_models.analyses.sensitivity.outcomes import Outcomes, read_outcomes
from cge_models.analyses.sensitivity.summaries import Analysis, Sensitivity
from cge_models.analyses.sensitivity.tables import DISTRIBUTIONS
from cge_models.errors import InputError, NoSolution, Problems, choose, listed, some
from cge_models.modelling import Array
from cge_models.sources import BASELINE, parse_target, read_table, scenario_of
from cge_models.studies import (
    CUSTOM,
    Loadable,
    ResultsCore,
    Study,
    StudyCore,
    Wanted,
    assumed_inequalities,
    core_of,
    run_scenarios,
)
from cge_models.workers import Answer, Work, fingerprint, study_parts

RANGE = re.compile(r"(?P<target>.+?)(?P<operation>[+*]?=)\s*(?P<low>\S+)\s+to\s+(?P<high>\S+)\s*")


@dataclass(frozen=True)
class Drawing:
    """One run. A scenario that fails leaves NaN and its reason, and costs the others nothing."""

    study: StudyCore
    editor: Editor
    scenarios: list[str]
    measurer: Measurer

    def __call__(self, point: Array) -> Answer:
        try:
            study = self.study.with_inputs(self.editor.at(point), Problems())
            arrays = {BASELINE: study.baseline("auto").values}
        except (InputError, NoSolution) as error:
            return Answer(remarks={"failures": {BASELINE: str(error)}})
        failures, notes = dict[str, str](), assumed_inequalities(study.economy, study.baseline("auto"))
        notes += [found.sentence for found in study.thresholds() if not found.is_met]
        cautions = {BASELINE: " ".join(notes)} if notes else {}
        for name in self.scenarios:
            try:
                solution = run_scenarios(study, [name]).solutions[name]
            except (InputError, NoSolution) as error:
                failures[name] = str(error).removeprefix(f"Scenario '{name}': ")
            else:
                arrays[name] = solution.values
                if notes := [*solution.notes, *assumed_inequalities(study.economy, solution)]:
                    cautions[name] = " ".join(notes)
        levels = self.measurer.levels(study.economy.compiled.layout, arrays)[1]
        return Answer(levels.astype("<f8").tobytes(), {"failures": failures, "cautions": cautions})


def sensitivity(
    study: Loadable,
    scenarios: Wanted = None,
    *,
    shocks: Sequence[str] = (),
    distributions: Rows = None,
    outcomes: Rows = None,
    method: str = "draws",
    draws: int = 256,
    points: int = 3,
    seed: int = 0,
    vary: Sequence[str] = (),
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    restart: bool = False,
    report: bool = True,
    force: bool = False,
) -> Sensitivity:
    """Recalibrate at many values of the uncertain inputs, and describe how each scenario's effects vary.

    Scenarios are chosen as in `Study.run`. Runs that fail are listed in `failures`, with a warning.
    """
    core = with_tables(study, distributions=distributions, outcomes=outcomes)
    plan = partial(
        sensitivity_work,
        scenarios=scenarios,
        shocks=shocks,
        method=method,
        draws=draws,
        points=points,
        seed=seed,
        vary=vary,
    )
    result = Launch(out, workers, scheduler, restart, report, force).carry_out(SensitivityReport, core, plan)
    if failure := result.__wrapped__.failure:
        warnings.warn(failure, RuntimeWarning, stacklevel=2)
    return result


def sensitivity_work(
    study: StudyCore | Study,
    scenarios: Wanted = None,
    *,
    shocks: Sequence[str] = (),
    method: str = "draws",
    draws: int = 256,
    points: int = 3,
    seed: int = 0,
    vary: Sequence[str] = (),
) -> Work:
    study = study if isinstance(study, StudyCore) else core_of(study)
    study, vary = _with_ranges(study, listed(vary))
    method, problems = choose("method", method, METHODS), Problems()
    notes = [note for note in [study.model.edit_note] if note]
    inputs = read_table(study.inputs, DISTRIBUTIONS, partial(uncertain, study.inputs), problems, notes)
    check_overlaps([each.control for each in inputs], study.inputs, problems)
    problems.raise_if_any()
    inputs = _chosen(study, inputs, listed(vary))
    values, controls = design(inputs, method, draws, points, seed), [each.control for each in inputs]
    study, names = _with_scenarios(study, scenarios, shocks)
    central = run_scenarios(study, names)
    wanted = read_outcomes(central, problems, notes)
    problems.raise_if_any()
    outcomes = Outcomes(central, wanted)
    options: dict[str, Any] = {"method": method}
    options |= {"draws": draws, "seed": seed} if method in RANDOM else {"points": points}
    steps = {name: [str(step) for step in scenario.steps] for name, scenario in central.chosen.items()}
    options |= {"inputs": [control.label for control in controls], "scenarios": steps}
    analysis = Analysis(study, inputs, values, outcomes, options, [*central.notes, *notes, *_unlike(central)])
    # The draws themselves differ in their last digits from platform to platform.
    identity = fingerprint(
        study_parts(study), options, [each.definition for each in inputs], central.scenarios, list(wanted)
    )
    editor = Editor(study.inputs, [control.step for control in controls])
    drawing = Drawing(study, editor, central.scenarios[1:], outcomes.measurer)
    return Work("runs", len(values), drawing, values.__getitem__, analysis.of, identity, alike=method == "draws")


def _unlike(central: ResultsCore) -> list[str]:
    """A note if some scenarios are paths with foresight, and others steady states."""
    steady = [name for name in central.chosen if central.solutions[name].periods is None]
    if len(steady) in (0, len(central.chosen)):
        return []
    return [
        f"Beside the paths, {some(steady)} are compared as steady states, as if reached at once. "
        "For their paths, start their shocks in period 1."
    ]


def _with_ranges(study: StudyCore, vary: list[str]) -> tuple[StudyCore, list[str]]:
    """Ranges such as 'sigma = 0.5 to 2' are uniform distributions, and stand in for the table."""
    if not any("=" in text for text in vary):
        return study, vary
    rows = []
    for text in vary:
        if not (match := RANGE.fullmatch(text)):
            raise InputError(f"'{text}': give each input a range, like 'sigma = 0.5 to 2' or 'tax *= 0.9 to 1.1'.")
        rows.append(dict(zip(("name", "index"), parse_target(match["target"]), strict=True)))
        rows[-1] |= {column: match[column] for column in ("operation", "low", "high")}
    return with_tables(Study(study), distributions=rows), []


def _chosen(study: StudyCore, inputs: list[Uncertain], vary: Sequence[str]) -> list[Uncertain]:
    """The rows that `vary` names, by input or by input and index; all of them if it names none."""
    chosen: set[int] = set()
    for text in vary:
        word, index = parse_target(text)
        quantity = study.model.find(word, ["input"])[0]
        match = study.inputs.domain(quantity.over).match
        steps = [(i, each.control.step) for i, each in enumerate(inputs) if each.control.step.name == quantity.name]
        if not (rows := [i for i, step in steps if not index or match(step.index) == match(index)]):
            raise InputError(f"'{text}' has no row in the table '{DISTRIBUTIONS.name}'. Add one, or give a range.")
        chosen.update(rows)
    return [each for i, each in enumerate(inputs) if i in chosen or not vary]


def _with_scenarios(study: StudyCore, scenarios: Wanted, shocks: Sequence[str]) -> tuple[StudyCore, list[str]]:
    """Choose as `Study.run` does. The new study knows each by name, so they can run one at a time."""
    names = list(study.plan(scenarios, shocks)[0])
    new = dict(scenarios) if isinstance(scenarios, Mapping) else {}
    new |= {CUSTOM: shocks} if shocks else {}
    added = {name: scenario_of(name, steps, Problems()) for name, steps in new.items()}
    return StudyCore(study.inputs, study.scenarios | added) if added else study, names
