"""Place every body at given values of the parameter, in a given assembly."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.core import Core
from linkstudio.kinematics.dyads import Parameter, Placement, driven_frames
from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.plan import Plan
from linkstudio.model.geometry import Complexes, Floats

MOST_TURNS = 24  # of the fastest drive; drives that take longer to repeat count as never repeating
FARTHEST_SLIDE = 200.0  # sizes; a slide that goes further counts as endless


class Mode(NamedTuple):
    """An assembly: the core's arc, and each dyad's sign."""

    arc: int
    signs: tuple[int, ...]


class Solver:
    """A plan made ready to solve. `period` is the parameter's, if the inputs have one; `reach` widens the horizon."""

    def __init__(self, plan: Plan, reach: float = 0.0) -> None:
        self.plan, self.skeleton = plan, plan.skeleton
        self.turning = any(each.slide is None and each.rate for each in plan.inputs)
        self.period = _period(plan)
        self.horizon = max(MOST_TURNS * math.tau if self.turning else FARTHEST_SLIDE, 1.01 * reach)
        self.tolerance, self.driven = plan.skeleton.tolerance, bool(plan.inputs)
        self.flips = tuple(dyad.flips for dyad in plan.dyads)
        self.core: Core | None = None
        if not plan.closed_form and len(plan.core) > 1:
            self.core = Core(Loops(plan.skeleton, plan.inputs, plan.core), self.horizon + 1)
        looks = [dyad.inspect(plan.skeleton.at) for dyad in plan.dyads]
        self.drawn = Mode(0, tuple(1 if look[0] >= 0 else -1 for look in looks))
        self.regular = all(abs(look[0]) > 1e-3 for look in looks)  # plainly so, in the drawn pose
        # A dyad whose gap is below its slack when another's vanishes is singular with it.
        self.slack = np.array([1e-4 if look[2] else 50 * plan.skeleton.tolerance for look in looks])

    def place(self, parameter: Parameter, mode: Mode, gaps: bool = False) -> Placement:
        placement = Placement(self.skeleton.at, self.plan.owner, parameter)
        placement.gaps = [] if gaps else None
        if self.core:
            placement.frames = self.core.frames(mode.arc, parameter.values)
        else:
            placement.frames = driven_frames(0, self.plan.chain, parameter)
        for dyad, sign in zip(self.plan.dyads, mode.signs, strict=True):
            dyad.place(placement, sign)
        return placement

    def probe(self, q: Floats, mode: Mode) -> tuple[Floats, Complexes]:
        """Each dyad's gap and each body's turn, one row each."""
        placement = self.place(Parameter(q), mode, gaps=True)
        gaps, turns = np.empty((len(mode.signs), len(q))), np.empty((len(placement.frames), len(q)), complex)
        for i, gap in enumerate(placement.gaps or ()):
            gaps[i] = gap
        for i, frame in enumerate(placement.frames.values()):
            turns[i] = frame.turn
        return gaps, turns


def _period(plan: Plan) -> float | None:
    turns = 1
    for each in plan.inputs:
        ratio = Fraction(each.rate).limit_denominator(MOST_TURNS)
        if (each.slide and each.rate) or abs(ratio - each.rate) > 1e-13:
            return None
        turns = math.lcm(turns, ratio.denominator)
    return turns * math.tau if turns <= MOST_TURNS else None
