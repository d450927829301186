"""Curves as dense arrays of complex points, read with no code of the service's."""
import io
import re
from math import comb
from xml.etree import ElementTree

import ezdxf
import numpy as np
from scipy.spatial import cKDTree

T = np.linspace(0, 1, 801)
SVG = "{http://www.w3.org/2000/svg}"


def as_complex(points):
    return np.array([complex(p[0], p[1]) for p in points])


def bezier(control, t=T):
    n = len(control) - 1
    return sum(comb(n, i) * t**i * (1 - t) ** (n - i) * p for i, p in enumerate(control))


def distances(points, lines):
    """From each point to the nearest of some polylines, whose chords are short or straight."""
    lines = [np.interp(np.arange(0, len(z) - 0.9, 0.25), np.arange(len(z)), z) for z in lines]
    starts, chords = np.concatenate([z[:-1] for z in lines]), np.concatenate([np.diff(z) for z in lines])
    middles = starts + chords / 2
    near = cKDTree(np.c_[middles.real, middles.imag]).query(np.c_[points.real, points.imag], k=8)[1]
    offset, chord = points[:, None] - starts[near], chords[near]
    t = np.clip((offset * chord.conj()).real / np.maximum(np.abs(chord) ** 2, 1e-300), 0, 1)
    return np.abs(offset - t * chord).min(axis=1)


def hausdorff(ours, theirs):
    return max(distances(np.concatenate(a), b).max() for a, b in ((ours, theirs), (theirs, ours)))


def _minor_arc(start, radius, sweep, end):
    turn = 2 * np.arcsin(abs(end - start) / 2 / radius) * (1 if sweep else -1)
    return start + (end - start) * np.expm1(1j * turn * T) / np.expm1(1j * turn)


def path_data_outlines(data):
    """For absolute M, L, C, Z, and A of less than half a circle."""
    outlines, start, at = [], 0, 0
    for command, text in re.findall(r"([MLCAZ])([^MLCAZ]*)", data):
        numbers = [float(word) for word in text.split()]
        end = complex(*numbers[-2:]) if numbers else start
        if command == "M":
            start = end
        elif command == "A":
            outlines.append(_minor_arc(at, numbers[0], numbers[4], end))
        else:
            outlines.append(bezier([at, *as_complex(np.reshape(numbers, (-1, 2)))[:-1], end]))
        at = end
    return outlines


def svg_outlines(body):
    paths = ElementTree.fromstring(body).iter(SVG + "path")
    return [outline for path in paths for outline in path_data_outlines(path.get("d"))]


def audited_dxf(body):
    document = ezdxf.read(io.StringIO(body.decode()))
    audit = document.audit()
    assert not audit.errors and not audit.fixes, [entry.message for entry in audit.errors + audit.fixes]
    return document


def dxf_outlines(document):
    def outline(entity):
        if entity.dxftype() == "LINE":
            return bezier(as_complex([entity.dxf.start, entity.dxf.end]))
        if entity.dxftype() == "SPLINE":
            return as_complex(entity.construction_tool().approximate(20 * len(entity.control_points)))
        return as_complex(entity.flattening(1e-6 * entity.dxf.radius))

    return [outline(entity) for entity in document.modelspace()]


def dxf_text(document):
    text = io.StringIO()
    document.write(text)
    return text.getvalue()
