"""Formulas that refer to each other, which the reader of problem files puts in order."""

import json
from collections.abc import Iterable, Mapping

from . import _native
from ._checks import Number
from ._material import Material
from ._text import Text

Section = tuple[str, Mapping[str, object]]

# A file must have a medium.
ANY_MEDIUM: Section = ("[[layer]]", {"radius": 1.0, "n": 1.0})


def as_file(sections: Iterable[Section]) -> _native.Problem:
    """The problem file that has these headings and keys."""
    return _native.Problem.restore(("Problem", *as_text(sections), {}, None, None))


def as_text(sections: Iterable[Section]) -> tuple[str, dict[str, str]]:
    """That file's text, and the texts of the tables and materials that it names."""
    lines: list[str] = []
    files: dict[str, str] = {}
    for heading, entries in sections:
        lines.append(heading)
        for key, given in entries.items():
            value = given._file if isinstance(given, Material) else given
            lines.append(_line(key, _filed(value, files) if isinstance(value, Text) else value))
    return "\n".join(lines), files


def _filed(file: Text, files: dict[str, str]) -> str:
    """Puts the file under a name that no other has, and that the reader takes as it is."""
    name = "".join(c if c.isprintable() and c != "\\" else "_" for c in file.name).strip() or "_"
    while files.setdefault(name, file.text) != file.text:
        name = f"{len(files)}-{name}"
    return name


def evaluate(
    wave: Mapping[str, Number], parameters: Mapping[str, Number]
) -> tuple[list[tuple[str, complex]], list[str]]:
    """The parameters that have a value, and the names of those that depend on the frequency."""
    numbers = [(name, value) for name, value in parameters.items() if not isinstance(value, str)]
    if len(numbers) == len(parameters):
        return numbers, []
    sections = [("[parameters]", parameters), ANY_MEDIUM]
    values = as_file([("", wave), *sections]).parameters()
    steady = dict(as_file(sections).parameters())
    return values, [name for name in parameters if name not in steady]


def _line(key: str, value: object) -> str:
    """Tables and functions depend on no parameter, so any constant can stand for them."""
    if isinstance(value, dict):
        picks = (f"{_quoted(name)} = {_quoted(column)}" for name, column in value.items())
        return f"{key} = {{ {', '.join(picks)} }}"
    if isinstance(value, list):
        return f"{key} = {_quoted(value)}"
    if isinstance(value, complex):
        value = f"{value.real!r} + ({value.imag!r})*i"
    if not isinstance(value, str | float):
        value = 1
    return f'"{key}" = {_quoted(value)}'


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
