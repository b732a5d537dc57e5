"""Slides, curved slots and cams."""

from __future__ import annotations

import itertools
import math

from linkstudio.errors import DesignError
from linkstudio.model.design.checks.basics import check_number
from linkstudio.model.design.parts import (
    MOST_CURVE_POINTS,
    OFF_ITS_SLOT,
    SHORTEST_LINK,
    Slide,
)
from linkstudio.model.design.sketch import Sketch, seat_of


def check_slides(design: Sketch) -> None:
    for name, slide in design.slides.items():
        if slide.point not in design.points:
            raise DesignError(f"Slide {name} names the point {slide.point}, which is not among the points.")
        for link in (slide.link, slide.guide):
            if link not in design.links:
                raise DesignError(f"Slide {name} names the link {link}, which is not among the links.")
        if slide.link == slide.guide:
            raise DesignError(f"Slide {name} has {slide.link} as both its link and its guide.")
        if slide.point not in design.links[slide.link]:
            raise DesignError(f"Slide {name} guides the point {slide.point}, which is not on its link {slide.link}.")
        check_number(slide.angle, f"The angle of slide {name}")
        _check_curve(design, name, slide)


def _check_curve(design: Sketch, name: str, slide: Slide) -> None:
    for is_wrong, problem in (
        (slide.is_curved and not slide.turns, 'is curved, so its pin must turn in it: give it "turns": true'),
        (slide.is_curved and slide.angle, 'is curved, so it has no "angle"'),
        (slide.centre is not None and slide.through, 'has both a "centre" and points to go "through"; keep one'),
        (slide.closed and not slide.through, 'is "closed", but has no points to go "through"'),
        (slide.arc is not None and slide.centre is None, 'has an "arc", but no "centre"'),
        (slide.roller is not None and not slide.is_loop, 'has a "roller", which needs a closed curve'),
        (slide.face is not None and not slide.closed, 'has a flat "face", which needs a closed spline'),
        (slide.face is not None and slide.roller is not None, 'has both a "roller" and a flat "face"; keep one'),
        (slide.roller is not None and not slide.roller > 0, "needs a roller whose radius is greater than zero"),
    ):
        if is_wrong:
            raise DesignError(f"Slide {name} {problem}.")
    places = [*slide.through, slide.centre or (), slide.arc or (), (slide.roller or 0, slide.face or 0)]
    check_number(sum(abs(value) for place in places for value in place), f"The curve of slide {name}")
    if slide.centre is not None:
        _check_circle(design, name, slide, complex(*slide.centre))
    elif slide.through:
        _check_spline(design, name, slide)


def _check_circle(design: Sketch, name: str, slide: Slide, centre: complex) -> None:
    if abs(design.at[slide.point] - centre) <= SHORTEST_LINK * design.size:
        raise DesignError(f"Slot {name} has its pin {slide.point} at its centre, so it has no radius.")
    if slide.arc is not None:
        low, high = slide.arc
        if not (low <= 0 <= high and 0 < high - low < 360):
            raise DesignError(
                f"The arc of slot {name} runs from {low:g}° to {high:g}°. These count from its pin, "
                "so they must enclose 0, and be less than a whole turn apart."
            )


def _check_spline(design: Sketch, name: str, slide: Slide) -> None:
    fewest = 3 if slide.closed else 2
    count = len(set(slide.through))
    if not fewest <= count <= MOST_CURVE_POINTS:
        raise DesignError(f"Slot {name} has {count} different points; it needs {fewest} to {MOST_CURVE_POINTS}.")
    for number, (before, after) in enumerate(itertools.pairwise(slide.through), 1):
        if math.dist(before, after) <= SHORTEST_LINK * design.size:
            raise DesignError(f"Points {number} and {number + 1} of slot {name} are at the same place. Remove one.")
    spline = slide.spline
    assert spline
    if (crossing := spline.crossing) is not None:
        raise DesignError(f"Slot {name} crosses itself near ({crossing.real:.4g}, {crossing.imag:.4g}).")
    if slide.face is not None and not spline.by_direction:
        raise DesignError(f"Cam {name} is hollow in places, which its flat-faced follower cannot reach.")
    miss = seat_of(design, slide).miss
    if miss > OFF_ITS_SLOT * max(design.size, (spline.end - spline.start) / math.pi):
        what = f"its pin {slide.point}" if slide.face is None else f"the face through {slide.point}"
        raise DesignError(f"Slot {name} misses {what} by {miss:.3g} {design.units}.")
