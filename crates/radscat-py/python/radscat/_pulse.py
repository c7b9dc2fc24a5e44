"""The time domain."""

from numpy.typing import ArrayLike

from ._checks import Point, Reals, flat, points, require
from ._errors import warn_of_accuracy
from ._problem import Problem
from ._source import Signal, checked_source, native_source


def pulse(
    problem: Problem,
    x: ArrayLike,
    y: ArrayLike,
    t: ArrayLike,
    *,
    z: ArrayLike | None = None,
    at: Point | None = None,
    signal: Signal | None = None,
) -> Reals:
    """Solves (eps/density) u_tt - div(grad u / density) = signal(t) delta(x - at), from rest.

    The result has the axes of `t`, then those of `x` and `y` broadcast together. The `signal`
    is a smooth real formula in t, or a function of an array of times. Without `at` and
    `signal`, the source is the problem's `pulse`, or its file's [pulse] section.

    A sphere needs `z`, and three coordinates in `at`. Its wave must be scalar.

    The medium must be real and positive, and must not depend on k.
    """
    require("problem", problem, Problem)
    places = points(x, y, z, needs_z=problem.shape == "sphere")
    times, frames = flat("t", t)
    source = (problem._arguments or {}).get("pulse")
    if at is not None or signal is not None:
        source = checked_source({"at": at, "signal": signal})
    values, error, cause = problem._native.pulse(source and native_source(source), places, times)
    warn_of_accuracy(error, problem.tolerance, problem.backend, cause)
    return values.reshape(frames + places[-1])[()]
