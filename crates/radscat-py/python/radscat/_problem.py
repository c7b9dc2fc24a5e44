"""Problems, from Python objects or from a problem file."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _cluster, _native
from ._checks import (
    Complexes,
    Number,
    Shape,
    choice,
    flat,
    number_or_formula,
    real_or_formula,
    require,
    simplest,
)
from ._errors import warn_of_tables
from ._formulas import ANY_MEDIUM, Section, as_file, evaluate
from ._incident import Incident
from ._medium import Core, Host, Layer
from ._section import built, checked_unit
from ._source import checked_source
from ._stored import Stored, call_text

WAVE = ("k", "wavelength")
SETUP = {"shape": "cylinder", "wave": None, "method": "fast"}
RESERVED = {*WAVE, "tolerance", "backend", "polarization", "i", "pi", "and", "or"}


class Problem(Stored):
    """A medium, a wavenumber and the accuracy wanted. It never changes: see `replace`.

    layers: one `Layer`, or several from the centre outwards.
    k, wavelength: one of them, outside the medium; it may be complex. A pulse needs neither.
    shape: "cylinder" or "sphere".
    wave: "scalar" or "electromagnetic". A sphere needs it; a cylinder's is otherwise scalar.
    unit: of every length, such as "nm". Only a material and a mode's dispersion need it.
    host: the medium around the body. With one, k and the wavelength are the vacuum's.
    core: an impenetrable centre.
    polarization: of a cylinder. "Ez", also for acoustics, or "Hz", which sets density = eps.
    parameters: values by name, for use in formulas beside k and wavelength.
    cluster: columns "x" and "y", and any parameters, or the path of such a table. Each row is
        a copy of the body.
    incident: the default incident field; otherwise a plane wave along +x, or +z on a sphere.
    pulse: the default source of `pulse`, as {"at": (x, y), "signal": ...}.
    tolerance: the error allowed in each T_m relative to the largest, and in a field relative
        to its largest size on the disc.
    backend: the source of Bessel values, one of `backends()`.
    method: "fast", or "paper" for the algorithm of Hoskins and Rokhlin as they wrote it.

    Any number may be a formula. The parameters may be written in each other and in k, and k in
    the parameters.
    """

    def __init__(
        self,
        layers: Layer | Iterable[Layer] = (),
        *,
        k: Number | None = None,
        wavelength: Number | None = None,
        shape: Literal["cylinder", "sphere"] = "cylinder",
        wave: Literal["scalar", "electromagnetic"] | None = None,
        unit: str | None = None,
        host: Host | None = None,
        core: Core | None = None,
        polarization: Literal["Ez", "Hz"] = "Ez",
        parameters: Mapping[str, Number] | None = None,
        cluster: Mapping[str, ArrayLike] | str | os.PathLike[str] | None = None,
        incident: Incident | None = None,
        pulse: Mapping[str, Any] | None = None,
        tolerance: float | str = 1e-12,
        backend: str = "native",
        method: str = "fast",
    ) -> None:
        frequency, values = _frequency(k, wavelength), _parameters(parameters)
        setup = _setup(shape, wave, method)
        notes: list[str] = []
        if isinstance(cluster, str | os.PathLike):
            cluster = _cluster.read_columns(cluster, values, unit and checked_unit(unit), notes)
        columns = None if cluster is None else _cluster.checked_columns(cluster)
        if columns:
            values = _cluster.row_values(columns, 0) | values
        for name in values:
            _check_name(name)
        if core is not None:
            require("core", core, Core)
        axial = choice("polarization", polarization, ("Ez", "Hz"))
        tolerance = real_or_formula("tolerance", tolerance)
        self._layers = _layers(layers)
        self._incident = _incident(incident)
        # None for a problem from a file.
        self._arguments: dict[str, Any] | None = {
            "layers": self._layers,
            **frequency,
            "core": core,
            "polarization": axial,
            "parameters": values,
            "tolerance": tolerance,
            "backend": backend,
        }
        # Left out otherwise, as it was in the pickles and checkpoints of 0.1.0.
        for (name, default), given in zip(SETUP.items(), setup, strict=True):
            if given != default:
                self._arguments[name] = given
        if pulse is not None:
            self._arguments["pulse"] = checked_source(pulse)
        if unit is not None:
            self._arguments["unit"] = checked_unit(unit)
        if host is not None:
            require("host", host, Host)
            self._arguments["host"] = host
        if columns:
            of_body = [core and core._radius, *(one._entries().values() for one in self._layers)]
            _cluster.check_used(columns, of_body, values)
            self._arguments["cluster"] = columns
        parts: dict[str, object] = {
            "layers": [built(layer._native, unit, values, notes) for layer in self._layers],
            "core": (core._radius, core._boundary) if core else None,
            "host": host._section.native(unit, values, notes) if host else None,
            "is_hz": axial == "Hz",
        }
        self._native = _native.Problem(
            parts,
            setup,
            (*frequency.values(), "wavelength" in frequency) if frequency else None,
            evaluate(frequency, values),
            tolerance,
            backend,
            _cluster.native(columns, frequency, values) if columns else None,
        )
        warn_of_tables(notes)

    @property
    def k(self) -> float | complex | None:
        """The wavenumber outside the medium, if the problem has one."""
        k = self._native.k()
        return None if k is None else simplest(k)

    @property
    def parameters(self) -> dict[str, float | complex]:
        """A copy of the parameters' values."""
        return {name: simplest(value) for name, value in self._native.parameters()}

    @property
    def tolerance(self) -> float:
        """The error allowed."""
        return self._native.tolerance()

    @property
    def backend(self) -> str:
        """The name of the source of Bessel values."""
        return self._native.backend_name()

    @property
    def shape(self) -> str:
        """The body: "cylinder" or "sphere"."""
        return self._native.setup_names()[0]

    @property
    def wave(self) -> str:
        """The kind of wave: "scalar" or "electromagnetic"."""
        return self._native.setup_names()[1] or "scalar"

    @property
    def method(self) -> str:
        """The name of the algorithm."""
        return self._native.setup_names()[2]

    @property
    def radius(self) -> float:
        """The outer radius of the medium."""
        return self._native.radii()[-1]

    def eps(self, r: ArrayLike) -> Complexes:
        """n^2 at the radii `r`, relative to the host: 1 outside, and NaN inside a core."""
        radii, shape = flat("r", r)
        return self._native.eps(radii).reshape(shape)[()]

    def replace(
        self,
        *,
        k: Number | None = None,
        wavelength: Number | None = None,
        parameters: Mapping[str, Number] | None = None,
        incident: Incident | None = None,
        tolerance: float | str | None = None,
        backend: str | None = None,
        method: str | None = None,
    ) -> "Problem":
        """The problem with these changes. `parameters` need name only those that change."""
        wave, values = _frequency(k, wavelength), _parameters(parameters)
        incident = _incident(incident) or self._incident
        tolerance = None if tolerance is None else real_or_formula("tolerance", tolerance)
        if values.keys() & WAVE:
            raise ValueError("k and wavelength are not parameters; give one by its own keyword")
        if self._arguments is None:
            changes = list((wave | values).items())
            return _of_file(self._native.replace(changes, tolerance, backend, method), incident)
        old = self._arguments["parameters"]
        self._check_known(values)
        kept = {key: value for key, value in self._arguments.items() if not (wave and key in WAVE)}
        new = {
            "parameters": old | values,
            "tolerance": tolerance,
            "backend": backend,
            "method": method,
            **wave,
        }
        kept.update((key, value) for key, value in new.items() if value is not None)
        return Problem(incident=incident, **kept)

    def _check_known(self, names: Iterable[str]) -> None:
        given = self._arguments or {}
        for name in names:
            if name in _cluster.varied(given.get("cluster", {})):
                raise ValueError(
                    f"{name!r} is a column of the cluster, so a value for it would have no "
                    "effect; multiply it by another parameter, and change that"
                )
            if name not in given.get("parameters", ()) and name not in (known := self.parameters):
                listed = ", ".join(known) or "none"
                raise ValueError(f"there is no parameter {name!r}; the problem has {listed}")

    def _may_have_materials(self) -> bool:
        return self._arguments is None or "unit" in self._arguments

    def _reads_table(self, layer: int) -> bool:
        """Whether the reader has the layer's table, if it has one."""
        chosen = self._layers[layer : layer + 1]
        return self._arguments is None or any("table" in one._files for one in chosen)

    def _far_field_axes(self) -> Shape:
        """The axes that a far field has beyond those of its angles."""
        return (2,) if self.wave == "electromagnetic" else ()

    def _wave_of(self, incident: Incident | None) -> object:
        incident = _incident(incident) or self._incident
        return incident and incident._native

    def _solve(self) -> _native.Solution:
        return self._native.solve(self._wave_of(None))

    def _formulas(self) -> _native.Problem:
        """A problem file with the same formulas, for the reader to differentiate."""
        if self._arguments is None:
            return self._native
        given = self._arguments
        top = {name: given[name] for name in (*WAVE, "unit") if name in given}
        sections: list[Section] = [("", top)]
        sections.append(("[parameters]", given["parameters"]))
        if host := given.get("host"):
            sections.append(("[host]", host._fields()))
        if core := given["core"]:
            sections.append(("[core]", core._fields()))
        for layer in self._layers:
            sections.append(("[[layer]]", layer._entries()))
        return as_file(sections)

    def _parameter_formulas(self) -> _native.Problem | None:
        """A problem file with the same parameters, if any of them is a formula."""
        parameters = (self._arguments or {}).get("parameters", {})
        has_formula = any(isinstance(value, str) for value in parameters.values())
        return as_file([("[parameters]", parameters), ANY_MEDIUM]) if has_formula else None

    def _fields(self) -> dict[str, Any]:
        if self._arguments is not None:
            return {**self._arguments, "incident": self._incident}
        fields: dict[str, Any] = {"file": self._native.store(), "incident": self._incident}
        if method := self._native.changed_method():
            fields["method"] = method
        return fields

    def _restore(self, fields: dict[str, Any]) -> None:
        if "file" in fields:
            native = _native.Problem.restore(fields["file"])
            if "method" in fields:
                native = native.replace([], None, None, fields["method"])
            vars(self).update(vars(_of_file(native, fields["incident"])))
        else:
            super()._restore(fields)

    def __repr__(self) -> str:
        if self._arguments is None:
            return f"<Problem from {self._native.store()[0]!r}, k={self.k}>"
        return call_text("Problem", self._fields())


