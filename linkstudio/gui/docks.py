"""The docks that hold the panels: their layout, and what one panel does to another."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabBar

from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands
from linkstudio.gui.panel_table import DOCKS, WIZARDS, Surroundings
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.playback import Playback
from linkstudio.gui.undoing import Undoing
from linkstudio.gui.widgets import with_properties
from linkstudio.synthesis.carried import shown_task

if TYPE_CHECKING:
    from linkstudio.gui.wizards.frame import Wizard

_LEFT = ("inspector", "mobility")
_FIRST_TAB = "io"  # the other panels are tabs behind this one, on the right
_OPEN_AT_FIRST = (*_LEFT, _FIRST_TAB, "motion", "quality")


def _as_wizard(panel: Panel) -> Wizard:
    from linkstudio.gui.wizards.frame import Wizard

    assert isinstance(panel, Wizard)
    return panel


class Dock(QDockWidget):
    """Makes its panel when that is first needed, and tells it whether it can be seen."""

    def __init__(self, name: str, make: Callable[[], Panel], parent: QMainWindow) -> None:
        super().__init__(DOCKS[name].title, parent)
        with_properties(self, objectName=name)
        self._make = make
        self._panel: Panel | None = None
        self.visibilityChanged.connect(self._set_seen)

    @property
    def panel(self) -> Panel:
        if self._panel is None:
            self._panel = self._make()
            self.setWidget(self._panel)
        return self._panel

    @property
    def active(self) -> bool:
        return self._panel is not None and self._panel.active

    def _set_seen(self, visible: bool) -> None:
        if visible or self.widget():
            self.panel.set_active(visible)


class Docks(QObject):
    """One dock for each panel and wizard, by its name in `DOCKS`."""

    def __init__(
        self, window: QMainWindow, document: Document, playback: Playback, canvas: Canvas, files: FileCommands
    ) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._playback = playback
        self._canvas = canvas
        self._recovery = files.recovery
        self._recovery.entries_recovered.connect(self._recover_entries)
        self.undoing = Undoing(document)
        self._surroundings = Surroundings(document, canvas, files, self._reopen_wizard, self._show_inserted)
        self._docks = {name: Dock(name, partial(self._make_panel, name), window) for name in DOCKS}

    def __getitem__(self, name: str) -> Dock:
        return self._docks[name]

    def reset_layout(self) -> None:
        window = self._window
        first_tab = self[_FIRST_TAB]
        for name, dock in self._docks.items():
            dock.setFloating(False)
            if name in _LEFT:
                window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)
            else:
                window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
                if dock is not first_tab:
                    window.tabifyDockWidget(first_tab, dock)
            dock.setVisible(name in _OPEN_AT_FIRST)
        first_tab.raise_()
        left = [self[name] for name in _LEFT]
        window.resizeDocks([left[0], first_tab], [262, window.width() // 3 - 20], Qt.Orientation.Horizontal)
        window.resizeDocks(left, [window.height() - 350, 250], Qt.Orientation.Vertical)

    def show(self, name: str) -> Panel:
        dock = self[name]
        dock.show()
        dock.raise_()
        dock.panel.set_active(True)
        for tabs in self._window.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            tabs.setElideMode(Qt.TextElideMode.ElideNone)
            tabs.setUsesScrollButtons(True)
        return dock.panel

    def show_wizard(self, name: str) -> Wizard:
        return _as_wizard(self.show(name))

    def active_wizard(self) -> str | None:
        return next((name for name in WIZARDS if self[name].active), None)

    def focused_view(self) -> str:
        """The view that the panel with the keyboard focus exports, if any."""
        focused = self._window.focusWidget() or self._window
        for name, dock in self._docks.items():
            if dock.active and dock.isAncestorOf(focused):
                return DOCKS[name].view
        return ""

    def _make_panel(self, name: str) -> Panel:
        panel = DOCKS[name].make(self._surroundings)
        panel.pause_wanted.connect(self._playback.pause)
        panel.fit_wanted.connect(self._canvas.fit)
        if name in WIZARDS:
            wizard = _as_wizard(panel)
            self.undoing.watch(wizard)
            wizard.autosave_wanted.connect(partial(self._recovery.keep_entries, name))
        return panel

    def _recover_entries(self, entries: dict[str, Any]) -> None:
        """The wizard that was used last is shown."""
        names = [name for name in entries if name in WIZARDS]
        for name in names:
            _as_wizard(self[name].panel).recover(entries[name])
        if names:
            self.show_wizard(names[-1]).look_at_task()

    def _reopen_wizard(self) -> None:
        carried = shown_task(self._document.study)
        if carried:
            self.show_wizard(f"{carried.verdict.kind}_wizard").take(dict(carried.task))

    def _show_inserted(self, kind: str) -> None:
        """A wizard's result is in the sketch: put the wizard away, and show the linkage at work."""
        self._canvas.use("select")
        self.show("task")
        self[f"{kind}_wizard"].hide()
        self._canvas.fit()
        self._playback.play()
