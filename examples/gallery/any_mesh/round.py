"""Finite elements with NGSolve, on the meshes of disc.toml and annulus.toml."""

import argparse
import runpy
from types import SimpleNamespace
from typing import Any

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry


def make_mesh(shape: str, size: float) -> Any:
    """Triangles of about that size. Their regions are numbered as the layers are."""
    geometry = SplineGeometry()
    if shape == "disc":
        geometry.AddCircle((0.1, 0), 0.5, leftdomain=1, rightdomain=2, bc="interface")
        geometry.AddCircle((0, 0), 1, leftdomain=2, rightdomain=0, bc="outer")
    else:
        geometry.AddCircle((0, 0), 0.4, leftdomain=0, rightdomain=1, bc="hole")
        geometry.AddCircle((0, 0), 1, leftdomain=1, rightdomain=0, bc="outer")
    return ng.Mesh(geometry.GenerateMesh(maxh=size))


def solve(problem: Any, mesh: Any, degree: int, rim: str) -> Any:
    """The weak form of div(β grad u) − σu = f, in which f changes sign."""
    formulas = problem.using(ng)

    def field(name: str) -> Any:
        return ng.CF(getattr(formulas, name)(ng.x, ng.y))

    def by_region(name: str) -> Any:
        return ng.CF([field(f"{name}_{k + 1}") for k in range(problem.layer_count)])

    is_given = problem.faces["rim"] == "dirichlet"
    space = ng.H1(mesh, order=degree, dirichlet=rim if is_given else "")
    (u, v), solution = space.TnT(), ng.GridFunction(space)
    dx, ds = ng.dx(bonus_intorder=2), ng.ds(rim, bonus_intorder=2)
    diffusion = by_region("beta") * ng.grad(u) * ng.grad(v)
    matrix = ng.BilinearForm((diffusion + by_region("sigma") * u * v) * dx)
    vector = ng.LinearForm(-by_region("f") * v * dx)
    if is_given:
        solution.Set(field("boundary_rim"), definedon=mesh.Boundaries(rim))
    else:
        matrix += field("robin_h_rim") * u * v * ds
        vector += field("boundary_rim") * v * ds
    inverse = matrix.Assemble().mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    solution.vec.data += inverse * (vector.Assemble().vec - matrix.mat * solution.vec)
    return solution


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("shape", choices=["disc", "annulus"])
    options.add_argument("problem", help="the exported problem")
    options.add_argument("n", type=int, help="about the cells across the diameter")
    options.add_argument("out", help="the file for the result")
    options.add_argument("--degree", type=int, choices=[1, 2], default=1)
    options.add_argument(
        "--bug",
        choices=["straight-edges", "forgotten-hole"],
        help="leave the elements uncurved, or give the hole's edge no condition",
    )
    arguments = options.parse_args()

    problem = SimpleNamespace(**runpy.run_path(arguments.problem))
    mesh = make_mesh(arguments.shape, 2 / arguments.n)
    if arguments.bug != "straight-edges":
        mesh.Curve(arguments.degree)
    rim = "outer" if arguments.bug == "forgotten-hole" else "outer|hole"
    solution = solve(problem, mesh, arguments.degree, rim)

    # The first unknowns are u at the vertices.
    points = mesh.ngmesh.Coordinates()
    u = solution.vec.FV().NumPy()[: len(points)]
    np.savetxt(arguments.out, np.column_stack([points, u]))


if __name__ == "__main__":
    main()
