"""Edits that add gears, belts and racks, and change their numbers."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from linkstudio.errors import DesignError
from linkstudio.model import edits
from linkstudio.model.arrange import transform
from linkstudio.model.design import GROUND, MILLIMETRES, MOST_TEETH, ROUNDED_RATIO, Design, Gear, Rack, check_number
from linkstudio.model.gears import Wheel, wheels
from linkstudio.model.geometry import apex, bearing, cross, heading
from linkstudio.model.ownership import pinned_machine

_USUAL_TEETH = 24  # of each of two wheels, when nothing says otherwise
_FEWEST_TEETH = 12  # that a wheel is given unasked: fewer are badly undercut
_MOST_GUESSED_TEETH = 200  # a ratio that takes more is not meant as one of teeth
_PULLEY = 0.25  # the larger pulley's radius in a new belt, over the distance of its axles
_PINION = 0.125  # of the design's size: the radius of a pinion whose axle is on its rack's line
_ON_THE_LINE = 1e-6  # of the design's size
_METRIC_MODULES = (
    0.1,
    0.12,
    0.16,
    0.2,
    0.25,
    0.3,
    0.4,
    0.5,
    0.6,
    0.8,
    1,
    1.25,
    1.5,
    2,
    2.5,
    3,
    4,
    5,
    6,
    8,
    10,
    12,
    16,
    20,
    25,
    32,
    40,
    50,
)
_DIAMETRAL_PITCHES = (0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 80, 96, 120)
_NEAR_MODULE = 1.25  # no module within the series is further from a standard one, by this factor
_PINION_TEETH = range(17, 33)  # that a new rack's pinion may have
_MARK = 0.7  # of a wheel's radius: how far out its timing mark is


class Pick(NamedTuple):
    """Where a wheel is wanted: at a `point`, or the whole `link` under a place, or else on the bare paper.

    With both a point and a link, it is that link about that point.
    """

    at: complex
    point: str | None = None
    link: str | None = None


class Proportion(NamedTuple):
    """The second wheel turns `ratio` times as far as the first, whichever way.

    A `variant` is an internal mesh or a crossed belt.
    """

    ratio: float
    teeth: tuple[int, int] | None = None
    variant: bool = False

    @classmethod
    def of_teeth(cls, first: float, second: float) -> "Proportion":
        counts = (whole_teeth(first), whole_teeth(second))
        return cls(counts[0] / counts[1], counts)

    @classmethod
    def of_ratio(cls, ratio: float) -> "Proportion":
        """With teeth, if a likely number of them gives it."""
        check_number(ratio, "A ratio")
        if not ratio:
            raise DesignError("A ratio cannot be zero.")
        fraction = Fraction(abs(ratio)).limit_denominator(_MOST_GUESSED_TEETH)
        if not math.isclose(fraction, abs(ratio), rel_tol=ROUNDED_RATIO):
            return cls(abs(ratio))
        counts = (fraction.numerator, fraction.denominator)
        times = max(math.ceil(_FEWEST_TEETH / min(counts)), math.ceil(2 * _USUAL_TEETH / sum(counts)))
        if times * max(counts) > MOST_TEETH:
            return cls(abs(ratio))
        return cls.of_teeth(times * counts[0], times * counts[1])


def whole_teeth(count: float) -> int:
    check_number(count, "A number of teeth")
    if count != round(count) or not 3 <= count <= MOST_TEETH:
        raise DesignError(f"A wheel cannot have {count:g} teeth: it needs a whole number from 3 to {MOST_TEETH}.")
    return round(count)


class _Mount(NamedTuple):
    """A way to have a wheel on a `carrier`. A `link` or an `axle` that is None has yet to be made, `at` a place."""

    carrier: str
    link: str | None
    axle: str | None
    at: complex


def _mounts(design: Design, pick: Pick) -> Iterator[_Mount]:
    """The likelier first."""
    if pick.link:
        axles = sorted(design.links[pick.link], key=lambda point: abs(design.at[point] - pick.at))
        for axle in [pick.point] if pick.point else axles:
            for carrier in design.holders[axle]:
                if carrier != pick.link and len(design.shared_points(pick.link, carrier)) == 1:
                    yield _Mount(carrier, pick.link, axle, design.at[axle])
    elif pick.point:
        geared = {wheel.link for gear in design.gears.values() for wheel in wheels(design, gear)}
        holders = design.holders[pick.point]
        for link in sorted(holders, key=lambda link: link not in geared):
            if link != GROUND:
                yield from _mounts(design, pick._replace(link=link))
        for carrier in holders or [GROUND]:
            yield _Mount(carrier, None, pick.point, pick.at)
    else:
        for carrier in design.links:
            yield _Mount(carrier, None, None, pick.at)


def _mounted_pair(design: Design, first: Pick, second: Pick) -> tuple[_Mount, _Mount]:
    """The likeliest two wheels on one carrier."""
    meshed = [set(gear.links) for gear in design.gears.values() if isinstance(gear, Gear)]
    choices = [list(_mounts(design, pick)) for pick in (first, second)]
    for own, pick, other in zip(choices, (first, second), (second, first), strict=True):
        if pick.link and not pick.point and other.point:  # failing all else, a planet on the link that was clicked
            own.append(_Mount(pick.link, None, None, pick.at))
    found = [
        (a, b)
        for a, b in itertools.product(*choices)
        if a.carrier == b.carrier and a.at != b.at and not (a.link and a.link == b.link)
    ]
    new = [(a, b) for a, b in found if {a.link, b.link} not in meshed]
    if new:
        return min(new, key=lambda pair: pair[0].carrier != GROUND)
    names = [pick.link or pick.point or "the new wheel" for pick in (first, second)]
    if found:
        raise DesignError(f"{names[0]} and {names[1]} are geared to each other already.")
    raise DesignError(
        f"No link carries both {names[0]} and {names[1]}. Two wheels must turn on separate pins of one link, "
        "or of the ground."
    )


def _built(design: Design, mount: _Mount, stem: str) -> tuple[Design, str]:
    """Returns the wheel's link too."""
    if mount.link:
        return design, mount.link
    axle = mount.axle
    if axle is None:
        design, axle = edits.add_point(design, mount.at)
    return edits.add_link(edits.attach(design, axle, mount.carrier), [axle], stem)


