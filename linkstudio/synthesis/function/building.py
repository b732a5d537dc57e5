"""A search vector as a measured design, or the limits that it breaks in words."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.resizing import sketch
from linkstudio.analysis.study import study_of
from linkstudio.model.geometry import Floats, wrap
from linkstudio.synthesis.function.measuring import Fit, drawn_values, fits
from linkstudio.synthesis.function.problem import CLEARANCE, CRANK_MARGIN, TRANSMISSION_MARGIN, USED_CAP, Problem
from linkstudio.synthesis.result import DRIVE_SPEED, Solution

SIZE = 100.0  # millimetres, of the longest link, where the task does not set the size

# A result may use up most of a limit's margin, but not break the limit itself.
_LEAST_ASSEMBLY_SLACK = -0.75 * CLEARANCE
_LEAST_CRANK_SLACK = -0.9 * CRANK_MARGIN
_LEAST_RATIO_SLACK = -1e-6  # what the optimiser's own tolerance explains
_LEAST_REQUIREMENT_SLACK = -1e-7  # likewise
_EXACT = 1e-6  # radians or sizes; a greater error at a precision point means that it is on the other branch


def chain_of(problem: Problem, row: Floats) -> Chain:
    """With plain numbers, and twists within ±180°."""
    parameters = []
    for name, stacked in zip(problem.kind.names, problem.chain(row).parameters, strict=True):
        value = float(np.squeeze(stacked))
        parameters.append(wrap(value) if name.startswith("τ") else value)
    return problem.kind(tuple(parameters))


def _least(slacks: Floats) -> float:
    """NaN counts as broken, and a limit that is not set as kept."""
    return float(np.nan_to_num(slacks, nan=-1).min(initial=math.inf))


def broken_limits(problem: Problem, row: Floats) -> list[str]:
    """In words, each limit that a vector breaks, and by how much."""
    task = problem.task
    with np.errstate(all="ignore"):
        _, slacks = problem.measure(row)
    if _least(slacks.assembly) < _LEAST_ASSEMBLY_SLACK:
        return ["the links do not reach each other over the whole range"]

    broken = []
    for index, cap_slacks in slacks.caps.items():
        target = problem.targets[index]
        cap = target.function.max_error or 0.0
        error = USED_CAP * cap - _least(cap_slacks) * target.to_unit * problem.unit(target.output_joint)
        if error > cap:
            broken.append(f"function {index + 1} has an error of {error:.3g} (cap {cap:g})")

    for index, need in enumerate(task.requirements):
        slack = _least(slacks.requirements[index])
        if slack < _LEAST_REQUIREMENT_SLACK:
            pair = problem.requirements[index].pair
            _, output_joint = problem.kind.joints_of(pair)
            unit = math.degrees(1) if problem.kind.turns(output_joint) else problem.size
            off = need.tolerance - slack * unit
            broken.append(f"{pair} at input {need.input:g} is off by {off:.3g} (tolerance {need.tolerance:g})")

    if task.min_transmission_angle:
        limit = task.min_transmission_angle
        worst_cosine = math.cos(math.radians(limit + TRANSMISSION_MARGIN)) - _least(slacks.transmission)
        angle = math.degrees(math.acos(min(1, worst_cosine)))
        if angle < limit:
            broken.append(f"the transmission angle falls to {angle:.1f}° (limit {limit:g}°)")

    if _least(slacks.crank) < _LEAST_CRANK_SLACK:
        broken.append("the input does not turn fully")

    if _least(slacks.ratio) < _LEAST_RATIO_SLACK:
        ratio = task.max_link_ratio * math.exp(-_least(slacks.ratio))
        broken.append(f"the link ratio is {ratio:.3g} (limit {task.max_link_ratio:g})")
    return broken


def solution(data: dict[str, Any], problem: Problem, row: Floats, points: list[Floats] | None = None) -> Solution:
    """The linkage, drawn at the start of the first function. `points` are its precision points, if it has any."""
    chain = chain_of(problem, row)
    first = problem.targets[0]
    offsets = [float(np.squeeze(problem.offset(row, joint))) for joint in range(4)]
    start, end = first.values([first.low, first.high]).inputs + offsets[first.input_joint]
    mode = np.sign(problem.parts(row).mode.item())
    values = np.array(chain.close(start, mode, first.input_joint).values)
    only_angles = all(target.input_turns and target.output_turns for target in problem.targets)
    scale = SIZE / max(chain.lengths) if only_angles and chain.lengths else 1.0
    design = sketch(chain, tuple(values), scale, math.copysign(DRIVE_SPEED, end - start))

    study = study_of(design)
    carried = data | {"placement": _placement(chain, values, offsets, scale, drawn_values(study))}
    measured = fits(carried, study)
    figures = [fit.figures() for fit in measured]
    details = {
        "architecture": chain.kind,
        "method": problem.task.method,
        "dh": chain.readable,
        "offsets": [math.degrees(wrap(value)) if chain.turns(j) else value for j, value in enumerate(offsets)],
        "errors": figures,
        "min_transmission_angle": float(measured[0].transmission.min()),
        "mobility": {f"theta{joint + 1}": named for joint, named in study.classes.items()},
        "score": _score(problem, measured, figures),
    }
    defects: tuple[str, ...] = ()
    if points is not None:
        details["precision_points"] = [x.tolist() for x in points]
        defects = _precision_defects(problem, row, points)
    return Solution(replace(design, task=carried), figures[0], defects, details)


def _placement(chain: Chain, values: Floats, offsets: list[float], scale: float, drawn: Floats) -> dict[str, Any]:
    """The data of a `Placement`. A sketch has positive lengths, so its joint values differ from the signed chain's."""
    gains = []
    shifts = []
    for joint in range(4):
        gain = 1.0
        if not chain.turns(joint):
            gain = -scale if drawn[joint] * values[joint] < 0 else scale
        gains.append(gain)
        shifts.append(float(drawn[joint] + gain * (offsets[joint] - values[joint])))
    return {"architecture": chain.kind, "gains": gains, "shifts": shifts}


def _score(problem: Problem, measured: list[Fit], figures: list[dict[str, Any]]) -> float:
    """The weighted error of the first function and of those without a cap. Lower is better.

    Where architectures compete, each error is taken as a share of its output's range, so that angles and lengths
    compare.
    """
    task = problem.task
    errors = []
    for fit, figure in zip(measured, figures, strict=True):
        target = fit.target
        if target.function.max_error is not None and fit is not measured[0]:
            continue
        error = target.function.weight * figure["rms" if task.by_rms else "max"] / target.to_unit
        if len(task.chains) > 1:
            error /= np.ptp(target.values(fit.x).outputs)
        errors.append(error)
    return float(math.hypot(*errors) if task.by_rms else max(errors))


def _precision_defects(problem: Problem, row: Floats, points: list[Floats]) -> tuple[str, ...]:
    """The IO equation holds in both assembly modes, so a root may meet some points only in the other one."""
    problem.wanted = [target.values(x) for target, x in zip(problem.targets, points, strict=True)]
    errors, _ = problem.measure(row)
    if abs(errors).max() > _EXACT:
        input_class = mobility.classes(chain_of(problem, row)).get(problem.targets[0].input_joint)
        return ("circuit",) if input_class == "crank" else ("branch",)
    return ()
