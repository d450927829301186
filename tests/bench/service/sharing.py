#!/usr/bin/python3
"""Usage: tests/bench/service/sharing.py [speedup|latency|repeated]...

Prints how one request gains from a second worker, how long a lone cubic waits beside slow requests, and what
a repeated shape costs. It needs a release build in build/ (or $ELASTICAD), and a quiet machine.
"""
import contextlib
import json
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "e2e"))

import load  # noqa: E402
from support.daemon import BINARY, Daemon  # noqa: E402
from support.sheets import copies, facade, long_path, path_data, sheet, svg_of  # noqa: E402
from support.work import quick  # noqa: E402

REPEATS = 5  # the median is printed

# The command or route, the options, and the body.
Work = tuple[str, dict[str, str], str]
FINE = {"tolerance": "0.02"}
MOULD = {"tolerance": "0.001", "blade.lengths": "0.7,1.1,1.5", "stock.keep": "0,0,-1",
         "stock.max_size": "1.2,1,0.6", "stock.clearance": "0.02"}
CASES: dict[str, Work] = {
    "a sheet of 150 outlines": ("fit", FINE, sheet(150)),
    "the same, `fast`": ("fit", FINE | {"method": "fast"}, sheet(150)),
    "a path with 600 corners": ("fit", FINE, long_path(600)),
    "a surface at 1e-3 of its size": ("surface", {}, json.dumps(facade(3.6e-3))),
    "a surface at 1e-5 of its size": ("surface", {}, json.dumps(facade(3.6e-5))),
    "a cut of that surface": ("cut", MOULD, json.dumps({"surface": facade(1)["surface"]})),
}


@contextlib.contextmanager
def serving(workers: int) -> Iterator[Daemon]:
    with tempfile.TemporaryDirectory() as folder:
        with contextlib.closing(Daemon(folder, "--workers", workers)) as daemon:
            yield daemon


def post(daemon: Daemon, work: Work) -> None:
    route, options, body = work
    query = "&".join(f"{name}={value}" for name, value in (options | {"timeout_ms": "600000"}).items())
    reply = daemon.post(f"/v1/{route}?{query}", body)
    assert reply.status == 200, reply


def run_command(workers: int, work: Work) -> None:
    command, options, body = work
    flags = [f"--{name}={value}" for name, value in options.items()]
    subprocess.run([BINARY, command, "-", "-q", f"--workers={workers}", *flags], input=body.encode(),
                   stdout=subprocess.DEVNULL, check=True)


def seconds_of(action: Callable[[], None]) -> float:
    start = time.monotonic()
    action()
    return time.monotonic() - start


def compare(slow: Callable[[], None], fast: Callable[[], None]) -> str:
    pairs = [(seconds_of(slow), seconds_of(fast)) for _ in range(REPEATS)]
    first, second = (statistics.median(column) for column in zip(*pairs))
    return f"{first / second:.2f} times: {first:.2f} and {second:.2f} s"


def speedup() -> None:
    print("| two workers against one | over HTTP | on the command line |\n|---|---|---|")
    with serving(1) as one, serving(2) as two:
        for name, work in CASES.items():
            served = compare(lambda: post(one, work), lambda: post(two, work))
            local = compare(lambda: run_command(1, work), lambda: run_command(2, work))
            print(f"| {name} | {served} | {local} |", flush=True)


@contextlib.contextmanager
def kept_busy(daemon: Daemon, work: Work, clients: int) -> Iterator[None]:
    over = threading.Event()

    def repeat() -> None:
        while not over.is_set():
            post(daemon, work)

    threads = [threading.Thread(target=repeat) for _ in range(clients)]
    for thread in threads:
        thread.start()
    try:
        time.sleep(0.2)
        yield
    finally:
        over.set()
        for thread in threads:
            thread.join()


def latency() -> None:
    print("| a lone default cubic, on two workers | median | p99 | longest |\n|---|---|---|---|")
    lone = [load.as_http(quick(number, method="ipopt", samples=33)) for number in range(100)]
    drawing, surface = CASES["a sheet of 150 outlines"], CASES["a surface at 1e-3 of its size"]
    loads = [("1 drawing", drawing, 1), ("3 drawings", drawing, 3), ("3 surfaces", surface, 3)]
    for name, work, clients in loads:
        with serving(2) as daemon, kept_busy(daemon, work, clients):
            times = load.latencies_ms(daemon, lone, 1000)
        print(f"| beside {name} | {times[500]:.1f} ms | {times[990]:.1f} ms | {times[-1]:.1f} ms |")


def repeated() -> None:
    """Against as many outlines that are each fitted: the same one, at sizes a little apart."""
    outlines = copies(100)
    scaled = [[point * (1 + number / 1000) for point in points] for number, points in enumerate(outlines)]
    print("| 100 copies of an outline, against 100 sizes of it | on one worker |\n|---|---|")
    for method in ["ipopt", "fast"]:
        apart, alike = (("fit", FINE | {"method": method}, svg_of(map(path_data, paths)))
                        for paths in (scaled, outlines))
        print(f"| `{method}` | {compare(lambda: run_command(1, apart), lambda: run_command(1, alike))} |")


if __name__ == "__main__":
    parts = {part.__name__: part for part in [speedup, latency, repeated]}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
        print()
