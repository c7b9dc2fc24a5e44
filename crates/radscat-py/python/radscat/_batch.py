"""The unit of work of a sweep, which travels to a worker."""

import math
import pickle
import uuid
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._checks import Reals
from ._problem import WAVE, Problem
from ._widths import why_no_widths

# A point's row is these numbers, then the far field's real and imaginary parts in turn.
SCATTERING, EXTINCTION, ABSORPTION, ERROR, TOLERANCE, GAIN, FAR_FIELD = range(7)
# A sphere's row goes on with these, counted from its end. The area is pi R^2.
BACKSCATTERING, ASYMMETRY, AREA = SPHERE_COLUMNS = range(-3, 0)


class Outcome(NamedTuple):
    """The rows of the points that were solved, and the exceptions of the others."""

    indices: list[int]
    rows: Reals
    failures: dict[int, Exception]


class Batch:
    """Some points of a sweep. A plain class, since Dask takes tuples and dataclasses apart."""

    def __init__(
        self,
        problem: Problem,
        columns: dict[str, NDArray[Any]],
        angles: Reals,
        indices: list[int],
    ) -> None:
        self.problem, self.angles, self.indices = problem, angles, indices
        self.columns = {name: column[indices] for name, column in columns.items()}
        # Dask gives a task the result of an earlier one that pickles alike, but a function that
        # pickles alike may now give other values.
        self.token = uuid.uuid4().hex


def solve_batch(batch: Batch) -> Outcome:
    indices, rows, failures = [], [], {}
    angles = batch.angles.copy()  # An array that has crossed a network may be misaligned.
    for place, index in enumerate(batch.indices):
        try:
            rows.append(_row(problem_at(batch.problem, batch.columns, place), angles))
            indices.append(index)
        except Exception as error:
            failures[index] = error
    return Outcome(indices, np.array(rows), failures)


def solve_batch_elsewhere(batch: Batch) -> Outcome:
    """One exception that cannot travel back must not take the batch's results with it."""
    outcome = solve_batch(batch)
    for index, error in outcome.failures.items():
        try:
            pickle.loads(pickle.dumps(error))
        except Exception:
            outcome.failures[index] = RuntimeError(f"{type(error).__name__}: {error}")
    return outcome


def problem_at(problem: Problem, columns: dict[str, NDArray[Any]], index: int) -> Problem:
    values = {name: column.item(index) for name, column in columns.items()}
    k, wavelength = (values.pop(name, None) for name in WAVE)
    return problem.replace(k=k, wavelength=wavelength, parameters=values)


def _row(problem: Problem, angles: Reals) -> list[float]:
    solved = problem._solve()
    results, tolerance, has_gain = solved.summary()
    error, widths = results["error_estimate"], results["cross_sections"]
    pattern = []
    if len(angles):
        values, far_error, _ = solved.far_field(problem._wave_of(None), angles)
        pattern, error = values.ravel().view(np.float64).tolist(), max(error, far_error)
    elif widths is None:
        raise ValueError(f"{why_no_widths(results)}; give angles for the far field instead")
    row = [*(widths or [np.nan] * 3)[:3], error, tolerance, has_gain, *pattern]
    if "asymmetry" in results:
        row += [widths[3], results["asymmetry"]] if widths else [np.nan, np.nan]
        row.append(math.pi * problem.radius**2)
    return row
