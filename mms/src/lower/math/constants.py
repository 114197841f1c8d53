"""Print constants.rs: polynomial fits and split constants, from mpmath.

Usage: python3 constants.py | rustfmt > constants.rs
"""

from collections.abc import Callable

import mpmath as mp  # type: ignore[import-untyped]

mp.mp.dps = 80


def emit(name: str, doc: str, values: list[float]) -> None:
    """Print one array constant."""
    print(f"\n/// {doc}\npub(super) const {name}: [f64; {len(values)}] = {values!r};")


def fit(
    f: Callable[[mp.mpf], mp.mpf], low: mp.mpf, high: mp.mpf, terms: int
) -> list[float]:
    """Interpolate f at Chebyshev points. The highest power comes first."""
    return [float(c) for c in mp.chebyfit(f, [low, high], terms)]


def split(value: mp.mpf, widths: list[int]) -> list[float]:
    """Write value as a sum of floats with the given numbers of significant bits."""
    parts = []
    for bits in widths:
        with mp.workprec(bits):
            part = +value
        parts.append(float(part))
        value -= part
    return parts


def sin_tail(z: mp.mpf) -> mp.mpf:
    """(sin r - r) / r^3, for z = r^2."""
    return (mp.sinc(mp.sqrt(z)) - 1) / z


def cos_tail(z: mp.mpf) -> mp.mpf:
    """(cos r - 1 + r^2 / 2) / r^4, for z = r^2."""
    return (mp.cos(mp.sqrt(z)) - 1 + z / 2) / z**2


def exp_tail(r: mp.mpf) -> mp.mpf:
    """(exp r - 1 - r) / r^2."""
    return mp.hyp1f1(1, 3, r) / 2


def log_tail(z: mp.mpf) -> mp.mpf:
    """(2 atanh s - 2 s) / s^3, for z = s^2."""
    return 2 * (mp.atanh(mp.sqrt(z)) / mp.sqrt(z) - 1) / z


def log_far_tail(z: mp.mpf) -> mp.mpf:
    """(2 atanh s - 2 s - 2 s^3 / 3) / s^5, for z = s^2."""
    return (log_tail(z) - mp.mpf(2) / 3) / z


def main() -> None:
    """Print the Rust module."""
    angle = (mp.pi / 4) ** 2 * 1.001
    rate = mp.log(2) / 2 * 1.001
    ratio = (3 - 2 * mp.sqrt(2)) ** 2 * 1.001
    print("//! Written by constants.py. Polynomials list their highest power first.")
    print("\n#![allow(clippy::approx_constant)]")
    emit("SIN", "(sin r − r) / r³ in r², for |r| ≤ π/4.", fit(sin_tail, 0, angle, 7))
    emit(
        "COS",
        "(cos r − 1 + r²/2) / r⁴ in r², for |r| ≤ π/4.",
        fit(cos_tail, 0, angle, 6),
    )
    emit(
        "EXP",
        "(exp r − 1 − r) / r² in r, for |r| ≤ ln 2 / 2.",
        fit(exp_tail, -rate, rate, 11),
    )
    emit(
        "LOG",
        "(2 atanh s − 2s) / s³ in s², for |s| ≤ 3 − 2√2.",
        fit(log_tail, 0, ratio, 7),
    )
    emit(
        "LOG_FAR",
        "(2 atanh s − 2s − 2s³/3) / s⁵, likewise.",
        fit(log_far_tail, 0, ratio, 8),
    )
    emit("HALF_PI", "Parts of π/2.", split(mp.pi / 2, [53, 53, 53]))
    emit(
        "HALF_PI_SHORT",
        "Parts of π/2. All but the last have exact products with integers below 2²⁰.",
        split(mp.pi / 2, [33, 33, 33, 53]),
    )
    emit(
        "LN_2",
        "Parts of ln 2. The first has exact products with integers below 2¹¹.",
        split(mp.log(2), [42, 53]),
    )
    emit("TWO_THIRDS", "Parts of 2/3.", split(mp.mpf(2) / 3, [53, 53]))


if __name__ == "__main__":
    main()
