"""The main window, which puts the document, the canvas, the panels and the commands together."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QByteArray, QPoint, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QMenu,
    QSizePolicy,
    QStackedWidget,
    QTabWidget,
    QToolBar,
    QToolButton,
)

from linkstudio.gui import commands
from linkstudio.gui.actions import Actions
from linkstudio.gui.canvas.widget import TOOLS, Canvas
from linkstudio.gui.dialogs.opening import Dialogs
from linkstudio.gui.docks import Docks
from linkstudio.gui.document import Document
from linkstudio.gui.file_commands import FileCommands
from linkstudio.gui.icons import icon
from linkstudio.gui.importing import SketchImports
from linkstudio.gui.jobs import Job, finish_all
from linkstudio.gui.options import OptionStore
from linkstudio.gui.panels.inspector import Inspector
from linkstudio.gui.play_bar import PlayBar
from linkstudio.gui.playback import Playback
from linkstudio.gui.sphere_view import SphereView
from linkstudio.gui.tool_families import add_family
from linkstudio.gui.widgets import column, holder, label, with_properties
from linkstudio.gui.workspace_bar import add_workspaces, fill_panel_menu
from linkstudio.gui.workspaces import Workspace
from linkstudio.model.spherical import SphericalDesign
from linkstudio.render import theme

_FIRST_SIZE = QSize(1500, 900)  # if the screen has room
_TITLE_BAR = 30  # pixels
_MESSAGE_TIME = 4000  # milliseconds
_further_windows: list[Window] = []  # nothing else holds them


class Window(QMainWindow):
    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self.settings = settings
        dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.document = Document(OptionStore(settings, dark=dark))
        theme.apply(self.document.options.theme)
        self.playback = Playback(self.document)
        self.canvas = Canvas(self.document, self.playback)
        self.files = FileCommands(self, self.document, self.playback, settings)
        self.docks = Docks(self, self.document, self.playback, self.canvas, self.files)
        self.imports = SketchImports(self.document, self.canvas, self.files, self.docks)
        self.commands = Actions(self.document.options, self)
        self.dialogs = Dialogs(self, self.document, self.playback, self.files, self.commands, self._is_making)
        self._make_menus()
        main_bar = self._make_tool_bar("Main", Qt.ToolBarArea.TopToolBarArea, commands.MAIN_BAR, icon_size=20)
        add_workspaces(main_bar, self.commands, self.docks.arrangement)
        tool_bar = self._make_tool_bar("Tools", Qt.ToolBarArea.LeftToolBarArea, commands.TOOL_BAR, icon_size=22)
        for family in commands.TOOL_FAMILIES:
            add_family(tool_bar, [self.commands[name] for name in family])
        self._make_centre()
        self._make_status_bar()
        self._connect()
        self.setAcceptDrops(True)
        self._restore_layout()
        self.canvas.use("select")
        self._show_history()

    def begin(self, path: str | None = None) -> None:
        """Show the file that was asked for, or the last one, or else a moving example."""
        recent = self.files.recent
        if not path and recent and Path(recent[0]).is_file():
            path = recent[0]
        if not path:
            self.files.open_example("crank-rocker")
        self.show()
        if path:
            self.files.open(path)  # after showing, since it may have something to say
        self.canvas.setFocus()
        QTimer.singleShot(0, self, self.offer_recovery)

    def new_window(self) -> Window:
        window = Window(self.settings)
        _further_windows.append(window)
        window.move(self.pos() + QPoint(_TITLE_BAR, _TITLE_BAR))
        window.show()
        return window

    def offer_recovery(self) -> None:
        self.files.offer_recovery(lambda: self.new_window().files)

    def _make_menus(self) -> None:
        menus = {
            "&File": commands.file_menu(
                self.files, self.imports, self.dialogs, self._export, self.new_window, self.close
            ),
            "&Edit": commands.edit_menu(self.document, self.docks.undoing, self.canvas, self.imports),
            "&Draw": commands.draw_menu(self.canvas),
            "&Motion": commands.motion_menu(self.document, self.playback, self.docks, self._type_input),
            "&View": commands.view_menu(self.canvas, self.docks),
            "&Panels": commands.panels_menu(self.docks),
            "&Synthesise": commands.synthesise_menu(self.document, self.docks),
            "&Help": commands.help_menu(self.dialogs),
        }
        self.commands.make_menus(self.menuBar(), menus)
        tools = QActionGroup(self)
        tools.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)  # a panel's tool has no button
        for name in TOOLS:
            self.commands[name].setCheckable(True)
            tools.addAction(self.commands[name])
        self.context_menu = QMenu(self)
        self.commands.fill(self.context_menu, commands.CONTEXT_MENU)

    def _make_tool_bar(
        self, title: str, area: Qt.ToolBarArea, groups: Iterable[Iterable[str]], icon_size: int
    ) -> QToolBar:
        bar = with_properties(QToolBar(title, self, movable=False), objectName=title)
        bar.setIconSize(QSize(icon_size, icon_size))
        bar.toggleViewAction().setVisible(False)
        self.commands.fill(bar, groups)
        self.addToolBar(area, bar)
        for name in commands.LABELLED:
            button = bar.widgetForAction(self.commands[name])
            if isinstance(button, QToolButton):
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return bar

    def createPopupMenu(self) -> QMenu:
        """For a right click on a toolbar or on a panel's title."""
        menu = QMenu(self)
        fill_panel_menu(self.docks.arrangement, menu)
        return menu

    def _make_centre(self) -> None:
        """The stage shows the canvas, or for a spherical design the sphere, unless a wizard needs the canvas."""
        self.play_bar = PlayBar(self.document, self.playback, [self.commands[name] for name in commands.PLAY_BAR])
        self._sphere = SphereView(self.document)
        self._was_spherical = False
        self.stage = QStackedWidget()
        self.stage.addWidget(self.canvas)
        self.stage.addWidget(self._sphere)
        centre = column(self.stage, self.play_bar)
        centre.setSpacing(0)
        self.setCentralWidget(holder(centre))

    def _make_status_bar(self) -> None:
        self.hint = label()
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._coordinates = label(role="muted")
        self._coordinates.setFixedSize(170, self.fontMetrics().height())
        self._coordinates.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.statusBar().addWidget(self.hint, 1)
        self.statusBar().addPermanentWidget(self._coordinates)

    def _connect(self) -> None:
        self.canvas.hinted.connect(self.hint.setText)
        self.canvas.pointed.connect(self._coordinates.setText)
        self.canvas.menu_wanted.connect(self.context_menu.popup)
        self.canvas.tool_changed.connect(self._choose_stage)
        self.canvas.tool_changed.connect(self._show_tool)
        self.canvas.inspector_wanted.connect(self._focus_inspector)
        self.document.announced.connect(self._show_message)
        self.document.changed.connect(self.statusBar().clearMessage)  # it was about the design as it had been
        self.document.changed.connect(self._choose_stage)
        self.document.saved.connect(self._show_history)
        self.document.opened.connect(self._show_history)
        self.document.opened.connect(self._choose_stage)
        self.document.history.cleanChanged.connect(self._show_history)
        self.docks.command_wanted.connect(lambda name: self.commands[name].trigger())
        self.docks.undoing.changed.connect(self._show_history)
        self.document.options.changed.connect(self._follow_theme)
        self.playback.toggled.connect(self._show_playing)

    def _restore_layout(self) -> None:
        """As the user left it, or else as it is at first."""
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        room = self.screen().availableSize() - QSize(0, _TITLE_BAR)
        self.resize(_FIRST_SIZE.boundedTo(room))
        geometry = self.settings.value("geometry")
        if isinstance(geometry, QByteArray):
            self.restoreGeometry(geometry)
        self.docks.arrangement.restore(self.settings)

    def _export(self) -> None:
        """Offer first the view of the panel that was last used."""
        self.dialogs.show_export(self.docks.focused_view())

    def _is_making(self) -> bool:
        return self.docks.arrangement.workspace is Workspace.MAKE

    def _type_input(self) -> None:
        self.play_bar.type_input()

    def _show_message(self, words: str) -> None:
        self.statusBar().showMessage(words, _MESSAGE_TIME)

    def _show_history(self) -> None:
        """The title, with a mark for unsaved changes, and what Undo and Redo would do."""
        title = self.document.title.replace("[*]", "[*][*]")  # Qt puts its mark at a single [*]
        self.setWindowTitle(f"{title}[*] – LinkStudio")
        self.setWindowModified(not self.document.history.isClean())
        undoing = self.docks.undoing
        history = undoing.stack
        self.commands["undo"].setEnabled(history.canUndo())
        self.commands["undo"].setText(undoing.menu_text("&Undo", history.undoText()))
        self.commands["redo"].setEnabled(history.canRedo())
        self.commands["redo"].setText(undoing.menu_text("&Redo", history.redoText()))

    def _show_playing(self, playing: bool) -> None:
        self.commands["play"].setIcon(icon("pause-fill" if playing else "play-fill"))

    def _show_tool(self, current: str) -> None:
        for name in TOOLS:
            self.commands[name].setChecked(name == current)
        self.canvas.setFocus()

    def _choose_stage(self) -> None:
        spherical = isinstance(self.document.study.subject, SphericalDesign)
        wanted = self._sphere if spherical and not self.canvas.overlay else self.canvas
        self.stage.setCurrentWidget(wanted)
        if spherical != self._was_spherical:
            self._was_spherical = spherical
            for name in commands.PLANAR_ONLY:
                self.commands[name].setEnabled(not spherical)
        if wanted is self._sphere:
            self.hint.setText("Drag to turn the sphere. The inspector has the twists.")

    def _focus_inspector(self) -> None:
        if self.document.selection:
            inspector = self.docks.show("inspector", here=True)
            assert isinstance(inspector, Inspector)
            inspector.focus_first()

    def _follow_theme(self, option: str) -> None:
        if option == "dark":
            theme.apply(self.document.options.theme)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _local_files(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open(_local_files(event)[0])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        self.playback.pause()
        self.settings.setValue("geometry", self.saveGeometry())
        self.docks.arrangement.save(self.settings)
        self.dialogs.close_all()
        for job in self.findChildren(Job):
            job.cancel()
        self.files.recovery.close()
        self.docks.undoing.blockSignals(True)
        self.document.history.blockSignals(True)  # it clears itself when it is destroyed, and would say so
        finish_all()


def _local_files(event: QDropEvent) -> list[str]:
    return [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
