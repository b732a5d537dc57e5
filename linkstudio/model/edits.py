"""Edits that change what a design is made of: its points, links, slides and drives."""

import itertools
import string
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from linkstudio.errors import DesignError
from linkstudio.model.design import GROUND, Constraint, Design, Drive, Slide
from linkstudio.model.geometry import bearing
from linkstudio.model.locks import conditions
from linkstudio.model.solving import linked, restored, settle

Kind = Literal["point", "link", "slide", "drive"]


class Part(NamedTuple):
    """Something that can be selected. A drive's name is its place in the list of drives."""

    kind: Kind
    name: str


def has(design: Design, part: Part) -> bool:
    if part.kind == "drive":
        return int(part.name) < len(design.drives)
    return part.name in {"point": design.points, "link": design.links, "slide": design.slides}[part.kind]


def links_of(design: Design, parts: Iterable[Part]) -> set[str]:
    """The moving links that these parts are, or belong to."""
    links: set[str] = set()
    for kind, name in (part for part in parts if has(design, part)):
        if kind == "drive":
            drive = design.drives[int(name)]
            kind, name = ("link", drive.link) if drive.link else ("slide", str(drive.slide))
        if kind == "slide":
            links |= {design.slides[name].link, design.slides[name].guide}
        else:
            links |= {name} if kind == "link" else {*design.holders[name]}
    return links - {GROUND}


def fresh_name(stem: str, taken: Collection[str]) -> str:
    """`stem` without its trailing digits, and the first number that makes it new."""
    stem = stem.rstrip(string.digits)
    return next(name for n in itertools.count(1) if (name := f"{stem}{n}") not in taken)


def fresh_letter(taken: Collection[str]) -> str:
    names = (f"{letter}{n or ''}" for n in itertools.count() for letter in string.ascii_uppercase)
    return next(name for name in names if name not in taken)


def with_points(design: Design, places: Mapping[str, complex]) -> Design:
    return replace(design, points={**design.points, **{name: (z.real, z.imag) for name, z in places.items()}})


def add_point(design: Design, at: complex, link: str | None = None) -> tuple[Design, str]:
    name = fresh_letter(design.points)
    design = with_points(design, {name: at})
    return (attach(design, name, link) if link else design), name


def attach(design: Design, point: str, link: str) -> Design:
    """Make `point` one of the points of `link`."""
    if point in design.links[link]:
        return design
    return replace(design, links={**design.links, link: (*design.links[link], point)})


def detach(design: Design, point: str, link: str) -> Design:
    """Take `point` off `link`, with the slides and drives that needed it there."""
    links = {**design.links, link: tuple(p for p in design.links[link] if p != point)}
    return _pruned(design, design.points, links, design.slides, design.drives)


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
    stroke = float(f"{abs(reach) / 4:.2g}")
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


def set_traced(design: Design, point: str, traced: bool) -> Design:
    return replace(design, traces=(*(p for p in design.traces if p != point), *[point] * traced))


def is_locked(design: Design, first: str, second: str) -> bool:
    return (first, second) in design.locks or (second, first) in design.locks


def set_locked(design: Design, first: str, second: str, locked: bool) -> Design:
    others = (pair for pair in design.locks if {*pair} != {first, second})
    return replace(design, locks=(*others, *[(first, second)] * locked))


def remove_constraint(design: Design, constraint: Constraint) -> Design:
    return replace(design, constraints=tuple(other for other in design.constraints if other != constraint))


def set_envelope(design: Design, pair: tuple[str, str], shown: bool) -> Design:
    return replace(design, envelopes=(*(other for other in design.envelopes if other != pair), *[pair] * shown))


