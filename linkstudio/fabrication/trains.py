"""The wheels of a design's gears, with whole numbers of teeth that are in mesh as drawn.

A *train* is the wheels that mesh with each other, directly or through others, and so share a module. Its first gear's
`phase` places one tooth, and the meshes place all the rest. What a mesh asks of the two phases holds in every pose, so
a design that is redrawn has its teeth where the motion had taken them.

Numbers that are not given follow from the ratios alone, and not from the size, so they stay as an axle is dragged.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from linkstudio.fabrication.teeth import FINE, USUAL_BACKLASH, ToothForm, addendum, wheel_outline
from linkstudio.model.design import MOST_TEETH, Design, Gear, Rack
from linkstudio.model.gears import Wheel, exact_ratio, wheels
from linkstudio.model.geometry import Complexes

SAME_RADIUS = 1e-3  # of a radius: the planets of a drawing with rounded coordinates still have one sun
_IN_MESH = 0.01  # of a pitch, which is within the usual backlash
_FEWEST_TEETH = 3
_UNCUT_TEETH = 17  # the fewest that are not undercut at 20°
_STEEP_TEETH = 12  # on the smallest wheel, where that would give the largest more than
_MANY_TEETH = 100
_RING_SURPLUS = 10  # teeth more than its pinion, with which a ring needs next to no relief
_FURTHER_TRIES = 6  # multiples of the least numbers, for planets that do not go in
_RIM_MODULES, _RIM_SHARE = 3.5, 0.1  # a ring is so much larger than its pitch circle, whichever is more


@dataclass(eq=False)
class GearWheel:
    """A pitch circle about `centre`, as drawn. `phase` is the direction of a tooth, in radians.

    It has no `teeth` if no whole number will do.
    """

    link: str
    axle: str
    centre: complex
    radius: float
    internal: bool
    pressure_angle: float
    teeth: int | None
    phase: float = 0.0
    meshes: list[Mesh] = field(default_factory=list, repr=False)

    @property
    def module(self) -> float:
        """Without teeth, that of a wheel of many, for the sizes that follow from it."""
        return 2 * self.radius / (self.teeth or _MANY_TEETH)

    @property
    def form(self) -> ToothForm | None:
        if not self.teeth:
            return None
        if not self.internal:
            return ToothForm(self.teeth, self.pressure_angle)
        pinions = {mesh.mate(self).teeth for mesh in self.meshes if mesh.is_toothed}
        return ToothForm(self.teeth, self.pressure_angle, tuple(sorted(filter(None, pinions))) or (_FEWEST_TEETH,))

    @property
    def root_radius(self) -> float:
        return self.form.root_radius * self.module if self.form else self.radius

    @property
    def outer_radius(self) -> float:
        """Of its tips, or of a ring's rim."""
        if self.internal:
            return self.radius + max(_RIM_MODULES * self.module, _RIM_SHARE * self.radius)
        return self.radius + (self.module * addendum(self.pressure_angle) if self.teeth else 0.0)

    def outline(self, backlash: float | None = None) -> Complexes:
        """Of its teeth, which it must have."""
        assert self.form
        play = USUAL_BACKLASH if backlash is None else backlash / self.module
        return self.centre + self.module * cmath.exp(1j * self.phase) * wheel_outline(self.form, play, FINE)


class Mesh(NamedTuple):
    """Of the gear `name`. `ratio` is the first wheel's teeth over the second's; None if no whole numbers give it."""

    name: str
    first: GearWheel
    second: GearWheel
    ratio: Fraction | None

    def mate(self, wheel: GearWheel) -> GearWheel:
        return self.second if wheel is self.first else self.first

    def growth(self, wheel: GearWheel) -> Fraction | None:
        """Its mate's teeth over those of a wheel."""
        return self.ratio and (1 / self.ratio if wheel is self.first else self.ratio)

    @property
    def is_toothed(self) -> bool:
        first, second = self.first.teeth, self.second.teeth
        return bool(first and second and Fraction(first, second) == self.ratio)

    def contact(self, wheel: GearWheel) -> float:
        """The direction of the pitch point from a wheel's axle."""
        mate = self.mate(wheel)
        return cmath.phase(wheel.centre - mate.centre if mate.internal else mate.centre - wheel.centre)

    def mating_phase(self, wheel: GearWheel) -> float:
        """The phase with which its mate has a gap for each of a wheel's teeth."""
        mate = self.mate(wheel)
        assert wheel.teeth and mate.teeth
        sense = 1 if wheel.internal or mate.internal else -1
        rolled = wheel.teeth * (wheel.phase - self.contact(wheel))
        return self.contact(mate) + math.remainder(sense * rolled + math.pi, math.tau) / mate.teeth

    @property
    def clash(self) -> float:
        """The share of a pitch by which the teeth miss their gaps, where a loop of wheels leaves them no choice."""
        if not (self.is_toothed and self.second.teeth):
            return 0.0
        pitches = (self.second.phase - self.mating_phase(self.first)) * self.second.teeth / math.tau
        miss = abs(math.remainder(pitches, 1))
        return miss if miss > _IN_MESH else 0.0


