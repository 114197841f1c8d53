"""Example 1 in NumPy, with LAPACK's positive definite tridiagonal solver: lapack.py CELLS REPEATS."""

import json
import statistics
import sys
import time

import numpy as np
from scipy.linalg.lapack import dptsv

ALPHA = 1 / 3


def error_on(n: int) -> float:
    """Evaluates, solves and compares. The exact u reuses the sines and cosines of f."""
    h, j = 1 / n, int(ALPHA * n)
    nodes = np.linspace(0, 1, n + 1)
    left, right = nodes[: j + 1], nodes[j + 1 :]
    links, sources, exact = np.empty(n), np.empty(n + 1), np.empty(n + 1)
    u_left = np.sin(5 * left, out=exact[: j + 1])
    u_right = np.cos(3 * right, out=exact[j + 1 :])
    # The rows are multiplied by h, so that an ordinary link is β itself.
    links[:j] = 1 + (left[:-1] + h / 2) ** 2
    np.log(right[:-1] + (2 + h / 2), out=links[j + 1 :])
    sources[: j + 1] = 10 * left * np.cos(5 * left) - 25 * (1 + left**2) * u_left
    shifted = 2 + right
    sources[j + 1 :] = -3 * np.sin(3 * right) / shifted - 9 * np.log(shifted) * u_right
    sources *= -h * h

    beta_left, beta_right = 1 + ALPHA**2, np.log(2 + ALPHA)
    jump = np.cos(3 * ALPHA) - np.sin(5 * ALPHA)
    flux_jump = -3 * beta_right * np.sin(3 * ALPHA) - 5 * beta_left * np.cos(5 * ALPHA)
    before, after = ALPHA - left[-1], right[0] - ALPHA
    links[j] = h / (before / beta_left + after / beta_right)
    shift = links[j] * (jump + flux_jump * after / beta_right)
    sources[j : j + 2] *= 0.5 + before / h, 0.5 + after / h
    sources[j : j + 2] += -shift, shift - h * flux_jump
    sources[[1, -2]] += links[[0, -1]] * exact[[0, -1]]

    values = dptsv(
        links[:-1] + links[1:], -links[1:-1], sources[1:-1], True, True, True
    )[2]
    values -= exact[1:-1]
    return float(np.abs(values, out=values).max())


if __name__ == "__main__":
    cells, repeats = map(int, sys.argv[1:])
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        error = error_on(cells)
        seconds.append(time.perf_counter() - start)
    print(json.dumps({"seconds": statistics.median(seconds), "error": error}))
