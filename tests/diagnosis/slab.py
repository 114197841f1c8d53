"""Finite volumes for slab.toml, on an even number of cells, by backward Euler or by solve_ivp."""

import argparse
import runpy
from types import SimpleNamespace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import factorized


def discretise(problem, n, mean):
    """The centres x, and A and b(t) of c du/dt = A u + b. No coefficient varies in time."""
    h, start = 1 / n, problem.t_start
    x = (np.arange(n) + 0.5) * h
    beta = problem.beta(x, start)
    sums, products = beta[1:] + beta[:-1], beta[1:] * beta[:-1]
    between = (2 * products / sums if mean == "harmonic" else sums / 2) / h**2
    transfer = problem.robin_h_right(1, start)
    left, right = 2 * beta[0] / h**2, 1 / (h + h**2 * transfer / (2 * beta[-1]))
    losses = np.append(left, between) + np.append(between, right * transfer)
    diagonals = [between, -losses - problem.sigma(x, start), between]

    def load(t):
        b = -problem.f(x, t)
        b[0] += left * problem.boundary_left(0, t)
        b[-1] += right * problem.boundary_right(1, t)
        return b

    return x, sparse.diags(diagonals, [-1, 0, 1], format="csc"), load


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("problem")
    add("n", type=int)
    add("out")
    add("--mean", choices=["harmonic", "arithmetic"], default="harmonic")
    add("--steps", type=int, help="of backward Euler; without them solve_ivp chooses")
    add("--tolerance", type=float, default=1e-3, help="solve_ivp's rtol")
    options = parser.parse_args()

    problem = SimpleNamespace(**runpy.run_path(options.problem))
    x, matrix, load = discretise(problem, options.n, options.mean)
    span = problem.t_start, problem.t_end
    u, capacity = problem.initial(x, span[0]), problem.capacity(x, span[0])
    if options.steps:
        times, dt = np.linspace(*span, options.steps + 1, retstep=True)
        solve = factorized(sparse.diags(capacity / dt, format="csc") - matrix)
        for t in times[1:]:
            u = solve(capacity / dt * u + load(t))
    else:
        from scipy.integrate import solve_ivp

        u = solve_ivp(
            lambda t, u: (matrix @ u + load(t)) / capacity,
            span,
            u,
            method="BDF",
            jac=sparse.diags(1 / capacity) @ matrix,
            rtol=options.tolerance,
            atol=1e-3 * options.tolerance,
        ).y[:, -1]
    np.savetxt(options.out, np.column_stack([x, u]))


if __name__ == "__main__":
    main()
