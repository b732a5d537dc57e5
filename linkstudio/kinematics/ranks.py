"""Place many dyads of pins in one calculation, as for the legs of a walker.

Dyads that stand equally far from the core do not depend on each other. With a few hundred poses the time goes into the
calls of NumPy, so such a *rank* is solved as one dyad whose points are columns.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import cast

import numpy as np

from linkstudio.kinematics.dyads import RRR, Dyad, Side
from linkstudio.kinematics.frames import Frame, Placement
from linkstudio.kinematics.jets import Array, Quantity, rows_of, stack, value_of
from linkstudio.kinematics.plan import Plan

MOST_POSES = 800  # with more, the arrays of one dyad are long enough
_FEWEST_DYADS = 5  # fewer take longer to gather than to solve singly
_JOINTS = ("first", "inner", "second")
_ANY_DYAD = RRR(Side(1, (), 1, "first"), Side(2, (), 2, "second"), "inner")


class _Rank:
    """`numbers` are the dyads' places in the plan."""

    def __init__(self, plan: Plan, numbers: list[int]) -> None:
        self.numbers = numbers
        dyads = [plan.dyads[number] for number in numbers]
        self._bodies = {1: [dyad.first.leader for dyad in dyads], 2: [dyad.second.leader for dyad in dyads]}
        pins = zip(*(map(str, dyad.joints) for dyad in dyads), strict=True)
        self._pins = dict(zip(_JOINTS, pins, strict=True))
        at = plan.skeleton.at
        columns = {joint: np.array([at[pin] for pin in pins])[:, None] for joint, pins in self._pins.items()}
        self._drawn = cast(dict[str, complex], columns)  # the closed forms take an array for any number

    def place(self, placement: Placement, signs: Sequence[int | Array], poses: int) -> None:
        together = Placement(self._drawn, {}, placement.parameter, placement.gauged)
        for joint in ("first", "second"):
            together.points[joint] = stack([placement.point(pin) for pin in self._pins[joint]], poses)
        _ANY_DYAD.place(together, np.array([signs[number] for number in self.numbers], float)[:, None])
        placement.points.update(zip(self._pins["inner"], rows_of(together.points["inner"]), strict=True))
        for side, bodies in self._bodies.items():
            local, world, arm, unit = together.frames[side]
            frames = map(Frame, _numbers(local), rows_of(world), rows_of(arm), _numbers(unit))
            placement.frames.update(zip(bodies, frames, strict=True))
        if placement.gauged:
            placement.gaps += rows_of(together.gaps[0])
            placement.leans += rows_of(together.leans[0])
        if isinstance(together.stretch, np.ndarray):
            placement.add_stretch(together.stretch.max(0))


def _numbers(column: Quantity) -> list[complex]:
    return list(value_of(column).ravel().tolist())


class Ranks:
    """A plan's dyads in an order of solution, each alone or in a rank. It is `useful` if there is any rank."""

    def __init__(self, plan: Plan) -> None:
        self._dyads = plan.dyads
        self._steps: list[int | _Rank] = []
        order: list[int] = []
        for numbers in _levels(plan) if len(plan.dyads) >= _FEWEST_DYADS else ():
            ranked = [number for number in numbers if _is_plain(plan.dyads[number])]
            if len(ranked) < _FEWEST_DYADS:
                ranked = []
            single = sorted(set(numbers).difference(ranked))
            self._steps += [*single, _Rank(plan, ranked)] if ranked else single
            order += single + ranked
        self._as_planned = sorted(range(len(order)), key=order.__getitem__)
        self.useful = len(self._steps) < len(order)

    def place(self, placement: Placement, signs: Sequence[int | Array], poses: int) -> None:
        """As each dyad would in its turn, for one assembly and without rates."""
        for step in self._steps:
            if isinstance(step, _Rank):
                step.place(placement, signs, poses)
            else:
                self._dyads[step].place(placement, signs[step])
        if placement.gauged:
            placement.gaps = [placement.gaps[i] for i in self._as_planned]
            placement.leans = [placement.leans[i] for i in self._as_planned]


def _is_plain(dyad: Dyad) -> bool:
    return isinstance(dyad, RRR) and not (dyad.first.chain or dyad.second.chain)


def _levels(plan: Plan) -> list[list[int]]:
    """The dyads' numbers, grouped by how far each stands from the core."""
    level_of: dict[int, int] = defaultdict(int)  # by body
    levels = defaultdict(list)
    for number, dyad in enumerate(plan.dyads):
        level = 1
        for outer in (dyad.first.outer, dyad.second.outer):
            for body in (plan.owner[outer],) if isinstance(outer, str) else (outer.body, outer.guide):
                level = max(level, level_of[body] + 1)
        level_of.update(dict.fromkeys(dyad.bodies, level))
        levels[level].append(number)
    return [levels[level] for level in sorted(levels)]
