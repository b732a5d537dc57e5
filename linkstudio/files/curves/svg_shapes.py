"""An SVG shape as rows of points in its own coordinates. Transforms act on the points, so they are exact for arcs."""

import math
from collections import Counter
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from linkstudio.files.curves.strokes import MOST_PIECES, too_many_pieces
from linkstudio.files.curves.svg_paths import NUMBER, STEPS, subpaths
from linkstudio.files.curves.svg_style import tag_of
from linkstudio.model.geometry import Complexes

SHAPES = ("path", "line", "polyline", "polygon", "rect", "circle", "ellipse")
PIXELS = {"": 1.0, "px": 1.0, "pt": 96 / 72, "pc": 16.0, "in": 96.0, "mm": 96 / 25.4, "cm": 96 / 2.54, "em": 16.0}
_MOST_NUMBERS = 9 * MOST_PIECES  # an arc has seven, and a move before it two
_DECIMALS = 6  # corners that agree to this many are one
_QUARTER = np.exp(0.5j * np.pi * STEPS)
_CIRCLE = np.concatenate([_QUARTER[:-1], 1j * _QUARTER[:-1], -_QUARTER[:-1], -1j * _QUARTER[:-1], [1]])


class Shape(NamedTuple):
    """`pieces` is how many lines and arcs make up its `strokes`."""

    strokes: list[Complexes]
    pieces: int


def numbers(text: str) -> list[float]:
    return [float(each) for each in NUMBER.findall(text)]


def pixels(text: str | None, whole: float, default: float = 0.0) -> float:
    """A length, which may be a percentage of `whole`."""
    text = (text or "").strip().lower()
    if text in ("", "auto"):
        return default
    number = NUMBER.match(text)
    unit = text[number.end() :].strip() if number else None
    if number is None or (unit not in PIXELS and unit != "%"):
        raise ValueError(f"{text[:40]!r} is not a length")
    return float(number[0]) * (whole / 100 if unit == "%" else PIXELS[unit or ""])


def pair(element: Element, across: str, down: str, viewport: complex) -> complex:
    return complex(pixels(element.get(across), viewport.real), pixels(element.get(down), viewport.imag))


def least_pieces(element: Element) -> int:
    """A quick count, which is never too high, so that too large a drawing is refused before the slow work."""
    tag = tag_of(element)
    if tag == "path":
        return sum(map(element.get("d", "").lower().count, "lhvcsqtaz"))
    return 1 if tag == "line" or tag.startswith("poly") else 4


def shape_of(element: Element, viewport: complex) -> Shape:
    tag = tag_of(element)
    if tag == "path":
        return _path(element.get("d", ""))
    if tag == "line":
        return Shape([np.array([pair(element, "x1", "y1", viewport), pair(element, "x2", "y2", viewport)])], 1)
    if tag in ("polyline", "polygon"):
        values = numbers(_within_limit(element.get("points", "")))
        points = np.array(values[: len(values) // 2 * 2]).view(complex)
        if tag == "polygon":
            points = np.append(points, points[:1])
        return Shape([points], max(len(points) - 1, 1))
    if tag == "rect":
        return Shape([_rectangle(element, viewport)], 4)
    if tag == "circle":
        radii = (1 + 1j) * pixels(element.get("r"), abs(viewport) / math.sqrt(2))
    else:
        radii = _radii(element, viewport)
    return Shape([pair(element, "cx", "cy", viewport) + _stretched(_CIRCLE, radii)], 4)


def _stretched(points: Complexes, radii: complex) -> Complexes:
    return points.real * radii.real + 1j * points.imag * radii.imag


def _radii(element: Element, viewport: complex) -> complex:
    """One that is missing is as long as the other."""
    radii = pair(element, "rx", "ry", viewport)
    return complex(
        pixels(element.get("rx"), viewport.real, radii.imag), pixels(element.get("ry"), viewport.imag, radii.real)
    )


def _rectangle(element: Element, viewport: complex) -> Complexes:
    size = pair(element, "width", "height", viewport)
    if size.real <= 0 or size.imag <= 0:
        return np.empty(0, complex)
    radii = _radii(element, viewport)
    radii = complex(min(radii.real, size.real / 2), min(radii.imag, size.imag / 2))
    if radii.real <= 0 or radii.imag <= 0:
        points = _stretched(np.array([0, 1, 1 + 1j, 1j, 0]), size)
    else:
        centres = radii + _stretched(np.array([1, 1 + 1j, 1j, 0]), size - 2 * radii)
        corners = [
            centre + _stretched(turn * _QUARTER, radii) for centre, turn in zip(centres, (-1j, 1, 1j, -1), strict=True)
        ]
        points = np.concatenate([corners[-1][-1:], *corners])
    return pair(element, "x", "y", viewport) + points


def _within_limit(text: str) -> str:
    if len(text) > _MOST_NUMBERS and NUMBER.subn("", text, _MOST_NUMBERS + 1)[1] > _MOST_NUMBERS:
        raise too_many_pieces()
    return text


def _path(commands: str) -> Shape:
    found = subpaths(_within_limit(commands))
    return Shape([stroke for each in found for stroke in _cut_at_returns(each)], sum(map(len, found)))


def _cut_at_returns(segments: list[Complexes]) -> list[Complexes]:
    """Cut an open subpath where it comes back to a corner, so that a loop can be told from a line that leads on."""
    if len(segments) == 1:
        return segments
    corners = np.array([*(each[0] for each in segments), segments[-1][-1]]).round(_DECIMALS).tolist()
    if corners[0] == corners[-1]:
        return [np.concatenate(segments)]
    visits = Counter(corners)
    cuts = [i for i in range(1, len(segments)) if visits[corners[i]] > 1]
    return [np.concatenate(segments[start:end]) for start, end in pairwise([0, *cuts, len(segments)])]
