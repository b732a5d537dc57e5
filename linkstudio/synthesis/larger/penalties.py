"""A task's limits on a batch, as excesses: positive where a linkage breaks a limit, and in parts of it."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Flags, Floats, Indices
from linkstudio.synthesis.larger.batch import CRANK_PIN, PIVOT, TRACED, Batch, Rows, pins_of
from linkstudio.synthesis.larger.layouts import CRANK, GROUND, links_of
from linkstudio.synthesis.larger.moving import Moved, move
from linkstudio.synthesis.limits import Boxes, PlacedTask, Task

_MARGIN = 3e-3  # penalties give a little, so the search aims so far within each limit
_KEPT = 1e-7  # an excess that is rounding
_CHECKED_POSES = 1440
_LEAST_TRANSMISSION = 3.0  # degrees, whatever the task allows: clear of a dead point
_UNASKED_TRANSMISSION = 8.0  # where the task sets none: a chain of flatter dyads would jam
_CLOSE_PAIRS = 3  # of pins that are held apart at once
_PEAKS = 2  # of each dyad's angle that are held at once: it lies flattest both folded and stretched

# What keeps a result fit to build. These are not the user's limits, so they stay soft and are not verified.
_OWN_WEIGHT = 0.05
_CLOSEST_PINS = 0.06  # on one link, in parts of the longest arm
_WIDEST_LINK = 1.5  # likewise
_LONGEST_ARM = 12.0  # in sizes of the task; ever larger linkages often fit a little better
_ROOM = 3  # that grows to so many times what the task's own places and lengths need


class Frame(NamedTuple):
    """Where the search's 0 lies in the task's plane, and how long its 1 is."""

    middle: complex = 0j
    size: float = 1.0

    def inward(self, x: float, y: float) -> complex:
        return (complex(x, y) - self.middle) / self.size


class Area(NamedTuple):
    """A box, by its least and greatest corner."""

    low: complex
    high: complex

    def beyond(self, points: Complexes, margin: float = 0.0) -> Complexes:
        """The way out to each point, from the box with a margin taken off."""
        half = (self.high - self.low) / 2
        inset = complex(min(margin, half.real), min(margin, half.imag))
        low, high = self.low + inset, self.high - inset
        return points - np.clip(points.real, low.real, high.real) - 1j * np.clip(points.imag, low.imag, high.imag)


@dataclass(frozen=True)
class Limits:
    """In the search's frame. With `full_turn` they hold all round the crank's turn, and otherwise over the sweep."""

    full_turn: bool
    transmission: float  # degrees
    ratio: float
    lengths: tuple[float, float] | None = None
    size: float | None = None
    pivots: tuple[Area, ...] = ()
    regions: tuple[Area, ...] = ()
    moving_regions: tuple[Area, ...] = ()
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

        def areas(boxes: Boxes) -> tuple[Area, ...]:
            return tuple(
                Area(frame.inward(min(x0, x1), min(y0, y1)), frame.inward(max(x0, x1), max(y0, y1)))
                for x0, y0, x1, y1 in boxes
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
            pivots=areas(tuple((x, y, x, y) for x, y in task.fixed_pivots)),
            regions=areas(task.regions),
            moving_regions=areas(task.moving_regions),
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
            for row in np.flatnonzero(~(rows.values.max(1) < _KEPT)):
                keys[row].add(key)
        for row in np.flatnonzero(~np.isfinite(swept.places).all((0, 2))):
            keys[row] = {"min_transmission_angle"}
        return keys

    def snapped(self, batch: Batch) -> Batch:
        """With the pivots that penalties have drawn to the chosen places exactly there."""
        points = batch.points.copy()
        if self.pivots:
            pins = self._chosen_pins()
            points[:, pins] -= _beyond_own(self.pivots, points[:, pins], 0.0)
        return replace(batch, points=points)

    def misplacement(self, batch: Batch) -> Floats:
        """A cheap sum of squares of how far a linkage's pins are from where they must be, to rank starts by."""
        return sum(((abs(ways) ** 2).sum(1) for _, ways in self._ways_out(batch, 0.0)), np.zeros(len(batch)))

    def _excesses(self, swept: Moved, margin: float) -> Iterator[tuple[str, Rows]]:
        batch = swept.batch
        yield "min_transmission_angle", _flatness(swept, self.transmission, margin)
        if self.size:
            size = _log_size(swept, self.traces)
            yield "max_size", Rows(size.values - math.log(self.size) + margin, size.slopes)

        starts, ends, is_arm = _all_arms(batch)
        arms = _log_lengths(batch, starts, ends)
        longest, shortest = _picked(arms, arms.values.argmax(1)), _picked(arms, arms.values.argmin(1))
        ratio = math.log(self.ratio) - min(margin, math.log(self.ratio))
        yield "max_link_ratio", Rows(longest.values - arms.values - ratio, longest.slopes - arms.slopes).times(is_arm)
        yield "max_link_ratio", Rows(arms.values - shortest.values - ratio, arms.slopes - shortest.slopes).times(is_arm)
        if self.lengths:
            least, greatest = self.lengths
            yield "link_lengths", Rows(arms.values - math.log(greatest) + margin, arms.slopes).times(is_arm)
            if least:
                gaps = _log_lengths(batch, *closest_pins(batch))
                yield "link_lengths", Rows(math.log(least) + margin - gaps.values, -gaps.slopes)
        elif self.spread:
            gaps = _log_lengths(batch, *closest_pins(batch))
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
        holds = _holds(batch)
        is_fixed = holds[:, GROUND]
        none = np.zeros_like(is_fixed)
        last = pins_of(batch.dyads - 1)
        for key, areas, own, others in (
            ("fixed_pivots", self.pivots, self._chosen_pins(), none),
            ("regions", self.regions, [PIVOT, pins_of(0).second], is_fixed),
            ("moving_regions", self.moving_regions, [last.first, last.middle], none),
        ):
            if areas:
                one, other = (area.beyond(points, margin) for area in (areas[0], areas[-1]))
                ways = np.where(abs(one) <= abs(other), one, other) * others
                ways[:, own] = _beyond_own(areas, points[:, own], margin)
                yield key, ways

    def _awkwardness(self, batch: Batch) -> Rows:
        """The closest pins of any link, its furthest points, and the linkage's scale."""
        holds = _holds(batch).astype(np.float32)
        starts, ends = np.array(list(itertools.combinations(range(holds.shape[2]), 2))).T
        on_a_link = (holds.swapaxes(1, 2) @ holds)[:, starts, ends] > 0
        if not self.traces:
            on_a_link &= ends < ends.max()
        on_the_ground = (holds[:, GROUND, starts] * holds[:, GROUND, ends]) > 0
        distances = abs(batch.points[:, ends] - batch.points[:, starts])
        closest = np.where(on_a_link & (ends < ends.max()), distances, np.inf).argmin(1)
        widest = np.where(on_a_link & ~on_the_ground, distances, 0).argmax(1)
        arm_starts, arm_ends = ends_of_arms(batch)
        longest = abs(batch.points[:, arm_ends] - batch.points[:, arm_starts]).argmax(1)

        values, slopes = _log_lengths(
            batch,
            np.column_stack([starts[closest], starts[widest], arm_starts[longest]]),
            np.column_stack([ends[closest], ends[widest], arm_ends[longest]]),
        )
        needs = [abs(area.beyond(np.zeros(1, complex))[0]) for area in self.pivots + self.regions + self.moving_regions]
        largest = max(_LONGEST_ARM, _ROOM * max([*needs, self.lengths[0] if self.lengths else 0]))
        compared = np.array([[-1, 0, 0], [0, 1, 0], [1, -1, 1]], values.dtype)
        bounds = np.log([1 / min(_CLOSEST_PINS, 0.5 / self.ratio), _WIDEST_LINK, largest])
        return Rows(values @ compared - bounds, slopes @ compared)


