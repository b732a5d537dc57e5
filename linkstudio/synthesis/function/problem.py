"""A function task on one chain, as errors and limits of a search vector.

The *true error* is the generated output minus the wanted one, with the chain closed on one branch. The *design error*
is the IO equation's residual at the wanted values: it needs no closure, but sees no branches and has other minima.
Every method here takes any stack of vectors.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.equations import EQUATIONS
from linkstudio.model.geometry import Floats, Reals, wrap
from linkstudio.synthesis.function.task import FunctionTask, JointValues, Requirement, Target

# Each limit has a margin, so that it still holds between the samples and after rounding.
CLEARANCE = 2e-4  # of the transmission angle's cosine from 1, so that a design never rests on a dead point
TRANSMISSION_MARGIN = 0.01  # degrees
CRANK_MARGIN = 1e-3  # by which the bounds of a full crank's cosine lie beyond ±1: clear of a change point
USED_CAP = 0.998  # the share of a function's `max_error` that is used
_USED_TOLERANCE = 0.9999  # likewise of a requirement's tolerance, which has no samples to fall between
_RATIO_MARGIN = 1e-7
_LEAST_TWIST_SINE = 0.05  # about 3°; with less, two axes of a spherical linkage all but coincide
_NEVER_ZERO = 1e-300  # keeps the logarithm of a length finite
_WIDEST_START_RATIO = 100  # starts with a higher link ratio would be spread too thinly
_START_SPREAD = 0.8  # a start's lengths reach the link ratio to this power, either way


class Candidates(NamedTuple):
    """The named parts of a stack of search vectors, as views. Lengths are in units of the task's size."""

    parameters: Floats  # the chain's, but for a 4R's a4, which is 1
    offsets: Floats  # added to the wanted values of the joints that have a free one
    mode: Floats  # of assembly; only its sign counts


class OutputError(NamedTuple):
    error: Floats  # generated minus wanted
    cosine: Floats  # of the transmission angle; beyond ±1 the chain does not close


class Slacks(NamedTuple):
    """For each limit, numbers that are negative where it is broken. One that the task does not set has none."""

    caps: dict[int, Floats]  # by the function's index
    requirements: list[Floats]
    assembly: Floats
    transmission: Floats
    crank: Floats
    ratio: Floats

    def joined(self) -> Floats:
        parts = [*self.caps.values(), *self.requirements, self.assembly, self.transmission, self.crank, self.ratio]
        return np.concatenate(parts, -1)


class Stations(NamedTuple):
    """Where one function's design error is taken, and with what weights."""

    wanted: JointValues
    weights: Floats | float = 1.0


class PointRequirement(NamedTuple):
    """A `Requirement` in radians or lengths."""

    pair: str
    wanted: JointValues
    tolerance: float


def in_joint_values(requirement: Requirement, first: Target, kind: type[Chain]) -> PointRequirement:
    """Without a pair of its own, a requirement is on the first function's."""
    pair = requirement.pair or first.pair
    per_input, per_output = (math.radians(1) if kind.turns(j) else 1.0 for j in kind.joints_of(pair))
    if requirement.pair or first.algebraic:
        wanted = JointValues(np.array([requirement.input * per_input]), np.array([requirement.output * per_output]))
    else:
        wanted = first.from_travels([requirement.input], [requirement.output])
    return PointRequirement(pair, wanted, requirement.tolerance * per_output)


def output_error(
    chain: Chain[Reals], pair: str, wanted: JointValues, mode: Floats | int, driver: int | None = None
) -> OutputError:
    """The true error of a pair of joints.

    For any pair but the first, `driver` is the first pair's input joint. Such a pair is on the same assembly, with two
    freedoms. If its equation is even in the output, only the output's size is asked for; and if its input is another
    joint, that joint's mode is free. In both cases the better mode counts.
    """
    input_joint, output_joint = chain.joints_of(pair)

    def in_mode(mode: Floats | int) -> OutputError:
        values, cosine = chain.close(wanted.inputs, mode, input_joint)
        error = values[output_joint] - wanted.outputs
        return OutputError(wrap(error) if chain.turns(output_joint) else error, cosine)

    same = in_mode(mode)
    if driver is None:
        return same
    is_even = all(output_power != 1 for _, output_power in EQUATIONS[chain.kind][pair])
    if driver == input_joint and not is_even:
        return same
    other = in_mode(-mode)
    same_is_better = (same.error**2 - other.error**2).sum(-1, keepdims=True) <= 0
    return OutputError(np.where(same_is_better, same.error, other.error), other.cosine)


