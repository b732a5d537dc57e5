"""Which bodies would meet if they shared a layer, and the `Rules` that follow."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from linkstudio.errors import DesignError
from linkstudio.fabrication.parts import Kit
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.fabrication.stacking.bodies import Body
from linkstudio.fabrication.stacking.gaps import Gap, Gaps
from linkstudio.fabrication.stacking.inventory import Inventory
from linkstudio.fabrication.stacking.rules import Rules, Span
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.skeleton import Groups
from linkstudio.model.design import GROUND
from linkstudio.progress import Progress, quiet

MOST_PARTS = 300  # every pair is compared

ContactKind = Literal["parts", "pin", "pins", "obstacle"]


class Contact(NamedTuple):
    """Of two parts, a part and a pin, two pins in one part, or a part and an obstacle."""

    kind: ContactKind
    first: Body
    second: Body
    gap: Gap


class Contacts:
    """`found` are all of them, and `unavoidable` those that are clashes in any stack. `tiers` are by part.

    `gaps` may be those of a design that moves alike.
    """

    def __init__(
        self, machines: Machines, sizes: PartSizes, gaps: Gaps | None = None, progress: Progress = quiet
    ) -> None:
        self.machines = machines
        self.kit = Kit(machines, sizes._replace(kerf=0.0))
        if len(self.kit.parts) > MOST_PARTS:
            raise DesignError(f"The design has {len(self.kit.parts)} parts, and at most {MOST_PARTS} can be stacked.")
        self.inventory = Inventory(machines, self.kit)
        if not self.inventory.parts:
            raise DesignError("The sketch has no link to stack.")
        self.clearance = self.kit.sizes.clearance
        self.gaps = gaps or Gaps(machines)
        self.pins = {pin.body.name: pin for pin in self.inventory.pins}
        self.tiers = self._tiers()
        self.found = []
        pairs = list(self._pairs())
        for done, (kind, first, second) in enumerate(pairs):
            progress(done / len(pairs))
            gap = self.gaps.least(first, second, self.clearance, self.inventory.tolerance)
            if gap.least < self.clearance:
                self.found.append(Contact(kind, first, second, gap))
        self.unavoidable = [contact for contact in self.found if self._is_unavoidable(contact)]
        self.rules = self._rules()

    def _tiers(self) -> dict[str, int]:
        places = {name: place for place, name in enumerate(self.inventory.layered)}
        groups = Groups((places[first], places[second]) for first, second in self.inventory.mates)
        leaders = sorted({groups[place] for place in places.values()})
        return {name: leaders.index(groups[place]) for name, place in places.items()}

    def _pairs(self) -> Iterator[tuple[ContactKind, Body, Body]]:
        """Where two pins meet, one also meets a part round the other, unless a slot leads it through that part."""
        inventory = self.inventory
        bodies = inventory.layered.values()
        for first, second in itertools.combinations(bodies, 2):
            if frozenset((first.name, second.name)) not in inventory.mates:
                yield "parts", first, second
        for body, pin in itertools.product(bodies, inventory.pins):
            if body.name not in pin.parts:
                yield "pin", body, pin.body
        for pin, other in itertools.combinations(inventory.pins, 2):
            if pin.body.link != other.body.link and self._share_a_slot(pin.body.name, other.body.name):
                yield "pins", pin.body, other.body
        for body, obstacle in itertools.product(bodies, inventory.obstacles):
            if body.link != GROUND:
                yield "obstacle", body, obstacle

    def _share_a_slot(self, first: str, second: str) -> bool:
        guides = {slide.guide for slide in self.machines.design.slides.values()}
        shared = set(self.pins[first].parts) & set(self.pins[second].parts)
        return any(self.inventory.layered[part].link in guides for part in shared)

    def _members(self, pin: str) -> tuple[int, ...]:
        return tuple(sorted({self.tiers[part] for part in self.pins[pin].parts}))

    def _is_unavoidable(self, contact: Contact) -> bool:
        if contact.kind == "parts":
            return self.tiers[contact.first.name] == self.tiers[contact.second.name]
        if contact.kind == "pin":
            return self.tiers[contact.first.name] in self._members(contact.second.name)
        return True

    def _rules(self) -> Rules:
        apart = []
        sweepers: dict[str, list[int]] = {name: [] for name in self.pins}
        for contact in self.found:
            if self._is_unavoidable(contact):
                continue
            tier = self.tiers[contact.first.name]
            if contact.kind == "pin":
                sweepers[contact.second.name].append(tier)
            else:
                apart.append((tier, self.tiers[contact.second.name]))
        spans = tuple(
            Span(self._members(name), pin.is_anchored, tuple(sweepers[name])) for name, pin in self.pins.items()
        )
        return Rules(max(self.tiers.values()) + 1, tuple(apart), spans, self._fixed())

    def _fixed(self) -> Mapping[int, int]:
        fixed: dict[int, int] = {}
        fixed_by: dict[int, str] = {}
        for link, shape in self.machines.design.shapes.items():
            part = self.inventory.main_part(link)
            if shape.layer is None or part is None:
                continue
            tier = self.tiers[part.name]
            if fixed.setdefault(tier, shape.layer) != shape.layer:
                raise DesignError(
                    f"{fixed_by[tier]} is fixed in layer {fixed[tier]} and {link} in layer {shape.layer}, "
                    "but they must share a layer to work on each other. Free one of them."
                )
            fixed_by[tier] = link
        return fixed
