"""Edits that change what a design is made of: its points, links, slides, gears and drives."""

import itertools
import string
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from linkstudio.errors import DesignError, listing
from linkstudio.model.carrying import loading_of, remaining_loading, renamed_loading, reshaped_loading
from linkstudio.model.design import GROUND, Constraint, Design, Drive, Gear, Rack, Slide
from linkstudio.model.gears import carrier_of, wheel_links, wheels
from linkstudio.model.geometry import bearing
from linkstudio.model.locks import conditions
from linkstudio.model.measures import remaining_measures, renamed_measures
from linkstudio.model.ownership import remaining_tasks, renamed_task, with_tasks
from linkstudio.model.solving import linked, restored, settle
from linkstudio.model.tolerancing import regrouped_tolerances, remaining_tolerances, renamed_tolerances

Kind = Literal["point", "link", "slide", "gear", "drive", "mass", "load", "spring", "obstacle"]

# How far `separate` moves a point off its pin: enough to see and to grab, and too little to spoil the shape.
_TOWARDS_LINK = 0.15  # of the way to the middle of the link's other points
_LONE_STEP = 0.05  # of the design's size, on a link that has no other


class Part(NamedTuple):
    """Something that can be selected. A drive's name is its place in the list of drives, and a mass's its link's."""

    kind: Kind
    name: str


def has(design: Design, part: Part) -> bool:
    if part.kind == "drive":
        return int(part.name) < len(design.drives)
    names: dict[Kind, Collection[str]] = {
        "point": design.points,
        "link": design.links,
        "slide": design.slides,
        "gear": design.gears,
        "mass": design.masses,
        "load": design.loads,
        "spring": design.springs,
        "obstacle": design.obstacles,
    }
    return part.name in names[part.kind]


def links_of(design: Design, parts: Iterable[Part]) -> set[str]:
    """The moving links that these parts are, or belong to."""
    return {link for part in parts if has(design, part) for link in _links_at(design, part)} - {GROUND}


def _links_at(design: Design, part: Part) -> tuple[str, ...]:
    if part.kind in ("link", "mass"):
        return (part.name,)
    if part.kind == "obstacle":
        return ()
    if part.kind == "load":
        return (design.loads[part.name].link,)
    if part.kind == "spring":
        spring = design.springs[part.name]
        return spring.links or tuple(link for end in spring.between or () for link in design.holders[end])
    if part.kind == "point":
        return design.holders[part.name]
    if part.kind == "slide":
        slide = design.slides[part.name]
        return slide.link, slide.guide
    if part.kind == "gear":
        return wheel_links(design.gears[part.name])
    drive = design.drives[int(part.name)]
    if drive.slide:
        return _links_at(design, Part("slide", drive.slide))
    return (str(drive.link),)


def fresh_name(stem: str, taken: Collection[str]) -> str:
    """`stem` without its trailing digits, and the first number that makes it new."""
    stem = stem.rstrip(string.digits)
    names = (f"{stem}{number}" for number in itertools.count(1))
    return next(name for name in names if name not in taken)


def fresh_letter(taken: Collection[str]) -> str:
    """The first of A to Z, A1 to Z1 and so on that is new."""
    names = (f"{letter}{n or ''}" for n in itertools.count() for letter in string.ascii_uppercase)
    return next(name for name in names if name not in taken)


def with_points(design: Design, places: Mapping[str, complex]) -> Design:
    """The design with these points moved or added, whatever its locks say."""
    moved = {name: (z.real, z.imag) for name, z in places.items()}
    return replace(design, points={**design.points, **moved}, **reshaped_loading(design, {**design.at, **places}))


def add_point(design: Design, at: complex, link: str | None = None) -> tuple[Design, str]:
    name = fresh_letter(design.points)
    design = with_points(design, {name: at})
    if link:
        design = attach(design, name, link)
    return design, name


def attach(design: Design, point: str, link: str) -> Design:
    """Make `point` one of the points of `link`."""
    if point in design.links[link]:
        return design
    return replace(design, links={**design.links, link: (*design.links[link], point)})


