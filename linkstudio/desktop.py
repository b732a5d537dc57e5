"""Check, without importing Qt, that Qt can start: Qt itself would abort the process instead of saying why.

This uses only the standard library, and the launcher runs it as ``python -m linkstudio.desktop``.
"""

import ctypes
import os
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from linkstudio.errors import LinkStudioError


class _Packages(NamedTuple):
    """The package that holds a library, for each package manager."""

    apt: str
    dnf: str
    pacman: str


# The libraries that Qt takes from a Linux system.
_ALWAYS = {
    "libGL.so.1": _Packages("libgl1", "libglvnd-glx", "libglvnd"),
    "libEGL.so.1": _Packages("libegl1", "libglvnd-egl", "libglvnd"),
    "libglib-2.0.so.0": _Packages("libglib2.0-0", "glib2", "glib2"),
    "libfontconfig.so.1": _Packages("fontconfig", "fontconfig", "fontconfig"),
    "libdbus-1.so.3": _Packages("libdbus-1-3", "dbus-libs", "dbus"),
    "libxkbcommon.so.0": _Packages("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
_FOR_A_WINDOW = {
    "libxkbcommon-x11.so.0": _Packages("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libX11-xcb.so.1": _Packages("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxcb-cursor.so.0": _Packages("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": _Packages("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": _Packages("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": _Packages("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": _Packages("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-util.so.1": _Packages("libxcb-util1", "xcb-util", "xcb-util"),
    "libxcb-randr.so.0": _Packages("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-render.so.0": _Packages("libxcb-render0", "libxcb", "libxcb"),
    "libxcb-shape.so.0": _Packages("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-shm.so.0": _Packages("libxcb-shm0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": _Packages("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": _Packages("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxcb-xkb.so.1": _Packages("libxcb-xkb1", "libxcb", "libxcb"),
}
_LIBRARIES = _ALWAYS | _FOR_A_WINDOW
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
    needed = _LIBRARIES if window else _ALWAYS
    return [library for library in needed if not _loads(library)]


def install_command(libraries: list[str]) -> str | None:
    """The one shell line that installs libraries here, if the system's package manager is a known one."""
    sudo = "" if os.geteuid() == 0 else "sudo "
    packages = [_LIBRARIES[library] for library in libraries]
    if shutil.which("apt-get"):
        command = f"{sudo}apt-get update && {sudo}apt-get install -y"
        names = [package.apt for package in packages]
    elif shutil.which("dnf"):
        command = f"{sudo}dnf install -y"
        names = [package.dnf for package in packages]
    elif shutil.which("pacman"):
        command = f"{sudo}pacman -S --needed --noconfirm"
        names = [package.pacman for package in packages]
    else:
        return None
    return " ".join([command, *dict.fromkeys(names)])


def require_libraries(window: bool) -> None:
    missing = missing_libraries(window)
    if missing:
        command = install_command(missing)
        advice = f"This installs them:\n\n    {command}" if command else "Install them with your package manager."
        raise LinkStudioError(f"Qt needs system libraries that are missing: {', '.join(missing)}. {advice}")


def require_display() -> None:
    """Raise an error that says what to do, unless a window can open."""
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    uses_display = not platform or platform.startswith(("xcb", "wayland"))
    if sys.platform != "linux" or not uses_display or (platform != "xcb" and _has_wayland()):
        require_libraries(window=False)
        return
    display = os.environ.get("DISPLAY")
    if not display:
        raise LinkStudioError(f"There is no display to open a window on. {_HEADLESS}")
    require_libraries(window=True)
    if not _x_answers():
        raise LinkStudioError(f"The display {display} does not answer. {_HEADLESS}")


def _has_wayland() -> bool:
    socket = os.environ.get("WAYLAND_DISPLAY")
    return bool(socket and Path(os.environ.get("XDG_RUNTIME_DIR", ""), socket).exists())


def _x_answers() -> bool:
    """The connection stays open: a server that loses its only client may reset just as Qt connects."""
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)


if __name__ == "__main__":
    libraries = missing_libraries(window="--window" in sys.argv)
    if libraries:
        print(install_command(libraries) or "")
