"""The tool that adds the user's measures. What is clicked decides the kind."""

import itertools
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from linkstudio.analysis.measures.own import machines_moving
from linkstudio.analysis.measures.straightness import Span, narrowest_strip, path_of, stretch_of
from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import DesignError
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import Design, Measure
from linkstudio.model.edits import Part
from linkstudio.model.geometry import Complexes, Floats, cross
from linkstudio.model.measures import add_measure, along_link, angle_between, usual_name
from linkstudio.model.shapes import separate_points
from linkstudio.render import painting
from linkstudio.render.sketch.measure_layers import paint_measure, paint_strip

_TRACE_SAMPLES = 1440
_MOST_CORNERS = 12  # of a plate, between which its sides are looked for

# In pixels
_TRACE_REACH = 6
_SAME_PASS = 1.5  # where a trace runs over itself, its passes are this near to one another
_SHORTEST_STRETCH = 4


class _Points(NamedTuple):
    names: tuple[str, ...]


class _Side(NamedTuple):
    """Of a link, in the link's own direction."""

    start: str
    end: str


class _OnTrace(NamedTuple):
    point: str
    pixel: complex


_Picked = _Points | _Side | _OnTrace


class _Trace(NamedTuple):
    """Finely sampled. `along` is the length of the trace up to each sample."""

    machine: Mechanism
    travel: Floats
    places: Complexes
    along: Floats


@lru_cache(8)
def _trace(study: PlanarStudy, point: str) -> _Trace:
    (machine,) = machines_moving(study, (point,))
    travel = machine.circuit.travel_at(np.linspace(0, 1, _TRACE_SAMPLES + 1))
    (places,) = machine.positions(travel, [point])
    return _Trace(machine, travel, places, np.nancumsum(abs(np.diff(places, prepend=places[0]))))


