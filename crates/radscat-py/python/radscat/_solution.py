"""Time-harmonic solves."""

from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._checks import Complexes, flat, frozen, points, require
from ._errors import warn_of_accuracy, warn_of_gain
from ._incident import Incident
from ._jacobian import Jacobian, Unknown, differentiate
from ._problem import Problem
from ._stored import Stored
from ._widths import CrossSections, require_real_k


class Solution(Stored):
    """The result of `solve`. It serves any number of incident fields.

    A method that takes `incident` uses the problem's own if none is given. An unpickled
    solution solves again the first time that a method is called.
    """

    _problem: Problem
    _t_matrix: Complexes
    _error_estimate: float
    _widths: tuple[float, float, float] | None
    _solved: _native.Solution | None

    def __init__(self) -> None:
        raise TypeError("a Solution comes from radscat.solve")

    @property
    def problem(self) -> Problem:
        """The problem that was solved."""
        return self._problem

    @property
    def t_matrix(self) -> Complexes:
        """T_m for m = 0, 1, ...; T_-m = T_m, and those past the end are negligible.

        The incident wave J_m(kr) exp(i m theta) scatters into T_m H_m(kr) exp(i m theta).
        """
        return self._t_matrix

    @property
    def error_estimate(self) -> float:
        """The largest error of any T_m, relative to the largest |T_m|."""
        return self._error_estimate

    @property
    def cross_sections(self) -> CrossSections[float]:
        """The cross-sections. For a complex k this raises ValueError."""
        return CrossSections(*require_real_k(self._widths))

    def field(
        self,
        x: ArrayLike,
        y: ArrayLike,
        *,
        incident: Incident | None = None,
        scattered: bool = False,
    ) -> Complexes:
        """The total field, or the `scattered` part of it, at `x` and `y` broadcast together.

        Each call solves the modes again at the radii that it needs: ask for many points at once.
        """
        xs, ys, shape = points(x, y)
        wave = self._problem._wave_of(incident)
        values, error, cause = self._native().field(wave, (xs, ys, shape), bool(scattered))
        warn_of_accuracy(error, self._problem.tolerance, self._problem.backend, cause)
        return values.reshape(shape)[()]

    def far_field(self, angles: ArrayLike, *, incident: Incident | None = None) -> Complexes:
        """F at `angles` in degrees, where the scattered field tends to F exp(ikr)/sqrt(r)."""
        degrees, shape = flat("angles", angles)
        values, error, cause = self._native().far_field(self._problem._wave_of(incident), degrees)
        warn_of_accuracy(error, self._problem.tolerance, self._problem.backend, cause)
        return values.reshape(shape)[()]

    def sensitivity(self, r: ArrayLike) -> Complexes:
        """S[m, ...] at the radii `r`, such that dT_m is the integral of S_m(r) d_eps(r) dr.

        In Hz polarization it includes the change of the density.
        """
        radii, shape = flat("r", r)
        values, modes = self._native().sensitivity(radii)
        return values.reshape(len(radii), modes).T.reshape(modes, *shape)

    def jacobian(self, unknowns: Unknown | str | Iterable[Unknown | str]) -> Jacobian:
        """The derivatives with respect to `unknowns`: `Unknown`s, and names of parameters."""
        return differentiate(self, unknowns)

    def _native(self) -> _native.Solution:
        if self._solved is None:
            solved = self._problem._native.solve()
            self._check_same(*solved.summary()[:2])
            self._solved = solved
        return self._solved

    def _check_same(self, t_matrix: Complexes, error_estimate: float) -> None:
        """A function pickles by its name, and may have been edited since."""
        modes = min(len(t_matrix), len(self._t_matrix))
        change = abs(t_matrix[:modes] - self._t_matrix[:modes]).max()
        allowed = 10 * max(error_estimate + self._error_estimate, self._problem.tolerance)
        if change > allowed * abs(self._t_matrix).max():
            raise ValueError(
                "the problem no longer gives the T-matrix that was pickled; if one of its "
                "functions has changed, solve it again"
            )

    def _fields(self) -> dict[str, Any]:
        return {
            "problem": self._problem,
            "t_matrix": self._t_matrix,
            "error_estimate": self._error_estimate,
            "cross_sections": self._widths,
        }

    def _restore(self, fields: dict[str, Any]) -> None:
        self._problem, self._t_matrix = fields["problem"], frozen(fields["t_matrix"])
        self._error_estimate, self._widths = fields["error_estimate"], fields["cross_sections"]
        self._solved = None

    def __repr__(self) -> str:
        modes, error = len(self._t_matrix), self._error_estimate
        return f"<Solution at k={self._problem.k}: {modes} modes, error estimate {error:.1e}>"


def solve(problem: Problem) -> Solution:
    """Finds the T-matrix of a problem.

    Raises ValueError for bad input, and `UnresolvedError` for a problem out of reach. Warns
    with `AccuracyWarning` if the tolerance is not met, and `GainWarning` if the medium has gain.
    """
    require("problem", problem, Problem)
    solution, solved = Solution.__new__(Solution), problem._native.solve()
    t_matrix, error, tolerance, solution._widths, has_gain = solved.summary()
    solution._problem, solution._solved = problem, solved
    solution._t_matrix, solution._error_estimate = frozen(t_matrix), error
    warn_of_accuracy(error, tolerance, problem.backend)
    if has_gain:
        warn_of_gain()
    return solution
