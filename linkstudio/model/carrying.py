"""What becomes of masses, loads, springs, friction, shapes and fits when the design that bears them is edited.

Each function gives these fields for `dataclasses.replace`, since a design is checked whole.
"""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import NamedTuple, TypedDict

from linkstudio.errors import DesignError, listing
from linkstudio.model.design import GROUND, Design, Drive, Fit, Friction, Load, Mass, Shape, Spring
from linkstudio.model.shape_carrying import reshaped_shape
from linkstudio.model.shapes import axis

_SAME_LENGTH = 1e-12  # of a length: the round-off of carrying both its ends

Rename = Callable[[str], str]


class Loading(TypedDict):
    masses: dict[str, Mass]
    loads: dict[str, Load]
    springs: dict[str, Spring]
    friction: dict[str, Friction]
    shapes: dict[str, Shape]
    fits: dict[str, Fit]


class Progress(NamedTuple):
    """What a pose does not show of the way to it: the `input`, the `time`, and the links' rough `turns` in degrees."""

    input: float
    time: float
    turns: Mapping[str, float]


def loading_of(design: Design) -> Loading:
    return Loading(
        masses=dict(design.masses),
        loads=dict(design.loads),
        springs=dict(design.springs),
        friction=dict(design.friction),
        shapes=dict(design.shapes),
        fits=dict(design.fits),
    )


def input_drive(design: Design) -> Drive | None:
    """The one whose travel a table over the input follows."""
    return min(design.drives, key=lambda drive: not drive.speed, default=None)


def _xy(vector: complex) -> tuple[float, float]:
    return vector.real + 0.0, vector.imag + 0.0


def _with_force(load: Load, image: Callable[[complex], complex]) -> Load:
    return replace(load, force=_xy(image(complex(*load.force)))) if load.force else load


def _with_centre(mass: Mass, image: Callable[[complex], complex]) -> Mass:
    return replace(mass, centre=_xy(image(complex(*mass.centre)))) if mass.centre else mass


def _with_table(load: Load, ratio: float = 1.0, shift: float = 0.0) -> Load:
    rows = [(ratio * place + shift, factor) for place, factor in load.table]
    return replace(load, table=tuple(rows if ratio > 0 else reversed(rows)))


class Move(NamedTuple):
    """A link's point `origin` goes to `place`, and it makes a `turn`. It may `stretch` in the direction `along`."""

    origin: complex
    place: complex
    turn: complex = 1
    along: complex = 1
    stretch: float = 1.0

    def point(self, drawn: complex) -> complex:
        local = (drawn - self.origin) / self.along
        return self.place + self.turn * self.along * complex(local.real * self.stretch, local.imag)

    def vector(self, drawn: complex) -> complex:
        return self.turn * drawn


def _move_of(design: Design, link: str, places: Mapping[str, complex]) -> Move | None:
    """A link's frame is that of its axis. None if it stays as it is."""
    ends = axis(design, link) or design.links[link][:1]
    if link == GROUND or all(places[point] == design.at[point] for point in ends):
        return None
    first, last = ends[0], ends[-1]
    was, now = design.at[last] - design.at[first], places[last] - places[first]
    if not was or not now:
        return Move(design.at[first], places[first])
    return Move(design.at[first], places[first], now / was / abs(now / was), was / abs(was), abs(now / was))


def _in_frames(design: Design, move_of: Callable[[str], Move | None]) -> Loading:
    loading = loading_of(design)
    for link, mass in design.masses.items():
        if move := move_of(link):
            loading["masses"][link] = _with_centre(mass, move.point)
    for name, load in design.loads.items():
        if load.follows and (move := move_of(load.link)):
            loading["loads"][name] = _with_force(load, move.vector)
    return loading


def reshaped_loading(design: Design, places: Mapping[str, complex]) -> Loading:
    """With all the points at these places. A centre of mass keeps its share of its link's length, and its offset."""
    loading = _in_frames(design, lambda link: _move_of(design, link, places))
    loading["shapes"] = {link: reshaped_shape(design, link, places) for link in design.shapes}
    return loading


