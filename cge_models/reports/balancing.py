"""What balancing did to a SAM, for the terminal."""

from __future__ import annotations

import numpy as np

from cge_models.modelling import Array
from cge_models.reports.terminal import number, say, show_table
from cge_models.studies.balancing import Balanced

MOST_SHOWN = 10


def show_changes(balanced: Balanced) -> None:
    for note in balanced.notes:
        say(f"note  {note}", "yellow")
    before, after = balanced.before, balanced.after
    change = after - before
    if not change.any():
        say("The SAM balances already. No cell changed.")
        return
    gap, remaining = (np.abs(sam.sum(axis=1) - sam.sum(axis=0)) for sam in (before, after))
    say(
        f"The largest gap was {number(gap.max())}, in '{balanced.accounts[gap.argmax()]}', "
        f"and is now {remaining.max():.1g}. "
        f"{np.count_nonzero(change):,} of {np.count_nonzero(before):,} cells changed, "
        f"by {100 * np.abs(change).sum() / np.abs(before).sum():.2g}% of all payments.\n"
    )
    _show_largest("Largest changes", balanced, np.abs(change))
    _show_largest("Largest changes in per cent", balanced, np.abs(change / np.where(before == 0, 1, before)))


def _show_largest(title: str, balanced: Balanced, sizes: Array) -> None:
    changed = np.argwhere(sizes)
    rows = []
    for row, column in changed[np.argsort(-sizes[sizes != 0], kind="stable")[:MOST_SHOWN]]:
        old, new = balanced.before[row, column], balanced.after[row, column]
        changes = number(new - old, signed=True, digits=4), number(100 * (new / old - 1), signed=True, digits=3)
        rows.append([balanced.accounts[row], balanced.accounts[column], number(old), number(new), *changes])
    say(title, "bold")
    show_table(["row", "column", "before", "after", "change", "%"], rows, left=2)
