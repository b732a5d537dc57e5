"""Edits that add a part, or set one of its properties."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from linkstudio.errors import DesignError
from linkstudio.model.carrying import reshaped_loading
from linkstudio.model.design import GROUND, Constraint, Design, Drive, Gear, Rack, Slide
from linkstudio.model.edits.deleting import detach
from linkstudio.model.edits.parts import fresh_letter, fresh_name
from linkstudio.model.geometry import bearing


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
