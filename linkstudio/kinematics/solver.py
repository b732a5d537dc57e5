"""Place every body at given values of the parameter, in a given assembly, and measure how well the joints fit."""

import copy
import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.core import Core
from linkstudio.kinematics.frames import STILL, Frame, Parameter, Placement, driven_frames
from linkstudio.kinematics.jets import Array, Quantity, stack, value_of
from linkstudio.kinematics.plan import Plan
from linkstudio.kinematics.ranks import MOST_POSES, Ranks
from linkstudio.kinematics.skeleton import GROUND_BODY
from linkstudio.model.geometry import Complexes, Floats, Indices, cross

MOST_TURNS = 24  # of the fastest drive; drives that take longer to repeat count as never repeating
MOST_GEARED_TURNS = 200  # likewise for gears that stay in closed form, and
_MOST_CORE_TURNS = 100  # for those that do not
FARTHEST_SLIDE = 200.0  # sizes; a slide that goes further counts as endless
_OVERHEAD = 3  # of a placement, in dyads
_POSES_A_CALL = 800  # that take NumPy as long to compute as it takes to be called
_EXACT_RATIO = 1e-13  # two speeds are in a whole ratio if only round-off says otherwise


class Mode(NamedTuple):
    """An assembly: the core's arc, and each dyad's sign, then a 1 for each open slot.

    To try many at once, a sign may be an array.
    """

    arc: int
    signs: tuple[int | Array, ...]


class Probe(NamedTuple):
    """Each dyad's gap and each body's turn, one row each, with a column for each value of the parameter."""

    gaps: Floats
    turns: Complexes


class _Joints(NamedTuple):
    """For every joint: its two bodies' places among a state's turns, its point, and its direction, or 0 for a pin."""

    first: Indices
    second: Indices
    at: Complexes
    along: Complexes


class Solver:
    """A plan made ready to solve. `period` is the parameter's, if the inputs have one; `reach` widens the horizon.

    A pose's *state* is a column of numbers that fix it and change smoothly with it: each body's turn, and then
    each body's origin. `work` counts the calculations so far, in units of about one dyad's, and `patience` is the
    share of the usual work that the circuit may take.
    """

    def __init__(self, plan: Plan, reach: float = 0.0, patience: float = 1.0) -> None:
        self.patience = patience
        self.plan = plan
        self.skeleton = plan.skeleton
        self.tolerance = plan.skeleton.tolerance
        self.driven = bool(plan.inputs)
        self.turning = any(each.slide is None and each.rate for each in plan.inputs)
        self.period = _period(plan)
        self.fastest_wheel = _fastest_wheel(plan)
        self.horizon = max(_most_turns(plan, self.period) * math.tau if self.turning else FARTHEST_SLIDE, 1.01 * reach)
        self.shown = _shown(plan, self.turning)
        # An open slot counts as one more dyad, whose gap is the room that its pin has, and which cannot flip.
        slots = len(plan.skeleton.slot_ends)
        self.flips = tuple(dyad.flips for dyad in plan.dyads) + (False,) * slots
        self._ranks = Ranks(plan)
        self.core: Core | None = None
        if not plan.closed_form and len(plan.core) > 1:
            loops = copy.copy(plan.core_loops)  # to count only this solver's work
            self.core = Core(loops, self.horizon + 1, patience)
        leans = [dyad.drawn_lean(plan.skeleton.at) for dyad in plan.dyads]
        self.drawn = Mode(0, tuple(1 if lean >= 0 else -1 for lean in leans) + (1,) * slots)
        self.drawn_gaps = [dyad.drawn_gap(plan.skeleton.at) for dyad in plan.dyads] + [1.0] * slots
        self.body_count = len(plan.skeleton.bodies)
        self.work = self.core.work if self.core else 0.0

    def place(self, parameter: Parameter, mode: Mode, gauged: bool = False) -> Placement:
        placement = Placement(self.skeleton.at, self.plan.owner, parameter, gauged)
        if self.core:
            placement.frames, placement.stretch = self.core.frames(mode.arc, parameter.values)
        else:
            placement.frames = driven_frames(GROUND_BODY, self.plan.chain, parameter)
        self._place_dyads(placement, mode)
        for _, point, guide, curve in self.skeleton.slot_ends if gauged else ():
            frame = placement.frames[guide]
            shift = (placement.point(point) - frame.at(self.skeleton.at[point])) / frame.turn
            placement.gaps.append(curve.room(value_of(shift)))
            placement.leans.append(1.0)
        return placement

    def _place_dyads(self, placement: Placement, mode: Mode) -> None:
        if self._ranks.useful and all(isinstance(sign, int) for sign in mode.signs):
            q = placement.parameter.values
            if isinstance(q, np.ndarray) and q.ndim == 1 and len(q) <= MOST_POSES:
                self._ranks.place(placement, mode.signs, len(q))
                return
        for dyad, sign in zip(self.plan.dyads, mode.signs, strict=False):
            dyad.place(placement, sign)

    def gauge(self, q: Floats, mode: Mode) -> Placement:
        """Place the bodies with each dyad's gap and lean, and count the work."""
        self.work += (len(mode.signs) + _OVERHEAD) * (1 + len(q) / _POSES_A_CALL)
        if not self.core:
            return self.place(Parameter(q), mode, gauged=True)
        before = self.core.work
        placement = self.place(Parameter(q), mode, gauged=True)
        self.work += self.core.work - before
        return placement

    def probe(self, q: Floats, mode: Mode) -> Probe:
        placement = self.gauge(q, mode)
        return Probe(stack(placement.gaps, len(q), float), stack(self.turns(placement), len(q)))

    def turns(self, placement: Placement) -> list[Quantity]:
        """Each body's turn, in no set order."""
        return [frame.turn for frame in placement.frames.values()]

    def movements(self, states: Complexes, settled: int) -> tuple[Floats, Floats]:
        """How far the bodies have turned and stacked pins have parted, up to the first `settled` dyads."""
        unsettled = [body for dyad in self.plan.dyads[settled:] for body in dyad.bodies]
        known = ~np.isin(self.skeleton.bodies, unsettled)
        turns, origins = states[: self.body_count], states[self.body_count :]
        row = {body: i for i, body in enumerate(self.skeleton.bodies)}
        stacked = [(row[first], row[second], at) for first, second, at in self.skeleton.stacked_pins]
        partings = [
            abs(origins[first] - origins[second] + (turns[first] - turns[second]) * at)
            for first, second, at in stacked
            if known[first] and known[second]
        ]
        return np.angle(turns[known]), stack(partings, states.shape[1], float)

    def state(self, placement: Placement, count: int) -> Complexes:
        frames = [placement.frames[body] for body in self.skeleton.bodies]
        return stack([frame.turn for frame in frames] + [frame.at(0j) for frame in frames], count)

    @cached_property
    def drawn_state(self) -> Complexes:
        return np.repeat([1 + 0j, 0j], self.body_count)

    def placement(self, state: Sequence[Quantity], parameter: Parameter) -> Placement:
        """The bodies in a state, whose entries may be numbers, arrays or jets."""
        placement = Placement(self.skeleton.at, self.plan.owner, parameter)
        turns, origins = state[: self.body_count], state[self.body_count :]
        for body, turn, origin in zip(self.skeleton.bodies, turns, origins, strict=True):
            placement.frames[body] = Frame(0j, origin, turn) if body else STILL
        return placement

    def misfit(self, states: Complexes) -> Floats:
        """For each column of states, the most by which a body is stretched or a joint is open."""
        turns, origins = states[: self.body_count], states[self.body_count :]
        first, second, at, along = self._joints
        twist = turns[first] - turns[second]
        opening = origins[first] - origins[second] + twist * at
        errors = np.where(along == 0, abs(opening), abs(cross(turns[second] * along, opening)) + abs(twist))
        for row, prism in enumerate(self.skeleton.prisms, len(errors) - len(self.skeleton.prisms)):
            if prism.rail:
                shift = opening[row] / turns[second[row]]
                errors[row] = abs(prism.rail.shift(prism.rail.travel_to(shift)) - shift) + abs(twist[row])
        return np.maximum(errors.max(0, initial=0), abs(abs(turns) - 1).max(0))

    @cached_property
    def _joints(self) -> _Joints:
        row = {body: i for i, body in enumerate(self.skeleton.bodies)}
        at = self.skeleton.at
        joints = [(held[0], other, at[point], 0j) for point, held in self.skeleton.pins.items() for other in held[1:]]
        joints += [(prism.body, prism.guide, at[prism.point], prism.along) for prism in self.skeleton.prisms]
        first, second, places, directions = zip(*joints, strict=True)
        return _Joints(
            np.array([row[body] for body in first]),
            np.array([row[body] for body in second]),
            np.array(places)[:, None],
            np.array(directions)[:, None],
        )


