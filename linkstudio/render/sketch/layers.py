"""Everything that is drawn under and over the mechanism, each switched by the option of its name."""

import cmath
import itertools
import math
from collections.abc import Callable, Collection
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter

from linkstudio.analysis.fourbar.mobility import range_holding
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.fabrication.elements import swept_corners
from linkstudio.model.design import GROUND
from linkstudio.model.edits import Part, is_locked, links_of
from linkstudio.model.geometry import Complexes, heading, hull
from linkstudio.model.shapes import dimensions
from linkstudio.render import painting
from linkstudio.render.hues import CLASS_HUES, TRACE_HUES
from linkstudio.render.options import Options
from linkstudio.render.sketch import analysis_layers, arrows, measure_layers, targets
from linkstudio.render.sketch.cam_shapes import standoff
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.link_names import paint_link_names
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.sketch.true_shapes import plates_of, shaped_links
from linkstudio.render.theme import Theme

Layer = Callable[[QPainter, Scene, Options], None]


_FAR = 3  # sizes of the design; a point that goes further is running off towards infinity
_FITTED_CORNERS = 24  # of a part, which are enough to keep it in view
_WOVEN = 12  # a trace that is so many times as long as it is wide is a figure of many turns
_LABEL_SPACING = 70  # pixels between the grid's numbers, at least
_MOST_POINTS_AVOIDED = 40  # by names, since every pair is compared
_NAME_TURNS = [1j ** (eighths / 2) for eighths in (0, 1, -1, 2, -2, 3, -3, 4)]
_HALF_LETTER = 5.0  # pixels, of a point's name
_SHORTEST_LABELLED = 36  # pixels of a length that has room for its value


