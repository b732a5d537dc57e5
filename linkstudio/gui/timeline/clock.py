"""The time of a machine that follows a program."""

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import Study
from linkstudio.errors import DesignError
from linkstudio.gui.document import Document
from linkstudio.gui.timeline.readings import drive_name
from linkstudio.gui.timeline.steps import Trouble
from linkstudio.gui.widgets import short
from linkstudio.kinematics.programmed import ProgrammedMechanism

_TYPED_DIGITS = 1e-5  # of a timeline's length: its end, typed as it is shown, counts as reached
_CAPTIONS = {"dead point": "dead point", "start": "cannot get to the start", "long": "cut short"}


def is_programmed(study: Study) -> bool:
    return isinstance(study.movement, ProgrammedMechanism)


def time_on_show(moment: Moment) -> float | None:
    """None without a program, and in a drawn pose that the program does not pass."""
    if not is_programmed(moment.study):
        return None
    timed = moment.in_motion
    return timed.travel if timed.study is moment.study else None


def show_time(document: Document, time: float) -> None:
    """Or the last time that the machine gets to. The end of a timeline is not taken for its start."""
    circuit = document.study.movement.circuit
    if is_programmed(document.study) and circuit.moves:
        travel = min(time, circuit.length) or float(circuit.travel_at(0.0))
        document.show_moment(Moment(document.study, travel, document.moment.at(travel).others))


def time_reached(study: Study, time: float) -> float:
    """The same time on the timeline. One that the machine never gets to is refused, with the reason."""
    machine = study.movement
    assert isinstance(machine, ProgrammedMechanism)
    length = machine.circuit.length
    if time < 0:
        raise DesignError(f"The time must be 0 or more, not {short(time)} s.")
    if time <= length * (1 + _TYPED_DIGITS):
        return min(time, length)
    if machine.circuit.closed:
        return time % length
    why = machine.obstacles[0].message if machine.obstacles else f"The timeline ends at {short(length)} s."
    raise DesignError(f"The time {short(time)} s is not reached. {why}")


def trouble_of(study: Study) -> Trouble | None:
    machine = study.movement
    halt = machine.circuit.halt if isinstance(machine, ProgrammedMechanism) else None
    if halt is None:
        return None
    return Trouble(halt.time, f"stop of {drive_name(halt.drive)}" if halt.drive else _CAPTIONS[halt.reason])
