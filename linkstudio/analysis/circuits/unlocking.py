"""The mechanism that a trace is of, where changing its dimension would lock a mechanism with redundant links.

Such a mechanism moves at one value of the dimension only, so it has no trace. As few redundant parts as will free it
are left out, and the result says which.
"""

from __future__ import annotations

from typing import NamedTuple

from linkstudio.analysis.circuits.dimensions import Dimension, find, joints_of, moved_link
from linkstudio.analysis.circuits.driving import Driving
from linkstudio.analysis.circuits.system import CHANGE, System
from linkstudio.errors import DesignError, listing
from linkstudio.model.design import Design
from linkstudio.model.edits import Part, delete

_TRIAL_CHANGES = (0.01, -0.01)  # sizes or radians: even the square of one is far more play than rounding
_CLOSED = 1e-10  # a residual


class Unlocked(NamedTuple):
    """The `system` to trace, and the links and slides that are `left_out` of it."""

    system: System
    left_out: list[str]

    @property
    def notes(self) -> list[str]:
        if not self.left_out:
            return self.system.notes
        assert self.system.dimension
        parts = listing(self.left_out)
        verb = "is" if len(self.left_out) == 1 else "are"
        locking = f"Changing {self.system.dimension.name} alone would lock the mechanism, as {parts} {verb} redundant."
        return [*self.system.notes, f"{locking} So this is the trace without {parts}."]


def _locks(system: System) -> bool:
    """Whether the drawn circuit is gone after a small change: no trial closes the loops, or one needs play to."""
    if not system.plays:
        return False
    closed = []
    for pose in system.driving.general_poses:
        for change in _TRIAL_CHANGES:
            state = system.state_in(pose)
            state[CHANGE] = change
            state = system.settled(state)
            residuals, _ = system.equations_at(state)
            if abs(residuals).max() < _CLOSED:
                closed.append(state)
    return not closed or not all(system.fits(state) for state in closed)


def _without(whole: System, dimension: Dimension, parts: list[Part]) -> System | None:
    """None unless the rest has the same freedoms and drives, and the dimension still bears on it."""
    design = delete(whole.design, parts)
    if dimension.link not in design.links or (dimension.slide and dimension.slide not in design.slides):
        return None
    if not dimension.slide and dimension.point not in joints_of(design, dimension.link):
        return None
    try:
        rest = System(Driving(design, whole.driving.name), dimension)
    except DesignError:
        return None
    lost_links = whole.driving.machine.links - rest.driving.machine.links
    same_machine = not lost_links & design.links.keys() and rest.driving.held == whole.driving.held
    return rest if same_machine else None


def _removable_parts(whole: System) -> list[Part]:
    """Links between two joints, and then slides; of each, the last drawn first."""
    design = whole.design
    own = whole.driving.machine.links
    links = [link for link in design.links if link in own and len(joints_of(design, link)) <= 2]
    slides = [name for name, slide in design.slides.items() if own & {slide.link, slide.guide}]
    return [Part("link", link) for link in reversed(links)] + [Part("slide", name) for name in reversed(slides)]


def unlocked(design: Design, vary: str, drive: str | None) -> Unlocked:
    """Without a `drive`, the machine is the one that has the dimension."""
    dimension = find(design, vary)
    whole = System(Driving(design, drive, moved_link(design, dimension)), dimension)
    if not _locks(whole):
        return Unlocked(whole, [])

    system = whole
    parts: list[Part] = []
    for part in _removable_parts(whole):
        rest = _without(whole, dimension, [*parts, part])
        if rest and len(rest.plays) < len(system.plays):
            system = rest
            parts.append(part)
            if not _locks(system):
                break
    else:
        raise DesignError(
            f"Changing {dimension.name} alone would lock the mechanism, as {listing(whole.redundant)} is redundant. "
            "No bar or slide can be left out to free it, so there is no trace. Choose another dimension."
        )

    for part in parts[:-1]:  # one that has nothing to do with the dimension is put back
        others = [other for other in parts if other != part]
        rest = _without(whole, dimension, others)
        if rest and not _locks(rest):
            system = rest
            parts = others
    return Unlocked(system, [part.name for part in parts])
