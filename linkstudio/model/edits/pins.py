"""Join two points into a pin, and take a pin apart."""

from collections.abc import Iterable
from dataclasses import replace

from linkstudio.errors import DesignError
from linkstudio.model.carrying import loading_of, remaining_loading, reshaped_loading
from linkstudio.model.design import GROUND, Constraint, Design
from linkstudio.model.edits.adding import with_points
from linkstudio.model.edits.deleting import working_drives
from linkstudio.model.edits.parts import fresh_letter
from linkstudio.model.edits.renaming import renamed
from linkstudio.model.gears import wheels
from linkstudio.model.locks import conditions
from linkstudio.model.solving import linked, restored, settle
from linkstudio.model.tolerancing import regrouped_tolerances

# How far `separate` moves a point off its pin: enough to see and to grab, and too little to spoil the shape.
_TOWARDS_LINK = 0.15  # of the way to the middle of the link's other points
_LONE_STEP = 0.05  # of the design's size, on a link that has no other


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
        drives=working_drives(design, links, slides, design.drives),
        locks=moved_pairs(design.locks),
        envelopes=moved_pairs(design.envelopes),
        tolerances=regrouped_tolerances(design, moved),
        constraints=tuple(map(moved_constraint, design.constraints)),
        **remaining_loading(loading, [*design.points, name], links, slides),
    )
