"""A real elasticad on loopback, for tests and benchmarks."""
import http.client
import json
import os
import re
import signal
import socket
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
BINARY = Path(os.environ.get("ELASTICAD", ROOT / "build" / "elasticad")).resolve()
PATIENCE = 120  # seconds. Only a test that fails waits so long
SANITIZER_REPORT = re.compile(r"Sanitizer|runtime error: ")


def wait_until(condition, what="a condition", timeout=PATIENCE):
    """Polls until condition() is true, and returns its value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.01)
    return value


def process_stat(pid):
    """The fields of /proc/PID/stat after the name: state, parent and so on. Empty once it is gone."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return []


def is_running(pid):
    return process_stat(pid)[:1] not in ([], ["Z"])


def cpu_seconds(pid):
    return sum(map(int, process_stat(pid)[11:13])) / os.sysconf("SC_CLK_TCK")


def memory_bytes(pid, field="VmHWM"):
    """The peak resident size, or another field of /proc/PID/status."""
    return int(re.search(rf"{field}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) * 1024


class Reply:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()

    def json(self):
        return json.loads(self.body)

    def lines(self):
        return [json.loads(line) for line in self.body.splitlines()]

    def problem(self):
        """The status and the error's code."""
        assert self.headers["Content-Type"] == "application/problem+json", self
        return self.status, self.json()["code"]

    def __repr__(self):
        return f"<{self.status} {self.body[:400]!r}>"


class Daemon:
    """Flags go after the defaults, so they override them. `folder` is its state folder, and holds its output.
    `prefix` is a command to run it under, and `popen` goes to subprocess.Popen."""

    def __init__(self, folder, *flags, env=None, prefix=(), binary=BINARY, **popen):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.headers = {}  # sent with every request
        clean = {name: value for name, value in os.environ.items() if not name.startswith("ELASTICA_")}
        defaults = {"XDG_STATE_HOME": str(folder), "ELASTICA_LISTEN": "127.0.0.1:0", "ELASTICA_WORKERS": "2"}
        with open(self.folder / "stdout", "wb") as stdout, open(self.folder / "stderr", "wb") as stderr:
            self.process = subprocess.Popen(
                [*prefix, binary, *map(str, flags)], env=clean | defaults | (env or {}),
                **{"stdin": subprocess.DEVNULL, "stdout": stdout, "stderr": stderr, **popen})
        self.pid = self.process.pid
        self.url, host, port = wait_until(self._announced, "the daemon's URL").group(0, 1, 2)
        self.host, self.port = host.strip("[]").replace("0.0.0.0", "127.0.0.1"), int(port)

    def _announced(self):
        assert self.process.poll() is None, f"the daemon exited: {self.stderr()}"
        return re.search(r"http://(\S+):(\d+)(?=\n)", self.stdout())

    def stdout(self):
        return (self.folder / "stdout").read_text()

    def stderr(self):
        return (self.folder / "stderr").read_text(errors="replace")

    def log(self, **fields):
        """The whole log lines so far that have these fields."""
        lines = [json.loads(line) for line in self.stderr().split("\n")[:-1] if line.startswith("{")]
        return [line for line in lines if fields.items() <= line.items()]

    def connect(self):
        return http.client.HTTPConnection(self.host, self.port, timeout=PATIENCE)

    def socket(self):
        return socket.create_connection((self.host, self.port), timeout=PATIENCE)

    def send(self, method, path, body=None, headers=None, connection=None):
        """Sends a request, and returns its connection. A dict or list goes as JSON."""
        headers = self.headers | (headers or {})
        if isinstance(body, (dict, list)):
            body, headers = json.dumps(body), {"Content-Type": "application/json"} | headers
        connection = connection or self.connect()
        connection.request(method, path, body.encode() if isinstance(body, str) else body, headers)
        return connection

    def request(self, method, path, body=None, headers=None):
        connection = self.send(method, path, body, headers)
        try:
            return Reply(connection.getresponse())
        finally:
            connection.close()

    def get(self, path, headers=None):
        return self.request("GET", path, None, headers)

    def post(self, path, body, headers=None):
        return self.request("POST", path, body, headers)

    def metric(self, series):
        """The value of a series, written as /metrics writes it; 0 for one that is not there."""
        found = re.search(rf"^{re.escape(series)} (\S+)$", self.get("/metrics").body.decode(), re.MULTILINE)
        return float(found[1]) if found else 0

    def workers(self):
        """The ids of its live children."""
        stats = {int(entry): process_stat(entry) for entry in os.listdir("/proc") if entry.isdigit()}
        return sorted(pid for pid, stat in stats.items() if stat[1:2] == [str(self.pid)] and stat[0] != "Z")

    def stop(self, how=signal.SIGTERM):
        """Signals it, and returns its exit status."""
        self.process.send_signal(how)
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()

    def close(self):
        """Ends it if it still runs. Fails if it had crashed, or a sanitizer has reported."""
        self.process.send_signal(signal.SIGINT)  # with SIGTERM, two signals: no grace period
        status = self.stop()
        report = SANITIZER_REPORT.search(self.stderr())
        assert not report, self.stderr()[max(report.start() - 200, 0):][:8000]
        assert status in (0, -signal.SIGKILL), f"exit status {status}: {self.stderr()[-2000:]}"
