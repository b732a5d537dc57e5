"""Wishes of a function task that contradict each other."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from linkstudio.model.geometry import wrap
from linkstudio.synthesis.function.task import FunctionTask, PointRequirement, Target, Wishes, wishes

_SAMPLES = 2001
_SAME = 1e-9  # radians or lengths: joint values that differ by less are one
_ROUNDING = 1e-4  # radians, or of the output's range: an excess no greater is left to the search and the check
_NOISE = 0.1  # of the output's range: a table that repeats itself so nearly was measured, and gets its best fit


def _each_way(task: FunctionTask) -> list[Wishes]:
    return [wishes(task, each, task.keeps_own_angles) for each in task.architectures]


def slide_span(task: FunctionTask) -> float:
    """The least way that the task makes a slider go, whichever architecture does it."""

    def span(target: Target) -> float:
        inputs, outputs = target.values(target.samples(_SAMPLES))
        return float(max(0 if target.input_turns else np.ptp(inputs), 0 if target.output_turns else np.ptp(outputs)))

    return 0.0 if task.is_tuned else min(max(map(span, each.targets)) for each in _each_way(task))


def function_contradictions(task: FunctionTask) -> list[str]:
    """None, if any of the task's architectures is free of them."""
    if not (task.requirements or task.full_crank):
        return []
    found = [[*_between(task, each), *_against_caps(task, each), *_turns(task, each)] for each in _each_way(task)]
    return found[0] if all(found) else []


def _apart(first: float, second: float, turns: bool) -> float:
    return abs(float(wrap(first - second)) if turns else first - second)


def _of_first_pair(wished: Wishes) -> list[tuple[int, PointRequirement]]:
    """With their numbers."""
    return [(number, each) for number, each in enumerate(wished.requirements, 1) if each.pair == wished.targets[0].pair]


def _between(task: FunctionTask, wished: Wishes) -> Iterator[str]:
    first = wished.targets[0]
    repeats = task.full_crank and first.input_turns and not task.is_tuned  # gears may take several turns to repeat
    required = _of_first_pair(wished)

    def clash(one: PointRequirement, other: PointRequirement) -> bool:
        inputs = _apart(one.wanted.inputs.item(), other.wanted.inputs.item(), repeats)
        outputs = _apart(one.wanted.outputs.item(), other.wanted.outputs.item(), first.output_turns)
        return inputs < _SAME and outputs > one.tolerance + other.tolerance + _ROUNDING

    for number, each in required:
        if each.start and clash(each, each._replace(wanted=each.start, tolerance=0.0)):
            yield f"Number {number} of the requirements wants the output to have travelled when the input has not."
    for (number, one), (other_number, other) in itertools.combinations(required, 2):
        if clash(one, other):
            stated, other_stated = task.requirements[number - 1], task.requirements[other_number - 1]
            yield (
                f"Numbers {number} and {other_number} of the requirements want the outputs {stated.output:g} and "
                f"{other_stated.output:g} in one pose of the input, which their tolerances do not bridge."
            )


def _against_caps(task: FunctionTask, wished: Wishes) -> Iterator[str]:
    target = wished.targets[0]
    cap = target.function.max_error
    if not cap or task.by_rms:
        return
    x = target.samples(_SAMPLES)
    inputs = target.values(x).inputs
    order = inputs.argsort()
    for number, each in _of_first_pair(wished):
        at = each.wanted.inputs.item()
        is_capped = inputs.min() <= at <= inputs.max() if target.table is None else abs(inputs - at).min() < _SAME
        if not is_capped:
            continue
        wanted = float(target.values(np.interp(at, inputs[order], x[order])).outputs)
        apart = _apart(wanted, each.wanted.outputs.item(), target.output_turns)
        if apart > each.tolerance + cap / target.to_unit + _ROUNDING:
            yield (
                f"Number {number} of the requirements is {apart * target.to_unit:.4g} off the function, "
                f"which is more than its tolerance and the max_error of {cap:g} together."
            )


def _turns(task: FunctionTask, wished: Wishes) -> Iterator[str]:
    """A crank that has gone right round finds the linkage as it was."""
    target = wished.targets[0]
    if not task.full_crank or task.is_tuned or not target.input_turns:
        return
    inputs, outputs = target.values(target.samples(_SAMPLES))
    order = inputs.argsort()
    inputs, outputs = inputs[order], outputs[order]
    again = inputs >= inputs[0] + math.tau - _SAME
    if not again.any():
        return
    gains = outputs[again] - np.interp(inputs[again] - math.tau, inputs, outputs)
    gap = float(abs(wrap(gains) if target.output_turns else gains).max())
    allowed = _NOISE * float(np.ptp(outputs))
    if target.function.max_error and not task.by_rms:
        allowed = min(allowed, 2 * target.function.max_error / target.to_unit + _ROUNDING)
    if gap > allowed:
        yield (
            f"With full_crank the output repeats after each turn, but the function is then off by "
            f"{gap * target.to_unit:.4g}{'°' if target.output_turns else f' {target.unit}'}."
        )
