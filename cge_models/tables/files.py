"""Replace files all together or not at all."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from cge_models.errors import InputError


@contextmanager
def replacing(folder: Path, outdated: Sequence[str] = ()) -> Iterator[Path]:
    """Give a staging folder, whose files move into `folder` if the block succeeds.

    The `outdated` files go at the same time, so that none outlives the results it belonged to.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".writing-") as scratch:
            new, old = Path(scratch, "new"), Path(scratch, "old")
            new.mkdir()
            old.mkdir()
            yield new
            _swap(folder, new, old, outdated)
    except OSError as error:
        raise InputError(
            f"cannot write to {folder}: {error.strerror or error}. Nothing there was changed. "
            "Close the file if it is open in Excel, free some disk space, or choose another folder."
        ) from None


def _swap(folder: Path, new: Path, old: Path, outdated: Sequence[str]) -> None:
    names = sorted(file.name for file in new.iterdir())
    for name in names:
        if (folder / name).is_dir():
            raise IsADirectoryError(0, f"{name} is a folder")
    # Every old file moves aside first: a locked one fails here, before any new one is in place.
    moves = [(folder / name, old / name) for name in sorted({*names, *outdated}) if (folder / name).is_file()]
    moves += [(new / name, folder / name) for name in names]
    done = []
    try:
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise
