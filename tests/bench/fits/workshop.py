#!/usr/bin/python3
"""Pieces and processor time for a sheet, a filleted part and a limited profile, through the command line.

    workshop.py ELASTICAD [OTHER_ELASTICAD]

Two programs take turns on each input, so they share any noise, and the last column compares them.
No shape repeats, so the times are the fitter's own.
"""
from __future__ import annotations

import cmath
import json
import math
import random
import resource
import subprocess
import sys


def pair(point: complex) -> str:
    return f"{point.real:.6f} {point.imag:.6f}"


def svg(outlines: list[str]) -> str:
    paths = "".join(f'<path d="{outline}"/>' for outline in outlines)
    return f'<svg xmlns="http://www.w3.org/2000/svg">{paths}</svg>'


def star(chance: random.Random, centre: complex, radius: float, count: int) -> list[complex]:
    """The corners of an uneven polygon."""
    turns = [(i + chance.uniform(0, 0.5)) / count for i in range(count)]
    return [centre + cmath.rect(radius * chance.uniform(0.5, 1), math.tau * turn) for turn in turns]


def filleted(corners: list[complex], radius: float) -> str:
    """A closed polygon whose corners are rounded, by less where a side is too short."""
    outline = ""
    for i, corner in enumerate(corners):
        before = corner - corners[i - 1]
        after = corners[(i + 1) % len(corners)] - corner
        turn = cmath.phase(after / before)
        slope = math.tan(abs(turn) / 2)
        setback = min(radius * slope, 0.45 * abs(before), 0.45 * abs(after))
        outline += ("L" if i else "M") + pair(corner - setback * before / abs(before))
        outline += f"A{setback / slope:.6f} {setback / slope:.6f} 0 0 {int(turn > 0)} "
        outline += pair(corner + setback * after / abs(after))
    return outline + "Z"


def blob(points: list[complex]) -> str:
    """A closed Catmull-Rom spline, with a corner at every fourth point."""
    count = len(points)
    outline = "M" + pair(points[0])
    for i, start in enumerate(points):
        end = points[(i + 1) % count]
        leaving = (end - (points[i - 1] if i % 4 else start)) / 6
        arriving = (points[(i + 2) % count] - start) / 6
        outline += f"C{pair(start + leaving)} {pair(end - arriving)} {pair(end)}"
    return outline + "Z"


def sheet() -> str:
    chance = random.Random(1)
    stars = [star(chance, complex(i % 8, i // 8) * 30, 12, chance.randint(5, 9)) for i in range(40)]
    return svg([blob(points) if i % 2 else filleted(points, 1.5) for i, points in enumerate(stars)])


def finger_jointed_part(radius: float) -> str:
    chance = random.Random(2)
    corners: list[complex] = []
    reached = 0.0
    for _ in range(20):
        width = chance.uniform(5, 7) + 2 * radius
        top = (3 + 2 * radius) * 1j
        corners += [reached + top, reached + width + top, reached + width, reached + 2 * width]
        reached += 2 * width
    return svg([filleted([*corners, reached - 50j, -50j], radius)])


def profile() -> str:
    points = [[15 * x, 40 * math.sin(x / 7) + 15 * math.sin(x / 3 + 1)] for x in range(120)]
    return json.dumps({"curve": {"type": "points", "points": points}})


def measure(program: str, body: str, flags: str) -> tuple[int, float]:
    """The pieces, and the seconds of processor time with the program's start."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [program, "fit", "-", "--quiet", "--timeout-ms", "300000", *flags.split()]
    answer = subprocess.run(command, input=body, stdout=subprocess.PIPE, text=True, check=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    pieces = sum(len(path["pieces"]) for path in json.loads(answer)["paths"])
    return pieces, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def print_table(programs: list[str]) -> None:
    inputs = [
        ("sheet of 40 shapes", sheet(), "--tolerance 0.02"),
        ("part with fillets of 0.1", finger_jointed_part(0.1), "--tolerance 0.1"),
        ("part with fillets of 2", finger_jointed_part(2), "--tolerance 0.01"),
        ("limited profile", profile(), "--tolerance 0.5 --limits.stable --limits.no-inflection"),
    ]
    columns = programs if len(programs) == 1 else [*programs, "time ratio"]
    print("| input | method |", " | ".join(columns), "|\n|---|---|" + "--:|" * len(columns))
    for name, body, flags in inputs:
        for method in ("ipopt", "fast"):
            runs = [measure(program, body, f"{flags} --method {method}") for program in programs]
            cells = [f"{pieces} in {1000 * seconds:.0f} ms" for pieces, seconds in runs]
            cells += [f"{runs[0][1] / seconds:.2f}" for _, seconds in runs[1:]]
            print(f"| {name} | {method} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    print_table(sys.argv[1:])
