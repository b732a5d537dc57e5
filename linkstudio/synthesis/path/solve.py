"""From a path task to ranked, really different designs."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.chains import CHAINS, Chain
from linkstudio.analysis.fourbar.resizing import sketch
from linkstudio.analysis.nearest_poses import passes
from linkstudio.analysis.study import PlanarStudy
from linkstudio.model.arrange import transform
from linkstudio.model.design import Design
from linkstudio.model.edits import with_points
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.model.spherical import planar
from linkstudio.progress import Progress, share
from linkstudio.synthesis.path.fitting import FULL_TURN, Candidates, PathFitter
from linkstudio.synthesis.path.starts import starts
from linkstudio.synthesis.path.task import PathTask, read
from linkstudio.synthesis.related_linkages import driven
from linkstudio.synthesis.result import DRIVE_SPEED, Solution, Synthesis
from linkstudio.synthesis.search import descend, distinct


class _Stage(NamedTuple):
    """A descent, after which so many different linkages survive, and so many are shown while the search goes on."""

    limit_weight: float
    rounds: int
    survivors: int
    previewed: int = 0


# Many linkages go a little way, and then fewer go further, under ever stiffer limits.
_STARTS = 160
_STAGES = (
    _Stage(limit_weight=1, rounds=12, survivors=70, previewed=3),
    _Stage(limit_weight=1, rounds=45, survivors=24, previewed=3),
    _Stage(limit_weight=3, rounds=170, survivors=10),
    _Stage(limit_weight=300, rounds=40, survivors=6),
)
_MOST_SOLUTIONS = 8
_LEAST_SLACK = -1e-4  # well within the limits' margins
_COLLINEAR = 1e-12  # the square of a path's width over its length: rounding

_NOTHING_FOUND = (
    "No linkage within the limits follows this path. Relax the link ratio, the transmission angle or the pivot region."
)
_STRAIGHT = "The points are collinear: these linkages only come near a line, which a slider follows exactly."


def solve(data: dict[str, Any], progress: Progress) -> Synthesis:
    task = read(data)
    kinds = ("4R", "RRRP") if task.architecture == "any" else (task.architecture,)
    found: list[Solution] = []
    for i, kind in enumerate(kinds):
        fitter = PathFitter(task, kind)
        found += _search(data, fitter, found, share(progress, i / len(kinds), (i + 1) / len(kinds)))
    if not found:
        return Synthesis([], _NOTHING_FOUND)
    return Synthesis(_ranked(found)[:_MOST_SOLUTIONS], _STRAIGHT if _is_straight(fitter.line) else "")


def _search(data: dict[str, Any], fitter: PathFitter, earlier: list[Solution], progress: Progress) -> list[Solution]:
    """The solutions of one architecture. The previews include the `earlier` ones."""
    with np.errstate(all="ignore"):
        rows = starts(fitter, np.random.default_rng(fitter.task.seed), _STARTS)
    if not len(rows):
        return []
    for number, stage in enumerate(_STAGES, 1):
        done = number / len(_STAGES)
        part = share(progress, (number - 1) / len(_STAGES), done)
        rows, costs = descend(partial(fitter.residuals, stage.limit_weight), rows, stage.rounds, part)
        rows = rows[np.argsort(costs)]
        apart = 0.05 * number**1.3  # the fewer survive, the more they must differ
        rows = rows[distinct(_signatures(fitter, Candidates.of(rows)), apart, stage.survivors)]
        if stage.previewed:
            progress(done, Synthesis(_ranked(earlier + _solutions(data, fitter, rows[: stage.previewed]))))
    return _solutions(data, fitter, rows)


def _is_straight(centred: Complexes) -> bool:
    """The squares of points on one line through 0 all point the same way."""
    return bool(abs(np.mean(centred**2)) > (1 - _COLLINEAR) * np.mean(abs(centred) ** 2))


def _ranked(solutions: list[Solution]) -> list[Solution]:
    return sorted(solutions, key=lambda solution: solution.error["rms"])


def _signatures(fitter: PathFitter, candidates: Candidates) -> Complexes:
    """What tells linkages apart to the eye: proportions, place and size."""
    with np.errstate(all="ignore"):
        fit = fitter.linear_fit(candidates)
    proportions = candidates.proportions
    if fitter.kind == "RRRP":
        proportions = proportions[:, 1:]  # the first is idle
    return np.column_stack([proportions, fit.pivot / (1 + abs(fit.pivot)), abs(fit.crank) / 2])


def _solutions(data: dict[str, Any], fitter: PathFitter, rows: Floats) -> list[Solution]:
    candidates = [Candidates.of(row) for row in rows]
    return [_solution(data, fitter, each) for each in candidates if _keeps_limits(fitter, each)]


def _keeps_limits(fitter: PathFitter, candidate: Candidates) -> bool:
    with np.errstate(all="ignore"):
        slacks = fitter.slacks(candidate, fitter.linear_fit(candidate))
    return bool(np.concatenate(slacks).min() > _LEAST_SLACK)


def _drawn(fitter: PathFitter, candidate: Candidates, chain: Chain) -> Design:
    """The linkage at the path's first point."""
    inputs = fitter.inputs(candidate)
    values = chain.close(inputs[0], np.sign(candidate.mode.item())).values
    speed = math.copysign(DRIVE_SPEED, inputs[-1] - inputs[0])
    design = planar(sketch(chain, values, speed=speed), "A path")

    fit = fitter.linear_fit(candidate)
    along_crank, along_coupler = fitter.directions(candidate, inputs[:1])
    pivot = fitter.middle + fitter.size * fit.pivot.item()
    crank = fitter.size * fit.crank.item() * along_crank.item()
    arm = fitter.size * fit.arm.item() * along_coupler.item()
    design = transform(design, design.points, 0, crank / design.at["A"], pivot)
    return with_points(design, {"C": design.at["A"] + arm})


def _misses(task: PathTask, study: PlanarStudy) -> Floats:
    """How far the traced point is from each of the task's: at its nearest, or at the prescribed input."""
    mechanism = study.mechanism
    if task.timing is None:
        reached = passes(mechanism, "coupler", study.design.at["C"], task.places).points
    else:
        travel = mechanism.travel_to(np.subtract(task.timing, task.timing[0]))
        reached = mechanism.positions(np.nan_to_num(travel), ["C"])[0]
    return np.abs(reached - task.places)


def _solution(data: dict[str, Any], fitter: PathFitter, candidate: Candidates) -> Solution:
    task = fitter.task
    stacked = fitter.chain(candidate)
    chain = CHAINS[stacked.kind](tuple(float(np.squeeze(value)) for value in stacked.parameters))
    design = replace(_drawn(fitter, candidate, chain), units=task.units, task=data)
    study = PlanarStudy(design)

    inputs = fitter.inputs(candidate)
    crank_length = abs(fitter.linear_fit(candidate).crank.item())
    worst_cosine = fitter.transmission_cosines(stacked, FULL_TURN if task.closed else inputs).max()
    details = {
        "architecture": chain.kind,
        "dh": [value * fitter.size * crank_length / chain.parameters[0] for value in chain.parameters],
        "full_crank": not study.mechanism.circuit.turning_points,
        "input_swing": math.degrees(inputs[-1] - inputs[0]),
        "min_transmission_angle": math.degrees(math.acos(worst_cosine)),
    }
    misses = _misses(task, study)
    error = {
        "max": float(misses.max()),
        "rms": float(np.sqrt((misses**2).mean())),
        "unit": task.units,
        "sum_of_squares": float(misses @ misses),
    }
    solution = Solution(design, error, (), details)
    return driven(solution) if task.driver else solution