def renamed(design: Design, kind: Kind, names: Mapping[str, str]) -> Design:
    """Replace names of one kind everywhere. Points that get one name become one point, at the place of that name."""

    def new(of: Kind, name: str) -> str:
        return names.get(name, name) if of == kind else name

    points = {new("point", name): at for name, at in design.points.items()}
    points.update({name: at for name, at in design.points.items() if new("point", name) == name})
    return replace(
        design,
        points=points,
        links={
            new("link", name): tuple(dict.fromkeys(new("point", p) for p in held))
            for name, held in design.links.items()
        },
        slides={
            new("slide", name): replace(
                s, point=new("point", s.point), link=new("link", s.link), guide=new("link", s.guide)
            )
            for name, s in design.slides.items()
        },
        drives=tuple(
            replace(
                d,
                link=d.link and new("link", d.link),
                base=new("link", d.base),
                slide=d.slide and new("slide", d.slide),
            )
            for d in design.drives
        ),
        traces=tuple(new("point", p) for p in design.traces),
        envelopes=tuple((new("point", p), new("point", q)) for p, q in design.envelopes),
        locks=tuple((new("point", p), new("point", q)) for p, q in design.locks),
        constraints=tuple(replace(c, points=tuple(new("point", p) for p in c.points)) for c in design.constraints),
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
        if any({point, onto} <= {*group} for group in lock.groups):
            raise DesignError(f"{point} and {onto} cannot become one point: the lock {lock.label} needs both.")
    pinned = renamed(design, "point", {point: onto})
    return with_points(pinned, restored(pinned, [onto])) if pinned.constraints else pinned


def separate(design: Design, point: str) -> Design:
    """Undo a pin: each link after the first gets a point of its own, a little way off if its locks allow."""
    if len(design.holders[point]) < 2:
        raise DesignError(f"{point} is not a pin: only one link holds it.")
    result, at = design, design.at[point]
    for link in design.holders[point][1:]:
        name = fresh_letter(result.points)
        result = _split(result, point, link, name)
        others = [design.at[p] for p in design.links[link] if not design.coincide(p, point)]
        step = 0.15 * (sum(others) / len(others) - at) if others else 0.05 * design.size
        locks = linked(conditions(result), [name], result.points)
        if any(lock.kind in ("length", "equal") for lock in locks):
            step *= 1j  # round the link, since it may not get shorter
        places = settle(locks, {**result.at, name: at + step}, {name: 1.0}, design.size)
        result = with_points(result, places or {})
    return result


def _split(design: Design, point: str, link: str, name: str) -> Design:
    """Give a link a point of its own in place of a pin. Its slides and marks go with it."""

    def own(group: tuple[str, ...]) -> tuple[str, ...]:
        stays = design.common_links(*group) != [link]
        return group if stays else tuple(name if p == point else p for p in group)

    def own_pairs(pairs: Iterable[tuple[str, str]]) -> tuple[tuple[str, str], ...]:
        return tuple((p, q) for p, q in map(own, pairs))

    links = {**design.links, link: tuple(name if p == point else p for p in design.links[link])}
    split = replace(
        design,
        points={**design.points, name: design.points[point]},
        links=links,
        slides={
            k: replace(s, point=name) if (s.point, s.link) == (point, link) else s for k, s in design.slides.items()
        },
        locks=own_pairs(design.locks),
        envelopes=own_pairs(design.envelopes),
        constraints=tuple(replace(c, points=sum(map(own, c.groups), ())) for c in design.constraints),
    )
    drives = _pruned(design, split.points, links, split.slides, design.drives).drives
    return replace(split, drives=drives)


def delete(design: Design, parts: Iterable[Part]) -> Design:
    """Remove parts, and whatever has no meaning without them."""
    gone = set(parts)
    slides = {name: slide for name, slide in design.slides.items() if Part("slide", name) not in gone}
    links = {
        name: tuple(p for p in held if Part("point", p) not in gone)
        for name, held in design.links.items()
        if name == GROUND or Part("link", name) not in gone
    }
    slides = {name: s for name, s in slides.items() if s.point in links.get(s.link, ()) and s.guide in links}
    was_sliding, sliding = ({x for s in each.values() for x in (s.link, s.guide)} for each in (design.slides, slides))
    for name, held in list(links.items()):
        lost = len(held) < len(design.links[name]) or name in was_sliding
        dot = all(design.coincide(held[0], point) for point in held[1:])
        if name != GROUND and lost and dot and name not in sliding:
            del links[name]
    kept = {p for held in links.values() for p in held}
    points = {
        name: at
        for name, at in design.points.items()
        if name in kept or not (design.holders[name] or Part("point", name) in gone)
    }
    drives = [drive for index, drive in enumerate(design.drives) if Part("drive", str(index)) not in gone]
    return _pruned(design, points, links, slides, drives)


def _pruned(
    old: Design,
    points: Mapping[str, tuple[float, float]],
    links: Mapping[str, tuple[str, ...]],
    slides: Mapping[str, Slide],
    drives: Iterable[Drive],
) -> Design:
    """The design of these parts, less the slides, drives and marks that lost something they refer to."""
    slides = {name: s for name, s in slides.items() if s.point in links.get(s.link, ()) and s.guide in links}

    def works(drive: Drive) -> bool:
        if drive.link is None:
            return drive.slide in slides
        if drive.link not in links or drive.base not in links:
            return False
        return bool({*links[drive.link]} & {*links[drive.base]}) or not old.shared_points(drive.link, drive.base)

    def on_one_link(group: tuple[str, ...]) -> bool:
        return any({*group} <= {*held} for held in links.values())

    return replace(
        old,
        envelopes=tuple(filter(on_one_link, old.envelopes)),
        points=points,
        links=links,
        slides=slides,
        drives=tuple(filter(works, drives)),
        traces=tuple(p for p in old.traces if p in points),
        locks=tuple(filter(on_one_link, old.locks)),
        constraints=tuple(c for c in old.constraints if all(map(on_one_link, c.groups))),
    )
