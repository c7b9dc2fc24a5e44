"""A `Problem` takes a formula wherever a file does, and means the same by it."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import radscat
from radscat import Core, Incident, Layer, Problem, solve

PARAMETERS = {"size": "t + 0.2*wavelength", "f": 0.5, "t": "2*x", "x": 0.3, "loss": "0.1i/k"}
FILE = """
k = "2*pi*f"
tolerance = "1e-10*k"
backend = "Native"
[parameters]
{parameters}
[core]
radius = "x"
boundary = "neumann"
[[layer]]
radius = "size"
n = "1 + t*r + loss"
[incident]
{incident}
"""


def both(tmp_path, incident=None, section=""):
    lines = "\n".join(f"{name} = {value!r}" for name, value in PARAMETERS.items())
    (tmp_path / "p.toml").write_text(FILE.format(parameters=lines, incident=section))
    made = Problem(
        Layer("size", n="1 + t*r + loss"),
        core=Core("x", boundary="neumann"),
        k="2*pi*f",
        parameters=PARAMETERS,
        incident=incident,
        tolerance="1e-10*k",
        backend="Native",
    )
    return made, radscat.load(tmp_path / "p.toml")


@pytest.mark.parametrize(
    ("incident", "section"),
    [
        (Incident.plane("100*x", amplitude="i*k"), "angle = '100*x'\namplitude = 'i*k'"),
        (Incident.point(("2*size", 1)), "kind = 'point'\nat = ['2*size', 1]"),
        (Incident.mode("4*f"), "kind = 'mode'\norder = '4*f'"),
        (
            Incident.beam((-3, "t"), rayleigh="wavelength", angle="10*f"),
            "kind = 'beam'\nwaist = [-3, 't']\nrayleigh = 'wavelength'\nangle = '10*f'",
        ),
    ],
)
def test_formulas_mean_what_they_do_in_a_file(incident, section, tmp_path):
    made, loaded = both(tmp_path, incident, section)
    assert (made.k, made.radius, made.tolerance) == pytest.approx((np.pi, 1, np.pi * 1e-10))
    for change in [{}, {"parameters": {"f": 1}}, {"k": "2^2"}, {"parameters": {"t": "1/2"}}]:
        ours, theirs = pickle.loads(pickle.dumps(made.replace(**change))), loaded.replace(**change)
        assert ours.parameters == theirs.parameters
        assert_allclose(solve(ours).field(0.7, 0.1), solve(theirs).field(0.7, 0.1), rtol=1e-13)
    with pytest.raises(ValueError, match="cannot use `f`"):
        loaded.replace(k="3*f")


def test_sweeps_and_gradients_follow_the_formulas(tmp_path):
    made, loaded = both(tmp_path)
    for vary in ({"f": [0.4, 0.8]}, {"wavelength": [1, 2]}):
        ours = radscat.sweep(made, vary, checkpoint=tmp_path / str(*vary))
        theirs = radscat.sweep(loaded, vary)
        assert_allclose(ours.cross_sections.absorption, theirs.cross_sections.absorption, 1e-12)
    above, below = (solve(made.replace(parameters={"x": 0.3 + h})) for h in (1e-5, -1e-5))
    slope = (above.t_matrix[0] - below.t_matrix[0]) / 2e-5
    assert solve(made).jacobian("x").t_matrix[0, 0] == pytest.approx(slope, rel=1e-6)
    f = made.parameters["f"]
    above, below = (solve(made.replace(parameters={"f": f + h})) for h in (1e-6, -1e-6))
    slope = (above.t_matrix[0] - below.t_matrix[0]) / 2e-6
    assert solve(made).jacobian("f").t_matrix[0, 0] == pytest.approx(slope, rel=1e-6)


def test_a_sweep_supplies_the_wavenumber_that_a_parameter_needs():
    problem = Problem(Layer("size", n=1.5), parameters={"size": "2/k"})
    scattering = radscat.sweep(problem, {"k": [1, 4]}).cross_sections.scattering
    assert scattering[0] == pytest.approx(4 * scattering[1], rel=1e-12)


def test_a_problem_holds_the_source_of_its_pulse():
    source = {"at": ("2*a", 0), "signal": "exp(-4*(t - 3*a)^2)"}
    problem = Problem(Layer(1, n=1.5), parameters={"a": "2/2"}, pulse=source, tolerance=1e-4)
    expected = radscat.pulse(problem, 0, 0, [5, 6], at=(2, 0), signal="exp(-4*(t - 3)^2)")
    assert_array_equal(radscat.pulse(pickle.loads(pickle.dumps(problem)), 0, 0, [5, 6]), expected)
    with pytest.raises(ValueError, match="many frequencies"):
        radscat.pulse(problem.replace(k=1, parameters={"a": "k"}), 0, 0, 5)
