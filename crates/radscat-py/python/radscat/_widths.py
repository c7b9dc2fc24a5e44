"""Cross-sections."""

from typing import Any, Generic, TypeVar

from ._results import NotOfferedError, Results
from ._stored import Stored, call_text

Width = TypeVar("Width")


class CrossSections(Stored, Generic[Width]):
    """What a body presents to a unit plane wave: a cylinder's widths, or a sphere's areas.

    They are numbers for a solution, and arrays for a Jacobian or a sweep.
    """

    def __init__(
        self,
        scattering: Width,
        extinction: Width,
        absorption: Width,
        backscattering: Width | None = None,
    ) -> None:
        self._widths = scattering, extinction, absorption
        self._backscattering = backscattering

    @property
    def scattering(self) -> Width:
        """For a cylinder, (4/k) sum |T_m|^2, over all integers m."""
        return self._widths[0]

    @property
    def extinction(self) -> Width:
        """For a cylinder, -(4/k) sum Re T_m."""
        return self._widths[1]

    @property
    def absorption(self) -> Width:
        """The extinction less the scattering."""
        return self._widths[2]

    @property
    def backscattering(self) -> Width:
        """Of a sphere: 4 pi times the differential cross-section at 180 degrees."""
        if self._backscattering is None:
            raise NotOfferedError("only a sphere has a backscattering cross-section")
        return self._backscattering

    def _fields(self) -> dict[str, Any]:
        fields = dict(zip(("scattering", "extinction", "absorption"), self._widths, strict=True))
        if self._backscattering is not None:
            fields["backscattering"] = self._backscattering
        return fields

    def __repr__(self) -> str:
        return call_text("CrossSections", self._fields())


def why_no_widths(results: Results) -> str:
    of_cluster = "; a cluster's also need a plane wave" if "bodies" in results else ""
    return f"cross-sections need a real k, and a host without loss{of_cluster}"


def require_real_k(widths: Width | None) -> Width:
    if widths is None:
        raise ValueError(why_no_widths({}))
    return widths
