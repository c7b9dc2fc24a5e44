"""The pickle format that every public class shares."""

from typing import Any

FORMAT = 1


class Stored:
    """Pickles as the format version and a dict of fields, without any native object."""

    def _fields(self) -> dict[str, Any]:
        """By default, the keywords of the constructor."""
        raise NotImplementedError

    def _restore(self, fields: dict[str, Any]) -> None:
        type(self).__init__(self, **fields)

    def __getstate__(self) -> tuple[int, dict[str, Any]]:
        return FORMAT, self._fields()

    def __setstate__(self, state: tuple[int, dict[str, Any]]) -> None:
        if state[0] != FORMAT:
            raise ValueError(
                f"this {type(self).__name__} was pickled in format {state[0]}, but this radscat "
                f"reads format {FORMAT}; upgrade radscat"
            )
        self._restore(state[1])


def call_text(name: str, fields: dict[str, Any]) -> str:
    """A repr that leaves out what was not given."""
    given = {key: value for key, value in fields.items() if value is not None}
    return f"{name}({', '.join(f'{key}={value!r}' for key, value in given.items())})"
