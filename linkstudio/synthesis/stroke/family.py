"""All the linkages that do a stroke task, as points of a cube.

At the ends of the output's travel, the crank (r) and the coupler (l) are in line: folded at one end, and stretched at
the other. The crank's pivot is therefore l − r from one end and l + r from the other, and sees the chord between them
under the *advance* δ, by which the slow stroke exceeds half a turn. For a chord of 1 the law of cosines gives

    4 l² sin²(δ/2) + 4 r² cos²(δ/2) = 1,

which leaves r/l free. The rocker's pivot is on the chord's bisector, where it sees the chord under the swing. A
linkage is worked out with its ends at −1/2 and 1/2, and then placed as the task asks.
"""

import itertools
import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, cross, heading
from linkstudio.synthesis.limits import distance_to_box, outside
from linkstudio.synthesis.stroke.task import StrokeTask

DIMENSIONS = 3  # the crank over the coupler, the advance and the swing; the task may settle the last two
ENDS = (-0.5, 0.5)  # of the output's travel, in the chord's frame
FIRST_END = ENDS[0]

_SIZE = {"mm": 100.0, "cm": 10.0, "m": 0.1, "in": 4.0}  # of the longest link, where the task does not set the size
_LEAST_CRANK = 1e-3  # over the coupler
_MOST_ADVANCE = 90.0  # degrees, where it is free: a time ratio of 3, at which hardly any force is transmitted
_SWINGS = (2.0, 170.0)  # degrees, where it is free
_ARC_SAMPLES = 17  # of the rocker's arc, for the box that it sweeps
_SIZE_MARGIN = 1.002  # on that box, for what those samples miss
_LEAST_TRANSMISSION = math.radians(0.5)  # any nearer to 0, and the linkage has a change point


class Layouts(NamedTuple):
    """Signs: which end is the folded one, and on which sides of the chord the two pivots lie."""

    folded: Floats
    crank_side: Floats
    rocker_side: Floats

    @staticmethod
    def all() -> "Layouts":
        return Layouts(*np.array(list(itertools.product((1.0, -1.0), repeat=3))).T)


