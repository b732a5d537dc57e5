"""The equations of motion of a mechanism without its drives.

It may pass dead points and have several freedoms, so no input can be its coordinate. All the unknowns y of its loop
equations serve instead. Their acceleration is the one that keeps the loops closed, plus whatever the forces give along
the motions that the joints allow (Maggi's equations). Those motions are the null space of the loops' Jacobian, so
redundant links and massless ones need no care.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.forces.applied import applied, potential_energy
from linkstudio.analysis.forces.bodies import Body, State
from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.jets import value_of
from linkstudio.kinematics.pose import Pose, pose_of
from linkstudio.kinematics.skeleton import Skeleton, anchor, inputs_of
from linkstudio.kinematics.true_motions import true_motions
from linkstudio.model.design import Design, Drive
from linkstudio.model.geometry import Complexes, Floats, cross
from linkstudio.model.masses import inertia_of, metres

_SINGULAR = 1e-7  # a smaller singular value of the Jacobian is that of a change point
_NO_INERTIA = 1e-12  # of the greatest that any motion has
_STILL = 1e-6  # a link with a smaller share in a motion takes no part in it
_DRIFT = 1e-8  # an opening of the loops at which they are closed again


class Stop(NamedTuple):
    """One end of a drive's range. ``row @ y`` rises towards it, and is `reach` there, in radians or sizes."""

    name: str
    row: Floats
    reach: float

    def room(self, y: Floats) -> float:
        return self.reach - float(self.row @ y)


class _Terms(NamedTuple):
    """The loops' terms in one pose, their `slopes` by the unknowns, and their accelerations at steady rates."""

    values: Complexes
    slopes: Complexes
    bends: Complexes


