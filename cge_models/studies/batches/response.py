"""Readings as a function of dials, with exact derivatives."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from cge_models.errors import InputError, NoSolution, Problems
from cge_models.modelling import Array
from cge_models.solving.experiment import Experiment, Solution
from cge_models.solving.slopes import baseline_slopes, scenario_slopes
from cge_models.solving.tangents import STEP, dual, slopes_of
from cge_models.studies.batches.dials import Dial, turned
from cge_models.studies.batches.readings import Gauges, arrays_of
from cge_models.studies.planning import plan
from cge_models.studies.results import Results
from cge_models.studies.scenarios import BASELINE
from cge_models.studies.steps import Step
from cge_models.studies.study import Study

DIFFERENCE = 1e-5
BY_DIFFERENCES = (
    "The model's calibration function does not carry complex numbers through, so that one link of the derivatives "
    "was taken by central differences."
)


@dataclass
class Response:
    """`notes` gathers what the user should know about how derivatives were taken."""

    study: Study
    dials: Sequence[Dial]
    gauges: Gauges
    notes: set[str] = field(default_factory=set, init=False)

    def __call__(self, point: Array) -> tuple[Array, Callable[[], Array]]:
        """The readings, and a function that gives their derivatives by the dials."""
        results = self.run(point)
        layout = results._layout
        before, after = self.gauges.levels(layout, arrays_of(results))
        values = self.gauges.measured(before, after)
        if not np.isfinite(values).all():
            reading = self.gauges.readings[int(np.argmin(np.isfinite(values)))]
            raise InputError(f"{reading.label} is zero in the baseline, so it has no per cent change. Use `change`.")

        def differentiate() -> Array:
            with np.errstate(all="ignore"):
                by_before, by_after = self.gauges.levels(layout, self._slopes(results, point))
            slopes = slopes_of(self.gauges.measured(dual(before, by_before), dual(after, by_after)))
            if not np.isfinite(slopes).all():
                reading, dial = np.argwhere(~np.isfinite(slopes))[0]
                raise NoSolution(
                    f"{self.gauges.readings[reading].label} has no derivative by {self.dials[dial].label} at "
                    f"{point[dial]:g}. Give another `initial` value."
                )
            return slopes

        return values, differentiate

    def run(self, point: Array) -> Results:
        raise NotImplementedError

    def _slopes(self, results: Results, point: Array) -> dict[str, Array]:
        raise NotImplementedError


class ToInputs(Response):
    """The dials edit inputs, so the model is calibrated afresh and the baseline moves too."""

    def run(self, point: Array) -> Results:
        scenarios = dict.fromkeys(reading.scenario for reading in self.gauges.readings)
        return self.study._edited(turned(self.dials, point)).run(list(scenarios))

    def _slopes(self, results: Results, point: Array) -> dict[str, Array]:
        economy = results._study._economy
        start = np.column_stack([self._start_slopes(results, point, i) for i in range(len(point))])
        return _with_scenarios(results, results._experiments, baseline_slopes(economy, _baseline(results), start))

    def _start_slopes(self, results: Results, point: Array, dial: int) -> Array:
        """By complex step. Code such as abs(x) drops the imaginary part in silence, so differences check it."""
        economy, direction = results._study._economy, np.eye(len(point))[dial]
        step = DIFFERENCE * (max(abs(point[dial]), abs(self.dials[dial].step.value)) or 1e-3)

        def start_at(shift: complex) -> Array | None:
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", np.exceptions.ComplexWarning)
                    inputs = self.study._inputs.edited(turned(self.dials, point + shift * direction), Problems())
                    return economy.compiled.initial_values(inputs.calibrate())
            except Exception:  # out of range, or the user's code cannot take this kind of number
                return None

        stepped, up, down, here = start_at(1j * STEP), start_at(step), start_at(-step), economy.start
        if up is None and down is None:
            if stepped is None:
                raise NoSolution(f"the model cannot be calibrated on either side of {self.dials[dial].label}.")
            return slopes_of(stepped)
        rises = [
            rise
            for rise in (None if up is None else up - here, None if down is None else here - down)
            if rise is not None
        ]
        rise = np.mean(rises, axis=0)
        if stepped is not None:
            sizes = np.abs(here)
            sizes[: len(economy.typical)] = np.maximum(sizes[: len(economy.typical)], economy.typical)
            slack = 1e-3 * np.abs(rise) + np.ptp(rises, axis=0) + 1e-11 * np.maximum(sizes, 1e-3 * sizes.max())
            if np.all(np.abs(slopes_of(stepped) * step - rise) <= slack):
                return slopes_of(stepped)
        self.notes.add(BY_DIFFERENCES)
        return rise / step


@dataclass
class ToLevers(Response):
    """The dials are shocks. They form the scenario `name`, after the steps of its `background`."""

    name: str
    background: Sequence[Step] = ()

    def steps(self, point: Array) -> list[Step]:
        return [*self.background, *turned(self.dials, point)]

    def run(self, point: Array) -> Results:
        return self.study.run({self.name: self.steps(point)})  # type: ignore[dict-item]

    def _slopes(self, results: Results, point: Array) -> dict[str, Array]:
        others = results._chosen[self.name].steps[: -len(point)]
        steps = [*others, *turned(self.dials, dual(point, np.eye(len(point))))]
        experiments = {self.name: plan(self.study._economy, steps, Problems())}
        return _with_scenarios(results, experiments, np.zeros((*_baseline(results).values.shape, len(point))))


def _baseline(results: Results) -> Solution:
    return results._solutions[BASELINE]


def _with_scenarios(results: Results, experiments: dict[str, Experiment], reference: Array) -> dict[str, Array]:
    economy, solutions = results._study._economy, results._solutions
    return {BASELINE: reference} | {
        name: scenario_slopes(economy, experiment, solutions[name], _baseline(results), reference)
        for name, experiment in experiments.items()
    }
