"""Whole processes, against the time Python takes to import pandas and Pyomo."""

import subprocess
import sys

from benchmarks.measure import report, seconds

IMPORTS = "import pandas, pyomo.environ"


def process(*arguments: str) -> float:
    return seconds(lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True), 9)


if __name__ == "__main__":
    imports = process("-c", IMPORTS)
    for command, target in (("run calibrated --no-report", "ratio over 0.67"), ("--help", "ratio over 3")):
        report(f"cge {command}", process("-m", "cge_models", *command.split()), "importing both", imports, target)
