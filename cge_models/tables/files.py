"""Replace files all together or not at all."""

from __future__ import annotations

import errno
import shutil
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
        with tempfile.TemporaryDirectory(dir=folder, prefix=".writing-", ignore_cleanup_errors=True) as new:
            yield Path(new)
            _swap(folder, Path(new), outdated)
    except OSError as error:
        raise InputError(_explain(error, folder)) from None


def _swap(folder: Path, new: Path, outdated: Sequence[str]) -> None:
    names = sorted(file.name for file in new.iterdir())
    for name in names:
        if (folder / name).is_dir():
            raise IsADirectoryError(0, f"{name} is a folder")
    old = Path(tempfile.mkdtemp(dir=folder, prefix="earlier-"))
    # Every old file moves aside first: a locked one fails here, before any new one is in place.
    moves = [(folder / name, old / name) for name in sorted({*names, *outdated}) if (folder / name).is_file()]
    moves += [(new / name, folder / name) for name in names]
    done = []
    try:
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        try:
            for source, target in reversed(done):
                target.replace(source)
        except OSError as error:
            raise InputError(f"cannot write to {folder}: {error.strerror}. The earlier files are in {old}.") from None
        old.rmdir()
        raise
    shutil.rmtree(old, ignore_errors=True)


def _explain(error: OSError, folder: Path) -> str:
    failed = Path(str(error.filename or ""))
    target = failed if failed.parent == folder and failed.suffix else folder
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        remedy = "Free some disk space"
    elif isinstance(error, PermissionError):
        remedy = "Close the file if it is open in Excel"
    else:
        remedy = "Check the path"
    return (
        f"cannot write to {target}: {error.strerror or error}. Nothing there was changed. "
        f"{remedy}, or choose another folder."
    )
