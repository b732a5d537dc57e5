"""Commands as data, and the Qt actions that menus, toolbars, shortcuts and the palette share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QToolBar

from linkstudio.gui.icons import icon
from linkstudio.gui.options import SWITCHES, OptionStore, Switch

SEPARATOR = None


class Command(NamedTuple):
    """`keys` has a space between alternatives. The palette also finds it by its `words`."""

    name: str
    text: str
    run: Callable[[], object]
    keys: str = ""
    icon: str = ""
    tip: str = ""
    words: str = ""


class Toggle(NamedTuple):
    """A command that switches the option of its name."""

    name: Switch
    text: str
    keys: str = ""
    icon: str = ""
    tip: str = ""
    words: str = ""


class Submenu(NamedTuple):
    """A menu that is filled whenever it opens."""

    text: str
    fill: Callable[[QMenu], None]


class Group(NamedTuple):
    """A submenu of commands."""

    text: str
    commands: Sequence[Command]


MenuItem = Command | Toggle | Submenu | Group | None


class Listing(NamedTuple):
    """A command in plain words, as the palette and the shortcut sheet show it."""

    title: str
    menu: str
    keys: str
    tip: str
    run: Callable[[], object]
    words: str = ""
    minor: bool = False  # one of many alike, which the palette lists only when it is asked for


class Actions(QObject):
    """The action of each command, by the command's name."""

    def __init__(self, options: OptionStore, parent: QObject) -> None:
        super().__init__(parent)
        self._options = options
        self._actions: dict[str, QAction] = {}
        self.listings: list[Listing] = []  # in the menus' order
        options.changed.connect(self._show_option)

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def names(self) -> Iterable[str]:
        return self._actions.keys()

    def values(self) -> Iterable[QAction]:
        return self._actions.values()

    def make_menus(self, bar: QMenuBar, menus: Mapping[str, Sequence[MenuItem]]) -> None:
        for title, items in menus.items():
            menu = bar.addMenu(title)
            menu.setToolTipsVisible(True)
            for item in items:
                if item is None:
                    menu.addSeparator()
                elif isinstance(item, Submenu):
                    submenu = menu.addMenu(item.text)
                    submenu.aboutToShow.connect(partial(item.fill, submenu))
                elif isinstance(item, Group):
                    submenu = menu.addMenu(item.text)
                    submenu.setToolTipsVisible(True)
                    submenu.addActions([self._make_action(command, title) for command in item.commands])
                else:
                    menu.addAction(self._make_action(item, title))

    def fill(self, bar: QToolBar | QMenu, groups: Iterable[Iterable[str]]) -> None:
        """Add commands by name, with a separator between groups."""
        for index, names in enumerate(groups):
            if index > 0:
                bar.addSeparator()
            bar.addActions([self[name] for name in names])

    def _make_action(self, command: Command | Toggle, menu: str) -> QAction:
        action = QAction(command.text, self.parent())
        action.setShortcuts([QKeySequence(keys) for keys in command.keys.split()])
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(_tooltip(action.iconText(), keys, command.tip))
        if command.icon:
            action.setIcon(icon(command.icon))
        if isinstance(command, Toggle):
            action.setCheckable(True)
            action.setIconVisibleInMenu(False)
            action.setChecked(self._options.is_on(command.name))
            action.toggled.connect(lambda checked: self._options.switch(command.name, checked))
        else:
            action.triggered.connect(lambda: command.run())
        self._actions[command.name] = action
        title = command.text.replace("&", "").rstrip("…")
        self.listings.append(Listing(title, menu.replace("&", ""), keys, command.tip, action.trigger, command.words))
        return action

    def _show_option(self, name: str) -> None:
        """Keep a toggle true to its option, which a panel may have switched."""
        for switch in SWITCHES:
            if switch == name and name in self._actions:
                self[name].setChecked(self._options.is_on(switch))


def _tooltip(title: str, keys: str, tip: str) -> str:
    text = f"{title}  ({keys})" if keys else title
    return f"{text}\n{tip}" if tip else text