class MeasureTool(Tool):
    title = "Measure"
    key = "Q"
    purpose = "Click a point for a distance or a coordinate, a link for an angle, or a trace for its straightness."
    _picked: _Picked | None = None

    @property
    def busy(self) -> bool:
        return self._picked is not None

    @property
    def hint(self) -> str:
        match self._picked:
            case _Points((_,)):
                return (
                    "Click another point for the distance; with Shift, as the corner of an angle. "
                    "Or click the paper: above or below for x, beside for y."
                )
            case _Points():
                return "Click the point on the angle's other side."
            case _Side():
                return "Click another link for the angle between them, or the paper for the angle from the x axis."
            case _OnTrace():
                return "Click the stretch's other end; with Shift, the long way round. Enter takes the whole trace."
        return self.purpose

    def reset(self) -> None:
        super().reset()
        self._picked = None

    def hovered(self, cursor: Cursor) -> Part | None:
        scene = self.canvas.scene
        if isinstance(self._picked, _OnTrace):
            return None
        if not isinstance(self._picked, _Side) and (point := scene.point_at(cursor.pixel)):
            return Part("point", point)
        return None

    def press(self, cursor: Cursor) -> None:
        picked = self._picked
        point = self.canvas.scene.point_at(cursor.pixel)
        if picked is None:
            self._picked = self._pick(cursor.pixel)
            if self._picked is None:
                self.document.refused.emit(
                    "There is nothing to measure there. Click a point, a bar, a plate or a trace."
                )
        elif isinstance(picked, _OnTrace):
            if span := self._span(picked, cursor):
                self._add_straightness(picked.point, span)
        elif isinstance(picked, _Points) and len(picked.names) == 1 and cursor.shift and point:
            self._picked = _Points(tuple(dict.fromkeys((*picked.names, point))))
        elif measure := self._proposal(picked, cursor):
            self._add(measure)

    def release(self, cursor: Cursor, dragged: bool) -> None:
        if dragged and self._picked:
            self.press(cursor)

    def finish(self) -> None:
        if isinstance(self._picked, _OnTrace):
            self._add(Measure("straightness", (self._picked.point,)))
        self.reset()

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if not cursor:
            return
        scene = self.canvas.scene
        picked = self._picked or self._pick(cursor.pixel)
        self._paint_picked(painter, picked)
        if isinstance(self._picked, _OnTrace):
            if span := self._span(self._picked, cursor):
                point = self._picked.point
                strip = narrowest_strip(path_of(_trace(scene.study, point).machine, point, span))
                words = f"straight within {strip.width:.3g} {scene.design.units}"
                paint_strip(painter, scene, self.theme, strip, words)
        elif self._picked and (measure := self._proposal(self._picked, cursor)):
            paint_measure(painter, scene, self.theme, measure, usual_name(measure))

    def _paint_picked(self, painter: QPainter, picked: _Picked | None) -> None:
        pixels = self.canvas.scene.points
        painter.setPen(self.theme.pen("accent", 2.5))
        painter.setBrush(painting.NO_BRUSH)
        if isinstance(picked, _Side):
            painting.line(painter, pixels[picked.start], pixels[picked.end])
        elif isinstance(picked, _OnTrace):
            painting.circle(painter, picked.pixel, 5)
        elif picked:
            for name in picked.names:
                painting.circle(painter, pixels[name], 10)

    # What is under the cursor

    def _pick(self, pixel: complex) -> _Picked | None:
        scene = self.canvas.scene
        if point := scene.point_at(pixel):
            return _Points((point,))
        for point in scene.design.traces if self.document.options.current.traces else ():
            pixels = scene.camera.screen(_trace(scene.study, point).places)
            nearest = complex(pixels[np.nanargmin(abs(pixels - pixel))])
            if abs(nearest - pixel) <= _TRACE_REACH:
                return _OnTrace(point, nearest)
        return self._side_at(pixel)

    def _side_at(self, pixel: complex) -> _Side | None:
        scene = self.canvas.scene
        link = scene.link_at(pixel)
        corners = separate_points(scene.design, link)[:_MOST_CORNERS] if link else []

        def distance(side: _Side) -> float:
            start, end = scene.points[side.start], scene.points[side.end]
            share = min(max(((pixel - start) / (end - start)).real, 0.0), 1.0)
            return abs(start + share * (end - start) - pixel)

        nearest = min(itertools.starmap(_Side, itertools.combinations(corners, 2)), key=distance, default=None)
        return _Side(*along_link(scene.design, link, nearest)) if link and nearest else None

    # What a second click would measure

    def _proposal(self, picked: _Points | _Side, cursor: Cursor) -> Measure | None:
        scene = self.canvas.scene
        if isinstance(picked, _Side):
            return self._angle_from(picked, self._side_at(cursor.pixel))
        point = scene.point_at(cursor.pixel)
        if point in picked.names:
            return None
        if len(picked.names) == 2:
            return self._inner_angle(*picked.names, point) if point else None
        if point:
            return Measure("distance", (*picked.names, point))
        away = cursor.pixel - scene.points[picked.names[0]]
        return Measure("x" if abs(away.imag) > abs(away.real) else "y", picked.names)

    def _angle_from(self, first: _Side, second: _Side | None) -> Measure | None:
        if second is None:
            return Measure("angle", tuple(first))
        if set(first) == set(second):
            return None
        places = self.canvas.scene.pose.points
        if cross(places[first.end] - places[first.start], places[second.end] - places[second.start]) < 0:
            first, second = second, first
        return angle_between(first, second)

    def _inner_angle(self, first: str, corner: str, second: str) -> Measure:
        """Counted so that it is at most 180° in the pose on show."""
        places = self.canvas.scene.pose.points
        if cross(places[first] - places[corner], places[second] - places[corner]) < 0:
            first, second = second, first
        return Measure("angle", (first, corner, second))

    def _span(self, picked: _OnTrace, cursor: Cursor) -> Span | None:
        """The shortest way along the trace from where it was picked to the cursor; with Shift, the rest of it."""
        trace = _trace(self.canvas.scene.study, picked.point)
        pixels = self.canvas.camera.screen(trace.places[:-1])
        ends = list(itertools.product(_passes(pixels, picked.pixel), _passes(pixels, cursor.pixel)))
        whole = float(trace.along[-1])

        def length(pair: tuple[int, int]) -> float:
            return float(trace.along[pair[1]] - trace.along[pair[0]]) % whole

        if not whole or not ends:
            return None
        first, last = min([*ends, *((end, start) for start, end in ends)], key=length)
        if length((first, last)) * self.canvas.camera.scale < _SHORTEST_STRETCH:
            return None
        if cursor.shift:
            first, last = last, first
        start = float(trace.travel[first])
        return Span(start, start + float(trace.travel[last] - start) % trace.machine.circuit.length)

    # Adding

    def _add_straightness(self, point: str, span: Span) -> None:
        try:
            stretch = stretch_of(_trace(self.canvas.scene.study, point).machine, point, span)
        except DesignError as error:
            self.document.refused.emit(str(error))
            return
        self._add(Measure("straightness", (point,), stretch))

    def _add(self, measure: Measure) -> None:
        def change(design: Design) -> Design:
            return add_measure(design, measure)

        self.reset()
        if self.document.edit("Add measure", change, redraw=False):
            self.document.options.switch("measures", True)
            self.document.announced.emit(f"Added {list(self.document.design.measures)[-1]} to the Measures panel.")


def _passes(pixels: Complexes, pixel: complex) -> list[int]:
    """The samples at which a closed trace comes nearest to a pixel, one for each time that it does."""
    away = np.nan_to_num(abs(pixels - pixel), nan=np.inf)
    is_nearest = (away < np.roll(away, 1)) & (away <= np.roll(away, -1))
    return np.flatnonzero(is_nearest & (away <= away.min() + _SAME_PASS)).tolist()
