"""The motion curves of a mechanism at several values of a traced dimension."""

import math

import numpy as np

from linkstudio.analysis.circuits.results import CircuitMotion, JointValues, MotionCurve, Zone
from linkstudio.analysis.circuits.survey import FollowedCircuit, Survey
from linkstudio.analysis.circuits.system import CHANGE, System
from linkstudio.analysis.circuits.variables import joint_variables
from linkstudio.model.geometry import Floats
from linkstudio.progress import Progress

_MOST_USUAL = 5  # curves; more of them hide each other


def _round_value(zone: Zone) -> float:
    """The roundest number in the middle half of a zone."""
    low, high = zone.range
    middle = (low + high) / 2
    reach = (high - low) / 4
    decimals = -math.ceil(math.log10(high - low))
    for digits in (decimals, decimals + 1):
        for step in (10.0**-digits, 10.0**-digits / 2):
            value = round(round(middle / step) * step, digits + 1) + 0.0
            if abs(value - middle) <= reach:
                return value
    return round(middle, decimals + 2)


def telling_curves(zones: list[Zone], surveys: list[Survey], progress: Progress) -> list[MotionCurve]:
    """One in each zone in which the links close, ascending; or, of many such zones, in the widest.

    Each is at a round value, unless the geometry is too special there to be sure of the circuits.
    """
    closing = [(zone, survey) for zone, survey in zip(zones, surveys, strict=True) if zone.circuits]
    closing.sort(key=lambda pair: pair[0].range[0] - pair[0].range[1])
    curves = []
    for zone, known in sorted(closing[:_MOST_USUAL], key=lambda pair: pair[0].range):
        system = known.system
        value = _round_value(zone)
        survey = Survey(system, system.change_to(value), np.empty((0, len(system.periodic))), progress)
        if len(survey.circuits) == zone.circuits and (survey.complete or not known.complete):
            curves.append(motion_curve(survey, value))
        else:
            curves.append(motion_curve(known, float(system.value_of(known.change))))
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


def motion_curve(survey: Survey, value: float) -> MotionCurve:
    """`value` is that of the dimension in the survey."""
    system = survey.system
    circuits = []
    for circuit in survey.circuits:
        poses = _joint_values(system, _exact_states(survey, circuit))
        circuits.append(CircuitMotion(circuit.full_crank, poses, _joint_values(system, circuit.dead)))
    return MotionCurve(value, circuits, survey.complete, survey.notes)