def _period(plan: Plan) -> float | None:
    most = MOST_GEARED_TURNS if plan.skeleton.meshes else MOST_TURNS
    moving = [(each.rate, each.slide is not None) for each in plan.inputs]
    moving += [(joint.rate, joint.along is not None) for joint in plan.driven_joints]
    turns = 1
    for rate, slides in set(moving):
        if not slides and rate == round(rate):
            continue
        ratio = Fraction(rate).limit_denominator(most)
        if (slides and rate) or abs(ratio - rate) > _EXACT_RATIO * max(1, abs(rate)):
            return None
        turns = math.lcm(turns, ratio.denominator)
    return turns * math.tau if turns <= most else None


def _fastest_wheel(plan: Plan) -> float:
    """The greatest rate of turning that gears pass on from the inputs; 0 without gears."""
    if not plan.skeleton.meshes:
        return 0.0
    against_ground: dict[int, float] = {}
    for joint in plan.chain:
        against_ground[joint.body] = against_ground.get(joint.parent, 0.0) + (joint.rate if joint.along is None else 0)
    own = [joint.rate for joint in plan.driven_joints if joint.along is None]
    return max(map(abs, [*against_ground.values(), *own]), default=0.0)


def _most_turns(plan: Plan, period: float | None) -> float:
    """How far to look for the motion's return. A mesh of p to q teeth in the core may multiply that by p + q."""
    if not period:
        return MOST_TURNS
    turns = period / math.tau
    for ratio in {mesh.ratio for mesh in plan.unsettled if not mesh.second.slide}:
        teeth = Fraction(ratio).limit_denominator(_MOST_CORE_TURNS)
        turns *= abs(teeth.numerator) + teeth.denominator if float(teeth) == ratio else math.inf
    return max(MOST_TURNS, period / math.tau, turns if turns <= _MOST_CORE_TURNS else 0)


def _shown(plan: Plan, turning: bool) -> float | None:
    """How much of the parameter takes an endless slide or rack about one size along; None if nothing runs off.

    Both ways together, a motor makes whole turns, or else a half, a quarter and so on.
    """
    if not turning:
        return 1.0
    racks = {mesh.second[:2] for mesh in plan.skeleton.meshes if mesh.second.slide}
    rates = [abs(joint.rate) for joint in plan.driven_joints if joint[:2] in racks and joint.rate]
    if not rates:
        return None
    turns = 2 / max(rates) / math.tau
    round_turns = round(turns) if turns > 1 else 2.0 ** round(math.log2(turns))
    return round_turns * math.tau / 2
