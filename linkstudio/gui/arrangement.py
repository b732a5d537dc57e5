"""Which panels are on show, and where: the current workspace, less the panels that do not apply to the design."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from PySide6.QtCore import QObject, QSettings, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QTabBar

from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.dock_share import DockShare
from linkstudio.gui.document import Document
from linkstudio.gui.panel_table import DOCKS
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import with_properties
from linkstudio.gui.workspaces import (
    FIRST_RELEASE_DOCKS,
    PLANS,
    Layout,
    Workspace,
    read_current,
    read_layouts,
    write_layouts,
)

Area = Qt.DockWidgetArea
_SETTLING = 350  # milliseconds without an edit, before a panel gives way: longer than a held Undo key takes to repeat

# In pixels
_LEFT_WIDTH = 262
_LOWER_LEFT_HEIGHT = 190
_BARS_HEIGHT = 100  # the menu, tool and status bars together


def is_half_drawn(study: Study) -> bool:
    """Whether a sketch looks like a stage on the way to a mechanism: loose, rigid, or an open chain with no drive."""
    if not isinstance(study, PlanarStudy) or not study.design.points or study.four_bar:
        return False
    if any(finding.kind in ("loose", "locked") for finding in study.machines.findings):
        return True
    design = study.design
    joints = sum(len(holders[1:]) for holders in design.holders.values()) + len(design.slides)
    has_loop = joints >= len(design.links)
    return not design.drives and not has_loop


class Dock(QDockWidget):
    """Makes its panel when that is first needed, and tells it whether it can be seen."""

    def __init__(self, name: str, make: Callable[[], Panel], parent: QMainWindow) -> None:
        super().__init__(DOCKS[name].title, parent)
        with_properties(self, objectName=name)
        self.moving = False  # while the docks are rearranged, any may come to the front for an instant
        self._make = make
        self._panel: Panel | None = None
        self.visibilityChanged.connect(self.set_seen)

    @property
    def panel(self) -> Panel:
        if self._panel is None:
            self._panel = self._make()
            self.setWidget(self._panel)
        return self._panel

    @property
    def active(self) -> bool:
        return self._panel is not None and self._panel.active

    @property
    def in_front(self) -> bool:
        """Qt moves a dock that is behind another's tab off the window."""
        return self.isVisible() and (self.isFloating() or self.geometry().right() >= 0)

    def set_seen(self, seen: bool) -> None:
        if not self.moving and seen != self.active:
            self.panel.set_active(seen)


