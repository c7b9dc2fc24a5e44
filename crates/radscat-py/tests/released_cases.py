"""What the files in `released` hold. Run with radscat 0.1.0 installed, this script wrote them.

Users have files like them, so never write them again: add a folder for a later format.
The functions use exact arithmetic only, since a checkpoint of version 1 holds a hash of their bits.
"""

import os
import pickle
import tempfile
import warnings
from pathlib import Path

import numpy as np

import radscat
from radscat import Core, Incident, Layer, Problem, Table, Unknown

FOLDER = Path(__file__).parent / "released"
VARY = {"k": [[1.0], [2.5]], "a": [0.2, 0.3, 0.4]}
ANGLES = [0, 90]
FILE = """
k = "4*b"
[parameters]
a = 0.2
b = "a + 0.3"
[[layer]]
radius = 1
q = "a*exp(-r^2)"
[[layer]]
radius = 2
table = "shell.csv"
[incident]
angle = 30
"""
SHELL = "r,n,n_im\n1,1.5,0\n1.5,1.4,0.01\n2,1.1,0\n"


def contrast(r):
    return 1 / (1 + r * r)


def no_wave(x, y):
    return np.zeros(x.shape)


def problems():
    table = Table([1, 1.5, 2], [1.5, 1.25, 1 + 0.125j], interpolation="linear")
    formula = Problem(
        [Layer(1, q="a*exp(-r^2)", density="1 + a*r", breakpoints=[0.5]), Layer(2, n=table)],
        core=Core("a", boundary="neumann"),
        wavelength=2,
        parameters={"a": 0.2},
        incident=Incident.point((3, 0), amplitude=2j),
        tolerance=1e-9,
        backend="amos",
    )
    layers = [Layer("1 + a", q=contrast, breakpoints=[0.5]), Layer(2, eps=2 + 0.5j)]
    function = Problem(layers, k=3, polarization="Hz", parameters={"a": 0.2}, tolerance=1e-9)
    return {
        "formula": formula,
        "function": function,
        "incident": function.replace(incident=Incident.function(no_wave)),
        "file": loaded().replace(parameters={"a": 0.3}, tolerance=1e-10, backend="native"),
    }


def loaded():
    """Read by a relative path, since a problem remembers its file's name."""
    home = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "rod.toml").write_bytes(FILE.encode())
        Path(folder, "shell.csv").write_bytes(SHELL.encode())
        os.chdir(folder)
        try:
            return radscat.load("rod.toml")
        finally:
            os.chdir(home)


def objects():
    """One or more of every class that pickles."""
    made = problems()
    solution = radscat.solve(made["formula"])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", radscat.SweepWarning)
        spectrum = radscat.sweep(made["formula"], {"a": [0.2, -1]}, angles=ANGLES)
    unknowns = [Unknown.value(0), Unknown.density(0), Unknown.radius(0), Unknown.core_radius()]
    return {
        "problems": list(made.values()),
        "parts": [
            Table([0, 1], [2, 1]),
            Layer(1, n=1.5 + 0.1j, density=2, breakpoints=["1/2"]),
            Core(1, boundary="dirichlet"),
            Unknown.table(1),
            *unknowns,
        ],
        "incidents": [
            Incident.plane(30, amplitude=2),
            Incident.point((3, 1)),
            Incident.beam((-4, 0), rayleigh=3, angle=10),
            Incident.mode(-2),
            Incident.function("cos(k*x)"),
        ],
        "solutions": [solution, radscat.solve(made["function"]), radscat.solve(made["file"])],
        "widths": solution.cross_sections,
        "jacobians": [
            solution.jacobian(["a", *unknowns]),
            solution.jacobian(Unknown.table(1)).imaginary(),
        ],
        "sweep": spectrum,
    }


def write():
    (FOLDER / "objects.pickle").write_bytes(pickle.dumps(objects(), protocol=4))
    for name, problem in problems().items():
        path = FOLDER / f"{name}.checkpoint"
        radscat.sweep(problem, VARY, angles=ANGLES, checkpoint=path, batch_size=2)


if __name__ == "__main__":
    # A function pickles by the name of its module, which must not be __main__.
    import released_cases

    released_cases.write()
