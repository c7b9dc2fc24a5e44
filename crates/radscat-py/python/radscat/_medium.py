"""The parts of a medium."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._checks import Reals, Sampler, array, choice, number, real_or_formula
from ._stored import Stored, call_text


class Table(Stored):
    """A profile given by its `values` at the radii `r`, which must cover the layer.

    The radii ascend, and a repeated one is a jump. The "cubic" spline is not-a-knot.
    The arrays are copied.
    """

    def __init__(
        self,
        r: ArrayLike,
        values: ArrayLike,
        *,
        interpolation: Literal["cubic", "linear"] = "cubic",
    ) -> None:
        self._r = array("r", r, float).copy()
        self._values = array("values", values, complex).copy()
        if self._r.ndim != 1 or self._r.shape != self._values.shape:
            raise ValueError(
                "r and values must be one-dimensional and of one length, but have the shapes "
                f"{self._r.shape} and {self._values.shape}"
            )
        self._interpolation = choice("interpolation", interpolation, ("cubic", "linear"))
        self._native = _native.Table(self._r, self._values, self._interpolation == "linear")

    def _fields(self) -> dict[str, Any]:
        return {"r": self._r, "values": self._values, "interpolation": self._interpolation}

    def __repr__(self) -> str:
        return f"<Table of {len(self._r)} rows, {self._interpolation}>"


Profile: TypeAlias = complex | str | Table | Callable[[Reals], ArrayLike]


class Layer(Stored):
    """The annulus from the layer before it, the core or the centre, out to `radius`.

    Give exactly one of the contrast `q`, the index `n` and the permittivity `eps`, with
    eps = n^2 = 1 + q. It and the `density` may each be a number, a formula in r such as
    "exp(-r^2)", a `Table`, or a function from an array of radii to an array of values.
    Lengths may be formulas too.

    `breakpoints` are the radii of features narrower than 1/2000 of the layer.
    """

    def __init__(
        self,
        radius: float | str,
        *,
        q: Profile | None = None,
        n: Profile | None = None,
        eps: Profile | None = None,
        density: Profile | None = None,
        breakpoints: Iterable[float | str] = (),
    ) -> None:
        offered = {"q": q, "n": n, "eps": eps}
        given = [(name, value) for name, value in offered.items() if value is not None]
        if len(given) != 1:
            raise ValueError("give a layer exactly one of q, n and eps")
        if isinstance(breakpoints, str) or not isinstance(breakpoints, Iterable):
            raise TypeError("breakpoints must be a list of radii")
        quantity, value = given[0]
        self._radius = real_or_formula("radius", radius)
        self._breakpoints = [real_or_formula("a breakpoint", r) for r in breakpoints]
        self._profiles: dict[str, Profile] = {}
        self._samplers: list[Sampler] = []
        self._native = _native.Layer(
            self._radius,
            quantity,
            self._adopt(quantity, value),
            None if density is None else self._adopt("density", density),
            self._breakpoints,
        )

    def _adopt(self, name: str, value: Profile) -> object:
        """Keeps a profile, and gives its native form."""
        if isinstance(value, list | tuple | np.ndarray) and np.ndim(value):
            raise TypeError(f"an array for {name} needs its radii: use radscat.Table(r, values)")
        if not (isinstance(value, str | Table) or callable(value)):
            value = number(name, value)
        self._profiles[name] = value
        if callable(value):
            self._samplers.append(Sampler(name, value, complex))
            return self._samplers[-1].lent()
        return value._native if isinstance(value, Table) else value

    def _fields(self) -> dict[str, Any]:
        breakpoints = {"breakpoints": self._breakpoints} if self._breakpoints else {}
        return {"radius": self._radius, **self._profiles, **breakpoints}

    def __repr__(self) -> str:
        return call_text("Layer", self._fields())


class Core(Stored):
    """An impenetrable centre. The total field inside it is 0.

    On its surface "dirichlet" is u = 0 (sound-soft, or a conductor in Ez), and "neumann" is
    du/dr = 0 (rigid, or a conductor in Hz).
    """

    def __init__(self, radius: float | str, *, boundary: Literal["dirichlet", "neumann"]) -> None:
        self._radius = real_or_formula("radius", radius)
        self._boundary = choice("boundary", boundary, ("dirichlet", "neumann"))

    def _fields(self) -> dict[str, Any]:
        return {"radius": self._radius, "boundary": self._boundary}

    def __repr__(self) -> str:
        return call_text("Core", self._fields())
