"""A function task on one architecture, as errors and limits of a search vector.

The *true error* is the generated output minus the wanted one, with the chain closed on one branch. Every method here
takes any stack of vectors.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.model.geometry import Floats, Reals, wrap
from linkstudio.synthesis.function.architectures import Architecture
from linkstudio.synthesis.function.closing import (
    WHOLE_TURN,
    OutputError,
    cosine_size,
    drive_cosine_size,
    extreme_inputs,
    output_error,
)
from linkstudio.synthesis.function.drawing import swept_size
from linkstudio.synthesis.function.sizing import Sizing
from linkstudio.synthesis.function.task import FunctionTask, JointValues, Target, wishes

# Each limit has a margin, so that it still holds between the samples and after rounding.
CLEARANCE = 2e-4  # of the transmission angle's cosine from 1, so that a design never rests on a dead point
TRANSMISSION_MARGIN = 0.01  # degrees
CRANK_MARGIN = 1e-3  # by which the bounds of a full crank's cosine lie beyond ±1: clear of a change point
USED_CAP = 0.998  # the share of a function's `max_error` that is used
_USED_TOLERANCE = 0.9999  # likewise of a requirement's tolerance, which has no samples to fall between
_WIDEST_START_RATIO = 100  # starts with a higher link ratio would be spread too thinly
_START_SPREAD = 0.8  # a start's lengths reach the link ratio to this power, either way
_FEWEST_POSES = 12  # round the circuit, for the size; there is one more for every two samples
_TWIST = 1  # its place among a yoke's parameters


class Candidates(NamedTuple):
    """The named parts of a stack of search vectors, as views. Lengths are in units of the task's size."""

    parameters: Floats  # the chain's, but for those that are held
    offsets: Floats  # added to the wanted values of the joints that have a free one
    mode: Floats  # of assembly; only its sign counts


class Slacks(NamedTuple):
    """For each limit, numbers that are negative where it is broken. One that the task does not set has none."""

    caps: dict[int, Floats]  # by the function's index
    requirements: list[Floats]
    assembly: Floats
    transmission: Floats
    crank: Floats
    ratio: Floats
    lengths: Floats
    size: Floats
    directions: Floats  # a link that points the other way would have its own angle half a turn off

    @property
    def wishes(self) -> list[Floats]:
        """All but those without which a vector is no usable linkage."""
        return [*self.caps.values(), *self.requirements, self.transmission, self.crank, self.lengths, self.size]

    @property
    def essentials(self) -> list[Floats]:
        return [self.assembly, self.ratio, self.directions]

    def joined(self) -> Floats:
        return np.concatenate([*self.wishes, *self.essentials], -1)


