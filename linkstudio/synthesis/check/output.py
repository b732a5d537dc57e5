"""The function that any linkage generates, from its drive to its output link or slide.

A four-bar from the wizard is measured by its chain instead, which also knows the pairs of its inner joints.
"""

import cmath
import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import TaskError
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import Floats, dot, heading, wrap
from linkstudio.model.ownership import OUTPUT
from linkstudio.model.schema import convert
from linkstudio.synthesis.check.members import arm_of, fixed_pins
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.function.architectures import ARCHITECTURES
from linkstudio.synthesis.function.measuring import Fit
from linkstudio.synthesis.function.task import FunctionTask, JointValues, PointRequirement, Target, wishes

_SAMPLES = 1001
_MOST_LAPS = 24  # of a geared crank, among which the task's start is sought
_LIKE = {(True, True): "4R", (True, False): "RRRP", (False, True): "PRRR", (False, False): "PRRP"}


class _Errors(NamedTuple):
    """Generated less wanted, in radians or the task's lengths, and the travels at which that is measured."""

    travel: Floats
    errors: Floats


def is_measured_by_chain(task: FunctionTask) -> bool:
    return "architecture" in (task.placement or {})


class Generator:
    """A machine against a function task. Raises `TaskError` if it has no drive or no such output.

    The task's `placement` may give the `start`: the drive's own angle or place at the function's start. Without it
    the machine is drawn there. The output may start anywhere, unless the task holds it to a table's own angles.
    """

    def __init__(self, task: FunctionTask, subject: Subject) -> None:
        study = subject.linkage
        if not isinstance(study, PlanarStudy) or not study.mechanism.drive:
            raise TaskError("The task needs a linkage with a drive.")
        self._task = task
        self._scale = subject.to_task_units
        self._mechanism = study.mechanism
        self._design = study.design
        self._drive = study.mechanism.drive
        self._placement = task.placement or {}
        self._link = task.output or convert(self._placement.get(OUTPUT, OUTPUT), str, "The task's placement")
        self._slide = _output_slide(self._design, self._link)
        if not self._slide and self._link not in self._mechanism.links:
            raise TaskError(f"The task's output is the link or slide {self._link}, and the linkage has none so named.")

        like = ARCHITECTURES[_LIKE[not self._drive.slide, not self._slide]]
        pairs = {each.pair for each in task.functions} | {each.pair for each in task.requirements}
        if others := sorted(filter(None, pairs - {like.pairs[0]})):
            raise TaskError(f"The pair {others[0]} is not from this linkage's input to its output.")
        self.targets, self._requirements, _ = wishes(task, like, task.keeps_own_angles)
        first = self.targets[0]
        self._origin = first.values(first.low)
        self._per_travel = first.joint_changes(1, 1)  # the joints' values for a degree, or for a unit of length

    # The drive and the output, as the design has them.

    @cached_property
    def _datum(self) -> tuple[complex, complex]:
        """The place from which own places count, and the direction from which own angles do."""
        design = self._design
        turning = [link for link in (self._drive.link, None if self._slide else self._link) if link]
        names = [point for link in turning for point in design.shared_points(link, GROUND)]
        pivots = [design.at[name] for name in (*names, *fixed_pins(self._mechanism))] or [0j]
        if slide := self._slide or self._drive.slide:
            return pivots[0], heading(design.slides[slide].angle)
        others = [pivot - pivots[0] for pivot in pivots if pivot != pivots[0]]
        return pivots[0], others[0] / abs(others[0]) if others else 1 + 0j

    def _own_value(self, link: str | None, slide: str | None) -> float | None:
        """A link's own angle as it is drawn, or a slide's own place. None for a link that shows no direction."""
        design = self._design
        place, direction = self._datum
        if slide:
            sliding = design.slides[slide]
            return float(dot(heading(sliding.angle), design.at[sliding.point] - place)) * self._scale
        arm = arm_of(design, link) if link else None
        return math.degrees(cmath.phase((design.at[arm[1]] - design.at[arm[0]]) / direction)) if arm else None

    @property
    def placement(self) -> dict[str, Any]:
        """With the drawn pose as the start, if it has none yet."""
        drawn = self._own_value(self._drive.link, self._drive.slide)
        return self._placement if drawn is None else {"start": drawn} | self._placement

    def _outputs(self, travel: Floats) -> Floats:
        """From the drawn pose, in degrees through whole turns, or in the task's units."""
        poses = self._mechanism.poses(travel)
        if self._slide:
            return poses.slide_travel(self._slide) * self._scale + 0 * travel
        rough = self._mechanism.rough_turn(travel, self._link)
        return np.degrees(rough + wrap(np.angle(poses.turn(self._link)) - rough))

    # Against the task.

    def _errors_from(self, start: float, wanted: JointValues) -> _Errors:
        """`start` is the drive's way from the drawn pose to the task's start. NaN where the drive cannot go."""
        if not self._mechanism.circuit.moves:
            raise TaskError("The task needs a linkage that its drive can move.")
        inputs = start + (wanted.inputs - self._origin.inputs) / self._per_travel.inputs
        travel = self._mechanism.travel_to(inputs / self._scale if self._drive.slide else inputs)
        reached = np.isfinite(travel)
        outputs = np.where(reached, self._outputs(np.where(reached, travel, 0.0)), np.nan)
        return _Errors(travel, outputs * self._per_travel.outputs - (wanted.outputs - self._origin.outputs))

    @cached_property
    def _own_table(self) -> Target | None:
        tables = (each for each in self.targets if each.function.lists_angles)
        return next(tables, None) if self._task.keeps_own_angles else None

    @cached_property
    def _start(self) -> float:
        drawn = self._own_value(self._drive.link, self._drive.slide)
        wanted = self._own_table.low if self._own_table else self._placement.get("start")
        if drawn is None or wanted is None:
            return 0.0
        way = convert(wanted, float, "The task's placement") - drawn
        if self._drive.slide:
            return way
        # An angle is known only up to whole turns, and those matter to a rocker and to gears.
        nearest = math.remainder(way, 360)
        laps = range(min(self._mechanism.turns_to_close or 1, _MOST_LAPS))
        choices = [nearest + 360 * lap for lap in ((0, -1, 1) if self._mechanism.input_range else laps)]
        if len(choices) == 1 or not way:
            return nearest
        first = self.targets[0]
        values = first.values(first.samples(_SAMPLES // 10))
        spreads = [np.ptp(self._errors_from(each, values).errors) for each in choices]
        return choices[int(np.nan_to_num(spreads, nan=np.inf).argmin())]

    def _errors(self, wanted: JointValues) -> _Errors:
        return self._errors_from(self._start, wanted)

    @cached_property
    def _sampled(self) -> list[tuple[Floats, _Errors]]:
        xs = [target.samples(_SAMPLES) for target in self.targets]
        return [(x, self._errors(target.values(x))) for target, x in zip(self.targets, xs, strict=True)]

    @cached_property
    def _at_start(self) -> float:
        return self._errors(JointValues(*map(np.atleast_1d, self._origin))).errors.item()

    @cached_property
    def _offset(self) -> float:
        """The error that counts as none: it is where the output ideally starts."""
        if table := self._own_table:
            drawn = self._own_value(self._link, self._slide)
            if drawn is None:
                raise TaskError(f'With "offsets" false, the output {self._link} needs a fixed pivot and another point.')
            offset = float((table.y(table.low) - drawn) * self._per_travel.outputs)
            return offset if self._slide else self._at_start - float(wrap(self._at_start - offset))
        first = self.targets[0]
        if len(points := self._task.precision_points(first)):
            return float(self._errors(first.values(points)).errors.mean())
        errors = np.concatenate([each.errors for _, each in self._sampled])
        errors = errors[np.isfinite(errors)]
        if not len(errors):
            return 0.0
        best = float(errors.mean() if self._task.by_rms else (errors.min() + errors.max()) / 2)
        # Requirements hold from the ideal start too, so they say how far that may be from the real one.
        held = [(self._errors(each.wanted).errors.item(), each.tolerance) for each in self._requirements]
        held = [(error, tolerance) for error, tolerance in held if math.isfinite(error)]
        low = max((error - tolerance for error, tolerance in held), default=-math.inf)
        high = min((error + tolerance for error, tolerance in held), default=math.inf)
        return min(max(best, low), high) if low <= high else (low + high) / 2

    @property
    def travels(self) -> list[Floats]:
        """For each function, at the x of its fit."""
        return [each.travel for _, each in self._sampled]

    def fits(self) -> list[Fit]:
        """Their `joints` are NaN, since those are a chain's."""
        fits = []
        for target, (x, (_, errors)) in zip(self.targets, self._sampled, strict=True):
            error = errors - self._offset
            generated = target.function_value(target.values(x).outputs + error)
            joints = np.full((2, len(x)), np.nan)
            fits.append(Fit(target, x, joints, generated, error / self._per_travel.outputs))
        return fits

    def miss_at(self, target: Target, x: Floats) -> float:
        """The greatest, in degrees or the task's units."""
        return float(abs(self._errors(target.values(x)).errors - self._offset).max()) * target.to_unit

    def requirement_misses(self) -> list[float]:
        """In degrees or the task's units, and infinite where the drive cannot go."""

        def miss(requirement: PointRequirement) -> float:
            error = self._errors(requirement.wanted).errors.item()
            size = abs(error - (self._at_start if requirement.start else self._offset)) * self.targets[0].to_unit
            return math.inf if math.isnan(size) else size

        return [miss(each) for each in self._requirements]


def _output_slide(design: Design, name: str) -> str | None:
    """The slide of that name, or the one by which the link of that name runs straight on the ground."""
    if name in design.slides:
        return name
    for key, slide in design.slides.items():
        if slide.link == name and slide.guide == GROUND and not (slide.turns or slide.is_curved):
            return key
    return None
