#!/usr/bin/python3
"""Usage: tests/bench/service/run.py [rate|scaling|latency|soak|memory|points|jobs]...

Prints the service's table in docs/performance.md, all of it by default, from real daemons on loopback. It
needs a release build with -DELASTICA_TESTS=ON in build/ (or beside $ELASTICAD), and a quiet machine.
"""
import contextlib
import math
import os
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "e2e"))

import load  # noqa: E402
from support.daemon import BINARY, Daemon, memory_bytes  # noqa: E402
from support.postgres import Postgres  # noqa: E402
from support.work import ndjson, quick  # noqa: E402

FITS = [quick(number) for number in range(10_000)]
LINES, REQUESTS = ndjson(FITS), [load.as_http(fit) for fit in FITS]
REPEATS = 3  # the median is printed


@contextlib.contextmanager
def serving(*flags):
    with tempfile.TemporaryDirectory(dir="/var/tmp") as folder:
        with contextlib.closing(Daemon(folder, *flags)) as daemon:
            yield daemon


def lines_for(method):
    return ndjson(fit | {"method": method} for fit in FITS)


def peak_mb(pid):
    return memory_bytes(pid) / 1e6


def row(name, figure):
    print(f"| {name} | {figure} |", flush=True)


def library_cpu_seconds():
    """For one fit."""
    points = b"".join(struct.pack("8d", *sum(fit["curve"]["points"], [])) for fit in FITS)
    seconds = subprocess.check_output([BINARY.with_name("bench_service")], input=points * 2)
    return float(seconds) / (2 * len(FITS))


def rate():
    """A core's rate is that of CPU time, the daemon's and its workers' together."""
    count = 5 * len(FITS)
    with serving("--workers", 1) as daemon:
        for name, work in {
            "in a batch": lambda: load.run_batch(daemon, LINES * 5),
            "alone, on 64 connections": lambda: load.run_singles(daemon, REQUESTS, count, 64),
            "alone, on 1 connection": lambda: load.run_singles(daemon, REQUESTS, count, 1),
        }.items():
            pairs = [(library_cpu_seconds(), load.measure(daemon, work)[1] / count) for _ in range(REPEATS)]
            library, served = sorted(pairs, key=lambda pair: pair[0] / pair[1])[REPEATS // 2]
            row(f"`fast`, no samples, {name}",
                f"{library / served:.2f} of the library's rate: {1e6 * served:.0f} µs of CPU a fit")


def scaling():
    with serving("--workers", 1) as one, serving("--workers", 2) as two:
        for method, body in {"fast": LINES * 8, "ipopt": lines_for("ipopt")}.items():
            def items_a_second(daemon):
                return body.count(b"\n") / load.measure(daemon, lambda: load.run_batch(daemon, body))[0]

            pairs = [(items_a_second(one), items_a_second(two)) for _ in range(REPEATS)]
            slow, fast = sorted(pairs, key=lambda pair: pair[1] / pair[0])[REPEATS // 2]
            row(f"two workers against one, `{method}` batch",
                f"{fast / slow:.2f} times: {fast:,.0f} and {slow:,.0f} a second")


def latency():
    lone = [load.as_http(quick(number, method="ipopt", samples=33)) for number in range(100)]
    with serving("--workers", 2) as daemon:
        def report(name, requests):
            times = load.latencies_ms(daemon, requests, 1000)
            row(name, f"median {times[500]:.1f} ms, p99 {times[990]:.1f} ms")

        report("lone default fit, idle", lone)
        for method in ["fast", "ipopt", "reference"]:
            with load.saturated(daemon, lines_for(method) * 10):
                report(f"lone default fit, beside a batch of `{method}`", lone)
                if method == "fast":
                    report("`/health`, beside that batch", [b"GET /health HTTP/1.1\r\nHost: x\r\n\r\n"])


def soak():
    def footprint():
        time.sleep(0.3)  # for connections to close
        pids = [daemon.pid, *daemon.workers()]
        return (" + ".join(f"{memory_bytes(pid, 'VmRSS') / 1e6:.1f}" for pid in pids) + " MB, "
                + " + ".join(str(len(os.listdir(f"/proc/{pid}/fd"))) for pid in pids) + " descriptors")

    with serving("--workers", 2) as daemon:
        for tenth in range(1, 11):
            load.run_singles(daemon, REQUESTS, 100_000, 256)
            if tenth in (1, 10):
                row(f"daemon + workers after {tenth * 100_000:,} single fits", footprint())


def memory():
    def read_slowly():
        time.sleep(0.01 if time.monotonic() < slow_until else 0)
        return True

    with serving("--workers", 2) as daemon:
        body = LINES * ((256 << 20) // len(LINES))
        slow_until = time.monotonic() + 10
        load.run_batch(daemon, body, read_slowly)
        items = daemon.metric('elastica_items_total{outcome="ok"}')
        assert items == body.count(b"\n")
        row(f"daemon's peak memory, {len(body) / 2 ** 20:.0f} MiB batch ({items:,.0f} fits), slow reader",
            f"{peak_mb(daemon.pid):.0f} MB")


def points():
    """A wavy line, as exact samples and as the chords between them."""
    for kind in ["points", "polyline"]:
        figures = []
        for count in [2_000, 20_000, 200_000]:
            xs = (1000 * i / (count - 1) for i in range(count))
            wave = [[x, 40 * math.sin(x / 60) + 10 * math.sin(x / 23)] for x in xs]
            with serving("--workers", 1) as daemon:
                reply = daemon.post("/v1/fit", {"curve": {"type": kind, "points": wave}, "tolerance": 0.05})
                assert reply.status == 200, reply
                total_ms = float(reply.headers["Server-Timing"].rpartition("=")[2])
                figures.append((total_ms, peak_mb(daemon.workers()[0])))
        times, peaks = (", ".join(f"{value:,.0f}" for value in column) for column in zip(*figures))
        row(f"a fit of 2,000, 20,000 and 200,000 `{kind}` points, and its worker's peak memory",
            f"{times} ms; {peaks} MB")


def jobs():
    body = LINES * 15

    def share_of_batch_rate(daemon):
        batch_seconds, start = load.measure(daemon, lambda: load.run_batch(daemon, body))[0], time.monotonic()
        job = load.run_job(daemon, body)
        share = batch_seconds / (time.monotonic() - start)
        daemon.request("DELETE", job)
        time.sleep(1)
        return share

    with contextlib.closing(Postgres(fsync=True)) as postgres:
        for name, flags in {"SQLite": [], "PostgreSQL": ["--database", postgres.new_database()]}.items():
            with serving("--workers", 2, *flags) as daemon:
                share = statistics.median(share_of_batch_rate(daemon) for _ in range(REPEATS))
                row(f"job of 150,000 `fast` fits, {name}",
                    f"{share:.2f} of a batch's rate; daemon's peak memory {peak_mb(daemon.pid):.0f} MB")


if __name__ == "__main__":
    parts = {part.__name__: part for part in [rate, scaling, latency, soak, memory, points, jobs]}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    print("| what | measured |\n|---|---|")
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
