"""Layers that show an analysis: transmission, instant centres, coupler algebra, envelopes and an arm's workspace."""

import cmath
import itertools

import numpy as np
from PySide6.QtGui import QPainter, QPainterPath

from linkstudio.analysis.fourbar.quality import POOR, poor
from linkstudio.analysis.study import PlanarStudy
from linkstudio.kinematics.centres import centres, envelope_points
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Complexes
from linkstudio.render import painting
from linkstudio.render.options import Options
from linkstudio.render.sketch.scene import Scene

NODE_MARKS = {"crunode": "cross", "acnode": "diamond", "cusp": "triangle"}
_LEAP = 2  # sizes of the design; a longer step along a curve has passed through infinity
_WEDGE_RADIUS = 46  # pixels
_FEW_LINKS = 6  # have the centres of all their pairs shown
_MOST_LINKS = 40  # have any centre shown
_OFF_DRAWN_POSE = 1e-4  # of a lap; the drawn pose is often singular


def coupler_of(study: PlanarStudy) -> str | None:
    """The first traced point's link, or else the first link that is not joined to the ground."""
    design = study.design
    blocks = {slide.link for slide in design.slides.values() if slide.guide == GROUND and not slide.turns}
    own = [link for link in design.links if link in study.mechanism.links]
    floating = [link for link in own if link not in blocks and not design.shared_points(link, GROUND)]
    traced = [link for link in floating if set(design.links[link]) & set(design.traces)]
    return next(iter(traced or floating), None)


def _unbroken(scene: Scene, points: Complexes) -> Complexes:
    """In pixels, with no line across a passage through infinity."""
    leaps = abs(np.diff(points, append=points[-1:])) > _LEAP * scene.design.size
    return scene.camera.screen(np.where(leaps, np.nan, points))


