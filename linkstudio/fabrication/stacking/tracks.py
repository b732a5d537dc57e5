"""The links' motions as tables so fine that the poses between their rows may be interpolated."""

from __future__ import annotations

import numpy as np

from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import Complexes, Floats

_FIRST_STEPS = 120
_STRAY = 1e-4  # of the design's size: a step is halved until its middle is so near to where interpolation puts it
_WIDEST_TURN = 0.5  # radians in a step, so that whole turns are counted rightly
_MOST_HALVINGS = 24  # next to a dead point, each gains only a factor of √2
_MOST_ENTRIES = 3_000_000  # poses times links


class Track:
    """A link's `angles`, counted on through whole turns, and the `places` of its `anchor`, in each row."""

    def __init__(self, anchor: complex, turns: Complexes, places: Complexes) -> None:
        self.anchor = anchor
        self.angles = np.unwrap(np.angle(turns))
        self.places = places
        self.rows = np.arange(len(places), dtype=float)
        self._gone = np.append(0, np.cumsum(abs(np.diff(places))))
        self._turned = np.append(0, np.cumsum(abs(np.diff(self.angles))))

    def frames(self, rows: Floats) -> tuple[Complexes, Complexes]:
        """The turn and the shift that take a drawn point to its place, also between rows."""
        turns = np.exp(1j * np.interp(rows, self.rows, self.angles))
        return turns, np.interp(rows, self.rows, self.places) - turns * self.anchor

    def odometer(self, reach: float) -> Floats:
        """No point within `reach` of the anchor goes further between two rows than this grows."""
        return self._gone + reach * self._turned


class Table:
    """The `tracks` of one machine's links, by link, with the `travels` of their rows.

    A point within the design's size of an anchor is never more than `stray` from where its track puts it.
    """

    def __init__(self, machine: Mechanism) -> None:
        self._machine = machine
        self._size = machine.design.size
        self._anchors = {link: _anchor(machine.design, link) for link in sorted(machine.links)}
        self.stray = _STRAY * self._size
        self.travels, frames = self._refined()
        self.tracks = {
            link: Track(anchor, turns, places)
            for (link, anchor), turns, places in zip(self._anchors.items(), *frames, strict=True)
        }

    def path(self, link: str, at: complex) -> Complexes:
        """Of a place on a link, in each row. A link that has no track here stands still."""
        if link not in self.tracks:
            return np.full(len(self.travels), at)
        turns, shifts = self.tracks[link].frames(self.tracks[link].rows)
        return turns * at + shifts

    def _frames(self, travels: Floats) -> Complexes:
        """The turns and the anchors' places, each by link and by travel."""
        poses = self._machine.poses(travels)
        turns = [poses.turn(link) for link in self._anchors]
        return np.array([turns, [poses.carry(link, anchor) for link, anchor in self._anchors.items()]])

    def _refined(self) -> tuple[Floats, Complexes]:
        circuit = self._machine.circuit
        travels = np.union1d(circuit.marks, circuit.samples(_FIRST_STEPS))
        frames = self._frames(travels)
        is_known = np.isfinite(frames).all((0, 1))
        travels, frames = travels[is_known], frames[..., is_known]
        steps = np.arange(len(travels) - 1)
        for _ in range(_MOST_HALVINGS):
            if not len(steps):
                break
            middles = (travels[steps] + travels[steps + 1]) / 2
            found = self._frames(middles)
            misses = self._misses(frames[..., steps], found, frames[..., steps + 1])
            is_coarse = misses > self.stray
            if (len(travels) + is_coarse.sum()) * len(self._anchors) > _MOST_ENTRIES:
                self.stray = max(self.stray, float(np.nanmax(misses)))
                break
            steps = steps[is_coarse]
            travels = np.insert(travels, steps + 1, middles[is_coarse])
            frames = np.insert(frames, steps + 1, found[..., is_coarse], axis=-1)
            first_halves = steps + np.arange(len(steps))
            steps = np.union1d(first_halves, first_halves + 1)
        return travels, frames

    def _misses(self, start: Complexes, middle: Complexes, end: Complexes) -> Floats:
        """Twice the error in the middle of each step, since it may be greater elsewhere. NaN where there is no pose."""
        first, second = np.angle(middle[0] * start[0].conj()), np.angle(end[0] * middle[0].conj())
        misses = abs(start[1] + end[1] - 2 * middle[1]) + self._size * abs(first - second)
        is_wide = abs(first) + abs(second) > _WIDEST_TURN
        return np.asarray((misses + 2 * self.stray * is_wide).max(0))


def _anchor(design: Design, link: str) -> complex:
    """The point about which it is most likely to turn."""

    def rank(point: str) -> tuple[bool, int]:
        return GROUND in design.holders[point], len(design.holders[point])

    return design.at[max(design.links[link], key=rank)] if design.links[link] else design.centre


def tables_of(machines: Machines) -> dict[int, Table]:
    """Of the machines that move, by their place among those that run."""
    moving = ((place, each) for place, each in enumerate(machines.running) if each.links and each.circuit.moves)
    return {place: Table(machine) for place, machine in moving}
