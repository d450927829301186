"""The triangles that elasticad-cad makes, against the formulas of the faces."""
import pathlib
import struct
import subprocess
import types

import numpy as np
import pytest
from scipy.interpolate import BSpline

from support.cad_files import PLAN_AREA, height, mould_iges, mould_step, patch_step
from support.daemon import BINARY
from support.moulds import distance_to_graph

SAMPLES = pathlib.Path("/usr/share/opencascade/data")
REPORT = struct.Struct("5Q5d")
WEIGHTS = np.array([(i, j, 8 - i - j) for i in range(9) for j in range(9 - i)]) / 8


def mesh(file, tmp_path, deflection=0.1, unit=0):
    path = tmp_path / "model"
    path.write_bytes(file)
    kind = "STEP" if b"ISO-10303-21" in file[:99] else "IGES"
    with path.open() as source:
        output = subprocess.run(
            [BINARY.with_name("elasticad-cad"), "1", kind, str(deflection), str(unit), "1000000"],
            stdin=source,
            capture_output=True,
            check=True,
        ).stdout
    outcome, point_count, _, *flaws, error = REPORT.unpack_from(output)[:6]
    assert outcome == 0 and flaws == [0, 0]
    points = np.frombuffer(output, float, 3 * point_count, REPORT.size).reshape(-1, 3)
    corners = np.frombuffer(output, np.uint32, offset=REPORT.size + points.nbytes).reshape(-1, 3)
    return types.SimpleNamespace(points=points, corners=corners, triangles=points[corners], error=error)


def vector_areas(triangles):
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def meshing_error(triangles, graph):
    return abs(distance_to_graph(WEIGHTS @ triangles, graph)).max()


@pytest.mark.parametrize(
    "file, plan_area",
    [(mould_step(), PLAN_AREA), (mould_step(inches=True), PLAN_AREA), (mould_iges(), 2400 * 1800)],
    ids=["mm", "inches", "IGES in metres"],
)
def test_a_face_keeps_its_trims_and_its_size_and_the_error_is_not_understated(file, plan_area, tmp_path):
    made = mesh(file, tmp_path)
    assert abs(vector_areas(made.triangles)[:, 2]).sum() == pytest.approx(plan_area, rel=1e-5)
    assert 0.03 < meshing_error(made.triangles, height) <= made.error <= 0.1


@pytest.mark.parametrize(
    "file, unit, length",
    [(mould_step(inches=True), 1, 2400 / 25.4), (mould_step(), 0.5, 1200), (mould_iges(), 10, 24)],
    ids=["inches", "mm", "IGES in metres"],
)
def test_a_given_unit_replaces_that_of_the_file(file, unit, length, tmp_path):
    made = mesh(file, tmp_path, unit=unit)
    assert np.ptp(made.points[:, 0]) == pytest.approx(length) and made.error <= 0.1


def test_an_assembly_puts_each_copy_in_its_place(tmp_path):
    made = mesh(mould_step(copies_at=[(0, 0, 0), (3000, 0, 50)]), tmp_path)
    second = made.triangles[made.triangles[:, 0, 0] > 2700]
    assert abs(vector_areas(second)[:, 2]).sum() == pytest.approx(PLAN_AREA, rel=1e-5)
    assert (
        len(made.triangles) == 2 * len(second) and meshing_error(second - (3000, 0, 50), height) <= made.error
    )


def test_a_small_bump_in_a_large_flat_face_is_kept(tmp_path):
    count, degree = 43, 3
    knots = np.clip(np.arange(count + degree + 1) - degree, 0, count - degree) * 50.0
    greville = np.convolve(knots[1:-1], np.ones(degree) / degree, "valid")
    net = np.array([[(x, y, 0) for y in greville] for x in greville])
    net[13, 29, 2] = 3

    def bump(x, y):
        along_x, along_y = (BSpline(knots, np.eye(count)[i], degree) for i in (13, 29))
        return 3 * along_x(x) * along_y(y)

    made = mesh(patch_step(net, degree), tmp_path)
    assert made.points[:, 2].max() > 1.2 and meshing_error(made.triangles, bump) <= made.error <= 0.1


def test_a_solid_from_a_cad_program_is_closed(tmp_path):
    made = mesh((SAMPLES / "step/screw.step").read_bytes(), tmp_path, deflection=0.01)
    _, merged = np.unique(made.points.round(6), axis=0, return_inverse=True)
    corners = merged.reshape(-1)[made.corners]
    sides = np.sort(np.stack([corners, np.roll(corners, 1, axis=1)], axis=-1).reshape(-1, 2))
    _, uses = np.unique(sides[sides[:, 0] != sides[:, 1]], axis=0, return_counts=True)
    assert len(uses) > 1000 and np.all(uses % 2 == 0)
