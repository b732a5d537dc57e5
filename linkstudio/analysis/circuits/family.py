"""The motion curves of a mechanism at several values of a traced dimension."""

import math
from collections.abc import Sequence

import numpy as np

from linkstudio.analysis.circuits.following import FollowedCircuit
from linkstudio.analysis.circuits.results import CircuitMotion, JointValues, MotionCurve, Zone
from linkstudio.analysis.circuits.survey import Site, Survey, surveying
from linkstudio.analysis.circuits.system import CHANGE, System
from linkstudio.analysis.circuits.variables import joint_variables
from linkstudio.model.geometry import Floats
from linkstudio.progress import Progress

_MOST_USUAL = 5  # curves; more of them hide each other


def _round_value(low: float, high: float) -> float:
    """The roundest number in the middle half of a zone."""
    middle = (low + high) / 2
    reach = (high - low) / 4
    decimals = -math.ceil(math.log10(high - low))
    for digits in (decimals, decimals + 1):
        for step in (10.0**-digits, 10.0**-digits / 2):
            value = round(round(middle / step) * step, digits + 1) + 0.0
            if abs(value - middle) <= reach:
                return value
    return round(middle, decimals + 2)


def telling_values(ranges: list[tuple[float, float]]) -> dict[tuple[float, float], float]:
    """Of zones that are not surveyed yet, those that will likely get a motion curve, and at which value."""
    widest = sorted(ranges, key=lambda ends: ends[0] - ends[1])[: _MOST_USUAL + 1]  # in one, the links may not close
    return {ends: _round_value(*ends) for ends in widest}


def _surveys(system: System, values: Sequence[float], progress: Progress) -> list[Survey]:
    no_seeds = np.empty((0, len(system.periodic)))
    with surveying(system, [Site(system.change_to(value), no_seeds) for value in values], progress) as surveys:
        return list(surveys)


def curves_at(system: System, values: Sequence[float], progress: Progress) -> list[MotionCurve]:
    surveys = _surveys(system, values, progress)
    return [_motion_curve(survey, float(value), progress) for survey, value in zip(surveys, values, strict=True)]


def telling_curves(
    system: System, zones: list[Zone], surveys: list[Survey], made: dict[float, Survey], progress: Progress
) -> list[MotionCurve]:
    """One in each zone in which the links close, ascending; or, of many such zones, in the widest.

    Each is at a round value, unless the geometry is too special there to be sure of the circuits.
    `surveys` are the zones' own, and `made` all that there are, by their changes.
    """
    closing = [(zone, survey) for zone, survey in zip(zones, surveys, strict=True) if zone.circuits]
    closing.sort(key=lambda pair: pair[0].range[0] - pair[0].range[1])
    widest = sorted(closing[:_MOST_USUAL], key=lambda pair: pair[0].range)
    values = [_round_value(*zone.range) for zone, _ in widest]
    missing = [value for value in values if system.change_to(value) not in made]
    made = made | {survey.change: survey for survey in _surveys(system, missing, progress)}
    curves = []
    for (zone, known), value in zip(widest, values, strict=True):
        survey = made[system.change_to(value)]
        if len(survey.circuits) == zone.circuits and (survey.complete or not known.complete):
            curves.append(_motion_curve(survey, value, progress))
        else:
            curves.append(_motion_curve(known, float(system.value_of(known.change)), progress))
    return curves


def _exact_states(survey: Survey, circuit: FollowedCircuit) -> Floats:
    """Between its knots a followed circuit is only a cubic, so those states are brought onto it."""
    states = circuit.states.copy()
    joints = states[:, :CHANGE]
    headings = np.gradient(joints, axis=0)
    with np.errstate(all="ignore"):
        corrected = survey.space.correct(joints, headings / np.linalg.norm(headings, axis=1, keepdims=True))
    joints[corrected.converged] = corrected.points[corrected.converged]
    return states


def _joint_values(system: System, states: Floats) -> JointValues:
    variables = joint_variables(system.driving).values()
    if not len(states):
        return JointValues(np.empty(0), {variable.title: np.empty(0) for variable in variables})
    pose = system.pose(states)
    joints = {}
    for variable in variables:
        values = np.broadcast_to(variable.at(pose), len(states))
        joints[variable.title] = np.degrees(np.unwrap(values)) if variable.links else values
    return JointValues(system.input_of(states), joints)


def _motion_curve(survey: Survey, value: float, progress: Progress) -> MotionCurve:
    """`value` is that of the dimension in the survey."""
    system = survey.system
    circuits = []
    for circuit in survey.circuits:
        progress(1.0)
        poses = _joint_values(system, _exact_states(survey, circuit))
        circuits.append(CircuitMotion(circuit.full_crank, poses, _joint_values(system, circuit.dead)))
    return MotionCurve(value, circuits, survey.complete, survey.notes)
