import json
import os
import signal
import zlib
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import dask
import numpy as np
import pytest
from distributed import Client, LocalCluster, WorkerPlugin
from numpy.testing import assert_array_equal

import radscat
from radscat import Incident, Layer, Problem, Table, solve, sweep

KS = {"k": np.linspace(1, 8, 12)}
QUIET = {
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
}


class Inline(Executor):
    """Counts its tasks, and after `allowed` of them raises `fault` from their futures."""

    def __init__(self, allowed=np.inf, fault=KeyboardInterrupt):
        self.tasks, self.allowed, self.fault = 0, allowed, fault

    def submit(self, task, *arguments):
        future, self.tasks = Future(), self.tasks + 1
        if self.tasks > self.allowed:
            future.set_exception(self.fault())
        else:
            future.set_result(task(*arguments))
        return future


def assert_same(found, expected):
    assert_array_equal(found.cross_sections.scattering, expected.cross_sections.scattering)
    assert_array_equal(found.error_estimate, expected.error_estimate)
    assert not found.failures


def test_each_point_is_a_solve(bump):
    ks, heights, angles = np.array([[2], [3]]), [0.5, 1 + 0.2j, 2], [0, 90]
    result = sweep(bump, {"k": ks, "height": heights}, angles=angles, batch_size=4)
    for i, j in np.ndindex(2, 3):
        solution = solve(bump.replace(k=ks[i, 0], parameters={"height": heights[j]}))
        assert result.cross_sections.absorption[i, j] == solution.cross_sections.absorption
        assert result.cross_sections.extinction[i, j] == solution.cross_sections.extinction
        assert_array_equal(result.far_field[i, j], solution.far_field(angles))


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_gives_the_serial_result(kind, examples):
    problem, vary = radscat.load(examples / "nanowire.toml"), {"wavelength": range(300, 400, 5)}
    with kind(2) as executor:
        assert_same(sweep(problem, vary, executor=executor), sweep(problem, vary))


def test_a_failed_point_spares_the_rest_and_is_tried_again(bump, tmp_path):
    for tasks in (3, 1):
        options = {"executor": Inline(), "checkpoint": tmp_path / "c"}
        with pytest.warns(radscat.SweepWarning, match="1 of 3 points.*size = -1"):
            result = sweep(bump, {"size": [1, -1, 2]}, **options)
        assert np.isnan(result.cross_sections.scattering).tolist() == [False, True, False]
        assert isinstance(result.failures[1,], ValueError)
        assert options["executor"].tasks == tasks


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"hight": [1]}, "no parameter"),
        ({"k": []}, "no values"),
        ({"k": [1], "wavelength": [1]}, "only one"),
        ({"size": [-1, -2]}, "radius"),
        ({"k": [1 + 1j]}, "real k"),
    ],
)
def test_a_hopeless_sweep_raises(bump, vary, words):
    with pytest.raises(ValueError, match=words):
        sweep(bump, vary)


def test_warnings_come_once_also_from_a_checkpoint(bump, tmp_path):
    problem = bump.replace(tolerance=1e-16, parameters={"height": 1 - 0.1j})
    for _ in range(2):
        with pytest.warns() as caught:
            sweep(problem, KS, checkpoint=tmp_path / "c")
        assert [one.category for one in caught] == [radscat.AccuracyWarning, radscat.GainWarning]


def test_lost_tasks_are_resumed(bump, tmp_path):
    options, rest = {"checkpoint": tmp_path / "c", "batch_size": 2}, Inline()
    with pytest.warns(radscat.SweepWarning, match="4 of 12"):
        sweep(bump, KS, executor=Inline(4, ConnectionError), **options)
    assert_same(sweep(bump, KS, executor=rest, **options), sweep(bump, KS))
    assert rest.tasks == 2


def test_ctrl_c_ends_a_sweep(bump):
    with pytest.raises(KeyboardInterrupt):
        sweep(bump, KS, executor=Inline(4))


