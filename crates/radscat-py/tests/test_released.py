"""What a release stored opens whole, and what it offered is still there."""

import inspect
import pickle
import shutil

import numpy as np
import pytest
import released_cases
import released_geometries
from numpy.testing import assert_allclose
from released_cases import ANGLES, VARY

import radscat
from radscat import solve, sweep

# The arguments of each callable. Those before the star keep their places too.
CALLS = {
    "Core": "radius * boundary",
    "CrossSections": "scattering extinction absorption *",
    "GuidedModes.field": "self mode x y z *",
    "Host": "* n eps material density",
    "Incident.beam": "waist * rayleigh angle amplitude",
    "Incident.function": "u * amplitude",
    "Incident.mode": "order * amplitude",
    "Incident.plane": "angle * elevation direction e amplitude",
    "Incident.point": "at * amplitude",
    "Jacobian.far_field": "self angles * incident",
    "Jacobian.imaginary": "self *",
    "Layer": "radius * q n eps density breakpoints material table columns side interpolation mu",
    "Material": "path *",
    "Material.index": "self wavelength *",
    "Material.table": "wavelength n *",
    "Problem": "layers * k wavelength core polarization parameters incident tolerance backend "
    "shape wave unit host cluster pulse method",
    "Problem.eps": "self r *",
    "Problem.replace": "self * k wavelength parameters incident tolerance backend method",
    "Resonances.field": "self index x y z *",
    "Solution.far_field": "self angles * incident",
    "Solution.field": "self x y z * incident scattered",
    "Solution.jacobian": "self unknowns *",
    "Solution.sensitivity": "self r *",
    "Table": "r values * interpolation",
    "Unknown.core_radius": "*",
    "Unknown.density": "layer *",
    "Unknown.radius": "layer *",
    "Unknown.table": "layer column *",
    "Unknown.value": "layer *",
    "backends": "*",
    "guided": "problem range depth * orders",
    "load": "path *",
    "mie": "n x *",
    "mueller": "far_field *",
    "pulse": "problem x y t * z at signal",
    "resonances": "problem range depth * wavelengths min_q orders",
    "solve": "problem *",
    "sweep": "problem vary * angles executor checkpoint batch_size",
}


class NoWork:
    def submit(self, *_):
        pytest.fail("a stored point was solved again")


@pytest.fixture(scope="module")
def pairs():
    return paired(released_cases)


@pytest.fixture(scope="module")
def geometries():
    return paired(released_geometries)


def paired(cases):
    """Each stored object beside a new one, by kind."""
    stored, fresh = pickle.loads((cases.FOLDER / "objects.pickle").read_bytes()), cases.objects()
    return {
        kind: list(zip(old, fresh[kind], strict=True))
        if isinstance(old, list)
        else (old, fresh[kind])
        for kind, old in stored.items()
    }


def assert_close(old, new, tolerance=1e-8):
    assert_allclose(old, new, rtol=0, atol=tolerance * np.nanmax(np.abs(new)))


def assert_same_modes(old, new, tolerance=1e-8):
    """The count of negligible modes may change."""
    count = min(len(old), len(new))
    assert count > 5
    assert_close(old[:count], new[:count], tolerance)


def widths(sections):
    return [sections.scattering, sections.extinction, sections.absorption]


@pytest.mark.parametrize("name", CALLS)
def test_a_call_keeps_its_arguments(name):
    owner, _, method = name.partition(".")
    found = getattr(radscat, owner)
    offered = list(inspect.signature(getattr(found, method) if method else found).parameters)
    placed, named = (part.split() for part in CALLS[name].split("*"))
    assert offered[: len(placed)] == placed
    assert set(named) <= set(offered)


def test_exceptions_keep_their_bases():
    assert issubclass(radscat.UnresolvedError, RuntimeError)
    for warning in (radscat.AccuracyWarning, radscat.GainWarning, radscat.SweepWarning):
        assert issubclass(warning, RuntimeWarning)
    assert issubclass(radscat.TableWarning, Warning)


