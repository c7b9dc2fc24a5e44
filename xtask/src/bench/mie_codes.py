"""Other Mie codes, where they are installed. Prints JSON: each race's best time and its result.

Run by `cargo xtask bench`. The races are those of `spheres.rs`.
"""

import json
import os
import time
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

Job = Callable[[], Any]
WATER = 1.33 + 1e-5j
GLASS = 1.5 + 0.01j


def of_scatrs() -> dict[str, Job]:
    mie, layered = (import_module(f"scatrs.{name}") for name in ("mie", "layered"))
    sizes = np.logspace(-1, 2, 10_000)
    cosines = np.cos(np.radians(np.linspace(0, 180, 1801)))
    edges = np.linspace(0, 1, 501)
    steps = np.sqrt(2 - ((edges[1:] + edges[:-1]) / 2) ** 2) + 0j
    return {
        "batch": lambda: mie.efficiencies(sizes, GLASS).q_ext,
        "drop": lambda: mie.efficiencies(1e4, WATER).q_ext,
        "angles": lambda: mie.amplitudes(1000.0, WATER, cosines).s1,
        "lens": lambda: layered.efficiencies(60 * edges[1:], steps, allow_unvalidated=True).q_ext,
    }


def of_scattnlay() -> dict[str, Job]:
    field = import_module("scattnlay").fieldnlay
    x, z = (20 * axis.ravel() for axis in np.meshgrid(*[np.linspace(-1.5, 1.5, 300)] * 2))
    return {"near": lambda: field(np.array([20.0]), np.array([GLASS]), x, 0 * x, z)[1]}


def timed(job: Job) -> dict[str, Any]:
    best, begin = np.inf, time.perf_counter()
    while best == np.inf or time.perf_counter() - begin < 1:
        start, values = time.perf_counter(), job()
        best = min(best, time.perf_counter() - start)
    return {"seconds": best, "values": [[z.real, z.imag] for z in np.ravel(values).tolist()]}


def main() -> None:
    # scattnlay prints a line for each point.
    report = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    found: dict[str, object] = {}
    for code, jobs in (("scatrs", of_scatrs), ("scattnlay", of_scattnlay)):
        if find_spec(code):
            found |= {race: {"code": code, **timed(job)} for race, job in jobs().items()}
    with report:
        json.dump(found, report)


if __name__ == "__main__":
    main()
