"""Arrows for forces and torques, each with its value: on the sketch, and round one link as a free body."""

import cmath
import itertools
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from linkstudio.analysis.forces.actions import Action, drive_action, free_body, joint_actions
from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.forces.lap import lap_of
from linkstudio.analysis.forces.sampling import forces_in
from linkstudio.analysis.forces.wording import amount
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy, Study, is_loaded
from linkstudio.errors import DesignError
from linkstudio.model.design import GROUND, Design
from linkstudio.model.edits import Part
from linkstudio.model.geometry import Complexes
from linkstudio.model.masses import metres
from linkstudio.model.units import Kind
from linkstudio.render import painting
from linkstudio.render.options import Options
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene, link_hue
from linkstudio.render.theme import Theme

_USUAL_LENGTH = 0.2  # of the design's size, for what is a high force in this motion
_HIGH = 85  # the percentile that counts as high; the greatest is infinite at a dead point
_SHORTEST, _LONGEST = 14, 200  # pixels
_RING = 21  # pixels: the radius of a torque's arrow
_MOST_LABELS = 24  # more would hide each other
_SHIFTS = (0, -1, 1, -2, 2, -3, 3, -4, 4, -5, 5)  # lines by which a label may move down, the best first
_SHARES = np.linspace(0, 1, 40)  # along each edge of a link
_COMPASS = np.exp(2j * np.pi * np.arange(8) / 8)
_NAME_RADII = 3.6  # how far a name may be from its point, in a bar's radii
_MOST_NAMED = 7  # so many joints' arrows have room to name their links
_SLIGHT = 0.005  # of a high force
_DIAGRAM_ARROW = 0.18  # of the shorter side of a free-body diagram, for its greatest force
_CALLOUT_ROOM = 70  # pixels on either side of a diagram, beyond its arrows
_TITLE = 20  # pixels above a diagram on a page, and beside it
_JOINT, _DRIVE, _LOAD, _INERTIA = "red", "accent", "green", "pink"


class _Arrow(NamedTuple):
    """`name` is written before its value, and `after` behind it."""

    action: Action
    colour: str
    name: str = ""
    after: str = ""


def chosen_link(design: Design, chosen: Collection[Part]) -> str | None:
    """The one moving link that is selected, or that of the one slide."""
    if len(chosen) != 1:
        return None
    (part,) = chosen
    link = part.name if part.kind == "link" else None
    if part.kind == "slide" and part.name in design.slides:
        link = design.slides[part.name].link
    return link if link and link != GROUND and design.links.get(link) else None


def paint_forces(
    painter: QPainter, scene: Scene, options: Options, chosen: Collection[Part], before_drag: Study | None = None
) -> None:
    """Those of the joints and drives; or all that act on the selected link. They keep the scale that they had
    `before_drag`, so that an arrow grows with its force."""
    if not is_loaded(scene.study):
        return
    try:
        forces = forces_in(scene.moment, options.static)
        high = _high_force_before(before_drag, options.static) or _high_force(scene.study, options.static)
    except DesignError:
        return  # nothing holds a loaded link, as the Forces panel says
    if link := chosen_link(scene.design, chosen):
        # A load has its own symbol already.
        arrows = [each for each in _free_body_arrows(forces, link) if each.action.name not in scene.design.loads]
    else:
        arrows = _joint_arrows(forces, _SLIGHT * high)
        for index, drive in enumerate(scene.design.drives):
            if action := drive_action(forces, index):
                place = scene.camera.world(scene.drive_place(drive)) if drive.link else action.place
                arrows.append(_Arrow(action._replace(place=place), _DRIVE))
    high = high or _greatest(arrows)
    pixels_per_newton = _USUAL_LENGTH * scene.design.size * scene.camera.scale / high
    labels = _paint_arrows(painter, scene, options.theme, arrows, pixels_per_newton)
    if len(labels) <= _MOST_LABELS:
        _paint_labels(painter, scene, options.theme, labels)


def _joint_arrows(forces: Forces, least: float) -> list[_Arrow]:
    """Without what would only crowd the sketch: forces under `least`, moments as slight, and the friction of pins."""
    design = forces.design
    least_moment = least * design.size * metres(design)
    actions = []
    for each in joint_actions(forces):
        force = 0j if abs(each.force) < least else each.force
        torque = 0.0 if each.name not in design.slides or abs(each.torque) < least_moment else each.torque
        if force or torque:
            actions.append(each._replace(force=force, torque=torque))
    return [_Arrow(each, _JOINT, after=f" on {each.link}" if len(actions) <= _MOST_NAMED else "") for each in actions]


@lru_cache(2)
def _high_force(study: PlanarStudy, static: bool) -> float:
    """One scale for the whole motion, so that an arrow grows and shrinks with its force."""
    lap = lap_of(study, static)
    joints = [*lap.pins, *lap.slides, *lap.gears]
    greatest = np.fmax.reduce([np.zeros(len(lap.travel)), *map(lap.values, joints)])
    return float(np.percentile(greatest, _HIGH))


