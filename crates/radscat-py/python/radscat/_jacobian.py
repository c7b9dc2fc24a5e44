"""Derivatives with respect to the medium."""

import operator
from collections.abc import Iterable
from itertools import groupby
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._checks import Complexes, Reals, flat
from ._incident import Incident
from ._results import Results, coefficients, mode_count, result, with_frozen_arrays
from ._stored import Stored
from ._widths import CrossSections, require_real_k

if TYPE_CHECKING:
    from ._problem import Problem
    from ._solution import Solution


class Unknown(Stored):
    """Part of a medium to differentiate by. Layers count from 0, without the core."""

    _kind: str
    _layer: int
    _column: str | None = None

    def __init__(self) -> None:
        raise TypeError("use Unknown.value, .density, .radius, .core_radius or .table")

    @classmethod
    def value(cls, layer: int) -> "Unknown":
        """A constant added to the layer's q, n or eps, whichever it was given."""
        return cls._new("value", layer)

    @classmethod
    def density(cls, layer: int) -> "Unknown":
        """A constant added to the layer's density."""
        return cls._new("density", layer)

    @classmethod
    def radius(cls, layer: int) -> "Unknown":
        """The layer's outer radius. The profiles on both sides stay the same functions of r."""
        return cls._new("radius", layer)

    @classmethod
    def core_radius(cls) -> "Unknown":
        """The radius of the core."""
        return cls._new("core_radius", 0)

    @classmethod
    def table(cls, layer: int, column: str | None = None) -> "Unknown":
        """The entries of the table that gives the layer's q, n or eps: one unknown for each row,
        by ascending r. If the layer's formulas use several columns, name one."""
        unknown = cls._new("table", layer)
        unknown._column = column
        return unknown

    @classmethod
    def _new(cls, kind: str, layer: int) -> "Unknown":
        if not 0 <= operator.index(layer) < 2**31:
            raise ValueError(f"there is no layer with the index {layer}; they count from 0")
        unknown = cls.__new__(cls)
        unknown._kind, unknown._layer = kind, operator.index(layer)
        return unknown

    def _fields(self) -> dict[str, Any]:
        column = {} if self._column is None else {"column": self._column}
        return {"kind": self._kind, "layer": self._layer, **column}

    def _restore(self, fields: dict[str, Any]) -> None:
        self._kind, self._layer = fields["kind"], fields["layer"]
        self._column = fields.get("column")

    def __repr__(self) -> str:
        column = "" if self._column is None else f", {self._column!r}"
        return f"Unknown.{self._kind}({'' if self._kind == 'core_radius' else self._layer}{column})"


