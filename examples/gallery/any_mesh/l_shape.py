"""Linear finite elements with scikit-fem, on nested meshes of l-shape.toml.

It is a job that knows nothing of a study: it leaves a .vtu file for each mesh, for --results.
"""

import argparse
import runpy
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import skfem
from skfem.helpers import dot, grad


def solve(problem: SimpleNamespace, mesh: Any, smeared: bool) -> Any:
    """The weak form of div(β grad u) − σu = f, with u given on the whole boundary."""
    basis = skfem.Basis(mesh, skfem.ElementTriP1())
    points = np.array(basis.global_coordinates())
    beta, sigma, f = problem.beta(*points), problem.sigma(*points), problem.f(*points)
    if smeared:
        beta = basis.interpolate(problem.beta(*mesh.p))

    def stiffness(u: Any, v: Any, _: Any) -> Any:
        return beta * dot(grad(u), grad(v)) + sigma * u * v

    matrix = skfem.BilinearForm(stiffness).assemble(basis)
    vector = skfem.LinearForm(lambda v, _: -f * v).assemble(basis)
    u, edge = basis.zeros(), mesh.boundary_nodes()
    u[edge] = problem.u(*mesh.p[:, edge])
    return skfem.solve(*skfem.condense(matrix, vector, x=u, D=edge))


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("problem", help="the exported problem")
    options.add_argument("folder", type=Path, help="where the results go")
    options.add_argument(
        "--bug", choices=["smeared-beta"], help="interpolate β from the nodes"
    )
    arguments = options.parse_args()

    problem = SimpleNamespace(**runpy.run_path(arguments.problem))
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for level in range(3, 7):
        mesh = skfem.MeshTri.init_lshaped().refined(level)
        u = solve(problem, mesh, smeared=arguments.bug is not None)
        mesh.save(arguments.folder / f"level-{level}.vtu", point_data={"u": u})


if __name__ == "__main__":
    main()
