"""Write coefficients.rs, beside this file. Needs python-flint."""

from collections.abc import Callable, Sequence
from pathlib import Path

from flint import acb, acb_mat, arb, ctx, fmpq_poly, fmpq_series

ctx.prec = 384
ctx.cap = 60
GRID = 128
DEBYE_TERMS = 20
TURNING_TERMS = 40
TURNING_ORDERS = 5
ZERO = fmpq_series([])

Expansion = list[fmpq_series]  # in powers of 1/order^2; each entry is a series in u


def double_double(x: arb) -> list[float]:
    high = float(x.mid())
    return [high, float((x - high).mid())]


def debye_polynomials() -> list[list[float]]:
    """Pairs from u_k(p)/p^k and v_k(p)/p^k, in rising powers of p^2 (DLMF 10.41.10, 10.41.11)."""
    p, u = fmpq_poly([0, 1]), fmpq_poly([1])
    pairs = []
    for k in range(1, DEBYE_TERMS + 1):
        gap = p * (p**2 - 1) * (u / 2 + p * u.derivative())
        u = p**2 * (1 - p**2) * u.derivative() / 2 + ((1 - 5 * p**2) * u).integral() / 8
        pairs += [[float(arb(f[k + 2 * j])) for f in (u, u + gap)] for j in range(k + 1)]
    return pairs


def bessel_k_factor(order: arb, t: acb) -> acb:
    """R(t) in K(t) = sqrt(pi / 2t) exp(-t) R(t)."""
    return (t.bessel_k(order, scaled=True) * (2 * t / arb.pi()).sqrt()).mid()


def fit_rational(orders: Sequence[arb], middle: float, degree: int) -> list[list[acb]]:
    """R = 1 + x P(x) / Q(x), x = 1/t, for two orders with one Q: rising rows of (P, P, Q).

    The fit is on the edge of the half plane |t| >= 1 about arg t = middle * pi, by the reweighted
    least squares of Sanathanan and Koerner.
    """
    edge = [acb(middle + (j - 40) / 80).exp_pi_i() for j in range(81)]
    edge += [end * 1.08**j for end in (edge[0], edge[-1]) for j in range(1, 54)]
    samples = [(1 / t, [(bessel_k_factor(order, t) - 1) * t for order in orders]) for t in edge]
    top, weights = degree + 1, [acb(1)] * len(samples)
    for _ in range(6):
        rows, targets = [], []
        for (x, values), weight in zip(samples, weights, strict=True):
            powers = [(x**j * weight).mid() for j in range(top)]
            for which, value in enumerate(values):
                numerator = [0] * (which * top) + powers + [0] * ((1 - which) * top)
                rows.append(numerator + [(-value * power).mid() for power in powers[1:]])
                targets.append([value * weight])
        adjoint = acb_mat(rows).transpose().conjugate()
        found = (adjoint * acb_mat(rows)).solve(adjoint * acb_mat(targets), algorithm="approx")
        flat = found.entries()
        columns = [flat[:top], flat[top : 2 * top], [acb(1), *flat[2 * top :]]]
        weights = [(x / evaluate(columns[2], x)).mid() for x, _ in samples]
    worst = max(
        float(abs(x * (evaluate(columns[which], x) / evaluate(columns[2], x) - values[which])))
        for x, values in samples
        for which in (0, 1)
    )
    if worst > 2e-17:
        raise ArithmeticError(f"degree {degree} reaches only {worst:.1e}")
    return [list(row) for row in zip(*columns, strict=True)]


def evaluate(coefficients: Sequence[acb], x: acb) -> acb:
    return sum((c * x**j for j, c in enumerate(coefficients)), acb(0))


def times(a: Expansion, b: Expansion) -> Expansion:
    return [sum((a[j] * b[k - j] for j in range(k + 1)), ZERO) for k in range(len(a))]


def divided(a: Expansion, b: Expansion) -> Expansion:
    quotient: Expansion = []
    for k in range(len(a)):
        quotient.append((a[k] - sum(quotient[j] * b[k - j] for j in range(k))) / b[0])
    return quotient


def airy_argument() -> list[list[float]]:
    """G in 2 G G'^2 - {G, s} / (2 order^2) = 1 - exp(2s), with s = log(z / order) = 2 atanh u."""
    u = fmpq_series([0, 1])

    def slope(a: Expansion) -> Expansion:
        return [term.derivative() * (1 - u * u) / 2 for term in a]

    def defect(g: Expansion) -> fmpq_series:
        first = slope(g)
        cubic = 2 * times(g, times(first, first))[-1]
        if len(g) == 1:
            return cubic - 1 + ((1 + u) / (1 - u)) ** 2
        bend = divided(slope(first), first)
        return cubic - (slope(bend)[-2] - times(bend, bend)[-2] / 2) / 2

    g: Expansion = []
    for k in range(TURNING_ORDERS):
        g.append(-2 * u if k == 0 else 0 * u)
        for j in range(2 if k == 0 else 0, ctx.cap - 4 * k - 2):
            g[k] -= fmpq_series([0] * j + [defect(g)[j] / (2 + 4 * j)])
    return [[float(arb(term[j])) for term in g] for j in range(TURNING_TERMS)]


def constant(name: str, comment: str, rows: Sequence[Sequence[float]], per_line: int) -> str:
    cells = [f"{list(row)!r}," for row in rows]
    lines = ["    " + " ".join(cells[i : i + per_line]) for i in range(0, len(cells), per_line)]
    kind = f"[[f64; {len(rows[0])}]; {len(rows)}]"
    head = f"\n/// {comment}\n#[rustfmt::skip]\npub(super) static {name}: {kind} = [\n"
    return head + "\n".join(lines) + "\n];\n"


def on_grid(function: Callable[[arb], arb]) -> list[list[float]]:
    return [double_double(function(arb(j) / GRID)) for j in range(GRID + 1)]


def main() -> None:
    hankel = [[float(c.real) for c in row] for row in fit_rational([arb(0), arb(1)], 0, 16)]
    airy = [
        [float(part) for c in row for part in (c.real, c.imag)]
        for row in fit_rational([arb(1) / 3, arb(2) / 3], 0.5, 19)
    ]
    tables = [
        ("ARCTANGENTS", "atan(j / 128) in double-double.", on_grid(arb.atan), 2),
        ("LOGARITHMS", "ln(1 + j / 128) in double-double.", on_grid(arb.log1p), 2),
        ("DEBYE", "u_k and v_k over p^k, for k from 1, in powers of p^2.", debye_polynomials(), 2),
        ("HANKEL", "The rational factors of K_0 and K_1: P, P and Q.", hankel, 1),
        ("AIRY", "The rational factors of K_1/3 and K_2/3: complex P, P and Q.", airy, 1),
        ("TURNING", "The Airy argument, by powers of u and of 1 / order^2.", airy_argument(), 1),
    ]
    head = "//! Written by `coefficients.py`.\n#![allow(clippy::approx_constant)]\n"
    text = head + "".join(constant(*table) for table in tables)
    Path(__file__).with_suffix(".rs").write_text(text)


if __name__ == "__main__":
    main()
