"""The parts of a medium."""

import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._checks import (
    Number,
    Reals,
    Sampler,
    array,
    choice,
    number,
    number_or_formula,
    real_or_formula,
)
from ._material import Material, as_material
from ._section import Section
from ._stored import Stored, call_text
from ._text import Columns, Path, Text, table_text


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
    So may the permeability `mu`, beside eps only; then n^2 = eps * mu. Lengths may be formulas too.

    In their place a `material`, or the path of one, gives n at the problem's wavelength.

    `table` is a measured profile, as in a problem file: a path, columns by name (a dict or a
    DataFrame) or an array of rows. `columns` picks its columns by header or by place from 1,
    `side` takes half of a scan across the diameter, and the layer's formulas may use its columns.

    `breakpoints` are the radii of features narrower than 1/2000 of the layer.
    """

    def __init__(
        self,
        radius: float | str,
        *,
        q: Profile | None = None,
        n: Profile | None = None,
        eps: Profile | None = None,
        material: Material | Path | None = None,
        table: Columns | None = None,
        columns: Mapping[str, str | int] | None = None,
        side: Literal["positive", "negative", "mean"] | None = None,
        interpolation: Literal["cubic", "linear"] | None = None,
        density: Profile | None = None,
        mu: Profile | None = None,
        breakpoints: Iterable[float | str] = (),
    ) -> None:
        offered = {"q": q, "n": n, "eps": eps}
        given = [(name, value) for name, value in offered.items() if value is not None]
        count = len(given) + (material is not None)
        if count > 1 or (count == 0 and table is None):
            raise ValueError("give a layer exactly one of q, n and eps, or a material or a table")
        if isinstance(breakpoints, str) or not isinstance(breakpoints, Iterable):
            raise TypeError("breakpoints must be a list of radii")
        self._radius = real_or_formula("radius", radius)
        self._breakpoints = [real_or_formula("a breakpoint", r) for r in breakpoints]
        self._profiles: dict[str, Profile] = {}
        self._samplers: list[Sampler] = []
        self._files = _files(material, table, columns, side, interpolation)
        adopted = {name: self._adopt(name, value) for name, value in given}
        own_density = None if density is None else self._adopt("density", density)
        own_mu = None if mu is None else self._adopt("mu", mu)
        self._native: _native.Layer | Section
        if not self._files:
            ((quantity, value),) = adopted.items()
            self._native = _native.Layer(
                self._radius, quantity, value, own_density, own_mu, self._breakpoints
            )
        elif self._samplers or any(isinstance(one, Table) for one in self._profiles.values()):
            raise TypeError("beside a material or a table, give numbers and formulas only")
        else:
            self._native = Section("[[layer]]", self._entries())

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

    def _entries(self) -> dict[str, Any]:
        """Its keys in a problem file."""
        breakpoints = {"breakpoints": self._breakpoints} if self._breakpoints else {}
        return {"radius": self._radius, **self._profiles, **self._files, **breakpoints}

    def _fields(self) -> dict[str, Any]:
        table = {"table": tuple(self._files["table"])} if "table" in self._files else {}
        return self._entries() | table

    def _restore(self, fields: dict[str, Any]) -> None:
        super()._restore(fields | ({"table": Text(*fields["table"])} if "table" in fields else {}))

    def __repr__(self) -> str:
        table = {"table": self._files["table"].name} if "table" in self._files else {}
        return call_text("Layer", self._entries() | table)


def _files(
    material: Material | Path | None,
    table: Columns | None,
    columns: Mapping[str, str | int] | None,
    side: str | None,
    interpolation: str | None,
) -> dict[str, Any]:
    """A layer's material or table, and how to read the table."""
    keys: dict[str, Any] = {}
    if columns is not None:
        picks = dict(columns).items()
        keys["columns"] = {k: v if isinstance(v, str) else operator.index(v) for k, v in picks}
    if side is not None:
        keys["side"] = choice("side", side, ("positive", "negative", "mean"))
    if interpolation is not None:
        keys["interpolation"] = choice("interpolation", interpolation, ("cubic", "linear"))
    if table is None and keys:
        raise ValueError(f"{next(iter(keys))} is only for a layer with table=")
    if isinstance(table, Table):
        raise TypeError("a Table holds one quantity; give it as q, n, eps or density")
    if table is not None:
        keys["table"] = table if isinstance(table, Text) else table_text(table)
    if material is not None:
        keys["material"] = as_material(material)
    return keys


class Core(Stored):
    """An impenetrable centre. The total field inside it is 0.

    On its surface "dirichlet" is u = 0 (sound-soft, or a conductor in Ez), and "neumann" is
    du/dr = 0 (rigid, or a conductor in Hz). "conductor" is whichever condition a perfect
    conductor gives the wave.
    """

    def __init__(
        self, radius: float | str, *, boundary: Literal["dirichlet", "neumann", "conductor"]
    ) -> None:
        self._radius = real_or_formula("radius", radius)
        self._boundary = choice("boundary", boundary, ("dirichlet", "neumann", "conductor"))

    def _fields(self) -> dict[str, Any]:
        return {"radius": self._radius, "boundary": self._boundary}

    def __repr__(self) -> str:
        return call_text("Core", self._fields())


class Host(Stored):
    """The uniform medium around the body: one of `n`, `eps` and `material`, and a `density`.

    Each is 1 by default, and may be a formula. In a host the layers' n, eps and density are
    absolute, their q is the contrast with the host, and k and the wavelength are the vacuum's.
    """

    def __init__(
        self,
        *,
        n: Number | None = None,
        eps: Number | None = None,
        material: Material | Path | None = None,
        density: Number | None = None,
    ) -> None:
        if sum(value is not None for value in (n, eps, material)) > 1:
            raise ValueError("give a host at most one of n, eps and material")
        numbers = {"n": n, "eps": eps, "density": density}.items()
        entries: dict[str, object] = {
            name: number_or_formula(name, value) for name, value in numbers if value is not None
        }
        if material is not None:
            entries["material"] = as_material(material)
        self._section = Section("[host]", entries)

    def _fields(self) -> dict[str, Any]:
        return dict(self._section.entries)

    def __repr__(self) -> str:
        return call_text("Host", self._fields())
