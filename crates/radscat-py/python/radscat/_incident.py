"""Incident fields."""

import operator
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from . import _checks
from ._checks import Reals, Sampler, number, real
from ._stored import Stored, call_text


class Incident(Stored):
    """An incident field. Make one with `plane`, `point`, `beam`, `mode` or `function`."""

    _kind: str
    _arguments: dict[str, Any]
    _sampler: Sampler | None
    _native: tuple[str, list[float], object, complex]

    def __init__(self) -> None:
        raise TypeError("use Incident.plane, .point, .beam, .mode or .function")

    @classmethod
    def plane(cls, angle: float = 0.0, *, amplitude: complex = 1.0) -> "Incident":
        """exp(ik(x cos angle + y sin angle)), with the angle in degrees."""
        return cls._new("plane", amplitude, angle=real("angle", angle))

    @classmethod
    def point(cls, at: ArrayLike, *, amplitude: complex = 1.0) -> "Incident":
        """A source at (x, y), outside or inside the medium: (i/4) H0(k|x - at|) in free space."""
        return cls._new("point", amplitude, at=_checks.point("at", at))

    @classmethod
    def beam(
        cls, waist: ArrayLike, *, rayleigh: float, angle: float = 0.0, amplitude: complex = 1.0
    ) -> "Incident":
        """An exact Gaussian-like beam, 1 at the point `waist`, with a Rayleigh length."""
        return cls._new(
            "beam",
            amplitude,
            waist=_checks.point("waist", waist),
            angle=real("angle", angle),
            rayleigh=real("rayleigh", rayleigh),
        )

    @classmethod
    def mode(cls, order: int, *, amplitude: complex = 1.0) -> "Incident":
        """J_m(kr) exp(i m theta), for m = `order`."""
        return cls._new("mode", amplitude, order=operator.index(order))

    @classmethod
    def function(
        cls, u: str | Callable[[Reals, Reals], ArrayLike], *, amplitude: complex = 1.0
    ) -> "Incident":
        """Any solution of the free equation on the disc: a formula, or a function of x and y."""
        if not (isinstance(u, str) or callable(u)):
            raise TypeError("u must be a formula in x and y, or a function of two arrays")
        return cls._new("function", amplitude, u=u)

    @classmethod
    def _new(cls, kind: str, amplitude: complex, **arguments: Any) -> "Incident":
        incident = cls.__new__(cls)
        arguments["amplitude"] = number("amplitude", amplitude)
        incident._restore({"kind": kind, "arguments": arguments})
        return incident

    def _fields(self) -> dict[str, Any]:
        return {"kind": self._kind, "arguments": self._arguments}

    def _restore(self, fields: dict[str, Any]) -> None:
        self._kind, self._arguments = fields["kind"], fields["arguments"]
        given, u = self._arguments, self._arguments.get("u")
        numbers = [*given.get("at", ()), *given.get("waist", ())]
        numbers += [given[name] for name in ("angle", "rayleigh", "order") if name in given]
        self._sampler = Sampler("the incident field", u, complex) if callable(u) else None
        self._native = (self._kind, numbers, self._sampler or u, given["amplitude"])

    def __repr__(self) -> str:
        return call_text(f"Incident.{self._kind}", self._arguments)
