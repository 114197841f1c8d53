"""Prints the values that `problem.using(MODULE)` gives for the calls in calls.txt."""

import importlib
import runpy
import sys

import numpy as np

module = importlib.import_module(sys.argv[1])

if sys.argv[1] == "sympy":

    def evaluate(function, point):
        symbols = module.symbols(f"a:{len(point)}", real=True)
        return module.lambdify(symbols, function(*symbols), "math")(*point)

elif sys.argv[1] == "ufl":
    from ufl.core.terminal import Terminal

    class Given(Terminal):
        """A scalar whose value is unknown until it is evaluated."""

        ufl_shape = ()

        def __init__(self, value):
            super().__init__()
            self.value = value

        def __repr__(self):
            return f"Given({self.value})"

        def ufl_domains(self):
            return ()

        def evaluate(self, *_):
            return self.value

    def evaluate(function, point):
        return function(*map(Given, point)).evaluate((), {}, (), {})

elif sys.argv[1] == "ngsolve":
    from ngsolve.meshes import Make1DMesh

    mesh = Make1DMesh(1)

    def evaluate(function, point):
        # Integration takes the vectorised path, as assembly does.
        return module.Integrate(function(*map(module.Parameter, point)), mesh, order=0)

else:
    importlib.import_module("jax").config.update("jax_enable_x64", True)

    def evaluate(function, point):
        value = function(*(module.full(2, c) for c in point))
        assert isinstance(value, module.ndarray) and value.shape == (2,)
        return value[0]


problems = {}
with open("calls.txt") as calls, np.errstate(all="ignore"):
    for file, name, *point in map(str.split, calls):
        if file not in problems:
            problems[file] = runpy.run_path(file)["using"](module)
        item = getattr(problems[file], name)
        print(float(evaluate(item, [*map(float, point)]) if point else item))
