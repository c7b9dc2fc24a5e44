"""Recovers a graded profile from noisy far fields, and plots it.

python examples/invert.py [PICTURE]
"""

import sys
import time

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.optimize import least_squares

import radscat

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]

ANGLES = np.linspace(0, 180, 91)
WAVENUMBERS = [2.0, 4.0, 8.0, 12.0, 16.0, 24.0]
KNOTS = np.linspace(0, 1, 25)
NOISE = 0.01
# The weight of the profile's second differences, which steadies what low frequencies cannot see.
SMOOTHING = 10 * np.diff(np.eye(len(KNOTS)), 2, axis=0)


def true_contrast(r: Reals) -> Reals:
    return 0.6 * np.exp(-((r / 0.3) ** 2)) + 0.35 * np.exp(-(((r - 0.65) / 0.12) ** 2))


def measure(k: float, random: np.random.Generator) -> tuple[Complexes, float]:
    """The far field with noise, and the standard deviation of its real and imaginary parts."""
    exact = radscat.solve(radscat.Problem(radscat.Layer(1, q=true_contrast), k=k)).far_field(ANGLES)
    deviation = NOISE * np.sqrt(np.mean(abs(exact) ** 2) / 2)
    noise = random.normal(size=exact.shape) + 1j * random.normal(size=exact.shape)
    return exact + deviation * noise, deviation


def model(values: Reals, k: float) -> radscat.Problem:
    layer = radscat.Layer(1, q=radscat.Table(KNOTS, values))
    return radscat.Problem(layer, k=k, tolerance=1e-7)


def fit(start: Reals, data: dict[float, tuple[Complexes, float]]) -> tuple[Reals, float]:
    """The best values at the knots, and their mean squared misfit in units of the noise."""

    def stack(blocks: list[Complexes], smoothing: Reals) -> Reals:
        joined = np.concatenate(blocks)
        return np.concatenate([joined.real, joined.imag, smoothing])

    def residuals(values: Reals) -> Reals:
        blocks = [
            (radscat.solve(model(values, k)).far_field(ANGLES) - measured) / deviation
            for k, (measured, deviation) in data.items()
        ]
        return stack(blocks, SMOOTHING @ values)

    def jacobian(values: Reals) -> Reals:
        table = radscat.Unknown.table(0)
        blocks = [
            radscat.solve(model(values, k)).jacobian(table).far_field(ANGLES) / deviation
            for k, (_, deviation) in data.items()
        ]
        return stack(blocks, SMOOTHING)

    result = least_squares(residuals, start, jacobian, method="lm", ftol=1e-4)
    return result.x, float(np.mean(result.fun[: -len(SMOOTHING)] ** 2))


def main(picture: str = "invert.png") -> None:
    random, started = np.random.default_rng(1), time.perf_counter()
    values, data = np.zeros(len(KNOTS)), {}
    # Each wavenumber starts from the fit to the lower ones, which keeps it out of local minima.
    for k in WAVENUMBERS:
        data[k] = measure(k, random)
        values, misfit = fit(values, data)
        print(f"up to k = {k:2.0f}: chi-squared per datum {misfit:.2f}")

    r = np.linspace(0, 1, 400)
    recovered = model(values, 1).eps(r).real - 1
    print(f"largest error of q: {abs(recovered - true_contrast(r)).max():.4f}")
    print(f"seconds: {time.perf_counter() - started:.2f}")

    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    axes.plot(r, true_contrast(r), color="0.7", linewidth=4, label="true")
    axes.plot(r, recovered, color="C3", label=f"recovered from data with {NOISE:.0%} noise")
    axes.set(xlabel="$r$", ylabel="$q(r)$")
    axes.legend()
    figure.savefig(picture, dpi=150)
    print(f"wrote {picture}")


if __name__ == "__main__":
    main(*sys.argv[1:])
