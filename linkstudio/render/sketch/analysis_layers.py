"""Layers that show an analysis: transmission, instant centres, coupler algebra, envelopes and an arm's workspace."""

import cmath
import itertools

import numpy as np
from PySide6.QtGui import QPainter, QPainterPath

from linkstudio.analysis.fourbar.quality import POOR, poor
from linkstudio.analysis.study import Study
from linkstudio.kinematics.centres import centres, envelope_points
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Complexes
from linkstudio.render import painting
from linkstudio.render.options import Options
from linkstudio.render.sketch.scene import Scene

NODE_MARKS = {"crunode": "cross", "acnode": "diamond", "cusp": "triangle"}


def coupler_of(study: Study) -> str | None:
    """The first traced point's link, or else the first link that is not joined to the ground."""
    design = study.design
    held = {s.link if s.guide == GROUND else "" for s in design.slides.values() if not s.turns}
    own = [name for name in design.links if name in study.mechanism.links]
    free = [name for name in own if name not in held and not design.shared_points(name, GROUND)]
    return max(free, key=lambda name: bool({*design.links[name]} & {*design.traces}), default=None)


def _unbroken(scene: Scene, points: Complexes) -> Complexes:
    """In pixels, with no line across a passage through infinity."""
    leaps = abs(np.diff(points, append=points[-1:])) > 2 * scene.design.size
    return scene.camera.screen(np.where(leaps, np.nan, points))


def transmission(painter: QPainter, scene: Scene, options: Options) -> None:
    """The angle at its joint, and the stretches of the pins' and pens' paths on which it is poor."""
    study, theme = scene.moment.study, options.theme
    if not study.quality or not study.four_bar:
        return
    joints, driven = study.four_bar.joints, study.quality.driven
    bad = poor(study.quality.transmission(study.movement.circuit.marks))
    painter.setPen(theme.pen("red", 7, 0.3))
    for point in {joints[(study.four_bar.ground + 2) % 4].point, *scene.design.traces}:
        painting.curve(painter, scene.camera.screen(study.mechanism.lap.point(point) * bad))
    angle = float(study.quality.transmission(np.array([scene.moment.travel]))[0])
    colour, centre = "red" if abs(angle - 90) > 90 - POOR else "green", scene.points[joints[driven - 2].point]
    rays = [
        (j.along.conjugate() * 1j if j.along else scene.points[j.point] - centre) or 1
        for j in (joints[driven - 3], joints[driven - 1])
    ]
    if study.architecture == "4R":
        arc = centre + 46 * np.exp(1j * (cmath.phase(rays[0]) + np.linspace(0, cmath.phase(rays[1] / rays[0]), 20)))
        painter.setPen(theme.pen(colour))
        painter.setBrush(theme.colour(colour, 0.2))
        painting.polygon(painter, [centre, *arc.tolist()])
    painter.setFont(painting.font(12, bold=True))
    away = complex(arc[10] - centre) / 46 if study.architecture == "4R" else 1j
    painting.text(painter, theme, centre + 52 * away, f"μ {angle:.0f}°", colour, away, boxed=True)


def instant_centres(painter: QPainter, scene: Scene, options: Options) -> None:
    """Every pair's centre, or only those with the ground if there are many links; and the coupler's centrodes."""
    study, theme = scene.moment.study, options.theme
    mechanism = study.mechanism
    links = [name for name in scene.design.links if name in {GROUND, *mechanism.links}]
    if not mechanism.circuit.moves:
        return
    if coupler := coupler_of(study):
        fixed = centres(mechanism, mechanism.circuit.marks, [(GROUND, coupler)])[GROUND, coupler]
        with np.errstate(invalid="ignore"):
            moving = scene.pose.carry(coupler, mechanism.lap.uncarry(coupler, fixed))
        for points, dashed in ((fixed, False), (moving, True)):
            painter.setPen(theme.pen("pink", 1.3, dashed=dashed))
            painting.curve(painter, _unbroken(scene, points))
    pairs = [pair for pair in itertools.combinations(links[:40], 2) if len(links) < 7 or pair[0] == GROUND]
    painter.setFont(painting.font(11))
    for (a, b), place in centres(mechanism, np.array([scene.moment.travel]), pairs).items():
        if np.isfinite(place[0]) and not scene.design.shared_points(a, b):
            painting.mark(painter, theme, where := scene.camera.screen(complex(place[0])), "diamond", "pink")
            painting.text(painter, theme, where + 9, f"{a}/{b}", "pink", 1, boxed=True)