def _beyond_own(areas: tuple[Area, ...], pins: Complexes, margin: float) -> Complexes:
    """The ways out to one or two pins from an area each, whichever way round suits them better."""
    both = (areas[0], areas[-1])
    as_given, swapped = (
        np.column_stack([area.beyond(pin, margin) for area, pin in zip(order, pins.T, strict=False)])
        for order in (both, both[::-1])
    )
    return np.where(abs(as_given).sum(1, keepdims=True) <= abs(swapped).sum(1, keepdims=True), as_given, swapped)


def _holds(batch: Batch) -> Flags:
    """Whether a link has a point, as (linkages, links, points)."""
    holds = np.zeros((len(batch), batch.links, batch.points.shape[1]), bool)
    rows = np.arange(len(batch))
    holds[:, [GROUND, CRANK], PIVOT] = True
    holds[:, batch.links - 2, TRACED] = True
    for dyad in range(batch.dyads):
        pins = pins_of(dyad)
        first, second = links_of(dyad)
        holds[:, [first, second], pins.middle] = True
        holds[:, first, pins.first] = holds[rows, batch.hosts[:, dyad, 0], pins.first] = True
        if not batch.slides(dyad):
            holds[:, second, pins.second] = holds[rows, batch.hosts[:, dyad, 1], pins.second] = True
    return holds


