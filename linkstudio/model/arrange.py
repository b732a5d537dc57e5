"""Edits of a whole selection: turn, scale, mirror, copy and paste, and a change of units."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from linkstudio.errors import DesignError
from linkstudio.model.design import GROUND, MILLIMETRES, Design, Drive
from linkstudio.model.dragging import restore_locks
from linkstudio.model.edits import Kind, Part, delete, fresh_letter, fresh_name, renamed, with_points
from linkstudio.model.geometry import bearing, heading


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
    ties it to the rest, the rest gives way.
    """
    if not factor:
        raise DesignError("A scale of zero would leave nothing.")

    def image(vector: complex) -> complex:
        return factor * (vector.conjugate() if mirror else vector)

    def inside(link: str) -> bool:
        return link == GROUND or all(point in points for point in design.links[link])

    moved = {name for name, slide in design.slides.items() if slide.point in points and inside(slide.guide)}

    def carried(drive: Drive) -> Drive:
        if drive.slide in moved:
            ratio = abs(factor)
        elif mirror and drive.link and inside(drive.link) and inside(drive.base):
            ratio = -1
        else:
            return drive
        low, high = sorted(ratio * limit for limit in drive.limits or (0, 0))
        return replace(drive, speed=ratio * drive.speed, limits=drive.limits and (low, high))

    turned = mirror or factor != abs(factor)
    slides = {
        name: replace(slide, angle=bearing(image(heading(slide.angle)))) if turned and name in moved else slide
        for name, slide in design.slides.items()
    }
    design = with_points(design, {name: about + image(design.at[name] - about) + shift for name in points})
    chosen = set(points)
    constraints = tuple(
        replace(lock, angle=-lock.angle) if mirror and lock.angle and chosen.issuperset(lock.points) else lock
        for lock in design.constraints
    )
    design = replace(design, slides=slides, drives=tuple(map(carried, design.drives)), constraints=constraints)
    cut = any(chosen.intersection(lock.points) and not chosen.issuperset(lock.points) for lock in constraints)
    return restore_locks(design, chosen) if cut else design


def convert_units(design: Design, units: str) -> Design:
    """The same mechanism, of the same true size, in other units."""
    factor = MILLIMETRES[design.units] / MILLIMETRES[units]
    underlay = design.underlay and design.underlay.mapped(0, factor)
    return replace(transform(design, design.points, factor=factor), units=units, underlay=underlay)


def extract(design: Design, parts: Iterable[Part]) -> Design:
    """The selection as a design of its own."""
    points = set(points_of(design, parts))
    others = [Part("point", name) for name in design.points if name not in points]
    others += [Part("link", name) for name, held in design.links.items() if not points.issuperset(held)]
    return replace(delete(design, others), task=None, extras={}, underlay=None)


def merge(design: Design, other: Design, shift: complex = 0) -> tuple[Design, list[Part]]:
    """Add `other` to a design, renaming only what clashes. Returns the new parts too."""
    other = convert_units(other, design.units)
    other = transform(other, other.points, shift=shift)
    clashes: list[tuple[Kind, Collection[str], Collection[str]]] = [
        ("point", design.points, other.points),
        ("link", design.links, other.links),
        ("slide", design.slides, other.slides),
    ]
    for kind, ours, theirs in clashes:
        taken, names = {*ours, *theirs}, {}
        for name in theirs:
            if name in ours and (kind, name) != ("link", GROUND):
                names[name] = fresh_letter(taken) if kind == "point" else fresh_name(name, taken)
                taken.add(names[name])
        other = renamed(other, kind, names)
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
    )
    parts = [Part("point", name) for name in other.points]
    return merged, parts + [Part("link", name) for name in other.links if name != GROUND]


def parts(design: Design) -> list[Design]:
    """The mechanisms of a sketch that share nothing but the ground."""
    neighbours = {name: {h for p in held for h in design.holders[p]} for name, held in design.links.items()}
    for slide in design.slides.values():
        neighbours[slide.link].add(slide.guide)
        neighbours[slide.guide].add(slide.link)
    seen, found = {GROUND}, []
    for start in (name for name in design.links if name not in seen):
        links = [start]
        for link in links:
            seen.add(link)
            links += sorted(neighbours[link] - {GROUND, *links})
        found.append(extract(design, [Part("link", link) for link in links]))
    return found
