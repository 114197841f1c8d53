"""Linear elements with NGSolve, on unstructured meshes fitted to the checks' circle.

The variable DEFECT names a variant or a mistake.
"""

import os
from functools import cache

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

DEFECT = os.environ.get("DEFECT", "")
AT = ng.x, ng.y


@cache
def make_mesh(n):
    geometry = SplineGeometry()
    geometry.AddRectangle(
        (-1, -1), (1, 1), bcs=["bottom", "right", "top", "left"], leftdomain=2
    )
    radius = 0.501 if DEFECT == "radius-0.501" else 0.5
    geometry.AddCircle((0, 0), radius, leftdomain=1, rightdomain=2, bc="circle")
    geometry.SetMaterial(1, "inner")
    geometry.SetMaterial(2, "outer")
    mesh = geometry.GenerateMesh(maxh=2 / n)
    wrong = {"one-wrong-cell": 1, "three-wrong-cells": 3}.get(DEFECT, 0)
    cells = mesh.Elements2D().NumPy()
    centres = mesh.Coordinates()[cells["nodes"][:, :3] - 1, :2].mean(axis=1)
    cells["index"][np.argsort(np.hypot(*(centres - [0.3, 0.2]).T))[:wrong]] = 2
    return ng.Mesh(mesh)


def solve(exported, n):
    problem, mesh = exported.using(ng), make_mesh(n)
    layered = problem.layer_count == 2
    if layered and (problem.partition_1, problem.resistance_1) != (1, 0):
        raise NotImplementedError("it takes only perfect contact")

    def field(name, inner=1.0):
        first = getattr(problem, f"{name}_1")(*AT)
        if not layered:
            return ng.CF(first)
        return mesh.MaterialCF(
            {"inner": inner * first, "outer": getattr(problem, f"{name}_2")(*AT)}
        )

    fixed = "|".join(
        face for face, kind in problem.faces.items() if kind == "dirichlet"
    )
    space = ng.H1(mesh, order=1, dirichlet=fixed)
    u, v = space.TnT()
    nodes = mesh.ngmesh.Coordinates()[:, :2]
    beta = field("beta", {"beta-halved": 0.5, "beta-1%-off": 1.01}.get(DEFECT, 1.0))
    sigma, f = field("sigma") * (DEFECT != "sigma-dropped"), field("f")
    if DEFECT.startswith("f-interpolated"):
        # Left to rounding, the nodes on the circle take either side, and most of the error cancels.
        inward = 1 if DEFECT.endswith("by-rounding") else 1 - 1e-9
        f = ng.GridFunction(space)
        f.vec.FV().NumPy()[:] = exported.f(*(inward * nodes.T))
    rules = {
        "lumped": ng.IntegrationRule([(0, 0), (1, 0), (0, 1)], [1 / 6] * 3),
        "midpoint": ng.IntegrationRule([(1 / 3, 1 / 3)], [1 / 2]),
    }
    dx = ng.dx(intrules={ng.TRIG: rules[DEFECT]}) if DEFECT in rules else ng.dx
    matrix, vector = ng.BilinearForm(space), ng.LinearForm(space)
    matrix += (beta * ng.grad(u) * ng.grad(v) + sigma * u * v) * ng.dx
    vector += -f * v * dx
    for face, kind in problem.faces.items():
        if kind != "dirichlet":
            vector += ng.CF(getattr(problem, f"boundary_{face}")(*AT)) * v * ng.ds(face)
        if kind == "robin":
            sign = -1 if DEFECT == "robin-flipped" else 1
            matrix += (
                sign * getattr(problem, f"robin_h_{face}")(*AT) * u * v * ng.ds(face)
            )
    matrix.Assemble()
    vector.Assemble()
    solution, free = ng.GridFunction(space), space.FreeDofs()
    held = ~np.array(list(free))
    solution.vec.FV().NumPy()[held] = exported.u(*nodes[held].T)
    inverse = matrix.mat.Inverse(free, inverse="sparsecholesky")
    solution.vec.data += inverse * (vector.vec - matrix.mat * solution.vec)
    return nodes, solution.vec.FV().NumPy().copy()
