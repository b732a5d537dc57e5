"""A design against its functions.

For a wizard's four-bar, `fits` has the error from the chain's closure, in one assembly mode. The engine then drives the
design through the same inputs, which shows whether it can get there, and whether it stays in that mode. Any other
linkage is measured by the engine alone.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats, wrap
from linkstudio.synthesis.check.outcome import SAME_ANGLE, SAME_PLACE, Outcome, Span
from linkstudio.synthesis.check.output import Generator, is_measured_by_chain
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.function.measuring import Fit, error_text, fits, requirement_misses, wanted_travels
from linkstudio.synthesis.function.task import FunctionTask

_SAMPLES = 401  # few enough to follow a drag
_ROUNDED_TURN = 1e-6  # radians
_CAP_SLACK = 1e-3  # of a cap on the error, which the search holds on fewer samples


class _Measured(NamedTuple):
    fits: Sequence[Fit]
    span: Span | None
    problems: list[tuple[str, str]]  # a key of the task, and a sentence


def check_function(task: FunctionTask, data: Mapping[str, Any], subject: Subject) -> Outcome:
    measured, span, problems = (
        _by_chain(task, data, subject) if is_measured_by_chain(task) else _by_engine(task, subject)
    )
    unmet: dict[str, str] = {}
    for key, sentence in problems:
        unmet[key] = f"{unmet[key]} {sentence}" if key in unmet else sentence
    if task.full_crank and _goes_right_round(measured[0]):
        span = None
    return Outcome("\n".join(_error_sentence(fit) for fit in measured), unmet, span, fits=measured)


def _by_chain(task: FunctionTask, data: Mapping[str, Any], subject: Subject) -> _Measured:
    study = subject.linkage
    measured = fits(data, study, _SAMPLES)
    problems: list[tuple[str, str]] = []
    span = None
    for index, fit in enumerate(measured):
        inputs = wanted_travels(data, study, fit.x, index)
        travel = None if inputs is None else study.movement.travel_to(inputs)
        if not fit.assembles or (travel is not None and not np.isfinite(travel).all()):
            problems.append(_out_of_reach(task, index))
            continue
        if travel is not None:
            span = span or Span(float(travel.min()), float(travel.max()))
            problems += _when_driven(task, data, subject, index, fit, travel)
        problems += _cap(task, index, fit)
    if task.requirements:
        problems += _requirements(task, requirement_misses(data, study))
    return _Measured(measured, span, problems)


def _by_engine(task: FunctionTask, subject: Subject) -> _Measured:
    generator = Generator(task, subject)
    measured = generator.fits()
    problems: list[tuple[str, str]] = []
    span = None
    for index, (fit, travel) in enumerate(zip(measured, generator.travels, strict=True)):
        if not fit.assembles:
            problems.append(_out_of_reach(task, index))
            continue
        span = span or Span(float(travel.min()), float(travel.max()))
        if len(points := task.precision_points(fit.target)):
            problems += _precision(task, subject, index, fit, generator.miss_at(fit.target, points))
        problems += _cap(task, index, fit)
    problems += _requirements(task, generator.requirement_misses())
    return _Measured(measured, span, problems)


def _goes_right_round(fit: Fit) -> bool:
    """A table may leave out its last row, which is its first again."""
    inputs = fit.target.values(fit.x).inputs
    covered = np.ptp(inputs) + abs(np.diff(inputs)).min()
    return fit.target.input_turns and bool(covered >= math.tau - _ROUNDED_TURN)


def _out_of_reach(task: FunctionTask, index: int) -> tuple[str, str]:
    return "functions", f"The input cannot move over the whole range of {_name(task, index)}."


def _name(task: FunctionTask, index: int) -> str:
    return f"function {index + 1}" if len(task.functions) > 1 else "the function"


def _with_unit(fit: Fit, error: float) -> str:
    return error_text(error, fit.target.unit, digits=4)


def _rounding(fit: Fit, subject: Subject) -> float:
    return SAME_ANGLE if fit.target.output_turns else SAME_PLACE * subject.size


def _error_sentence(fit: Fit) -> str:
    if not fit.assembles:
        return "The linkage no longer assembles over the whole range."
    figures = fit.figures()
    return f"Error at most {_with_unit(fit, figures['max'])}, RMS {_with_unit(fit, figures['rms'])}."


def _when_driven(
    task: FunctionTask, data: Mapping[str, Any], subject: Subject, index: int, fit: Fit, travel: Floats
) -> Iterator[tuple[str, str]]:
    target = fit.target
    errors = _driven_errors(subject, fit, travel, fit.joints[1])
    if not errors.max() <= abs(fit.error).max() + _rounding(fit, subject):
        error = _with_unit(fit, errors.max())
        yield "functions", f"It changes branch on the way, so that {_name(task, index)} is missed by {error}."
        return
    points = task.precision_points(target)
    inputs = wanted_travels(data, subject.linkage, points, index) if len(points) else None
    if inputs is not None:
        wanted = fit.joints[1, 0] + _output_gain(fit) * (
            target.values(points).outputs - target.values(fit.x[0]).outputs
        )
        miss = _driven_errors(subject, fit, subject.linkage.movement.travel_to(inputs), wanted).max()
        yield from _precision(task, subject, index, fit, miss)


def _precision(task: FunctionTask, subject: Subject, index: int, fit: Fit, miss: float) -> Iterator[tuple[str, str]]:
    if not miss <= _rounding(fit, subject):
        yield "at", f"A precision point of {_name(task, index)} is missed by {_with_unit(fit, miss)}."


def _driven_errors(subject: Subject, fit: Fit, travel: Floats, wanted: Floats) -> Floats:
    """How far the output joint is from some values, in degrees or the task's units."""
    difference = subject.linkage.values_at(travel)[fit.target.output_joint] - wanted
    return abs(np.degrees(wrap(difference)) if fit.target.output_turns else difference * subject.to_task_units)


def _output_gain(fit: Fit) -> float:
    """The change in the design's output joint, for each unit of the task's."""
    outputs = fit.target.values(fit.x).outputs
    furthest = abs(outputs - outputs[0]).argmax()
    return float((fit.joints[1, furthest] - fit.joints[1, 0]) / (outputs[furthest] - outputs[0]))


def _cap(task: FunctionTask, index: int, fit: Fit) -> Iterator[tuple[str, str]]:
    cap = fit.target.function.max_error
    error = fit.figures()["rms" if task.by_rms else "max"]
    if cap and error > cap * (1 + _CAP_SLACK):
        yield "max_error", f"The error of {_name(task, index)} is {_with_unit(fit, error)}; its cap is {cap:g}."


def _requirements(task: FunctionTask, misses: Sequence[float]) -> Iterator[tuple[str, str]]:
    for wanted, miss in zip(task.requirements, misses, strict=True):
        if np.isinf(miss):
            yield "requirements", f"The input cannot reach {wanted.input:g}."
        elif miss > wanted.tolerance + SAME_ANGLE:
            sentence = f"At input {wanted.input:g} the output is off by {miss:.3g}; it may be by {wanted.tolerance:g}."
            yield "requirements", sentence
