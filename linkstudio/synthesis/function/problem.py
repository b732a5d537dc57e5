"""A function task on one chain, as errors and limits of a vector of parameters.

A vector holds the chain's parameters (a 4R's a4 is 1, and lengths are in units of the task's size), then the free
offsets, and last the assembly mode, of which only the sign counts. Every method here takes any stack of vectors.
"""

from __future__ import annotations

import functools
import math

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.equations import EQUATIONS
from linkstudio.model.geometry import Floats, Value, wrap
from linkstudio.synthesis.function.task import FunctionTask, Target

CLEARANCE = 2e-4  # of the transmission angle's cosine from 1, so that a design never rests on a dead point


def output_error(
    chain: Chain, pair: str, given: Value, wanted: Value, mode: Value, leader: tuple[int, int] | None = None
) -> tuple[Value, Value]:
    """Generated minus wanted, and the cosine of the transmission angle.

    A pair that follows the `leader` pair is on the same assembly, with two freedoms. If its equation is even in the
    output, only the output's size is asked for; and if its input is another joint, that joint's mode is free.
    """
    first, second = chain.joints_of(pair)
    even = all(powers[1] != 1 for powers in EQUATIONS[chain.kind][pair])
    found = []
    for side in (1, -1) if leader and (even or leader[0] != first) else (1,):
        values, cosine = chain.close(given, side * mode, first)
        found.append(wrap(values[second] - wanted) if chain.turns(second) else values[second] - wanted)
    if len(found) == 1:
        return found[0], cosine
    return np.where((found[0] ** 2 - found[1] ** 2).sum(-1, keepdims=True) <= 0, *found), cosine


