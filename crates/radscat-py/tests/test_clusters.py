import os
import pickle
import signal
import threading

import numpy as np
import pytest
from distributed import Client, LocalCluster
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import h1vp, hankel1, jv, jvp

import radscat
from radscat import Incident, Layer, Problem, solve, sweep

ROWS = {"x": [0, 3, 0], "y": [0, 0.5, 4], "size": [1, 0.5, 2]}
KS = {"k": [1, 1.5]}


def rods(cluster=ROWS, n=1.5 + 0.01j, **more):
    return Problem(Layer("size", n=n), k=1.5, cluster=cluster, **{"tolerance": 1e-9} | more)


def dense_field(k, n, centres, radii, point, top=24):
    """The total field at a point outside, from Graf's theorem and one dense solve."""
    m, z = np.arange(-top, top + 1), k * np.array(radii)[:, None]
    j, dj = jv(m, n * z), n * jvp(m, n * z)
    t = (dj * jv(m, z) - j * jvp(m, z)) / (j * h1vp(m, z) - dj * hankel1(m, z))

    def waves(orders, offset):
        return hankel1(orders, k * abs(offset)) * np.exp(1j * orders * np.angle(offset))

    shifts = m - m[:, None]
    blocks = [[waves(shifts, a - b) if a != b else 0 * shifts for b in centres] for a in centres]
    size = abs(hankel1(m, z)).ravel()
    system = np.eye(t.size) - (t.ravel() * size)[:, None] * np.block(blocks) / size
    given = np.exp(1j * k * centres.real)[:, None] * 1j**m
    outgoing = np.linalg.solve(system, (t * given).ravel() * size) / size
    return np.exp(1j * k * point.real) + outgoing @ waves(m, point - centres[:, None]).ravel()


def test_mixed_sizes_match_a_dense_solve():
    solution = solve(rods())
    centres = np.array(ROWS["x"]) + 1j * np.array(ROWS["y"])
    wanted = dense_field(1.5, 1.5 + 0.01j, centres, ROWS["size"], 1.5 + 0.2j)
    assert abs(solution.field(1.5, 0.2) - wanted) < 1e-9
    assert (solution.bodies, solution.iterations) == (3, 0) and solution.unknowns > 30
    assert not hasattr(solution, "t_matrix") and "3 bodies" in repr(solution)


def test_a_table_may_be_a_file_or_a_lattice(tmp_path):
    path = tmp_path / "rods.csv"
    path.write_text("X;Y;size;colour\n0;0;1;7\n3;0,5;0,5;8\n0;4;2;9\n")
    with pytest.warns(radscat.TableWarning, match="colour"):
        read = rods(path, parameters={"size": 1})
    assert solve(read).cross_sections.extinction == solve(rods()).cross_sections.extinction
    steps = 3.0 * np.arange(3)
    assert solve(rods({"x": steps, "y": steps[:2, None], "size": 1})).bodies == 6


def test_cross_sections_follow_the_problem_s_own_plane_wave():
    solution = solve(rods(incident=Incident.plane(60)))
    removed = -np.sqrt(8 * np.pi / 1.5) * (solution.far_field(60) * np.exp(0.25j * np.pi)).real
    assert solution.cross_sections.extinction == pytest.approx(removed, 1e-9)
    other = solution.far_field([0, 100], incident=Incident.plane(0))
    assert_allclose(other, solve(rods()).far_field([0, 100]), atol=1e-9)


@pytest.mark.parametrize("is_file", [False, True])
def test_a_pickled_cluster_is_whole(is_file, examples):
    solution = solve(radscat.load(examples / "bend.toml") if is_file else rods())
    copy = pickle.loads(pickle.dumps(solution))
    assert (copy.bodies, copy.error_estimate) == (solution.bodies, solution.error_estimate)
    assert_array_equal(copy.field([0.1, 1.5], 0.2), solution.field([0.1, 1.5], 0.2))


def test_a_cluster_sweeps_on_dask():
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": quiet}
    with (
        LocalCluster(n_workers=1, processes=False, protocol="tcp", **local) as workers,
        Client(workers) as client,
    ):
        found = sweep(rods(), KS, angles=[0, 70], executor=client)
    solution = solve(rods())
    assert found.cross_sections.absorption[1] == solution.cross_sections.absorption
    assert_array_equal(found.far_field[1], solution.far_field([0, 70]))


def test_a_checkpoint_knows_its_bodies(tmp_path):
    def run(cluster=ROWS, outer=1.5):
        # Only the largest body reaches past r = 1.
        problem = rods(cluster, n=lambda r: np.where(r < 1.2, 1.5, outer), tolerance=1e-4)
        return sweep(problem, KS, checkpoint=tmp_path / "checkpoint").cross_sections.extinction

    assert_array_equal(run(), run())
    for change in [{"x": [0, 3.1, 0]}, {"size": [1, 0.6, 2]}]:
        with pytest.raises(ValueError, match="another problem"):
            run(ROWS | change)
    with pytest.raises(ValueError, match="another problem"):
        run(outer=1.6)


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_ends_a_large_solve():
    steps = 3.0 * np.arange(100)
    problem = rods({"x": steps, "y": steps[:, None], "size": 1})
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        solve(problem)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: solve(rods(ROWS | {"size": [1, 0.5, 3.2]})), "rows . and 3 overlap"),
        (lambda: solve(rods(ROWS | {"size": [1, -1, 2]})), "(row|body) 2"),
        (lambda: rods(ROWS | {"y": [0, np.nan, 4]}), "y is not finite in row 2"),
        (lambda: rods(ROWS | {"y": [0, 1]}), "do not fit"),
        (lambda: rods(ROWS | {"index": 2}), "'index' has no effect"),
        (lambda: rods({"x": np.arange(50_001), "y": 0, "size": 0.1}), "50000"),
        (lambda: rods().replace(parameters={"size": 2}), "column of the cluster"),
        (lambda: sweep(rods(), {"size": [1, 2]}), "column of the cluster"),
        (lambda: solve(rods(shape="sphere", wave="scalar")), "not of spheres"),
        (lambda: solve(rods(method="paper")), "a cluster"),
        (lambda: solve(rods()).jacobian("size"), "not a cluster"),
        (lambda: radscat.resonances(rods(), (1, 2), depth=1), "not a cluster"),
        (lambda: solve(rods()).sensitivity(0.5), "not a cluster"),
        (lambda: radscat.pulse(rods(), 0, 0, 1, at=(9, 0), signal="t"), "not a cluster"),
        (lambda: solve(rods(incident=Incident.mode(1))).cross_sections, "plane wave"),
    ],
)
def test_what_a_cluster_cannot_do_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()
