"""Whole `srel` processes, against importing the libraries that they cannot do without.

The optional argument is a folder that holds seamonkey.csv and hadoop.csv, exports of those projects' bug reports.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

IMPORTS = [sys.executable, "-c", "import numba, scipy.optimize, pandas"]


def timed(command, cache):
    # An installed package has its bytecode, and the progress lines are part of what a user waits for.
    settings = {
        k: v for k, v in os.environ.items() if k not in ("PYTHONDONTWRITEBYTECODE", "SREL_NB_PROGRESS")
    }
    began = time.perf_counter()
    result = subprocess.run(
        command, env=settings | {"NUMBA_CACHE_DIR": cache}, capture_output=True, text=True, check=True
    )
    return time.perf_counter() - began, result


def cases(folder, scratch):
    found = [["--help"], ["assess", "sys1"], ["assess", "sys5"]]
    if folder:
        found += [["assess", str(Path(folder, "seamonkey.csv"))]]
        found += [
            ["assess", str(Path(folder, "hadoop.csv")), "--by", "Priority", "--report", f"{scratch}/r.html"]
        ]
    return found


def main(folder=None):
    srel, rows = shutil.which("srel"), []
    with tempfile.TemporaryDirectory() as cache:
        cold, first = timed([srel, "assess", "sys1"], cache)
        assert "Compiling" in first.stderr
        for arguments in cases(folder, cache):
            _, warm_up = timed([srel, *arguments], cache)
            runs = [(timed(IMPORTS, cache)[0], *timed([srel, *arguments], cache)) for _ in range(3)]
            assert all(run.stdout == warm_up.stdout and "Compiling" not in run.stderr for *_, run in runs)
            assert arguments != ["assess", "sys1"] or warm_up.stdout == first.stdout
            medians = [statistics.median(run[i] for run in runs) for i in (0, 1)]
            rows.append((" ".join(Path(word).name for word in arguments), *medians))
    usual = statistics.median(row[1] for row in rows)
    print("| Process | Seconds | Times the imports |\n|---|--:|--:|")
    print(f"| `import numba, scipy.optimize, pandas` | {usual:.2f} | |")
    for name, imports, seconds in rows:
        print(f"| `srel {name}` | {seconds:.2f} | {seconds / imports:.1f} |")
    print(f"| `srel assess sys1` with an empty cache | {cold:.1f} | {cold / usual:.1f} |")


if __name__ == "__main__":
    main(*sys.argv[1:2])
