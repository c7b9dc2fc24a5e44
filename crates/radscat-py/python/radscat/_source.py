"""The source of a pulse."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from ._checks import Reals, Sampler, point

Signal: TypeAlias = str | Callable[[Reals], ArrayLike]


def checked_source(pulse: Mapping[str, Any]) -> dict[str, Any]:
    if not isinstance(pulse, Mapping):
        raise TypeError('pulse must be a dict, such as {"at": (2, 0), "signal": "exp(-(t - 6)^2)"}')
    if unknown := [key for key in pulse if key not in ("at", "signal")]:
        raise ValueError(f"a pulse has no key {unknown[0]!r}; give at and signal")
    if pulse.get("at") is None or pulse.get("signal") is None:
        raise ValueError("give at and signal together")
    return {"at": point("at", pulse["at"], (2, 3)), "signal": pulse["signal"]}


def native_source(source: Mapping[str, Any]) -> object:
    signal = source["signal"]
    return source["at"], Sampler("signal", signal, float) if callable(signal) else signal
