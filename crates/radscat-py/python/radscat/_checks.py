"""Turns what users pass into the plain numbers and arrays that the native side takes.

Rust needs those arrays contiguous and aligned.
"""

import cmath
import weakref
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Shape = tuple[int, ...]
# Wherever a file takes a number, it takes a formula too.
Number: TypeAlias = complex | str
Point: TypeAlias = ArrayLike | Sequence[float | str]
AnyArray = TypeVar("AnyArray", bound=NDArray[Any])

# The native side holds an order in 32 bits, and has a lower limit of its own.
LARGEST_ORDER = 2**32 - 1


def array(name: str, values: object, dtype: type[float] | type[complex]) -> NDArray[Any]:
    """Refuses what NumPy would convert by dropping something, such as an imaginary part."""
    if type(values) is not np.ndarray and np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; fill them or leave them out")
    found = np.asarray(values)
    if found.dtype.kind == "O":
        found = np.array([number(name, item) for item in found.flat]).reshape(found.shape)
    if found.dtype.kind not in "biufc":
        raise TypeError(f"{name} must be numbers, not {found.dtype.name}")
    if dtype is float and found.dtype.kind == "c":
        if found.imag.any():
            raise ValueError(f"{name} must be real")
        found = found.real
    return np.asarray(found, dtype)


def flat(name: str, values: object) -> tuple[Reals, Shape]:
    found = array(name, values, float)
    return found.flatten(), found.shape


def points(
    x: ArrayLike, y: ArrayLike, z: ArrayLike | None, *, needs_z: bool = False
) -> tuple[Reals, Reals, Reals, Shape]:
    """The coordinates, each as small as broadcasting allows, and their common shape."""
    if z is None and needs_z:
        raise TypeError("a point about a sphere needs z, as well as x and y")
    given = {"x": x, "y": y} if z is None else {"x": x, "y": y, "z": z}
    found = [array(name, values, float) for name, values in given.items()]
    if any(values.shape != found[0].shape for values in found):
        try:
            found = list(np.broadcast_arrays(*found))
        except ValueError:
            shapes = [f"{name} {values.shape}" for name, values in zip(given, found, strict=True)]
            raise ValueError(f"{' and '.join(shapes)} do not broadcast together") from None
    zs = np.zeros((1,) * found[0].ndim) if z is None else _compact(found[2])
    return _compact(found[0]), _compact(found[1]), zs, found[0].shape


def shaped(values: AnyArray, shape: Shape) -> AnyArray:
    """Values as [place, component], with the places in their shape. One component has no axis."""
    components = values.shape[1:] if values.shape[1] > 1 else ()
    return cast(AnyArray, values.reshape(shape + components)[()])


def _compact(values: Reals) -> Reals:
    """Cuts to length 1 each axis along which nothing changes, as in the arrays of a meshgrid."""
    for axis in range(values.ndim if values.size > 1 else 0):
        slices = values.swapaxes(0, axis)
        first = slices[:1]
        # The last slice alone settles most axes, at little cost.
        if not values.strides[axis] or ((slices[-1:] == first).all() and (slices == first).all()):
            values = first.swapaxes(0, axis)
    return values if values.flags.c_contiguous and values.flags.aligned else values.copy()


def number(name: str, value: Any) -> float | complex:
    """A finite number, as a float if it is real."""
    try:
        if isinstance(value, str) or getattr(value, "ndim", None):
            raise TypeError
        found = complex(value)
    except TypeError:
        raise TypeError(f"{name} must be a number, not {type(value).__name__}") from None
    if not cmath.isfinite(found):
        raise ValueError(f"{name} must be finite, but is {value}")
    return simplest(found)


def simplest(value: complex) -> float | complex:
    return value if value.imag else value.real


def real(name: str, value: object) -> float:
    found = number(name, value)
    if isinstance(found, complex):
        raise ValueError(f"{name} must be real, but is {value}")
    return found


def number_or_formula(name: str, value: object) -> Number:
    return value if isinstance(value, str) else number(name, value)


def real_or_formula(name: str, value: object) -> float | str:
    return value if isinstance(value, str) else real(name, value)


def point(name: str, value: Point, sizes: tuple[int, ...] = (2,)) -> tuple[float | str, ...]:
    """Real coordinates, as many as one of the `sizes`."""
    return tuple(real_or_formula(name, part) for part in coordinates(name, value, sizes))


def coordinates(name: str, value: object, sizes: tuple[int, ...]) -> list[object]:
    found = np.asanyarray(value, object)
    if found.ndim != 1 or len(found) not in sizes:
        forms = " or ".join(f"({', '.join('xyz'[:size])})" for size in sizes)
        raise ValueError(f"{name} must be a {'point' if 2 in sizes else 'vector'} {forms}")
    if np.ma.is_masked(found):
        raise ValueError(f"{name} has masked entries; fill them")
    return list(found)


def ends(name: str, given: object) -> tuple[float, float]:
    found = array(name, given, float)
    if found.shape != (2,):
        raise ValueError(f"{name} must be a pair (from, to)")
    return float(found[0]), float(found[1])


def order_range(given: int | Sequence[int]) -> tuple[int, int]:
    """The first and the last order of a search."""
    if isinstance(given, range):
        if given.step != 1 or not given:
            raise ValueError(f"orders must ascend in steps of 1, which {given} does not")
        given = given[0], given[-1]
    found = np.asarray(given)
    if found.dtype.kind not in "iu" or found.shape not in ((), (2,)):
        raise TypeError("orders must be a whole number, a pair (first, last), or a range")
    if found.min() < 0 or found.max() > LARGEST_ORDER:
        raise ValueError(f"orders count from 0 and have a limit, so {given} cannot be searched")
    return int(found.flat[0]), int(found.flat[-1])


def choice(name: str, value: object, choices: tuple[str, ...]) -> str:
    """One of `choices`, in any letter case."""
    for known in choices:
        if value == known or (isinstance(value, str) and value.lower() == known.lower()):
            return known
    raise ValueError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")


def require(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a radscat.{kind.__name__}, not {type(value).__name__}")


def frozen(values: AnyArray) -> AnyArray:
    values.setflags(write=False)
    return values


class Sampler:
    """A user's vectorised function, with its results checked."""

    def __init__(
        self, name: str, function: Callable[..., ArrayLike], dtype: type[float] | type[complex]
    ) -> None:
        self.name, self.function, self.dtype = name, function, dtype

    def __call__(self, *coordinates: Reals) -> NDArray[Any]:
        shape = coordinates[0].shape
        result = self.function(*coordinates)
        values = array(f"the result of the function for {self.name}", result, self.dtype)
        if values.ndim == 0:
            return np.full(shape, values)
        if values.shape != shape:
            raise ValueError(
                f"the function for {self.name} gave the shape {values.shape} for the shape "
                f"{shape}; it must give one value for each entry"
            )
        return values.flatten()

    def lent(self) -> Any:
        """For native objects, whose references the garbage collector cannot follow.

        Whoever keeps the native object must keep this sampler too.
        """
        return weakref.proxy(self)
