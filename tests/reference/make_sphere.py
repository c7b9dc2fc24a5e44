#!/usr/bin/env python3
"""Write NAME.json beside each sphere's problem file.

    make_sphere.py CASE.toml...

Constant layers are crossed in closed form at 400 bits, graded ones by oracle.py's Taylor march.
`# field: no` leaves out the near field. The incident wave travels along +z with E along x.
"""

import math
from dataclasses import dataclass
from pathlib import Path

import body
import numpy as np
import oracle
from body import ULP, Body
from flint import acb, arb, ctx
from make import directive

DIRECTIONS = [
    (2, 3, 6),
    (0, 0, 7),
    (-6, 2, 3),
    (3, -6, -2),
    (0, 0, -7),
    (7, 0, 0),
    (2, 6, -3),
    (-3, -2, 6),
]
FRACTIONS = [0.03, 0.2, 0.37, 0.55, 0.71, 0.86, 0.97, 1.04, 1.3, 2.1]
ANGLES = 13
Wave = list[tuple[acb, acb]]  # for each order, a radial function and its derivative


def riccati(top: int, z: acb, power: int) -> tuple[Wave, Wave]:
    """Regular and outgoing waves: z j_l and z h_l for power 0, j_l and h_l for power 2."""
    z, ratio, ratios = z.mid(), acb(0), []
    reach = max(top, abs(complex(z)))
    for n in range(int(reach + 60 * reach ** (1 / 3) + 150), -1, -1):
        ratio = (1 / ((2 * n + 1) / z - ratio)).mid()
        ratios.append(ratio)
    psi, xi = [z.cos()], [(1j * z).exp(), -1j * (1j * z).exp()]  # from order -1
    for n in range(top + 1):
        psi.append((psi[-1] * ratios[-1 - n]).mid())
        xi.append(((2 * n + 1) / z * xi[-1] - xi[-2]).mid())
    waves = [[(f[n + 1], f[n] - n * f[n + 1] / z) for n in range(top + 1)] for f in (psi, xi)]
    if power:
        waves = [[(f / z, (d - f / z) / z) for f, d in wave] for wave in waves]
    return waves[0], waves[1]


def cross_layers(
    problem: oracle.Problem, k: acb, top: int, stops: list[float], power: int
) -> dict[float, Wave]:
    """(u, r u'/density) of the regular solution at `stops` and at every interface."""
    start = {"dirichlet": (acb(0), acb(1)), "neumann": (acb(1), acb(0)), None: None}[problem.core]
    state, found = start and [start] * (top + 1), {}
    for layer in problem.layers:
        wavenumber = k * acb(layer.eps(acb(layer.outer))).mid().sqrt()
        wavenumber *= -1 if wavenumber.imag < 0 else 1

        def waves(r: float, layer: oracle.Layer = layer, wavenumber: acb = wavenumber) -> zip:
            factor = wavenumber * r / layer.density(acb(r))
            return zip(
                *([(f, factor * d) for f, d in w] for w in riccati(top, wavenumber * r, power))
            )

        mix = [(acb(1), acb(0))] * (top + 1)
        if state:
            mix = [
                (
                    (u * h[1] - v * h[0]) / (w := j[0] * h[1] - j[1] * h[0]),
                    (v * j[0] - u * j[1]) / w,
                )
                for (u, v), (j, h) in zip(state, waves(layer.inner))
            ]
        for r in [*(s for s in stops if layer.inner < s < layer.outer), layer.outer]:
            found[r] = [
                ((a * j[0] + b * h[0]).mid(), (a * j[1] + b * h[1]).mid())
                for (a, b), (j, h) in zip(mix, waves(r))
            ]
        state = found[layer.outer]
    return found


@dataclass
class Family:
    t: list[acb]
    radial: dict[
        float, Wave
    ]  # (u, u'/(k rho)): the total field inside, the scattered field outside


def solve(
    sphere: Body, k: acb, top: int, radii: list[float], dual: bool, power: int, march: bool = False
) -> Family:
    problem, rim = sphere.radial(dual, power), sphere.radius
    stops = sorted({r for r in radii if r < rim})
    if march or not all(shell.is_constant for shell in sphere.shells):
        with ctx.workprec(160):
            marched = oracle.march(problem, k, np.arange(top + 1), stops)
        found = {
            r: [(oracle.to_arb(a), oracle.to_arb(b)) for a, b in zip(*uv)]
            for r, uv in marched.items()
        }
    else:
        found = cross_layers(problem, k, top, stops, power)
    family = Family([], {r: [] for r in stops})
    for n, ((u, v), (j, dj), (h, dh)) in enumerate(zip(found[rim], *riccati(top, k * rim, power))):
        v = v / (k * arb(rim) ** power)
        family.t.append(((v * j - u * dj) / (u * dh - v * h)).mid())
        for r in stops:
            scale, (inner, slope) = (j * dh - dj * h) / (u * dh - v * h), found[r][n]
            family.radial[r].append((scale * inner, scale * slope / (k * arb(r) ** power)))
    for r in {r for r in radii if r >= rim}:
        family.radial[r] = [
            (t * h, t * dh) for t, (h, dh) in zip(family.t, riccati(top, k * r, power)[1])
        ]
    return family


