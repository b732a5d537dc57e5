"""The plot on the function wizard's first page: a function, its quick fit, and its handles if it is drawn."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Signal

from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.wizards.function_editor import FunctionEditor
from linkstudio.render.charts.chart import Axis, Chart, Series
from linkstudio.render.charts.tasks import function_chart
from linkstudio.render.theme import Theme
from linkstudio.synthesis.function.measuring import Fit

# A drawn function lives in the unit square. Its plot has room round that, and a handle may go anywhere in the plot.
_DRAWN_X = (-0.04, 1.04)
_DRAWN_Y = (-0.3, 1.3)


class FunctionPlot(ChartView):
    handle_moved = Signal()

    def __init__(self, editor_in_front: Callable[[], FunctionEditor]) -> None:
        super().__init__()
        self._editor_in_front = editor_in_front
        self._held_handle: int | None = None
        self.picked.connect(self._drag_handle)

    def show_fit(self, fit: Fit | None, theme: Theme) -> None:
        chart = function_chart(fit) if fit else Chart(Axis("x"), Axis("y"))
        editor = self._editor_in_front()
        if editor.is_drawn:
            handles = Series(editor.handles.real, editor.handles.imag, "text", "drag these", "ring")
            chart = Chart(Axis("x", _DRAWN_X), Axis("y", _DRAWN_Y), [*chart.series, handles])
        self.show_charts([chart], theme)

    def _drag_handle(self, _: int, x: float, y: float, done: bool) -> None:
        """The handle that is nearest in x at the start of a drag follows it up and down."""
        editor = self._editor_in_front()
        if not editor.is_drawn:
            return
        held = self._held_handle
        if held is None:
            held = int(abs(editor.handles.real - x).argmin())
        editor.handles.imag[held] = np.clip(y, *_DRAWN_Y)
        self._held_handle = None if done else held
        self.handle_moved.emit()
