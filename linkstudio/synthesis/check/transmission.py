"""The worst transmission angle of a linkage over its task."""

from typing import NamedTuple

import numpy as np

from linkstudio.analysis.measures.extremes import Extremes, spread, unwrapped
from linkstudio.analysis.measures.transmission import Dyad, dyads_of, folded, worst
from linkstudio.analysis.study import PlanarStudy
from linkstudio.kinematics.pose import Pose
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.synthesis.check.outcome import Span
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.limits import Task

_SAMPLES = 361  # over the task; a four-bar's worst angle lies at an end, or at a flat extreme missed by under 0.002°
_DYAD_STEPS = 1440  # to a turn of the crank: a later dyad may move several times as fast as the first
_MOST_TURNS = 30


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
    mechanism = study.mechanism
    dyads = dyads_of(mechanism)
    start, end = span or (0.0, mechanism.circuit.length)
    travel = np.linspace(start, end, _DYAD_STEPS * min(mechanism.geared_turns, _MOST_TURNS) + 1)
    poses = mechanism.poses(travel)
    angles = [WorstAngle(_worst_of(dyad, poses, travel), dyad.name if len(dyads) > 1 else "") for dyad in dyads]
    return min(angles, default=None)


def _worst_of(dyad: Dyad, poses: Pose[Complexes], travel: Floats) -> float:
    """The angle's sign shows a fold between two samples. Where the engine has no pose, the links lie flat."""
    signed = spread(dyad.gauge.read(poses), travel)
    if not np.isfinite(signed).all():
        return 0.0
    signed = unwrapped(signed)
    return worst(folded(Extremes(float(signed.min()), float(signed.max()))))