def test_a_checkpoint_cut_anywhere_resumes(bump, tmp_path):
    path = tmp_path / "c"
    expected, whole = sweep(bump, KS, checkpoint=path, batch_size=3), path.read_bytes()
    for cut in range(0, len(whole), 53):
        path.write_bytes(whole[:cut])
        for tasks in (4 - max(whole[: cut + 1].count(b"\n") - 1, 0), 0):
            executor = Inline()
            assert_same(sweep(bump, KS, checkpoint=path, batch_size=3, executor=executor), expected)
            assert executor.tasks == tasks


def test_a_checkpoint_of_version_1_stays_readable(tmp_path):
    fingerprint = "53b3c84932d1f804b05f3ddfe93efed310d5564ab70bade7d7b06d525b5e7ecb"
    header = json.dumps({"format": "radscat sweep", "version": 1, "fingerprint": fingerprint})
    batch = b'{"indices": [1], "rows": [[3, 5, 2, 1e-14, 1e-12, 0]]}'
    (tmp_path / "c").write_bytes(b"%s\n%08x %s\n" % (header.encode(), zlib.crc32(batch), batch))
    result = sweep(Problem(Layer(1, n=1.5)), {"k": [1, 2]}, checkpoint=tmp_path / "c")
    assert result.cross_sections.absorption.tolist() == [0, 2]


def test_a_damaged_batch_is_solved_again(bump, tmp_path):
    path = tmp_path / "c"
    expected = sweep(bump, KS, checkpoint=path)
    path.write_bytes(path.read_bytes().replace(b"[[", b"[[1", 1))
    assert_same(sweep(bump, KS, checkpoint=path), expected)


def variant(table=1.0, height=1.0, formula="a", a=2, vary=KS, angles=0, **options):
    layers = [
        Layer(1, q=Table([0, 1], [table, 0])),
        Layer(2, q=lambda r: height / r),
        Layer(3, n=formula),
    ]
    problem = Problem(layers, parameters={"a": a}, **options)
    return {"problem": problem, "vary": vary, "angles": angles}


@pytest.mark.parametrize(
    "change",
    [
        {"table": 1.1},
        {"height": 1 + 1e-12},
        {"height": 1 + 1e-20j},
        {"formula": "a + 1"},
        {"a": 3},
        {"vary": {"k": KS["k"] + 1}},
        {"vary": {"k": KS["k"] * (1 + 1e-14)}},
        {"vary": {"k": KS["k"][:-1]}},
        {"vary": {"wavelength": KS["k"]}},
        {"angles": 1},
        {"tolerance": 1e-6},
        {"polarization": "Hz"},
        {"incident": Incident.plane(1)},
    ],
)
@pytest.mark.filterwarnings("ignore::radscat.AccuracyWarning")
def test_another_problems_checkpoint_is_refused(change, tmp_path):
    path = tmp_path / "c"
    first, stored = sweep(**variant(), checkpoint=path), path.read_bytes()
    with pytest.raises(ValueError, match="another problem"):
        sweep(**variant(**change), checkpoint=path)
    assert_same(sweep(**variant(), checkpoint=path), first)
    assert path.read_bytes() == stored


def computed(profile, off):
    """A sweep whose every array has been through `off`, as if another NumPy had made it."""
    r = np.linspace(1, 2, 9)
    layers = [Layer(1, q=lambda r: profile(r, off)), Layer(2, n=Table(r, off(np.sqrt(r))))]
    wave = Incident.function(lambda x, y: 1e6 * np.exp(3j * off(x)))
    problem = Problem(layers, k=3, parameters={"a": 1}, incident=wave, tolerance=1e-5)
    return {"problem": problem, "vary": {"a": off(np.geomspace(1, 2, 3))}, "angles": off(30.0)}