class Problem:
    """`offset_joints` are the joints that have a free offset, and `size` is the travel of the longest slide, or 1."""

    def __init__(self, task: FunctionTask, architecture: Architecture, held_offsets: int = 0) -> None:
        """The last `held_offsets` offsets stay at 0."""
        self.task = task
        self.architecture = architecture
        self.kind = kind = architecture.kind
        self._full_crank = task.full_crank and architecture.has_crank  # of a slider, the check says that it cannot turn
        self.targets, self.requirements, self.own_starts = wishes(task, architecture, task.keeps_own_angles)
        free = [joint for target in self.targets if task.offsets or not target.algebraic for joint in target.joints]
        free = [joint for joint in dict.fromkeys(free) if joint not in self.own_starts]
        self.offset_joints = free[: len(free) - held_offsets]
        self.size = self._longest_slide()

        pairs = {each.pair for each in self.targets} | {each.pair for each in self.requirements}
        has_slide_values = not all(kind.turns(joint) for pair in pairs for joint in kind.joints_of(pair))
        self.sizing = Sizing(task, architecture, has_slide_values)
        self._held = self._held_parameters(has_slide_values, pairs)
        self._searched = [i for i in range(len(kind.names)) if i not in self._held]
        self.is_length = [kind.names[i].startswith("a") for i in self._searched]  # the others are twists
        self._units = np.where(self.is_length, self.size, 1.0)
        self.parameter_count = len(self._searched)
        self.unknown_count = self.parameter_count + len(self.offset_joints)
        self._ends = [target.values([target.low, target.high]).inputs for target in self.targets]
        self._passed = self._inputs_passed()
        self.sample(21)

    def _held_parameters(self, has_slide_values: bool, pairs: set[str]) -> dict[int, float]:
        architecture = self.architecture
        if architecture.ground is not None and not has_slide_values:
            return {architecture.ground: 1.0}
        if architecture.ground is not None and self.sizing.ground:
            return {architecture.ground: self.sizing.ground}
        only_own_pair = pairs == {architecture.pairs[0]}
        if architecture.name == "RRPP" and only_own_pair and architecture.driven in self.offset_joints:
            return {_TWIST: math.pi / 2}  # a slanted slot would give the same function as a turned crank
        return {}

    def _longest_slide(self) -> float:
        """Without a free offset, a slide's distance from its zero counts too."""
        lengths = []
        for target in self.targets:
            for joint, values in zip(target.joints, target.values(target.samples(50)), strict=True):
                if self.kind.turns(joint):
                    continue
                lengths.append(np.ptp(values))
                if joint not in self.offset_joints:
                    lengths.append(abs(values).max())
        return float(max(lengths, default=1.0))

    def _inputs_passed(self) -> Floats | None:
        """The ends of the input's travel, if other functions or requirements take it beyond the first one's range."""
        first = self.targets[0]
        own = self._ends[0]
        others = [ends for target, ends in zip(self.targets, self._ends, strict=True) if target is not first]
        others += [each.wanted.inputs for each in self.requirements]
        pairs = [target.pair for target in self.targets[1:]] + [each.pair for each in self.requirements]
        passed = list(own)
        for pair, inputs in zip(pairs, others, strict=True):
            if self.kind.joints_of(pair)[0] == first.input_joint:
                apart = inputs.mean() - own.mean()
                whole_turns = apart - wrap(apart) if first.input_turns else 0.0
                passed.extend(inputs - whole_turns)
        return np.array([min(passed), max(passed)]) if np.ptp(passed) > np.ptp(own) else None

    def sample(self, count: int) -> None:
        """From now on errors are taken at so many points."""
        self.wanted = [target.values(target.samples(count)) for target in self.targets]
        sampled = zip(self.targets, self.wanted, strict=True)
        self.error_count = sum(len(wanted.inputs) for target, wanted in sampled if self._is_minimised(target))
        self._sweep = np.linspace(self._ends[0][0], self._ends[0][1], count)
        self._poses = _FEWEST_POSES + count // 2

    def unit(self, joint: int) -> float:
        """What counts as 1 in a joint's value."""
        return 1.0 if self.kind.turns(joint) else self.size

    def parts(self, rows: Floats) -> Candidates:
        count = self.parameter_count
        return Candidates(parameters=rows[..., :count], offsets=rows[..., count:-1], mode=rows[..., -1:])

    def parameters(self, rows: Floats) -> Floats:
        """All of the chain's, along the last axis."""
        parameters = np.empty((*rows.shape[:-1], len(self.kind.names)))
        parameters[..., self._searched] = self.parts(rows).parameters * self._units
        for place, value in self._held.items():
            parameters[..., place] = value
        return parameters

    def chain(self, rows: Floats) -> Chain[Reals]:
        return self._chain(self.parameters(rows))

    def _chain(self, parameters: Floats) -> Chain[Reals]:
        return self.kind.many(tuple(parameters[..., i, None] for i in range(parameters.shape[-1])))

    def offset(self, rows: Floats, joint: int) -> Floats | float:
        if joint not in self.offset_joints:
            return 0.0
        return rows[..., self.parameter_count + self.offset_joints.index(joint), None] * self.unit(joint)

    def with_offsets(self, rows: Floats, pair: str, wanted: JointValues) -> JointValues:
        input_joint, output_joint = self.kind.joints_of(pair)
        inputs = wanted.inputs + self.offset(rows, input_joint)
        outputs = wanted.outputs + self.offset(rows, output_joint)
        return JointValues(inputs, outputs)

    def starts(self, random: np.random.Generator, count: int, ratio: float) -> Floats:
        """Vectors spread over all linkages within a link ratio."""
        rows = random.uniform(-math.pi, math.pi, (count, self.unknown_count + 1))
        parameters, _, mode = self.parts(rows)
        for i in np.flatnonzero(self.is_length):
            sizes = min(ratio, _WIDEST_START_RATIO) ** random.uniform(-_START_SPREAD, _START_SPREAD, count)
            parameters[:, i] = np.sign(parameters[:, i]) * sizes
        mode[:] = np.sign(mode)
        if self.own_starts:
            forward = [i for i, place in enumerate(self._searched) if place in self.architecture.forward]
            parameters[:, forward] = abs(parameters[:, forward])
        return rows

    def centre(self, rows: Floats) -> None:
        """Set the first function's output offset, if it is free, to take out the mean error."""
        first = self.targets[0]
        if first.output_joint not in self.offset_joints:
            return
        error, _ = self._error(rows, self.chain(rows), first.pair, self.wanted[0], leads=True)
        if first.output_turns:
            mean = np.arctan2(np.sin(error).sum(-1), np.cos(error).sum(-1))
        else:
            mean = error.mean(-1) / self.size
        self.parts(rows).offsets[..., self.offset_joints.index(first.output_joint)] += mean

    def _error(self, rows: Floats, chain: Chain[Reals], pair: str, wanted: JointValues, leads: bool) -> OutputError:
        """A pair that `leads` is closed in the vector's own mode."""
        driver = None if leads else self.targets[0].input_joint
        mode = np.sign(self.parts(rows).mode)
        return output_error(chain, pair, self.with_offsets(rows, pair, wanted), mode, driver)

    def errors_at(self, rows: Floats, wanted: list[JointValues]) -> Floats:
        """The true errors at some values for each function, unweighted."""
        chain = self.chain(rows)
        errors = []
        for target, values in zip(self.targets, wanted, strict=True):
            error, _ = self._error(rows, chain, target.pair, values, leads=target is self.targets[0])
            errors.append(error / self.unit(target.output_joint))
        return np.concatenate(errors, -1)

    def measure(self, rows: Floats) -> tuple[Floats, Slacks]:
        """The weighted true errors, and the limits' slacks."""
        errors, caps = self._errors_and_caps(rows, self.chain(rows))
        return errors, self.slacks(rows, caps)

    def slacks(self, rows: Floats, caps: dict[int, Floats]) -> Slacks:
        """Those of the `caps` follow from the errors, and are given."""
        task = self.task
        parameters = self.parameters(rows)
        chain = self._chain(parameters)
        first = self.targets[0]
        cosines = [
            self._cosines(rows, chain, target.input_joint, ends)
            for target, ends in zip(self.targets, self._ends, strict=True)
        ]
        if self._passed is not None:
            cosines.append(self._cosines(rows, chain, first.input_joint, self._passed))
        requirements = []
        for pair, wanted, tolerance, start in self.requirements:
            error, cosine = self._error(rows, chain, pair, wanted, leads=pair == first.pair)
            cosines.append(abs(cosine))
            if start:
                at_start, _ = self._error(rows, chain, pair, start, leads=True)
                error = np.concatenate([error, error - at_start], -1)
            _, output_joint = self.kind.joints_of(pair)
            either_way = np.concatenate([error, -error], -1)
            requirements.append((_USED_TOLERANCE * tolerance + either_way) / self.unit(output_joint))

        transmission = crank = size = directions = rows[..., :0]
        if task.min_transmission_angle:
            least_angle = math.radians(task.min_transmission_angle + TRANSMISSION_MARGIN)
            transmission = math.cos(least_angle) - self._drive_cosines(rows, chain, cosines[0])
        if self._full_crank and self.architecture.name != "RRPP":  # a yoke's crank always turns fully
            bounds = chain.bounds(self.architecture.driven)
            reach = np.concatenate([-np.minimum(*bounds), np.maximum(*bounds)], -1)
            crank = np.tanh(reach - (1 + CRANK_MARGIN))  # bounded, or a short link would swamp the other limits
        if self.sizing.bounds_size:
            size = self.sizing.size_slacks(parameters, self.swept_size(rows))
        if self.own_starts:
            directions = self._directions(rows, parameters)
        assembly = 1 - CLEARANCE - np.concatenate(cosines, -1)
        ratio = self.sizing.ratio_slacks(parameters)
        lengths = self.sizing.length_slacks(parameters)
        return Slacks(caps, requirements, assembly, transmission, crank, ratio, lengths, size, directions)

    def errors_and_slacks(self, rows: Floats) -> tuple[Floats, Floats]:
        """`measure`, as the optimisers take it."""
        errors, slacks = self.measure(rows)
        return errors, slacks.joined()

    def weight(self, target: Target) -> float:
        """Of a function's errors."""
        power = 1 if self.task.method == "minimax" else 0.5  # otherwise the errors get squared
        return float(target.function.weight**power / self.unit(target.output_joint))

    def _is_minimised(self, target: Target) -> bool:
        """A function with a cap is only held to it, unless all have one."""
        return target.function.max_error is None or all(each.function.max_error for each in self.targets)

    def _errors_and_caps(self, rows: Floats, chain: Chain[Reals]) -> tuple[Floats, dict[int, Floats]]:
        errors = []
        caps = {}
        for i, target in enumerate(self.targets):
            error, _ = self._error(rows, chain, target.pair, self.wanted[i], leads=i == 0)
            unit = self.unit(target.output_joint)
            cap = target.function.max_error
            if self._is_minimised(target):
                errors.append(error * self.weight(target))
            if cap is not None:
                size = np.sqrt((error**2).mean(-1, keepdims=True)) if self.task.by_rms else abs(error)
                caps[i] = (USED_CAP * cap / target.to_unit - size) / unit
        return np.concatenate(errors, -1), caps

    def _cosines(self, rows: Floats, chain: Chain[Reals], joint: int, ends: Floats) -> Floats:
        """The sizes that the transmission angle's cosine has at its extremes, as a joint moves between two values."""
        return cosine_size(chain, joint, extreme_inputs(ends + self.offset(rows, joint), self.kind.turns(joint)))

    def _drive_cosines(self, rows: Floats, chain: Chain[Reals], of_first: Floats) -> Floats:
        """Likewise for the drive: over a full crank's turn, or else over the first function's range."""
        driven = self.architecture.driven
        joint = self.targets[0].input_joint
        if self._full_crank:
            return cosine_size(chain, driven, WHOLE_TURN)
        if joint == driven:
            return of_first
        mode = np.sign(self.parts(rows).mode)
        return drive_cosine_size(chain, driven, joint, self._sweep + self.offset(rows, joint), mode)

    def transmission_angle(self, rows: Floats) -> Floats:
        """The worst, in degrees from 0° or 180°, over the travel for which the task's limit holds."""
        chain = self.chain(rows)
        of_first = self._cosines(rows, chain, self.targets[0].input_joint, self._ends[0])
        return np.degrees(np.arccos(np.minimum(self._drive_cosines(rows, chain, of_first).max(-1), 1)))

    def start_values(self, rows: Floats) -> tuple[Floats, ...]:
        """The four joints' values at the start of the first function."""
        joint = self.targets[0].input_joint
        mode = np.sign(self.parts(rows).mode)
        start = np.broadcast_to(self._ends[0][0] + self.offset(rows, joint), mode.shape)
        return self.chain(rows).close(start, mode, joint).values

    def swept_size(self, rows: Floats) -> Floats:
        """In the chain's own lengths."""
        start = self.start_values(rows)
        return swept_size(self.architecture, self.chain(rows), start, self.sizing.facing, self._poses)

    def _directions(self, rows: Floats, parameters: Floats) -> Floats:
        forward = parameters[..., list(self.architecture.forward)]
        if self.architecture.name == "spherical":
            return np.sin(forward)
        if self.architecture.name == "RRPR":  # the lever must point to its pin
            return np.concatenate([forward, self.start_values(rows)[3]], -1) / self.size
        return forward / self.size
