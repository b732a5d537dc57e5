"""Arrows for the velocities and the accelerations of points, each with its value."""

import cmath
from functools import lru_cache

import numpy as np
from PySide6.QtGui import QPainter

from linkstudio.analysis.quantities import Samples
from linkstudio.analysis.study import PlanarStudy
from linkstudio.model.units import LINEAR, Units, figure
from linkstudio.render import painting
from linkstudio.render.options import Options
from linkstudio.render.sketch.scene import Scene

_USUAL_LENGTH = 0.22  # of the design's size, for what is a high rate in this motion
_HIGH = 85  # the percentile that counts as high; the greatest is infinite at a dead point
_SAMPLES = 48  # round the circuit
_LONGEST = 300  # pixels
_MOST_LABELS = 24  # more would hide each other


def velocities(painter: QPainter, scene: Scene, options: Options) -> None:
    _paint_arrows(painter, scene, options, 1, "pink")


def accelerations(painter: QPainter, scene: Scene, options: Options) -> None:
    _paint_arrows(painter, scene, options, 2, "green")


@lru_cache(2)
def _high_rate(study: PlanarStudy, order: int) -> float:
    """One scale for the whole motion, so that an arrow grows and shrinks with its rate."""
    motion = Samples(study, study.mechanism.circuit.travel_at((np.arange(_SAMPLES) + 0.5) / _SAMPLES)).motion
    rates = motion.velocity if order == 1 else motion.acceleration
    fastest = np.max([np.hypot(*rates(point).T) for point in study.design.points], axis=0)
    moving = fastest[fastest > 0]
    return float(np.percentile(moving, _HIGH)) if len(moving) else 0.0


def _returning_points(scene: Scene) -> set[str]:
    machines = [machine for machine in scene.moment.travels if machine in scene.moment.returning]
    return {point for machine in machines for link in machine.links for point in scene.design.links[link]}


def _paint_arrows(painter: QPainter, scene: Scene, options: Options, order: int, colour: str) -> None:
    from linkstudio.analysis.values import PoseValues

    values = PoseValues(scene.moment)
    found = {point: values.point_vector(point, order) for point in scene.design.points}
    rates = {point: rate for point, rate in found.items() if rate and cmath.isfinite(rate)}
    if not rates:
        return
    high = _high_rate(scene.study, order) or max(map(abs, rates.values()))
    pixels_per_unit = _USUAL_LENGTH * scene.design.size * scene.camera.scale / high
    unit = Units(scene.design.units).of(LINEAR[order])
    backwards = _returning_points(scene) if order == 1 else set()  # an acceleration is the same either way
    painter.setFont(painting.font(11))
    for point, rate in rates.items():
        way = rate.conjugate() / abs(rate) * (-1 if point in backwards else 1)
        tip = scene.points[point] + way * min(abs(rate) * pixels_per_unit, _LONGEST)
        painter.setPen(options.theme.pen(colour, 1.8))
        painting.arrow(painter, scene.points[point], tip)
        if values.is_driven and len(rates) <= _MOST_LABELS:
            side = way / max(abs(way.real), abs(way.imag))
            words = unit.after(figure(abs(rate), 4))
            painting.text(painter, options.theme, tip + 5 * way, words, colour, side, boxed=True)
