"""Materials: a refractive index against the wavelength."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._checks import Complexes, array
from ._errors import warn_of_tables
from ._stored import Stored
from ._text import Path, Text, read, table_text


class Material(Stored):
    """The index n + ik in a file: a YAML record of refractiveindex.info, that site's CSV or TXT
    export, or a table of wavelength, n and perhaps k. It does not need the file afterwards.

    Rows are joined by straight lines, and never extrapolated.
    """

    def __init__(self, path: Path) -> None:
        self._adopt(read(path, is_material=True))
        warn_of_tables(self._native.notes())

    @classmethod
    def table(cls, wavelength: ArrayLike, n: ArrayLike) -> "Material":
        """The material with the indices `n`, real or complex, at these wavelengths in µm."""
        indices = array("n", n, complex)
        columns = {"wl": array("wavelength", wavelength, float), "n": indices.real}
        material = cls.__new__(cls)
        material._adopt(table_text({**columns, "k": indices.imag}))
        return material

    @property
    def range(self) -> tuple[float, float]:
        """The shortest and the longest wavelength, in µm, at which the index is known."""
        return self._native.range()

    def index(self, wavelength: ArrayLike) -> Complexes:
        """n + ik at vacuum wavelengths in µm. Only a formula takes complex ones."""
        given = array("wavelength", wavelength, complex)
        return np.reshape(self._native.index(given.flatten()), given.shape)[()]

    def _adopt(self, file: Text) -> None:
        self._file, self._native = file, _native.Material(*file)

    def _fields(self) -> dict[str, Any]:
        return self._file._asdict()

    def _restore(self, fields: dict[str, Any]) -> None:
        self._adopt(Text(**fields))

    def __repr__(self) -> str:
        return "<Material {!r}, {:g} to {:g} µm>".format(self._file.name, *self.range)


def as_material(material: Material | Path) -> Material:
    return material if isinstance(material, Material) else Material(material)
