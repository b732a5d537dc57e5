"""A window's options: it announces each change, and remembers the switches for the next start."""

from dataclasses import fields, replace
from typing import Any, Literal, get_args

from PySide6.QtCore import QObject, QSettings, Signal

from linkstudio.model.units import RATE_UNITS
from linkstudio.render.options import Options
from linkstudio.render.theme import Theme

# The fields of `Options` that a menu or a check box switches. Each is stored under its name.
Switch = Literal[
    "dark",
    "grid",
    "snap",
    "relations",
    "locks",
    "underlay",
    "names",
    "link_names",
    "lengths",
    "true_shapes",
    "traces",
    "ranges",
    "velocities",
    "accelerations",
    "forces",
    "transmission",
    "centres",
    "algebra",
    "envelopes",
    "measures",
    "workspace",
    "task",
    "whole_motion",
    "algebraic",
    "textbook",
    "static",
]
SWITCHES: tuple[Switch, ...] = get_args(Switch)


class OptionStore(QObject):
    """Read `current`; change it with ``store.set(replace(store.current, ...))``, or with `switch`."""

    changed = Signal(str)  # the name of the field

    def __init__(self, settings: QSettings | None = None, dark: bool = False) -> None:
        """`dark` holds until the user has chosen."""
        super().__init__()
        self._settings = settings
        self.current = Options(dark=dark)
        if settings:
            stored: dict[str, Any] = {
                name: settings.value(f"options/{name}", self.is_on(name), bool) for name in SWITCHES
            }
            rates = settings.value("options/rates")
            if rates in RATE_UNITS:
                stored["rates"] = rates
            self.current = Options(**stored)

    @property
    def theme(self) -> Theme:
        return self.current.theme

    def is_on(self, name: Switch) -> bool:
        return getattr(self.current, name)

    def switch(self, name: Switch, on: bool) -> None:
        change: dict[str, Any] = {name: on}
        self.set(replace(self.current, **change))

    def set(self, options: Options) -> None:
        old, new = vars(self.current), vars(options)
        self.current = options
        for name in (field.name for field in fields(Options)):
            if old[name] is new[name] or old[name] == new[name]:
                continue
            if self._settings and name in (*SWITCHES, "rates"):
                self._settings.setValue(f"options/{name}", new[name])
            self.changed.emit(name)

    def set_quietly(self, options: Options) -> None:
        """Keep something for exports to use, without telling the views."""
        self.current = options
