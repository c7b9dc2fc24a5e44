import numpy as np
import pytest

import radscat
from radscat import Core, Incident, Layer, Problem, Table, Unknown, pulse, solve

DISC = Problem(Layer(1, n=1.5), k=3)
SOURCE = {"at": (2, 0), "signal": "exp(-4*(t - 3)^2)"}


def solved(k=3, **layer):
    return solve(Problem(Layer(1, **layer), k=k))


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Layer(1), "exactly one"),
        (lambda: Layer(1, q=1, n=2), "exactly one"),
        (lambda: Layer(1j, q=1), "radius must be real"),
        (lambda: Layer(1, q=np.nan), "q must be finite"),
        (lambda: Layer(1, q="1 + "), "formula"),
        (lambda: Table([0, 1], [1, 2, 3]), "one length"),
        (lambda: Table([0, 1, 0.5], [1, 2, 3]), "row 3"),
        (lambda: Table([0, 1], np.ma.array([1, 2], mask=[0, 1])), "masked"),
        (lambda: Core(1, boundary="soft"), "'dirichlet' or 'neumann'"),
        (lambda: Problem(k=1, wavelength=1), "only one"),
        (lambda: Problem(polarization="TM"), "'Ez' or 'Hz'"),
        (lambda: Problem(parameters={"pi": 1}), "cannot name"),
        (lambda: solve(Problem(Layer(1, q="r"), k=1, parameters={"r": 1})), "both a coordinate"),
        (lambda: Problem(parameters={"a": "b", "b": "2*a"}), "in terms of itself"),
        (lambda: Problem(k="a", parameters={"a": "wavelength"}), "in terms of itself"),
        (lambda: Problem(k="2*f"), "unknown name `f`"),
        (lambda: Problem(wavelength="1 - 1"), "must not be zero"),
        (lambda: Problem(Layer("a", n=2), parameters={"a": "1/k"}).radius, "wavenumber is missing"),
        (lambda: Problem(pulse={"at": (1, 2), "sigal": "t"}), "no key 'sigal'"),
        (lambda: solve(DISC).far_field(0, incident=Incident.mode("k/2")), "whole number"),
        (lambda: solve(DISC).far_field(0, incident=Incident.plane("i")), "angle must be real"),
        (lambda: Problem(backend="nativ"), "nativ"),
        (lambda: solve(Problem(k=1)), "empty"),
        (lambda: solve(Problem(Layer(1, n=2))), "wavenumber is missing"),
        (lambda: solve(Problem([Layer(2, n=2), Layer(1, n=2)], k=1)), "radius of layer 2"),
        (lambda: solve(DISC.replace(tolerance=0)), "tolerance"),
        (lambda: solved(k=0, n=2), "k:"),
        (lambda: solved(q="hight*r"), "unknown name `hight`"),
        (lambda: solved(q="r", breakpoints=[2]), "outside its layer"),
        (lambda: solved(q=lambda r: r * np.nan), "NaN at r"),
        (lambda: solved(q=lambda r: r[:1]), "one value for each"),
        (lambda: solved(k=3 + 1j, n=2).cross_sections, "real k"),
        (lambda: solve(DISC).field([1, 2], [1, 2, 3]), "broadcast"),
        (lambda: solve(DISC).field([1j], 0), "x must be real"),
        (lambda: solve(DISC).field([0, np.nan], 0), "point 2"),
        (lambda: solve(DISC).far_field(np.inf), "angle"),
        (lambda: solve(DISC).field(0, 0, incident=Incident.function("x^2")), "incident"),
        (lambda: solve(DISC).jacobian(Unknown.value(1)), "no layer"),
        (lambda: solve(DISC).jacobian("height"), "no parameter"),
        (lambda: solve(DISC).jacobian(Unknown.radius(0)).imaginary(), "no imaginary part"),
        (lambda: pulse(DISC, 0, 0, 1), "no source"),
        (lambda: pulse(DISC, 0, 0, 1, at=(2, 0)), "together"),
        (lambda: pulse(DISC, 0, 0, 1, at=(2, 0), signal=lambda t: 1j * t), "must be real"),
        (lambda: pulse(Problem(Layer(1, n="k"), k=2), 0, 0, 1, **SOURCE), "many frequencies"),
    ],
)
def test_bad_input_is_a_value_error(attempt, words):
    with pytest.raises(ValueError, match=words):
        attempt()


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Layer(1, q=np.ones(3)), "Table"),
        (lambda: Problem("gaussian.toml"), "radscat.load"),
        (lambda: Problem(Core(1, boundary="neumann")), "core="),
        (lambda: solve(Layer(1, n=2)), "radscat.Problem"),
        (lambda: DISC.replace(k=np.ones(2)), "k must be a number"),
        (lambda: solved(q=lambda r: None), "function for q"),
        (lambda: solve(DISC).field("1", 0), "x must be numbers"),
    ],
)
def test_a_wrong_type_is_a_type_error(attempt, words):
    with pytest.raises(TypeError, match=words):
        attempt()


