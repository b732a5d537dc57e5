"""What a maker must know beside the outlines: teeth and modules, the lengths of belts, and what will not work."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from linkstudio.errors import listing
from linkstudio.fabrication.elements import Elements
from linkstudio.fabrication.teeth import USUAL_BACKLASH, contact_ratio
from linkstudio.fabrication.trains import GearWheel, Mesh
from linkstudio.model.design import MOST_TEETH, Design
from linkstudio.model.gears import carrier_of


class Note(NamedTuple):
    text: str
    is_warning: bool = False


def notes_on(design: Design, elements: Elements, backlash: float | None) -> list[Note]:
    warnings = dict.fromkeys(_warnings(design, elements))
    return [*(Note(text, is_warning=True) for text in warnings), *map(Note, _facts(design, elements, backlash))]


def _facts(design: Design, elements: Elements, backlash: float | None) -> Iterator[str]:
    units = design.units
    links: defaultdict[str, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))  # by size and count
    for wheel in elements.trains.wheels:
        links[_tooth_size(wheel, backlash, units)][_tooth_count(wheel, units)].append(wheel.link)
    for rack in elements.racks.values():
        if rack.pinion.teeth:
            links[_tooth_size(rack.pinion, backlash, units)][f"a rack of {rack.teeth} teeth"].append(rack.link)
    for size, by_count in links.items():
        counts = "; ".join(f"{listing(alike)}: {count}" for count, alike in by_count.items())
        yield f"{size}. {counts}."
    for name, belt in elements.belts.items():
        first, second = (2 * pulley.radius for pulley in belt.pulleys)
        crossed = ", crossed," if belt.crossed else ""
        plain = " They are cut without teeth." if design.gears[name].teeth else ""
        yield (
            f"Belt {name}: {belt.length:.6g} {units} long{crossed} "
            f"on pulleys of {first:.6g} and {second:.6g} {units} diameter.{plain}"
        )


def _tooth_size(wheel: GearWheel, backlash: float | None, units: str) -> str:
    if not wheel.teeth:
        return "Without teeth"
    play = USUAL_BACKLASH * wheel.module if backlash is None else backlash
    return f"Module {wheel.module:.5g} {units}, {wheel.pressure_angle:g}°, backlash {play:.3g} {units}"


def _tooth_count(wheel: GearWheel, units: str) -> str:
    if not wheel.form:
        return f"{2 * wheel.radius:.6g} {units} in diameter"
    inner = " internal" if wheel.internal else ""
    undercut = ", undercut" if wheel.form.is_undercut else ""
    return f"{wheel.teeth}{inner} teeth{undercut}"


def _warnings(design: Design, elements: Elements) -> Iterator[str]:
    for name, mesh in elements.trains.meshes.items():
        if not mesh.is_toothed:
            yield _toothless(mesh)
        elif mesh.clash:
            yield _clashing(mesh)
        elif mesh.first.form and (ratio := contact_ratio(mesh.first.form, mesh.second.form)) < 1:
            yield _losing_contact(name, ratio)
    for name, pinion in elements.trains.pinions.items():
        if not pinion.form:
            yield f"Gear {name} has no whole number of teeth that suits its train, so its rack is a plain bar."
        elif (ratio := contact_ratio(pinion.form, None)) < 1:
            yield _losing_contact(name, ratio)
    for wheel in elements.trains.wheels:
        yield from _crowding(design, wheel)
    for name, cam in elements.cams.items():
        if cam.undercut is not None:
            digits = 3 - math.floor(math.log10(design.size))
            x, y = (round(value, digits) + 0.0 for value in (cam.undercut.real, cam.undercut.imag))
            yield (
                f"Cam {name} is undercut near ({x:g}, {y:g}): "
                "its roller cannot follow the path there. Use a smaller roller or a larger cam."
            )


def _toothless(mesh: Mesh) -> str:
    start = f"No whole numbers of teeth, up to {MOST_TEETH}, suit gear {mesh.name} and its train"
    plain = [wheel.link for wheel in (mesh.first, mesh.second) if not wheel.teeth]
    if not plain:
        return f"{start}: the teeth of {mesh.first.link} and {mesh.second.link} differ in size, and will not mesh."
    return f"{start}: only the pitch circle of {listing(plain)} is cut."


def _clashing(mesh: Mesh) -> str:
    words = (
        f"{mesh.first.link} and {mesh.second.link} cannot be assembled at this spacing: "
        f"in gear {mesh.name}, the teeth miss their gaps by {mesh.clash:.2f} of a pitch."
    )
    for planet in (mesh.first, mesh.second):
        mates = [each.mate(planet) for each in planet.meshes]
        for sun, ring in itertools.permutations(mates, 2):
            if ring.internal and not sun.internal and sun.axle == ring.axle and sun.teeth and ring.teeth:
                step = 360 / (sun.teeth + ring.teeth)
                return (
                    f"{words} With {sun.teeth} and {ring.teeth} teeth, planets must be a multiple of {step:.6g}° apart."
                )
    return words


def _losing_contact(name: str, ratio: float) -> str:
    return (
        f"Gear {name} has a contact ratio of only {math.floor(100 * ratio) / 100:g}, so it will run unevenly. "
        "Give it more teeth."
    )


def _crowding(design: Design, wheel: GearWheel) -> Iterator[str]:
    """Of two wheels that mesh with this one on the same carrier, and not with each other."""
    for first, second in itertools.combinations(wheel.meshes, 2):
        one, other = first.mate(wheel), second.mate(wheel)
        carriers = {carrier_of(design, design.gears[mesh.name]) for mesh in (first, second)}
        if one is other or one.internal or other.internal or len(carriers) > 1:
            continue
        are_mates = any(mesh.mate(one) is other for mesh in one.meshes)
        if not are_mates and abs(one.centre - other.centre) < one.outer_radius + other.outer_radius:
            yield f"The wheels of {one.link} and {other.link} overlap, so they cannot lie in one plane."
