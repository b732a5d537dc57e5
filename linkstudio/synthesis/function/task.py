"""A function task's data, and its functions as joint values."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple

import msgspec
import numpy as np
from numpy.typing import ArrayLike

from linkstudio.errors import TaskError, listing
from linkstudio.model.geometry import Floats
from linkstudio.model.programs import course
from linkstudio.synthesis.formula import Formula
from linkstudio.synthesis.function.architectures import ARCHITECTURES, Architecture
from linkstudio.synthesis.limits import MOST_ROWS, GoalTask, NotNegative, Number, Positive, Record, checked
from linkstudio.synthesis.steps import ROUNDED_LIFT, TURN, Steps, as_program, check_each, lifts_of, turn_fault

METHODS = {
    "minimax": "Least worst error",
    "least-squares": "Least RMS error",
    "continuous": "Continuous (design error)",
    "discrete": "Discrete (design error)",
    "precision": "Precision points",
}
_MOST_PRECISION_ROWS = 5  # a table of no more rows is itself the precision points
_STEP_ROWS = 361  # one for each degree
_NO_RISE = 1e-6  # of the values' spread: the function ends where it starts


class Function(Record, frozen=True, kw_only=True):
    """With `max_error`, the function's error is capped instead of minimised.

    `steps` are rises and dwells over a full turn of the crank, from an output of `start`. `read` gives such a function
    its `table`, and its task a `full_crank`.
    """

    expression: str | None = None
    range: tuple[Number, Number] | None = None
    table: Annotated[list[tuple[Number, Number]], msgspec.Meta(max_length=MOST_ROWS)] | None = None
    steps: Steps | None = None
    start: Number = 0.0
    pair: str | None = None
    input_sweep: Number | None = None
    output_sweep: Number | None = None
    at: Annotated[list[Number], msgspec.Meta(max_length=1000)] | None = None
    weight: Positive = 1.0
    max_error: Positive | None = None

    @property
    def has_sweeps(self) -> bool:
        return self.input_sweep is not None or self.output_sweep is not None

    @property
    def lists_angles(self) -> bool:
        """Whether it is a table of the links' own angles, or a slider's own places."""
        return self.table is not None and self.pair is None and not self.has_sweeps


class Requirement(Record, frozen=True, kw_only=True):
    input: Number
    output: Number
    tolerance: NotNegative = 0.0
    pair: str | None = None


class FunctionTask(GoalTask, frozen=True, kw_only=True):
    """Unless `offsets` says otherwise, a pair's are held at 0 and a table's own angles may start anywhere."""

    functions: Annotated[list[Function], msgspec.Meta(min_length=1, max_length=6)]
    architecture: Literal["4R", "RRRP", "PRRR", "RRPR", "RRPP", "PRRP", "spherical", "any"] = "4R"
    method: Literal["precision", "discrete", "continuous", "least-squares", "minimax"] = "minimax"
    offsets: bool | None = None
    points: Annotated[int, msgspec.Meta(ge=2, le=1000)] | None = None
    requirements: Annotated[list[Requirement], msgspec.Meta(max_length=50)] = msgspec.field(default_factory=list)
    trade_off: Annotated[int, msgspec.Meta(ge=0, le=40)] = 0

    @property
    def by_rms(self) -> bool:
        """Whether the size of an error is its RMS. Otherwise it is its maximum."""
        return self.method == "least-squares"

    @property
    def keeps_own_angles(self) -> bool:
        return self.offsets is False and any(function.lists_angles for function in self.functions)

    def precision_points(self, target: Target) -> Floats:
        """Those that the task states for one of its functions."""
        if self.method != "precision":
            return np.empty(0)
        if target.function.at:
            return np.array(target.function.at)
        rows = target.table
        if rows is not None and len(rows) <= _MOST_PRECISION_ROWS and self.points in (None, len(rows)):
            return rows[:, 0]
        return np.empty(0)

    @property
    def architectures(self) -> list[Architecture]:
        """Those to try: they have every pair that the task names, and a use for each of its limits."""
        pairs = {each.pair for each in self.functions} | {each.pair for each in self.requirements}
        found = [each for each in self._asked if pairs <= {None, *each.pairs}]
        if not found:
            offered = "; ".join(f"{each.name} has {', '.join(each.pairs)}" for each in self._asked)
            named = listing(sorted(filter(None, pairs)))
            raise TaskError(f"The architecture does not have the pair {named}: {offered}.")
        suitable = [each for each in found if not self._objection(each)]
        if not suitable:
            raise TaskError(self._objection(found[0]))
        cranks = [each for each in suitable if each.has_crank]
        return cranks if self.full_crank and cranks else suitable

    @property
    def _asked(self) -> list[Architecture]:
        pair = self.functions[0].pair
        if self.architecture == "any":  # of one chain's inversions, only those that are driven at the pair's input
            return [each for each in ARCHITECTURES.values() if not (pair and each.driven) or _drives(each, pair)]
        if self.architecture == "RRRP" and _drives(ARCHITECTURES["PRRR"], pair):
            return [ARCHITECTURES["PRRR"]]
        return [ARCHITECTURES[self.architecture]]

    def _objection(self, architecture: Architecture) -> str:
        """Why one of the task's keys makes no sense for an architecture; empty if all do."""
        start = f"The {architecture.name} linkage"
        if len(self.fixed_pivots) > architecture.pivots:
            has = "only one fixed pivot, O" if architecture.pivots else "no fixed pivot in the plane"
            return f'{start} has {has}, but "fixed_pivots" gives {len(self.fixed_pivots)}.'
        if not architecture.bars and (self.link_lengths or self.max_size):
            key = "link_lengths" if self.link_lengths else "max_size"
            return f'{start} has angles and no lengths, so "{key}" does not apply.'
        return ""