def test_a_file_is_blamed_by_its_line(tmp_path, examples):
    path = tmp_path / "p.toml"
    with pytest.raises(FileNotFoundError):
        radscat.load(path)
    path.write_text("k = 1\n[[layer]]\nradius = -1\nn = 2\n")
    with pytest.raises(ValueError, match="p.toml:3"):
        solve(radscat.load(path))
    with pytest.raises(ValueError, match="depends on the frequency"):
        pulse(radscat.load(examples / "nanowire.toml"), 0, 0, 1, **SOURCE)


def test_an_unused_column_is_named(tmp_path):
    (tmp_path / "t.csv").write_text("r,n,extinction coefficient\n0,1.5,0.1\n1,1.4,0.1")
    (tmp_path / "p.toml").write_text("k = 1\n[[layer]]\nradius = 1\ntable = 't.csv'")
    with pytest.warns(radscat.TableWarning, match="extinction coefficient") as caught:
        radscat.load(tmp_path / "p.toml")
    assert [warning.filename for warning in caught] == [__file__]


def test_the_unresolvable_is_a_runtime_error():
    with pytest.raises(radscat.UnresolvedError, match="r = ") as caught:
        solved(q="1/(r - 0.4)^2")
    assert isinstance(caught.value, RuntimeError)


def test_warnings_point_at_the_caller():
    with pytest.warns(radscat.AccuracyWarning, match="accuracy reached") as accuracy:
        assert solve(DISC.replace(tolerance=1e-16)).error_estimate > 1e-16
    with pytest.warns(radscat.GainWarning) as gain:
        solved(n=1.5 - 0.1j)
    assert [warning.filename for warning in [*accuracy, *gain]] == [__file__] * 2


def test_a_backend_is_not_called_rounding():
    problem = Problem(Layer(1, n=1.5), k=1000, tolerance=1e-16, backend="amos")
    for attempt in (lambda: solve(problem), lambda: radscat.sweep(problem, {"k": [1000]})):
        with pytest.warns(radscat.AccuracyWarning, match="backend 'amos'") as caught:
            attempt()
        assert "rounding" not in str(caught[0].message)


@pytest.mark.parametrize("k", [3, 200])
@pytest.mark.parametrize("raised", [KeyError("mine"), KeyboardInterrupt()])
def test_an_exception_in_a_callback_comes_back_as_itself(k, raised):
    def fail(*_):
        raise raised

    for attempt in [
        lambda: solved(k=k, q=fail),
        lambda: solved(k=k, q=1, density=fail),
        lambda: solved(k=k, q=1).field(0, 0, incident=Incident.function(fail)),
        lambda: pulse(DISC, 0, 0, 1, at=(2, 0), signal=fail),
    ]:
        with pytest.raises(type(raised)) as caught:
            attempt()
        assert caught.value is raised
        assert caught.traceback[-1].name == "fail"
