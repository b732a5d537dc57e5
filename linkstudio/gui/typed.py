"""The values that the user has typed, which later typing keeps.

A value counts as typed for as long as the design still has it, so a drag that changes it lets it go, and undoing
that drag brings it back.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Literal, NamedTuple

from linkstudio.errors import DesignError, listing
from linkstudio.gui.widgets import short
from linkstudio.kinematics.reshape import set_angle, set_corner, set_length, set_offset
from linkstudio.model.design import GROUND, MILLIMETRES, Design
from linkstudio.model.directions import directions
from linkstudio.model.dragging import set_coordinate
from linkstudio.model.edits import Part, has, set_slide
from linkstudio.model.geometry import bearing
from linkstudio.model.locks import HOLDS, Condition, kept_angle, kept_coordinate, kept_length
from linkstudio.model.shapes import axis, equal_lengths, slide_offset

_AXES = {"x": 1 + 0j, "y": 1j}
_SAME_ANGLE = 1e-6  # degrees; round-off after many edits is well below this


class Quantity(NamedTuple):
    """Something that can be typed.

    Its `names` are two points for a length, three for a corner and one for x or y; a link for a direction; and a
    slide for a slope or an offset.
    """

    kind: Literal["length", "corner", "x", "y", "direction", "slope", "offset"]
    names: tuple[str, ...]

    @property
    def label(self) -> str:
        names = "–".join(self.names)
        if self.kind == "length":
            return names
        if self.kind == "corner":
            return f"∠{names}"
        return f"the {'angle' if self.is_angle else self.kind} of {names}"

    @property
    def is_angle(self) -> bool:
        return self.kind in ("corner", "direction", "slope")

    @property
    def parts(self) -> list[Part]:
        if self.kind in ("slope", "offset"):
            return [Part("slide", self.names[0])]
        if self.kind == "direction":
            return [Part("link", self.names[0])]
        return [Part("point", name) for name in self.names]

    def is_same(self, other: "Quantity") -> bool:
        """A length or a corner is the same from either end."""
        return self.kind == other.kind and self.names in (other.names, other.names[::-1])

    def read(self, design: Design) -> float:
        """NaN if the design has no such thing."""
        if not all(has(design, part) for part in self.parts):
            return math.nan
        name = self.names[0]
        if self.kind == "slope":
            return design.slides[name].angle
        if self.kind == "offset":
            offset = slide_offset(design, name)
            return offset.distance if offset else math.nan
        if self.kind == "direction":
            return _direction(design, name)
        if not design.common_links(*self.names) and self.kind not in _AXES:
            return math.nan
        value = self.condition(design).value
        return math.degrees(value) if self.is_angle else value

    def text(self, design: Design) -> str:
        value = self.read(design)
        return f"{short(value, 360)}°" if self.is_angle else f"{short(value, design.size)} {design.units}"

    def has_value(self, design: Design, value: float) -> bool:
        error = self.read(design) - value
        if self.is_angle:
            return abs((error + 180) % 360 - 180) <= _SAME_ANGLE
        return abs(error) <= HOLDS * design.size

    def condition(self, design: Design) -> Condition:
        """That a length, a corner or a coordinate stays as it is."""
        if self.kind == "length":
            return kept_length(design, *self.names)
        if self.kind == "corner":
            return kept_angle(design, *self.names)
        return kept_coordinate(design, self.names[0], _AXES[self.kind])

    def write(self, design: Design, value: float, kept: Sequence[Condition] = ()) -> Design:
        name = self.names[0]
        if self.kind == "length":
            return set_length(design, name, self.names[1], value, kept)
        if self.kind == "corner":
            return set_corner(design, self.names, value, kept)
        if self.kind == "direction":
            return set_angle(design, name, value, _direction(design, name))
        if self.kind == "slope":
            return set_slide(design, name, replace(design.slides[name], angle=value))
        if self.kind == "offset":
            return set_offset(design, name, value)
        return set_coordinate(design, name, _AXES[self.kind], value, kept)


class TypedValues:
    def __init__(self) -> None:
        self._values: dict[Quantity, set[float]] = defaultdict(set)  # in millimetres or degrees

    def remember(self, design: Design, quantity: Quantity) -> None:
        known = quantity
        if quantity.kind == "length":  # it may have been typed from its other end
            known = next(filter(quantity.is_same, self._values), quantity)
        self._values[known].add(quantity.read(design) * _stored_per_unit(design, quantity))

    def rename(self, part: Part, name: str) -> None:
        for quantity, values in list(self._values.items()):
            if part in quantity.parts:
                names = tuple(name if each == part.name else each for each in quantity.names)
                self._values[quantity._replace(names=names)] |= values

    def standing(self, design: Design) -> list[Quantity]:
        """The quantities that have a value which was typed for them."""
        return [
            quantity
            for quantity, values in self._values.items()
            if any(quantity.has_value(design, value / _stored_per_unit(design, quantity)) for value in values)
        ]

    def conditions(self, design: Design) -> list[Condition]:
        """That the typed lengths and corners stay."""
        return _as_conditions(design, [each for each in self.standing(design) if each.kind in ("length", "corner")])

    def write(
        self,
        design: Design,
        quantity: Quantity,
        value: float,
        also: Collection[Quantity] = (),
        instead_of: Collection[Quantity] = (),
    ) -> Design:
        """The design with a value set. Typed lengths hold, or else it is refused.

        The other typed values hold if they can, and so do the quantities `also`. Those that this one is typed
        `instead_of` are free, as are the lengths that are locked equal to it.
        """
        others = self._standing_beside(design, quantity, instead_of)
        kinds = ("length", "corner", "x", "y") if quantity.kind in _AXES else ("length", "corner")
        wanted = [each for each in (*others, *also) if each.kind in kinds]
        lengths = [each for each in others if each.kind == "length"]
        try:
            result = quantity.write(design, value, _as_conditions(design, wanted))
        except DesignError:
            result = quantity.write(design, value, _as_conditions(design, lengths))
        for each in others:
            if each.kind in ("direction", "offset"):  # these cannot be conditions, so they are set again
                former = each.read(design)
                if not each.has_value(result, former):
                    result = _put_back(result, each, former, [quantity, *self.standing(result)])
        return result

    def _standing_beside(self, design: Design, quantity: Quantity, instead_of: Collection[Quantity]) -> list[Quantity]:
        """The typed values that setting a quantity is not meant to change."""
        freed = [quantity, *instead_of]
        if quantity.kind == "length":
            freed += [Quantity("length", tuple(pair)) for pair in equal_lengths(design, *quantity.names)]
        return [each for each in self.standing(design) if not any(each.is_same(other) for other in freed)]

    def changes(self, before: Design, after: Design, but: Quantity | None = None) -> str:
        """The typed values that an edit has changed, in words; empty if there are none."""
        phrases = []
        for each in self.standing(before):
            is_meant = but is not None and each.is_same(but)
            if not is_meant and not each.has_value(after, each.read(before)):
                phrases.append(f"{each.label} from the {each.text(before)} that you typed to {each.text(after)}")
        return listing(phrases)


def _direction(design: Design, link: str) -> float:
    """As the table of values gives it; but the ground's is that of its own line, so that it can be turned."""
    ends = axis(design, link)
    if ends is None:
        return math.nan
    return bearing(design.at[ends[1]] - design.at[ends[0]]) if link == GROUND else directions(design)[link].angle


def _stored_per_unit(design: Design, quantity: Quantity) -> float:
    """Lengths are stored in millimetres, so that they outlast a change of units."""
    return 1.0 if quantity.is_angle else MILLIMETRES[design.units]


def _as_conditions(design: Design, quantities: list[Quantity]) -> list[Condition]:
    return [
        each.condition(design)._replace(name=f"{each.label}, which you typed as {each.text(design)}")
        for each in quantities
    ]


def _put_back(design: Design, quantity: Quantity, value: float, others: list[Quantity]) -> Design:
    """Give a quantity its value again, if that leaves the others as they are."""
    with suppress(DesignError):
        result = quantity.write(design, value)
        if all(each.has_value(result, each.read(design)) for each in others):
            return result
    return design
