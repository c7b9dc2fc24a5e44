"""What tells one sweep from another. A change here needs a new checkpoint version."""

import hashlib
import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._batch import problem_at
from ._checks import Reals
from ._problem import WAVE, Problem
from ._stored import Stored

# The solver finds features down to 1/2000 of a layer, and so must these samples.
SAMPLES = 4096


def fingerprint(problem: Problem, columns: dict[str, NDArray[Any]], angles: Reals) -> str:
    fields = problem._fields()
    if "file" in fields:
        fields["file"] = fields["file"][1:]  # A file may be moved or renamed.
    if columns.keys() & WAVE:
        fields = {key: value for key, value in fields.items() if key not in WAVE}
    parts = [fields, columns, angles, _samples(problem, columns)]
    return hashlib.sha256(json.dumps(parts, default=_plain, sort_keys=True).encode()).hexdigest()


def _plain(value: object) -> object:
    if isinstance(value, Stored):
        return value._fields()
    if isinstance(value, np.ndarray):
        return hashlib.sha256(value.astype("<c16").tobytes()).hexdigest()
    if isinstance(value, complex):
        return [value.real, value.imag]
    return "function"


def _samples(problem: Problem, columns: dict[str, NDArray[Any]]) -> list[NDArray[Any]]:
    """Functions are known by their values, since neither name nor code shows what they capture."""
    incident = problem._incident and problem._incident._sampler
    if not (incident or any(layer._samplers for layer in problem._layers)):
        return []
    radii, samples = _radii(problem, columns), []
    steps = (np.arange(SAMPLES) + 0.5) / SAMPLES
    for index, layer in enumerate(problem._layers):
        inner, outer = radii[:, index].min(), radii[:, index + 1].max()
        declared = [r for r in layer._breakpoints if isinstance(r, float) and inner < r < outer]
        r = np.append(inner + (outer - inner) * steps, declared)
        samples += [sampler(r.copy()) for sampler in layer._samplers]
    if incident:
        spiral = radii.max() * steps * np.exp(1j * np.arange(SAMPLES))
        samples.append(incident(spiral.real.copy(), spiral.imag.copy()))
    return samples


def _radii(problem: Problem, columns: dict[str, NDArray[Any]]) -> Reals:
    """The interfaces at each point of the sweep that has any, or at one if they do not move."""
    parts = [*problem._layers, problem._fields().get("core")]
    move = not problem._layers or any(part and isinstance(part._radius, str) for part in parts)
    found, faults = [], []
    for index in range(len(next(iter(columns.values())))):
        try:
            found.append(problem_at(problem, columns, index)._native.radii())
        except ValueError as fault:
            faults.append(fault)
        if found and not move:
            break
    if not found:
        raise faults[0]
    return np.array(found)
