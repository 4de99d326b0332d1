"""What the tests of VTU files share."""
import numpy as np

# Each type of cell as positive simplices, in meshio's order of vertices.
SIMPLICES = {
    "triangle": ["012"],
    "quad": ["012", "023"],
    "tetra": ["0123"],
    "wedge": ["0123", "1234", "2345"],
    "hexahedron": ["0126", "0236", "0376", "0746", "0456", "0516"],
}


def gap(what, got, want):
    print(np.max(np.abs(np.subtract(got, want))), what)


def volumes(grid, dim):
    """The signed volumes of the simplices of all cells."""
    x = np.concatenate([grid.points[block.data[:, list(map(int, simplex))], :dim]
                        for block in grid.cells
                        for simplex in SIMPLICES[block.type]])
    return np.linalg.det(x[:, 1:] - x[:, :1]) / (2 if dim == 2 else 6)
