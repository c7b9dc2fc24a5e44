"""The modes that a cylinder guides along its axis."""

import operator
from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._checks import Complexes, Reals, ends, order_range, points, real, require, shaped
from ._errors import warn_of_accuracy, warn_of_gain
from ._formulas import ANY_MEDIUM, as_file
from ._problem import Problem
from ._results import Results, with_frozen_arrays
from ._stored import Stored

Search = tuple[tuple[float, float] | None, float | None, tuple[int, int] | None]


class GuidedModes(Stored):
    """The result of `guided`: the modes exp(i(m theta + k n_eff z)), by falling Re n_eff.

    Each attribute is an array with one entry for each mode. An unpickled list searches again
    the first time that `field` is called.
    """

    _problem: Problem
    _search: Search
    _columns: Results
    _found: _native.Guided | None

    def __init__(self) -> None:
        raise TypeError("GuidedModes come from radscat.guided")

    @property
    def order(self) -> NDArray[np.int64]:
        """m, from 0. The mirror image, with -m, is a mode too."""
        return cast(NDArray[np.int64], self._columns["order"])

    @property
    def name(self) -> NDArray[np.str_]:
        """Such as LP01, HE11, TE01, TM01 or EH11, and LP10,2 past one digit."""
        return cast(NDArray[np.str_], self._columns["name"])

    @property
    def n_eff(self) -> Complexes:
        """The effective index. Loss and leakage are Im n_eff > 0."""
        return cast(Complexes, self._columns["n_eff"])

    @property
    def group_index(self) -> Reals:
        """The real part of d(k n_eff)/dk, with the materials' own dispersion."""
        return cast(Reals, self._columns["group_index"])

    @property
    def dispersion(self) -> Reals:
        """In ps/(nm km).

        It is NaN without the problem's `unit`, if a material's n is a table, and at a cut-off.
        """
        return cast(Reals, self._columns["dispersion"])

    @property
    def effective_area(self) -> Reals:
        """The squared integral of |E|^2 over that of |E|^4; for a leaky mode, up to the rim."""
        return cast(Reals, self._columns["effective_area"])

    @property
    def error(self) -> Reals:
        """The estimate of the absolute error of n_eff."""
        return cast(Reals, self._columns["error"])

    def field(
        self, mode: str | int, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None
    ) -> Complexes:
        """The field of one `mode`, given by its name or its index, at the coordinates.

        An electromagnetic wave adds a last axis of six: E, then H times the host's impedance.
        A lossless mode has a unit integral of |u|^2/density, or of (E x conj(H)) along z.
        """
        index, places = self._index(mode), points(x, y, z)
        if self._found is None:
            found = _search(self._problem, self._search)
            if found.summary()[0]["name"] != list(self.name):
                raise ValueError("the problem no longer has the modes that were pickled")
            self._found = found
        return shaped(self._found.field(index, places)[0], places[-1])

    def _index(self, mode: str | int) -> int:
        if not isinstance(mode, str):
            index = operator.index(mode)
            if not -len(self) <= index < len(self):
                raise IndexError(f"there is no mode {index} among {len(self)}")
            return index % len(self)
        matches = np.flatnonzero(self.name == mode.upper())
        if not matches.size:
            highest = " ".join(self.name[:12]) or "none"
            raise ValueError(f"there is no mode {mode!r}; the highest are: {highest}")
        return int(matches[0])

    def __len__(self) -> int:
        return len(self.n_eff)

    def _fields(self) -> dict[str, Any]:
        return {"problem": self._problem, "search": self._search, **self._columns}

    def _restore(self, fields: dict[str, Any]) -> None:
        self._columns = with_frozen_arrays(dict(fields))
        self._problem = self._columns.pop("problem")
        self._search = self._columns.pop("search")
        self._found = None

    def __repr__(self) -> str:
        return f"<{len(self)} guided modes at k={self._problem.k}>"


def guided(
    problem: Problem,
    range: ArrayLike | None = None,
    depth: float | None = None,
    *,
    orders: int | Sequence[int] | None = None,
) -> GuidedModes:
    """Finds every bound mode of a cylinder, once for each order m >= 0.

    problem: it needs its `wave`: "electromagnetic" for HE, EH, TE and TM, or "scalar" for LP.
    range: only the modes with Re n_eff between these two.
    depth: with a range, the largest |Im n_eff|. It admits lossy modes, plasmons and, under the
        host's index, leaky modes. Without it, only real ones.
    orders: one order, the first and the last, or a `range`.

    The list is complete: a count that cannot be vouched for raises `UnresolvedError`.
    """
    require("problem", problem, Problem)
    search = (
        None if range is None else ends("range", range),
        None if depth is None else real("depth", depth),
        None if orders is None else order_range(orders),
    )
    found = _search(problem, search)
    columns, has_gain = found.summary()
    columns["name"] = np.array(columns["name"], np.str_)
    modes = GuidedModes.__new__(GuidedModes)
    modes._restore({"problem": problem, "search": search, **columns})
    modes._found = found
    worst = float((modes.error / abs(modes.n_eff)).max(initial=0))
    warn_of_accuracy(worst, problem.tolerance, problem.backend)
    if has_gain:
        warn_of_gain()
    return modes


def _search(problem: Problem, search: Search) -> _native.Guided:
    given = problem._arguments or {}
    unit = as_file([("", {"unit": given["unit"]}), ANY_MEDIUM]).unit() if "unit" in given else None
    return _native.Guided(problem._native, search, unit, problem._parameter_formulas())
