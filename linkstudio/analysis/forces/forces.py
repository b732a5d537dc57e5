"""The drives' efforts and the joints' forces that a motion takes."""

from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.analysis.forces.applied import Push, applied, inertial
from linkstudio.analysis.forces.balance import Balance, Kind, Unknown
from linkstudio.analysis.forces.bodies import state_of
from linkstudio.analysis.forces.contacts import slide_contact
from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.motion import Motion
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Complexes, Floats, cross, dot, xy
from linkstudio.model.masses import inertia_of

_ROUND_OFF = 1e-9  # of the greatest force in a pose


class _Part(NamedTuple):
    """An unknown with its values, which are NaN wherever it has none."""

    unknown: Unknown
    values: Floats

    def pushes(self) -> list[Push]:
        unit = (*self.unknown.pushes, *self.unknown.rubs)
        return [
            each._replace(force=np.multiply(each.force, self.values), torque=each.torque * self.values) for each in unit
        ]


class Forces:
    """In newtons, newton metres and watts, with a row for each pose of `motion`. With `static`, all speeds are zero,
    but joints still rub against the way that they are about to move.

    A value is NaN where the motion has no pose, where the force is `unbounded` at a dead or change point, where the
    mechanism `jams` by friction, and for the joints that redundant links leave `undecided`. If such a joint has
    friction, it is among `undecided_friction`, and every force of its machine is undecided.
    """

    def __init__(self, motion: Motion, static: bool = False, friction: bool = True) -> None:
        self.motion = motion
        self.design = motion.design
        self.static = static
        with np.errstate(all="ignore"):
            self._moving = state_of(motion)
            self.state = self._moving.at_rest() if static else self._moving
            self._inertial = [] if static else list(inertial(self.state))
            self._applied = applied(self.state)
            working = motion.machines.freedom.drives
            drives = sorted({self.design.drives.index(drive) for drive in working if drive in self.design.drives})
            self._balance = Balance(self.state, self._moving if friction else None, _seats(motion.machines), drives)
            unknowns, solution, jams = self._balance.solve([*self._applied, *self._inertial])
        if solution.unbalanced.any():
            links = self._balance.links_of(np.flatnonzero(solution.unbalanced.any(1)).tolist())
            raise DesignError(
                f"Nothing holds {listing(links)} against the loads. Add a drive, or let the mechanism go."
            )

        has_pose = np.isfinite(sum(body.place for body in self.state.bodies.values()))
        has_no_value = solution.singular | ~np.isfinite(solution.values)
        self.unbounded: NDArray[np.bool_] = has_pose & has_no_value.any(0)
        self.jams: NDArray[np.bool_] = jams
        self._parts: dict[tuple[Kind, str], list[_Part]] = defaultdict(list)
        undecided = []
        for unknown, values, no_value, is_open in zip(
            unknowns, solution.values, has_no_value, solution.undecided, strict=True
        ):
            masked = np.where(has_pose & ~(no_value | is_open | jams), values, np.nan)
            self._parts[unknown.kind, unknown.name].append(_Part(unknown, masked))
            if (is_open & has_pose).any():
                undecided.append(unknown.pushes[0].name)
        self.undecided = tuple(dict.fromkeys(undecided))
        self.undecided_friction = self._balance.undecided_friction
        self._nothing = np.where(has_pose, 0.0, np.nan)

    def __len__(self) -> int:
        return len(self.motion)

    def effort(self, drive: int = 0) -> Floats:
        """The torque or force that the drive at this place among the design's exerts on its link, positive with rising
        travel; NaN for one that is ignored."""
        if not 0 <= drive < len(self.design.drives):
            raise DesignError(f"The design has {len(self.design.drives)} drives, counted from 0, and no drive {drive}.")
        parts = self._parts.get(("drive", str(drive)))
        if not parts:
            return self._nothing + np.nan
        return parts[0].values * (self._balance.size if self.design.drives[drive].link else 1.0)

    def drive_speed(self, drive: int = 0) -> Floats:
        """In radians or metres a second, even if the forces are static."""
        chosen = self.design.drives[drive]
        bodies = self._moving.bodies
        if chosen.link:
            return bodies[chosen.link].spin - bodies[chosen.base].spin
        slide = self.design.slides[str(chosen.slide)]
        place, along = slide_contact(self._moving, slide)
        return dot(along, bodies[slide.link].velocity_at(place) - bodies[slide.guide].velocity_at(place))

    def power(self, drive: int = 0) -> Floats:
        """What the drive puts in, at its speed."""
        return self.effort(drive) * self.drive_speed(drive)

    def joint(self, pin: str, link: str) -> Floats:
        """The pin's force on one of its links."""
        if link not in self.design.holders.get(pin, ()) or pin not in self._balance.seats:
            raise DesignError(f"The design has no pin {pin} on a link {link}.")
        return xy(self._total([push for push in self._pushes_of("pin", pin) if push.link == link])[0])

    def slide(self, name: str) -> tuple[Floats, Floats]:
        """The guide's force on the slide's link, and its moment about the slide's point; without drive or teeth."""
        if name not in self.design.slides:
            raise DesignError(f"The design has no slide named {name}.")
        slide = self.design.slides[name]
        on_link = [push for push in self._pushes_of("slide", name) if push.link == slide.link]
        force, moment = self._total(on_link, self.state.place(slide.point))
        return xy(force), moment

    def gear(self, name: str) -> Floats:
        """The force of the teeth or the belt on the second wheel, or on the rack."""
        if name not in self.design.gears:
            raise DesignError(f"The design has no gear named {name}.")
        return xy(self._total(self._pushes_of("gear", name)[:1])[0])

    @property
    def shaking(self) -> tuple[Floats, Floats]:
        """−Σ m a, and −Σ (I α + r × m a) about the origin."""
        return self.shaking_of(self.design.links)

    def shaking_of(self, links: Collection[str]) -> tuple[Floats, Floats]:
        force, moment = self._total([push for push in self._inertial if push.link in links])
        return xy(force), moment

    @property
    def pins(self) -> list[str]:
        return list(self._balance.seats)

    def free_body(self, link: str) -> list[Push]:
        """All that acts on a link, d'Alembert's forces included, with places in metres. The two components of a pin's
        force, or a slide's force and its friction, are one push."""
        found = [push for push in (*self._applied, *self._inertial) if push.link == link and not push.pin]
        return found + [push for kind, name in list(self._parts) if (push := self.push(kind, name, link))]

    def push(self, kind: Kind, name: str, link: str) -> Push | None:
        """All that a joint or a drive does to a link, if anything."""
        pushes = [push for push in self._pushes_of(kind, name) if push.link == link]
        if not pushes:
            return None
        place = pushes[0].place
        return Push(pushes[0].name, link, place, *self._total(pushes, place))

    @cached_property
    def round_off(self) -> Floats:
        """In each pose, the size of a force that may be only what rounding has left of zero."""
        size = self._balance.size
        sizes = [self._nothing, *(abs(part.values) for parts in self._parts.values() for part in parts)]
        sizes += [self._nothing + np.abs(push.force) + np.abs(push.torque) / size for push in self._applied]
        for spring in self.design.springs.values():
            sizes.append(self._nothing + spring.stiffness * (size if spring.between else 1 / size))
        for link in self.design.masses:
            mass, _, about_centre = inertia_of(self.design, link)
            sizes.append((mass * size + about_centre / size) * self.state.bodies[link].spin ** 2)
        largest: Floats = np.fmax.reduce(sizes)
        return _ROUND_OFF * largest

    @cached_property
    def friction_loss(self) -> Floats:
        """The power that the joints turn into heat."""
        loss = self._nothing
        for parts in self._parts.values():
            for part in parts:
                for rub in part.pushes()[len(part.unknown.pushes) :]:
                    body = self._moving.bodies[rub.link]
                    loss = loss - dot(rub.force, body.velocity_at(rub.place)) - rub.torque * body.spin
        return loss

    def _pushes_of(self, kind: Kind, name: str) -> list[Push]:
        """A spring that pulls a pin is passed on to the link that the pin is fixed in."""
        pushes = [push for part in self._parts[kind, name] for push in part.pushes()]
        if kind == "pin":
            seat = self._balance.seats[name]
            pushes += [push._replace(link=seat) for push in self._applied if push.pin == name]
        return pushes

    def _total(self, pushes: list[Push], about: complex | Complexes = 0j) -> tuple[Complexes, Floats]:
        force, moment = self._nothing * (1 + 1j), self._nothing
        for push in pushes:
            force = force + push.force
            moment = moment + push.torque + cross(push.place - about, push.force)
        return force, moment


def _seats(machines: Machines) -> dict[str, str]:
    """Each pin is fixed in the first of its links to be placed, which keeps the blocks of equations apart."""
    design = machines.design
    seats = {}
    for pin, links in design.holders.items():
        if len(links) > 1:
            plan = machines.of_points(pin).plan
            placed_first = (link for link in links if plan.skeleton.body_of[link] == plan.owner[pin])
            seats[pin] = GROUND if GROUND in links else next(placed_first, links[0])
    return seats
