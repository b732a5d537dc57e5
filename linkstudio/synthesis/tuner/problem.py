"""A tuning task as numbers: for rows of unknowns, how far each is from the goal, and from each limit.

A row has the design space's unknowns, and then the fit's extras.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.measures.metrics import OF_MEASURES, Metric, MetricKind, metric_values
from linkstudio.analysis.measures.travel import extent
from linkstudio.analysis.study import study_of
from linkstudio.errors import DesignError
from linkstudio.kinematics.batch.batch import Motions
from linkstudio.kinematics.timeline import Timeline
from linkstudio.model.geometry import Floats
from linkstudio.synthesis.tune_task.measures import TIME_RATIOS, Bound, rounding, unit_of
from linkstudio.synthesis.tuner import readings
from linkstudio.synthesis.tuner.design_space import DesignSpace, Variants
from linkstudio.synthesis.tuner.fits import Detail, Fit
from linkstudio.synthesis.tuner.guards import Guards
from linkstudio.synthesis.tuner.readings import Reading
from linkstudio.synthesis.tuner.setup import Setup

Tick = Callable[[], None]  # is called often, and may raise an exception to cancel

FINE = Detail(360)
KEPT = 2e-6  # a slack that is negative by less is the rounding of a search
_HAIR = 1e-6  # of an unknown, for the slopes
_POSES_AT_ONCE = 30_000  # that take a few hundredths of a second
_CORE_POSES_AT_ONCE = 5000
_APPROACH = 8  # poses on the way from the drawn one to the task
_FAR = 10.0  # a miss, or a lack of slack, that stands for one that cannot be measured
_SMALL_ANGLE = 30.0  # degrees: a change in a smaller angle is weighed as in this one
_SMALL_LENGTH = 1e-4  # likewise, of the size


class Values(NamedTuple):
    """For each row of unknowns. The root sum of squares of the `misses` is to be least; or else, for a measure or a
    minimax fit, the greatest of the `costs`. The `slacks` are not to be negative."""

    misses: Floats
    costs: Floats
    slacks: Floats

    @property
    def breach(self) -> Floats:
        return np.asarray(np.maximum(-self.slacks.min(1), 0))


class Problem:
    """Measures that the engine must read, one variant at a time, count only in *thorough* values."""

    def __init__(self, setup: Setup, space: DesignSpace, fit: Fit | None, floors: Mapping[str, float]) -> None:
        self.setup = setup
        self.space = space
        self.fit = fit
        self.count = space.count + (fit.extras if fit else 0)
        self._guards = Guards(setup, floors)
        self.notes = [*setup.notes, *self._guards.notes, *space.notes]
        self.bounds = [bound for bound in setup.bounds if setup.is_own(bound.metric)]
        self.metrics = [metric for metric in setup.metrics if setup.is_own(metric)]
        self.slow = [metric for metric in self.metrics if not self._is_of_poses(metric)]
        self._follows_programs = setup.is_programmed and not setup.batch.core
        self._biases = dict.fromkeys(self.metrics, 0.0)

    def _is_of_poses(self, metric: Metric) -> bool:
        """Whether it can be read from the batch, which must then go through all that the engine would."""
        setup = self.setup
        if setup.is_programmed:
            has_circuit = not setup.batch.core and metric.kind not in TIME_RATIOS
        else:
            has_circuit = bool(setup.stops or (setup.laps and not setup.machine.is_cut_off))
        return has_circuit and readings.is_of_poses(setup.design, metric)

    def values(self, rows: Floats, detail: Detail, tick: Tick, thorough: bool = False, group: int = 1) -> Values:
        """If `thorough`, measures have all their rows. For `group`, see `fits`."""
        most = _CORE_POSES_AT_ONCE if self.setup.batch.core else _POSES_AT_ONCE
        step = group * max(1, most // (group * detail.samples * max(self.setup.laps, 1)))
        parts = []
        for first in range(0, len(rows), step):
            tick()
            with np.errstate(all="ignore"):
                parts.append(self._values(rows[first : first + step], detail, tick, thorough, group))
        misses, costs, slacks = (np.vstack(each) for each in zip(*parts, strict=True))
        return Values(_finite(misses, _FAR), _finite(costs, _FAR), _finite(slacks, -_FAR))

    def slopes(self, rows: Floats, detail: Detail, tick: Tick, thorough: bool = False) -> tuple[Values, Values]:
        """The values, and their derivatives by row, value and unknown."""
        group = self.count + 1
        nudged = rows[:, None] + _HAIR * np.eye(group, self.count, -1)
        found = self.values(nudged.reshape(-1, self.count), detail, tick, thorough, group)
        tables = [each.reshape(len(rows), group, -1) for each in found]
        slopes = ((table[:, 1:] - table[:, :1]).swapaxes(1, 2) / _HAIR for table in tables)
        return Values(*(table[:, 0] for table in tables)), Values(*slopes)

    def task_motions(self, row: Floats) -> Motions:
        """Of one variant, at the inputs of its fit."""
        assert self.fit
        unknowns, extras = np.split(row[None], [self.space.count], axis=1)
        inputs = self.fit.inputs(extras, FINE)
        assert inputs is not None
        return self._moved(self.space.variants(unknowns), inputs, 1)

    def calibrate(self, row: Floats, tick: Tick) -> None:
        """Shift each measure's rows, so that for this variant they read what the check will."""
        if not self.metrics:
            return
        unknowns = row[None, : self.space.count]
        try:
            study = study_of(self.space.design_of(unknowns[0]), self.setup.focus)
        except DesignError:
            return
        variants = self.space.variants(unknowns)
        swept = self._moved(variants, self._sweep(None, FINE)[0], 1)
        running = self._programmed(variants, FINE) if self._follows_programs else swept
        with np.errstate(all="ignore"):
            read = self._readings(unknowns, running, tick, thorough=True)
        tick()
        for metric, exact in zip(self.metrics, metric_values(study, self.metrics), strict=True):
            off = math.nan if exact is None else exact - float(read[metric].values[0])
            is_of_all_machines = not metric.of and len(study.machines.groups) > 1
            if math.isfinite(off) and not is_of_all_machines and not (self.setup.laps and swept.shortfall.any()):
                self._biases[metric] += off

    def _values(self, rows: Floats, detail: Detail, tick: Tick, thorough: bool, group: int) -> Values:
        setup, fit = self.setup, self.fit
        unknowns, extras = np.split(rows, [self.space.count], axis=1)
        variants = self.space.variants(unknowns)
        inputs = fit.inputs(extras, detail) if fit else None
        sweep, counted = self._sweep(inputs, detail)
        swept = self._moved(variants, sweep, group)
        slacks = [variants.slacks, *self._guards.slacks(variants, swept, counted)]

        tick()
        running = swept
        if self._follows_programs:
            running = self._programmed(variants, detail)
            slacks += [readings.least_in_parts(margin) / setup.design.size for margin in running.margins]
        read = self._readings(unknowns, running, tick, thorough)
        if not thorough:
            read = {metric: Reading(each.values[:, None], each.values[:, None]) for metric, each in read.items()}
        for bound in self.bounds:
            if bound.metric in read:
                slacks += self._of_bound(bound, read[bound.metric])

        misses, costs = np.zeros((len(rows), 0)), np.zeros((len(rows), 1))
        if fit:
            misses = fit.misses(
                swept if inputs is None else self._moved(variants, inputs, group), extras, detail, group
            )
            costs = fit.worst(misses) if fit.is_minimax and thorough else np.linalg.norm(misses, axis=1, keepdims=True)
            slacks.append(fit.slacks(extras))
            if setup.stops and inputs is not None:
                low, high = setup.stops
                slacks += [inputs[:, [0, -1]] - low - KEPT, high - inputs[:, [0, -1]] - KEPT]
        elif setup.goal in read:
            costs = self._of_goal(setup.goal, read[setup.goal])
        return Values(misses, costs, np.hstack(slacks))

    def _sweep(self, inputs: Floats | None, detail: Detail) -> tuple[Floats, slice]:
        """The inputs through which a variant must move, and those of them at which the limits hold."""
        setup = self.setup
        if setup.laps or setup.stops:
            ends = setup.stops or (0.0, setup.laps * math.tau)
            return np.linspace(*ends, detail.samples * max(setup.laps, 1) + 1)[None], slice(None)
        if inputs is None:
            return np.zeros((1, 1)), slice(None)
        first, last = inputs[:, 0], inputs[:, -1]
        approach = np.linspace(0, first, _APPROACH, endpoint=False)
        return np.vstack([approach, np.linspace(first, last, detail.samples)]).T, slice(_APPROACH, None)

    def _programmed(self, variants: Variants, detail: Detail) -> Motions:
        """Through the sketch's own timeline, and each end of a step."""
        machine = self.setup.study.mechanism
        assert isinstance(machine.circuit, Timeline)
        times = np.union1d(np.linspace(0, machine.circuit.length, detail.samples + 1), machine.circuit.beats)
        return self.setup.batch.move_each_drive(variants.places, machine.drive_travels(times), variants.angles)

    def _moved(self, variants: Variants, inputs: Floats, group: int) -> Motions:
        batch = self.setup.batch
        inputs = inputs * self.setup.per_input
        near = None
        if batch.core and group > 1:
            places = {point: each[::group] for point, each in variants.places.items()}
            angles = {slide: each[::group] for slide, each in variants.angles.items()}
            joints = batch.move(places, inputs[::group], angles).joints
            near = None if joints is None else np.repeat(joints, group, axis=0)
        return batch.move(variants.places, inputs, variants.angles, near)

    def _readings(self, unknowns: Floats, swept: Motions, tick: Tick, thorough: bool) -> dict[Metric, Reading]:
        setup = self.setup
        quick = [metric for metric in self.metrics if metric not in self.slow]
        found = {metric: readings.of_poses(setup.design, metric, swept, setup.dyads) for metric in quick}
        if thorough and self.slow:
            each_variant = [list(self._by_the_engine(row, tick)) for row in unknowns]
            for metric, column in zip(self.slow, zip(*each_variant, strict=True), strict=True):
                found[metric] = Reading(*map(np.vstack, zip(*column, strict=True)))
        return {metric: Reading(*(rows + self._biases[metric] for rows in each)) for metric, each in found.items()}

    def _by_the_engine(self, unknowns: Floats, tick: Tick) -> Iterator[Reading]:
        """NaN for a measure that the variant does not have."""
        tick()
        try:
            study = study_of(self.space.design_of(unknowns), self.setup.focus)
            halts = self.setup.is_programmed and extent(study.mechanism).ends != extent(self.setup.study.mechanism).ends
            tick()
            found = [None if halts else readings.of_study(study, metric) for metric in self.slow]
        except DesignError:
            found = [None] * len(self.slow)
        for metric, reading in zip(self.slow, found, strict=True):
            widths = readings.widths(self.setup.design, metric)
            yield reading or Reading(*(np.full((1, width), np.nan) for width in widths))

    def _scale(self, metric: Metric, *values: float | None) -> float:
        """The change of a measure that counts as 1."""
        design = self.setup.design
        unit = unit_of(design, metric)
        is_place = metric.kind != MetricKind.RANGE and metric.kind in OF_MEASURES
        if is_place and design.measures[metric.of].kind != "straightness":
            return _SMALL_ANGLE if unit == "°" else design.size / 2
        sizes = [abs(each) for each in (self.setup.before[metric], *values) if each and math.isfinite(each)]
        smallest = {"°": _SMALL_ANGLE, design.units: _SMALL_LENGTH * design.size}.get(unit, 0.0)
        return max([*sizes, smallest]) or 1.0

    def _of_bound(self, bound: Bound, reading: Reading) -> Iterator[Floats]:
        metric, low, high = bound
        scale = self._scale(metric, low, high)
        inside = min(rounding(self.setup.design, metric, scale) / 4, (high - low) / 2)
        if math.isfinite(low):
            yield (reading.lows - low - inside) / scale
        if math.isfinite(high):
            yield (high - inside - reading.highs) / scale

    def _of_goal(self, metric: Metric, reading: Reading) -> Floats:
        wanted = self.setup.wanted
        start = self.setup.before[metric] or 0.0
        if wanted is not None:
            rows = np.hstack([reading.highs - wanted, wanted - reading.lows])
        else:
            rows = start - reading.lows if self.setup.aim == "raise" else reading.highs - start
        return rows / self._scale(metric, wanted)


def _finite(values: Floats, instead: float) -> Floats:
    return np.where(np.isfinite(values), values, instead)
