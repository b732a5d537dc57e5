"""Reshape a design by moving points, while its locks hold and slots stay in their links."""

import itertools
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from linkstudio.errors import DesignError
from linkstudio.model.design import GROUND, Design, check_number
from linkstudio.model.edits import with_points
from linkstudio.model.geometry import bearing, cross, dot, foot, heading
from linkstudio.model.locks import HOLDS, Condition, conditions
from linkstudio.model.solving import Places, approach, culprits, linked, movable, rails, restored, settle

_RELUCTANCE = 1e-4  # how freely a dragged point gives way to a lock, beside an undragged one
_MOST_STRIDES = 300
_SHORTEST_STRIDE = 1e-7  # of the size; a drag that cannot go so far has gone as near as it can
_PROGRESS = 1e-12  # of the size; a smaller gain is round-off


def move_points(design: Design, targets: Mapping[str, complex]) -> Design:
    """Move points to their targets, or as near as the locks allow."""
    wanted = _disturbed(design, targets, conditions(design))
    return _with_places(design, _obey(design, wanted, targets), wanted)


def followers(design: Design, points: Collection[str]) -> set[str]:
    """The other points that locks may move when these are dragged."""
    wanted = _disturbed(design, points, conditions(design))
    return set(movable(wanted, {*points, *design.links[GROUND]}))


def set_coordinate(design: Design, point: str, axis: complex, value: float, kept: Sequence[Condition] = ()) -> Design:
    """Give a point an x (`axis` 1) or a y (`axis` 1j), keeping the locks and `kept`.

    Its other coordinate changes only if it must.
    """
    check_number(value, "A coordinate")
    goal = Condition("coordinate", (point,), value, axis=axis)
    target = value * axis + dot(1j * axis, design.at[point]) * 1j * axis
    wanted = _disturbed(design, [point], [*conditions(design), *kept, goal])
    wanted.remove(goal)

    def solve(some: list[Condition]) -> Places | None:
        places = _obey(design, some, {point: target})
        if places[point] == target:
            return places
        give = movable(some, design.links[GROUND]) | {point: 1.0}
        return approach([*some, goal], design.at, give, design.size)

    if places := solve(wanted):
        return _with_places(design, places, wanted)
    name = "x" if axis == 1 else "y"
    raise DesignError(
        f"The {name} of {point} cannot be {value:g} {design.units}: that conflicts with {culprits(wanted, solve)}."
    )


def restore_locks(design: Design, held: Collection[str] = ()) -> Design:
    """Move points as little as it takes for every lock to hold. `held` points stay."""
    places = restored(design, held)
    return _with_places(design, places, conditions(design)) if places else design


def _disturbed(design: Design, points: Collection[str], locks: list[Condition]) -> list[Condition]:
    """The locks that a move of these points concerns, and that the sliders among their points stay on their lines."""
    if not locks:
        return []
    locked = {point for lock in locks for point in lock.points}
    slots = []
    for name, slide in design.slides.items():
        inline = points_in_line(design, name) if slide.point in locked else []
        if len(inline) > 1 and not design.coincide(inline[0], inline[-1]):
            ends = (inline[0], inline[-1])
            slots.append(Condition("line", (*ends, slide.point), 0, f"the line of {name}", design.distance(*ends)))
    return linked(locks + slots + rails(design, points), points, design.links[GROUND])


def _with_places(design: Design, places: Places, obeyed: list[Condition]) -> Design:
    """The design with its points at these places, and each slide aimed as it was by the points of its guide."""
    locked = {point for condition in obeyed for point in condition.points}
    slides = dict(design.slides)
    for name, slide in design.slides.items():
        inline = points_in_line(design, name)
        involved = [slide.point, *inline]
        if not inline or all(places[p] == design.at[p] for p in involved):
            continue
        first, last = (inline[0], inline[-1]) if len(inline) > 1 else (inline[0], slide.point)
        along = places[last] - places[first]
        if abs(along) > HOLDS * design.size and not design.coincide(first, last):
            sense = math.copysign(1, dot(heading(slide.angle), design.at[last] - design.at[first]))
            slides[name] = replace(slide, angle=bearing(sense * along))
            if slide.point not in locked:
                places[slide.point] = foot(places[slide.point], places[first], along)
    return replace(with_points(design, places), slides=slides)


def points_in_line(design: Design, name: str) -> list[str]:
    """The points of a moving guide that lie on a slide's line, in order along it. They aim the slide."""
    slide = design.slides[name]
    if slide.guide == GROUND:
        return []
    along, origin = heading(slide.angle), design.at[slide.point]
    inline = [p for p in design.links[slide.guide] if abs(cross(along, design.at[p] - origin)) < 1e-7 * design.size]
    return sorted(inline, key=lambda p: dot(along, design.at[p] - origin))


def _obey(design: Design, wanted: list[Condition], targets: Mapping[str, complex]) -> Places:
    """Approach the targets in short strides, restoring the conditions after each, so that no dyad flips."""
    size, involved = design.size, movable(wanted, ())
    dragged = {point: target for point, target in targets.items() if point in involved}
    places = {**design.at, **{point: target for point, target in targets.items() if point not in involved}}
    if not dragged:
        return places
    others = movable(wanted, {*targets, *design.links[GROUND]})
    give = others | dict.fromkeys(dragged, _RELUCTANCE)
    if not all(each.holds(design) for each in wanted):
        places = approach(wanted, places, give, size) or places
    arms = [design.distance(*pair) for each in wanted for group in each.groups for pair in itertools.pairwise(group)]
    stride = 0.1 * min((arm for arm in arms if arm > HOLDS * size), default=size)

    def miss(at: Places) -> float:
        return math.hypot(*(abs(target - at[point]) for point, target in dragged.items()))

    def is_near(at: Places) -> bool:
        return all(abs(at[point] - places[point]) < 5 * stride for point in give)

    for _ in range(_MOST_STRIDES):
        arrived = settle(wanted, places | dragged, others, size) if miss(places) <= stride else None
        if arrived and is_near(arrived):
            return arrived
        share = min(1.0, stride / (miss(places) or stride))
        pulled = {point: places[point] + share * (target - places[point]) for point, target in dragged.items()}
        trial = settle(wanted, places | pulled, give, size)
        if trial and is_near(trial) and miss(trial) < miss(places) - _PROGRESS * size:
            places = trial
        elif (stride := stride / 4) < _SHORTEST_STRIDE * size:
            break
    return places
