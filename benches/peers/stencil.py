"""The scheme's linear system for a two-layer problem on the unit square or cube, in NumPy."""

from dataclasses import dataclass

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from problems import Problem

Array = NDArray[np.float64]


@dataclass
class System:
    """Arrays over the inner nodes, indexed [z, y, x]."""

    diagonal: Array
    lower: list[
        Array
    ]  # for x, y and z: the entry that ties a node to the one before it
    sources: Array
    exact: Array


def assemble(problem: Problem, n: int) -> System:
    """Derives the data with SymPy and evaluates them on a grid of n cells on each axis."""
    dimensions = len(problem.lengths)
    symbols = sp.symbols("x y z")[:dimensions]
    us, betas = (
        [sp.sympify(text) for text in texts] for texts in (problem.u, problem.beta)
    )
    fs = [
        sum((beta * u.diff(s)).diff(s) for s in symbols) for u, beta in zip(us, betas)
    ]
    alpha, h = float(sp.sympify(problem.interfaces[0])), 1 / n
    j, nodes = int(alpha * n), np.linspace(0, 1, n + 1)

    def on(formula: sp.Expr, axes: list[Array]) -> Array:
        mesh = np.meshgrid(*axes[::-1], indexing="ij")[::-1]
        return np.full_like(mesh[0], sp.lambdify(symbols, formula, "numpy")(*mesh))

    def by_layer(formulas: list[sp.Expr], axes: list[Array]) -> Array:
        sides = np.split(axes[0], [j + 1])
        return np.concatenate(
            [on(f, [side, *axes[1:]]) for f, side in zip(formulas, sides)], -1
        )

    def at_interface(formula: sp.Expr) -> Array:
        return on(formula, [np.array([alpha])] + [nodes] * (dimensions - 1))[..., 0]

    before, after = alpha - nodes[j], nodes[j + 1] - alpha
    widths = np.full(n + 1, h)
    widths[j : j + 2] = before + h / 2, after + h / 2
    links = []
    for axis in range(dimensions):
        axes = [
            nodes[:-1] + h / 2 if other == axis else nodes
            for other in range(dimensions)
        ]
        links.append(by_layer(betas, axes) * (widths / h**2 if axis else 1 / h))
    resistance = after / at_interface(betas[1])
    cut = links[0][..., j] = 1 / (before / at_interface(betas[0]) + resistance)
    flux_jump = at_interface(
        betas[1] * us[1].diff(symbols[0]) - betas[0] * us[0].diff(symbols[0])
    )
    shift = cut * (at_interface(us[1] - us[0]) + flux_jump * resistance)
    sources = -widths * by_layer(fs, [nodes] * dimensions)
    sources[..., j] -= shift
    sources[..., j + 1] += shift - flux_jump

    def part(axis: int, along: slice) -> tuple[slice, ...]:
        return tuple(
            along if other == axis else slice(1, -1) for other in range(dimensions)
        )[::-1]

    inner = part(0, slice(1, -1))
    exact = by_layer(us, [nodes] * dimensions)
    faces = exact.copy()
    faces[inner] = 0
    system = System(
        np.zeros_like(exact[inner]), [], sources[inner].copy(), exact[inner].copy()
    )
    for axis, link in enumerate(links):
        low, high = link[part(axis, slice(None, -1))], link[part(axis, slice(1, None))]
        system.diagonal += low + high
        system.sources += low * faces[part(axis, slice(None, -2))]
        system.sources += high * faces[part(axis, slice(2, None))]
        system.lower.append(-low)
        np.moveaxis(system.lower[axis], -1 - axis, 0)[0] = 0
    return system
