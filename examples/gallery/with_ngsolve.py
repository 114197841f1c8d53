"""NGSolve's continuous elements, on an unstructured mesh that is fitted to flat layers.

    jumpwise check --dimension 2 --solver examples/gallery/with_ngsolve.py:solve

`problem.using(ngsolve)` gives the data as coefficient functions. `with_a_bug` is the
same solver with the wrong sign in its Robin condition.
"""

from itertools import pairwise
from typing import Any

import ngsolve
import numpy as np
from netgen.geom2d import SplineGeometry
from ngsolve import ds, dx, grad, x, y


def require_what_we_have(problem: Any) -> None:
    if problem.dimension != 2 or problem.normal_axis is None or problem.transient:
        raise NotImplementedError("only steady problems in 2D, with flat layers")
    if problem.has_tensor or problem.has_velocity or problem.nonlinear:
        raise NotImplementedError("no tensor, velocity or dependence on u")
    if "rim" in problem.faces or "periodic" in problem.faces.values():
        raise NotImplementedError("no rim or periodic face")
    points = [np.linspace(low, high, 17) for low, high in problem.domain]
    for k in range(1, problem.layer_count):
        law = [getattr(problem, f"{name}_{k}") for name in ("partition", "resistance")]
        if law != [1, 0] or abs(getattr(problem, f"jump_{k}")(*points)).max() > 1e-10:
            raise NotImplementedError("u must be continuous")


def fitted_mesh(problem: Any, n: int) -> Any:
    """A rectangle for each layer. Materials and edges have the problem's names."""
    axis, count = problem.normal_axis, problem.layer_count
    (low, high), along = problem.domain[axis], problem.domain[1 - axis]
    ends = [low, *(getattr(problem, f"interface_{k}") for k in range(1, count)), high]
    names = [["left", "right"], ["bottom", "top"]]
    geometry = SplineGeometry()
    order = -1 if axis else 1
    lines = [[geometry.AppendPoint(*(a, b)[::order]) for b in along] for a in ends]

    def edge(start: int, end: int, name: str, *sides: int) -> None:
        left, right = sides[::order]
        geometry.Append(
            ["line", start, end], bc=name, leftdomain=left, rightdomain=right
        )

    for k, line in enumerate(lines):
        name = {0: names[axis][0], count: names[axis][1]}.get(k, f"interface_{k}")
        edge(line[0], line[1], name, k, (k + 1) % (count + 1))
    for k, (before, after) in enumerate(pairwise(lines), 1):
        edge(before[0], after[0], names[1 - axis][0], k, 0)
        edge(before[1], after[1], names[1 - axis][1], 0, k)
        geometry.SetMaterial(k, f"layer_{k}")
    return ngsolve.Mesh(geometry.GenerateMesh(maxh=(high - low) / n))


def solve(problem: Any, n: int, robin_sign: int = 1) -> tuple[Any, Any]:
    require_what_we_have(problem)
    mesh, p = fitted_mesh(problem, n), problem.using(ngsolve)
    fixed = [face for face, kind in p.faces.items() if kind == "dirichlet"]
    space = ngsolve.H1(mesh, order=1, dirichlet="|".join(fixed))
    u, v = space.TnT()
    matrix, load = ngsolve.BilinearForm(space), ngsolve.LinearForm(space)
    # Quadrature points may lie on an interface, so each layer takes its own formulas.
    for k in range(1, p.layer_count + 1):
        beta, sigma, f = (getattr(p, f"{s}_{k}")(x, y) for s in ("beta", "sigma", "f"))
        inside = dx(f"layer_{k}", bonus_intorder=2)
        matrix += (beta * grad(u) * grad(v) + sigma * u * v) * inside
        load += -f * v * inside
    for k in range(1, p.layer_count):
        load += -getattr(p, f"flux_jump_{k}")(x, y) * v * ds(f"interface_{k}")
    for face, kind in p.faces.items():
        if kind != "dirichlet":
            load += getattr(p, f"boundary_{face}")(x, y) * v * ds(face)
        if kind == "robin":
            matrix += (
                robin_sign * getattr(p, f"robin_h_{face}")(x, y) * u * v * ds(face)
            )

    solution = ngsolve.GridFunction(space)
    if fixed:
        values = {face: getattr(p, f"boundary_{face}")(x, y) for face in fixed}
        region = mesh.Boundaries("|".join(fixed))
        solution.Set(mesh.BoundaryCF(values), definedon=region, dual=True)
    residual = load.Assemble().vec - matrix.Assemble().mat * solution.vec
    solution.vec.data += (
        matrix.mat.Inverse(space.FreeDofs(), "sparsecholesky") * residual
    )
    return [vertex.point for vertex in mesh.vertices], solution.vec.FV().NumPy().copy()


def with_a_bug(problem: Any, n: int) -> tuple[Any, Any]:
    return solve(problem, n, robin_sign=-1)
