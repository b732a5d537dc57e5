"""The masses, forces and gravity of PMKS+, in SI units."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from linkstudio.errors import FileError, listing
from linkstudio.files.importers.draft import Draft, Reading, tidy
from linkstudio.files.importers.pmks.records import ROUNDING, Mechanism
from linkstudio.model.design import Design, Load, Mass
from linkstudio.model.edits import fresh_letter, fresh_name
from linkstudio.model.masses import Inertia, metres
from linkstudio.model.units import INCH, POUND, POUND_FORCE, STANDARD_GRAVITY


class _System(NamedTuple):
    """The units that go with a unit of length, in SI units."""

    mass: float
    inertia: float
    force: float


_SYSTEMS = {
    "cm": _System(1e-3, 1e-4, 1.0),
    "m": _System(1.0, 1.0, 1.0),
    "in": _System(POUND, POUND * INCH**2, POUND_FORCE),
}


def with_loading(reading: Reading, mechanism: Mechanism, draft: Draft, link_names: Mapping[str, str]) -> Reading:
    """They are added last, so that the points which forces need take no part in mending the geometry."""
    design = reading.design
    assert isinstance(design, Design)
    parts: dict[str, list[Inertia]] = {}
    for link, inertia in _inertias(design, mechanism, draft, link_names):
        if inertia.mass < 0 or inertia.about_centre < 0:
            raise FileError(f"The link {link} has a negative mass or inertia.")
        if inertia.mass or inertia.about_centre:
            parts.setdefault(link, []).append(inertia)
    masses = {link: _joined(each, metres(design)) for link, each in parts.items()}
    gravity = (0.0, -STANDARD_GRAVITY) if masses and mechanism.gravity else None
    design, notes = _with_forces(replace(design, masses=masses, gravity=gravity), mechanism, link_names)
    if rough := [draft.point(key) for key, joint in mechanism.joints.items() if joint.has_friction]:
        notes.append(f"Left out: the friction at {listing(rough)}.")
    return reading._replace(design=design, notes=(*reading.notes, *notes))


def _inertias(
    design: Design, mechanism: Mechanism, draft: Draft, link_names: Mapping[str, str]
) -> Iterator[tuple[str, Inertia]]:
    """A slider's block is a mass at its pin."""
    system = _SYSTEMS[mechanism.units]
    blocks = [(key, joint.mass) for key, joint in mechanism.joints.items() if joint.prismatic]
    for link in mechanism.links:
        if link.joints and link.is_piston:
            blocks.append((link.joints[0], link.mass))
        elif link.joints:
            yield link_names[link.key], Inertia(link.mass * system.mass, link.centre, link.inertia * system.inertia)
    for key, mass in blocks:
        point = draft.point(key)
        riders = [slide.link for slide in design.slides.values() if slide.point == point]
        for bearer in [*riders, *design.holders[point]][:1]:
            yield bearer, Inertia(mass * system.mass, design.at[point], 0.0)


def _joined(parts: list[Inertia], unit: float) -> Mass:
    """As one body. A `unit` of length is so many metres."""
    mass = sum(part.mass for part in parts)
    centre = parts[0].centre
    if len(parts) > 1 and mass:
        centre = sum(part.mass * part.centre for part in parts) / mass
    inertia = sum(part.about_centre + part.mass * abs((part.centre - centre) * unit) ** 2 for part in parts)
    return Mass(mass, (centre.real, centre.imag), inertia)


def _with_forces(design: Design, mechanism: Mechanism, link_names: Mapping[str, str]) -> tuple[Design, list[str]]:
    """With notes on those that are left out."""
    bodies = [link for link in mechanism.links if link.key in link_names]
    owners = {key: link_names[link.key] for link in bodies for key in (*link.parts, link.key)}
    at, links = dict(design.at), dict(design.links)
    loads: dict[str, Load] = {}
    notes = []
    for force in mechanism.forces:
        name = tidy(force.name) or "force"
        link = owners.get(force.link)
        span = force.end - force.start
        if link is None or not span:
            notes.append(f"The force {name} is left out: it has no {'direction' if link else 'link'}.")
            continue
        point = next((each for each in links[link] if abs(at[each] - force.start) <= ROUNDING), None)
        if point is None:
            point = fresh_letter(at)
            at[point] = force.start
            links[link] = (*links[link], point)
        vector = span / abs(span) * force.size * _SYSTEMS[mechanism.units].force * (1 if force.outward else -1)
        load = Load(link, point=point, force=(vector.real, vector.imag), follows=force.local)
        loads[fresh_name(name, loads) if name in loads else name] = load
    points = {name: (place.real, place.imag) for name, place in at.items()}
    return replace(design, points=points, links=links, loads=loads), notes
