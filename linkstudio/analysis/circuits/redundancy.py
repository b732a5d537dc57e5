"""Redundant links: loops with more equations than unknowns, which close only because the dimensions are special.

For each spare equation, one joint is given *play*: a slide in series with it, whose travel is one more unknown. A bar
with play along its own line is as good as left out. The loops are then square, and are solved like any others. The
mechanism's own assemblies and circuits are those in which no play is taken up.
"""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.circuits.driving import Driving
from linkstudio.errors import DesignError
from linkstudio.kinematics.loops import Loops, null_space
from linkstudio.kinematics.pose import Pose
from linkstudio.kinematics.skeleton import GROUND_BODY, Prism, Skeleton
from linkstudio.model.geometry import Floats

_SINGULAR = 1e-7  # a singular value of the Jacobian that counts as a freedom
_ASKEW = cmath.exp(0.9553j)  # a direction of play that no one draws


class Play(NamedTuple):
    """The `prism` that gives play to a `part`: a link or a slide, by its name."""

    prism: str
    part: str


class Loosened(NamedTuple):
    """Square `loops`, and the `plays` that made them so."""

    loops: Loops
    plays: list[Play]


def spare_equations(loops: Loops, driving: Driving) -> int:
    passive_joints = loops.unknowns - 2 - len(driving.held)  # all but the drives and the parameter
    return 2 * len(loops.closure) - passive_joints


def unknowns_in(loops: Loops, pose: Pose[complex]) -> Floats:
    """The loops' unknowns in a pose of the design, in which no joint has play."""
    by_term = np.zeros(loops.unknowns + 1)
    for link, body in loops.skeleton.body_of.items():
        by_term[loops.term_of[body]] = cmath.phase(pose.turn(link))
    for term, prism in enumerate(loops.prisms, loops.turns + 1):
        if prism.name in pose.design.slides:
            by_term[term] = pose.slide_travel(prism.name) / pose.design.size
    return by_term[1:]


def _is_determined(loops: Loops, driving: Driving, pose: Pose[complex]) -> bool:
    """Whether nothing can move in this pose while all the drives are held."""
    jacobian = loops.jacobian(unknowns_in(loops, pose))[:, :-1]
    return not len(null_space(np.vstack([jacobian, driving.rows(loops)]), _SINGULAR))


def _with_loose_pin(skeleton: Skeleton, name: str, point: str, body: int, along: complex) -> Skeleton:
    block = max(skeleton.bodies) + 1
    holders = (*(other for other in skeleton.holders[point] if other != body), block)
    prisms = (*skeleton.prisms, Prism(name, block, body, point, along))
    return replace(skeleton, holders={**skeleton.holders, point: holders}, prisms=prisms)


def _with_loose_slide(skeleton: Skeleton, name: str, prism: Prism) -> Skeleton:
    block = max(skeleton.bodies) + 1
    across = Prism(name, block, prism.guide, prism.point, 1j * prism.along)
    prisms = [each._replace(guide=block) if each == prism else each for each in skeleton.prisms]
    return replace(skeleton, prisms=(*prisms, across))


def _pins_of(skeleton: Skeleton, link: str) -> list[str]:
    return [point for point, bodies in skeleton.pins.items() if skeleton.body_of[link] in bodies]


def _equal_neighbours(skeleton: Skeleton, link: str) -> int:
    """How many arms at a bar's two pins are as long as the bar. Such a pair can fold, and swing as in a kite."""
    first, second = _pins_of(skeleton, link)
    length = abs(skeleton.at[second] - skeleton.at[first])
    count = 0
    for pin in (first, second):
        for other, bodies in skeleton.pins.items():
            is_arm = other not in (first, second) and not set(bodies).isdisjoint(skeleton.pins[pin])
            if is_arm and abs(abs(skeleton.at[other] - skeleton.at[pin]) - length) < skeleton.tolerance:
                count += 1
    return count


def _ways_to_loosen(skeleton: Skeleton, driving: Driving, name: str) -> Iterator[tuple[str, Skeleton]]:
    """A part, and the skeleton with play in it: bars, then slides, then any pin; of each, the last drawn first.

    The side of a rhombus goes before other bars, so that no part is left to swing that the redundant link would hold.
    """
    design = driving.design
    driven = {drive.link for drive in (driving.moving, *driving.held)}
    links = [link for link in reversed(list(design.links)) if skeleton.body_of[link] != GROUND_BODY]
    bars = [link for link in links if len(_pins_of(skeleton, link)) == 2]
    for bar in sorted(bars, key=lambda bar: (bar in driven, -_equal_neighbours(skeleton, bar))):
        first, second = _pins_of(skeleton, bar)
        if not design.coincide(first, second):
            span = skeleton.at[second] - skeleton.at[first]
            yield bar, _with_loose_pin(skeleton, name, second, skeleton.body_of[bar], span / abs(span))
    for prism in reversed(skeleton.prisms):
        if prism.name in design.slides:
            yield prism.name, _with_loose_slide(skeleton, name, prism)
    for link in links:
        for pin in _pins_of(skeleton, link):
            yield link, _with_loose_pin(skeleton, name, pin, skeleton.body_of[link], _ASKEW)


def _loosened_once(before: Loosened, driving: Driving) -> Loosened:
    """Play must add no freedom; if it can be helped, not even in the drawn pose."""
    name = f"play {len(before.plays)}"
    while name in driving.design.slides:
        name += "'"
    general = driving.general_poses
    for poses in ([Pose.drawn(driving.design), *general], general):
        for part, skeleton in _ways_to_loosen(before.loops.skeleton, driving, name):
            loops = Loops(skeleton)
            if all(_is_determined(loops, driving, pose) for pose in poses):
                return Loosened(loops, [*before.plays, Play(name, part)])
    raise DesignError(
        "A part of the mechanism is both redundant and shaky, so its assemblies cannot be counted. "
        "Draw each rigid part as a single link."
    )


def loosened(loops: Loops, driving: Driving) -> Loosened:
    """With play for every spare equation; the same loops if there is none."""
    found = Loosened(loops, [])
    for _ in range(spare_equations(loops, driving)):
        found = _loosened_once(found, driving)
    return found
