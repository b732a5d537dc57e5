"""The limits that any task may state."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from linkstudio.analysis.fourbar.recognition import FourBar
from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import listing
from linkstudio.model.design import GROUND
from linkstudio.synthesis.check.outcome import SAME_PLACE, Outcome, Span, Unmet
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.limits import Boxes, PlacedTask, Task, distance_to_box

_SLACK = 1e-4  # of a bound on lengths or their ratio: a search ends on a bound, to about this accuracy
ANGLE_SLACK = 0.01  # degrees; likewise
_SAMPLES = 361  # over the task; the worst angle lies at an end, or at a flat extreme that these miss by under 0.002°

Failures = Iterator[tuple[str, str]]  # a key of the task, and a sentence


def broken_limits(task: Task, subject: Subject, outcome: Outcome) -> Unmet:
    found = [*_turning(task, subject), *_transmission(task, subject, outcome.span), *_size(task, subject)]
    if four_bar := subject.linkage.four_bar:
        found += [*_lengths(task, subject, four_bar), *_pivots(task, subject, four_bar)]
        found += _moving_regions(task, subject, outcome.start)
    return dict(found)


def _is_driven_by_slider(subject: Subject) -> bool:
    study = subject.whole
    return bool(isinstance(study, PlanarStudy) and study.mechanism.drive and study.mechanism.drive.slide)


def _turning(task: Task, subject: Subject) -> Failures:
    if (key := task.full_turn_key) and _is_driven_by_slider(subject):
        yield key, "The input is a slider, so it cannot turn."
        return
    if subject.whole.movement.input_range is None:
        return
    if key := task.full_turn_key:
        yield key, "The input does not turn fully."
    elif isinstance(task, PlacedTask) and task.driver:
        yield "driver", "No crank drives it: the input only rocks."


def worst_transmission(task: Task, subject: Subject, span: Span | None) -> float | None:
    """In degrees from 0° or 180°, over the travel for which the task's limit holds. None if it is no four-bar."""
    quality = subject.linkage.quality
    if not quality:
        return None
    if span is None or (task.full_turn_key and not _is_driven_by_slider(subject)):
        return quality.worst
    return 90 - float(abs(quality.transmission(np.linspace(*span, _SAMPLES)) - 90).max())


def _transmission(task: Task, subject: Subject, span: Span | None) -> Failures:
    limit = task.min_transmission_angle
    if not limit:
        return
    worst = worst_transmission(task, subject, span)
    if worst is None:
        yield "min_transmission_angle", "The transmission angle is not measured, since this is no moving four-bar."
    elif not worst >= limit - ANGLE_SLACK:
        yield "min_transmission_angle", f"The transmission angle falls to {worst:.2f}°; the limit is {limit:g}°."


def _size(task: Task, subject: Subject) -> Failures:
    if not task.max_size or not isinstance(subject.whole, PlanarStudy):
        return
    swept = np.hstack(list(subject.whole.mechanism.lap.points.values()))
    swept = swept[np.isfinite(swept)]
    size = math.hypot(np.ptp(swept.real), np.ptp(swept.imag)) * subject.to_task_units
    if size > task.max_size * (1 + _SLACK):
        limit = subject.length_text(task.max_size)
        yield "max_size", f"It sweeps a box {subject.length_text(size)} across; the limit is {limit}."


def _lengths(task: Task, subject: Subject, four_bar: FourBar) -> Failures:
    """A link has a length if it joins two pins. A slide's offset is none."""
    lengths = {}
    for first, second in itertools.pairwise((*four_bar.joints, four_bar.joints[0])):
        if first.along is None and second.along is None:
            distance = four_bar.design.distance(first.point, second.point)
            lengths[f"{first.point}–{second.point}"] = distance * subject.to_task_units
    if not lengths:
        return
    shortest = min(lengths.values())
    ratio = max(lengths.values()) / shortest if shortest else math.inf
    if ratio > task.max_link_ratio * (1 + _SLACK):
        yield "max_link_ratio", f"The link ratio is {ratio:.4g}; the limit is {task.max_link_ratio:g}."
    if task.link_lengths:
        least, greatest = task.link_lengths
        beyond = [
            f"{name} is {subject.length_text(length)}"
            for name, length in lengths.items()
            if not least * (1 - _SLACK) <= length <= greatest * (1 + _SLACK)
        ]
        if beyond:
            yield "link_lengths", f"{listing(beyond)}; links may be {least:g} to {subject.length_text(greatest)} long."


def _pivots(task: Task, subject: Subject, four_bar: FourBar) -> Failures:
    design = four_bar.design
    pins = [joint.point for joint in four_bar.joints if joint.along is None]
    fixed = [design.at[pin] * subject.to_task_units for pin in pins if GROUND in design.holders[pin]]
    near = SAME_PLACE * subject.size

    missed = []
    for x, y in task.fixed_pivots:
        miss = min((abs(pivot - complex(x, y)) for pivot in fixed), default=math.inf)
        if miss > near:
            nearest = f": the nearest is {subject.length_text(miss)} away" if fixed else ""
            missed.append(f"No fixed pivot is at ({x:g}, {y:g}){nearest}.")
    if missed:
        yield "fixed_pivots", " ".join(missed)

    miss = _outside(task.fixed_boxes, fixed)
    if miss > near:
        yield "regions", f"A fixed pivot is {subject.length_text(miss)} outside its region."


def _moving_regions(task: Task, subject: Subject, start: float) -> Failures:
    """A fit is drawn at its own idea of the start, which may differ a little from the nearest pose. Either will do."""
    study = subject.linkage
    if not (isinstance(task, PlacedTask) and task.moving_regions and isinstance(study, PlanarStudy) and study.four_bar):
        return
    pins = [joint.point for joint in study.four_bar.joints if joint.along is None]
    moving = [pin for pin in pins if GROUND not in study.design.holders[pin]]
    miss = min(
        _outside(task.moving_regions, [pose.point(pin) * subject.to_task_units for pin in moving])
        for pose in map(study.mechanism.pose, (0.0, start))
    )
    if miss > SAME_PLACE * subject.size:
        yield "moving_regions", f"A moving pivot is {subject.length_text(miss)} outside its region."


def _outside(boxes: Boxes, pivots: Sequence[complex]) -> float:
    """The furthest that a pivot is from its box, whichever way round suits them. A slider's may be alone."""
    if not boxes or not pivots:
        return 0.0
    both = (boxes[0], boxes[-1])
    return min(
        max(float(distance_to_box(pivot, box)) for pivot, box in zip(pivots, order, strict=False))
        for order in (both, both[::-1])
    )
