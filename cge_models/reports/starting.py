"""What the user must confirm in a source that was started from a SAM."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from cge_models.errors import some
from cge_models.reports.terminal import say, show_table
from cge_models.studies.starting import Start

MOST_FAULTS = 10


def show_start(start: Start, path: Path) -> None:
    for note in start.notes:
        say(note, "yellow")
    groups: dict[tuple[str, str], list[str]] = {}
    for account, proposal in start.roles.items():
        groups.setdefault(proposal, []).append(account)
    rows = [[role or "?", some(accounts, 5), reason] for (role, reason), accounts in groups.items()]
    show_table(["proposed role", "accounts", "because"], rows, left=3)
    say(f"Wrote {path}. Confirm the roles in its table `accounts`, and replace the inputs that are marked assumed.")
    say(f"Example scenarios that fit this SAM: {some(start.scenarios) or 'none'}.")


def show_faults(faults: Sequence[str]) -> None:
    """The last line of a long list is kept, since a remedy for them all comes there."""
    say("Before it can run:", "bold")
    left_out = len(faults) - MOST_FAULTS
    if left_out > 1:
        faults = [*faults[: MOST_FAULTS - 1], f"... and {left_out} more, which `cge check` lists", faults[-1]]
    for fault in faults:
        say(fault, "yellow")
