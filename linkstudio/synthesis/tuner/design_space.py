"""What may move in a sketch, as the unknowns of a search.

The *coordinates* are the shifts of the free points, in sizes of the sketch, and the turns of the free slides, in
radians. Invariants leave fewer *unknowns*: a step along their tangent space, which is then brought back onto them.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.loops import null_space
from linkstudio.model.design import Design
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.synthesis.tuner.invariants import Invariant
from linkstudio.synthesis.tuner.loading import tuned_loading

_DIFFERENCE = 1e-5  # of a coordinate, either way, for the slopes of the invariants
_DEPENDENT = 1e-6  # an invariant whose slopes are no further from those of the others repeats them
_RESTORED = 1e-13  # of the size: round-off
_RESTORING_STEPS = 12
_BROKEN = 1e-10  # of the size: an invariant that misses by more has not been restored
_INSIDE = 0.999  # of a reach, so that a search which ends on it has not passed it
_UNMOVED = 2e-6  # of the size: what a search leaves of a shift that served nothing
_HALVINGS = 30


class Variants(NamedTuple):
    """The `places` of all points and the `angles` of the free slides in degrees, each with an entry for each variant.

    `slacks` are negative where a point or a slide is beyond its reach, or an invariant is broken.
    """

    places: dict[str, Complexes]
    angles: dict[str, Floats]
    slacks: Floats


class DesignSpace:
    """`reaches` are those of the free points, in the design's units, and `turns` those of the slides, in degrees."""

    def __init__(
        self, design: Design, reaches: Mapping[str, float], turns: Mapping[str, float], invariants: Sequence[Invariant]
    ) -> None:
        self.design = design
        self.points = list(reaches)
        self.slides = list(turns)
        self.reaches = reaches
        self._invariants = [
            invariant
            for invariant in invariants
            if invariant.slide in turns or any(point in reaches for point in invariant.points)
        ]
        self.notes = list(dict.fromkeys(invariant.note for invariant in self._invariants if invariant.note))
        self._radii = np.array([*(each / design.size for each in reaches.values()), *map(math.radians, turns.values())])
        self._basis = np.eye(2 * len(reaches) + len(turns))
        if self._invariants:
            slopes = self._slopes(np.zeros((1, len(self._basis))))[0]
            is_involved = slopes.any(0)
            tangents = (
                null_space(slopes[:, is_involved], _DEPENDENT) @ self._basis[is_involved] if is_involved.any() else []
            )
            self._basis = np.vstack([self._basis[~is_involved], *tangents])
        self.count = len(self._basis)

    def variants(self, unknowns: Floats) -> Variants:
        """Of rows of unknowns."""
        coordinates = self._coordinates(unknowns)
        places, angles = self._drawn(coordinates)
        shifts, turns = self._split(coordinates)
        shares = np.hstack([abs(shifts), turns]) / (_INSIDE * self._radii)
        slacks = [(1 - shares**2) / 4]
        if self._invariants:
            misses = abs(self._misses(coordinates)).max(1, keepdims=True)
            slacks.append(np.where(misses < _BROKEN, 1.0, -1 - misses))
        return Variants(places, angles, np.hstack(slacks))

    def jittered(self, random: np.random.Generator, spreads: Floats) -> Floats:
        """A row of unknowns for each spread, which is in sizes. Each is kept well within the reaches."""
        count = len(self.points)
        radii = np.concatenate([np.repeat(self._radii[:count], 2), self._radii[count:]])
        coordinates = random.normal(size=(len(spreads), len(radii))) * np.minimum(spreads[:, None], radii / 3)
        return np.asarray(coordinates @ self._basis.T)

    def within_reach(self, unknowns: Floats) -> Floats:
        """These, or as large a share of them as moves nothing too far and breaks no invariant."""

        def is_within(share: float) -> bool:
            return bool((self.variants(share * unknowns[None]).slacks >= (1 - _INSIDE**-2) / 4).all())

        if is_within(1.0):
            return unknowns
        low, high = 0.0, 1.0
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            low, high = (middle, high) if is_within(middle) else (low, middle)
        return low * unknowns

    def tidied(self, unknowns: Floats) -> Floats:
        return np.where(abs(unknowns) < _UNMOVED, 0.0, unknowns)

    def design_of(self, unknowns: Floats) -> Design:
        """Raises `DesignError` if that is no sound design."""
        design = self.design
        variants = self.variants(unknowns[None])
        places = {point: complex(place[0]) for point, place in variants.places.items()}
        slides = dict(design.slides)
        for name, slide in design.slides.items():
            shift = places[slide.point] - design.at[slide.point]
            if name in variants.angles:
                slides[name] = replace(slide, angle=float(variants.angles[name][0]))
            elif slide.is_curved and shift:
                slides[name] = slide.carried(shift.__add__)
        points = {**design.points, **{point: (places[point].real, places[point].imag) for point in self.points}}
        return replace(design, points=points, slides=slides, **tuned_loading(design, places))

    def _split(self, coordinates: Floats) -> tuple[Complexes, Floats]:
        of_points, turns = np.split(coordinates, [2 * len(self.points)], axis=1)
        return of_points[:, ::2] + 1j * of_points[:, 1::2], turns

    def _drawn(self, coordinates: Floats) -> tuple[dict[str, Complexes], dict[str, Floats]]:
        design = self.design
        shifts, turns = self._split(coordinates)
        places = {point: np.full(len(coordinates), place) for point, place in design.at.items()}
        for point, shift in zip(self.points, shifts.T, strict=True):
            places[point] += design.size * shift
        turned = zip(self.slides, np.degrees(turns.T), strict=True)
        return places, {name: design.slides[name].angle + turn for name, turn in turned}

    def _coordinates(self, unknowns: Floats) -> Floats:
        coordinates = unknowns @ self._basis
        for _ in range(_RESTORING_STEPS if self._invariants and coordinates.size else 0):
            misses = self._misses(coordinates)
            is_off = abs(misses).max(1) > _RESTORED
            if not is_off.any():
                break
            inverse = np.linalg.pinv(self._slopes(coordinates[is_off]), _DEPENDENT)
            coordinates[is_off] -= (inverse @ misses[is_off, :, None])[..., 0]
        return coordinates

    def _misses(self, coordinates: Floats) -> Floats:
        places, angles = self._drawn(coordinates)
        every = {name: np.full(len(coordinates), slide.angle) for name, slide in self.design.slides.items()} | angles
        along = {name: np.exp(1j * np.radians(angle)) for name, angle in every.items()}
        return (
            np.array([miss for invariant in self._invariants for miss in invariant.misses(places, along)]).T
            / self.design.size
        )

    def _slopes(self, coordinates: Floats) -> Floats:
        """By variant, equation and coordinate."""
        count, width = coordinates.shape
        steps = _DIFFERENCE * np.eye(width)
        ahead, behind = (self._misses((coordinates[:, None] + way * steps).reshape(-1, width)) for way in (1, -1))
        return (ahead - behind).reshape(count, width, -1).swapaxes(1, 2) / (2 * _DIFFERENCE)
