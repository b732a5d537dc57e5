"""A sheet of fields that each read a value from the design and write one back as an edit."""

import itertools
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QGridLayout, QLabel, QSizePolicy, QToolButton, QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.gui.document import Document
from linkstudio.gui.icons import icon
from linkstudio.gui.key_names import with_native_keys
from linkstudio.gui.widgets import Field, button, choice, fill, label, short, with_properties
from linkstudio.model.spherical import AnyDesign
from linkstudio.model.units import Kind, physical_unit

_Value = TypeVar("_Value")
# An edit takes the open design. Which kind of design that is, the form's owner knows and the form does not.
Edit = Callable[[Any], AnyDesign]
Write = Callable[[Any, _Value], AnyDesign]  # an edit that also takes the field's new value


_STEPS: dict[int, int] = {Qt.Key.Key_Tab: 1, Qt.Key.Key_Return: 1, Qt.Key.Key_Enter: 1, Qt.Key.Key_Backtab: -1}
_NAME_COLUMN, _VALUE_COLUMN, _UNIT_COLUMN, _BUTTON_COLUMN = range(4)
_SHORT_UNIT = 2  # characters; only a length has a button after it, so a longer unit may take that room
_LONGEST_NAME = 14  # characters; a longer name would squeeze the values in a narrow dock


