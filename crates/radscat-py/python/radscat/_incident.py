"""Incident fields."""

import operator
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from . import _checks
from ._checks import Number, Point, Reals, Sampler, number_or_formula, real_or_formula
from ._stored import Stored, call_text


class Incident(Stored):
    """An incident field. Make one with `plane`, `point`, `beam`, `mode` or `function`.

    Any number may be a formula in k, wavelength and the problem's parameters.
    """

    _kind: str
    _arguments: dict[str, Any]
    _sampler: Sampler | None
    _native: tuple[str, list[tuple[str, float | str]], object, Number]

    def __init__(self) -> None:
        raise TypeError("use Incident.plane, .point, .beam, .mode or .function")

    @classmethod
    def plane(cls, angle: float | str = 0.0, *, amplitude: Number = 1.0) -> "Incident":
        """exp(ik(x cos angle + y sin angle)), with the angle in degrees."""
        return cls._new("plane", amplitude, angle=real_or_formula("angle", angle))

    @classmethod
    def point(cls, at: Point, *, amplitude: Number = 1.0) -> "Incident":
        """A source at (x, y), outside or inside the medium: (i/4) H0(k|x - at|) in free space."""
        return cls._new("point", amplitude, at=_checks.point("at", at))

    @classmethod
    def beam(
        cls,
        waist: Point,
        *,
        rayleigh: float | str,
        angle: float | str = 0.0,
        amplitude: Number = 1.0,
    ) -> "Incident":
        """An exact Gaussian-like beam, 1 at the point `waist`, with a Rayleigh length."""
        return cls._new(
            "beam",
            amplitude,
            waist=_checks.point("waist", waist),
            angle=real_or_formula("angle", angle),
            rayleigh=real_or_formula("rayleigh", rayleigh),
        )

    @classmethod
    def mode(cls, order: int | str, *, amplitude: Number = 1.0) -> "Incident":
        """J_m(kr) exp(i m theta), for m = `order`."""
        given = order if isinstance(order, str) else operator.index(order)
        return cls._new("mode", amplitude, order=given)

    @classmethod
    def function(
        cls, u: str | Callable[[Reals, Reals], ArrayLike], *, amplitude: Number = 1.0
    ) -> "Incident":
        """Any solution of the free equation on the disc: a formula, or a function of x and y."""
        if not (isinstance(u, str) or callable(u)):
            raise TypeError("u must be a formula in x and y, or a function of two arrays")
        return cls._new("function", amplitude, u=u)

    @classmethod
    def _new(cls, kind: str, amplitude: Number, **arguments: Any) -> "Incident":
        incident = cls.__new__(cls)
        arguments["amplitude"] = number_or_formula("amplitude", amplitude)
        incident._restore({"kind": kind, "arguments": arguments})
        return incident

    def _fields(self) -> dict[str, Any]:
        return {"kind": self._kind, "arguments": self._arguments}

    def _restore(self, fields: dict[str, Any]) -> None:
        self._kind, self._arguments = fields["kind"], fields["arguments"]
        given, u = self._arguments, self._arguments.get("u")
        numbers = [(name, value) for name in ("at", "waist") for value in given.get(name, ())]
        numbers += [(name, given[name]) for name in ("angle", "rayleigh", "order") if name in given]
        self._sampler = Sampler("the incident field", u, complex) if callable(u) else None
        self._native = (self._kind, numbers, self._sampler or u, given["amplitude"])

    def __repr__(self) -> str:
        return call_text(f"Incident.{self._kind}", self._arguments)
