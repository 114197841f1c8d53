"""Calls a Python function as a solver, for Jumpwise.

With the arguments FILE FUNCTION FOLDER N STEPS it makes one call. With the first two
alone it makes one for each request on standard input, and lasts until that ends.
"""

import sys

# The working folder must not hide the modules below.
if sys.path and sys.path[0] == "":
    del sys.path[0]

import faulthandler
import inspect
import os
import traceback
import types
from typing import Any

AXES = "xyz"


class Misuse(Exception):
    """The function cannot be called as a solver."""


def load(path: str, module: types.ModuleType) -> types.ModuleType:
    """Run a file from its source: cached bytecode can miss a quick edit."""
    module.__file__ = path
    with open(path, "rb") as source:
        exec(compile(source.read(), path, "exec"), vars(module))  # noqa: S102
    return module


def find(path: str, name: str) -> Any:
    path = os.path.abspath(path)
    folder, file = os.path.split(path)
    sys.argv = [path]
    sys.path.insert(0, folder)
    module = types.ModuleType(os.path.splitext(file)[0])
    sys.modules.setdefault(module.__name__, module)
    function = getattr(load(path, module), name, None)
    if not callable(function):
        raise Misuse(f"{file} has no function `{name}`")
    return function


def takes(function: Any, keywords: Any) -> bool:
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):
        return True
    try:
        signature.bind(None, None, **keywords)
    except TypeError:
        return False
    return True


def check_signature(function: Any, keywords: Any) -> None:
    if takes(function, keywords):
        return
    if keywords and takes(function, {}):
        raise NotImplementedError("the problem is in time, and it takes no `steps=`")
    if takes(function, {"steps": 1}):
        raise NotImplementedError("it needs `steps`, and the problem is steady")
    raise Misuse("the function must take (problem, n), and `steps=` in time")


def columns(points: Any, u: Any, dimension: int) -> Any:
    import numpy as np

    points, u = np.asarray(points), np.ravel(u)
    table = points.reshape(-1, 1) if points.ndim == 1 else points
    if table.ndim == 2 and len(table) != len(u):
        table = table.T
    if table.ndim != 2 or len(table) != len(u) or not dimension <= table.shape[1] <= 3:
        sys.exit(
            f"The function returned {len(u)} values, and points of shape "
            f"{points.shape} where {(len(u), dimension)} is expected."
        )
    return {**dict(zip(AXES, table.T)), "u": u}


def as_array(result: Any, dimension: int) -> Any:
    """What the function returned, in a form that a .npy file holds."""
    import numpy as np

    if result is None:
        sys.exit("The function returned None, where (points, u) is expected.")
    if isinstance(result, tuple) and len(result) == 2:
        result = columns(result[0], result[1], dimension)
    elif isinstance(result, tuple) and len(result) == dimension + 1:
        result = dict(zip([*AXES[:dimension], "u"], result))
    if not isinstance(result, dict):
        return np.asarray(result)
    fields = {str(name): np.ravel(column) for name, column in result.items()}
    layout = [(name, column.dtype) for name, column in fields.items()]
    return np.rec.fromarrays(list(fields.values()), dtype=layout)


def call(function: Any, folder: str, n: int, steps: int) -> None:
    keywords = {"steps": steps} if steps else {}
    check_signature(function, keywords)
    problem = load(os.path.join(folder, "mms.py"), types.ModuleType("mms"))
    dimension = problem.dimension
    array = as_array(function(problem, n, **keywords), dimension)
    import numpy as np

    np.save(os.path.join(folder, "u.npy"), array, allow_pickle=False)


def serve(path: str, name: str) -> None:
    # The function gets the empty input that a program gets, and may redirect its output.
    requests, bell = os.fdopen(os.dup(0), "rb"), os.dup(2)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    home, function = os.getcwd(), None
    for line in requests:
        n, steps, length = map(int, line.split())
        folder = os.fsdecode(requests.read(length))
        os.chdir(home)
        try:
            function = function or find(path, name)
            call(function, folder, n, steps)
            reply = "returned:"
        except NotImplementedError as error:
            reply = f"unsupported:{error}"
        except Misuse as error:
            reply = f"misused:{error}"
        for stream in sys.stdout, sys.stderr:
            if not getattr(stream, "closed", True):
                stream.flush()
        draft = os.path.join(folder, "reply.new")
        with open(draft, "w", encoding="utf-8", errors="replace") as file:
            file.write(reply)
        os.replace(draft, os.path.join(folder, "reply"))
        os.write(bell, b"\0")


def main(path: str, name: str, *request: str) -> None:
    faulthandler.enable()
    try:
        if request:
            call(find(path, name), request[0], int(request[1]), int(request[2]))
        else:
            serve(path, name)
    except Exception as error:  # noqa: BLE001
        frames = error.__traceback__
        while frames and frames.tb_frame.f_globals is globals():
            frames = frames.tb_next
        traceback.print_exception(type(error), error, frames)
        sys.exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])
