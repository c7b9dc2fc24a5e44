import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from radscat import Layer, Problem, solve

LARGE = Problem(Layer(1, q="1 - r^2"), k=400, tolerance=1e-10)
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals")

# The pulse takes far longer than the test waits. Another thread sends the signal, which it can do
# only if the GIL is free.
INTERRUPTED = """
import os, signal, threading, numpy as np, radscat
signal.signal(signal.SIGINT, signal.default_int_handler)
problem = radscat.Problem(radscat.Layer(1, q="1 - r^2"), k=400, tolerance=1e-10)

def long_job():
    radscat.pulse(problem, np.linspace(0, 1, 2000), 0, 10, at=(2, 0), signal="exp(-4e4*(t - 1)^2)")

if {busy}:
    threading.Thread(target=long_job, daemon=True).start()
    threading.Event().wait(0.2)
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    long_job()
except KeyboardInterrupt:
    print("interrupted, then", len(radscat.solve(problem).t_matrix) > 400)
"""


@posix_only
@pytest.mark.parametrize("busy", [False, True])
def test_ctrl_c_stops_a_solve(busy):
    command = [sys.executable, "-c", INTERRUPTED.format(busy=busy)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr, done.returncode) == ("interrupted, then True\n", "", 0)


def solve_or_die(problem):
    signal.alarm(60)
    return solve(problem)


@posix_only
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_solves_after_its_parent():
    problems = [LARGE, LARGE.replace(k=3)]
    expected = [solve(problem) for problem in problems]
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("fork")) as pool:
        for found, known in zip(pool.map(solve_or_die, problems), expected, strict=True):
            assert_array_equal(found.t_matrix, known.t_matrix)


def test_threads_share_a_solution():
    solution, x = solve(LARGE), np.linspace(-2, 2, 50)
    with ThreadPoolExecutor(4) as pool:
        for field in pool.map(lambda _: solution.field(x, 0.1), range(8)):
            assert_array_equal(field, solution.field(x, 0.1))


# Each thread once kept 8 KB for good.
SHORT_LIVED = """
import threading, radscat
problem = radscat.Problem(radscat.Layer(1, n=1.5), k=1)

def resident_after(threads):
    for _ in range(threads):
        thread = threading.Thread(target=radscat.solve, args=[problem])
        thread.start()
        thread.join()
    return int(open("/proc/self/status").read().split("VmRSS:")[1].split()[0])

before = resident_after(500)
print((resident_after(3000) - before) / 3000)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_thread_that_ends_leaves_nothing_behind():
    kilobytes = float(subprocess.check_output([sys.executable, "-c", SHORT_LIVED], timeout=60))
    assert kilobytes < 1


def test_a_callback_on_a_later_thread_may_solve():
    disc = Problem(Layer(1, n=1.5), k=1)
    height = abs(solve(disc).t_matrix[0])
    nested = Problem(Layer(1, q=lambda r: abs(solve(disc).t_matrix[0]) * r), k=2)
    with ThreadPoolExecutor(1) as pool:
        found = pool.submit(solve, nested).result()
    assert found.far_field(0) == solve(Problem(Layer(1, q=lambda r: height * r), k=2)).far_field(0)


def test_a_callback_runs_on_the_calling_thread_and_may_solve():
    threads, inner = set(), []

    def contrast(r):
        threads.add(threading.current_thread())
        inner.append(inner[0] if inner else solve(LARGE))
        return 1 - r**2

    outer = solve(Problem(Layer(1, q=contrast), k=400, tolerance=1e-10))
    assert threads == {threading.current_thread()}
    assert outer.far_field(0) == pytest.approx(inner[0].far_field(0), rel=1e-10)
