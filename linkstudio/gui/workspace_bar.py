"""The end of the main toolbar: a button for each workspace, and a menu of the panels to keep in this one."""

from functools import partial

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from linkstudio.gui.actions import Actions
from linkstudio.gui.arrangement import Arrangement
from linkstudio.gui.icons import icon
from linkstudio.gui.panel_table import PANELS
from linkstudio.gui.widgets import with_properties
from linkstudio.gui.workspaces import Workspace


def fill_panel_menu(arrangement: Arrangement, menu: QMenu) -> None:
    """Every panel, grouped by where it lives. Those that are open in the current workspace are ticked."""

    def keep(name: str, wanted: bool) -> None:
        if wanted:
            arrangement.show(name, here=True)
        else:
            arrangement.close(name)

    menu.clear()
    menu.setToolTipsVisible(True)
    for workspace in Workspace:
        menu.addSeparator()
        for name, entry in PANELS.items():
            if entry.workspace is workspace:
                action = menu.addAction(entry.title)
                action.setToolTip(entry.tip)
                action.setCheckable(True)
                action.setChecked(arrangement.is_open(name))
                action.toggled.connect(partial(keep, name))


def add_workspaces(bar: QToolBar, actions: Actions, arrangement: Arrangement) -> None:
    gap = QWidget()
    gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar.addWidget(gap)
    group = QActionGroup(bar)
    for workspace in Workspace:
        action = actions[workspace.command]
        action.setCheckable(True)
        group.addAction(action)
        button = with_properties(QToolButton(), role="workspace")
        button.setDefaultAction(action)
        bar.addWidget(button)
    arrangement.switched.connect(lambda: actions[arrangement.workspace.command].setChecked(True))

    panels = with_properties(QToolButton(), toolTip="Choose the panels of this workspace", accessibleName="Panels")
    menu = QMenu(panels)
    menu.aboutToShow.connect(partial(fill_panel_menu, arrangement, menu))
    panels.setIcon(icon("layout"))
    panels.setMenu(menu)
    panels.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    bar.addSeparator()
    bar.addWidget(panels)
