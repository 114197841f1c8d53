"""The main command as a SymPy, NumPy and SciPy script: study.py U_LEFT U_RIGHT."""

import sys

import numpy as np
import sympy as sp
from scipy.linalg import solveh_banded

x = sp.Symbol("x")
alpha = 1 / 3
us = [sp.sympify(text) for text in sys.argv[1:3]]
betas = [1 + x**2, sp.log(2 + x)]
fluxes = [beta * u.diff(x) for beta, u in zip(betas, us)]
fs = [flux.diff(x) for flux in fluxes]
jump, flux_jump = (float((right - left).subs(x, alpha)) for left, right in (us, fluxes))
print(f"# f = {fs[0]} | {fs[1]}, [u] = {jump}, [flux] = {flux_jump}")
u, beta, f = (
    [sp.lambdify(x, piece, "numpy") for piece in pieces] for pieces in (us, betas, fs)
)

print("# n error_max error_l2 order t_left t_right")
last = np.nan
for n in 32 << np.arange(8):
    h, j = 1 / n, int(alpha * n)
    nodes = np.linspace(0, 1, n + 1)
    left, right = nodes[: j + 1], nodes[j + 1 :]
    resistances = (
        (alpha - left[-1]) / beta[0](alpha),
        (right[0] - alpha) / beta[1](alpha),
    )
    cut = 1 / sum(resistances)
    links = np.r_[beta[0](left[:-1] + h / 2) / h, cut, beta[1](right[:-1] + h / 2) / h]
    widths = np.full(n + 1, h)
    widths[j : j + 2] = alpha - left[-1] + h / 2, right[0] - alpha + h / 2
    sources = -widths * np.r_[f[0](left), f[1](right)]
    shift = cut * (jump + flux_jump * resistances[1])
    sources[j : j + 2] += -shift, shift - flux_jump
    exact = np.r_[u[0](left), u[1](right)]
    truncation = (np.diff(links * np.diff(exact)) + sources[1:-1]) / widths[1:-1]
    sources[[1, -2]] += links[[0, -1]] * exact[[0, -1]]
    errors = (
        solveh_banded([-links[:-1], links[:-1] + links[1:]], sources[1:-1])
        - exact[1:-1]
    )
    error = np.abs(errors).max()
    print(
        n,
        error,
        np.sqrt(h * errors @ errors),
        np.log2(last / error),
        *truncation[j - 1 : j + 1],
    )
    last = error