def transmission(painter: QPainter, scene: Scene, options: Options) -> None:
    """The angle at its joint, and the stretches of the pins' and pens' paths on which it is poor."""
    study = scene.study.steady
    theme = options.theme
    if not study.quality or not study.four_bar:
        return
    joints = study.four_bar.joints
    where_poor = poor(study.quality.transmission(study.movement.circuit.marks))
    far_pin = joints[(study.four_bar.ground + 2) % 4].point
    painter.setPen(theme.pen("red", 7, 0.3))
    for point in {far_pin, *scene.design.traces}:
        painting.curve(painter, scene.camera.screen(study.mechanism.lap.point(point) * where_poor))
    moment = scene.moment.steady
    quality = moment.study.quality or study.quality
    angle = float(quality.transmission(np.array([moment.travel]))[0])
    colour = "red" if abs(angle - 90) > 90 - POOR else "green"
    opposite = study.quality.driven - 2  # the joint across the loop from the driven one
    centre = scene.points[joints[opposite].point]
    away = 1j
    if study.architecture == "4R":
        first, second = ((scene.points[joints[i].point] - centre) or 1 for i in (opposite - 1, opposite + 1))
        rays = np.exp(1j * (cmath.phase(first) + np.linspace(0, cmath.phase(second / first), 20)))
        painter.setPen(theme.pen(colour))
        painter.setBrush(theme.colour(colour, 0.2))
        painting.polygon(painter, [centre, *(centre + _WEDGE_RADIUS * rays).tolist()])
        away = complex(rays[len(rays) // 2])
    painter.setFont(painting.font(12, bold=True))
    painting.text(painter, theme, centre + (_WEDGE_RADIUS + 6) * away, f"μ {angle:.0f}°", colour, away, boxed=True)


def instant_centres(painter: QPainter, scene: Scene, options: Options) -> None:
    """Every pair's centre, or only those with the ground if there are many links; and the coupler's centrodes."""
    theme = options.theme
    moment = scene.moment.for_ratios
    mechanism = moment.study.movement
    if not isinstance(mechanism, Mechanism) or not mechanism.circuit.moves:
        return
    if coupler := coupler_of(scene.study):
        fixed = centres(mechanism, mechanism.circuit.marks, [(GROUND, coupler)])[GROUND, coupler]
        with np.errstate(invalid="ignore"):
            moving = moment.pose.carry(coupler, mechanism.lap.uncarry(coupler, fixed))
        for centrode, dashed in ((fixed, False), (moving, True)):
            painter.setPen(theme.pen("pink", 1.3, dashed=dashed))
            painting.curve(painter, _unbroken(scene, centrode))
    links = [link for link in scene.design.links if link == GROUND or link in mechanism.links]
    pairs = list(itertools.combinations(links[:_MOST_LINKS], 2))
    if len(links) > _FEW_LINKS:
        pairs = [pair for pair in pairs if GROUND in pair]
    painter.setFont(painting.font(11))
    for (first, second), (place,) in centres(mechanism, np.array([moment.travel]), pairs).items():
        if np.isfinite(place) and not scene.design.shared_points(first, second):
            where = scene.camera.screen(complex(place))
            painting.mark(painter, theme, where, "diamond", "pink")
            painting.text(painter, theme, where + 9, f"{first}/{second}", "pink", side=1, boxed=True)


def coupler_algebra(painter: QPainter, scene: Scene, options: Options) -> None:
    """Both circuits of each traced point, and a 4R's circle of foci and double points."""
    study = scene.study
    theme = options.theme
    camera = scene.camera
    if not study.four_bar or not study.chain:
        return
    with np.errstate(invalid="ignore"):
        poses = study.four_bar.pose(study.configurations)
    painter.setPen(theme.pen("muted", 1.0))
    for point in scene.design.traces:
        path = poses.point(point)
        if np.ndim(path):  # a point that stays still has one place
            painting.curve(painter, camera.screen(path))
    painter.setFont(painting.font(11))
    for curve in study.coupler_curves.values():
        first, second, third = curve.foci
        if circle := curve.circle_of_foci:
            centre, radius = circle
            through_foci = centre + radius * np.exp(1j * np.linspace(0, 2 * np.pi, 181))
        else:  # the foci are in line
            through_foci = first + (second - first) * np.array([-3, 4])
        painter.setPen(theme.pen("sky", 1.2, dashed=True))
        painting.curve(painter, camera.screen(through_foci))
        painting.mark(painter, theme, camera.screen(third), "ring", "sky", 3)
        for node in curve.nodes:
            where = camera.screen(node.at)
            painting.mark(painter, theme, where, NODE_MARKS[node.kind], "blue", 5)
            painting.text(painter, theme, where + 10 + 10j, node.kind, "blue", side=1, boxed=True)


def envelopes(painter: QPainter, scene: Scene, options: Options) -> None:
    """Each chosen line of a link, and the curve that it touches all the way round."""
    theme = options.theme
    for first, second in scene.design.envelopes:
        start = scene.points[first]
        along = scene.points[second] - start
        painter.setPen(theme.pen("green", 1.0, 0.7, dashed=True))
        painting.line(painter, start - 0.6 * along, start + 1.6 * along)
        mechanism = scene.study.machines.of_points(first, second)
        if len(mechanism.freedom.drives) == 1:  # then the envelope belongs to the geometry
            mechanism = mechanism.steady
        travel = mechanism.circuit.travel_at(np.linspace(_OFF_DRAWN_POSE, 1 + _OFF_DRAWN_POSE, 361))
        painter.setPen(theme.pen("green", 1.8))
        painting.curve(painter, _unbroken(scene, envelope_points(mechanism, travel, first, second)))


def workspace(painter: QPainter, scene: Scene, options: Options) -> None:
    """Where an arm's tip can go; for a 3R also where it can go as it points now; and the other elbow.

    A half-drawn four-bar is an arm too, so this waits for two drives, or for the arm's panel.
    """
    arm = scene.study.arm
    is_wanted = len(scene.design.drives) > 1 or options.arm_panel_open
    if not arm or not is_wanted:
        return
    theme = options.theme
    upper_arm, forearm = arm.lengths[:2]
    base, elbow, wrist, *tips = (scene.points[name] for name in arm.points)
    rings = [(base, *arm.reach)]
    rings += [(base + tip - wrist, abs(upper_arm - forearm), upper_arm + forearm) for tip in tips]
    for centre, inner, outer in rings:
        ring = QPainterPath()
        for radius in (inner * scene.camera.scale, outer * scene.camera.scale):
            ring.addEllipse(painting.at(centre), radius, radius)
        painter.setPen(theme.pen("green", 1, 0.6))
        painter.setBrush(theme.colour("green", 0.07))
        painter.drawPath(ring)
    if wrist != base:
        mirrored_elbow = base + (wrist - base) * ((elbow - base) / (wrist - base)).conjugate()
        painter.setPen(theme.pen("muted", 2, 0.7, dashed=True))
        painting.curve(painter, np.array([base, mirrored_elbow, wrist]))
