"""Cell-centred finite volumes in 1D and 2D, with FiPy. Its steps in time are backward Euler.

    jumpwise check --no-jumps --transient --expect-order time=1 --solver with_fipy.py:solve

It takes flat layers in perfect contact, with no jumps in u or in the flux, and
Dirichlet or Neumann faces.
"""

from functools import partial
from typing import Any

import common
import fipy
import numpy as np
from common import Array


def make_mesh(problem: Any, n: int) -> Any:
    """A grid with a face on each interface."""
    common.require(problem.dimension < 3, "1D and 2D problems")
    axes = range(problem.dimension)
    widths = [np.diff(common.fitted_nodes(problem, axis, n)) for axis in axes]
    grid = fipy.Grid1D(*widths) if problem.dimension == 1 else fipy.Grid2D(*widths)
    return grid + [[low] for low, _ in problem.domain]


def solve(
    problem: Any, n: int, steps: int | None = None, mean: str = "harmonic"
) -> tuple[Array, Array]:
    common.require_perfect_contact(problem)
    kinds = set(problem.faces.values())
    common.require(kinds <= {"dirichlet", "neumann"}, "Dirichlet and Neumann faces")
    mesh = make_mesh(problem, n)
    centres, face_centres = mesh.cellCenters.value, mesh.faceCenters.value
    start = [problem.t_start] if problem.transient else []

    def in_cells(field: Any) -> Any:
        return fipy.CellVariable(mesh=mesh, value=field(*centres, *start))

    u = fipy.CellVariable(mesh=mesh, value=0.0)
    beta, sigma, f = map(in_cells, (problem.beta, problem.sigma, problem.f))
    on_faces = beta.harmonicFaceValue if mean == "harmonic" else beta.faceValue
    given = {
        kind: np.zeros(mesh.numberOfFaces, dtype=bool)
        for kind in ("dirichlet", "neumann")
    }
    for name, kind in problem.faces.items():
        given[kind] |= common.is_on(problem, name, face_centres)
    boundary = fipy.FaceVariable(mesh=mesh, value=0.0)
    u.constrain(boundary, where=given["dirichlet"])
    inflow = (boundary * given["neumann"] * mesh.faceNormals).divergence
    balance = fipy.DiffusionTerm(on_faces) - fipy.ImplicitSourceTerm(sigma) - f + inflow
    # The default tolerance would leave an error larger than the scheme's.
    solver = fipy.LinearLUSolver(tolerance=1e-14)

    def set_data(*time: float) -> None:
        f.value = problem.f(*centres, *time)
        for name in problem.faces:
            value = getattr(problem, f"boundary_{name}")(*face_centres, *time)
            boundary.setValue(value, where=common.is_on(problem, name, face_centres))

    if not problem.transient:
        set_data()
        balance.solve(var=u, solver=solver)
        return centres.T, u.value
    u.value = problem.initial(*centres, *start)
    equation = fipy.TransientTerm(in_cells(problem.capacity)) == balance
    times, dt = np.linspace(
        problem.t_start, problem.t_end, (steps or n) + 1, retstep=True
    )
    for time in times[1:]:
        set_data(time)
        equation.solve(var=u, dt=dt, solver=solver)
    return centres.T, u.value


solve_arithmetic = partial(solve, mean="arithmetic")


def main() -> None:
    options = common.parser(__doc__)
    options.add_argument(
        "--mean",
        choices=["harmonic", "arithmetic"],
        default="harmonic",
        help="how β on a face comes from the cells beside it",
    )
    options.add_argument("--steps", type=int, help="the steps in time; n by default")
    arguments = options.parse_args()
    centres, u = solve(arguments.problem, arguments.n, arguments.steps, arguments.mean)
    common.save(arguments.out, centres.T, u=u)


if __name__ == "__main__":
    common.run(main)
