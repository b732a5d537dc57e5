"""What the motion and path wizards share: their task lies on the canvas, and is edited there."""

from typing import ClassVar

from PySide6.QtWidgets import QCheckBox, QLayout

from linkstudio.files.tables import Kind
from linkstudio.files.tasks import task_rows
from linkstudio.gui.widgets import button, column
from linkstudio.gui.wizards.entries import Entries
from linkstudio.gui.wizards.frame import Wizard
from linkstudio.gui.wizards.inputs import Limits, TableInput, TaskData
from linkstudio.gui.wizards.on_canvas import TASK
from linkstudio.gui.wizards.places import MOVING_REGIONS, REGIONS, PlaceKind
from linkstudio.gui.wizards.placing import Row


class PlacedWizard(Wizard):
    rows_key: ClassVar[Kind]  # the task's key for its rows
    columns: ClassVar[tuple[str, ...]]

    def make_table(self) -> TableInput:
        self.rows: list[Row] = []
        self.table = TableInput(self.rows_key, self.files, "\t".join(self.columns), lambda: self.units)
        self.table.edited.connect(self.table_edited)
        self.table.buttons.addWidget(button("Clear", lambda: self.set_rows([])))
        return self.table

    def table_input(self) -> TableInput:
        return self.table

    def make_limits(self, *places: PlaceKind) -> QLayout:
        """With boxes for both kinds of pivot, after any other `places`."""
        self.limits = Limits(self.changed, *places, REGIONS, MOVING_REGIONS)
        self.driver = QCheckBox("If the input only rocks, add a dyad for a motor")
        self.driver.clicked.connect(lambda: self.changed())
        return column(self.limits, self.driver)

    @property
    def takes_new_rows(self) -> bool:
        return self.page == TASK

    def set_active(self, active: bool) -> None:
        """Until something is entered, the task is in the sketch's units."""
        if active and not self.active and not self.rows and not self.limits.states_lengths:
            self.units = self.document.design.units
            self.history.accept()
        super().set_active(active)

    def set_rows(self, rows: list[Row]) -> None:
        self.rows = rows
        timed = bool(rows) and len(rows[0]) > len(self.columns)
        self.table.show_rows(rows, [*self.columns, "timing"] if timed else self.columns)
        self.changed()

    def _rows_of(self, task: TaskData) -> list[Row]:
        """The task's poses or points, each with its timing if it has one."""
        rows = [list(each) for each in task[self.rows_key]]
        for each, angle in zip(rows, task.get("timing") or (), strict=False):
            each.append(angle)
        return rows

    def table_edited(self) -> None:
        if self.table.readable:
            self.rows = self._rows_of(task_rows(self.table.table, self.rows_key, self.units))
            self.look_at_task()
        self.changed()

    def own_entries(self) -> Entries:
        return super().own_entries() | {"rows": self.rows}

    def restore_own_entries(self, entries: Entries) -> None:
        super().restore_own_entries(entries)
        self.rows = entries["rows"]

    def step_name(self, before: Entries, after: Entries) -> str:
        added = len(after["rows"]) - len(before["rows"])
        one = self.rows_key.removesuffix("s")
        if added:
            return f"{'Add' if added > 0 else 'Remove'} {one if abs(added) == 1 else self.rows_key}"
        return f"Move {one}" if after["rows"] != before["rows"] else ""

    def shown_task(self) -> TaskData:
        return super().shown_task() | {self.rows_key: [each[: len(self.columns)] for each in self.rows]}

    def task(self) -> TaskData:
        self.table.check()
        entries = {key: value for key, value in self.shown_task().items() if value != [] or key == self.rows_key}
        links = self.links.data() if self.links else {}
        return entries | links | self.limits.data() | {"driver": self.driver.isChecked()}

    def load(self, task: TaskData) -> None:
        self.limits.load(task)
        self.driver.setChecked(bool(task.get("driver")))
        self.set_rows(self._rows_of(task))
        self.look_at_task()

    def driver_text(self) -> str:
        """What to say about running the chosen linkage with a motor."""
        chosen = self.cards.chosen
        if not chosen:
            return ""
        if "driver" in chosen.details:
            return chosen.details["driver"]
        if chosen.details["full_crank"]:
            return ""
        return "Its input only rocks; the Limits page can add a dyad for a motor."
