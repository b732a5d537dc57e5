"""The turning joints of any machine, each a crank or a rocker."""

import itertools
from typing import Literal, NamedTuple

import numpy as np

from linkstudio.analysis.measures.extremes import Extremes, Gauge
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import GROUND

JointClass = Literal["crank", "rocker", "fixed"]

_MOST_PAIRED = 4  # links on one pin; of more, each is set against the first only


class Hinge(NamedTuple):
    """`link` turns against `base` at a pin, or at a pin in a slot."""

    point: str
    link: str
    base: str

    @property
    def gauge(self) -> Gauge:
        return turn_gauge(self.link, self.base)


def turn_gauge(link: str, base: str = GROUND) -> Gauge:
    """How far a link has turned against another, from the drawn pose."""
    return Gauge(lambda pose: np.degrees(np.angle(pose.turn(link) * pose.turn(base).conjugate())), is_angle=True)


def hinges_of(machine: Mechanism) -> list[Hinge]:
    """In the order of the points. A pin through three links has a hinge for each two of them. A disc cam has none."""
    design = machine.design
    hinges = []
    for point, holders in design.holders.items():
        links = [link for link in holders if link == GROUND or link in machine.links]
        if len(links) <= _MOST_PAIRED:
            hinges += [Hinge(point, link, base) for base, link in itertools.combinations(links, 2)]
        else:
            hinges += [Hinge(point, link, links[0]) for link in links[1:]]
    own = [slide for slide in design.slides.values() if machine.links & {slide.link, slide.guide}]
    slots = [slide for slide in own if slide.turns and slide.roller is None and slide.face is None]
    return hinges + [Hinge(slot.point, slot.link, slot.guide) for slot in slots]


def joint_class(turn: Extremes) -> JointClass:
    if turn.is_full_turn:
        return "crank"
    return "rocker" if turn.range > 0 else "fixed"
