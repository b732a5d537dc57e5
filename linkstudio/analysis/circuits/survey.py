"""Every circuit of a system at one value of its dimension.

The assemblies at a few inputs seed the circuits, which are followed by arclength (`following.py`). More inputs are then
sampled until no circuit can lie between two of them (`sweep.py`). At each sample the circuits must account for every
real assembly; if they do not, they are followed again from all of these. Only a survey that passes both tests is
complete.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.circuits.cores import side_by_side
from linkstudio.analysis.circuits.following import FARTHEST, Followed, FollowedCircuit, Follower, joint_space
from linkstudio.analysis.circuits.roots import SWINGS_FREELY, nearly_real, one_of_each_pair
from linkstudio.analysis.circuits.space import USUAL_STRIDE, TurningPoints
from linkstudio.analysis.circuits.sweep import Sweep
from linkstudio.analysis.circuits.system import CHANGE, System
from linkstudio.model.geometry import Floats, Indices, wrap, wrap_where
from linkstudio.progress import Progress, share

_BATCH = 160  # surveys that are begun together, times their assemblies; more would delay a cancel
_PROMISING = 0.5  # an imaginary part below which a complex assembly is worth trying as a seed
_FINE_SCALE = 1e-2  # of the shortest steps, for a circuit too small for the usual ones
_MOST_SEEDINGS = 6  # each finds at least one more circuit, and more than two are rare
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


class Start(NamedTuple):
    """What a survey starts from: the first samples, the `seeds` on its circuits, and what was `followed` from those."""

    sweep: Sweep
    seeds: Floats
    followed: Followed


class Site(NamedTuple):
    """A change of the dimension to survey, with further states to start from."""

    change: float
    seeds: Floats


def surveys_together(
    system: System, sites: Sequence[Site], progress: Progress, longest_stride: float = USUAL_STRIDE
) -> list[Survey]:
    """In far less time than one by one."""
    follower = Follower(system, [site.change for site in sites], longest_stride)
    with np.errstate(all="ignore"):
        sweeps = [Sweep(system, site.change, share(progress, 0.0, 0.0)) for site in sites]
        guesses = [
            np.vstack([nearly_real(one_of_each_pair(sweep.assemblies), _PROMISING), site.seeds])[:, :CHANGE]
            for sweep, site in zip(sweeps, sites, strict=True)
        ]
        seeds = follower.project(guesses, share(progress, 0.2, 0.3))
        starts = map(Start, sweeps, seeds, follower.follow(seeds, share(progress, 0.3, 0.6)))
        surveys = []
        for number, (site, start) in enumerate(zip(sites, starts, strict=True)):
            done = 0.6 + 0.4 * number / len(sites)
            surveys.append(Survey(system, site.change, start, share(progress, done, done)))
    return surveys


@contextmanager
def surveying(system: System, sites: Sequence[Site], progress: Progress) -> Iterator[Iterator[Survey]]:
    """Gives the surveys in order, a batch at a time. Many batches come in an even number, to keep both cores busy."""
    count = math.ceil(len(sites) / max(_BATCH // system.most_assemblies, 1))
    count = min(count + count % 2 if count > 1 else count, len(sites))
    batches = [sites[len(sites) * number // count : len(sites) * (number + 1) // count] for number in range(count)]
    with side_by_side(system, [partial(surveys_together, system, batch) for batch in batches], progress) as results:
        yield itertools.chain.from_iterable(results)


class Survey:
    """Unless the `circuits` are `complete`, `notes` say why not."""

    def __init__(self, system: System, change: float, start: Start, progress: Progress) -> None:
        self.system = system
        self.change = change
        self.space = joint_space(system, change)
        followed, doubts = self._search(start, progress)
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

    def _search(self, start: Start, progress: Progress) -> tuple[Followed, list[str]]:
        """Follow circuits and sample inputs by turns. Returns the circuits, and what is still in doubt."""
        sweep = start.sweep
        follower = Follower(self.system, [self.change])
        followed = self._at_best_scale(follower, start, progress)
        if not sweep.isolated:
            return followed, [SWINGS_FREELY] if followed.sure else [SWINGS_FREELY, _UNSURE]
        doubts = self._sample(sweep, followed, progress)
        for _ in range(_MOST_SEEDINGS):
            if not len(self._unaccounted(sweep, followed)):
                break
            seeds = np.vstack([start.seeds, *follower.project([sweep.real_assemblies[:, :CHANGE]], progress)])
            again = self._at_best_scale(follower, Start(sweep, seeds, *follower.follow([seeds], progress)), progress)
            if len(self._unaccounted(sweep, again)) >= len(self._unaccounted(sweep, followed)):
                break
            followed = again
            doubts = self._sample(sweep, followed, progress)
        if followed.swings:
            doubts.append(SWINGS_FREELY)
        if not followed.sure:
            doubts.append(_UNSURE)
        return followed, doubts

    def _at_best_scale(self, follower: Follower, start: Start, progress: Progress) -> Followed:
        """With the usual steps, which leap change points best; or with finer ones, if only those succeed."""
        if not start.sweep.isolated or self._is_sound(start.sweep, start.followed):
            return start.followed
        (fine,) = follower.follow([start.seeds], progress, _FINE_SCALE)
        return fine if self._is_sound(start.sweep, fine) else start.followed

    def _is_sound(self, sweep: Sweep, followed: Followed) -> bool:
        return followed.sure and not len(self._unaccounted(sweep, followed))

    def _sample(self, sweep: Sweep, followed: Followed, progress: Progress) -> list[str]:
        """Divide the sweep's gaps until all are clear or a new circuit shows. Returns what is in doubt."""
        none = np.empty((0, len(self.space.periodic)))
        dead = TurningPoints(
            np.vstack([none, *(circuit.dead[:, :CHANGE] for circuit in followed.circuits)]),
            np.vstack([none, *(circuit.dead_tangents for circuit in followed.circuits)]),
        )
        while True:
            progress(1.0)
            unaccounted = self._unaccounted(sweep, followed)
            if len(unaccounted):
                return [self._note(_UNRESOLVED, unaccounted[0])]
            gaps = sweep.unclear_gaps(dead)
            if not len(gaps.dividers):
                break
            if not sweep.add(gaps.dividers, progress):
                return [_TOO_DEGENERATE]
        doubts = [self._note(_UNRESOLVED, first) for first in gaps.unresolved[:1]]
        for singular in gaps.singular:
            if sweep.swings_at(singular, progress):
                return [*doubts, self._note(_MAY_SWING, singular)]
        return doubts

    def _note(self, wording: str, at_input: float) -> str:
        where = self.system.in_units(wrap_where(self.system.turning, at_input))
        return wording.format(round(float(where), 2) + 0.0)

    def _unaccounted(self, sweep: Sweep, followed: Followed) -> Floats:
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

    @property
    def dead_points(self) -> int:
        return sum(len(circuit.dead) for circuit in self.circuits)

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
