import pickle
import re

import numpy as np
import pytest

import radscat
from radscat import Host, Incident, Layer, Material, Problem, guided, solve

LIGHT = {"wave": "electromagnetic"}
WIRE = Problem(Layer(0.35, n=3.48), wavelength=1.55, **LIGHT)


def radial_rule(edges):
    nodes, weights = np.polynomial.legendre.leggauss(40)
    halves = np.diff(edges)[:, None] / 2
    r = (np.array(edges[:-1])[:, None] + halves * (nodes + 1)).ravel()
    return r, 2 * np.pi * r * (halves * weights).ravel()


def test_modes_are_orthonormal_and_have_their_effective_area():
    modes = guided(WIRE, orders=1)
    assert list(modes.name) == ["HE11", "EH11", "HE12"]
    r, area = radial_rule([0, 0.35, 1, 4, 20])
    fields = np.array([modes.field(name, r, 0) for name in modes.name])
    flux = np.cross(fields[:, None, :, :3], fields[None, :, :, 3:].conj())[..., 2] @ area
    np.testing.assert_allclose(flux, np.eye(3), atol=1e-11)
    intensity = (abs(fields[..., :3]) ** 2).sum(-1)
    wanted = (intensity @ area) ** 2 / (intensity**2 @ area)
    np.testing.assert_allclose(modes.effective_area, wanted, rtol=1e-8)


@pytest.mark.parametrize("name", ["HE11", "TE01", "TM01", "HE21"])
def test_a_leaky_mode_solves_maxwells_equations(name):
    host, k, h = 1.5, 4.0, 1e-5
    tube = Problem(Layer(4, eps="1 + 0.02*r + 0.001i"), k=k, host=Host(n=host), **LIGHT)
    modes = guided(tube, (0.95, 1.05), 0.02)
    for point, eps in [((1, 1, 0.3), 1 + 0.02 * 2**0.5 + 0.001j), ((-3, 4, 1), host**2)]:
        field = modes.field(name, *point)
        above, below = (modes.field(name, *(point + s * np.eye(3)).T) for s in (h, -h))
        slopes = ((above - below) / (2 * h)).reshape(3, 2, 3)
        curl_e, curl_h = np.cross(np.eye(3)[:, None], slopes).sum(0)
        bound = 1e-7 * abs(field).max()
        np.testing.assert_allclose(curl_e, 1j * k * host * field[3:], atol=bound)
        np.testing.assert_allclose(curl_h, -1j * k * eps / host * field[:3], atol=bound)


def test_objects_and_files_have_the_same_dispersion(examples):
    glass = Material(examples / "silica.yml")
    core = Layer(4.1, q="1.0034^2 - 1")
    fibre = Problem(core, wavelength=1.55, unit="um", host=Host(material=glass), **LIGHT)
    ours, theirs = guided(fibre), guided(radscat.load(examples / "telecom.toml"))
    assert ours.dispersion == pytest.approx(theirs.dispersion, rel=1e-7)
    assert 16 < ours.dispersion[0] < 18

    rows = Host(material=Material.table([1, 1.55, 2], [1.45, 1.444, 1.438]))
    tabulated = guided(Problem(core, wavelength=1.55, unit="um", host=rows, **LIGHT))
    assert np.isnan(tabulated.dispersion).all() and np.isnan(guided(WIRE).dispersion).all()


def test_the_group_index_follows_a_parameter_that_depends_on_k():
    parameters = {"index": "1.4 + 0.02*k"}
    rod = Problem(Layer(1, n="index"), k=3, wave="scalar", parameters=parameters)
    below, above = (k * guided(rod.replace(k=k)).n_eff.real for k in (3 - 1e-5, 3 + 1e-5))
    np.testing.assert_allclose(guided(rod).group_index, (above - below) / 2e-5, rtol=1e-8)


def test_modes_pickle_with_their_fields():
    modes = guided(WIRE, (2, 3.48))
    copy = pickle.loads(pickle.dumps(modes))
    assert len(copy) == 4 and list(copy.name) == list(modes.name)
    assert (copy.n_eff == modes.n_eff).all() and not copy.n_eff.flags.writeable
    assert (copy.field("te01", [0.1, 0.5], 0.2) == modes.field(1, [0.1, 0.5], 0.2)).all()


def test_an_oblique_solution_pickles_and_sweeps():
    tilted = Incident.plane(10, elevation="rise")
    rod = Problem(Layer(1, n=1.5), k=5, incident=tilted, parameters={"rise": 30}, **LIGHT)
    solution = solve(rod)
    assert solution.t_matrices.shape[1:] == (2, 2) and not hasattr(solution, "t_matrix")
    copy = pickle.loads(pickle.dumps(solution))
    assert (copy.field(0.3, 2, 1) == solution.field(0.3, 2, 1)).all()
    swept = radscat.sweep(rod, {"rise": [0, 30]}, angles=[40])
    np.testing.assert_allclose(swept.far_field[1], solution.far_field([40]), rtol=1e-13)
    with pytest.raises(ValueError, match="elevation 30"):
        solution.field(0, 0, incident=Incident.plane())


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: guided(Problem(Layer(1, n=2), k=1)), ValueError, "need their wave"),
        (lambda: guided(WIRE, 2), ValueError, "pair"),
        (lambda: guided(WIRE, depth=1), ValueError, "needs a range"),
        (lambda: guided(WIRE, orders=-1), ValueError, "from 0"),
        (lambda: guided(WIRE).field("HE99", 0, 0), ValueError, "HE11"),
        (lambda: guided(WIRE).field(6, 0, 0), IndexError, "among 6"),
        (lambda: guided(WIRE).field(0, np.nan, 0), ValueError, "finite"),
    ],
)
def test_bad_requests_are_refused(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_the_manual_runs(examples):
    manual = (examples.parent / "docs/waveguides.md").read_text(encoding="utf-8")
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)), names)
    assert names["leaky"].name[0] == "HE11" and names["e"].shape == (100, 100, 3)
