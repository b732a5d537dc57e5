"""Check, without importing Qt, that Qt can start: Qt itself would abort the process instead of saying why.

This uses only the standard library, and the launcher runs it as ``python -m linkstudio.desktop``.
"""

import ctypes
import os
import shutil
import sys
from pathlib import Path

from linkstudio.errors import LinkStudioError

# Each library that Qt takes from a Linux system, and its package for apt, dnf and pacman.
_ALWAYS = {
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libfontconfig.so.1": ("fontconfig", "fontconfig", "fontconfig"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
_FOR_A_WINDOW = {
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util", "xcb-util"),
    **{
        f"libxcb-{name}.so.{version}": (f"libxcb-{name}{version}", "libxcb", "libxcb")
        for name, version in (
            ("randr", 0),
            ("render", 0),
            ("shape", 0),
            ("shm", 0),
            ("sync", 1),
            ("xfixes", 0),
            ("xkb", 1),
        )
    },
}
_INSTALLERS = (
    ("apt-get", "apt-get update && {sudo}apt-get install -y"),
    ("dnf", "dnf install -y"),
    ("pacman", "pacman -S --needed --noconfirm"),
)
_HEADLESS = "These commands work without one: linkstudio simulate, analyze, assemblies, trace, synth and export."


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_libraries(window: bool) -> list[str]:
    if sys.platform != "linux":
        return []
    return [name for name in {**_ALWAYS, **(_FOR_A_WINDOW if window else {})} if not _loads(name)]


def install_command(libraries: list[str]) -> str | None:
    """The one shell line that installs libraries here, if the system's package manager is a known one."""
    sudo = "" if os.geteuid() == 0 else "sudo "
    for column, (program, line) in enumerate(_INSTALLERS):
        if shutil.which(program):
            packages = dict.fromkeys({**_ALWAYS, **_FOR_A_WINDOW}[name][column] for name in libraries)
            return f"{sudo}{line.format(sudo=sudo)} {' '.join(packages)}"
    return None


def require_libraries(window: bool) -> None:
    if missing := missing_libraries(window):
        command = install_command(missing)
        advice = f"This installs them:\n\n    {command}" if command else "Install them with your package manager."
        raise LinkStudioError(f"Qt needs system libraries that are missing: {', '.join(missing)}. {advice}")


def require_display() -> None:
    """Raise an error that says what to do, unless a window can open."""
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if sys.platform != "linux" or not (platform or "xcb").startswith(("xcb", "wayland")):
        require_libraries(window=False)
        return
    display, socket = os.environ.get("DISPLAY"), os.environ.get("WAYLAND_DISPLAY")
    wayland = bool(socket and platform != "xcb" and Path(os.environ.get("XDG_RUNTIME_DIR", ""), socket).exists())
    if not display and not wayland:
        raise LinkStudioError(f"There is no display to open a window on. {_HEADLESS}")
    require_libraries(window=not wayland)
    if not wayland and not _x_answers():
        raise LinkStudioError(f"The display {display} does not answer. {_HEADLESS}")


def _x_answers() -> bool:
    """The connection stays open: a server that loses its only client may reset just as Qt connects."""
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))


if __name__ == "__main__":
    if libraries := missing_libraries(window="--window" in sys.argv):
        print(install_command(libraries) or "")
