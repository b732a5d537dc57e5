"""From a function task to ranked, measured designs."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from linkstudio.errors import TaskError, listing
from linkstudio.model.geometry import Floats
from linkstudio.progress import Progress, share
from linkstudio.synthesis.formula import Formula
from linkstudio.synthesis.function import methods, precision
from linkstudio.synthesis.function.building import (
    CHECKED_SAMPLES,
    NO_LIMITS,
    broken_limits,
    chain_of,
    precision_defects,
    solution,
)
from linkstudio.synthesis.function.candidates import NO_ERROR
from linkstudio.synthesis.function.problem import Problem
from linkstudio.synthesis.function.task import METHODS, FunctionTask, read
from linkstudio.synthesis.result import Solution, Synthesis

_MOST_SOLUTIONS = 12
_SHARED_EFFORT = 0.35  # of a full search, for each of several architectures
_USUAL_UNKNOWNS = 5  # of a 4R with free offsets
_TRADE_OFF_EFFORT = 0.35  # of a full search, for each of the front's many points
_IGNORED_WEIGHT = 1e-4  # at an end of the front, the other function only breaks ties
_REAL_GAIN = 0.995  # a point of the front must lower the second error to this share of its neighbour's


@dataclass
class _Found:
    """What the architectures have given so far. `rejected` are exact solutions that break a limit."""

    solutions: list[Solution] = field(default_factory=list)
    rejected: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # on what the method does not do with the task
    names_limit: bool = False  # whether the notes do

    def ranked(self) -> list[Solution]:
        def rank(each: Solution) -> tuple[int, float, float]:
            return len(each.defects), max(each.details["score"], NO_ERROR), -each.details["min_transmission_angle"]

        return sorted(self.solutions, key=rank)

    def message(self) -> str:
        notes = list(self.notes)
        names_limit = self.names_limit
        if self.rejected:
            reason = self.rejected[0]["reason"]
            notes.append(f"Exact solutions left out: {len(self.rejected)}. In the nearest, {reason}.")
            names_limit |= reason not in NO_LIMITS
        if not self.solutions:
            notes = notes or ["No real linkage passes these precision points."]
            remedy = "Relax that limit" if names_limit else "Change the function"
            notes.append(f"{remedy}, free the offsets, or shorten the range.")
        return " ".join([*notes, *dict.fromkeys(self.remarks)])


def solve(data: dict[str, Any], progress: Progress, effort: float = 1.0) -> Synthesis:
    task = read(data)
    if task.trade_off:
        return _trade_off(data, task, progress)
    found = _Found(remarks=remarks(task))
    count = len(task.architectures)
    for i, architecture in enumerate(task.architectures):
        problem = Problem(task, architecture)
        part = share(progress, i / count, (i + 1) / count)
        if task.method == "precision":
            _add_exact(found, data, problem, part)
        else:
            _add_approximate(found, data, problem, part, effort * _share_of_effort(problem, count))
        if found.solutions and count > 1:
            progress((i + 1) / count, Synthesis(found.ranked()))
    details = {"rejected": found.rejected} if found.rejected else {}
    return Synthesis(found.ranked()[:_MOST_SOLUTIONS], found.message(), details)


def _share_of_effort(problem: Problem, architectures: int) -> float:
    """Several architectures share a search's time, and one with few unknowns has few valleys to find."""
    if architectures == 1:
        return 1.0
    return _SHARED_EFFORT * min(1, problem.unknown_count / _USUAL_UNKNOWNS) ** 3


def remarks(task: FunctionTask) -> list[str]:
    """On what the task states to no effect, or perhaps by mistake."""
    return [*_unused_keys(task), *_slips(task)]


def _unused_keys(task: FunctionTask) -> list[str]:
    has_at = any(function.at for function in task.functions)
    keys = [key for key, given in (('"at"', has_at), ('"points"', task.points)) if given]
    if not keys or task.method in ("precision", "discrete"):
        return []
    return [f'The method {task.method} has no use for {listing(keys)}: state points to be met as "requirements".']


def _slips(task: FunctionTask) -> list[str]:
    slips = [Formula(each.expression).slip(*each.range) for each in task.functions if each.expression and each.range]
    return [slip for slip in slips if slip]


