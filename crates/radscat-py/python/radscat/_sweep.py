"""Many solves, here or on an executor."""

import math
import operator
import os
import warnings
from collections.abc import Generator, Iterable, Mapping
from concurrent.futures import Executor, Future, as_completed
from contextlib import ExitStack, closing
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._batch import (
    AREA,
    ASYMMETRY,
    BACKSCATTERING,
    ERROR,
    FAR_FIELD,
    GAIN,
    SPHERE_COLUMNS,
    TOLERANCE,
    Batch,
    Outcome,
    problem_at,
    solve_batch,
    solve_batch_elsewhere,
)
from ._checkpoint import Checkpoint
from ._checks import Complexes, Reals, Shape, array, flat, frozen, require
from ._errors import SweepWarning, warn_of_accuracy, warn_of_gain
from ._fingerprint import Identity
from ._problem import WAVE, Problem
from ._results import NotOfferedError
from ._stored import Stored
from ._widths import CrossSections

# Enough batches to balance a cluster, each short enough to lose.
BATCHES = 128
LARGEST_BATCH = 1000


@runtime_checkable
class Client(Protocol):
    """Dask's client, whose own futures are not those of `concurrent.futures`."""

    def get_executor(self) -> Executor: ...


class Sweep(Stored):
    """The result of `sweep`. Its arrays have the shape of the values, with NaN at failed points."""

    _rows: Reals
    # The last columns of a sphere's rows, which `_rows` leaves out.
    _sphere: Reals | None
    # The axes of the far field at one point.
    _angles: Shape | None
    _failures: dict[Shape, Exception]

    def __init__(self) -> None:
        raise TypeError("a Sweep comes from radscat.sweep")

    @property
    def cross_sections(self) -> CrossSections[Reals]:
        """The cross-sections; NaN where k is complex."""
        return CrossSections(*(column.copy() for column in self._sections()))

    @property
    def efficiencies(self) -> CrossSections[Reals]:
        """A sphere's cross-sections over pi R^2, with R its outer radius at each point."""
        area = self._of_sphere("efficiencies")[..., AREA]
        return CrossSections(*(column / area for column in self._sections()))

    @property
    def asymmetry(self) -> Reals:
        """A sphere's g, the mean cosine of the scattering angle."""
        return self._of_sphere("asymmetry")[..., ASYMMETRY].copy()

    @property
    def error_estimate(self) -> Reals:
        """The error at each point, in the units of the tolerance."""
        return self._rows[..., ERROR].copy()

    @property
    def far_field(self) -> Complexes:
        """The far field, with the axes of `Solution.far_field` last.

        Raises ValueError if no angles were given.
        """
        if self._angles is None:
            raise ValueError("this sweep has no far field; give it angles")
        values = self._rows[..., FAR_FIELD:].copy().view(np.complex128)
        return values.reshape(self._rows.shape[:-1] + self._angles)

    @property
    def failures(self) -> dict[Shape, Exception]:
        """The exception of each point that failed, by its index in the arrays."""
        return dict(self._failures)

    def _sections(self) -> list[Reals]:
        columns = [self._rows[..., column] for column in range(ERROR)]
        return columns if self._sphere is None else [*columns, self._sphere[..., BACKSCATTERING]]

    def _of_sphere(self, name: str) -> Reals:
        if self._sphere is None:
            raise NotOfferedError(f"only a sphere has `{name}`")
        return self._sphere

    def _fields(self) -> dict[str, Any]:
        sphere = {} if self._sphere is None else {"sphere": self._sphere}
        return {"rows": self._rows, "angles": self._angles, "failures": self._failures, **sphere}

    def _restore(self, fields: dict[str, Any]) -> None:
        self._rows, self._angles = frozen(fields["rows"]), fields["angles"]
        self._sphere = fields.get("sphere")
        self._failures = fields["failures"]

    def __repr__(self) -> str:
        return f"<Sweep of shape {self._rows.shape[:-1]}, {len(self._failures)} failed>"