def _high_force_before(study: Study | None, static: bool) -> float | None:
    """None if there were no forces."""
    if not isinstance(study, PlanarStudy) or not is_loaded(study):
        return None
    try:
        return _high_force(study, static)
    except DesignError:
        return None


def _greatest(arrows: Sequence[_Arrow]) -> float:
    return max((abs(each.action.force) for each in arrows if each.action.is_known), default=0.0) or 1.0


def _free_body_arrows(forces: Forces, link: str) -> list[_Arrow]:
    design = forces.design
    colours = dict.fromkeys((*design.points, *design.slides, *design.gears), _JOINT)
    colours |= {"drive": _DRIVE, "inertia": _INERTIA}
    return [_Arrow(each, colours.get(each.name, _LOAD), f"{each.name}: ") for each in free_body(forces, link)]


def paint_free_body(
    painter: QPainter, moment: Moment, link: str, options: Options, width: float, height: float
) -> None:
    """One link alone, in its pose, with all that acts on it."""
    theme = options.theme
    arrows = _free_body_arrows(forces_in(moment, options.static), link)
    whole = Scene(moment, Camera())
    design = whole.design
    places = [whole.pose.points[point] for point in design.links[link]]
    places += [each.action.place for each in arrows]
    for body in whole.bodies:
        if body.link == link:
            box = body.area.boundingRect()
            places += [whole.camera.world(painting.place(corner)) for corner in (box.topLeft(), box.bottomRight())]
    longest = _DIAGRAM_ARROW * min(width, height)
    camera = Camera.fitting(places, width - 2 * _CALLOUT_ROOM, height, longest + 4)._replace(width=width)
    # A block has no extent of its own to fit.
    scene = Scene(moment, camera._replace(scale=min(camera.scale, 50 * width / design.size)))
    hue = link_hue(design, theme, link)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(theme.pen(hue))
    painter.setBrush(theme.colour(hue, 0.35))
    for body in scene.bodies:
        if body.link == link:
            painter.drawPath(body.area)
    if link in scene.shapes:
        scene.shapes[link].paint(painter)
    for point in design.links[link]:
        painting.mark(painter, theme, scene.points[point], "ring", "text", 3.5)
    labels = _paint_arrows(painter, scene, theme, arrows, longest / _greatest(arrows))
    heights = [scene.points[point].imag for point in design.links[link]]
    _paint_callouts(painter, theme, labels, (min(heights), max(heights)), width, height)


def paint_two_free_bodies(
    moment: Moment, links: Sequence[str], options: Options, painter: QPainter, width: float, height: float
) -> None:
    """Side by side on a page, each under its name."""
    for place, link in enumerate(links):
        painter.save()
        painter.translate(place * width / 2, 0)
        paint_titled_free_body(moment, link, options, painter, width / 2, height)
        painter.restore()


def paint_titled_free_body(
    moment: Moment, link: str, options: Options, painter: QPainter, width: float, height: float
) -> None:
    painter.save()
    painter.translate(0, _TITLE)
    painter.setFont(painting.font(11, bold=True))
    painting.text(painter, options.theme, 6 - 0.5j * _TITLE, link, side=1)
    paint_free_body(painter, moment, link, options, width - _TITLE, height - _TITLE)
    painter.restore()


class _Label(NamedTuple):
    """It goes beyond `at`, in the direction `way`."""

    at: complex
    way: complex
    words: str
    colour: str


def _paint_arrows(
    painter: QPainter, scene: Scene, theme: Theme, arrows: Sequence[_Arrow], pixels_per_newton: float
) -> list[_Label]:
    """Returns their labels, which are yet to be placed."""
    labels = []
    rings: list[complex] = []
    for action, colour, name, after in arrows:
        start = scene.camera.screen(action.place)
        painter.setPen(theme.pen(colour, 2.0))
        if not cmath.isfinite(start):
            continue
        if not action.is_known:
            labels.append(_Label(start + 10j, 1j, f"{action.name}: no value", "muted"))
            continue
        if action.force:
            way = action.force.conjugate() / abs(action.force)
            tip = start + way * min(max(abs(action.force) * pixels_per_newton, _SHORTEST), _LONGEST)
            painting.arrow(painter, start, tip, 9)
            words = amount(scene.design, Kind.FORCE, abs(action.force))
            labels.append(_Label(tip + 4 * way, way, name + words + after, colour))
        if action.torque:
            radius = _RING + 6 * sum(abs(start - other) < _RING for other in rings)
            rings.append(start)
            _paint_torque(painter, start, radius, action.torque)
            words = amount(scene.design, Kind.TORQUE, abs(action.torque))
            way = -1 + 0j if action.force.real > 0 else 1 + 0j  # away from its force's arrow
            labels.append(_Label(start + way * (radius + 2), way, name + words + after, colour))
    return labels


