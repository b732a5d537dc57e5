"""A path task's limits, as slacks: numbers that are negative where a linkage breaks one.

The linkages given here have two inputs: those at the path's first and last points.
"""

import math
from collections.abc import Iterator

import numpy as np

from linkstudio.model.geometry import Complexes, Floats
from linkstudio.synthesis.limits import Box, Boxes, distance_to_box
from linkstudio.synthesis.path.linkages import Linkages
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.related_linkages import WIDEST_SWING, driving_dyad

Slacks = Iterator[tuple[str, Floats]]  # each with the task's key that asks for it

# The limits are penalties, which give a little, so the search keeps a margin from each.
_ANGLE_MARGIN = 0.1  # degrees
_LENGTH_MARGIN = 1e-3  # of a length, or of a ratio of lengths
_SIZE_MARGIN = 3e-3  # of the size, which is measured at only some poses
_PLACE_MARGIN = 2e-4  # of the path's size
_BINDING_MARGINS = 3  # a result that is within so many of those of a limit is held back by it
_KEPT = -1e-6  # the least slack, without those margins, of a limit that is kept: rounding

_LEAST_TRANSMISSION = 3  # degrees, whatever the task allows: clear of a dead point
_LEAST_CRANK_TRANSMISSION = 3.5  # degrees, all round a full crank: clear of a change point
_LARGEST_LINKAGE = 30  # times the path; ever larger ones often fit a little better
_ROOM = 3  # that limit grows to so many times what the task's own places and lengths need
_SMALLEST_LINKAGE = 0.2  # of the path, for its longest link; a speck with a long arm would draw any circle
_OWN_WEIGHT = 0.1  # those two limits are not the user's, so they are softer
_CHECKED_POSES = 720  # round the circuit, for a result's size


