"""An assembly from the side, as a diagram: a lane for each layer, a column for each pin, and each part as a bar across
the pins that pass through it. Parts of one layer whose bars would overlap share the lane's height."""

import itertools
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import shapely
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from linkstudio.fabrication.assembly import Assembly
from linkstudio.fabrication.pieces import Piece
from linkstudio.model.contours import Line
from linkstudio.render import painting
from linkstudio.render.theme import LIGHT, Theme
from linkstudio.render.three_d.assembly import RODS, piece_colour

_LEFT, _RIGHT, _ABOVE, _BELOW = 40, 8, 8, 36  # pixels round the lanes, for their numbers and the pins' labels
_NARROWEST_COLUMN = 27  # pixels
_LOWEST_ROW, _TALLEST_ROW = 13, 30  # pixels
_WIDEST_HARDWARE = 20  # pixels
_PLATE, _GAP, _WIDEST_GAP, _ENDS = 0.7, 0.2, 1.2, 0.35  # heights, in rows
_SHARED_ROW = 0.8  # of a row: what each bar has where several share a lane
_OVERHANG = 0.42  # columns by which a bar goes past its last pin
_TIDYINGS = 3  # rounds of shortening the bars
_LETTERS = 11  # pixels


class _Bar(NamedTuple):
    """`columns` are those of its pins, and `row` is its place within its lane."""

    piece: Piece
    columns: list[int]
    row: int


def _centre(line: Line) -> complex:
    points = line.points
    return complex(points.real.min() + points.real.max(), points.imag.min() + points.imag.max()) / 2


def _breadth(piece: Piece) -> float:
    return float(np.ptp(piece.outline.points.real))


def _inside(line: Line) -> shapely.Polygon:
    return shapely.Polygon(np.column_stack([line.points.real, line.points.imag]))


def _holes(part: Piece, flat: list[Piece]) -> list[shapely.Polygon]:
    """Where its pins may be. An opening in which other parts lie, as planets do in a ring, is no hole for theirs."""
    lines = [part.outline] if part.kind == "belt" else part.cuts
    holes = [_inside(line) for line in lines]
    if part.kind == "belt":
        return holes
    others = [other for other in flat if other.layer == part.layer and other is not part]
    faces = [_inside(other.outline) for other in others]
    return [hole for hole in holes if not any(face.area < hole.area and hole.contains(face.centroid) for face in faces)]


def _held_by(part: Piece, holes: list[shapely.Polygon], pins: list[list[Piece]]) -> list[int]:
    """The numbers of those that pass through it; of the nearest, for a part that has none."""
    places = np.array([_centre(pieces[0].outline) for pieces in pins], complex)
    middle = (part.bottom + part.top) / 2
    through = {
        number
        for hole in holes
        for number in np.flatnonzero(shapely.contains_xy(hole, places.real, places.imag)).tolist()
        if any(piece.bottom < middle < piece.top for piece in pins[number])
    }
    return sorted(through) or np.argsort(abs(places - _centre(part.outline)))[:1].tolist()


def _compact(bars: list[list[int]], count: int) -> list[int]:
    """An order of the pins in which the bars are short. Each pin in turn moves to its best place."""
    order = list(range(count))
    if not bars or not count:
        return order
    most = max(map(len, bars))
    pins = np.array([own + own[:1] * (most - len(own)) for own in bars])
    for pin in list(range(count)) * _TIDYINGS:
        others = [other for other in order if other != pin]
        trials = [order, *([*others[:place], pin, *others[place:]] for place in range(count))]
        lengths = np.ptp(np.argsort(trials, axis=1)[:, pins], axis=2).sum(axis=1)
        order = trials[int(np.argmin(lengths))]
    return order


