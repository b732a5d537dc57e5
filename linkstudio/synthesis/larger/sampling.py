"""Random linkages that are likely to move through their sweep, and variations of good ones."""

import math
from dataclasses import replace

import numpy as np

from linkstudio.model.geometry import Complexes, Flags, Floats, Indices
from linkstudio.synthesis.larger.batch import CRANK_PIN, PIVOT, TRACED, Batch, pins_of
from linkstudio.synthesis.larger.layouts import CRANK, GROUND, Family, layouts, links_of
from linkstudio.synthesis.larger.penalties import Limits
from linkstudio.synthesis.larger.transmission import cosines
from linkstudio.synthesis.search import scatter

_POSES = 24  # enough to tell how near and how far two pins come
_FLATTEST = 0.7  # of the least transmission angle: a start may be so far beyond that limit
_RATIO_SLACK = 1.3  # and so far beyond the link ratio
_TIGHTEST_RATIO = 4  # a start is held to no tighter link ratio

# Log-normal sizes, as the mean and the spread of their logarithms
_UNIT = (0, 0)
_GROUND_LENGTH = (0.7, 0.7)  # in cranks
_PIN_OFF_MIDDLE = (-0.2, 0.6)  # from the middle of its host, in lengths of that
_TRACED_OFF_MIDDLE = (-0.3, 0.6)  # likewise
_NEAR_TRACED = (-2.5, 0.8)  # of a grown dyad's pin from the old traced point, in arms
_SPARE_ARMS = (-1.7, 0.9)  # by which a dyad reaches beyond its pins' greatest distance, in parts of that
_SPARE_ROD = (-0.8, 0.8)  # likewise for a slider's rod, in sizes of its pin's path
_SHAKE = (-0.5, 0.8)  # of each point, in its linkage's reach ...
_SHAKE_REACHES = (-2.5, 0)  # ... whose logarithm, in cranks, is anywhere between these


def cranks(random: np.random.Generator, sweeps: Floats) -> Batch:
    """Bare cranks of length 1 about 0, at any angle. Each one's pin is its traced point."""
    count = len(sweeps)
    points = np.column_stack([np.zeros(count), scatter(random, count, *_UNIT)])
    return Batch(np.zeros((count, 0, 2), np.intp), points, sweeps, np.zeros((count, 0))).in_precision(np.float32)


def sampled(random: np.random.Generator, sweeps: Floats, dyads: int, family: Family, limits: Limits) -> Batch:
    """Of all the layouts, with a crank of length 1 about 0: those of one for each sweep that nearly keep their shape's
    limits.
    """
    every = np.array(layouts(dyads, family))
    if limits.one_crank_pin:
        every = every[_has_one_crank_pin(every)]
    hosts = every[random.integers(len(every), size=len(sweeps))]
    batch = cranks(random, sweeps)
    for dyad in range(dyads):
        batch = _with_dyad(random, batch, hosts[:, dyad], family.has_slider and dyad == dyads - 1, limits)
    return workable(batch, limits)


def regrown(random: np.random.Generator, parents: Batch, dyads: int, family: Family, limits: Limits) -> Batch:
    """With a new last dyad, in place of the old one or after it. Those that do not work are left out.

    One that is added starts beside the traced point, so that the parent's curve is nearly kept.
    """
    if parents.dyads == dyads:
        kept = pins_of(dyads - 1).first
        points = parents.points[:, [*range(kept), TRACED]]
        stem = replace(parents, hosts=parents.hosts[:, :-1], points=points, has_slider=False)
    else:
        stem = parents
    follows = parents.dyads < dyads and not family.has_output
    count = len(stem)
    firsts = np.full(count, stem.links - 2, np.intp)  # the link with the traced point
    if not follows:
        firsts += random.integers(2, size=count)  # or the other link of its dyad
    seconds = (firsts + random.integers(1, stem.links, count)) % stem.links
    if family.has_output or family.has_slider:
        seconds[:] = GROUND
    grown = _with_dyad(random, stem, np.column_stack([firsts, seconds]), family.has_slider, limits, follows)
    return workable(grown[_has_one_crank_pin(grown.hosts)] if limits.one_crank_pin else grown, limits)


def _has_one_crank_pin(hosts: Indices) -> Flags:
    """Of layouts, as (linkages, dyads, 2)."""
    return np.asarray((hosts[:, 1:] != CRANK).all((1, 2)))


def shaken(random: np.random.Generator, parents: Batch, limits: Limits) -> Batch:
    """With every point moved at random, by a little or by much. Those that do not work are left out."""
    crank = abs(parents.points[:, [CRANK_PIN]] - parents.points[:, [PIVOT]])
    reach = crank * np.exp(random.uniform(*_SHAKE_REACHES, crank.shape))
    shakes = reach * scatter(random, (len(parents), parents.points.shape[1]), *_SHAKE)
    return workable(replace(parents, points=(parents.points + shakes).astype(parents.points.dtype)), limits)


