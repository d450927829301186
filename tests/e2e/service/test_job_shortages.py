"""Jobs with large items and results, and a daemon that is short of memory or disk."""
import json
import os
import resource
import signal

import pytest

from support.daemon import cpu_seconds, is_running, memory_bytes, wait_until
from support.work import NDJSON, endless, ndjson, quick


def submit(daemon, body):
    return daemon.post("/v1/jobs", body, NDJSON).headers["Location"]


def await_end(daemon, job):
    wait_until(lambda: daemon.get(job).json().get("state") == "done", "the job's end")
    return daemon.get(job).json()


def test_the_largest_items_and_results_leave_the_daemon_small(start_daemon, location):
    daemon = start_daemon("--database", location)
    if memory_bytes(daemon.pid, "VmSize") > 1 << 40:
        pytest.skip("a sanitizer's own memory is many times ours")
    long_result = ndjson([quick(samples=2_000_000)])
    long_item = json.dumps(quick())[:-1].ljust(16_000_000) + "}\n"
    jobs = [submit(daemon, body) for body in [long_result, long_item * 2] * 2]
    assert [await_end(daemon, job)["failed"] for job in jobs] == [0] * len(jobs)
    assert len(daemon.get(f"{jobs[0]}/results").body) > 70e6
    assert memory_bytes(daemon.pid) < 150e6


@pytest.mark.threads
def test_a_long_result_is_stored_whole_wherever_its_rows_end(start_daemon):
    daemon, row = start_daemon(), 128 << 10
    shortest = len(daemon.post("/v1/batch", ndjson([quick(id="")]), NDJSON).body)
    sizes = [3 * row, 3 * row + 1, 999, 3 * row + 2, 3 * row - 1]
    body = ndjson(quick(id="x" * (size - shortest)) for size in sizes)
    job = submit(daemon, body)
    await_end(daemon, job)
    expected = daemon.post("/v1/batch", body, NDJSON).body
    assert len(expected.splitlines()[1]) == 3 * row
    assert daemon.get(f"{job}/results").body == expected


@pytest.mark.threads
def test_a_result_that_finds_no_room_is_logged_and_tried_again(start_daemon, tmp_path):
    spool, body = tmp_path / "spool", ndjson([quick(0), quick(1, samples=50_000), quick(2)])
    daemon = start_daemon("--spool-dir", spool, "--max-buffered-bytes", "1M")
    job = submit(daemon, body)
    wait_until(lambda: len(daemon.log(event="job_delayed")) == 2)
    assert "item 1" in daemon.log(event="job_delayed")[0]["message"]
    assert (daemon.get(job).json()["done"], daemon.get(job).json()["failed"]) == (1, 0)
    spool.mkdir()
    await_end(daemon, job)
    assert daemon.get(f"{job}/results").body == daemon.post("/v1/batch", body, NDJSON).body


def test_an_item_whose_workers_the_kernel_kills_is_tried_again_but_one_that_crashes_them_fails(start_daemon):
    daemon = start_daemon("--workers", 1)
    job = submit(daemon, ndjson([endless(), quick(1)]))
    for how in [signal.SIGKILL, signal.SIGKILL, signal.SIGABRT, signal.SIGABRT]:
        assert daemon.get(job).json()["failed"] == 0
        worker = wait_until(lambda: [pid for pid in daemon.workers() if cpu_seconds(pid) > 0.3])[0]
        os.kill(worker, how)
        wait_until(lambda: not is_running(worker))
    await_end(daemon, job)
    assert [result.get("error", {}).get("code") for result in daemon.get(f"{job}/results").lines()] == [
        "worker_failed", None]
    assert len(daemon.log(event="job_delayed")) == 1
    wait_until(lambda: daemon.log(event="job_item_failed"))


def test_a_full_spool_disk_is_logged_once(start_daemon):
    daemon = start_daemon("--log-level", "warning", "--database", "/dev/null/none")
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (600_000, resource.RLIM_INFINITY))
    for _ in range(2):
        assert len(daemon.post("/v1/batch", ndjson([quick()]) + b" " * 1_000_000, NDJSON).lines()) == 1
    assert daemon.stop() == 0
    [line] = daemon.log(event="spool_failed")
    assert "File too large" in line["message"] and "--spool-dir" in line["message"]