def ends_of_arms(batch: Batch) -> tuple[Indices, Indices]:
    """Of the crank and of every dyad's arms."""
    arms = [(PIVOT, CRANK_PIN)]
    for dyad in range(batch.dyads):
        first, second, middle = pins_of(dyad)
        arms += [(first, middle)] if batch.slides(dyad) else [(first, middle), (second, middle)]
    starts, ends = np.array(arms).T
    return starts, ends


def _all_arms(batch: Batch) -> tuple[Indices, Indices, Floats]:
    """Each linkage's own starts and ends, with the crank's further arms, and a weight of 1 for each true arm.

    A dyad that is not pinned to the crank repeats the first arm in the place of a further one, with a weight of 0.
    """
    starts, ends = (np.tile(each, (len(batch), 1)) for each in ends_of_arms(batch))
    weights = np.ones(starts.shape)
    for dyad in range(1, batch.dyads):
        pins = pins_of(dyad)
        end = np.where(batch.hosts[:, dyad, 0] == CRANK, pins.first, CRANK_PIN)
        if not batch.slides(dyad):
            end = np.where(batch.hosts[:, dyad, 1] == CRANK, pins.second, end)
        starts = np.column_stack([starts, np.full(len(batch), PIVOT)])
        ends = np.column_stack([ends, end])
        weights = np.column_stack([weights, end != CRANK_PIN])
    return starts, ends, weights


def longest_arm(batch: Batch) -> Floats:
    starts, ends, _ = _all_arms(batch)
    return np.asarray(np.exp(_log_lengths(batch, starts, ends).values.max(1)))


def closest_pins(batch: Batch) -> tuple[Indices, Indices]:
    """Each linkage's closest pairs of pins that share a moving link, the closest first."""
    holds = np.delete(_holds(batch), GROUND, 1)[:, :, :TRACED]
    starts, ends = np.triu_indices(holds.shape[2], 1)
    share_a_link = (holds[:, :, starts] & holds[:, :, ends]).any(1)
    distances = np.where(share_a_link, abs(batch.points[:, ends] - batch.points[:, starts]), np.inf)
    closest = distances.argsort(1)[:, : min(_CLOSE_PAIRS, batch.dyads + 1)]  # a slider-crank has only two
    return starts[closest], ends[closest]


def _log_lengths(batch: Batch, starts: Indices, ends: Indices) -> Rows:
    """Between drawn points: the same ones (lengths) of each linkage, or its own (linkages, lengths)."""
    rows, columns = np.arange(len(batch))[:, None], np.arange(starts.shape[-1])
    spans = batch.points[rows, ends] - batch.points[rows, starts]
    slopes = np.zeros((*batch.points.shape, len(columns)), spans.dtype)
    by_end = 1 / spans.conj()
    slopes[rows, ends, columns] = by_end
    slopes[rows, starts, columns] = -by_end
    return Rows(np.log(abs(spans)), batch.by_points(slopes))