def workable(batch: Batch, limits: Limits) -> Batch:
    """Those that assemble throughout, and are not far beyond the limits on angles and on the link ratio."""
    swept = limits.swept(batch, _POSES)
    is_steep = cosines(swept).max((0, 2)) < math.cos(math.radians(_FLATTEST * limits.transmission))
    arms = abs(np.array([arm[:, 0] for dyad in range(batch.dyads) for arm in swept.arms(dyad)]))
    crank = abs(batch.points[:, CRANK_PIN] - batch.points[:, PIVOT])
    ratio = _RATIO_SLACK * max(limits.ratio, _TIGHTEST_RATIO)
    is_even = np.maximum(arms.max(0), crank) < ratio * np.minimum(arms.min(0), crank)
    return batch[is_steep & is_even]


def _with_dyad(
    random: np.random.Generator, stem: Batch, hosts: Indices, slides: bool, limits: Limits, follows: bool = False
) -> Batch:
    """The arms are chosen to span the least and the greatest distance of the outer pins."""
    count = len(stem)
    rows = np.arange(count)
    starts, ends = _bars(stem)

    def pin_on(links: Indices) -> Complexes:
        start, end = starts[rows, links], ends[rows, links]
        return (start + end) / 2 + (end - start) * scatter(random, count, *_PIN_OFF_MIDDLE)

    first, second = pin_on(hosts[:, 0]), pin_on(hosts[:, 1])
    if not stem.dyads:
        first, second = stem.points[:, TRACED], scatter(random, count, *_GROUND_LENGTH)
    if follows:
        first = stem.points[:, TRACED]

    swept = limits.swept(stem, _POSES)

    def path(pin: Complexes, links: Indices) -> Complexes:
        anchors = np.array([PIVOT, PIVOT, *(pin for dyad in range(stem.dyads) for pin in pins_of(dyad)[:2])])[links]
        arm = (pin - stem.points[rows, anchors]).astype(stem.points.dtype)
        return np.asarray(swept.places[anchors, rows] + swept.turns[links, rows] * arm[:, None])

    if slides:
        middle, second = _slider(random, path(first, hosts[:, 0]))
    else:
        middle = first + _first_arm(random, path(second, hosts[:, 1]) - path(first, hosts[:, 0]))
    if follows:
        traced = first + (middle - first) * scatter(random, count, *_NEAR_TRACED)
    else:
        traced = (first + middle) / 2 + (middle - first) * scatter(random, count, *_TRACED_OFF_MIDDLE)
    points = np.column_stack([stem.points[:, :TRACED], first, second, middle, traced]).astype(stem.points.dtype)
    return replace(stem, hosts=np.concatenate([stem.hosts, hosts[:, None]], 1), points=points, has_slider=slides)


def _bars(stem: Batch) -> tuple[Complexes, Complexes]:
    """Two points of each link, as (linkages, links)."""
    ends = np.zeros((stem.links, 2), np.intp)
    ends[CRANK] = PIVOT, CRANK_PIN
    ends[GROUND] = PIVOT, pins_of(0).second if stem.dyads else CRANK_PIN
    for dyad in range(stem.dyads):
        first, second, middle = pins_of(dyad)
        ends[list(links_of(dyad))] = (first, middle), (second, middle)
    return stem.points[:, ends[:, 0]], stem.points[:, ends[:, 1]]


def _first_arm(random: np.random.Generator, bases: Complexes) -> Complexes:
    """Of a dyad whose second pin lies at `bases` (linkages, poses) from its first."""
    count = len(bases)
    distances = abs(bases)
    total = distances.max(1) * (1.02 + np.exp(random.normal(*_SPARE_ARMS, count)))
    difference = distances.min(1) * random.uniform(-0.9, 0.9, count)
    arm, other, base = (total + difference) / 2, (total - difference) / 2, distances[:, 0]
    angle = np.arccos((arm**2 + base**2 - other**2) / (2 * arm * base)) * random.choice([-1, 1], count)
    return np.asarray(bases[:, 0] / base * arm * np.exp(1j * angle))


def _slider(random: np.random.Generator, path: Complexes) -> tuple[Complexes, Complexes]:
    """The middle and the second point of a slider dyad whose rod starts on a path."""
    count = len(path)
    normal = scatter(random, count, *_UNIT)
    heights = ((path - path[:, :1]) * normal.conj()[:, None]).real
    extent = abs(path - path[:, :1]).max(1)
    level = heights.mean(1) + extent * random.normal(0, 0.5, count)
    rod = 1.05 * abs(heights - level[:, None]).max(1) + extent * np.exp(random.normal(*_SPARE_ROD, count))
    middle = path[:, 0] + normal * (level + 1j * np.sqrt(rod**2 - level**2))
    return middle, middle - rod * normal
