import pickle

import pytest

import radscat
from radscat import Layer, Problem, solve, sweep


@pytest.fixture(params=["objects", "file"])
def disc(request, tmp_path):
    if request.param == "objects":
        return Problem(Layer(1, n=1.5), k=2)
    (tmp_path / "disc.toml").write_text("k = 2\n[[layer]]\nradius = 1\nn = 1.5")
    return radscat.load(tmp_path / "disc.toml")


def test_the_method_outlives_pickles_and_changes(disc):
    by_paper = pickle.loads(pickle.dumps(disc.replace(method="paper"))).replace(k=2)
    assert (disc.method, by_paper.method) == ("fast", "paper")
    assert by_paper.replace(method="fast").method == "fast"
    assert 0 < abs(solve(by_paper).t_matrix[:5] - solve(disc).t_matrix[:5]).max() < 1e-11


def test_a_checkpoint_belongs_to_one_method(disc, tmp_path):
    sweep(disc, {"k": [1, 2]}, checkpoint=tmp_path / "checkpoint")
    with pytest.raises(ValueError, match="another problem"):
        sweep(disc.replace(method="paper"), {"k": [1, 2]}, checkpoint=tmp_path / "checkpoint")


def test_a_method_is_refused_by_name(disc):
    with pytest.raises(ValueError, match="did you mean `paper`"):
        disc.replace(method="papr")
    with pytest.raises(ValueError, match="`paper` has no pulses"):
        radscat.pulse(disc.replace(method="paper"), 0, 0, 1, at=(2, 0), signal="t")
