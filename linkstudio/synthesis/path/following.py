"""A four-bar that follows a small change of its path, by a few steps of the search's own descent."""

import cmath
import itertools
import math
from dataclasses import replace
from typing import Any

import numpy as np

from linkstudio.model.design import Design
from linkstudio.model.geometry import Complexes, Indices
from linkstudio.progress import quiet
from linkstudio.synthesis.path.fitting import Fit, Stage, at_ends
from linkstudio.synthesis.path.linkages import LINEAR, Linkages
from linkstudio.synthesis.path.measuring import measure
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.path.results import Found, solution
from linkstudio.synthesis.path.slacks import broken_limits
from linkstudio.synthesis.result import Solution

# Soft limits let it slide along them. If that leaves it outside one, stiff ones bring it back.
_STAGES = (
    Stage(rounds=3, limit_weight=10, samples=24, all_points=True),
    Stage(rounds=3, limit_weight=300, samples=48, all_points=True),
)
_DAMPINGS = np.array([0.003, 0.1, 3, 100])  # tried side by side: from a bold step to one that is sure to gain
_FIRST_MOVE = 0.6  # radians, by which the input at the first point may differ from the drawn one
_LAP = np.linspace(-_FIRST_MOVE, math.tau, 265)  # inputs, from the drawn one


def followed(data: dict[str, Any], outline: Outline, design: Design) -> Solution | None:
    """`design` is an earlier result. None if the steps end outside the task's limits."""
    with np.errstate(all="ignore"):
        linkage = _with_knots(outline, _linkage(outline, design))
        for stage in _STAGES:
            copies = linkage[np.zeros(len(_DAMPINGS), int)]
            copies, costs = Fit(outline, stage).descend(copies, quiet, _DAMPINGS)
            linkage = copies[[int(costs.argmin())]]
            ends = at_ends(outline, linkage)
            if not any(broken_limits(outline, ends)):
                return solution(data, outline, Found(ends, measure(outline, ends)))
    return None


def _linkage(outline: Outline, design: Design) -> Linkages:
    """A stack of one, with the drawn input. It undoes what `solution` draws."""
    at = {name: outline.scaled(*place) for name, place in design.points.items()}
    if design.slides:
        (slide,) = design.slides.values()
        scale = cmath.rect(abs(at["A"] - at["O"]), math.radians(slide.angle + 90))
    else:
        scale = at["O"] - at["G"]
    pin, far_pin = ((at[name] - at["O"]) / scale for name in "AB")
    coupler = far_pin - pin
    third = -far_pin.real if design.slides else math.log(abs(far_pin + 1))
    reference = 1 if design.slides else -1 - pin
    mode = -math.copysign(1, (coupler / reference).imag)

    vectors = np.array([[at["O"], at["O"] - scale, (at["C"] - at["A"]) * abs(coupler) / coupler]])
    free = np.ones((1, 3), bool)
    for x, y in outline.task.fixed_pivots:
        pivots = vectors[0, : 1 if design.slides else 2]
        free[0, abs(pivots - outline.scaled(x, y)).argmin()] = False
    proportions = [math.log(abs(pin)), math.log(abs(coupler)), third]
    unknowns = np.array([[*proportions, *np.zeros(LINEAR.stop - LINEAR.start), cmath.phase(pin)]])
    return Linkages(bool(design.slides), unknowns, np.array([[mode]]), np.ones((1, 1)), free).with_vectors(vectors)


def _with_knots(outline: Outline, linkage: Linkages) -> Linkages:
    """With its sense of turning, and the inputs at which it comes nearest to the knots in their order."""
    if outline.timing is not None:
        return replace(linkage, sense=np.sign(outline.timing[-1:, None]))
    ways = []
    for sense in (1.0, -1.0):
        inputs = linkage.inputs + sense * _LAP
        cost, samples = _nearest_in_order(outline.knots, linkage.curve(inputs)[0])
        ways.append((cost, replace(linkage.with_inputs(inputs[:, samples]), sense=np.array([[sense]]))))
    return min(ways, key=lambda way: way[0])[1]


def _nearest_in_order(points: Complexes, curve: Complexes) -> tuple[float, Indices]:
    """The least sum of squared misses, and the samples that give it, by dynamic programming.

    The table has the least sum so far, for each point at each sample.
    """
    sums = abs(points[:, None] - curve) ** 2
    sums[0, abs(_LAP) > _FIRST_MOVE] = np.inf
    for earlier, row in itertools.pairwise(sums):
        row += np.minimum.accumulate(earlier)
    samples = [int(sums[-1].argmin())]
    for row in sums[-2::-1]:
        samples.append(int(row[: samples[-1] + 1].argmin()))
    return float(sums[-1].min()), np.array(samples[::-1])
