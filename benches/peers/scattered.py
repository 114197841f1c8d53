"""Writes results on scattered points, with an error of second order, into a folder."""

import sys
from pathlib import Path

import meshio
import numpy as np


def main() -> None:
    rng = np.random.default_rng(1)
    for n in (250, 500, 1000):
        centres = (np.arange(n) + 0.5) * 2 / n - 1
        x, y = (
            axis.ravel() + rng.uniform(-0.8, 0.8, n * n) / n
            for axis in np.meshgrid(centres, centres)
        )
        exact = np.where(np.hypot(x, y) <= 0.5, np.exp(x) * np.cos(y), np.sin(x + y))
        rows = rng.permutation(np.column_stack([x, y, exact + (2 + x * y) / n**2]))
        stem = Path(sys.argv[1]) / f"scattered-{n}"
        np.save(f"{stem}.npy", rows)
        np.savetxt(f"{stem}.csv", rows, "%.16e", ",", header="x,y,u", comments="")
        cells = [("vertex", np.arange(n * n)[:, None])]
        meshio.Mesh(rows * [1, 1, 0], cells, {"u": rows[:, 2]}).write(f"{stem}.vtu")


if __name__ == "__main__":
    main()