def detach(design: Design, point: str, link: str) -> Design:
    """Take `point` off `link`, with the slides and drives that needed it there."""
    links = {**design.links, link: tuple(p for p in design.links[link] if p != point)}
    detached = _pruned(design, design.points, links, design.slides, design.drives, design.gears)
    if lost := [name for name in design.gears if name not in detached.gears]:
        raise DesignError(f"{point} cannot leave {link}: {listing(lost)} would come apart. Delete that first.")
    return detached


def add_link(design: Design, points: Iterable[str], stem: str = "link") -> tuple[Design, str]:
    name = fresh_name(stem, design.links)
    return replace(design, links={**design.links, name: tuple(dict.fromkeys(points))}), name


def add_slide(design: Design, point: str, guide: str, angle: float, turns: bool) -> tuple[Design, str]:
    """Guide `point` along a line of `guide`: as a pin in a slot if it `turns`, otherwise on a new block."""
    if guide == GROUND:
        design = detach(design, point, GROUND)
    if point in design.links[guide]:
        raise DesignError(f"{point} is fixed in {guide}, so it cannot slide along it.")
    if turns and design.holders[point]:
        link = design.holders[point][0]
    else:
        design, link = add_link(design, [point], "block")
    name = fresh_name("slot" if turns else "slide", design.slides)
    turns = turns and len(design.links[link]) > 1
    return replace(design, slides={**design.slides, name: Slide(point, link, guide, angle, turns)}), name


def add_cylinder(design: Design, base: str, tip: str) -> tuple[Design, str]:
    """A driven barrel and rod between two points. Its stroke is the most that a cylinder of this length has."""
    reach = design.at[tip] - design.at[base]
    if not reach:
        raise DesignError("A cylinder needs two points at different places.")
    design, barrel = add_link(design, [base], "barrel")
    design, rod = add_link(design, [tip], "rod")
    name = fresh_name("ram", design.slides)
    stroke = float(f"{abs(reach) / 4:.2g}")  # each way, as a round number
    drive = Drive(slide=name, speed=stroke, limits=(-stroke, stroke))
    slides = {**design.slides, name: Slide(tip, rod, barrel, bearing(reach))}
    return replace(design, slides=slides, drives=(*design.drives, drive)), name


def drive_at(design: Design, point: str, link: str | None = None) -> Drive:
    """The motor that a joint suggests: it turns `link`, or the first moving link, against ground if it can."""
    holders = design.holders[point]
    if len(holders) < 2:
        raise DesignError(f"A motor needs a joint between two links, and {point} is not one.")
    link = link or holders[1]
    return Drive(link, next(other for other in holders if other != link))


def add_drive(design: Design, drive: Drive) -> Design:
    for other in design.drives:
        if other.slide == drive.slide and {other.link, other.base} == {drive.link, drive.base}:
            raise DesignError(f"There is a drive on {drive.slide or drive.link} already.")
    return replace(design, drives=(*design.drives, drive))


def set_drive(design: Design, index: int, drive: Drive) -> Design:
    return replace(design, drives=(*design.drives[:index], drive, *design.drives[index + 1 :]))


def set_slide(design: Design, name: str, slide: Slide) -> Design:
    return replace(design, slides={**design.slides, name: slide})


def set_gear(design: Design, name: str, gear: Gear | Rack) -> Design:
    return replace(design, gears={**design.gears, name: gear})


def set_traced(design: Design, point: str, traced: bool) -> Design:
    traces = [other for other in design.traces if other != point]
    if traced:
        traces.append(point)
    return replace(design, traces=tuple(traces))


def set_colour(design: Design, links: Collection[str], colour: str | None) -> Design:
    """With None, the links take their colours from the theme again."""
    colours = {link: own for link, own in design.colours.items() if link not in links}
    if colour:
        colours |= dict.fromkeys(links, colour)
    return replace(design, colours=colours)


