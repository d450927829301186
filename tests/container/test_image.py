"""The built image, run as an engine would: its user, environment and entry point, as PID 1, read-only."""

import json
import os
import signal
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(os.environ["IMAGE_ROOT"])
CONFIG = json.loads(Path(os.environ["IMAGE_JSON"]).read_text())["Docker"]["config"]
INPUTS = Path(__file__).parents[2] / "api/examples/inputs"

ENTER = """
root=$1 volume=$2 source=$3 user=$4; shift 4
mount --bind "$root" "$root"
mount -o remount,bind,ro "$root"
mount --bind "$source" "$root$volume"
mount --bind /dev/null "$root/dev/null"
mount -t proc proc "$root/proc"
exec chroot --userspec="$user" --groups= "$root" "$@"
"""


class Container:
    def __init__(self, storage):
        (self.volume,) = CONFIG["Volumes"]
        self.storage = storage
        subprocess.run(["cp", "-a", f"{ROOT}{self.volume}", storage], check=True)
        (ROOT / "dev/null").touch()
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.address = f"127.0.0.1:{probe.getsockname()[1]}"

    def start(self, command):
        environment = dict(line.split("=", 1) for line in CONFIG["Env"]) | {"ELASTICA_LISTEN": self.address}
        unshare = ["unshare", "--mount", "--pid", "--fork", "--kill-child", "sh", "-ec", ENTER, "sh"]
        return subprocess.Popen([*unshare, ROOT, self.volume, self.storage, CONFIG["User"], *command],
                                env=environment)

    def healthy(self):
        form, *command = CONFIG["Healthcheck"]["Test"]
        assert form == "CMD"
        return self.start(command).wait(30) == 0

    @contextmanager
    def running(self):
        parent = self.start(CONFIG["Entrypoint"])
        try:
            wait_for(self.healthy)
            (pid,) = children(parent.pid)
            yield pid
            os.kill(pid, signal.SIGTERM)
            assert parent.wait(30) == 0
        finally:
            parent.kill()

    def call(self, path, body=None, content_type="application/json"):
        request = urllib.request.Request(f"http://{self.address}{path}", body, {"Content-Type": content_type})
        with urllib.request.urlopen(request, timeout=60) as response:
            return response.read()


def children(pid):
    found = subprocess.run(["pgrep", "-P", str(pid)], stdout=subprocess.PIPE)
    return [int(child) for child in found.stdout.split()]


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.fixture
def container(tmp_path):
    return Container(tmp_path / "volume")


def test_it_holds_no_compiler_or_curl():
    assert (ROOT / "usr/bin/elasticad").exists()
    assert not [name for name in ("cc", "cmake", "curl") if os.path.lexists(ROOT / "usr/bin" / name)]


def test_it_fits_as_an_ordinary_user_and_pid_1(container):
    drawing = (INPUTS / "paddle.svg").read_bytes()
    assert not container.healthy()
    with container.running() as pid:
        status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
        assert status["NSpid"].split()[-1] == "1"
        assert set(status["Uid"].split()) == {"10001"}
        answer = container.call("/v1/fit?tolerance=0.1", drawing, "image/svg+xml")
        assert 0 < json.loads(answer)["max_deviation"] <= 0.1
        assert b"playground" in container.call("/")


def test_a_dead_worker_is_reaped_and_replaced(container):
    with container.running() as pid:
        workers = children(pid)
        os.kill(workers[0], signal.SIGKILL)
        wait_for(lambda: workers[0] not in children(pid) and len(children(pid)) == len(workers))


def test_jobs_outlive_the_container_in_its_volume(container):
    batch = (INPUTS / "batch.ndjson").read_bytes()
    with container.running():
        expected = container.call("/v1/batch", batch, "application/x-ndjson")
        job = "/v1/jobs/" + json.loads(container.call("/v1/jobs", batch, "application/x-ndjson"))["id"]
    with container.running():
        wait_for(lambda: json.loads(container.call(job))["state"] == "done")
        assert container.call(f"{job}/results") == expected
