"""All that has been entered in a wizard, as plain data, and its history.

The entries are read from the widgets and not from the task, because they are seldom a valid task while the user is
still at work. So any field that a wizard puts on its first two pages is undone and autosaved with no more ado.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, Protocol

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QUndoCommand, QUndoStack
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QLayout,
    QLineEdit,
    QRadioButton,
    QScrollArea,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QWidget,
)

from linkstudio.gui.widgets import is_undo
from linkstudio.gui.wizards.inputs import TableInput, cell_text

Entries = dict[str, Any]  # as JSON has them
Entry = QLineEdit | QComboBox | QCheckBox | QRadioButton | QTableWidget | TableInput

OWN = "own"  # the key of what the wizard keeps outside its widgets
_NO_ENTRY = "noEntry"  # a widget's property
_WATCHED = "watchedEntry"  # likewise
_RETRY_MILLISECONDS = 50  # while a mouse button is down


class Form(Protocol):
    """What the history needs of its wizard."""

    @property
    def entry_pages(self) -> list[QWidget]: ...

    @property
    def page(self) -> int: ...

    @property
    def mouse_is_down(self) -> bool: ...

    def go(self, page: int) -> None: ...

    def changed(self) -> None: ...

    def own_entries(self) -> Entries: ...

    def restore_own_entries(self, entries: Entries) -> None: ...

    def step_name(self, before: Entries, after: Entries) -> str: ...


def not_an_entry(widget: QWidget) -> None:
    """Leave out a widget that only chooses what is shown, or what the mouse does."""
    widget.setProperty(_NO_ENTRY, True)


def _entries_in(part: QWidget | QLayout | None) -> Iterator[Entry]:
    """In the order of the layouts, which unlike that of a widget's children never changes."""
    if part is None or part.property(_NO_ENTRY):
        return
    if isinstance(part, Entry):
        yield part
    elif isinstance(part, QScrollArea):
        yield from _entries_in(part.widget())
    elif isinstance(part, QTabWidget):
        for index in range(part.count()):
            yield from _entries_in(part.widget(index))
    elif isinstance(part, QWidget):
        yield from _entries_in(part.layout())
    else:
        for index in range(part.count()):
            if item := part.itemAt(index):
                yield from _entries_in(item.widget() or item.layout())


def _name(entry: Entry) -> str:
    if isinstance(entry, QCheckBox):
        return entry.text().partition(":")[0]
    return entry.accessibleName().partition("\n")[0].partition(":")[0]


def _value(entry: Entry) -> Any:
    if isinstance(entry, QLineEdit):
        return entry.text()
    if isinstance(entry, QComboBox):
        return entry.currentText()
    if isinstance(entry, QCheckBox | QRadioButton):
        return entry.isChecked()
    if isinstance(entry, TableInput):
        return entry.state()
    return [[cell_text(entry, line, place) for place in range(entry.columnCount())] for line in range(entry.rowCount())]


def _enter(entry: Entry, value: Any) -> None:
    """As if the user had, so that whatever depends on the entry follows."""
    if isinstance(entry, QLineEdit):
        entry.setText(value)
        entry.textEdited.emit(value)
    elif isinstance(entry, QComboBox):
        entry.setCurrentIndex(max(entry.findText(value), 0))
        entry.activated.emit(entry.currentIndex())
    elif isinstance(entry, QCheckBox | QRadioButton):
        entry.setChecked(value)
        entry.clicked.emit()
    elif isinstance(entry, TableInput):
        entry.restore(value)
    else:
        entry.setRowCount(len(value))
        for line, texts in enumerate(value):
            for place, text in enumerate(texts):
                entry.setItem(line, place, QTableWidgetItem(text))


class _Change(NamedTuple):
    """`typed` tells one run of typing from another, and is empty for other changes."""

    before: Entries
    after: Entries
    page: int
    typed: str


class _Step(QUndoCommand):
    def __init__(self, text: str, history: "EntryHistory", change: _Change) -> None:
        super().__init__(text.replace("&", "&&"))
        self._history = history
        self.change = change

    def id(self) -> int:
        return 1 if self.change.typed else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Step) or other.change.typed != self.change.typed:
            return False
        self.change = self.change._replace(after=other.change.after)
        self.setObsolete(self.change.after == self.change.before)
        return True

    def undo(self) -> None:
        self._history.show(self.change.before, self.change.page)

    def redo(self) -> None:
        self._history.show(self.change.after, self.change.page)