def _picked(rows: Rows, which: Indices) -> Rows:
    each = np.arange(len(which))
    return Rows(rows.values[each, which, None], rows.slopes[each, :, which, None])


def cosines(swept: Moved) -> Floats:
    """Of each dyad's transmission angle, without their sign, as (dyads, linkages, poses)."""
    arms = [swept.arms(dyad) for dyad in range(swept.batch.dyads)]
    products = np.stack([arm.conj() * other for arm, other in arms])
    return np.asarray(abs(products.real) / abs(products[:, :, :1]))


def _flatness(swept: Moved, degrees: float, margin: float) -> Rows:
    """How far each dyad's cosine is beyond its limit at its highest peaks, scaled to be a part of the angle."""
    heights, poses = _peaks(cosines(swept))
    worst = swept.at(np.hstack(list(poses)))
    forces: dict[int, Complexes] = {}
    for dyad in range(swept.batch.dyads):
        arm, other = worst.arms(dyad)
        between = arm.conj() * other
        by_angle = -np.sign(between.real) * between.imag / abs(between)
        by_angle *= np.arange(between.shape[1]) // _PEAKS == dyad
        on_first, on_second = 1j * by_angle / arm.conj(), -1j * by_angle / other.conj()
        forces |= dict(zip(pins_of(dyad), (on_first, on_second, -on_first - on_second), strict=True))
    angle = math.radians(degrees)
    scale = 1 / math.sin(angle) ** 2
    excesses = scale * (np.hstack(list(heights)) - math.cos(angle)) + margin
    return Rows(excesses, scale * worst.slopes(forces).by_unknowns)


def _peaks(curves: Floats) -> tuple[Floats, Indices]:
    """The highest peaks along the last axis: their heights, by a parabola between the samples, and nearest samples."""
    count = curves.shape[-1]
    flat = curves.reshape(-1, count)
    rises = flat[:, 1:] > flat[:, :-1]
    left = flat.copy()
    left[:, 1:] *= rises
    left[:, :-1] *= ~rises
    rows = np.arange(len(flat))
    poses = np.empty((len(flat), _PEAKS), np.intp)
    is_peak = np.empty(poses.shape, bool)
    for peak in range(_PEAKS):
        poses[:, peak] = highest = left.argmax(1)
        is_peak[:, peak] = left[rows, highest] != 0
        left[rows, highest] = 0

    inner = np.clip(poses, 1, count - 2) + count * rows[:, None]
    before, middle, after = (flat.take(inner + side) for side in (-1, 0, 1))
    slope, bend = (after - before) / 2, before + after - 2 * middle
    top = np.clip(np.where(bend < 0, -slope / bend, np.sign(slope)), -1, 1)
    heights = (middle + top * (slope + top * bend / 2)) * is_peak
    shape = (*curves.shape[:-1], _PEAKS)
    return heights.reshape(shape), poses.reshape(shape)


def _log_size(swept: Moved, traces: bool) -> Rows:
    """Of the diagonal of the box that all the points sweep."""
    batch = swept.batch
    points = np.flatnonzero(_holds(batch[:1])[0].sum(0) >= (1 if traces else 2))
    places = swept.places.swapaxes(0, 1)[:, points].reshape(len(batch), -1)
    xs, ys = np.ascontiguousarray(places.real), np.ascontiguousarray(places.imag)
    extremes = np.column_stack([xs.argmax(1), xs.argmin(1), ys.argmax(1), ys.argmin(1)])
    right, left, top, bottom = np.take_along_axis(places, extremes, 1).T
    width, height = (right - left).real, (top - bottom).imag
    square = width**2 + height**2
    outward = np.column_stack([width, -width, 1j * height, -1j * height]) / square[:, None]
    which, poses = np.divmod(extremes, swept.shares.shape[1])
    forces = {int(point): outward * (which == number) for number, point in enumerate(points)}
    slopes = swept.at(poses).slopes(forces).by_unknowns
    return Rows(np.log(square)[:, None] / 2, slopes @ np.ones((4, 1), slopes.dtype))
