"""What a tuning is for: a measure or a task as its goal, and other measures as its limits."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QToolButton, QWidget

from linkstudio.errors import TaskError
from linkstudio.gui.icons import icon
from linkstudio.gui.widgets import Field, button, choice, column, fill, form, label, row, with_properties
from linkstudio.model.design import GROUND, MILLIMETRES, Design, MachineTask
from linkstudio.synthesis.tune_task.measures import Tunable, with_unit

Data = dict[str, Any]  # a part of a task
Measures = Mapping[str, Tunable]  # by their `key_of`

_AIMS = {"raise": "Raise", "lower": "Lower", "reach": "Reach"}
_BOUNDS = {"at_least": "at least", "at_most": "at most", "keep": "keep as now"}
_TASK_NOUNS = {"path": "path", "motion": "poses", "function": "function"}
# The keys of a task that choose among new linkages, and those that an earlier tuning has left in it.
_NOT_FOR_TUNING = ("links", "effort", "driver", "placement", "keep", "reach", "point_reach", "slide_reach", "limits")
_RIVALS = {
    "stride": ("lift",),
    "lift": ("stride",),
    "width": ("height",),
    "height": ("width",),
    "straightness": ("width",),
    "time ratio of the swing": ("swing",),
    "time ratio of the stroke": ("stroke",),
}
_VALUE_WIDTH = 112  # pixels


def key_of(measure: str, of: str) -> str:
    return f"{measure}\t{of}"


def can_be_tuned_to(task: Mapping[str, Any]) -> bool:
    return task.get("task") in _TASK_NOUNS


class _MeasureChoice(QComboBox):
    """A choice outlasts an edit that takes its measure away, so that Undo brings both back."""

    def __init__(self, name: str, changed: Callable[[], object]) -> None:
        super().__init__(minimumContentsLength=8, maxVisibleItems=24)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        with_properties(self, accessibleName=name)
        self.key = ""
        self._measures: Measures = {}
        self._label = ""
        self.activated.connect(lambda index: self.choose(self.itemData(index)))
        self.activated.connect(lambda _: changed())

    @property
    def measure(self) -> Tunable | None:
        return self._measures.get(self.key)

    def required(self) -> Tunable:
        if not self.measure:
            raise TaskError(f"The sketch has no {self._label or 'such measure'} now. Choose another measure.")
        return self.measure

    def offer(self, measures: Measures) -> None:
        self._measures = measures
        self.choose(self.key)

    def choose(self, key: str) -> None:
        self.key = key
        items = {key: each.label for key, each in self._measures.items()}
        if self.measure:
            self._label = self.measure.label
        else:
            items[key] = f"{self._label} (gone)" if self._label else "no measure"
        fill(self, items, key)
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)


def _value_field(name: str, changed: Callable[[], object]) -> Field:
    made = Field(name)
    made.setFixedWidth(_VALUE_WIDTH)
    made.textEdited.connect(lambda _: changed())
    return made


def _now_text(measure: Tunable | None) -> str:
    return f"now {with_unit(measure.value, measure.unit)}" if measure else ""


class GoalChoice(QWidget):
    """A measure to raise, lower or reach; or a task, which is the sketch's own or comes from a wizard."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._design = Design()
        self._tasks: dict[str, MachineTask] = {}
        self._wizards_task: MachineTask | None = None
        self.aim = choice(_AIMS, lambda _: self._edited(), "The goal")
        self.measure = _MeasureChoice("The goal's measure", self._measure_chosen)
        self.value = _value_field("The value to reach", self._edited)
        self.now = label(role="muted")
        self.parts = {
            "point": choice({}, lambda _: self._edited(), "The point that does the task"),
            "body": choice({}, lambda _: self._edited(), "The link that takes the poses"),
            "output": choice({}, lambda _: self._edited(), "The link or slide that is the output"),
        }
        self._parts_form = form(*((key.capitalize(), box) for key, box in self.parts.items()))
        self.full_turn = QCheckBox("The input must turn fully, for a motor")
        self.full_turn.clicked.connect(lambda: self._edited())
        line = row(self.aim, self.measure, self.value, self.now)
        line.setStretchFactor(self.measure, 1)
        self.setLayout(column(line, self._parts_form, self.full_turn))

    @property
    def task(self) -> MachineTask | None:
        """With its place in the sketch, if the goal is one."""
        return self._tasks.get(self.aim.currentData())

    def clear(self) -> None:
        self._wizards_task = None
        self.measure.key = ""
        self.value.clear()
        self.full_turn.setChecked(False)
        self.aim.setCurrentIndex(0)

    def offer(self, design: Design, measures: Measures, own_task: MachineTask | None) -> None:
        self._design = design
        self._tasks = {}
        aims = dict(_AIMS)
        for key, whose, owned in (("own", "its own", own_task), ("wizard", "the wizard's", self._wizards_task)):
            if owned and can_be_tuned_to(owned.task):
                self._tasks[key] = owned
                aims[key] = f"Fit {whose} {_TASK_NOUNS[owned.task['task']]}"
        fill(self.aim, aims, self.aim.currentData())
        is_first = not self.measure.key
        self.measure.key = self.measure.key or next(iter(measures), "")
        self.measure.offer(measures)
        if is_first:
            self._aim_naturally()
        self._offer_parts()
        self._rearrange()

    def _offer_parts(self) -> None:
        design = self._design
        moving = [point for point in design.points if point not in design.links[GROUND]]
        links = [link for link in design.links if link != GROUND]
        driven = {drive.slide or drive.link for drive in design.drives}
        on_ground = [link for link in links if set(design.links[link]) & set(design.links[GROUND])]
        traced = [link for link in links if set(design.links[link]) & set(design.traces)]
        outputs = [name for name in (*design.straight_slides, *on_ground) if name not in driven]
        likeliest_first = {
            "point": [*reversed(design.traces), *moving],
            "body": [*traced, *(link for link in links if link not in on_ground), *links],
            "output": sorted(outputs, key=lambda name: name != "output"),
        }
        for key, box in self.parts.items():
            fill(box, {name: name for name in likeliest_first[key]}, box.currentData())

    @property
    def _part_keys(self) -> tuple[str, ...]:
        keys = {"path": ("point",), "motion": ("body", "point"), "function": ("output",)}
        return keys[self.task.task["task"]] if self.task else ()

    def _edited(self) -> None:
        self._rearrange()
        self.changed.emit()

    def _measure_chosen(self) -> None:
        self._aim_naturally()
        self._edited()

    def _aim_naturally(self) -> None:
        measure = self.measure.measure
        if measure and self.aim.currentData() in ("raise", "lower"):
            self.aim.setCurrentIndex(self.aim.findData("lower" if measure.is_better_low else "raise"))

    def _rearrange(self) -> None:
        self.measure.setVisible(not self.task)
        self.value.setVisible(self.aim.currentData() == "reach")
        self.now.setVisible(not self.task)
        self.now.setText(_now_text(self.measure.measure))
        for key, box in self.parts.items():
            self._parts_form.setRowVisible(box, key in self._part_keys)

    def choose_measure(self, key: str, aim: str = "", value: float | None = None) -> None:
        self.measure.choose(key)
        if aim or self.task:
            self.aim.setCurrentIndex(self.aim.findData(aim or "raise"))
        if not aim:
            self._aim_naturally()
        self.value.setText("" if value is None else f"{value:.12g}")
        self._edited()

    def choose_task(self, owned: MachineTask) -> None:
        """It is offered with the next `offer`."""
        self._wizards_task = owned
        fill(self.aim, {"wizard": ""})

    def choose_own_task(self) -> None:
        self.aim.setCurrentIndex(max(self.aim.findData("own"), 0))
        stated = self.task.task if self.task else {}
        for key, box in self.parts.items():
            box.setCurrentIndex(max(box.findData(stated.get(key)), 0))

    def data(self) -> Data:
        """The task, but for its sketch, what may move, and the limits on measures."""
        full_turn = {"full_crank": True} if self.full_turn.isChecked() else {}
        if self.task:
            stated = {key: value for key, value in self.task.task.items() if key not in _NOT_FOR_TUNING}
            return (
                {"units": "mm"} | stated | {key: self.parts[key].currentData() for key in self._part_keys} | full_turn
            )
        measure = self.measure.required()
        goal: Data = {"measure": measure.measure, "of": measure.of, "aim": self.aim.currentData()}
        if goal["aim"] == "reach":
            goal["value"] = self.value.quantity(measure.unit)
        return {"task": "tune", "units": self._design.units, "goal": goal, **full_turn}


