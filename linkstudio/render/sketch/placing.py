"""From a link's drawn coordinates to pixels, and the flat bodies that are put there."""

from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainterPath, QTransform

from linkstudio.kinematics.pose import Pose
from linkstudio.model.geometry import Complexes, dot
from linkstudio.render import painting
from linkstudio.render.sketch.camera import Camera

_STRAY = 0.1  # pixels by which a curve that is drawn through fewer points may leave its line


class Room(NamedTuple):
    """A stretch `length` long, in the direction `along`, on which a name can be written."""

    centre: complex
    along: complex
    length: float


class Body(NamedTuple):
    """A wheel, a rack or a cam of `link`, in pixels. `details` are fine lines on it, and `size` orders the bodies."""

    link: str
    area: QPainterPath
    size: float
    details: QPainterPath | None = None
    room: Room | None = None


class Placing(NamedTuple):
    pose: Pose[complex]
    camera: Camera

    def point(self, link: str, drawn: complex) -> complex:
        return self.camera.screen(self.pose.carry(link, drawn))

    def direction(self, link: str, drawn: complex) -> complex:
        return (drawn * self.pose.turn(link)).conjugate()

    def line(self, link: str, drawn: Complexes) -> Complexes:
        """A smooth curve, through no more of its points than the zoom needs."""
        if len(drawn) > 2:
            # A chord strays by an eighth of the second difference, which grows with the square of the step.
            stray = abs(np.diff(drawn, 2)).max() * self.camera.scale / 8
            step = int(np.sqrt(_STRAY / max(stray, _STRAY / len(drawn))))
            drawn = np.append(drawn[: -1 : max(step, 1)], drawn[-1])
        return self.camera.screen(self.pose.carry(link, drawn))

    def path(self, link: str, unit_path: QPainterPath, origin: complex, unit: complex) -> QPainterPath:
        """A path whose origin is drawn at `origin`, and its point (1, 0) a `unit` further."""
        at = self.point(link, origin)
        x_axis = self.direction(link, unit) * self.camera.scale
        y_axis = -1j * x_axis
        return QTransform(x_axis.real, x_axis.imag, y_axis.real, y_axis.imag, at.real, at.imag).map(unit_path)


def closed_path(corners: Complexes) -> QPainterPath:
    path = QPainterPath()
    path.addPolygon(painting.corners(corners))
    path.closeSubpath()
    return path


def circle_path(centre: complex, radius: float) -> QPainterPath:
    path = QPainterPath()
    path.addEllipse(painting.at(centre), radius, radius)
    return path


def nearest_on(line: Complexes, place: complex) -> complex:
    """The nearest point of a line through two points or more."""
    starts, chords = line[:-1], np.diff(line)
    squares = np.maximum(abs(chords) ** 2, np.finfo(float).tiny)
    feet = starts + chords * np.clip(dot(chords, place - starts), 0, squares) / squares
    return complex(feet[abs(feet - place).argmin()])
