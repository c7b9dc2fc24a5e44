"""The time domain."""

from collections.abc import Callable

from numpy.typing import ArrayLike

from ._checks import Reals, Sampler, flat, point, points, require
from ._errors import warn_of_accuracy
from ._problem import Problem


def pulse(
    problem: Problem,
    x: ArrayLike,
    y: ArrayLike,
    t: ArrayLike,
    *,
    at: ArrayLike | None = None,
    signal: str | Callable[[Reals], ArrayLike] | None = None,
) -> Reals:
    """Solves (eps/density) u_tt - div(grad u / density) = signal(t) delta(x - at), from rest.

    The result has the axes of `t`, then those of `x` and `y` broadcast together. The `signal`
    is a smooth real formula in t, or a function of an array of times. Without `at` and
    `signal`, the source is that of the problem file's [pulse] section.

    The medium must be real and positive, and must not depend on k.
    """
    require("problem", problem, Problem)
    (xs, ys, shape), (times, frames) = points(x, y), flat("t", t)
    source = None
    if at is not None and signal is not None:
        source = point("at", at), Sampler("signal", signal, float) if callable(signal) else signal
    elif at is not None or signal is not None:
        raise ValueError("give at and signal together")
    values, error = problem._native.pulse(source, xs, ys, times)
    warn_of_accuracy(error, problem.tolerance)
    return values.reshape(frames + shape)[()]
