#!/usr/bin/env python3
"""Print J_m(z) and H_m(z) on a logarithmic grid of orders and arguments: bessel/grid.csv.

Arb's series are too slow at orders of 1e5, so this starts from its H_0 and H_1 and runs the
recurrence in 192 bits: H upwards, and J downwards with the Wronskian for its scale.
"""

import cmath
from collections.abc import Iterator

from flint import acb, arb, ctx

ctx.prec = 192
ORDERS = sorted({round(10 ** (i / 4)) - 1 for i in range(21)})
UPPER_ANGLES = [0.01, 0.6, cmath.pi / 2, 2.5, 1e-4]
LOWER_ANGLES = [-0.01, -0.8, -2.8]


def upper_half_plane(z: acb, orders: set[int]) -> dict[int, tuple[acb, acb]]:
    step, top = 2 / z, max(orders)
    turned = z * -1j
    h, following = (2 / acb.pi() * turned.bessel_k(m) * phase for m, phase in [(0, -1j), (1, -1)])
    if min(h.rel_accuracy_bits(), following.rel_accuracy_bits()) < 100:
        with ctx.workprec(2000):
            return upper_half_plane(z, orders)
    hankel = {}
    for m in range(top + 1):
        if m in orders:
            hankel[m] = h, following
        h, following = following, ((m + 1) * step * following - h).mid()
    size = float(abs(z))
    j, above, found = acb(1), acb(0), {}
    for m in range(int(max(top, size) + 25 * size ** (1 / 3)) + 60, min(orders) - 1, -1):
        if m in orders:
            h, following = hankel[m]
            found[m] = j * 1j * step / acb.pi() / (above * h - j * following), h
        j, above = (m * step * j - above).mid(), j
    return found


def values(z: complex, orders: set[int]) -> dict[int, tuple[acb, acb]]:
    if z.imag >= 0:
        return upper_half_plane(acb(z), orders)
    mirrored = upper_half_plane(acb(z.conjugate()), orders)
    return {m: (j.conjugate(), (2 * j - h).conjugate()) for m, (j, h) in mirrored.items()}


def near_turning_point(size: float) -> list[int]:
    orders = (round(size + step * size ** (1 / 3)) for step in (-11, -6, -2, 0, 1, 4, 10))
    return [m for m in orders if m > 0 and size > 3]


def columns() -> Iterator[tuple[complex, list[int]]]:
    for i in range(-8, 23):
        size = 1.0137 * 10 ** (i / 4)
        yield complex(size), ORDERS + near_turning_point(size)
        angles = LOWER_ANGLES if i % 2 else UPPER_ANGLES
        yield cmath.rect(size, angles[i // 2 % len(angles)]), ORDERS[::2] + near_turning_point(size)
    yield complex(2000000.37), [1000000, *near_turning_point(2000000.37), 2010000]


def main() -> None:
    print("order,re,im,j_re,j_im,h_re,h_im,j_size,h_size")
    for z, orders in columns():
        found = values(z, {m + step for m in orders for step in (0, 1)})
        for m in sorted(set(orders)):
            (j, h), (next_j, next_h) = found[m], found[m + 1]
            parts = [j.real, j.imag, h.real, h.imag] if z.imag else [j.real, arb(0), j.real, h.imag]
            sizes = [abs(j) + abs(next_j), abs(h) + (abs(next_h) if abs(z) > m / 2 + 1 else 0)]
            cells = [part.mid().str(18, radius=False) for part in parts]
            print(m, z.real, z.imag, *cells, *(s.str(3, radius=False) for s in sizes), sep=",")


if __name__ == "__main__":
    main()
