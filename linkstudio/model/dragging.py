"""Reshape a design by moving points, while its locks hold and slots stay in their links.

The dragged points are pulled towards their targets a short stride at a time. After each stride `solving.settle`
restores the locks, moving the other points first and the dragged ones only where it must. A stride that fails or
gains nothing is shortened, so a drag ends as near to its target as the locks allow, in the assembly that it began in.
"""

import itertools
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from linkstudio.errors import DesignError
from linkstudio.model.carrying import reshaped_loading
from linkstudio.model.design import GROUND, Design, check_number
from linkstudio.model.gears import wheels
from linkstudio.model.geometry import bearing, cross, dot, foot, heading
from linkstudio.model.locks import HOLDS, Condition, conditions
from linkstudio.model.ownership import tasks_carried_along
from linkstudio.model.seating import Curve, hub, plain_points, seated
from linkstudio.model.solving import Places, approach, culprits, linked, movable, rails, restored, settle

_RELUCTANCE = 1e-4  # how freely a dragged point gives way to a lock, beside an undragged one
_MOST_STRIDES = 300  # bounds the time of one mouse move
_FIRST_STRIDE = 0.1  # of the shortest locked length, which then turns too little to flip
_JUMP = 5  # strides; a point that goes farther in one has changed its assembly
_SHORTENING = 4  # divides a stride that has failed
_SHORTEST_STRIDE = 1e-7  # of the size; a drag that cannot go so far has gone as near as it can
_PROGRESS = 1e-12  # of the size; a smaller gain is round-off
_ON_LINE = 1e-7  # of the size; a point this near to a slide's line was put on it


def move_points(design: Design, targets: Mapping[str, complex], whole: Collection[str] = ()) -> Design:
    """Move points to their targets, or as near as the locks allow.

    An axle takes its wheel or its cam along, and a follower stays on its cam. A pin that moves alone slides along its
    curved slot; but the slots `whole` go along with their pins, as do the ground's when more than the pin moves.
    """
    targets = {**_with_their_axles(design, targets), **targets}
    curves = {}
    for name, slide in design.slides.items():
        if not slide.is_curved or name in whole:
            continue
        is_alone = slide.point in targets and all(design.coincide(slide.point, point) for point in targets)
        if is_alone and not (slide.face is not None and GROUND in design.holders[slide.point]):
            curve = Curve.of(design, name)
            curves[name] = curve.with_pin_at(curve.nearest(targets[slide.point]))
            targets = dict.fromkeys(targets, curves[name].pin)
        elif slide.guide != GROUND:
            targets, curves[name] = _kept_on_guide(design, name, targets)
    return _moved(design, targets, curves)


def set_curve(design: Design, name: str, curve: Curve) -> Design:
    """Give a slot another curve, or add one, and seat its pin on it."""
    seating = seated(design, curve, design.at)
    moved = _moved(design, seating.places, {name: seating.curve})
    if moved.slides[name] != seating.curve.slide:
        raise DesignError(f"Slot {name} would miss its pin {curve.slide.point}, which a lock holds back.")
    return moved


def _moved(design: Design, targets: Mapping[str, complex], curves: Mapping[str, Curve]) -> Design:
    wanted = _disturbed(design, targets, conditions(design))
    return tasks_carried_along(design, _with_places(design, _obey(design, wanted, targets), wanted, curves))


def _with_their_axles(design: Design, targets: Mapping[str, complex]) -> Places:
    """Targets for the plain points of the wheels and cams whose axles move."""
    axles = {wheel.link: wheel.axle for gear in design.gears.values() for wheel in wheels(design, gear)}
    for slide in design.slides.values():
        if slide.is_loop and (axle := hub(design, slide.guide)):
            axles[slide.guide] = axle
    return {
        point: design.at[point] + targets[axle] - design.at[axle]
        for link, axle in axles.items()
        if axle in targets and link != GROUND
        for point in plain_points(design, link)
    }


def _kept_on_guide(design: Design, name: str, targets: Mapping[str, complex]) -> tuple[Places, Curve]:
    """A curve in a moving link goes with that link's hub. Returns it, and the targets with its pin seated."""
    curve = Curve.of(design, name)
    places = {**design.at, **targets}
    axle = hub(design, curve.slide.guide) or curve.slide.point
    shift = places[axle] - design.at[axle]
    if abs(places[curve.slide.point] - curve.pin - shift) <= HOLDS * design.size:
        return dict(targets), curve.shifted(shift)
    seating = seated(design, curve.shifted(shift), places)
    return {**targets, **seating.places}, seating.curve


def followers(design: Design, points: Collection[str]) -> set[str]:
    """The other points that locks may move when these are dragged."""
    wanted = _disturbed(design, points, conditions(design))
    return set(movable(wanted, {*points, *design.links[GROUND]}))


def set_coordinate(design: Design, point: str, axis: complex, value: float, kept: Sequence[Condition] = ()) -> Design:
    """Give a point an x (`axis` 1) or a y (`axis` 1j), keeping the locks and `kept`.

    Its other coordinate changes only if it must. A pin takes its curved slot along, and an axle its cam.
    """
    check_number(value, "A coordinate")
    goal = Condition("coordinate", (point,), value, axis=axis)
    other_axis = 1j * axis
    target = value * axis + dot(other_axis, design.at[point]) * other_axis
    targets = {point: target}
    curves = {}
    for slot, slide in design.slides.items():
        swings_on_it = slide.face is not None and slide.point == point and GROUND in design.holders[point]
        if slide.is_curved and (hub(design, slide.guide) == point or swings_on_it):
            targets, curves[slot] = _kept_on_guide(design, slot, targets)
    wanted = _disturbed(design, targets, [*conditions(design), *kept, goal])
    wanted.remove(goal)

    def solve(some: list[Condition]) -> Places | None:
        places = _obey(design, some, targets)
        if places[point] == target:
            return places
        give = movable(some, design.links[GROUND]) | {point: 1.0}
        return approach([*some, goal], design.at, give, design.size)

    if places := solve(wanted):
        return _with_places(design, places, wanted, curves)
    name = "x" if axis == 1 else "y"
    raise DesignError(
        f"The {name} of {point} cannot be {value:g} {design.units}: that conflicts with {culprits(wanted, solve)}."
    )


