"""From a function task to ranked, measured designs."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.resizing import sketch
from linkstudio.analysis.study import study_of
from linkstudio.errors import TaskError, listing
from linkstudio.model.geometry import Floats, wrap
from linkstudio.progress import Progress, share
from linkstudio.synthesis.function import methods
from linkstudio.synthesis.function.measuring import fits
from linkstudio.synthesis.function.problem import Problem
from linkstudio.synthesis.function.task import METHODS, FunctionTask, read
from linkstudio.synthesis.result import Solution, Synthesis

SIZE = 100.0  # millimetres, of the longest link, where the task does not set the size


def solve(data: dict[str, Any], progress: Progress, effort: float = 1.0) -> Synthesis:
    task = read(data)
    if task.trade_off:
        return _trade_off(data, task, progress)
    solutions, notes, rejected, chains = [], [], [], task.chains
    for i, kind in enumerate(chains):
        part, problem, nodes = share(progress, i / len(chains), (i + 1) / len(chains)), Problem(task, kind), None
        if task.method == "precision":
            try:
                nodes = methods.precision_nodes(problem)
            except TaskError as error:
                if len(chains) == 1:
                    raise
                notes.append(str(error))
                continue
            if all(target.algebraic for target in problem.targets):
                problem = Problem(task, kind, held=problem.count + len(problem.shifted) - sum(map(len, nodes)))
            rows = methods.precision(problem, nodes, part)
        elif task.method in ("continuous", "discrete"):
            rows = methods.design_error(problem, part)
        else:
            rows = methods.true_error(problem, part, effort / len(chains) ** 0.75)
        problem.sample(1001)
        misses = [_misses(problem, row) for row in rows]
        solutions += [_solution(data, problem, row, nodes) for row, miss in zip(rows, misses, strict=True) if not miss]
        if nodes is not None:
            rejected += [
                {"dh": _chain(problem, r).readable, "reason": m[0]} for r, m in zip(rows, misses, strict=True) if m
            ]
        elif all(misses) and not solutions:
            nearest = methods.nearest(problem, rows)
            problem.sample(1001)
            if miss := _misses(problem, nearest):
                notes.append(f"No {kind.kind} linkage meets every limit. In the nearest one, {listing(miss)}.")
            else:
                solutions.append(_solution(data, problem, nearest, None))
        if solutions and len(chains) > 1:
            progress((i + 1) / len(chains), Synthesis(sorted(solutions, key=_rank)))
    if rejected:
        notes.append(f"Exact solutions left out: {len(rejected)}. In the nearest, {rejected[0]['reason']}.")
    if not solutions:
        notes = [
            *(notes or ["No real linkage passes these precision points."]),
            "Relax that limit, free the offsets, or shorten the range.",
        ]
    return Synthesis(sorted(solutions, key=_rank)[:12], " ".join(notes), {"rejected": rejected} if rejected else {})


def compare(data: dict[str, Any], progress: Progress) -> Synthesis:
    """The best linkage of each method."""
    best: list[Solution] = []
    for i, method in enumerate(reversed(METHODS)):
        with suppress(TaskError):  # the precision points may not suit the task
            best += solve(data | {"method": method}, share(progress, i / 5, (i + 1) / 5)).solutions[:1]
        found = Synthesis(
            sorted(best, key=lambda each: each.error["max"]),
            "" if best else "No method finds a linkage.",
            {"compared": True},
        )
        progress((i + 1) / 5, found)
    return found


def _rank(solution: Solution) -> tuple[int, float]:
    return len(solution.defects), solution.details["score"]


def _chain(problem: Problem, row: Floats) -> Chain:
    values = (float(np.squeeze(value)) for value in problem.chain(row).parameters)
    return problem.kind(
        tuple(wrap(v) if name[0] == "τ" else v for name, v in zip(problem.kind.names, values, strict=True))
    )


def _misses(problem: Problem, row: Floats) -> list[str]:
    """In words, each limit that a vector breaks, and by how much."""
    with np.errstate(all="ignore"):
        slacks = {name: float(np.nan_to_num(values, nan=-1).min()) for name, values in problem.measure(row)[1].items()}
    task, found = problem.task, []
    for name, slack in slacks.items():
        kind, _, index = name.partition(" ")
        if kind == "assembly" and slack < -1.5e-4:
            return ["the links do not reach each other over the whole range"]
        if kind == "ratio" and slack < -1e-6:
            found.append(
                f"the link ratio is {task.max_link_ratio * math.exp(-slack):.3g} (limit {task.max_link_ratio:g})"
            )
        elif kind == "crank" and slack < -9e-4:
            found.append("the input does not turn fully")
        elif kind == "transmission":
            angle = math.degrees(math.acos(min(1, math.cos(math.radians(task.min_transmission_angle + 0.01)) - slack)))
            if angle < task.min_transmission_angle:
                found.append(f"the transmission angle falls to {angle:.1f}° (limit {task.min_transmission_angle:g}°)")
        elif kind == "requirement" and slack < -1e-7:
            need, pair = task.requirements[int(index)], problem.requirement(int(index))[0]
            unit = math.degrees(1) if problem.kind.turns(problem.kind.joints_of(pair)[1]) else problem.size
            off = need.tolerance - slack * unit
            found.append(f"{pair} at input {need.input:g} is off by {off:.3g} (tolerance {need.tolerance:g})")
        elif kind == "cap":
            target = problem.targets[int(index)]
            cap = target.function.max_error or 0.0
            error = 0.998 * cap - slack * (target.readable if target.turning[1] else problem.size)
            found += [f"function {int(index) + 1} has an error of {error:.3g} (cap {cap:g})"] * (error > cap)
    return found


def _solution(data: dict[str, Any], problem: Problem, row: Floats, nodes: list[Floats] | None) -> Solution:
    chain, first, task = _chain(problem, row), problem.targets[0], problem.task
    offsets = [float(np.squeeze(problem.offset(row, joint))) for joint in range(4)]
    given = first.values([first.low, first.high])[0] + offsets[first.joints[0]]
    values = np.array(chain.close(given[0], np.sign(row[-1]), first.joints[0]).values)
    sized = any(not all(target.turning) for target in problem.targets)
    scale = 1.0 if sized or not chain.lengths else SIZE / max(chain.lengths)
    design = sketch(chain, tuple(values), scale, math.copysign(10, given[1] - given[0]))
    study = study_of(design)
    drawn = study.four_bar.drawn if study.four_bar else study.values_at(np.zeros(1))[:, 0]
    gains = [1.0 if chain.turns(j) else math.copysign(scale, drawn[j] * values[j] or 1) for j in range(4)]
    shifts = [float(drawn[j] + gains[j] * (offsets[j] - values[j])) for j in range(4)]
    carried = data | {"placement": {"architecture": chain.kind, "gains": gains, "shifts": shifts}}
    measured, defects = fits(carried, study), list[str]()
    figures, key = [fit.figures() for fit in measured], "rms" if task.method == "least-squares" else "max"
    if nodes is not None:
        problem.stations = [target.values(x) for target, x in zip(problem.targets, nodes, strict=True)]
        if abs(problem.measure(row)[0]).max() > 1e-6:
            defects.append("circuit" if mobility.classes(chain).get(first.joints[0]) == "crank" else "branch")
    shares = [
        fit.target.function.weight
        * each[key]
        / fit.target.readable
        / (np.ptp(fit.target.values(fit.x)[1]) if len(task.chains) > 1 else 1)
        for fit, each in zip(measured, figures, strict=True)
        if fit.target.function.max_error is None or fit is measured[0]
    ]
    details = {
        "architecture": chain.kind,
        "method": task.method,
        "dh": chain.readable,
        "offsets": [math.degrees(wrap(value)) if chain.turns(j) else value for j, value in enumerate(offsets)],
        "errors": figures,
        "min_transmission_angle": float(measured[0].transmission.min()),
        "mobility": {f"theta{joint + 1}": named for joint, named in study.classes.items()},
        "score": float(max(shares) if key == "max" else math.hypot(*shares)),
    } | ({} if nodes is None else {"precision_points": [x.tolist() for x in nodes]})
    return Solution(replace(design, task=carried), figures[0], tuple(defects), details)


def _trade_off(data: dict[str, Any], task: FunctionTask, progress: Progress) -> Synthesis:
    """Cap the second function's error at several levels, and minimise the first's under each.

    A weighted sum would jump between the ends of a front that is not convex.
    """
    if len(task.functions) != 2 or task.method not in ("minimax", "least-squares"):
        raise TaskError("A trade-off needs exactly two functions, and the method minimax or least-squares.")
    key, count, found = "rms" if task.method == "least-squares" else "max", max(task.trade_off, 3), list[Solution]()
    first, second = ({k: v for k, v in each.items() if k != "max_error"} for each in data["functions"])

    def errors(solution: Solution) -> list[float]:
        return [each[key] for each in solution.details["errors"]]

    def front() -> Synthesis:
        kept: list[Solution] = []
        for solution in sorted(found, key=errors):
            if not kept or errors(solution)[1] < 0.995 * errors(kept[-1])[1]:
                kept.append(solution)
        return Synthesis(kept, "" if kept else "No linkage meets the limits for both functions.", {"trade_off": key})

    def attempt(step: int, one: dict[str, Any], other: dict[str, Any]) -> None:
        variant = data | {"trade_off": 0, "functions": [first | one, second | other]}
        found.extend(solve(variant, share(progress, step / count, (step + 1) / count), 0.35).solutions[:1])
        progress((step + 1) / count, front())

    attempt(0, {"weight": 1}, {"weight": 1e-4})
    attempt(1, {"weight": 1e-4}, {"weight": 1})
    if len(found) == 2:
        for step, cap in enumerate(np.linspace(errors(found[0])[1], errors(found[1])[1], count)[1:-1].tolist(), 2):
            attempt(step, {}, {"max_error": cap})
    return front()
