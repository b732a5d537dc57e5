"""Edits of a whole selection: turn, scale, mirror, copy and paste, and a change of units."""

import math
from collections.abc import Collection, Iterable
from dataclasses import replace

from linkstudio.errors import DesignError
from linkstudio.model.design import GROUND, MILLIMETRES, Design, Drive
from linkstudio.model.dragging import restore_locks
from linkstudio.model.edits import Kind, Part, delete, fresh_letter, fresh_name, renamed, with_points
from linkstudio.model.geometry import bearing, heading
from linkstudio.model.measures import mapped_measures, merged_measures
from linkstudio.model.ownership import machine_of, machine_points, moved_task, owned_tasks, with_tasks
from linkstudio.model.programs import mapped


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
    return list(dict.fromkeys(found))


def transform(
    design: Design,
    points: Collection[str],
    about: complex = 0,
    factor: complex = 1,
    shift: complex = 0,
    mirror: bool = False,
) -> Design:
    """Map z to ``about + factor * (z - about) + shift``, first mirrored in the horizontal through `about` if asked.

    Slides and drives that lie wholly in `points` go along, so the moved part moves as it did. Where a lock
    ties it to the rest, the rest gives way. The task of a whole machine goes along too, unless that is scaled.
    """
    if not factor:
        raise DesignError("A scale of zero would leave nothing.")
    chosen = set(points)

    def image(vector: complex) -> complex:
        return factor * (vector.conjugate() if mirror else vector)

    def goes_along(link: str) -> bool:
        return link == GROUND or chosen.issuperset(design.links[link])

    moved_slides = {name for name, slide in design.slides.items() if slide.point in chosen and goes_along(slide.guide)}
    slides = dict(design.slides)
    if mirror or factor != abs(factor):  # a mere scale leaves the angles exactly as they are
        for name in moved_slides:
            slides[name] = replace(slides[name], angle=bearing(image(heading(slides[name].angle))))

    drives = []
    for drive in design.drives:
        if drive.slide in moved_slides:
            drive = _geared(drive, abs(factor))
        elif mirror and drive.link and goes_along(drive.link) and goes_along(drive.base):
            drive = _geared(drive, -1)
        drives.append(drive)

    constraints = []
    for lock in design.constraints:
        if mirror and lock.angle and chosen.issuperset(lock.points):
            lock = replace(lock, angle=-lock.angle)
        constraints.append(lock)

    moved = with_points(design, {name: about + image(design.at[name] - about) + shift for name in points})
    moved = replace(moved, slides=slides, drives=tuple(drives), constraints=tuple(constraints))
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
    return with_tasks(replace(transform(design, design.points, factor=factor), units=units, underlay=underlay), tasks)


def extract(design: Design, parts: Iterable[Part]) -> Design:
    """The selection as a design of its own, with the task of each machine that is wholly in it."""
    points = set(points_of(design, parts))
    others = [Part("point", name) for name in design.points if name not in points]
    others += [Part("link", name) for name, held in design.links.items() if not points.issuperset(held)]
    part = replace(delete(design, others), extras={}, underlay=None)
    owners = [each for each in owned_tasks(design) if each.links]
    return with_tasks(part, [each for each in owners if part.links.keys() >= set(machine_of(design, each.links))])


def merge(design: Design, other: Design, shift: complex = 0) -> tuple[Design, list[Part]]:
    """Add `other` and its tasks to a design, renaming only what clashes. Returns the new parts too."""
    other = convert_units(other, design.units)
    other = transform(other, other.points, shift=shift)
    other = renamed(other, "point", _new_names("point", design.points, other.points))
    other = renamed(other, "link", _new_names("link", design.links.keys() - {GROUND}, other.links))
    other = renamed(other, "slide", _new_names("slide", design.slides, other.slides))
    merged = replace(
        design,
        points={**design.points, **other.points},
        links={**design.links, **other.links, GROUND: design.links[GROUND] + other.links[GROUND]},
        slides={**design.slides, **other.slides},
        drives=design.drives + other.drives,
        traces=design.traces + other.traces,
        envelopes=design.envelopes + other.envelopes,
        locks=design.locks + other.locks,
        constraints=design.constraints + other.constraints,
        colours={**design.colours, **other.colours},
        measures=merged_measures(design, other),
    )
    merged = with_tasks(merged, [*owned_tasks(design), *(each for each in owned_tasks(other) if each.links)])
    added = [Part("point", name) for name in other.points]
    added += [Part("link", name) for name in other.links if name != GROUND]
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
