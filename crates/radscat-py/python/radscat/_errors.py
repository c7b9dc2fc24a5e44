"""Exceptions and warnings. The warning functions blame the caller of their own caller."""

import warnings


class UnresolvedError(RuntimeError):
    """The problem has no solution, or is out of the solver's reach."""


class AccuracyWarning(RuntimeWarning):
    """The tolerance is out of reach; the message names the cause and the accuracy reached."""


class GainWarning(RuntimeWarning):
    """Part of the medium amplifies waves, which may be loss written with the wrong sign."""


class SweepWarning(RuntimeWarning):
    """Some points of a sweep failed, and hold NaN."""


class TableWarning(UserWarning):
    """Part of a table or a material was not read, or may have been misread."""


def warn_of_tables(notes: list[str]) -> None:
    for note in notes:
        warnings.warn(note, TableWarning, 3)


def warn_of_accuracy(
    reached: float, tolerance: float, backend: str, limited_by: str | None = None
) -> None:
    if reached > tolerance:
        cause = f"{limited_by or 'rounding'} puts the tolerance {tolerance:g} out of reach"
        if not limited_by and backend != "native":
            cause = (
                f"the tolerance {tolerance:g} is out of reach of the backend {backend!r}, which "
                "is less accurate than 'native'"
            )
        warnings.warn(f"{cause}; the accuracy reached is {reached:.1e}", AccuracyWarning, 3)


def warn_of_gain() -> None:
    advice = "time goes as exp(-i omega t), so loss is n + i*kappa, with Im eps > 0"
    warnings.warn(f"this medium has gain; {advice}", GainWarning, 3)