class Jacobian(Stored):
    """The result of `Solution.jacobian`. The last axis of every array runs over the unknowns.

    The derivatives are for real changes of the unknowns; see `imaginary` for the rest.
    """

    _solution: "Solution"
    _unknowns: list[Unknown | str]
    _is_imaginary: bool
    _results: Results
    _found: _native.Jacobian | None

    def __init__(self) -> None:
        raise TypeError("a Jacobian comes from Solution.jacobian")

    @property
    def t_matrix(self) -> Complexes:
        """The derivatives of the T-matrix, as [m, unknown]."""
        return cast(Complexes, result(self._results, "t_matrix"))

    @property
    def a(self) -> Complexes:
        """The derivatives of an electromagnetic sphere's a_n, as [n - 1, unknown]."""
        return cast(Complexes, result(self._results, "a"))

    @property
    def b(self) -> Complexes:
        """The derivatives of its b_n."""
        return cast(Complexes, result(self._results, "b"))

    @property
    def cross_sections(self) -> CrossSections[Reals]:
        """The gradients of the cross-sections. For a complex k this raises ValueError."""
        return CrossSections(*require_real_k(self._results["cross_sections"]).T.copy())

    def far_field(self, angles: ArrayLike, *, incident: Incident | None = None) -> Complexes:
        """The derivatives of the far field at `angles` in degrees, as [..., unknown].

        The incident field is held fixed, and a point source must lie outside the medium.
        """
        problem, count = self._solution.problem, self._count()
        degrees, shape = flat("angles", angles)
        values = self._native().far_field(problem._wave_of(incident), degrees)
        return np.moveaxis(values.reshape(count, *shape, *problem._far_field_axes()), 0, -1)

    def imaginary(self) -> "Jacobian":
        """The Jacobian for the imaginary parts of the same values, densities and table entries."""
        if self._is_imaginary:
            raise ValueError("this Jacobian is already for imaginary parts")
        for unknown in self._unknowns:
            if isinstance(unknown, str):
                raise ValueError(f"the parameter {unknown!r} is one real unknown; write a + i*b")
            if "radius" in unknown._kind:
                raise ValueError(f"{unknown} has no imaginary part")
        return _new(self._solution, self._unknowns, self._native().imaginary(), is_imaginary=True)

    def _count(self) -> int:
        return int(next(iter(coefficients(self._results).values())).shape[-1])

    def _native(self) -> _native.Jacobian:
        if self._found is None:
            found = _find(self._solution, self._unknowns)
            self._found = found.imaginary() if self._is_imaginary else found
        return self._found

    def _fields(self) -> dict[str, Any]:
        return {
            "solution": self._solution,
            "unknowns": self._unknowns,
            "is_imaginary": self._is_imaginary,
            **self._results,
        }

    def _restore(self, fields: dict[str, Any]) -> None:
        results = dict(fields)
        self._solution, self._unknowns = results.pop("solution"), results.pop("unknowns")
        self._is_imaginary, self._found = results.pop("is_imaginary"), None
        self._results = with_frozen_arrays(results)

    def __repr__(self) -> str:
        return f"<Jacobian of {mode_count(self._results)} modes by {self._count()} unknowns>"


def differentiate(
    solution: "Solution", unknowns: Unknown | str | Iterable[Unknown | str]
) -> Jacobian:
    listed = [unknowns] if isinstance(unknowns, Unknown | str) else list(unknowns)
    if not listed:
        raise ValueError("there are no unknowns; give at least one")
    for unknown in listed:
        if not isinstance(unknown, Unknown | str):
            raise TypeError(f"{unknown!r} is neither a radscat.Unknown nor a parameter's name")
    return _new(solution, listed, _find(solution, listed), is_imaginary=False)


def _find(solution: "Solution", unknowns: list[Unknown | str]) -> _native.Jacobian:
    problem = solution.problem
    wanted: list[tuple[str, int, list[str]]] = []
    # Neighbouring parameters share one pass through the formulas.
    for first, group in groupby(unknowns, lambda one: None if isinstance(one, str) else one):
        if not isinstance(first, Unknown):
            wanted.append(("parameters", 0, [str(name) for name in group]))
        else:
            wanted += [_wanted(problem, first) for _ in group]
    needs_reader = any(kind in ("parameters", "column") for kind, _, _ in wanted)
    formulas = problem._formulas() if needs_reader else problem._native
    return solution._native().jacobian(wanted, formulas)


def _wanted(problem: "Problem", unknown: Unknown) -> tuple[str, int, list[str]]:
    column = [] if unknown._column is None else [unknown._column]
    is_read = unknown._kind == "table" and (column or problem._reads_table(unknown._layer))
    return "column" if is_read else unknown._kind, unknown._layer, column


def _new(
    solution: "Solution",
    unknowns: list[Unknown | str],
    found: _native.Jacobian,
    *,
    is_imaginary: bool,
) -> Jacobian:
    jacobian, (results, count) = Jacobian.__new__(Jacobian), found.summary()
    jacobian._solution, jacobian._unknowns = solution, unknowns
    for name, columns in coefficients(results).items():
        results[name] = columns.reshape(count, -1).T
    if results["cross_sections"] is not None:
        results["cross_sections"] = np.array(results["cross_sections"])
    jacobian._results = with_frozen_arrays(results)
    jacobian._is_imaginary, jacobian._found = is_imaginary, found
    return jacobian
