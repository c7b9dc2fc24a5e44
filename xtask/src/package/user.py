"""A user's program. It does the jobs of `jobs.rs` with the installed package."""

import importlib.metadata
import json

import radscat

carried = {file.name for file in importlib.metadata.files("radscat") or []}
assert {"LICENSE-APACHE", "LICENSE-MIT", "NOTICE"} <= carried, "a licence text is missing"

t_matrix = radscat.solve(radscat.load("problem.toml")).t_matrix
solved = (radscat.solve(radscat.load(f"{name}.toml")) for name in ("sphere", "oblique", "cluster"))
numbers = [solution.cross_sections.extinction for solution in solved]
numbers.append(radscat.resonances(radscat.load("resonances.toml"), (3, 4), depth=0.5).k[0].real)
numbers.append(radscat.guided(radscat.load("guided.toml")).n_eff[0].real)
print(json.dumps([[[t.real, t.imag] for t in t_matrix.tolist()], numbers]))
