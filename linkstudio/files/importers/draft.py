"""A design as an importer gathers it."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from linkstudio.errors import FileError
from linkstudio.model.design import GROUND, LONGEST_NAME, MOST_LINKS, MOST_POINTS, Design, Drive, Gear, Rack, Slide
from linkstudio.model.edits import fresh_letter, fresh_name
from linkstudio.model.geometry import bearing, cross, dot, heading
from linkstudio.model.spherical import AnyDesign

_ROOM_FOR_A_NUMBER = 10  # characters that a name leaves free, in case it must be made unique
_IN_SLOT = 1e-4  # radians: two pins are in one slot if their line is this near to it, since files round their places
_PARALLEL = 1e-9  # radians: the two slots' own angles come from the same numbers, and differ only by round-off
NO_INPUT = "It names no input. Put a drive on a joint to choose one."


class Reading(NamedTuple):
    """`program` names the one that wrote the file, if it was not LinkStudio; `notes` say what was left out or
    changed."""

    design: AnyDesign
    program: str = ""
    notes: tuple[str, ...] = ()


class Axle(NamedTuple):
    """A wheel's link, and the point that it turns on."""

    link: str
    point: str


def number(value: Any, what: str) -> float:
    """A file's value as a finite number. An error begins with `what`."""
    if value is None:
        raise FileError(f"{what} is missing.")
    if isinstance(value, dict | list):  # never shown: YAML's aliases can make it endless
        raise FileError(f"{what} is a list, not a number.")
    try:
        found = float(value)
    except (TypeError, ValueError):
        found = math.nan
    if not math.isfinite(found):
        raise FileError(f"{what} is {str(value)[:40]!r}, not a number.")
    return found


def is_in_degrees(angle: float) -> bool:
    """For a format that has held both degrees and radians: nobody means a whole number of radians, or over a turn."""
    return angle % 1 == 0 or abs(angle) > math.tau


def tidy(name: str) -> str:
    short = name[: LONGEST_NAME - _ROOM_FOR_A_NUMBER]
    return "".join(letter if letter.isprintable() else " " for letter in short).strip()


