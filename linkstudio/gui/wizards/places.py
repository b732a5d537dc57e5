"""Places for a linkage's pivots, to type or to set with the mouse: at points, or within boxes."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from linkstudio.errors import LinkStudioError, TaskError
from linkstudio.gui.amounts import amount, split_amounts
from linkstudio.gui.canvas.tool import Cursor, Tool, ToolCanvas, place_of
from linkstudio.gui.widgets import Field, button, column, label, row
from linkstudio.gui.wizards.placing import Row, point_of
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import REACH

_ORDINALS = ("first", "second")  # a four-bar has two pivots of each kind
_GRIP = 2 * REACH  # pixels


class PlaceKind(NamedTuple):
    key: str  # of the task
    title: str
    noun: str
    boxes: bool
    purpose: str  # of its tool

    @property
    def columns(self) -> tuple[str, ...]:
        return ("x₁", "y₁", "x₂", "y₂") if self.boxes else ("x", "y")


FIXED_PIVOTS = PlaceKind(
    "fixed_pivots",
    "Fixed pivots at",
    "fixed pivot",
    boxes=False,
    purpose="Click for one fixed pivot, or for both. Drag one to move it; a double click removes it.",
)
REGIONS = PlaceKind(
    "regions",
    "Fixed pivots within",
    "box for the fixed pivots",
    boxes=True,
    purpose="Drag a box that the fixed pivots must lie in. A second box gives each pivot its own.",
)
MOVING_REGIONS = PlaceKind(
    "moving_regions",
    "Moving pivots start within",
    "box for the moving pivots",
    boxes=True,
    purpose="Drag a box that the moving pivots must lie in at the start. A second box gives each pivot its own.",
)


class PlacesInput(QWidget):
    """A field for each of two places. The mouse writes into them too, so their text is all that there is."""

    def __init__(
        self, kind: PlaceKind, changed: Callable[[], object], arm: Callable[["PlacesInput | None"], object]
    ) -> None:
        """`arm` hears which input is to have the mouse."""
        super().__init__()
        self.kind = kind
        self.units = "mm"  # of the task
        self._changed = changed
        self.fields = [Field(f"The {ordinal} {kind.noun}") for ordinal in _ORDINALS]
        for each in self.fields:
            each.setPlaceholderText(", ".join(kind.columns))
            each.textEdited.connect(lambda _: changed())
        verb = "Draw" if kind.boxes else "Click"
        self.by_mouse = button(verb, lambda: arm(self if self.by_mouse.isChecked() else None), kind.purpose)
        self.by_mouse.setCheckable(True)
        self.clear = button("Clear", lambda: self.set_rows([]), "Let them be anywhere")
        layout = column(row(label(kind.title), None, self.by_mouse, self.clear), row(*self.fields))
        layout.setSpacing(3)
        layout.setContentsMargins(0, 4, 0, 0)
        self.setLayout(layout)

    def rows(self) -> list[Row]:
        """Raises an error that names the field which cannot be read."""
        return [self._read(each) for each in self.fields if each.text().strip()]

    @property
    def readable_rows(self) -> list[Row]:
        rows = []
        for each in self.fields:
            with suppress(TaskError):
                rows.append(self._read(each))
        return rows

    def _read(self, entry: Field) -> Row:
        text = entry.text().strip()
        if re.fullmatch(r"\([^()]*\)", text):
            text = text[1:-1]
        words = split_amounts(text)
        wanted = f"{entry.accessibleName()} must be the numbers {', '.join(self.kind.columns)}, not {entry.text()!r}."
        if len(words) != len(self.kind.columns):
            raise TaskError(wanted)
        try:
            return [amount(word, self.units, name) for word, name in zip(words, self.kind.columns, strict=True)]
        except LinkStudioError as error:
            raise TaskError(f"{wanted} Its {error}") from None

    def show_rows(self, rows: Sequence[Sequence[float]]) -> None:
        texts = [", ".join(f"{value + 0.0:.12g}" for value in each) for each in rows]
        for index, entry in enumerate(self.fields):
            entry.setText(texts[index] if index < len(texts) else "")
            entry.setCursorPosition(0)

    def set_rows(self, rows: Sequence[Sequence[float]]) -> None:
        self.show_rows(rows)
        self._changed()

    def tool(self, canvas: ToolCanvas, camera: Callable[[], Camera]) -> Tool:
        """`camera` gives the canvas's, in the task's units."""
        return _BoxTool(canvas, self, camera) if self.kind.boxes else PointTool(canvas, self, camera)


class _PlacesTool(Tool):
    def __init__(self, canvas: ToolCanvas, places: PlacesInput, camera: Callable[[], Camera]) -> None:
        super().__init__(canvas)
        self.places = places
        self.camera = camera

    @property
    def hint(self) -> str:
        return self.places.kind.purpose


class PointTool(_PlacesTool):
    _held = 0

    def shown_at(self, entry: Row) -> complex:
        """Where an entry is on the canvas."""
        return point_of(entry)

    def entry_at(self, cursor: Cursor) -> complex:
        return place_of(cursor, self.camera())

    def _gaps(self, cursor: Cursor) -> list[float]:
        """In pixels, from the cursor to each point."""
        return [abs(self.camera().screen(self.shown_at(each)) - cursor.pixel) for each in self.places.readable_rows]

    def press(self, cursor: Cursor) -> None:
        gaps = self._gaps(cursor)
        if gaps and min(gaps) < _GRIP:
            self._held = gaps.index(min(gaps))
            return  # it stays exactly where it is, unless it is dragged
        self._held = gaps.index(min(gaps)) if len(gaps) == len(_ORDINALS) else len(gaps)
        self.drag(cursor)

    def drag(self, cursor: Cursor) -> None:
        rows = self.places.readable_rows
        at = self.entry_at(cursor)
        self.places.set_rows([*rows[: self._held], [at.real, at.imag], *rows[self._held + 1 :]])

    def double_click(self, cursor: Cursor) -> None:
        rows = zip(self.places.readable_rows, self._gaps(cursor), strict=True)
        self.places.set_rows([each for each, gap in rows if gap >= _GRIP])


class _BoxTool(_PlacesTool):
    _start = 0j
    _kept: Sequence[Row] = ()

    def press(self, cursor: Cursor) -> None:
        self._start = place_of(cursor, self.camera())
        self._kept = self.places.readable_rows[-1:]  # a third box replaces the first

    def drag(self, cursor: Cursor) -> None:
        corner = place_of(cursor, self.camera())
        self.places.set_rows([*self._kept, [self._start.real, self._start.imag, corner.real, corner.imag]])
