"""What the user has switched on. The window remembers these; an export starts from the defaults."""

from typing import Any

from PySide6.QtCore import QObject, QSettings, Signal

from linkstudio.render.theme import DARK, LIGHT, Theme

DEFAULTS: dict[str, Any] = {
    "dark": False,
    "grid": True,
    "snap": True,
    "relations": True,
    "locks": True,
    "names": True,
    "lengths": False,
    "traces": True,
    "ranges": True,
    "velocities": False,
    "transmission": False,
    "centres": False,
    "algebra": False,
    "envelopes": True,
    "workspace": True,
    "task": True,
    "underlay": True,
    "algebraic": False,
    "textbook": False,
}


class Options(QObject):
    changed = Signal(str)

    def __init__(self, settings: QSettings | None = None, **values: Any) -> None:
        super().__init__()
        self._settings, self._values = settings, DEFAULTS | values
        for name, default in DEFAULTS.items() if settings else ():
            assert settings
            self._values[name] = settings.value(f"options/{name}", self._values[name], type(default))

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __setitem__(self, name: str, value: Any) -> None:
        if self._values.get(name) != value:
            self._values[name] = value
            if self._settings and name in DEFAULTS:
                self._settings.setValue(f"options/{name}", value)
            self.changed.emit(name)

    def note(self, name: str, value: Any) -> None:
        """Keep something for exports to use, without telling the views."""
        self._values[name] = value

    def get(self, name: str, default: Any = None) -> Any:
        """A choice that belongs to the open design, and is not remembered."""
        return self._values.get(name, default)

    def copy(self, **values: Any) -> "Options":
        return Options(None, **(self._values | values))

    @property
    def theme(self) -> Theme:
        return DARK if self["dark"] else LIGHT