class _Toothing(NamedTuple):
    radius: float
    teeth: int

    @property
    def module(self) -> float:
        return 2 * self.radius / self.teeth


def _toothing(design: Design, mount: _Mount) -> _Toothing | None:
    """The outside teeth that a wheel has already."""
    for gear in design.gears.values():
        if gear.teeth and (isinstance(gear, Rack) or gear.belt is None):
            counts = gear.teeth if isinstance(gear.teeth, tuple) else (gear.teeth,)
            for wheel, count in zip(wheels(design, gear), counts, strict=True):
                if (wheel.link, wheel.axle) == (mount.link, mount.axle) and not wheel.internal:
                    return _Toothing(wheel.radius, count)
    return None


def _fitting(design: Design, a: _Mount, b: _Mount) -> Proportion:
    """The mesh that keeps the teeth which one of the wheels has. Round a planet and its sun, that is a ring."""
    own = _toothing(design, a)
    if not own:
        if not _toothing(design, b):
            return Proportion.of_teeth(_USUAL_TEETH, _USUAL_TEETH)
        swapped = _fitting(design, b, a)
        assert swapped.teeth
        return Proportion(1 / swapped.ratio, swapped.teeth[::-1], swapped.variant)
    is_ring = any(
        isinstance(gear, Gear)
        and gear.ratio < 0
        and gear.belt is None
        and a.link in gear.links
        and {wheel.axle for wheel in wheels(design, gear)} == {a.axle, b.axle}
        for gear in design.gears.values()
    )
    radius = abs(b.at - a.at) + (own.radius if is_ring else -own.radius)
    count = min(max(round(2 * radius / own.module), _FEWEST_TEETH // 2), MOST_TEETH)
    return Proportion(own.teeth / count, (own.teeth, count), is_ring)


def _spaced(design: Design, old: _Mount, new: _Mount, teeth: tuple[int, int], internal: bool) -> _Mount:
    """A new axle goes exactly where its wheel meshes with the teeth that the other has."""
    own = _toothing(design, old)
    distance = own.module * abs(teeth[0] + (-teeth[1] if internal else teeth[1])) / 2 if own else 0
    if new.axle or not own or own.teeth != teeth[0] or not distance:
        return new
    return new._replace(at=old.at + distance * heading(bearing(new.at - old.at)))


def _standard_modules(design: Design) -> list[float]:
    """In the design's units. Inches go by teeth to an inch of diameter."""
    if design.units == "in":
        return [1 / pitch for pitch in _DIAMETRAL_PITCHES]
    return [module / MILLIMETRES[design.units] for module in _METRIC_MODULES]


def _standardised(design: Design, other: _Mount, new: _Mount, teeth: tuple[int, int], internal: bool) -> _Mount:
    """A new axle goes to the nearest place at which the teeth have a standard module."""
    modules_apart = abs(teeth[0] + (-teeth[1] if internal else teeth[1])) / 2
    if new.axle or not modules_apart:
        return new
    drawn = abs(new.at - other.at) / modules_apart
    module = min(_standard_modules(design), key=lambda each: abs(math.log(each / drawn)))
    if not 1 / _NEAR_MODULE < module / drawn < _NEAR_MODULE:
        return new
    return new._replace(at=other.at + (new.at - other.at) * (module / drawn))


def _standard_pinion(design: Design, radius: float) -> _Toothing | None:
    """Of those with a standard module, the nearest in size."""
    counts = [(module, round(2 * radius / module)) for module in _standard_modules(design)]
    pinions = [_Toothing(module * count / 2, count) for module, count in counts if count in _PINION_TEETH]
    return min(pinions, key=lambda pinion: abs(pinion.radius - radius), default=None)


def _in_step(design: Design, middle: _Mount, crank: _Mount) -> tuple[Design, str] | None:
    """A wheel that is geared to one linkage turns a second at the same ratio, so that the two keep in step.

    A lone wheel moves to where one set of teeth suits both. None if this is no such case.
    """
    meshes = _spur_meshes(design, middle.link)
    if len(meshes) != 1 or not (middle.link and crank.link) or _toothing(design, crank):
        return None
    (mesh,) = meshes.values()
    own, mate = sorted(wheels(design, mesh), key=lambda wheel: wheel.link != middle.link)
    are_linkages = all(len(pinned_machine(design, link)) > 1 for link in (mate.link, crank.link))
    if not are_linkages or own.axle != middle.axle or mate.axle == crank.axle:
        return None
    assert mesh.teeth
    teeth = mesh.teeth if mesh.links[0] == middle.link else mesh.teeth[::-1]
    apart = design.distance(own.axle, mate.axle)
    design = _lone_wheel_placed(design, own, [(design.at[mate.axle], apart), (crank.at, apart)]) or design
    name = edits.fresh_name("gear", design.gears)
    gear = Gear((middle.link, crank.link), -teeth[0] / teeth[1], middle.carrier, teeth=teeth)
    return edits.set_gear(design, name, gear), name


def _spur_meshes(design: Design, link: str | None) -> dict[str, Gear]:
    """Those in which a link has counted teeth, outside both wheels."""
    return {
        name: gear
        for name, gear in design.gears.items()
        if isinstance(gear, Gear) and link in gear.links and gear.teeth and gear.belt is None and gear.ratio < 0
    }


def _lone_wheel_placed(design: Design, wheel: Wheel, distances: list[tuple[complex, float]]) -> Design | None:
    """With the axle so far from one or two places; None if there is no such place, or if more than the wheel would
    have to move."""
    points = design.links[wheel.link]
    is_lone = sum(len(design.holders[point]) - 1 for point in points) == 1 and len(design.holders[wheel.axle]) == 2
    is_locked = design.constraints or any(point in pair for pair in design.locks for point in points)
    if wheel.link == GROUND or not is_lone or is_locked or len(distances) > 2:
        return None
    at = design.at[wheel.axle]
    (first, from_first), (second, from_second) = distances[0], distances[-1]
    if len(distances) == 1:
        place = first + from_first * heading(bearing(at - first))
    elif abs(from_first - from_second) < abs(second - first) <= from_first + from_second:
        place = apex(first, second, from_first, from_second, math.copysign(1, cross(second - first, at - first)))
    else:
        return None
    return transform(design, points, shift=place - at)


def respaced(design: Design, name: str, growth: float) -> Design | None:
    """With a pair's module so many times as large, by moving a lone wheel; None if neither is one.

    Where it can, that wheel keeps one set of teeth for another mate too.
    """
    for own, mate in itertools.permutations(wheels(design, pair_of(design, name))[::-1]):
        meshed = [each for gear in _spur_meshes(design, own.link).values() for each in wheels(design, gear)]
        others = [each.axle for each in meshed if each.link not in (own.link, mate.link)]
        distances = [(design.at[axle], growth * design.distance(axle, own.axle)) for axle in (mate.axle, *others)]
        if placed := _lone_wheel_placed(design, own, distances) or _lone_wheel_placed(design, own, distances[:1]):
            return placed
    return None


def remark_on(before: Design, after: Design, name: str) -> str:
    """What a user should know of a new pair: that an axle has moved, or that a wheel has two sets of teeth."""
    gear = after.gears[name]
    for wheel in wheels(after, gear):
        if not (others := _spur_meshes(before, wheel.link)) or name not in _spur_meshes(after, wheel.link):
            continue
        if abs(before.at[wheel.axle] - after.at[wheel.axle]) > _ON_THE_LINE * before.size:
            return f"{wheel.link} has moved to where it meshes with both, at one ratio."
        if not any(math.isclose(module_of(after, other), module_of(after, name)) for other in others):
            return f"These axles do not allow one module for both meshes, so {wheel.link} has two sets of teeth."
    return ""


def add_gear(design: Design, first: Pick, second: Pick, proportion: Proportion | None = None) -> tuple[Design, str]:
    """Mesh two wheels, on whichever link carries both."""
    a, b = _mounted_pair(design, first, second)
    if not proportion and (in_step := _in_step(design, a, b) or _in_step(design, b, a)):
        return in_step
    ratio, teeth, internal = proportion or _fitting(design, a, b)
    if teeth:
        b = _standardised(design, a, b, teeth, internal)
        a = _standardised(design, b, a, teeth, internal) if b.axle else a
        a, b = _spaced(design, b, a, teeth[::-1], internal), _spaced(design, a, b, teeth, internal)
    design, first_link = _built(design, a, "wheel")
    design, second_link = _built(design, b, "wheel")
    name = edits.fresh_name("gear", design.gears)
    gear = Gear((first_link, second_link), ratio if internal else -ratio, a.carrier, teeth=teeth)
    return edits.set_gear(design, name, gear), name


def add_belt(design: Design, first: Pick, second: Pick, proportion: Proportion | None = None) -> tuple[Design, str]:
    """Put a belt round two pulleys, on whichever link carries both."""
    a, b = _mounted_pair(design, first, second)
    ratio, teeth, crossed = proportion or Proportion(1)
    radius = float(f"{_PULLEY * abs(b.at - a.at) * min(ratio, 1):.2g}")
    design, first_link = _built(design, a, "pulley")
    design, second_link = _built(design, b, "pulley")
    name = edits.fresh_name("belt", design.gears)
    belt = Gear((first_link, second_link), -ratio if crossed else ratio, a.carrier, radius, teeth=teeth)
    return edits.set_gear(design, name, belt), name


def add_rack(design: Design, pinion: Pick, rack: str | complex) -> tuple[Design, str]:
    """Gear a pinion to a slide, or to a new one that passes it at a place. It touches the slide's line."""
    mounts = sorted(_mounts(design, pinion), key=lambda mount: mount.carrier != GROUND)
    what = pinion.link or pinion.point
    if isinstance(rack, str):
        slide = design.slides[rack]
        if slide.turns:
            raise DesignError(f"{rack} is a slot. A rack needs a slider, which cannot turn.")
        mounts = [mount for mount in mounts if mount.carrier == slide.guide and mount.link != slide.link]
        if not mounts:
            raise DesignError(f"{what} does not turn on a pin of {slide.guide}, which guides {rack}.")
    elif not mounts:
        raise DesignError(f"{what} cannot be a pinion: it does not turn on a pin.")
    mount = mounts[0]
    own = _toothing(design, mount)
    design, link = _built(design, mount, "pinion")
    if not isinstance(rack, str):
        own = own or _standard_pinion(design, abs(rack - mount.at))
        outwards = heading(bearing(rack - mount.at))
        design, point = edits.add_point(design, mount.at + own.radius * outwards if own else rack)
        design, rack = edits.add_slide(design, point, mount.carrier, bearing(1j * outwards), turns=False)
    slide = design.slides[rack]
    radius = cross(heading(slide.angle), mount.at - design.at[slide.point])
    if abs(radius) <= _ON_THE_LINE * design.size:
        radius = own.radius if own else float(f"{_PINION * design.size:.1g}")
    teeth = own.teeth if own and math.isclose(abs(radius), own.radius) else _USUAL_TEETH
    name = edits.fresh_name("rack", design.gears)
    return edits.set_gear(design, name, Rack(link, rack, radius, teeth=teeth)), name


def set_proportion(design: Design, name: str, proportion: Proportion) -> Design:
    """The axles stay, and so does the kind of mesh. A belt keeps the size of its larger pulley."""
    gear = pair_of(design, name)
    belt = gear.belt
    if belt:
        belt *= min(proportion.ratio, 1) / min(abs(gear.ratio), 1)
    changed = replace(gear, ratio=math.copysign(proportion.ratio, gear.ratio), teeth=proportion.teeth, belt=belt)
    return edits.set_gear(design, name, changed)


def with_timing_marks(design: Design, name: str) -> Design:
    """A wheel that has only its axle has no direction to set a phase by, so it gets a point that faces its mate."""
    own = wheels(design, design.gears[name])
    for wheel, mate in zip(own, reversed(own), strict=True):
        if wheel.link != GROUND and len(design.links[wheel.link]) == 1:
            centre = design.at[wheel.axle]
            towards = heading(bearing(design.at[mate.axle] - centre))
            design, mark = edits.add_point(design, centre + _MARK * wheel.radius * towards)
            design = edits.attach(design, mark, wheel.link)
    return design


def pair_of(design: Design, name: str) -> Gear:
    gear = design.gears[name]
    assert isinstance(gear, Gear)
    return gear


def rack_of(design: Design, name: str) -> Rack:
    rack = design.gears[name]
    assert isinstance(rack, Rack)
    return rack


def module_of(design: Design, name: str) -> float:
    """A pitch diameter over its number of teeth; NaN if the teeth are not counted."""
    gear = design.gears[name]
    count = gear.teeth[0] if isinstance(gear.teeth, tuple) else gear.teeth
    return 2 * wheels(design, gear)[0].radius / count if count else math.nan
