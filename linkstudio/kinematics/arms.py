"""Open chains of two or three turning joints: forward and inverse kinematics."""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from linkstudio.errors import DesignError
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import bearing, heading

_REACH_SLACK = 1e-12  # of the reach: a target that is less far outside is on the edge, but for round-off


@dataclass(frozen=True)
class Arm:
    """`points` are the joints from the ground out, and last the tip. Angles are degrees: the first is the first
    link's direction, and each later one is the turn from the link before."""

    design: Design
    links: tuple[str, ...]
    points: tuple[str, ...]

    @classmethod
    def of(cls, design: Design) -> Arm | None:
        """The arm that a sketch is, if it is one. Its tip is a traced point of the last link, or the farthest."""
        links = [GROUND]
        joints: list[str] = []
        while True:
            onward = [p for p in design.links[links[-1]] if len(design.holders[p]) > 1 and p not in joints]
            if not onward:
                break
            holders = design.holders[onward[0]]
            if len(onward) > 1 or len(holders) != 2:  # the chain branches
                return None
            joints.append(onward[0])
            links.append(next(link for link in holders if link != links[-1]))
        if design.slides or design.gears or len(joints) not in (2, 3) or len(links) != len(design.links):
            return None
        tip = max(design.links[links[-1]], key=lambda p: (p in design.traces, design.distance(p, joints[-1])))
        arm = cls(design, tuple(links[1:]), (*joints, tip))
        return arm if all(arm.lengths[:2]) else None

    @property
    def _spans(self) -> list[complex]:
        return [self.design.at[q] - self.design.at[p] for p, q in itertools.pairwise(self.points)]

    @property
    def lengths(self) -> list[float]:
        return [abs(span) for span in self._spans]

    @property
    def angles(self) -> tuple[float, ...]:
        """Those of the drawn pose."""
        directions = [0.0, *map(bearing, self._spans)]
        return tuple(math.remainder(b - a, 360) for a, b in itertools.pairwise(directions))

    @property
    def reach(self) -> tuple[float, float]:
        """The least and greatest distance of the tip from the base."""
        stretched = sum(self.lengths)
        folded = 2 * max(self.lengths) - stretched  # the longest link less all the others
        return max(0.0, folded), stretched

    def places(self, angles: Sequence[float]) -> list[complex]:
        """Where `points` are at these joint angles."""
        if len(angles) != len(self.links):
            raise DesignError(f"This arm has {len(self.links)} joint angles, not {len(angles)}.")
        directions = itertools.accumulate(angles)
        spans = (length * heading(direction) for length, direction in zip(self.lengths, directions, strict=True))
        return list(itertools.accumulate(spans, initial=self.design.at[self.points[0]]))

    def forward(self, angles: Sequence[float]) -> tuple[float, float, float]:
        """The tip's x and y, and the last link's direction."""
        tip = self.places(angles)[-1]
        return tip.real, tip.imag, math.remainder(sum(angles), 360)

    def inverse(self, x: float, y: float, angle: float | None = None) -> list[tuple[float, ...]]:
        """Both elbows' joint angles, the left-turning one first. A 3R arm keeps its direction by default."""
        first, second, *hand = self.lengths
        angle = sum(self.angles) if angle is None else angle
        wrist = complex(x, y) - sum(hand) * heading(angle) - self.design.at[self.points[0]]
        distance = abs(wrist)
        self._check_reach(distance)
        cosine = (distance**2 - first**2 - second**2) / (2 * first * second)  # the law of cosines
        bend = math.acos(max(-1.0, min(1.0, cosine)))
        solutions = []
        for elbow in (bend, -bend):
            shoulder = bearing(wrist) - bearing(first + cmath.rect(second, elbow))
            angles = [shoulder, math.degrees(elbow)]
            if hand:
                angles.append(angle - shoulder - math.degrees(elbow))
            solutions.append(tuple(math.remainder(each, 360) for each in angles))
        return solutions

    def _check_reach(self, distance: float) -> None:
        """Refuse a distance from the base that the first two links cannot span."""
        first, second, *hand = self.lengths
        folded = abs(first - second)
        stretched = first + second
        slack = _REACH_SLACK * stretched
        if folded - slack <= distance <= stretched + slack:
            return
        what = "At that angle the wrist would be" if hand else "The target is"
        limit = f"reach only {stretched:.4g}" if distance > stretched else f"fold no closer than {folded:.4g}"
        units = self.design.units
        raise DesignError(f"{what} {distance:.4g} {units} from the base, and two links {limit} {units}.")

    def posed(self, angles: Sequence[float]) -> Design:
        """The design redrawn at these joint angles."""
        design = self.design
        places = self.places(angles)
        frames = dict(Pose.drawn(design).frames)
        turned = 0.0
        for link, joint, place, new, old in zip(self.links, self.points, places, angles, self.angles, strict=False):
            turned += new - old
            turn = heading(turned)
            frames[link] = (turn, place + turn * (design.centre - design.at[joint]))
        return Pose(design, frames).redrawn()
