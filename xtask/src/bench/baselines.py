"""What a user would write with SciPy. Prints JSON: each case's best time and its T-matrix.

Run by `cargo xtask bench`, with the folder of reference cases as its argument.
"""

import json
import sys
import time
import tomllib
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, special

Array = NDArray[Any]
TWO_PI = 2 * np.pi
START_DECAY = 18  # e-foldings between a mode's start and its turning point


def orders_for(size: float) -> Array:
    return np.arange(int(size + 9.5 * size ** (1 / 3)) + 4)


def waves(orders: Array, z: complex) -> list[Array]:
    """J, z J', H and z H'."""
    both = np.arange(len(orders) + 1)
    j, h = special.jv(both, z), special.hankel1(both, z)
    return [j[:-1], orders * j[:-1] - z * j[1:], h[:-1], orders * h[:-1] - z * h[1:]]


def reflection(value: Array, slope: Array, orders: Array, z: complex) -> Array:
    """T for a solution with this u and r u'."""
    j, dj, h, dh = waves(orders, z)
    ratio = slope / value
    return np.asarray(np.nan_to_num((ratio * j - dj) / (dh - ratio * h), posinf=0, neginf=0))


def graded(k: float, rim: float, q: Callable[[Any], Any]) -> Array:
    """DOP853 on one system of all the modes that are alive."""
    orders, grid = orders_for(k * rim), np.geomspace(1e-9, rim, 4000)
    barrier = np.maximum(orders[:, None] ** 2 - (k * grid) ** 2 * abs(1 + q(grid)), 0)
    depth = np.cumsum(np.sqrt(barrier[:, ::-1]), 1) * np.log(grid[1] / grid[0])
    start = grid[np.maximum((depth >= START_DECAY).sum(1) - 1, 0)]
    steps = max(4, min(60, int(k * rim / 10)))
    marks = np.append(np.geomspace(1e-9, 0.1, 16, endpoint=False), np.linspace(0.1, rim, steps))
    state = np.array([np.ones(len(orders)), orders], dtype=np.asarray(q(grid)).dtype)

    def slope(r: float, y: Array, squares: Array) -> Array:
        u, v = y.reshape(2, -1)
        return np.concatenate([v / r, (squares / r - k * k * r * (1 + q(r))) * u])

    for span in pairwise(marks):
        live = start < span[1]
        system = partial(slope, squares=orders[live] ** 2.0)
        found = integrate.solve_ivp(
            system, span, state[:, live].ravel(), "DOP853", rtol=1e-13, atol=1e-15
        )
        u, v = found.y[:, -1].reshape(2, -1)
        state[:, live] = [u, v] / np.hypot(abs(u), abs(v) / (k * span[1] + orders[live]))
    return reflection(state[0], state[1], orders, k * rim)


def layered(k: float, radii: list[float], indices: list[float]) -> Array:
    """The textbook recursion from the centre outwards, all orders at once."""
    orders = orders_for(k * radii[-1])
    t = np.zeros(len(orders))
    for radius, inner, outer in zip(radii, indices, [*indices[1:], 1.0], strict=True):
        j, dj, h, dh = waves(orders, k * inner * radius)
        t = reflection(j + t * h, dj + t * dh, orders, k * outer * radius)
    return t


def layered_case(path: Path) -> Callable[[], Array]:
    problem = tomllib.loads(path.read_text())
    layers = problem["layer"]
    radii = [TWO_PI if layer["radius"] == "2*pi" else layer["radius"] for layer in layers]
    indices = [layer["n"] if "n" in layer else np.sqrt(1 + layer["q"]) for layer in layers]
    return partial(layered, problem["k"], radii, indices)


def timed(job: Callable[[], Array]) -> dict[str, Any]:
    best, begin = np.inf, time.perf_counter()
    while best == np.inf or time.perf_counter() - begin < 1.5:
        start, t = time.perf_counter(), job()
        best = min(best, time.perf_counter() - start)
    return {"seconds": best, "t_matrix": [[value.real, value.imag] for value in t]}


def main(cases: Path) -> None:
    def gaussian(k: float, height: complex = 1) -> Callable[[], Array]:
        return partial(graded, k, TWO_PI, lambda r: height * np.exp(-r * r))

    jobs: dict[str, Callable[[], Array]] = {
        **{f"speed/gaussian-{k}": gaussian(k) for k in (10, 30, 300)},
        "paper/gaussian": gaussian(100),
        "paper/random": layered_case(cases / "paper/random.toml"),
        "media/bragg": layered_case(cases / "media/bragg.toml"),
        "speed/lossy-graded": gaussian(100, 1 + 0.02j),
        "speed/small": partial(graded, 6, 1, lambda r: 1 - r * r),
    }
    with np.errstate(all="ignore"):
        json.dump({name: timed(job) for name, job in jobs.items()}, sys.stdout)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
