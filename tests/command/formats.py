"""Has NumPy, meshio and NGSolve write one field in each of their forms.

The field is exp(x) sin(2y + 1) + (1 + x)/N² on the unit square, which no swap of the axes leaves
alone. The files are FORM-N.EXTENSION, with `cells` in the form if they hold cell centres.
"""

import sys
from itertools import product

import meshio
import netCDF4
import ngsolve
import numpy as np
from ngsolve.meshes import MakeStructured2DMesh
from numpy.typing import NDArray

Array = NDArray[np.float64]


def field(x: Array, y: Array, n: int) -> Array:
    return np.exp(x) * np.sin(2 * y + 1) + (1 + x) / n**2


def with_numpy(n: int) -> None:
    side = np.linspace(0, 1, n + 1)
    x, y = np.meshgrid(side, side, indexing="ij")
    u = field(x, y, n)
    columns = np.array([x.ravel(), y.ravel(), u.ravel()])
    forms = {
        "grid": u,
        "fortran-grid": np.asfortranarray(u),
        "cells": field(x[1:, 1:] - 0.5 / n, y[1:, 1:] - 0.5 / n, n),
        "rows": np.ascontiguousarray(columns.T),
        "transposed": columns.T,
        "columns": columns,
        "big-endian": columns.T.astype(">f8"),
        "single": columns.T.astype(np.float32),
        "records": np.array(list(zip(*columns[::-1])), [(c, float) for c in "Tyx"]),
    }
    for form, array in forms.items():
        np.save(f"{form}-{n}.npy", array)
    np.savetxt(f"savetxt-{n}.csv", columns.T, delimiter=",", header="x,y,phi")


def with_meshio(n: int) -> None:
    side = np.linspace(0, 1, n + 1)
    points = np.array([[x, y, 0] for x, y in product(side, side)])
    first = np.array([i * (n + 1) + j for i, j in product(range(n), repeat=2)])
    quads = first[:, None] + [0, n + 1, n + 2, 1]
    x, y, _ = points.T
    on_points = meshio.Mesh(points, {"quad": quads}, point_data={"T": field(x, y, n)})
    on_points.write(f"meshio-{n}.dat", "tecplot")
    on_points.write(f"legacy-{n}.vtk")
    on_points.write(f"single-step-{n}.xdmf")
    # Gmsh matches values to nodes by their tags, which here run backwards.
    tags = np.arange(len(points), 0, -1)
    sections = {
        "MeshFormat": ["2.2 0 8"],
        "Nodes": [len(tags), *(f"{tag} {a} {b} 0" for tag, a, b in zip(tags, x, y))],
        "Elements": [1, "1 3 2 0 1 " + " ".join(map(str, tags[quads[0]]))],
        "NodeData": [1, '"T"', 1, 0, 3, 0, 1, len(tags)]
        + [
            f"{tag} {u}"
            for tag, u in np.roll(np.array([*zip(tags, field(x, y, n))], object), 5, 0)
        ],
    }
    with open(f"gmsh-{n}.msh", "w") as file:
        for name, lines in sections.items():
            print(f"${name}", *lines, f"$End{name}", sep="\n", file=file)
    with meshio.xdmf.TimeSeriesWriter(f"series-{n}.xdmf") as series:
        series.write_points_cells(points, on_points.cells)
        for t in [0.0, 0.5, 1.0]:
            series.write_data(t, point_data={"T": t * field(x, y, n)})
    # As in MOOSE's files, the first time holds the initial guess.
    on_points.write(f"exodus-{n}.e")
    with netCDF4.Dataset(f"exodus-{n}.e", "a") as exodus:
        exodus["time_whole"][:] = [0, 1]
        exodus["vals_nod_var1"][:] = [0 * x, field(x, y, n)]
    on_points.cell_data["material"] = [np.ones(n * n, dtype=int)]
    on_points.write(f"zlib-{n}.vtu")
    on_points.write(f"long-headers-{n}.vtu", header_type="UInt64")
    on_points.write(f"plain-{n}.vtu", compression=None)
    on_points.write(f"ascii-{n}.vtu", binary=False)
    x, y, _ = points[quads].mean(axis=1).T
    on_cells = meshio.Mesh(points, {"quad": quads}, cell_data={"T": [field(x, y, n)]})
    on_cells.write(f"cells-{n}.vtu")
    on_cells.write(f"cells-meshio-{n}.dat", "tecplot")


def with_ngsolve(n: int) -> None:
    """It appends raw bytes, and repeats a point for each element that has it."""
    u = ngsolve.exp(ngsolve.x) * ngsolve.sin(2 * ngsolve.y + 1) + (1 + ngsolve.x) / n**2
    mesh = MakeStructured2DMesh(quads=False, nx=n, ny=n)
    ngsolve.VTKOutput(mesh, coefs=[u], names=["heat"], filename=f"ngsolve-{n}").Do()


if __name__ == "__main__":
    for n, write in product(sys.argv[1:], [with_numpy, with_meshio, with_ngsolve]):
        write(int(n))
