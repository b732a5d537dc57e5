"""Target curves from an SVG or DXF drawing: `svg` and `dxf` find the strokes that are seen, `joining` makes lines
of them, and `ranking` puts the likeliest first."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from linkstudio.errors import FileError
from linkstudio.files.curves.dxf import BINARY_DXF, DXF_UNITS, read_dxf
from linkstudio.files.curves.joining import Line, join
from linkstudio.files.curves.ranking import ranked
from linkstudio.files.curves.strokes import LARGEST_DRAWING, Role, Strokes, length, too_large
from linkstudio.files.curves.svg import read_svg
from linkstudio.model.design import MILLIMETRES
from linkstudio.model.geometry import Complexes

__all__ = ["DXF_UNITS", "Drawing", "Outline", "is_drawing", "read_drawing"]

POINTS = 120
_OPENING = 100_000  # bytes; comments and declarations may come before what tells the type
_SVG_START = re.compile(rb"<(\w+:)?svg[\s>:]")
_DXF_START = re.compile(rb"[\r\n]SECTION\s+2\s")


class Outline(NamedTuple):
    """Evenly spaced `points`, or the drawing's own. `source` says which line they are on, and `notes` what was ignored
    or mended."""

    points: Complexes
    closed: bool
    units: str | None
    source: str
    notes: tuple[str, ...]


class Drawing(NamedTuple):
    """Its separate `lines`, with the likeliest target first."""

    lines: list[Line]
    units: str | None
    notes: tuple[str, ...]

    def outline(self, number: int | None = None) -> Outline:
        """The line with this number, counted from 1, or else the likeliest."""
        count = len(self.lines)
        if number is not None and (type(number) is not int or not 1 <= number <= count):
            raise FileError(f'"outline" must be a whole number from 1 to {count} for this drawing, not {number!r}.')
        line = self.lines[(number or 1) - 1]
        notes = list(self.notes)
        if line.gap:
            notes.append(f"Closed gaps of up to {line.gap:.2g} {self.units or 'units'}.")
        if count == 1:
            source = "the drawing"
        elif number is None:
            source = self._default_source()
            notes.append(self._others())
        else:
            source = f"outline {number} of {count}"
        if line.role is Role.POINTS:
            return Outline(line.points, False, self.units, source, tuple(notes))
        walked = np.cumsum(abs(np.diff(line.points, prepend=line.points[0])))
        steps = np.linspace(0, walked[-1], POINTS, endpoint=not line.closed)
        return Outline(np.interp(steps, walked, line.points), line.closed, self.units, source, tuple(notes))

    def describe(self, number: int) -> str:
        line = self.lines[number - 1]
        kind = line.role.value
        if line.role is Role.CURVE:
            kind = "loop" if line.closed else "open line"
        size = f"{np.ptp(line.points.real):.4g} × {np.ptp(line.points.imag):.4g}"
        return f"{kind}, {size} {self.units or ''}".rstrip()

    def _default_source(self) -> str:
        lengths = [length(line.points) for line in self.lines]
        which = "longest" if lengths[0] == max(lengths) else "likeliest"
        return f"the {which} of {len(lengths)} lines"

    def _others(self, most_named: int = 5) -> str:
        count = len(self.lines)
        others = [f"{number} ({self.describe(number)})" for number in range(2, min(count, most_named + 1) + 1)]
        if count - 1 > most_named:
            others.append(f"and {count - 1 - most_named} more")
        return f'Took outline 1 ({self.describe(1)}). "outline" chooses another: {", ".join(others)}.'


def is_drawing(data: bytes) -> bool:
    opening = data[:_OPENING].replace(b"\0", b"")
    return _is_svg(data) or data.startswith(BINARY_DXF) or bool(_DXF_START.search(opening))


def _is_svg(data: bytes) -> bool:
    return not data.startswith(b"PK") and bool(_SVG_START.search(data[:_OPENING].replace(b"\0", b"")))


def read_drawing(data: bytes) -> Drawing:
    if len(data) > LARGEST_DRAWING:
        raise too_large()
    is_svg = _is_svg(data)
    strokes = Strokes()
    try:
        with np.errstate(all="ignore"):
            units = read_svg(data, strokes) if is_svg else read_dxf(data, strokes)
    except FileError:
        raise
    except Exception as error:  # both libraries pass on whatever a damaged number or reference raises
        raise FileError(f"The {'SVG' if is_svg else 'DXF'} drawing is damaged ({str(error)[:200]}).") from error
    lines = []
    for role, pieces in strokes.seen().items():
        if role is Role.POINTS:
            lines += [Line(points, False, role, 0.0) for points in pieces]
        else:
            lines += join(pieces, role, 1 / MILLIMETRES[units or "mm"])
    if not lines:
        advice = "Show the layer with the curve, or convert it to a path."
        raise FileError(" ".join(["The drawing has no line or curve.", *strokes.notes(), advice]))
    return Drawing(ranked(lines, strokes.page, units), units, strokes.notes())