def restore_locks(design: Design, held: Collection[str] = ()) -> Design:
    """Move points as little as it takes for every lock to hold. `held` points stay."""
    places = restored(design, held)
    return _with_places(design, places, conditions(design), {}) if places else design


def _disturbed(design: Design, points: Collection[str], locks: list[Condition]) -> list[Condition]:
    """The locks that a move of these points concerns, and that the sliders among their points stay on their lines."""
    if not locks:
        return []
    locked = {point for lock in locks for point in lock.points}
    slots = []
    for name, slide in design.slides.items():
        if slide.point not in locked:
            continue
        inline = points_in_line(design, name)
        if len(inline) > 1 and not design.coincide(inline[0], inline[-1]):
            ends = (inline[0], inline[-1])
            slots.append(
                Condition("line", (*ends, slide.point), name=f"the line of {name}", span=design.distance(*ends))
            )
    return linked(locks + slots + rails(design, points), points, design.links[GROUND])


def _with_places(design: Design, places: Places, obeyed: list[Condition], curves: Mapping[str, Curve]) -> Design:
    """The design with its points at these places, and each slide aimed as it was by the points of its guide.

    Some slots have new `curves`. Any curve goes along with its pin, if that is not where the curve has it.
    """
    locked = {point for condition in obeyed for point in condition.points}
    slides = dict(design.slides)
    for name, slide in design.slides.items():
        inline = points_in_line(design, name)
        involved = [slide.point, *inline]
        if not inline or all(places[p] == design.at[p] for p in involved):
            continue
        first = inline[0]
        last = inline[-1] if len(inline) > 1 else slide.point
        along = places[last] - places[first]
        if abs(along) > HOLDS * design.size and not design.coincide(first, last):
            sense = math.copysign(1, dot(heading(slide.angle), design.at[last] - design.at[first]))
            slides[name] = replace(slide, angle=bearing(sense * along))
            if slide.point not in locked:
                places[slide.point] = foot(places[slide.point], places[first], along)
    unchanged = {name: Curve.of(design, name) for name, slide in design.slides.items() if slide.is_curved}
    for name, curve in {**unchanged, **curves}.items():
        miss = places[curve.slide.point] - curve.pin
        slides[name] = curve.shifted(miss if abs(miss) > HOLDS * design.size else 0).slide
    points = {name: (z.real, z.imag) for name, z in places.items()}
    return replace(design, points=points, slides=slides, **reshaped_loading(design, places))


def points_in_line(design: Design, name: str) -> list[str]:
    """The points of a moving guide that lie on a slide's line, in order along it. They aim the slide."""
    slide = design.slides[name]
    if slide.guide == GROUND or slide.is_curved:
        return []
    along = heading(slide.angle)
    offsets = {point: design.at[point] - design.at[slide.point] for point in design.links[slide.guide]}
    inline = [point for point, offset in offsets.items() if abs(cross(along, offset)) < _ON_LINE * design.size]
    return sorted(inline, key=lambda point: dot(along, offsets[point]))


def _obey(design: Design, wanted: list[Condition], targets: Mapping[str, complex]) -> Places:
    """Approach the targets in short strides, restoring the conditions after each, so that no dyad flips."""
    size = design.size
    locked = {point for condition in wanted for point in condition.points}
    dragged = {point: target for point, target in targets.items() if point in locked}
    free = {point: target for point, target in targets.items() if point not in locked}
    places = {**design.at, **free}
    if not dragged:
        return places
    others = movable(wanted, {*targets, *design.links[GROUND]})
    give = others | dict.fromkeys(dragged, _RELUCTANCE)
    if not all(each.holds(design) for each in wanted):
        places = approach(wanted, places, give, size) or places
    stride = _FIRST_STRIDE * _shortest_length(design, wanted)

    def miss(at: Places) -> float:
        return math.hypot(*(abs(target - at[point]) for point, target in dragged.items()))

    def is_near(at: Places) -> bool:
        return all(abs(at[point] - places[point]) < _JUMP * stride for point in give)

    for _ in range(_MOST_STRIDES):
        distance = miss(places)
        if distance <= stride:
            arrived = settle(wanted, places | dragged, others, size)
            if arrived and is_near(arrived):
                return arrived
        share = stride / distance if distance > stride else 1.0
        pulled = {point: places[point] + share * (target - places[point]) for point, target in dragged.items()}
        trial = settle(wanted, places | pulled, give, size)
        if trial and is_near(trial) and miss(trial) < distance - _PROGRESS * size:
            places = trial
        else:
            stride /= _SHORTENING
            if stride < _SHORTEST_STRIDE * size:
                break
    return places


def _shortest_length(design: Design, wanted: list[Condition]) -> float:
    """Of those that the conditions measure; the design's size if there is none."""
    pairs = [pair for each in wanted for group in each.groups for pair in itertools.pairwise(group)]
    lengths = [design.distance(*pair) for pair in pairs]
    return min((length for length in lengths if length > HOLDS * design.size), default=design.size)