class Limits:
    """With `margin` 1 these are the limits that the search aims for, and with 0 those that a result must keep.

    The size is measured at so many `poses`.
    """

    def __init__(self, outline: Outline, poses: int, margin: float = 1) -> None:
        task = outline.task
        self._task = task
        self._size = outline.size
        self._margin = margin
        self._phases = np.linspace(0, math.tau, poses, endpoint=False)
        self._regions = self._scaled(outline, task.regions)
        self._moving_regions = self._scaled(outline, task.moving_regions)

        needs = [abs(outline.scaled(x, y)) for x, y in task.fixed_pivots]
        needs += [float(distance_to_box(0j, box)) for box in self._regions + self._moving_regions]
        needs += [task.link_lengths[0] / outline.size if task.link_lengths else 0]
        self._largest = max(_LARGEST_LINKAGE, _ROOM * max(needs))
        greatest = task.link_lengths[1] / outline.size if task.link_lengths else math.inf
        self._smallest = min(_SMALLEST_LINKAGE, greatest / _ROOM)

    def _scaled(self, outline: Outline, boxes: Boxes) -> Boxes:
        def scaled(box: Box) -> Box:
            x0, y0, x1, y1 = box
            low = outline.scaled(min(x0, x1), min(y0, y1))
            high = outline.scaled(max(x0, x1), max(y0, y1))
            half = (high - low) / 2
            margin = self._margin * _PLACE_MARGIN
            inset = complex(min(margin, half.real), min(margin, half.imag))
            return (low + inset).real, (low + inset).imag, (high - inset).real, (high - inset).imag

        return tuple(map(scaled, boxes))

    def shortfalls(self, linkages: Linkages) -> Floats:
        """By how much each limit is broken, or 0. Two more keep the linkage from growing or shrinking without end."""
        crank, coupler, rocker = linkages.lengths
        longest = abs(linkages.scale) * np.maximum(np.maximum(crank, coupler), np.maximum(abs(rocker), 1))
        to_grow = _OWN_WEIGHT * np.log(self._largest / (longest + abs(linkages.arm)))
        to_shrink = _OWN_WEIGHT * np.log(longest / self._smallest)
        return np.minimum(np.concatenate([to_grow, to_shrink, *(slack for _, slack in self.slacks(linkages))], -1), 0)

    def slacks(self, linkages: Linkages) -> Slacks:
        yield from self._transmission(linkages)
        yield from self._lengths(linkages)
        yield from self._places(linkages)
        if self._task.driver and not self._task.needs_crank:
            yield "driver", self._drivable(linkages)
        if self._task.max_size:
            greatest = self._task.max_size / self._size
            yield "max_size", np.log(greatest / self._swept_size(linkages)) - self._margin * _SIZE_MARGIN

    def _cosine(self, degrees: float) -> float:
        return math.cos(math.radians(degrees + self._margin * _ANGLE_MARGIN))

    def _transmission(self, linkages: Linkages) -> Slacks:
        task = self._task
        if task.needs_crank:
            cosines, least = linkages.cosines_all_round, _LEAST_CRANK_TRANSMISSION
        else:
            cosines, least = linkages.transmission_cosines(linkages.inputs), _LEAST_TRANSMISSION
        angle = max(task.min_transmission_angle, least)
        yield "min_transmission_angle", self._cosine(angle) - cosines

    def _lengths(self, linkages: Linkages) -> Slacks:
        """A slide's offset is no link, and may be as short as it likes."""
        task = self._task
        margin = self._margin * _LENGTH_MARGIN
        crank, coupler, rocker = linkages.lengths
        links = (crank, coupler) if linkages.has_slider else (crank, coupler, rocker, np.ones_like(crank))
        logs = np.log(np.concatenate(links, -1))
        longest = np.maximum(logs, np.log(abs(rocker))) if linkages.has_slider else logs
        ratios = (longest[..., None] - logs[..., None, :]).reshape(*logs.shape[:-1], -1)
        yield "max_link_ratio", math.log(task.max_link_ratio) - margin - ratios
        if task.link_lengths:
            least, greatest = task.link_lengths
            logs = logs + np.log(self._size * abs(linkages.scale))
            yield "link_lengths", math.log(greatest) - margin - logs
            if least:
                yield "link_lengths", logs - math.log(least) - margin

    def _places(self, linkages: Linkages) -> Slacks:
        if self._regions:
            other = [] if linkages.has_slider else [linkages.rocker_pivot]
            yield "regions", -_outside(self._regions, [linkages.crank_pivot, *other])
        if self._moving_regions:
            pivots = linkages.moving_pivots(linkages.pose(linkages.inputs[..., :1]))
            yield "moving_regions", -_outside(self._moving_regions, list(pivots))

    def _drivable(self, linkages: Linkages) -> Floats:
        """Either the input turns fully, or a dyad can swing it."""
        worst = linkages.cosines_all_round.max(-1, keepdims=True)
        as_crank = self._cosine(_LEAST_CRANK_TRANSMISSION) - worst
        as_rocker = math.radians(WIDEST_SWING - self._margin * _ANGLE_MARGIN) - abs(np.diff(linkages.inputs))
        return np.maximum(as_crank, as_rocker)

    def _swept_size(self, linkages: Linkages) -> Floats:
        """An input that rocks goes out in one mode of assembly and back in the other, unless a dyad drives it."""
        start, end = linkages.inputs[..., :1], linkages.inputs[..., 1:]
        rocks = ~linkages.turns_fully
        low, high = (start, end) if self._task.driver else linkages.reach(start)
        inputs = np.where(rocks, low + (high - low) * (1 - np.cos(self._phases)) / 2, self._phases)
        is_back = rocks & (self._phases > math.pi) & (not self._task.driver)
        pose = linkages.pose(inputs, np.where(is_back, -1.0, 1.0))

        swept = [linkages.crank_pivot, *linkages.moving_pivots(pose), linkages.traced(pose)]
        if not linkages.has_slider:
            swept.append(linkages.rocker_pivot)
        if self._task.driver:
            motor = driving_dyad(linkages.crank_pivot, linkages.scale * linkages.pose(start).pin, end - start)
            extremes = motor.pivot + abs(motor.crank) * np.array([1, 1j, -1, -1j])
            swept.append(np.where(rocks, extremes, linkages.crank_pivot))
        points = np.concatenate(swept, -1)
        return np.hypot(np.ptp(points.real, -1, keepdims=True), np.ptp(points.imag, -1, keepdims=True))


def _outside(boxes: Boxes, pivots: list[Complexes]) -> Floats:
    """How far each pivot is from its box, whichever way round suits them better."""
    both = (boxes[0], boxes[-1])
    as_given, swapped = (
        np.concatenate([distance_to_box(pivot, box) for pivot, box in zip(pivots, order, strict=False)], -1)
        for order in (both, both[::-1])
    )
    return np.where(as_given.sum(-1, keepdims=True) <= swapped.sum(-1, keepdims=True), as_given, swapped)


def broken_limits(outline: Outline, linkages: Linkages) -> list[set[str]]:
    """For each linkage, the keys of the task that it breaks."""
    return _broken_keys(Limits(outline, _CHECKED_POSES, margin=0), linkages)


def binding_limits(outline: Outline, linkages: Linkages) -> list[set[str]]:
    """For each linkage, the keys of the task that it only just keeps."""
    return _broken_keys(Limits(outline, _CHECKED_POSES, margin=_BINDING_MARGINS), linkages)


def _broken_keys(limits: Limits, linkages: Linkages) -> list[set[str]]:
    keys: list[set[str]] = [set() for _ in range(len(linkages))]
    for key, slack in limits.slacks(linkages):
        for row in np.flatnonzero(~(slack.min(-1) > _KEPT)):
            keys[row].add(key)
    return keys
