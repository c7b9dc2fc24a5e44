import doctest
import gc
import subprocess
import sys
import weakref

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad
from scipy.special import h1vp, hankel1, jv, jvp

import radscat
from radscat import Core, Incident, Layer, Problem, Table, solve

VACUUM = Problem(Layer(1, n=1), k=3)


def disc_t_matrix(m, k, n, density=1):
    ratio = n / density * jvp(m, n * k) / jv(m, n * k)
    return -(jvp(m, k) - ratio * jv(m, k)) / (h1vp(m, k) - ratio * hankel1(m, k))


@pytest.mark.parametrize("backend", radscat.backends())
@pytest.mark.parametrize(
    ("layer", "options", "n", "density"),
    [
        (Layer(1, n=1.5), {"k": 5}, 1.5, 1),
        (Layer(1, q=1.25), {"wavelength": 2 * np.pi / 5}, 1.5, 1),
        (Layer("2/2", eps="(a + k/10)^2"), {"k": 5, "parameters": {"a": 1}}, 1.5, 1),
        (Layer(1, n=lambda r: 1.5, density=2), {"k": 5}, 1.5, 2),
        (Layer(1, n=Table([0, 1], [1.5, 1.5])), {"k": 5, "polarization": "Hz"}, 1.5, 2.25),
    ],
)
def test_a_disc_has_its_closed_form(layer, options, n, density, backend):
    t = solve(Problem(layer, backend=backend, tolerance=1e-10, **options)).t_matrix
    assert_allclose(t, disc_t_matrix(np.arange(len(t)), 5, n, density), atol=1e-10)


@pytest.mark.parametrize(
    ("boundary", "j", "h"), [("dirichlet", jv, hankel1), ("neumann", jvp, h1vp)]
)
def test_a_core_has_its_closed_form(boundary, j, h):
    t = solve(Problem(core=Core(1, boundary=boundary), k=4)).t_matrix
    m = np.arange(len(t))
    assert_allclose(t, -j(m, 4) / h(m, 4), atol=1e-12)


def test_fields_and_cross_sections_sum_the_closed_form():
    k, n, m = 5, 1.5 + 0.1j, np.arange(-30, 31)[:, None]
    solution, t = solve(Problem(Layer(1, n=n), k=k)), disc_t_matrix(m, k, n)
    angles = np.array([0, 40, 200])
    turns, z = np.exp(1j * m * np.radians(angles)), 2 * np.exp(1j * np.radians(angles))
    scattered = (1j**m * t * hankel1(m, 2 * k) * turns).sum(0)
    assert_allclose(solution.field(z.real, z.imag, scattered=True), scattered, atol=1e-12)
    assert_allclose(solution.field(z.real, z.imag), scattered + np.exp(1j * k * z.real), atol=1e-12)
    far = np.sqrt(2 / (1j * np.pi * k)) * (t * turns).sum(0)
    assert_allclose(solution.far_field(angles), far, atol=1e-12)
    widths = solution.cross_sections
    assert widths.scattering == pytest.approx(4 / k * (abs(t) ** 2).sum(), rel=1e-12)
    assert widths.extinction == pytest.approx(-4 / k * t.real.sum(), rel=1e-12)
    assert widths.absorption == pytest.approx(widths.extinction - widths.scattering)


@pytest.mark.parametrize("k", [5, 150])
def test_formula_function_table_and_file_agree(k, tmp_path):
    r = np.linspace(0, 1, 6)
    (tmp_path / "p.toml").write_text(f'k = {k}\n[[layer]]\nradius = 1\nq = "1 - r^3"\n')
    expected = solve(radscat.load(tmp_path / "p.toml")).t_matrix
    for q in ["1 - r^3", lambda r: 1 - r**3, Table(r, 1 - r**3)]:
        t = solve(Problem(Layer(1, q=q), k=k)).t_matrix
        modes = min(len(t), len(expected))
        assert_allclose(t[:modes], expected[:modes], atol=2e-12)


@pytest.mark.parametrize(
    ("incident", "exact"),
    [
        (Incident.plane(90, amplitude=2j), lambda x, y: 2j * np.exp(3j * y)),
        (Incident.point((4, 1)), lambda x, y: 0.25j * hankel1(0, 3 * np.hypot(x - 4, y - 1))),
        (Incident.mode(-2), lambda x, y: jv(-2, 3 * np.hypot(x, y)) / np.sign(x + 1j * y) ** 2),
        (
            Incident.beam((1, 2), angle=90, rayleigh=0.5),
            lambda x, y: jv(0, 3 * np.sqrt((x - 1) ** 2 + (y - 2 - 0.5j) ** 2)) / np.i0(1.5),
        ),
        (Incident.function("cos(k*y)"), lambda x, y: np.cos(3 * y)),
        (Incident.function(lambda x, y: np.sin(3 * x)), lambda x, y: np.sin(3 * x)),
    ],
)
def test_an_incident_field_crosses_a_vacuum(incident, exact):
    x, y = np.array([0.3, -0.5, 2.0]), np.array([0.1, 0.6, -1.0])
    assert_allclose(solve(VACUUM).field(x, y, incident=incident), exact(x, y), atol=1e-12)
    assert_allclose(solve(VACUUM.replace(incident=incident)).field(x, y), exact(x, y), atol=1e-12)


