"""A function task's data, and its functions as joint values."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple

import msgspec
import numpy as np
from numpy.typing import ArrayLike

from linkstudio.analysis.fourbar.chains import CHAINS, Chain
from linkstudio.errors import TaskError, listing
from linkstudio.model.geometry import Floats
from linkstudio.synthesis.formula import Formula
from linkstudio.synthesis.limits import MOST_ROWS, NotNegative, Number, Positive, Record, Task, checked

METHODS = {
    "minimax": "Least worst error",
    "least-squares": "Least RMS error",
    "continuous": "Continuous (design error)",
    "discrete": "Discrete (design error)",
    "precision": "Precision points",
}
_OUTPUT_PIVOT = 3  # the joint θ4, which falls as the output link turns anticlockwise
_NO_RISE = 1e-6  # of the values' spread: the function ends where it starts


class Function(Record, frozen=True, kw_only=True):
    """With `max_error`, the function's error is capped instead of minimised."""

    expression: str | None = None
    range: tuple[Number, Number] | None = None
    table: Annotated[list[tuple[Number, Number]], msgspec.Meta(max_length=MOST_ROWS)] | None = None
    pair: str | None = None
    input_sweep: Number | None = None
    output_sweep: Number | None = None
    at: Annotated[list[Number], msgspec.Meta(max_length=1000)] | None = None
    weight: Positive = 1.0
    max_error: Positive | None = None


class Requirement(Record, frozen=True, kw_only=True):
    input: Number
    output: Number
    tolerance: NotNegative = 0.0
    pair: str | None = None


class FunctionTask(Task, frozen=True, kw_only=True):
    functions: Annotated[list[Function], msgspec.Meta(min_length=1, max_length=6)]
    architecture: Literal["4R", "RRRP", "PRRP", "spherical", "any"] = "4R"
    method: Literal["precision", "discrete", "continuous", "least-squares", "minimax"] = "minimax"
    offsets: bool = False
    points: Annotated[int, msgspec.Meta(ge=2, le=1000)] | None = None
    requirements: Annotated[list[Requirement], msgspec.Meta(max_length=50)] = msgspec.field(default_factory=list)
    trade_off: Annotated[int, msgspec.Meta(ge=0, le=40)] = 0

    @property
    def by_rms(self) -> bool:
        """Whether the size of an error is its RMS. Otherwise it is its maximum."""
        return self.method == "least-squares"

    @property
    def chains(self) -> list[type[Chain]]:
        """The architectures to try: those that have every pair that the task names."""
        pairs = {each.pair for each in self.functions} | {each.pair for each in self.requirements}
        asked = list(CHAINS.values()) if self.architecture == "any" else [CHAINS[self.architecture]]
        found = [chain for chain in asked if pairs <= {None, *chain.pairs()}]
        if found:
            return found
        offered = "; ".join(f"{chain.kind} has {', '.join(chain.pairs())}" for chain in asked)
        raise TaskError(f"The architecture does not have the pair {listing(sorted(filter(None, pairs)))}: {offered}.")


@lru_cache(32)
def _formula(expression: str, low: float, high: float) -> Formula:
    formula = Formula(expression)
    formula.check(low, high)
    return formula


class JointValues(NamedTuple):
    """Of a function's two joints, in radians or lengths."""

    inputs: Floats
    outputs: Floats


class Target:
    """One function on one chain: y(x) from `low` to `high`, and the joint values that x and y stand for.

    In the `algebraic` form x and y are the IO equation's variables: tan(θ/2), or a slide's length. In the engineer's
    form the two joints go through their sweeps from 0, and an output link turns anticlockwise as θ4 falls. A table with
    neither a pair nor sweeps holds the links' own angles, in degrees.
    """

    def __init__(self, function: Function, chain: type[Chain]) -> None:
        self.function = function
        self.pair = function.pair or chain.pairs()[0]
        self.joints = chain.joints_of(self.pair)
        self.input_joint, self.output_joint = self.joints
        self.input_turns = chain.turns(self.input_joint)
        self.output_turns = chain.turns(self.output_joint)
        self.unit = "°" if self.output_turns else "mm"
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
            raise TaskError('A function needs either an "expression" with its "range", or a "table".')

        has_sweeps = function.input_sweep is not None or function.output_sweep is not None
        self.algebraic = function.pair is not None and not has_sweeps
        self._travel_per_x = 1.0
        self._travel_per_y = 1.0
        if has_sweeps or (function.pair is None and self.table is None):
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
        inputs = np.asarray(input_travel, float)
        outputs = np.asarray(output_travel, float)
        if self.input_turns:
            inputs = np.radians(inputs)
        if self.output_turns:
            sense = -1 if self.output_joint == _OUTPUT_PIVOT else 1
            outputs = sense * np.radians(outputs)
        return JointValues(inputs, outputs)

    def function_value(self, output: Floats) -> Floats:
        """The y that an output joint's value stands for."""
        if self.algebraic:
            return np.tan(output / 2) if self.output_turns else output
        output_per_y = self.from_travels(0, 1).outputs * self._travel_per_y
        return self.y(self.low) + output / output_per_y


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


def read(data: Mapping[str, Any]) -> FunctionTask:
    task = checked(data, FunctionTask)
    for function in task.functions:
        Target(function, task.chains[0])  # raises if the function is unsound
    return task
