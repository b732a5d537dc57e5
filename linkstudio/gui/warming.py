"""Import in the background, once the window is up, what would hold it when a panel or a design first needs it."""

from functools import partial

from PySide6.QtCore import QObject, QTimer

from linkstudio.gui.jobs import start_thread

_AFTER = 300  # milliseconds from the first paint


def warm_up(window: QObject) -> None:
    begin = partial(start_thread, _import_slow_modules)
    QTimer.singleShot(0, window, lambda: QTimer.singleShot(_AFTER, window, begin))


def _import_slow_modules() -> None:
    """None of them uses Qt. What only a job needs, such as sympy or ezdxf, that job imports."""
    # ruff: noqa: F401, I001
    import linkstudio.synthesis.verdict
    import linkstudio.analysis.values
    import linkstudio.exports.view_table
    import linkstudio.files.tables.reader
    import linkstudio.files.curves
    import linkstudio.synthesis.tasks
    import linkstudio.synthesis.function.solve
    import linkstudio.synthesis.tuner.results
    import linkstudio.analysis.circuits.advice
    import linkstudio.fabrication.stacking.stacker
    import scipy.interpolate
    import scipy.spatial
