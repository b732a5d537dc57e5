"""The contacts that are clashes in a stack, and the sentences that tell of them."""

import math
from collections.abc import Iterator, Mapping

from linkstudio.fabrication.stacking.bodies import Body
from linkstudio.fabrication.stacking.contacts import Contact, Contacts
from linkstudio.fabrication.stacking.gaps import Meeting
from linkstudio.fabrication.stacking.rules import Reach
from linkstudio.fabrication.stacking.stack import Clash
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import GROUND, Drive
from linkstudio.model.directions import drive_reading

_DIGITS = 5  # of an input or a time


def clashes_in(contacts: Contacts, layers: Mapping[str, int], reaches: Mapping[str, Reach]) -> list[Clash]:
    """A spring's sections clash as one."""
    clashes: dict[tuple[str, str, str], Clash] = {}
    for clash in _of_bodies(contacts, layers, reaches):
        key = (clash.kind, clash.first, clash.second)
        known = clashes.get(key)
        clashes[key] = known._replace(spans=tuple(sorted({*known.spans, *clash.spans}))) if known else clash
    return list(clashes.values())


def _name(contacts: Contacts, body: Body) -> str:
    spring = contacts.inventory.sections.get(body.name)
    return spring.name if spring else body.name


def _link(contacts: Contacts, body: Body) -> str:
    return GROUND if body.name in contacts.inventory.sections else body.link


def _of_bodies(contacts: Contacts, layers: Mapping[str, int], reaches: Mapping[str, Reach]) -> Iterator[Clash]:
    running = contacts.machines.running
    for contact in contacts.found:
        kind, first, second, gap = contact
        layer = max(reaches[first.name].low, reaches[second.name].low, 1) if kind == "pins" else layers[first.name]
        if kind == "parts" and layer != layers[second.name]:
            continue
        if kind == "pin" and not reaches[second.name].holds(layer):
            continue
        meeting = contacts.gaps.meeting(first, second, gap, contacts.clearance)
        yield Clash(
            kind="part" if kind == "parts" else "obstacle" if kind == "obstacle" else "pin",
            first=_name(contacts, first),
            second=_name(contacts, second),
            links=(_link(contacts, first), _link(contacts, second)),
            layer=layer,
            machine=meeting.machine,
            spans=meeting.spans,
            travels=meeting.travels,
            inputs=tuple(
                float(each.input_at(at)) if at else 0.0 for each, at in zip(running, meeting.travels, strict=True)
            ),
            at=meeting.at,
            words=f"{_what(contacts, contact, meeting)} in layer {layer}, {_when(contacts, meeting)}.",
        )


def _what(contacts: Contacts, contact: Contact, meeting: Meeting) -> str:
    def pin(name: str) -> str:
        if not contacts.pins[name].points:
            return f"the {name}"
        return f"the motor's shaft at {name}" if contacts.pins[name].kind == "shaft" else f"pin {name}"

    first, second = _name(contacts, contact.first), _name(contacts, contact.second)
    if contact.kind == "pins":
        slider, other = sorted((first, second), key=lambda name: contacts.pins[name].kind != "slider")
        return f"{pin(slider)} runs along its slot into {pin(other)}"
    if contact.kind == "pin":
        second = pin(second)
    if meeting.gap > 0:
        return f"{first} comes within {meeting.gap:.2g} {contacts.machines.design.units} of {second}"
    return f"{first} hits {second}"


def _when(contacts: Contacts, meeting: Meeting) -> str:
    running = contacts.machines.running
    if meeting.is_constant:
        return "in every pose"
    poses = []
    for machine, travel in zip(running, meeting.travels, strict=True):
        if travel and machine.drive:
            poses.append(_pose_words(machine, machine.drive, travel))
    return f"at {' and '.join(poses)}" if poses else "in the drawn pose"


def _pose_words(machine: Mechanism, drive: Drive, travel: float) -> str:
    """As the play bar reads it, such as "crank angle 40°"."""
    if machine.steady is not machine:
        return f"{travel:.{_DIGITS}g} s of {drive.label}"
    reading = drive_reading(machine.design, drive)
    value = reading.at(float(machine.input_at(travel)))
    is_one_turn = machine.input_range is None and math.isclose(machine.circuit.length, math.tau)
    if reading.noun == "angle" and is_one_turn:
        value %= 360
    return f"{drive.slide or drive.link} {reading.noun} {machine.input_text(float(f'{value:.{_DIGITS}g}'))}"