class EntryHistory(QObject):
    """A click, a drag, a choice, a loaded task or a run of typing in one field is one step."""

    edited = Signal()  # the entries are other than they were, by a step or by undoing one

    def __init__(self, form: Form, parent: QObject) -> None:
        super().__init__(parent)
        self._form = form
        self.stack = QUndoStack(self)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.record)
        self._runs = 0  # of typing
        self._showing = False
        self.entries: Entries = {}  # as last recorded; `accept` takes the first

    def _widgets(self) -> dict[str, Entry]:
        """Each under its name, and its count among those of that name."""
        widgets: dict[str, Entry] = {}
        for page in self._form.entry_pages:
            for entry in _entries_in(page):
                count = 1
                while (key := f"{_name(entry)} {count}") in widgets:
                    count += 1
                widgets[key] = entry
                self._watch(entry)
        return widgets

    def _watch(self, entry: Entry) -> None:
        if entry.property(_WATCHED):
            return
        entry.setProperty(_WATCHED, True)
        if isinstance(entry, QLineEdit):
            entry.textChanged.connect(self.notice)
            entry.installEventFilter(self)
        elif isinstance(entry, QComboBox):
            entry.currentIndexChanged.connect(self.notice)
        elif isinstance(entry, QCheckBox | QRadioButton):
            entry.toggled.connect(self.notice)
        elif isinstance(entry, TableInput):
            entry.edited.connect(self.notice)
            entry.text.installEventFilter(self)
        else:
            entry.itemChanged.connect(self.notice)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A field leaves Undo to the window, so that typing and clicks are undone in the order of their making."""
        if event.type() == QEvent.Type.FocusOut:
            self._runs += 1
        return event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and is_undo(event)

    def _read(self) -> Entries:
        return {OWN: self._form.own_entries()} | {key: _value(entry) for key, entry in self._widgets().items()}

    def notice(self) -> None:
        """Something may have changed. All the changes of one event make one step."""
        if not self._timer.isActive():
            self._timer.start(0)

    def record(self, text: str = "") -> None:
        """Make a step of what has changed, unless the mouse is still at it."""
        if self._showing or not self.entries:
            return
        if self._form.mouse_is_down and not text:
            self._timer.start(_RETRY_MILLISECONDS)
            return
        self._timer.stop()
        before = self.entries
        after = self._read()
        if after == before:
            return
        self.entries = after
        changed = {key: entry for key, entry in self._widgets().items() if before.get(key) != after[key]}
        typed = "" if text else self._typing(changed)
        text = text or self._form.step_name(before[OWN], after[OWN]) or _step_name(changed)
        self.stack.push(_Step(text, self, _Change(before, after, self._form.page, typed)))
        self.edited.emit()

    def _typing(self, changed: Mapping[str, Entry]) -> str:
        """In a table, each line is a run of its own."""
        focused = QApplication.focusWidget()
        for key, entry in changed.items():
            if isinstance(entry, QLineEdit) and entry is focused and entry.isModified():
                return f"{self._runs} {key}"
            if isinstance(entry, TableInput) and entry.text is focused:
                return f"{self._runs} {key} {entry.text.blockCount()}"
        return ""

    def accept(self) -> None:
        """Take the entries as they are now, without a step."""
        self.entries = self._read()

    def show(self, entries: Entries, page: int) -> None:
        """Put entries back, and turn to a page. Any that the wizard does not have are left out."""
        if entries is self.entries:
            return  # a new step, which is on show already
        self._showing = True
        try:
            self._form.restore_own_entries(entries[OWN])
            for key, entry in self._widgets().items():
                if key in entries and _value(entry) != entries[key]:
                    _enter(entry, entries[key])
            self._form.changed()
            if page != self._form.page:
                self._form.go(page)
        finally:
            self._showing = False
        self._runs += 1
        self.accept()
        self.edited.emit()

    def undo(self) -> None:
        if not self._form.mouse_is_down:
            self.record()
            self.stack.undo()

    def redo(self) -> None:
        if not self._form.mouse_is_down:
            self.record()
            self.stack.redo()


def _step_name(changed: Mapping[str, Entry]) -> str:
    if not changed:
        return "Edit"
    entry = next(iter(changed.values()))
    name = _name(entry) or "the table"
    if isinstance(entry, QCheckBox):
        return f"{'Tick' if entry.isChecked() else 'Untick'} “{name}”"
    return f"Change {name[0].lower()}{name[1:]}"
