"""From fitted linkages to ranked designs."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from linkstudio.analysis.fourbar.chains import RRRP, Chain, Planar4R
from linkstudio.analysis.fourbar.resizing import sketch
from linkstudio.model.arrange import transform
from linkstudio.model.design import Design
from linkstudio.model.edits import with_points
from linkstudio.model.geometry import Floats
from linkstudio.model.spherical import planar
from linkstudio.synthesis.path.linkages import Linkages
from linkstudio.synthesis.path.measuring import Figures
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.related_linkages import driven
from linkstudio.synthesis.result import DRIVE_SPEED, Solution
from linkstudio.synthesis.stray import STRAY_WEIGHT

# Differences that nobody would choose a linkage by. Lengths are in parts of the path's size.
_EXACT_SCORE = 1e-4
_SAME_SCORE = 0.005  # of the score
_SAME_STRAY = 0.005


class Found(NamedTuple):
    """`linkage` is a stack of one, with the inputs at the path's first and last points."""

    linkage: Linkages
    figures: Figures


def _score(outline: Outline, figures: Figures) -> float:
    excess = max(figures.stray - outline.bulge, 0)
    return max(figures.rms + figures.order_cost + STRAY_WEIGHT * excess, _EXACT_SCORE)


def overall_error(outline: Outline, error: dict[str, Any]) -> float:
    """The RMS miss of a finished result, and more if it strays further than a smooth curve would bulge."""
    excess = max(error["stray"] - outline.bulge * outline.size, 0)
    return float(error["rms"] + STRAY_WEIGHT * excess)


def reported_score(outline: Outline, error: dict[str, Any]) -> float:
    """The score of a finished result, from its `error`. An exact one has 0."""
    return max(overall_error(outline, error) / outline.size - _EXACT_SCORE, 0)


def errors(outline: Outline, misses: Floats, stray: float) -> dict[str, Any]:
    """A result's `error`, from lengths in parts of the path's size."""
    misses = outline.size * misses
    squares = float(misses @ misses)
    return {
        "max": float(misses.max()),
        "rms": math.sqrt(squares / len(misses)),
        "unit": outline.task.units,
        "sum_of_squares": squares,
        "stray": outline.size * stray,
    }


def ranked(outline: Outline, found: list[Found]) -> list[Found]:
    """By score; of those that tie, by stray; and of those that tie again, by transmission angle."""
    left = list(found)
    order = []
    while left:
        scores = [_score(outline, each.figures) for each in left]
        tied = [i for i, each in enumerate(scores) if each <= min(scores) * (1 + _SAME_SCORE)]
        least_stray = min(left[i].figures.stray for i in tied)
        tied = [i for i in tied if left[i].figures.stray <= least_stray + _SAME_STRAY]
        order.append(left.pop(max(tied, key=lambda i: left[i].figures.transmission)))
    return order


def solution(data: dict[str, Any], outline: Outline, found: Found) -> Solution:
    task = outline.task
    linkage, figures = found
    crank, coupler, rocker = (length.item() for length in linkage.lengths)
    chain: Chain = RRRP((crank, coupler, rocker)) if linkage.has_slider else Planar4R((crank, coupler, rocker, 1.0))
    design = replace(_drawn(outline, linkage, chain), units=task.units, task=data)

    start, end = linkage.inputs[0]
    scale = outline.size * abs(linkage.scale.item())
    details = {
        "architecture": chain.kind,
        "dh": [scale * value for value in chain.parameters],
        "full_crank": linkage.turns_fully.item(),
        "input_swing": math.degrees(end - start),
        "min_transmission_angle": figures.transmission,
    }
    error = errors(outline, figures.misses, figures.stray)
    plain = Solution(design, error, ("order",) if figures.order_cost else (), details)
    return driven(plain) if task.driver else plain


def _drawn(outline: Outline, linkage: Linkages, chain: Chain) -> Design:
    """The linkage at the path's first point."""
    start = linkage.inputs[:, :1]
    values = chain.close(start.item(), linkage.mode.item()).values
    design = planar(sketch(chain, values, speed=DRIVE_SPEED * linkage.sense.item()), "A path")

    pose = linkage.pose(start)
    crank = outline.size * (linkage.scale * pose.pin).item()
    pivot = outline.middle + outline.size * linkage.crank_pivot.item()
    design = transform(design, design.points, 0, crank / design.at["A"], pivot)
    places = {"C": outline.middle + outline.size * linkage.traced(pose).item()}
    for x, y in outline.task.fixed_pivots:  # to the last digit
        pivots = {name: abs(design.at[name] - complex(x, y)) for name in ("O", "G") if name in design.points}
        places[min(pivots, key=pivots.__getitem__)] = complex(x, y)
    return with_points(design, places)
