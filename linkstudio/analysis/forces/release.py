"""`release`: how a mechanism moves when its drives are removed.

It may pass dead points and have several freedoms, so no input can be its coordinate. All the unknowns y of its loop
equations are integrated instead. Their acceleration is the one that keeps the loops closed, plus whatever the forces
give along the motions that the joints allow (Maggi's equations). Those motions are the null space of the loops'
Jacobian, so redundant links and massless ones need no care.
"""

import math
from collections.abc import Callable

import numpy as np

from linkstudio.analysis.forces.applied import applied, kinetic_energy, potential_energy
from linkstudio.analysis.forces.bodies import Body, State
from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.jets import value_of
from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.motion import Numbers, checked_times
from linkstudio.kinematics.pose import Pose, pose_of
from linkstudio.kinematics.skeleton import Skeleton, anchor, inputs_of
from linkstudio.kinematics.true_motions import true_motions
from linkstudio.model.design import Design
from linkstudio.model.geometry import Complexes, Floats, dot, xy
from linkstudio.model.masses import inertia_of, metres
from linkstudio.model.spherical import AnyDesign, planar
from linkstudio.progress import Progress, quiet

_TOLERANCE = 1e-9  # of each step, in radians and sizes
_MOST_STEPS = 200_000
_SINGULAR = 1e-7  # a smaller singular value of the Jacobian is that of a change point
_NO_INERTIA = 1e-12  # of the greatest that any motion has
_STILL = 1e-6  # a link with a smaller share in a motion takes no part in it
_PAST_THE_END = 1e-7  # sizes, of a pin in its slot
_DRIFT = 1e-8  # an opening of the loops at which they are closed again


