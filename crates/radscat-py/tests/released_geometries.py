"""What the files in `released/geometries` hold: the other geometries, materials and searches.

This script wrote them, with checkpoints of version 2. Users have files like them, so never write
them again.
"""

import pickle

from released_cases import ANGLES, VARY, contrast
from released_cases import FOLDER as RELEASED

import radscat
from radscat import Core, Host, Incident, Layer, Material, Problem, Unknown

FOLDER = RELEASED / "geometries"
SWEPT = ["ball", "bubble", "pair"]


def metal():
    return Material.table([0.5, 8], [1 + 2j, 2 + 3j])


def problems():
    common = {"k": 2, "parameters": {"a": 0.2}, "tolerance": 1e-9}
    scan = {"position": [-1, -0.5, 0, 0.5, 1], "dn": [0, 0.25, 0.5, 0.25, 0]}
    measured = Layer(1, table=scan, columns={"r": "position"}, side="mean", n="1 + a + dn")
    return {
        "ball": Problem(
            [Layer(0.5, eps="2 + a*r", mu=2), Layer(0.6, material=metal())],
            core=Core("a", boundary="conductor"),
            host=Host(n=1.25),
            shape="sphere",
            wave="electromagnetic",
            unit="um",
            incident=Incident.plane(direction=(0, 1, 0), e=(1, 0, 1j)),
            **common,
        ),
        "bubble": Problem(
            Layer("1 + a", q=contrast),
            host=Host(eps=2, density=3),
            shape="sphere",
            wave="scalar",
            pulse={"at": (0, 0, 3), "signal": "exp(-4*(t - 3)^2)"},
            **common,
        ),
        "rod": Problem(
            measured, wave="electromagnetic", incident=Incident.plane(0, elevation=30), **common
        ),
        "pair": Problem(
            Layer("size", n="1 + a"), cluster={"x": [0, 4], "y": 0, "size": [1, 0.5]}, **common
        ),
        "paper": Problem(Layer(1, n=1.5), method="paper", **common),
    }


def objects():
    made = problems()
    solutions = [radscat.solve(problem) for problem in made.values()]
    return {
        "problems": list(made.values()),
        "parts": [metal(), Host(material=metal()), Unknown.table(0, "dn")],
        "solutions": solutions,
        "jacobian": solutions[0].jacobian(["a", "k"]),
        "sweep": radscat.sweep(made["ball"], VARY, angles=ANGLES),
        "mie": radscat.mie(1.5 + 0.125j, [1, 2]),
        "resonances": radscat.resonances(Problem(Layer(1, n=2), k=1), (3, 4), depth=0.1),
        "guided": radscat.guided(made["rod"]),
    }


def write():
    FOLDER.mkdir()
    (FOLDER / "objects.pickle").write_bytes(pickle.dumps(objects(), protocol=4))
    for name in SWEPT:
        path = FOLDER / f"{name}.checkpoint"
        radscat.sweep(problems()[name], VARY, angles=ANGLES, checkpoint=path, batch_size=2)


if __name__ == "__main__":
    write()
