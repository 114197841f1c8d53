"""The benchmarks' problems. Each formula is valid both in a case file and in SymPy."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """Layers across x, with Dirichlet faces."""

    u: tuple[str, ...]
    beta: tuple[str, ...]
    lengths: tuple[int, ...]
    interfaces: tuple[str, ...] = ("1/3",)

    def toml(self) -> str:
        """The problem as a case file."""
        axes = (f"{axis} = [0, {length}]" for axis, length in zip("xyz", self.lengths))
        layers = (
            f'[[layer]]\nu = "{u}"\nbeta = "{beta}"'
            for u, beta in zip(self.u, self.beta)
        )
        interfaces = (f'[[interface]]\nat = "{at}"' for at in self.interfaces)
        return "\n".join(
            [f"domain = {{ {', '.join(axes)} }}", *layers, *interfaces, ""]
        )


U_2D = ("sin(5*x)*cos(y)", "cos(3*x)*cos(y)")
U_3D = ("sin(5*x)*cos(y)*cos(z)", "cos(3*x)*cos(y)*cos(z)")

PROBLEMS = {
    "example-1": Problem(("sin(5*x)", "cos(3*x)"), ("1 + x**2", "log(2 + x)"), (1,)),
    "paper-2d": Problem(U_2D, ("1.5", "3"), (1, 1)),
    "constant-3d": Problem(U_3D, ("1.5", "3"), (1, 1, 1)),
    "varying-2d": Problem(U_2D, ("2 + x*sin(y)", "1000*(1 + x*y)"), (1, 1)),
    "varying-3d": Problem(U_3D, ("2 + x*sin(y + z)", "1000*(1 + x*y*z)"), (1, 1, 1)),
}


def contrasted(contrast: str) -> Problem:
    """β varies in x and y, and is about `contrast` times larger on the right."""
    return Problem(U_2D, ("2 + x*sin(y)", f"{contrast}*(1 + x*y)"), (1, 1))


def stretched(width: int, height: int) -> Problem:
    """The problem `varying-2d`, drawn out to this box."""
    plain = PROBLEMS["varying-2d"]

    def stretch(formulas: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(
            f.replace("x", f"(x/{width})").replace("y", f"(y/{height})")
            for f in formulas
        )

    return Problem(
        stretch(plain.u), stretch(plain.beta), (width, height), (f"{width}/3",)
    )


def layered(count: int) -> Problem:
    """A 1D problem in which no two layers have the same formulas."""
    return Problem(
        tuple(f"sin({2 + layer % 5}*x + {layer}/7)" for layer in range(count)),
        tuple(f"{1 + layer % 7} + x**2/{layer + 1}" for layer in range(count)),
        (1,),
        tuple(f"{index}/{count}" for index in range(1, count)),
    )
