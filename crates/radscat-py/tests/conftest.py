from pathlib import Path

import pytest

import radscat


@pytest.fixture
def examples():
    return Path(__file__).parents[3] / "examples"


@pytest.fixture
def bump():
    layer = radscat.Layer("size", q="height*exp(-4*r^2)")
    return radscat.Problem(layer, k=5, parameters={"height": 1, "size": 2})
