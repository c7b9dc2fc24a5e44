"""Time-harmonic solves."""

from collections.abc import Iterable
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._checks import Complexes, flat, points, require, shaped
from ._errors import warn_of_accuracy, warn_of_gain
from ._incident import Incident
from ._jacobian import Jacobian, Unknown, differentiate
from ._problem import Problem
from ._results import Results, coefficients, mode_count, result, with_frozen_arrays
from ._stored import Stored
from ._widths import CrossSections, require_real_k, why_no_widths


class Solution(Stored):
    """The result of `solve`. It serves any number of incident fields.

    A method that takes `incident` uses the problem's own if none is given. An unpickled
    solution solves again the first time that a method is called. It lacks the attributes that
    its geometry does not have.
    """

    _problem: Problem
    _results: Results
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
        On a sphere in a scalar wave, j_l(kr) scatters into T_l h_l(kr).
        """
        return cast(Complexes, result(self._results, "t_matrix"))

    @property
    def t_matrices(self) -> Complexes:
        """[m] = [[ee, eh], [he, hh]], of a cylinder in an electromagnetic wave.

        The wave (Ez, Hz) J_m gives that matrix times (Ez, Hz), times H_m. For -m, eh and he
        change sign.
        """
        return cast(Complexes, result(self._results, "t_matrices"))

    @property
    def a(self) -> Complexes:
        """The electric Mie coefficients a_n of Bohren and Huffman, from n = 1."""
        return cast(Complexes, result(self._results, "a"))

    @property
    def b(self) -> Complexes:
        """The magnetic Mie coefficients b_n, from n = 1."""
        return cast(Complexes, result(self._results, "b"))

    @property
    def error_estimate(self) -> float:
        """The largest error of any coefficient, relative to the largest coefficient."""
        return float(self._results["error_estimate"])

    @property
    def cross_sections(self) -> CrossSections[float]:
        """The cross-sections. For a complex k or an absorbing host this raises ValueError.

        A cluster's are those of the problem's own incident field, which must be a plane wave.
        """
        if self._results["cross_sections"] is None:
            raise ValueError(why_no_widths(self._results))
        return CrossSections(*self._results["cross_sections"])

    @property
    def bodies(self) -> int:
        """The number of a cluster's bodies."""
        return int(result(self._results, "bodies"))

    @property
    def unknowns(self) -> int:
        """The size of a cluster's linear system: the orders of all its bodies."""
        return int(result(self._results, "unknowns"))

    @property
    def iterations(self) -> int:
        """The steps that a cluster's iteration took; 0 if it was solved directly."""
        return int(result(self._results, "iterations"))

    @property
    def efficiencies(self) -> CrossSections[float]:
        """A sphere's cross-sections over pi R^2, with R its outer radius."""
        return CrossSections(*require_real_k(result(self._results, "efficiencies")))

    @property
    def asymmetry(self) -> float:
        """A sphere's g, the mean cosine of the scattering angle."""
        return float(require_real_k(result(self._results, "asymmetry")))

    @property
    def target_strength(self) -> float:
        """A sphere's 10 log10(backscattering / 4 pi): in dB re 1 m^2 if lengths are in metres."""
        level = result(self._results, "target_strength")
        require_real_k(self._results["cross_sections"])
        return -np.inf if level is None else float(level)

    def field(
        self,
        x: ArrayLike,
        y: ArrayLike,
        z: ArrayLike | None = None,
        *,
        incident: Incident | None = None,
        scattered: bool = False,
    ) -> Complexes:
        """The total field, or the `scattered` part of it, at the coordinates broadcast together.

        A sphere needs `z`. An electromagnetic wave adds a last axis of six: E, then H times the
        host's impedance. Each call solves the modes again at the radii that it needs: ask for
        many points at once.
        """
        places = points(x, y, z, needs_z=self._problem.shape == "sphere")
        wave = self._problem._wave_of(incident)
        values, error, cause = self._native().field(wave, places, bool(scattered))
        warn_of_accuracy(error, self._problem.tolerance, self._problem.backend, cause)
        return shaped(values, places[-1])

    def far_field(self, angles: ArrayLike, *, incident: Incident | None = None) -> Complexes:
        """The pattern of the scattered field at `angles` in degrees.

        For a cylinder that field tends to F exp(ikr)/sqrt(r), and for a scalar sphere to
        f exp(ikr)/r. An electromagnetic sphere adds a last axis of two: S1 and S2, and a cylinder
        F of Ez and of Hz. A sphere's angles are measured from the incident direction.
        """
        degrees, shape = flat("angles", angles)
        values, error, cause = self._native().far_field(self._problem._wave_of(incident), degrees)
        warn_of_accuracy(error, self._problem.tolerance, self._problem.backend, cause)
        return shaped(values, shape)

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
            solved = self._problem._solve()
            self._check_same(solved.summary()[0])
            self._solved = solved
        return self._solved

    def _check_same(self, results: Results) -> None:
        """A function pickles by its name, and may have been edited since."""
        old, new = _compared(self._results), _compared(results)
        error = results["error_estimate"] + self.error_estimate
        largest = max((abs(values).max() for values in old), default=0)
        for before, after in zip(old, new, strict=True):
            modes = min(len(before), len(after))
            change = abs(after[:modes] - before[:modes]).max()
            if change > 10 * max(error, self._problem.tolerance) * largest:
                raise ValueError(
                    "the problem no longer gives the T-matrix that was pickled; if one of its "
                    "functions has changed, solve it again"
                )

    def _fields(self) -> dict[str, Any]:
        return {"problem": self._problem, **self._results}

    def _restore(self, fields: dict[str, Any]) -> None:
        self._results = with_frozen_arrays(dict(fields))
        self._problem = self._results.pop("problem")
        self._solved = None

    def __repr__(self) -> str:
        count = mode_count(self._results)
        modes = f"{count} modes, " if count else ""
        if "bodies" in self._results:
            modes = f"{self.bodies} bodies, "
        return f"<Solution at k={self._problem.k}: {modes}error estimate {self.error_estimate:.1e}>"


def _compared(results: Results) -> list[Complexes]:
    """The coefficients, or else the cross-sections."""
    lists, sections = list(coefficients(results).values()), results["cross_sections"]
    return [np.array(sections, complex)] if sections and not lists else lists


def solve(problem: Problem) -> Solution:
    """Finds the T-matrix of a problem, or its Mie coefficients.

    Raises ValueError for bad input, and `UnresolvedError` for a problem out of reach. Warns
    with `AccuracyWarning` if the tolerance is not met, and `GainWarning` if the medium has gain.
    """
    require("problem", problem, Problem)
    solution, solved = Solution.__new__(Solution), problem._solve()
    results, tolerance, has_gain = solved.summary()
    solution._problem, solution._solved = problem, solved
    solution._results = with_frozen_arrays(results)
    warn_of_accuracy(
        results["error_estimate"], tolerance, problem.backend, results.get("limited_by")
    )
    if has_gain:
        warn_of_gain()
    return solution
