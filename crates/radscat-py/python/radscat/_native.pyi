import os
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, final

from ._checks import Complexes, Number, Reals, Shape

_Stored: TypeAlias = tuple[str, str, dict[str, str], dict[str, complex], float | None, str | None]
_Points: TypeAlias = tuple[Reals, Reals, Reals, Shape]
_Setup: TypeAlias = tuple[str, str | None, str]

__all__ = [
    "VERSION",
    "Cluster",
    "Jacobian",
    "Layer",
    "Material",
    "Problem",
    "Resonator",
    "Section",
    "Solution",
    "Table",
    "backends",
    "mie",
    "read_text",
]

VERSION: str

def backends() -> list[str]: ...
def mie(n: Complexes, x: Reals, name: Callable[[int], str]) -> Reals: ...
def read_text(path: str | os.PathLike[str], is_material: bool) -> str: ...

@final
class Material:
    def __new__(cls, name: str, text: str) -> Material: ...
    def range(self) -> tuple[float, float]: ...
    def notes(self) -> list[str]: ...
    def index(self, wavelengths: Complexes) -> Complexes: ...

@final
class Section:
    def __new__(cls, text: str, files: list[tuple[str, str]]) -> Section: ...
    def notes(self) -> list[str]: ...

@final
class Table:
    def __new__(cls, r: Reals, values: Complexes, linear: bool) -> Table: ...

@final
class Layer:
    def __new__(
        cls,
        radius: float | str,
        quantity: str,
        value: object,
        density: object,
        mu: object,
        breakpoints: Sequence[float | str],
    ) -> Layer: ...

@final
class Cluster:
    MAX_BODIES: int
    def __new__(
        cls,
        centres: list[list[float]],
        kinds: list[int],
        wave: tuple[Number, ...] | None,
        parameters: list[tuple[list[tuple[str, complex]], list[str]]],
    ) -> Cluster: ...

@final
class Problem:
    def __new__(
        cls,
        parts: dict[str, object],
        setup: _Setup,
        wave: tuple[Number, ...] | None,
        parameters: tuple[list[tuple[str, complex]], list[str]],
        tolerance: float | str,
        backend: str,
        cluster: Cluster | None,
    ) -> Problem: ...
    @staticmethod
    def load(path: str | os.PathLike[str]) -> Problem: ...
    @staticmethod
    def restore(stored: _Stored) -> Problem: ...
    def store(self) -> _Stored: ...
    def replace(
        self,
        values: list[tuple[str, Number]],
        tolerance: float | str | None,
        backend: str | None,
        method: str | None,
    ) -> Problem: ...
    def changed_method(self) -> str | None: ...
    def setup_names(self) -> _Setup: ...
    def notes(self) -> list[str]: ...
    def check_materials(self) -> None: ...
    def k(self) -> complex | None: ...
    def parameters(self) -> list[tuple[str, complex]]: ...
    def tolerance(self) -> float: ...
    def backend_name(self) -> str: ...
    def radii(self) -> list[float]: ...
    def radii_of_bodies(self) -> list[list[float]]: ...
    def cluster_columns(self) -> list[tuple[str, list[complex]]]: ...
    def eps(self, r: Reals) -> Complexes: ...
    def solve(self, wave: object) -> Solution: ...
    def pulse(
        self, source: object, points: _Points, t: Reals
    ) -> tuple[Reals, float, str | None]: ...

@final
class Resonator:
    def __new__(cls, problem: Problem, formulas: Problem | None) -> Resonator: ...
    def resonances(
        self,
        ends: tuple[float, float],
        is_wavelengths: bool,
        depth: float | None,
        min_q: float | None,
        orders: tuple[int, int] | None,
    ) -> list[tuple[int, str, complex, float, float]]: ...
    def field(self, order: int, k: complex, points: _Points) -> tuple[Complexes, int]: ...

@final
class Solution:
    def summary(self) -> tuple[dict[str, Any], float, bool]: ...
    def field(
        self, wave: object, points: _Points, scattered: bool
    ) -> tuple[Complexes, float, str | None]: ...
    def far_field(self, wave: object, angles: Reals) -> tuple[Complexes, float, str | None]: ...
    def sensitivity(self, r: Reals) -> tuple[Complexes, int]: ...
    def jacobian(self, wanted: list[tuple[str, int, list[str]]], formulas: Problem) -> Jacobian: ...

@final
class Jacobian:
    def summary(self) -> tuple[dict[str, Any], int]: ...
    def imaginary(self) -> Jacobian: ...
    def far_field(self, wave: object, angles: Reals) -> Complexes: ...
