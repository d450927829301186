"""One request on all workers, and quick requests beside slow ones."""
import contextlib
import json
import os
import re
import signal
import subprocess

import numpy as np
import pytest

from support.daemon import PATIENCE, Reply, is_running, process_stat, wait_until
from support.sheets import blob_points, copies, facade, long_path, path_data, sheet, svg_of
from support.work import endless, quick

FIT = "/v1/fit?tolerance=0.01&method=fast&timeout_ms=600000"


def slow(count):
    """That many cubics for the published method, at about 40 ms each."""
    paths = " ".join(f"M{x} 0c1 2 3 {x % 7 - 3} 4 0" for x in range(count))
    return endless(curve={"type": "svg_path", "d": paths})


def children_of(*parents):
    stats = {int(entry): process_stat(entry) for entry in os.listdir("/proc") if entry.isdigit()}
    return [pid for pid, stat in stats.items() if stat and int(stat[1]) in parents and stat[0] != "Z"]


def helpers_of(daemon):
    return children_of(*daemon.workers())


def helper_page_faults(daemon):
    """Of the helpers that have ended, so it grows with each one, however brief."""
    return sum(int(process_stat(worker)[8]) for worker in daemon.workers())


@pytest.mark.parametrize("route, body", [
    pytest.param(FIT, sheet(10), id="sheet"),
    pytest.param(FIT + "&inspect=true", svg_of(map(path_data, copies(30))), id="copies"),
    pytest.param(FIT, long_path(80), id="long path"),
    pytest.param("/v1/fit?method=fast&limits.max_length=5&timeout_ms=600000",
                 svg_of(path_data(blob_points(number)[:4], closed=False) for number in range(6)),
                 id="missed"),
    pytest.param("/v1/surface?timeout_ms=600000", facade(0.01), id="surface"),
])
def test_idle_workers_help_and_change_no_byte(start_daemon, route, body):
    alone, together = start_daemon("--workers", 1), start_daemon("--workers", 3)
    expected, reply = alone.post(route, body), together.post(route, body)
    assert expected.status == (422 if "limits" in route else 200), expected
    assert reply.body == expected.body
    assert helper_page_faults(alone) == 0 and helper_page_faults(together) > 0


def test_each_copy_is_measured_against_its_own_outline(daemon):
    outlines = [np.round(points, 4) for points in copies(6)]
    answer = daemon.post(FIT + "&samples=400", svg_of(path_data(points, 4) for points in outlines)).json()
    t = np.linspace(0, 1, 3000)[:, None]
    for points, path in zip(outlines, answer["paths"], strict=True):
        a, b, c, d = points[0:-1:3], points[1::3], points[2::3], points[3::3]
        drawn = ((1 - t) ** 3 * a + 3 * (1 - t) ** 2 * t * b + 3 * (1 - t) * t * t * c + t ** 3 * d).T.ravel()
        starts, chords = drawn[:-1], np.diff(drawn) + 1e-30
        worst = 0
        for point in (complex(*pair) for piece in path["pieces"] for pair in piece["points"][::20]):
            along = np.clip(((point - starts) / chords).real, 0, 1)
            worst = max(worst, np.abs(starts + along * chords - point).min())
        assert 0.5 * path["max_deviation"] < worst <= path["max_deviation"] + 1e-6 <= 0.01 + 1e-6
        for corner in (piece["end"]["point"] for piece in path["pieces"] if piece["joint"] == "corner"):
            assert np.abs(points[::3] - complex(*corner)).min() < 1e-9
    assert len({len(path["pieces"]) for path in answer["paths"]}) == 1


@pytest.mark.parametrize("victim", ["helper", "worker"])
def test_a_killed_process_changes_no_byte(start_daemon, victim):
    daemon = start_daemon()
    expected = daemon.post("/v1/fit", slow(30))
    connection = daemon.send("POST", "/v1/fit", slow(30))
    helper = wait_until(lambda: helpers_of(daemon))[0]
    os.kill(helper if victim == "helper" else int(process_stat(helper)[1]), signal.SIGKILL)
    assert Reply(connection.getresponse()).body == expected.body
    assert daemon.metric("elastica_worker_restarts_total") == (victim == "worker")


def test_helpers_end_with_a_request_that_nobody_waits_for(start_daemon):
    daemon = start_daemon("--workers", 3)
    with contextlib.closing(daemon.send("POST", "/v1/fit", endless())):
        wait_until(lambda: len(helpers_of(daemon)) == 2)
        helpers = helpers_of(daemon)
    wait_until(lambda: not any(map(is_running, helpers)))


def test_a_second_drawing_gets_its_core_back(start_daemon):
    daemon = start_daemon()
    with contextlib.closing(daemon.send("POST", "/v1/fit", endless())):
        wait_until(lambda: helpers_of(daemon))
        with contextlib.closing(daemon.send("POST", "/v1/fit", endless())):
            wait_until(lambda: daemon.metric("elastica_workers_busy") == 2 and not helpers_of(daemon))
        wait_until(lambda: helpers_of(daemon), "the core to be lent again")


def test_a_cubic_passes_drawings_that_hold_every_worker_and_wait_for_one(start_daemon):
    daemon = start_daemon()
    expected = daemon.post("/v1/fit", quick()).body
    with contextlib.ExitStack() as drawings:
        for _ in range(3):
            drawings.enter_context(contextlib.closing(daemon.send("POST", "/v1/fit", endless())))
        wait_until(lambda: daemon.metric("elastica_workers_busy") == 2)
        wait_until(lambda: daemon.metric("elastica_queue_depth") == 1)
        assert daemon.post("/v1/fit", quick()).body == expected
        assert daemon.metric("elastica_queue_depth") == 1, "the third drawing still waits"


def test_a_small_request_that_proves_slow_waits_for_a_worker_and_keeps_its_time(start_daemon):
    daemon = start_daemon("--workers", 1)
    with contextlib.closing(daemon.send("POST", "/v1/fit", endless())):
        wait_until(lambda: daemon.metric("elastica_workers_busy") == 1)
        waiting = daemon.send("POST", "/v1/fit", slow(90) | {"timeout_ms": 3000})
        assert daemon.post("/v1/fit", quick()).status == 200
        reply = Reply(waiting.getresponse())
    assert reply.problem() == (504, "timeout") and "No worker was free" in reply.json()["detail"]


def test_a_time_out_says_how_far_it_got(daemon):
    reply = daemon.post("/v1/fit", endless(timeout_ms=1500))
    assert reply.problem() == (504, "timeout")
    done = re.search(r"when (\d+) of the 20000 paths were fitted", reply.json()["detail"])
    assert done and int(done[1]) < 20000, reply


def test_the_command_line_survives_a_helper_that_is_told_to_stop(binary, daemon, tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(slow(30)))
    command = [binary, "fit", "in.json", "--workers", "2", "-o", "out.json"]
    with subprocess.Popen(command, cwd=tmp_path) as process:
        os.kill(wait_until(lambda: children_of(process.pid))[0], signal.SIGTERM)
        assert process.wait(PATIENCE) == 0
    assert (tmp_path / "out.json").read_bytes() == daemon.post("/v1/fit", slow(30)).body
