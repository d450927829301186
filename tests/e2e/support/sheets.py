"""Large single requests, for the tests and the benchmark of work that all workers share."""
import cmath
import math
import random


def blob_points(number, lobes=7):
    """The control points of a closed outline of cubics, with a corner at every third joint."""
    wobble = random.Random(number).uniform
    joints = [cmath.rect(wobble(20, 40), 2 * math.pi * lobe / lobes) for lobe in range(lobes)]
    handles = [joint * cmath.rect(wobble(0.2, 0.45), math.pi / 2 + wobble(-0.6, 0.6)) for joint in joints]
    points = [joints[0]]
    for lobe in range(lobes):
        following = (lobe + 1) % lobes
        kink = cmath.rect(1, 0.8) if following % 3 == 0 else 1
        end = joints[following]
        points += [joints[lobe] + handles[lobe], end - handles[following] * kink, end]
    return points


def path_data(points, digits=9, closed=True):
    pairs = [f"{point.real:.{digits}f},{point.imag:.{digits}f}" for point in points]
    return f"M{pairs[0]}C{' '.join(pairs[1:])}{'Z' if closed else ''}"


def svg_of(paths):
    return ('<svg xmlns="http://www.w3.org/2000/svg">' + "".join(f'<path d="{data}"/>' for data in paths)
            + "</svg>")


def place_of(number):
    return 100 * complex(number % 20, number // 20)


def sheet(count):
    """An SVG of that many different outlines."""
    return svg_of(path_data([place_of(number) + point for point in blob_points(number)])
                  for number in range(count))


def copies(count):
    """The control points of one outline in that many places, each turned, and every third mirrored."""
    def placed(point, number):
        facing = point.conjugate() if number % 3 == 2 else point
        return place_of(number) + cmath.rect(1, 0.7 * number) * facing

    return [[placed(point, number) for point in blob_points(0)] for number in range(count)]


def long_path(corners):
    """An SVG of one open path of cubics, with a corner between each two."""
    wobble = random.Random(corners).uniform
    points = [0j]
    for number in range(corners + 1):
        points += [complex(30 * number + wobble(0, 25), wobble(10, 30)),
                   complex(30 * number + wobble(5, 30), wobble(5, 30)), complex(30 * number + 30, 0)]
    return svg_of([path_data(points, closed=False)])


def facade(tolerance, side=30):
    """A request for a wavy surface of 3 by 2."""
    def point(u, v):
        height = 0.12 * math.sin(9 * u + 2 * v) * math.cos(5 * v) + 0.05 * math.sin(7 * v + 3 * u * u)
        return [3 * u, 2 * v, height]

    points = [[point(i / (side - 1), j / (side - 1)) for j in range(side)] for i in range(side)]
    return {"surface": {"type": "grid", "points": points}, "tolerance": tolerance}
