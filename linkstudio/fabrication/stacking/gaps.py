"""How near two bodies come over the whole motion, with no touch missed between two poses.

A gap cannot shrink faster than the two bodies move. So a stretch of the motion is clear if the gap in its middle is
wider than they go from there to either end; any other stretch is halved. Bodies of two machines may meet in any phase,
so for them a stretch is a rectangle of the two travels.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import shapely

from linkstudio.fabrication.springs import Telescope, carrier_of_eye, telescopes_of
from linkstudio.fabrication.stacking.bodies import Body, places_of
from linkstudio.fabrication.stacking.tracks import Track, tables_of
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import Design
from linkstudio.model.geometry import Complexes, Floats

_FIRST_STRETCHES = 16
_MOST_STRETCHES = 40_000  # at once; with more, the bound so far is taken, which errs on the safe side
_SHOWN_ROWS = 720  # at which a clash is looked for, to show when it happens
_OTHER_PHASES = 24  # of a second machine, likewise

Rows = Mapping[int, Floats]  # in the table of each of some machines


class Gap(NamedTuple):
    """The gap is never less than `least`. The narrowest that was seen is at these `rows`, by machine."""

    least: float
    rows: Mapping[int, float]


class Meeting(NamedTuple):
    """See `Clash`. The `gap` is that at the `travels`."""

    machine: int
    spans: tuple[tuple[float, float], ...]
    travels: tuple[float, ...]
    at: complex
    gap: float
    is_constant: bool = False


class Gaps:
    def __init__(self, machines: Machines) -> None:
        self._size = machines.design.size
        self._running = len(machines.running)
        self._tables = tables_of(machines)
        for spring in telescopes_of(machines):
            self._add_sections(machines.design, spring)
        self._machine_of = {link: place for place, table in self._tables.items() for link in table.tracks}
        self._boxes: dict[bytes, tuple[complex, complex]] = {}
        self._known: dict[tuple[bytes, bytes, float, float, float], Gap] = {}

    def _add_sections(self, design: Design, spring: Telescope) -> None:
        """To the table of the machine that moves the spring, if one does."""
        eyes = [(carrier_of_eye(design, point), design.at[point]) for point in spring.ends]
        for table in self._tables.values():
            if any(link in table.tracks for link, _ in eyes):
                start, end = (table.path(link, at) for link, at in eyes)
                drawn_start, drawn_end = (at for _, at in eyes)
                turns = (end - start) / (drawn_end - drawn_start)
                for name, share, _, _ in spring.sections(design):
                    anchor = drawn_start + share * (drawn_end - drawn_start)
                    table.tracks[name] = Track(anchor, turns, start + share * (end - start))

    def _track(self, body: Body) -> Track | None:
        machine = self._machine_of.get(body.link)
        return None if machine is None else self._tables[machine].tracks[body.link]

    def _reach(self, body: Body) -> float:
        track = self._track(body)
        return float(abs(body.marks - track.anchor).max()) if track else 0.0

    def _stray(self, body: Body) -> float:
        if body.link not in self._machine_of:
            return 0.0
        return self._tables[self._machine_of[body.link]].stray * max(self._reach(body) / self._size, 1)

    def _box(self, body: Body) -> tuple[complex, complex]:
        """The lower left and upper right corners of all that it sweeps."""
        if body.key not in self._boxes:
            places = body.marks
            if track := self._track(body):
                turns, shifts = track.frames(track.rows)
                places = np.append(places, turns[:, None] * places + shifts[:, None])
            margin = (body.extent + self._stray(body)) * (1 + 1j)
            low, high = complex(places.real.min(), places.imag.min()), complex(places.real.max(), places.imag.max())
            self._boxes[body.key] = (low - margin, high + margin)
        return self._boxes[body.key]

    def least(self, first: Body, second: Body, needed: float, tolerance: float, ample: float | None = None) -> Gap:
        """Whether the gap is always as wide as `needed`; if it only just is, within `tolerance`, it may be denied.

        With `ample`, a gap between the two is also measured, to that tolerance.
        """
        question = (first.key, second.key, needed, tolerance, needed if ample is None else ample)
        if question not in self._known:
            self._known[question] = self._least(first, second, *question[2:])
        return self._known[question]

    def _least(self, first: Body, second: Body, needed: float, tolerance: float, ample: float) -> Gap:
        (low, high), (other_low, other_high) = self._box(first), self._box(second)
        between = max(max(side.real, side.imag) for side in (low - other_high, other_low - high))
        if between > max(ample, 0):
            return Gap(between, {})
        drawn = float(shapely.distance(first.core, second.core)) - first.radius - second.radius
        odometers = self._odometers(first, second)
        if drawn < needed or not odometers:
            return Gap(drawn, {})
        stray = self._stray(first) + self._stray(second)
        halves = np.array([odometer[-1] / 2 for odometer in odometers.values()])
        middles = halves[None, :]
        while len(middles) < _FIRST_STRETCHES ** math.sqrt(len(halves)) and halves.sum() > tolerance:
            middles, halves = _halved(middles, halves)
        narrowest, least = Gap(drawn, {}), drawn
        while True:
            rows = {
                machine: np.interp(gone, odometer, np.arange(len(odometer)))
                for (machine, odometer), gone in zip(odometers.items(), middles.T, strict=True)
            }
            gaps = self._gaps(first, second, rows) - stray
            best = int(gaps.argmin())
            if gaps[best] < narrowest.least:
                narrowest = Gap(float(gaps[best]), {machine: float(at[best]) for machine, at in rows.items()})
            bounds = gaps - halves.sum()
            is_open = bounds < max(needed, min(ample, narrowest.least - tolerance))
            is_fine = halves.sum() <= tolerance or is_open.sum() > _MOST_STRETCHES
            if narrowest.least < needed or is_fine or not is_open.any():
                return Gap(min(least, float(bounds.min())), narrowest.rows)
            least = float(bounds[~is_open].min(initial=least))
            middles, halves = _halved(*_halved(middles[is_open], halves))

    def _odometers(self, first: Body, second: Body) -> dict[int, Floats]:
        """For each machine that moves one against the other, how far the two have gone at each of its rows."""
        odometers: dict[int, Floats] = {}
        for body in (first, second) if first.link != second.link else ():
            if track := self._track(body):
                machine = self._machine_of[body.link]
                odometers[machine] = track.odometer(self._reach(body)) + odometers.get(machine, 0.0)
        return odometers

    def _frames(self, body: Body, rows: Rows) -> tuple[Complexes, Complexes]:
        track = self._track(body)
        if track and self._machine_of[body.link] in rows:
            return track.frames(rows[self._machine_of[body.link]])
        count = max(map(len, rows.values()), default=1)
        return np.ones(count, complex), np.zeros(count, complex)

    def _gaps(self, first: Body, second: Body, rows: Rows) -> Floats:
        """The simpler body is carried into the other's frame."""
        moved, still = sorted((first, second), key=lambda body: len(body.corners))
        (turns, shifts), (still_turns, still_shifts) = self._frames(moved, rows), self._frames(still, rows)
        cores = moved.carried(turns / still_turns, (shifts - still_shifts) / still_turns)
        return np.asarray(shapely.distance(cores, still.core) - first.radius - second.radius)

    def meeting(self, first: Body, second: Body, gap: Gap, needed: float) -> Meeting:
        """When and where two bodies are nearer than `needed`, as their least `gap` has shown that they are."""
        travels = [0.0] * self._running
        machines = sorted(self._odometers(first, second))
        if not machines:
            machine = self._machine_of.get(first.link, 0)
            end = float(self._tables[machine].travels[-1]) if machine in self._tables else 0.0
            return Meeting(machine, ((0.0, end),), tuple(travels), self._place(first, second, {}), gap.least, True)
        axes = []
        for machine, count in zip(machines, (_SHOWN_ROWS, _OTHER_PHASES), strict=False):
            evenly = np.linspace(0, len(self._tables[machine].travels) - 1, count)
            axes.append(np.union1d(evenly, gap.rows.get(machine, 0.0)))
        grid = {machine: at.ravel() for machine, at in zip(machines, np.meshgrid(*axes, indexing="ij"), strict=True)}
        gaps = self._gaps(first, second, grid)
        if not gap.rows and gaps.min() >= needed and self._gaps(first, second, {})[0] < needed:
            # Only in the drawn pose, which a program need not pass.
            return Meeting(machines[0], ((0.0, 0.0),), tuple(travels), self._place(first, second, {}), gap.least)
        worst = {machine: at[[_middle_of_least(gaps)]] for machine, at in grid.items()}
        for machine, row in worst.items():
            travels[machine] = float(self._travels(machine, row)[0])
        is_near = (gaps <= max(needed, gaps.min())).reshape(len(axes[0]), -1).any(1)
        spans = _spans(self._travels(machines[0], axes[0]), is_near)
        return Meeting(machines[0], spans, tuple(travels), self._place(first, second, worst), float(gaps.min()))

    def _travels(self, machine: int, rows: Floats) -> Floats:
        travels = self._tables[machine].travels
        return np.asarray(np.interp(rows, np.arange(len(travels)), travels))

    def _place(self, first: Body, second: Body, rows: Rows) -> complex:
        """Within both bodies, or half way between them."""
        (core,), (other,) = (body.carried(*self._frames(body, rows)) for body in (first, second))
        start, end = places_of(shapely.shortest_line(core, other))
        return complex(start + (end - start) * first.radius / (first.radius + second.radius))


def _halved(middles: Floats, halves: Floats) -> tuple[Floats, Floats]:
    """Stretches cut in two across their longest side."""
    step = np.where(np.arange(len(halves)) == halves.argmax(), halves / 2, 0.0)
    return np.concatenate([middles - step, middles + step]), halves - step


def _middle_of_least(gaps: Floats) -> int:
    """While two cores overlap, the gap stays at its least."""
    least = np.flatnonzero(gaps == gaps.min())
    longest = max(np.split(least, np.flatnonzero(np.diff(least) > 1) + 1), key=len)
    return int(longest[len(longest) // 2])


def _spans(travels: Floats, is_near: np.ndarray) -> tuple[tuple[float, float], ...]:
    """Each run of near poses, from the clear one before it to the clear one after."""
    changes = np.flatnonzero(np.diff(is_near, prepend=False, append=False))
    starts, ends = np.maximum(changes[::2] - 1, 0), np.minimum(changes[1::2], len(travels) - 1)
    return tuple(zip(travels[starts].tolist(), travels[ends].tolist(), strict=True))
