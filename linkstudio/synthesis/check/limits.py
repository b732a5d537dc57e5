"""The limits that any task may state."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence

import numpy as np

from linkstudio.analysis.fourbar.recognition import FourBar
from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import listing
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import GROUND
from linkstudio.model.ownership import machine_points
from linkstudio.synthesis.cam.task import CamTask
from linkstudio.synthesis.check.members import bars_of, fixed_pins, four_bar_bars, four_bar_pins, pin_pairs, pins_of
from linkstudio.synthesis.check.outcome import SAME_PLACE, Outcome, Unmet
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.check.tracer import Tracer
from linkstudio.synthesis.check.transmission import WorstAngle
from linkstudio.synthesis.limits import Boxes, GoalTask, PlacedTask, Task, distance_to_box

_SLACK = 1e-4  # of a bound on lengths or their ratio: a search ends on a bound, to about this accuracy
ANGLE_SLACK = 0.01  # degrees; likewise

Failures = Iterator[tuple[str, str]]  # a key of the task, and a sentence


def broken_limits(
    task: Task, stated: Collection[str], subject: Subject, outcome: Outcome, angle: Callable[[], WorstAngle | None]
) -> Unmet:
    """`stated` are the keys that the task's data has. `angle` measures the worst transmission angle."""
    found = [*_turning(task, subject), *_transmission(task, angle), *_size(task, subject)]
    study = subject.linkage
    if isinstance(study, PlanarStudy) and not isinstance(task, CamTask):
        is_own_sketch = isinstance(task, GoalTask) and task.is_tuned
        four_bar = None if is_own_sketch else study.four_bar
        ratio = math.inf if is_own_sketch and "max_link_ratio" not in stated else task.max_link_ratio
        found += _lengths(task, subject, study, four_bar, ratio)
        found += _pivots(task, subject, study, four_bar)
        found += _moving_regions(task, subject, study, four_bar, outcome.start)
        if isinstance(task, GoalTask) and "links" in stated and (count := len(study.mechanism.links) + 1) > task.links:
            found.append(("links", f"It has {count} links; the limit is {task.links}."))
    return dict(found)


def _turning(task: Task, subject: Subject) -> Failures:
    if (key := task.full_turn_key) and subject.is_driven_by_slider:
        yield key, "The input is a slider, so it cannot turn."
        return
    if subject.whole.movement.input_range is None:
        return
    if key := task.full_turn_key:
        yield key, "The input does not turn fully."
    elif isinstance(task, PlacedTask) and task.driver:
        yield "driver", "No crank drives it: the input only rocks."


def _transmission(task: Task, measured: Callable[[], WorstAngle | None]) -> Failures:
    limit = task.min_transmission_angle
    if not limit:
        return
    worst = measured()
    if worst is None:
        yield (
            "min_transmission_angle",
            "The transmission angle is not measured: there is no dyad that moves.",
        )
    elif not worst.degrees >= limit - ANGLE_SLACK:
        angle = f"The transmission angle at {worst.joint}" if worst.joint else "The transmission angle"
        yield "min_transmission_angle", f"{angle} falls to {worst.degrees:.2f}°; the limit is {limit:g}°."


def swept_size(mechanism: Mechanism) -> float:
    """The diagonal of the box that all its points sweep."""
    swept = np.hstack([mechanism.lap.point(name) for name in machine_points(mechanism.design, mechanism.links)])
    swept = swept[np.isfinite(swept)]
    return math.hypot(np.ptp(swept.real), np.ptp(swept.imag))


def _size(task: Task, subject: Subject) -> Failures:
    if not task.max_size or not isinstance(subject.whole, PlanarStudy):
        return
    mechanism = subject.whole.mechanism
    if not mechanism.links:
        return
    size = swept_size(mechanism) * subject.to_task_units
    if size > task.max_size * (1 + _SLACK):
        limit = subject.length_text(task.max_size)
        yield "max_size", f"It sweeps a box {subject.length_text(size)} across; the limit is {limit}."


def _lengths(task: Task, subject: Subject, study: PlanarStudy, four_bar: FourBar | None, most_ratio: float) -> Failures:
    bars = four_bar_bars(four_bar) if four_bar else bars_of(study.mechanism)
    lengths = {"–".join(bar): study.design.distance(*bar) * subject.to_task_units for bar in bars}
    if not lengths:
        return
    shortest = min(lengths.values())
    ratio = max(lengths.values()) / shortest if shortest else math.inf
    if ratio > most_ratio * (1 + _SLACK):
        yield "max_link_ratio", f"The link ratio is {ratio:.4g}; the limit is {most_ratio:g}."
    if task.link_lengths:
        least, greatest = task.link_lengths
        beyond = [
            f"{name} is {subject.length_text(length)}"
            for name, length in lengths.items()
            if not least * (1 - _SLACK) <= length <= greatest * (1 + _SLACK)
        ]
        if not (four_bar or (isinstance(task, GoalTask) and task.is_tuned)):
            sides = [pair for pair in pin_pairs(study.mechanism) if pair not in bars and pair[::-1] not in bars]
            gaps = {"–".join(side): study.design.distance(*side) * subject.to_task_units for side in sides}
            close = {name: gap for name, gap in gaps.items() if gap < least * (1 - _SLACK)}
            beyond += [f"{name} is {subject.length_text(gap)}" for name, gap in close.items()]
        if beyond:
            yield "link_lengths", f"{listing(beyond)}; links may be {least:g} to {subject.length_text(greatest)} long."


def _pivots(task: Task, subject: Subject, study: PlanarStudy, four_bar: FourBar | None) -> Failures:
    design = study.design
    pins = four_bar_pins(four_bar) if four_bar else fixed_pins(study.mechanism)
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

    miss = _outside(task.fixed_boxes, fixed, one_each=bool(four_bar))
    if miss > near:
        yield "regions", f"A fixed pivot is {subject.length_text(miss)} outside its region."


def _moving_regions(
    task: Task, subject: Subject, study: PlanarStudy, four_bar: FourBar | None, start: float
) -> Failures:
    """The moving pivots are those of the traced link.

    A fit is drawn at its own idea of the start, which may differ a little from the nearest pose. Either will do.
    """
    if not (isinstance(task, PlacedTask) and task.moving_regions):
        return
    pins = four_bar_pins(four_bar) if four_bar else pins_of(study.design, Tracer.of(task, subject).link)
    moving = [pin for pin in pins if GROUND not in study.design.holders[pin]]
    miss = min(
        _outside(task.moving_regions, [pose.point(pin) * subject.to_task_units for pin in moving], bool(four_bar))
        for pose in map(study.mechanism.pose, (0.0, start))
    )
    if miss > SAME_PLACE * subject.size:
        yield "moving_regions", f"A moving pivot is {subject.length_text(miss)} outside its region."


def _outside(boxes: Boxes, pivots: Sequence[complex], one_each: bool) -> float:
    """The furthest that a pivot is from its box. That is the nearer one; or with `one_each`, as for a four-bar,
    whichever way round suits two pivots. A slider's may be alone."""
    if not boxes or not pivots:
        return 0.0
    if not one_each:
        return max(min(float(distance_to_box(pivot, box)) for box in boxes) for pivot in pivots)
    both = (boxes[0], boxes[-1])
    return min(
        max(float(distance_to_box(pivot, box)) for pivot, box in zip(pivots, order, strict=False))
        for order in (both, both[::-1])
    )