def redrawn_loading(
    design: Design,
    carried: Callable[[str], Move],
    places: Mapping[str, complex],
    reshaped: Collection[str],
    progress: Progress,
) -> Loading:
    """In another pose, in which nothing physical has changed but the shapes of the links `reshaped`."""

    def move_of(link: str) -> Move | None:
        if link in reshaped and axis(design, link):
            return _move_of(design, link, places)
        move = carried(link)
        return None if link == GROUND or move == Move(move.origin, move.origin) else move

    def turned(link: str) -> float:
        turn = carried(link).turn
        shortest = math.degrees(math.atan2(turn.imag, turn.real))
        return shortest + 360 * round((progress.turns.get(link, shortest) - shortest) / 360)

    loading = _in_frames(design, move_of)
    for link, shape in design.shapes.items():
        if link in reshaped and axis(design, link):
            loading["shapes"][link] = reshaped_shape(design, link, places)
        elif move := move_of(link):
            loading["shapes"][link] = shape.carried(move.point)
    for name, load in loading["loads"].items():
        loading["loads"][name] = _with_table(load, shift=-(progress.input if load.over == "input" else progress.time))
    for name, spring in design.springs.items():
        if spring.links:
            first, second = spring.links
            loading["springs"][name] = replace(spring, free_angle=spring.free_angle - turned(second) + turned(first))
        elif spring.between and spring.free_length is None:
            first, second = spring.between
            drawn = design.distance(first, second)
            if not math.isclose(abs(places[second] - places[first]), drawn, rel_tol=_SAME_LENGTH):
                loading["springs"][name] = replace(spring, free_length=drawn)
    return loading


def mapped_loading(
    design: Design,
    chosen: Collection[str],
    places: Mapping[str, complex],
    image: Callable[[complex], complex],
    factor: complex,
    mirror: bool,
    input_ratio: float,
) -> Loading:
    """Once the points `chosen` have gone to their `image`, and the input is multiplied by a ratio.

    Places, lengths and directions go along. What is in SI units stays as it was typed.
    """
    scale = abs(factor)
    sense = -1 if mirror else 1

    def is_whole(link: str) -> bool:
        return all(point in chosen for point in design.links[link])

    def direction(vector: complex) -> complex:
        return factor / scale * (vector.conjugate() if mirror else vector)

    def scaled(length: float | None) -> float | None:
        return length and length * scale

    loading = reshaped_loading(design, places)
    for link, mass in design.masses.items():
        if is_whole(link):
            mass = replace(mass, thickness=scaled(mass.thickness), width=scaled(mass.width))
            loading["masses"][link] = _with_centre(mass, image)
    for name, load in design.loads.items():
        if is_whole(load.link):
            load = replace(_with_force(load, direction), torque=load.torque and sense * load.torque)
        else:
            load = loading["loads"][name]
        loading["loads"][name] = _with_table(load, input_ratio) if load.over == "input" else load
    for name, spring in design.springs.items():
        if spring.between and all(point in chosen for point in spring.between):
            loading["springs"][name] = replace(spring, free_length=scaled(spring.free_length))
        elif spring.links and all(link == GROUND or is_whole(link) for link in spring.links):
            loading["springs"][name] = replace(spring, free_angle=sense * spring.free_angle + 0.0)
    for name, friction in design.friction.items():
        if friction.radius is not None and name in chosen:
            loading["friction"][name] = replace(friction, radius=scaled(friction.radius))
    for link, shape in design.shapes.items():
        if is_whole(link) and (design.links[link] or len(chosen) == len(design.points)):
            if not math.isclose(scale, 1):
                shape = replace(shape, width=scaled(shape.width), thickness=scaled(shape.thickness))
            loading["shapes"][link] = shape.carried(image)
    return loading


def renamed_loading(
    design: Design, point: Rename, link: Rename, slide: Rename, load: Rename, spring: Rename
) -> Loading:
    def both(rename: Rename, pair: tuple[str, str] | None) -> tuple[str, str] | None:
        return pair and (rename(pair[0]), rename(pair[1]))

    friction: dict[str, Friction] = {}
    for old, given in design.friction.items():
        name = slide(old) if given.radius is None else point(old)
        if friction.setdefault(name, given) != given:
            raise DesignError(f"{name} would have two kinds of friction. Remove one first.")
    fits: dict[str, Fit] = {}
    for old, fit in design.fits.items():
        other = fits.get(point(old), replace(fit, links={}))
        if replace(other, links={}) != replace(fit, links={}):
            raise DesignError(f"{point(old)} would have two fits. Remove one first.")
        fits[point(old)] = replace(fit, links={**other.links, **{link(name): own for name, own in fit.links.items()}})
    return Loading(
        masses={link(name): mass for name, mass in design.masses.items()},
        loads={
            load(name): replace(old, link=link(old.link), point=old.point and point(old.point))
            for name, old in design.loads.items()
        },
        springs={
            spring(name): replace(old, between=both(point, old.between), links=both(link, old.links))
            for name, old in design.springs.items()
        },
        friction=friction,
        shapes={
            link(name): replace(old, hub=point(old.hub)) if isinstance(old.hub, str) else old
            for name, old in design.shapes.items()
        },
        fits=fits,
    )