class _Dynamics:
    def __init__(self, design: Design) -> None:
        self.design = design
        skeleton, floating = anchor(design, Skeleton.of(design).braced())
        if floating:
            raise DesignError(f"Nothing joins {listing(floating[0])} to the ground, so it would only fall.")
        self.loops: Loops
        self.loops, _, motions = true_motions(design, skeleton, design.drives)
        self.count = self.loops.unknowns
        self._freedoms = len(motions)
        if not self._freedoms:
            raise DesignError("Nothing can move: the design is a rigid structure.")
        self._scale = design.size * metres(design)
        self._centre = design.centre * metres(design)
        bodies = [self.loops.skeleton.body_of[link] for link in design.links]
        self._origin_rows = np.array([self.loops.origin[body] for body in bodies])
        self._angle_rows = np.array([self.loops.joint_row(body, 0) for body in bodies])
        self._place = {link: index for index, link in enumerate(design.links)}
        self._inertias = {link: inertia_of(design, link) for link in design.masses}
        self._input_row = np.zeros(self.count)
        for first in inputs_of(design, self.loops.skeleton, design.drives[:1]):
            self._input_row = self.loops.input_row(first) * (design.size if first.slide else math.degrees(1))

    def state(self, times: Floats, y: Floats, rates: Floats) -> State:
        """For rows of y. The accelerations are those of steady rates."""
        terms = self.loops.term_jets(y, rates, 0 * rates)
        place, velocity, acceleration = (
            self._scale * self._origin_rows @ value_of(each).T for each in (terms.value, terms.first, terms.second)
        )
        angles, spins = self._angle_rows @ y.T, self._angle_rows @ rates.T
        turns = np.exp(1j * angles)
        bodies = {
            link: Body(
                self._centre,
                self._centre + place[i],
                velocity[i],
                acceleration[i],
                angles[i],
                turns[i],
                spins[i],
                0 * times,
            )
            for link, i in self._place.items()
        }
        return State(self.design, bodies, y @ self._input_row, times)

    def allowed(self, y: Floats, rates: Floats) -> tuple[Floats, Floats]:
        """A column for each motion that the joints allow, and the least acceleration that keeps the loops closed."""
        jacobian = np.vstack([self.loops.jacobian(y), self.loops.parameter_row])
        left, sizes, right = np.linalg.svd(jacobian)
        rank = self.count - self._freedoms
        opening = self.loops.closure @ value_of(self.loops.term_jets(y, rates, 0 * rates).second)
        bends = left[: 2 * len(opening), :rank].T @ np.concatenate([opening.real, opening.imag])
        regular = sizes[:rank] > _SINGULAR
        return right[rank:].T, -right[:rank].T @ (bends * regular / np.where(regular, sizes[:rank], 1))

    def equations(self, time: float, y: Floats, rates: Floats) -> tuple[Floats, Floats]:
        """The mass matrix and the forces, by the unknowns."""
        state = self.state(np.array([time]), y[None], rates[None])
        _, origin_slopes = self.loops.linearise(self._origin_rows, y)

        def slopes_at(link: str, place: Complexes) -> Complexes:
            arm = place - state.bodies[link].place
            return self._scale * origin_slopes[self._place[link]] + 1j * arm * self._angle_rows[self._place[link]]

        masses = np.zeros((self.count, self.count))
        pushes = np.zeros(self.count)
        for link, (mass, centre, about_centre) in self._inertias.items():
            place = state.bodies[link].at(centre * metres(self.design))
            slopes, turning = slopes_at(link, place), self._angle_rows[self._place[link]]
            masses += mass * dot(slopes[:, None], slopes) + about_centre * np.outer(turning, turning)
            pushes -= mass * dot(slopes, state.bodies[link].acceleration_at(place))
        for push in applied(state):
            pushes += (
                dot(slopes_at(push.link, push.place), push.force)
                + push.torque * self._angle_rows[self._place[push.link]]
            )
        return masses, pushes

    def slope(self, time: float, both: Floats) -> Floats:
        """Of y and its rates, side by side."""
        y, rates = both[: self.count], both[self.count :]
        motions, closing = self.allowed(y, rates)
        masses, pushes = self.equations(time, y, rates)
        along = np.linalg.lstsq(motions.T @ masses @ motions, motions.T @ (pushes - masses @ closing), _NO_INERTIA)[0]
        return np.concatenate([rates, closing + motions @ along])

    def check_inertia(self) -> None:
        """In a pose beside the drawn one, where a slider is not at the end of its stroke."""
        rest = np.zeros(self.count)
        y = true_motions(self.design, self.loops.skeleton, self.design.drives).pose
        motions, _ = self.allowed(y, rest)
        masses, _ = self.equations(0.0, y, rest)
        inertias, ways = np.linalg.eigh(motions.T @ masses @ motions)
        weightless = motions @ ways[:, inertias <= _NO_INERTIA * inertias.max()]
        if weightless.size:
            _, slopes = self.loops.linearise(self._origin_rows, y)
            shares = abs(slopes @ weightless).max(1) + abs(self._angle_rows @ weightless).max(1)
            links = [link for link, index in self._place.items() if shares[index] > _STILL]
            raise DesignError(
                f"{listing(links)} can move with no inertia, so a release has no answer. Give a mass to one."
            )

    def closed_again(self, both: Floats) -> Floats | None:
        """None if the loops have not drifted."""
        y, rates = both[: self.count], both[self.count :]
        if abs(self.loops.equations(y)[0]).max(initial=0) < _DRIFT:
            return None
        y = self.loops.best_fit(y)[0]
        motions, _ = self.allowed(y, rates)
        return np.concatenate([y, motions @ (motions.T @ rates)])