class Problem:
    def __init__(self, task: FunctionTask, chain: type[Chain], held: int = 0) -> None:
        """The last `held` offsets stay at 0."""
        self.task, self.kind = task, chain
        self.targets = [Target(function, chain) for function in task.functions]
        shifted = [j for t in self.targets if task.offsets or not t.algebraic for j in t.joints]
        self.shifted = list(dict.fromkeys(shifted))[: len(set(shifted)) - held]
        self.count = len(chain.names) - (chain.kind == "4R")
        slides = [
            max(np.ptp(values), 0 if joint in self.shifted else abs(values).max())
            for target in self.targets
            for joint, values in zip(target.joints, target.values(target.samples(50)), strict=True)
            if not chain.turns(joint)
        ]
        self.size = float(max(slides, default=1.0))
        self.sample(21)

    def sample(self, count: int) -> None:
        """Errors are taken at so many points, and assembly is checked at as many."""
        self.stations = [target.values(target.samples(count)) for target in self.targets]
        self._sweeps = [np.linspace(given[0], given[-1], count) for given, _ in self.stations]

    def chain(self, rows: Floats) -> Chain:
        parameters = [
            rows[..., i, None] * (self.size if self.kind.names[i][0] == "a" else 1) for i in range(self.count)
        ]
        return self.kind((*parameters, *[1.0] * (self.kind.kind == "4R")))

    def offset(self, rows: Floats, joint: int) -> Value:
        if joint not in self.shifted:
            return 0.0
        return rows[..., self.count + self.shifted.index(joint), None] * (1 if self.kind.turns(joint) else self.size)

    def starts(self, random: np.random.Generator, count: int, ratio: float) -> Floats:
        """Vectors spread over all linkages within a link ratio."""
        rows = random.uniform(-math.pi, math.pi, (count, self.count + len(self.shifted) + 1))
        for i in (i for i in range(self.count) if self.kind.names[i][0] == "a"):
            rows[:, i] = np.sign(rows[:, i]) * min(ratio, 100) ** random.uniform(-0.8, 0.8, count)
        rows[:, -1] = np.sign(rows[:, -1])
        return rows

    def centred(self, rows: Floats) -> Floats:
        """With the first function's output offset, if it is free, set to take out the mean error."""
        joint = self.targets[0].joints[1]
        if joint in self.shifted:
            error = self._errors(rows, 0, *self.stations[0])[0]
            mean = np.angle(np.exp(1j * error).mean(-1)) if self.kind.turns(joint) else error.mean(-1) / self.size
            rows[..., self.count + self.shifted.index(joint)] += mean
        return rows

    def _errors(self, rows: Floats, index: int, given: Value, wanted: Value, pair: str = "") -> tuple[Value, Value]:
        pair = pair or self.targets[index].pair
        first, second = self.kind.joints_of(pair)
        leader = self.targets[0].joints if index or pair != self.targets[0].pair else None
        shifted = (given + self.offset(rows, first), wanted + self.offset(rows, second))
        return output_error(self.chain(rows), pair, *shifted, np.sign(rows[..., -1:]), leader)

    def _unit(self, joint: int) -> float:
        return 1.0 if self.kind.turns(joint) else self.size

    def measure(self, rows: Floats) -> tuple[Floats, dict[str, Floats]]:
        """The weighted true errors, and for each limit the slacks that must not be negative."""
        task, errors, cosines, slacks = self.task, [], [], {}
        capped = [target.function.max_error for target in self.targets]
        for i, (target, cap) in enumerate(zip(self.targets, capped, strict=True)):
            error, cosine = self._errors(rows, i, *self.stations[i])
            if target.table is not None:
                cosine = self._errors(rows, i, self._sweeps[i], 0.0)[1]
            cosines.append(cosine)
            unit = self._unit(target.joints[1])
            if cap is None or all(capped):
                power = 1 if task.method == "minimax" else 0.5
                errors.append(error * (target.function.weight**power / unit))
            if cap is not None:
                size = np.sqrt((error**2).mean(-1, keepdims=True)) if task.method == "least-squares" else error
                slacks[f"cap {i}"] = (0.998 * cap / target.readable - abs(size)) / unit
        for i, need in enumerate(task.requirements):
            pair, given, wanted, tolerance = self.requirement(i)
            error, cosine = self._errors(rows, 0, np.array([given]), wanted, pair)
            unit = self._unit(self.kind.joints_of(need.pair or pair)[1])
            slacks[f"requirement {i}"] = (0.9999 * tolerance + np.concatenate([error, -error], -1)) / unit
            cosines.append(cosine)
        slacks["assembly"] = 1 - CLEARANCE - abs(np.concatenate(cosines, -1))
        if task.min_transmission_angle:
            slacks["transmission"] = math.cos(math.radians(task.min_transmission_angle + 0.01)) - abs(cosines[0])
        if task.full_crank and self.kind.turns(joint := self.targets[0].joints[0]):
            ends = self.chain(rows).bounds(joint)
            slacks["crank"] = np.tanh(np.concatenate([-np.minimum(*ends), np.maximum(*ends)], -1) - 1.001)
        slacks["ratio"] = self.proportions(rows)
        return np.concatenate(errors, -1), slacks

    def requirement(self, index: int) -> tuple[str, float, float, float]:
        """Its pair, its two joint values and its tolerance."""
        need, first = self.task.requirements[index], self.targets[0]
        pair = need.pair or first.pair
        units = [math.radians(1) if self.kind.turns(joint) else 1.0 for joint in self.kind.joints_of(pair)]
        plain = (need.input * units[0], need.output * units[1])
        given, wanted = plain if need.pair or first.algebraic else first.from_start(need.input, need.output)
        return pair, given, wanted, need.tolerance * units[1]

    def proportions(self, rows: Floats) -> Floats:
        """Slacks of the link ratio. A slider's offset may be as short as it likes, and slides must not be so nearly
        parallel that they would cross more than the ratio times the bar away."""
        most, kind = math.log(self.task.max_link_ratio) - 1e-7, self.kind.kind
        if kind == "PRRP":
            return most + np.log(abs(np.sin(rows[..., 1:2])))
        logs = np.log(abs(wrap(rows[..., :4]) if kind == "spherical" else rows[..., :3]) + 1e-300)
        logs = np.concatenate([logs, 0 * logs[..., :1]], -1) if kind == "4R" else logs
        longer, shorter = np.nonzero(1 - np.eye(logs.shape[-1], 2 if kind == "RRRP" else 4))
        flat = [abs(np.sin(rows[..., :4])) - 0.05] * (kind == "spherical")
        return np.concatenate([most - logs[..., longer] + logs[..., shorter], *flat], -1)

    def design_errors(self, rows: Floats, stations: list[tuple[Floats, Floats, Value]], printed: bool) -> Floats:
        """The IO equations' residuals at stations of input, output and weight.

        As `printed`, they are polynomials in v, with a4 = 1 (Copeland and Hayes 2023). Otherwise they are in half
        angles and scaled by their coefficients, which keeps them finite at 180° and away from zero lengths.
        """
        chain, found = self.chain(rows), []
        for target, (*values, weights) in zip(self.targets, stations, strict=True):
            terms, bases = chain.equation(target.pair), []
            for side, (joint, value) in enumerate(zip(target.joints, values, strict=True)):
                value, degree = value + self.offset(rows, joint), max(powers[side] for powers in terms)
                top, bottom = (np.sin(value / 2), np.cos(value / 2)) if chain.turns(joint) else (value, 1.0)
                top, bottom = (top / bottom, 1.0) if printed else (top, bottom)
                bases.append([top**n * bottom ** (degree - n) for n in range(degree + 1)])
            total = sum(c * bases[0][m] * bases[1][n] for (m, n), c in terms.items())
            if not printed:
                units = [self._unit(joint) for joint in target.joints]
                sizes = ((c * units[0] ** m * units[1] ** n) ** 2 for (m, n), c in terms.items())
                total = total / np.sqrt(functools.reduce(np.add, sizes))
            found.append(total * np.sqrt(weights * target.function.weight))
        return np.concatenate(found, -1)