class Limit(NamedTuple):
    """A bound is in the measure's unit, or ``"now"``."""

    measure: Tunable
    bounds: dict[str, float | str]

    def data(self, scale: float) -> Data:
        """For a task whose lengths are `scale` times the sketch's."""
        factor = scale if self.measure.unit in MILLIMETRES else 1.0
        bounds = {key: bound if isinstance(bound, str) else factor * bound for key, bound in self.bounds.items()}
        return {"measure": self.measure.measure, "of": self.measure.of, **bounds}


def _natural_bound(measure: Tunable | None) -> str:
    return "at_most" if measure and measure.is_better_low else "at_least"


class _LimitRow(QWidget):
    def __init__(self, changed: Callable[[], object], remove: Callable[["_LimitRow"], object]) -> None:
        super().__init__()
        self._changed = changed
        self.measure = _MeasureChoice("The limit's measure", self._measure_chosen)
        self.bound = choice(_BOUNDS, lambda _: self._edited(), "The kind of limit")
        self.value = _value_field("The limit", self._edited)
        self.value.setToolTip("Left empty, it is the value that the sketch has now")
        self.remove = with_properties(QToolButton(autoRaise=True), toolTip="Remove the limit", accessibleName="Remove")
        self.remove.setIcon(icon("x"))
        self.remove.clicked.connect(lambda: remove(self))
        layout = row(self.measure, self.bound, self.value, self.remove)
        layout.setStretchFactor(self.measure, 1)
        self.setLayout(layout)

    def offer(self, measures: Measures) -> None:
        self.measure.offer(measures)
        self._rearrange()

    def _measure_chosen(self) -> None:
        if self.bound.currentData() != "keep":
            fill(self.bound, _BOUNDS, _natural_bound(self.measure.measure))
        self._edited()

    def _edited(self) -> None:
        self._rearrange()
        self._changed()

    def _rearrange(self) -> None:
        is_kept = self.bound.currentData() == "keep"
        self.value.setEnabled(not is_kept)
        if is_kept:
            self.value.clear()
        self.value.setPlaceholderText(_now_text(self.measure.measure))

    def limit(self) -> Limit:
        measure = self.measure.required()
        if self.bound.currentData() == "keep":
            return Limit(measure, {"at_least": "now", "at_most": "now"})
        value = self.value.quantity(measure.unit) if self.value.text().strip() else "now"
        return Limit(measure, {self.bound.currentData(): value})


