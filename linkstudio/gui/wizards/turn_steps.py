"""Rises, dwells and returns over one turn of a cam or a crank, in the editor of a drive's program."""

import math
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from linkstudio.gui.options import OptionStore
from linkstudio.gui.timeline.editor import StepEditor
from linkstudio.gui.timeline.steps import Change, Program, Scales, Trouble
from linkstudio.gui.widgets import button, column, label, row
from linkstudio.gui.wizards.inputs import TaskData
from linkstudio.model.design import MILLIMETRES, Step
from linkstudio.model.directions import Reading
from linkstudio.model.recording import USUAL_LAW
from linkstudio.model.units import Unit
from linkstudio.synthesis.steps import ROUNDED_TURN, SHORTEST_STEP, TURN

_USUAL_STEP = 60.0  # degrees of the turn
_USUAL_LIFT = 10.0  # degrees, or about so many millimetres
_DECIMALS = 9  # of a degree: the rest is the round-off of sums
_DEGREE = math.radians(1)


def closed(program: Program) -> Program:
    """With its last move back to the start, or a return after its only rise; and a whole turn long.

    The last dwell takes up the difference. If it cannot, one is added, or all the steps are shortened alike.
    """
    moves = [number for number, step in enumerate(program.steps, 1) if step.to is not None]
    if moves and program.travels[-1] != program.start:
        last = moves[-1]
        if any(travel != program.start for travel in program.travels[:last]):
            program = program.ending_at(last, program.start)
        else:
            program = program.inserted(len(program.steps) + 1, replace(program.step(last), to=program.start))
    missing = TURN - program.times[-1]
    if abs(missing) <= ROUNDED_TURN:
        return program
    for number, step in reversed(list(enumerate(program.steps, 1))):
        if step.to is None and step.seconds + missing >= SHORTEST_STEP:
            return program.retimed(number, step.seconds + missing)
    if missing >= SHORTEST_STEP:
        return program.inserted(len(program.steps) + 1, Step(missing))
    share = TURN / program.times[-1]
    return replace(program, steps=tuple(replace(step, seconds=share * step.seconds) for step in program.steps))


def _within_the_turn(program: Program, number: int) -> Program:
    """The step after this one makes the turn whole again; where it cannot, this one does."""
    for giving in (number + 1, number):
        if giving <= len(program.steps):
            degrees = program.step(giving).seconds + TURN - program.times[-1]
            program = program.retimed(giving, max(round(degrees, _DECIMALS), SHORTEST_STEP))
    return program


class TurnSteps(QWidget):
    def __init__(self, options: OptionStore, changed: Callable[[], object], noun: str = "lift") -> None:
        """`noun` is what rises."""
        super().__init__()
        self._noun = noun
        self._options = options
        self._changed = changed
        self._lift_unit = "mm"
        self.last_change = ""  # its title
        self.editor = StepEditor()
        self.editor.changed.connect(self._take)
        self.editor.dragged.connect(self._take_drag)
        self.total = label(role="muted")
        self.close_turn = button(
            "Close the turn",
            lambda: self._take(Change("Close the turn", closed(self.program), self.editor.current)),
            "Come back to the start, and make the steps add up to 360°",
        )
        self.setLayout(column(self.editor, row(self.total, None, self.close_turn)))
        options.changed.connect(self._follow_options)

    def _follow_options(self) -> None:
        self._show(self.program)

    @property
    def program(self) -> Program:
        return self.editor.program

    def data(self) -> TaskData:
        steps = [
            {"degrees": step.seconds} | ({} if step.to is None else {"to": step.to, "law": step.law})
            for step in self.program.steps
        ]
        return {"steps": steps, "start": self.program.start}

    def load(self, task: TaskData) -> None:
        steps = (Step(step["degrees"], step.get("to"), step.get("law", USUAL_LAW)) for step in task["steps"])
        self._show(Program(task.get("start", 0.0), tuple(steps)))

    def show_lift_unit(self, unit: str) -> None:
        self._lift_unit = unit
        self._show(self.program)

    def _take(self, change: Change) -> None:
        self.last_change = change.title
        self._show(change.program)
        self._changed()

    def _take_drag(self, change: Change) -> None:
        """A whole turn stays whole, so that the result follows the drag: the next step gives way."""
        if change.end and abs(self.program.times[-1] - TURN) <= ROUNDED_TURN:
            change = change._replace(program=_within_the_turn(change.program, change.end))
        self._take(change)

    def _show(self, program: Program) -> None:
        unit = self._lift_unit
        scales = Scales(
            Reading(self._noun, 0.0),
            Unit(unit),
            velocity_unit=Unit(f"{unit}/rad", _DEGREE),
            acceleration_unit=Unit(f"{unit}/rad²", _DEGREE**2),
            jerk_unit=Unit(f"{unit}/rad³", _DEGREE**3),
            time_name="Turn",
            time_unit=Unit("°"),
            usual_time=_USUAL_STEP,
            usual_move=float(f"{_USUAL_LIFT / MILLIMETRES.get(unit, 1.0):.1g}"),
        )
        total = program.times[-1]
        trouble = Trouble(TURN, "The turn ends") if total > TURN + ROUNDED_TURN else None
        self.editor.show_program(program, scales, self._options.theme, TURN, trouble)
        self.total.setText(f"{total:.6g}° of {TURN:g}°")
        self.close_turn.setEnabled(bool(program.steps) and closed(program) != program)
