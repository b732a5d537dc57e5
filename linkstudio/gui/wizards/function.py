"""A four-bar through three precision points of y = f(x)."""

from PySide6.QtWidgets import QDialog, QFormLayout

from linkstudio.errors import LinkStudioError
from linkstudio.gui.charts.chart import Axis, Chart, Series
from linkstudio.gui.charts.view import ChartView
from linkstudio.gui.widgets import Field, button, having, label
from linkstudio.gui.window import Window
from linkstudio.model.arrange import merge
from linkstudio.synthesis.precision import three_points


class FunctionWizard(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        having(self, windowTitle="Function")
        self._window, self.view, self.problem = window, ChartView(), label(role="problem")
        self.fields = [Field("y =", "2 + tan(x/(x^2 + 1))"), Field("x from", "-0.5"), Field("x to", "2")]
        self.insert = button("Insert", self.accept)
        form = QFormLayout(self)
        for field in self.fields:
            form.addRow(field.accessibleName(), field)
            field.textChanged.connect(self._solve)
        for widget in (self.view, self.problem, self.insert):
            form.addRow(widget)
        self._solve()

    def _solve(self) -> None:
        try:
            self.found = three_points(self.fields[0].text(), self.fields[1].number(), self.fields[2].number())
            series = [
                Series(self.found.x, self.found.error),
                Series(self.found.nodes, 0 * self.found.nodes, style="dot"),
            ]
            self.view.show_charts([Chart(Axis("x"), Axis("error (°)"), series)], self._window.document.options.theme)
            self.problem.clear()
        except LinkStudioError as error:
            self.problem.setText(str(error))
        self.problem.setVisible(bool(self.problem.text()))
        self.insert.setEnabled(not self.problem.text())

    def accept(self) -> None:
        self._window.document.edit("Insert linkage", lambda design: merge(design, self.found.design)[0])
        self._window.canvas.fit()
        super().accept()
