"""An output folder that several commands may share. Only their reports have the same name."""

from __future__ import annotations

import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from cge_models.tables.files import replacing

REPORT, KEPT_REPORT = "report.html", "report-{}.html"
SIGNATURE = '<meta name="generator" content="cge {}">'


@contextmanager
def replacing_output(folder: Path, command: str, optional: Sequence[str] = ()) -> Iterator[Path]:
    """As `replacing`. The command's earlier report and `optional` files go, and another command's report is renamed."""
    writer = _writer(folder / REPORT)
    # Only where the command has left its record are these files its own.
    own = [REPORT, KEPT_REPORT.format(command), *optional] if (folder / f"{command}.json").exists() else []
    with replacing(folder, [*own, REPORT] if writer else own) as staging:
        yield staging
        if writer not in (None, command):
            shutil.copyfile(folder / REPORT, staging / KEPT_REPORT.format(writer))


def _writer(report: Path) -> str | None:
    try:
        with report.open(encoding="utf-8", errors="replace") as file:
            signed = re.search(SIGNATURE.format("([a-z]+)"), file.read(500))
    except OSError:
        return None
    return signed[1] if signed else None
