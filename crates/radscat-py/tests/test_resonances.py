import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

from radscat import GainWarning, Layer, Problem, resonances


def mismatch(order, k, n):
    inside = n * special.jvp(order, n * k) / special.jv(order, n * k)
    return inside - special.h1vp(order, k) / special.hankel1(order, k)


def test_a_discs_poles_and_their_fields():
    poles = pickle.loads(pickle.dumps(resonances(Problem(Layer(1, n=1.5), k=1), (20, 40), 0.7)))
    assert len(poles) == 345
    assert np.abs(mismatch(poles.order, poles.k, 1.5)).max() < 1e-11
    assert_allclose(poles.q, -poles.k.real / (2 * poles.k.imag))

    order, k = poles.order[7], poles.k[7]
    inner, rim = poles.field(7, [0.8, 1], 0)
    assert_allclose(inner / rim, special.jv(order, 1.2 * k) / special.jv(order, 1.5 * k), 1e-11)


def test_a_formula_takes_the_complex_k_of_the_search():
    drude = Problem(Layer(0.5, eps="1 - 9/(k*(k + 0.05i))"), k=1, shape="sphere", wave="scalar")
    poles = resonances(drude, (4, 12), 4, orders=0)
    inner = np.sqrt(1 - 9 / (poles.k * (poles.k + 0.05j))) * poles.k
    assert len(poles) > 0
    assert_allclose(inner / np.tan(0.5 * inner), 1j * poles.k, 1e-11)


def test_wavelengths_families_and_a_function():
    light = {"k": 1, "shape": "sphere", "wave": "electromagnetic"}
    box = {"wavelengths": (4, 8), "min_q": 5, "orders": range(1, 3)}
    constant = resonances(Problem(Layer(1, n=3.5), **light), **box)
    graded = resonances(Problem(Layer(1, n=lambda r: 3.5 + 0 * r), **light), **box)
    assert set(constant.family) == {"electric", "magnetic"}
    assert_array_equal(graded.family, constant.family)
    assert_allclose(graded.wavelength, constant.wavelength, 1e-13)


def test_a_mode_that_grows_is_found_and_warned_of():
    with pytest.warns(GainWarning):
        poles = resonances(Problem(Layer(1, n=1.5 - 0.01j), k=1), (20, 21), 0.5, orders=26)
    assert poles.k.imag.max() > 0


def test_bad_boxes():
    disc = Problem(Layer(1, n=1.5), k=1)
    with pytest.raises(ValueError, match="one of range"):
        resonances(disc, depth=1)
    with pytest.raises(ValueError, match="give a depth"):
        resonances(disc, (1, 2))
    with pytest.raises(TypeError, match="whole number"):
        resonances(disc, (1, 2), 1, orders=1.5)
