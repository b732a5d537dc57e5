"""Find the four-bar in a sketch, however it was drawn or named."""

from __future__ import annotations

import cmath
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.chains import PRRP, RRRP, Chain, Planar4R
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose
from linkstudio.kinematics.skeleton import Prism, Skeleton
from linkstudio.model.design import Design
from linkstudio.model.geometry import Floats, cross, dot

# The joints from the ground round, and how many of them come before joint 1 of the chain that they invert.
_FORMS = {"RRRR": 0, "RRRP": 0, "PRRP": 0, "RRPR": 3, "RRPP": 3, "RPPR": 2, "RPRP": 0}
TITLES = {
    "4R": "Four-bar",
    "RRRP": "Slider-crank",
    "PRRP": "Trammel",
    "RRPR": "Inverted slider-crank",
    "RRPP": "Scotch yoke",
    "RPPR": "Oldham coupling",
    "RPRP": "Rapson's slide",
    "spherical": "Spherical four-bar",
}


class Joint(NamedTuple):
    """A pin, or a slide with the direction in which the joint's variable grows as the chain's next link moves."""

    name: str
    point: str
    along: complex | None = None
    sense: int = 1  # of the slide's own travel against the joint's variable


@dataclass(frozen=True)
class FourBar:
    """A single loop of four joints. Joint i is between links i - 1 and i, counted from 0 in the chain's order.

    `links` name one link of each body; the hidden block of a pin in a slot goes by the name of its guide, with which
    it turns. `drawn` are the joints' values in the drawn pose. `ground` and `driven` are places in these lists.
    """

    design: Design
    architecture: str
    chain: Chain | None
    joints: tuple[Joint, ...]
    links: tuple[str, ...]
    bodies: tuple[tuple[str, ...], ...]
    drawn: tuple[float, ...]
    ground: int
    driven: int

    @property
    def flaw(self) -> str | None:
        return self.chain.flaw if self.chain else "Its pins and slides alternate, which none of the four chains' do."

    @property
    def pins(self) -> list[complex]:
        return [self.design.at[joint.point] for joint in self.joints]

    def values(self, pose: Pose) -> Floats:
        """The four joint values in a pose, or rows of them for a pose of arrays."""
        moves = [
            np.angle(pose.turn(self.links[i]) / pose.turn(self.links[i - 1]))
            if joint.along is None
            else joint.sense * pose.slide_travel(joint.name)
            for i, joint in enumerate(self.joints)
        ]
        return np.array([drawn + move for drawn, move in zip(self.drawn, moves, strict=True)])

    def pose(self, values: Floats) -> Pose:
        """The pose with other joint values, which must close the chain; or the poses, for rows of them."""
        centre, turn, shift = self.design.centre, 1 + 0j, 0j
        frames = dict(Pose.drawn(self.design).frames)
        for i in ((self.ground + step) % 4 for step in (1, 2, 3)):
            joint, change = self.joints[i], values[i] - self.drawn[i]
            if joint.along is None:
                arm = turn * (self.design.at[joint.point] - centre)
                turn, shift = turn * np.exp(1j * change), shift + arm * (1 - np.exp(1j * change))
            else:
                shift = shift + turn * joint.along * change
            frames.update(dict.fromkeys(self.bodies[i], (turn, centre + shift)))
        return Pose(self.design, frames)


