"""Measures a swept surface from its answer alone, as docs/surfaces.md defines it. It shares no code or method
with the service: blades are integrated with Runge–Kutta, and distances come from dense samples."""
import numpy as np
from scipy.interpolate import BSpline, RectBivariateSpline
from scipy.spatial import cKDTree

STEPS = 96  # along a blade
STARTS = 200  # of a search for the nearest point that must not fail


def grid_of(surface, rows, columns):
    u, v = np.meshgrid(np.linspace(0, 1, rows), np.linspace(0, 1, columns), indexing="ij")
    return {"type": "grid", "points": surface(u, v).tolist()}


def xyz(*coordinates):
    return np.stack(np.broadcast_arrays(*coordinates), -1).astype(float)


def nurbs_function(nurbs):
    points = np.array(nurbs["points"], float)
    weights = np.array(nurbs.get("weights", np.ones(points.shape[:2])))[..., None]
    controls = np.concatenate([points * weights, weights], -1)

    def basis(axis, t):
        count, degree = points.shape[axis], np.broadcast_to(nurbs["degree"], 2)[axis]
        clamped = np.clip(np.arange(-degree, count + 1), 0, count - degree)
        knots = nurbs.get("knots", [None, None])[axis] or clamped
        return BSpline(knots, np.eye(count), degree)(knots[degree] + t * (knots[count] - knots[degree]))

    def surface(u, v):
        sums = np.einsum("...jk,...j->...k", np.tensordot(basis(0, u), controls, 1), basis(1, v))
        return sums[..., :3] / sums[..., 3:]
    return surface


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def integrate(curvature, force, start, stop, steps):
    """Points and tangents, as complex numbers, of θ″ = −λ1 sin θ + λ2 cos θ from the origin along x."""
    def rate(state):
        tangent = np.exp(1j * state[1].real)
        return np.array([tangent, state[2], (force * tangent.conj()).imag])
    state, h = np.array([0 * force, 0 * force, curvature + 0j]), (stop - start) / steps
    states = [state]
    for _ in range(steps):
        k1 = rate(state)
        k2 = rate(state + h / 2 * k1)
        k3 = rate(state + h / 2 * k2)
        state = state + h / 6 * (k1 + 2 * k2 + 2 * k3 + rate(state + h * k3))
        states.append(state)
    return np.moveaxis(np.array(states), 0, -1)


def in_space(section, point):
    plane = section["plane"]
    return np.array(plane["origin"]) + np.array(point) @ np.array([plane["x_axis"], plane["y_axis"]])


def normal_of(section):
    return np.cross(section["plane"]["x_axis"], section["plane"]["y_axis"])


def shapes_of(strip):
    """(m, a + ib) of each section: its curvature and force at its middle, at length 1."""
    pieces = [section["piece"] for section in strip["sections"]]
    length, angle, curvature, force = (np.array(values) for values in zip(*(
        (p["length"], p["start"]["angle"], p["start"]["curvature"], complex(*p["force"])) for p in pieces)))
    force = force * length**2 * np.exp(-1j * angle)
    _, turn, middle = integrate(curvature * length, force, 0, 0.5, 4 * STEPS)[..., -1]
    return middle.real, force * np.exp(-1j * turn.real)


def section_mixer(sections, between):
    """A function that blends a value per section into `between` rows from each section to the next."""
    places = np.arange((len(sections) - 1) * between + 1) / between
    before = np.minimum(places.astype(int), len(sections) - 2)

    def mixed(values):
        values = np.array(values)
        return (values[before].T + (places - before) * (values[before + 1] - values[before]).T).T
    return mixed