class Dynamics:
    def __init__(self, design: Design) -> None:
        self.design = design
        skeleton, floating = anchor(design, Skeleton.of(design).braced())
        if floating:
            raise DesignError(f"Nothing joins {listing(floating[0])} to the ground, so it would only fall.")
        self.loops, self.general_pose, motions = true_motions(design, skeleton, design.drives)
        if not len(motions):
            raise DesignError("Nothing can move: the design is a rigid structure.")
        self.count = self.loops.unknowns
        self._each_term = np.eye(self.count, dtype=complex)
        self._scale = design.size * metres(design)
        self._centre = design.centre * metres(design)
        self._place = {link: index for index, link in enumerate(design.links)}
        self._origin_rows = np.array([self._place_row(link, design.centre) for link in design.links])
        self._angle_rows = np.array([self._angle_row(link) for link in design.links])

        inertias = {link: inertia_of(design, link) for link in design.masses}
        centre_rows = [self._place_row(link, each.centre) for link, each in inertias.items()]
        self._centre_rows = np.array(centre_rows, complex).reshape(-1, self.count)
        self._masses = np.array([each.mass for each in inertias.values()])
        self._turning_inertia = np.zeros((self.count, self.count))
        for link, each in inertias.items():
            self._turning_inertia += each.about_centre * np.outer(self._angle_row(link), self._angle_row(link))
        self._gravity = complex(*design.gravity or (0, 0))
        self._weightless = replace(design, gravity=None)

        idle = self._idle_spins()[: len(motions) - 1]
        self.freedoms = len(motions) - len(idle)
        self._linear = np.vstack([self.loops.linear, self.loops.parameter_row, *idle])
        self._input_row = np.zeros(self.count)
        if design.drives:
            self._input_row = self._drive_row(design.drives[0]) * self._drive_unit(design.drives[0])
        self.stops = [stop for drive in design.drives for stop in self._stops_of(drive)]

    def _place_row(self, link: str, drawn: complex) -> Complexes:
        """The coefficients of the terms in the place of a link's point, in metres from the design's centre."""
        body = self.loops.skeleton.body_of[link]
        return self._scale * self.loops.place_row(body, (drawn - self.design.centre) / self.design.size)

    def _angle_row(self, link: str) -> Floats:
        return self.loops.joint_row(self.loops.skeleton.body_of[link], 0)

    def _drive_row(self, drive: Drive) -> Floats:
        inputs = inputs_of(self.design, self.loops.skeleton, (drive,))
        return next((self.loops.input_row(each) for each in inputs), np.zeros(self.count))

    def _drive_unit(self, drive: Drive) -> float:
        return self.design.size if drive.slide else math.degrees(1)

    def _stops_of(self, drive: Drive) -> list[Stop]:
        if not drive.limits:
            return []
        low, high = (limit / self._drive_unit(drive) for limit in drive.limits)
        row = self._drive_row(drive)
        name = drive.link or drive.slide
        return [Stop(f"the lower stop of {name}", -row, -low), Stop(f"the upper stop of {name}", row, high)]

    def _idle_spins(self) -> list[Floats]:
        """A row for the turn of each roller: it moves no point, mass or other link, and nothing turns it."""
        design = self.design
        twisted = [load.link for load in design.loads.values() if load.torque or load.follows]
        twisted += [link for spring in design.springs.values() for link in spring.links or ()]
        points = [self._place_row(link, design.at[point]) for link, held in design.links.items() for point in held]
        _, moves = self.loops.linearise(np.array([*points, *self._centre_rows]), self.general_pose)
        effects = np.vstack(
            [moves / self._scale, self.loops.jacobian(self.general_pose), *map(self._angle_row, twisted)]
        )
        is_idle = abs(effects).max(0) < _STILL
        return [np.eye(self.count)[turn] for turn in range(self.loops.turns) if is_idle[turn]]

    def least_room(self, y: Floats, stops: Sequence[Stop]) -> tuple[float, str]:
        """The way left to the nearest of some stops and the ends of the slots, and its name."""
        rooms = [(stop.room(y), stop.name) for stop in stops]
        rooms += [(room, f"the end of {slot}") for slot, room in self.loops.slot_room(y).items()]
        return min(rooms, default=(math.inf, ""))

    def pose(self, y: Floats) -> Pose[complex]:
        return pose_of(self.design, self.loops, y)

    def state(self, times: Floats, y: Floats, rates: Floats) -> State:
        """For rows of y, without accelerations."""
        terms = self.loops.term_jets(y, rates, 0 * rates)
        bodies = self._bodies(y, rates, value_of(terms.value), value_of(terms.first))
        return State(self.design, bodies, y @ self._input_row, times)

    def still(self, y: Floats) -> State:
        return self.state(np.zeros(1), y[None], 0 * y[None])

    def potential_energy(self, state: State) -> Floats:
        """In joules from the drawn pose."""
        return potential_energy(state) - potential_energy(self.still(np.zeros(self.count)))

    def _bodies(self, y: Floats, rates: Floats, terms: Complexes, term_rates: Complexes) -> dict[str, Body]:
        places = self._centre + self._origin_rows @ terms.T
        velocities = self._origin_rows @ term_rates.T
        angles = self._angle_rows @ y.T
        spins = self._angle_rows @ rates.T
        turns = np.exp(1j * angles)
        nothing = 0 * places[0]
        return {
            link: Body(self._centre, places[i], velocities[i], nothing, angles[i], turns[i], spins[i], nothing.real)
            for link, i in self._place.items()
        }

    def _terms(self, y: Floats, rates: Floats) -> _Terms:
        values, slopes = self.loops.linearise(self._each_term, y)
        if self.loops.prisms:
            return _Terms(values, slopes, value_of(self.loops.term_jets(y, rates, 0 * rates).second))
        return _Terms(values, slopes, (slopes @ rates) ** 2 / values)  # −ω² exp(iθ)

    def _allowed(self, terms: _Terms) -> tuple[Floats, Floats]:
        """A column for each motion that the joints allow, and the least acceleration that keeps the loops closed."""
        slopes = self.loops.closure @ terms.slopes
        left, sizes, right = np.linalg.svd(np.concatenate([slopes.real, slopes.imag, self._linear]))
        rank = self.count - self.freedoms
        regular = np.count_nonzero(sizes[:rank] > _SINGULAR)
        opening = self.loops.closure @ terms.bends
        bends = np.concatenate([opening.real, opening.imag]) @ left[: 2 * len(opening), :regular]
        return right[rank:].T, -(bends / sizes[:regular]) @ right[:regular]

    def motions(self, y: Floats) -> Floats:
        """Orthonormal columns, one for each freedom."""
        return self._allowed(self._terms(y, 0 * y))[0]

    def is_change_point(self, y: Floats) -> bool:
        rank = np.linalg.matrix_rank(np.vstack([self.loops.jacobian(y), self._linear]), _SINGULAR)
        return bool(rank < self.count - self.freedoms)

    def _mass_matrix(self, terms: _Terms) -> Floats:
        slopes = self._centre_rows @ terms.slopes
        matrix: Floats = ((slopes.conj().T * self._masses) @ slopes).real + self._turning_inertia
        return matrix

    def _pushes(self, time: float, y: Floats, rates: Floats, terms: _Terms) -> list[Floats]:
        """The force on each unknown: of the masses, and then of each load and each end of a spring."""
        on_masses = self._masses * (self._gravity - self._centre_rows @ terms.bends)
        found = [(on_masses.conj() @ self._centre_rows @ terms.slopes).real]
        if not (self.design.loads or self.design.springs):
            return found
        bodies = self._bodies(y, rates, terms.values, terms.slopes @ rates)
        origin_slopes = self._origin_rows @ terms.slopes
        for push in applied(State(self._weightless, bodies, y @ self._input_row, np.asarray(time))):
            i = self._place[push.link]
            moment = push.torque + cross(push.place - bodies[push.link].place, push.force)
            found.append((push.force.conjugate() * origin_slopes[i]).real + moment * self._angle_rows[i])
        return found

    def static_pushes(self, y: Floats) -> Floats:
        """A row for the weights, and one for each load and each end of a spring, with nothing moving."""
        return np.array(self._pushes(0.0, y, 0 * y, self._terms(y, 0 * y)))

    def slope(self, time: float, both: Floats) -> Floats:
        """Of y and its rates, side by side."""
        y, rates = both[: self.count], both[self.count :]
        terms = self._terms(y, rates)
        motions, closing = self._allowed(terms)
        masses = self._mass_matrix(terms)
        inertia = motions.T @ masses @ motions
        force = (sum(self._pushes(time, y, rates, terms)) - masses @ closing) @ motions
        if self.freedoms == 1 and inertia[0, 0] > 0:
            along = force / inertia[0, 0]
        else:
            along = np.linalg.lstsq(inertia, force, _NO_INERTIA)[0]
        return np.concatenate([rates, closing + motions @ along])

    def check_inertia(self) -> None:
        """In a pose beside the drawn one, where a slider is not at the end of its stroke."""
        terms = self._terms(self.general_pose, np.zeros(self.count))
        motions, _ = self._allowed(terms)
        inertias, ways = np.linalg.eigh(motions.T @ self._mass_matrix(terms) @ motions)
        weightless = motions @ ways[:, inertias <= _NO_INERTIA * inertias.max()]
        if weightless.size:
            shifts = self._origin_rows @ terms.slopes @ weightless / self._scale
            shares = abs(shifts).max(1) + abs(self._angle_rows @ weightless).max(1)
            links = [link for link, index in self._place.items() if shares[index] > _STILL]
            raise DesignError(f"It cannot be let go, since a motion has no inertia. {self._lack_of(links)}")

    def _lack_of(self, links: Sequence[str]) -> str:
        """Of links that move without inertia. One that has a mass can only be turning about its centre."""
        design = self.design
        for link in links:
            if link in design.masses and inertia_of(design, link).mass > 0:
                return (
                    f"The link {link} turns about its centre of mass, and has no moment of inertia: "
                    "give it one, or move that centre off the pivot."
                )
        if len(links) == 1:
            return f"The link {links[0]} has no mass: give it one."
        return f"The links {listing(links)} have no mass: give at least one of them a mass."

    def closed_again(self, both: Floats) -> Floats | None:
        """None if the loops have not drifted."""
        y, rates = both[: self.count], both[self.count :]
        if abs(self.loops.equations(y)[0]).max(initial=0) < _DRIFT:
            return None
        y = self.loops.best_fit(y)[0]
        motions = self.motions(y)
        return np.concatenate([y, motions @ (motions.T @ rates)])
