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
        links, points = [GROUND], list[str]()
        while len(pins := [p for p in design.links[links[-1]] if len(design.holders[p]) > 1 and p not in points]) == 1:
            if len(holders := design.holders[pins[0]]) != 2:
                return None
            links.append(holders[holders[0] == links[-1]])
            points += pins
        if pins or design.slides or len(points) not in (2, 3) or len(links) != len(design.links):
            return None
        points.append(max(design.links[links[-1]], key=lambda p: (p in design.traces, design.distance(p, points[-1]))))
        arm = cls(design, tuple(links[1:]), tuple(points))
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
        return max(0.0, 2 * max(self.lengths) - sum(self.lengths)), sum(self.lengths)

    def places(self, angles: Sequence[float]) -> list[complex]:
        """Where `points` are at these joint angles."""
        if len(angles) != len(self.links):
            raise DesignError(f"This arm has {len(self.links)} joint angles, not {len(angles)}.")
        spans = (length * heading(a) for length, a in zip(self.lengths, itertools.accumulate(angles), strict=True))
        return list(itertools.accumulate(spans, initial=self.design.at[self.points[0]]))

    def forward(self, angles: Sequence[float]) -> tuple[float, float, float]:
        """The tip's x and y, and the last link's direction."""
        tip = self.places(angles)[-1]
        return tip.real, tip.imag, math.remainder(sum(angles), 360)

    def inverse(self, x: float, y: float, angle: float | None = None) -> list[tuple[float, ...]]:
        """Both elbows' joint angles, the left-turning one first. A 3R arm keeps its direction by default."""
        first, second, *hand = self.lengths
        angle = sum(self.angles) if angle is None else angle
        target = complex(x, y) - sum(hand) * heading(angle) - self.design.at[self.points[0]]
        distance, slack, units = abs(target), 1e-12 * (first + second), self.design.units
        if not abs(first - second) - slack <= distance <= first + second + slack:
            what = "At that angle the wrist would be" if hand else "The target is"
            far = distance > first + second
            limit = f"reach only {first + second:.4g}" if far else f"fold no closer than {abs(first - second):.4g}"
            raise DesignError(f"{what} {distance:.4g} {units} from the base, and two links {limit} {units}.")
        elbow = math.acos(max(-1.0, min(1.0, (distance**2 - first**2 - second**2) / (2 * first * second))))
        found = []
        for bend in (elbow, -elbow):
            shoulder = bearing(target) - bearing(first + cmath.rect(second, bend))
            angles = (shoulder, math.degrees(bend), angle - shoulder - math.degrees(bend))
            found.append(tuple(math.remainder(each, 360) for each in angles[: len(self.links)]))
        return found

    def posed(self, angles: Sequence[float]) -> Design:
        design, frames = self.design, dict(Pose.drawn(self.design).frames)
        turns = itertools.accumulate(new - old for new, old in zip(angles, self.angles, strict=False))
        for link, point, place, turn in zip(self.links, self.points, self.places(angles), turns, strict=False):
            frames[link] = (heading(turn), place + heading(turn) * (design.centre - design.at[point]))
        return Pose(design, frames).redrawn()
