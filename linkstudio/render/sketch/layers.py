"""Everything that is drawn under and over the mechanism, each switched by the option of its name."""

import cmath
import itertools
import math
from collections.abc import Callable, Collection

import numpy as np
from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter

from linkstudio.analysis.fourbar.mobility import range_holding
from linkstudio.analysis.study import Study
from linkstudio.model.design import GROUND
from linkstudio.model.edits import Part, is_locked
from linkstudio.model.geometry import Complexes, heading
from linkstudio.model.shapes import dimensions
from linkstudio.render import painting
from linkstudio.render.hues import CLASS_HUES, TRACE_HUES
from linkstudio.render.options import Options
from linkstudio.render.sketch import analysis_layers, targets
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.theme import Theme

Layer = Callable[[QPainter, Scene, Options], None]


def extent(study: Study) -> Complexes:
    """The points that a view of the whole motion must hold, but for those that run off towards infinity."""
    design, lap = study.design, study.machines.lap
    points = np.concatenate([[], *(np.ravel(lap.point(name)) for name in design.points)]).astype(complex)
    for name, slide in design.slides.items():
        ends = design.at[slide.point] + heading(slide.angle) * np.array(study.machines.strokes[name])
        points = np.append(points, lap.carry(slide.guide, ends[:, None]))
    if study.arm:
        points = design.at[study.arm.points[0]] + study.arm.reach[1] * np.array([1, 1j, -1, -1j])
    return points[abs(points - design.centre) < 3 * design.size]


def paint_grid(painter: QPainter, camera: Camera, theme: Theme, units: str) -> None:
    step, labelled = camera.grid_step, camera.round_step(70)
    labelled *= 1 if abs(math.remainder(labelled, step)) < 1e-6 * step else 2
    low, high = camera.world(1j * camera.height), camera.world(camera.width)
    lines: dict[str, list[QLineF]] = {"grid": [], "axis": []}
    labels = []
    for upright, start, end in ((True, low.real, high.real), (False, low.imag, high.imag)):
        for i in range(math.ceil(start / step), math.floor(end / step) + 1):
            pixel = camera.screen(i * step * (1 + 1j))
            x, y = round(pixel.real) + 0.5, round(pixel.imag) + 0.5
            major = i % round(labelled / step) == 0
            lines["axis" if major else "grid"].append(
                QLineF(x, 0, x, camera.height) if upright else QLineF(0, y, camera.width, y)
            )
            if major and (40 < x < camera.width - 40 if upright else 10 < y < camera.height - 30):
                labels.append((complex(x + 3, camera.height - 9) if upright else complex(4, y - 7), f"{i * step:.10g}"))
    for colour, some in lines.items():
        painter.setPen(theme.pen(colour))
        painter.drawLines(some)
    painter.setFont(painting.font(10))
    for where, words in [*labels, (complex(4, camera.height - 9), units)]:
        painting.text(painter, theme, where, words.replace("-", "−"), "muted", side=1)


def _traces(painter: QPainter, scene: Scene, options: Options) -> None:
    lap = scene.moment.study.machines.lap
    for name, hue in zip(scene.design.traces, itertools.cycle(TRACE_HUES), strict=False):
        if np.ndim(points := lap.point(name)):
            painter.setPen(options.theme.pen(hue, 1.8 if scene.radius > 4 else 1.2))
            painting.curve(painter, scene.camera.screen(points))


def _ranges(painter: QPainter, scene: Scene, options: Options) -> None:
    """At each pin of a four-bar, the directions that the link further from the ground takes against the other."""
    study, theme = scene.moment.study, options.theme
    if not study.four_bar or not study.chain:
        return
    four_bar, values, pins = study.four_bar, scene.moment.joint_values, study.four_bar.pins
    for i, named in study.classes.items():
        sense = 1 if (i - four_bar.ground) % 4 in (1, 2) else -1
        moving = i if sense > 0 else i - 1
        beyond = four_bar.joints[(i + sense) % 4]
        ray = beyond.along or pins[(i + sense) % 4] - pins[i]
        low, high = range_holding(study.chain, i, values[i], named) if named in CLASS_HUES else (0, 0)
        start = cmath.phase(ray * scene.pose.turn(four_bar.links[moving])) - sense * values[i]
        centre = scene.points[four_bar.joints[i].point]
        arc = centre + 4.4 * scene.radius * np.exp(-1j * (start + sense * np.linspace(low, high, 40)))
        painter.setPen(theme.pen(CLASS_HUES.get(named, "muted"), 0.5 * scene.radius, 0.85))
        painting.curve(painter, arc)


