"""A stack's clashes on the sketch: what touches in the pose on show, and where the rest will."""

from typing import NamedTuple

import numpy as np
import shapely
from PySide6.QtGui import QPainter

from linkstudio.analysis.moment import Moment
from linkstudio.fabrication.stacking.stack import Clash, Stack
from linkstudio.model.contours import Contour, Line
from linkstudio.model.geometry import Complexes
from linkstudio.render import painting
from linkstudio.render.options import Options
from linkstudio.render.sketch.scene import Scene

_RING = 13  # pixels, of the mark's radius
_MOST_LABELLED = 3  # clashes at once; any more labels would hide the sketch


class _Party(NamedTuple):
    """One of the two things that clash, as it is drawn."""

    link: str
    outline: Line


def happening(stack: Stack, moment: Moment) -> list[Clash]:
    """The clashes in a pose of the design that was stacked."""
    travels = list(moment.travels.values()) or [0.0]
    return [clash for clash in stack.clashes if clash.happens_at(travels[min(clash.machine, len(travels) - 1)])]


def _party(stack: Stack, name: str, link: str, may_be_part: bool) -> _Party | None:
    """None for a belt or an obstacle, which the sketch shows at its true size."""
    for part in stack.kit.parts:
        if may_be_part and (part.name, part.link) == (name, link):
            return _Party(link, part.outline)
    pin = stack.pins.get(name)
    return _Party(pin.link, Contour([pin.at], pin.diameter / 2)) if pin else None


def _parties(stack: Stack, clash: Clash) -> list[_Party]:
    first = _party(stack, clash.first, clash.links[0], may_be_part=True)
    second = None if clash.kind == "obstacle" else _party(stack, clash.second, clash.links[1], clash.kind == "part")
    return [party for party in (first, second) if party]


def _meeting(outlines: list[Complexes]) -> complex:
    """The middle of what two outlines share, or of the gap between them."""
    first, second = (shapely.make_valid(shapely.Polygon(np.column_stack([z.real, z.imag]))) for z in outlines)
    shared = first.intersection(second)
    middle = (shapely.shortest_line(first, second) if shared.is_empty else shared).centroid
    return complex(middle.x, middle.y)


def paint_clashes(painter: QPainter, scene: Scene, options: Options) -> None:
    marks = options.stack_marks
    if not marks or marks.design is not scene.design:
        return
    theme = options.theme
    now = happening(marks.stack, scene.moment)
    painter.setFont(painting.font(11, bold=True))
    for clash in marks.stack.clashes:
        place = scene.camera.screen(clash.at)
        if clash not in now:
            painter.setPen(theme.pen("red", 1.2, 0.7, dashed=True))
            painter.setBrush(painting.NO_BRUSH)
            painting.circle(painter, place, _RING)
            continue
        parties = _parties(marks.stack, clash)
        outlines = [scene.camera.screen(scene.pose.carry(link, outline.points)) for link, outline in parties]
        painter.setPen(theme.pen("red", 2))
        painter.setBrush(theme.colour("red", 0.08))
        for outline in outlines:
            painter.drawPath(painting.path(outline))
        if len(outlines) == 2:
            place = _meeting(outlines)
        painter.setBrush(theme.colour("red", 0.35))
        painting.circle(painter, place, _RING)
        if len(now) <= _MOST_LABELLED and clash.kind != "obstacle":  # an obstacle has its own label
            side = 1 if place.real < scene.camera.width / 2 else -1
            beside = place + complex(2 * _RING * side, 16 * now.index(clash))
            painting.text(painter, theme, beside, f"{clash.first} meets {clash.second}", "red", side, boxed=True)
