"""From a path task to ranked, really different designs."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from linkstudio.analysis.fourbar.resizing import sketch
from linkstudio.analysis.nearest_poses import passes
from linkstudio.analysis.study import study_of
from linkstudio.model.arrange import transform
from linkstudio.model.edits import with_points
from linkstudio.model.geometry import Floats
from linkstudio.model.spherical import planar
from linkstudio.progress import Progress, share
from linkstudio.synthesis.path.fitting import Fitter
from linkstudio.synthesis.path.task import read
from linkstudio.synthesis.related_linkages import driven
from linkstudio.synthesis.result import Solution, Synthesis
from linkstudio.synthesis.search import descend, distinct

# Each stage: the limits' weight, the rounds of descent, and how many different linkages go on.
_STAGES = ((1, 12, 70), (1, 45, 24), (3, 170, 10), (300, 40, 6))
_NONE = (
    "No linkage within the limits follows this path. Relax the link ratio, the transmission angle or the pivot region."
)


def solve(data: dict[str, Any], progress: Progress) -> Synthesis:
    task, found = read(data), list[Solution]()
    kinds = ("4R", "RRRP") if task.architecture == "any" else (task.architecture,)
    for k, kind in enumerate(kinds):
        fitter = Fitter(task, kind)
        with np.errstate(all="ignore"):
            rows = fitter.starts(np.random.default_rng(task.seed), 160)
        for i, (weight, rounds, most) in enumerate(_STAGES if len(rows) else ()):
            done = (k + (i + 1) / len(_STAGES)) / len(kinds)
            part = share(progress, done - 1 / len(_STAGES) / len(kinds), done)
            rows, costs = descend(partial(fitter.residuals, weight), rows, rounds, part)
            rows = rows[np.argsort(costs)]
            rows = rows[distinct(_signatures(fitter, rows), 0.05 * (i + 1) ** 1.3, most)]
            if i < 2:
                progress(done, Synthesis(_ranked(found + _solutions(data, fitter, rows[:3]))))
        found += _solutions(data, fitter, rows)
    line = Fitter(task, kinds[0]).line
    straight = abs(np.mean(line**2)) > (1 - 1e-12) * np.mean(abs(line) ** 2)
    note = "The points are collinear: these linkages only come near a line, which a slider follows exactly." * bool(
        straight
    )
    return Synthesis(_ranked(found)[:8], note if found else _NONE)


def _ranked(solutions: list[Solution]) -> list[Solution]:
    return sorted(solutions, key=lambda solution: solution.error["rms"])


def _signatures(fitter: Fitter, rows: Floats) -> Floats:
    with np.errstate(all="ignore"):
        pivot, crank, *_ = fitter.linear(rows)
    return np.column_stack([rows[:, int(fitter.kind == "RRRP") : 3], pivot / (1 + abs(pivot)), abs(crank) / 2])


def _solutions(data: dict[str, Any], fitter: Fitter, rows: Floats) -> list[Solution]:
    """Those that keep the limits, give or take their margins."""
    with np.errstate(all="ignore"):
        sound = [row for row in rows if fitter.residuals(1, row)[2 * len(fitter.points) :].min() > -1e-4]
    return [_solution(data, fitter, row) for row in sound]


def _solution(data: dict[str, Any], fitter: Fitter, row: Floats) -> Solution:
    task, inputs, size = fitter.task, fitter.inputs(row), fitter.size
    pivot, crank, arm = (complex(value[0]) for value in fitter.linear(row)[:3])
    chain = fitter.chain(row)
    chain = replace(chain, parameters=tuple(float(np.squeeze(value)) for value in chain.parameters))
    first, coupler = (complex(value[0]) for value in fitter.directions(row, inputs[:1]))
    swing = math.degrees(inputs[-1] - inputs[0])
    design = planar(
        sketch(chain, chain.close(inputs[0], np.sign(row[3])).values, speed=math.copysign(10, swing)), "A path"
    )
    design = transform(design, design.points, 0, size * crank * first / design.at["A"], fitter.middle + size * pivot)
    design = replace(with_points(design, {"C": design.at["A"] + size * arm * coupler}), units=task.units, task=data)
    mechanism, places = study_of(design).mechanism, task.places
    if task.timing is None:
        reached = passes(mechanism, "coupler", design.at["C"], places).points
    else:
        reached = mechanism.positions(
            np.nan_to_num(mechanism.travel_to(np.subtract(task.timing, task.timing[0]))), ["C"]
        )[0]
    misses = abs(reached - places)
    cosine = fitter.cosines(row, np.array([0, math.tau]) if task.closed else inputs).max()
    details = {
        "architecture": chain.kind,
        "dh": [value * size * abs(crank) / chain.parameters[0] for value in chain.parameters],
        "full_crank": not mechanism.circuit.turning_points,
        "input_swing": swing,
        "min_transmission_angle": math.degrees(math.acos(cosine)),
    }
    error = {
        "max": float(misses.max()),
        "rms": float(np.sqrt((misses**2).mean())),
        "unit": task.units,
        "sum_of_squares": float(misses @ misses),
    }
    solution = Solution(design, error, (), details)
    return driven(solution) if task.driver else solution
