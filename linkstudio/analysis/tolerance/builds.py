"""Seeded random builds, each solved exactly in every pose of the motion."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.tolerance.variation import DEVIATIONS, Variation
from linkstudio.errors import DesignError
from linkstudio.model.geometry import Complexes, Flags, Floats
from linkstudio.progress import Progress, quiet

USUAL_BUILDS = 500
MOST_BUILDS = 100_000

_NUMBERS_AT_ONCE = 50_000  # builds times poses times unknowns, between two reports of progress
_Z = 1.959964  # standard deviations that hold 95%
_RARE = 0.01  # of the builds: if no more stray in a pose, the bands hold there


class Share(NamedTuple):
    """So many builds among all."""

    failed: int
    builds: int

    @property
    def fraction(self) -> float:
        return self.failed / self.builds

    @property
    def interval(self) -> tuple[float, float]:
        """Holds the true share with 95% confidence (Wilson 1927)."""
        middle = self.failed + _Z**2 / 2
        half = _Z * math.sqrt(self.failed * (1 - self.fraction) + _Z**2 / 4)
        total = self.builds + _Z**2
        return (middle - half) / total if self.failed else 0.0, min(1.0, (middle + half) / total)


@dataclass(frozen=True, eq=False)
class Builds:
    """Those that fail to `assemble` close in no pose; those that fail to `turn` close in some, but not in all.

    In each pose, `farthest` is the greatest error of any build, and `doubtful` says whether first order misjudges more
    than a rare one. `within` is the share of all the errors that lie inside the statistical band.
    """

    seed: int
    assemble: Share
    turn: Share
    farthest: Floats
    doubtful: Flags
    within: float

    @property
    def count(self) -> int:
        return self.turn.builds

    @property
    def failing(self) -> Share:
        return Share(self.assemble.failed + self.turn.failed, self.count)


def random_errors(limits: Floats, count: int, random: np.random.Generator) -> Floats:
    """Normal, with each limit as three standard deviations. A part that is beyond its limit is made again."""
    errors = random.standard_normal((count, len(limits)))
    while (beyond := abs(errors) > DEVIATIONS).any():
        errors[beyond] = random.standard_normal(beyond.sum())
    return errors * limits / DEVIATIONS


def _play(variation: Variation, count: int, random: np.random.Generator) -> Complexes:
    """What pins add, to first order, when each touches its hole in a random direction."""
    by_x, by_y = variation.play_slopes
    holes, _, terms = by_x.shape
    play = variation.radii[:, None] * np.exp(2j * np.pi * random.random((count, holes, terms)))
    return np.asarray(np.einsum("bht,hpt->bp", play.real, by_x) + np.einsum("bht,hpt->bp", play.imag, by_y))


def _unevenness(variation: Variation, dimensions: Floats, random: np.random.Generator) -> Complexes:
    """What it adds, to first order, that a profile has another error at the second end of a range."""
    others = random_errors(variation.limits, len(dimensions), random)
    return (others - dimensions) @ variation.term_slopes[..., 1:].sum(-1)


def random_builds(variation: Variation, count: int = USUAL_BUILDS, seed: int = 0, progress: Progress = quiet) -> Builds:
    if not 1 <= count <= MOST_BUILDS or count != int(count):
        raise DesignError(f"The number of builds is {count}; it must be a whole number from 1 to {MOST_BUILDS}.")
    if seed < 0:
        raise DesignError(f"The seed is {seed}; it must be 0 or more.")
    random = np.random.default_rng(seed)
    errors = random_errors(variation.limits, int(count), random)
    at_once = max(1, _NUMBERS_AT_ONCE // (len(variation.motion) * variation.blueprint.state_count))
    band = variation.bands.statistical
    farthest = np.full(len(band), np.nan)
    strays = np.zeros(len(band))
    apart = stuck = inside = known = 0
    for start in range(0, len(errors), at_once):
        progress(start / count)
        dimensions = errors[start : start + at_once]
        changes, closes = variation.built(dimensions)
        closes = closes[:, variation.is_reached]
        apart += int((~closes.any(-1)).sum())
        stuck += int((closes.any(-1) & ~closes.all(-1)).sum())
        strays += variation.strays(dimensions, changes).sum(0)
        added = _play(variation, len(dimensions), random) + _unevenness(variation, dimensions, random)
        distances = abs(changes + added)
        farthest = np.fmax(farthest, np.fmax.reduce(distances))
        known += int(np.isfinite(distances).sum())
        inside += int((distances <= band + variation.negligible).sum())
    within = inside / known if known else math.nan
    return Builds(seed, Share(apart, len(errors)), Share(stuck, len(errors)), farthest, strays > _RARE * count, within)