def test_points_broadcast(bump):
    solution, x, y = solve(bump), np.linspace(-3, 3, 8)[::2], np.arange(3)[:, None]
    grid = solution.field(x, y)
    assert grid.shape == (3, 4)
    assert grid[2, 1] == pytest.approx(solution.field(x[1], 2), abs=1e-12)
    assert_allclose(solution.field(*(a.T for a in np.meshgrid(x, y))), grid.T, atol=1e-12)
    assert isinstance(solution.field(0, 0), complex)
    assert solution.field([], 0).shape == solution.far_field([]).shape == (0,)
    assert solution.far_field([[0, 1, 2]]).shape == (1, 3)


def test_replace_changes_a_copy(bump, examples):
    for problem in (bump, radscat.load(examples / "gaussian.toml")):
        changed = problem.replace(wavelength=np.pi, parameters={"height": 3}, backend="amos")
        assert (changed.k, changed.backend, changed.eps(0)) == (2, "amos", 4)
        assert (problem.backend, problem.parameters["height"]) == ("native", 1)
        assert changed.replace(k=7, tolerance=1e-6).k == 7
        with pytest.raises(ValueError, match="no parameter .hight"):
            problem.replace(parameters={"hight": 2})


def test_a_table_is_copied():
    values = np.array([1.0, 2.0], complex)
    problem = Problem(Layer(1, eps=Table([0, 1], values)), core=Core(0.1, boundary="neumann"))
    values[:] = 9
    assert_array_equal(problem.eps([0.05, 0.5, 2]), [np.nan, 1.5, 1])


def signal(t):
    return np.exp(-4 * (t - 3) ** 2)


def test_a_pulse_in_vacuum_is_the_retarded_potential(tmp_path):
    def exact(r, t):
        return quad(lambda s: signal(t - r * np.cosh(s)), 0, np.arccosh(t / r))[0] / (2 * np.pi)

    x, t, path = np.array([0.5, 2.0, 3.0]), [6.0, 8.0], tmp_path / "p.toml"
    expected = [[exact(r, time) for r in x + 2] for time in t]
    source = {"at": (-2, 0), "signal": "exp(-4*(t - 3)^2)"}
    path.write_text("tolerance = 1e-8\n[[layer]]\nradius = 1\nn = 1\n")
    for problem, options in [
        (VACUUM.replace(tolerance=1e-8), source | {"signal": signal}),
        (radscat.load(path), source),
    ]:
        assert_allclose(radscat.pulse(problem, x, 0, t, **options), expected, atol=1e-8)
    path.write_text(f'{path.read_text()}[pulse]\nat = [-2, 0]\nsignal = "{source["signal"]}"')
    assert_allclose(radscat.pulse(radscat.load(path), x, 0, t), expected, atol=1e-8)


def test_a_cycle_through_a_function_is_collected():
    class Model:
        def q(self, r):
            return 1 - r

    model = Model()
    model.solution = solve(Problem(Layer(1, q=model.q), k=2))
    gc.collect()
    assert model.solution.sensitivity(0.5).any()
    watcher = weakref.ref(model)
    del model
    gc.collect()
    assert watcher() is None


def test_the_docstring_runs():
    assert doctest.testmod(radscat) == (0, 6)


def test_broadcast_points_keep_their_places():
    wave, line = solve(VACUUM), np.linspace(-1, 2, 12)
    box, odd = line.reshape(2, 3, 2), np.array([[1.0, 2, 1], [1, 3, 1], [1, 2, 1]])
    for x, y in [
        (line, line[:5, None]),
        np.meshgrid(line, line[:5]),
        np.meshgrid(line, line[:5], indexing="ij"),
        (box.T, line[:3, None]),
        (box[::-1, :1], 0.5),
        (odd, np.asfortranarray(2 * odd)),
        (np.empty((0, 3)), line[:3]),
    ]:
        expected = np.exp(3j * (0.8 * x + 0.6 * y))
        found = wave.field(x, y, incident=Incident.plane(np.degrees(np.arctan2(0.6, 0.8))))
        assert found.shape == expected.shape
        assert_allclose(found, expected, atol=1e-12)


# On this grid a list of the points, or a copy of the values, would alone pass the bound.
LARGE_GRID = """
import numpy as np, radscat
peak = lambda: 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
x, before = np.linspace(-2, 2, 4500), peak()
u = radscat.solve(radscat.Problem(radscat.Layer(1, n=1.5), k=3)).field(x, x[:, None])
print(peak() - before - u.nbytes)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_grid_takes_its_values_and_300_megabytes():
    assert int(subprocess.check_output([sys.executable, "-c", LARGE_GRID])) < 300e6
