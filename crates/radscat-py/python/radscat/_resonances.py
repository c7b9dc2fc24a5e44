"""The poles of T in the complex plane of k."""

import builtins
import operator
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._checks import Complexes, Reals, ends, frozen, order_range, points, real, require, shaped
from ._errors import AccuracyWarning, warn_of_accuracy, warn_of_gain
from ._problem import Problem
from ._stored import Stored


class Resonances(Stored):
    """The result of `resonances`: arrays with an entry for each pole, by rising Re k."""

    def __init__(
        self, problem: Problem, order: ArrayLike, family: ArrayLike, k: ArrayLike, error: ArrayLike
    ) -> None:
        self._problem = problem
        self._order = frozen(np.array(order, np.int64))
        self._family = frozen(np.array(family, np.str_))
        self._k = frozen(np.array(k, np.complex128))
        self._error = frozen(np.array(error, np.float64))

    @property
    def order(self) -> NDArray[np.int64]:
        """A cylinder's m >= 0, or a sphere's l or n."""
        return self._order

    @property
    def family(self) -> NDArray[np.str_]:
        """For an electromagnetic sphere "electric" or "magnetic", and otherwise empty."""
        return self._family

    @property
    def k(self) -> Complexes:
        """The vacuum wavenumber. A mode that decays has Im k < 0."""
        return self._k

    @property
    def q(self) -> Reals:
        """The quality factor, Re k / (2 |Im k|). Past 1e308 it is infinite."""
        with np.errstate(divide="ignore", over="ignore"):
            quality: Reals = self._k.real / (2 * np.abs(self._k.imag))
        return quality

    @property
    def wavelength(self) -> Reals:
        """The vacuum wavelength, 2 pi / Re k."""
        return 2 * np.pi / self._k.real

    @property
    def error(self) -> Reals:
        """The error of k, over |k|."""
        return self._error

    def field(
        self, index: int, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None
    ) -> Complexes:
        """The field of the pole at `index`, with an arbitrary scale, as `Solution.field` shapes it.

        A cylinder's goes as exp(i m theta). A sphere's is the one that is symmetric about z.
        """
        at = operator.index(index)
        places = points(x, y, z, needs_z=self._problem.shape == "sphere")
        resonator = _resonator(self._problem)
        values, components = resonator.field(int(self._order[at]), complex(self._k[at]), places)
        return shaped(values.reshape(-1, components), places[-1])

    def _fields(self) -> dict[str, Any]:
        columns = {name: getattr(self, name) for name in ("order", "family", "k", "error")}
        return {"problem": self._problem, **columns}

    def __len__(self) -> int:
        return len(self._k)

    def __repr__(self) -> str:
        return f"<Resonances: {len(self)} poles>"


def resonances(
    problem: Problem,
    range: ArrayLike | None = None,
    depth: float | None = None,
    *,
    wavelengths: ArrayLike | None = None,
    min_q: float | None = None,
    orders: int | Sequence[int] | None = None,
) -> Resonances:
    """Every pole of T in a box. A count shows that none is missing, or `UnresolvedError` is raised.

    range: the least and the largest Re k, in vacuum. Or give vacuum `wavelengths`.
    depth, min_q: the largest |Im k|, and the least quality factor. At least one is needed.
    orders: one order, the first and the last, or a `range`. By default, all that can have a pole.

    The problem's own k plays no part: formulas and materials take the complex k of the search.
    """
    require("problem", problem, Problem)
    if (range is None) == (wavelengths is None):
        raise ValueError("give one of range, for Re k, and wavelengths")
    rows = _resonator(problem).resonances(
        ends("wavelengths", wavelengths) if range is None else ends("range", range),
        range is None,
        None if depth is None else real("depth", depth),
        None if min_q is None else real("min_q", min_q),
        None if orders is None else order_range(orders),
    )
    order, family, k, error, doubt = ([row[at] for row in rows] for at in builtins.range(5))
    found = Resonances(problem, order, family, k, error)
    if (found.k.imag > np.array(doubt) * np.abs(found.k.imag)).any():
        warn_of_gain()
    if rows:
        tolerance = problem.replace(k=float(found.k[0].real)).tolerance
        warn_of_accuracy(found.error.max(), tolerance, problem.backend)
    if any(doubt):
        worst = int(np.argmax(doubt))
        message = (
            f"Im k and Q of {np.count_nonzero(doubt)} poles have under nine digits; at index "
            f"{worst} their relative error is {doubt[worst]:.1e}"
        )
        warnings.warn(message, AccuracyWarning, 2)
    return found


def _resonator(problem: Problem) -> _native.Resonator:
    return _native.Resonator(problem._native, problem._parameter_formulas())
