"""The worst transmission angle of a linkage over its task."""

from typing import NamedTuple

import numpy as np

from linkstudio.analysis.measures.extremes import Extremes, Gauge, Sweep, extremes, spread, unwrapped
from linkstudio.analysis.measures.transmission import dyads_of, folded, worst
from linkstudio.analysis.study import PlanarStudy
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.synthesis.check.outcome import Span
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.limits import Task

_SAMPLES = 361  # over the task; a four-bar's worst angle lies at an end, or at a flat extreme missed by under 0.002°
_DYAD_SAMPLES = 1441  # a later dyad may move several times as fast


class WorstAngle(NamedTuple):
    """In degrees from 0° or 180°. `joint` is the middle one of its dyad, if there are several dyads."""

    degrees: float
    joint: str = ""


def worst_angle(task: Task, subject: Subject, span: Span | None) -> WorstAngle | None:
    """Over the travel for which the task's limit holds. None if no dyad moves."""
    if task.full_turn_key and not subject.is_driven_by_slider:
        span = None
    study = subject.linkage
    if quality := study.quality:
        if span is None:
            return WorstAngle(quality.worst)
        return WorstAngle(90 - float(abs(quality.transmission(np.linspace(*span, _SAMPLES)) - 90).max()))
    if not isinstance(study, PlanarStudy) or not study.mechanism.circuit.moves:
        return None
    dyads = dyads_of(study.mechanism)
    gauges = [dyad.gauge for dyad in dyads]
    ranges = extremes(Sweep(study.mechanism), gauges) if span is None else _over(study.mechanism, gauges, span)
    angles = [
        WorstAngle(worst(folded(each)) if np.isfinite(each.range) else 0.0, dyad.name if len(dyads) > 1 else "")
        for dyad, each in zip(dyads, ranges, strict=True)
    ]
    return min(angles, default=None)


def worst_transmission(task: Task, subject: Subject, span: Span | None) -> float | None:
    found = worst_angle(task, subject, span)
    return found.degrees if found else None


def _over(mechanism: Mechanism, gauges: list[Gauge], span: Span) -> list[Extremes]:
    travel = np.linspace(*span, _DYAD_SAMPLES)
    poses = mechanism.poses(travel)
    angles = (unwrapped(spread(gauge.read(poses), travel)) for gauge in gauges)
    return [Extremes(float(each.min()), float(each.max())) for each in angles]
