"""Cuts foam by simulation, from the answer of /v1/cut alone, and checks each promise of docs/cutting.md. It
shares no code or method with the planner: whole blades are integrated with Runge–Kutta and swept through
their blocks, a ball as wide as the kerf melts what it meets, and what is left is compared with the design."""
import itertools

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from scipy.linalg import eigh, null_space

from support.sweeps import Surface, farthest, in_space, integrate, normal_of, section_mixer, shapes_of, unit

STEPS = 160  # along half a blade
BETWEEN = 4  # blades from each section to the next


class Blades:
    """Whole blades through a sweep, a row each, in the coordinates of the block's box."""

    def __init__(self, block):
        sections = block["sections"]
        mixed = section_mixer(sections, BETWEEN)
        start, end = (mixed([in_space(s, s["piece"][name]["point"]) for s in sections])
                      for name in ("start", "end"))
        along, normal = unit(end - start), mixed([normal_of(s) for s in sections])
        up = np.cross(normal, along)
        bend, force = map(mixed, shapes_of(block))
        first, last = (integrate(bend, force, 0, side / 2, STEPS // 2)[0][:, -1:] for side in (-1, 1))
        factor = np.linalg.norm(end - start, axis=-1)[:, None] / (last - first)
        piece_length = np.abs(factor[:, 0])
        self.length = sections[0]["piece"]["blade"]["length"]
        lead = mixed([s["piece"]["blade"]["cut"][0] / (self.length - s["piece"]["length"]) for s in sections])
        spare = self.length / piece_length - 1
        halves = [integrate(bend, force, 0, reach, STEPS)
                  for reach in (-0.5 - lead * spare, 0.5 + (1 - lead) * spare)]
        flat, self.angles, curvatures = np.concatenate([halves[0][..., :0:-1], halves[1]], -1)
        self.angles, self.curvatures = self.angles.real, curvatures.real / piece_length[:, None]
        self.forces = force / piece_length**2
        self.flat = factor * (flat - first)
        self.world = (start[:, None] + self.flat.real[..., None] * along[:, None]
                      + self.flat.imag[..., None] * up[:, None])
        self.points = to_box(block["box"], self.world)
        self.travel = int(np.abs(axes_of(block["box"]) @ normal[0]).argmax())


def axes_of(box):
    return np.array([box["x_axis"], box["y_axis"], box["z_axis"]])


def to_box(box, points):
    return (points - box["origin"]) @ axes_of(box).T


def distance_to_box(box, points):
    return np.linalg.norm(np.maximum(0, np.maximum(-points, points - box["size"])), axis=-1)


def crosses_itself(flat):
    start, side = flat[:-1], np.diff(flat)
    sides = [(side.conj()[:, None] * (ends - start[:, None])).imag for ends in (start, start + side)]
    parted = sides[0] * sides[1] < 0
    return bool(np.triu(parted & parted.T, 2).any())


def is_stable(flat, angles, force):
    """Whether ∫ ψ′² − λ·T ψ² is positive for each turn ψ that leaves both clamps in place."""
    steps = np.abs(np.diff(flat))
    weights, angles = (steps[1:] + steps[:-1]) / 2, angles[1:-1]
    energy = np.diag(1 / steps[1:] + 1 / steps[:-1] - weights * (force * np.exp(-1j * angles)).real)
    energy -= np.diag(1 / steps[1:-1], 1) + np.diag(1 / steps[1:-1], -1)
    free = null_space(np.array([weights * np.cos(angles), weights * np.sin(angles)]), 1e-12)
    least = eigh(free.T @ energy @ free, free.T @ (weights[:, None] * free), subset_by_index=[0, 0])[0][0]
    return least * steps.sum()**2 > -0.3  # the error of these differences, beside Euler's 4π²


def check_blades(request, block, blades):
    box, stock, limits = block["box"], request["stock"], request.get("limits", {})
    lengths = request["blade"].get("lengths") or [request["blade"]["length"]]
    assert blades.length in lengths
    for index, section in enumerate(block["sections"]):
        for clamp, end in zip(section["clamps"], (0, -1)):
            assert np.linalg.norm(blades.world[index * BETWEEN, end] - clamp["point"]) < 1e-4 * blades.length
    distances = distance_to_box(box, blades.points)
    assert distances[:, [0, -1]].min() >= stock.get("clearance", 0.02 * min(lengths)), "a clamp is too near"
    assert distances[[0, -1]].min() > stock.get("kerf", 0) / 2, "the sweep starts or ends in the block"
    side_on = np.where(np.arange(3) == blades.travel, 0, blades.points)
    touching = distance_to_box(box, side_on) <= stock.get("kerf", 0) / 2
    assert (np.diff(touching.astype(int), axis=1) == 1).sum(1).max() == 1, "an end comes back"
    assert np.abs(blades.curvatures).max() <= limits.get("max_curvature", np.inf) * (1 + 1e-6)
    at_middle = blades.curvatures[:, STEPS]
    inflecting = np.flatnonzero(at_middle[1:] * at_middle[:-1] < 0)[:4]
    for row in [*range(1, len(distances), max(1, len(distances) // 5)), *inflecting]:
        assert not crosses_itself(blades.flat[row, ::4])
        assert is_stable(blades.flat[row, ::4], blades.angles[row, ::4], blades.forces[row])


class CutBlock:
    """What is left of a block, as a height over each place of its floor."""

    def __init__(self, block, blades, kerf):
        self.box, self.radius, self.travel = block["box"], kerf / 2, blades.travel
        width = self.box["size"][1 - self.travel]
        along = np.linspace(-kerf, width + kerf, 4 * STEPS)
        heights = []
        for blade in blades.points:
            run, first, last = blade[:, 1 - self.travel], STEPS, STEPS
            while first > 0 and run[first] > along[0] and run[first - 1] < run[first]:
                first -= 1
            while last < 2 * STEPS and run[last] < along[-1] and run[last + 1] > run[last]:
                last += 1
            assert run[first] <= 0 and run[last] >= width, "the blade does not span the block"
            heights.append(np.interp(along, run[first:last + 1], blade[first:last + 1, 2]))
        across = blades.points[:, 0, self.travel]
        order = np.argsort(across)
        self.swept = RegularGridInterpolator((across[order], along), np.array(heights)[order],
                                             bounds_error=False, fill_value=None)

    def swept_height(self, places):
        return self.swept(places[..., [self.travel, 1 - self.travel]])

    def slopes(self, places, step):
        return np.stack([(self.swept_height(places + step * axis) - self.swept_height(places - step * axis))
                         / (2 * step) for axis in np.eye(2)], -1)

    def height(self, places):
        """The ball that melts deepest lies downhill, on the surface's normal unless the surface folds."""
        lowest = self.swept_height(places) - self.radius
        if self.radius:
            slopes = self.slopes(places, self.radius)
            downhill = -slopes / np.sqrt(1 + (slopes**2).sum(-1, keepdims=True))
            around = [0.4 * np.array([np.cos(a), np.sin(a)]) + 0 * places for a in np.arange(4) * np.pi / 2]
            for offset in [downhill, 0.8 * downhill] + around + [1.7 * each for each in around]:
                reach = self.radius * np.sqrt(1 - (offset**2).sum(-1))
                lowest = np.minimum(lowest, self.swept_height(places + self.radius * offset) - reach)
        return np.minimum(lowest, self.box["size"][2])

    def points(self, places):
        local = np.concatenate([places, self.height(places)[..., None]], -1)
        return local @ axes_of(self.box) + self.box["origin"]

    def holds(self, points, margin=0):
        places = to_box(self.box, points)[..., :2]
        return ((places >= -margin) & (places <= np.array(self.box["size"][:2]) + margin)).all(-1)

    def normals(self, places):
        slopes = self.slopes(places, 1e-4 * max(self.box["size"]))
        return unit(np.concatenate([-slopes, np.ones(slopes.shape[:-1] + (1,))], -1))


def check_tiling(request, boxes, tolerance):
    stock = request["stock"]
    up = -unit(np.array((stock["keep"] + [0])[:3], float))
    corners = np.array([to_box(boxes[0], np.array(box["origin"]))[:2] for box in boxes])
    sizes = np.array([box["size"][:2] for box in boxes])
    for box in boxes:
        assert np.allclose(axes_of(box) @ axes_of(boxes[0]).T, np.eye(3)) and np.allclose(box["z_axis"], up)
        assert (np.sort(box["size"]) <= np.sort(stock["max_size"])).all(), "a block is larger than the stock"
    for a, b in itertools.combinations(range(len(boxes)), 2):
        shared = np.minimum(corners[a] + sizes[a], corners[b] + sizes[b]) - np.maximum(corners[a], corners[b])
        assert shared.min() < 1e-3 * tolerance, "two blocks overlap"


def seam_between(first, second, on_design):
    """The widest gap and the sharpest crease, in degrees, along the wall that two blocks share."""
    size = np.array(first.box["size"])
    gap = crease = 0
    for axis in range(2):
        places = np.linspace((0, 0), size[:2], 300)[1:-1]
        places[:, axis] = size[axis]
        edge = first.points(places)
        shared = second.holds(edge, 1e-6 * size.max()) & on_design(edge)
        if shared.sum() < 3:
            continue
        theirs = to_box(second.box, edge[shared])[:, :2]
        inwards = 2e-4 * size.max() * np.eye(2)[axis]
        normals = first.normals(places[shared] - inwards), second.normals(theirs + inwards)
        climb = normals[0][:, 1 - axis] / normals[0][:, 2]
        apart = np.linalg.norm(edge[shared] - second.points(theirs), axis=-1)
        gap = max(gap, (apart / np.hypot(1, climb)).max())
        crease = max(crease, np.degrees(np.arccos(np.minimum((normals[0] * normals[1]).sum(-1), 1))).max())
    return gap, crease


def lies_over(points, surface, box):
    """Whether the design has a point straight above or below each, by Newton's method in the plan."""
    def miss(at):
        return to_box(box, surface.function(*at.T))[:, :2] - to_box(box, points)[:, :2]
    at = surface.places[surface.tree.query(points)[1]]
    for _ in range(4):
        nudge = np.where(at < 0.5, 1e-7, -1e-7)
        by = np.stack([(miss(at + nudge * axis) - miss(at)) / nudge[:, k, None]
                       for k, axis in enumerate(np.eye(2))], -1)
        at = np.clip(at - (np.linalg.pinv(by) @ miss(at)[..., None])[..., 0], 0, 1)
    return np.linalg.norm(miss(at), axis=-1) < 1e-5 * max(box["size"])


def simulate(request, answer, design, density=90):
    """Checks every promise of a 200 against a design, given as a function over the unit square, or a list of
    such functions. Returns the deviation, the widest gap, the sharpest crease and the largest tilt."""
    tolerance, kerf = request["tolerance"], request["stock"].get("kerf", 0)
    check_tiling(request, [block["box"] for block in answer["blocks"]], tolerance)
    functions = design if isinstance(design, list) else [design]
    surfaces = [Surface(function, 120, 120) for function in functions]
    jitter = np.random.default_rng(1).uniform(-0.5, 0.5, (2, density, density)) / density
    u, v = np.clip(np.array(np.meshgrid(*[np.linspace(-0.01, 1.01, density)] * 2)) + jitter, 0, 1)
    samples = np.concatenate([function(u.ravel(), v.ravel()) for function in functions])

    cuts, covered = [], np.zeros(len(samples), bool)
    deviation = tilt = 0
    for block in answer["blocks"]:
        blades = Blades(block)
        check_blades(request, block, blades)
        cut = CutBlock(block, blades, kerf)
        cuts.append(cut)
        covered |= cut.holds(samples, 0.05 * tolerance)
        own = samples[cut.holds(samples)]
        if not len(own):
            continue
        places, size = to_box(cut.box, own)[:, :2], np.array(cut.box["size"][:2])
        assert cut.height(places).min() > tolerance, "the block is cut through"
        left = Surface(lambda a, b, cut=cut, size=size: cut.points(np.stack([a, b], -1) * size), 50, 50)
        deviation = max(deviation, farthest(own, [left]))
        inner = cut.points(places)[np.tile((u % 1 != 0) & (v % 1 != 0), (len(functions), 1)).ravel()
                                   [cut.holds(samples)]]
        deviation = max(deviation, farthest(inner, surfaces) if len(inner) else 0)
        within = np.clip(places, 1e-3 * size, (1 - 1e-3) * size)
        tilt = max(tilt, np.degrees(np.arcsin(np.abs(cut.normals(within)[:, cut.travel]).max())))
    assert covered.all(), "some of the design is in no block"

    def on_design(points):
        return np.any([lies_over(points, surface, cuts[0].box) for surface in surfaces], 0)
    seams = [seam_between(a, b, on_design) for a, b in itertools.permutations(cuts, 2)]
    gap, crease = np.max(seams + [(0, 0)], 0)
    return deviation, gap, crease, tilt
