"""Print reference.txt: hard arguments and their correctly rounded values, from mpmath.

Usage: python3 reference.py > reference.txt
"""

import mpmath as mp  # type: ignore[import-untyped]

mp.mp.prec = 1500


def closest_to_right_angles() -> list[float]:
    """For each power of two up to 2^21, the float below it that is nearest a multiple of pi/2."""
    with mp.workprec(200):
        unit = int(mp.pi * 2**159)  # pi/2 in units of 2^-160

    def distance(k: int) -> int:
        return abs(int(float(k * unit)) - k * unit)

    best = (min(range(2**e, 2 ** (e + 1)), key=distance) for e in range(21))
    return [float(k * mp.pi / 2) for k in best]


def main() -> None:
    """Print one line for each value: formula, x, y, value."""
    angles = [
        *closest_to_right_angles(),
        1e-310,
        1e-9,
        -0.7,
        1599999.9,
        -1.6e6,
        1e22,
        1.7e308,
    ]
    rates = [1e-310, -1e-9, 0.3466, -0.3465, 1.0, 19.5, 699.9, 709.7]
    arguments = {
        "sin": angles,
        "cos": angles,
        "tan": angles,
        "exp": [*rates, -708.5, -730.0, -745.0],
        "sinh": [*rates, -710.4],
        "cosh": [*rates, -710.4],
        "tanh": rates,
        "log": [
            5e-324,
            2.3e-308,
            0.7071,
            0.7072,
            1 - 2**-53,
            1 + 2**-52,
            1.4142,
            3.0,
            1.7e308,
        ],
        **{
            name: [-0.9, 0.3]
            for name in ("asin", "acos", "atan", "asinh", "atanh", "erf", "erfc")
        },
        "acosh": [1.001, 7.0],
        "sqrt": [5e-324, 2.0],
    }
    for name, xs in arguments.items():
        for x in xs:
            print(f"{name}(x) {x!r} 0 {float(getattr(mp, name)(mp.mpf(x)))!r}")
    powers = [
        (1.41, 2050.3),
        (0.71, 2050.3),
        (1 + 2**-40, 7e14),
        (-1.1, 7001.0),
        (-3.0, -20.0),
    ]
    powers += [(1e-310, 0.3), (1e300, 1.02), (10.0, -320.5), (2.0, 1 / 3)]
    powers += [(1.0000001680494612, 3806666380.0), (1 - 9e-7, 7e8), (1 - 1e-10, -6e12)]
    for x, y in powers:
        print(f"x^y {x!r} {y!r} {float(mp.mpf(x) ** mp.mpf(y))!r}")


if __name__ == "__main__":
    main()