def _add_exact(found: _Found, data: dict[str, Any], problem: Problem, progress: Progress) -> None:
    try:
        points = precision.precision_points(problem)
    except TaskError as error:
        if len(problem.task.architectures) == 1:
            raise
        found.notes.append(str(error))  # the points may still suit another architecture
        return
    found.remarks += _rows_left_out(problem, points)
    spare = precision.spare_unknowns(problem, points)
    plain = problem
    if all(target.algebraic for target in problem.targets):  # offsets are used only as far as they are needed
        plain = Problem(problem.task, problem.architecture, held_offsets=spare)
    roots = [(plain, row) for row in precision.roots(plain, points, progress)]
    if spare and not (roots and _is_sound(*roots[0], points)):
        members = precision.roots_within_limits(problem, points, progress)
        roots = [(problem, row) for row in members if _is_sound(problem, row, points)] or roots
    for own, row in roots:
        own.sample(CHECKED_SAMPLES)
        if broken := broken_limits(own, row):
            found.rejected.append({"dh": chain_of(own, row).readable, "reason": broken[0]})
        else:
            found.solutions.append(solution(data, own, row, points))


def _is_sound(problem: Problem, row: Floats, points: list[Floats]) -> bool:
    problem.sample(CHECKED_SAMPLES)
    return not broken_limits(problem, row) and not precision_defects(problem, row, points)


def _rows_left_out(problem: Problem, points: list[Floats]) -> list[str]:
    """Unless the user chose the points, a remark for each table that has more rows."""
    remarks = []
    for target, x in zip(problem.targets, points, strict=True):
        if target.table is not None and len(x) < len(target.table) and not (target.function.at or problem.task.points):
            rows = f"{len(x)} of the table's {len(target.table)} rows"
            remarks.append(
                f"The {problem.architecture.name} linkage is exact at {rows}; the method minimax weighs them all."
            )
    return remarks


def _add_approximate(found: _Found, data: dict[str, Any], problem: Problem, progress: Progress, effort: float) -> None:
    if problem.task.method in ("continuous", "discrete"):
        rows = methods.design_error(problem, progress)
    else:
        rows = methods.true_error(problem, progress, effort)
    problem.sample(CHECKED_SAMPLES)
    found.solutions += [solution(data, problem, row) for row in rows if not broken_limits(problem, row)]
    if found.solutions:
        return
    nearest = methods.nearest(problem, rows, share(progress, 1, 1))
    problem.sample(CHECKED_SAMPLES)
    if broken := broken_limits(problem, nearest):
        name = problem.architecture.name
        found.notes.append(f"No {name} linkage meets every limit. In the nearest one, {listing(broken)}.")
        found.names_limit |= broken[0] not in NO_LIMITS
    else:
        found.solutions.append(solution(data, problem, nearest))


def compare(data: dict[str, Any], progress: Progress) -> Synthesis:
    """The best linkage of each method."""
    best: list[Solution] = []
    for i, method in enumerate(reversed(METHODS)):  # the quickest first
        done = (i + 1) / len(METHODS)
        with suppress(TaskError):  # the precision points may not suit the task
            best += solve(data | {"method": method}, share(progress, i / len(METHODS), done)).solutions[:1]
        ranked = sorted(best, key=lambda each: each.error["max"])
        so_far = Synthesis(ranked, "" if best else "No method finds a linkage.", {"compared": True})
        progress(done, so_far)
    return so_far


def _trade_off(data: dict[str, Any], task: FunctionTask, progress: Progress) -> Synthesis:
    """Cap the second function's error at several levels, and minimise the first's under each.

    A weighted sum would jump between the ends of a front that is not convex.
    """
    if len(task.functions) != 2 or task.method not in ("minimax", "least-squares"):
        raise TaskError("A trade-off needs exactly two functions, and the method minimax or least-squares.")
    norm = "rms" if task.by_rms else "max"
    count = max(task.trade_off, 3)  # both ends, and something between
    first, second = ({key: value for key, value in each.items() if key != "max_error"} for each in data["functions"])
    found: list[Solution] = []

    def error(solution: Solution, function: int) -> float:
        return solution.details["errors"][function][norm]

    def front() -> Synthesis:
        kept: list[Solution] = []
        for each in sorted(found, key=lambda each: (error(each, 0), error(each, 1))):
            if not kept or error(each, 1) < _REAL_GAIN * error(kept[-1], 1):
                kept.append(each)
        return Synthesis(kept, "" if kept else "No linkage meets the limits for both functions.", {"trade_off": norm})

    def attempt(step: int, *functions: dict[str, Any]) -> None:
        variant = data | {"trade_off": 0, "functions": list(functions)}
        part = share(progress, step / count, (step + 1) / count)
        found.extend(solve(variant, part, _TRADE_OFF_EFFORT).solutions[:1])
        progress((step + 1) / count, front())

    attempt(0, first | {"weight": 1}, second | {"weight": _IGNORED_WEIGHT})
    attempt(1, first | {"weight": _IGNORED_WEIGHT}, second | {"weight": 1})
    if len(found) == 2:
        caps = np.linspace(error(found[0], 1), error(found[1], 1), count)[1:-1]
        for step, cap in enumerate(caps.tolist(), 2):
            attempt(step, first, second | {"max_error": cap})
    return front()