def angular(top: int, c: arb) -> list[tuple[arb, arb, arb]]:
    """P_n, pi_n and tau_n at the cosine c."""
    p, pi = [arb(1), c], [arb(0), arb(1)]
    for n in range(1, top):
        p.append((((2 * n + 1) * c * p[n] - n * p[n - 1]) / (n + 1)).mid())
        pi.append((((2 * n + 1) * c * pi[n] - (n + 1) * pi[n - 1]) / n).mid())
    return [
        (p[n], pi[n], n * c * pi[n] - (n + 1) * pi[n - 1] if n else arb(0)) for n in range(top + 1)
    ]


def scalar_field(sphere: Body, k: acb, family: Family, point: tuple) -> list[acb]:
    r, top, source = (
        math.hypot(*point),
        len(family.t) - 1,
        sphere.spec.get("incident", {}).get("at"),
    )
    if source:
        distance = sum(arb(c) ** 2 for c in source).sqrt()
        gap = sum((arb(a) - b) ** 2 for a, b in zip(point, source)).sqrt()
        cosine = sum(arb(a) * b for a, b in zip(point, source)) / (r * distance)
        weights = [1j * k / (4 * arb.pi()) * h for h, _ in riccati(top, k * distance, 2)[1]]
        direct = (1j * k * gap).exp() / (4 * arb.pi() * gap)
    else:
        cosine, weights, direct = (
            arb(point[2]) / r,
            [1j ** (n % 4) for n in range(top + 1)],
            (1j * k * point[2]).exp(),
        )
    terms = zip(weights, family.radial[r], angular(top, cosine))
    total = sum((2 * n + 1) * w * u[0] * p[0] for n, (w, u, p) in enumerate(terms))
    return [total + (direct if r >= sphere.radius else 0)]


def vector_field(
    sphere: Body, k: acb, electric: Family, magnetic: Family, point: tuple
) -> list[acb]:
    """E, and H times the host's impedance."""
    (x, y, z), r = point, math.hypot(*point)
    shell = next((s for s in sphere.shells if r < s.outer), None)
    eps, mu = (shell.eps(acb(r)), shell.mu(acb(r))) if shell else (1, 1)
    flat = (arb(x) ** 2 + arb(y) ** 2).sqrt()
    ct, st, (cp, sp), kr = arb(z) / r, flat / r, (x / flat, y / flat) if x or y else (1, 0), k * r
    sums = [acb(0)] * 6
    for n, (_, pi, tau) in list(enumerate(angular(len(electric.t) - 1, ct)))[1:]:
        (g, dg), (f, df) = electric.radial[r][n], magnetic.radial[r][n]
        radial = st * pi / kr * -1j * n * (n + 1)
        terms = [
            cp * radial * g / eps,
            cp * (pi * f - 1j * dg * tau),
            sp * (1j * dg * pi - tau * f),
        ]
        terms += [
            sp * radial * f / mu,
            sp * (pi * g - 1j * df * tau),
            cp * (tau * g - 1j * df * pi),
        ]
        sums = [
            s + 1j ** (n % 4) * acb(2 * n + 1) / (n * (n + 1)) * t / kr for s, t in zip(sums, terms)
        ]
    out = []
    for a, b, c in (sums[:3], sums[3:]):
        out += [(a * st + b * ct) * cp - c * sp, (a * st + b * ct) * sp + c * cp, a * ct - b * st]
    direct = 0 if shell else (1j * k * z).exp()
    return [value + (direct if i in (0, 4) else 0) for i, value in enumerate(out)]


def sample_points(sphere: Body) -> list[tuple]:
    unit, points = 2.0 ** (math.floor(math.log2(sphere.radius)) - 12), []
    for index, fraction in enumerate(FRACTIONS):
        if fraction * sphere.radius > sphere.shells[0].inner:
            step = unit * round(fraction * sphere.radius / 7 / unit)
            points.append(tuple(c * step for c in DIRECTIONS[index % 8]))
    return [] if directive(sphere.text, "field") == "no" else points


