"""The forces of one pose, as single numbers to draw and to list."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.forces.applied import Push
from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.forces.quantities import geared_link, pinned_links, pins_of
from linkstudio.model.masses import metres


class Action(NamedTuple):
    """A force at a place, and a torque, on a link. The place is in the design's units, and the rest is SI."""

    name: str
    link: str
    place: complex
    force: complex
    torque: float

    @property
    def is_known(self) -> bool:
        return cmath.isfinite(self.force) and math.isfinite(self.torque)


def action_of(forces: Forces, push: Push) -> Action:
    """In the first pose, with 0 for what is only rounding."""
    scale = metres(forces.design)
    least = float(forces.round_off[0])
    force = complex(np.ravel(push.force)[0])
    x, y = (0.0 if abs(part) <= least else part for part in (force.real, force.imag))
    torque = float(np.ravel(push.torque)[0])
    if abs(torque) <= least * forces.design.size * scale:
        torque = 0.0
    return Action(push.name, push.link, complex(push.place[0]) / scale, complex(x, y), torque)


def free_body(forces: Forces, link: str) -> list[Action]:
    """All that acts on a link. With d'Alembert's `inertia` among them, they are in balance."""
    drives = {drive.label for drive in forces.design.drives}
    actions = [action_of(forces, push) for push in forces.free_body(link)]
    return [each._replace(name="drive") if each.name in drives else each for each in actions]


def joint_actions(forces: Forces) -> list[Action]:
    """What each pin, guide, tooth and belt does to one of its links."""
    design = forces.design
    pushes = [forces.push("pin", pin, link) for pin in pins_of(design) for link in pinned_links(design, pin)]
    pushes += [forces.push("slide", name, slide.link) for name, slide in design.slides.items()]
    pushes += [forces.push("gear", name, geared_link(design, name)) for name in design.gears]
    return [action_of(forces, push) for push in pushes if push]


def drive_action(forces: Forces, index: int) -> Action | None:
    """On its link; None for a drive that is ignored."""
    drive = forces.design.drives[index]
    push = forces.push("drive", str(index), drive.link or forces.design.slides[str(drive.slide)].link)
    return action_of(forces, push) if push else None