def load(path: str | os.PathLike[str]) -> Problem:
    """Reads a problem file with its tables and materials, and needs none of them afterwards."""
    os.stat(path)  # For the usual OSError.
    native = _native.Problem.load(path)
    warn_of_tables(native.notes())
    return _of_file(native, None)


def backends() -> list[str]:
    """The names of the Bessel backends in this build."""
    return _native.backends()


def _of_file(native: _native.Problem, incident: Incident | None) -> Problem:
    problem = Problem.__new__(Problem)
    problem._native, problem._incident = native, incident
    problem._arguments, problem._layers = None, []
    return problem


def _layers(layers: Layer | Iterable[Layer]) -> list[Layer]:
    if isinstance(layers, str | os.PathLike):
        raise TypeError("a Problem takes layers; read a problem file with radscat.load")
    found = [layers] if isinstance(layers, Layer | Core) else list(layers)
    for layer in found:
        if isinstance(layer, Core):
            raise TypeError("a Core is not one of the layers; give it as core=")
        require("each layer", layer, Layer)
    return found


def _incident(incident: Incident | None) -> Incident | None:
    if incident is not None:
        require("incident", incident, Incident)
    return incident


def _frequency(k: Number | None, wavelength: Number | None) -> dict[str, Number]:
    if wavelength is None:
        return {} if k is None else {"k": number_or_formula("k", k)}
    if k is not None:
        raise ValueError("give only one of k and wavelength")
    return {"wavelength": number_or_formula("wavelength", wavelength)}


def _setup(shape: str, wave: str | None, method: str) -> tuple[str, str | None, str]:
    if not isinstance(method, str):
        raise TypeError(f'method must be a name such as "fast", not {type(method).__name__}')
    kind = None if wave is None else choice("wave", wave, ("scalar", "electromagnetic"))
    return choice("shape", shape, ("cylinder", "sphere")), kind, method.lower()


def _parameters(parameters: Mapping[str, Number] | None) -> dict[str, Number]:
    if parameters is None:
        return {}
    return {name: number_or_formula(name, value) for name, value in dict(parameters).items()}


def _check_name(name: object) -> None:
    if not (isinstance(name, str) and name.isidentifier()):
        raise ValueError(f"{name!r} cannot name a parameter; use letters, digits and _")
    if name in RESERVED:
        raise ValueError(f"{name!r} cannot name a parameter; it already has a meaning")
