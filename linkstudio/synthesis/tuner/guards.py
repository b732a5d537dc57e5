"""What every variant must keep to, whatever the goal, as slacks: each is negative where its limit is broken.

Slacks are in sizes of the sketch, or in radians. Each lies a little inside its limit, since a search sees few poses.
"""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from linkstudio.analysis.measures.metrics import MetricKind
from linkstudio.kinematics.batch.batch import Motions
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Floats
from linkstudio.model.ownership import machine_points
from linkstudio.synthesis.check.members import bars_of, pins_of
from linkstudio.synthesis.limits import distance_to_box
from linkstudio.synthesis.tuner.design_space import Variants
from linkstudio.synthesis.tuner.readings import fullness, least_in_parts, transmission, troughs
from linkstudio.synthesis.tuner.setup import Setup

_INSIDE = 1e-4  # sizes
_CLEAR = 2e-4  # sizes: the least gap of a dyad
_SHORTEST_BAR = 0.5  # of its drawn length, when the goal is a measure, which a link shrunk to nothing might serve
_SHORTEST_FITTED_BAR = 0.1
_CORE_CLEARANCE = 0.5  # of the least that a triad has as drawn, likewise
_FITTED_CORE_CLEARANCE = 0.05
_FULLNESS = 0.95  # of that of a foot's trace as drawn; a thin trace with one spike would have stride and lift too
_POSES = 121


class Guards:
    def __init__(self, setup: Setup, floors: Mapping[str, float]) -> None:
        self._floors = floors
        self._setup = setup
        design = setup.design
        self._size = design.size
        self._bars = bars_of(setup.machine)
        self._drawn_bars = np.array([design.distance(*bar) for bar in self._bars]) / design.size
        self._pivots = pins_of(design, GROUND)
        self._swept = sorted(machine_points(design, setup.machine.links) | set(design.links[GROUND]))

        ends = setup.stops or (0.0, math.tau * setup.laps if setup.turns_as_drawn else 0.0)
        drawn = setup.batch.move({}, np.linspace(*ends, _POSES) * setup.per_input)
        self._least_margins = [min(_CLEAR, max(margin.min(), 0) / design.size / 2) for margin in drawn.margins]
        self._least_clearance = 0.0
        if drawn.clearance is not None and not setup.batch.passes_change_point:
            is_kept = setup.goal and (setup.stops or setup.turns_as_drawn)
            self._least_clearance = (_CORE_CLEARANCE if is_kept else _FITTED_CORE_CLEARANCE) * drawn.clearance.min()

        feet = [of for kind, of in setup.metrics if kind in (MetricKind.STRIDE, MetricKind.LIFT)]
        feet = feet if setup.goal and setup.turns_as_drawn else []
        self._least_fullness = {foot: _FULLNESS * float(fullness(drawn.point(foot))[0]) for foot in feet}
        self.notes = [
            f"The trace of {foot} is to stay about as full, so that it clears the floor."
            for foot in self._least_fullness
        ]
        if setup.goal and self._bars and not setup.task.link_lengths:
            self.notes.append("No link may shrink to less than half its length.")

    def slacks(self, variants: Variants, motions: Motions, counted: slice) -> list[Floats]:
        """The `counted` poses are those of the task. The others, on the way there, need only assemble."""
        return [
            *self._of_assembly(motions),
            *self._of_transmission(motions, counted),
            *self._of_bars(variants),
            *self._of_places(variants, motions),
            *(fullness(motions.point(foot))[:, None] - least for foot, least in self._least_fullness.items()),
        ]

    def _of_assembly(self, motions: Motions) -> Iterator[Floats]:
        for margin, least in zip(motions.margins, self._least_margins, strict=True):
            yield least_in_parts(margin) / self._size - least
        if self._least_clearance > 0 and motions.clearance is not None:
            yield least_in_parts(np.where(motions.shortfall > 0, 0, motions.clearance)) - self._least_clearance

    def _of_transmission(self, motions: Motions, counted: slice) -> Iterator[Floats]:
        setup = self._setup
        for dyad in setup.dyads:
            if floor := self._floors[dyad.name]:
                yield troughs(transmission(motions, dyad)[:, counted]) - math.radians(floor)

    def _of_bars(self, variants: Variants) -> Iterator[Floats]:
        setup, at = self._setup, variants.places
        if not self._bars:
            return
        lengths: Floats = np.abs(np.column_stack([at[first] - at[second] for first, second in self._bars])) / self._size
        if setup.task.link_lengths:
            least, greatest = (each * setup.scale / self._size for each in setup.task.link_lengths)
            yield lengths - least
            yield greatest - lengths
        else:
            yield lengths - self._drawn_bars * (_SHORTEST_BAR if setup.goal else _SHORTEST_FITTED_BAR)
        if "max_link_ratio" in setup.data:
            ratio = setup.task.max_link_ratio
            yield (lengths[:, :, None] - lengths[:, None, :] / ratio).reshape(len(lengths), -1)

    def _of_places(self, variants: Variants, motions: Motions) -> Iterator[Floats]:
        task, scale = self._setup.task, self._setup.scale
        if task.max_size:
            swept = np.hstack([motions.point(point) for point in self._swept])
            diagonal = np.hypot(np.ptp(swept.real, axis=1), np.ptp(swept.imag, axis=1))
            yield (task.max_size * scale - diagonal[:, None]) / self._size - _INSIDE
        if task.fixed_boxes and self._pivots:
            places = np.column_stack([variants.places[pivot] for pivot in self._pivots]) / scale
            depths = []
            for box in task.fixed_boxes:
                (left, right), (bottom, top) = sorted(box[::2]), sorted(box[1::2])
                inside = np.min([places.real - left, right - places.real, places.imag - bottom, top - places.imag], 0)
                depths.append(np.maximum(inside, 0) - distance_to_box(places, box))
            yield np.max(depths, axis=0) * scale / self._size