def _drives(architecture: Architecture, pair: str | None) -> bool:
    """Whether the pair starts with the driven joint."""
    return pair is not None and pair.startswith(architecture.kind.variables[architecture.driven])


@lru_cache(32)
def _formula(expression: str, low: float, high: float) -> Formula:
    formula = Formula(expression)
    try:
        formula.check(low, high)
    except TaskError as error:
        raise TaskError(f"{error} {formula.slip(low, high)}".strip()) from None
    return formula


class JointValues(NamedTuple):
    """Of a function's two joints, in radians or lengths."""

    inputs: Floats
    outputs: Floats


class Target:
    """One function on one architecture: y(x) from `low` to `high`, and the joint values that x and y stand for.

    In the `algebraic` form x and y are the IO equation's variables: tan(θ/2), or a slide's length. In the engineer's
    form the two joints go through their sweeps, anticlockwise, from their `starts` or from 0. A table with neither a
    pair nor sweeps holds the links' own angles, in degrees.
    """

    def __init__(
        self,
        function: Function,
        architecture: Architecture,
        units: str = "mm",
        starts: Mapping[int, float] | None = None,
    ) -> None:
        chain = architecture.kind
        self.function = function
        self.pair = function.pair or architecture.pairs[0]
        self.joints = chain.joints_of(self.pair)
        self.input_joint, self.output_joint = self.joints
        self.input_turns = chain.turns(self.input_joint)
        self.output_turns = chain.turns(self.output_joint)
        self.unit = "°" if self.output_turns else units
        self._sense = -1 if architecture.falls and self.output_joint == architecture.output else 1
        self._starts = [(starts or {}).get(joint, 0.0) for joint in self.joints]
        self.to_unit = math.degrees(1) if self.output_turns else 1.0  # the factor from the output joint's value

        self.table: Floats | None = None
        self.y: Callable[[ArrayLike], Floats]
        if function.table is not None and function.expression is None:
            self.table = _table(function.table)
            xs, ys = self.table.T
            self.low, self.high = float(xs[0]), float(xs[-1])
            self.y = lambda x: np.interp(np.asarray(x, float), xs, ys)
        elif function.expression is not None and function.range and function.table is None:
            self.low, self.high = function.range
            self.y = _formula(function.expression, self.low, self.high)
        else:
            raise TaskError('A function needs either an "expression" with its "range", a "table", or "steps".')

        self.algebraic = function.pair is not None and not function.has_sweeps
        self._travel_per_x = 1.0
        self._travel_per_y = 1.0
        if not self.algebraic and not function.lists_angles:
            if not function.input_sweep or not function.output_sweep:
                raise TaskError('A function needs a "pair", or an "input_sweep" and an "output_sweep" that are not 0.')
            self._travel_per_x = function.input_sweep / (self.high - self.low)
            self._travel_per_y = function.output_sweep / self._rise()

    def _rise(self) -> float:
        """The change in y that the output's sweep stands for: to the end, or if that is none, to the furthest value."""
        y = self.y(self.samples(201))
        rises = y - y[0]
        if abs(rises[-1]) > _NO_RISE * np.ptp(y):
            return rises[-1]
        return rises[abs(rises).argmax()]

    def samples(self, count: int) -> Floats:
        """Values of x, evenly spaced in the input joint's own value; for a table, its rows."""
        if self.table is not None:
            rows = np.unique(np.linspace(0, len(self.table) - 1, count).round().astype(int))
            return self.table[rows, 0]
        if self.algebraic and self.input_turns:
            inner = np.tan(np.linspace(math.atan(self.low), math.atan(self.high), count))[1:-1]
            return np.concatenate([[self.low], inner, [self.high]])
        return np.linspace(self.low, self.high, count)

    def values(self, at: ArrayLike) -> JointValues:
        """The joint values that are wanted at some x."""
        x = np.asarray(at, float)
        y = self.y(x)
        if self.algebraic:
            return JointValues(
                inputs=2 * np.arctan(x) if self.input_turns else x,
                outputs=2 * np.arctan(y) if self.output_turns else y,
            )
        return self.from_travels((x - self.low) * self._travel_per_x, (y - self.y(self.low)) * self._travel_per_y)

    def from_travels(self, input_travel: ArrayLike, output_travel: ArrayLike) -> JointValues:
        """Joint values from the links' travels since the start, in degrees or lengths."""
        inputs, outputs = self.joint_changes(input_travel, output_travel)
        input_start, output_start = self._starts
        return JointValues(input_start + inputs, output_start + outputs)

    def joint_changes(self, input_travel: ArrayLike, output_travel: ArrayLike) -> JointValues:
        """How far the two joints' values change when their links travel so far."""
        inputs = np.asarray(input_travel, float)
        outputs = np.asarray(output_travel, float)
        if self.input_turns:
            inputs = np.radians(inputs)
        if self.output_turns:
            outputs = self._sense * np.radians(outputs)
        return JointValues(inputs, outputs)

    def function_value(self, output: Floats) -> Floats:
        """The y that an output joint's value stands for."""
        if self.algebraic:
            return np.tan(output / 2) if self.output_turns else output
        output_per_y = self.joint_changes(0, 1).outputs * self._travel_per_y
        return self.y(self.low) + (output - self._starts[1]) / output_per_y


