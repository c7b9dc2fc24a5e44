import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import spherical_jn, spherical_yn

import radscat
from radscat import Core, Host, Incident, Layer, Problem, solve, sweep

LIGHT = {"shape": "sphere", "wave": "electromagnetic"}
SOUND = {"shape": "sphere", "wave": "scalar"}
ANGLES = [[0, 50, 90], [120, 170, 180]]


def coated(**geometry):
    layers = [Layer(0.5, n="2 + 0.1i"), Layer("size", n="index - 0.2*r")]
    return Problem(layers, k=3, parameters={"size": 1, "index": 1.6}, **geometry)


def test_a_conductor_in_water_has_its_closed_form():
    core = Core(1, boundary="conductor")
    ball = solve(Problem(core=core, k=3, host=Host(n=1.33), **LIGHT))
    n, x = np.arange(1, len(ball.a) + 1), 3 * 1.33
    j, dj = spherical_jn(n, x), spherical_jn(n, x, True)
    h, dh = j + 1j * spherical_yn(n, x), dj + 1j * spherical_yn(n, x, True)
    assert_allclose(ball.a, (j + x * dj) / (h + x * dh), atol=1e-13)
    assert_allclose(ball.b, j / h, atol=1e-13)
    far = ball.far_field([0, 180])
    assert ball.efficiencies.extinction == pytest.approx(4 * far[0, 0].real / x**2, 1e-12)
    back = 4 * radscat.mueller(far)[1, 0] / x**2
    assert ball.cross_sections.backscattering == pytest.approx(np.pi * back, 1e-12)


def test_a_sphere_is_a_pure_mueller_matrix():
    s11, *others = np.moveaxis(radscat.mueller(solve(coated(**LIGHT)).far_field(ANGLES)), -1, 0)
    assert_allclose(np.linalg.norm(others, axis=0), s11, 1e-13)
    assert_array_equal(radscat.mueller([1, 2j]), [2.5, 1.5, 0, 2])


def test_fields_broadcast_with_the_components_last():
    empty, x, z = solve(Problem(Layer(1, n=1), k=2, **LIGHT)), np.arange(3) / 2, [[0.1], [2]]
    wave = np.exp(2j * np.array(z)) * np.ones(3)
    assert_allclose(empty.field(x, 0.3, z), wave[..., None] * [1, 0, 0, 0, 1, 0], atol=1e-12)
    circular = Incident.plane(direction=(0, 5, 0), e=(1j, 0, 1), amplitude=2**0.5)
    wanted = np.exp(0.6j) * np.array([1j, 0, 1, 1, 0, -1j])
    assert_allclose(empty.field(0.1, 0.3, 0.2, incident=circular), wanted, atol=1e-12)
    assert empty.field([], [], []).shape == (0, 6)
    assert empty.far_field(ANGLES).shape == (2, 3, 2)


def test_a_source_and_a_pulse_in_empty_space():
    empty = Problem(Layer(1, n=1), k=2, tolerance=1e-8, **SOUND)
    u = solve(empty).field(0, 0.1, 0.8, incident=Incident.point((0, 1, 2)))
    assert u == pytest.approx(np.exp(3j) / (6 * np.pi), abs=1e-9)
    trace = radscat.pulse(empty, 0, 0.1, [4.5, 5], z=0.8, at=(0, 1, 2), signal="exp(-4*(t-3)^2)")
    assert_allclose(trace, np.exp([0, -1]) / (6 * np.pi), atol=1e-9)


@pytest.mark.parametrize("geometry", [LIGHT, SOUND])
def test_the_jacobian_matches_differences(geometry):
    def measured(result):
        lists = [
            getattr(result, name)[:5] for name in ("t_matrix", "a", "b") if hasattr(result, name)
        ]
        return [*lists, result.far_field(ANGLES), result.cross_sections.backscattering]

    problem, step = coated(**geometry), 1e-5
    slopes = measured(pickle.loads(pickle.dumps(solve(problem).jacobian(["size", "index"]))))
    for column, (name, value) in enumerate(problem.parameters.items()):
        up, down = (solve(problem.replace(parameters={name: value + s})) for s in (step, -step))
        for slope, high, low in zip(slopes, measured(up), measured(down), strict=True):
            assert_allclose(slope[..., column], (high - low) / (2 * step), rtol=1e-6, atol=1e-6)


def test_a_pickled_sphere_is_whole():
    ball = solve(coated(incident=Incident.plane(direction=(1, 1, 0), e=(0, 0, 1j)), **LIGHT))
    copy = pickle.loads(pickle.dumps(ball))
    assert repr(copy.efficiencies) == repr(ball.efficiencies) and copy.asymmetry == ball.asymmetry
    assert_array_equal(copy.b, ball.b)
    assert_array_equal(copy.field(0.1, 0.2, 0.3), ball.field(0.1, 0.2, 0.3))
    assert not copy.a.flags.writeable


@pytest.mark.parametrize("geometry", [LIGHT, SOUND])
def test_a_sweep_holds_what_a_solution_does(geometry, tmp_path):
    problem, vary = coated(**geometry), {"size": [0.8, 1.5]}
    options = {"angles": ANGLES, "checkpoint": tmp_path / "checkpoint"}
    sweep(problem, vary, **options)
    with ThreadPoolExecutor() as closed:
        pass  # It takes no task, so all must come from the checkpoint.
    found = pickle.loads(pickle.dumps(sweep(problem, vary, executor=closed, **options)))
    ball = solve(problem.replace(parameters={"size": 1.5}))
    assert_array_equal(found.far_field[1], ball.far_field(ANGLES))
    assert found.asymmetry[1] == ball.asymmetry
    assert found.efficiencies.backscattering[1] == pytest.approx(ball.efficiencies.backscattering)
    with pytest.raises(ValueError, match="another problem"):
        sweep(coated(), vary, **options)


def test_a_nanoshell_sweeps_on_dask(examples):
    shell, vary = radscat.load(examples / "nanoshell.toml"), {"wavelength": [600, 700, 800]}
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": quiet}
    with (
        LocalCluster(n_workers=1, processes=False, protocol="tcp", **local) as cluster,
        Client(cluster) as client,
    ):
        found = sweep(shell, vary, executor=client)
    assert found.efficiencies.absorption[2] == pytest.approx(solve(shell).efficiencies.absorption)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: coated(shape="sphere"), "needs its `wave`"),
        (lambda: solve(coated(**LIGHT)).t_matrix, "scalar wave"),
        (lambda: solve(coated(**SOUND)).a, "electromagnetic"),
        (lambda: solve(coated()).efficiencies, "only a sphere"),
        (lambda: solve(coated()).cross_sections.backscattering, "only a sphere"),
        (lambda: solve(coated(host=Host(n=1 + 0.1j), **LIGHT)).asymmetry, "without loss"),
        (lambda: solve(coated(**SOUND)).field(0, 0), "needs z"),
        (lambda: solve(coated(**SOUND)).far_field(0, incident=Incident.plane(30)), "direction"),
        (lambda: solve(coated(**SOUND)).far_field(0, incident=Incident.point((3, 0))), "y, z"),
        (lambda: solve(coated()).far_field(0, incident=Incident.point((3, 0, 0))), "a line"),
        (lambda: radscat.pulse(coated(**LIGHT), 0, 0, 1, z=0, at=(0, 0, 2), signal="t"), "scalar"),
    ],
)
def test_what_a_geometry_lacks_is_refused(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call()
