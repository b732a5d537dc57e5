"""Start Qt, for the window or for an export with no display."""

import sys

from PySide6.QtWidgets import QApplication

from linkstudio import __version__


def start(headless: bool = False) -> QApplication:
    application = QApplication.instance()
    if isinstance(application, QApplication):
        return application
    application = QApplication(qt_arguments(headless))
    application.setApplicationName("LinkStudio")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("linkstudio")
    application.setStyle("Fusion")
    return application


def qt_arguments(headless: bool) -> list[str]:
    """macOS offers each word of the command line as a file to open, the launcher's script too, and Qt passes on
    those that are not among its own arguments. Elsewhere it is given none, so that it takes none for its options."""
    if sys.platform == "darwin":
        return ["linkstudio", *sys.orig_argv[1:], *sys.argv]
    if headless and sys.platform == "linux":
        return ["linkstudio", "-platform", "offscreen"]
    return ["linkstudio"]