def _table(rows: list[tuple[float, float]]) -> Floats:
    table = np.array(sorted(set(rows))).reshape(-1, 2)
    if len(table) < 3:
        raise TaskError(f"The table has {len(table)} different rows; a function needs at least 3.")
    x, y = table.T
    repeated = x[1:][np.diff(x) == 0]
    if len(repeated):
        raise TaskError(f"The table gives two values for x = {repeated[0]:g}.")
    if not np.ptp(y):
        raise TaskError("The table's values are constant, so nothing would move.")
    return table


class PointRequirement(NamedTuple):
    """A `Requirement` in radians or lengths.

    One that states travels has a `start`, the first function's. The linkage has an error there too, so the requirement
    must hold from the wanted start and from the real one.
    """

    pair: str
    wanted: JointValues
    tolerance: float
    start: JointValues | None = None


class Wishes(NamedTuple):
    """A task on one architecture, in joint values. The joints in `starts` are held to a table's own angles."""

    targets: list[Target]
    requirements: list[PointRequirement]
    starts: dict[int, float]


def wishes(task: FunctionTask, architecture: Architecture, own_angles: bool) -> Wishes:
    """Without `own_angles`, a table of them says only how far the links travel."""
    starts = _own_starts(task, architecture) if own_angles else {}
    targets = [Target(function, architecture, task.units, starts) for function in task.functions]
    first = targets[0]
    kind = architecture.kind

    def in_joint_values(requirement: Requirement) -> PointRequirement:
        pair = requirement.pair or first.pair
        per_input, per_output = (math.radians(1) if kind.turns(joint) else 1.0 for joint in kind.joints_of(pair))
        given = np.array([requirement.input])
        taken = np.array([requirement.output])
        start = None
        if requirement.pair or first.algebraic:
            wanted = JointValues(given * per_input, taken * per_output)
        elif own_angles and first.function.lists_angles:
            wanted = first.from_travels(given - first.low, taken - first.y(first.low))
        else:
            wanted = first.from_travels(given, taken)
            start = first.from_travels([0], [0])
        return PointRequirement(pair, wanted, requirement.tolerance * per_output, start)

    return Wishes(targets, [in_joint_values(each) for each in task.requirements], starts)