def sweep(
    problem: Problem,
    vary: Mapping[str, ArrayLike],
    *,
    angles: ArrayLike | None = None,
    executor: Executor | Client | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    batch_size: int | None = None,
) -> Sweep:
    """Finds the cross-sections of a problem at many values of k, wavelength or its parameters.

    vary: the values by name, such as {"k": np.linspace(1, 50, 1000)}. Several arrays are
        broadcast together.
    angles: also find the far field at these angles, in degrees.
    executor: any `concurrent.futures` executor, or a Dask client.
    checkpoint: a file that keeps each finished batch. The same call then resumes from it.
    batch_size: the number of points in one task.

    A point that fails holds NaN, and is reported by `SweepWarning` and `Sweep.failures`.
    If every point fails, the first one's exception is raised. Values outside a material's range
    are refused before any point is solved.
    """
    require("problem", problem, Problem)
    if isinstance(executor, Client):
        executor = executor.get_executor()
    if executor is not None and not hasattr(executor, "submit"):
        kind = type(executor).__name__
        raise TypeError(f"executor must be an Executor or a Dask client, not {kind}")
    columns, shape = _columns(problem, vary)
    degrees, angles_shape = (np.empty(0), None) if angles is None else flat("angles", angles)
    far_shape = None if angles_shape is None else angles_shape + problem._far_field_axes()
    width = FAR_FIELD + (0 if far_shape is None else 2 * math.prod(far_shape))
    of_sphere = len(SPHERE_COLUMNS) if problem.shape == "sphere" else 0
    rows = np.full((math.prod(shape), width + of_sphere), np.nan)
    size, failures = _batch_size(batch_size, len(rows)), {}
    _check_materials(problem, columns, len(rows))
    with ExitStack() as stack:
        record = None
        if checkpoint is not None:
            identity = Identity(problem, columns, degrees)
            record = Checkpoint(stack.enter_context(open(os.fspath(checkpoint), "a+b")), identity)
            for outcome in record.read():
                rows[outcome.indices] = outcome.rows
        left = np.flatnonzero(np.isnan(rows[:, ERROR])).tolist()
        batches = (
            Batch(problem, columns, degrees, left[start : start + size])
            for start in range(0, len(left), size)
        )
        for outcome in stack.enter_context(closing(_outcomes(batches, executor))):
            if record:
                record.write(outcome)
            if outcome.indices:
                rows[outcome.indices] = outcome.rows
            failures.update(outcome.failures)
    if len(failures) == len(rows):
        raise failures[0]

    if failures:
        warnings.warn(_complaint(failures, columns, len(rows)), SweepWarning, 2)
    worst = rows[np.nanargmax(rows[:, ERROR] / rows[:, TOLERANCE])]
    warn_of_accuracy(worst[ERROR], worst[TOLERANCE], problem.backend)
    if (rows[:, GAIN] > 0).any():
        warn_of_gain()
    return _result(rows.reshape(*shape, -1), width, far_shape, failures)


def _columns(
    problem: Problem, vary: Mapping[str, ArrayLike]
) -> tuple[dict[str, NDArray[Any]], Shape]:
    if not isinstance(vary, Mapping):
        raise TypeError('vary must be values by name, such as {"k": [1, 2, 3]}')
    if not vary:
        raise ValueError("there is nothing to vary; name k, wavelength or a parameter")
    if all(name in vary for name in WAVE):
        raise ValueError("vary only one of k and wavelength")
    # Parameters that are written in k are known only once there is one.
    known = problem.replace(k=1) if problem.k is None else problem
    known._check_known(name for name in vary if name not in WAVE)
    arrays = np.broadcast_arrays(*(array(name, values, complex) for name, values in vary.items()))
    if arrays[0].size == 0:
        raise ValueError("there are no values to sweep over")
    columns = {name: values.flatten() for name, values in zip(vary, arrays, strict=True)}
    return columns, arrays[0].shape


def _check_materials(problem: Problem, columns: dict[str, NDArray[Any]], count: int) -> None:
    for index in range(count if problem._may_have_materials() else 0):
        try:
            point = problem_at(problem, columns, index)
        except ValueError:
            continue  # The point fails by itself, in its turn.
        point._native.check_materials()


def _batch_size(given: int | None, points: int) -> int:
    if given is None:
        return min(math.ceil(points / BATCHES), LARGEST_BATCH)
    if operator.index(given) < 1:
        raise ValueError(f"batch_size must be at least 1, not {given}")
    return given


def _outcomes(
    batches: Iterable[Batch], executor: Executor | None
) -> Generator[Outcome, None, None]:
    if executor is None:
        yield from map(solve_batch, batches)
        return
    submit = executor.submit
    pending: dict[Future[Outcome], list[int]] = {}
    try:
        for batch in batches:
            try:
                pending[submit(solve_batch_elsewhere, batch)] = batch.indices
            except Exception as error:
                yield _lost(batch.indices, error)
        for future in as_completed(list(pending)):
            indices = pending.pop(future)
            try:
                outcome = future.result()
            except Exception as error:
                outcome = _lost(indices, error)
            yield outcome
    finally:
        for future in pending:
            future.cancel()


def _lost(indices: list[int], error: Exception) -> Outcome:
    return Outcome([], np.empty(0), dict.fromkeys(indices, error))


def _complaint(failures: dict[int, Exception], columns: dict[str, NDArray[Any]], count: int) -> str:
    first = min(failures)
    values = {name: np.real_if_close(column[first]) for name, column in columns.items()}
    place = ", ".join(f"{name} = {value}" for name, value in values.items())
    cause = f"{type(failures[first]).__name__}: {failures[first]}"
    return f"{len(failures)} of {count} points failed and hold NaN; the first, at {place}: {cause}"


def _result(rows: Reals, width: int, angles: Shape | None, failures: dict[int, Exception]) -> Sweep:
    """Columns past the `width` are a sphere's."""
    shape = rows.shape[:-1]
    placed = {tuple(map(int, np.unravel_index(i, shape))): failures[i] for i in sorted(failures)}
    result = Sweep.__new__(Sweep)
    sphere = rows[..., width:].copy() if rows.shape[-1] > width else None
    result._restore(
        {"rows": rows[..., :width], "sphere": sphere, "angles": angles, "failures": placed}
    )
    return result
