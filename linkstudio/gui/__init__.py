"""The window: a canvas, panels, wizards and dialogs, around one document."""

import os

os.environ.setdefault("PYQTGRAPH_QT_LIB", "PySide6")
os.environ.setdefault("QT_API", "pyside6")
