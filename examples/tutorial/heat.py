"""Steady heat conduction in a rectangle, by linear finite elements with scikit-fem."""

from typing import Any

import numpy as np
import skfem
from skfem.helpers import dot, grad


def solve(problem: Any, n: int) -> tuple[Any, Any]:
    if set(problem.faces.values()) != {"dirichlet"}:
        raise NotImplementedError("only fixed temperatures")
    x, y = (np.linspace(low, high, n + 1) for low, high in problem.domain)
    basis = skfem.Basis(skfem.MeshTri.init_tensor(x, y), skfem.ElementTriP1())
    nodes, points = basis.doflocs, np.array(basis.global_coordinates())

    # The equation is div(β grad u) − σu = f, so the heat that is released is −f.
    beta = problem.beta(*points)
    sigma, heat = problem.sigma(*points), -problem.f(*points)
    conduction = skfem.BilinearForm(lambda u, v, _: beta * dot(grad(u), grad(v)))
    loss = skfem.BilinearForm(lambda u, v, _: sigma * u * v)
    matrix = conduction.assemble(basis) + loss.assemble(basis)
    load = skfem.LinearForm(lambda v, _: heat * v).assemble(basis)

    u, edge = basis.zeros(), basis.mesh.boundary_nodes()
    u[edge] = problem.u(*nodes[:, edge])
    return nodes.T, skfem.solve(*skfem.condense(matrix, load, x=u, D=edge))
