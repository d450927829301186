"""The daemon under Debian's OpenBLAS, which starts threads before main() and maps a large workspace."""
import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

from support.daemon import BINARY, memory_bytes, wait_until
from support.work import NDJSON, quick, quick_batch


@pytest.fixture(scope="module")
def openblas():
    """The variables that choose it."""
    folders = list(BINARY.parent.glob("openblas/usr/lib/*/openblas-pthread"))
    if not folders:
        pytest.skip("tests/run.sh unpacks OpenBLAS into the build folder")
    return {"LD_LIBRARY_PATH": str(folders[0])}


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_lets_a_batch_finish(start_daemon, openblas, how):
    daemon = start_daemon("--grace-period", "10m", env=openblas)
    assert "libopenblas" in Path(f"/proc/{daemon.pid}/maps").read_text()
    response = daemon.send("POST", "/v1/batch", quick_batch(200, samples=2000), NDJSON).getresponse()
    response.readline()  # the rest is more than sockets hold
    daemon.process.send_signal(how)
    wait_until(lambda: daemon.get("/ready").status == 503)
    assert response.read().count(b"\n") == 199
    assert daemon.process.wait(60) == 0


def test_a_worker_has_one_thread_and_its_cap_leaves_room_for_the_workspace(start_daemon, openblas):
    many_threads = openblas | {"OPENBLAS_NUM_THREADS": "2"}
    daemon = start_daemon("--workers", 1, "--worker-memory", "160M", env=many_threads)
    request = quick(method="reference", timeout_ms=20000)  # the method that calls the BLAS
    answer = daemon.post("/v1/fit", request)
    assert answer.status == 200
    [worker] = daemon.workers()
    if memory_bytes(worker, "VmSize") < 1 << 40:  # a sanitizer has its own threads, and no cap
        assert len(os.listdir(f"/proc/{worker}/task")) == 1
        assert daemon.post("/v1/fit", quick(samples=2_000_000)).problem() == (413, "too_large")
    assert subprocess.run([BINARY, "fit", "-"], input=json.dumps(request).encode(), env=os.environ | openblas,
                          stdout=subprocess.PIPE, check=True).stdout == answer.body
