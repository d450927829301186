"""Meshes of a shape that is a formula, and the options that cut it."""
import numpy as np

SHOP = "tolerance=1&blade.lengths=700,1100,1500&stock.keep=0,0,-1&stock.max_size=1200,1000,600"
FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def triangles_of(height, size, cells=40):
    x, y = np.meshgrid(*(np.linspace(0, side, cells + 1) for side in size), indexing="ij")
    grid = np.stack([x, y, height(x, y)], axis=-1)
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    return np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 3) for corners in [(a, b, c), (a, c, d)]])


def binary_stl(triangles):
    facets = np.zeros(len(triangles), FACET)
    facets["corners"] = triangles
    return b"solid mould".ljust(80) + len(facets).to_bytes(4, "little") + facets.tobytes()


def obj_file(triangles):
    vertices = "".join("v %r %r %r\n" % tuple(point) for point in triangles.reshape(-1, 3).tolist())
    return vertices + "".join(f"f {i + 1} {i + 2} {i + 3}\n" for i in range(0, 3 * len(triangles), 3))


def distance_to_graph(points, height):
    """Signed, and to first order, which is exact enough for points that are close."""
    x, y, z = points.reshape(-1, 3).T
    step = 1e-4
    slope = np.hypot(height(x + step, y) - height(x - step, y), height(x, y + step) - height(x, y - step)) / (
        2 * step
    )
    return (z - height(x, y)) / np.hypot(1, slope)


def box_axes(block):
    """The rows are the block's axes in the design."""
    return np.array([block["box"][name] for name in ("x_axis", "y_axis", "z_axis")])
