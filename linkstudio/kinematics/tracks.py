"""Follow a machine from its drawn pose while each input goes its own way along a `Path`.

With one drive, every pose lies on the drawn circuit and is looked up there. With several, dyads are placed in closed
form, in their drawn assemblies, for as long as none comes near its fold. Any other machine is followed by Newton's
method in steps that shrink towards a singular pose, so that no step can leap to another branch.
"""

import math
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from linkstudio.kinematics.drawn_circuit import UNSCALED, Reader, Units, tabulated
from linkstudio.kinematics.driven_loops import NEARLY_SINGULAR, WIDTHS, DrivenLoops, Solved, applied, inverses
from linkstudio.kinematics.frames import Inputs, Placement
from linkstudio.kinematics.jets import Jet, Quantity, stack
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.schedule import SAME_INPUT, Path, Rates, last_before, scales_of
from linkstudio.kinematics.solver import Solver
from linkstudio.kinematics.tolerances import SAME_POSE
from linkstudio.model.geometry import Complexes, Floats

_CLEAR_GAP = 1e-5  # the closed forms keep their digits, in accelerations too, while every gap is wider
_ROUND_OFF = 1e-13  # a gap below minus this is truly negative
_DIP_FRACTIONS = np.arange(1, 8) / 8
_DIP_ROUNDS = 6  # enough to narrow a stride down to far less than `_CLEAR_GAP`

_MOST_SWING = 0.06  # that a body may turn between two marks

_LONGEST_STRIDE = 0.15  # of the inputs
_SHORTEST_STRIDE = 1e-13
_STRIDE_OFF_A_BRIDGE = 4 * NEARLY_SINGULAR
_AT_A_DEAD_POINT = 1e-5  # of the clearance; the inputs are then within its square of the dead point
_OFF_A_DEAD_POINT = 1e-3  # of the inputs
_MOST_CHANGE = 0.6  # of the Jacobian in a stride, against itself; it takes 1 to reach a singular pose
_MOST_BENDING = 0.25  # of the joints' path in a stride, against its length
_RUN = np.arange(1, 17)  # so many strides are tried at once, if they are no shorter than
_SHORTEST_OF_A_RUN = 0.01  # this, and the clearance is more than
_CLEAR_FOR_A_RUN = 5 * NEARLY_SINGULAR
_SHORT_RUN = 6  # if fewer hold, the next are shorter
_MOST_KNOTS = 20_000
_MOST_ENTRIES = 10**6  # of the Jacobians that are solved at once


class Track(Protocol):
    """The poses along a path. `end` is the time up to which there are any; it `jams` if the links end it there."""

    end: float
    jams: bool

    def read(self, times: Floats, reader: Reader, rates: Rates | None, units: Units) -> list[Complexes]:
        """As `DrawnCircuit.read`, with derivatives by time if the inputs' `rates` are given."""


def follow(steady: Mechanism, path: Path) -> Track:
    """The path begins in the drawn pose."""
    if len(steady.plan.inputs) == 1:
        return CircuitTrack(steady, path)
    with np.errstate(all="ignore"):
        if steady.plan.closed_form:
            track = DyadTrack(steady, path)
            if track.holds:
                return track
        return NewtonTrack(steady, path)


class CircuitTrack:
    """Of a machine with one drive."""

    def __init__(self, steady: Mechanism, path: Path) -> None:
        self._path = path
        (self._scale,) = scales_of(steady.freedom.drives, steady.design.size)
        self.mechanism = steady.reaching(float(abs(path.at(path.beats)).max() * self._scale))
        self._range = np.array(self.mechanism.input_range or (-math.inf, math.inf))
        low, high = self._range[:, None] / self._scale
        leaving = path.leaves(low, high)
        self.jams = leaving is not None
        self.end = leaving[0] if leaving else path.end

    def travel(self, times: Floats) -> Floats:
        """Round the drawn circuit."""
        return self.mechanism.travel_to(np.clip(self._path.at(times)[0] * self._scale, *self._range))

    def read(self, times: Floats, reader: Reader, rates: Rates | None, units: Units) -> list[Complexes]:
        circuit = self.mechanism.circuit
        travel = self.travel(times)
        things = circuit.read(travel, reader, 0 if rates is None else 2, units=units)
        if rates is None:
            return things
        way = circuit.direction_at(travel) * self._scale / self.mechanism.input_scale
        (velocity,), (acceleration,) = way * np.array(rates)
        with np.errstate(invalid="ignore"):
            return [
                np.array([value, slope * velocity, bend * velocity**2 + slope * acceleration])
                for value, slope, bend in things
            ]


