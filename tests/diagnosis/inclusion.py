"""NGSolve on meshes that fit the circle of inclusion.toml, with users' habits and mistakes as switches."""

import argparse
import math
import runpy
from types import SimpleNamespace

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

FACES = ["bottom", "right", "top", "left"]
# The corners, and the face that starts at each.
OUTLINES = {
    "box": ([(-1, -1), (1, -1), (1, 1), (-1, 1)], FACES),
    "l": (
        [(-1, -1), (1, -1), (1, 0.6), (0.4, 0.6), (0.4, 1), (-1, 1)],
        ["bottom", "right", "rim", "rim", "top", "left"],
    ),
}


def make_mesh(options):
    geometry = SplineGeometry()
    geometry.AddCircle((0, 0), 0.5, leftdomain=1, rightdomain=2, bc="interface")
    if options.shape == "disc":
        geometry.AddCircle((0, 0), 1, leftdomain=2, rightdomain=0, bc="rim")
    else:
        corners, faces = OUTLINES[options.shape]
        points = [geometry.AppendPoint(*corner) for corner in corners]
        for start, end, face in zip(points, points[1:] + points[:1], faces):
            geometry.Append(["line", start, end], bc=face, leftdomain=2)
    cells = options.n * options.finer
    if options.root_two:
        cells = math.sqrt(16 * cells)
    levels = round(math.log2(cells / options.nested)) if options.nested else 0
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=2 * 2**levels / cells))
    for _ in range(levels):
        mesh.ngmesh.Refine()
    mesh = ng.Mesh(mesh.ngmesh)
    mesh.Curve(options.degree)
    return mesh


def in_layer_1(mesh, wrong_cells):
    """1 in each cell that gets the inner material, which the wrong ones beside the circle do too."""
    cells = mesh.ngmesh.Elements2D().NumPy()
    inside = ng.GridFunction(ng.L2(mesh, order=0))
    inside.vec.FV().NumPy()[:] = cells["index"] == 1
    centres = mesh.ngmesh.Coordinates()[cells["nodes"][:, :3] - 1].mean(axis=1)
    for angle in [0.4, 2.5, 4.6][:wrong_cells]:
        place = 0.5 * np.array([math.cos(angle), math.sin(angle)])
        distances = np.hypot(*(centres - place).T) + (cells["index"] == 1)
        inside.vec[int(distances.argmin())] = 1
    return inside


def solve(problem, mesh, options):
    formulas, inside = problem.using(ng), in_layer_1(mesh, options.wrong_cells)

    def field(name):
        return ng.CF(getattr(formulas, name)(ng.x, ng.y))

    def by_layer(name, factors=(1, 1)):
        first, second = (field(f"{name}_{k + 1}") * factors[k] for k in (0, 1))
        return ng.IfPos(inside - 0.5, first, second)

    natural = [face for face in FACES if problem.faces[face] != "dirichlet"]
    given = "|".join(face for face in [*FACES, "rim"] if face not in natural)
    space = ng.H1(mesh, order=options.degree, dirichlet=given)
    (u, v), solution = space.TnT(), ng.GridFunction(space)
    corners = ng.IntegrationRule([(0, 0), (1, 0), (0, 1)], [1 / 6] * 3)
    dx = ng.dx(bonus_intorder=2)
    diffusion = by_layer("beta", options.beta) * ng.grad(u) * ng.grad(v)
    reaction = by_layer("sigma", options.sigma) * u * v
    matrix = ng.BilinearForm((diffusion + reaction) * dx)
    source = ng.dx(intrules={ng.TRIG: corners}) if options.lumped else dx
    vector = ng.LinearForm(-by_layer("f") * v * source)
    for face in natural:
        ds = ng.ds(face, bonus_intorder=2)
        vector += field(f"boundary_{face}_2") * v * ds
        if problem.faces[face] == "robin":
            matrix += field(f"robin_h_{face}") * u * v * ds
    solution.Set(field("u_2"), definedon=mesh.Boundaries(given))
    stiffness, free = matrix.Assemble().mat, space.FreeDofs()
    if options.tolerance:
        jacobi = stiffness.CreateSmoother(free)
        inverse = ng.krylovspace.CGSolver(
            stiffness, jacobi, tol=options.tolerance, maxiter=10_000
        )
    else:
        inverse = stiffness.Inverse(free, inverse="sparsecholesky")
    solution.vec.data += inverse * (vector.Assemble().vec - stiffness * solution.vec)
    return solution


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("problem")
    add("n", type=int)
    add("out")
    add("--degree", type=int, default=1)
    add("--shape", choices=["box", "disc", "l"], default="box")
    add("--finer", type=float, default=1, help="2 makes the mesh size 1/n, not 2/n")
    add("--root-two", action="store_true", help="doubling n refines by only √2")
    add("--nested", type=int, metavar="N", help="split the cells of the mesh for N")
    add("--lumped", action="store_true", help="take f at the vertices")
    add("--tolerance", type=float, help="iterate until the residual falls by this")
    add("--beta", type=float, nargs=2, default=[1, 1], help="each layer's factor")
    add("--sigma", type=float, nargs=2, default=[1, 1], help="each layer's factor")
    add("--wrong-cells", type=int, default=0, help="up to 3 get the inner material")
    options = parser.parse_args()

    mesh = make_mesh(options)
    solution = solve(SimpleNamespace(**runpy.run_path(options.problem)), mesh, options)
    points = mesh.ngmesh.Coordinates()
    u = solution.vec.FV().NumPy()[: len(points)]
    np.savetxt(options.out, np.column_stack([points, u]))


if __name__ == "__main__":
    main()
