"""Why a tuning task cannot be done, found before any search."""

import math
from collections.abc import Iterator

import numpy as np

from linkstudio.analysis.measures.metrics import OF_DRIVES, Metric, MetricKind, metric_values
from linkstudio.analysis.study import is_loaded, study_of
from linkstudio.errors import DesignError, listing
from linkstudio.model.design import GROUND
from linkstudio.synthesis.check.members import bars_of, pins_of
from linkstudio.synthesis.check.outcome import SAME_PLACE
from linkstudio.synthesis.limits import distance_to_box
from linkstudio.synthesis.tune_task.measures import TIME_RATIOS, Bound, label_of, rounding, unit_of, with_unit
from linkstudio.synthesis.tuner.design_space import DesignSpace
from linkstudio.synthesis.tuner.fits import Detail
from linkstudio.synthesis.tuner.problem import Problem, Tick
from linkstudio.synthesis.tuner.setup import Setup

_PROBE_SPREAD = 0.01  # of the size
_PROBES = 2
_NO_EFFECT = 1e-7  # of a value; a smaller change is round-off
_LET_MORE_MOVE = "Let more points or slides move, or remove a lock."
_SIGNED = (MetricKind.CLEARANCE, MetricKind.LEAST, MetricKind.GREATEST)
_NEVER_MORE = {  # a measure, and one of the same part that it cannot exceed
    MetricKind.STRIDE: MetricKind.WIDTH,
    MetricKind.STRAIGHTNESS: MetricKind.HEIGHT,
    MetricKind.RMS_TORQUE: MetricKind.PEAK_TORQUE,
    MetricKind.LEAST: MetricKind.GREATEST,
    MetricKind.LEAST_TRANSMISSION: MetricKind.GREATEST_TRANSMISSION,
}


def why_infeasible(problem: Problem, tick: Tick) -> list[str]:
    """A sentence or two for each."""
    setup = problem.setup
    if missing := list(_missing_measures(setup)):
        return missing
    if conflicts := [*_contradictions(setup), *_out_of_reach(setup, problem.space)]:
        return conflicts
    if not problem.space.count:
        return [" ".join(["Nothing that matters to the goal is free to move.", *problem.space.notes, _LET_MORE_MOVE])]
    return list(_without_effect(problem, tick))


def _missing_measures(setup: Setup) -> Iterator[str]:
    will_change = setup.laps and not setup.turns_as_drawn  # so that what is missing now may come
    names = {"", *(dyad.name for dyad in setup.dyads)} if setup.dyads else set()
    for metric, value in setup.before.items():
        label = label_of(setup.design, metric)
        if metric.kind in OF_DRIVES and not is_loaded(setup.study):
            yield f"There is no {label}, since the sketch has no mass, load or spring."
        elif value is None and "transmission" in metric.kind.value and metric.of not in names:
            yield f"There is no {label}: only the middle joint of a dyad has one."
        elif value is None and not (will_change and setup.is_own(metric)):
            yield f"The sketch has no {label} that could be tuned."


def _same(metric: Metric) -> Metric:
    return metric._replace(kind=MetricKind.HEIGHT) if metric.kind == MetricKind.LIFT else metric


def _possible(setup: Setup, metric: Metric) -> Iterator[tuple[Bound, str]]:
    """The values that a measure can have at all, and within the task's other keys."""
    task = setup.task
    kind = metric.kind
    low = -math.inf if kind in _SIGNED else 1.0 if kind in TIME_RATIOS else 0.0
    high = {MetricKind.WORST_TRANSMISSION: 90.0, MetricKind.SWING: 360.0}.get(kind, math.inf)
    yield Bound(metric, low, high), "by its nature"
    if kind == MetricKind.WORST_TRANSMISSION and task.min_transmission_angle:
        yield Bound(metric, task.min_transmission_angle, math.inf), "by min_transmission_angle"
    if task.max_size and kind not in _SIGNED and unit_of(setup.design, metric) == setup.design.units:
        yield Bound(metric, -math.inf, task.max_size * setup.scale), "by max_size"


