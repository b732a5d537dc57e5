"""The joint variables that a motion curve can plot against the input."""

from typing import Any, NamedTuple

import numpy as np

from linkstudio.analysis.circuits.driving import Driving
from linkstudio.errors import DesignError
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Floats

_STILL = 1e-9  # radians or units that are only rounding


class Variable(NamedTuple):
    """The travel of the slide `joint`; or, with `links`, the turn of the second against the first at that pin."""

    title: str
    joint: str
    links: tuple[str, str] | None = None

    def at(self, pose: Pose[Any]) -> Floats:
        """From the drawn pose: radians within half a turn, or the design's units."""
        if not self.links:
            return np.asarray(pose.slide_travel(self.joint))
        base, link = self.links
        return np.asarray(np.angle(pose.turn(link) / pose.turn(base)))


def joint_variables(driving: Driving) -> dict[str, Variable]:
    """By key: every one of the machine but a driven slide, the far end first."""
    design = driving.design
    own = driving.machine.links
    driven = {drive.slide for drive in design.drives}
    found = {}
    for name, slide in design.slides.items():
        if name not in driven and own & {slide.link, slide.guide}:
            found[f"slide:0:{name}"] = Variable(f"Travel of {name}", name)
    pins = [point for point in reversed(list(design.points)) if len(design.holders[point]) > 1]
    for pin in sorted(pins, key=lambda pin: GROUND not in design.holders[pin]):
        base, *links = design.holders[pin]
        for number, link in enumerate(links, 1):
            if own & {base, link}:
                found[f"pin:{number}:{pin}"] = Variable(f"Turn at {pin}: {link} on {base}", pin, (base, link))

    def is_dull(variable: Variable) -> bool:
        """Its curve is a straight line: it is the input itself, or the held drives keep it still."""
        if set(variable.links or ()) == {driving.moving.link, driving.moving.base}:
            return True
        return bool(driving.held) and all(abs(variable.at(pose)) < _STILL for pose in driving.general_poses)

    return dict(sorted(found.items(), key=lambda item: is_dull(item[1])))


def chosen_variable(driving: Driving, key: str | None) -> Variable:
    """The one with this key, or else the first."""
    known = joint_variables(driving)
    if not known:
        raise DesignError("The mechanism has no joint but its input, so there is no motion curve.")
    return known.get(key or "", next(iter(known.values())))
