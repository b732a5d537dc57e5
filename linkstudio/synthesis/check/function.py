"""A design against its functions.

`fits` has the error from the chain's closure, in one assembly mode. Here the engine drives the design through the same
inputs, which shows whether it can get there, and whether it stays in that mode.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from linkstudio.model.geometry import Floats, wrap
from linkstudio.synthesis.check.outcome import SAME_ANGLE, SAME_PLACE, Outcome, Span
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.function.measuring import Fit, error_text, fits, requirement_misses, wanted_travels
from linkstudio.synthesis.function.task import FunctionTask

_SAMPLES = 401  # few enough to follow a drag
_MOST_PRECISION_ROWS = 5  # a table of no more rows is itself the precision points
_CAP_SLACK = 1e-3  # of a cap on the error, which the search holds on fewer samples


def check_function(task: FunctionTask, data: Mapping[str, Any], subject: Subject) -> Outcome:
    study = subject.linkage
    measured = fits(data, study, _SAMPLES)
    problems: list[tuple[str, str]] = []
    span = None
    for index, fit in enumerate(measured):
        inputs = wanted_travels(data, study, fit.x, index)
        travel = None if inputs is None else study.movement.travel_to(inputs)
        if not fit.assembles or (travel is not None and not np.isfinite(travel).all()):
            problems.append(("functions", f"The input cannot move over the whole range of {_name(task, index)}."))
            continue
        if travel is not None:
            span = span or Span(float(travel.min()), float(travel.max()))
            problems += _when_driven(task, data, subject, index, fit, travel)
        problems += _cap(task, index, fit)
    problems += _requirements(task, data, subject)

    unmet: dict[str, str] = {}
    for key, sentence in problems:
        unmet[key] = f"{unmet[key]} {sentence}" if key in unmet else sentence
    return Outcome("\n".join(_error_sentence(fit) for fit in measured), unmet, span, fits=measured)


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
    points = _precision_points(task, fit)
    inputs = wanted_travels(data, subject.linkage, points, index) if len(points) else None
    if inputs is not None:
        wanted = fit.joints[1, 0] + _output_gain(fit) * (
            target.values(points).outputs - target.values(fit.x[0]).outputs
        )
        miss = _driven_errors(subject, fit, subject.linkage.movement.travel_to(inputs), wanted).max()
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


def _precision_points(task: FunctionTask, fit: Fit) -> Floats:
    """Those that the task states."""
    target = fit.target
    if task.method == "precision" and target.function.at:
        return np.array(target.function.at)
    is_short_table = target.table is not None and len(fit.x) <= _MOST_PRECISION_ROWS
    if task.method == "precision" and is_short_table and task.points in (None, len(fit.x)):
        return fit.x
    return np.empty(0)


def _cap(task: FunctionTask, index: int, fit: Fit) -> Iterator[tuple[str, str]]:
    cap = fit.target.function.max_error
    error = fit.figures()["rms" if task.by_rms else "max"]
    if cap and error > cap * (1 + _CAP_SLACK):
        yield "max_error", f"The error of {_name(task, index)} is {_with_unit(fit, error)}; its cap is {cap:g}."


def _requirements(task: FunctionTask, data: Mapping[str, Any], subject: Subject) -> Iterator[tuple[str, str]]:
    if not task.requirements:
        return
    for wanted, miss in zip(task.requirements, requirement_misses(data, subject.linkage), strict=True):
        if np.isinf(miss):
            yield "requirements", f"The input cannot reach {wanted.input:g}."
        elif miss > wanted.tolerance + SAME_ANGLE:
            sentence = f"At input {wanted.input:g} the output is off by {miss:.3g}; it may be by {wanted.tolerance:g}."
            yield "requirements", sentence