def recognise(mechanism: Mechanism) -> FourBar | None:
    """The four-bar that a sketch is, if its only loop has four joints and runs through the ground."""
    design, skeleton = mechanism.design, mechanism.skeleton
    loop = _only_loop(skeleton)
    if not loop:
        return None
    joints, bodies = loop
    drive = mechanism.drive
    turned = {skeleton.body_of[link] for link in (drive.link, drive.base)} if drive and drive.link else set()
    options = []
    for js, bs in ((joints, bodies), (joints[::-1], [*bodies[2::-1], 0])):
        letters = "".join("R" if isinstance(joint, str) else "P" for joint in js)
        driven = [
            i
            for i, joint in enumerate(js)
            if (turned == {bs[i - 1], bs[i]} if isinstance(joint, str) else drive and drive.slide == joint.name)
        ]
        if letters in _FORMS:
            options.append(((*driven, 0)[0], letters, js, bs))
    place, letters, joints, bodies = min(options, key=lambda option: option[0])
    shift = _FORMS[letters]
    joints, bodies = joints[shift:] + joints[:shift], bodies[shift:] + bodies[:shift]
    members = tuple(tuple(link for link, of in skeleton.body_of.items() if of == body) for body in bodies)
    guides = {prism.body: design.slides[prism.name].guide for prism in skeleton.prisms}
    links = tuple(held[0] if held else guides[body] for held, body in zip(members, bodies, strict=True))
    pins = [design.at[joint] if isinstance(joint, str) else joint.along for joint in joints]
    chain, drawn, directions = _measure(letters[shift:] + letters[:shift], pins, design.size)
    found = []
    for i, joint in enumerate(joints):
        if isinstance(joint, str):
            found.append(Joint(joint, joint))
        else:
            along = directions.get(i, joint.along)
            sense = round(dot(along, joint.along)) * (1 if joint.body == bodies[i] else -1)
            found.append(Joint(joint.name, joint.point, along, sense))
    architecture = "4R" if letters == "RRRR" else letters
    return FourBar(
        design, architecture, chain, tuple(found), links, members, drawn, bodies.index(0), (place - shift) % 4
    )


def _only_loop(skeleton: Skeleton) -> tuple[list[str | Prism], list[int]] | None:
    """The joints from the ground round, and the body after each. Links that merely hang on the loop are ignored."""
    ends: dict[str | Prism, set[int]] = {point: set(bodies) for point, bodies in skeleton.pins.items()}
    ends.update({prism: {prism.body, prism.guide} for prism in skeleton.prisms})
    held = defaultdict(list)
    for joint, bodies in ends.items():
        for body in bodies:
            held[body].append(joint)
    queue = list(held)
    for body in queue:
        live = [joint for joint in held[body] if body in ends[joint] and len(ends[joint]) > 1]
        if len(live) == 1:
            ends[live[0]].remove(body)
            queue += ends[live[0]]
    ends = {joint: bodies for joint, bodies in ends.items() if len(bodies) > 1}
    if len(ends) != 4 or any(len(bodies) != 2 for bodies in ends.values()):
        return None
    joints, order = [], [0]
    while following := [joint for joint in ends if order[-1] in ends[joint]]:
        joints.append(following[0])
        order += ends.pop(following[0]) - {order[-1]}
    sound = len(set(order)) == 4 and order[4:] == [0] and sum(isinstance(joint, str) for joint in joints) > 1
    return (joints, order[1:]) if sound else None


def _measure(
    letters: str, joints: list[complex], size: float
) -> tuple[Chain | None, tuple[float, ...], dict[int, complex]]:
    """From pins' places and slides' directions: the chain, its joint values, and each slide's `Joint.along`."""
    if letters == "RRRR":
        links = [joints[(i + 1) % 4] - joints[i] for i in range(4)]
        turns = (cmath.phase(links[i] * links[i - 1].conjugate()) for i in range(4))
        return Planar4R(tuple(map(abs, links))), tuple(turns), {}
    if letters == "RRRP":
        pivot, pin, slider, up = joints
        offset = cross(up, slider - pivot)
        up *= -1 if (offset if abs(offset) > 1e-9 * size else dot(up, slider - pivot)) < 0 else 1
        crank, rod = (pin - pivot) * 1j / up, (slider - pin) * 1j / up
        first, third = cmath.phase(crank), -cmath.phase(rod)
        chain = RRRP((abs(crank), abs(rod), abs(offset) if abs(offset) > 1e-9 * size else 0.0))
        return chain, (first, -first - third, third, (crank + rod).imag), {3: -up}
    if letters == "PRRP":
        across, first_pin, second_pin, slanted = joints
        slanted *= -1 if cross(across, slanted) < 0 else 1
        bar, slant = (second_pin - first_pin) / across, slanted / across
        twist, second = cmath.phase(-slant.conjugate()), cmath.phase(bar / 1j)
        far = bar.imag / slant.imag if slant.imag else 0.0
        values = (far * slant.real - bar.real, second, -twist - second, far)
        return PRRP((abs(bar), twist)), values, {0: across, 3: -slanted}
    return None, (0.0,) * 4, {}
