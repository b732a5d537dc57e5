"""A design's wheels, racks, belts, curved slots and cams, as drawn: the one geometry of its pictures and its parts."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from linkstudio.fabrication.belts import Belt, belt_of
from linkstudio.fabrication.cams import Cam, Slot, curved_joint
from linkstudio.fabrication.racks import rack_bar
from linkstudio.fabrication.trains import SAME_RADIUS, Trains
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import Gear, Rack
from linkstudio.model.gears import Wheel
from linkstudio.model.geometry import Complexes

_COMPASS = np.array([1, 1j, -1, -1j])
_BOUNDING_POINTS = 32  # of a curve, for the room that it needs


class Elements:
    """`racks` and `belts` are by gear, and `slots` and `cams` by slide. A pulley of several belts is listed once."""

    def __init__(self, machines: Machines) -> None:
        design = machines.design
        self.trains = Trains(design)
        self.racks = {
            name: rack_bar(machines, gear, self.trains.pinions[name])
            for name, gear in design.gears.items()
            if isinstance(gear, Rack)
        }
        self.belts: dict[str, Belt] = {
            name: belt_of(design, gear) for name, gear in design.gears.items() if isinstance(gear, Gear) and gear.belt
        }
        self.pulleys: list[Wheel] = []
        for belt in self.belts.values():
            self.pulleys += [new for new in belt.pulleys if not any(_same(new, old) for old in self.pulleys)]
        curved = {name: curved_joint(machines, slide) for name, slide in design.slides.items() if slide.is_curved}
        self.slots = {name: joint for name, joint in curved.items() if isinstance(joint, Slot)}
        self.cams = {name: joint for name, joint in curved.items() if isinstance(joint, Cam)}


_known: WeakKeyDictionary[Machines, Elements] = WeakKeyDictionary()


def elements_of(machines: Machines) -> Elements:
    """Made once, however many poses are painted."""
    if machines not in _known:
        _known[machines] = Elements(machines)
    return _known[machines]


def _same(first: Wheel, second: Wheel) -> bool:
    is_coaxial = (first.link, first.axle) == (second.link, second.axle)
    return is_coaxial and math.isclose(first.radius, second.radius, rel_tol=SAME_RADIUS)


def swept_corners(machines: Machines) -> Complexes:
    """The corners of the box that each element sweeps."""
    elements = elements_of(machines)
    design, lap = machines.design, machines.lap
    discs = [(wheel.axle, wheel.outer_radius) for wheel in elements.trains.wheels]
    discs += [(pulley.axle, pulley.radius) for pulley in elements.pulleys]
    discs += [(slide.point, slide.roller) for slide in design.slides.values() if slide.roller]
    lines = [(rack.link, np.array([*rack.line(0), *rack.line(rack.depth)])) for rack in elements.racks.values()]
    lines += [(slot.link, slot.line) for slot in elements.slots.values()]
    for name, cam in elements.cams.items():
        lines.append((cam.link, cam.outline if cam.pitch_curve is None else cam.pitch_curve))
        if cam.face:
            lines.append((design.slides[name].link, np.array([cam.face.start, cam.face.end])))
    swept = [lap.point(axle) + radius * _COMPASS[:, None] for axle, radius in discs]
    for link, line in lines:
        some = np.linspace(0, len(line) - 1, min(len(line), _BOUNDING_POINTS)).astype(int)
        swept.append(lap.carry(link, line[some, None]))
    lows = [complex(np.nanmin(places.real), np.nanmin(places.imag)) for places in swept]
    highs = [complex(np.nanmax(places.real), np.nanmax(places.imag)) for places in swept]
    return np.array([*lows, *highs], complex)