def extent(study: Study) -> Complexes:
    """The points that a view of the whole motion must hold. A spherical design has none."""
    if not isinstance(study, PlanarStudy):
        return np.array([], complex)
    design = study.design
    lap = study.machines.lap
    paths = [np.ravel(lap.point(name)) for name in design.points]
    for name, slide in design.straight_slides.items():
        runner = design.at[slide.point] + heading(slide.angle) * standoff(study.machines, name)
        ends = runner + heading(slide.angle) * np.array(study.machines.strokes[name])
        paths.append(np.ravel(lap.carry(slide.guide, ends[:, None])))
    if study.arm:
        base = design.at[study.arm.points[0]]
        _, outer = study.arm.reach
        paths = [np.array([base + outer * way for way in (1, 1j, -1, -1j)])]
    points = np.concatenate([np.array([], complex), *paths])
    corners = swept_corners(study.machines)
    size = max(design.size, abs(corners - design.centre).max(initial=0))
    for link in shaped_links(study.machines):
        border = np.array(hull(plates_of(study.machines).border(link).tolist()))
        size = max(size, abs(border - design.centre).max())
        points = np.append(points, lap.carry(link, border[:: 1 + len(border) // _FITTED_CORNERS, None]))
    obstacles = [corner for obstacle in design.obstacles.values() for corner in obstacle.corners]
    return np.concatenate([points[abs(points - design.centre) < _FAR * size], corners, np.array(obstacles, complex)])


def paint_grid(painter: QPainter, camera: Camera, theme: Theme, units: str) -> None:
    step = camera.grid_step
    steps_per_label = camera.round_step(_LABEL_SPACING) / step
    if not math.isclose(steps_per_label, round(steps_per_label)):
        steps_per_label *= 2  # lines 2 apart cannot carry a number every 5
    low = camera.world(1j * camera.height)
    high = camera.world(camera.width)
    lines: dict[str, list[QLineF]] = {"grid": [], "axis": []}
    labels = []
    for upright, start, end in ((True, low.real, high.real), (False, low.imag, high.imag)):
        for i in range(math.ceil(start / step), math.floor(end / step) + 1):
            pixel = camera.screen(i * step * (1 + 1j))
            if upright:
                x = round(pixel.real) + 0.5  # the middle of a pixel, for a sharp line
                line = QLineF(x, 0, x, camera.height)
                label_at = complex(x + 3, camera.height - 9)
                has_room = 40 < x < camera.width - 40
            else:
                y = round(pixel.imag) + 0.5
                line = QLineF(0, y, camera.width, y)
                label_at = complex(4, y - 7)
                has_room = 10 < y < camera.height - 30
            is_major = i % round(steps_per_label) == 0
            lines["axis" if is_major else "grid"].append(line)
            if is_major and has_room:
                labels.append((label_at, f"{i * step:.10g}"))
    for colour, some in lines.items():
        painter.setPen(theme.pen(colour))
        painter.drawLines(some)
    painter.setFont(painting.font(10))
    for where, words in [*labels, (complex(4, camera.height - 9), units)]:
        painting.text(painter, theme, where, words.replace("-", "−"), "muted", side=1)


def _traces(painter: QPainter, scene: Scene, options: Options) -> None:
    for path, hue in zip(_traced_paths(scene), itertools.cycle(TRACE_HUES), strict=False):
        if np.ndim(path):  # a point that stays still has one place
            line = scene.camera.screen(path)
            is_woven = _is_woven(line)
            if is_woven:
                painter.setPen(options.theme.pen(hue))  # which leaves the figure open, and is many times faster
            else:
                painter.setPen(options.theme.pen(hue, 1.8 if scene.radius > 4 else 1.2))
            if painting.is_on_screen(painter) and not is_woven and painter.opacity() == 1:
                for run in painting.runs(painting.thinned(line)):
                    painter.drawPolyline(run)
            else:
                painting.curve(painter, line)


def _traced_paths(scene: Scene) -> list[Complexes]:
    """From the poses of the whole lap, which many share; but under the drag of a large machine, by themselves."""
    names = scene.design.traces
    machines = scene.study.machines
    if not names:
        return []
    if scene.backdrop is not None and len(machines.running) == 1:
        (machine,) = machines.running
        if all(machine.links.intersection(scene.design.holders[name]) for name in names):
            return machine.positions(machine.circuit.marks, names)
    return [machines.lap.point(name) for name in names]


def _is_woven(line: Complexes) -> bool:
    line = line[np.isfinite(line)]
    if not len(line):
        return False
    x, y = line.real, line.imag
    return bool(abs(line[1:] - line[:-1]).sum() > _WOVEN * math.hypot(x.max() - x.min(), y.max() - y.min()))


def _ranges(painter: QPainter, scene: Scene, options: Options) -> None:
    """At each pin of a four-bar, the directions that the link further from the ground takes against the other."""
    study = scene.study
    four_bar = study.four_bar
    if not four_bar or not study.chain or not study.runs_free:
        return
    values = scene.moment.joint_values
    pins = four_bar.pins
    for joint, mobility_class in study.classes.items():
        sense = 1 if (joint - four_bar.ground) % 4 in (1, 2) else -1  # the way round the loop from the ground
        outer_link = four_bar.links[joint if sense > 0 else joint - 1]
        next_joint = (joint + sense) % 4
        drawn_ray = four_bar.joints[next_joint].along or pins[next_joint] - pins[joint]
        direction_at_zero = cmath.phase(drawn_ray * scene.pose.turn(outer_link)) - sense * values[joint]
        low = high = 0.0
        if mobility_class in CLASS_HUES:
            low, high = range_holding(study.chain, joint, values[joint], mobility_class)
        start = direction_at_zero + sense * low
        centre = scene.points[four_bar.joints[joint].point]
        painter.setPen(options.theme.pen(CLASS_HUES.get(mobility_class, "muted"), 0.5 * scene.radius, 0.85))
        painting.arc(painter, centre, 4.4 * scene.radius, start, sense * (high - low))


def _names(painter: QPainter, scene: Scene, options: Options) -> None:
    painter.setFont(painting.font(13, bold=True))
    for name, (place, side) in _name_places(scene, options.ranges).items():
        painting.text(painter, options.theme, place, name, side=side)


def _link_names(painter: QPainter, scene: Scene, options: Options, measured: Collection[str]) -> None:
    """They give way to the names of points."""
    places = _name_places(scene, options.ranges) if options.names else {}
    taken = [place + _HALF_LETTER * side for place, side in places.values()]
    paint_link_names(painter, scene, options.theme, measured, taken)


@lru_cache(1)  # the names of links need them too
def _name_places(scene: Scene, with_ranges: bool) -> dict[str, tuple[complex, complex]]:
    """The pixel and the side of each point's name, clear of the ring of a range or a motor.

    A small drawing has no room for any.
    """
    places: dict[str, tuple[complex, complex]] = {}
    if scene.radius < 3.5:
        return places
    motors = {scene.drive_place(drive) for drive in scene.design.drives}
    ringed = set()
    if with_ranges and scene.study.runs_free and scene.study.four_bar:
        ringed = {joint.point for joint in scene.study.four_bar.joints}
    marked = measure_layers.ringed_points(scene) if with_ranges else set()
    taken: dict[tuple[int, int], complex] = {}  # by pixel, the side on which a name is
    for name, where in scene.points.items():
        if name not in scene.shown.points or scene.camera.misses(where):
            continue
        pixel = (round(where.real), round(where.imag))
        side = 1j * taken[pixel] if pixel in taken else _free_side(scene, name)
        taken[pixel] = side
        if name in ringed:
            radii = 5.2
        elif where in motors and name in marked:
            radii = 4.6
        elif where in motors or name in marked:
            radii = 3.6
        else:
            radii = 2.2
        distance = scene.gears.clear_of_belts(name, scene.radius * radii)
        if len(scene.points) <= _MOST_POINTS_AVOIDED:
            side = _own_side(scene, where, distance + _HALF_LETTER, side)
        places[name] = (where + distance * side, side)
    return places


def _own_side(scene: Scene, where: complex, distance: float, side: complex) -> complex:
    """The nearest side to the one wanted on which a name is no nearer to another point than to its own."""
    near = [other - where for other in scene.points.values() if 1 < abs(other - where) < 2 * distance]
    sides = (side * turn for turn in _NAME_TURNS)
    return next((each for each in sides if all(abs(distance * each - other) >= distance for other in near)), side)


def _free_side(scene: Scene, point: str) -> complex:
    """The direction away from a point's links; upwards, if they pull all ways."""
    holders = scene.design.holders[point]
    neighbours = [other for link in holders if link != GROUND for other in scene.design.links[link][:6]]
    spans = [spring.between for spring in scene.design.springs.values() if spring.between]
    neighbours += [end for ends in spans if point in ends for end in ends]
    rays = [scene.points[other] - scene.points[point] for other in neighbours]
    away = -sum(ray / abs(ray) for ray in rays if abs(ray) > 1) or -1j
    # A pivot's symbol is below it, and a wheel's name or a follower's stem above.
    if GROUND in holders or point in scene.hubs:
        away = complex(-1 if away.real <= 0 else 1, -0.2)
    return away / abs(away) if abs(away) > 0.05 else -1j


def paint_lengths(
    painter: QPainter, scene: Scene, theme: Theme, links: Collection[str], locked_only: bool = False
) -> None:
    """A locked length is in brackets."""
    painter.setFont(painting.font(11))
    for link in links:
        for first, second in dimensions(scene.design, link):
            start, end = scene.points[first], scene.points[second]
            locked = is_locked(scene.design, first, second)
            if (locked or not locked_only) and abs(end - start) > _SHORTEST_LABELLED:
                words = f"{scene.design.distance(first, second):.5g}"
                painting.text(painter, theme, (start + end) / 2, f"[{words}]" if locked else words, boxed=True)


def _lengths(painter: QPainter, scene: Scene, options: Options) -> None:
    paint_lengths(painter, scene, options.theme, list(scene.design.links))


def _tolerances(painter: QPainter, scene: Scene, options: Options) -> None:
    from linkstudio.render.sketch import tolerance_layer

    tolerance_layer.bands(painter, scene, options)
    tolerance_layer.dimension(painter, scene, options)


def _clashes(painter: QPainter, scene: Scene, options: Options) -> None:
    from linkstudio.render.sketch.clashes import paint_clashes

    paint_clashes(painter, scene, options)


def _measured_links(scene: Scene, options: Options, chosen: Collection[Part]) -> Collection[str]:
    """Those that may have a length, a lock's mark or a centre of mass in their middle."""
    design = scene.design
    if options.lengths:
        return design.links
    locked = [*design.locks, *(group for lock in design.constraints for group in lock.groups)]
    return links_of(design, chosen).union(design.masses, *(design.common_links(*points) for points in locked))


def paint_drawing(
    painter: QPainter,
    scene: Scene,
    options: Options,
    chosen: Collection[Part] = (),
    hovered: Part | None = None,
    with_clearances: bool = True,
    before_drag: Study | None = None,
) -> None:
    """The mechanism between the layers that are switched on. Forces keep the scale that they had `before_drag`."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    under: list[tuple[bool, Layer]] = [
        (options.workspace, analysis_layers.workspace),
        (options.ranges, _ranges),
        (options.task, targets.carried_task),
    ]
    over: list[tuple[bool, Layer]] = [
        (options.ranges, measure_layers.joint_classes),
        (options.transmission, analysis_layers.transmission),
        (options.centres, analysis_layers.instant_centres),
        (options.algebra, analysis_layers.coupler_algebra),
        (options.envelopes, analysis_layers.envelopes),
        (options.tolerance_marks is not None, _tolerances),
        (options.traces, measure_layers.frozen_traces),
        (options.traces, _traces),
        (options.velocities, arrows.velocities),
        (options.accelerations, arrows.accelerations),
        (options.names, _names),
        (options.lengths, _lengths),
        (options.measures, measure_layers.measures),
        (options.stack_marks is not None, _clashes),
    ]
    if options.stack_marks:
        scene.put_in_layers(options.stack_marks.stack.layers)
    for is_on, layer in under:
        if is_on:
            layer(painter, scene, options)
    scene.paint(painter, options.theme, chosen, hovered)
    if options.link_names:
        _link_names(painter, scene, options, _measured_links(scene, options, chosen))
    for is_on, layer in over:
        if is_on:
            layer(painter, scene, options)
    if with_clearances and options.measures and scene.design.obstacles:
        from linkstudio.render.sketch.shape_marks import paint_clearances

        paint_clearances(painter, scene, options.theme, chosen)
    if options.forces:
        from linkstudio.render.sketch.forces import paint_forces

        paint_forces(painter, scene, options, chosen, before_drag)


def paint_names(painter: QPainter, scene: Scene, options: Options) -> None:
    """Of links and points, as far as they are switched on, for a mechanism that is drawn without its layers."""
    if options.link_names:
        _link_names(painter, scene, options, scene.design.masses)
    if options.names:
        _names(painter, scene, options)


def paint_ghost(painter: QPainter, scene: Scene, theme: Theme, opacity: float) -> None:
    """The links' outlines alone."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(theme.pen("accent", 1.3, 2 * opacity))
    painter.setBrush(theme.colour("accent", opacity / 3))
    for body in scene.bodies:
        if body.link != GROUND:
            painter.drawPath(body.area)
    for shape in scene.shapes.values():
        shape.paint(painter)