def results(sphere: Body, k: acb, points: list[tuple], march: bool = False) -> dict:
    x, radii = abs(sphere.k) * sphere.radius, [math.hypot(*p) for p in points]
    top, source = int(x + 13 * x ** (1 / 3) + 12), sphere.spec.get("incident", {}).get("at")
    top += int(40 / math.log(math.hypot(*source) / sphere.radius)) if source else 0
    tables = [angular(top, (arb.pi() * j / (ANGLES - 1)).cos()) for j in range(ANGLES)]
    area, orders = (k.real * sphere.radius) ** 2, range(top + 1)

    def overlap(a: acb, b: acb) -> arb:
        return (a * b.conjugate()).real

    if sphere.spec["wave"] == "scalar":
        family = solve(sphere, k, top, radii, False, 2, march)
        t = family.t
        far = [[sum((2 * n + 1) * t[n] * row[n][0] for n in orders) / (1j * k)] for row in tables]
        out = {"t_matrix": t, "field": [scalar_field(sphere, k, family, p) for p in points]}
        scattering = 4 / area * sum((2 * n + 1) * overlap(t[n], t[n]) for n in orders)
        extinction = -4 / area * sum((2 * n + 1) * t[n].real for n in orders)
        forward = 8 / area * sum((n + 1) * overlap(t[n], t[n + 1]) for n in range(top))
        back = 4 * abs(far[-1][0]) ** 2 / arb(sphere.radius) ** 2
    else:
        electric, magnetic = (
            solve(sphere, k, top, radii, dual, 0, march) for dual in (True, False)
        )
        a, b, orders = [-t for t in electric.t], [-t for t in magnetic.t], range(1, top + 1)
        weight = {n: arb(2 * n + 1) / (n * (n + 1)) for n in orders}
        far = [
            [
                sum(weight[n] * (a[n] * row[n][i] + b[n] * row[n][3 - i]) for n in orders)
                for i in (1, 2)
            ]
            for row in tables
        ]
        out = {
            "a": a[1:],
            "b": b[1:],
            "field": [vector_field(sphere, k, electric, magnetic, p) for p in points],
        }
        scattering = (
            2
            / area
            * sum((2 * n + 1) * (overlap(a[n], a[n]) + overlap(b[n], b[n])) for n in orders)
        )
        extinction = 2 / area * sum((2 * n + 1) * (a[n] + b[n]).real for n in orders)
        forward = 4 / area * sum(
            arb(n * (n + 2)) / (n + 1) * (overlap(a[n], a[n + 1]) + overlap(b[n], b[n + 1]))
            + weight[n] * overlap(a[n], b[n])
            for n in range(1, top)
        )  # fmt: skip
        back = 4 * abs(far[-1][0]) ** 2 / area
    widths = {
        "scattering": scattering,
        "extinction": extinction,
        "absorption": extinction - scattering,
    }
    return out | widths | {"backscattering": back, "asymmetry": forward / scattering, "far": far}


def expectations(path: Path) -> list[dict]:
    sphere = body.load(path.read_text())
    points, floor, is_scalar = sample_points(sphere), sphere.floor, sphere.spec["wave"] == "scalar"
    with ctx.workprec(400):
        runs = [results(sphere, acb(sphere.k) * (1 + arb(step)), points) for step in (0, ULP)]
    first, names = runs[0], ["t_matrix"] if is_scalar else ["a", "b"]
    scale = max(float(abs(t)) for name in names for t in first[name])
    out = [
        body.coefficients(name, [[[t] for t in run[name]] for run in runs], scale, floor)
        for name in names
    ]
    if sphere.k.imag == 0:
        total = float(first["scattering"])
        bounds = {"scattering": (10 * floor, 0), "extinction": (10 * floor, 0)}
        bounds |= {"absorption": (1e-9, 1e-30), "backscattering": (100 * floor, total)}
        if (
            any(not s.is_constant for s in sphere.shells)
            and abs(float(first["absorption"])) < 1e-15 * total
        ):
            bounds["absorption"] = (1e-15, total)
        out += [
            body.number(["efficiencies", n], [run[n] for run in runs], *bound)
            for n, bound in bounds.items()
        ]
        out.append(body.number(["asymmetry"], [run["asymmetry"] for run in runs], 10 * floor, 1))
    if "incident" not in sphere.spec:
        names = body.columns("") if is_scalar else body.columns("s1", "s2")
        out.append(
            body.table(
                "far",
                ["far-field", "--angles", str(ANGLES)],
                names,
                [r["far"] for r in runs],
                2 * floor,
            )
        )
    if points:
        names = body.columns("") if is_scalar else body.columns("ex", "ey", "ez", "hx", "hy", "hz")
        near, least = [run["field"] for run in runs], 0 if "incident" in sphere.spec else 1
        out.append(
            body.table(
                "field",
                ["field", "--points", "-"],
                names,
                near,
                2 * floor,
                least=least,
                stdin=body.at_points(points),
            )
        )
    return out


if __name__ == "__main__":
    body.write_cases(expectations)