def test_problems_and_their_parts_open(pairs):
    for old, new in pairs["parts"] + pairs["incidents"] + pairs["problems"]:
        assert (type(old), repr(old)) == (type(new), repr(new))
    for old, new in pairs["problems"]:
        for name in ("k", "parameters", "tolerance", "backend", "radius"):
            assert getattr(old, name) == getattr(new, name)
        assert solve(old).far_field(20) == solve(new).far_field(20)
    solution = pairs["solutions"][0][1]
    for old, new in pairs["incidents"]:
        assert solution.field(1, 1, incident=old) == solution.field(1, 1, incident=new)


def test_results_open(pairs):
    for old, new in pairs["solutions"]:
        assert_same_modes(old.t_matrix, new.t_matrix)
        assert_close(widths(old.cross_sections), widths(new.cross_sections))
        assert 0 < old.error_estimate < old.problem.tolerance
        assert old.field(0.7, 0.1) == new.field(0.7, 0.1)
    assert_close(*map(widths, pairs["widths"]))
    for old, new in pairs["jacobians"]:
        assert_same_modes(old.t_matrix, new.t_matrix, 1e-7)
        assert_close(widths(old.cross_sections), widths(new.cross_sections), 1e-7)
        assert_close(old.far_field(ANGLES), new.far_field(ANGLES))
    old, new = pairs["sweep"]
    assert_close(old.far_field, new.far_field)
    assert_close(widths(old.cross_sections), widths(new.cross_sections))
    assert np.isnan(old.error_estimate).tolist() == [False, True]
    assert isinstance(old.failures[1,], ValueError)


def test_every_geometry_opens(geometries):
    for old, new in geometries["parts"] + geometries["problems"]:
        assert (type(old), repr(old)) == (type(new), repr(new))
    old, new = geometries["parts"][0]
    assert (old.range, old.index(1)) == (new.range, new.index(1))
    for old, new in geometries["solutions"]:
        for name in ("shape", "wave", "method"):
            assert getattr(old.problem, name) == getattr(new.problem, name)
        assert_close(widths(old.cross_sections), widths(new.cross_sections))
        assert_close(old.far_field(ANGLES), new.far_field(ANGLES))

    ball, bubble, rod, pair, _ = geometries["solutions"]
    for (old, new), names in [
        (ball, "a b asymmetry"),
        (bubble, "t_matrix target_strength"),
        (rod, "t_matrices"),
        (pair, "bodies"),
        (geometries["jacobian"], "a b"),
        (geometries["sweep"], "asymmetry far_field"),
        (geometries["mie"], "scattering extinction absorption backscattering asymmetry"),
    ]:
        for name in names.split():
            assert_close(*(np.atleast_1d(getattr(own, name))[:3] for own in (old, new)))
    for old, new in (ball, geometries["sweep"]):
        assert_close(old.efficiencies.backscattering, new.efficiencies.backscattering)
    assert pair[0].unknowns > pair[0].iterations
    assert geometries["mie"][0].error_estimate.max() < 1e-12


def test_modes_open(geometries):
    for kind, labels, names in [
        ("resonances", "family", "order k q wavelength"),
        ("guided", "name", "order n_eff group_index effective_area"),
    ]:
        old, new = geometries[kind]
        assert list(getattr(old, labels)) == list(getattr(new, labels))
        for name in names.split():
            assert_close(getattr(old, name), getattr(new, name), 1e-6)
        assert old.error.max() < 1e-8
        assert_close(old.field(0, 0.5, 0.1), new.field(0, 0.5, 0.1))
    assert np.isnan(geometries["guided"][0].dispersion).all()


@pytest.mark.parametrize(
    ("cases", "name"),
    [(released_cases, name) for name in ["formula", "function", "incident", "file"]]
    + [(released_geometries, name) for name in released_geometries.SWEPT],
)
def test_a_checkpoint_resumes(cases, name, tmp_path):
    problem, path = cases.problems()[name], tmp_path / "c"
    shutil.copy(cases.FOLDER / f"{name}.checkpoint", path)
    stored, fresh = path.read_bytes(), sweep(problem, VARY, angles=ANGLES)

    def resume(executor):
        found = sweep(problem, VARY, angles=ANGLES, checkpoint=path, executor=executor)
        assert_close(widths(found.cross_sections), widths(fresh.cross_sections))
        assert_close(found.far_field, fresh.far_field)

    resume(NoWork())
    assert path.read_bytes() == stored
    path.write_bytes(stored[:-20])
    resume(None)
    resume(NoWork())
