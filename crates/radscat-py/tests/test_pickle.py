import copy
import pickle
import shutil

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import radscat
from radscat import Core, Incident, Layer, Problem, Table, Unknown, solve

HEIGHT = [1.0]


def contrast(r):
    return HEIGHT[0] * np.exp(-r)


def again(value):
    return pickle.loads(pickle.dumps(value))


def mixed():
    layers = [
        Layer(1, q=contrast, density="1 + a*r", breakpoints=[0.5]),
        Layer(2, n=Table([1, 2], [1.5, 1.1 + 0.1j], interpolation="linear")),
    ]
    core, incident = Core("a", boundary="dirichlet"), Incident.point((3, 0), amplitude=2j)
    options = {"wavelength": 2, "tolerance": 1e-9, "backend": "amos", "parameters": {"a": 0.2}}
    return Problem(layers, core=core, incident=incident, **options)


@pytest.mark.parametrize("twin", [again, copy.deepcopy])
def test_problems_and_results_come_back_whole(twin):
    solution = solve(mixed())
    assert_array_equal(solve(twin(mixed())).far_field(30), solution.far_field(30))
    assert_array_equal(twin(solution).t_matrix, solution.t_matrix)
    assert_array_equal(twin(solution).field([0.5, 4], 1), solution.field([0.5, 4], 1))
    assert twin(solution.cross_sections).absorption == solution.cross_sections.absorption
    for jacobian in (solution.jacobian("a"), solution.jacobian(Unknown.table(1)).imaginary()):
        assert_array_equal(twin(jacobian).t_matrix, jacobian.t_matrix)
        assert_array_equal(twin(jacobian).far_field([0, 9]), jacobian.far_field([0, 9]))
    spectrum = radscat.sweep(mixed(), {"k": [1, 2]}, angles=[0, 9])
    assert_array_equal(twin(spectrum).far_field, spectrum.far_field)


def test_a_loaded_problem_needs_its_files_no_more(examples, tmp_path):
    copies = [shutil.copy(examples / name, tmp_path) for name in ("fibre.toml", "fibre.csv")]
    problem = radscat.load(copies[0]).replace(k=0.1, tolerance=1e-8, incident=Incident.plane(30))
    stored = pickle.dumps(problem)
    shutil.rmtree(tmp_path)
    assert solve(pickle.loads(stored)).far_field(0) == solve(problem).far_field(0)


def test_a_pickle_names_no_private_module():
    assert b"radscat._" not in pickle.dumps(solve(mixed()).jacobian(["a", Unknown.value(0)]))


def test_a_later_format_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("radscat._stored.FORMAT", 2)
        stored = pickle.dumps(mixed())
    with pytest.raises(ValueError, match="format 2"):
        pickle.loads(stored)


def test_a_function_that_changed_is_noticed(monkeypatch):
    stored = pickle.dumps(solve(mixed()))
    monkeypatch.setitem(globals(), "HEIGHT", [1.001])
    with pytest.raises(ValueError, match="has changed"):
        pickle.loads(stored).field(0, 0)
