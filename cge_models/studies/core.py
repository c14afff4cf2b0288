"""A model with its data, calibrated: what the rest of the engine knows of a study."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from cge_models.compiling import compile_model
from cge_models.errors import InputError, NoSolution, Problems, choose, listed
from cge_models.modelling import Array, Block, Course, covariance_of
from cge_models.solving import TIMINGS, Closure, Economy, Experiment, Solution, check_requirements
from cge_models.sources import (
    BASELINE,
    Inputs,
    Scenario,
    Source,
    Step,
    expand,
    faults_behind_gaps,
    parse_step,
    parse_target,
    read_inputs,
    read_scenarios,
    scenario_of,
    slips,
)
from cge_models.studies.cautions import moves_of
from cge_models.studies.closures import without_overruled
from cge_models.studies.course import on_course
from cge_models.studies.planning import check_shocked_values, economy_of, plan
from cge_models.studies.replication import replicated_baseline
from cge_models.studies.stability import Threshold, threshold_of
from cge_models.studies.uniqueness import one_of_many

CUSTOM = "custom"
Wanted = (
    Iterable[str] | Mapping[str, Sequence[Any]] | None
)  # the source's scenarios by name, or new ones with their shocks


def study_of(source: Source, edits: Sequence[str | Step] = ()) -> StudyCore:
    source.model.check()
    problems = Problems()
    inputs = read_inputs(source, edits, problems)
    scenarios = read_scenarios(inputs, problems)
    if problems.lines:
        problems.lines[:0] = faults_behind_gaps(inputs)
    problems.raise_if_any()
    return StudyCore(inputs, scenarios)


class StudyCore:
    """Nothing here changes once it is known, so the order of runs does not matter."""

    def __init__(self, inputs: Inputs, scenarios: Mapping[str, Scenario]) -> None:
        self.inputs, self.scenarios, self.model = inputs, dict(scenarios), inputs.model
        self.data = inputs.calibrate()
        self.covariance = covariance_of(self.data)
        self._baselines: dict[str, Solution] = {}
        self._ambiguities: dict[str, list[str]] = {}
        self._thresholds: dict[Closure, Threshold | None] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return StudyCore, (self.inputs, self.scenarios)

    @property
    def notes(self) -> list[str]:
        return [*self.data_notes, *(t.sentence for t in self.thresholds() if not t.is_met)]

    @property
    def data_notes(self) -> list[str]:
        """Those that are known before anything is solved."""
        return [note for note in (self.model.notice, *self.inputs.notes, *self.data.notes) if note]

    def headline(self, kinds: Sequence[str] = ("variable",)) -> list[tuple[Block, Array]]:
        """The results that the model wants shown first, or else all of these kinds."""
        return [self.economy.locate(*parse_target(target)) for target in self.main_targets(kinds)]

    def main_targets(self, kinds: Sequence[str] = ("variable", "stock")) -> list[str]:
        return list(self.model.headline or (quantity.name for quantity in self.model.of_kind(*kinds)))

    @cached_property
    def economy(self) -> Economy:
        economy = economy_of(compile_model(self.data), self.data)
        check_requirements(economy.compiled, economy.start)
        if (course := self._course) is None:
            return economy
        problems = Problems()
        standing = expand(
            *without_overruled(self.model, Scenario(BASELINE, self.standing_steps), {}), self.inputs, problems
        )
        problems.raise_if_any()
        return on_course(economy, self.inputs, course, standing)

    @property
    def _course(self) -> Course | None:
        return self.model.course if self.model.timing == "recursive" else None

    @cached_property
    def standing_steps(self) -> tuple[Step, ...]:
        """The numeraire and closures that the model and the `model` table set for every scenario."""
        known, locate = self.inputs.known, self.inputs.locate
        texts = [("closure", name) for name in known["closure"].split(",")] + [
            ("numeraire", known.get("numeraire", ""))
        ]
        own = self._course.steps(self.data.view) if self._course and self._course.steps else ()
        problems, steps = Problems(), [parse_step(text, "the model") for text in own]
        for setting, text in texts:
            if text.strip() and text != self.model.numeraire:
                with problems.at(locate(setting, ())):
                    steps.append(parse_step(f"{setting} {text.strip()}", locate(setting, ())))
        problems.raise_if_any()
        return tuple(steps)

    def edited(self, edits: Sequence[Step]) -> StudyCore:
        problems = Problems()
        return self.with_inputs(self.inputs.edited(edits, problems), problems)

    def with_inputs(self, inputs: Inputs, problems: Problems) -> StudyCore:
        """Recalibrated on edited inputs, unless editing met `problems`."""
        # Calibration tests the ranges too. This is for hearing of all faults at once, with their likely causes.
        if problems.lines or inputs.slips or inputs.sam is not None:
            inputs.check(problems)
        problems.raise_if_any()
        return StudyCore(inputs, self.scenarios)

    def baseline(self, solver: str = "auto") -> Solution:
        if solver not in self._baselines:
            self._baselines[solver] = replicated_baseline(self.economy, solver)
        return self._baselines[solver]

    def ambiguity(self, closure: Closure, solution: Solution) -> list[str]:
        """The note on a solution that is one of many. A baseline is tested once, however many runs share it."""
        solver = next((name for name, baseline in self._baselines.items() if baseline is solution), None)
        if solver is None:
            return one_of_many(self.economy, closure, solution)
        if solver not in self._ambiguities:
            self._ambiguities[solver] = one_of_many(self.economy, closure, solution)
        return self._ambiguities[solver]

    def thresholds(self, experiments: Iterable[Experiment] = ()) -> list[Threshold]:
        """Of the base year's stability, under the source's own closure and each other one that experiments use."""
        if self.model.stability is not None:
            # What keeps the baseline from solving is reported by the run.
            with suppress(InputError, NoSolution):
                own = self.plan({CUSTOM: []})[1][CUSTOM]
                closures = dict.fromkeys(experiment.closure for experiment in (own, *experiments))
                for closure in closures.keys() - self._thresholds.keys():
                    values = own.apply(self.baseline().values[0].copy())
                    self._thresholds[closure] = threshold_of(self.economy, closure, values)
                return [found for closure in closures if (found := self._thresholds[closure])]
        return []

    def solve(self, experiment: Experiment, solver: str = "auto") -> Solution:
        return TIMINGS[self.model.timing].scenario(self.economy, experiment, self.baseline(solver), solver)

    def plan(self, wanted: Wanted, shocks: Sequence[Any] = ()) -> tuple[dict[str, Scenario], dict[str, Experiment]]:
        """The chosen scenarios, with included steps written out, and what each asks of the model."""
        problems, named = Problems(), {}
        if isinstance(wanted, Mapping):
            named = {name: scenario_of(name, steps, problems) for name, steps in wanted.items()}
        elif wanted is None:
            named = {} if shocks else dict(self.scenarios)
        else:
            for word in listed(wanted):
                with problems.at():
                    if (name := choose("scenario", word, [*self.scenarios, BASELINE])) != BASELINE:
                        named[name] = self.scenarios[name]
        if shocks:
            if CUSTOM in named:
                raise InputError(f"shocks form the scenario '{CUSTOM}', and that name is in use. Rename the other.")
            named[CUSTOM] = scenario_of(CUSTOM, shocks, problems)
        chosen, experiments, everything = {}, {}, self.scenarios | named
        for name, scenario in named.items():
            whole = Scenario(name, self.standing_steps + scenario.steps)
            steps = tuple(expand(*without_overruled(self.model, whole, everything), self.inputs, problems))
            chosen[name] = Scenario(name, steps, scenario.description)
            experiments[name] = plan(self.economy, steps, problems)
        problems.raise_if_any()
        return chosen, experiments

    def check_values(self, chosen: dict[str, Scenario], experiments: dict[str, Experiment], baseline: Solution) -> None:
        problems = Problems()
        for name, experiment in experiments.items():
            try:
                check_shocked_values(self.economy, experiment, baseline)
            except InputError as error:
                places = ", ".join(list(dict.fromkeys(step.place for step in chosen[name].steps))[:5])
                problems.lines += [f"scenario '{name}' ({places}): {line}" for line in error.problems]
                problems.lines += self.slips(chosen[name], baseline)
        problems.raise_if_any()

    def slips(self, scenario: Scenario, baseline: Solution) -> list[str]:
        """The steps that were probably mistyped, which may be why a scenario fails."""
        return list(slips(moves_of(self.economy, scenario.steps, baseline)))
