"""From a stroke task to designs, ranked by their worst transmission angle.

The best angle often needs a long coupler, so the search is also run under tighter link ratios, which gives the user
compact linkages to choose from. Each start is refined by a shrinking cloud of random neighbours: the cost has corners
wherever a limit binds, and at most three variables.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from linkstudio.analysis.study import PlanarStudy
from linkstudio.model.design import GROUND, Design, Drive, Slide
from linkstudio.model.geometry import Complexes, Floats, bearing, cross
from linkstudio.progress import Progress
from linkstudio.synthesis.related_linkages import four_bar
from linkstudio.synthesis.result import DRIVE_SPEED, Solution, Synthesis
from linkstudio.synthesis.search import distinct
from linkstudio.synthesis.stroke.family import DIMENSIONS, ENDS, FIRST_END, Family, Layouts
from linkstudio.synthesis.stroke.task import StrokeTask, read, time_ratio_of

_COMPACT = (1.0, 0.65, 0.45, 0.3)  # shares of the link ratio's limit
_FIRST_CLOUD = 300  # over the whole cube
_CLOUD = 24
_FIRST_RADIUS = 0.3
_SHRINK = 0.75  # of the radius, each round
_ROUNDS = 70  # which end at a radius of 1e-9
_UNSOUND_COST = 1e6  # degrees of transmission angle, for a linkage that does not work at all
_SHORTFALL_COST = 1e4  # likewise, for each radian or chord that is missed
_MET = 1e-6  # a smaller shortfall is the search's rounding
_APART = 0.08  # of the longest link: linkages that differ by less look alike
_FAR_WORSE = 0.5  # of the best transmission angle; an alternative with less is offered only if ...
_MORE_COMPACT = 0.7  # ... its link ratio is under this share of the best one's
_MOST_SOLUTIONS = 8
_MOST_NEAR_MISSES = 2

_NOT_ALL_MET = "No linkage meets all of this. These come nearest, and say what they miss."


def solve(data: dict[str, Any], progress: Progress) -> Synthesis:
    task = read(data)
    every_layout = Layouts.all()
    layouts = Layouts(*(np.tile(signs, len(_COMPACT)) for signs in every_layout))
    link_ratios = np.repeat(_COMPACT, len(every_layout.folded)) * task.max_link_ratio
    with np.errstate(all="ignore"):
        family = Family(task, _search(task, layouts, link_ratios, progress), layouts)
        shortfall = family.shortfall(task.max_link_ratio)
        signatures = _signatures(family)
    sound = np.flatnonzero(family.unsound == 0)
    if not len(sound):
        return Synthesis([], _impossible(task))

    meeting = sound[shortfall[sound] < _MET]
    if len(meeting):
        # Of two mirror images, the one that stands up is preferred.
        hangs_down = family.placed(FIRST_END).imag < family.placed(family.crank_pivot).imag
        ranked = meeting[np.lexsort((hangs_down[meeting], -family.transmission[meeting].round(2)))]
        is_far_worse = family.transmission < _FAR_WORSE * family.transmission[ranked[0]]
        is_more_compact = family.link_ratio < _MORE_COMPACT * family.link_ratio[ranked[0]]
        ranked = ranked[(is_more_compact | ~is_far_worse)[ranked]]
    else:
        ranked = sound[shortfall[sound].argsort()]
    chosen = distinct(signatures[ranked], _APART, _MOST_SOLUTIONS if len(meeting) else _MOST_NEAR_MISSES)
    solutions = [_solution(data, family, ranked[place]) for place in chosen]
    return Synthesis(solutions, "" if len(meeting) else _NOT_ALL_MET)


def _search(task: StrokeTask, layouts: Layouts, link_ratios: Floats, progress: Progress) -> Floats:
    """The best point of the cube for each layout and its link ratio."""
    random = np.random.default_rng(task.seed)
    count = len(link_ratios)

    def best_of(cloud: Floats) -> Floats:
        family = Family(task, cloud, layouts)
        costs = _UNSOUND_COST * family.unsound + _SHORTFALL_COST * family.shortfall(link_ratios) - family.transmission
        return cloud[np.nan_to_num(costs, nan=np.inf).argmin(axis=0), np.arange(count)]

    best = best_of(random.random((_FIRST_CLOUD, count, DIMENSIONS)))
    for done in range(_ROUNDS):
        progress(done / _ROUNDS, None)
        steps = _FIRST_RADIUS * _SHRINK**done * random.normal(size=(_CLOUD, count, DIMENSIONS))
        steps[0] = 0
        best = best_of(np.clip(best + steps, 0, 1))
    return best


def _signatures(family: Family) -> Complexes | Floats:
    """A mirror image is another linkage only where the task has placed the output."""
    longest = family.lengths.max(0)
    entries = [*family.lengths / longest, np.log(family.link_ratio)]
    if family.task.ends:
        entries.append(family.crank_pivot / longest)
    return np.array(entries).T


def _impossible(task: StrokeTask) -> str:
    """The crank's pivot can see the chord under at most 90° plus half the swing."""
    advance = 90 + (task.wanted_swing or 0) / 2
    output = "slider-crank" if task.slides else "crank-rocker of this swing"
    return (
        f"No {output} has this time ratio. It must be under {time_ratio_of(advance):.3g}, and well under "
        "that to transmit any force. A slotted lever, as in the quick-return example, reaches more."
    )


def _solution(data: dict[str, Any], family: Family, row: int) -> Solution:
    """Drawn at the first end, with its crank turning so that the slow stroke comes first."""
    task = family.task
    first, second = (family.crank_direction(end) for end in ENDS)
    speed = -DRIVE_SPEED if cross(first, second)[row] > _MET else DRIVE_SPEED
    places = {"O": family.crank_pivot, "A": family.crank_pivot + family.crank * first, "B": FIRST_END}
    at = {name: complex(family.placed(place)[row]) for name, place in places.items()}
    at["C"] = (at["A"] + at["B"]) / 2
    if task.slides:
        design = _slider_crank(at, bearing(family.turn[row]), task.units, speed)
    else:
        design = four_bar(at | {"G": complex(family.placed(family.rocker_pivot)[row])}, task.units, speed)
    design = replace(design, traces=("B",), task=data)

    chain = PlanarStudy(design).any_chain
    assert chain
    advance = math.degrees(family.advance[row])
    travel = {"stroke": float(family.scale[row])} if task.slides else {"swing": math.degrees(family.swing[row])}
    details = {
        "architecture": chain.kind,
        "dh": chain.readable,
        **travel,
        "time_ratio": time_ratio_of(advance),
        "link_ratio": float(family.link_ratio[row]),
        "full_crank": True,
        "min_transmission_angle": float(family.transmission[row]),
    }
    error = {"max": 0.0, "rms": 0.0, "unit": task.units if task.slides else "°"}  # the construction is exact
    return Solution(design, error, (), details)


def _slider_crank(at: dict[str, complex], angle: float, units: str, speed: float) -> Design:
    links = {GROUND: ("O",), "crank": ("O", "A"), "coupler": ("A", "B", "C"), "slider": ("B",)}
    points = {name: (place.real, place.imag) for name, place in at.items()}
    slides = {"way": Slide("B", "slider", GROUND, angle)}
    return Design(points, links, slides, (Drive("crank", speed=speed),), units=units)
