"""Print how far the files of models.sh are from the truth: "GAP WHAT LIMIT"."""
from xml.etree import ElementTree

import meshio
import numpy as np
from cells import gap, volumes

for name in "dg", "monotone":
    grid = meshio.read(name + ".vtu")
    (S, v, _), data = grid.points.T, grid.point_data
    gap(name + ": area, to 1e-9", volumes(grid, 2).sum(), 1)
    gap(name + ": u, to 1e-5", data["u"], S**2 + 3*S*v - 2*v**2)
    gap(name + ": gradient, to 1e-4", data["gradient"].T, [2*S + 3*v, 3*S - 4*v, 0*v])
    gap(name + ": hessian, to 1e-3", data["hessian"], [2, -4, 0, 3, 0, 0])
    inner = np.maximum(abs(S - 1.5), abs(v - 0.5)) < 0.4
    gap(name + ": control, to 1e-5", data["control_u"][inner], (S - v)[inner])

grid = meshio.read("put.vtu")
S, data = grid.points[:, 0], grid.point_data
gap("put: segments, to 0", len(grid.cells_dict["line"]), len(S) - 1)
gap("put: u, to 6e-3", data["u"], np.where(S < 30, 40 - S, 10 * (30/S)**3))
clear = (abs(S - 30) > 0.5) & (S < 100)
gap("put: stop, to 0", data["stop"][clear], 1.0 * (S < 30)[clear])

for name, dim, volume, limit in ("disk", 2, np.pi, 0.01), ("ball", 3, 4 * np.pi / 3, 0.08):
    grid = meshio.read(name + ".vtu")
    square = (grid.points**2).sum(axis=1)
    gap(f"{name}: volume, to {limit}", volumes(grid, dim).sum() / volume, 1)
    gap(name + ": radius, to 1e-7", square.max(), 1)
    gap(name + ": u, to 1e-6", grid.point_data["u"], (1 - square) / (1 if dim == 2 else 6))

grid = meshio.read("four.vtu")
gap("the slice at the start, to 1e-7", grid.point_data["u"], grid.points @ [1, 2, 4] + 2)

for item in ElementTree.parse("regimes.pvd").findall("*/DataSet")[::3]:
    grid, t = meshio.read(item.get("file")), float(item.get("timestep"))
    x, y, _ = grid.points.T
    for m in 5, -1:
        gap(f"m = {m} at t = {t}, to 1e-6", grid.point_data[f"u[m={m}]"],
            x**2 + m + y + 2 * (1 - t))
