"""The docks that hold the panels: how each panel is made, and what one does to another."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMainWindow

from linkstudio.gui.arrangement import Arrangement, Dock
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands
from linkstudio.gui.panel_entry import Surroundings
from linkstudio.gui.panel_table import DOCKS
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.playback import Playback
from linkstudio.gui.undoing import Undoing
from linkstudio.gui.wizard_table import WIZARDS
from linkstudio.gui.workspaces import Workspace
from linkstudio.model.design import Design, MachineTask
from linkstudio.synthesis.carried import is_tuning, shown_task

if TYPE_CHECKING:
    from linkstudio.gui.panels.tune import TunePanel
    from linkstudio.gui.wizards.frame import Wizard


def _as_wizard(panel: Panel) -> Wizard:
    from linkstudio.gui.wizards.frame import Wizard

    assert isinstance(panel, Wizard)
    return panel


class Docks(QObject):
    """One dock for each panel and wizard, by its name in `DOCKS`."""

    command_wanted = Signal(str)  # a panel has a button for a command of the menus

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
        self._surroundings = Surroundings(
            document,
            canvas,
            files,
            self._reopen_wizard,
            self._tune_measure,
            self.command_wanted.emit,
            self._try_linkage,
        )
        self._docks = {name: Dock(name, partial(self._make_panel, name), window) for name in DOCKS}
        self.arrangement = Arrangement(window, self._docks, document, canvas)
        self.arrangement.switched.connect(self._workspace_switched)
        self.arrangement.share.applied.connect(self._keep_wizard_wide)
        document.opened.connect(self._design_opened)
        canvas.tool_changed.connect(self._tool_changed)

    def __getitem__(self, name: str) -> Dock:
        return self._docks[name]

    def show(self, name: str, here: bool = False) -> Panel:
        """In the workspace where it lives, unless it is open in this one or is wanted `here`."""
        self.arrangement.show(name, here)
        dock = self[name]
        dock.set_seen(True)
        if name in WIZARDS:
            self._widen(name)
        return dock.panel

    def _widen(self, wizard: str) -> None:
        dock = self[wizard]
        width = _as_wizard(dock.panel).width_needed
        if dock.width() < width:
            self._window.resizeDocks([dock], [width], Qt.Orientation.Horizontal)

    def _keep_wizard_wide(self) -> None:
        if wizard := self.active_wizard():
            self._widen(wizard)

    def show_wizard(self, name: str) -> Wizard:
        return _as_wizard(self.show(name))

    def active_wizard(self) -> str | None:
        return next((name for name in WIZARDS if self[name].active), None)

    def focused_view(self) -> str:
        """The view that the panel with the keyboard focus exports; failing that, in Make, the parts."""
        focused = self._window.focusWidget() or self._window
        for name, dock in self._docks.items():
            if dock.active and dock.isAncestorOf(focused):
                return DOCKS[name].view
        return "parts" if self.arrangement.workspace is Workspace.MAKE else ""

    def _make_panel(self, name: str) -> Panel:
        panel = DOCKS[name].make(self._surroundings)
        panel.pause_wanted.connect(self._playback.pause)
        panel.fit_wanted.connect(self._canvas.fit)
        if name in WIZARDS:
            wizard = _as_wizard(panel)
            self.undoing.watch(wizard)
            wizard.inserted.connect(self._show_inserted)
            wizard.tuning_wanted.connect(self._tune_to_task)
            wizard.autosave_wanted.connect(partial(self._recovery.keep_entries, name))
        return panel

    def _workspace_switched(self) -> None:
        options = self._document.options
        options.set_quietly(replace(options.current, making=self.arrangement.workspace is Workspace.MAKE))
        self._canvas.update()

    def _tool_changed(self, tool: str) -> None:
        if tool == "measure":
            self.show("measures", here=True)

    def _design_opened(self) -> None:
        """A wizard would cover it, and an empty one has nothing to analyse or make."""
        wizard = self.active_wizard()
        if wizard:
            self.arrangement.close(wizard)
        if wizard or self._document.study.subject == Design():
            self.arrangement.switch(Workspace.SKETCH)
        self._canvas.use("select")

    def _recover_entries(self, entries: dict[str, Any]) -> None:
        """The wizard that was used last is shown."""
        names = [name for name in entries if name in WIZARDS]
        for name in names:
            _as_wizard(self[name].panel).recover(entries[name])
        if names:
            self.show_wizard(names[-1]).look_at_task()

    def _reopen_wizard(self) -> None:
        carried = shown_task(self._document.study)
        if not carried:
            return
        if is_tuning(carried.task):
            self._show_tuning().take(carried.task)
        else:
            self.show_wizard(f"{carried.verdict.kind}_wizard").take(dict(carried.task))

    def _try_linkage(self, cam: Mapping[str, Any]) -> None:
        from linkstudio.synthesis.cam.linkage import linkage_task

        self.show_wizard("function_wizard").take(linkage_task(cam))

    def _show_tuning(self) -> TunePanel:
        from linkstudio.gui.panels.tune import TunePanel

        panel = self.show("tune")
        assert isinstance(panel, TunePanel)
        return panel

    def _tune_measure(self, part: str, words: str) -> None:
        self._show_tuning().aim_at(part, words)

    def _tune_to_task(self, placed: MachineTask) -> None:
        self._show_tuning().aim_at_task(placed)

    def _show_inserted(self, kind: str) -> None:
        """A wizard's result is in the sketch: put the wizard away, and show the linkage at work."""
        self._canvas.use("select")
        self.show("task", here=True)
        self.arrangement.close(f"{kind}_wizard")
        self._canvas.fit()
        self._playback.play()
