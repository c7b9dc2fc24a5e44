#!/usr/bin/env python3
"""Print a table of J and H from mpmath: make_orders.py half|zeros

`half` has half-integer orders in every regime and quadrant. `zeros` has whole and half-integer
orders at the doubles nearest to zeros of J and Y.
"""

import cmath
import sys
from collections.abc import Iterator

from mpmath import mp

mp.dps = 40
EFFORT = {"maxterms": 10**6, "maxprec": 10**5}
ANGLES = [0.01, 0.6, cmath.pi / 2, 2.5, 3.13, -0.01, -0.8, -2.8, 1e-4]


def half() -> Iterator[tuple[float, complex]]:
    count = 0
    for whole in [0, 1, 2, 5, 17, 44, 49, 50, 63, 64, 150, 700, -1, -2, -31]:
        order = whole + 0.5
        near = [abs(order) + step * abs(order) ** (1 / 3) for step in (-6, -1, 0.1, 3, 11)]
        for size in [1.37e-30, 1.37e-3, 0.71, 2.9, 31.7, 260.3, 1507.1, *near]:
            if size > 0:
                yield order, complex(size)
                yield order, cmath.rect(size, ANGLES[count % len(ANGLES)])
                count += 1
        yield from ((order, complex(x)) for x in (-7.3, 1.0137e6))
    yield from ((10000.5, complex(x)) for x in (3.1, 9990.3, 10100.7))


def zeros() -> Iterator[tuple[float, complex]]:
    for order in [0, 0.5, 1, 1.5, 2, 2.5, 7, 7.5, 30, 30.5, 60, 60.5]:
        for index in [1, 2, 3, 4, 5, 6, 7, 8, 40] if order < 2 else [1, 2, 9]:
            for zero in (mp.besseljzero, mp.besselyzero):
                x = complex(zero(order, index))
                # A library may reach one order through a zero of another.
                yield from [(order, x), (order + 3, x)]


def hankel(order: float, z: complex) -> "mp.mpc":
    """Above the axis J + iY would cancel, so H comes from K (DLMF 10.27.8)."""
    if z.imag > 0:
        return 2 / mp.pi * mp.expjpi(-(order + 1) / 2) * mp.besselk(order, -1j * z, **EFFORT)
    return mp.besselj(order, z, **EFFORT) + 1j * mp.bessely(order, z, **EFFORT)


def main() -> None:
    print("order,re,im,j_re,j_im,h_re,h_im,j_size,h_size")
    for order, z in {"half": half, "zeros": zeros}[sys.argv[1]]():
        j, h = mp.mpc(mp.besselj(order, z, **EFFORT)), hankel(order, z)
        sizes = [abs(j), abs(h)]
        if abs(z) > abs(order) / 2 + 1:
            outer = order + (1 if order >= 0 else -1)
            sizes = [abs(j) + abs(mp.besselj(outer, z, **EFFORT)), abs(h) + abs(hankel(outer, z))]
        cells = [mp.nstr(part, 18) for part in (j.real, j.imag, h.real, h.imag)]
        print(order, z.real, z.imag, *cells, *(mp.nstr(size, 3) for size in sizes), sep=",")


if __name__ == "__main__":
    main()
