"""The gallery's solvers, with the mistake that the variable DEFECT names."""

import os
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[2] / "examples" / "gallery"))
import nonlinear

DEFECT = os.environ["DEFECT"]
conductivity, velocity = nonlinear.conductivity, nonlinear.velocity


def fuller(problem, n):
    identity = np.eye(2)[..., None, None]
    if DEFECT == "off-diagonal-dropped":
        nonlinear.conductivity = lambda *given: conductivity(*given) * identity
    if DEFECT == "velocity-transposed":
        nonlinear.velocity = lambda at: velocity(at)[::-1]
    if DEFECT == "upwinded" and problem.has_velocity:
        # On a grid, upwinding is the central scheme with a diffusion of |w| h / 2.
        nonlinear.conductivity = lambda problem, at: (
            conductivity(problem, at) + identity * np.abs(velocity(at)) / (2 * n)
        )
    if DEFECT == "one-iteration":
        nonlinear.MOST_ITERATIONS = 1
    if DEFECT == "faces-not-joined":
        faces = {
            face: kind for face, kind in problem.faces.items() if kind != "periodic"
        }
        problem.faces = faces
    return nonlinear.solve(problem, n)
