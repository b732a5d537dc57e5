"""A search vector as a measured design, or the limits that it breaks in words."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.study import Study, study_of
from linkstudio.model.arrange import transform
from linkstudio.model.design import MILLIMETRES, Design
from linkstudio.model.geometry import Floats, wrap
from linkstudio.model.spherical import AnyDesign
from linkstudio.synthesis.function.drawing import drawn
from linkstudio.synthesis.function.equations import freudenstein, integrated_design_errors
from linkstudio.synthesis.function.measuring import Fit, drawn_values, fits
from linkstudio.synthesis.function.problem import (
    CLEARANCE,
    CRANK_MARGIN,
    TRANSMISSION_MARGIN,
    USED_CAP,
    Problem,
    Slacks,
)
from linkstudio.synthesis.function.sizing import LENGTH_MARGIN, SIZE_MARGIN
from linkstudio.synthesis.result import DRIVE_SPEED, Solution

CHECKED_SAMPLES = 1001  # a result's limits are checked far more finely than they were searched

# A result may use up most of a limit's margin, but not break the limit itself.
_LEAST_ASSEMBLY_SLACK = -0.75 * CLEARANCE
_LEAST_CRANK_SLACK = -0.9 * CRANK_MARGIN
_LEAST_SIZE_SLACK = -0.9 * SIZE_MARGIN
_LEAST_LENGTH_SLACK = -3 * LENGTH_MARGIN  # both limits may be one length, and the optimiser has its own tolerance
_LEAST_RATIO_SLACK = -1e-6  # what that tolerance explains
_LEAST_REQUIREMENT_SLACK = -1e-7  # likewise
_EXACT = 1e-6  # radians or sizes; a greater error at a precision point means that it is on the other branch

_APART = "the links do not reach each other over the whole range"
_TURNED_ROUND = "a link points half a turn from its stated angles"
NO_LIMITS = (_APART, _TURNED_ROUND)  # faults that relaxing a limit would not mend


def chain_of(problem: Problem, row: Floats) -> Chain:
    """With plain numbers, and twists within ±180°."""
    parameters = []
    for name, value in zip(problem.kind.names, problem.parameters(row).tolist(), strict=True):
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
        return [_APART]
    if _least(slacks.directions) < 0:
        return [_TURNED_ROUND]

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

    return broken + _broken_sizes(problem, row, slacks)


def _broken_sizes(problem: Problem, row: Floats, slacks: Slacks) -> list[str]:
    task = problem.task
    broken = []
    if _least(slacks.ratio) < _LEAST_RATIO_SLACK:
        ratio = task.max_link_ratio * math.exp(-_least(slacks.ratio))
        broken.append(f"the link ratio is {ratio:.3g} (limit {task.max_link_ratio:g})")

    if task.link_lengths and _least(slacks.lengths) < _LEAST_LENGTH_SLACK:
        chain = chain_of(problem, row)
        scale = problem.sizing.scale_of(chain, None)
        bars = [scale * abs(chain.parameters[bar]) for bar in problem.architecture.bars]
        least, greatest = task.link_lengths
        limits = f"limits {least:g} to {greatest:g}"
        broken.append(f"the link lengths are {min(bars):.4g} to {max(bars):.4g} {task.units} ({limits})")

    if task.max_size and _least(slacks.size) < _LEAST_SIZE_SLACK:
        size = task.max_size * math.exp(-_least(slacks.size) - SIZE_MARGIN)
        broken.append(f"the size is {size:.4g} {task.units} (limit {task.max_size:g})")
    return broken


def solution(data: dict[str, Any], problem: Problem, row: Floats, points: list[Floats] | None = None) -> Solution:
    """The linkage, drawn at the start of the first function. `points` are its precision points, if it has any."""
    chain = chain_of(problem, row)
    values = tuple(value.item() for value in problem.start_values(row))
    offsets = [float(np.squeeze(problem.offset(row, joint))) for joint in range(4)]
    size = problem.swept_size(row).item() if problem.task.max_size else None
    scale = problem.sizing.scale_of(chain, size)
    design = _design(problem, chain, values, scale)

    study = study_of(design)
    from_start = [offset - value for offset, value in zip(offsets, values, strict=True)]
    carried = data | {"placement": _placement(problem, study, from_start, scale)}
    measured = fits(carried, study)
    design_errors = integrated_design_errors(problem, row)
    figures = [fit.figures() | {"design_error": each} for fit, each in zip(measured, design_errors, strict=True)]
    details = {
        "architecture": problem.architecture.name,
        "method": problem.task.method,
        "dh": chain.readable,
        "offsets": [math.degrees(wrap(value)) if chain.turns(j) else value for j, value in enumerate(offsets)],
        "errors": figures,
        "design_error": sum(design_errors),
        "min_transmission_angle": float(problem.transmission_angle(row)),
        "mobility": {f"theta{joint + 1}": named for joint, named in study.classes.items()},
        "score": _score(problem, measured, figures),
    }
    if chain.kind == "4R":
        details["freudenstein"] = freudenstein(chain)
    defects: tuple[str, ...] = ()
    if points is not None:
        details["precision_points"] = [x.tolist() for x in points]
        defects = precision_defects(problem, row, points)
    return Solution(replace(design, task=carried), figures[0], defects, details)


def _design(problem: Problem, chain: Chain, values: tuple[float, ...], scale: float) -> AnyDesign:
    """In the task's units, on its fixed pivots, and driven the way that x rises."""
    first = problem.targets[0]
    start, end = first.values([first.low, first.high]).inputs
    design = drawn(problem.architecture, chain, values, scale, math.copysign(DRIVE_SPEED, end - start))
    if not isinstance(design, Design):
        return design
    if pivots := problem.task.fixed_pivots:
        design = transform(design, design.points, factor=problem.sizing.facing, shift=problem.sizing.origin)
        design = replace(design, points={**design.points, **dict(zip("OG", pivots, strict=False))})  # unrounded
    return replace(design, units=problem.task.units)


def _placement(problem: Problem, study: Study, from_start: list[float], scale: float) -> dict[str, Any]:
    """The data of a `Placement`. A sketch has positive lengths, so its joint values differ from the signed chain's.

    `from_start` is how far each joint moves from the drawn pose to where the task's value for it is 0.
    """
    millimetres = MILLIMETRES[problem.task.units]
    gains = []
    shifts = []
    for joint, value in enumerate(drawn_values(study).tolist()):
        if study.four_bar and not problem.kind.turns(joint):
            gain = study.four_bar.joints[joint].sense * scale * millimetres
            gains.append(gain)
            shifts.append(value * millimetres + gain * from_start[joint])
        else:
            gains.append(1.0)
            shifts.append(value + from_start[joint])
    placement = {"architecture": problem.architecture.name, "gains": gains, "shifts": shifts}
    return placement | {"own_angles": True} if problem.own_starts else placement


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
        if len(task.architectures) > 1:
            error /= np.ptp(target.values(fit.x).outputs)
        errors.append(error)
    return float(math.hypot(*errors) if task.by_rms else max(errors))


def precision_defects(problem: Problem, row: Floats, points: list[Floats]) -> tuple[str, ...]:
    """The IO equation holds in both assembly modes, so a root may meet some points only in the other one."""
    wanted = [target.values(x) for target, x in zip(problem.targets, points, strict=True)]
    if abs(problem.errors_at(row, wanted)).max() > _EXACT:
        input_class = mobility.classes(chain_of(problem, row)).get(problem.targets[0].input_joint)
        return ("circuit",) if input_class == "crank" else ("branch",)
    return ()