def _velocities(painter: QPainter, scene: Scene, options: Options) -> None:
    """An arrow is as long as the point would go in a sixth of a turn of the drive."""
    names = list(scene.design.points)
    painter.setPen(options.theme.pen("pink", 1.8))
    for mechanism, travel in scene.moment.travels.items():
        with np.errstate(all="ignore"):
            jets = mechanism.positions(np.array([travel]), names, order=2)
        for name, jet in zip(names, jets, strict=True):
            arrow = complex(jet[1, 0]).conjugate() * scene.camera.scale * min(1.0, mechanism.circuit.length / 4)
            if cmath.isfinite(arrow) and arrow:
                painting.arrow(painter, scene.points[name], scene.points[name] + arrow * min(1.0, 400 / abs(arrow)))


def _names(painter: QPainter, scene: Scene, options: Options) -> None:
    """Each name goes where its links are not."""
    if scene.radius < 3.5:
        return
    painter.setFont(painting.font(13, bold=True))
    motors = {scene.drive_place(drive) for drive in scene.design.drives}
    ringed = (
        {joint.point for joint in scene.moment.study.four_bar.joints}
        if scene.moment.study.chain and scene.moment.study.four_bar and options.ranges
        else set()
    )
    taken: dict[tuple[int, int], complex] = {}  # by pixel, the side on which a name is
    for name, where in scene.points.items():
        links = [link for link in scene.design.holders[name] if link != GROUND]
        near = [scene.points[p] - where for link in links for p in scene.design.links[link][:6]]
        away = -sum(z / abs(z) for z in near if abs(z) > 1) or -1j
        away = (-1 if away.real <= 0 else 1) - 0.2j if GROUND in scene.design.holders[name] else away
        away = away / abs(away) if abs(away) > 0.05 else -1j
        pixel = (round(where.real), round(where.imag))
        taken[pixel] = away = 1j * taken[pixel] if pixel in taken else away
        distance = scene.radius * (5.2 if name in ringed else 3.6 if where in motors else 2.2)
        painting.text(painter, options.theme, where + distance * away, name, side=away)


def paint_lengths(
    painter: QPainter, scene: Scene, theme: Theme, links: Collection[str], locked_only: bool = False
) -> None:
    painter.setFont(painting.font(11))
    for p, q in (pair for link in links for pair in dimensions(scene.design, link)):
        locked = is_locked(scene.design, p, q)
        if (locked or not locked_only) and abs(scene.points[p] - scene.points[q]) > 36:
            words = f"{scene.design.distance(p, q):.5g}"
            painting.text(
                painter, theme, (scene.points[p] + scene.points[q]) / 2, f"[{words}]" if locked else words, boxed=True
            )


def _lengths(painter: QPainter, scene: Scene, options: Options) -> None:
    paint_lengths(painter, scene, options.theme, list(scene.design.links))


def paint_drawing(
    painter: QPainter, scene: Scene, options: Options, chosen: Collection[Part] = (), hovered: Part | None = None
) -> None:
    """The mechanism between the layers that are switched on."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    under: list[tuple[bool, Layer]] = [
        (options.workspace, analysis_layers.workspace),
        (options.ranges, _ranges),
        (options.task, targets.carried_task),
    ]
    over: list[tuple[bool, Layer]] = [
        (options.transmission, analysis_layers.transmission),
        (options.centres, analysis_layers.instant_centres),
        (options.algebra, analysis_layers.coupler_algebra),
        (options.envelopes, analysis_layers.envelopes),
        (options.traces, _traces),
        (options.velocities, _velocities),
        (options.names, _names),
        (options.lengths, _lengths),
    ]
    for is_on, layer in under:
        if is_on:
            layer(painter, scene, options)
    scene.paint(painter, options.theme, chosen, hovered)
    for is_on, layer in over:
        if is_on:
            layer(painter, scene, options)


def paint_ghost(painter: QPainter, scene: Scene, theme: Theme, opacity: float) -> None:
    """The links' outlines alone."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(theme.pen("accent", 1.3, 2 * opacity))
    painter.setBrush(theme.colour("accent", opacity / 3))
    for shape in scene.shapes.values():
        shape.paint(painter)
