"""Small widgets that panels and dialogs share. None of them reads text as markup."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, QPoint, QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from linkstudio.gui.options import OptionStore, Switch

RATE_NAMES = {"deg": "°/s", "rad": "rad/s", "rpm": "rpm"}
W = TypeVar("W", bound=QWidget)
_FRAME = QSize(16, 48)  # pixels that the system may add round a window
_ROUND_OFF = 1e-11  # relative; what a long chain of edits may leave of an exact zero


def with_properties(widget: W, **properties: Any) -> W:
    """Set Qt properties by name. Constructors take them too, but their type stubs omit the inherited ones."""
    for name, value in properties.items():
        widget.setProperty(name, value)
    return widget


def label(text: str = "", role: str = "", tip: str = "", wrap: bool = False) -> QLabel:
    """`role` is muted, heading, problem or unmet."""
    made = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap or role == "problem")
    made.setToolTip(tip)
    made.setProperty("role", role)
    made.setText(text)
    return made


class _Button(QPushButton):
    def focusNextPrevChild(self, next: bool) -> bool:
        """Disabled or hidden, it would pass the keyboard on to some field, where the next key would edit the design."""
        parent = self.parentWidget()
        if parent and not (self.isEnabled() and self.isVisible()):
            parent.setFocus()
            return True
        return super().focusNextPrevChild(next)


def button(text: str, clicked: Callable[[], object], tip: str = "") -> QPushButton:
    made = with_properties(_Button(text, autoDefault=False), toolTip=tip)
    made.clicked.connect(lambda: clicked())
    return made


def choice(items: Mapping[Any, str], chosen: Callable[[Any], object] | None = None, tip: str = "") -> QComboBox:
    """A drop-down list of values and their texts. `chosen` hears only what the user picks."""
    made = with_properties(QComboBox(minimumContentsLength=4), toolTip=tip, accessibleName=tip)
    fill(made, items)
    if chosen:
        made.activated.connect(lambda index: chosen(made.itemData(index)))
    return made


def fill(box: QComboBox, items: Mapping[Any, str], current: Any = None) -> None:
    """Give a list these items, and choose `current`, or else the first."""
    present = [(box.itemData(i), box.itemText(i)) for i in range(box.count())]
    if present != list(items.items()):
        box.clear()
        for value, text in items.items():
            box.addItem(text, value)
    box.setCurrentIndex(max(box.findData(current), 0))


def option_choice(options: OptionStore, name: Switch, items: Mapping[Any, str], tip: str) -> QComboBox:
    made = choice(items, lambda value: options.switch(name, value), tip)
    fill(made, items, options.is_on(name))
    options.changed.connect(lambda _: fill(made, items, options.is_on(name)))
    return made


def rates_choice(options: OptionStore) -> QComboBox:
    """The one choice for all the window's tables and plots."""
    made = choice(
        RATE_NAMES, lambda rates: options.set(replace(options.current, rates=rates)), "The unit of turning rates"
    )
    fill(made, RATE_NAMES, options.current.rates)
    options.changed.connect(lambda _: fill(made, RATE_NAMES, options.current.rates))
    return made


def option_box(options: OptionStore, name: Switch, text: str, tip: str = "") -> QCheckBox:
    made = with_properties(QCheckBox(text), checked=options.is_on(name), toolTip=tip)
    made.clicked.connect(lambda checked: options.switch(name, checked))
    options.changed.connect(lambda _: made.setChecked(options.is_on(name)))
    return made


def _add_items(layout: QBoxLayout, items: Iterable[QWidget | QLayout | None], margin: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)


def row(*items: QWidget | QLayout | None, margin: int = 0) -> QHBoxLayout:
    """Side by side; None is a stretch."""
    layout = QHBoxLayout()
    _add_items(layout, items, margin)
    return layout


