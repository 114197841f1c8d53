"""PyAMG with conjugate gradients: python -m peers.amg PROBLEM CELLS ERROR REPEATS.

The clock runs for the set-up and the solve alone. It stops at the first iterate whose error is
within 1% of ERROR, and the checks are not timed. Of the classical and the smoothed aggregation
hierarchy, the faster is repeated.
"""

import json
import statistics
import sys
import time

import numpy as np
import pyamg
from problems import PROBLEMS
from scipy import sparse

from peers.stencil import Array, System, assemble


class Accurate(Exception):
    """Ends the iteration."""


def matrix_of(system: System) -> sparse.csr_matrix:
    """The system's symmetric matrix."""
    strides = [len(system.diagonal) ** axis for axis in range(len(system.lower))]
    bands = [lower.ravel()[stride:] for lower, stride in zip(system.lower, strides)]
    offsets = [0, *strides, *(-stride for stride in strides)]
    return sparse.diags(
        [system.diagonal.ravel(), *bands, *bands], offsets, format="csr"
    )


def solve(method: str, system: System, wanted: float) -> dict[str, float]:
    """One timed set-up and solve."""
    matrix = matrix_of(system)
    report = {"iterations": 0.0, "seconds": 0.0}
    start = time.perf_counter()

    def check(values: Array) -> None:
        nonlocal start
        report["seconds"] += time.perf_counter() - start
        report["iterations"] += 1
        report["error"] = float(np.abs(values - system.exact.ravel()).max())
        if abs(report["error"] / wanted - 1) < 0.01:
            raise Accurate
        start = time.perf_counter()

    solver = getattr(pyamg, method)(matrix)
    try:
        solver.solve(
            system.sources.ravel(), tol=1e-15, maxiter=100, accel="cg", callback=check
        )
    except Accurate:
        return report
    return report | {"seconds": float("inf")}


if __name__ == "__main__":
    name, cells, error, repeats = sys.argv[1:]
    assembled = assemble(PROBLEMS[name], int(cells))
    methods = ("ruge_stuben_solver", "smoothed_aggregation_solver")
    trials = {method: solve(method, assembled, float(error)) for method in methods}
    best = min(methods, key=lambda method: trials[method]["seconds"])
    runs = [
        trials[best],
        *(solve(best, assembled, float(error)) for _ in range(int(repeats) - 1)),
    ]
    print(
        json.dumps(
            runs[0] | {"seconds": statistics.median(run["seconds"] for run in runs)}
        )
    )