class DyadTrack:
    """It `holds` if every gap stays clear, to the end or until one plainly closes at a dead point."""

    def __init__(self, steady: Mechanism, path: Path) -> None:
        self._path = path
        self._solver = Solver(steady.plan)
        self.end = path.end
        self.jams = False
        self.holds = True
        if steady.plan.dyads:
            self._find_fold(*self._sampled_gaps())

    def _place(self, inputs: list[Quantity], gauged: bool = False) -> Placement:
        return self._solver.place(Inputs(inputs), self._solver.drawn, gauged)

    def _gaps(self, times: Floats) -> Floats:
        placement = self._place(list(self._path.at(times)), gauged=True)
        return np.nan_to_num(stack(placement.gaps, len(times), float))

    def _sampled_gaps(self) -> tuple[Floats, Floats]:
        """With more samples about each dip in which a gap could close unseen, up to the first that is closed."""
        times = self._path.grid
        gaps = self._gaps(times)
        for _ in range(_DIP_ROUNDS):
            closed = np.flatnonzero((gaps < -_ROUND_OFF).any(0))
            if len(closed):
                times, gaps = times[: closed[0] + 1], gaps[:, : closed[0] + 1]
            padded = np.pad(gaps, ((0, 0), (1, 1)), "edge")
            rises = np.array([padded[:, :-2], padded[:, 2:]]) - gaps
            dips = ((rises.min(0) >= 0) & (gaps < 2 * rises.max(0)) & (gaps > _CLEAR_GAP)).any(0)
            intervals = np.flatnonzero(dips[:-1] | dips[1:])
            if not len(intervals):
                break
            more = (times[intervals, None] + np.diff(times)[intervals, None] * _DIP_FRACTIONS).ravel()
            times = np.append(times, more)
            order = np.argsort(times)
            times, gaps = times[order], np.hstack([gaps, self._gaps(more)])[:, order]
        return times, gaps

    def _find_fold(self, times: Floats, gaps: Floats) -> None:
        least = gaps.min(0)
        if least.min() > _CLEAR_GAP:
            return
        narrow = int((least <= _CLEAR_GAP).argmax())
        closed = int((least < -_ROUND_OFF).argmax())
        self.holds = 0 < narrow <= closed and bool((np.diff(least[narrow : closed + 1]) < 0).all())
        if self.holds:
            self.jams = True
            self.end, _ = last_before(lambda at: self._gaps(at).min(0) < 0, times[closed - 1], times[closed])

    def read(self, times: Floats, reader: Reader, rates: Rates | None, units: Units) -> list[Complexes]:
        values = self._path.at(times)
        with np.errstate(all="ignore"):
            placement = self._place(list(values if rates is None else map(Jet, values, *rates)))
            return tabulated(reader(placement), len(times), rates is not None, units)


class _Knot(NamedTuple):
    time: float
    inputs: Floats
    joints: Floats
    slopes: Floats
    bridged: bool


