"""Fits a nanoshell's two radii, and the spectrometer's offset, to a noisy extinction spectrum.

An offset moves every wavelength, so its column is the derivative by the wavelength.
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import radscat
from radscat import Host, Layer, Problem

Reals = NDArray[np.float64]

HERE = Path(__file__).parent
WAVELENGTHS = np.linspace(550, 1100, 56)
NOISE = 0.002
SHELL = Problem(
    [Layer("core", material=HERE / "silica.yml"), Layer("outer", material=HERE / "gold.csv")],
    wavelength=800,
    unit="nm",
    shape="sphere",
    wave="electromagnetic",
    host=Host(n=1.33),
    parameters={"core": 60, "outer": 72},
)


def solutions(values: Reals) -> list[radscat.Solution]:
    core, outer, offset = values
    shell = SHELL.replace(parameters={"core": core, "outer": outer})
    return [radscat.solve(shell.replace(wavelength=read + offset)) for read in WAVELENGTHS]


def spectrum(values: Reals) -> Reals:
    return np.array([solution.cross_sections.extinction for solution in solutions(values)])


def slopes(values: Reals) -> Reals:
    jacobians = [own.jacobian(["core", "outer", "wavelength"]) for own in solutions(values)]
    return np.array([jacobian.cross_sections.extinction for jacobian in jacobians])


measured = spectrum(np.array([60.0, 72.0, 2.0]))
measured *= 1 + NOISE * np.random.default_rng(1).standard_normal(len(measured))
fit = least_squares(lambda values: spectrum(values) - measured, [57.0, 70.0, 0.0], slopes)
print("core {:.2f} nm, outer radius {:.2f} nm, wavelengths off by {:.2f} nm".format(*fit.x))
