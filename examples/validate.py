"""Measures the convergence of another solver against radscat.

The other solver here is the five-point finite-difference scheme on a square, with a perfectly
matched layer. Put your own in the place of `finite_differences`.

    python examples/validate.py
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spsolve

import radscat

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]

K = 6.0
# The grid covers |x|, |y| < EDGE, and absorbs outside INTERIOR.
INTERIOR, EDGE = 1.25, 2.0


def contrast(r: Reals) -> Reals:
    return np.where(r < 1, (1 - r**2) ** 4, 0.0)


def finite_differences(cells: int) -> tuple[Reals, Reals, Complexes]:
    """The nodes, and the scattered field there of a plane wave along +x."""

    def stretch(x: Reals) -> Complexes:
        depth = np.maximum(abs(x) - INTERIOR, 0) / (EDGE - INTERIOR)
        return np.asarray(1 + 6j * depth**2)

    edges, step = np.linspace(-EDGE, EDGE, cells + 1, retstep=True)
    nodes, middles = edges[1:-1], (edges[1:] + edges[:-1]) / 2
    slope = sparse.diags([1.0, -1.0], [0, -1], shape=(cells, cells - 1)) / step
    second = (
        -sparse.diags(1 / stretch(nodes)) @ slope.T @ sparse.diags(1 / stretch(middles)) @ slope
    )

    x, y = np.meshgrid(nodes, nodes)
    q = contrast(np.hypot(x, y)).ravel()
    operator = sparse.kronsum(second, second) + sparse.diags(K**2 * (1 + q))
    scattered = spsolve(operator.tocsc(), -(K**2) * q * np.exp(1j * K * x.ravel()))
    return x, y, scattered.reshape(x.shape)


def main() -> None:
    reference = radscat.solve(radscat.Problem(radscat.Layer(1, q=contrast), k=K))
    print(f"error estimate of the reference: {reference.error_estimate:.0e}")
    print("cells     error  order")
    previous = None
    for cells in (24, 48, 96, 192):
        x, y, computed = finite_differences(cells)
        inside = np.maximum(abs(x), abs(y)) <= INTERIOR
        exact = reference.field(x[inside], y[inside], scattered=True)
        error = abs(computed[inside] - exact).max() / abs(exact).max()
        order = f"{np.log2(previous / error):7.2f}" if previous else ""
        print(f"{cells:5}{error:10.2e}{order}")
        previous = error


if __name__ == "__main__":
    main()
