"""Tools that share one button of the tool bar."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton

from linkstudio.errors import listing

_CORNER = 3  # pixels from the button's edges to its little triangle
_TRIANGLE = 6  # and the triangle's side


class FamilyButton(QToolButton):
    """It shows the tool that was used last. A click takes that up; a second one, or the right button, offers all."""

    def __init__(self, family: Sequence[QAction]) -> None:
        super().__init__()
        self.flyout = QMenu(self)
        self.flyout.setToolTipsVisible(True)
        self.flyout.addActions(family)
        for action in family:
            action.toggled.connect(partial(self._follow, action))
        self._follow(family[0], True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def _follow(self, action: QAction, checked: bool) -> None:
        if checked:
            for other in self.actions():  # or the button would grow a menu of its own
                self.removeAction(other)
            self.setDefaultAction(action)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:  # the action sets its own tip again whenever it changes
            shown = self.defaultAction()
            others = listing(each.text().lower() for each in self.flyout.actions() if each is not shown)
            self.setToolTip(f"{shown.toolTip()}<p>Click again for {others}.</p>")
        return super().event(event)

    def _offer(self) -> None:
        self.flyout.popup(self.mapToGlobal(self.rect().topRight()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        is_second_click = self.isDown() and self.isChecked()
        super().mouseReleaseEvent(event)
        if is_second_click:
            self._offer()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._offer()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        corner = QPointF(self.width() - _CORNER, self.height() - _CORNER)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(self.palette().windowText())
            painter.drawPolygon([corner, corner - QPointF(_TRIANGLE, 0), corner - QPointF(0, _TRIANGLE)])


def add_family(bar: QToolBar, family: Sequence[QAction]) -> None:
    """The family takes the place of its first tool, which is in the bar."""
    button = FamilyButton(family)
    button.setIconSize(bar.iconSize())
    bar.insertWidget(family[0], button)
    bar.removeAction(family[0])
