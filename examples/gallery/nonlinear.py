"""The fuller equation in 2D, by linear elements with scikit-fem.

    jumpwise check --dimension 2 --no-jumps --also nonlinear,tensor,advection,periodic \\
        --solver nonlinear.py:solve

β may be a tensor, β, σ and h may depend on u, and there may be a velocity and
periodic faces. It takes flat layers in perfect contact, with no jumps.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import common
import numpy as np
import scipy.sparse
import skfem
from common import Array
from skfem.helpers import dot, grad, mul

MOST_ITERATIONS = 200
mass = skfem.BilinearForm(lambda u, v, w: w.weight * u * v)
load = skfem.LinearForm(lambda v, w: w.weight * v)
diffusion = skfem.BilinearForm(lambda u, v, w: dot(mul(w.beta, grad(u)), grad(v)))
advection = skfem.BilinearForm(lambda u, v, w: dot(w.velocity, grad(u)) * v)
# div(w u) by parts: it is −u w·∇v inside, and u (w·n) v on the faces.
transport = skfem.BilinearForm(lambda u, v, w: -u * dot(w.velocity, grad(v)))
outflow = skfem.BilinearForm(lambda u, v, w: u * dot(w.velocity, w.n) * v)

Lookup = Callable[[str], Array]


def lookup(problem: Any, basis: Any, u: Array) -> Lookup:
    """An exported function at the quadrature points, given u if it depends on u."""
    points = np.asarray(basis.global_coordinates())

    def evaluate(name: str) -> Array:
        unknown = (
            [np.asarray(basis.interpolate(u))] if name in problem.depends_on_u else []
        )
        return getattr(problem, name)(*unknown, *points)

    return evaluate


def conductivity(problem: Any, at: Lookup) -> Array:
    if problem.has_tensor:
        return np.array(
            [[at("beta_xx"), at("beta_xy")], [at("beta_xy"), at("beta_yy")]]
        )
    return np.multiply.outer(np.eye(2), at("beta"))


def velocity(at: Lookup) -> Array:
    return np.array([at("velocity_x"), at("velocity_y")])


def assemble(problem: Any, basis: Any, u: Array) -> tuple[Any, Array]:
    """The linear system, with the coefficients of this u."""
    at = lookup(problem, basis, u)
    matrix = diffusion.assemble(basis, beta=conductivity(problem, at))
    matrix += mass.assemble(basis, weight=at("sigma"))
    vector = load.assemble(basis, weight=-at("f"))
    if getattr(problem, "conservative_1", False):
        rim = basis.boundary()
        matrix += transport.assemble(basis, velocity=velocity(at))
        matrix += outflow.assemble(rim, velocity=velocity(lookup(problem, rim, u)))
    elif problem.has_velocity:
        matrix += advection.assemble(basis, velocity=velocity(at))
    for face, kind in problem.faces.items():
        if kind in ("neumann", "robin"):
            side = basis.boundary(
                basis.mesh.facets_satisfying(partial(common.is_on, problem, face))
            )
            at = lookup(problem, side, u)
            vector += load.assemble(side, weight=at(f"boundary_{face}"))
            if kind == "robin":
                matrix += mass.assemble(side, weight=at(f"robin_h_{face}"))
    return matrix, vector


def unknowns(problem: Any, nodes: Array) -> tuple[Any, Array]:
    """The nodes' u as `spread @ unknowns + fixed`. Periodic faces share their unknowns."""
    owner, fixed = np.arange(nodes.shape[1]), np.full(nodes.shape[1], np.nan)
    for face, kind in problem.faces.items():
        on_face = common.is_on(problem, face, nodes)
        if kind == "dirichlet":
            fixed[on_face] = getattr(problem, f"boundary_{face}")(*nodes[:, on_face])
        elif kind == "periodic" and face in ("right", "top"):
            opposite = "left" if face == "right" else "bottom"
            owner[on_face] = owner[common.is_on(problem, opposite, nodes)]
    free = np.flatnonzero(np.isnan(fixed))
    _, columns = np.unique(owner[free], return_inverse=True)
    shape = (owner.size, columns.max() + 1)
    spread = scipy.sparse.csr_matrix((np.ones(free.size), (free, columns)), shape)
    return spread, np.nan_to_num(fixed)


def solve(problem: Any, n: int) -> tuple[Array, Array]:
    """Picard's iteration, damped so that a reaction or a radiating face cannot make it swing."""
    common.require(
        problem.dimension == 2 and not problem.transient, "steady 2D problems"
    )
    common.require_perfect_contact(problem)
    lines = (common.fitted_nodes(problem, axis, n) for axis in (0, 1))
    basis = skfem.Basis(skfem.MeshTri.init_tensor(*lines), skfem.ElementTriP1())
    spread, fixed = unknowns(problem, basis.doflocs)
    u = basis.ones()
    for iteration in range(MOST_ITERATIONS):
        matrix, vector = assemble(problem, basis, u)
        reduced = spread.T @ matrix @ spread, spread.T @ (vector - matrix @ fixed)
        change = spread @ skfem.solve(*reduced) + fixed - u
        u += change * (1 if iteration == 0 else 0.75)
        if not problem.depends_on_u or np.abs(change).max() < 1e-10:
            break
    return basis.doflocs.T, u
