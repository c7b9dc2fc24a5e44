"""Incident fields."""

import operator
from collections.abc import Callable, Sequence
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
    _native: tuple[str, list[tuple[str, float | str]], object, Number, object]

    def __init__(self) -> None:
        raise TypeError("use Incident.plane, .point, .beam, .mode or .function")

    @classmethod
    def plane(
        cls,
        angle: float | str = 0.0,
        *,
        elevation: float | str = 0.0,
        direction: Point | None = None,
        e: ArrayLike | Sequence[Number] | None = None,
        amplitude: Number = 1.0,
    ) -> "Incident":
        """On a cylinder exp(ik(x cos angle + y sin angle)), with the angle in degrees.

        An electromagnetic wave may rise out of the xy plane by an `elevation`. The T-matrices
        depend on that, so give such a wave to the `Problem`.

        On a sphere it travels along `direction`, or else +z. An electromagnetic wave's E is `e`
        over its modulus, or else along x; (1, 1j, 0) is circular light.
        """
        arguments: dict[str, Any] = {"angle": real_or_formula("angle", angle)}
        if (rise := real_or_formula("elevation", elevation)) != 0:
            arguments["elevation"] = rise
        if direction is not None:
            if arguments.pop("angle") != 0 or rise != 0:
                raise ValueError("give an angle for a cylinder, or a direction for a sphere")
            arguments["direction"] = _checks.point("direction", direction, (3,))
        if e is not None:
            parts = _checks.coordinates("e", e, (3,))
            arguments["e"] = tuple(number_or_formula("e", part) for part in parts)
        return cls._new("plane", amplitude, **arguments)

    @classmethod
    def point(cls, at: Point, *, amplitude: Number = 1.0) -> "Incident":
        """A source outside or inside the medium.

        About a cylinder it is at (x, y), and is (i/4) H0(kR) in free space. About a sphere in a
        scalar wave it is at (x, y, z), and is exp(ikR)/(4 pi R).
        """
        return cls._new("point", amplitude, at=_checks.point("at", at, (2, 3)))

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
        vectors = ("at", "waist", "direction")
        numbers = [(name, value) for name in vectors for value in given.get(name, ())]
        scalars = ("angle", "elevation", "rayleigh", "order")
        numbers += [(name, given[name]) for name in scalars if name in given]
        self._sampler = Sampler("the incident field", u, complex) if callable(u) else None
        self._native = (self._kind, numbers, self._sampler or u, given["amplitude"], given.get("e"))

    def __repr__(self) -> str:
        return call_text(f"Incident.{self._kind}", self._arguments)
