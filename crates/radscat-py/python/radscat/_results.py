"""Results by name. A geometry leaves out those that it does not have."""

from typing import Any

import numpy as np

from ._checks import Complexes, frozen

Results = dict[str, Any]

# Who has each result that not all have.
OWNERS = {
    "t_matrix": "a lone body in a scalar wave",
    "t_matrices": "a cylinder in an electromagnetic wave",
    "a": "a sphere in an electromagnetic wave",
    "b": "a sphere in an electromagnetic wave",
    "bodies": "a cluster",
    "unknowns": "a cluster",
    "iterations": "a cluster",
    "efficiencies": "a sphere",
    "asymmetry": "a sphere",
    "target_strength": "a sphere",
}


class NotOfferedError(AttributeError, ValueError):
    """As an AttributeError it lets `hasattr` ask what a result has."""


def result(results: Results, name: str) -> Any:
    if name not in results:
        raise NotOfferedError(f"only {OWNERS[name]} has `{name}`")
    return results[name]


def coefficients(results: Results) -> dict[str, Complexes]:
    """The complex arrays, whose first axis is the order."""
    arrays = {name: value for name, value in results.items() if isinstance(value, np.ndarray)}
    return {name: values for name, values in arrays.items() if values.dtype.kind == "c"}


def mode_count(results: Results) -> int:
    return max(map(len, coefficients(results).values()), default=0)


def with_frozen_arrays(results: Results) -> Results:
    for value in results.values():
        if isinstance(value, np.ndarray):
            frozen(value)
    return results
