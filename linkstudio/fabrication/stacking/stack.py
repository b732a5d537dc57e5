"""A `Stack`: the layer of each part, the reach of each pin, and what still collides.

Layers count from 1, next to the back plate, to `count`. The back plate is 0, and a front plate is `count` + 1.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from linkstudio.errors import listing
from linkstudio.fabrication.parts import Kit
from linkstudio.model.design import Design

BACK_PLATE = 0

PinKind = Literal["joint", "pivot", "shaft", "slider", "dowel"]


class Pin(NamedTuple):
    """A pin through the layers from `low` to `high`, which `link` carries. It is drawn `at` a place.

    A ``joint`` joins moving links, a ``pivot`` stands in a plate, and a ``shaft`` is a motor's. A ``slider`` runs in
    a slot, and a ``dowel`` joins parts of one link. `parts` are those in the layers that have a hole or a slot for it.
    `room` is, for each layer that it crosses and the next on either side, the greatest radius that a spacer or a head
    may have there and stay clear of all else. `diameter` is that of its widest hole, in which it has play.
    It has several `points` where they share a hole, and none if it is a dowel or a slider's second pin.
    """

    kind: PinKind
    link: str
    at: complex
    diameter: float
    low: int
    high: int
    parts: tuple[str, ...]
    room: Mapping[int, float]
    points: tuple[str, ...] = ()


class Cure(NamedTuple):
    """A change that has been tried: the `design` that results has a stack with no clash."""

    kind: Literal["width", "bend", "swing", "layers"]
    words: str
    design: Design


class Clash(NamedTuple):
    """The part or pin `first` meets `second`, which is what `kind` says. `links` carry the two.

    It happens in `spans` of the travel of the machine in place `machine` among those that run. It is worst near the
    place `at`, when the machines have the `travels` and the `inputs`, one for each. `words` say so in a sentence.
    """

    kind: Literal["part", "pin", "obstacle"]
    first: str
    second: str
    links: tuple[str, str]
    layer: int
    machine: int
    spans: tuple[tuple[float, float], ...]
    travels: tuple[float, ...]
    at: complex
    words: str
    cures: tuple[Cure, ...] = ()
    inputs: tuple[float, ...] = ()

    @property
    def travel(self) -> float:
        return self.travels[self.machine]

    def happens_at(self, travel: float) -> bool:
        return any(start <= travel <= end for start, end in self.spans)


@dataclass(frozen=True)
class Stack:
    """`layers` are by moving link, and `part_layers` by the name of a part of the `kit`, in which the frame has 0.

    `belts` gives each belt's layer, by gear. `pins` are by point; one that has no point has a name of its own.
    `springs` gives the layer of each spring, strut and damper, but for those that are `left_out` of the stack.
    `standoffs` are clear places for posts, as wide as a bar, that hold a front plate.
    `is_least` says that no stack has fewer layers or, if there are `clashes`, that none has fewer of those.
    With `clashes_beyond_task`, there would be none if the input kept to the range of the design's task.
    """

    kit: Kit
    clearance: float
    count: int
    layers: Mapping[str, int]
    part_layers: Mapping[str, int]
    belts: Mapping[str, int]
    pins: Mapping[str, Pin]
    standoffs: tuple[complex, ...]
    clashes: tuple[Clash, ...]
    is_least: bool
    notes: tuple[str, ...] = ()
    springs: Mapping[str, int] = field(default_factory=dict)
    left_out: tuple[str, ...] = ()
    clashes_beyond_task: bool = False

    @property
    def has_front_plate(self) -> bool:
        return any(pin.high > self.count for pin in self.pins.values())

    @property
    def cures(self) -> tuple[Cure, ...]:
        """Those of all the clashes, each once."""
        return tuple({cure.words: cure for clash in self.clashes for cure in clash.cures}.values())

    @property
    def summary(self) -> str:
        layers = "1 layer" if self.count == 1 else f"{self.count} layers"
        plates = "between two plates" if self.has_front_plate else "on the back plate"
        if self.clashes:
            clashes = "1 clash" if len(self.clashes) == 1 else f"{len(self.clashes)} clashes"
            proof = "No stack has fewer." if self.is_least else "It is not proved that no stack has fewer."
            if self.clashes_beyond_task:
                proof = "Within its task's range, nothing need collide."
            return f"{layers} {plates}, with {clashes}. {proof}"
        proof = "No stack has fewer layers." if self.is_least else "It is not proved that fewer would not do."
        but = f", leaving out {listing(self.left_out)}" if self.left_out else ""
        return f"{layers} {plates}, and nothing collides{but}. {proof}"
