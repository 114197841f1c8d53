"""Has meshio read a result, and writes its last step as FOLDER/last.vtu, with its FOLDER/time.

Usage: with_meshio.py FORMAT FILE FOLDER
"""

import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

LACKS_PACKAGE = 3

Read = tuple[Any, list[float]]


def xdmf(meshio: Any, path: str) -> Read:
    grids = ElementTree.parse(path).findall("Domain/Grid")
    series = [grid for grid in grids if grid.get("CollectionType") == "Temporal"]
    if not series:
        return meshio.xdmf.read(path), []

    def time(step: ElementTree.Element) -> float:
        return float(step.findall("Time")[0].attrib["Value"])

    steps = [step for one in series for step in one.findall("Grid")]
    times = sorted({time(step) for step in steps})
    last = [step for step in steps if time(step) == times[-1]]
    with meshio.xdmf.TimeSeriesReader(path) as reader:
        # A step may have a mesh of its own, and meshio would take the first step's.
        own = [step for step in last if step.find("Geometry") is not None]
        meshes = own[:1] or [
            grid for grid in grids + steps if grid.find("Geometry") is not None
        ]
        if len(meshes) != 1:
            raise ValueError(f"it has {len(meshes)} meshes")
        reader.mesh_grid = meshes[0]
        mesh = meshio.Mesh(*reader.read_points_cells())
        # FEniCSx writes a series for each function, and meshio would take only one.
        reader.collection = last
        for index in range(len(last)):
            _, at_points, in_cells = reader.read_data(index)
            for known, more in [
                (mesh.point_data, at_points),
                (mesh.cell_data, in_cells),
            ]:
                for name in known.keys() & more.keys():
                    raise ValueError(f"it has several fields `{name}` at its last time")
                known.update(more)
    return mesh, times


def exodus(meshio: Any, path: str, folder: Path) -> Read:
    """meshio takes the first time, so it gets a copy that has only the last."""
    import netCDF4

    copy = folder / "last.e"
    with netCDF4.Dataset(path) as whole, netCDF4.Dataset(copy, "w") as last:
        whole.set_auto_mask(False)
        stated = whole.variables.get("time_whole")
        times = [] if stated is None else [float(time) for time in stated[:]]
        for name, dimension in whole.dimensions.items():
            last.createDimension(name, 1 if name == "time_step" else len(dimension))
        for name, variable in whole.variables.items():
            if name.startswith(("coord", "connect", "name_", "vals_nod", "vals_elem")):
                kept = last.createVariable(name, variable.dtype, variable.dimensions)
                if name.startswith("connect"):
                    kept.elem_type = variable.elem_type
                kept[:] = (
                    variable[-1:] if "time_step" in variable.dimensions else variable[:]
                )
    return meshio.exodus.read(str(copy)), times


def gmsh(meshio: Any, path: str) -> Read:
    """meshio takes values in the order of the file, where Gmsh matches them to nodes by tag."""
    import numpy as np

    node_tags: list[Any] = []
    times: list[float] = []

    def watch(module: Any) -> None:
        read_nodes, read_data = module._read_nodes, module._read_data

        def nodes(*arguments: Any) -> Any:
            found = read_nodes(*arguments)
            node_tags.append(found[1])
            return found

        def data(
            file: Any, section: str, fields: Any, size: int, is_ascii: bool
        ) -> None:
            start = file.tell()
            names, reals, counts = [
                [file.readline().decode() for _ in range(int(file.readline()))]
                for _ in range(3)
            ]
            # In binary, meshio refuses tags that are out of order.
            rows = range(int(counts[2]))
            tags = [int(file.readline().split()[0]) for _ in rows] if is_ascii else rows
            file.seek(start)
            read_data(file, section, fields, size, is_ascii)
            name = names[0].strip().replace('"', "")
            fields[name] = fields[name][np.argsort(tags)]
            if section == "NodeData":
                fields[name] = fields[name][np.argsort(np.argsort(node_tags[-1]))]
            times.extend(time for time in map(float, reals[:1]) if time != 0)

        module._read_nodes, module._read_data = nodes, data

    for module in [meshio.gmsh._gmsh22, meshio.gmsh._gmsh40, meshio.gmsh._gmsh41]:
        watch(module)
    return meshio.gmsh.read(path), times


def convert(kind: str, path: str, folder: Path) -> None:
    import meshio

    if kind == "XDMF":
        mesh, times = xdmf(meshio, path)
    elif kind == "Exodus":
        mesh, times = exodus(meshio, path, folder)
    elif kind == "Gmsh":
        mesh, times = gmsh(meshio, path)
    else:
        mesh, times = meshio.vtk.read(path), []
    # Sets of points and cells are of no use here, and some cannot be written.
    last = meshio.Mesh(mesh.points, mesh.cells, mesh.point_data, mesh.cell_data)
    meshio.vtu.write(
        str(folder / "last.vtu"), last, compression=None, header_type="UInt64"
    )
    (folder / "time").write_text(repr(times[-1]) if times else "")


if __name__ == "__main__":
    try:
        convert(sys.argv[1], sys.argv[2], Path(sys.argv[3]))
    except ImportError as error:
        print(error.name, file=sys.stderr)
        sys.exit(LACKS_PACKAGE)