class Form(QWidget):
    """Tab and Enter confirm a value and ask for the next with `stepped`. The owner answers with `step`, on whichever
    form it has by then: the edit may have replaced this one."""

    stepped = Signal(str, int)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.fields: dict[str, QWidget] = {}
        self._document = document
        self._row = -1  # the last one filled
        self._updates: list[Callable[[], object]] = []  # each shows one field's value
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(8, 4, 8, 8)
        self._grid.setSpacing(4)
        self._grid.setColumnStretch(_VALUE_COLUMN, 1)

    def show_values(self) -> None:
        for update in self._updates:
            update()

    def finish(self) -> None:
        """Call after the last row. Tab then visits the typed values first, and the other controls after them."""
        self._grid.setRowStretch(self._row + 1, 1)
        stops = [each for each in self.fields.values() if each.focusPolicy() & Qt.FocusPolicy.TabFocus]
        typed = [each for each in stops if isinstance(each, Field)]
        others = [each for each in stops if not isinstance(each, Field)]
        for first, second in itertools.pairwise([*typed, *others]):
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
        names = self.values
        if name in names:
            wanted = names.index(name) + by
            self.focus(names[wanted] if 0 <= wanted < len(names) else name)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if not isinstance(watched, Field) or event.key() not in _STEPS:
            return False
        with_shift = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        by = -1 if with_shift else _STEPS[event.key()]
        name = next(name for name, field in self.fields.items() if field is watched)
        at_end = name == self.values[-1 if by > 0 else 0]
        is_tab = event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
        if at_end and is_tab and not watched.isModified():
            return False  # so that the keyboard can reach the rest of the window
        watched.confirm()
        self.stepped.emit(name, by)
        return True

    def _confirm_typing(self) -> None:
        """A button that takes no focus must not leave typing unconfirmed."""
        field = QApplication.focusWidget()
        if isinstance(field, Field):
            field.confirm()

    def _register(self, name: str, widget: QWidget) -> None:
        """A name that is taken, such as the speed of a second drive, gets a number."""
        unique = name
        number = 1
        while unique in self.fields:
            number += 1
            unique = f"{name} {number}"
        self.fields[unique] = widget
        if isinstance(widget, Field):
            widget.installEventFilter(self)

    def _add_named_row(self, name: str, widget: QWidget, unit: str = "") -> None:
        self._row += 1
        caption = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
        self._grid.addWidget(label(caption), self._row, _NAME_COLUMN)
        columns = 1 if isinstance(widget, Field) else 3  # only a typed value has a unit and a button
        self._grid.addWidget(widget, self._row, _VALUE_COLUMN, 1, columns)
        if unit:
            span = 1 if len(unit) <= _SHORT_UNIT else 2
            self._grid.addWidget(label(unit, "muted"), self._row, _UNIT_COLUMN, 1, span)
        self._register(name, widget)

    def _add_wide_row(self, widget: QWidget) -> None:
        self._row += 1
        self._grid.addWidget(widget, self._row, _NAME_COLUMN, 1, 4)

    def _add_button(self, made: QToolButton) -> None:
        """Put a small button at the end of the last row. Tab passes it by."""
        made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        made.pressed.connect(self._confirm_typing)
        self._grid.addWidget(made, self._row, _BUTTON_COLUMN)

    def heading(self, text: str, role: str = "heading") -> QLabel:
        made = label(text, role, wrap=True)
        made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        made.setContentsMargins(0, 4, 0, 0)
        self._add_wide_row(made)
        return made

    def note(self, read: Callable[[], str], role: str = "muted") -> None:
        """Words that follow the design."""
        made = self.heading(read(), role)
        self._updates.append(lambda: made.setText(read()))

    def _edit(self, text: str, change: Edit, redraw: bool) -> None:
        self._document.edit(text, change, redraw)
        self._edited()

    def _edited(self) -> None:
        if self.parent():  # unless the edit has replaced this form: put back a value that was refused
            self.show_values()

    def number(
        self, name: str, read: Callable[[], float], write: Write[float], unit: str = "", redraw: bool = True
    ) -> Field:
        def enter(value: float) -> None:
            self._document.edit(f"Set {name}", lambda design: write(design, value), redraw)

        return self.value(name, read, enter, unit)

    def value(
        self,
        name: str,
        read: Callable[[], float],
        enter: Callable[[float], object],
        unit: str = "",
        kind: Kind | None = None,
    ) -> Field:
        """A number for which `enter` makes the edit itself. A force, a mass or the like has its `kind`."""
        field = Field(name)

        def typed() -> float:
            if kind is None:
                return field.quantity(unit)
            from linkstudio.gui.amounts import physical_amount

            return physical_amount(field.text(), kind, physical_unit(kind, self._document.design.units), name)

        def entered() -> None:
            try:
                enter(typed())
            except LinkStudioError as error:
                self._document.refused.emit(str(error))
            self._edited()

        def update() -> None:
            scale = 360 if unit == "°" else self._document.design.size
            field.show_text(short(read(), 0 if kind else scale))

        field.entered.connect(entered)
        self._updates.append(update)
        self._add_named_row(name, field, unit)
        return field

    def optional(self, name: str, read: Callable[[], float | str], write: Write[float | None], unit: str) -> None:
        """A number that may be left empty. Then `read` gives words that say what holds in its place."""
        field = with_properties(Field(name), toolTip="Empty is automatic")

        def change(design: AnyDesign) -> AnyDesign:
            is_automatic = field.text().strip().lower() in ("", "auto", "automatic")
            return write(design, None if is_automatic else field.quantity(unit))

        def update() -> None:
            value = read()
            field.setPlaceholderText(value if isinstance(value, str) else "")
            field.show_text("" if isinstance(value, str) else short(value))

        field.entered.connect(lambda: self._edit(f"Set {name}", change, redraw=False))
        self._updates.append(update)
        self._add_named_row(name, field, unit)

    def text(self, name: str, value: str, enter: Callable[[str], object]) -> None:
        def entered(text: str) -> None:
            enter(text.strip())
            self._edited()

        field = Field(name, value)
        field.entered.connect(entered)
        self._updates.append(lambda: field.show_text(value))
        self._add_named_row(name, field)

    def statement(self, text: str, role: str = "") -> None:
        """A row of text that leaves room for a button at its end."""
        made = label(text, role, tip=text, wrap=True)
        made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._row += 1
        self._grid.addWidget(made, self._row, _NAME_COLUMN, 1, 3)

    def remover(self, what: str, change: Edit) -> None:
        """A cross at the end of the last row."""
        cross = with_properties(QToolButton(), toolTip="Remove this lock", accessibleName=f"Remove {what}")
        cross.setIcon(icon("x"))
        cross.clicked.connect(lambda: self._edit("Unlock", change, redraw=False))
        self._add_button(cross)
        self._register(f"remove {what}", cross)

    def check(self, name: str, read: Callable[[], bool], write: Write[bool], redraw: bool = True) -> None:
        def clicked(checked: bool) -> None:
            self._edit(name, lambda design: write(design, checked), redraw)

        box = QCheckBox(name)
        box.clicked.connect(clicked)
        self._updates.append(lambda: box.setChecked(read()))
        self._add_wide_row(box)
        self.fields[name] = box

    def lock(self, read: Callable[[], bool], write: Write[bool]) -> None:
        """A padlock at the end of the last row. Ctrl+L in the row's field works it."""
        name, field = next(reversed(self.fields.items()))
        tip = with_native_keys("Lock this length, so that dragging keeps it  (Ctrl+L)")
        padlock = with_properties(QToolButton(), checkable=True, toolTip=tip, accessibleName="Lock")

        def clicked(locked: bool) -> None:
            self._edit("Lock length", lambda design: write(design, locked), redraw=False)

        def show_state(locked: bool) -> None:
            padlock.setIcon(icon("lock-simple-fill" if locked else "lock-simple-open"))

        padlock.clicked.connect(clicked)
        padlock.toggled.connect(show_state)
        show_state(False)

        shortcut = QAction(field)
        shortcut.setShortcut("Ctrl+L")
        shortcut.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        shortcut.triggered.connect(padlock.click)
        field.addAction(shortcut)

        self._updates.append(lambda: padlock.setChecked(read()))
        self._add_button(padlock)
        self.fields[f"lock {name}"] = padlock

    def choice(
        self,
        name: str,
        items: Mapping[str, str],
        read: Callable[[], str | None],
        write: Write[str],
        redraw: bool = True,
    ) -> None:
        def chosen(value: str) -> None:
            self._edit(f"Set {name}", lambda design: write(design, value), redraw)

        box = choice(items, chosen, name)
        self._updates.append(lambda: fill(box, items, read()))
        self._add_named_row(name, box)

    def control(self, name: str, widget: QWidget, update: Callable[[], object]) -> None:
        """A widget that makes its own edits. `update` shows its value, at every frame."""
        self._updates.append(update)
        self._add_named_row(name, widget)

    def wide(self, name: str, widget: QWidget, update: Callable[[], object]) -> None:
        """As `control`, across the whole form."""
        self._updates.append(update)
        self._add_wide_row(widget)
        self._register(name, widget)

    def action(self, name: str, change: Edit) -> None:
        self.command(name, lambda: self._edit(name, change, redraw=True))

    def command(self, name: str, run: Callable[[], object]) -> None:
        made = button(name.replace("&", "&&"), run)
        made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._register(name, made)
        self._add_wide_row(made)