class Draft:
    """Points are asked for by the file's own keys, and get names that are valid and their own.

    `rounding` is the step to which the program writes coordinates. `stops` are the travels between which it keeps the
    slides that have no drive.
    """

    def __init__(self, program: str, units: str = "mm", rounding: float = 0.0) -> None:
        self.program = program
        self.units = units
        self.rounding = rounding
        self.at: dict[str, complex] = {}
        self.links: dict[str, list[str]] = {GROUND: []}
        self.slides: dict[str, Slide] = {}
        self.gears: dict[str, Gear | Rack] = {}
        self.stops: dict[str, tuple[float, float]] = {}
        self.drives: list[Drive] = []
        self.traces: list[str] = []
        self.notes: list[str] = []
        self._names: dict[str, str] = {}

    def add_point(self, key: str, name: str, at: complex) -> str:
        if key in self._names:
            raise FileError(f"Two joints have the id {key[:40]!r}.")
        if len(self.at) >= MOST_POINTS:
            raise FileError(f"The design has more joints than the limit of {MOST_POINTS}.")
        name = tidy(name)
        if not name:
            name = fresh_letter(self.at)
        elif name in self.at:
            name = fresh_name(name, self.at)
        self._names[key] = name
        self.at[name] = at
        return name

    def alias(self, key: str, other: str) -> None:
        """Let a second key stand for a point."""
        self._names[key] = self.point(other)

    def point(self, key: str) -> str:
        if key not in self._names:
            raise FileError(f"It refers to the joint {key[:40]!r}, which it does not have.")
        return self._names[key]

    def add_link(self, name: str, points: Iterable[str]) -> str:
        if len(self.links) >= MOST_LINKS:
            raise FileError(f"The design has more links than the limit of {MOST_LINKS}.")
        name = tidy(name)
        if not name or name in self.links:
            name = fresh_name(name or "link", self.links)
        self.links[name] = list(dict.fromkeys(points))
        return name

    def attach(self, point: str, link: str) -> None:
        if point not in self.links[link]:
            self.links[link].append(point)

    def holders(self, *points: str) -> list[str]:
        """The links that hold all of these points, the ground first."""
        return [link for link, held in self.links.items() if all(point in held for point in points)]

    def weld(self, link: str, onto: str) -> None:
        if link != onto:
            self.links[onto] = list(dict.fromkeys(self.links[onto] + self.links.pop(link)))

    def direction(self, start: str, end: str) -> float:
        if self.at[start] == self.at[end]:
            raise FileError(f"The line from {start} to {end} has no direction: both are at one place.")
        return bearing(self.at[end] - self.at[start])

    def travel_between(self, point: str, start: str, end: str) -> tuple[float, float]:
        """How far a point slides, in the direction from `start` to `end`, to reach each of them."""
        along = heading(self.direction(start, end))
        return dot(along, self.at[start] - self.at[point]), dot(along, self.at[end] - self.at[point])

    def add_slide(self, point: str, guide: str, angle: float, turns: bool) -> str:
        """A lone point gets a block. Two pins of one link in one slot become a single slide that does not turn."""
        if guide not in self.links:
            raise FileError(f"{point} slides on {guide[:40]!r}, which is not among the links.")
        link = next((each for each in self.holders(point) if each != guide), "")
        if not link:
            link = self.add_link("block", [point])
            turns = False
        for name, other in self.slides.items():
            if (other.link, other.guide) == (link, guide) and self._in_slot(other, point, angle):
                self.slides[name] = Slide(other.point, link, guide, other.angle)
                return name
        name = fresh_name("slot" if turns else "slide", self.slides)
        self.slides[name] = Slide(point, link, guide, angle, turns)
        return name

    def _in_slot(self, slide: Slide, point: str, angle: float) -> bool:
        """Whether the line through a point at an angle is the line of a slide."""
        if slide.is_curved:
            return False
        along = heading(slide.angle)
        span = self.at[point] - self.at[slide.point]
        return abs(cross(along, span)) < _IN_SLOT * abs(span) and abs(cross(along, heading(angle))) < _PARALLEL

    def add_arc(self, point: str, guide: str, centre: complex, arc: tuple[float, float]) -> None:
        """A circular slot. A point that no other link holds has nothing to move it along."""
        link = next((each for each in self.holders(point) if each != guide), "")
        if not link:
            self.attach(point, guide)
            self.notes.append(f"{point} is on no link, so it is fixed in its curved slot.")
            return
        slide = Slide(point, link, guide, turns=True, centre=(centre.real, centre.imag), arc=arc)
        self.slides[fresh_name("slot", self.slides)] = slide

    def add_gear(
        self, first: Axle, second: Axle, ratio: float, belt: float | None = None, teeth: tuple[int, int] | None = None
    ) -> None:
        """Its carrier is the link that holds both axles."""
        links = (first.link, second.link)
        carriers = [link for link in self.holders(first.point, second.point) if link not in links]
        if not carriers:
            raise FileError(
                f"The gears at {first.point} and {second.point} need a third link that holds both their axles."
            )
        name = fresh_name("belt" if belt else "gears", self.gears)
        self.gears[name] = Gear(links, ratio, carriers[0], belt, teeth=teeth)

    def add_motor(self, pivot: str, link: str | None, rpm: float, limits: tuple[float, float] | None = None) -> None:
        """Turn `link`, or the first moving one on the pivot, against the ground if it is there."""
        holders = self.holders(pivot)
        if len(holders) < 2:
            self.notes.append(f"The input at {pivot} is left out: no two links meet there.")
            return
        if link not in holders or link == GROUND:
            link = holders[1]
        base = next(each for each in holders if each != link)
        self.drives.append(Drive(link, base, speed=rpm, limits=limits))

    def finish(self) -> Reading:
        from linkstudio.files.importers.settling import mend_rounding, passed_stops  # they load the engine

        if not self.at:
            raise FileError(f"This {self.program} file holds no mechanism.")
        points = {name: (z.real, z.imag) for name, z in self.at.items()}
        links = {name: tuple(held) for name, held in self.links.items()}
        design = Design(
            points, links, self.slides, tuple(self.drives), tuple(self.traces), self.units, gears=self.gears
        )
        design, mended = mend_rounding(design, self.rounding)
        return Reading(design, self.program, (*self.notes, *mended, *passed_stops(design, self.stops)))