@pytest.mark.parametrize(
    "profile",
    [
        lambda r, off: off(np.exp(-30 * off(r * r))),
        lambda r, off: 1 - off(np.cos(r)),
        lambda r, off: off(1 / r) + 1e-9j * off(r),
        lambda r, off: off(np.exp(-r).astype(np.float32)),
    ],
)
def test_a_change_of_the_last_bit_resumes(profile, tmp_path):
    options, executor = {"checkpoint": tmp_path / "c"}, Inline()
    first = sweep(**computed(profile, lambda x: x), **options)
    nudged = computed(profile, lambda x: np.nextafter(x, 2 * x))
    assert_same(sweep(**nudged, executor=executor, **options), first)
    assert executor.tasks == 0


@pytest.mark.parametrize(
    "profile",
    [
        lambda r, change: 1e-20 * change * r,
        lambda r, change: 0.5 + 1e-12j * change,
        lambda r, change: 1e9 * np.exp(-1e3 * r) * 1j + 1j * change,
        lambda r, change: 0.5 * np.where(abs(r - 0.4) < 3e-4, change, 1),
    ],
)
@pytest.mark.filterwarnings("ignore::radscat.AccuracyWarning")
def test_a_small_true_change_is_not_taken_for_rounding(profile, tmp_path):
    def run(change):
        problem = Problem(Layer(1, q=lambda r: profile(r, change)), tolerance=1e-6)
        sweep(problem, {"k": [0.01]}, checkpoint=tmp_path / "c")

    run(1)
    with pytest.raises(ValueError, match="another problem"):
        run(1 + 2**-22)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"k = 1\n", "not a radscat checkpoint"),
        (bytes(range(128, 256)), "not a radscat checkpoint"),
        (json.dumps({"format": "radscat sweep", "version": 3}).encode(), "version 3"),
        (b'{"format": "radscat sweep", "version": 2, "places": ["?"]}\n', "damaged"),
    ],
)
def test_a_foreign_file_is_left_alone(bump, content, words, tmp_path):
    (tmp_path / "c").write_bytes(content)
    with pytest.raises(ValueError, match=words):
        sweep(bump, KS, checkpoint=tmp_path / "c")
    assert (tmp_path / "c").read_bytes() == content


@pytest.mark.parametrize("as_executor", [False, True])
def test_dask_shares_no_task_between_calls(as_executor, tmp_path):
    path, futures = tmp_path / "height", []
    problem = Problem(Layer(1, q=lambda r: float(path.read_text()) * (1 - r)))
    with (
        LocalCluster(
            n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", **QUIET
        ) as cluster,
        Client(cluster) as client,
    ):
        submit = client.submit

        def submit_and_hold(*arguments, **options):
            """Dask forgets a result some time after its call; this keeps it for certain."""
            futures.append(submit(*arguments, **options))
            return futures[-1]

        client.submit = submit_and_hold
        for height in ("1", "2"):
            path.write_text(height)
            found = sweep(problem, KS, executor=client.get_executor() if as_executor else client)
            assert_same(found, sweep(problem, KS))
    assert len({future.key for future in futures}) == 2 * len(KS["k"])


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_dask_survives_a_killed_worker(bump, tmp_path):
    class DieOnce(WorkerPlugin):
        """Kills the first worker to start its fifth task."""

        def __init__(self, marker):
            self.marker, self.started = marker, 0

        def transition(self, key, start, finish, **_):
            self.started += finish == "executing"
            if self.started == 5 and finish == "executing":
                try:
                    open(self.marker, "x").close()
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    vary, marker = {"k": np.linspace(1, 60, 200)}, tmp_path / "killed"
    with (
        # Dask may wait this long for the dead worker.
        dask.config.set({"distributed.comm.timeouts.connect": "8s"}),
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", **QUIET) as cluster,
        Client(cluster) as client,
    ):
        client.register_plugin(DieOnce(marker))
        options = {"checkpoint": tmp_path / "c", "batch_size": 5, "angles": [0, 180]}
        found = sweep(bump, vary, executor=client.get_executor(), **options)
    assert marker.exists()
    expected = sweep(bump, vary, angles=[0, 180])
    assert_same(found, expected)
    assert_array_equal(found.far_field, expected.far_field)
