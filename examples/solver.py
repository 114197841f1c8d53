"""A small solver for one interface and Dirichlet ends, written to be verified by Jumpwise.

    jumpwise mms example-1 --solver examples/solver.py:solve
    jumpwise mms example-1 --solver 'python3 examples/solver.py {problem.py} {n} {out}'

Add --defect to the solver's command to leave the widths beside the interface at h.
That makes the scheme first order.
"""

import argparse
import runpy
from types import SimpleNamespace

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def solve(
    problem: SimpleNamespace, n: int, defect: bool = False
) -> tuple[Array, Array]:
    """The nodes and the values there, by the improved harmonic average method."""
    x = np.linspace(problem.x_min, problem.x_max, n + 1)
    h = (problem.x_max - problem.x_min) / n
    alpha = problem.interface_1
    j = int(np.searchsorted(x, alpha, side="right")) - 1
    to_left, to_right = alpha - x[j], x[j + 1] - alpha

    # Cell i carries the flux conductance[i] * (u[i + 1] - u[i]).
    conductance = problem.beta(x[:-1] + h / 2) / h
    right_resistance = to_right / problem.beta_2(alpha)
    conductance[j] = 1 / (to_left / problem.beta_1(alpha) + right_resistance)

    width = np.full(n + 1, h)
    if not defect:
        width[j], width[j + 1] = h / 2 + to_left, h / 2 + to_right

    load = -width * problem.f(x)
    flux_jump = problem.flux_jump_1(alpha)
    correction = conductance[j] * (problem.jump_1(alpha) + flux_jump * right_resistance)
    load[j] -= correction
    load[j + 1] += correction - flux_jump

    # Thomas's algorithm: u[i] = carry[i] * u[i + 1] + rest[i].
    shunt = width * problem.sigma(x)
    carry, u = np.zeros(n + 1), np.zeros(n + 1)
    u[0], u[n] = problem.boundary_left(x[0]), problem.boundary_right(x[n])
    for i in range(1, n):
        pivot = conductance[i - 1] * (1 - carry[i - 1]) + conductance[i] + shunt[i]
        carry[i] = conductance[i] / pivot
        u[i] = (conductance[i - 1] * u[i - 1] + load[i]) / pivot
    for i in range(n - 1, 0, -1):
        u[i] += carry[i] * u[i + 1]
    return x, u


def main() -> None:
    parser = argparse.ArgumentParser(
        description="Solve an interface problem on n cells."
    )
    parser.add_argument("export", nargs="?", help="the problem, from {problem.py}")
    parser.add_argument("n", type=int, help="the number of cells")
    parser.add_argument("out", help="the file for the rows of x and u")
    parser.add_argument(
        "--problem", default="mms.py", help="a saved export, if none is given first"
    )
    parser.add_argument(
        "--defect", action="store_true", help="plant a first-order defect"
    )
    arguments = parser.parse_intermixed_args()
    problem = SimpleNamespace(**runpy.run_path(arguments.export or arguments.problem))
    np.savetxt(
        arguments.out, np.column_stack(solve(problem, arguments.n, arguments.defect))
    )


if __name__ == "__main__":
    main()
