"""`trace`: where the dead points go as one dimension changes, and what that does to the circuits.

The method is the singularity trace of Almestiri, Murray, Myszka and Wampler. With the dimension as one more unknown,
the loops and one group's ``determinant = 0`` define curves of dead points. Where the dimension turns back along one,
at a *critical point*, two dead points meet. Between critical values lie *zones*, in which the circuits keep their form.

Each zone is surveyed on its own, and must have as many dead points as there are curves passing through it. Where it
has more, they seed another round. The surveys at the two ends of the range seed every curve that reaches them.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from linkstudio.analysis.circuits.advice import advise
from linkstudio.analysis.circuits.cores import side_by_side
from linkstudio.analysis.circuits.curves import curves_through
from linkstudio.analysis.circuits.dimensions import Dimension, find
from linkstudio.analysis.circuits.family import curves_at, telling_curves, telling_values
from linkstudio.analysis.circuits.following import FARTHEST
from linkstudio.analysis.circuits.regions import regions
from linkstudio.analysis.circuits.results import CriticalPoint, MotionCurve, Trace, Zone
from linkstudio.analysis.circuits.roots import all_assemblies, one_of_each_pair
from linkstudio.analysis.circuits.space import Curve, Space
from linkstudio.analysis.circuits.survey import Site, Survey, surveying, surveys_together
from linkstudio.analysis.circuits.sweep import sample_inputs
from linkstudio.analysis.circuits.system import CHANGE, INPUT, Group, System
from linkstudio.analysis.circuits.unlocking import unlocked
from linkstudio.errors import DesignError, listing
from linkstudio.model.design import Design, check_number
from linkstudio.model.geometry import Floats, wrap, wrap_where
from linkstudio.model.spherical import AnyDesign, planar
from linkstudio.progress import Progress, quiet, share

__all__ = ["CriticalPoint", "Trace", "Tracer", "Zone", "trace"]

# Changes of the dimension, in sizes or radians.
_WIDEST_RANGE = 100  # sizes; as far as a slide is followed
_SHORTEST_LINK = 1e-4  # a link of no length is degenerate, so the trace starts here
_NARROWEST_ZONE = 5e-8  # critical values that are closer count as one
_LEVEL = 1e-8  # a curve that varies by less stays at one value
_OVERSHOOT = 1e-6  # of the curves beyond the range, so that a seed at its very end is inside

_SAME_POINT = 1e-5  # between two critical states; several curves can turn at one
_SAME_EDGE = 1e-7  # of the range: takes in the critical values that were merged into a zone's edge
_RANK_LOST = 1e-6  # the Jacobian's least singular value at a crossing or an isolated point
_DIFFERENCE_STEP = 1e-5  # for second derivatives: about the cube root of rounding
_DEFINITE = 1e-7  # of their squared norm: a determinant that is surely positive

_GOLDEN_RATIO = 0.6180339887  # its multiples spread evenly over the inputs
_MOST_SEEDS = 2500  # bounds time and memory; the most nearly real are kept
_SURVEYED_AT = 0.4713  # of a zone's width: near its middle, and off the round values where geometry is special
_SHORT_STRIDE = 0.02  # beside a cusp, three dead points at all but the same input can lie within one usual stride
_ROUNDS = 3
_CURVES_DONE = 0.2  # of the progress; the zones take the rest


class _DeadPointCurve(NamedTuple):
    """`turns` are its critical states. A `level` curve stays at one value of the dimension: it is a part that swings
    freely there, and so joins circuits."""

    curve: Curve
    turns: Floats
    level: bool

    def passes(self, change: float) -> int:
        stops = np.vstack([self.curve.points[:1], self.turns, self.curve.points[-1:]])
        return int(np.count_nonzero(np.diff(stops[:, CHANGE] > change)))

    def states_near(self, change: float) -> Floats:
        """Roughly where it passes a value."""
        offsets = self.curve.points[:, CHANGE] - change
        index = np.flatnonzero(np.diff(offsets > 0))
        return self.curve.between(index, offsets[index] / (offsets[index] - offsets[index + 1]))


class _CriticalState(NamedTuple):
    state: Floats
    on_level_curve: bool

    @property
    def change(self) -> float:
        return float(self.state[CHANGE])


class _Span(NamedTuple):
    """A zone before it is surveyed: the dimension at its ends, a `change` in it, and the states at its ends."""

    values: tuple[float, float]
    change: float
    critical: list[Floats]


def _passes(curves: list[_DeadPointCurve], change: float) -> int:
    return sum(curve.passes(change) for curve in curves)


def _true_dead_points(system: System, states: Floats) -> Floats:
    """Without those that do not fit the redundant links, and without change points that no change does away with."""
    states = states[system.fits(states)]
    if not len(states):
        return states
    _, jacobians = system.equations(states)
    return states[np.linalg.svd(jacobians, compute_uv=False)[:, -1] > _RANK_LOST]


def _seeds_from(guessing: Callable[[Progress], Floats], spaces: list[Space], progress: Progress) -> list[Floats]:
    """For each group, the dead points to which some guesses lead."""
    guesses = guessing(share(progress, 0.0, 0.5))
    with np.errstate(all="ignore"):
        return [space.project(guesses, share(progress, 0.5, 1.0)) for space in spaces]


def _dead_point_curves(
    system: System, spaces: list[Space], seeds: list[Floats], progress: Progress
) -> tuple[list[_DeadPointCurve], bool]:
    """Of every group, and whether all could be followed without doubt."""
    curves = []
    sure = True
    for space, own_seeds in zip(spaces, seeds, strict=True):
        found = curves_through(space, _true_dead_points(system, own_seeds), progress)
        sure &= not len(found.doubtful)
        for curve, turns in zip(found.curves, space.turning_points(found.curves, progress), strict=True):
            if not system.fits_along(curve.points):
                continue
            level = bool(np.ptp(curve.points[:, CHANGE]) < _LEVEL)
            curves.append(_DeadPointCurve(curve, curve.points[:1] if level else turns.points, level))
    return curves, sure


def _critical_kind(system: System, state: Floats) -> str:
    """A cusp keeps the Jacobian's rank. Otherwise the second derivatives along the two free motions tell: a definite
    form has only the point itself as its zero, and any other has two lines."""
    _, jacobian = system.equations_at(state)
    left, gains, right = np.linalg.svd(jacobian[:, :CHANGE])
    if gains[-1] > _RANK_LOST:
        return "cusp"
    steps = _DIFFERENCE_STEP * np.column_stack([right[-2:], np.zeros(2)])
    _, ahead = system.equations(state + steps)
    _, behind = system.equations(state - steps)
    form = left[:, -1] @ (ahead - behind) @ steps.T
    return "isolated" if np.linalg.det(form) > _DEFINITE * (form**2).sum() else "crossing"


def _critical_point(system: System, critical: _CriticalState) -> CriticalPoint:
    return CriticalPoint(
        parameter=float(system.value_of(critical.change)),
        input=float(system.input_of(wrap_where(system.turning, critical.state))),
        kind="crossing" if critical.on_level_curve else _critical_kind(system, critical.state),
    )


def _zone(values: tuple[float, float], survey: Survey) -> Zone:
    fewest, most = survey.assembly_range
    return Zone(
        range=values,
        circuits=len(survey.circuits),
        full_cranks=sum(circuit.full_crank for circuit in survey.circuits),
        dead_points=survey.dead_points,
        assemblies=most,
        least_assemblies=fewest,
    )


def _unexplained_changes(trace: Trace) -> Iterator[str]:
    """A cusp keeps the number of circuits, and any other critical point changes it by at most one."""
    start, end = trace.range
    values = [point.parameter for point in trace.critical_points if point.kind != "cusp"]
    for before, after in itertools.pairwise(trace.zones):
        edge = after.range[0]
        explained = sum(math.isclose(value, edge, abs_tol=_SAME_EDGE * (end - start)) for value in values)
        if abs(after.circuits - before.circuits) > explained:
            yield f"At {edge:.6g} the circuits change by more than its critical points explain."


def _qualified(answer: str, trace: Trace) -> str:
    """The answer, led by what it takes for granted."""
    conditions = []
    if trace.held:
        conditions.append(f"{listing(trace.held)} held")
    if trace.left_out:
        conditions.append(f"{listing(trace.left_out)} left out")
    return f"With {', and '.join(conditions)}: {answer}" if conditions else answer


def _check_range(design: Design, dimension: Dimension, low: float, high: float) -> None:
    check_number(high - low, "The range")
    if not low < high:
        raise DesignError(f"The range is {low:g} to {high:g}; its end must be above its start.")
    if dimension.kind == "length" and low < 0:
        raise DesignError(f"The range starts at {low:g}, and a length cannot be negative.")
    widest = 360 if dimension.kind == "angle" else _WIDEST_RANGE * design.size
    if high - low > widest:
        raise DesignError(f"The range is {high - low:g} wide; for this dimension the limit is {widest:.3g}.")


class Tracer:
    """One trace. `result` grows while it runs, and `surveys` has an entry for each of its zones.

    `conditions` are the first of its notes: which machine it is of, which drives are held, and what is left out.
    """

    def __init__(self, design: AnyDesign, vary: str, low: float, high: float, drive: str | None = None) -> None:
        design = planar(design, "A singularity trace")
        dimension = find(design, vary)
        _check_range(design, dimension, low, high)
        traced = unlocked(design, vary, drive)
        self.system = traced.system
        self.conditions = traced.notes
        self.result = Trace(
            dimension.name,
            dimension.unit(design),
            dimension.value,
            (low, high),
            notes=self.conditions,
            drive=self.system.driving.name,
            held=self.system.driving.held_names,
            left_out=traced.left_out,
        )
        self.surveys: list[Survey] = []
        if dimension.kind == "length":
            shortest = min(_SHORTEST_LINK * design.size, high / 10)
            low = max(low, shortest)
        self._first_change = self.system.change_to(low)
        self._last_change = self.system.change_to(high)
        self._no_states = np.empty((0, len(self.system.periodic)))
        self._surveys_by_change: dict[float, Survey] = {}

    def run(self, progress: Progress, at_round_values: bool = False) -> Trace:
        """The curves, the zones and the answer. `count_regions` and `motion_curves` may follow.

        With `at_round_values`, the widest zones are surveyed where `motion_curves` would survey them again.
        """
        spaces = [self._dead_point_space(group) for group in self.system.groups]
        searches = [
            partial(_seeds_from, guessing, spaces) for guessing in (self._spread_assemblies, self._dead_at_ends)
        ]
        with side_by_side(self.system, searches, share(progress, 0.0, 0.1)) as found:
            seeds = [np.vstack(own) for own in zip(*found, strict=True)]
        with np.errstate(all="ignore"):
            for _ in range(_ROUNDS):
                curves, sure = _dead_point_curves(self.system, spaces, seeds, share(progress, 0.1, _CURVES_DONE))
                doubts = self._survey_zones(curves, at_round_values, progress)
                dead = self._dead_states(self.surveys)
                if not doubts or not len(dead):
                    break
                more_seeds = [space.project(dead, share(progress, 0.1, 0.1)) for space in spaces]
                seeds = [np.vstack(both) for both in zip(seeds, more_seeds, strict=True)]
        if not sure:
            doubts.append("A curve of dead points could not be followed through a degenerate pose.")
        if not all(circuit.closed for survey in self.surveys for circuit in survey.circuits):
            doubts.append("A slide can run off to infinity, and changes that happen only there are not found.")
        notes = self.conditions + doubts + [note for survey in self.surveys for note in survey.notes]
        complete = not doubts and all(survey.complete for survey in self.surveys)
        self.result = replace(self.result, complete=complete, notes=list(dict.fromkeys(notes)))
        return self.at(np.zeros(len(self.system.periodic)))

    def at(self, state: Floats) -> Trace:
        """The trace, with its answer for the mechanism in another state."""
        advice = advise(self.system, self.result, self.surveys, self._regular(state))
        value = float(self.system.value_of(state[CHANGE]))
        return replace(self.result, value=value, answer=_qualified(advice.answer, self.result), margin=advice.margin)

    def _regular(self, state: Floats) -> Floats:
        """A singular drawn pose cannot be carried to other values, so another of its circuit stands for it."""
        if state.any() or not self.system.groups:
            return state
        _, jacobian = self.system.equations_at(state)
        if np.linalg.svd(jacobian[:, :INPUT], compute_uv=False)[-1] > _RANK_LOST:
            return state
        return self.system.state_in(self.system.driving.general_poses[0])

    def count_regions(self, progress: Progress) -> Trace:
        """The trace, with its regions."""
        values = (float(self.system.value_of(self._first_change)), self.result.range[1])
        with np.errstate(all="ignore"):
            self.result = replace(self.result, regions=regions(self.system, self.result.curves, values, progress))
        return self.at(np.zeros(len(self.system.periodic)))

    def check_values(self, values: Sequence[float]) -> None:
        """That motion curves can be had at these values of the dimension."""
        name = self.result.name
        low, high = self.result.range
        for value in values:
            if not low <= value <= high:
                raise DesignError(f"{name} = {value:g} is outside the traced range, {low:g} to {high:g}.")
            if self.system.change_to(value) < self._first_change:
                raise DesignError(f"{name} = {value:g} is too short for a link, so it has no motion curve.")

    def motion_curves(self, values: Sequence[float] | None, progress: Progress) -> list[MotionCurve]:
        """At these values of the dimension, or else at a round one in each zone."""
        if values is None:
            return telling_curves(self.system, self.result.zones, self.surveys, self._surveys_by_change, progress)
        self.check_values(values)
        return curves_at(self.system, values, progress)

    def _dead_point_space(self, group: Group) -> Space:
        reach = np.full(len(self.system.periodic) - 1, FARTHEST)
        low = np.append(-reach, self._first_change - _OVERSHOOT)
        high = np.append(reach, self._last_change + _OVERSHOOT)
        return Space(partial(self.system.equations, group=group), self.system.periodic, low, high)

    def _spread_assemblies(self, progress: Progress) -> Floats:
        """The real parts of assemblies that are spread evenly over inputs and changes."""
        largest_group = max((group.size for group in self.system.groups), default=1)
        count = 40 * largest_group + 24  # larger groups have more curves, and shorter ones
        steps = np.arange(count, dtype=float)
        input_shares = steps * _GOLDEN_RATIO % 1 * 0.99 + 0.0037  # off the drawn input, which is often special
        changes = self._first_change + (steps + 0.5) / count * (self._last_change - self._first_change)
        roots = all_assemblies(self.system, sample_inputs(self.system, input_shares), changes, progress)
        states = one_of_each_pair(roots.states)
        most_real_first = np.argsort(abs(states.imag).max(1, initial=0))
        return states.real[most_real_first[:_MOST_SEEDS]]

    def _dead_at_ends(self, progress: Progress) -> Floats:
        """The dead points at the ends of the range. They seed every curve that reaches one, however short."""
        ends = [Site(end, self._no_states) for end in (self._first_change, self._last_change)]
        return self._dead_states(surveys_together(self.system, ends, progress))

    def _dead_states(self, surveys: list[Survey]) -> Floats:
        return np.vstack([self._no_states, *(circuit.dead for survey in surveys for circuit in survey.circuits)])

    def _critical_states(self, curves: list[_DeadPointCurve]) -> list[_CriticalState]:
        """Those in the range, ascending, and each once."""
        turns = [_CriticalState(state, curve.level) for curve in curves for state in curve.turns]
        kept: list[_CriticalState] = []
        for turn in sorted(turns, key=lambda turn: turn.change):
            in_range = self._first_change - _NARROWEST_ZONE < turn.change < self._last_change + _NARROWEST_ZONE
            near = (other for other in kept if turn.change - other.change <= _SAME_POINT)
            if in_range and all(abs(wrap(turn.state - other.state)).max() > _SAME_POINT for other in near):
                kept.append(turn)
        return kept

    def _zone_edges(self, critical: list[_CriticalState]) -> list[float]:
        edges = [self._first_change]
        for each in critical:
            if edges[-1] + _NARROWEST_ZONE < each.change < self._last_change - _NARROWEST_ZONE:
                edges.append(each.change)
        return [*edges, self._last_change]

    def _plotted(self, curve: Curve) -> Floats:
        states = curve.dense()
        return np.column_stack([self.system.value_of(states[:, CHANGE]), self.system.input_of(states)])

    def _site(self, change: float, span: _Span, curves: list[_DeadPointCurve]) -> Site:
        """With the dead points there, and the zone's critical states, as seeds."""
        dead = [curve.states_near(change) for curve in curves]
        return Site(change, np.vstack([self._no_states, *dead, *span.critical]))

    def _spans(self, critical: list[_CriticalState]) -> list[_Span]:
        edges = self._zone_edges(critical)
        start, end = self.result.range
        values = [start, *(float(self.system.value_of(edge)) for edge in edges[1:-1]), end]
        spans = []
        for (low, high), ends in zip(itertools.pairwise(edges), itertools.pairwise(values), strict=True):
            change = round(low + _SURVEYED_AT * (high - low), 12)  # rounded, so that a later round finds it again
            near = [each.state for each in critical if low - _NARROWEST_ZONE <= each.change <= high + _NARROWEST_ZONE]
            spans.append(_Span(ends, change, near))
        return spans

    def _best_survey(self, first: Survey, span: _Span, curves: list[_DeadPointCurve], progress: Progress) -> Survey:
        """The `first` of a zone, or another where that is in doubt."""
        if not first.notes and first.dead_points == _passes(curves, first.change):
            return first
        made = self._surveys_by_change
        site = self._site(span.change, span, curves)
        if span.change not in made:  # the first was at a round value, where the geometry may be special
            (made[span.change],) = surveys_together(self.system, [site], progress)
        wanted = _passes(curves, span.change)
        if made[span.change].complete and made[span.change].dead_points < wanted:
            (closer,) = surveys_together(self.system, [site], progress, _SHORT_STRIDE)
            if closer.complete and closer.dead_points == wanted:
                made[span.change] = closer
        return made[span.change]

    def _survey_zones(self, curves: list[_DeadPointCurve], at_round_values: bool, progress: Progress) -> list[str]:
        """Fill in the result, and return what is in doubt."""
        critical = self._critical_states(curves)
        self.surveys = []
        self.result = replace(
            self.result,
            curves=[self._plotted(each.curve) for each in curves],
            critical_points=[_critical_point(self.system, each) for each in critical],
            zones=[],
        )
        spans = self._spans(critical)
        telling = telling_values([span.values for span in spans]) if at_round_values else {}
        changes = [
            self.system.change_to(telling[each.values]) if each.values in telling else each.change for each in spans
        ]
        made = self._surveys_by_change
        sites = [
            self._site(change, span, curves) for change, span in zip(changes, spans, strict=True) if change not in made
        ]
        doubts = []
        done = _CURVES_DONE

        def report(fraction: float, partial: object = None) -> None:
            nonlocal done
            done = max(done, _CURVES_DONE + fraction * (1 - _CURVES_DONE))
            progress(done)

        with surveying(self.system, sites, report) as new_surveys:
            for change, span in zip(changes, spans, strict=True):
                progress(done, self.result)
                if change not in made:
                    made[change] = next(new_surveys)
                survey = self._best_survey(made[change], span, curves, share(progress, done, done))
                self.surveys.append(survey)
                self.result = replace(self.result, zones=[*self.result.zones, _zone(span.values, survey)])
                if survey.dead_points != _passes(curves, survey.change):
                    low, high = span.values
                    doubts.append(f"From {low:.6g} to {high:.6g} the trace and the circuits disagree.")
        return [*doubts, *_unexplained_changes(self.result)]


def trace(
    design: AnyDesign,
    vary: str,
    low: float,
    high: float,
    progress: Progress = quiet,
    values: Sequence[float] | None = None,
    drive: str | None = None,
) -> Trace:
    """The singularity trace against one dimension, from `low` to `high` units or degrees.

    `vary` is ``P,Q`` for a distance, changed by moving Q on the link that holds both; ``G.x`` or ``G.y`` for a ground
    pivot; or ``NAME.offset`` or ``NAME.angle`` for a slide. `progress` gets the trace so far. `values` are
    those of the dimension at which motion curves are wanted; by default there is one in each of the five widest zones.
    `drive` is the name of the link or slide whose drive moves, while the others are held; by default it is the first
    of the machine that has the dimension.
    """
    tracer = Tracer(design, vary, low, high, drive)
    if values is not None:
        tracer.check_values(values)
    progress(1.0, tracer.run(progress, at_round_values=values is None))
    last_jobs: list[Callable[[Progress], Any]] = [tracer.count_regions, partial(tracer.motion_curves, values)]
    with side_by_side(tracer.system, last_jobs, share(progress, 1.0, 1.0)) as (shaded, motion_curves):
        return replace(shaded, motion_curves=motion_curves)
