"""Linear cut finite elements in 2D, with ngsxfem: Nitsche's method on an unfitted mesh.

    jumpwise check --dimension 2 --curved --solver with_ngsxfem.py:solve

It takes one level set, with jumps in u and in the flux, and Dirichlet faces.
"""

from typing import Any

import common
import ngsolve as ng
import numpy as np
import xfem
from common import Array
from ngsolve.meshes import MakeStructured2DMesh

PENALTY = 20


def make_mesh(problem: Any, n: int) -> Any:
    (left, right), (bottom, top) = problem.domain

    def place(x: float, y: float) -> tuple[float, float]:
        return left + (right - left) * x, bottom + (top - bottom) * y

    return MakeStructured2DMesh(quads=False, nx=n, ny=n, mapping=place)


def solve_on(problem: Any, mesh: Any) -> Array:
    """Each layer's values at all the vertices. Those far from the layer are 0."""
    common.require(
        problem.layer_count == 2 and not problem.transient, "two steady layers"
    )
    common.require(set(problem.faces.values()) == {"dirichlet"}, "Dirichlet faces")
    common.require_perfect_contact(problem)
    vertices = mesh.ngmesh.Coordinates().T[:2]
    linear = ng.H1(mesh, order=1, dirichlet=".*")

    def field(name: str) -> Any:
        """An exported function, made linear on each triangle."""
        result = ng.GridFunction(linear)
        # A layer's formula may have no value far from that layer, where none is used.
        with np.errstate(all="ignore"):
            values = getattr(problem, name)(*vertices)
        result.vec.FV().NumPy()[:] = np.where(np.isfinite(values), values, 0)
        return result

    level_set = field("level_set_1")
    cut = xfem.CutInfo(mesh, level_set)
    space = linear * linear
    u, v = space.TnT()
    beta = [field("beta_1"), field("beta_2")]
    matrix, vector = ng.BilinearForm(space), ng.LinearForm(space)
    for k, side in enumerate([xfem.NEG, xfem.POS]):
        layer = xfem.dCut(level_set, side, order=2)
        diffusion = beta[k] * ng.grad(u[k]) * ng.grad(v[k])
        matrix += (diffusion + field(f"sigma_{k + 1}") * u[k] * v[k]) * layer
        vector += -field(f"f_{k + 1}") * v[k] * layer

    # Each side's share of a cut triangle weighs its flux, so that slivers do no harm.
    inside = xfem.CutRatioGF(cut)
    share = [inside, 1 - inside]
    normal = ng.Normalize(ng.grad(level_set))

    def flux(w: Any) -> Any:
        return sum(share[k] * beta[k] * ng.grad(w[k]) * normal for k in (0, 1))

    interface = xfem.dCut(level_set, xfem.IF, order=3)
    weight = (
        PENALTY * (share[0] * beta[0] + share[1] * beta[1]) / ng.specialcf.mesh_size
    )
    against_jump = flux(v) + weight * (v[1] - v[0])
    matrix += (flux(u) * (v[1] - v[0]) + (u[1] - u[0]) * against_jump) * interface
    vector += field("jump_1") * against_jump * interface
    vector += -field("flux_jump_1") * (share[1] * v[0] + share[0] * v[1]) * interface

    solution = ng.GridFunction(space)
    values = solution.vec.FV().NumPy().reshape(2, -1)
    for name in problem.faces:
        on_face = common.is_on(problem, name, vertices)
        values[1, on_face] = getattr(problem, f"boundary_{name}")(*vertices[:, on_face])
    touched = (cut.GetElementsOfType(kind) for kind in (xfem.HASNEG, xfem.HASPOS))
    active = xfem.CompoundBitArray([xfem.GetDofsOfElements(linear, e) for e in touched])
    matrix.Assemble()
    vector.Assemble()
    inverse = matrix.mat.Inverse(active & space.FreeDofs(), inverse="sparsecholesky")
    solution.vec.data += inverse * (vector.vec - matrix.mat * solution.vec)
    return np.array(values)


def at_centres(problem: Any, n: int) -> tuple[Array, Array, Array]:
    """Each triangle's centre, with u and its gradient from the layer that holds it."""
    mesh = make_mesh(problem, n)
    values = solve_on(problem, mesh)
    triangles = mesh.ngmesh.Elements2D().NumPy()["nodes"][:, :3] - 1
    corners = mesh.ngmesh.Coordinates()[triangles, :2]
    centres = corners.mean(axis=1).T
    u = values[problem.layer_at(*centres)[:, None] - 1, triangles]
    edges, rises = corners[:, 1:] - corners[:, :1], u[:, 1:] - u[:, :1]
    return centres, u.mean(axis=1), np.linalg.solve(edges, rises[..., None])[..., 0].T


def solve(problem: Any, n: int) -> tuple[Array, Array]:
    centres, u, _ = at_centres(problem, n)
    return centres.T, u


def main() -> None:
    arguments = common.parser(__doc__).parse_args()
    centres, u, (du_dx, du_dy) = at_centres(arguments.problem, arguments.n)
    common.save(arguments.out, centres, u=u, du_dx=du_dx, du_dy=du_dy)


if __name__ == "__main__":
    common.run(main)