class Release:
    """A mechanism that was let go, with a row for each `time`. Rows are NaN once it has halted, and `notes` say why."""

    def __init__(self, dynamics: _Dynamics, time: Floats, rows: Floats, notes: list[str]) -> None:
        self.design = dynamics.design
        self.time = time
        self.notes = tuple(notes)
        self._dynamics = dynamics
        self._known = np.isfinite(rows[:, 0])
        self._y, rates = np.hsplit(np.nan_to_num(rows), 2)
        self._state = dynamics.state(time, self._y, rates)

    def __len__(self) -> int:
        return len(self.time)

    def position(self, point: str) -> Floats:
        return self._vectors(self._place(point))

    def velocity(self, point: str) -> Floats:
        place = self._place(point)
        return self._vectors(self._state.body_at(point).velocity_at(place))

    @property
    def kinetic_energy(self) -> Floats:
        """In joules."""
        return np.where(self._known, kinetic_energy(self._state), np.nan)

    @property
    def potential_energy(self) -> Floats:
        """Of weights and springs, in joules from the drawn pose."""
        rest = np.zeros((1, self._dynamics.count))
        drawn = potential_energy(self._dynamics.state(np.zeros(1), rest, rest))
        return np.where(self._known, potential_energy(self._state) - drawn, np.nan)

    def pose(self, index: int) -> Pose[complex]:
        """At one of the times."""
        return pose_of(self.design, self._dynamics.loops, self._y[index])

    def _place(self, point: str) -> Complexes:
        if point not in self.design.points:
            raise DesignError(f"The design has no point named {point}.")
        return self._state.place(point)

    def _vectors(self, values: Complexes) -> Floats:
        return np.where(self._known[:, None], xy(values / metres(self.design)), np.nan)


def release(design: AnyDesign, times: Numbers, progress: Progress = quiet) -> Release:
    """Remove the drives and their stops, and let the design go from rest as it is drawn."""
    sketch = planar(design, "A release")
    seconds = checked_times(times)
    dynamics = _Dynamics(sketch)
    dynamics.check_inertia()
    notes = ["Friction in the joints is left out of a release; dampers count."] if sketch.friction else []
    if any(drive.limits for drive in sketch.drives):
        notes.append("The drives' stops are removed with the drives.")
    rows = np.full((len(seconds), 2 * dynamics.count), np.nan)
    rows[seconds == 0] = 0

    def record(start: float, end: float, between: Callable[[Floats], Floats]) -> None:
        within = (seconds > start) & (seconds <= end)
        if within.any():
            rows[within] = between(seconds[within]).T
        progress(end / seconds.max())

    if seconds.max(initial=0) > 0 and (halt := _integrate(dynamics, float(seconds.max()), record)):
        notes.append(halt)
    return Release(dynamics, seconds, rows, notes)


def _integrate(
    dynamics: _Dynamics, until: float, record: Callable[[float, float, Callable[[Floats], Floats]], None]
) -> str | None:
    """Each step is recorded with its start, its end and its interpolant. Returns why it halted, if it did."""
    from scipy.integrate import DOP853
    from scipy.optimize import brentq

    def room(both: Floats) -> tuple[float, str]:
        rooms = dynamics.loops.slot_room(both[: dynamics.count])
        return min(((each + _PAST_THE_END, name) for name, each in rooms.items()), default=(math.inf, ""))

    stepper = DOP853(dynamics.slope, 0.0, np.zeros(2 * dynamics.count), until, rtol=_TOLERANCE, atol=_TOLERANCE)
    for _ in range(_MOST_STEPS):
        if stepper.step():
            return (
                f"At {stepper.t:.4g} s the motion becomes too sudden to follow: a link with no inertia must whip round."
            )
        between = stepper.dense_output()
        left, slot = room(stepper.y)
        if left < 0:
            time = brentq(lambda at, between=between: room(between(at))[0], stepper.t_old, stepper.t)
            record(stepper.t_old, time, between)
            return f"At {time:.4g} s a pin strikes the end of {slot}. What follows a blow is not worked out."
        record(stepper.t_old, stepper.t, between)
        if stepper.status == "finished":
            return None
        if (closed := dynamics.closed_again(stepper.y)) is not None:
            step = min(stepper.step_size, until - stepper.t)
            stepper = DOP853(
                dynamics.slope, stepper.t, closed, until, rtol=_TOLERANCE, atol=_TOLERANCE, first_step=step
            )
    return f"The release is cut short at {stepper.t:.4g} s, after {_MOST_STEPS} steps."
