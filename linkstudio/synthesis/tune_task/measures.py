"""The measures by which a sketch can be tuned, with their names and units."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from linkstudio.analysis.forces.quantities import drive_name
from linkstudio.analysis.measures.clearance import clearances
from linkstudio.analysis.measures.metrics import OF_DRIVES, OF_MEASURES, Metric, MetricKind, metrics
from linkstudio.analysis.study import study_of
from linkstudio.errors import TaskError, listing
from linkstudio.model.design import GROUND, Design
from linkstudio.synthesis.limits import GoalTask
from linkstudio.synthesis.tune_task.task import to_sketch_units

_SAME_VALUE = 1e-4  # of a value
_SMALL = 0.01  # of the size: a shorter length is rounded as this one is
_SAME_ANGLE = 0.01  # degrees
OF_TRACES = (MetricKind.WIDTH, MetricKind.HEIGHT, MetricKind.STRIDE, MetricKind.LIFT, MetricKind.STRAIGHTNESS)

TIME_RATIOS = (MetricKind.SWING_TIME_RATIO, MetricKind.STROKE_TIME_RATIO)
_ANGLES = (
    MetricKind.SWING,
    MetricKind.LEAST_TRANSMISSION,
    MetricKind.GREATEST_TRANSMISSION,
    MetricKind.WORST_TRANSMISSION,
    MetricKind.PRESSURE_ANGLE,
)
_BETTER_LOW = (
    *OF_DRIVES,
    MetricKind.STRAIGHTNESS,
    MetricKind.PRESSURE_ANGLE,
    MetricKind.GREATEST_TRANSMISSION,
    MetricKind.GREATEST,
    MetricKind.RANGE,
)


class Tunable(NamedTuple):
    """A goal or a limit names it by `measure` and `of`. Its `value` is that of the sketch as it is, in `unit`."""

    measure: str
    of: str
    label: str
    unit: str
    value: float

    @property
    def is_better_low(self) -> bool:
        """Whether one would most often want less of it."""
        return self.measure in _BETTER_LOW


def tunable_measures(design: Design) -> list[Tunable]:
    """All that a sketch has, in its own units: those of one part together, and the parts in the sketch's order."""
    found = metrics(study_of(design))
    parts = list(dict.fromkeys(metric.of for metric in found))
    ordered = sorted(found, key=lambda metric: parts.index(metric.of))
    return [
        Tunable(each.kind.value, each.of, label_of(design, each), unit_of(design, each), found[each])
        for each in ordered
    ]


def metric_named(design: Design, measure: str, of: str) -> Metric:
    """A plain ``time ratio`` is that of a slide's stroke or a link's swing, whichever `of` names."""
    if measure == "time ratio":
        return Metric(MetricKind.STROKE_TIME_RATIO if of in design.slides else MetricKind.SWING_TIME_RATIO, of)
    known = {kind.value.lower(): kind for kind in MetricKind}
    if measure.lower() not in known:
        raise TaskError(f"There is no measure {measure[:40]!r}. There are: {listing(known, len(known))}.")
    return Metric(known[measure.lower()], of)


def label_of(design: Design, metric: Metric) -> str:
    """Such as ``stride of F``."""
    kind, of = metric
    if not of:
        return kind.value
    if kind == MetricKind.CLEARANCE:
        return f"clearance to {of}"
    if kind in TIME_RATIOS:
        return f"time ratio of {of}"
    if kind in OF_DRIVES and _pushes(design, of):
        return f"{kind.value.replace('torque', 'force')} of {of}"
    if kind in (MetricKind.LEAST, MetricKind.GREATEST):
        return f"{kind.value} {of}"
    return f"{kind.value} {'at' if 'angle' in kind.value else 'of'} {of}"


def unit_of(design: Design, metric: Metric) -> str:
    """Empty for a ratio."""
    kind, of = metric
    if kind in TIME_RATIOS:
        return ""
    if kind in OF_DRIVES:
        return "N" if _pushes(design, of) else "N·m"
    is_own_angle = kind in OF_MEASURES and of in design.measures and design.measures[of].kind == "angle"
    return "°" if is_own_angle or kind in _ANGLES else design.units


def with_unit(value: float, unit: str) -> str:
    number = f"{value:.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"
    return number + unit if unit in ("", "°") else f"{number} {unit}"


