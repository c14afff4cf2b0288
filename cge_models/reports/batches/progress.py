"""How far batch work has come, on standard error."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console, Group
from rich.live import Live
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TextColumn, TimeRemainingColumn

from cge_models.progress import listening
from cge_models.reports.activity import QUIET_SECONDS
from cge_models.reports.terminal import plain
from cge_models.studies.running.work import Work

SECONDS_BETWEEN_LINES = 10


class Bars:
    """Nothing for quick work. Then bars in a terminal or a notebook, and a line now and then in a log."""

    def __init__(self) -> None:
        self._console = Console(stderr=True)
        columns = BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}"), TimeRemainingColumn()
        self._progress = Progress(*columns, console=self._console)
        self._bars: dict[object, TaskID] = {}
        self._due, self._stage = time.monotonic() + QUIET_SECONDS, ""
        self._live = Live(console=self._console, transient=True, redirect_stdout=False, get_renderable=self._picture)

    def hear(self, work: Work, done: int, resumed: int) -> None:
        if resumed and done == resumed and work not in self._bars:
            self._console.print(f"Resuming: {resumed:,} of {work.count:,} {work.unit} were saved.", highlight=False)
        if work.count > 1:
            self.show(work, work.unit, done, work.count)

    def show(self, key: object, unit: str, done: int, total: int) -> None:
        if key not in self._bars:
            self._bars[key] = self._progress.add_task(unit, total=total, completed=done)
        self._progress.update(self._bars[key], completed=done)
        if done == total:
            self._progress.remove_task(self._bars.pop(key))
        self._stage = ""
        self._draw()

    def announce(self, stage: str) -> None:
        self._stage = stage
        self._draw()

    def close(self) -> None:
        self._live.stop()

    def _picture(self) -> Group:
        return Group(self._progress.get_renderable(), plain(self._stage, "dim"))

    def _draw(self) -> None:
        if time.monotonic() < self._due:
            return
        if self._console.is_terminal or self._console.is_jupyter:
            self._live.start()
            return
        parts = [f"{task.completed:,.0f} of {task.total:,.0f} {task.description}" for task in self._progress.tasks]
        if line := "; ".join(filter(None, [*parts, self._stage])):
            self._console.print(plain(line), soft_wrap=True)
            self._due = time.monotonic() + SECONDS_BETWEEN_LINES


@contextmanager
def showing_progress() -> Iterator[Bars]:
    bars = Bars()
    try:
        with listening(bars.announce):
            yield bars
    finally:
        bars.close()
