import numpy as np
import pytest
from numpy.testing import assert_allclose

import radscat
from radscat import Core, Incident, Layer, Problem, Table, Unknown, solve

ANGLES, SOURCE = [[0, 50], [120, 180]], Incident.point((3, 1))


def observe(result):
    widths, far = result.cross_sections, result.far_field(ANGLES, incident=SOURCE)
    return np.array([*result.t_matrix[:8], *far[0], *far[1], widths.scattering, widths.absorption])


def differences(make, count, step=1e-5):
    def rise(change):
        return observe(solve(make(change))) - observe(solve(make(-change)))

    return np.transpose([rise(step * unit) / (2 * step) for unit in np.eye(count)])


def layered(change):
    core, value, density, radius, *entries = change
    table = Table([0.5, 1, 1.5], np.array([2, 1.5, 1.2]) + 0.1j + entries)
    inner = Layer(1 + radius, n=1.5 + 0.05j + value, density=2 + density)
    core = Core(0.3 + core, boundary="neumann")
    return Problem([inner, Layer(1.5, eps=table)], core=core, k=3)


def test_the_unknowns_of_a_layered_medium():
    unknowns = [Unknown.core_radius(), Unknown.value(0), Unknown.density(0), Unknown.radius(0)]
    jacobian = solve(layered(np.zeros(7))).jacobian([*unknowns, Unknown.table(1)])
    assert_allclose(observe(jacobian), differences(layered, 7), atol=1e-7)


def test_imaginary_parts():
    jacobian = solve(layered(np.zeros(7))).jacobian(Unknown.table(1)).imaginary()
    expected = differences(lambda change: layered([0, 0, 0, 0, *(1j * change)]), 3)
    assert_allclose(observe(jacobian), expected, atol=1e-7)


@pytest.mark.parametrize("from_file", [False, True])
def test_parameters(from_file, tmp_path):
    values, formula = {"size": 1.0, "höhe": 0.7 + 0.1j}, "höhe*exp(-r^2)*k/3"
    layers = [Layer("size", q=formula), Layer(1.5, n=lambda r: 1.1)]
    problem = Problem(layers, k=3, parameters=values, polarization="Hz", tolerance=1e-11)
    if from_file:
        text = f"""k = 3\npolarization = "Hz"\n[parameters]\nsize = 1\n"höhe" = "0.7 + 0.1i"
            [[layer]]\nradius = "size"\nq = "{formula}"\n[[layer]]\nradius = 1.5\nn = 1.1"""
        (tmp_path / "p.toml").write_text(text, encoding="utf-8")
        problem = radscat.load(tmp_path / "p.toml").replace(tolerance=1e-11)

    def changed(change):
        moved = np.add(list(values.values()), change)
        return problem.replace(parameters=dict(zip(values, moved, strict=True)))

    found = observe(solve(problem).jacobian(["size", Unknown.value(1), "höhe"]))
    assert_allclose(found[:, ::2], differences(changed, 2), atol=1e-7)


def test_the_sensitivity_integrates_to_the_jacobian(bump):
    solution, (nodes, weights) = solve(bump), np.polynomial.legendre.leggauss(60)
    integral = solution.sensitivity(nodes + 1) @ weights
    assert_allclose(integral, solution.jacobian(Unknown.value(0)).t_matrix[:, 0], atol=1e-8)
    assert solution.sensitivity([[0.5, 1]]).shape == (len(solution.t_matrix), 1, 2)


@pytest.mark.parametrize("name", ["k", "wavelength"])
def test_the_slope_of_a_spectrum(name, examples):
    water = radscat.Material.table([0.5, 0.6, 0.7], [1.34, 1.33, 1.328])
    glass = Layer(100, material=examples / "silica.yml")
    layers = [glass, Layer(150, n=lambda r: 2 - r / 300), Layer(160, eps="2 + 600i/wavelength")]
    problem = Problem(layers, wavelength=600, unit="nm", host=radscat.Host(material=water))
    value = 600 if name == "wavelength" else problem.k
    above, below = (solve(problem.replace(**{name: value * (1 + h)})) for h in (1e-7, -1e-7))
    jacobian = solve(problem).jacobian(name)
    rise = above.cross_sections.absorption - below.cross_sections.absorption
    assert value * jacobian.cross_sections.absorption[0] == pytest.approx(rise / 2e-7, rel=1e-6)
    rise = above.far_field(40) - below.far_field(40)
    assert value * jacobian.far_field(40)[0] == pytest.approx(rise / 2e-7, rel=1e-6)
