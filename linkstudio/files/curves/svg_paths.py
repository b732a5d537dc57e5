"""The commands of an SVG path as rows of points. svgelements reads them too, but takes seconds for a large drawing."""

import cmath
import math
import re
from collections.abc import Iterator

import numpy as np

from linkstudio.model.geometry import Complexes

NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
STEPS = np.linspace(0, 1, 65)
_CUBIC = np.array([math.comb(3, k) * STEPS**k * (1 - STEPS) ** (3 - k) for k in range(4)], complex).T
_QUADRATIC = np.array([math.comb(2, k) * STEPS**k * (1 - STEPS) ** (2 - k) for k in range(3)], complex).T
_COUNTS = {"m": 2, "l": 2, "h": 1, "v": 1, "c": 6, "s": 4, "q": 4, "t": 2, "a": 7}  # of each command's numbers
_COMMAND = re.compile(r"([mlhvcsqtaz])([^mlhvcsqtaz]*)", re.IGNORECASE)
_NEXT = rf"[\s,]*+((?>{NUMBER.pattern}))"
_FLAG = r"[\s,]*+([01])"  # it may run into the next number
_ARC = re.compile(3 * _NEXT + 2 * _FLAG + 2 * _NEXT)


def subpaths(commands: str) -> list[list[Complexes]]:
    """Each is a list of its segments. Raises `ValueError` if a command lacks numbers."""
    found: list[list[Complexes]] = [[]]
    here = start = 0j
    handles: dict[str, complex] = {}  # the last control point, by the smooth command that would mirror it
    for letter, values in _instructions(commands):
        command = letter.lower()
        origin = here if letter == command else 0j
        points = [origin + complex(*pair) for pair in zip(values[::2], values[1::2], strict=False)]
        if command in "st":
            points.insert(0, 2 * here - handles.get(command, here))
        handles = {}
        if command == "m":
            here = start = points[0]
            found.append([])
            continue
        if command in "cs":
            segment = _CUBIC @ [here, *points]
            handles = {"s": points[1]}
        elif command in "qt":
            segment = _QUADRATIC @ [here, *points]
            handles = {"t": points[0]}
        elif command == "a":
            segment = _arc(here, origin + complex(*values[5:]), *values[:5])
        elif command == "h":
            segment = np.array([here, complex(origin.real + values[0], here.imag)])
        elif command == "v":
            segment = np.array([here, complex(here.real, origin.imag + values[0])])
        else:
            segment = np.array([here, start if command == "z" else points[0]])
        found[-1].append(segment)
        here = complex(segment[-1])
        if command == "z":
            found.append([])
    return [segments for segments in found if segments]


def _instructions(commands: str) -> Iterator[tuple[str, list[float]]]:
    """A command is repeated for as long as numbers follow; a move is then a line."""
    for letter, text in _COMMAND.findall(commands):
        if letter in "zZ":
            yield letter, []
            continue
        values = list(map(float, _arc_numbers(text) if letter in "aA" else NUMBER.findall(text)))
        count = _COUNTS[letter.lower()]
        if len(values) % count:
            raise ValueError(f"the path command {(letter + text)[:40]!r} lacks a number")
        for first in range(0, len(values), count):
            yield {"m": "l", "M": "L"}.get(letter, letter) if first else letter, values[first : first + count]


def _arc_numbers(text: str) -> list[str]:
    numbers: list[str] = []
    end = 0
    while found := _ARC.match(text, end):
        numbers += found.groups()
        end = found.end()
    return numbers + NUMBER.findall(text, end)[:1]  # one that is left over shows the fault


def _arc(start: complex, end: complex, rx: float, ry: float, tilt: float, large: float, sweep: float) -> Complexes:
    """Found on the unit circle, of which the ellipse is the stretched and tilted image."""
    if not rx or not ry or start == end:
        return np.array([start, end])
    axis = cmath.rect(1, math.radians(tilt))
    chord = (end - start) / axis
    half = complex(chord.real / abs(rx), chord.imag / abs(ry)) / 2
    growth = max(abs(half), 1)  # radii that are too short grow until the arc fits
    half /= growth
    side = 1 if large != sweep else -1
    centre = side * 1j * half / abs(half) * math.sqrt(max(1 - abs(half) ** 2, 0))
    angle = 2 * math.asin(min(abs(half), 1))
    angle = (math.tau - angle if large else angle) * (1 if sweep else -1)
    offsets = growth * (-half - centre) * (np.exp(1j * angle * STEPS) - 1)
    points = start + axis * (abs(rx) * offsets.real + 1j * abs(ry) * offsets.imag)
    points[-1] = end
    return points
