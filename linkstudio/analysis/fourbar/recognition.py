"""Find the four-bar in a sketch, however it was drawn or named.

Links that merely hang on the rest are pruned. If one loop of four joints through the ground is left, its pins (R) and
slides (P) spell the architecture, read in the direction that reaches the driven joint first. An inversion is then
renumbered as the chain that it inverts, and that chain's DH parameters are measured from the drawn pose.
"""

from __future__ import annotations

import cmath
from collections import defaultdict, deque
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.chains import PRRP, RRRP, Chain, Planar4R
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose
from linkstudio.kinematics.skeleton import Prism, Skeleton
from linkstudio.model.design import Design
from linkstudio.model.geometry import Floats, cross, dot

# The joints from the ground round, and how many of them come before joint 1 of the chain that they invert.
_JOINTS_BEFORE_FIRST = {"RRRR": 0, "RRRP": 0, "PRRP": 0, "RRPR": 3, "RRPP": 3, "RPPR": 2, "RPRP": 0}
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
_NO_OFFSET = 1e-9  # of the design's size: a slide that passes nearer to the crank's pivot is meant to go through it
_GROUND_BODY = 0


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

    def values(self, pose: Pose[Any]) -> Floats:
        """The four joint values in a pose, or rows of them for a pose of arrays."""
        values = []
        for i, joint in enumerate(self.joints):
            if joint.along is None:
                change = np.angle(pose.turn(self.links[i]) / pose.turn(self.links[i - 1]))
            else:
                change = joint.sense * pose.slide_travel(joint.name)
            values.append(self.drawn[i] + change)
        return np.array(values)

    def pose(self, values: Floats) -> Pose[Any]:
        """The pose with other joint values, which must close the chain; or the poses, for rows of them."""
        centre = self.design.centre
        frames = dict(Pose.drawn(self.design).frames)
        # From the ground on, each link moves as the one before it does, and by its own joint's change.
        turn = 1 + 0j
        shift = 0j
        for step in (1, 2, 3):
            i = (self.ground + step) % 4
            joint = self.joints[i]
            change = values[i] - self.drawn[i]
            if joint.along is None:
                own_turn = np.exp(1j * change)
                arm = turn * (self.design.at[joint.point] - centre)
                shift = shift + arm * (1 - own_turn)
                turn = turn * own_turn
            else:
                shift = shift + turn * joint.along * change
            for link in self.bodies[i]:
                frames[link] = (turn, centre + shift)
        return Pose(self.design, frames)


class _Loop(NamedTuple):
    """Four joints in order, each a pin's name or a slide, and the body after each."""

    joints: list[str | Prism]
    bodies: list[int]

    @property
    def letters(self) -> str:
        return "".join("R" if isinstance(joint, str) else "P" for joint in self.joints)

    def backwards(self) -> _Loop:
        """From the same body, the other way round."""
        first, second, third, start = self.bodies
        return _Loop(self.joints[::-1], [third, second, first, start])

    def starting_at(self, joint: int) -> _Loop:
        return _Loop(self.joints[joint:] + self.joints[:joint], self.bodies[joint:] + self.bodies[:joint])


class _Measurement(NamedTuple):
    """A chain, its joint values as drawn, and each slide's `Joint.along`."""

    chain: Chain | None
    values: tuple[float, ...]
    directions: dict[int, complex]


def recognise(mechanism: Mechanism) -> FourBar | None:
    """The four-bar that a sketch is, if its only loop has four joints and runs through the ground."""
    design = mechanism.design
    skeleton = mechanism.skeleton
    found = _only_loop(skeleton) if skeleton.is_plain else None
    if found is None:
        return None
    readings = [loop for loop in (found, found.backwards()) if loop.letters in _JOINTS_BEFORE_FIRST]
    from_ground = min(readings, key=lambda loop: _driven_joint(loop, mechanism))
    first_joint = _JOINTS_BEFORE_FIRST[from_ground.letters]
    loop = from_ground.starting_at(first_joint)

    measured = _measure(loop, design)
    bodies = tuple(tuple(link for link, own in skeleton.body_of.items() if own == body) for body in loop.bodies)
    guide_of_block = {prism.body: design.slides[prism.name].guide for prism in skeleton.prisms}
    links = tuple(held[0] if held else guide_of_block[body] for held, body in zip(bodies, loop.bodies, strict=True))
    return FourBar(
        design=design,
        architecture="4R" if from_ground.letters == "RRRR" else from_ground.letters,
        chain=measured.chain,
        joints=tuple(_joint(loop, i, measured) for i in range(4)),
        links=links,
        bodies=bodies,
        drawn=measured.values,
        ground=loop.bodies.index(_GROUND_BODY),
        driven=(_driven_joint(from_ground, mechanism) - first_joint) % 4,
    )


