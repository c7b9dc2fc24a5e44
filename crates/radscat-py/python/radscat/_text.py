"""Tables as text, which is how the reader takes them and how pickles carry them."""

import csv
import io
import os
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native

Path: TypeAlias = str | os.PathLike[str]
Columns: TypeAlias = Path | Mapping[str, ArrayLike] | ArrayLike


class Text(NamedTuple):
    """A file's contents, and what messages call it."""

    name: str
    text: str


def read(path: Path, *, is_material: bool) -> Text:
    os.stat(path)  # For the usual OSError.
    # Without its folder, so that a checkpoint outlives a move.
    return Text(os.path.basename(path), _native.read_text(path, is_material))


def table_text(table: Any) -> Text:
    """From a path, from columns by name, or from an array of rows."""
    if isinstance(table, str | os.PathLike):
        return read(table, is_material=False)
    names = getattr(getattr(table, "dtype", None), "names", None)
    if hasattr(table, "keys"):
        names = list(table.keys())
    if names is None:
        if np.ndim(table) != 2:
            raise TypeError("table must be a path, columns by name, or an array of rows")
        columns = list(np.asanyarray(table).T)
    else:
        columns = [np.asanyarray(table[name]) for name in names]
    if any(column.ndim != 1 or len(column) != len(columns[0]) for column in columns):
        raise ValueError("a table's columns must be one-dimensional and of one length")
    # Python's floats print so that they read back exactly. A masked entry becomes None.
    rows = zip(*(column.tolist() for column in columns), strict=True)
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows([names] if names else [])
    writer.writerows(["nan" if cell is None else cell for cell in row] for row in rows)
    return Text("table", out.getvalue())
