"""A sheet of fields that each read a value from the design and write one back as an edit."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtWidgets import QCheckBox, QGridLayout, QSizePolicy, QToolButton, QWidget

from linkstudio.gui.document import Document
from linkstudio.gui.icons import icon
from linkstudio.gui.widgets import Field, button, choice, fill, having, label, short
from linkstudio.model.spherical import AnyDesign

Read = Callable[[], Any]
Write = Callable[[Any, Any], AnyDesign]


class Form(QWidget):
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

    def _add(self, name: str, widget: QWidget, unit: str = "") -> None:
        self._row += 1
        self._grid.addWidget(label(name if len(name) < 15 else name[:13] + "…"), self._row, 0)
        self._grid.addWidget(widget, self._row, 1, 1, 1 if isinstance(widget, Field) else 3)
        if unit:
            self._grid.addWidget(label(unit, "muted"), self._row, 2)
        self.fields[name] = widget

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
        if self.parent():  # unless the edit has replaced this form: put back a value that was refused
            self.show_values()

    def number(self, name: str, read: Read, write: Write, unit: str = "", redraw: bool = True) -> None:
        field = Field(name)
        field.entered.connect(lambda _: self._edit(f"Set {name}", lambda design: write(design, field.number()), redraw))
        self._updates.append(lambda: field.show_text(short(read(), self._document.design.size)))
        self._add(name, field, unit)

    def text(self, name: str, value: str, write: Write) -> None:
        field = Field(name, value)
        field.entered.connect(lambda text: self._edit("Rename", lambda design: write(design, text.strip()), False))
        self._updates.append(lambda: field.show_text(value))
        self._add(name, field)

    def check(self, name: str, read: Read, write: Write, redraw: bool = True) -> None:
        box = self.fields[name] = QCheckBox(name)
        box.clicked.connect(lambda checked: self._edit(name, lambda design: write(design, checked), redraw))
        self._updates.append(lambda: box.setChecked(bool(read())))
        self.wide(box)

    def lock(self, read: Read, write: Write) -> None:
        """A padlock at the end of the last row."""
        lock = having(
            QToolButton(), checkable=True, toolTip="Lock this length, so that dragging keeps it", accessibleName="Lock"
        )
        lock.clicked.connect(lambda checked: self._edit("Lock length", lambda design: write(design, checked), False))
        lock.toggled.connect(lambda checked: lock.setIcon(icon("lock-simple-fill" if checked else "lock-simple-open")))
        lock.setIcon(icon("lock-simple-open"))
        self._updates.append(lambda: lock.setChecked(read()))
        self._grid.addWidget(lock, self._row, 3)
        self.fields[f"lock {next(reversed(self.fields))}"] = lock

    def choice(self, name: str, items: Mapping[Any, str], read: Read, write: Write, redraw: bool = True) -> None:
        box = choice(items, lambda value: self._edit(f"Set {name}", lambda design: write(design, value), redraw), name)
        self._updates.append(lambda: fill(box, items, read()))
        self._add(name, box)

    def action(self, name: str, change: Callable[[Any], AnyDesign]) -> None:
        self.fields[name] = button(name, lambda: self._edit(name, change, True))
        self.wide(self.fields[name])
