"""Homogeneous spheres in one line."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._checks import Reals, Shape, array, frozen, simplest
from ._errors import warn_of_gain
from ._stored import Stored, call_text

_NAMES = (
    "scattering",
    "extinction",
    "absorption",
    "backscattering",
    "asymmetry",
    "error_estimate",
)


class Mie(Stored):
    """What homogeneous spheres do to light, from `mie`.

    Efficiencies are cross-sections over pi R^2. Each has the shape of `n` and `x` together, and
    is a number for one sphere.
    """

    def __init__(
        self,
        scattering: Reals,
        extinction: Reals,
        absorption: Reals,
        backscattering: Reals,
        asymmetry: Reals,
        error_estimate: Reals,
    ) -> None:
        self._values = scattering, extinction, absorption, backscattering, asymmetry, error_estimate

    @property
    def scattering(self) -> Reals:
        """Q_sca."""
        return self._values[0]

    @property
    def extinction(self) -> Reals:
        """Q_ext, the sum of scattering and absorption."""
        return self._values[1]

    @property
    def absorption(self) -> Reals:
        """Q_abs, with digits of its own; exactly zero without loss."""
        return self._values[2]

    @property
    def backscattering(self) -> Reals:
        """Q_back = 4 |S1(180 degrees)|^2 / x^2."""
        return self._values[3]

    @property
    def asymmetry(self) -> Reals:
        """g, the mean cosine of the scattering angle."""
        return self._values[4]

    @property
    def error_estimate(self) -> Reals:
        """The relative error of the scattering and the extinction.

        It also bounds that of the backscattering over the larger of itself and the scattering,
        and the absolute error of the asymmetry.
        """
        return self._values[5]

    def _fields(self) -> dict[str, Any]:
        return dict(zip(_NAMES, self._values, strict=True))

    def __repr__(self) -> str:
        return call_text("Mie", self._fields())


def mie(n: ArrayLike, x: ArrayLike) -> Mie:
    """The efficiencies of homogeneous spheres in light, on all cores. `n` and `x` broadcast.

    `n` is the index over the host's, with loss as Im n > 0. `x` is the size parameter: 2 pi times
    the radius over the wavelength in the host.

    >>> import radscat
    >>> radscat.mie(1.5 + 0.01j, [0.1, 1, 10]).extinction.shape
    (3,)
    """
    indices, sizes = array("n", n, complex), array("x", x, float)
    try:
        shape = np.broadcast(indices, sizes).shape
    except ValueError:
        message = f"n {indices.shape} and x {sizes.shape} do not broadcast together"
        raise ValueError(message) from None

    def name(sphere: int) -> str:
        place = tuple(map(int, np.unravel_index(sphere, shape)))
        return f"{_entry('n', indices, place)}, {_entry('x', sizes, place)}"

    # A single index serves every sphere, and need not be copied for each.
    flat_indices = indices.ravel() if indices.size == 1 else _spread(indices, shape)
    values = _native.mie(flat_indices, _spread(sizes, shape), name)
    if (np.sign(indices.real) * indices.imag < 0).any():
        warn_of_gain()
    by_sphere = frozen(values).reshape(-1, len(_NAMES))
    by_quantity = by_sphere.T.reshape(len(_NAMES), *shape)
    return Mie(*by_quantity)


def _spread(values: NDArray[Any], shape: Shape) -> NDArray[Any]:
    return (values if values.shape == shape else np.full(shape, values)).ravel()


def _entry(name: str, values: NDArray[Any], place: Shape) -> str:
    """Such as `x[2] = -1.0`: the entry of `values` that broadcasting puts at `place`."""
    axes = zip(place[len(place) - values.ndim :], values.shape, strict=True)
    own = [index if length > 1 else 0 for index, length in axes]
    return f"{name}{own or ''} = {simplest(values[tuple(own)].item())}"
