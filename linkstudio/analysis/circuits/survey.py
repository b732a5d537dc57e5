"""Every circuit of a system at one value of its dimension.

The assemblies at a few inputs seed the circuits, which are followed by arclength (`curves.py`). More inputs are then
sampled until no circuit can lie between two of them (`sweep.py`). At each sample the circuits must account for every
real assembly; if they do not, they are followed again from all of these. Only a survey that passes both tests is
complete.
"""

from __future__ import annotations

import itertools
import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.circuits.curves import curves_through
from linkstudio.analysis.circuits.roots import SWINGS_FREELY, nearly_real
from linkstudio.analysis.circuits.space import Curve, Space, TurningPoints
from linkstudio.analysis.circuits.sweep import Sweep
from linkstudio.analysis.circuits.system import CHANGE, INPUT, System
from linkstudio.model.geometry import Floats, Indices, wrap, wrap_where
from linkstudio.progress import Progress, quiet, share

FARTHEST = math.asinh(50)  # a slide that goes further than so many sizes has run off to infinity
_PROMISING = 0.5  # an imaginary part below which a complex assembly is worth trying as a seed
_FINE_SCALE = 1e-2  # of the shortest steps, for a circuit too small for the usual ones
_MOST_SEEDINGS = 6  # each finds at least one more circuit, and more than two are rare
_STILL = 1e-7  # a curve whose input varies by less is a part that swings with the input held
_SAME_CROSSING = 2e-3  # a few of the leaps by which two circuits pass their change point
_OFF_CHORD = 2e-3  # how far a state of a circuit may be from the chords that stand for it
_SAME_INPUT = 1e-8  # dead points are placed more exactly than this

_UNSURE = "A circuit could not be followed through a degenerate pose, so the list may be incomplete."
_TOO_DEGENERATE = "Near a degenerate pose the assemblies could not be told apart, so a circuit may be missing."
_MAY_SWING = "At the input {:.6g} a part may swing while the input is held. Such a motion is not listed."
_UNRESOLVED = (
    "At the input {:.6g} the links fit, or all but fit, in a pose on no listed circuit. "
    "A circuit too narrow to follow may be there."
)
_CROSSING = "Circuits meet at change points, where the mechanism can go either way. Each is followed straight through."


class FollowedCircuit:
    """One circuit: its `states` close enough to draw through, its `dead` ones in their order along it, and its
    `crossings` with other circuits."""

    def __init__(self, curve: Curve, dead: TurningPoints, change: float) -> None:
        self.closed = curve.closed
        self.states = _with_change(curve.dense(), change)
        self.dead = _with_change(dead.points, change)
        self.dead_tangents = dead.tangents
        self.crossings = _with_change(curve.points[curve.leaps], change)
        self.full_crank = self.closed and not len(self.dead)

    @cached_property
    def branches(self) -> list[tuple[float, float]]:
        """The input at the ends of each stretch between dead points, counted on through whole turns."""
        start, end = self.states[[0, -1], INPUT]
        stops = self.dead[:, INPUT].tolist()
        ends = [*stops, stops[0] + end - start] if self.closed and stops else [start, *stops, end]
        return [(min(pair), max(pair)) for pair in itertools.pairwise(ends)]


def _with_change(points: Floats, change: float) -> Floats:
    return np.column_stack([points, np.full(len(points), change)])


class _Followed(NamedTuple):
    """The circuits through some seeds, whether they are `sure`, and whether a seed was on a part that `swings`."""

    circuits: list[FollowedCircuit]
    sure: bool
    swings: bool