class Trains:
    """A wheel that is in several meshes is among the `wheels` once. `pinions` are those of the racks, by gear.

    `leading` are the gears whose `phase` counts: the first of each train.
    """

    def __init__(self, design: Design) -> None:
        self.wheels: list[GearWheel] = []
        self.meshes: dict[str, Mesh] = {}
        self.pinions: dict[str, GearWheel] = {}
        self.leading: list[str] = []
        self._on_axle: dict[tuple[str, str], list[GearWheel]] = {}
        firsts = {}
        for name, gear in design.gears.items():
            if isinstance(gear, Rack):
                (pinion,) = wheels(design, gear)
                firsts[name] = self.pinions[name] = self._wheel(design, pinion, gear, gear.teeth)
            elif gear.belt is None:
                pair = zip(wheels(design, gear), gear.teeth or (None, None), strict=True)
                first, second = (self._wheel(design, wheel, gear, teeth) for wheel, teeth in pair)
                mesh = self.meshes[name] = Mesh(name, first, second, _whole_ratio(gear))
                first.meshes.append(mesh)
                second.meshes.append(mesh)
                firsts[name] = first
        counted: set[GearWheel] = set()
        for first in firsts.values():
            if first not in counted:
                train = [first, *(mesh.mate(wheel) for wheel, mesh in _spread(first))]
                counted.update(train)
                _count_teeth(train)
        placed: set[GearWheel] = set()
        for name, first in firsts.items():
            if first not in placed:
                self.leading.append(name)
                placed.update(_place_teeth(first, math.radians(design.gears[name].phase)))

    def _wheel(self, design: Design, wheel: Wheel, gear: Gear | Rack, teeth: int | None) -> GearWheel:
        """The one that an earlier gear has put there, or else a new one."""
        others = self._on_axle.setdefault((wheel.link, wheel.axle), [])
        for other in others:
            is_alike = (other.internal, other.pressure_angle) == (wheel.internal, gear.pressure_angle)
            counts_agree = not teeth or other.teeth in (None, teeth)
            if is_alike and counts_agree and math.isclose(other.radius, wheel.radius, rel_tol=SAME_RADIUS):
                other.teeth = other.teeth or teeth
                return other
        centre = design.at[wheel.axle]
        made = GearWheel(wheel.link, wheel.axle, centre, wheel.radius, wheel.internal, gear.pressure_angle, teeth)
        others.append(made)
        self.wheels.append(made)
        return made


def _whole_ratio(gear: Gear) -> Fraction | None:
    ratio = abs(exact_ratio(gear))
    fraction = Fraction(ratio).limit_denominator(MOST_TEETH)
    return fraction if float(fraction) == ratio else None


def _spread(start: GearWheel, toothed: bool = False) -> Iterator[tuple[GearWheel, Mesh]]:
    """The meshes that lead on to each further wheel of a train, each with the wheel that it leads from."""
    queue = [start]
    seen = {start}
    for wheel in queue:
        for mesh in wheel.meshes:
            mate = mesh.mate(wheel)
            if mate not in seen and (mesh.is_toothed or not toothed):
                seen.add(mate)
                queue.append(mate)
                yield wheel, mesh


def _place_teeth(start: GearWheel, phase: float) -> list[GearWheel]:
    """Returns the wheels that this has placed."""
    start.phase = phase
    placed = [start]
    for wheel, mesh in _spread(start, toothed=True):
        mesh.mate(wheel).phase = mesh.mating_phase(wheel)
        placed.append(mesh.mate(wheel))
    return placed


def _count_teeth(train: list[GearWheel]) -> None:
    given = [wheel for wheel in train if wheel.teeth]
    for start in given:
        for wheel, mesh in _spread(start):
            teeth = (wheel.teeth or 0) * (mesh.growth(wheel) or Fraction(0))
            if not mesh.mate(wheel).teeth and teeth.denominator == 1 and _FEWEST_TEETH <= teeth <= MOST_TEETH:
                mesh.mate(wheel).teeth = int(teeth)
    if given or not (least := _least_teeth(train[0])):
        return
    multiples = _multiples(least)
    for multiple in [*multiples, *multiples[:1]]:  # the best again, if the planets go in with none
        for wheel, fewest in least.items():
            wheel.teeth = multiple * fewest
        _place_teeth(train[0], 0.0)
        if not any(mesh.clash for wheel in train for mesh in wheel.meshes):
            return


def _least_teeth(start: GearWheel) -> dict[GearWheel, int]:
    """The least whole numbers that give all the ratios of a train; nothing if there are none."""
    sizes = {start: Fraction(1)}
    for wheel, mesh in _spread(start):
        growth = mesh.growth(wheel)
        if growth is None:
            return {}
        sizes[mesh.mate(wheel)] = sizes[wheel] * growth
    common = math.lcm(*(size.denominator for size in sizes.values()))
    return {wheel: int(size * common) for wheel, size in sizes.items()}


def _multiples(least: Mapping[GearWheel, int]) -> list[int]:
    """Those of the least numbers that can be cut, the best first."""
    fewest, most = min(least.values()), max(least.values())
    wanted = min(max(_MANY_TEETH * fewest / most, _STEEP_TEETH), _UNCUT_TEETH) / fewest
    for ring in least:
        if ring.internal:
            surplus = min(least[ring] - least[mesh.mate(ring)] for mesh in ring.meshes)
            wanted = max(wanted, _RING_SURPLUS / max(surplus, 1))
    largest = MOST_TEETH // most
    best = min(math.ceil(wanted), largest)
    if best * fewest < _FEWEST_TEETH:
        return []
    return list(range(best, min(best + _FURTHER_TRIES, largest) + 1))
