"""The LP modes of a parabolic core from their closed form. Prints JSON: the best time, and n_eff.

Run by `cargo xtask bench`. The fibre is that of `fibres.rs`.
"""

import json
import timeit
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import hyp1f1, kve

CLADDING = 1.45
APERTURE = 0.2
V = 2 * np.pi / 0.85 * 25 * APERTURE


def wronskian(b: Any, m: int) -> Any:
    """Of Kummer's function in the core with K_m outside it, at the normalised index b."""
    a = (m + 1) / 2 - V * (1 - b) / 4
    w = V * np.sqrt(b)
    outside = w * kve(m - 1, w) / kve(m, w)
    slope = 2 * V * a / (m + 1) * hyp1f1(a + 1, m + 2, V)
    return (2 * m - V + outside) * hyp1f1(a, m + 1, V) + slope


def indices() -> list[float]:
    grid = np.linspace(1e-9, 1, 200)
    roots = [
        brentq(wronskian, grid[at], grid[at + 1], (m,), xtol=1e-14)
        for m in range(int(V / 2) + 2)
        for at in np.flatnonzero(np.diff(np.sign(wronskian(grid, m))))
    ]
    return sorted((float(np.sqrt(CLADDING**2 + APERTURE**2 * b)) for b in roots), reverse=True)


print(json.dumps({"seconds": min(timeit.repeat(indices, number=1, repeat=10)), "n_eff": indices()}))