class Arrangement(QObject):
    """A panel is *open* in a workspace until the user closes it. It is *away* while it is open but does not apply."""

    switched = Signal()

    def __init__(self, window: QMainWindow, docks: Mapping[str, Dock], document: Document, canvas: Canvas) -> None:
        super().__init__(window)
        self.workspace = Workspace.SKETCH
        self.share = DockShare(window, docks.values())
        self._window = window
        self._docks = docks
        self._document = document
        self._canvas = canvas
        self._layouts: dict[Workspace, Layout] = {}
        self._away: set[str] = set()
        self._chosen: list[str] = []  # by the user, the latest first
        self._asked: set[str] = set()  # for by name, so they stay although they do not apply
        self._ranked: list[str] = []  # the open panels, as they were last put in order
        self._moving = False
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING)
        self._settling.timeout.connect(self._review_if_settled)
        document.changed.connect(self._settling.start)
        document.opened.connect(self._review_opened)
        window.tabifiedDockWidgetActivated.connect(self._tab_clicked)

    def restore(self, settings: QSettings) -> None:
        self._layouts = read_layouts(settings)
        with self._rearranging():
            self._lay_out_plan()  # Qt restores only docks that have a place
            current = read_current(settings)
            if current in self._layouts or current is not self.workspace:
                self._enter(current)
            self._give_way()
        self.switched.emit()

    def save(self, settings: QSettings) -> None:
        self._remember()
        write_layouts(settings, self._layouts, self.workspace)

    def switch(self, workspace: Workspace) -> None:
        if workspace is not self.workspace:
            with self._rearranging():
                self._remember()
                self._enter(workspace)
                self._give_way()
        self.switched.emit()

    def reset(self) -> None:
        """Put this workspace back as it was at first."""
        with self._rearranging():
            self._lay_out_plan()
            self._give_way()

    def is_open(self, name: str) -> bool:
        return name in self._away or not self._docks[name].isHidden()

    def show(self, name: str, here: bool = False) -> None:
        """Bring a panel to the front: here if it is open here, and otherwise in the workspace where it lives."""
        home = DOCKS[name].workspace
        goes_home = not here and not self.is_open(name) and home is not self.workspace
        with self._rearranging():
            if goes_home:
                self._remember()
                self._enter(home)
            self._choose(name)
            self._asked.add(name)
            self._docks[name].show()
            self._give_way()
        if self._docks[name].isFloating():
            self._docks[name].raise_()
        if goes_home:
            self.switched.emit()

    def close(self, name: str) -> None:
        with self._rearranging():
            self._away.discard(name)
            self._docks[name].hide()
            self._give_way()

    def _choose(self, name: str) -> None:
        self._chosen = list(dict.fromkeys([name, *self._chosen]))

    def _tab_clicked(self, dock: QDockWidget) -> None:
        if not self._moving:
            self._choose(dock.objectName())

    @contextmanager
    def _rearranging(self) -> Iterator[None]:
        """Only the panels that end up in front are made and refreshed."""
        self._set_moving(True)
        try:
            yield
            if layout := self._window.layout():
                layout.activate()
        finally:
            self._set_moving(False)
        for tabs in self._tab_bars():
            tabs.setElideMode(Qt.TextElideMode.ElideNone)
            tabs.setUsesScrollButtons(True)
        for dock in sorted(self._docks.values(), key=lambda dock: dock.in_front):  # a wizard leaves the canvas first
            dock.set_seen(dock.in_front)

    def _set_moving(self, moving: bool) -> None:
        self._moving = moving
        for dock in self._docks.values():
            dock.moving = moving

    def _tab_bars(self) -> list[QTabBar]:
        return list(self._window.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly))

    # Layouts

    def _remember(self) -> None:
        state = bytes(self._window.saveState().data())
        self._layouts[self.workspace] = Layout(
            state, tuple(self._docks), tuple(self._away), tuple(self._chosen), self.share.dragged, self._window.width()
        )

    def _enter(self, workspace: Workspace) -> None:
        self.workspace = workspace
        layout = self._layouts.get(workspace)
        if not layout or not self._window.restoreState(layout.state):
            self._lay_out_plan()
            return
        self._asked.clear()
        self._away = self._docks.keys() & layout.away
        self._chosen = [name for name in layout.chosen if name in self._docks]
        if layout.known == FIRST_RELEASE_DOCKS:  # it kept no choices but the tabs in front
            titles = {tabs.tabText(tabs.currentIndex()) for tabs in self._tab_bars() if not tabs.isHidden()}
            self._chosen = [name for name in self._docks if DOCKS[name].title in titles]
        self._place_newcomers([name for name in self._docks if name not in layout.known])
        self.share.planned = PLANS[workspace].share
        self.share.dragged = layout.share
        if layout.window_width not in (None, self._window.width()):
            self.share.apply()

    def _place_newcomers(self, names: list[str]) -> None:
        """Docks that a saved layout does not know join the tabs on the right."""
        plan = PLANS[self.workspace]
        others = [name for name in self._docks if name not in names and self._area(name) == Area.RightDockWidgetArea]
        for name in names:
            self._add_tab(name, others)
            self._docks[name].setVisible(name in plan.left + plan.right)

    def _add_tab(self, name: str, tabs: list[str]) -> None:
        dock = self._docks[name]
        self._window.addDockWidget(Area.RightDockWidgetArea, dock)
        if tabs:
            self._window.tabifyDockWidget(self._docks[tabs[0]], dock)
        tabs.append(name)

    def _lay_out_plan(self) -> None:
        window = self._window
        plan = PLANS[self.workspace]
        self._away.clear()
        self._asked.clear()
        self._chosen.clear()
        for dock in self._docks.values():
            dock.hide()  # or its panel would be laid out again for each dock that is added
        tabs: list[str] = []
        for name in dict.fromkeys([*plan.left, *plan.right, *self._docks]):
            dock = self._docks[name]
            dock.setFloating(False)
            if name in plan.left:
                window.addDockWidget(Area.LeftDockWidgetArea, dock)
            else:
                self._add_tab(name, tabs)
        for name in plan.left + plan.right:
            self._docks[name].show()
        left = [self._docks[name] for name in plan.left]
        self.share.planned = plan.share
        self.share.dragged = None
        window.resizeDocks([left[0], self._docks[tabs[0]]], [_LEFT_WIDTH, self.share.width], Qt.Orientation.Horizontal)
        if len(left) == 2:
            lower = max(_LOWER_LEFT_HEIGHT, window.height() // 4)
            window.resizeDocks(left, [window.height() - _BARS_HEIGHT - lower, lower], Qt.Orientation.Vertical)

    # Giving way

    def _review_opened(self) -> None:
        self._asked.clear()
        self._review()

    def _review_if_settled(self) -> None:
        mouse_is_down = self._canvas.pressed or QApplication.mouseButtons() != Qt.MouseButton.NoButton
        if mouse_is_down or self._document.dragging or self._canvas.tool.busy:
            self._settling.start()
        elif not is_half_drawn(self._document.study):
            self._review()

    def _review(self) -> None:
        self._settling.stop()
        if self._to_send_away() != self._away or self._open_panels() != self._ranked:
            with self._rearranging():
                self._give_way()

    def _area(self, name: str) -> Area:
        dock = self._docks[name]
        return Area.NoDockWidgetArea if dock.isFloating() else self._window.dockWidgetArea(dock)

    def _open_panels(self) -> list[str]:
        """The one that is most wanted in front comes first."""
        planned = PLANS[self.workspace].right
        leading = [name for name in planned if DOCKS[name].leads(self._document.study)]
        ranked = dict.fromkeys([*self._chosen, *leading, *planned, *self._docks])
        return [name for name in ranked if self.is_open(name)]

    def _to_send_away(self) -> set[str]:
        """A panel goes only if another on its side of the window stays, so that the canvas keeps its size.
        A floating panel never goes."""
        study = self._document.study
        names = [name for name in self._open_panels() if self._area(name) != Area.NoDockWidgetArea]
        applying = {name for name in names if DOCKS[name].applies(study)}
        self._asked -= applying
        staying = applying | self._asked.intersection(names)
        filled = {self._area(name) for name in staying}
        for name in names:
            if self._area(name) not in filled:
                filled.add(self._area(name))
                staying.add(name)
        return set(names) - staying

    def _give_way(self) -> None:
        self._ranked = self._open_panels()
        self._away = self._to_send_away()
        staying = [self._docks[name] for name in self._ranked if name not in self._away]
        for dock in staying:
            dock.show()
        for name in self._away:
            self._docks[name].hide()
        if layout := self._window.layout():
            layout.activate()  # or the tabs that have just come would not be there to raise
        for dock in reversed(staying):
            if not dock.isFloating():
                dock.raise_()
