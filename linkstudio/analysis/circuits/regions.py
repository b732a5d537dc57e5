"""The regions of a singularity trace, and how many assemblies each has.

Assemblies appear and vanish only at dead points. So the curves of dead points cut the plane of the dimension and the
input into regions, each with one number of them (Almestiri et al.). The number is found by solving at several places
well inside the region. Where a curve is missing, or ends because a slide runs off to infinity, these can differ. Each
patch of that region is then counted on its own, and one whose counts still differ is given none.

The geometry is done in the unit square, so that a tolerance means the same along both axes.
"""

import math
from functools import partial

import numpy as np

from linkstudio.analysis.circuits.cores import side_by_side
from linkstudio.analysis.circuits.faces import CLEARANCE, Patch, faces
from linkstudio.analysis.circuits.results import Region
from linkstudio.analysis.circuits.roots import REAL, all_assemblies, nearly_real
from linkstudio.analysis.circuits.system import CHANGE, INPUT, System
from linkstudio.model.geometry import Floats, xy
from linkstudio.progress import Progress, share

_FARTHEST = 20.0  # sizes that a sliding input is looked at; its curves are followed well beyond
_BATCH = 640  # places that are solved at once, times their assemblies
_LARGE = 0.01  # of the square: a patch that is counted towards its corners too
# Shares of a patch's width and height, off the round ones where geometry is special.
_MIDDLE = (0.4713, 0.5319)
_CORNERS = ((0.113, 0.137), (0.131, 0.883), (0.871, 0.109), (0.893, 0.859))


def _input_span(system: System, curves: list[Floats]) -> tuple[float, float]:
    """A turn; or a slide's travel, with room beyond its last dead points."""
    if system.turning:
        return -180.0, 180.0
    inputs = np.concatenate([[0.0], *(curve[:, 1] for curve in curves)])
    room = max(np.ptp(inputs) / 2, system.design.size)
    farthest = _FARTHEST * system.design.size
    return max(inputs.min() - room, -farthest), min(inputs.max() + room, farthest)


def _whole_turns(line: Floats) -> list[Floats]:
    """A line in the square's measure, moved by every number of turns that brings a part of it into the square."""
    turns = range(math.floor(line[:, 1].min()), math.floor(line[:, 1].max()) + 1)
    return [line - [0, turn] for turn in turns]


class _Plane:
    """The trace's plane as the unit square, with its curves as `lines` in it."""

    def __init__(self, system: System, curves: list[Floats], values: tuple[float, float]) -> None:
        self._system = system
        self._corner, far_corner = np.transpose([values, _input_span(system, curves)])
        self._extent = far_corner - self._corner
        self.lines = [(curve - self._corner) / self._extent for curve in curves]
        if system.turning:
            self.lines = [moved for line in self.lines for moved in _whole_turns(line)]
        corners = [line @ np.array([1, 1j]) for line in self.lines]
        starts = np.concatenate([[], *(each[:-1] for each in corners)])
        chords = np.concatenate([[], *(np.diff(each) for each in corners)])
        self._starts = starts[chords != 0]
        self._chords = chords[chords != 0]

    def _is_clear(self, place: complex) -> bool:
        offsets = place - self._starts
        along = (offsets / self._chords).real.clip(0, 1)
        return bool(abs(offsets - along * self._chords).min(initial=1) > CLEARANCE)

    def clear_places(self, patch: Patch) -> list[complex]:
        """Those of its usual places that are clear of the lines."""
        shares = [_MIDDLE, *_CORNERS] if patch.area > _LARGE else [_MIDDLE]
        places = [patch.place(*each) for each in shares]
        return [place for place in places if self._is_clear(place)]

    def counts(self, places: list[complex], progress: Progress) -> dict[complex, int | None]:
        """The assemblies at each place; None if a part swings freely there."""
        system = self._system
        values, inputs = (self._corner + self._extent * xy(np.array(places))).T
        held = np.radians(inputs) if system.turning else np.arcsinh(inputs / system.design.size)
        changes = np.array([system.change_to(value) for value in values])
        roots = all_assemblies(system, held, changes, progress)
        if not roots.isolated:
            if len(places) == 1:
                return {places[0]: None}
            return {place: self.counts([place], progress)[place] for place in places}
        real = nearly_real(roots.states[system.fits(roots.states)], REAL)
        belongs = (real[:, INPUT] == held[:, None]) & (real[:, CHANGE] == changes[:, None])
        return dict(zip(places, belongs.sum(1).tolist(), strict=True))

    def _region(self, counts: set[int | None], patches: list[Patch]) -> Region:
        outlines = [self._corner + self._extent * patch.outline for patch in patches]
        return Region(next(iter(counts)) if len(counts) == 1 else None, outlines)

    def regions_of(self, face: dict[Patch, set[int | None]]) -> list[Region]:
        """Of a face with the counts in each patch: one, unless they differ; none, if it was too thin to count."""
        every_count = set().union(*face.values())
        if len(every_count) == 1:
            return [self._region(every_count, list(face))]
        return [self._region(counts, [patch]) for patch, counts in face.items() if counts]


def regions(system: System, curves: list[Floats], values: tuple[float, float], progress: Progress) -> list[Region]:
    """Between two `values` of the dimension. `curves` are those of a `Trace`."""
    plane = _Plane(system, curves, values)
    pieces = faces(plane.lines, share(progress, 0.0, 0.2))
    places: dict[Patch, list[complex]] = {}
    for face in pieces:
        progress(0.2)
        places |= {patch: plane.clear_places(patch) for patch in face}
    every_place = [place for own in places.values() for place in own]
    counts: dict[complex, int | None] = {}
    size = max(_BATCH // system.most_assemblies, 1)
    jobs = [partial(plane.counts, every_place[start : start + size]) for start in range(0, len(every_place), size)]
    with side_by_side(system, jobs, share(progress, 0.2, 1.0)) as batches:
        for batch in batches:
            counts |= batch
    found = []
    for face in pieces:
        progress(1.0)
        found += plane.regions_of({patch: {counts[place] for place in places[patch]} for patch in face})
    return found
