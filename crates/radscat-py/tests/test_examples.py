import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
LOCAL_WORKERS = "processes=False, n_workers=1, dashboard_address=None"
PAGES = {
    page.name: blocks
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    if (blocks := re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))
}


def output_of(script, folder):
    command = [sys.executable, "-W", "error::RuntimeWarning", script]
    # The threads of SciPy's sparse solver crawl on a busy machine.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


@pytest.mark.parametrize("page", sorted(PAGES))
def test_each_page_s_python_runs_alone_without_a_warning(page, examples, tmp_path):
    shutil.copytree(examples, tmp_path / "examples")
    code = "\n".join(PAGES[page]).replace('"tcp://scheduler:8786"', LOCAL_WORKERS)
    # The pages' own imports must do, so this one leaves no name.
    strict = "__import__('warnings').simplefilter('error', __import__('radscat').AccuracyWarning)"
    (tmp_path / "page.py").write_text(f"{strict}\n{code}\nprint('done')", encoding="utf-8")
    assert output_of("page.py", tmp_path).endswith("done\n")


def test_the_fit_recovers_the_shell(examples, tmp_path):
    printed = output_of(examples / "fit.py", tmp_path)
    assert float(re.search(r"core (\S+) nm", printed)[1]) == pytest.approx(60, abs=0.5)
    assert float(re.search(r"off by (\S+) nm", printed)[1]) == pytest.approx(2, abs=0.5)


def test_the_inversion_recovers_the_profile(examples, tmp_path):
    printed = output_of(examples / "invert.py", tmp_path)
    assert float(re.findall(r"per datum (\S+)", printed)[-1]) == pytest.approx(1, abs=0.15)
    assert float(re.search(r"largest error of q: (\S+)", printed)[1]) < 0.02
    assert (tmp_path / "invert.png").read_bytes().startswith(b"\x89PNG")


def test_finite_differences_converge_at_second_order(examples, tmp_path):
    order = output_of(examples / "validate.py", tmp_path).split()[-1]
    assert float(order) == pytest.approx(2, abs=0.1)