class Problem:
    """`offset_joints` are the joints that have a free offset, and `size` is the travel of the longest slide, or 1."""

    def __init__(self, task: FunctionTask, kind: type[Chain], held_offsets: int = 0) -> None:
        """The last `held_offsets` offsets stay at 0."""
        self.task = task
        self.kind = kind
        self.targets = [Target(function, kind) for function in task.functions]
        self.requirements = [in_joint_values(each, self.targets[0], kind) for each in task.requirements]
        free = [joint for target in self.targets if task.offsets or not target.algebraic for joint in target.joints]
        free = list(dict.fromkeys(free))
        self.offset_joints = free[: len(free) - held_offsets]
        names = kind.names[:-1] if kind.kind == "4R" else kind.names
        self.is_length = [name.startswith("a") for name in names]  # for each parameter; the others are twists
        self.parameter_count = len(names)
        self.unknown_count = len(names) + len(self.offset_joints)
        self.size = self._longest_slide()
        self.sample(21)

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

    def sample(self, count: int) -> None:
        """From now on errors are taken at so many points, and assembly is checked at as many."""
        self.wanted = [target.values(target.samples(count)) for target in self.targets]
        # A table's rows may be far apart, so its assembly is checked between them as well.
        self._sweeps = [JointValues(np.linspace(x[0], x[-1], count), np.zeros(count)) for x, _ in self.wanted]

    def unit(self, joint: int) -> float:
        """What counts as 1 in a joint's value."""
        return 1.0 if self.kind.turns(joint) else self.size

    def parts(self, rows: Floats) -> Candidates:
        count = self.parameter_count
        return Candidates(parameters=rows[..., :count], offsets=rows[..., count:-1], mode=rows[..., -1:])

    def chain(self, rows: Floats) -> Chain[Reals]:
        scaled = self.parts(rows).parameters
        parameters = [scaled[..., i, None] * (self.size if length else 1) for i, length in enumerate(self.is_length)]
        if self.kind.kind == "4R":
            return self.kind.many((*parameters, 1.0))
        return self.kind.many(tuple(parameters))

    def offset(self, rows: Floats, joint: int) -> Floats | float:
        if joint not in self.offset_joints:
            return 0.0
        return self.parts(rows).offsets[..., self.offset_joints.index(joint), None] * self.unit(joint)

    def starts(self, random: np.random.Generator, count: int, ratio: float) -> Floats:
        """Vectors spread over all linkages within a link ratio."""
        rows = random.uniform(-math.pi, math.pi, (count, self.unknown_count + 1))
        parameters, _, mode = self.parts(rows)
        for i in np.flatnonzero(self.is_length):
            sizes = min(ratio, _WIDEST_START_RATIO) ** random.uniform(-_START_SPREAD, _START_SPREAD, count)
            parameters[:, i] = np.sign(parameters[:, i]) * sizes
        mode[:] = np.sign(mode)
        return rows

    def centre(self, rows: Floats) -> None:
        """Set the first function's output offset, if it is free, to take out the mean error."""
        first = self.targets[0]
        if first.output_joint not in self.offset_joints:
            return
        error, _ = self._error(rows, self.chain(rows), first.pair, self.wanted[0], leads=True)
        if first.output_turns:
            mean = np.angle(np.exp(1j * error).mean(-1))
        else:
            mean = error.mean(-1) / self.size
        self.parts(rows).offsets[..., self.offset_joints.index(first.output_joint)] += mean

    def _with_offsets(self, rows: Floats, pair: str, wanted: JointValues) -> JointValues:
        input_joint, output_joint = self.kind.joints_of(pair)
        inputs = wanted.inputs + self.offset(rows, input_joint)
        outputs = wanted.outputs + self.offset(rows, output_joint)
        return JointValues(inputs, outputs)

    def _error(self, rows: Floats, chain: Chain[Reals], pair: str, wanted: JointValues, leads: bool) -> OutputError:
        """A pair that `leads` is closed in the vector's own mode."""
        driver = None if leads else self.targets[0].input_joint
        mode = np.sign(self.parts(rows).mode)
        return output_error(chain, pair, self._with_offsets(rows, pair, wanted), mode, driver)

    def measure(self, rows: Floats) -> tuple[Floats, Slacks]:
        """The weighted true errors, and the limits' slacks."""
        task = self.task
        chain = self.chain(rows)
        first = self.targets[0]
        all_capped = all(target.function.max_error for target in self.targets)
        weight_power = 1 if task.method == "minimax" else 0.5  # otherwise the errors get squared

        errors = []
        cosines = []
        caps = {}
        for i, target in enumerate(self.targets):
            error, cosine = self._error(rows, chain, target.pair, self.wanted[i], leads=target is first)
            if target.table is not None:
                _, cosine = self._error(rows, chain, target.pair, self._sweeps[i], leads=target is first)
            cosines.append(cosine)
            unit = self.unit(target.output_joint)
            cap = target.function.max_error
            if cap is None or all_capped:
                errors.append(error * (target.function.weight**weight_power / unit))
            if cap is not None:
                size = np.sqrt((error**2).mean(-1, keepdims=True)) if task.by_rms else abs(error)
                caps[i] = (USED_CAP * cap / target.to_unit - size) / unit

        requirements = []
        for pair, wanted, tolerance in self.requirements:
            error, cosine = self._error(rows, chain, pair, wanted, leads=pair == first.pair)
            cosines.append(cosine)
            _, output_joint = self.kind.joints_of(pair)
            either_way = np.concatenate([error, -error], -1)
            requirements.append((_USED_TOLERANCE * tolerance + either_way) / self.unit(output_joint))

        assembly = 1 - CLEARANCE - abs(np.concatenate(cosines, -1))
        transmission = crank = np.empty((*rows.shape[:-1], 0))
        if task.min_transmission_angle:
            least_angle = math.radians(task.min_transmission_angle + TRANSMISSION_MARGIN)
            transmission = math.cos(least_angle) - abs(cosines[0])
        if task.full_crank and first.input_turns:
            bounds = chain.bounds(first.input_joint)
            reach = np.concatenate([-np.minimum(*bounds), np.maximum(*bounds)], -1)
            crank = np.tanh(reach - (1 + CRANK_MARGIN))  # bounded, or a short link would swamp the other limits
        slacks = Slacks(caps, requirements, assembly, transmission, crank, self.ratio_slacks(rows))
        return np.concatenate(errors, -1), slacks

    def errors_and_slacks(self, rows: Floats) -> tuple[Floats, Floats]:
        """`measure`, as the optimisers take it."""
        errors, slacks = self.measure(rows)
        return errors, slacks.joined()

    def ratio_slacks(self, rows: Floats) -> Floats:
        """The logarithm of the link ratio's limit over the ratio of each two links."""
        limit = math.log(self.task.max_link_ratio) - _RATIO_MARGIN
        kind = self.kind.kind
        parameters = self.parts(rows).parameters
        if kind == "PRRP":  # the slides must not cross more than the ratio times the bar away
            twist = parameters[..., 1, None]
            return limit + np.log(abs(np.sin(twist)))

        logs = np.log(abs(wrap(parameters) if kind == "spherical" else parameters) + _NEVER_ZERO)
        if kind == "4R":
            logs = np.concatenate([logs, np.zeros_like(logs[..., :1])], -1)  # a4 = 1
        bar_count = 2 if kind == "RRRP" else 4  # a slider's offset may be as short as it likes
        longer, shorter = np.nonzero(1 - np.eye(logs.shape[-1], bar_count))
        slacks = limit - logs[..., longer] + logs[..., shorter]
        if kind == "spherical":
            return np.concatenate([slacks, abs(np.sin(parameters)) - _LEAST_TWIST_SINE], -1)
        return slacks

    def design_errors(self, rows: Floats, stations: list[Stations], polynomial: bool) -> Floats:
        """The IO equations' residuals at each function's stations.

        As a `polynomial` in v = tan(θ/2), with a4 = 1, each is the design error of Copeland and Hayes (2023), who leave
        its scale open. Otherwise it is in the sines and cosines of the half angles, and divided by the size of its
        coefficients, which keeps it finite at 180° and away from zero lengths.
        """
        chain = self.chain(rows)
        residuals = []
        for target, (wanted, weights) in zip(self.targets, stations, strict=True):
            terms = chain.equation(target.pair)
            inputs, outputs = self._with_offsets(rows, target.pair, wanted)
            input_powers = _powers(inputs, max(m for m, _ in terms), target.input_turns, polynomial)
            output_powers = _powers(outputs, max(n for _, n in terms), target.output_turns, polynomial)
            residual = sum(c * input_powers[m] * output_powers[n] for (m, n), c in terms.items())
            if not polynomial:
                input_unit, output_unit = (self.unit(joint) for joint in target.joints)
                squares = ((c * input_unit**m * output_unit**n) ** 2 for (m, n), c in terms.items())
                residual = residual / np.sqrt(functools.reduce(np.add, squares))
            residuals.append(residual * np.sqrt(weights * target.function.weight))
        return np.concatenate(residuals, -1)


def _powers(values: Floats, degree: int, turns: bool, polynomial: bool) -> list[Floats]:
    """The powers 0 … `degree` of a joint's variable; unless `polynomial`, an angle's are times cos(θ/2)^degree."""
    if not turns:
        return [values**n for n in range(degree + 1)]
    sine = np.sin(values / 2)
    cosine = np.cos(values / 2)
    if polynomial:
        tangent = sine / cosine
        return [tangent**n for n in range(degree + 1)]
    return [sine**n * cosine ** (degree - n) for n in range(degree + 1)]
