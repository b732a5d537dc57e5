"""A task's limits on a batch, as excesses: positive where a linkage breaks a limit, and in parts of it."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, Indices
from linkstudio.synthesis.larger.batch import PIVOT, Batch, Rows, pins_of
from linkstudio.synthesis.larger.layouts import GROUND
from linkstudio.synthesis.larger.lengths import (
    all_arms,
    arm_lengths,
    closest_pins,
    ends_of_arms,
    log_lengths,
    log_size,
    points_on_links,
)
from linkstudio.synthesis.larger.moving import Moved, move
from linkstudio.synthesis.larger.places import Box, Frame, beyond_own
from linkstudio.synthesis.larger.transmission import flatness
from linkstudio.synthesis.limits import Boxes, PlacedTask, Task

_MARGIN = 3e-3  # penalties give a little, so the search aims so far within each limit
_ROUNDING = 1e-7  # a smaller excess breaks no limit
_CHECKED_POSES = 1440
_LEAST_TRANSMISSION = 3.0  # degrees, whatever the task allows: clear of a dead point
_UNASKED_TRANSMISSION = 8.0  # where the task sets none: a chain of flatter dyads would jam


# What keeps a result fit to build. These are not the user's limits, so they stay soft and are not verified.
_OWN_WEIGHT = 0.05
_CLOSEST_PINS = 0.06  # on one link, in parts of the longest arm
_WIDEST_LINK = 1.5  # likewise
_LONGEST_ARM = 12.0  # in sizes of the task; ever larger linkages often fit a little better
_ROOM = 3  # that grows to so many times what the task's own places and lengths need


@dataclass(frozen=True)
class Limits:
    """In the search's frame. With `full_turn` they hold all round the crank's turn, and otherwise over the sweep."""

    full_turn: bool
    transmission: float  # degrees
    ratio: float
    lengths: tuple[float, float] | None = None
    size: float | None = None
    pivots: tuple[Box, ...] = ()
    regions: tuple[Box, ...] = ()
    moving_regions: tuple[Box, ...] = ()
    traces: bool = True
    spread: float | None = None  # the most for the longest arm over the closest pins, where the scale is free
    turns_for_size: bool = False  # whether `size` is the only reason for `full_turn`
    one_crank_pin: bool = False  # links on two pins of a full crank cannot both pass its shaft and each other's pin

    @classmethod
    def of_shape(cls, task: Task) -> "Limits":
        """Those that do not depend on a linkage's place and size, for one with an output and no traced point."""
        angle = max(task.min_transmission_angle or _UNASKED_TRANSMISSION, _LEAST_TRANSMISSION)
        full_turn = task.full_turn_key is not None
        return cls(full_turn, angle, task.max_link_ratio, traces=False, one_crank_pin=task.stackable and full_turn)

    @classmethod
    def of(cls, task: PlacedTask, frame: Frame) -> "Limits":
        """All of them. A full crank needs no `driver`, and its turn is the circuit that `max_size` bounds."""

        def inward(stated: Boxes) -> tuple[Box, ...]:
            return tuple(
                Box(frame.inward(min(x0, x1), min(y0, y1)), frame.inward(max(x0, x1), max(y0, y1)))
                for x0, y0, x1, y1 in stated
            )

        shape = cls.of_shape(task)
        lengths = task.link_lengths
        must_turn = shape.full_turn or task.driver
        return replace(
            shape,
            full_turn=must_turn or task.max_size is not None,
            turns_for_size=task.max_size is not None and not must_turn,
            lengths=(lengths[0] / frame.size, lengths[1] / frame.size) if lengths else None,
            size=task.max_size / frame.size if task.max_size else None,
            pivots=inward(tuple((x, y, x, y) for x, y in task.fixed_pivots)),
            regions=inward(task.regions),
            moving_regions=inward(task.moving_regions),
            traces=True,
            one_crank_pin=task.stackable and must_turn,
        )

    def swept(self, batch: Batch, steps: int) -> Moved:
        """In equal steps over the inputs that the limits hold for, both ends included."""
        shares = np.linspace(0, 1, steps + 1)
        if self.full_turn:
            shares = shares * (math.tau / abs(batch.sweeps[:, None]))
        return move(batch, shares)

    def penalties(self, swept: Moved, weight: float) -> Rows:
        """The excesses, with a margin, as residuals."""
        parts = [(weight, rows) for _, rows in self._excesses(swept, _MARGIN)]
        parts.append((_OWN_WEIGHT, self._awkwardness(swept.batch)))
        real = swept.shares.dtype
        values = np.concatenate([rows.values for _, rows in parts], 1, dtype=real)
        slopes = np.concatenate([rows.slopes for _, rows in parts], 2, dtype=real)
        weights = np.concatenate([np.full(rows.values.shape[1], each, real) for each, rows in parts])
        return Rows(values, slopes).times(weights * (values > 0))

    def broken(self, batch: Batch) -> list[set[str]]:
        """For each linkage, the keys of the task that it breaks. One that does not assemble breaks the angle's."""
        keys: list[set[str]] = [set() for _ in range(len(batch))]
        swept = self.swept(batch, _CHECKED_POSES)
        for key, rows in self._excesses(swept, 0.0):
            for row in np.flatnonzero(~(rows.values.max(1) < _ROUNDING)):
                keys[row].add(key)
        for row in np.flatnonzero(~np.isfinite(swept.places).all((0, 2))):
            keys[row] = {"min_transmission_angle"}
        return keys

    def snapped(self, batch: Batch) -> Batch:
        """With the pivots that penalties have drawn to the chosen places exactly there."""
        points = batch.points.copy()
        if self.pivots:
            pins = self._chosen_pins()
            points[:, pins] -= beyond_own(self.pivots, points[:, pins], 0.0)
        return replace(batch, points=points)

    def misplacement(self, batch: Batch) -> Floats:
        """A cheap sum of squares of how far a linkage's pins are from where they must be, to rank starts by."""
        return sum(((abs(ways) ** 2).sum(1) for _, ways in self._ways_out(batch, 0.0)), np.zeros(len(batch)))

    def _excesses(self, swept: Moved, margin: float) -> Iterator[tuple[str, Rows]]:
        batch = swept.batch
        yield "min_transmission_angle", flatness(swept, self.transmission, margin)
        if self.size:
            size = log_size(swept, self.traces)
            yield "max_size", Rows(size.values - math.log(self.size) + margin, size.slopes)

        starts, ends, is_arm = all_arms(batch)
        arms = log_lengths(batch, starts, ends)
        longest, shortest = _picked(arms, arms.values.argmax(1)), _picked(arms, arms.values.argmin(1))
        ratio = math.log(self.ratio) - min(margin, math.log(self.ratio))
        yield "max_link_ratio", Rows(longest.values - arms.values - ratio, longest.slopes - arms.slopes).times(is_arm)
        yield "max_link_ratio", Rows(arms.values - shortest.values - ratio, arms.slopes - shortest.slopes).times(is_arm)
        if self.lengths:
            least, greatest = self.lengths
            yield "link_lengths", Rows(arms.values - math.log(greatest) + margin, arms.slopes).times(is_arm)
            if least:
                gaps = log_lengths(batch, *closest_pins(batch))
                yield "link_lengths", Rows(math.log(least) + margin - gaps.values, -gaps.slopes)
        elif self.spread:
            gaps = log_lengths(batch, *closest_pins(batch))
            spread = math.log(self.spread) - min(margin, math.log(self.spread))
            yield "link_lengths", Rows(longest.values - gaps.values - spread, longest.slopes - gaps.slopes)

        for key, ways in self._ways_out(batch, margin):
            pins = np.flatnonzero(ways.any(0)) if ways.any() else np.array([PIVOT])
            for axis, parts in ((1, ways.real[:, pins]), (1j, ways.imag[:, pins])):
                slopes = np.eye(ways.shape[1], dtype=complex)[:, pins] * (axis * np.sign(parts))[:, None]
                yield key, Rows(abs(parts), batch.by_points(np.asarray(slopes)))

    def _chosen_pins(self) -> list[int]:
        return [PIVOT, pins_of(0).second][: len(self.pivots)]

    def _ways_out(self, batch: Batch, margin: float) -> Iterator[tuple[str, Complexes]]:
        """From where each drawn point may be to where it is. Of two regions, the first four-bar has a pivot in each,
        and a further pivot lies in either. The moving regions are for the two pins of the traced link.
        """
        if not (self.pivots or self.regions or self.moving_regions):
            return
        points = batch.points
        holds = points_on_links(batch)
        is_fixed = holds[:, GROUND]
        none = np.zeros_like(is_fixed)
        last = pins_of(batch.dyads - 1)
        for key, boxes, own, others in (
            ("fixed_pivots", self.pivots, self._chosen_pins(), none),
            ("regions", self.regions, [PIVOT, pins_of(0).second], is_fixed),
            ("moving_regions", self.moving_regions, [last.first, last.middle], none),
        ):
            if boxes:
                one, other = (box.beyond(points, margin) for box in (boxes[0], boxes[-1]))
                ways = np.where(abs(one) <= abs(other), one, other) * others
                ways[:, own] = beyond_own(boxes, points[:, own], margin)
                yield key, ways

    def _awkwardness(self, batch: Batch) -> Rows:
        """The closest pins of any link, its furthest points, and the linkage's scale."""
        holds = points_on_links(batch).astype(np.float32)
        starts, ends = np.array(list(itertools.combinations(range(holds.shape[2]), 2))).T
        on_a_link = (holds.swapaxes(1, 2) @ holds)[:, starts, ends] > 0
        are_pins = ends < ends.max()  # the traced point is the last
        if not self.traces:
            on_a_link &= are_pins
        on_the_ground = (holds[:, GROUND, starts] * holds[:, GROUND, ends]) > 0
        distances = abs(batch.points[:, ends] - batch.points[:, starts])
        closest = np.where(on_a_link & are_pins, distances, np.inf).argmin(1)
        widest = np.where(on_a_link & ~on_the_ground, distances, 0).argmax(1)
        arm_starts, arm_ends = ends_of_arms(batch)
        longest = arm_lengths(batch).argmax(1)

        values, slopes = log_lengths(
            batch,
            np.column_stack([starts[closest], starts[widest], arm_starts[longest]]),
            np.column_stack([ends[closest], ends[widest], arm_ends[longest]]),
        )
        needs = [abs(box.beyond(np.zeros(1, complex))[0]) for box in self.pivots + self.regions + self.moving_regions]
        largest = max(_LONGEST_ARM, _ROOM * max([*needs, self.lengths[0] if self.lengths else 0]))
        # Its columns make: the longest arm over the closest pins, the widest link over that arm, and the arm itself.
        compared = np.array([[-1, 0, 0], [0, 1, 0], [1, -1, 1]], values.dtype)
        bounds = np.log([1 / min(_CLOSEST_PINS, 0.5 / self.ratio), _WIDEST_LINK, largest])
        return Rows(values @ compared - bounds, slopes @ compared)


def _picked(rows: Rows, which: Indices) -> Rows:
    each = np.arange(len(which))
    return Rows(rows.values[each, which, None], rows.slopes[each, :, which, None])
