"""From the records of PMKS+ to a design."""

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import Axle, Draft, Reading
from linkstudio.files.importers.pmks.loading import with_loading
from linkstudio.files.importers.pmks.records import Joint, Mechanism, Mesh
from linkstudio.model.design import GROUND, MOST_TEETH, Drive

# The proportions of a cylinder, which set its stroke.
_BORE_RADIUS = 0.15  # of the cylinders' scale
_CLEARANCE = 1.4  # bore radii, behind the piston when it is fully in
_HALF_PISTON = 3.84  # bore radii


def build(mechanism: Mechanism) -> Reading:
    joints = mechanism.joints
    pin_of = _pins_of_sliders(mechanism)
    draft = Draft("PMKS+", mechanism.units, mechanism.rounding)
    for key, joint in joints.items():
        if key not in pin_of:
            _add_point(draft, key, joint)
    for slider, pin in pin_of.items():
        draft.alias(slider, pin)
    link_names = {}
    for link in mechanism.links:
        if link.joints and not link.is_piston:
            link_names[link.key] = draft.add_link(link.name, map(draft.point, link.joints))
    for mesh in mechanism.meshes:
        _add_mesh(draft, mesh, link_names)
    for key, joint in joints.items():
        if joint.prismatic:
            pin_joint = joints[pin_of.get(key, key)]
            _add_slider(draft, key, pin_joint.welded, mechanism)
        elif joint.driven:
            draft.add_motor(draft.point(key), None, joint.speed or mechanism.rpm)
    return with_loading(draft.finish(), mechanism, draft, link_names)


def _add_mesh(draft: Draft, mesh: Mesh, link_names: dict[str, str]) -> None:
    if missing := [wheel.link for wheel in mesh if wheel.link not in link_names]:
        raise FileError(f"A gear is on the link {missing[0][:20]}, which is not there.")
    first, second = (Axle(link_names[wheel.link], draft.point(wheel.axle)) for wheel in mesh)
    teeth = (mesh.first.teeth, mesh.second.teeth)
    can_be_cut = all(3 <= count <= MOST_TEETH for count in teeth)
    draft.add_gear(first, second, -teeth[0] / teeth[1], teeth=teeth if can_be_cut else None)


def _pins_of_sliders(mechanism: Mechanism) -> dict[str, str]:
    """For each prismatic joint, the pin that a piston ties it to: the two are one point here."""
    pin_of = {}
    for link in mechanism.links:
        if missing := [key for key in link.joints if key not in mechanism.joints]:
            raise FileError(f"The link {link.name[:20]} names the joint {missing[0][:20]}, which is not there.")
        if not link.is_piston:
            continue
        if len(link.joints) != 2:
            raise FileError(f"The slider {link.name[:20]} must tie one pin to one prismatic joint.")
        pin, slider = sorted(link.joints, key=lambda key: mechanism.joints[key].prismatic)
        pin_of[slider] = pin
    return pin_of


def _add_point(draft: Draft, key: str, joint: Joint) -> None:
    point = draft.add_point(key, joint.name or key, joint.at)
    if joint.grounded and not joint.prismatic:
        draft.attach(point, GROUND)
    elif joint.traced:
        draft.traces.append(point)


def _add_slider(draft: Draft, key: str, welded: bool, mechanism: Mechanism) -> None:
    joint = mechanism.joints[key]
    point = draft.point(key)
    limits = None
    if joint.slot_ends:
        start, end = map(draft.point, joint.slot_ends)
        guides = draft.holders(start, end)
        if not guides:
            raise FileError(f"The slot of {point} does not run between two joints of one link.")
        guide = guides[0]
        angle = draft.direction(start, end)
        low, high = draft.travel_between(point, start, end)
        if joint.sealed:
            mounted_at_end = len(draft.holders(end)) > len(draft.holders(start))
            low, high = _stroke(low, high, mounted_at_end, mechanism.cylinder_scale)
        limits = (min(low, 0.0), max(high, 0.0))
    elif joint.grounded:
        guide = GROUND
        angle = joint.angle
    else:
        draft.notes.append(f"The slider at {point} has no slot, so it is a plain pin.")
        return
    name = draft.add_slide(point, guide, angle, turns=not welded and not joint.sealed)
    if joint.driven:
        draft.drives.append(Drive(slide=name, speed=joint.speed or mechanism.linear_speed, limits=limits))
    elif limits:
        draft.stops[name] = limits


def _stroke(low: float, high: float, mounted_at_end: bool, scale: float) -> tuple[float, float]:
    """The travel of a cylinder's pin, from its travels to the two ends of the barrel.

    The pin is at the middle of the piston, which runs from a clearance off the mount until its back is at the mouth.
    """
    radius = _BORE_RADIUS * scale
    half_piston = min(_HALF_PISTON * radius, (high - low) / 2)
    fully_in = _CLEARANCE * radius + half_piston
    if mounted_at_end:
        return low - half_piston, high - fully_in
    return low + fully_in, high + half_piston
