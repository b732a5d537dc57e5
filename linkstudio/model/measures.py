"""Edits of the user's measures, and what keeps them true through every other edit."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from linkstudio.errors import DesignError, listing
from linkstudio.model.design import Design, Measure, Stretch
from linkstudio.model.directions import directions
from linkstudio.model.geometry import bearing, dot, heading
from linkstudio.model.shapes import axis, slide_offset

Renaming = Callable[[str], str]
Line = tuple[str, str]  # from one point to another


def usual_name(measure: Measure) -> str:
    """Such as ``distance A–B``."""
    return f"{measure.kind} {'–'.join(measure.points)}"


def free_name(wanted: str, taken: Collection[str]) -> str:
    name = wanted
    number = 1
    while name in taken:
        number += 1
        name = f"{wanted} ({number})"
    return name


def add_measure(design: Design, measure: Measure) -> Design:
    """Under its usual name, as the last."""
    for name, other in design.measures.items():
        if other == measure:
            raise DesignError(f"That is measured already, as {name}.")
    return set_measure(design, free_name(usual_name(measure), design.measures), measure)


def set_measure(design: Design, name: str, measure: Measure) -> Design:
    return replace(design, measures={**design.measures, name: measure})


def remove_measure(design: Design, name: str) -> Design:
    return replace(design, measures={other: each for other, each in design.measures.items() if other != name})


def rename_measure(design: Design, name: str, new_name: str) -> Design:
    if new_name != name and new_name in design.measures:
        raise DesignError(f"There is a measure named {new_name} already.")
    return replace(design, measures={new_name if old == name else old: each for old, each in design.measures.items()})


def along_link(design: Design, link: str, side: Line) -> Line:
    """A side of a link, pointing as the link does in textbooks: away from where that starts, or else along it."""
    direction = directions(design)[link]
    start, end = side
    if direction.ends and direction.ends[0] in side:
        is_forward = start == direction.ends[0]
    else:
        is_forward = dot(heading(direction.angle), design.at[end] - design.at[start]) >= 0
    return side if is_forward else (end, start)


def angle_between(first: Line, second: Line) -> Measure:
    """By three points, if the lines start together or end together."""
    if first[1] == second[1]:
        return Measure("angle", (first[0], first[1], second[0]))
    if first[0] == second[0]:
        return Measure("angle", (first[1], first[0], second[1]))
    return Measure("angle", (*first, *second))


def flip_angle(design: Design, name: str) -> Design:
    """With one side reversed: the supplement of an angle between two lines."""
    old = design.measures[name]
    (start, end), *second = old.lines
    new = angle_between(second[0], (end, start)) if second else Measure("angle", (end, start))
    flipped = set_measure(design, name, new)
    if name != usual_name(old):
        return flipped
    return rename_measure(flipped, name, free_name(usual_name(new), design.measures))


def drawn_mark(design: Design, stretch: Stretch) -> float:
    """What a stretch's ends are counted in, as it is drawn: its link's direction, or its slide's place on the guide.

    Both are read from the points, so a stretch stays where it is when the design is redrawn in another pose.
    """
    if stretch.slide:
        slide = design.slides[stretch.slide]
        offset = slide_offset(design, stretch.slide)
        origin = design.at[offset.origin] if offset else 0j
        return dot(heading(slide.angle), design.at[slide.point] - origin)
    if ends := axis(design, str(stretch.link)):
        return bearing(design.at[ends[1]] - design.at[ends[0]])
    guided = (slide for slide in design.slides.values() if stretch.link in (slide.link, slide.guide))
    return next((slide.angle for slide in guided if slide.guide == stretch.link or not slide.turns), 0.0)


def renamed_measures(design: Design, point: Renaming, link: Renaming, slide: Renaming) -> dict[str, Measure]:
    """A measure that has its usual name gets the new usual one. One whose points have become one point goes."""
    measures: dict[str, Measure] = {}
    for name, old in design.measures.items():
        new = replace(old, points=tuple(map(point, old.points)))
        if stretch := old.stretch:
            stretch = replace(stretch, link=stretch.link and link(stretch.link))
            new = replace(new, stretch=replace(stretch, slide=stretch.slide and slide(stretch.slide)))
        if any(first == second for first, second in new.lines):
            continue
        if name == usual_name(old) != usual_name(new):
            name = free_name(usual_name(new), {*design.measures, *measures})
        measures[name] = new
    return measures


def merged_measures(design: Design, other: Design) -> dict[str, Measure]:
    measures = dict(design.measures)
    for name, measure in other.measures.items():
        measures[free_name(name, measures)] = measure
    return measures


def remaining_measures(before: Design, after: Design) -> dict[str, Measure]:
    """Those of `before` whose parts are all in `after`, which has lost some parts and moved none."""
    return {
        name: _recounted(measure, before, after, 1.0)
        for name, measure in before.measures.items()
        if not measure.missing(after)
    }


def mapped_measures(
    before: Design, after: Design, moved: Collection[str], factor: complex, mirror: bool
) -> dict[str, Measure]:
    """After the points `moved` were mirrored if asked, then turned and scaled by `factor`, and shifted."""
    measures = dict(before.measures)
    for name, measure in before.measures.items():
        if not all(point in moved for point in measure.points):
            continue
        if mirror and measure.kind == "angle":
            measures[name] = _turned_back(measure)
        elif (stretch := measure.stretch) and all(point in moved for point in _counting_points(before, stretch)):
            side = complex(*stretch.side)
            side = factor * (side.conjugate() if mirror else side)
            measure = replace(measure, stretch=replace(stretch, side=(side.real, side.imag)))
            turning_sense = -1.0 if mirror else 1.0
            measures[name] = _recounted(measure, before, after, abs(factor) if stretch.slide else turning_sense)
    return measures


def _counting_points(design: Design, stretch: Stretch) -> tuple[str, ...]:
    return (design.slides[stretch.slide].point,) if stretch.slide else design.links[str(stretch.link)]


def _turned_back(angle: Measure) -> Measure:
    """From the second line to the first, so that a mirror image has the same angle."""
    if len(angle.points) == 2:
        return angle
    return replace(angle, points=angle.points[::-1] if len(angle.points) == 3 else angle.points[2:] + angle.points[:2])


def _recounted(measure: Measure, before: Design, after: Design, ratio: float) -> Measure:
    """With the ends of its stretch as far from the drawn pose as they were, times `ratio`."""
    stretch = measure.stretch
    if not stretch:
        return measure
    old, new = drawn_mark(before, stretch), drawn_mark(after, stretch)
    if old == new and ratio == 1:
        return measure
    start, end = (new + ratio * (value - old) for value in (stretch.start, stretch.end))
    if ratio < 0:
        start, end = end, start
    return replace(measure, stretch=replace(stretch, start=start, end=end))


def loss_of_measures(before: Design, after: Design) -> str:
    """Names the measures that an edit took away with their parts; empty if it took none."""
    if len(after.measures) >= len(before.measures):
        return ""
    gone: Mapping[str, list[str]] = {
        name: measure.missing(after)
        for name, measure in before.measures.items()
        if name not in after.measures and measure.missing(after)
    }
    if not gone:
        return ""
    parts = listing(dict.fromkeys(part for missing in gone.values() for part in missing))
    noun = "measure" if len(gone) == 1 else "measures"
    return f"The {noun} {listing(f'“{name}”' for name in gone)} went with {parts}. Undo restores all."
