"""Which of a drawing's lines is likeliest to be the target: the longest that is not part of the sheet's furniture."""

from typing import NamedTuple

import numpy as np

from linkstudio.files.curves.joining import Line
from linkstudio.files.curves.strokes import Role, area, is_rectilinear, length
from linkstudio.model.design import MILLIMETRES

_ORDER = list(Role)
_EXACT = 2e-3  # of a line's size: how nearly it must be straight or round to count as such
_PAGE_SHARE = 0.95  # a rectangle that spans this much of the page, each way, is its frame
_FULL = 0.985  # a rectangle fills this much of its box
_MOST_FRAMES = 8  # only the largest rectangles are tried
_MOST_PLOTTED = 50  # only the longest lines are sought between axes
_ARROWHEADS = 0.1  # of the length of axes, which may be aslant
_TOUCHING = 0.01  # of a frame's size; a title block is this near its edge
_PAPERS = [(297, 210), (420, 297), (594, 420), (841, 594), (1189, 841), (279.4, 215.9), (431.8, 279.4), (558.8, 431.8)]
_WIDEST_MARGINS = 40.0  # millimetres, on both sides together, between a sheet's edge and its frame


class _Box(NamedTuple):
    low: complex
    high: complex

    @property
    def size(self) -> complex:
        return self.high - self.low

    def meets(self, other: "_Box") -> bool:
        spans = (other.high - self.low, self.high - other.low)
        return all(span.real >= 0 and span.imag >= 0 for span in spans)

    def clearance(self, inner: "_Box") -> float:
        """Negative if the other sticks out."""
        below = inner.low - self.low
        above = self.high - inner.high
        return min(below.real, below.imag, above.real, above.imag)


def ranked(lines: list[Line], page: complex | None, units: str | None) -> list[Line]:
    """The lines with their roles. Frames and the like come last, where they can still be chosen."""
    lines = sorted(lines, key=lambda line: length(line.points), reverse=True)
    if len(lines) == 1:
        return lines
    boxes = [_box(line) for line in lines]
    frames = _frames(lines, boxes, page, MILLIMETRES[units or "mm"])
    curves = [box for line, box in zip(lines[:_MOST_PLOTTED], boxes, strict=False) if _is_curved(line)]
    sheet = _Box(-1j * page.imag, page.real) if page else None
    if sheet and not any(map(sheet.meets, boxes)):  # then the page says nothing
        sheet = None
    judged = []
    for line, box in zip(lines, boxes, strict=True):
        if line.role is Role.CURVE:
            if sheet and not sheet.meets(box):
                line = line._replace(role=Role.OFF_PAGE)
            elif any(_belongs_to(frame, line, box) for frame in frames):
                line = line._replace(role=Role.FRAME)
            elif _is_straight(line):
                line = line._replace(role=Role.STRAIGHT)
            elif _are_axes(line, box, curves):
                line = line._replace(role=Role.AXES)
        judged.append(line)
    return sorted(judged, key=lambda line: _ORDER.index(line.role))


def _frames(lines: list[Line], boxes: list[_Box], page: complex | None, millimetres: float) -> list[_Box]:
    """A rectangle is a frame if it is as large as the sheet, or has a curve in it. With only holes, it is a plate."""
    boxed = list(zip(lines, boxes, strict=True))
    rectangles = [box for line, box in boxed if _is_rectangle(line, box)]
    frames = []
    for rectangle in rectangles[:_MOST_FRAMES]:
        slack = _EXACT * abs(rectangle.size)
        inside = [(line, box) for line, box in boxed if box != rectangle and rectangle.clearance(box) > -slack]
        if _is_sheet(rectangle.size * millimetres, page):
            is_frame = any(not _is_straight(line) for line, _ in inside)
        else:
            is_frame = any(_is_figure(line, box) for line, box in inside)
        if is_frame:
            frames.append(rectangle)
    return frames


def _belongs_to(frame: _Box, line: Line, box: _Box) -> bool:
    """The frame itself, or a title block on its edge."""
    if box == frame and _is_rectangle(line, box):
        return True
    return abs(frame.clearance(box)) < _TOUCHING * abs(frame.size) and is_rectilinear(line.points)


def _are_axes(line: Line, box: _Box, curves: list[_Box]) -> bool:
    """An open line along two sides of its box, with a curve centred in that box."""
    if line.closed or len(line.points) > _MOST_PLOTTED:
        return False
    steps = np.diff(line.points)
    legs = max(abs(steps.real)) + max(abs(steps.imag))
    is_corner = is_rectilinear(line.points, _ARROWHEADS) and legs > (1 - _ARROWHEADS) * length(line.points)
    centres = ((each.low + each.high) / 2 for each in curves if each != box)
    return is_corner and any(box.clearance(_Box(centre, centre)) > 0 for centre in centres)


def _is_curved(line: Line) -> bool:
    return line.role is Role.CURVE and not _is_straight(line) and not is_rectilinear(line.points)


def _is_sheet(size: complex, page: complex | None) -> bool:
    if page:
        return size.real >= _PAGE_SHARE * page.real and size.imag >= _PAGE_SHARE * page.imag
    short, long = sorted([size.real, size.imag])
    return any(
        -1 < width - long <= _WIDEST_MARGINS and -1 < height - short <= _WIDEST_MARGINS for width, height in _PAPERS
    )


def _box(line: Line) -> _Box:
    x = line.points.real
    y = line.points.imag
    return _Box(complex(x.min(), y.min()), complex(x.max(), y.max()))


def _is_figure(line: Line, box: _Box) -> bool:
    """More than a hole, a cut-out or a mark."""
    if not _is_curved(line):
        return False
    radii = abs(line.points - (box.low + box.high) / 2)
    return bool(np.ptp(radii) > 10 * _EXACT * radii.max())


def _is_straight(line: Line) -> bool:
    return abs(line.points[-1] - line.points[0]) > (1 - _EXACT**2) * length(line.points)


def _is_rectangle(line: Line, box: _Box) -> bool:
    """Its corners may be a little rounded."""
    perimeter = 2 * (box.size.real + box.size.imag)
    if not line.closed or length(line.points) > (1 + _EXACT) * perimeter:
        return False
    return area(line.points) > _FULL * box.size.real * box.size.imag
