"""Wave scattering from radially symmetric media: cylinders and spheres.

    div(grad u / density) + k^2 (eps / density) u = 0,    eps = n^2 = 1 + q

The outside is vacuum, or a `Host`. Time goes as exp(-i omega t), so loss is Im eps > 0.
Angles are in degrees.

>>> import radscat
>>> wire = radscat.Problem(radscat.Layer(1.0, n=1.5), k=5)
>>> solution = radscat.solve(wire)
>>> solution.field([0.0, 1.0, 2.0], 0.0).shape
(3,)
"""

from . import _native
from ._errors import AccuracyWarning, GainWarning, SweepWarning, TableWarning, UnresolvedError
from ._guided import GuidedModes, guided
from ._incident import Incident
from ._jacobian import Jacobian, Unknown
from ._material import Material
from ._medium import Core, Host, Layer, Table
from ._mie import Mie, mie
from ._mueller import mueller
from ._problem import Problem, backends, load
from ._pulse import pulse
from ._resonances import Resonances, resonances
from ._solution import Solution, solve
from ._sweep import Sweep, sweep
from ._widths import CrossSections

__version__: str = _native.VERSION

__all__ = [
    "AccuracyWarning",
    "Core",
    "CrossSections",
    "GainWarning",
    "GuidedModes",
    "Host",
    "Incident",
    "Jacobian",
    "Layer",
    "Material",
    "Mie",
    "Problem",
    "Resonances",
    "Solution",
    "Sweep",
    "SweepWarning",
    "Table",
    "TableWarning",
    "Unknown",
    "UnresolvedError",
    "backends",
    "guided",
    "load",
    "mueller",
    "mie",
    "pulse",
    "resonances",
    "solve",
    "sweep",
]

# Pickles name a class by its module, and only this one is promised to stay.
for _name in __all__:
    globals()[_name].__module__ = __name__
