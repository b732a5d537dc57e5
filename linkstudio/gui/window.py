"""The main window, which puts the canvas, the panels and the commands together."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QByteArray, QPoint, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QMainWindow,
    QMenu,
    QSizePolicy,
    QStackedWidget,
    QTabWidget,
    QToolBar,
    QToolButton,
)

from linkstudio.gui import commands, importing
from linkstudio.gui.canvas.widget import TOOLS, Canvas
from linkstudio.gui.docks import Docks
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands
from linkstudio.gui.icons import icon
from linkstudio.gui.jobs import Job, finish_all
from linkstudio.gui.options import OptionStore, Switch
from linkstudio.gui.panels.inspector import Inspector
from linkstudio.gui.playback import Playback, Transport
from linkstudio.gui.sphere_view import SphereView
from linkstudio.gui.widgets import column, holder, label, with_properties
from linkstudio.render import theme

if TYPE_CHECKING:
    from linkstudio.gui.dialogs.export import ExportDialog

Area = Qt.DockWidgetArea
_others: list[Window] = []  # further windows, which nothing else holds


class Window(QMainWindow):
    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self.settings = settings
        dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.document = Document(OptionStore(settings, dark=dark))
        theme.apply(self.document.options.theme)
        self.playback = Playback(self.document)
        self.canvas = Canvas(self.document, self.playback)
        self.files = FileCommands(self)
        self.docks = Docks(self, self.document, self.playback, self.canvas, self.files)
        self.commands: dict[str, QAction] = {}
        self.dialogs: dict[str, QDialog] = {}
        self._make_menus()
        self._make_bars()
        self._connect()
        self.setAcceptDrops(True)
        self.setTabPosition(Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        room = self.screen().availableSize()
        self.resize(min(1500, room.width()), min(900, room.height() - 30))
        self.docks.reset_layout()
        for key, restore in (("geometry", self.restoreGeometry), ("layout", self.restoreState)):
            if isinstance(stored := settings.value(key), QByteArray):
                restore(stored)
        self.canvas.use("select")
        self.show_title()

    def begin(self, path: str | None = None) -> None:
        """Show the file that was asked for, or the last one, or else a moving example."""
        last = next((name for name in self.files.recent[:1] if Path(name).is_file()), None)
        if not path and not last:
            self.files.open_example("crank-rocker")
        self.show()
        if path or last:
            self.files.open(path or last)
        self.canvas.setFocus()
        QTimer.singleShot(0, self, self.files.offer_recovery)

    def another(self) -> Window:
        _others.append(window := Window(self.settings))
        window.move(self.pos() + QPoint(30, 30))
        window.show()
        return window

    def export(self) -> None:
        """Offer first the view of the panel that was last used."""
        view = self.docks.focused_view()
        dialog = cast("ExportDialog", self.open_dialog("export.ExportDialog"))
        if view:
            dialog.choose(view)

    def _make_menus(self) -> None:
        tools = QActionGroup(self)
        tools.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
        for title, entries in commands.menus(self).items():
            menu = self.menuBar().addMenu(title)
            menu.setToolTipsVisible(True)
            for command in entries:
                menu.addAction(self._action(command)) if command else menu.addSeparator()
                if command and command.name == "open":
                    recent = menu.addMenu("Open &Recent")
                    recent.aboutToShow.connect(lambda recent=recent: self.files.fill_recent(recent))
        for name in TOOLS:
            self.commands[name].setCheckable(True)
            tools.addAction(self.commands[name])

    def _action(self, command: commands.Command) -> QAction:
        action = self.commands[command.name] = QAction(command.text, self)
        action.setShortcuts([QKeySequence(keys) for keys in command.keys.split()])
        keys = commands.keys_text(action)
        action.setToolTip("\n".join(filter(None, [action.iconText() + f"  ({keys})" * bool(keys), command.tip])))
        if command.icon:
            action.setIcon(icon(command.icon))
        if run := command.run:
            action.triggered.connect(lambda: run())
        else:
            action.setCheckable(True)
            action.setIconVisibleInMenu(False)
            switch = cast(Switch, command.name)
            action.setChecked(self.document.options.is_on(switch))
            action.toggled.connect(lambda checked: self.document.options.switch(switch, checked))
        return action

    def _filled(self, bar: QToolBar | QMenu, names: str) -> None:
        for name in names.split():
            bar.addSeparator() if name == "|" else bar.addAction(self.commands[name])

    def _make_bars(self) -> None:
        for title, area, names, size in (
            ("Main", Qt.ToolBarArea.TopToolBarArea, commands.MAIN_BAR, 20),
            ("Tools", Qt.ToolBarArea.LeftToolBarArea, commands.TOOL_BAR, 26),
        ):
            bar = with_properties(QToolBar(title, self, movable=False), objectName=title, iconSize=QSize(size, size))
            bar.toggleViewAction().setVisible(False)
            self._filled(bar, names)
            self.addToolBar(area, bar)
            for name in commands.LABELLED:
                if isinstance(button := bar.widgetForAction(self.commands[name]), QToolButton):
                    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.transport = Transport(self.document, self.playback, [self.commands[n] for n in commands.TRANSPORT.split()])
        self.transport.setIconSize(QSize(18, 18))
        self.stage = QStackedWidget()
        self.stage.addWidget(self.canvas)
        self.stage.addWidget(SphereView(self.document))
        centre = column(self.stage, self.transport)
        centre.setSpacing(0)
        self.setCentralWidget(holder(centre))
        self.hint, self._place = label(), label(role="muted")
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._place.setFixedSize(170, self.fontMetrics().height())
        self._place.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.statusBar().addWidget(self.hint, 1)
        self.statusBar().addPermanentWidget(self._place)
        self.context_menu = QMenu(self)
        self._filled(self.context_menu, commands.CONTEXT_MENU)

    def _connect(self) -> None:
        document, canvas = self.document, self.canvas
        canvas.hinted.connect(self.hint.setText)
        canvas.pointed.connect(self._place.setText)
        canvas.menu_wanted.connect(self.context_menu.popup)
        canvas.tool_changed.connect(self._tool_changed)
        canvas.inspector_wanted.connect(self._inspect)
        document.announced.connect(self.say)
        document.changed.connect(self._choose_stage)
        document.opened.connect(self.show_title)
        document.opened.connect(self._leave_wizard)
        document.opened.connect(self._choose_stage)
        document.history.cleanChanged.connect(self.show_title)
        document.history.indexChanged.connect(self.show_title)
        document.options.changed.connect(self._option_changed)
        self.playback.toggled.connect(
            lambda on: self.commands["play"].setIcon(icon("pause-fill" if on else "play-fill"))
        )

    def open_dialog(self, maker: str) -> QDialog:
        """Show a dialog, given as ``module.Class``. It is made once, so it keeps what the user entered."""
        if maker not in self.dialogs:
            module, _, name = maker.rpartition(".")
            self.dialogs[maker] = getattr(import_module(f"linkstudio.gui.dialogs.{module}"), name)(self)
        dialog = self.dialogs[maker]
        dialog.show()
        dialog.raise_()
        dialog.activateWindow()
        return dialog

    def undo(self) -> None:
        self.document.cancel() if self.document.dragging else self.document.history.undo()

    def redo(self) -> None:
        self.document.cancel()
        self.document.history.redo()

    def say(self, words: str) -> None:
        self.statusBar().showMessage(words, 4000)

    def show_title(self) -> None:
        history = self.document.history
        self.setWindowTitle(f"{self.document.title.replace('[*]', '[*][*]')}[*] – LinkStudio")
        self.setWindowModified(not history.isClean())
        for name, able, text in (
            ("undo", history.canUndo(), history.undoText()),
            ("redo", history.canRedo(), history.redoText()),
        ):
            self.commands[name].setEnabled(able)
            self.commands[name].setText(f"&{name.capitalize()} {text}".strip())

    def _leave_wizard(self) -> None:
        if self.canvas.overlay:
            self.docks.show("io")
        self.canvas.use("select")

    def _choose_stage(self) -> None:
        if (spherical := bool(self.document.study.sphere)) != self.stage.currentIndex():
            self.stage.setCurrentIndex(spherical)
            for name in commands.PLANAR_ONLY:
                self.commands[name].setEnabled(not spherical)
        if spherical:
            self.hint.setText("Drag to turn the sphere. The inspector has the twists.")

    def _tool_changed(self, current: str) -> None:
        for name in TOOLS:
            self.commands[name].setChecked(name == current)
        self.canvas.setFocus()

    def _inspect(self) -> None:
        if self.document.selection and isinstance(inspector := self.docks.show("inspector"), Inspector):
            inspector.focus_first()

    def _option_changed(self, name: str) -> None:
        if name in self.commands and self.commands[name].isCheckable() and name not in TOOLS:
            self.commands[name].setChecked(self.document.options.is_on(cast(Switch, name)))
        if name == "dark":
            theme.apply(self.document.options.theme)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        importing.take_file(self, next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        self.playback.play(False)
        self.settings.setValue("geometry", self.saveGeometry())
        self.settings.setValue("layout", self.saveState())
        for dialog in self.dialogs.values():
            dialog.close()
        for job in self.findChildren(Job):
            job.cancel()
        self.files.recovery.clear()
        self.document.history.blockSignals(True)  # it clears itself when it is destroyed, and would say so
        finish_all()