class LimitRows(QWidget):
    changed = Signal()

    def __init__(self, goal: GoalChoice) -> None:
        super().__init__()
        self._goal = goal
        self._measures: Measures = {}
        self.rows: list[_LimitRow] = []
        self._rows = column()
        self._rows.setSpacing(3)
        self.add_button = button("Add a limit", self.add, "Another measure, which the tuning must not spoil")
        self.setLayout(column(row(label("Limits", "heading"), None, self.add_button), self._rows))

    def offer(self, measures: Measures) -> None:
        self._measures = measures
        self.add_button.setEnabled(bool(measures))
        for each in self.rows:
            each.offer(measures)

    def add(self, key: str = "", bound: str = "", value: float | None = None) -> None:
        made = _LimitRow(self.changed.emit, self._remove)
        made.measure.key = key or self._likeliest()
        fill(made.bound, _BOUNDS, bound or _natural_bound(self._measures.get(made.measure.key)))
        made.value.setText("" if value is None else f"{value:.12g}")
        made.offer(self._measures)
        self.rows.append(made)
        self._rows.addWidget(made)
        self.changed.emit()

    def _likeliest(self) -> str:
        """Of those not yet used: what the goal is most often bought with, or else the next after it."""
        keys = list(self._measures)
        goal = self._goal.measure.key
        after = keys.index(goal) + 1 if goal in keys else 0
        used = {goal, *(each.measure.key for each in self.rows)}
        measure, _, of = goal.partition("\t")
        rivals = [key_of(rival, of) for rival in _RIVALS.get(measure, ())]
        in_order = [*rivals, *keys[after:], *keys[:after]]
        return next((key for key in in_order if key in keys and key not in used), goal)

    def _remove(self, gone: _LimitRow) -> None:
        self.rows.remove(gone)
        gone.hide()
        gone.deleteLater()
        self.changed.emit()

    def clear(self) -> None:
        for each in list(self.rows):
            self._remove(each)

    def limits(self) -> list[Limit]:
        return [each.limit() for each in self.rows]
