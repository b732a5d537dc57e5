"""What the tools for gears, curved slots, loads and obstacles share: they show what the next click would make."""

from collections.abc import Callable
from typing import ClassVar, Generic, TypeVar

from PySide6.QtGui import QPainter

from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.model.design import Design
from linkstudio.model.edits import Kind, Part
from linkstudio.render import painting

Addition = Callable[[Design], tuple[Design, str]]  # returns the name of the new joint too
_First = TypeVar("_First")


class JointTool(Tool):
    makes: ClassVar[Kind]

    def add(self, addition: Addition) -> bool:
        """Make the joint and select it, so that the inspector shows its numbers."""
        names = []

        def change(design: Design) -> Design:
            design, name = addition(design)
            names.append(name)
            return design

        if not self.document.edit(f"Add {self.title.lower()}", change):
            return False
        self.document.select(Part(self.makes, name) for name in names)
        return True

    def outline(self, painter: QPainter) -> None:
        """Set the pen and the brush for a preview."""
        painter.setPen(self.theme.pen("accent", 1.6, dashed=True))
        painter.setBrush(painting.NO_BRUSH)


class TwoClickTool(JointTool, Generic[_First]):
    """Two clicks, or a drag."""

    _first: _First | None = None

    @property
    def busy(self) -> bool:
        return self._first is not None

    def press(self, cursor: Cursor) -> None:
        if self._first is None:
            self._first = self._begin(cursor)
        else:
            self._end(self._first, cursor)

    def release(self, cursor: Cursor, dragged: bool) -> None:
        if dragged and self.busy:
            self.press(cursor)

    def reset(self) -> None:
        super().reset()
        self._first = None

    def _begin(self, cursor: Cursor) -> _First | None:
        """What the first click picks, if it can be used."""
        raise NotImplementedError

    def _end(self, first: _First, cursor: Cursor) -> None:
        """The second click. The tool waits for another until it is reset."""
        raise NotImplementedError
