"""Edits of a whole selection: turn, scale, mirror, copy and paste, and a change of units."""

import math
from collections.abc import Collection, Iterable
from dataclasses import replace

from linkstudio.errors import DesignError
from linkstudio.model.carrying import input_drive, mapped_loading, merged_loading
from linkstudio.model.design import GROUND, MILLIMETRES, Design, Drive, Gear, Rack
from linkstudio.model.dragging import restore_locks
from linkstudio.model.edits import Kind, Part, delete, fresh_letter, fresh_name, renamed
from linkstudio.model.gears import geared_links, wheels
from linkstudio.model.measures import mapped_measures, merged_measures
from linkstudio.model.ownership import machine_of, machine_points, moved_task, owned_tasks, with_tasks
from linkstudio.model.programs import mapped
from linkstudio.model.seating import Curve, mapped_angle, seated
from linkstudio.model.shape_carrying import converted_build, merged_build, scaled_build, with_build
from linkstudio.model.tolerancing import converted_tolerances, merged_tolerances


def points_of(design: Design, parts: Iterable[Part]) -> list[str]:
    """The points that move when these parts do."""
    found: list[str] = []
    for kind, name in sorted(parts):
        if kind == "point":
            found.append(name)
        elif kind == "link":
            found += design.links[name]
        elif kind == "slide":
            found.append(design.slides[name].point)
        elif kind == "spring":
            found += design.springs[name].between or ()
        elif kind == "gear":
            gear = design.gears[name]
            found += [wheel.axle for wheel in wheels(design, gear)]
            found += [point for link in geared_links(design, gear) if link != GROUND for point in design.links[link]]
    return list(dict.fromkeys(found))


def obstacles_of(parts: Iterable[Part]) -> list[str]:
    return [name for kind, name in parts if kind == "obstacle"]


def transform(
    design: Design,
    points: Collection[str],
    about: complex = 0,
    factor: complex = 1,
    shift: complex = 0,
    mirror: bool = False,
    obstacles: Collection[str] = (),
) -> Design:
    """Map z to ``about + factor * (z - about) + shift``, first mirrored in the horizontal through `about` if asked.

    Slides, gears, drives and loads that lie wholly in `points` go along, so the moved part moves as it did. Where a
    lock ties it to the rest, the rest gives way, and a pin that has left its curve is seated again. The task of a
    whole machine goes along too, unless that is scaled. Of the obstacles, those named go along.
    """
    if not factor:
        raise DesignError("A scale of zero would leave nothing.")
    chosen = set(points)

    def image(place: complex) -> complex:
        vector = place - about
        return about + factor * (vector.conjugate() if mirror else vector) + shift

    def goes_along(link: str) -> bool:
        return link == GROUND or chosen.issuperset(design.links[link])

    moved_slides = {name for name, slide in design.slides.items() if slide.point in chosen and goes_along(slide.guide)}
    slides = dict(design.slides)
    places = {**design.at, **{name: image(design.at[name]) for name in chosen}}
    parted = {}  # the curves that have moved without their pins, or stayed without them
    for name, slide in design.slides.items():
        if not slide.is_curved:
            if name in moved_slides:
                slides[name] = replace(slide, angle=mapped_angle(slide.angle, factor, mirror))
        elif name in moved_slides:
            slides[name] = Curve.of(design, name).mapped(image, factor, mirror).slide
        elif slide.guide != GROUND and design.links[slide.guide] and goes_along(slide.guide):
            curve = Curve.of(design, name).mapped(image, factor, mirror)
            if slide.face is not None:  # the face is the follower's, which stays
                curve = Curve(replace(curve.slide, face=slide.face), design.at[slide.point])
            parted[name] = curve
        elif slide.point in chosen:
            parted[name] = Curve.of(design, name)
    for name, curve in parted.items():
        seating = seated(design, curve, places)
        slides[name] = seating.curve.slide
        places |= seating.places

    gears = dict(design.gears)
    for name, gear in design.gears.items():
        has_axles = all(wheel.axle in chosen for wheel in wheels(design, gear))
        if has_axles and (isinstance(gear, Gear) or gear.slide in moved_slides):
            gears[name] = _mapped_gear(gear, factor, mirror)

    def ratio_of(drive: Drive | None) -> float:
        if drive and drive.slide in moved_slides:
            return abs(factor)
        return -1 if mirror and drive and drive.link and goes_along(drive.link) and goes_along(drive.base) else 1

    drives = [drive if ratio_of(drive) == 1 else _geared(drive, ratio_of(drive)) for drive in design.drives]

    constraints = []
    for lock in design.constraints:
        if mirror and lock.angle and chosen.issuperset(lock.points):
            lock = replace(lock, angle=-lock.angle)
        constraints.append(lock)

    moved = replace(
        design,
        points={name: (place.real, place.imag) for name, place in places.items()},
        slides=slides,
        gears=gears,
        drives=tuple(drives),
        constraints=tuple(constraints),
        build=scaled_build(design.build, abs(factor)) if chosen >= design.points.keys() else design.build,
        obstacles={name: each.carried(image) if name in obstacles else each for name, each in design.obstacles.items()},
        **mapped_loading(design, chosen, places, image, factor, mirror, ratio_of(input_drive(design))),
    )
    if design.measures:
        moved = replace(moved, measures=mapped_measures(design, moved, chosen, factor, mirror))
    if math.isclose(abs(factor), 1):
        tasks = owned_tasks(design)
        for index, owned in enumerate(tasks):
            if owned.links and chosen >= machine_points(design, owned.links):
                tasks[index] = moved_task(owned, about, factor, shift, mirror)
        moved = with_tasks(moved, tasks)
    tied_to_rest = any(chosen.intersection(lock.points) and not chosen.issuperset(lock.points) for lock in constraints)
    return restore_locks(moved, chosen) if tied_to_rest else moved