class Family:
    """A batch of linkages. Places and lengths are in the chord's frame, unless they are `placed` or `scale`d."""

    def __init__(self, task: StrokeTask, cube: Floats, layouts: Layouts) -> None:
        self.task = task
        self.layouts = layouts
        share, advance, swing = np.moveaxis(cube, -1, 0)
        advance = _MOST_ADVANCE * advance if task.advance is None else np.full_like(advance, task.advance)
        least, greatest = _SWINGS
        swing = np.full_like(swing, task.wanted_swing) if task.wanted_swing else least + (greatest - least) * swing
        self.advance = np.radians(advance)
        self.swing = np.radians(swing)

        crank_over_coupler = _LEAST_CRANK**share
        self.coupler = 0.5 / np.hypot(np.sin(self.advance / 2), crank_over_coupler * np.cos(self.advance / 2))
        self.crank = crank_over_coupler * self.coupler
        along = -2 * self.coupler * self.crank * layouts.folded
        across = (self.coupler**2 - self.crank**2) * np.sin(self.advance) * layouts.crank_side
        self.crank_pivot = along + 1j * across
        self.rocker_pivot = 0.5j * layouts.rocker_side / np.tan(self.swing / 2)
        self.rocker = 0.5 / np.sin(self.swing / 2)
        self.ground = abs(self.rocker_pivot - self.crank_pivot)

    def crank_direction(self, end: float) -> Complexes:
        """At one of the `ENDS`. Where the links are folded, the crank points away from it."""
        towards = end - self.crank_pivot
        return towards / abs(towards) * np.sign(end) * self.layouts.folded

    @cached_property
    def lengths(self) -> Floats:
        if self.task.slides:
            return np.array([self.crank, self.coupler])
        return np.array([self.crank, self.coupler, self.rocker, self.ground])

    @cached_property
    def link_ratio(self) -> Floats:
        return self.lengths.max(0) / self.lengths.min(0)

    @cached_property
    def worst_cosine(self) -> Floats:
        """Of the transmission angle over the whole turn; above 1 if the crank cannot turn."""
        if self.task.slides:
            return (self.crank + abs(self.crank_pivot.imag)) / self.coupler
        diagonals = np.array([self.ground - self.crank, self.ground + self.crank])
        cosines = (self.coupler**2 + self.rocker**2 - diagonals**2) / (2 * self.coupler * self.rocker)
        return abs(cosines).max(0)

    @cached_property
    def transmission(self) -> Floats:
        """The worst, in degrees."""
        return np.degrees(np.arccos(np.minimum(self.worst_cosine, 1)))

    @cached_property
    def unsound(self) -> Floats:
        """0 if the crank turns fully and both ends are on one circuit: on one side of the ground line."""
        ground_line = 1j if self.task.slides else self.rocker_pivot - self.crank_pivot
        first, second = (cross(end - self.crank_pivot, ground_line) for end in ENDS)
        works = (first * second > 0) & (self.task.slides | (self.ground > self.crank))
        return np.maximum(self.worst_cosine - math.cos(_LEAST_TRANSMISSION), 0) + ~works

    # The placement: z goes to origin + scale * turn * z.

    @cached_property
    def turn(self) -> Complexes:
        """With nothing to say otherwise, the ground line or the slide lies along the x axis."""
        task = self.task
        crank_pivot, rocker_pivot = task.pivots
        ground_line = self.rocker_pivot - self.crank_pivot
        if task.ends:
            turn = np.full(ground_line.shape, task.ends[1] - task.ends[0])
        elif task.slides:
            turn = self.layouts.folded * np.ones_like(ground_line)  # the slider is to the right of the crank
        elif crank_pivot is not None and rocker_pivot is not None:
            turn = (rocker_pivot - crank_pivot) / ground_line
        elif task.angles:
            turn = heading(task.angles[0]) / (FIRST_END - self.rocker_pivot)
        else:
            turn = 1 / ground_line
        return turn / abs(turn)

    @cached_property
    def scale(self) -> Floats:
        task = self.task
        crank_pivot, rocker_pivot = task.pivots
        if task.chord and (task.ends or rocker_pivot is None):
            return np.full(self.crank.shape, task.chord)
        if crank_pivot is not None and rocker_pivot is not None:
            return abs(rocker_pivot - crank_pivot) / self.ground
        least, greatest = task.link_lengths or (0.0, math.inf)
        scale = min(_SIZE[task.units], greatest) / self.lengths.max(0)
        if task.max_size:
            scale = np.minimum(scale, task.max_size / self.size)
        return np.maximum(scale, least / self.lengths.min(0))

    def placed(self, place: complex | Complexes) -> Complexes:
        if self.task.ends:
            return sum(self.task.ends) / 2 + self.scale * self.turn * place
        crank_pivot, _ = self.task.pivots
        return (crank_pivot or 0j) + self.scale * self.turn * (place - self.crank_pivot)

    @cached_property
    def size(self) -> Floats:
        """The diagonal of the box that the linkage sweeps."""
        swept = [self.crank_pivot * self.turn + self.crank * side for side in (1, 1j, -1, -1j)]
        if self.task.slides:
            swept += [end * self.turn for end in ENDS]
        else:
            swept.append(self.rocker_pivot * self.turn)
            for share in np.linspace(-0.5, 0.5, _ARC_SAMPLES):
                arm = -1j * self.layouts.rocker_side * self.rocker * np.exp(1j * share * self.swing)
                swept.append((self.rocker_pivot + arm) * self.turn)
        places = np.array(swept)
        return _SIZE_MARGIN * np.hypot(np.ptp(places.real, axis=0), np.ptp(places.imag, axis=0))

    def shortfall(self, link_ratio: float | Floats) -> Floats:
        """How far each linkage is from meeting the rest of the task, in radians, chords and shares of a limit."""
        return sum([*self._places_missed(), *self._angles_missed(), *self._limits_passed(link_ratio)], np.zeros(1))

    def _places_missed(self) -> list[Floats]:
        task = self.task
        ours = (self.placed(self.crank_pivot), self.placed(self.rocker_pivot))
        misses = [abs(pivot - wanted) for pivot, wanted in zip(ours, task.pivots, strict=True) if wanted is not None]
        if task.regions and task.slides:
            misses.append(np.minimum(*(distance_to_box(ours[0], task.regions[side]) for side in (0, -1))))
        elif task.regions:
            misses.append(outside(task.regions, *ours))
        if task.rocker_length:
            misses.append(abs(self.rocker * self.scale - task.rocker_length))
        return [miss / self.scale for miss in misses]

    def _angles_missed(self) -> list[Floats]:
        pairs: list[tuple[Complexes, float]] = []
        if self.task.angles:
            pairs += zip([end - self.rocker_pivot for end in ENDS], self.task.angles, strict=True)
        if self.task.dead_centres:
            pairs += zip(map(self.crank_direction, ENDS), self.task.dead_centres, strict=True)
        return [abs(np.angle(direction * self.turn / heading(wanted))) for direction, wanted in pairs]

    def _limits_passed(self, link_ratio: float | Floats) -> list[Floats]:
        task = self.task
        excesses = [np.log(self.link_ratio / link_ratio), np.radians(task.min_transmission_angle - self.transmission)]
        if task.link_lengths:
            least, greatest = task.link_lengths
            lengths = self.lengths * self.scale
            excesses += [least / lengths.min(0) - 1, lengths.max(0) / greatest - 1]
        if task.max_size:
            excesses.append(self.size * self.scale / task.max_size - 1)
        return [np.maximum(excess, 0) for excess in excesses]
