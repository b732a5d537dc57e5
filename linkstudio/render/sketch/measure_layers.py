"""Layers that show measures: the user's own, each joint as a crank or a rocker, and frozen traces."""

import cmath
import itertools
import math
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from linkstudio.analysis.frozen import in_units
from linkstudio.analysis.measures.joints import Hinge, joint_class
from linkstudio.analysis.measures.own import Measured, measured
from linkstudio.analysis.measures.straightness import Strip
from linkstudio.analysis.measures.travel import moving_machines, rough_joint_turns
from linkstudio.analysis.measures.wording import measure_text
from linkstudio.analysis.study import PlanarStudy
from linkstudio.model.design import GROUND, Measure
from linkstudio.model.geometry import cross, heading
from linkstudio.model.measures import usual_name
from linkstudio.render import painting
from linkstudio.render.hues import CLASS_HUES, TRACE_HUES
from linkstudio.render.options import Options
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.theme import Theme

_HUE = "accent"
_MOST_MARKED = 40  # links; the joints of more would only be clutter, and slow
_SMALLEST_BAR = 2.5  # pixels of half its width, below which a joint has no room for an arc

# In pixels
_STAND_OFF = 26  # of a dimension's line from its points
_ARC_RADIUS = 40
_LEADER = 44  # of a coordinate

# In half widths of a bar
_FIRST_RING = 2.5
_FIRST_RING_AT_MOTOR = 3.9  # outside its arrow
_RING_STEP = 0.6


def measures(painter: QPainter, scene: Scene, options: Options) -> None:
    """Each with its present value, and with its name if the user gave it one."""
    if not scene.design.measures:
        return
    for name, each in measured(scene.study).items():
        words = _value_text(scene, each)
        if name != usual_name(each.measure):
            words = f"{name}: {words}"
        if each.strip:
            paint_strip(painter, scene, options.theme, each.strip, words)
        else:
            paint_measure(painter, scene, options.theme, each.measure, words)


def _value_text(scene: Scene, each: Measured) -> str:
    if each.strip:
        return f"straight within {measure_text(each, each.strip.width)}"
    value = measure_text(each, each.value(scene.moment))
    return f"{each.measure.kind} {value}" if each.measure.kind in ("x", "y") else value


class _Label(NamedTuple):
    at: complex
    side: complex = 0


def paint_measure(painter: QPainter, scene: Scene, theme: Theme, measure: Measure, words: str) -> None:
    """A distance, an angle or a coordinate, as a drawing dimensions it."""
    painter.setPen(theme.pen(_HUE, 1.1))
    lines = [(scene.points[start], scene.points[end]) for start, end in measure.lines]
    if measure.kind == "distance":
        label = _paint_distance(painter, *lines[0], scene.camera.screen(scene.design.centre))
    elif measure.kind == "angle":
        label = _paint_angle(painter, theme, lines)
    else:
        point = scene.points[measure.points[0]]
        way = 1j if measure.kind == "x" else 1  # along the line on which the coordinate is constant
        painting.line(painter, point, point + _LEADER * way)
        label = _Label(point + (_LEADER + 3) * way, way)
    _paint_label(painter, theme, label, words)


def _paint_label(painter: QPainter, theme: Theme, label: _Label, words: str) -> None:
    painter.setFont(painting.font(12))
    painting.text(painter, theme, label.at, words, _HUE, label.side, boxed=True)


def _paint_distance(painter: QPainter, start: complex, end: complex, centre: complex) -> _Label:
    """On the side away from the middle of the sketch."""
    along = (end - start) / abs(end - start) if end != start else 1
    out = 1j * along * (-1 if cross(along, centre - start) > 0 else 1)
    middle = (start + end) / 2 + _STAND_OFF * out
    for point in (start, end):
        painting.line(painter, point + 7 * out, point + (_STAND_OFF + 5) * out)
        painting.arrow(painter, middle, point + _STAND_OFF * out, 7)
    return _Label(middle)


