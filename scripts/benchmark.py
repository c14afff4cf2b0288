"""Time cge-models beside its peers: `python scripts/benchmark.py [SUITE ...]`.

Each suite is a module of `benchmarks` and runs in a process of its own, on one thread. Peers are no
dependency of the product; one that is absent is skipped by name.
"""

import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
SUITES = sorted(path.stem for path in (HERE / "benchmarks").glob("*.py") if path.stem not in ("__init__", "measure"))


def main(names: list[str]) -> int:
    if not set(names) <= set(SUITES):
        print(f"Choose from: {' '.join(SUITES)}")
        return 2
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    print(f"{'work':58}{'ours':>10}  {'against':24}{'theirs':>10}{'ratio':>8}{'peak MB':>9}  target", flush=True)
    commands = [[sys.executable, "-m", f"benchmarks.{name}"] for name in names or SUITES]
    return max(subprocess.run(command, cwd=HERE, env=environment, check=False).returncode for command in commands)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
