"""The balance of forces and moments on every link, as linear equations in the joints' forces and the drives' efforts.

Friction, the parting of teeth and a belt's taut span depend on the size or the sign of a joint's own force. Each is
made linear about the last solution, and the equations are solved again until that stays as it is. That is Newton's
method, so if it does not settle there is no solution: the mechanism jams.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.analysis.forces.applied import Push
from linkstudio.analysis.forces.blocks import Block, Solution, blocks_of, solve
from linkstudio.analysis.forces.bodies import State
from linkstudio.analysis.forces.contacts import slide_contact, tooth_contact
from linkstudio.model.design import GROUND, Rack
from linkstudio.model.geometry import Complexes, Floats, cross, dot
from linkstudio.model.masses import metres

Kind = Literal["pin", "slide", "gear", "drive"]

_MOST_ROUNDS = 25
_SETTLED = 1e-9  # of the greatest force in a pose
_STILL = 1e-9  # of the fastest joint's speed: a joint that is slower does not slip, and has no friction


class Unknown(NamedTuple):
    """One component of a joint's force, or a drive's effort: what it does to links, for each unit of it.

    The first of its `pushes` is on the link for which it is reported. `rubs` are its friction.
    """

    kind: Kind
    name: str  # of a drive, its place among the design's
    pushes: list[Push]
    rubs: Sequence[Push] = ()


class Balance:
    """`seats` gives each pin the link that it is fixed in, and `drives` are the places of those that work.

    Joints rub against the way that they move in the state `moving`, which may be None for no friction. Moments are
    divided by `size`, so that all the entries are of about the size 1.
    """

    def __init__(self, state: State, moving: State | None, seats: Mapping[str, str], drives: Sequence[int]) -> None:
        self._state = state
        self._design = state.design
        self._moving = moving if state.design.friction else None
        self.seats = seats
        self._drives = drives
        self.size = state.design.size * metres(state.design)
        links = [link for link, held in state.design.links.items() if link != GROUND and held]
        self._first_row = {link: 3 * index for index, link in enumerate(links)}
        self._poses = len(state.input)
        self._blocks: list[Block] | None = None
        self.undecided_friction: tuple[str, ...] = ()

    def links_of(self, rows: Sequence[int]) -> list[str]:
        wanted = {row // 3 for row in rows}
        return [link for index, link in enumerate(self._first_row) if index in wanted]

    def solve(self, pushes: Sequence[Push]) -> tuple[list[Unknown], Solution, NDArray[np.bool_]]:
        """The unknowns, their values under these pushes, and the poses in which the mechanism jams."""
        loads = np.zeros((3 * len(self._first_row), self._poses))
        for push in pushes:
            for row, entry in self._entries(push._replace(link=self.seats[push.pin]) if push.pin else push):
                loads[row] += entry
        is_linear = not (self._moving or self._design.gears)
        last = None
        unsettled = np.zeros((1, self._poses), bool)
        for _ in range(_MOST_ROUNDS):
            unknowns = self._unknowns(last)
            solution = self._solved(unknowns, loads)
            if last is None:
                hangs_on_friction = self._hanging_on_friction(unknowns, solution)
            solution.undecided[:] |= hangs_on_friction
            if last is not None:
                has_changed = abs(solution.values - last) > _SETTLED * abs(last).max(0, initial=0)
                unsettled = has_changed & ~_of_open_joints(unknowns, solution) & ~solution.singular.any(0)
            if is_linear or (last is not None and not unsettled.any()):
                break
            last = solution.values
        if self._moving:
            return unknowns, solution, np.logical_or.reduce(unsettled)
        # Without friction, what does not settle hangs on teeth that share a load and may take either flank.
        solution.undecided[:] |= unsettled
        return unknowns, solution, np.zeros(self._poses, bool)

    def _hanging_on_friction(self, unknowns: list[Unknown], smooth: Solution) -> NDArray[np.bool_]:
        """For each unknown and pose, whether it is joined to a rough joint that is undecided even when `smooth`.

        A tight fit can load such a joint by any amount, so its friction has no one value.
        """
        is_rough = np.array([bool(unknown.rubs) for unknown in unknowns], bool)
        is_open = smooth.undecided & is_rough[:, None]
        rough = [unknown for unknown, poses in zip(unknowns, is_open, strict=True) if poses.any()]
        self.undecided_friction = tuple(dict.fromkeys(unknown.name for unknown in rough))
        if not rough:
            return is_open
        joined = [{push.link for push in unknown.pushes} - {GROUND} for unknown in unknowns]
        reached = {push.link for unknown in rough for push in unknown.pushes}
        while further := [links for links in joined if links & reached and not links <= reached]:
            reached.update(*further)
        return np.outer([bool(links & reached) for links in joined], is_open.any(0))

    def _solved(self, unknowns: list[Unknown], loads: Floats) -> Solution:
        entries: dict[tuple[int, int], float | Floats] = defaultdict(float)
        for column, unknown in enumerate(unknowns):
            for push in (*unknown.pushes, *unknown.rubs):
                for row, entry in self._entries(push):
                    entries[row, column] = entries[row, column] + entry
        if self._blocks is None:
            self._blocks = blocks_of(entries, len(loads), len(unknowns))
        return solve(entries, loads, self._blocks)

    def _entries(self, push: Push) -> Iterator[tuple[int, float | Floats]]:
        """In a link's two equations of force and one of moment. A plain zero fills no entry."""
        row = self._first_row.get(push.link)
        if row is None:
            return
        arm = push.place - self._state.bodies[push.link].place
        is_torque = not isinstance(push.force, np.ndarray) and not push.force
        moment = push.torque if is_torque else push.torque + cross(arm, push.force)
        yield row + 2, moment / self.size
        for offset, part in enumerate((push.force.real, push.force.imag)):
            if isinstance(part, np.ndarray) or part:
                yield row + offset, part

    def _unknowns(self, last: Floats | None) -> list[Unknown]:
        """Made linear about their `last` values; at first, without friction."""
        found: list[Unknown] = []

        def next_values(count: int) -> Floats:
            return np.zeros((count, self._poses)) if last is None else last[len(found) : len(found) + count]

        for pin, seat in self.seats.items():
            for link in self._design.holders[pin]:
                if link != seat:
                    x, y = next_values(2)
                    found += self._pin(pin, link, x + 1j * y)
        for name in self._design.slides:
            found += self._slide(name, next_values(1)[0])
        for name in self._design.gears:
            found.append(self._gear(name, next_values(1)[0]))
        return found + [self._drive(drive) for drive in self._drives]

    def _pair(
        self,
        name: str,
        links: tuple[str, str],
        place: Complexes,
        force: complex | Complexes = 0j,
        torque: float | Floats = 0.0,
    ) -> list[Push]:
        """On the first link, and the opposite on the second."""
        return [Push(name, links[0], place, force, torque), Push(name, links[1], place, -force, -torque)]

    def _slip(self, speed: Floats) -> Floats:
        """The sign of a joint's speed, in metres a second."""
        assert self._moving
        fastest = np.max([abs(body.velocity) + self.size * abs(body.spin) for body in self._moving.bodies.values()], 0)
        return np.where(abs(speed) > _STILL * fastest, np.sign(speed), 0.0)

    def _pin(self, pin: str, link: str, last: Complexes) -> Iterator[Unknown]:
        links = (link, self.seats[pin])
        place = self._state.place(pin)
        friction = self._design.friction.get(pin)
        for direction in (1 + 0j, 1j):
            rubs = []
            if self._moving and friction and friction.radius:
                first, second = (self._moving.bodies[each].spin for each in links)
                lever = friction.coefficient * friction.radius * metres(self._design)
                share = dot(direction, last) / np.where(
                    last == 0, 1, abs(last)
                )  # of this component in the force's size
                rubs = self._pair(pin, links, place, torque=-lever * share * self._slip(self.size * (first - second)))
            yield Unknown("pin", pin, self._pair(pin, links, place, direction), rubs)

    def _slide(self, name: str, last: Floats) -> Iterator[Unknown]:
        slide = self._design.slides[name]
        links = (slide.link, slide.guide)
        place, along = slide_contact(self._state, slide)
        friction = self._design.friction.get(name)
        rubs = []
        if self._moving and friction and friction.radius is None:
            first, second = (self._moving.bodies[each].velocity_at(place) for each in links)
            drag = -friction.coefficient * np.sign(last) * self._slip(dot(along, first - second))
            rubs = self._pair(name, links, place, drag * along)
        yield Unknown("slide", name, self._pair(name, links, place, 1j * along), rubs)
        if not slide.turns:
            yield Unknown("slide", name, self._pair(name, links, place, torque=self.size))

    def _gear(self, name: str, last: Floats) -> Unknown:
        gear = self._design.gears[name]
        links = (self._design.slides[gear.slide].link, gear.link) if isinstance(gear, Rack) else gear.links[::-1]
        place, along = tooth_contact(self._state, gear, np.where(last < 0, -1.0, 1.0))
        return Unknown("gear", name, self._pair(name, links, place, along))

    def _drive(self, number: int) -> Unknown:
        drive = self._design.drives[number]
        if drive.link:
            place = self._state.bodies[drive.link].place
            return Unknown(
                "drive", str(number), self._pair(drive.label, (drive.link, drive.base), place, torque=self.size)
            )
        slide = self._design.slides[str(drive.slide)]
        place, along = slide_contact(self._state, slide)
        return Unknown("drive", str(number), self._pair(drive.label, (slide.link, slide.guide), place, along))


def _of_open_joints(unknowns: Sequence[Unknown], solution: Solution) -> NDArray[np.bool_]:
    """For each unknown and pose, whether any component of its joint's force on that link is undecided."""
    keys = [(unknown.kind, unknown.name, unknown.pushes[0].link) for unknown in unknowns]
    is_open: dict[tuple[Kind, str, str], NDArray[np.bool_]] = {}
    for key, undecided in zip(keys, solution.undecided, strict=True):
        is_open[key] = is_open.get(key, undecided) | undecided
    return np.array([is_open[key] for key in keys], bool).reshape(solution.undecided.shape)