def _mapped_gear(gear: Gear | Rack, factor: complex, mirror: bool) -> Gear | Rack:
    """In a mirror a pinion turns the other way for the same travel of its rack."""
    phase = mapped_angle(gear.phase, factor, mirror)
    if isinstance(gear, Rack):
        return replace(gear, phase=phase, radius=gear.radius * abs(factor) * (-1 if mirror else 1))
    return replace(gear, phase=phase, belt=gear.belt and gear.belt * abs(factor))


def _geared(drive: Drive, ratio: float) -> Drive:
    """The drive with its rates, its limits and its program multiplied."""
    limits = None
    if drive.limits:
        low, high = sorted(ratio * limit for limit in drive.limits)
        limits = (low, high)
    return replace(
        mapped(drive, ratio), speed=ratio * drive.speed, limits=limits, acceleration=ratio * drive.acceleration
    )


def convert_units(design: Design, units: str) -> Design:
    """The same mechanism, of the same true size, in other units."""
    factor = MILLIMETRES[design.units] / MILLIMETRES[units]
    underlay = design.underlay and design.underlay.mapped(0, factor)
    tasks = [replace(each, origin=(factor * each.origin[0], factor * each.origin[1])) for each in owned_tasks(design)]
    scaled = transform(design, design.points, factor=factor, obstacles=design.obstacles)
    tolerances = converted_tolerances(design, factor)
    build = converted_build(design.build, factor)
    return with_tasks(replace(scaled, units=units, build=build, underlay=underlay, tolerances=tolerances), tasks)


def extract(design: Design, parts: Iterable[Part]) -> Design:
    """The selection as a design of its own, with the task of each machine that is wholly in it."""
    chosen = set(parts)
    points = set(points_of(design, chosen))
    others = [Part("point", name) for name in design.points if name not in points]
    others += [Part("link", name) for name, held in design.links.items() if not points.issuperset(held)]
    others += [Part("obstacle", name) for name in design.obstacles if Part("obstacle", name) not in chosen]
    part = replace(delete(design, others), extras={}, underlay=None)
    if Part("link", GROUND) not in chosen:
        part = replace(part, shapes={link: shape for link, shape in part.shapes.items() if link != GROUND})
    owners = [each for each in owned_tasks(design) if each.links]
    return with_tasks(part, [each for each in owners if part.links.keys() >= set(machine_of(design, each.links))])


def merge(design: Design, other: Design, shift: complex = 0) -> tuple[Design, list[Part]]:
    """Add `other` and its tasks to a design, renaming only what clashes. Returns the new parts too."""
    other = convert_units(other, design.units)
    other = transform(other, other.points, shift=shift, obstacles=other.obstacles)
    other = with_build(other, merged_build(design, other))
    other = renamed(other, "point", _new_names("point", design.points, other.points))
    other = renamed(other, "link", _new_names("link", design.links.keys() - {GROUND}, other.links))
    other = renamed(other, "slide", _new_names("slide", design.slides, other.slides))
    other = renamed(other, "gear", _new_names("gear", design.gears, other.gears))
    other = renamed(other, "load", _new_names("load", design.loads, other.loads))
    other = renamed(other, "spring", _new_names("spring", design.springs, other.springs))
    other = renamed(other, "obstacle", _new_names("obstacle", design.obstacles, other.obstacles))
    merged = replace(
        design,
        build=other.build,
        obstacles={**design.obstacles, **other.obstacles},
        points={**design.points, **other.points},
        links={**design.links, **other.links, GROUND: design.links[GROUND] + other.links[GROUND]},
        slides={**design.slides, **other.slides},
        gears={**design.gears, **other.gears},
        drives=design.drives + other.drives,
        traces=design.traces + other.traces,
        envelopes=design.envelopes + other.envelopes,
        locks=design.locks + other.locks,
        constraints=design.constraints + other.constraints,
        colours={**design.colours, **other.colours},
        measures=merged_measures(design, other),
        tolerances=merged_tolerances(design, other),
        gravity=design.gravity or (other.gravity if other.masses else None),
        **merged_loading(design, other),
    )
    merged = with_tasks(merged, [*owned_tasks(design), *(each for each in owned_tasks(other) if each.links)])
    added = [Part("point", name) for name in other.points]
    added += [Part("link", name) for name in other.links if name != GROUND]
    added += [Part("obstacle", name) for name in other.obstacles]
    return merged, added


def _new_names(kind: Kind, ours: Collection[str], theirs: Collection[str]) -> dict[str, str]:
    """A free name for each of theirs that is one of ours."""
    taken = {*ours, *theirs}
    names = {}
    for name in theirs:
        if name in ours:
            names[name] = fresh_letter(taken) if kind == "point" else fresh_name(name, taken)
            taken.add(names[name])
    return names


def parts(design: Design) -> list[Design]:
    """The mechanisms of a sketch that share nothing but the ground."""
    neighbours = {
        link: {other for point in held for other in design.holders[point]} for link, held in design.links.items()
    }
    for slide in design.slides.values():
        neighbours[slide.link].add(slide.guide)
        neighbours[slide.guide].add(slide.link)
    for gear in design.gears.values():
        for link in geared_links(design, gear):
            neighbours[link].update(geared_links(design, gear))
    seen = {GROUND}
    mechanisms = []
    for start in design.links:
        if start in seen:
            continue
        links = [start]
        for link in links:  # the list grows until it has no more neighbours
            links += sorted(neighbours[link] - {GROUND, *links})
        seen.update(links)
        mechanisms.append(extract(design, [Part("link", link) for link in links]))
    return mechanisms