def _paint_torque(painter: QPainter, centre: complex, radius: float, torque: float) -> None:
    """Over the top, the way that it turns."""
    arc = centre - 1j * radius * np.exp(-1j * np.sign(torque) * np.linspace(-2.0, 2.0, 21))
    painting.curve(painter, arc[:-2])
    painting.arrow(painter, complex(arc[-3]), complex(arc[-1]), 9)


def _covered(scene: Scene) -> Complexes:
    """Pixels all over the links and springs, and round the points, where their names are."""
    edges: list[tuple[complex, complex]] = []
    for piece in itertools.chain.from_iterable(scene.pieces.values()):
        edges += itertools.pairwise([*piece.points, piece.points[0]])
    for spring in scene.design.springs.values():
        if spring.between:
            start, end = spring.between
            edges.append((scene.points[start], scene.points[end]))
    starts, ends = np.array(edges, complex).reshape(-1, 2).T
    along_edges = starts + np.outer(_SHARES, ends - starts)
    round_points = np.add.outer(list(scene.points.values()), _NAME_RADII * scene.radius * _COMPASS)
    return np.append(along_edges, round_points)


def _paint_labels(painter: QPainter, scene: Scene, theme: Theme, labels: Sequence[_Label]) -> None:
    """Each is moved up or down until it is clear of the earlier ones and, if it can be, of the links. It is kept in
    view if its arrow is."""
    painter.setFont(painting.font(11))
    metrics = QFontMetricsF(painter.font())
    view = QRectF(0, 0, scene.camera.width, scene.camera.height)
    covered = _covered(scene)
    taken: list[QRectF] = []

    def faults(box: QRectF, hides_a_link: bool) -> tuple[bool, bool, bool]:
        """The worst first."""
        return any(map(box.intersects, taken)), view.intersects(usual) and not view.contains(box), hides_a_link

    for label in labels:
        usual = QRectF(0, 0, metrics.horizontalAdvance(label.words) + 6, metrics.height() + 2)
        side = label.way / max(abs(label.way.real), abs(label.way.imag))
        usual.moveCenter(painting.at(label.at + complex(side.real * usual.width(), side.imag * usual.height()) / 2))
        if view.contains(painting.at(label.at)):
            usual.moveLeft(max(0.0, min(usual.left(), view.width() - usual.width())))
        boxes = [usual.translated(0, lines * usual.height()) for lines in _SHIFTS]
        in_column = covered.imag[abs(covered.real - usual.center().x()) < usual.width() / 2]
        middles = np.array([box.center().y() for box in boxes])
        hides = (abs(in_column - middles[:, None]) < usual.height() / 2 + scene.radius).any(axis=1).tolist()
        box = boxes[_least_faulty(map(faults, boxes, hides))]
        taken.append(box)
        if box != usual:
            x = min(max(label.at.real, box.left()), box.right())
            y = min(max(label.at.imag, box.top()), box.bottom())
            painter.setPen(theme.pen(label.colour, 1.0, 0.6, dashed=True))
            painting.line(painter, complex(x, y), label.at)
    for label, box in zip(labels, taken, strict=True):
        painting.text(painter, theme, painting.place(box.center()), label.words, label.colour, boxed=True)


def _least_faulty(faults: Iterable[tuple[bool, ...]]) -> int:
    """The place of the first that has no fault, or else of the best."""
    seen = []
    for each in faults:
        seen.append(each)
        if not any(each):
            break
    return seen.index(min(seen))


def _paint_callouts(
    painter: QPainter, theme: Theme, labels: Sequence[_Label], band: tuple[float, float], width: float, height: float
) -> None:
    """In a column at each edge, with a fine line to each arrow, so that no words lie over the link. If that lies
    flat, in a narrow `band` of heights, the words stand above or below it, so that no line runs along it."""
    painter.setFont(painting.font(11))
    metrics = QFontMetricsF(painter.font())
    line = metrics.height() + 2
    top, bottom = band[0] - 2 * line, band[1] + 2 * line

    def level(label: _Label) -> float:
        own = label.at.imag
        if band[1] - band[0] > 2 * line or not top < own < bottom:
            return own
        return top if own - top <= bottom - own else bottom

    across = sorted(labels, key=lambda label: label.at.real)
    half = len(across) // 2
    for edge, inwards, column in ((6.0, 1, across[:half]), (width - 6, -1, across[half:])):
        down = -line / 2
        for above, label in enumerate(sorted(column, key=lambda label: (level(label), label.at.imag))):
            lowest = height - line * (len(column) - above - 0.5)
            down = max(down + line, min(level(label), lowest))
            painter.setPen(theme.pen(label.colour, 1.0, 0.45, dashed=True))
            painting.line(
                painter, complex(edge + inwards * (metrics.horizontalAdvance(label.words) + 4), down), label.at
            )
            painting.text(painter, theme, complex(edge, down), label.words, label.colour, inwards, boxed=True)