class NewtonTrack:
    """A table of knots along the path, so close together that Newton's method finds any pose between them."""

    def __init__(self, steady: Mechanism, path: Path) -> None:
        self._path = path
        self._loops = DrivenLoops(steady.plan)
        self._stride = _LONGEST_STRIDE
        self._knots: list[_Knot] = []
        self.jams = False
        self._set_out(steady)
        self.jams = False  # even if the way back into a drawn dead point did
        for beat in path.beats[1:]:
            if self.jams or len(self._knots) > _MOST_KNOTS:
                break
            if beat > self._knots[-1].time:
                self._march(self._times(self._knots[-1].time, beat))
        self.end = self._knots[-1].time

    def _times(self, begin: float, end: float) -> Floats:
        grid = self._path.grid
        return np.concatenate(
            [[begin], grid[np.searchsorted(grid, begin, "right") : np.searchsorted(grid, end)], [end]]
        )

    def _set_out(self, steady: Mechanism) -> None:
        """At a change point, the branch is the one on which the drives leave it at their speeds, or else at others."""
        drawn = np.zeros((1, self._loops.unknowns))
        inputs = self._loops.inputs(drawn)
        slopes = self._loops.slopes(drawn)
        if self._loops.clearance(drawn)[0] < NEARLY_SINGULAR:
            for machine in (steady, _heading(steady, self._loops.directions[-1])):
                beside = self._joints_on(machine, WIDTHS[0])
                if self._loops.clearance(beside)[0] > NEARLY_SINGULAR:
                    slopes = self._loops.slopes(beside)
                    break
        solved = self._loops.solve(inputs, drawn, np.nan_to_num(slopes))
        if solved.bridged[0] or solved.clearance[0] > _AT_A_DEAD_POINT:
            self._knots = [_knot(float(self._path.beats[0]), inputs[0], solved)]
        else:
            self._leave_dead_point(steady)

    def _joints_on(self, machine: Mechanism, travel: float) -> Floats:
        return self._loops.joints_from(machine.circuit.read(np.array([travel]), self._loops.read_joints))

    def _leave_dead_point(self, steady: Mechanism) -> None:
        """Go a little way as a steady move does, and fill in the knots back from there to the drawn pose."""
        path = self._path
        at_beats = abs(path.at(path.beats)).max(0)
        at_rest = int((np.append(at_beats, 1) > SAME_INPUT).argmax()) - 1
        still = np.zeros((self._loops.unknowns, len(steady.plan.inputs)))
        resting = [_Knot(float(beat), still[0], still[:, 0], still, False) for beat in path.beats[: at_rest + 1]]
        if at_rest + 1 < len(path.beats):
            begin, end = path.beats[at_rest : at_rest + 2]
            _, time = last_before(lambda times: abs(path.at(times)).max(0) > _OFF_A_DEAD_POINT, begin, end)
            inputs = path.at(np.array([time])).T
            machine = _heading(steady, inputs[0])
            guess = self._joints_on(machine, float(abs(inputs).max()))
            solved = self._loops.solve(inputs, guess, self._loops.slopes(guess))
            if solved.sound[0] and abs(solved.joints - guess).max() < SAME_POSE:
                self._knots = [_knot(time, inputs[0], solved)]
                self._march(self._times(begin, time)[::-1])
        self._knots = resting + self._knots[::-1]
        self._stride = _OFF_A_DEAD_POINT

    def _march(self, times: Floats) -> None:
        """From one beat to the next, by the distance that the inputs go."""
        distances = np.append(0, np.cumsum(abs(np.diff(self._path.at(times))).max(0)))
        gone = 0.0
        may_run = True
        while self._knots[-1].time != times[-1] and not self.jams and len(self._knots) <= _MOST_KNOTS:
            goals = gone + self._stride * _RUN
            goals = goals[goals < distances[-1]]
            if may_run and len(goals) > 1 and self._stride >= _SHORTEST_OF_A_RUN:
                taken = self._run_through(np.interp(goals, distances, times))
                gone = goals[taken - 1] if taken else gone
                may_run = taken > 0
                if taken == len(goals):
                    self._stride = min(1.5 * self._stride, _LONGEST_STRIDE)
                elif taken < _SHORT_RUN:
                    self._stride /= 1.5
                continue
            goal = min(gone + self._stride, distances[-1])
            time = times[-1] if goal == distances[-1] else np.interp(goal, distances, times)
            solved = self._step_to(float(time))
            if solved is None:
                self._stride = (goal - gone) / 2
                self.jams = self._stride < _SHORTEST_STRIDE
            else:
                gone = goal
                may_run = solved.clearance[0] > _CLEAR_FOR_A_RUN
                self._stride = min(1.5 * self._stride, _LONGEST_STRIDE)
                self.jams = not solved.bridged[0] and solved.clearance[0] < _AT_A_DEAD_POINT

    def _run_through(self, times: Floats) -> int:
        """Solve for several knots at once, and add those from the first on that are sure and clear of singular poses.

        Each is judged from the one before it, as in `_step_to`. Returns their number.
        """
        last = self._knots[-1]
        if last.bridged:
            return 0
        inputs = self._path.at(times).T
        solved = self._loops.newton(inputs, last.joints + (inputs - last.inputs) @ last.slopes.T)
        joints = np.concatenate([[last.joints], solved.joints])
        slopes = np.concatenate([[last.slopes], solved.slopes])
        moves = np.diff(inputs, axis=0, prepend=[last.inputs])
        is_sure = solved.sound & (solved.clearance > _CLEAR_FOR_A_RUN) & _are_straight(joints, slopes, moves)
        is_sure &= self._changes(joints) < _MOST_CHANGE
        for i, time in enumerate(times.tolist()):
            if not is_sure[i] or self._loops.is_past_a_slots_end(solved.joints[i]):
                return i
            self._knots.append(_Knot(time, inputs[i], solved.joints[i], solved.slopes[i], False))
        return len(times)

    def _changes(self, joints: Floats) -> Floats:
        """Of the Jacobian against itself, from each row of joints to the next."""
        jacobians = self._loops.jacobian(joints)
        changes = np.nan_to_num(inverses(jacobians[:-1]) @ np.diff(jacobians, axis=0), nan=1.0)
        return np.asarray(abs(np.linalg.eigvals(changes)).max(1))

    def _step_to(self, time: float) -> Solved | None:
        """Add a knot, unless the stride is too long to be sure of its branch."""
        last = self._knots[-1]
        inputs = self._path.at(np.array([time])).T
        move = inputs[0] - last.inputs
        guess = last.joints + last.slopes @ move
        solved = self._loops.solve(inputs, guess[None], last.slopes[None])
        knot = _knot(time, inputs[0], solved)
        joints = np.array([last.joints, knot.joints])
        if not (solved.sound[0] and _are_straight(joints, np.array([last.slopes, knot.slopes]), move[None])[0]):
            return None
        if last.bridged or knot.bridged:
            is_sure = (last.bridged and knot.bridged) or abs(move).max() <= _STRIDE_OFF_A_BRIDGE
        else:
            is_sure = self._changes(joints)[0] < _MOST_CHANGE
        if not is_sure or self._loops.is_past_a_slots_end(knot.joints):
            return None
        self._knots.append(knot)
        return solved

    def _guess(self, times: Floats, inputs: Floats) -> tuple[Floats, Floats]:
        """Joints and slopes, from the knots on either side. The joints are right to the second order."""
        knot_times, knot_inputs, joints, slopes, _ = map(np.array, zip(*self._knots, strict=True))
        before = np.clip(np.searchsorted(knot_times, times, "right") - 1, 0, None)
        after = np.minimum(before + 1, len(knot_times) - 1)
        chord = knot_inputs[after] - knot_inputs[before]
        move = inputs - knot_inputs[before]
        share = np.clip(np.nan_to_num((move * chord).sum(1) / (chord**2).sum(1)), 0, 1)[:, None]
        change = slopes[after] - slopes[before]
        slope = slopes[before] + share[..., None] * change
        on_chord = joints[before] + share * (joints[after] - joints[before])
        sag = share * (1 - share) / 2 * applied(change, chord)
        return on_chord - sag + applied(slope, move - share * chord), slope

    def read(self, times: Floats, reader: Reader, rates: Rates | None, units: Units) -> list[Complexes]:
        blocks = math.ceil(len(times) * self._loops.unknowns**2 / _MOST_ENTRIES)
        tables = []
        with np.errstate(all="ignore"):
            for rows in np.array_split(np.arange(len(times)), max(blocks, 1)):
                own_rates = None if rates is None else Rates(*(each[:, rows].T for each in rates))
                placement = self._place(times[rows], own_rates)
                tables.append(tabulated(reader(placement), len(rows), rates is not None, units))
        return [np.concatenate(parts, -1) for parts in zip(*tables, strict=True)]

    def _place(self, times: Floats, rates: Rates | None) -> Placement:
        """Here `rates` have a row for each pose."""
        inputs = self._path.at(times).T
        solved = self._loops.solve(inputs, *self._guess(times, inputs), None if rates is None else rates.velocity)
        joints = np.where(solved.sound[:, None], solved.joints, np.nan)
        if rates is None:
            return self._loops.placement(joints)
        solved.slopes[~solved.bridged & (solved.clearance < _AT_A_DEAD_POINT)] = np.nan
        first = applied(solved.slopes, rates.velocity)
        return self._loops.placement(joints, (first, solved.bends + applied(solved.slopes, rates.acceleration)))


