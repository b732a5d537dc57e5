"""Start Qt, for the window or for an export with no display."""

import sys

from PySide6.QtWidgets import QApplication

from linkstudio import __version__


def start(headless: bool = False) -> QApplication:
    application = QApplication.instance()
    if isinstance(application, QApplication):
        return application
    arguments = ["linkstudio"]
    if headless and sys.platform == "linux":
        arguments += ["-platform", "offscreen"]
    application = QApplication(arguments)
    application.setApplicationName("LinkStudio")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("linkstudio")
    application.setStyle("Fusion")
    return application
