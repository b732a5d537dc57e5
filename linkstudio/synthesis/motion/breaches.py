"""By how much many linkages break a task's limits."""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, Indices
from linkstudio.synthesis.limits import Box, Boxes, distance_to_box, outside
from linkstudio.synthesis.motion.four_bars import FourBars, extreme_cosines
from linkstudio.synthesis.motion.problem import Problem
from linkstudio.synthesis.related_linkages import WIDEST_SWING, driving_dyad

KEPT = 1e-7  # an excess no greater is rounding
_MOST_INSET = 0.25  # of a box's side, or of the span between the bounds on lengths


class Margins(NamedTuple):
    """How far within the limits a search aims, since its penalties give a little and its samples miss a little."""

    length: float = 0.0  # of a length, a ratio or the task's size
    sweep: float = 0.0  # of the swept size
    transmission: float = 0.0  # degrees
    least_transmission: float = 0.0  # degrees, whatever the task allows


NO_MARGINS = Margins()


class Figures(NamedTuple):
    """What the limits speak of. `cosines` are those of the transmission angle where it may be worst."""

    lengths: list[Floats]
    fixed_pivots: list[Complexes]
    moving_pivots: list[Complexes]  # in the first pose
    cosines: Floats  # on the way through the poses
    turn_cosines: Floats  # all round; beyond 1 if the input only rocks
    size: Floats | None = None

    def transmission(self, whole_turn: bool) -> Floats:
        """The least angle from 0° or 180°."""
        worst = abs(self.turn_cosines if whole_turn else self.cosines).max(0)
        return np.degrees(np.arccos(np.minimum(worst, 1)))

    @property
    def log_ratio(self) -> Floats:
        """Of the longest link to the shortest."""
        lengths = np.abs(self.lengths)
        return np.log(lengths.max(0) / lengths.min(0))


def figures(problem: Problem, bars: FourBars, inputs: Floats, elbow: Floats | Indices, samples: int = 0) -> Figures:
    """The size is measured at so many `samples` of the circuit, if the task bounds it."""
    dyads = (bars.driver, bars.follower)
    moving = [dyad.moving for dyad in dyads if dyad.moving_pivot is not None]
    if problem.moving_regions:
        first = bars.poses(inputs[0], elbow)
        moving = [first.origins + first.turns * pin for pin in moving]
    fixed = [dyad.fixed for dyad in dyads if dyad.fixed_pivot is not None]
    size = _swept_size(problem, bars, inputs, elbow, samples) if samples and problem.task.max_size else None
    return Figures(bars.lengths, fixed, moving, bars.transmission_cosines(extreme_cosines(inputs)), bars.in_line, size)


def _swept_size(problem: Problem, bars: FourBars, inputs: Floats, elbow: Floats | Indices, samples: int) -> Floats:
    """A linkage that a motor rocks sweeps only the task's range, but the motor's crank counts too."""
    dyads = (bars.driver, bars.follower)
    lap, elbows = bars.circuit(inputs[0], elbow, samples)
    still = [dyad.fixed for dyad in dyads if dyad.fixed_pivot is not None]
    if problem.task.driver:
        swing = inputs[-1] - inputs[0]
        is_rocked = ~bars.passes.all(0) & (abs(swing) <= math.radians(WIDEST_SWING))
        lap = np.where(is_rocked, np.linspace(inputs[0], inputs[-1], samples), lap)
        elbows = np.where(is_rocked, elbow, elbows)
        pivot = bars.driver.fixed
        motor = driving_dyad(pivot, bars.pins(inputs[0]) - pivot, swing)
        still += [np.where(is_rocked, motor.pivot + corner * abs(motor.crank), pivot) for corner in (1 + 1j, -1 - 1j)]
    poses = bars.poses(lap, elbows)
    carried: list[complex | Complexes] = [
        problem.tracer,
        *(dyad.moving for dyad in dyads if dyad.moving_pivot is not None),
    ]
    places = np.concatenate([*(poses.origins + poses.turns * point for point in carried), *(at[None] for at in still)])
    return np.hypot(np.ptp(places.real, axis=0), np.ptp(places.imag, axis=0))


def excesses(problem: Problem, measured: Figures, margins: Margins = NO_MARGINS) -> dict[str, Floats]:
    """For each limit that is set, by its name in a sentence: rows of numbers, which are positive where it is broken."""
    task = problem.task
    found = {}
    if measured.lengths:
        found["the link ratio"] = (measured.log_ratio - math.log(task.max_link_ratio) + margins.length)[None]
    if measured.lengths and problem.link_lengths:
        least, greatest = problem.link_lengths
        inset = min(margins.length, _MOST_INSET * (1 - least / greatest))
        lengths = np.abs(measured.lengths)
        found["the link lengths"] = np.log(np.maximum(lengths / greatest, least / lengths)) + inset
    least_angle = max(task.min_transmission_angle + margins.transmission, margins.least_transmission)
    if least_angle:
        cosines = measured.turn_cosines if task.full_crank and task.min_transmission_angle else measured.cosines
        found["the transmission angle"] = abs(cosines) - _cos(least_angle)
    if task.full_crank:
        found["the full crank"] = abs(measured.turn_cosines) - _cos(margins.least_transmission)
    if problem.regions and measured.fixed_pivots:
        found["the pivot region"] = _outside(problem.regions, measured.fixed_pivots, margins.length)[None]
    if problem.moving_regions and measured.moving_pivots:
        found["the moving pivots' region"] = _outside(problem.moving_regions, measured.moving_pivots, margins.length)[
            None
        ]
    if task.max_size and measured.size is not None:
        found["the size"] = (np.log(measured.size * problem.size / task.max_size) + margins.sweep)[None]
    return found


def shortfall(found: dict[str, Floats]) -> Floats:
    """All the excesses together: 0 if every limit is kept, and NaN for a linkage that is none."""
    return np.maximum(np.concatenate(list(found.values())) - KEPT, 0).sum(0)


def _cos(degrees: float) -> float:
    return math.cos(math.radians(degrees))


def _outside(boxes: Boxes, pivots: list[Complexes], margin: float) -> Floats:
    """A slider linkage may have one such pivot, which then suits either box."""
    boxes = tuple(_inset(box, margin) for box in boxes)
    if len(pivots) == 1:
        return np.min([distance_to_box(pivots[0], box) for box in boxes], axis=0)
    return outside(boxes, *pivots)


def _inset(box: Box, margin: float) -> Box:
    x0, y0, x1, y1 = box
    across = min(margin, _MOST_INSET * (x1 - x0))
    up = min(margin, _MOST_INSET * (y1 - y0))
    return x0 + across, y0 + up, x1 - across, y1 - up
