"""A sheet of fields that each read a value from the design and write one back as an edit."""

import itertools
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QGridLayout, QSizePolicy, QToolButton, QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.gui.document import Document
from linkstudio.gui.icons import icon
from linkstudio.gui.widgets import Field, button, choice, fill, label, short, with_properties
from linkstudio.model.spherical import AnyDesign

Read = Callable[[], Any]
Write = Callable[[Any, Any], AnyDesign]


_STEPS = {Qt.Key.Key_Tab: 1, Qt.Key.Key_Return: 1, Qt.Key.Key_Enter: 1, Qt.Key.Key_Backtab: -1}


class Form(QWidget):
    """Tab and Enter confirm a value and ask for the next with `stepped`. The owner answers with `step`, on whichever
    form it has by then: the edit may have replaced this one."""

    stepped = Signal(str, int)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._row = document, -1
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(8, 4, 8, 8)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(1, 1)
        self._updates: list[Callable[[], object]] = []
        self.fields: dict[str, Any] = {}

    def show_values(self) -> None:
        for update in self._updates:
            update()

    def finish(self) -> None:
        self._grid.setRowStretch(self._row + 1, 1)
        stops = [each for each in self.fields.values() if each.focusPolicy() & Qt.FocusPolicy.TabFocus]
        for first, second in itertools.pairwise(sorted(stops, key=lambda each: not isinstance(each, Field))):
            self.setTabOrder(first, second)

    @property
    def values(self) -> list[str]:
        """The names of the fields that are typed in, from the top."""
        return [name for name, field in self.fields.items() if isinstance(field, Field)]

    @property
    def focused(self) -> str | None:
        return next((name for name, field in self.fields.items() if field is QApplication.focusWidget()), None)

    def focus(self, name: str) -> None:
        field = self.fields[name]
        field.setFocus()
        if isinstance(field, Field):
            field.selectAll()

    def step(self, name: str, by: int) -> None:
        """Go to the value after or before this one. At the ends of the list, stay."""
        if name in (values := self.values):
            self.focus(values[min(max(values.index(name) + by, 0), len(values) - 1)])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress or not isinstance(watched, Field):
            return False
        by = next((by for key, by in _STEPS.items() if key == event.key()), 0)
        if not by:
            return False
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            by = -1
        name = next(name for name, field in self.fields.items() if field is watched)
        at_end = name == self.values[-1 if by > 0 else 0]
        if at_end and event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab) and not watched.isModified():
            return False  # so that the keyboard can reach the rest of the window
        watched.confirm()
        self.stepped.emit(name, by)
        return True

    def _confirm(self) -> None:
        """A button that takes no focus must not leave typing unconfirmed."""
        if isinstance(field := QApplication.focusWidget(), Field):
            field.confirm()

    def _keep(self, name: str, widget: QWidget) -> None:
        """A name that is taken, such as the speed of a second drive, gets a number."""
        names = itertools.chain([name], (f"{name} {number}" for number in itertools.count(2)))
        self.fields[next(each for each in names if each not in self.fields)] = widget
        if isinstance(widget, Field):
            widget.installEventFilter(self)

    def _add(self, name: str, widget: QWidget, unit: str = "") -> None:
        self._row += 1
        self._grid.addWidget(label(name if len(name) < 15 else name[:13] + "…"), self._row, 0)
        self._grid.addWidget(widget, self._row, 1, 1, 1 if isinstance(widget, Field) else 3)
        if unit:
            self._grid.addWidget(label(unit, "muted"), self._row, 2)
        self._keep(name, widget)

    def wide(self, widget: QWidget) -> None:
        self._row += 1
        self._grid.addWidget(widget, self._row, 0, 1, 4)

    def heading(self, text: str, role: str = "heading") -> None:
        made = label(text, role, wrap=True)
        made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        made.setContentsMargins(0, 4, 0, 0)
        self.wide(made)

    def _edit(self, text: str, change: Callable[[Any], AnyDesign], redraw: bool) -> None:
        self._document.edit(text, change, redraw)
        self._edited()

    def _edited(self) -> None:
        if self.parent():  # unless the edit has replaced this form: put back a value that was refused
            self.show_values()

    def number(self, name: str, read: Read, write: Write, unit: str = "", redraw: bool = True) -> None:
        def enter(value: float) -> None:
            self._document.edit(f"Set {name}", lambda design: write(design, value), redraw)

        self.value(name, read, enter, unit)

    def value(self, name: str, read: Read, enter: Callable[[float], object], unit: str = "") -> None:
        """A number for which `enter` makes the edit itself."""

        def entered() -> None:
            try:
                enter(field.number())
            except LinkStudioError as error:
                self._document.refused.emit(str(error))
            self._edited()

        field = Field(name)
        field.entered.connect(entered)
        self._updates.append(lambda: field.show_text(short(read(), 360 if unit == "°" else self._document.design.size)))
        self._add(name, field, unit)

    def text(self, name: str, value: str, enter: Callable[[str], object]) -> None:
        def entered(text: str) -> None:
            enter(text.strip())
            self._edited()

        field = Field(name, value)
        field.entered.connect(entered)
        self._updates.append(lambda: field.show_text(value))
        self._add(name, field)

    def statement(self, text: str, role: str = "") -> None:
        """A row of text that leaves room for a button at its end."""
        made = label(text, role, tip=text, wrap=True)
        made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._row += 1
        self._grid.addWidget(made, self._row, 0, 1, 3)

    def remover(self, what: str, change: Callable[[Any], AnyDesign]) -> None:
        """A cross at the end of the last row."""
        cross = with_properties(QToolButton(), toolTip="Remove this lock", accessibleName=f"Remove {what}")
        cross.setIcon(icon("x"))
        cross.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        cross.pressed.connect(self._confirm)
        cross.clicked.connect(lambda: self._edit("Unlock", change, False))
        self._grid.addWidget(cross, self._row, 3)
        self._keep(f"remove {what}", cross)

    def check(self, name: str, read: Read, write: Write, redraw: bool = True) -> None:
        box = self.fields[name] = QCheckBox(name)
        box.clicked.connect(lambda checked: self._edit(name, lambda design: write(design, checked), redraw))
        self._updates.append(lambda: box.setChecked(bool(read())))
        self.wide(box)

    def lock(self, read: Read, write: Write) -> None:
        """A padlock at the end of the last row. Tab passes it by; Ctrl+L in the row's field works it."""
        name, field = next(reversed(self.fields.items()))
        tip = "Lock this length, so that dragging keeps it  (Ctrl+L)"
        lock = with_properties(QToolButton(), checkable=True, toolTip=tip, accessibleName="Lock")
        lock.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        key = QAction(field)
        key.setShortcut("Ctrl+L")
        key.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        key.triggered.connect(lock.click)
        field.addAction(key)
        lock.pressed.connect(self._confirm)
        lock.clicked.connect(lambda checked: self._edit("Lock length", lambda design: write(design, checked), False))
        lock.toggled.connect(lambda checked: lock.setIcon(icon("lock-simple-fill" if checked else "lock-simple-open")))
        lock.setIcon(icon("lock-simple-open"))
        self._updates.append(lambda: lock.setChecked(read()))
        self._grid.addWidget(lock, self._row, 3)
        self.fields[f"lock {name}"] = lock

    def choice(self, name: str, items: Mapping[Any, str], read: Read, write: Write, redraw: bool = True) -> None:
        box = choice(items, lambda value: self._edit(f"Set {name}", lambda design: write(design, value), redraw), name)
        self._updates.append(lambda: fill(box, items, read()))
        self._add(name, box)

    def action(self, name: str, change: Callable[[Any], AnyDesign]) -> None:
        self.command(name, lambda: self._edit(name, change, True))

    def command(self, name: str, run: Callable[[], object]) -> None:
        made = button(name.replace("&", "&&"), run)
        made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._keep(name, made)
        self.wide(made)
