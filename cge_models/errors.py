"""The two ways a run can fail, and the wording they share."""

import difflib
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any


class InputError(Exception):
    """The user's input cannot be used. `problems` holds one line for each fault."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = list(problems)

    def __str__(self) -> str:
        return "\n".join(self.problems)


class NoSolution(Exception):
    """No verified equilibrium was found. `results` holds what was solved, if anything."""

    results: Any = None


class OutOfRange(NoSolution):
    """The equations have a solution, but a quantity in it is outside its valid range."""


class Problems:
    """Collects faults, so that the user hears of all of them at once."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def add(self, place: str, message: str) -> None:
        self.lines.append(f"{place}: {message}" if place else message)

    def at(self, place: str = "") -> "_Recorder":
        """Record an InputError raised in the block, and carry on after the block."""
        return _Recorder(self, place)

    def raise_if_any(self) -> None:
        if self.lines:
            raise InputError(*dict.fromkeys(self.lines))


class _Recorder:
    """A class, since a generator costs three times as much, and every shock of a re-solve comes this way."""

    def __init__(self, problems: Problems, place: str) -> None:
        self._problems, self._place = problems, place

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> bool:
        if not isinstance(error, InputError):
            return False
        for message in error.problems:
            self._problems.add(self._place, message)
        return True


@lru_cache(maxsize=65536)
def fold(text: str) -> str:
    """The form in which names and labels are compared: no letter case, accents or stray spaces."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return " ".join("".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf")).split())


def some(items: Sequence[str], most: int = 8) -> str:
    """A list for a message, cut short if long."""
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def unknown(kind: str, word: str, options: Iterable[str]) -> str:
    """Say that a word is not known, with the nearest one that is."""
    known = {fold(option): option for option in options}
    close = difflib.get_close_matches(fold(word), known, n=1)
    if close:
        return f"unknown {kind} '{word}'. Did you mean '{known[close[0]]}'?"
    if not known:
        return f"unknown {kind} '{word}'. There are none to choose from."
    return f"unknown {kind} '{word}'. Choose from {some(list(known.values()))}."


def choose(kind: str, word: str, options: Iterable[str]) -> str:
    """The option that a word names, however it was typed."""
    options = list(options)
    if word in options:
        return word
    for option in options:
        if fold(option) == fold(word):
            return option
    raise InputError(unknown(kind, word, options))


def listed(words: Iterable[str]) -> list[str]:
    """One word stands for a list of one."""
    return [words] if isinstance(words, str) else list(words)