def swept(strip, between):
    """Points and unit tangents [row, column, 3], with `between` rows from each section to the next."""
    sections = strip["sections"]
    mixed = section_mixer(sections, between)
    start, end = (mixed([in_space(s, s["piece"][name]["point"]) for s in sections])
                  for name in ("start", "end"))
    x, normal = unit(end - start), mixed([normal_of(s) for s in sections])
    y = unit(np.cross(normal, x))
    m, force = map(mixed, shapes_of(strip))
    halves = [integrate(m, force, 0, side / 2, STEPS // 2) for side in (-1, 1)]
    z, angle, _ = np.concatenate([halves[0][..., :0:-1], halves[1]], -1)
    factor = np.linalg.norm(end - start, axis=-1)[:, None] / (z[:, -1:] - z[:, :1])

    def lifted(flat):
        return flat.real[..., None] * x[:, None] + flat.imag[..., None] * y[:, None]
    return start[:, None] + lifted(factor * (z - z[:, :1])), unit(lifted(factor * np.exp(1j * angle.real)))


def descend(points, surface, at, rounds=5):
    """Gauss–Newton within the unit square. A step along one axis alone serves at an edge."""
    best = np.linalg.norm(points - surface(*at.T), axis=-1)
    for _ in range(rounds):
        here, nudge, start = surface(*at.T), np.where(at < 0.5, 1e-7, -1e-7), at
        by = np.stack([(surface(*(at + nudge * axis).T) - here) / nudge[:, k, None]
                       for k, axis in enumerate(np.eye(2))], 1)
        matrix, pull = by @ by.transpose(0, 2, 1), (by @ (points - here)[..., None])[..., 0]
        matrix += np.eye(2) * 1e-12 * np.trace(matrix, 0, 1, 2)[:, None, None]
        step, alone = np.linalg.solve(matrix, pull[..., None])[..., 0], pull / np.diagonal(matrix, 0, 1, 2)
        for move in step, alone * (1, 0), alone * (0, 1):
            tried = np.clip(start + move, 0, 1)
            reached = np.linalg.norm(points - surface(*tried.T), axis=-1)
            at, best = np.where((reached < best)[:, None], tried, at), np.minimum(reached, best)
    return best


class Surface:
    """A function over the unit square, with a grid of its points to start from."""

    def __init__(self, function, rows, columns):
        places = np.meshgrid(np.linspace(0, 1, rows), np.linspace(0, 1, columns), indexing="ij")
        self.function, self.places = function, np.stack(places, -1).reshape(-1, 2)
        self.spacing = 1 / np.array([rows, columns])
        self.tree = cKDTree(function(*self.places.T), compact_nodes=False)


def farthest(points, surfaces):
    """The largest distance from the points to the nearest of the surfaces."""
    apart, nearest = map(np.array, zip(*(s.tree.query(points, eps=0.1) for s in surfaces)))
    best = apart.min(0)
    for k, s in enumerate(surfaces):
        own = apart.argmin(0) == k
        best[own] = descend(points[own], s.function, s.places[nearest[k, own]])

    # Near a seam, a pole or a slanted edge the nearest point of the grid is a poor start. So the farthest try
    # from many, each a little off the grid, where the slopes have kinks.
    checked, random = np.zeros(len(points), bool), np.random.default_rng(0)
    while not checked[best.argmax()]:
        worst = np.argsort(np.where(checked, np.inf, -best))[:4]
        for s in surfaces:
            starts = s.places[s.tree.query(points[worst], STARTS)[1]].reshape(-1, 2)
            starts = np.clip(starts + random.uniform(-1, 1, starts.shape) * s.spacing, 0, 1)
            found = descend(np.repeat(points[worst], STARTS, 0), s.function, starts, 10)
            best[worst] = np.minimum(best[worst], found.reshape(-1, STARTS).min(1))
        checked[worst] = True
    return best.max()


def as_surface(points):
    u, v = np.linspace(0, 1, len(points)), np.linspace(0, 1, points.shape[1])
    splines = [RectBivariateSpline(u, v, points[..., k], kx=1, ky=3) for k in range(3)]
    return Surface(lambda a, b: np.stack([spline.ev(a, b) for spline in splines], -1), len(u), len(v))


def measure(answer, design, density=70):
    """The two-sided distance to the design, the widest gap, and the sharpest crease in degrees."""
    strips = [swept(strip, 8) for strip in answer["strips"]]
    samples = np.concatenate([points[::2, ::4].reshape(-1, 3) for points, _ in strips])
    to_design = farthest(samples, [Surface(design, 150, 150)])
    edge = np.linspace(0, 1, 10 * density)
    u, v = (np.concatenate([inside.ravel(), *sides]) for inside, sides in zip(
        np.meshgrid(np.linspace(0, 1, density), np.linspace(0, 1, density)),
        [(edge, edge, 0 * edge, 0 * edge + 1), (0 * edge, 0 * edge + 1, edge, edge)]))
    to_sweep = farthest(design(u, v), [as_surface(points) for points, _ in strips])

    gap = crease = 0
    for (before, arriving), (after, leaving) in zip(strips, strips[1:]):
        gap = max(gap, np.linalg.norm(before[:, -1] - after[:, 0], axis=-1).max())
        along = np.diff(after[:, 0], axis=0)
        a, b = (unit(np.cross(along, tangents)) for tangents in (arriving[1:, -1], leaving[1:, 0]))
        crease = max(crease, np.degrees(2 * np.arcsin(np.linalg.norm(a - b, axis=-1).max() / 2)))
    return max(to_design, to_sweep), gap, crease
