"""Print how far the files of vtu.sh are from the truth: a line "GAP WHAT" each."""
import sys
from xml.etree import ElementTree

import meshio
import numpy as np
from cells import gap, volumes


def check_cubic(name, dim, volume):
    grid = meshio.read(name + ".vtu")
    x, y, z = grid.points.T
    deep, data = dim - 2, grid.point_data
    gap(name + ": volume", volumes(grid, dim).sum(), volume)
    gap(name + ": orientation", np.sign(volumes(grid, dim)), 1)
    gap(name + ": u", data["u"],
        1 + x - 2*y + x**3 - 3*x*y**2 + 2*y**3 + x*y*z + z**3)
    gap(name + ": gradient", data["gradient"].T,
        [1 + 3*x**2 - 3*y**2 + y*z, 6*y**2 - 2 - 6*x*y + x*z,
         deep*x*y + 3*z**2])
    gap(name + ": hessian", data["hessian"].T,
        [6*x, 12*y - 6*x, 6*z, z - 6*y, deep*x, deep*y])
    gap(name + ": error", data["error"], 0)
    return grid


def centres(grid):
    return grid.points[grid.cells[0].data].mean(axis=1).T


check_cubic("triangles", 2, 1)
check_cubic("tetrahedra", 3, 1)
check_cubic("house", 3, 79 / 60)
grid = check_cubic("hanging", 2, 1)
gap("degrees", grid.cell_data["degree"][0], 3 + (centres(grid)[0] > 0.5))
gap("pieces", len(grid.cells[0].data), 8 * 3**2 + 2 * 4**2)
gap("a bare mesh", volumes(meshio.read("mesh.vtu"), 3).sum(), 1)

grid = meshio.read("policy.vtu")
H = grid.point_data["hessian"].T
cell = {name: blocks[0] for name, blocks in grid.cell_data.items()}
gap("theta", np.sin(grid.point_data["theta"]),
    np.minimum(3**0.5 / 2, np.hypot(H[0] - H[1], 2 * H[3]) / 16))
gap("cells", np.bincount(cell["cell"]), [0] + 16 * [4])
gap("subdomains", np.unique(cell["subdomain"]), [1, 2, 3, 4])
gap("overlap", cell["overlap"], (1 + (abs(centres(grid)[:2] - 0.5) < 0.25)).prod(0))
gap("estimate", np.linalg.norm(cell["estimate"]) / 2 / float(sys.argv[1]), 1)

series = ElementTree.parse('series/<a> & "\xe9".pvd'.encode()).findall("*/DataSet")
gap("times", [float(item.get("timestep")) for item in series], [0, 0.3, 1])
for item in series:
    grid = meshio.read("series/" + item.get("file"))
    t, data = float(item.get("timestep")), grid.point_data
    gap(f"u at t = {t}", data["u"], (1 + t) * grid.points[:, 0]**2)
    gap(f"s at t = {t}", data["s"], (1 + t) / (2 + t))
    gap(f"error at t = {t}", data["error"], 0)
