"""What the gallery's solvers share: the problem, a mesh line, and the output."""

import argparse
import runpy
import sys
from collections.abc import Callable
from itertools import pairwise
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

FACES = ["left", "right", "bottom", "top", "back", "front"]
LACKS_THE_FEATURE = 77


def parser(description: str | None) -> argparse.ArgumentParser:
    """A command line that starts with {problem.py} {n} {out}."""

    def load(path: str) -> SimpleNamespace:
        return SimpleNamespace(**runpy.run_path(path))

    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("problem", type=load, help="the exported problem")
    parser.add_argument("n", type=int, help="the cells along each axis")
    parser.add_argument("out", help="the file for the result")
    return parser


def run(main: Callable[[], None]) -> None:
    """Run as a program, which says by its exit code what a function raises."""
    try:
        main()
    except NotImplementedError as error:
        print(error, file=sys.stderr)
        sys.exit(LACKS_THE_FEATURE)


def require(condition: object, what: str) -> None:
    """Have a check skipped, unless the solver can take its problem."""
    if not condition:
        raise NotImplementedError(f"it takes only {what}")


def require_perfect_contact(problem: Any) -> None:
    for k in range(1, problem.layer_count):
        law = getattr(problem, f"partition_{k}"), getattr(problem, f"resistance_{k}")
        require(law == (1, 0), "perfect contact")


def layer_ends(problem: Any, axis: int) -> list[float]:
    """The positions on an axis of the two faces, and of each interface between them."""
    require(problem.normal_axis is not None, "flat layers")
    numbers = range(1, problem.layer_count if axis == problem.normal_axis else 0)
    low, high = problem.domain[axis]
    return [low, *(getattr(problem, f"interface_{k}") for k in numbers), high]


def fitted_nodes(problem: Any, axis: int, n: int, grading: float = 1) -> Array:
    """About n cells along an axis, with a node on each interface.

    In each layer the distance from the interface grows as s**grading, for even s.
    """
    ends = layer_ends(problem, axis)
    nodes = ends[:1]
    for start, end in pairwise(ends):
        cells = max(1, round(n * (end - start) / (ends[-1] - ends[0])))
        s = np.arange(1, cells) / cells
        power = grading if len(ends) > 2 else 1
        share = 1 - (1 - s) ** power if start == ends[0] else s**power
        nodes += [*(start + (end - start) * share), end]
    return np.array(nodes)


def is_on(problem: Any, face: str, points: Array) -> NDArray[np.bool_]:
    """Which of the points, a row for each axis, lie on a face."""
    axis, side = divmod(FACES.index(face), 2)
    return np.abs(points[axis] - problem.domain[axis][side]) < 1e-12


def save(path: str, points: Array, **columns: Array) -> None:
    """Write a header, and a row with all 17 digits for each point."""
    table = dict(zip("xyz", points)) | columns
    rows = np.column_stack([np.ravel(column) for column in table.values()])
    np.savetxt(path, rows, fmt="%.16e", header=" ".join(table), comments="")
