"""Continuous finite elements in 1D to 3D, with scikit-fem.

    jumpwise check --dimension 2 --no-jumps --solver with_skfem.py:solve

It takes flat layers in perfect contact, with no jumps in u or in the flux.
"""

from functools import partial
from typing import Any

import common
import numpy as np
import skfem
from common import Array
from skfem.helpers import dot, grad

ELEMENTS = {
    skfem.MeshLine1: (skfem.ElementLineP1, skfem.ElementLineP2),
    skfem.MeshQuad1: (skfem.ElementQuad1, skfem.ElementQuad2),
    skfem.MeshTri1: (skfem.ElementTriP1, skfem.ElementTriP2),
    skfem.MeshTet1: (skfem.ElementTetP1, skfem.ElementTetP2),
}


def delaunay(problem: Any, lines: list[Array]) -> Any:
    """Triangles on a grid whose nodes are moved at random, but not off a face or interface."""
    from scipy.spatial import Delaunay

    points = np.array([axis.ravel() for axis in np.meshgrid(*lines)])
    is_free = [~np.isin(points[k], common.layer_ends(problem, k)) for k in (0, 1)]
    spacing = np.array([[np.diff(line).min()] for line in lines])
    shifts = np.random.default_rng(len(lines[1])).uniform(-0.2, 0.2, points.shape)
    points += spacing * shifts * is_free
    return skfem.MeshTri(points, Delaunay(points.T).simplices.T.copy())


def make_basis(problem: Any, n: int, degree: int, kind: str, grading: float) -> Any:
    axes = range(problem.dimension)
    lines = [common.fitted_nodes(problem, axis, n, grading) for axis in axes]
    if kind == "uniform":
        lines = [np.linspace(low, high, n + 1) for low, high in problem.domain]
    if kind == "delaunay":
        mesh = delaunay(problem, lines)
    else:
        tensors = [
            skfem.MeshLine,
            skfem.MeshQuad.init_tensor,
            skfem.MeshTet.init_tensor,
        ]
        mesh = tensors[problem.dimension - 1](*lines)
    return skfem.Basis(mesh, ELEMENTS[type(mesh)][degree - 1]())


def solve_on(problem: Any, basis: Any) -> Any:
    """The weak form of div(β grad u) − σu = f, in which f changes sign."""
    common.require(not problem.transient, "steady problems")
    common.require_perfect_contact(problem)
    points = np.asarray(basis.global_coordinates())
    beta, sigma, f = problem.beta(*points), problem.sigma(*points), problem.f(*points)
    form = skfem.BilinearForm(
        lambda u, v, _: beta * dot(grad(u), grad(v)) + sigma * u * v
    )
    weighted_mass = skfem.BilinearForm(lambda u, v, w: w.weight * u * v)
    load = skfem.LinearForm(lambda v, w: w.weight * v)
    matrix, vector = form.assemble(basis), load.assemble(basis, weight=-f)

    u, fixed = basis.zeros(), np.zeros(basis.N, dtype=bool)
    for face, kind in problem.faces.items():
        value = getattr(problem, f"boundary_{face}")
        if kind == "dirichlet":
            on_face = common.is_on(problem, face, basis.doflocs)
            u[on_face], fixed[on_face] = value(*basis.doflocs[:, on_face]), True
            continue
        facets = basis.mesh.facets_satisfying(partial(common.is_on, problem, face))
        side = basis.boundary(facets)
        points = np.asarray(side.global_coordinates())
        vector += load.assemble(side, weight=value(*points))
        if kind == "robin":
            h = getattr(problem, f"robin_h_{face}")(*points)
            matrix += weighted_mass.assemble(side, weight=h)
    return skfem.solve(*skfem.condense(matrix, vector, x=u, D=np.flatnonzero(fixed)))


def solve(
    problem: Any, n: int, degree: int = 1, mesh: str = "fitted"
) -> tuple[Array, Array]:
    basis = make_basis(problem, n, degree, mesh, grading=1)
    return basis.doflocs.T, solve_on(problem, basis)


solve_p2 = partial(solve, degree=2)
solve_delaunay = partial(solve, mesh="delaunay")


def main() -> None:
    options = common.parser(__doc__)
    options.add_argument("--degree", type=int, choices=[1, 2], default=1)
    options.add_argument(
        "--mesh",
        choices=["fitted", "uniform", "delaunay"],
        default="fitted",
        help="a uniform mesh ignores the interfaces; delaunay is for 2D",
    )
    options.add_argument(
        "--grading", type=float, default=1, help="2 or 3 refines towards the interface"
    )
    options.add_argument(
        "--quadrature",
        action="store_true",
        help="write u, its gradient and a weight at each quadrature point",
    )
    arguments = options.parse_args()

    problem, degree = arguments.problem, arguments.degree
    basis = make_basis(problem, arguments.n, degree, arguments.mesh, arguments.grading)
    u = solve_on(problem, basis)
    if arguments.quadrature:
        field = basis.interpolate(u)
        gradient = dict(zip(["du_dx", "du_dy"], field.grad))
        points = basis.global_coordinates()
        common.save(arguments.out, points, u=field, **gradient, weight=basis.dx)
    else:
        common.save(arguments.out, basis.doflocs, u=u)


if __name__ == "__main__":
    common.run(main)
