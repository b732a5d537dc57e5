"""What the tools for gears and curved slots share: they show the joint that the next click would make."""

from collections.abc import Callable
from typing import ClassVar

from PySide6.QtGui import QPainter

from linkstudio.gui.canvas.tool import Tool
from linkstudio.model.design import Design
from linkstudio.model.edits import Kind, Part
from linkstudio.render import painting

Addition = Callable[[Design], tuple[Design, str]]  # returns the name of the new joint too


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
