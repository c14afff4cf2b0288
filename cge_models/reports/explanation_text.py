"""An explanation in words, for a terminal or a notebook."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from cge_models.errors import some
from cge_models.reports.explanation_layout import GLUE, Row, Sheet
from cge_models.reports.terminal import number
from cge_models.studies.explaining.account import Account
from cge_models.studies.explaining.chains import Branch
from cge_models.studies.explaining.links import Link
from cge_models.studies.explaining.packages import JOINT
from cge_models.studies.explaining.trace import Cause

WIDTH = 110
MOST_CAUSES, LEAST_SHARE = 8, 0.005


def explanation_text(account: Account, *, steps: bool = False, width: int = WIDTH) -> str:
    """With `steps`, the chains are also shown as a tree."""
    page = Sheet(account.baseline, account.change, account.noise, width)
    page.say(*_opening(account))
    direct = _cause_rows(account, account.causes)
    page.table(_causes_title(account), direct)
    if (own := account.trace.own_equation()) and (terms := _cause_rows(account, own[1])):
        equation = account.study._economy.compiled.equations.describe(own[0])
        if [text for text, _ in terms] != [text for text, _ in direct]:
            page.table(f"What moves with it in its own equation, {equation}", terms)
    if account.main:
        if len(account.first_stops) > 1 and any(len(chain.stops) > 3 for chain in account.main):
            page.table("All chains, by their first stop", _first_stop_rows(account))
        page.table("Main chains, each with its feedback", _chain_rows(account))
        if steps:
            rows = [(GLUE * 2 * depth + text, amount) for depth, text, amount in step_rows(account)]
            page.table(
                "Step by step, back from the result: a line is the sum of those set in below it", rows, total=False
            )
    if account.policies:
        _show_policies(account, page)
    page.say(*_notes(account))
    return str(page)


def chain_text(links: Sequence[Link], space: str = " ") -> str:
    texts = [_link_text(link) if link.stop else f"({_link_text(link)})" for link in links]
    words = texts[:1] + [f"{'=>' if link.solved else '->'} {text}" for link, text in zip(links, texts, strict=True)][1:]
    return " ".join(word.replace(" ", space) for word in words)


def step_rows(account: Account) -> list[tuple[int, str, float]]:
    """The depth, name and contribution of each step of the main chains, with what else meets them there."""
    followed = {chain.stops[:length] for chain in account.main for length in range(len(chain.stops) + 1)}

    def rows(branch: Branch) -> Iterator[tuple[int, str, float]]:
        depth, entry = len(branch.stops) - 1, account.chains.entry(branch.stops[-1])
        yield depth, entry.name if depth else str(entry), float(branch.contribution)
        ordered = sorted(branch.branches, key=lambda child: -abs(child.contribution))
        for child in ordered:
            yield from rows(child) if child.stops in followed else ()
        rest = [child for child in ordered if child.stops not in followed]
        if any(abs(child.contribution) > account.noise for child in rest):
            names = some([account.chains.entry(child.stops[-1]).name for child in rest], 2)
            yield depth + 1, f"remainder: {names}", math.fsum(child.contribution for child in rest)

    return list(rows(account.chains.root))


def _link_text(link: Link) -> str:
    entry, rising = link.moves[0]
    name = str(entry) if link.alone else entry.name
    if entry.added:
        return name
    if len(link.moves) == 1:
        return f"{name} {_way(rising)}"
    return f"{name} ({', '.join(f'{entry.index} {_way(rising)}' for entry, rising in link.moves)})"


def _is_nominal(link: Link) -> bool:
    return bool(link.moves[0][0].quantity.degree)


def _way(rising: bool) -> str:
    return "up" if rising else "down"


def _opening(account: Account) -> list[str]:
    target, moved = account.trace.target, abs(account.change) > account.noise
    baseline, value = (number(x if abs(x) > account.noise else 0.0) for x in (account.baseline, account.value))
    when = "" if account.periods is None else f" in period {account.row}"
    if account.study._model._timing == "forward" and (account.periods is None or account.row == account.periods[-1]):
        when = " in the new steady state"
    elif target.quantity.final:
        when = ""
    share = f" ({100 * account.change / abs(account.baseline):+.3g}%)" if abs(account.baseline) > account.noise else ""
    outcome = f"goes from {baseline} to {value}: {number(account.change, signed=True, digits=4)}{share}"
    lines = [
        f"{target}{when} {outcome if moved else f'stays at {baseline}'}.",
        f"{target.quantity.description}." + f" Unit: {target.quantity.unit}." * bool(target.quantity.unit),
        f"Scenario '{account.scenario}': {some([str(step) for step in account.steps]) or 'no shocks'}.",
    ]
    if account.given and moved:
        return [*lines, "The scenario sets it directly."]
    if account.given:
        return [*lines, "It is held fixed, or is given to the model, and the scenario does not change it here."]
    if moved:
        return lines
    return [
        *lines,
        "The effects on it cancel." if account.main else "No effect of the shocks reaches it, or all cancel.",
    ]


def _causes_title(account: Account) -> str:
    graph, quantity = account.trace.graph, account.trace.target.quantity
    if graph.solved[graph.target]:
        return "Direct causes: what enters the equations that decide it"
    paper = (account.through[-1].quantity if account.through else quantity).paper
    title = "Direct causes" + f", by way of {some([str(entry) for entry in account.through])}" * bool(account.through)
    title += f" (equation {', '.join(paper)})" * bool(paper)
    return title + ": what has built up and not worn off" * (quantity.kind == "stock")


def _cause_rows(account: Account, causes: Sequence[Cause]) -> list[Row]:
    """Entries are listed one by one if they fit or all belong to one quantity."""
    causes = [cause for cause in causes if abs(cause.contribution) > account.noise]
    merge = len(causes) > MOST_CAUSES and len({cause.entry.name for cause in causes}) > 1
    groups: dict[object, list[Cause]] = defaultdict(list)
    for cause in causes:
        groups[(cause.entry.name, cause.last < account.row, cause.first > account.row) if merge else cause].append(
            cause
        )
    rows = [(_cause_text(account, group), sum(c.contribution for c in group)) for group in groups.values()]
    return _largest(rows, "causes")


def _first_stop_rows(account: Account) -> list[Row]:
    rows = [(chain_text(links, GLUE), amount) for links, amount in account.first_stops if abs(amount) > account.noise]
    return _largest(rows, "routes")


def _largest(rows: list[Row], kind: str) -> list[Row]:
    rows.sort(key=lambda row: -abs(row[1]))
    shown = [row for row in rows[:MOST_CAUSES] if abs(row[1]) >= LEAST_SHARE * abs(rows[0][1])]
    rest = rows[len(shown) :]
    return rows if len(rest) < 2 else [*shown, (f"remainder: {len(rest)} smaller {kind}", sum(row[1] for row in rest))]


def _cause_text(account: Account, group: Sequence[Cause]) -> str:
    entry, first, last = group[0].entry, min(c.first for c in group), max(c.last for c in group)
    text = str(entry) if len(group) == 1 else f"{entry.name} ({len(group)} entries)"
    if (first, last) != (account.row, account.row):
        dates = f"period {first}" if first == last else f"periods {first} to {last}"
        text += f"{', foreseen' * (first > account.row)} in {dates}"
    if len(group) > 1 or first != last or entry.added:
        return text
    before, after = account.before[first, entry.position], account.after[first, entry.position]
    if before * after <= 0 or abs(after - before) > 10 * abs(before):
        return f"{text}, from {number(before, digits=4)} to {number(after, digits=4)}"
    return f"{text}, {_way(after > before)} {100 * abs(after / before - 1):.3g}%"


def _chain_rows(account: Account) -> list[Row]:
    rows = [(chain_text(links, GLUE), c.contribution) for c, links in zip(account.main, account.links, strict=True)]
    return rows + [("remainder: all other chains", account.remainder)] * bool(abs(account.remainder) > account.noise)


def _show_policies(account: Account, page: Sheet) -> None:
    policies = account.policies
    rows = [(p.alone, p.contribution - p.alone, p.contribution) for p in policies]
    rows.append((sum(p.alone for p in policies), sum(row[1] for row in rows), account.change))
    figures = page.figures([amount for row in rows for amount in row])
    columns = {heading: figures[i::3] for i, heading in enumerate(("alone", "synergy", "in package"))}
    way = "coming first and last" if policies[-1].name == JOINT else "every order"
    page.columns(f"Policies, averaged over {way}", columns, [*(p.name for p in policies), "total"])


def _notes(account: Account) -> list[str]:
    layout, closure, notes = account.layout, account.experiment.closure, []
    links = [link for chain in account.links for link in chain[1:]]
    if any(link.solved for link in links):
        notes.append("=> is a step through the equations that the model solves, with all their adjustments.")
    if any(not link.stop for link in links):
        notes.append("A quantity in brackets carries all or most of its step.")
    if links and len(account.main) > 1:
        notes.append("Up and down are a chain's own push. Other chains may push the same quantity the other way.")
    numeraire = [p for p in sorted(closure.fixed) if layout.entry(p)[0].quantity.degree == 1]
    if closure.redundant is not None and numeraire and not account.given:
        measured = f"Prices and money are relative to {some([layout.label(p) for p in numeraire])}, which is fixed."
        if account.trace.target.quantity.degree:
            notes.append(f"{measured} This result is nominal: another numeraire would change it, even in sign.")
        elif any(cause.entry.quantity.degree for cause in account.causes) or any(map(_is_nominal, links)):
            nominal = [amount for route, amount in account.first_stops if any(map(_is_nominal, route))]
            net = f": they come to {number(sum(nominal), signed=True, digits=3)}" * (abs(sum(nominal)) > account.noise)
            notes.append(
                f"{measured} Another numeraire would shift amounts between the chains through them, but not the total. "
                f"Read those chains together{net if account.periods is None else ''}."
            )
    if account.balance.stepped:
        notes.append(
            f"The formula of {some(account.balance.stepped, 3)} jumps or has no slope on the way to the scenario. "
            "Its causes were moved one at a time, in both orders."
        )
    return notes + account.notes
