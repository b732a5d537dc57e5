"""Every circuit of a system at one value of its dimension."""

from __future__ import annotations

import itertools
import math
from functools import cached_property

import numpy as np

from linkstudio.circuits.curves import Curve, Space, curves_through
from linkstudio.circuits.roots import FREE, nearly_real, roots
from linkstudio.circuits.system import INPUT, System
from linkstudio.model.geometry import Floats, Value, wrap
from linkstudio.progress import Progress, quiet

FARTHEST = math.asinh(50)  # a slide that goes further than so many sizes has run off to infinity
_UNSURE = "A circuit could not be followed through a degenerate pose, so the list may be incomplete."
_CROSSING = "Circuits meet at change points, where the mechanism can go either way. Each is followed straight through."


class Loop:
    """One circuit: its `states` close enough to draw through, and its `dead` ones in their order along it."""

    def __init__(self, curve: Curve, dead: Floats, change: float) -> None:
        self.closed = curve.closed
        self.states, self.dead, self.crossings = (
            np.column_stack([rows, np.full(len(rows), change)])
            for rows in (curve.dense(), dead, curve.points[curve.leaps])
        )
        self.full_crank = self.closed and not len(dead)

    @property
    def branches(self) -> list[tuple[float, float]]:
        """The input at the ends of each stretch between dead points, counted on through whole turns."""
        (start, end), stops = self.states[[0, -1], INPUT], self.dead[:, INPUT].tolist()
        ends = [*stops, stops[0] + end - start] if self.closed and stops else [start, *stops, end]
        return [(min(pair), max(pair)) for pair in itertools.pairwise(ends)]


def sample_inputs(system: System, shares: Value) -> Floats:
    """Inputs for shares from 0 to 1: round a turn, or along a slide, closest together near the drawn pose."""
    return math.tau * shares if system.turning else 0.35 * np.sinh(6.6 * (shares - 0.5))


class Survey:
    """The seeds are all the assemblies at inputs spread over the range. A circuit that lies wholly between two of
    these shows there as a complex assembly that is nearly real, so those are seeds too."""

    def __init__(self, system: System, change: float, seeds: Floats, progress: Progress = quiet) -> None:
        """`seeds` are further states to start from."""
        self.system, self.change = system, change
        count, reach = 16 if system.turning else 40, np.full(len(system.periodic) - 1, FARTHEST)
        self.space = Space(self._equations, system.periodic[:-1], -reach, reach)
        found, isolated = roots(system, sample_inputs(system, (np.arange(count) + 0.381966) / count), change)
        with np.errstate(all="ignore"):
            near = np.vstack([nearly_real(found, 2), seeds])[:, :-1]
            curves, sure = curves_through(self.space, self.space.project(near), progress)
            moving = [curve for curve in curves if np.ptp(curve.points[:, -1]) > 1e-7]
            self.loops = [Loop(curve, self.space.turning_points(curve), change) for curve in moving]
        self.complete = sure and isolated
        self.notes = [FREE] * (not isolated or len(moving) < len(curves)) + [_UNSURE] * (not sure)
        self.notes += [_CROSSING] * any(len(loop.crossings) for loop in self.loops)

    def _equations(self, points: Floats) -> tuple[Floats, Floats]:
        residuals, jacobian = self.system.equations(np.column_stack([points, np.full(len(points), self.change)]))
        return residuals, jacobian[..., :-1]

    def nearest(self, state: Floats) -> int:
        """The circuit that comes nearest to a state."""
        gaps = []
        for loop in self.loops:
            offsets, chords = self.space.apart(state[:-1] - loop.states[:-1, :-1]), np.diff(loop.states, axis=0)
            along = ((offsets * chords[:, :-1]).sum(1) / (chords**2).sum(1)).clip(0, 1)[:, None]
            gaps.append(np.linalg.norm(offsets - along * chords[:, :-1], axis=1).min())
        return int(np.argmin(gaps))

    @cached_property
    def assembly_range(self) -> tuple[int, int]:
        """The fewest and the most real assemblies that an input has."""
        if not self.loops:
            return 0, 0
        low, high = np.array([ends for loop in self.loops for ends in loop.branches]).T
        stops: Value = np.concatenate([low, high])
        stops = np.sort(wrap(stops) if self.system.turning else stops.clip(1 - FARTHEST, FARTHEST - 1))
        stops = np.append(stops, stops[0] + math.tau if self.system.turning else stops[-1] + 0.1)
        inputs = (stops[:-1] + np.diff(stops) / 2)[np.diff(stops) > 1e-8, None]
        passes = (low < inputs) & (inputs < high)
        if self.system.turning:
            passes = (high - inputs) // math.tau - (low - inputs) // math.tau
        return int(passes.sum(1).min()), int(passes.sum(1).max())
