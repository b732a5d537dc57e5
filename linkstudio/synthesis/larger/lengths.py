"""A batch's arms, closest pins and swept size. As logarithms with slopes, so that a ratio is a difference."""

import numpy as np

from linkstudio.model.geometry import Flags, Floats, Indices
from linkstudio.synthesis.larger.batch import CRANK_PIN, PIVOT, TRACED, Batch, Rows, pins_of
from linkstudio.synthesis.larger.layouts import CRANK, GROUND, links_of
from linkstudio.synthesis.larger.moving import Moved

_CLOSE_PAIRS = 3  # of pins that are held apart at once


def points_on_links(batch: Batch) -> Flags:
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


def arm_lengths(batch: Batch) -> Floats:
    starts, ends = ends_of_arms(batch)
    return np.asarray(abs(batch.points[:, ends] - batch.points[:, starts]))


def all_arms(batch: Batch) -> tuple[Indices, Indices, Floats]:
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
    starts, ends, _ = all_arms(batch)
    return np.asarray(np.exp(log_lengths(batch, starts, ends).values.max(1)))


def closest_pins(batch: Batch) -> tuple[Indices, Indices]:
    """Each linkage's closest pairs of pins that share a moving link, the closest first."""
    holds = np.delete(points_on_links(batch), GROUND, 1)[:, :, :TRACED]
    starts, ends = np.triu_indices(holds.shape[2], 1)
    share_a_link = (holds[:, :, starts] & holds[:, :, ends]).any(1)
    distances = np.where(share_a_link, abs(batch.points[:, ends] - batch.points[:, starts]), np.inf)
    closest = distances.argsort(1)[:, : min(_CLOSE_PAIRS, batch.dyads + 1)]  # a slider-crank has only two
    return starts[closest], ends[closest]


def log_lengths(batch: Batch, starts: Indices, ends: Indices) -> Rows:
    """Between drawn points: the same ones (lengths) of each linkage, or its own (linkages, lengths)."""
    rows, columns = np.arange(len(batch))[:, None], np.arange(starts.shape[-1])
    spans = batch.points[rows, ends] - batch.points[rows, starts]
    slopes = np.zeros((*batch.points.shape, len(columns)), spans.dtype)
    by_end = 1 / spans.conj()
    slopes[rows, ends, columns] = by_end
    slopes[rows, starts, columns] = -by_end
    return Rows(np.log(abs(spans)), batch.by_points(slopes))


def log_size(swept: Moved, traces: bool) -> Rows:
    """Of the diagonal of the box that all the points sweep."""
    batch = swept.batch
    points = np.flatnonzero(points_on_links(batch[:1])[0].sum(0) >= (1 if traces else 2))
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
