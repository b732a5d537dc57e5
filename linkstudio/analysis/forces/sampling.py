"""The forces of a study: round its circuit, or in the pose on show."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from linkstudio.analysis.forces.cycle import cycle_of
from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy, Study, is_loaded
from linkstudio.errors import DesignError
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.motion import Motion
from linkstudio.kinematics.runs import CircuitRun
from linkstudio.model.geometry import Floats


def loaded(study: Study) -> PlanarStudy:
    if not isinstance(study, PlanarStudy):
        raise DesignError("Forces are found only for a planar sketch.")
    if not is_loaded(study):
        raise DesignError("This design has no mass, load or spring, so there are no forces.")
    return study


def motion_at(study: PlanarStudy, travel: Floats, backwards: bool = False) -> Motion:
    """The machine under study at these travels, perhaps running `backwards` there. The others keep time with it."""
    lead = study.mechanism
    rate = abs(lead.rate)
    time = travel / rate if rate else 0 * travel
    runs = {lead: CircuitRun(lead, travel, -rate if backwards else rate)}
    travels = {lead: travel}
    for other in study.machines.running:
        if other is not lead:
            travels[other] = time * abs(other.rate)
            runs[other] = CircuitRun(other, travels[other], abs(other.rate))
    return _motion(study, lead, travels, list(runs.values()))


def over_the_cycle(study: PlanarStudy, rows: int) -> Motion:
    """In so many poses, round the circuit as often as the loads' tables need."""
    return motion_at(study, study.movement.circuit.travel_at(np.arange(rows) / rows * cycle_of(study).laps))


def earlier_travel(moment: Moment) -> float:
    """That of the laps of the loads' cycle before the one on show."""
    study = moment.study
    if not moment.lap or not isinstance(study, PlanarStudy):
        return 0.0
    return moment.lap % cycle_of(study).laps * study.mechanism.circuit.length


@lru_cache(2)
def forces_in(moment: Moment, static: bool) -> Forces:
    """In one pose, with each machine where it is shown."""
    study = loaded(moment.study)
    travels: dict[Mechanism, Floats] = {}
    runs = []
    for shown, shown_travel in moment.travels.items():
        machine, travel = shown.in_motion(shown_travel)
        travels[machine] = np.array([travel + (earlier_travel(moment) if machine is study.mechanism else 0.0)])
        runs.append(CircuitRun(machine, travels[machine], abs(machine.rate) * (-1 if shown in moment.returning else 1)))
    lead, _ = study.mechanism.in_motion(moment.travel)
    return Forces(_motion(study, lead, travels, runs), static)


def _motion(study: PlanarStudy, lead: Mechanism, travels: Mapping[Mechanism, Floats], runs: list[CircuitRun]) -> Motion:
    """Its input is that of the first machine, whichever leads, since the loads' tables go by that."""
    motion = Motion(study.machines, lead, travels[lead], abs(lead.rate), runs=runs)
    for machine, travel in travels.items():
        if machine.steady is study.machines.first.steady:
            motion.input = machine.input_at(travel)
    return motion
