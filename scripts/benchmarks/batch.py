"""Sensitivity analysis of LSAM: the cost of a draw, the gain from a second worker, and memory."""

import resource
import time

import numpy as np
import pandas as pd

import cge_models as cge
from benchmarks.measure import EARLIER, process, report, seconds
from cge_models.analyses.sensitivity.runs import sensitivity_work

SCENARIO = "health_spending"


def cost_of_a_draw(study: cge.Study) -> None:
    work = sensitivity_work(study, [SCENARIO], draws=32)
    draws = iter(range(work.count))
    draw = seconds(lambda: work.perform(work.argument(next(draws))), work.count)
    plain = seconds(lambda: study.run([SCENARIO]), work.count)
    runs = cge.sensitivity(study, [SCENARIO], vary=["labour_from_health"], draws=2, workers=1).runs
    by_hand = study.edit(f"labour_from_health = {float(runs['labour_from_health'][0])!r}").run([SCENARIO])
    np.testing.assert_allclose(runs[f"{SCENARIO}: real_gdp@49"][0], by_hand.compare("real_gdp")["change"][49])
    report(
        "lsam: a draw (recalibration, baseline, one scenario)", draw, "three 50-year runs", 3 * plain, "ratio over 1"
    )


def against_the_earlier_release(_: cge.Study) -> None:
    if EARLIER:
        turns = [[process("draws", SCENARIO, earlier=old).said["draw"] for old in (False, True)] for _ in range(7)]
        ours, theirs = np.median(turns, axis=0)
        report("lsam: one more draw of a sensitivity analysis", ours, "the earlier release", theirs, "ratio over 2")


def timed(study: cge.Study, draws: int, workers: int) -> tuple[float, cge.Sensitivity]:
    began = time.perf_counter()
    result = cge.sensitivity(study, [SCENARIO], draws=draws, workers=workers)
    return time.perf_counter() - began, result


def second_worker(study: cge.Study) -> None:
    (one, alone), (two, shared) = timed(study, 2048, 1), timed(study, 2048, 2)
    pd.testing.assert_frame_equal(alone.paths, shared.paths, check_exact=True)
    report("lsam: 2,048 draws on two workers, with their start", two, "one worker", one, "ratio over 1.7")


def many_draws(study: cge.Study) -> None:
    elapsed, result = timed(study, 10_000, 2)
    worker = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    work = f"lsam: 10,000 draws on two workers, {result.runs['failed'].sum()} failed"
    report(work, elapsed, target=f"under 1,000 MB; the largest worker took {worker:.0f}")


if __name__ == "__main__":
    for measure in (cost_of_a_draw, against_the_earlier_release, second_worker, many_draws):
        measure(cge.load("lsam"))