def remaining_loading(
    loading: Loading, points: Collection[str], links: Mapping[str, tuple[str, ...]], slides: Collection[str]
) -> Loading:
    """What still has all that it acts on."""

    def acts(load: Load) -> bool:
        return load.link in links and (load.point is None or load.point in links[load.link])

    def has_ends(spring: Spring) -> bool:
        return all(end in points for end in spring.between or ()) and all(end in links for end in spring.links or ())

    def has_joint(name: str, friction: Friction) -> bool:
        return name in slides if friction.radius is None else sum(name in held for held in links.values()) > 1

    def with_hub(link: str, shape: Shape) -> Shape:
        return replace(shape, hub=None) if isinstance(shape.hub, str) and shape.hub not in links[link] else shape

    def with_holders(point: str, fit: Fit) -> Fit:
        return replace(fit, links={link: own for link, own in fit.links.items() if point in links.get(link, ())})

    return Loading(
        masses={link: mass for link, mass in loading["masses"].items() if links.get(link)},
        loads={name: load for name, load in loading["loads"].items() if acts(load)},
        springs={name: spring for name, spring in loading["springs"].items() if has_ends(spring)},
        friction={name: each for name, each in loading["friction"].items() if has_joint(name, each)},
        shapes={link: with_hub(link, shape) for link, shape in loading["shapes"].items() if link in links},
        fits={point: with_holders(point, fit) for point, fit in loading["fits"].items() if point in points},
    )


def merged_loading(design: Design, other: Design) -> Loading:
    """Of two designs whose names do not clash."""
    if design.masses and other.masses and design.gravity != other.gravity:
        raise DesignError("The sketch and what is added have masses under different gravity. Make it the same first.")
    if design.drives and other.drives and (tables := _over_input(other)):
        raise DesignError(
            f"The table of {listing(tables)} is over its own drive's input, and would follow this sketch's first "
            "drive instead. Put it over the time first."
        )
    if twice := design.friction.keys() & other.friction.keys():
        raise DesignError(f"A pin and a slide with friction would both be named {min(twice)}. Rename one first.")
    if GROUND in design.masses and GROUND in other.masses:
        raise DesignError("The sketch and what is added both give the ground a mass. Remove one first.")
    if GROUND in design.shapes and design.shapes[GROUND] != other.shapes.get(GROUND, design.shapes[GROUND]):
        raise DesignError("The sketch and what is added both give the ground a shape. Remove one first.")
    return Loading(
        masses={**design.masses, **other.masses},
        loads={**design.loads, **other.loads},
        springs={**design.springs, **other.springs},
        friction={**design.friction, **other.friction},
        shapes={**design.shapes, **other.shapes},
        fits={**design.fits, **other.fits},
    )


def _over_input(design: Design) -> list[str]:
    return [name for name, load in design.loads.items() if load.table and load.over == "input"]


def loss_of_loading(before: Design, after: Design) -> str:
    """What an edit of the mechanism has taken with it, in words; empty if nothing."""
    sentences = []
    if (before.points, before.links, before.slides) != (after.points, after.links, after.slides):
        lost = [f"the mass of {name}" for name in _lost(before.masses, after.masses)]
        lost += _lost(before.loads, after.loads) + _lost(before.springs, after.springs)
        lost += [f"the friction at {name}" for name in _lost(before.friction, after.friction)]
        lost += [f"the shape of {name}" for name in _lost(before.shapes, after.shapes)]
        lost += [f"the fit at {name}" for name in _lost(before.fits, after.fits)]
        lost += _lost(before.obstacles, after.obstacles)
        lost += ["gravity"] if before.gravity and not after.gravity else []
        if lost:
            sentences.append(f"That also removed {listing(lost)}. Undo brings it all back.")
    old, new = input_drive(before), input_drive(after)
    tables = [name for name in _over_input(after) if name in before.loads]
    if tables and old and new and (old.link, old.slide) != (new.link, new.slide):
        is_renamed = len(before.links) == len(after.links) and (old.link or old.slide) not in {
            *after.links,
            *after.slides,
        }
        if not is_renamed:
            sentences.append(f"The table of {listing(tables)} now follows {new.label}.")
    return " ".join(sentences)


def _lost(before: Collection[str], after: Collection[str]) -> list[str]:
    """As many as before have only been renamed."""
    return [name for name in before if name not in after] if len(after) < len(before) else []