def _own_starts(task: FunctionTask, architecture: Architecture) -> dict[int, float]:
    """The values of the input and the output joint at the first row of the table of their own angles."""
    tables = [Target(function, architecture) for function in task.functions if function.lists_angles]
    if not tables:
        return {}
    if len(tables) > 1:
        raise TaskError('With "offsets" false, give the links\' own angles in one table, not several.')
    (table,) = tables
    changes = table.joint_changes(table.low, table.y(table.low))
    values = [zero + float(change) for zero, change in zip(architecture.zeros, changes, strict=True)]
    return dict(zip(table.joints, values, strict=True))


def read(data: Mapping[str, Any]) -> FunctionTask:
    task = checked(data, FunctionTask)
    task.check_links(4, 6, 8)
    if any(function.start and function.steps is None for function in task.functions):
        raise TaskError('Only a function that has "steps" has a "start".')
    if any(function.steps is not None for function in task.functions):
        functions = [_tabulated(function, task) for function in task.functions]
        task = msgspec.structs.replace(task, functions=functions, full_crank=True)
    wishes(task, task.architectures[0], own_angles=False)  # raises if a function is unsound
    return task


def _tabulated(function: Function, task: FunctionTask) -> Function:
    """With its steps, if it has any, as a table of the links' own angles."""
    steps = function.steps
    if steps is None:
        return function
    if function.table or function.expression or function.range or function.pair or function.has_sweeps:
        raise TaskError('"steps" state the whole function. Remove its expression, range, table, pair and sweeps.')
    check_each(steps, "crank")
    lifts = lifts_of(steps, function.start)
    height = max(lifts) - min(lifts)
    if not height:
        raise TaskError("The output never moves. Add a rise and a return.")
    faults = [fault] if (fault := turn_fault(steps)) else []
    gain = lifts[-1] - lifts[0]
    may_turn = task.architecture not in ("RRRP", "RRPP")
    if abs(math.remainder(gain, TURN) if may_turn else gain) > ROUNDED_LIFT * height:
        faults.append(f"The output does not return: it starts at {lifts[0]:g} and ends at {lifts[-1]:g}.")
    if faults:
        raise TaskError(" ".join(faults))
    degrees = np.linspace(0, TURN, _STEP_ROWS)
    outputs = course(as_program(steps, function.start), degrees).travel
    return msgspec.structs.replace(function, table=list(zip(degrees.tolist(), outputs.tolist(), strict=True)))
