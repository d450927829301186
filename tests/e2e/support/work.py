"""Requests for the tests of the service, where what matters is how long they take and not what they fit."""
import json
import random

NDJSON = {"Content-Type": "application/x-ndjson"}


def quick(number=0, **options):
    """A cubic of its own for each number."""
    wobble = random.Random(number).uniform
    points = [[0, 0], [1, wobble(0.5, 2)], [3, wobble(-2, 2)], [4, 0]]
    curve = {"type": "bezier", "points": points}
    return {"id": number, "method": "fast", "samples": 0, "curve": curve} | options


def small_drawing(**options):
    """Soon fitted, but too large for the express worker, so it waits in the queue for an ordinary one."""
    paths = " ".join(f"M{x} 0 c1 2 3 {x / 100} 4 0" for x in range(200))
    return quick(curve={"type": "svg_path", "d": paths}) | options


def endless(**options):
    """Many minutes of work for the published method. No shape repeats, or it would be fitted once."""
    paths = " ".join(f"M{x} 0 c1 2 3 {x * 3 % 20000 / 4000 - 3} 4 0" for x in range(20000))
    return {"method": "reference", "samples": 0, "timeout_ms": 600000,
            "curve": {"type": "svg_path", "d": paths}} | options


def ndjson(items):
    return "".join(json.dumps(item) + "\n" for item in items).encode()


def quick_batch(count, **options):
    return ndjson(quick(number, **options) for number in range(count))
