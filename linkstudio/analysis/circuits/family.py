"""The motion curves of a mechanism at several values of a traced dimension."""

import numpy as np

from linkstudio.analysis.circuits.results import CircuitMotion, JointValues, MotionCurve, Zone
from linkstudio.analysis.circuits.survey import FollowedCircuit, Survey
from linkstudio.analysis.circuits.system import CHANGE, System
from linkstudio.analysis.circuits.variables import joint_variables
from linkstudio.model.geometry import Floats

_MOST_USUAL = 5  # curves; more of them hide each other


def telling_surveys(zones: list[Zone], surveys: list[Survey]) -> list[Survey]:
    """That of each zone in which the links close, ascending; or, of many such zones, the widest."""
    closing = [(zone, survey) for zone, survey in zip(zones, surveys, strict=True) if zone.circuits]
    closing.sort(key=lambda pair: pair[0].range[0] - pair[0].range[1])
    return sorted((survey for _, survey in closing[:_MOST_USUAL]), key=lambda survey: survey.change)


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
    variables = joint_variables(system.design).values()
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