def is_locked(design: Design, first: str, second: str) -> bool:
    return (first, second) in design.locks or (second, first) in design.locks


def set_locked(design: Design, first: str, second: str, locked: bool) -> Design:
    locks = [pair for pair in design.locks if set(pair) != {first, second}]
    if locked:
        locks.append((first, second))
    return replace(design, locks=tuple(locks))


def remove_constraint(design: Design, constraint: Constraint) -> Design:
    return replace(design, constraints=tuple(other for other in design.constraints if other != constraint))


def set_envelope(design: Design, pair: tuple[str, str], shown: bool) -> Design:
    envelopes = [other for other in design.envelopes if other != pair]
    if shown:
        envelopes.append(pair)
    return replace(design, envelopes=tuple(envelopes))


def renamed(design: Design, kind: Kind, names: Mapping[str, str]) -> Design:
    """Replace names of one kind everywhere. Points that get one name become one point, at the place of that name."""

    def point(name: str) -> str:
        return names.get(name, name) if kind == "point" else name

    def link(name: str) -> str:
        return names.get(name, name) if kind == "link" else name

    def slide(name: str) -> str:
        return names.get(name, name) if kind == "slide" else name

    def gear(name: str) -> str:
        return names.get(name, name) if kind == "gear" else name

    def load(name: str) -> str:
        return names.get(name, name) if kind == "load" else name

    def spring(name: str) -> str:
        return names.get(name, name) if kind == "spring" else name

    def obstacle(name: str) -> str:
        return names.get(name, name) if kind == "obstacle" else name

    def renamed_gear(old: Gear | Rack) -> Gear | Rack:
        if isinstance(old, Rack):
            return replace(old, link=link(old.link), slide=slide(old.slide))
        return replace(old, links=(link(old.links[0]), link(old.links[1])), carrier=link(old.carrier))

    def renamed_slide(old: Slide) -> Slide:
        return replace(old, point=point(old.point), link=link(old.link), guide=link(old.guide))

    def renamed_drive(old: Drive) -> Drive:
        return replace(old, link=old.link and link(old.link), base=link(old.base), slide=old.slide and slide(old.slide))

    points = {point(name): at for name, at in design.points.items()}
    points.update({name: at for name, at in design.points.items() if point(name) == name})
    return replace(
        design,
        points=points,
        links={link(name): tuple(dict.fromkeys(map(point, held))) for name, held in design.links.items()},
        slides={slide(name): renamed_slide(old) for name, old in design.slides.items()},
        gears={gear(name): renamed_gear(old) for name, old in design.gears.items()},
        drives=tuple(map(renamed_drive, design.drives)),
        traces=tuple(map(point, design.traces)),
        envelopes=tuple((point(p), point(q)) for p, q in design.envelopes),
        locks=tuple((point(p), point(q)) for p, q in design.locks),
        constraints=tuple(replace(lock, points=tuple(map(point, lock.points))) for lock in design.constraints),
        task=design.task and renamed_task(design.task, point, link, slide, obstacle),
        machine_tasks=tuple(
            replace(
                each, task=renamed_task(each.task, point, link, slide, obstacle), links=tuple(map(link, each.links))
            )
            for each in design.machine_tasks
        ),
        colours={link(name): colour for name, colour in design.colours.items()},
        obstacles={obstacle(name): old for name, old in design.obstacles.items()},
        measures=renamed_measures(design, point, link, slide),
        tolerances=renamed_tolerances(design, point, slide, gear),
        **renamed_loading(design, point, link, slide, load, spring),
    )


def rename(design: Design, part: Part, name: str) -> Design:
    if name == part.name:
        return design
    if part == Part("link", GROUND):
        raise DesignError("The ground keeps its name.")
    if has(design, Part(part.kind, name)):
        raise DesignError(f"There is a {part.kind} named {name} already.")
    return renamed(design, part.kind, {part.name: name})


