"""Remove parts, and with them whatever refers to them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from linkstudio.errors import DesignError, listing
from linkstudio.model.carrying import loading_of, remaining_loading
from linkstudio.model.design import GROUND, Design, Drive, Gear, Rack, Slide
from linkstudio.model.edits.parts import Part
from linkstudio.model.gears import carrier_of, wheel_links, wheels
from linkstudio.model.measures import remaining_measures
from linkstudio.model.ownership import remaining_tasks, with_tasks
from linkstudio.model.tolerancing import remaining_tolerances


def detach(design: Design, point: str, link: str) -> Design:
    """Take `point` off `link`, with the slides and drives that needed it there."""
    links = {**design.links, link: tuple(p for p in design.links[link] if p != point)}
    detached = _pruned(design, design.points, links, design.slides, design.drives, design.gears)
    if lost := [name for name in design.gears if name not in detached.gears]:
        raise DesignError(f"{point} cannot leave {link}: {listing(lost)} would come apart. Delete that first.")
    return detached


def delete(design: Design, parts: Iterable[Part]) -> Design:
    """Remove parts, and whatever has no meaning without them."""
    gone = set(parts)
    design = replace(
        design,
        masses={link: mass for link, mass in design.masses.items() if Part("mass", link) not in gone},
        loads={name: load for name, load in design.loads.items() if Part("load", name) not in gone},
        springs={name: spring for name, spring in design.springs.items() if Part("spring", name) not in gone},
        obstacles={name: each for name, each in design.obstacles.items() if Part("obstacle", name) not in gone},
    )
    links = {
        name: tuple(point for point in held if Part("point", point) not in gone)
        for name, held in design.links.items()
        if name == GROUND or Part("link", name) not in gone
    }
    slides = {name: slide for name, slide in design.slides.items() if Part("slide", name) not in gone}
    slides = _whole_slides(slides, links)
    gears = {name: gear for name, gear in design.gears.items() if Part("gear", name) not in gone}
    gears = _whole_gears(design, gears, links, slides)

    # A link that this leaves with no length, no slide and no gear goes too.
    was_in_use = _sliding_or_geared(design.slides, design.gears)
    in_use = _sliding_or_geared(slides, gears)
    for name, held in list(links.items()):
        if name == GROUND or name in in_use:
            continue
        lost_something = len(held) < len(design.links[name]) or name in was_in_use
        if lost_something and all(design.coincide(held[0], point) for point in held[1:]):
            del links[name]

    # So does a point that has lost its last link. One that never had any stays.
    still_held = {point for held in links.values() for point in held}
    loose = {point for point in design.points if not design.holders[point] and Part("point", point) not in gone}
    points = {name: at for name, at in design.points.items() if name in still_held or name in loose}
    drives = [drive for index, drive in enumerate(design.drives) if Part("drive", str(index)) not in gone]
    return _pruned(design, points, links, slides, drives, gears)


def _sliding_or_geared(slides: Mapping[str, Slide], gears: Mapping[str, Gear | Rack]) -> set[str]:
    sliding = {link for slide in slides.values() for link in (slide.link, slide.guide)}
    return sliding.union(*map(wheel_links, gears.values()))


def _whole_gears(
    old: Design, gears: Mapping[str, Gear | Rack], links: Mapping[str, tuple[str, ...]], slides: Mapping[str, Slide]
) -> dict[str, Gear | Rack]:
    """Those that still have their wheels on their carrier, and their slide."""

    def is_whole(gear: Gear | Rack) -> bool:
        if isinstance(gear, Rack) and gear.slide not in slides:
            return False
        on_carrier = links.get(carrier_of(old, gear), ())
        return all(wheel.axle in on_carrier and wheel.axle in links.get(wheel.link, ()) for wheel in wheels(old, gear))

    return {name: gear for name, gear in gears.items() if is_whole(gear)}


def _whole_slides(slides: Mapping[str, Slide], links: Mapping[str, tuple[str, ...]]) -> dict[str, Slide]:
    """Those that still have their point, their link and their guide."""
    return {
        name: slide
        for name, slide in slides.items()
        if slide.point in links.get(slide.link, ()) and slide.guide in links
    }


def working_drives(
    old: Design, links: Mapping[str, tuple[str, ...]], slides: Mapping[str, Slide], drives: Iterable[Drive]
) -> tuple[Drive, ...]:
    """Those that still have their slide, or their two links and any pin that they had between them."""

    def works(drive: Drive) -> bool:
        if drive.link is None:
            return drive.slide in slides
        if drive.link not in links or drive.base not in links:
            return False
        has_pin = any(point in links[drive.base] for point in links[drive.link])
        return has_pin or not old.shared_points(drive.link, drive.base)

    return tuple(filter(works, drives))


def _pruned(
    old: Design,
    points: Mapping[str, tuple[float, float]],
    links: Mapping[str, tuple[str, ...]],
    slides: Mapping[str, Slide],
    drives: Iterable[Drive],
    gears: Mapping[str, Gear | Rack],
) -> Design:
    """The design of these parts, less the joints, drives, loads, marks and tasks that lost something they refer to."""
    slides = _whole_slides(slides, links)

    def on_one_link(group: tuple[str, ...]) -> bool:
        return any(set(group).issubset(held) for held in links.values())

    pruned = replace(
        old,
        points=points,
        links=links,
        slides=slides,
        gears=_whole_gears(old, gears, links, slides),
        drives=working_drives(old, links, slides, drives),
        traces=tuple(point for point in old.traces if point in points),
        envelopes=tuple(filter(on_one_link, old.envelopes)),
        locks=tuple(filter(on_one_link, old.locks)),
        constraints=tuple(lock for lock in old.constraints if all(map(on_one_link, lock.groups))),
        colours={link: colour for link, colour in old.colours.items() if link in links},
        machine_tasks=(),
        measures={},
        **remaining_loading(loading_of(old), points, links, slides),
    )
    if old.tolerances:
        pruned = replace(pruned, tolerances=remaining_tolerances(pruned))
    if old.measures:
        pruned = replace(pruned, measures=remaining_measures(old, pruned))
    return with_tasks(pruned, remaining_tasks(old, links))