def _contradictions(setup: Setup) -> Iterator[str]:
    design = setup.design
    stated = [(bound, "by a limit") for bound in setup.bounds]
    if setup.goal and setup.wanted is not None:
        stated.append((Bound(setup.goal, setup.wanted, setup.wanted), "by the goal"))
    stated += [each for metric in setup.metrics for each in _possible(setup, metric)]
    for floor, floor_source in stated:
        for cap, cap_source in stated:
            highest = cap.high + rounding(design, cap.metric, cap.high)
            if _never_exceeds(floor.metric, cap.metric) and floor.low > highest:
                at_least, at_most = floor._replace(high=math.inf), cap._replace(low=-math.inf)
                other = "it" if floor.metric == cap.metric else f"the {label_of(design, cap.metric)}"
                yield (
                    f"The {label_of(design, floor.metric)} is {at_least.text(design)} {floor_source}, but {other} is "
                    f"{at_most.text(design)} {cap_source}. Relax one of these."
                )
    now = setup.before[setup.goal] if setup.goal else None
    for bound in setup.bounds:
        if setup.goal and now is not None and _same(bound.metric) == _same(setup.goal):
            end = {"raise": bound.high, "lower": bound.low}.get(str(setup.aim), math.inf)
            if abs(end - now) <= rounding(design, setup.goal, now):
                yield f"The goal is to {setup.aim} the {label_of(design, setup.goal)}, but a limit holds it as it is."


def _never_exceeds(first: Metric, second: Metric) -> bool:
    first, second = _same(first), _same(second)
    if first.kind == second.kind == MetricKind.WORST_TRANSMISSION and not first.of:
        return True
    return first.of == second.of and second.kind in (first.kind, _NEVER_MORE.get(first.kind))


def _out_of_reach(setup: Setup, space: DesignSpace) -> Iterator[str]:
    task, design = setup.task, setup.design
    slack = SAME_PLACE * design.size
    for pivot in pins_of(design, GROUND) if task.fixed_boxes else ():
        miss = (
            min(float(distance_to_box(design.at[pivot] / setup.scale, box)) for box in task.fixed_boxes) * setup.scale
        )
        if miss > space.reaches.get(pivot, 0.0) + slack:
            yield f"{pivot} is {with_unit(miss, design.units)} outside the regions, and may not move so far."
    if task.link_lengths:
        least, greatest = (each * setup.scale for each in task.link_lengths)
        beyond = []
        for bar in bars_of(setup.machine):
            give = sum(space.reaches.get(point, 0.0) for point in bar) + slack
            if not least - give <= design.distance(*bar) <= greatest + give:
                beyond.append("–".join(bar))
        if beyond:
            yield f"The ends of {listing(beyond)} may not move far enough to come within link_lengths."


def _without_effect(problem: Problem, tick: Tick) -> Iterator[str]:
    """A few variants that are drawn at random tell what the free points change."""
    setup, space = problem.setup, problem.space
    design = setup.design
    probes = space.jittered(np.random.default_rng(0), np.full(_PROBES, _PROBE_SPREAD))
    free = f"Nothing that is free to move ({listing([*space.points, *space.slides])}) affects"
    if problem.fit:
        extras = problem.fit.trials(-1.0, 1.0)[-1]
        rows = np.array([np.append(unknowns, extras) for unknowns in (0 * probes[0], *probes)])
        misses = problem.values(rows, Detail(48), tick).misses
        if abs(misses - misses[0]).max() < _NO_EFFECT:
            yield f"{free} the motion of {setup.task.output or setup.task.point}. {_LET_MORE_MOVE}"

    changed: set[Metric] = set()
    for unknowns in probes if setup.metrics else ():
        tick()
        try:
            values = metric_values(study_of(space.design_of(unknowns), setup.focus), setup.metrics)
        except DesignError:
            return
        for metric, value in zip(setup.metrics, values, strict=True):
            now = setup.before[metric]
            is_spoilt = metric.kind == MetricKind.WORST_TRANSMISSION and setup.laps and not setup.turns_as_drawn
            if now is None or value is None or is_spoilt or abs(value - now) > _NO_EFFECT * abs(now):
                changed.add(metric)
    if setup.goal and setup.goal not in changed:
        yield f"{free} the {label_of(design, setup.goal)}. {_LET_MORE_MOVE}"
    for bound in setup.bounds:
        now = setup.before[bound.metric]
        if bound.metric not in changed and now is not None and not bound.is_kept_by(design, now):
            is_now = with_unit(now, unit_of(design, bound.metric))
            yield f"{free} the {label_of(design, bound.metric)}, which is {is_now} and is to be {bound.text(design)}."
