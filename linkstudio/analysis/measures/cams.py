"""A cam's pressure angle: between the normal at the contact, and the way in which the follower can move there."""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.measures.extremes import Gauge
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import GROUND, Design, Slide, seat_of
from linkstudio.model.geometry import Complexes, Floats, heading
from linkstudio.model.slot_paths import slot_tangent

STEEP = 30.0  # degrees: the usual limit for a follower that slides
STEEP_SWINGING = 35.0


class Cam(NamedTuple):
    """The closed slot `name`, whose follower runs on the straight slide `stem` or swings about `pivot`."""

    name: str
    stem: Slide | None = None
    pivot: str | None = None

    @property
    def steep(self) -> float:
        return STEEP if self.stem else STEEP_SWINGING

    @property
    def gauge(self) -> Gauge:
        return Gauge(self.pressure_angle, 90.0)

    def pressure_angle(self, pose: Pose[Complexes]) -> Floats:
        """From 0° to 90°."""
        contact, normal = _contact(pose, pose.design.slides[self.name])
        if self.stem:
            way = pose.turn(self.stem.guide) * heading(self.stem.angle)
        else:
            way = 1j * (contact - pose.point(str(self.pivot)))
        between = normal * np.conjugate(way)
        return np.degrees(np.arctan2(abs(between.imag), abs(between.real)))


def _contact(pose: Pose[Complexes], slide: Slide) -> tuple[Complexes, Complexes]:
    """A point on the line of action, and that line's direction."""
    cam_turn = pose.turn(slide.guide)
    if slide.face is None:
        pin = pose.point(slide.point)
        return pin, 1j * cam_turn * slot_tangent(slide, pose.uncarry(slide.guide, pin))
    seat = seat_of(pose.design, slide)
    direction = seat.parameter + np.angle(pose.turn(slide.link) * np.conjugate(cam_turn))
    touching = pose.carry(slide.guide, seat.spline.at(direction))
    return touching, cam_turn * np.exp(1j * (direction + math.pi / 2))


def cams_of(machine: Mechanism) -> list[Cam]:
    """Those that move, and whose follower is guided by the ground or by the link that holds the cam's axle."""
    design = machine.design
    names = [name for name, slide in design.slides.items() if slide.is_loop and slide.guide in machine.links]
    return [cam for name in names if (cam := _with_follower(design, name))]


def _with_follower(design: Design, name: str) -> Cam | None:
    cam, follower = design.slides[name].guide, design.slides[name].link
    frames = [GROUND, *(link for point in design.links[cam] for link in design.holders[point])]
    for frame in (link for link in frames if link not in (cam, follower)):
        for stem in design.straight_slides.values():
            if not stem.turns and {stem.link, stem.guide} == {follower, frame}:
                return Cam(name, stem=stem)
        if pivots := design.shared_points(follower, frame):
            return Cam(name, pivot=pivots[0])
    return None