def coupler_algebra(painter: QPainter, scene: Scene, options: Options) -> None:
    """Both circuits of each traced point, and a 4R's circle of foci and double points."""
    study, theme, camera = scene.moment.study, options.theme, scene.camera
    if not study.four_bar or not study.chain:
        return
    with np.errstate(invalid="ignore"):
        poses = study.four_bar.pose(study.configurations)
    painter.setPen(theme.pen("muted", 1.0))
    for point in scene.design.traces:
        if np.ndim(path := poses.point(point)):
            painting.curve(painter, camera.screen(path))
    painter.setFont(painting.font(11))
    for curve in study.coupler_curves.values():
        circle, (first, second, third) = curve.circle_of_foci, curve.foci
        ring = circle[0] + circle[1] * np.exp(1j * np.linspace(0, 2 * np.pi, 181)) if circle else None
        painter.setPen(theme.pen("sky", 1.2, dashed=True))
        painting.curve(painter, camera.screen(first + (second - first) * np.array([-3, 4]) if ring is None else ring))
        painting.mark(painter, theme, camera.screen(third), "ring", "sky", 3)
        for node in curve.nodes:
            painting.mark(painter, theme, camera.screen(node.at), NODE_MARKS[node.kind], "blue", 5)
            painting.text(painter, theme, camera.screen(node.at) + 10 + 10j, node.kind, "blue", 1, boxed=True)


def envelopes(painter: QPainter, scene: Scene, options: Options) -> None:
    theme = options.theme
    for first, second in scene.design.envelopes:
        mechanism = scene.moment.study.machines.of_points(first, second)
        start, along = scene.points[first], scene.points[second] - scene.points[first]
        painter.setPen(theme.pen("green", 1.0, 0.7, dashed=True))
        painting.line(painter, start - 0.6 * along, start + 1.6 * along)
        painter.setPen(theme.pen("green", 1.8))
        travel = mechanism.circuit.travel_at(np.linspace(1e-4, 1 + 1e-4, 361))
        painting.curve(painter, _unbroken(scene, envelope_points(mechanism, travel, first, second)))


def workspace(painter: QPainter, scene: Scene, options: Options) -> None:
    """Where an arm's tip can go; for a 3R also where it can go as it points now; and the other elbow.

    A half-drawn four-bar is an arm too, so this waits for two drives, or for the arm's panel.
    """
    if not (arm := scene.moment.study.arm) or not (len(scene.design.drives) > 1 or options.arm_panel_open):
        return
    theme, scale, (first, second, *_) = options.theme, scene.camera.scale, arm.lengths
    base, elbow, wrist, *tip = (scene.points[name] for name in arm.points)
    rings = [(base, *arm.reach), *((base + end - wrist, abs(first - second), first + second) for end in tip)]
    for centre, inner, outer in rings:
        ring = QPainterPath()
        for radius in (inner, outer):
            ring.addEllipse(painting.at(centre), radius * scale, radius * scale)
        painter.setPen(theme.pen("green", 1, 0.6))
        painter.setBrush(theme.colour("green", 0.07))
        painter.drawPath(ring)
    if wrist != base:
        other = base + (wrist - base) * ((elbow - base) / (wrist - base)).conjugate()
        painter.setPen(theme.pen("muted", 2, 0.7, dashed=True))
        painting.curve(painter, np.array([base, other, wrist]))
