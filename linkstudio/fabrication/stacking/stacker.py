"""From a design's machines to its `Stack`: contacts, then layers, then what still clashes and how to cure it."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping

from linkstudio.errors import listing
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.fabrication.stacking.clashes import clashes_in
from linkstudio.fabrication.stacking.clearings import room_round, standoffs
from linkstudio.fabrication.stacking.contacts import Contacts
from linkstudio.fabrication.stacking.cures import Cures
from linkstudio.fabrication.stacking.layering import best_layers, clear_layers
from linkstudio.fabrication.stacking.stack import BACK_PLATE, Pin, Stack
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import GROUND, Design
from linkstudio.progress import Progress, quiet, share

_USUAL_SIZES = PartSizes()


def stack_of(
    machines: Machines, sizes: PartSizes = _USUAL_SIZES, progress: Progress = quiet, with_cures: bool = True
) -> Stack:
    """The machines are those that follow their programs, if they have any. The kit has no kerf."""
    contacts = Contacts(machines, sizes, progress=share(progress, 0, 0.3))
    inventory = contacts.inventory
    layering = best_layers(contacts.rules, share(progress, 0.3, 0.7))
    count = max(layering.layers)
    layers = {name: layering.layers[tier] for name, tier in contacts.tiers.items()}
    reaches = dict(zip(contacts.pins, contacts.rules.reaches(layering.layers), strict=True))
    pins: dict[str, Pin] = {}
    for name, (body, kind, points, parts, _) in contacts.pins.items():
        progress(0.7 + 0.1 * len(pins) / len(contacts.pins))
        room = room_round(contacts, name, layers, reaches)
        parts = tuple(part for part in parts if part not in inventory.sections)
        pins[name] = Pin(kind, body.link, complex(body.marks[0]), 2 * body.radius, *reaches[name], parts, room, points)
    clashes = clashes_in(contacts, layers, reaches)
    cures = Cures(contacts, sizes, clashes, share(progress, 0.8, 1)).found() if clashes and with_cures else ()
    main_parts = {link: inventory.main_part(link) for link in machines.design.links if link != GROUND}
    springs = {spring.name: layers[section] for section, spring in inventory.sections.items()}
    left_out = tuple(name for name in machines.design.springs if name not in springs)
    return Stack(
        kit=contacts.kit,
        clearance=contacts.clearance,
        count=count,
        layers={link: layers[part.name] for link, part in main_parts.items() if part},
        part_layers={part.name: layers.get(part.name, BACK_PLATE) for part in contacts.kit.parts},
        belts={gear: layers[name] for gear, name in inventory.belts.items()},
        pins=pins,
        standoffs=standoffs(contacts) if any(pin.high > count for pin in pins.values()) else (),
        clashes=tuple(clash._replace(cures=cures) for clash in clashes),
        is_least=layering.is_least,
        notes=(
            *_on_the_motion(machines),
            *_on_motors(contacts),
            *_on_parts(contacts, layers),
            *_on_slots(machines.design, contacts, pins, count),
            *_on_springs(contacts, list(springs), left_out),
        ),
        springs=springs,
        left_out=left_out,
    )


def fewest_layers(machines: Machines, progress: Progress = quiet) -> int | None:
    """The count of a stack with the usual sizes and no clash, and none of the rest; None if there is no such stack."""
    contacts = Contacts(machines, _USUAL_SIZES, progress=progress)
    if contacts.unavoidable or clear_layers(contacts.rules, progress) is None:
        return None
    return max(best_layers(contacts.rules, progress).layers)


def _on_springs(contacts: Contacts, stacked: list[str], left_out: tuple[str, ...]) -> Iterator[str]:
    design = contacts.machines.design
    if stacked:
        yield (
            f"{listing(stacked)}: there is room for a body {contacts.kit.spring_width:.3g} {design.units} across, "
            "from eye to eye. Make up thinner eyes with washers."
        )
    for name in left_out:
        why = "its ends meet, or are not on one machine" if design.springs[name].between else "it is a torsion spring"
        yield f"{name} is not stacked, since {why}. See that it has room."


def _on_the_motion(machines: Machines) -> Iterator[str]:
    """What of it has not been tested."""
    for finding in machines.findings:
        yield f"The stack holds only for the motion that is shown. {finding.message}"
    if any(machine.steady is machine and machine.is_cut_off for machine in machines.running):
        yield "The motion neither ends nor repeats, so only a part of it has been tested. Give its drive limits."


def _on_motors(contacts: Contacts) -> Iterator[str]:
    design = contacts.machines.design
    on_axle: dict[str, list[str]] = {}
    for drive in design.drives:
        if drive.link is None:
            continue
        axles = design.shared_points(drive.link, drive.base)
        if not axles:
            yield f"{drive.link} has no pin on {drive.base}, so the stack has no shaft for its motor."
            continue
        on_axle.setdefault(axles[0], []).append(drive.link)
        if GROUND not in (drive.link, drive.base):
            yield (
                f"The motor at {axles[0]} rides on {drive.base} and turns {drive.link}. "
                "Its shaft is stacked as a pin; see that its body has room."
            )
    for axle, links in on_axle.items():
        if len(links) > 1:
            yield f"{listing(links)} have their motors on the one axle {axle}. All but one need a hollow shaft."


def _on_slots(design: Design, contacts: Contacts, pins: Mapping[str, Pin], count: int) -> Iterator[str]:
    """A pin cannot stand in a slot, even if it never meets the pin that runs there. Each plate has its own slots."""
    for link, openings in contacts.kit.openings.items():
        holes = [each for each in openings if each.is_hole and each.purpose in contacts.pins]
        for slot, hole in itertools.product((each for each in openings if not each.is_hole), holes):
            slide = design.slides.get(slot.purpose)
            runner, pivot = pins.get(slide.point if slide else ""), pins[hole.purpose]
            if link == GROUND and runner and not _plates_of(runner, count) & _plates_of(pivot, count):
                continue
            if slot.distance(hole) < (contacts.kit.sizes.hole / 2 + contacts.pins[hole.purpose].body.radius):
                where = "the plate" if link == GROUND else link
                yield (
                    f"In {where}, slot {slot.purpose} runs into the hole for {hole.purpose}, so that pin is not held. "
                    "Move the slide aside, or make its guide as a rail."
                )


def _plates_of(pin: Pin, count: int) -> set[int]:
    return {pin.low, pin.high} & {BACK_PLATE, count + 1}


def _on_parts(contacts: Contacts, layers: Mapping[str, int]) -> Iterator[str]:
    inventory = contacts.inventory
    belts = set(inventory.belts.values())
    for pair in sorted(map(sorted, inventory.mates)):
        if belts.issuperset(pair):
            yield f"{listing(pair)} run on one pulley. Make it wide enough for both."
    pins_through = Counter(pair for pin in inventory.pins for pair in itertools.combinations(sorted(pin.parts), 2))
    for part in inventory.parts:
        main = inventory.main_part(part.link)
        if main is None or part.kind == "roller" or abs(layers[part.name] - layers[main.name]) < 2:
            continue
        if pins_through[min(part.name, main.name), max(part.name, main.name)] < 2:
            yield f"{part.name} is not next to {main.name}, and no two pins join them. Fix both to their axle."
