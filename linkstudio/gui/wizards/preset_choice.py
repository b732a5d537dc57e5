"""The list from which a wizard takes a whole task: its presets, and a task file."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox

from linkstudio.errors import LinkStudioError
from linkstudio.files.tasks import presets, read_task
from linkstudio.gui.widgets import complain, fill, with_properties
from linkstudio.gui.wizards.inputs import Files

# Entries beside the presets themselves, which count from 0.
_TITLE = -1
_OPEN_TASK_FILE = -2
_TIP = "Start from a preset"


class PresetChoice(QComboBox):
    chosen = Signal(object)  # a task's data
    failed = Signal(str)

    def __init__(self, kind: str, files: Files) -> None:
        super().__init__(minimumContentsLength=4)
        with_properties(self, toolTip=_TIP, accessibleName=_TIP)
        self._files = files
        self._presets = presets(kind)
        names = {index: task["name"] for index, task in enumerate(self._presets)}
        fill(self, {_TITLE: "Presets…", **names, _OPEN_TASK_FILE: "Open a task file…"})
        self.activated.connect(lambda place: self._choose(self.itemData(place)))

    def _choose(self, index: int) -> None:
        self.setCurrentIndex(0)
        if index == _OPEN_TASK_FILE:
            self._open_task_file()
        elif index != _TITLE:
            self.chosen.emit(self._presets[index])

    def _open_task_file(self) -> None:
        path = self._files.ask_open("Open a Task", "Tasks (*.json *.linkstudio)")
        if not path:
            return
        try:
            reading = read_task(path)
        except LinkStudioError as error:
            self.failed.emit(str(error))
            return
        self.chosen.emit(reading.task)
        if reading.notes:
            complain(self, "\n".join(reading.notes))
