"""What tells one sweep from another. A change here needs a new checkpoint version."""

import hashlib
import json
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._batch import problem_at
from ._checks import Reals
from ._medium import Table
from ._problem import WAVE, Problem
from ._stored import Stored

# The solver finds features down to 1/2000 of a layer, and so must these samples.
SAMPLES = 4096
# Two builds of NumPy's power or exp, as in logspace, differ by up to four units in the last place.
ULPS = 4
# A profile is a chain of such steps. This is a tenth of the default tolerance.
PROFILE_ROUNDING = 1e-13


class Fingerprint(NamedTuple):
    """A hash of what was typed, and the arrays, whose last bits depend on who computed them."""

    digest: str
    # The swept values, the angles, the radii of tables, and a cluster's columns.
    places: list[Reals]
    # The real and the imaginary parts of tables, and of samples of functions.
    profiles: list[Reals]

    def matches(self, other: "Fingerprint") -> bool:
        return (
            self.digest == other.digest
            and self._sizes() == other._sizes()
            and all(map(_same_places, self.places, other.places))
            and all(map(_same_profile, self.profiles, other.profiles))
        )

    def _sizes(self) -> list[list[int]]:
        return [[len(array) for array in group] for group in (self.places, self.profiles)]


class Identity:
    """A sweep, as each version of the checkpoint knows it."""

    def __init__(self, problem: Problem, columns: dict[str, NDArray[Any]], angles: Reals) -> None:
        self._problem, self._columns, self._angles = problem, columns, angles

    def fingerprint(self) -> Fingerprint:
        places = [*_parts([self._columns[name] for name in sorted(self._columns)]), self._angles]
        # Single precision drops the bits that depend on the build, so the points stay put.
        values = self._samples(_directions().astype(np.complex64))
        for layer in self._problem._layers:
            tables = [one for one in layer._profiles.values() if isinstance(one, Table)]
            places += [table._r for table in tables]
            values += [table._values for table in tables]
        cluster = self._fields().get("cluster", {})
        places += _parts([cluster[name] for name in sorted(cluster)])
        digest = _digest([self._fields(), sorted(self._columns)], with_arrays=False)
        return Fingerprint(digest, places, _parts(values))

    def hash_of_version_1(self) -> str:
        parts = [self._fields(), self._columns, self._angles, self._samples(_directions())]
        return _digest(parts, with_arrays=True)

    def _fields(self) -> dict[str, Any]:
        fields = self._problem._fields()
        if "file" in fields:
            fields["file"] = fields["file"][1:]  # A file may be moved or renamed.
        if self._columns.keys() & WAVE:
            fields = {key: value for key, value in fields.items() if key not in WAVE}
        return fields

    def _samples(self, directions: NDArray[Any]) -> list[NDArray[Any]]:
        """A function is known by its values, since neither name nor code shows what it captures."""
        problem = self._problem
        incident = problem._incident and problem._incident._sampler
        if not (incident or any(layer._samplers for layer in problem._layers)):
            return []
        radii, samples = _radii(problem, self._columns), []
        steps = (np.arange(SAMPLES) + 0.5) / SAMPLES
        for index, layer in enumerate(problem._layers):
            inner, outer = radii[:, index].min(), radii[:, index + 1].max()
            declared = [r for r in layer._breakpoints if isinstance(r, float) and inner < r < outer]
            r = np.append(inner + (outer - inner) * steps, declared)
            samples += [sampler(r.copy()) for sampler in layer._samplers]
        if incident:
            spiral = radii.max() * steps * directions
            if cluster := self._fields().get("cluster"):
                spiral += np.resize(cluster["x"] + 1j * cluster["y"], SAMPLES)
            samples.append(incident(spiral.real.copy(), spiral.imag.copy()))
        return samples


def _directions() -> NDArray[Any]:
    return np.asarray(np.exp(1j * np.arange(SAMPLES)))


def _parts(arrays: list[NDArray[Any]]) -> list[Reals]:
    """Apart, since a weak loss matters however small it is beside the real part."""
    return [part for array in arrays for part in (array.real, array.imag)]


def _digest(parts: object, *, with_arrays: bool) -> str:
    def plain(value: object) -> object:
        if isinstance(value, Stored):
            return value._fields()
        if isinstance(value, np.ndarray):
            return with_arrays and hashlib.sha256(value.astype("<c16").tobytes()).hexdigest()
        if isinstance(value, complex):
            return [value.real, value.imag]
        return "function"

    return hashlib.sha256(json.dumps(parts, default=plain, sort_keys=True).encode()).hexdigest()


def _same_places(new: Reals, old: Reals) -> bool:
    return np.allclose(new, old, rtol=ULPS * np.finfo(float).eps, atol=0, equal_nan=True)


def _same_profile(new: Reals, old: Reals) -> bool:
    sizes = np.abs(old[np.isfinite(old)])
    # A value near zero is rounded like the terms that cancel in it: like the typical value, or
    # like the 1 of eps = 1 + q unless the whole profile is weaker. A pole must not set the scale.
    scale = max(np.median(sizes), min(sizes.max(), 1)) if len(sizes) else 0
    is_single = _is_single_precision(new) and _is_single_precision(old)
    rounding = ULPS * float(np.finfo(np.float32).eps) if is_single else PROFILE_ROUNDING
    return np.allclose(new, old, rtol=rounding, atol=rounding * scale, equal_nan=True)


def _is_single_precision(values: Reals) -> bool:
    """A few short numbers, such as the levels of a step, may just as well be exact."""
    with np.errstate(over="ignore"):
        fits = np.array_equal(values.astype(np.float32), values, equal_nan=True)
    return fits and len(np.unique(values)) > SAMPLES // 16


def _radii(problem: Problem, columns: dict[str, NDArray[Any]]) -> Reals:
    """The extreme interfaces at each point of the sweep that has any; at one if they stay put."""
    parts = [*problem._layers, problem._fields().get("core")]
    move = not problem._layers or any(part and isinstance(part._radius, str) for part in parts)
    found, faults = [], []
    for index in range(len(next(iter(columns.values())))):
        try:
            radii = np.array(problem_at(problem, columns, index)._native.radii_of_bodies())
            found += [radii.min(axis=0), radii.max(axis=0)]
        except ValueError as fault:
            faults.append(fault)
        if found and not move:
            break
    if not found:
        raise faults[0]
    return np.array(found)
