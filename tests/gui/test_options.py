"""The window's options announce their changes, and the switches outlast the window."""

from dataclasses import fields, replace

from PySide6.QtCore import QSettings

from linkstudio.gui.options import SWITCHES, OptionStore
from linkstudio.render.options import Options


def test_every_flag_but_those_of_what_is_on_show_is_a_switch():
    flags = {field.name for field in fields(Options) if isinstance(field.default, bool)}
    assert set(SWITCHES) == flags - {"arm_panel_open", "making", "plot_bands"}


def test_each_change_is_announced_once_and_only_switches_are_remembered(tmp_path):
    settings = QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat)
    store = OptionStore(settings)
    heard = []
    store.changed.connect(heard.append)
    store.switch("grid", False)
    store.switch("grid", False)
    store.set(replace(store.current, slice_axes="01"))
    assert heard == ["grid", "slice_axes"]
    assert settings.allKeys() == ["options/grid"]
    assert OptionStore(settings).current == Options(grid=False)