def _driven_joint(loop: _Loop, mechanism: Mechanism) -> int:
    """Its place in the loop; the first if none is driven."""
    drive = mechanism.drive
    if not drive:
        return 0
    body_of = mechanism.skeleton.body_of
    turned = {body_of[drive.link], body_of[drive.base]} if drive.link else set()
    for i, joint in enumerate(loop.joints):
        if isinstance(joint, str):
            if turned == {loop.bodies[i - 1], loop.bodies[i]}:
                return i
        elif drive.slide == joint.name:
            return i
    return 0


def _joint(loop: _Loop, place: int, measured: _Measurement) -> Joint:
    joint = loop.joints[place]
    if isinstance(joint, str):
        return Joint(name=joint, point=joint)
    along = measured.directions.get(place, joint.along)
    sense = round(dot(along, joint.along))
    if joint.body != loop.bodies[place]:  # the chain's next link is the guide
        sense = -sense
    return Joint(joint.name, joint.point, along, sense)


def _joints_on_loops(skeleton: Skeleton) -> dict[str | Prism, set[int]]:
    """Each joint and its bodies, after pruning every body that hangs by one joint, and so on inwards."""
    bodies_at: dict[str | Prism, set[int]] = {point: set(bodies) for point, bodies in skeleton.pins.items()}
    for prism in skeleton.prisms:
        bodies_at[prism] = {prism.body, prism.guide}
    joints_of = defaultdict(list)
    for joint, bodies in bodies_at.items():
        for body in bodies:
            joints_of[body].append(joint)
    queue = deque(joints_of)
    while queue:
        body = queue.popleft()
        shared = [joint for joint in joints_of[body] if body in bodies_at[joint] and len(bodies_at[joint]) > 1]
        if len(shared) == 1:
            neighbours = bodies_at[shared[0]]
            neighbours.remove(body)
            queue.extend(neighbours)
    return {joint: bodies for joint, bodies in bodies_at.items() if len(bodies) > 1}


def _only_loop(skeleton: Skeleton) -> _Loop | None:
    """From the ground round. It needs two pins: with three slides nothing turns."""
    unvisited = _joints_on_loops(skeleton)
    if len(unvisited) != 4 or any(len(bodies) != 2 for bodies in unvisited.values()):
        return None
    loop = _Loop([], [])
    body = _GROUND_BODY
    while unvisited:
        joint = next((joint for joint, bodies in unvisited.items() if body in bodies), None)
        if joint is None:
            return None
        (body,) = unvisited.pop(joint) - {body}
        loop.joints.append(joint)
        loop.bodies.append(body)
    is_one_ring = body == _GROUND_BODY and len(set(loop.bodies)) == 4
    return loop if is_one_ring and loop.letters.count("R") >= 2 else None


def _measure(loop: _Loop, design: Design) -> _Measurement:
    """From the pins' places and the slides' directions."""
    joints = [design.at[joint] if isinstance(joint, str) else joint.along for joint in loop.joints]
    if loop.letters == "RRRR":
        return _measure_4r(joints)
    if loop.letters == "RRRP":
        return _measure_rrrp(joints, design.size)
    if loop.letters == "PRRP":
        return _measure_prrp(joints)
    return _Measurement(None, (0.0, 0.0, 0.0, 0.0), {})


def _measure_4r(pins: list[complex]) -> _Measurement:
    links = [pins[(i + 1) % 4] - pins[i] for i in range(4)]
    turns = tuple(cmath.phase(links[i] * links[i - 1].conjugate()) for i in range(4))
    return _Measurement(Planar4R(tuple(map(abs, links))), turns, {})


def _measure_rrrp(joints: list[complex], size: float) -> _Measurement:
    """The chain's y axis, `up`, runs along the slide, so that the offset is positive; with none, so that d4 is."""
    pivot, crank_pin, slider_pin, up = joints
    offset = cross(up, slider_pin - pivot)
    if abs(offset) <= _NO_OFFSET * size:
        offset = 0.0
    side = offset or dot(up, slider_pin - pivot)
    if side < 0:
        up *= -1
    crank = (crank_pin - pivot) * 1j / up
    rod = (slider_pin - crank_pin) * 1j / up
    first = cmath.phase(crank)
    third = -cmath.phase(rod)
    chain = RRRP((abs(crank), abs(rod), abs(offset)))
    return _Measurement(chain, (first, -first - third, third, (crank + rod).imag), {3: -up})


def _measure_prrp(joints: list[complex]) -> _Measurement:
    """The chain's x axis runs along the first slide, and the last slide points to its left."""
    first_slide, first_pin, second_pin, last_slide = joints
    if cross(first_slide, last_slide) < 0:
        last_slide *= -1
    bar = (second_pin - first_pin) / first_slide
    slant = last_slide / first_slide
    twist = cmath.phase(-slant.conjugate())
    second = cmath.phase(bar / 1j)
    d4 = bar.imag / slant.imag if slant.imag else 0.0
    d1 = d4 * slant.real - bar.real
    return _Measurement(PRRP((abs(bar), twist)), (d1, second, -twist - second, d4), {0: first_slide, 3: -last_slide})
