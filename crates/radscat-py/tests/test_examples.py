import os
import re
import subprocess
import sys

import pytest


def output_of(script, folder):
    command = [sys.executable, "-W", "error::RuntimeWarning", script]
    # The threads of SciPy's sparse solver crawl on a busy machine.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


def test_the_inversion_recovers_the_profile(examples, tmp_path):
    printed = output_of(examples / "invert.py", tmp_path)
    assert float(re.findall(r"per datum (\S+)", printed)[-1]) == pytest.approx(1, abs=0.15)
    assert float(re.search(r"largest error of q: (\S+)", printed)[1]) < 0.02
    assert (tmp_path / "invert.png").read_bytes().startswith(b"\x89PNG")


def test_finite_differences_converge_at_second_order(examples, tmp_path):
    order = output_of(examples / "validate.py", tmp_path).split()[-1]
    assert float(order) == pytest.approx(2, abs=0.1)