class Survey:
    """Unless the `circuits` are `complete`, `notes` say why not."""

    def __init__(self, system: System, change: float, seeds: Floats, progress: Progress = quiet) -> None:
        """`seeds` are further states to start from."""
        self.system = system
        self.change = change
        self._progress = progress
        reach = np.full(len(system.periodic) - 1, FARTHEST)
        self.space = Space(system.equations_with(change), system.periodic[:CHANGE], -reach, reach)
        with np.errstate(all="ignore"):
            sweep = Sweep(system, change, share(progress, 0.0, 0.0))
            near = np.vstack([nearly_real(sweep.assemblies, _PROMISING), seeds])
            followed, doubts = self._search(sweep, self.space.project(near[:, :CHANGE], share(progress, 0.0, 0.0)))
        self.circuits = [circuit for circuit in followed.circuits if system.fits_along(circuit.states)]
        self._misfits = [circuit for circuit in followed.circuits if circuit not in self.circuits]
        if system.plays:
            self._keep_true_crossings()
        self.complete = not doubts
        self.notes = doubts
        if any(len(circuit.crossings) for circuit in self.circuits):
            self.notes.append(_CROSSING)

    def _keep_true_crossings(self) -> None:
        """Where a circuit only crosses one that the redundant links forbid, there is no change point."""
        every = np.vstack([np.empty((0, len(self.system.periodic))), *(each.crossings for each in self.circuits)])
        for circuit in self.circuits:
            offsets = wrap_where(self.system.periodic, circuit.crossings[:, None] - every)
            meeting = np.linalg.norm(offsets, axis=2) < _SAME_CROSSING
            circuit.crossings = circuit.crossings[meeting.sum(1) > 1]  # each meets itself

    def _search(self, sweep: Sweep, seeds: Floats) -> tuple[_Followed, list[str]]:
        """Follow circuits and sample inputs by turns. Returns the circuits, and what is still in doubt."""
        followed = self._follow(sweep, seeds)
        if not sweep.isolated:
            return followed, [SWINGS_FREELY] if followed.sure else [SWINGS_FREELY, _UNSURE]
        doubts = self._sample(sweep, followed)
        for _ in range(_MOST_SEEDINGS):
            if not len(self._unaccounted(sweep, followed)):
                break
            more_seeds = self.space.project(sweep.real_assemblies[:, :CHANGE], self._progress)
            again = self._follow(sweep, np.vstack([seeds, more_seeds]))
            if len(self._unaccounted(sweep, again)) >= len(self._unaccounted(sweep, followed)):
                break
            followed = again
            doubts = self._sample(sweep, followed)
        if followed.swings:
            doubts.append(SWINGS_FREELY)
        if not followed.sure:
            doubts.append(_UNSURE)
        return followed, doubts

    def _follow(self, sweep: Sweep, seeds: Floats) -> _Followed:
        """With the usual steps, which leap change points best; or with finer ones, if only those succeed."""
        usual = self._follow_at_scale(seeds, 1.0)
        if not sweep.isolated or self._is_sound(sweep, usual):
            return usual
        fine = self._follow_at_scale(seeds, _FINE_SCALE)
        return fine if self._is_sound(sweep, fine) else usual

    def _is_sound(self, sweep: Sweep, followed: _Followed) -> bool:
        return followed.sure and not len(self._unaccounted(sweep, followed))

    def _follow_at_scale(self, seeds: Floats, scale: float) -> _Followed:
        curves, sure = curves_through(self.space, seeds, self._progress, scale)
        moving = [curve for curve in curves if np.ptp(curve.points[:, -1]) > _STILL]
        dead_points = self.space.turning_points(moving)
        circuits = [FollowedCircuit(curve, dead, self.change) for curve, dead in zip(moving, dead_points, strict=True)]
        return _Followed(circuits, sure, swings=len(moving) < len(curves))

    def _sample(self, sweep: Sweep, followed: _Followed) -> list[str]:
        """Divide the sweep's gaps until all are clear or a new circuit shows. Returns what is in doubt."""
        none = np.empty((0, len(self.space.periodic)))
        dead = TurningPoints(
            np.vstack([none, *(circuit.dead[:, :CHANGE] for circuit in followed.circuits)]),
            np.vstack([none, *(circuit.dead_tangents for circuit in followed.circuits)]),
        )
        while True:
            self._progress(1.0)
            unaccounted = self._unaccounted(sweep, followed)
            if len(unaccounted):
                return [self._note(_UNRESOLVED, unaccounted[0])]
            gaps = sweep.unclear_gaps(dead)
            if not len(gaps.dividers):
                break
            if not sweep.add(gaps.dividers):
                return [_TOO_DEGENERATE]
        doubts = [self._note(_UNRESOLVED, first) for first in gaps.unresolved[:1]]
        for singular in gaps.singular:
            if sweep.swings_at(singular):
                return [*doubts, self._note(_MAY_SWING, singular)]
        return doubts

    def _note(self, wording: str, at_input: float) -> str:
        where = self.system.in_units(wrap_where(self.system.turning, at_input))
        return wording.format(round(float(where), 2) + 0.0)

    def _unaccounted(self, sweep: Sweep, followed: _Followed) -> Floats:
        """The sampled inputs that have more real assemblies than these circuits pass through."""
        real = sweep.real_assemblies[:, :CHANGE]
        inputs, counts = np.unique(real[self.space.inside(real), -1], return_counts=True)
        return inputs[counts > self._passes(followed.circuits, inputs)]

    def _passes(self, circuits: list[FollowedCircuit], inputs: Floats) -> Indices:
        """How often the circuits pass each input."""
        low, high = np.array([ends for circuit in circuits for ends in circuit.branches]).reshape(-1, 2).T
        column = inputs[:, None]
        if not self.system.turning:
            return ((low < column) & (column < high)).sum(1)
        # A full crank's ends are whole turns apart, so an input at one of them must count once, however it is rounded.
        turns = np.round((high - low) / math.tau)
        whole = (turns > 0) & (abs(high - low - turns * math.tau) < _SAME_INPUT)
        passes = np.where(whole, turns, (high - column) // math.tau - (low - column) // math.tau)
        return passes.sum(1).astype(np.intp)

    def nearest_circuit(self, state: Floats) -> int:
        """The place in `circuits` of the one that comes nearest to a state."""
        return int(np.argmin([self._distance(state, circuit) for circuit in self.circuits]))

    def circuit_through(self, state: Floats) -> int | None:
        """As `nearest_circuit`; None if the redundant links fit in this pose, but let it go nowhere."""
        nearest = self.nearest_circuit(state)
        to_misfit = min((self._distance(state, circuit) for circuit in self._misfits), default=math.inf)
        return None if to_misfit + _OFF_CHORD < self._distance(state, self.circuits[nearest]) else nearest

    def _distance(self, state: Floats, circuit: FollowedCircuit) -> float:
        points = circuit.states[:, :CHANGE]
        offsets = self.space.wrapped(state[:CHANGE] - points[:-1])
        chords = np.diff(points, axis=0)
        along = ((offsets * chords).sum(1) / (chords**2).sum(1)).clip(0, 1)
        return float(np.linalg.norm(offsets - along[:, None] * chords, axis=1).min())

    @cached_property
    def assembly_range(self) -> tuple[int, int]:
        """The fewest and the most real assemblies that an input has."""
        if not self.circuits:
            return 0, 0
        ends = np.ravel([ends for circuit in self.circuits for ends in circuit.branches])
        if self.system.turning:
            stops = np.sort(wrap(ends))
            stops = np.append(stops, stops[0] + math.tau)
        else:
            stops = np.sort(ends.clip(1 - FARTHEST, FARTHEST - 1))  # open circuits are cut off at uneven places
            stops = np.append(stops, stops[-1] + 0.1)
        widths = np.diff(stops)
        middles = stops[:-1] + widths / 2
        passes = self._passes(self.circuits, middles[widths > _SAME_INPUT])
        return int(passes.min()), int(passes.max())
