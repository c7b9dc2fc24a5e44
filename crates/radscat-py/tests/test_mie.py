import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from radscat import GainWarning, mie


def test_bohren_and_huffmans_example():
    glass = mie(1.55, 2 * np.pi * 0.525 / 0.6328)
    assert isinstance(glass.extinction, float)
    assert_allclose([glass.extinction, glass.backscattering], [3.10543, 2.92534], atol=1e-5)
    assert glass.absorption == 0


def test_it_broadcasts_and_pickles():
    n, x = np.array([[1.5], [1], [2 + 1j]]), [30, 0.1]
    found = pickle.loads(pickle.dumps(mie(n, x)))
    singly = [[mie(index, size).asymmetry for size in x] for index in n[:, 0]]
    assert_allclose(found.asymmetry, singly, rtol=1e-13)
    assert_array_equal(found.extinction[1], 0)
    assert mie(n, []).scattering.shape == (3, 0)


def test_bad_input_names_the_entry():
    with pytest.raises(ValueError, match=r"n\[0, 0\] = 1.5, x\[1\] = -2.0: x must be a positive"):
        mie([[1.5], [2]], [1, -2])
    with pytest.raises(ValueError, match="do not broadcast"):
        mie([1.5, 2], [1, 2, 3])


def test_loss_with_the_wrong_sign_is_warned_of():
    with pytest.warns(GainWarning):
        assert mie(1.5 - 0.01j, 1).absorption < 0


INTERRUPTED = """
import os, signal, threading, radscat
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    radscat.mie(1.33, [1e6] * 100_000)
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_stops_it():
    output = subprocess.check_output([sys.executable, "-c", INTERRUPTED], text=True, timeout=60)
    assert output == "interrupted\n"
