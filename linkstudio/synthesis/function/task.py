"""A function task's data, and its functions as joint values."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Any, Literal

import msgspec
import numpy as np

from linkstudio.analysis.fourbar.chains import CHAINS, Chain
from linkstudio.errors import TaskError, listing
from linkstudio.model.geometry import Floats, Value
from linkstudio.synthesis.formula import Formula
from linkstudio.synthesis.limits import MOST_ROWS, NotNegative, Number, Positive, Record, Task, checked

METHODS = {
    "minimax": "Least worst error",
    "least-squares": "Least RMS error",
    "continuous": "Continuous (design error)",
    "discrete": "Discrete (design error)",
    "precision": "Precision points",
}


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
    def chains(self) -> list[type[Chain]]:
        """The architectures to try: those that have every pair that the task names."""
        pairs = {each.pair for each in self.functions} | {each.pair for each in self.requirements}
        asked = list(CHAINS.values()) if self.architecture == "any" else [CHAINS[self.architecture]]
        if found := [chain for chain in asked if pairs <= {None, *chain.pairs()}]:
            return found
        offered = "; ".join(f"{chain.kind} has {', '.join(chain.pairs())}" for chain in asked)
        raise TaskError(f"The architecture does not have the pair {listing(sorted(filter(None, pairs)))}: {offered}.")


@lru_cache(32)
def _formula(expression: str, low: float, high: float) -> Formula:
    formula = Formula(expression)
    formula.check(low, high)
    return formula


class Target:
    """One function on one chain. `values` maps x to the input and the output joint's value, in radians or lengths.

    In the engineer's form the two go through their sweeps from 0, and an output link turns anticlockwise as θ4 falls.
    A table with neither a pair nor sweeps holds the links' own angles, in degrees.
    """

    def __init__(self, function: Function, chain: type[Chain]) -> None:
        self.function, self.chain, self.pair = function, chain, function.pair or chain.pairs()[0]
        self.joints = chain.joints_of(self.pair)
        self.turning = [chain.turns(joint) for joint in self.joints]
        self.table: Floats | None = None
        self.y: Any
        if function.table is not None and function.expression is None:
            self.table = _table(function.table)
            self.low, self.high = self.table[[0, -1], 0].tolist()
            self.y = lambda x, table=self.table: np.interp(x, *table.T)
        elif function.expression is not None and function.range and function.table is None:
            self.low, self.high = function.range
            self.y = _formula(function.expression, self.low, self.high)
        else:
            raise TaskError('A function needs either an "expression" with its "range", or a "table".')
        sweeps = (function.input_sweep, function.output_sweep)
        self.algebraic = sweeps == (None, None) and function.pair is not None
        self._gains = [1.0, 1.0]
        if sweeps != (None, None) or (function.pair is None and self.table is None):
            if not function.input_sweep or not function.output_sweep:
                raise TaskError('A function needs a "pair", or an "input_sweep" and an "output_sweep" that are not 0.')
            y = self.y(self.samples(201))
            rise = y[-1] - y[0] if abs(y[-1] - y[0]) > 1e-6 * np.ptp(y) else y[abs(y - y[0]).argmax()] - y[0]
            self._gains = [function.input_sweep / (self.high - self.low), function.output_sweep / rise]
        self.unit = "°" if self.turning[1] else "mm"
        self.readable = math.degrees(1) if self.turning[1] else 1.0  # turns an error into `unit`

    def samples(self, count: int) -> Floats:
        """Values of x, evenly spaced in the input joint's own value; for a table, its rows."""
        if self.table is not None:
            return self.table[np.unique(np.linspace(0, len(self.table) - 1, count).round().astype(int)), 0]
        if self.algebraic and self.turning[0]:
            inner = np.tan(np.linspace(math.atan(self.low), math.atan(self.high), count))[1:-1]
            return np.concatenate([[self.low], inner, [self.high]])
        return np.linspace(self.low, self.high, count)

    def values(self, x: Value) -> tuple[Floats, Floats]:
        x, y = np.asarray(x, float), self.y(x)
        if self.algebraic:
            return (2 * np.arctan(x) if self.turning[0] else x), (2 * np.arctan(y) if self.turning[1] else y)
        return self.from_start((x - self.low) * self._gains[0], (y - self.y(self.low)) * self._gains[1])

    def from_start(self, given: Value, taken: Value) -> tuple[Value, Value]:
        """Joint values from the links' travels, in degrees or lengths."""
        sense = -1 if self.joints[1] == 3 else 1
        return (np.radians(given) if self.turning[0] else given), (
            sense * np.radians(taken) if self.turning[1] else taken
        )

    def function_value(self, output: Floats) -> Floats:
        """The y that an output joint's value stands for."""
        if self.algebraic:
            return np.tan(output / 2) if self.turning[1] else output
        return self.y(self.low) + output / (self.from_start(0, 1.0)[1] * self._gains[1])


def _table(rows: list[tuple[float, float]]) -> Floats:
    table = np.array(sorted(set(rows))).reshape(-1, 2)
    if len(table) < 3:
        raise TaskError(f"The table has {len(table)} different rows; a function needs at least 3.")
    if len(twice := table[1:][np.diff(table[:, 0]) == 0]):
        raise TaskError(f"The table gives two values for x = {twice[0, 0]:g}.")
    if not np.ptp(table[:, 1]):
        raise TaskError("The table's values are constant, so nothing would move.")
    return table


def read(data: Mapping[str, Any]) -> FunctionTask:
    task = checked(data, FunctionTask)
    for function in task.functions:
        Target(function, task.chains[0])
    return task
