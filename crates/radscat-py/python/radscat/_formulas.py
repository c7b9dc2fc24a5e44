"""Formulas that refer to each other, which the reader of problem files puts in order."""

import json
from collections.abc import Iterable, Mapping

from . import _native
from ._checks import Number

Section = tuple[str, Mapping[str, object]]

# A file must have a medium.
ANY_MEDIUM: Section = ("[[layer]]", {"radius": 1.0, "n": 1.0})


def as_file(sections: Iterable[Section]) -> _native.Problem:
    """The problem file that has these headings and keys."""
    lines = []
    for heading, entries in sections:
        lines += [heading, *(_line(key, value) for key, value in entries.items())]
    return _native.Problem.restore(("Problem", "\n".join(lines), {}, {}, None, None))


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
    if isinstance(value, complex):
        value = f"{value.real!r} + ({value.imag!r})*i"
    if not isinstance(value, str | float):
        value = 1
    return f'"{key}" = {json.dumps(value, ensure_ascii=False)}'
