#!/usr/bin/env python3
"""Times what a solver's author waits for: a whole check, and the judging of large results."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator

from against_peers import Row, duration
from programs import HERE, WORK, built, python, run, wall_time
from run import print_chosen

SKFEM = HERE.parent / "examples/gallery/with_skfem.py"
RUNS = 5


def check() -> Iterator[Row]:
    """scikit-fem's whole 2D check, as a function and as a program."""
    command = [built()["jumpwise"], "check", "--dimension", "2", "--no-jumps"]
    solvers = [f"{SKFEM}:solve", f"{python()} {SKFEM} {{problem.py}} {{n}} {{out}}"]
    function, program = (
        wall_time(
            *command, "--python", python(), "--solver", solver, threads=2, repeats=RUNS
        )
        for solver in solvers
    )
    yield ["as a function", "as a program", "ratio"]
    yield [duration(function), duration(program), f"{program / function:.0f}×"]


def time_and_peak(command: list[str]) -> tuple[float, int]:
    """The seconds and the bytes of a process that must pass."""
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{' '.join(command)} did not pass")
    return time.perf_counter() - start, 1024 * usage.ru_maxrss


def results() -> Iterator[Row]:
    """Three results on scattered points, of which the finest has a million."""
    yield ["format", "time", "peak memory"]
    run(python(), "-m", "peers.scattered", WORK)
    problem = ["--level-set", "r - 1/2", "--domain", "-1,1"]
    problem += ["--u-left", "exp(x) cos(y)", "--u-right", "sin(x + y)"]
    for suffix in ("npy", "vtu", "csv"):
        files = [str(path) for path in WORK.glob(f"scattered-*.{suffix}")]
        command = [built()["jumpwise"], "mms", *problem, "--results", *files]
        seconds, peaks = zip(*(time_and_peak(command) for _ in range(RUNS)))
        yield [
            suffix,
            duration(statistics.median(seconds)),
            f"{max(peaks) / 1e6:.0f} MB",
        ]


if __name__ == "__main__":
    print_chosen(__doc__, check, results)
