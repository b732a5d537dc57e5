"""Changes to a design after which it stacks with no clash. Each is found by trying it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from linkstudio.errors import LinkStudioError, listing
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.fabrication.stacking.contacts import Contacts
from linkstudio.fabrication.stacking.layering import best_layers, clear_layers
from linkstudio.fabrication.stacking.stack import Clash, Cure
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import GROUND, Design, Shape
from linkstudio.model.link_shapes import given_hole, shape_of
from linkstudio.model.ownership import owned_tasks
from linkstudio.model.shape_edits import places_of, set_layer, set_shape
from linkstudio.model.shapes import separate_points
from linkstudio.progress import Progress

_WORK = 5000  # of each kind of cure, in trials times parts squared
_FEWEST_TRIALS = 3
_NARROWEST = 1.5  # holes: a narrower bar would break
_SLENDEREST = 0.25  # of the present width, where the hole is free to shrink with the bar
_WIDTH_STEPS = 32
_SWING_STEPS = 72
_LEAST_SWING = 3  # steps
_BEND_HEIGHTS = (0.15, 0.3, 0.5, 0.8)  # of the bar's length
_BEND_STATIONS = ((0.5,), (0.2,), (0.8,), (0.0, 1.0))  # along the bar, likewise


class _Cost(NamedTuple):
    """Of a stack, what matters most first."""

    layers: int
    has_front_plate: bool
    pin_length: int


class Cures:
    """For the `contacts` of a design that has these `clashes` with some `sizes`."""

    def __init__(self, contacts: Contacts, sizes: PartSizes, clashes: list[Clash], progress: Progress) -> None:
        self._contacts = contacts
        self._design = contacts.machines.design
        self._sizes = sizes
        self._clashes = clashes
        self._progress = progress
        self._done = 0.0
        self._trials = 0

    def found(self) -> tuple[Cure, ...]:
        """Each kind has so many trials; when they are used up, the best so far is taken."""
        searches = (self._narrowed, self._bent, self._limited)
        self._begin(0.0)
        cures = self._freed()
        for place, search in enumerate(searches, 1):
            self._begin(place / (len(searches) + 1))
            if cure := search():
                cures.append(cure)
        return tuple(cures)

    def _begin(self, done: float) -> None:
        self._done = done
        self._trials = max(_WORK // len(self._contacts.inventory.layered) ** 2, _FEWEST_TRIALS)

    def _stacks(self, design: Design, sizes: PartSizes | None = None) -> bool:
        return self._clear_contacts(design, sizes) is not None

    def _clear_contacts(self, design: Design, sizes: PartSizes | None = None) -> Contacts | None:
        """Those of a design that stacks with no clash. It takes a trial."""
        if self._trials <= 0:
            return None
        self._trials -= 1
        if design.drives == self._design.drives:
            machines, gaps = self._contacts.machines.made_as(design), self._contacts.gaps
        else:
            machines, gaps = Machines(design).programmed(), None
        try:
            contacts = Contacts(machines, sizes or self._sizes, gaps, self._waiting)
        except LinkStudioError:  # as when a hole no longer fits its bar
            return None
        if contacts.unavoidable or clear_layers(contacts.rules, self._waiting) is None:
            return None
        return contacts

    def _waiting(self, fraction: float, partial: object = None) -> None:
        self._progress(self._done)

    def _freed(self) -> list[Cure]:
        """Each link whose freeing is enough, the best stack first; failing that, all links together."""
        fixed = list(self._design.fixed_layers)
        clashing = [link for link in fixed if any(link in clash.links for clash in self._clashes)]
        trials = [self._freeing([link]) for link in clashing[: self._trials - 1] if len(fixed) > 1]
        if fixed and not any(trials):
            trials = [self._freeing(fixed)]
        return [cure for _, cure in sorted(filter(None, trials), key=lambda trial: trial[0])]

    def _freeing(self, links: list[str]) -> tuple[_Cost, Cure] | None:
        design = self._design
        for link in links:
            design = set_layer(design, link, None)
        contacts = self._clear_contacts(design)
        if contacts is None:
            return None
        layers = best_layers(contacts.rules, self._waiting).layers
        reaches = list(contacts.rules.reaches(layers))
        has_front_plate = any(high > max(layers) for _, high in reaches)
        cost = _Cost(max(layers), has_front_plate, sum(high - low for low, high in reaches))
        return cost, Cure("layers", f"Free the layer of {listing(links)}.", design)

    def _narrowed(self) -> Cure | None:
        design, sizes = self._design, self._contacts.kit.sizes
        widest = max([sizes.bar_width, *(shape.width or 0 for shape in design.shapes.values())])
        has_hole = self._sizes.hole or given_hole(design)
        narrowest = _NARROWEST * sizes.hole if has_hole else _SLENDEREST * sizes.bar_width
        widths = sorted({float(f"{width:.2g}") for width in np.linspace(narrowest, widest, _WIDTH_STEPS)})
        widths = [width for width in widths if width < widest]

        def narrowed(width: float) -> Design:
            shapes = {
                link: replace(shape, width=shape.width and min(shape.width, width))
                for link, shape in design.shapes.items()
            }
            return replace(design, build=replace(design.build, bar_width=min(width, sizes.bar_width)), shapes=shapes)

        others = self._sizes._replace(bar_width=None)
        if not widths or not self._stacks(narrowed(widths[0]), others):
            return None
        width = widths[_last(lambda place: self._stacks(narrowed(widths[place]), others), 0, len(widths))]
        return Cure("width", f"Narrow the bars to {width:g} {design.units}.", narrowed(width))

    def _bent(self) -> Cure | None:
        links = [link for link in self._suspects() if self._could_cure(link)]
        trials = [(rank, link, *each) for link in links for rank, each in enumerate(self._other_shapes(link))]
        for _, link, shape, words in sorted(trials, key=lambda trial: trial[0]):
            design = set_shape(self._design, link, shape)
            if self._stacks(design):
                return Cure("bend", words, design)
        return None

    def _suspects(self) -> list[str]:
        """The plain links that pass over something, those of the clashes first."""
        named = [link for clash in self._clashes for link in clash.links]
        passing = [contact.first.link for contact in self._contacts.found if contact.kind == "pin"]
        links = [link for link in dict.fromkeys(named + passing) if link != GROUND and link in self._design.links]
        return [link for link in links if shape_of(self._design, link).kind != "outline"][: self._trials]

    def _could_cure(self, link: str) -> bool:
        """Whether there would be a stack if a link's plate passed over no pin."""
        contacts = self._contacts
        part = contacts.inventory.main_part(link)
        if part is None or part.kind != "plate":
            return False
        if any(part.name not in (each.first.name, each.second.name) for each in contacts.unavoidable):
            return False
        own = contacts.tiers[part.name]
        spans = tuple(
            span._replace(sweepers=tuple(tier for tier in span.sweepers if tier != own))
            for span in contacts.rules.spans
        )
        return clear_layers(contacts.rules._replace(spans=spans), self._waiting) is not None

    def _other_shapes(self, link: str) -> Iterator[tuple[Shape, str]]:
        """The slightest changes first."""
        design = self._design
        plain = replace(shape_of(design, link), hub=None, bends=())
        points = separate_points(design, link)
        if len(points) > 2:
            for hub in points:
                yield replace(plain, kind="arms", hub=hub), f"Make {link} a set of arms from {hub}."
            middle = places_of([complex(np.mean([design.at[point] for point in points]))])[0]
            yield replace(plain, kind="arms", hub=middle), f"Make {link} a set of arms from its middle."
        if len(points) != 2:
            return
        start, end = (design.at[point] for point in points)
        for height in _BEND_HEIGHTS:
            for stations in _BEND_STATIONS:
                for side, sign in (("left", 1), ("right", -1)):
                    bends = places_of(start + (end - start) * complex(along, sign * height) for along in stations)
                    by = f"{height * abs(end - start):.3g} {design.units}"
                    words = f"Bend {link} by {by}, to the {side} of the line from {points[0]} to {points[1]}."
                    yield replace(plain, kind="bent", bends=bends), words

    def _limited(self) -> Cure | None:
        """As far forward from the drawn pose as it can go, and then as far back. None if a task needs a full turn."""
        design = self._design
        machine = self._contacts.machines.running[self._clashes[0].machine]
        drive = machine.drive
        if drive is None or drive not in design.drives or machine.steady is not machine or not machine.circuit.moves:
            return None
        if any(machine.links & set(each.links) and _needs_full_turn(each.task) for each in owned_tasks(design)):
            return None
        if any(not contact.gap.rows for contact in self._contacts.unavoidable):  # it clashes as it is drawn
            return None
        inputs = machine.input_at(machine.circuit.marks)
        extent = float(np.ptp(inputs))
        step = float(f"{extent / _SWING_STEPS:.1g}")
        low, high = machine.input_range or (-extent, extent)
        most_back, most_forth = (math.floor(min(end, extent) / step) for end in (-low, high))

        def limited(back: int, forth: int) -> Design:
            stopped = replace(drive, limits=(float(f"{-back * step:.6g}"), float(f"{forth * step:.6g}")))
            return replace(design, drives=tuple(stopped if each == drive else each for each in design.drives))

        forth = _last(lambda forth: self._stacks(limited(0, forth)), 0, most_forth + 1)
        most_back = min(most_back, math.floor(extent / step) - forth)
        back = _last(lambda back: self._stacks(limited(back, forth)), 0, most_back + 1)
        if back + forth < _LEAST_SWING:
            return None
        swing = f"{machine.input_text(-back * step)} to {machine.input_text(forth * step)}"
        return Cure("swing", f"Limit {drive.label} to {swing} from the drawn pose.", limited(back, forth))


def _needs_full_turn(task: Mapping[str, Any]) -> bool:
    functions = task.get("functions")
    has_steps = isinstance(functions, list) and any(isinstance(each, dict) and each.get("steps") for each in functions)
    return has_steps or task.get("task") in ("cam", "stroke") or bool(task.get("full_crank") or task.get("closed"))


def _last(works: Callable[[int], bool], good: int, bad: int) -> int:
    """By bisection, a number that works while the next does not; `good` if none above it is found to."""
    while bad - good > 1:
        middle = (good + bad) // 2
        if works(middle):
            good = middle
        else:
            bad = middle
    return good