class SideDiagram:
    """The arrangement, whatever the size of the page."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        hardware = defaultdict(list)
        flat = []
        for piece in assembly.pieces:
            if piece.kind in ("part", "plate", "belt", "spring"):
                flat.append(piece)
            else:
                hardware[piece.pin or piece.name].append(piece)
        groups = sorted(hardware.items(), key=lambda each: _centre(each[1][0].outline).real)
        held = [_held_by(part, _holes(part, flat), [pieces for _, pieces in groups]) for part in flat]
        order = _compact([own for part, own in zip(flat, held, strict=True) if part.kind != "plate"], len(groups))
        self.columns = dict(groups[number] for number in order)
        spans = [sorted(order.index(number) for number in own) or [0] for own in held]
        prisms = [prism for pieces in hardware.values() for piece in pieces for prism in piece.prisms]
        self.widest = max(map(_breadth, prisms), default=1.0)
        self.bars: list[_Bar] = []
        self.rows: dict[int, int] = dict.fromkeys(assembly.levels, 1)  # by layer
        for piece, columns in sorted(zip(flat, spans, strict=True), key=lambda pair: pair[1]):
            taken = {bar.row for bar in self.bars if bar.piece.layer == piece.layer and bar.columns[-1] >= columns[0]}
            row = min(set(range(len(taken) + 1)) - taken)
            self.bars.append(_Bar(piece, columns, row))
            self.rows[piece.layer] = max(self.rows[piece.layer], row + 1)

    @property
    def least_size(self) -> tuple[int, int]:
        """The width and height in pixels at which it can still be read."""
        width = _LEFT + _RIGHT + _NARROWEST_COLUMN * len(self.columns)
        return width, _ABOVE + _BELOW + _LOWEST_ROW * sum(self.rows.values())


class SidePicture:
    """A diagram on a page. `explosion` is from 0 to 1."""

    def __init__(self, diagram: SideDiagram, explosion: float, width: float, height: float) -> None:
        self._diagram = diagram
        self._step = (width - _LEFT - _RIGHT) / max(len(diagram.columns), 1)
        self._plates = {bar.piece.layer for bar in diagram.bars if bar.piece.kind == "plate"}
        assembly = diagram.assembly
        prisms = [prism for piece in assembly.pieces for prism in piece.prisms]
        self._heights = [min(prism.bottom for prism in prisms)]
        rows = [0.0]
        for layer, level in sorted(assembly.levels.items()):
            gap = _GAP + explosion * (_WIDEST_GAP - _GAP) if len(rows) > 1 else _ENDS
            lane = _PLATE if layer in self._plates else max(1.0, _SHARED_ROW * diagram.rows[layer])
            self._heights += level
            rows += [rows[-1] + gap, rows[-1] + gap + lane]
        self._heights.append(max(prism.top for prism in prisms))
        rows.append(rows[-1] + _ENDS)
        room = max(height - _ABOVE - _BELOW, 1)
        row_height = min(room / rows[-1], _TALLEST_ROW)
        self._foot = _ABOVE + (room + row_height * rows[-1]) / 2
        self._ys = self._foot - row_height * np.array(rows)
        self._lanes = {
            layer: QRectF(_LEFT, top, width - _LEFT - _RIGHT, bottom - top)
            for layer, bottom, top in zip(sorted(assembly.levels), self._ys[1:-1:2], self._ys[2::2], strict=True)
        }

    def _x(self, column: float) -> float:
        return _LEFT + (column + 0.5) * self._step

    def _bar_box(self, bar: _Bar) -> QRectF:
        lane = self._lanes[bar.piece.layer]
        height = lane.height() / self._diagram.rows[bar.piece.layer]
        left, right = self._x(bar.columns[0] - _OVERHANG), self._x(bar.columns[-1] + _OVERHANG)
        return QRectF(left, lane.bottom() - (bar.row + 1) * height, right - left, height)

    def _hardware_box(self, prism: Piece, column: int) -> QRectF:
        width = max(_breadth(prism) / self._diagram.widest * min(_WIDEST_HARDWARE, 0.7 * self._step), 1.5)
        bottom, top = np.interp([prism.bottom, prism.top], self._heights, self._ys).tolist()
        return QRectF(self._x(column) - width / 2, top, width, bottom - top)

    def piece_at(self, pixel: complex) -> Piece | None:
        point = painting.at(pixel)
        boxes = [(bar.piece, self._bar_box(bar)) for bar in self._diagram.bars]
        for column, pieces in enumerate(self._diagram.columns.values()):
            boxes += [(piece, self._hardware_box(prism, column)) for piece in pieces for prism in piece.prisms]
        return next((piece for piece, box in boxes if box.contains(point)), None)

    def layer_at(self, y: float) -> int:
        """The nearest that a link could be put in, which above them all is a new one."""
        layers = [layer for layer in self._lanes if layer > 0 and layer not in self._plates]
        if not layers or y < self._lanes[max(layers)].top() - self._lanes[max(layers)].height() / 4:
            return max(layers, default=0) + 1
        return min(layers, key=lambda layer: abs(self._lanes[layer].center().y() - y))

    def paint(
        self,
        painter: QPainter,
        theme: Theme,
        chosen: Collection[str] = (),
        clashing: Collection[str] = (),
        fixed: Collection[str] = (),
    ) -> None:
        """`chosen` and `fixed` are links, and `clashing` are links and pins."""
        diagram = self._diagram
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(painting.font(_LETTERS))
        self._paint_lanes(painter, theme)
        columns = list(diagram.columns.values())
        for column, pieces in enumerate(columns):
            for piece in sorted(pieces, key=lambda piece: piece.kind not in RODS):
                self._paint_hardware(painter, theme, piece, column, clashing)
        for bar in diagram.bars:
            box = self._bar_box(bar)
            colour = QColor(piece_colour(bar.piece, diagram.assembly.design, theme))
            painter.setBrush(colour)
            painter.setPen(colour.darker(160))
            if bar.piece.kind == "part" and (bar.piece.link in clashing or bar.piece.link in chosen):
                painter.setPen(theme.pen("accent" if bar.piece.link in chosen else "red", 2.5))
            painter.drawRoundedRect(box, 3, 3)
            for column in bar.columns if columns else ():
                for rod in (piece for piece in columns[column] if piece.kind in RODS):
                    self._paint_hardware(painter, theme, rod, column, clashing, box.adjusted(0, -1, 0, 1))
            self._paint_name(painter, bar, box, colour, bar.piece.kind == "part" and bar.piece.link in fixed)
        self._paint_pin_labels(painter, theme)

    def _paint_lanes(self, painter: QPainter, theme: Theme) -> None:
        for layer, lane in self._lanes.items():
            painter.fillRect(lane, theme.colour("grid"))
            words = str(layer)
            if layer == 0 or layer in self._plates:
                words = "front" if layer else "back"
            if lane.height() > 0.6 * _LETTERS:
                painting.text(painter, theme, complex(_LEFT - 6, lane.center().y()), words, "muted", side=-1)

    def _paint_hardware(
        self,
        painter: QPainter,
        theme: Theme,
        piece: Piece,
        column: int,
        clashing: Collection[str],
        within: QRectF | None = None,
    ) -> None:
        colour = QColor(piece_colour(piece, self._diagram.assembly.design, theme))
        if piece.kind in RODS and piece.pin in clashing:
            colour = theme.colour("red")
        for prism in piece.prisms:
            box = self._hardware_box(prism, column)
            if within:
                box = box.intersected(within)
            if not box.isEmpty():
                painter.fillRect(box, colour)
                painter.setPen(theme.pen(colour.darker(170).name(), 0.8))
                painter.setBrush(painting.NO_BRUSH)
                if within:
                    painter.drawLine(box.topLeft(), box.bottomLeft())
                    painter.drawLine(box.topRight(), box.bottomRight())
                else:
                    painter.drawRect(box)

    def _paint_name(self, painter: QPainter, bar: _Bar, box: QRectF, colour: QColor, is_fixed: bool) -> None:
        """Between two of its pins if there is room; bold if its layer is fixed."""
        if box.height() < _LETTERS - 1:
            return
        painter.setFont(painting.font(_LETTERS, bold=is_fixed))
        metrics = QFontMetricsF(painter.font())
        stops = [box.left(), *(self._x(column) for column in bar.columns), box.right()]
        left, right = max(itertools.pairwise(stops), key=lambda ends: round(ends[1] - ends[0]))
        if metrics.horizontalAdvance(bar.piece.name) > right - left - _WIDEST_HARDWARE / 2:
            left, right = box.left(), box.right()
        words = metrics.elidedText(bar.piece.name, Qt.TextElideMode.ElideRight, right - left - 2)
        middle = complex((left + right) / 2, box.center().y())
        if len(words) > 2 or words == bar.piece.name:
            painting.text(painter, LIGHT, middle, words, "text" if colour.lightnessF() > 0.5 else "paper")

    def _paint_pin_labels(self, painter: QPainter, theme: Theme) -> None:
        """Each pin's name and length, as far as there is room."""
        painter.setFont(painting.font(_LETTERS))
        metrics = QFontMetricsF(painter.font())
        painting.text(
            painter, theme, complex(_LEFT - 6, self._foot + 24), self._diagram.assembly.design.units, "muted", -1
        )
        for column, (name, pieces) in enumerate(self._diagram.columns.items()):
            rods = [piece for piece in pieces if piece.kind in RODS] or pieces
            length = f"{max(rod.height for rod in rods):.3g}"
            place = complex(self._x(column), self._foot + 10)
            kind = "post" if any(piece.kind == "standoff" for piece in pieces) else rods[0].kind
            if metrics.horizontalAdvance(name) < self._step - 2:
                painting.text(painter, theme, place, name)
            elif metrics.horizontalAdvance(kind) < self._step - 2:
                painting.text(painter, theme, place, kind, "muted")
            if metrics.horizontalAdvance(length) < self._step - 2:
                painting.text(painter, theme, complex(self._x(column), self._foot + 24), length, "muted")

    def paint_drop(self, painter: QPainter, theme: Theme, link: str, y: float) -> None:
        """Where a link that is being dragged would go."""
        layer = self.layer_at(y)
        below = self._lanes[min(layer - 1, max(self._lanes))] if layer > 1 else self._lanes[min(self._lanes)]
        lane = self._lanes.get(layer) or below.translated(0, -below.height())
        painter.setPen(theme.pen("accent", 1.5, dashed=True))
        painter.setBrush(theme.colour("accent", 0.15))
        painter.drawRoundedRect(lane, 3, 3)
        painter.setFont(painting.font(_LETTERS, bold=True))
        place = complex(lane.center().x(), max(lane.center().y(), _LETTERS))
        painting.text(painter, theme, place, f"{link} in layer {layer}", "accent", boxed=True)
