"""What a slow command is doing, on standard error."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from rich.console import Console

from cge_models.progress import listening
from cge_models.reports.terminal import plain

QUIET_SECONDS, LONG_SECONDS = 1.5, 20.0


@contextmanager
def showing_activity(notes: Sequence[str] = ()) -> Iterator[None]:
    """Nothing for quick work. Then a spinner in a terminal, and a line for each stage in a log.

    Long work also shows the `notes`, since one of them may be a reason not to wait.
    """
    console, began, unsaid = Console(stderr=True), time.monotonic(), list(notes)
    spinner: Any = None
    with ExitStack() as stack:

        def show(stage: str) -> None:
            nonlocal spinner
            elapsed = time.monotonic() - began
            if elapsed < QUIET_SECONDS:
                return
            while unsaid and elapsed >= LONG_SECONDS:
                console.print(plain(unsaid.pop(0), "yellow"), soft_wrap=True)
            text = plain(f"{elapsed:.0f} s  {stage}")
            if not console.is_terminal:
                console.print(text, soft_wrap=True)
                return
            spinner = spinner or stack.enter_context(console.status(text))
            spinner.update(text)

        stack.enter_context(listening(show))
        yield