def _pushes(design: Design, name: str) -> bool:
    return any(drive.slide == name for drive in design.drives)


def link_with(design: Design, metric: Metric) -> str:
    """A link that moves the measured part; the ground, if none does. Raises `TaskError` without that part."""
    kind, of = metric
    points: Sequence[str] = ()
    if kind in OF_MEASURES:
        what = "measure of its own"
        points = design.measures[of].points if of in design.measures else ()
    elif kind == MetricKind.CLEARANCE:
        what = "fixed obstacle"
        if of in design.obstacles:
            nearest = clearances(study_of(design)).get(of)
            return nearest.link if nearest else GROUND
    elif kind in OF_DRIVES:
        what = "driven link or slide"
        for index, drive in enumerate(design.drives):
            if drive_name(design, index) == of:
                return drive.link or moving_link(design, str(drive.slide))
    elif kind in (MetricKind.SWING, MetricKind.SWING_TIME_RATIO):
        what = "link"
        if of in design.links:
            return of
    elif kind in (MetricKind.STROKE, MetricKind.STROKE_TIME_RATIO, MetricKind.PRESSURE_ANGLE):
        what = "slide"
        if of in design.slides:
            return moving_link(design, of)
    elif kind == MetricKind.WORST_TRANSMISSION and not of:
        return GROUND
    else:
        what = "point" if kind in OF_TRACES else "joint"
        if of in design.points:
            points = [of]
        elif of in design.slides and kind not in OF_TRACES:
            return moving_link(design, of)
    if not points:
        lack = f"the sketch has none named {of}" if of else '"of" names none'
        raise TaskError(f"The {kind.value} is that of a {what}, and {lack}.")
    return link_moving(design, points)


def link_moving(design: Design, points: Sequence[str]) -> str:
    """One that holds the first of these points that is not fixed; the ground, if all are."""
    moving = (design.holders[point] for point in points if GROUND not in design.holders[point])
    return next((links[-1] for links in moving if links), GROUND)


def moving_link(design: Design, name: str) -> str:
    """The link of that name, or a moving one of the slide of that name."""
    if name not in design.slides:
        return name
    slide = design.slides[name]
    return slide.guide if slide.link == GROUND else slide.link


class Bound(NamedTuple):
    """A measure is to stay from `low` to `high`, in the sketch's units."""

    metric: Metric
    low: float
    high: float

    def is_kept_by(self, design: Design, value: float | None) -> bool:
        if value is None:
            return False
        slack = rounding(design, self.metric, value)
        return self.low - slack <= value <= self.high + slack

    def text(self, design: Design) -> str:
        low, high = (with_unit(end, unit_of(design, self.metric)) for end in (self.low, self.high))
        if math.isinf(self.low) or math.isinf(self.high):
            return f"at most {high}" if math.isinf(self.low) else f"at least {low}"
        return low if low == high else f"{low} to {high}"


def rounding(design: Design, metric: Metric, value: float) -> float:
    """A search ends on a value to within this, and a smaller miss counts as none."""
    unit = unit_of(design, metric)
    if unit == "°":
        return _SAME_ANGLE
    return _SAME_VALUE * max(abs(value), _SMALL * design.size if unit == design.units else 0.0)


def per_task_unit(task: GoalTask, design: Design, metric: Metric) -> float:
    """The factor from a measure's value in the task to that in the sketch."""
    return to_sketch_units(task, design) if unit_of(design, metric) == design.units else 1.0


def bounds_of(task: GoalTask, design: Design) -> list[Bound]:
    """One for each of the task's limits. A ``"now"`` that is still there bounds nothing."""
    bounds = []
    for limit in task.limits:
        metric = metric_named(design, limit.measure, limit.of)
        factor = per_task_unit(task, design, metric)
        low = limit.at_least * factor if isinstance(limit.at_least, float) else -math.inf
        high = limit.at_most * factor if isinstance(limit.at_most, float) else math.inf
        bounds.append(Bound(metric, low, high))
    return bounds


def focus_of(task: GoalTask, design: Design) -> str:
    """A link of the machine that a task names a part of; the ground, if it names none."""
    if task.body or task.output:
        link = task.body or moving_link(design, str(task.output))
        return link if link in design.links else GROUND
    return link_moving(design, [task.point] if task.point and task.point in design.points else [])
