"""The table of a cluster: a row for each copy of a problem's body."""

import os
import re
from collections.abc import Iterable, Mapping, ValuesView
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._checks import Number, array, frozen, simplest
from ._formulas import as_file, evaluate
from ._text import read

Columns = dict[str, NDArray[Any]]

AXES = ("x", "y")


def read_columns(
    path: str | os.PathLike[str], parameters: Iterable[str], unit: str | None, notes: list[str]
) -> Mapping[str, ArrayLike]:
    """The columns x, y and `parameters` of a file, by the reader of problem files."""
    declared = dict.fromkeys(parameters, 1.0)
    # This layer uses every parameter, so that the reader calls no column idle.
    layer = {"radius": 1.0, "n": " + ".join(["1", *declared])}
    file = as_file(
        [
            ("", {"unit": unit} if unit else {}),
            ("[parameters]", declared),
            ("[[layer]]", layer),
            ("[cluster]", {"table": read(path, is_material=False)}),
        ]
    )
    notes += file.notes()
    columns = {name: np.array(column) for name, column in file.cluster_columns()}
    return columns | {axis: columns[axis].real for axis in AXES}


def checked_columns(cluster: Mapping[str, ArrayLike]) -> Columns:
    """Copies of the columns, broadcast together and flattened. A data frame will do too."""
    if not hasattr(cluster, "keys"):
        raise TypeError('cluster must be a path, or columns by name such as {"x": xs, "y": ys}')
    names = list(cluster.keys())
    for axis in AXES:
        if axis not in names:
            raise ValueError(f"cluster has no column {axis!r}; it needs 'x' and 'y'")
    columns = [
        array(f"the cluster's {name}", cluster[name], float if name in AXES else complex)
        for name in names
    ]
    shapes = dict(zip(names, (column.shape for column in columns), strict=True))
    try:
        shape = np.broadcast_shapes(shapes["x"], shapes["y"])
        columns = [np.broadcast_to(column, shape) for column in columns]
    except ValueError:
        raise ValueError(f"the cluster's columns have shapes that do not fit: {shapes}") from None
    if not 0 < columns[0].size <= _native.Cluster.MAX_BODIES:
        limit = _native.Cluster.MAX_BODIES
        raise ValueError(f"the cluster has {columns[0].size} bodies; it may have 1 to {limit}")
    for name, column in zip(names, columns, strict=True):
        if len(faults := np.flatnonzero(~np.isfinite(column))):
            raise ValueError(f"the cluster's {name} is not finite in row {faults[0] + 1}")
    real = (column if column.imag.any() else column.real for column in columns)
    return {name: frozen(column.flatten()) for name, column in zip(names, real, strict=True)}


def varied(columns: Columns) -> list[str]:
    """The parameters that each row sets for itself."""
    return [name for name in columns if name not in AXES]


def row_values(columns: Columns, row: int) -> dict[str, Number]:
    return {name: simplest(complex(columns[name][row])) for name in varied(columns)}


def check_used(
    columns: Columns, of_body: Iterable[object], parameters: Mapping[str, Number]
) -> None:
    """Refuses a column that the values `of_body` do not use, even through other parameters."""
    used: set[str] = set()
    pending = list(of_body)
    while pending:
        value = pending.pop()
        if isinstance(value, list | tuple | ValuesView):
            pending += value
        elif isinstance(value, str):
            # In `2a` the name starts after the digit.
            names = set(re.findall(r"[^\W\d]\w*", value)) - used
            used |= names
            pending += [parameters.get(name) for name in names]
    for name in varied(columns):
        if name not in used:
            raise ValueError(
                f"the cluster's column {name!r} has no effect, since no layer or core uses it; "
                f"write a value as a formula in it, such as Layer({name!r}, n=1.5)"
            )


def native(
    columns: Columns, wave: Mapping[str, Number], parameters: Mapping[str, Number]
) -> _native.Cluster:
    """The bodies, with the parameters evaluated once for each distinct row."""
    values = [columns[name] for name in varied(columns)]
    parts = [part for column in values for part in (column.real, column.imag)]
    table = np.column_stack([np.zeros(len(columns["x"])), *parts])
    _, firsts, kinds = np.unique(table, axis=0, return_index=True, return_inverse=True)
    evaluated = [evaluate(wave, {**parameters, **row_values(columns, row)}) for row in firsts]
    centres = np.column_stack([columns["x"], columns["y"]]).tolist()
    given = (*wave.values(), "wavelength" in wave) if wave else None
    return _native.Cluster(centres, kinds.ravel().tolist(), given, evaluated)
