"""A problem file as `make_sphere.py` and `make_cluster.py` see it, and their results' format."""

import json
import math
import re
import sys
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import oracle
from flint import acb
from make import ULP

CONDUCTOR = {"electric": "neumann", "magnetic": "dirichlet"}  # for a sphere's a_n and b_n


@dataclass
class Shell:
    """A layer relative to the host. A scalar wave has mu = density and eps = n^2/density."""

    inner: float
    outer: float
    eps: oracle.Profile
    mu: oracle.Profile
    is_constant: bool


@dataclass
class Body:
    k: complex  # in the host
    host: complex  # its index
    shells: list[Shell]
    core: str | None
    spec: dict[str, Any]
    text: str

    @property
    def radius(self) -> float:
        return self.shells[-1].outer

    @property
    def tolerance(self) -> float:
        return float(self.spec.get("tolerance", 1e-12))

    @property
    def floor(self) -> float:
        return self.tolerance + 2 * ULP * abs(self.k) * self.radius

    def radial(self, dual: bool, power: int) -> oracle.Problem:
        """(r^power u'/rho)' + ... = 0, with rho = eps if `dual`, else mu."""

        def layer(s: Shell) -> oracle.Layer:
            rho = s.eps if dual else s.mu

            def density(r: Any) -> Any:
                value = 0 * r + rho(r)
                return {0: value * r, 1: value, 2: value / r}[power]

            return oracle.Layer(s.inner, s.outer, lambda r: (0 * r + s.eps(r)) * s.mu(r), density)

        core = (
            CONDUCTOR["electric" if dual else "magnetic"] if self.core == "conductor" else self.core
        )
        return oracle.Problem(
            self.k, [layer(s) for s in self.shells], core, self.spec, int(power != 1)
        )


def load(text: str, **parameters: Any) -> Body:
    spec = tomllib.loads(
        re.sub(r"^.*# oracle: ?(.*)$", lambda m: m[1].replace("; ", "\n"), text, flags=re.M)
    )
    names = spec.get("parameters", {}) | parameters

    def filled(value: Any) -> str:
        return re.sub(
            r"[a-z_]\w*", lambda m: f"({names[m[0]]!r})" if m[0] in names else m[0], str(value)
        )

    k = (
        2 * math.pi / oracle.constant(spec["wavelength"])
        if "wavelength" in spec
        else oracle.constant(spec.get("k", 1))
    )
    outside = spec.get("host", {})
    host, heavy = oracle.constant(outside.get("n", 1)), oracle.constant(outside.get("density", 1))

    def shell(inner: float, layer: dict[str, Any]) -> Shell:
        layer = {key: filled(value) for key, value in layer.items()}
        square, mu = (
            oracle._permittivity(layer),
            oracle.formula(layer.get("mu", layer.get("density", 1))),
        )
        is_constant = not any(re.search(r"\br\b", value) for value in layer.values())

        def eps(r: Any) -> Any:
            value = (0 * r + square(r)) / (acb(host) * host)
            return value if "mu" in layer else value * heavy / mu(r)

        outer = oracle.constant(layer["radius"]).real
        return Shell(inner, outer, eps, lambda r: (0 * r + mu(r)) / heavy, is_constant)

    shells = []
    for layer in spec["layer"]:
        shells.append(
            shell(shells[-1].outer if shells else spec.get("core", {}).get("radius", 0.0), layer)
        )
    return Body(k * host, host, shells, spec.get("core", {}).get("boundary"), spec, text)


def parts(values: Sequence[Any]) -> list[float]:
    return [float(part) for z in values for part in (z.real, z.imag)]


def columns(*names: str) -> list[str]:
    return [f"{name}_{part}" if name else part for name in names for part in ("re", "im")]


def short(x: float) -> float:
    return float(f"{x:.2g}")


def table(
    what: str, run: list[str], names: list[str], both: Sequence[Any], floor: float, **more: Any
) -> dict:
    """CSV rows of complex values. `both` holds them at k and at k(1 + ulp)."""
    first, second = (np.array([parts(row) for row in rows]) for rows in both)
    scale = max(float(np.abs(first).max()), more.pop("least", 0))
    allowed = short(floor * scale + 10 * np.abs(first - second).max())
    return dict(
        what=what,
        run=run,
        columns=names,
        values=first.tolist(),
        scale=scale,
        allowed=allowed,
        **more,
    )


def at_points(points: Sequence[Sequence[float]]) -> str:
    return (
        ",".join("xyz"[: len(points[0])])
        + "\n"
        + "".join(",".join(map(repr, p)) + "\n" for p in points)
    )


def coefficients(
    name: str, both: Sequence[Sequence[Sequence[acb]]], scale: float, floor: float
) -> dict:
    """A JSON list with one row of complex values for each order; a long one is sampled."""
    index = list(range(len(both[0])))
    index = index if len(index) <= 400 else sorted({*index[:: len(index) // 150], *index[-200::4]})
    slack = [max(float(abs(a - b)) for a, b in zip(both[0][i], both[1][i])) for i in index]
    values = [parts(both[0][i]) for i in index]
    allowed = [[short(floor * scale + 10 * s)] * len(row) for s, row in zip(slack, values)]
    return dict(
        what=name,
        run=["solve", "--json"],
        pick=[name],
        index=index,
        values=values,
        scale=scale,
        allowed=allowed,
        estimated=ULP,
    )


def number(pick: list[str], both: Sequence[Any], relative: float, least: float = 0.0) -> dict:
    value, other = (float(x) for x in both)
    scale = max(abs(value), least)
    allowed = short(relative * scale + 10 * abs(value - other))
    return dict(
        what=pick[-1],
        run=["solve", "--json"],
        pick=pick,
        values=value,
        scale=scale,
        allowed=allowed,
    )


def write_cases(expectations: Callable[[Path], list[dict]]) -> None:
    for path in map(Path, sys.argv[1:]):
        text = json.dumps({"expect": expectations(path)}, allow_nan=False)
        path.with_suffix(".json").write_text(text.replace('{"what"', '\n{"what"') + "\n")
        print(path, flush=True)
