"""Why a result moved, as text and as tables."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from cge_models.modelling import Model
from cge_models.reports.explanation_text import chain_text, explanation_text, step_rows
from cge_models.studies.explaining.account import Account
from cge_models.studies.explaining.links import Link
from cge_models.studies.study import Study, load

if TYPE_CHECKING:
    import pandas as pd

REMAINDER = "remainder"


def explain(
    study: Study | str | Path | Model,
    quantity: str,
    scenario: str | None = None,
    *,
    shocks: Sequence[str] = (),
    period: int | None = None,
    chains: int | None = None,
) -> Explanation:
    """Trace the change in one result, such as "price[A]", back to a scenario of the source or to some `shocks`.

    The `period` is by default the last, or the peak of a forward-looking path. `chains` is how many to list.
    """
    return Explanation(
        Account(study if isinstance(study, Study) else load(study), quantity, scenario, shocks, period, chains)
    )


class Explanation:
    """Made by `explain`; print it to read it. Contributions are in the result's unit and add up to its `change`."""

    def __init__(self, account: Account) -> None:
        self._account = account
        self.baseline, self.value, self.change = account.baseline, account.value, account.change
        self.period = None if account.periods is None else account.row

    def __repr__(self) -> str:
        return explanation_text(self._account)

    def _repr_html_(self) -> str:
        # These classes keep a notebook from setting $x$ as mathematics.
        return f'<pre class="tex2jax_ignore mathjax_ignore">{escape(repr(self))}</pre>'

    @property
    def causes(self) -> pd.DataFrame:
        """Every direct cause, largest first, with the periods in which it acted."""
        dated = self.period is not None
        rows = [
            (c.entry.quantity.name, c.entry.index, c.entry.added, *periods, c.contribution)
            for c in self._account.causes
            for periods in [(c.first, c.last) if dated else (None, None)]
        ]
        table = _frame(rows, "name index shock start end contribution")
        return table.astype({"start": "Int64", "end": "Int64"})

    @property
    def chains(self) -> pd.DataFrame:
        """The main chains, in words and as the names of their `stops` from shock to result, then the remainder."""
        account = self._account
        rows = [_chain(links, chain.contribution) for chain, links in zip(account.main, account.links, strict=True)]
        return _frame([*rows, (REMAINDER, (), account.remainder)], "chain stops contribution")

    @property
    def first_stops(self) -> pd.DataFrame:
        """All chains, added up by their shock and the first stop after it."""
        return _frame([_chain(*route) for route in self._account.first_stops], "chain stops contribution")

    @property
    def steps(self) -> pd.DataFrame:
        """The main chains as a tree from the result. A row is the sum of those one `depth` further below it."""
        return _frame(step_rows(self._account), "depth cause contribution")

    @property
    def policies(self) -> pd.DataFrame:
        """For a package: each policy's effect `alone`, its `contribution`, and the `synergy` between the two."""
        rows = [(p.name, p.alone, p.contribution - p.alone, p.contribution) for p in self._account.policies]
        return _frame(rows, "policy alone synergy contribution")


def _chain(links: Sequence[Link], contribution: float) -> tuple[str, tuple[str, ...], float]:
    return chain_text(links), tuple(link.moves[0][0].quantity.name for link in links if link.stop), contribution


def _frame(rows: Sequence[tuple[object, ...]], columns: str) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(rows, columns=columns.split())