def column(*items: QWidget | QLayout | None, margin: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout()
    _add_items(layout, items, margin)
    return layout


def form(*rows: tuple[str, Any] | QWidget) -> QFormLayout:
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(4)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for each in rows:
        if isinstance(each, tuple):
            layout.addRow(*each)
        else:
            layout.addRow(each)
    return layout


def holder(layout: QLayout) -> QWidget:
    """A layout as a widget."""
    made = QWidget()
    made.setLayout(layout)
    return made


def scrolling(content: QWidget | None = None) -> QScrollArea:
    area = with_properties(QScrollArea(widgetResizable=True), frameShape=QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    if content:
        area.setWidget(content)
    return area


class Details(QWidget):
    """Working that few users want: it is folded away until its title is clicked."""

    toggled = Signal(bool)

    def __init__(self, content: QWidget | QLayout, title: str = "Details") -> None:
        super().__init__()
        self.content = holder(content) if isinstance(content, QLayout) else content
        self.title = with_properties(QToolButton(autoRaise=True), text=title, accessibleName=title)
        self.title.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.title.setIconSize(QSize(10, 10))
        self.title.clicked.connect(lambda: self.set_open(not self.is_open))
        layout = column(row(self.title, None), self.content)
        layout.setSpacing(2)
        layout.setStretchFactor(self.content, 1)
        self.setLayout(layout)
        self.set_open(False)

    @property
    def is_open(self) -> bool:
        return not self.content.isHidden()

    def set_open(self, is_open: bool) -> None:
        """While it is folded it takes no spare room, whatever its stretch."""
        self.content.setVisible(is_open)
        self.title.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        height = QSizePolicy.Policy.Preferred if is_open else QSizePolicy.Policy.Fixed
        self.setSizePolicy(QSizePolicy.Policy.Preferred, height)
        self.toggled.emit(is_open)


def fit_on_screen(window: QWidget, size: QSize) -> None:
    """Give a new window this size or what its screen has room for, with its title bar in reach."""
    parent = window.parentWidget()
    room = (parent or window).screen().availableGeometry()
    framed = QRect(QPoint(), (size + _FRAME).boundedTo(room.size()))
    framed.moveCenter(parent.window().frameGeometry().center() if parent else room.center())
    left = max(min(framed.left(), room.right() + 1 - framed.width()), room.left())
    top = max(min(framed.top(), room.bottom() + 1 - framed.height()), room.top())
    window.resize(framed.size() - _FRAME)
    window.move(left, top)


def message_box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "LinkStudio", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def complain(parent: QWidget, text: str) -> None:
    box = message_box(parent, QMessageBox.Icon.Warning, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def short(value: float, scale: float = 0.0) -> str:
    """Six digits, and 0 for what is only rounding beside `scale`."""
    if value == 0 or abs(value) < _ROUND_OFF * scale:
        return "0"  # never -0
    return f"{value:.6g}"


class Field(QLineEdit):
    """Shows a value, and reports text that the user has typed and confirmed. What is being typed is left alone."""

    entered = Signal(str)

    def __init__(self, name: str, text: str = "") -> None:
        super().__init__(text)
        self.setAccessibleName(name)
        self.setMinimumWidth(52)
        self.editingFinished.connect(self.confirm)

    def show_text(self, text: str) -> None:
        if not self.isModified() and text != self.text():
            selected = self.hasSelectedText()
            self.setText(text)
            if selected:
                self.selectAll()
            else:
                self.setCursorPosition(0)

    def number(self) -> float:
        return self.quantity("")

    def quantity(self, unit: str) -> float:
        """The value in a unit such as ``mm``, ``°`` or ``rpm``. Any other of the same kind may be typed."""
        from linkstudio.gui.amounts import amount

        return amount(self.text(), unit, self.accessibleName())

    def confirm(self) -> None:
        """Report what has been typed, if anything has."""
        if self.isModified():
            self.setModified(False)
            self.entered.emit(self.text())

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() == Qt.FocusReason.MouseFocusReason:
            QTimer.singleShot(0, self, self.selectAll)

    def event(self, event: QEvent) -> bool:
        """Undo belongs to the design, unless there is typing to undo."""
        override = event.type() == QEvent.Type.ShortcutOverride
        if override and not self.isModified() and isinstance(event, QKeyEvent) and is_undo(event):
            return False
        return super().event(event)


def is_undo(event: QKeyEvent) -> bool:
    return event.key() in (Qt.Key.Key_Z, Qt.Key.Key_Y) and bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
