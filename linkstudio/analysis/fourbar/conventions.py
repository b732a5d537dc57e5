"""A four-bar's joint values as textbooks count them: at a fixed pivot, the link's own angle from the x axis."""

import math
from typing import NamedTuple

from linkstudio.analysis.fourbar.recognition import FourBar
from linkstudio.model.directions import directions


class PivotAngle(NamedTuple):
    """The angle of `link` is `sign` times the joint's DH angle, plus `offset` radians."""

    link: str
    sign: int
    offset: float


def pivot_angles(four_bar: FourBar | None) -> dict[int, PivotAngle]:
    """By the joint's place in the chain, for the pins on the ground."""
    if four_bar is None:
        return {}
    drawn = directions(four_bar.design)
    after_ground = (four_bar.ground + 1) % 4
    found = {}
    for joint, link, sign in (
        (after_ground, four_bar.links[after_ground], 1),
        (four_bar.ground, four_bar.links[four_bar.ground - 1], -1),
    ):
        if four_bar.joints[joint].along is None:
            found[joint] = PivotAngle(link, sign, math.radians(drawn[link].angle) - sign * four_bar.drawn[joint])
    return found