def pin(design: Design, point: str, onto: str) -> Design:
    """Join two points into one pin, named and placed as `onto`."""
    if shared := [link for link in design.common_links(point, onto) if link != GROUND]:
        raise DesignError(f"{point} and {onto} are both on {shared[0]}, which cannot be pinned to itself.")
    for lock in design.constraints:
        if any(point in group and onto in group for group in lock.groups):
            raise DesignError(f"{point} and {onto} cannot become one point: the lock {lock.label} needs both.")
    for name, spring in design.springs.items():
        if set(spring.between or ()) == {point, onto}:
            raise DesignError(f"{point} and {onto} cannot become one point: {name} is between them.")
    design = replace(design, **reshaped_loading(design, {**design.at, point: design.at[onto]}))
    pinned = renamed(design, "point", {point: onto})
    return with_points(pinned, restored(pinned, [onto])) if pinned.constraints else pinned


def separate(design: Design, point: str) -> Design:
    """Undo a pin: each link after the first gets a point of its own, a little way off if its locks allow."""
    if len(design.holders[point]) < 2:
        raise DesignError(f"{point} is not a pin: only one link holds it.")
    for name, gear in design.gears.items():
        if any(wheel.axle == point for wheel in wheels(design, gear)):
            raise DesignError(f"{point} is an axle of {name}, which would come apart. Delete that first.")
    at = design.at[point]
    seated = {slide.link for slide in design.slides.values() if slide.is_curved and slide.point == point}
    holders = sorted(design.holders[point], key=lambda link: (link != GROUND, link not in seated))
    result = design
    for link in holders[1:]:
        name = fresh_letter(result.points)
        result = _split(result, point, link, name)
        if link in seated:
            continue  # its point stays on its curve
        others = [design.at[p] for p in design.links[link] if not design.coincide(p, point)]
        if others:
            step = _TOWARDS_LINK * (sum(others) / len(others) - at)
        else:
            step = _LONE_STEP * design.size
        locks = linked(conditions(result), [name], result.points)
        if any(lock.kind in ("length", "equal") for lock in locks):
            step *= 1j  # round the link, since it may not get shorter
        places = settle(locks, {**result.at, name: at + step}, {name: 1.0}, design.size)
        result = with_points(result, places or {})
    return result


def _split(design: Design, point: str, link: str, name: str) -> Design:
    """Give a link a point of its own in place of a pin. Its slides, loads and marks go with it."""

    def swapped(points: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name if each == point else each for each in points)

    def moved(group: tuple[str, ...]) -> tuple[str, ...]:
        """A mark goes with the link only if no other link holds it."""
        return swapped(group) if design.common_links(*group) == [link] else group

    def moved_pairs(pairs: Iterable[tuple[str, str]]) -> tuple[tuple[str, str], ...]:
        return tuple((p, q) for p, q in map(moved, pairs))

    def moved_constraint(lock: Constraint) -> Constraint:
        return replace(lock, points=tuple(each for group in lock.groups for each in moved(group)))

    links = {**design.links, link: swapped(design.links[link])}
    slides = dict(design.slides)
    for key, slide in design.slides.items():
        if slide.point == point and slide.link == link:
            slides[key] = replace(slide, point=name)
    loading = loading_of(design)
    for key, load in design.loads.items():
        if load.point == point and load.link == link:
            loading["loads"][key] = replace(load, point=name)
    if link in design.shapes and design.shapes[link].hub == point:
        loading["shapes"][link] = replace(design.shapes[link], hub=name)
    if point in design.fits:
        loading["fits"][name] = design.fits[point]
    return replace(
        design,
        points={**design.points, name: design.points[point]},
        links=links,
        slides=slides,
        drives=_working_drives(design, links, slides, design.drives),
        locks=moved_pairs(design.locks),
        envelopes=moved_pairs(design.envelopes),
        tolerances=regrouped_tolerances(design, moved),
        constraints=tuple(map(moved_constraint, design.constraints)),
        **remaining_loading(loading, [*design.points, name], links, slides),
    )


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


def _working_drives(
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
        drives=_working_drives(old, links, slides, drives),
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
