"""Materials and measured profiles."""

import pickle
import shutil

import numpy as np
import pytest

import radscat
from radscat import Layer, Material, Problem, Unknown

METAL = Material.table([0.25, 0.75], [1, 2 + 1j])
X = np.linspace(-1.1, 1.1, 12)


def t_matrix(problem):
    return radscat.solve(problem).t_matrix


def assert_same(problem, exact):
    found, wanted = t_matrix(problem), t_matrix(exact)
    count = min(len(found), len(wanted))
    np.testing.assert_allclose(found[:count], wanted[:count], rtol=0, atol=1e-11)


def test_a_material_gives_its_index(examples):
    glass = Material(examples / "silica.yml")
    assert glass.range == (0.21, 3.71)
    assert glass.index(0.5875618) == pytest.approx(1.45846, abs=1e-5)  # The catalogues' n_d.
    np.testing.assert_array_equal(METAL.index([[0.25, 0.5]]), [[1, 1.5 + 0.5j]])
    with pytest.raises(ValueError, match=r"from 0\.25 to 0\.75 µm"):
        METAL.index(500)
    with pytest.raises(ValueError, match="complex k"):
        METAL.index(0.5 + 0.01j)


def test_a_layer_follows_its_material():
    core = Layer(20, n=lambda r: 1 + r / 100)
    size = {"size": "wavelength/10"}
    wire = Problem([core, Layer("size", material=METAL)], unit="nm", parameters=size)
    typed = Problem([core, Layer("size", n="1 + (1 + i)*(wavelength - 250)/500")], parameters=size)
    assert_same(wire.replace(wavelength=500), typed.replace(wavelength=500))
    vary = {"k": 2 * np.pi / np.array([300, 750])}
    found, wanted = (radscat.sweep(one, vary).cross_sections.extinction for one in (wire, typed))
    np.testing.assert_allclose(found, wanted, rtol=1e-11)


def test_what_a_material_cannot_do_is_refused():
    wire = Problem(Layer(50, material=METAL), unit="nm", wavelength=500)
    with pytest.raises(ValueError, match="unit"):
        Problem(Layer(50, material=METAL), wavelength=500)
    with pytest.raises(ValueError, match="unknown unit"):
        Problem(Layer(50, n=2), unit="ft")
    with pytest.raises(ValueError, match=r"the wavelength is 0\.8 µm"):
        radscat.sweep(wire, {"wavelength": [500, 800]})
    with pytest.raises(ValueError, match="depends on the frequency"):
        radscat.pulse(wire, 0, 0, 1, at=(99, 0), signal="exp(-t^2)")
    with pytest.raises(TypeError, match="numbers and formulas"):
        Layer(1, material=METAL, density=np.exp)


def test_a_pickle_carries_materials_and_tables(examples, tmp_path):
    folder = shutil.copytree(examples, tmp_path / "copy")
    (folder / "wire.toml").write_text(
        "wavelength = 800\nunit = 'nm'\n[[layer]]\nradius = 50\nmaterial = 'gold.csv'"
    )
    layers = [Layer(62.5, table=folder / "fibre.csv"), Layer(63, material=folder / "silica.yml")]
    problems = [radscat.load(folder / "wire.toml"), Problem(layers, wavelength=3, unit="um")]
    shutil.rmtree(folder)
    for problem in problems:
        copy = pickle.loads(pickle.dumps(problem))
        np.testing.assert_array_equal(t_matrix(copy), t_matrix(problem))
        vary = {"k": [problem.k]}
        for one in (problem, copy):
            radscat.sweep(one, vary, checkpoint=tmp_path / f"{problem.k}.checkpoint")


def scan(values):
    table = {"Position (mm)": X, "state": ["ok"] * len(X), "dn": values}
    layer = Layer(1, table=table, columns={"r": "Position"}, side="mean", n="sqrt(base + dn)")
    return Problem(layer, k=5, parameters={"base": 2}, tolerance=1e-13)


def test_a_scan_is_read_from_arrays():
    assert_same(scan(X / 9 - X**2 / 5), Problem(Layer(1, n="sqrt(2 - r^2/5)"), k=5))
    rows = np.column_stack([2 + 0.1j - X**2, X])
    layer = Layer(1, table=rows, columns={"eps": 1, "r": 2}, side="negative")
    assert_same(Problem(layer, k=5), Problem(Layer(1, eps="2 + 0.1i - r^2"), k=5))
    with pytest.raises(ValueError, match="not a finite number"):
        scan(np.ma.masked_greater(X, 1))


def test_a_scan_has_derivatives_for_its_entries():
    values, change = np.cos(2 * X) / 5, np.sin(7 * X + 1)
    jacobian = radscat.solve(scan(values)).jacobian([Unknown.table(0), "base"]).t_matrix[:8]
    for weights, step in [([*change, 0], change), ([0] * len(X) + [1], 1)]:
        above, below = (t_matrix(scan(values + h * step))[:8] for h in (1e-5, -1e-5))
        np.testing.assert_allclose(jacobian @ weights, (above - below) / 2e-5, atol=1e-7)


def test_a_loaded_scan_has_an_unknown_for_each_row(examples):
    solution = radscat.solve(radscat.load(examples / "plasma.toml"))
    unknown = pickle.loads(pickle.dumps(Unknown.table(0, "ne")))
    assert solution.jacobian(unknown).t_matrix.shape[1] == 26


def test_an_unused_column_warns_once(tmp_path):
    (tmp_path / "t.csv").write_text("r,n,stress\n0,1,5\n1,1,5\n")
    (tmp_path / "p.toml").write_text("k = 1\n[[layer]]\nradius = 1\ntable = 't.csv'")
    layer = Layer(1, table=tmp_path / "t.csv")
    for make in (lambda: radscat.load(tmp_path / "p.toml"), lambda: Problem(layer, k=1)):
        with pytest.warns(radscat.TableWarning, match="`stress`") as caught:
            radscat.sweep(make(), {"k": [1, 2]})
        assert [warning.filename for warning in caught] == [__file__]


def test_a_host_scales_the_problem():
    exact = Problem(Layer(1, n=1.5, density=3), k=5)
    water = Material.table([1, 2], [1.25, 1.25])
    for host in (radscat.Host(n="a", density=2), radscat.Host(material=water, density=2)):
        layer = Layer(1, n=1.875, density=6)
        problem = Problem(layer, k=4, host=host, unit="um", parameters={"a": 1.25})
        assert_same(pickle.loads(pickle.dumps(problem)), exact)
    with pytest.raises(ValueError, match="from 1 to 2 µm"):
        radscat.sweep(problem, {"k": [4, 1]})
    with pytest.raises(ValueError, match="the host"):
        dense = Problem(layer, k=4, host=radscat.Host(density="a"), parameters={"a": 2})
        radscat.solve(dense).jacobian("a")


def test_eps_and_mu_swap_with_the_polarization():
    magnetic = Problem(Layer(1, eps=1, mu=lambda r: 2 + r**2), k=3)
    assert_same(magnetic, Problem(Layer(1, eps="2 + r^2"), k=3, polarization="Hz"))