def _are_straight(joints: Floats, slopes: Floats, moves: Floats) -> NDArray[np.bool_]:
    """For each move of the inputs from one knot to the next, whether the joints' path bends little."""
    expected = applied(slopes[:-1], moves)
    bending = abs(applied(slopes[1:], moves) - expected).max(1) + abs(joints[1:] - joints[:-1] - expected).max(1)
    rounding = _AT_A_DEAD_POINT**2
    return np.asarray(bending <= _MOST_BENDING * abs(expected).max(1) + rounding)


def _heading(steady: Mechanism, inputs: Floats) -> Mechanism:
    """The machine with speeds in proportion to some inputs, and no stops."""
    drives = steady.freedom.drives
    travels = inputs * scales_of(drives, steady.design.size)
    per_speed = [replace(drive, speed=1.0).rate for drive in drives]
    paced = (replace(drive, speed=speed, limits=None) for drive, speed in zip(drives, travels / per_speed, strict=True))
    return Mechanism(steady.design, scope=steady.scope._replace(drives=tuple(paced)))


def _knot(time: float, inputs: Floats, solved: Solved) -> _Knot:
    return _Knot(time, inputs, solved.joints[0], solved.slopes[0], bool(solved.bridged[0]))


def fine_marks(track: Track, times: Floats, reader: Reader) -> tuple[Floats, Floats]:
    """These times, and more wherever one of the turns that `reader` takes swings far between two of them.

    Then those turns in radians, a row each, counted on through whole turns from the drawn pose at the first time.
    """
    turns = np.array(track.read(times, reader, None, UNSCALED))
    for _ in range(_DIP_ROUNDS):
        fast = np.flatnonzero(abs(np.diff(turns)).max(0, initial=0) > _MOST_SWING)
        if not len(fast):
            break
        more = (times[fast, None] + np.diff(times)[fast, None] * _DIP_FRACTIONS).ravel()
        times, order = np.unique(np.append(times, more), return_index=True)
        turns = np.hstack([turns, track.read(more, reader, None, UNSCALED)])[:, order]
    known = np.isfinite(turns).all(0)
    return times[known], np.unwrap(np.angle(turns[:, known]))
