"""A layer or a host that the reader of problem files builds."""

from collections.abc import Iterable

from . import _native
from ._formulas import ANY_MEDIUM, as_file, as_text


class Section:
    """The keys under one heading. Its files are read once, however often a sweep asks for it."""

    def __init__(self, heading: str, entries: dict[str, object]) -> None:
        self.heading, self.entries = heading, entries
        self._last: tuple[object, _native.Section] | None = None

    def native(self, unit: str | None, names: Iterable[str], notes: list[str]) -> _native.Section:
        """For a problem with this unit and these parameters. The first time adds to `notes`."""
        context = unit, list(names)
        if (last := self._last) and last[0] == context:
            return last[1]
        # Whichever parameter is given no value lacks it for want of a wavenumber.
        parameters = dict.fromkeys(context[1], "k")
        top = {"unit": unit} if unit else {}
        text, files = as_text(
            [("", top), (self.heading, self.entries), ANY_MEDIUM, ("[parameters]", parameters)]
        )
        native = _native.Section(text, list(files.items()))
        self._last = context, native
        if "material" not in self.entries:  # A Material has warned by itself.
            notes += native.notes()
        return native


def built(
    part: _native.Layer | Section, unit: str | None, names: Iterable[str], notes: list[str]
) -> _native.Layer | _native.Section:
    return part.native(unit, names, notes) if isinstance(part, Section) else part


def checked_unit(unit: str) -> str:
    if not isinstance(unit, str):
        raise TypeError(f'unit must be a name such as "nm", not {type(unit).__name__}')
    as_file([("", {"unit": unit}), ANY_MEDIUM])
    return unit