def _paint_angle(painter: QPainter, theme: Theme, lines: list[tuple[complex, complex]]) -> _Label:
    """At the start of the second line. The first one's direction is carried there, dashed."""
    corner, tip = lines[-1]
    first = (lines[0][1] - lines[0][0] if len(lines) > 1 else 1) or 1
    second = (tip - corner) or 1
    painter.setPen(theme.pen(_HUE, 1.0, 0.8, dashed=True))
    for start, end in lines:
        painting.line(painter, start, end)
    painting.line(painter, corner, corner + (_ARC_RADIUS + 14) * first / abs(first))
    turn = cmath.phase(first / second) % math.tau  # counter-clockwise, though the screen's y points down
    if len(lines) == 1 and turn > math.pi:
        turn -= math.tau
    rays = np.exp(1j * (cmath.phase(first) - np.linspace(0, turn, 41)))
    arc = corner + _ARC_RADIUS * rays
    painter.setPen(theme.pen(_HUE, 1.1))
    painting.curve(painter, arc)
    painting.arrow(painter, complex(arc[-1] + 7j * math.copysign(1, turn) * rays[-1]), complex(arc[-1]), 7)
    outwards = complex(rays[len(rays) // 2])
    return _Label(corner + (_ARC_RADIUS + 6) * outwards, outwards)


def paint_strip(painter: QPainter, scene: Scene, theme: Theme, strip: Strip, words: str) -> None:
    """The stretch, lit up, and the middle line of the strip that holds it."""
    painter.setPen(theme.pen(_HUE, 7, 0.3))
    painting.curve(painter, scene.camera.screen(strip.path))
    start, end = (scene.camera.screen(strip.start + share * strip.length * strip.along) for share in (0, 1))
    across = -1j * strip.along.conjugate()
    if cross(strip.along, scene.design.centre - strip.start) > 0:
        across = -across  # away from the middle of the sketch
    painter.setPen(theme.pen(_HUE, 1.0, dashed=True))
    painting.line(painter, start, end)
    painter.setPen(theme.pen(_HUE, 1.4))
    for point in (start, end):
        painting.line(painter, point - 7 * across, point + 7 * across)
    clear = 26 + strip.width * scene.camera.scale / 2  # of the strip, and of the traced point's name
    _paint_label(painter, theme, _Label((start + end) / 2 + clear * across, across), words)


class _Arc(NamedTuple):
    """The directions that a hinge's link takes, in radians, as its base is drawn. `ring` counts the arcs at its pin."""

    hinge: Hinge
    ring: int
    hue: str
    start: float
    sweep: float


@lru_cache(2)
def _arcs(study: PlanarStudy) -> list[_Arc]:
    """A pin through several links has an arc for each against the first."""
    design = study.design
    arcs = []
    rings: Counter[str] = Counter()
    for machine in moving_machines(study):
        if machine is study.mechanism and study.runs_free:
            continue  # a four-bar's classes are marked in its own way
        for hinge, turn in rough_joint_turns(machine).items():
            if hinge.base in design.holders[hinge.point][1:]:
                continue
            if turn.range > 0:
                least, greatest = (0, 360) if turn.is_full_turn else (turn.least, turn.greatest)
                start = cmath.phase(_drawn_ray(study, hinge)) + math.radians(least)
                sweep = math.radians(greatest - least)
                arcs.append(_Arc(hinge, rings[hinge.point], CLASS_HUES[joint_class(turn)], start, sweep))
                rings[hinge.point] += 1
    return arcs


def _drawn_ray(study: PlanarStudy, hinge: Hinge) -> complex:
    """From the pin towards the rest of its link, or along the link's slide."""
    design = study.design
    ray = sum(design.at[point] - design.at[hinge.point] for point in design.links[hinge.link])
    if ray:
        return ray / abs(ray)
    slides = (slide for slide in design.slides.values() if hinge.link in (slide.link, slide.guide))
    return next((heading(slide.angle) for slide in slides), 1)


def _shown_arcs(scene: Scene) -> list[_Arc]:
    has_room = scene.radius >= _SMALLEST_BAR and len(scene.design.links) <= _MOST_MARKED
    return _arcs(scene.study) if has_room else []


def ringed_points(scene: Scene) -> set[str]:
    return {arc.hinge.point for arc in _shown_arcs(scene)}


def joint_classes(painter: QPainter, scene: Scene, options: Options) -> None:
    """A thin ring round each joint, which is bold where its link goes: all the way round, for a crank."""
    motors = {scene.drive_place(drive) for drive in scene.design.drives if drive.link}
    for hinge, ring, hue, start, sweep in _shown_arcs(scene):
        first = _FIRST_RING_AT_MOTOR if scene.points[hinge.point] in motors else _FIRST_RING
        turn = 1 if hinge.base == GROUND else scene.pose.turn(hinge.base)
        radius = scene.radius * (first + _RING_STEP * ring)
        painter.setPen(options.theme.pen(hue, 0.8, 0.55))
        painter.setBrush(painting.NO_BRUSH)
        painting.circle(painter, scene.points[hinge.point], radius)
        painter.setPen(options.theme.pen(hue, 0.36 * scene.radius, 0.9))
        painting.arc(painter, scene.points[hinge.point], radius, start + cmath.phase(turn), sweep)


def frozen_traces(painter: QPainter, scene: Scene, options: Options) -> None:
    if not isinstance(options.frozen, PlanarStudy):
        return
    frozen = in_units(options.frozen, scene.design.units)
    for name, hue in zip(frozen.design.traces, itertools.cycle(TRACE_HUES), strict=False):
        path = frozen.machines.lap.point(name)
        if np.ndim(path):  # a point that stays still has one place
            painter.setPen(options.theme.pen(hue, 1.3, 0.65, dashed=True))
            painting.curve(painter, scene.camera.screen(path))
