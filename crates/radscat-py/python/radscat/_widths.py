"""Cross-sections."""

from typing import Any, Generic, TypeVar

from ._stored import Stored, call_text

Width = TypeVar("Width")


class CrossSections(Stored, Generic[Width]):
    """The widths that a medium presents to a unit plane wave, in the unit of its radii.

    They are numbers for a solution, and arrays for a Jacobian or a sweep.
    """

    def __init__(self, scattering: Width, extinction: Width, absorption: Width) -> None:
        self._widths = scattering, extinction, absorption

    @property
    def scattering(self) -> Width:
        """(4/k) sum |T_m|^2, over all integers m."""
        return self._widths[0]

    @property
    def extinction(self) -> Width:
        """-(4/k) sum Re T_m."""
        return self._widths[1]

    @property
    def absorption(self) -> Width:
        """The extinction less the scattering."""
        return self._widths[2]

    def _fields(self) -> dict[str, Any]:
        return dict(zip(("scattering", "extinction", "absorption"), self._widths, strict=True))

    def __repr__(self) -> str:
        return call_text("CrossSections", self._fields())


def require_real_k(widths: Width | None) -> Width:
    if widths is None:
        raise ValueError("cross-sections need a real k")
    return widths
