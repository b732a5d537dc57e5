"""A tuning task as it bears on its sketch: the machine, the inputs that it must keep, and the measures."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from linkstudio.analysis.measures.metrics import OF_DRIVES, Metric, MetricKind, metric_values
from linkstudio.analysis.measures.transmission import dyads_of, worst
from linkstudio.analysis.measures.travel import travel_of, travels
from linkstudio.analysis.study import study_of
from linkstudio.errors import TaskError, listing
from linkstudio.kinematics.batch.batch import Batch
from linkstudio.model.design import GROUND, Design
from linkstudio.synthesis.cautions import POOR_TRANSMISSION
from linkstudio.synthesis.function.task import FunctionTask
from linkstudio.synthesis.kinds import read_task_data
from linkstudio.synthesis.limits import GoalTask
from linkstudio.synthesis.tune_task.measures import (
    OF_TRACES,
    TIME_RATIOS,
    bounds_of,
    focus_of,
    label_of,
    link_with,
    metric_named,
    per_task_unit,
)
from linkstudio.synthesis.tune_task.task import TuneTask, sketch_of, to_sketch_units

_MOST_LAPS = 12  # of a geared crank, that are followed
_GOOD_ANGLE = 20.0  # degrees: unless the task says otherwise, a measure is not bought with a worse transmission angle
_FAIR_ANGLE = 10.0  # likewise, of a sketch that has none yet because it does not turn
_LEAST_ANGLE = 2.0  # likewise for a path, poses or a function, which may well need a poor one
_FITTED_SHARE = 0.5  # of the angles that a measure must keep: what those must keep, if the sketch has any
_INSIDE = 0.02  # degrees by which a floor is kept, since a search sees few poses
_IN_LINE = 0.01  # degrees: a dyad that comes so near passes a change point
_NOT_FOR_TUNING = ("driver", "moving_pivots", "moving_regions", "requirements", "trade_off")


class Infeasible(Exception):
    """No tuning can do what the task asks, and the message says why."""


class Setup:
    """`data` is the task as its result carries it, with all that went without saying. `notes` tell the user of that.

    Inputs here are in radians, or for a slider in sizes of the sketch; `per_input` makes them degrees or units.
    """

    def __init__(self, data: Mapping[str, Any], tick: Callable[[], None]) -> None:
        task = _read(data)
        self.sketch = sketch_of(task)
        self.data = {"units": self.sketch.units} | {key: value for key, value in data.items() if key != "sketch"}
        self.notes: list[str] = []
        self._refuse_what_has_no_use(task)
        self.data |= _names(task, self.sketch)
        task = _read(self.data)
        self.scale = to_sketch_units(task, self.sketch)

        self.goal = metric_named(self.sketch, task.goal.measure, task.goal.of) if isinstance(task, TuneTask) else None
        limited = [bound.metric for bound in bounds_of(task, self.sketch)]
        self.metrics = list(dict.fromkeys([self.goal, *limited] if self.goal else limited))
        self.links = {metric: link_with(self.sketch, metric) for metric in self.metrics}
        traced = [metric.of for metric in self.metrics if metric.kind in OF_TRACES]
        traced += [task.point] if task.point and not self.goal else []
        self.design = replace(self.sketch, traces=tuple(dict.fromkeys([*self.sketch.traces, *traced])))

        self.focus = self._focus(task)
        tick()
        self.study = study_of(self.design, self.focus)
        self.machine = self.study.mechanism.steady
        self._check_that_it_moves()
        tick()
        self.batch = Batch(self.machine)
        self.dyads = dyads_of(self.machine)
        self.per_input = math.degrees(1) if self.machine.input_unit == "°" else self.design.size
        self.before = dict(zip(self.metrics, metric_values(self.study, self.metrics), strict=True))

        tick()
        self.laps = self._laps(task)
        self.floors = self._floors(task)
        self._has_own_floor = "min_transmission_angle" in self.data
        self._state_the_unsaid(task)
        self.task = _read(self.data)
        self.bounds = bounds_of(self.task, self.design)

    def _refuse_what_has_no_use(self, task: GoalTask) -> None:
        if keys := [f'"{key}"' for key in _NOT_FOR_TUNING if self.data.get(key)]:
            raise TaskError(f"Tuning has no use for {listing(keys)}: it only moves the points of the sketch.")
        if isinstance(task, FunctionTask):
            if len(task.functions) > 1 or task.functions[0].pair:
                raise TaskError('Tuning takes one function, from the drive to the "output", and no "pair".')
            if task.keeps_own_angles:
                raise TaskError('In tuning, a function starts wherever it fits best. Remove "offsets".')

    def _focus(self, task: GoalTask) -> str:
        if not self.goal:
            return focus_of(task, self.design)
        if self.goal == Metric(MetricKind.WORST_TRANSMISSION, ""):
            angles = [
                (worst(angle), min(travel.machine.links))
                for travel in travels(study_of(self.design))
                for angle in travel.transmission.values()
            ]
            return min(angles, default=(0, GROUND))[1]
        return self.links[self.goal]

    def _check_that_it_moves(self) -> None:
        machine = self.machine
        faults = [finding.message for finding in machine.freedom.findings if finding.kind != "undriven"]
        is_own = self.focus in machine.links or (self.goal is not None and not self.goal.of)
        if not (machine.drive and machine.circuit.moves):
            raise Infeasible(" ".join(["Only a sketch that moves can be tuned.", *faults]))
        if not is_own:
            raise Infeasible("No drive moves the part that the goal names, so nothing can affect the goal.")
        if faults:
            raise Infeasible(" ".join(["Mend the sketch before it is tuned.", *faults]))

    @cached_property
    def stops(self) -> tuple[float, float] | None:
        """The inputs between which it is to go on running, if that is no lap and no dead point decides them."""
        machine = self.machine
        if self.laps or not machine.drive or not machine.drive.limits or not machine.input_range:
            return None
        if not np.allclose(machine.input_range, machine.drive.limits):
            return None
        low, high = machine.input_range
        return low / self.per_input, high / self.per_input

    @property
    def turns_as_drawn(self) -> bool:
        return self.machine.input_range is None and self.machine.input_unit == "°"

    def _laps(self, task: GoalTask) -> int:
        """The turns of the drive that every variant must make; 0 if it need not turn fully."""
        machine = self.machine
        assert machine.drive
        is_stopped = any(drive.limits for drive in machine.freedom.drives)
        key = task.full_turn_key
        if key and (machine.drive.slide or is_stopped):
            why = "is a slider" if machine.drive.slide else "has stops"
            raise Infeasible(f'The task has "{key}", but the drive {why}, so that it cannot turn fully.')
        if machine.drive.slide or is_stopped:
            return 0
        if not key and not self.turns_as_drawn:
            kinds = (*TIME_RATIOS, *OF_DRIVES, MetricKind.STRIDE, MetricKind.WORST_TRANSMISSION)
            needy = [label_of(self.design, metric) for metric in self.metrics if metric.kind in kinds]
            needy += ["transmission angle"] if self.goal and task.min_transmission_angle else []
            if not needy:
                return 0
            self.notes.append(f"A full turn is aimed at too, since dead points leave it no useful {needy[0]}.")
        rates = [each.rate / machine.plan.inputs[0].rate for each in machine.plan.driven_joints if each.along is None]
        by_gears = math.lcm(*(Fraction(rate).limit_denominator(_MOST_LAPS).denominator for rate in rates))
        return min(machine.turns_to_close or by_gears, _MOST_LAPS)

    @cached_property
    def _drawn_angles(self) -> dict[str, float]:
        """The worst transmission angle of each dyad of the sketch, in degrees."""
        return {dyad.name: worst(angles) for dyad, angles in travel_of(self.machine).transmission.items()}

    def _floors(self, task: GoalTask) -> dict[str, float]:
        """The least transmission angle of each dyad, in degrees."""
        drawn = self._drawn_angles
        special = [name for name, angle in drawn.items() if angle < _IN_LINE and self.batch.passes_change_point]
        if "min_transmission_angle" in self.data:
            if special and task.min_transmission_angle and (self.laps or self.stops):
                raise Infeasible(
                    f"The links at {listing(special)} pass through a line, as a parallelogram's must, so that "
                    "min_transmission_angle cannot hold. Remove it, and limit the angles at the other joints."
                )
            return dict.fromkeys(drawn, task.min_transmission_angle and task.min_transmission_angle + _INSIDE)
        if self.turns_as_drawn or self.stops:
            share, words = (1.0, "what") if self.goal else (_FITTED_SHARE, "half of what")
            floors = {
                name: min(share * angle - _INSIDE, share * _GOOD_ANGLE + _INSIDE) for name, angle in drawn.items()
            }
            least = share * _GOOD_ANGLE
            note = f"The aim for each transmission angle is at least {least:g}°, or {words} it was if that is less."
        elif self.laps or not self.goal:
            least = _FAIR_ANGLE if self.goal else _LEAST_ANGLE
            floors = dict.fromkeys(drawn, least + _INSIDE)
            note = f"The aim for each transmission angle is at least {least:g}°."
        else:
            floors = dict.fromkeys(drawn, 0.0)
            note = "It has dead points, as before: ask for a full crank to be rid of them."
        self.notes += [note] if drawn.keys() - special else []
        return floors | dict.fromkeys(special, 0.0)

    @cached_property
    def preferred_floors(self) -> dict[str, float]:
        """Those that a path, poses or a function keep if it costs little; none if the task has a floor of its own."""
        if self.goal or self._has_own_floor:
            return {}
        drawn = self._drawn_angles
        if not (self.turns_as_drawn or self.stops):
            drawn = dict.fromkeys(drawn, math.inf)
        return {
            name: floor and min(drawn[name] - _INSIDE, POOR_TRANSMISSION + _INSIDE)
            for name, floor in self.floors.items()
        }

    def _state_the_unsaid(self, task: GoalTask) -> None:
        """So that the check holds the result to it, now and after any edit."""
        if self.laps and not task.full_turn_key and self.goal:
            self.data["full_crank"] = True
        floor = math.floor(10 * (min(self.floors.values(), default=0) - _INSIDE / 2)) / 10
        if floor > 0 and not self._has_own_floor:
            self.data["min_transmission_angle"] = floor
        if self.goal and len(self.study.machines.groups) > 1:
            own = [point for point, links in self.design.holders.items() if links and self.machine.links >= set(links)]
            self.data["point"] = next(iter(own), None)
        if task.limits:
            stated = zip(self.data["limits"], bounds_of(task, self.design), strict=True)
            self.data["limits"] = [self._in_numbers(task, limit, bound.metric) for limit, bound in stated]
        if self.goal and self.is_programmed and len(self.machine.drives) > 1:
            self._guard_the_programs(task)

    def _guard_the_programs(self, task: GoalTask) -> None:
        """Those of several drives lead through poses that the steady motion does not have."""
        metric = Metric(MetricKind.WORST_TRANSMISSION, "")
        (now,) = metric_values(self.study, [metric])
        if now and metric not in self.metrics:
            floor = task.min_transmission_angle if self._has_own_floor else min(now, _GOOD_ANGLE) - _INSIDE
            self.metrics.append(metric)
            self.links[metric] = GROUND
            self.before[metric] = now
            self.data["limits"] = [*self.data.get("limits", ()), {"measure": metric.kind.value, "at_least": floor}]

    @property
    def is_programmed(self) -> bool:
        return self.study.mechanism is not self.machine

    def _in_numbers(self, task: GoalTask, limit: Mapping[str, Any], metric: Metric) -> dict[str, Any]:
        keys = [key for key in ("at_least", "at_most") if limit.get(key) == "now"]
        now = self.before[metric]
        if keys and now is None:
            raise Infeasible(f"The sketch has no {label_of(self.design, metric)} now. Give that limit as a number.")
        return {**limit, **dict.fromkeys(keys, (now or 0.0) / per_task_unit(task, self.design, metric))}

    @property
    def wanted(self) -> float | None:
        """The value that the goal is to reach, in the sketch's units."""
        task = self.task
        if not (self.goal and isinstance(task, TuneTask)) or task.goal.value is None:
            return None
        return task.goal.value * per_task_unit(task, self.design, self.goal)

    @property
    def aim(self) -> str | None:
        return self.task.goal.aim if isinstance(self.task, TuneTask) else None

    def is_own(self, metric: Metric) -> bool:
        """Whether it is a measure of the machine that is tuned."""
        return self.links[metric] in self.machine.links or not metric.of


def _read(data: Mapping[str, Any]) -> GoalTask:
    task = read_task_data(data)
    assert isinstance(task, GoalTask)
    return task


def _names(task: GoalTask, design: Design) -> dict[str, str]:
    """The parts of which a path, poses or a function are asked, if the task leaves them to the sketch."""
    if task.task == "tune":
        return {}
    if task.task == "function":
        if task.output is None and "output" not in {*design.links, *design.slides}:
            raise TaskError('The task needs its "output": the link or the slide that is to follow the function.')
        return {"output": task.output or "output"}
    traced = [point for point in design.traces if not task.body or point in design.links[task.body]]
    point = task.point or next(reversed(traced), None)
    if point is None:
        raise TaskError(f'The task needs its "point", since {task.body or "the sketch"} has none that is traced.')
    if task.task == "path":
        return {"point": point}
    holders = design.holders[point]
    if task.body is None and len(holders) != 1:
        raise TaskError(f'The task needs its "body", since {point} is not on one link alone.')
    if task.body and task.body not in holders:
        raise TaskError(f"The point {point} is not on the body {task.body}.")
    return {"point": point, "body": task.body or holders[0]}
