"""A coupler curve's special points in plain words, and its algebra under Details."""

from PySide6.QtWidgets import QApplication, QLayout

from linkstudio.analysis.fourbar import typeset
from linkstudio.analysis.fourbar.coupler import CouplerCurve, Plucker
from linkstudio.analysis.study import PlanarStudy
from linkstudio.gui.panels.formulas import formula, show_html, text_browser
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import Details, button, choice, column, fill, option_box, row, short

_MEANINGS = {
    "crunode": "the curve crosses itself, or its other circuit",
    "acnode": "there is a lone point of its equation, never reached",
    "cusp": "the point stops and turns back",
}
NOTHING = (
    "Trace a point on the coupler of a four-bar with four pins (press T) to see its curve's crossings and equation."
)
_DIGITS = 6  # of the coefficients on show; a copy has them all


def _place(point: complex, size: float) -> str:
    return f"({short(point.real, size)}, {short(point.imag, size)})"


def _special_points_html(curve: CouplerCurve, size: float) -> str:
    lines = [f"At {_place(node.at, size)} {_MEANINGS[node.kind]}." for node in curve.nodes]
    words = "<br>".join(lines) or "The curve has no crossing and no sharp point."
    return f"<p><b>Crossings and sharp points</b><br>{words}</p>"


def _double_points_html(curve: CouplerCurve, size: float) -> str:
    lines = [f"{node.kind} at {_place(node.at, size)}" for node in curve.nodes]
    return f"<p><b>Real double points</b><br>{'<br>'.join(lines) or 'None.'}</p>"


def _foci_html(curve: CouplerCurve, size: float) -> str:
    if curve.circle_of_foci:
        centre, radius = curve.circle_of_foci
        words = f"Centre {_place(centre, size)}, radius {radius:.6g}."
    else:
        words = "It is the ground line."
    return f"<p><b>Circle of foci</b><br>{words}</p>"


def _plucker_html(curve: CouplerCurve) -> str:
    words = "Complex points count too."
    if len(curve.components) > 1:
        words += " The curve splits; each part has a column."
    rows = ""
    for index, name in enumerate(Plucker._fields):
        title = name.removeprefix("curve_").replace("_", " ")
        cells = "".join(f"<td align=right>&nbsp;&nbsp;&nbsp;{part[index]}</td>" for part in curve.components)
        rows += f"<tr><td>{title}</td>{cells}"
    return f"<p><b>Plücker numbers</b><br>{words}</p><table>{rows}</table>"


def _sextic_html(curve: CouplerCurve, units: str) -> str:
    equation = f"{typeset.polynomial(curve.sextic, _DIGITS)} = 0"
    return f"<p><b>The sextic</b>, in {units}</p>{formula(equation)}"


class CouplerPanel(Panel):
    def build(self) -> QLayout:
        self.text = text_browser("Coupler curve")
        self.algebra = text_browser("The coupler curve's algebra")
        self.details = Details(self.algebra, "Details: the equation and its algebra")
        self.point = choice({}, lambda _: self.invalidate(), "The traced point")
        shown = option_box(
            self.options, "algebra", "On the sketch", "Both circuits, the circle of foci and the double points"
        )
        shown.clicked.connect(self._fit_canvas)
        latex = button("LaTeX", lambda: self.copy(latex=True), "Copy the curve's equation as LaTeX")
        python = button("Python", lambda: self.copy(latex=False), "Copy the curve's equation as Python")
        layout = column(row(self.point, shown, latex, python, margin=4), self.text, self.details)
        layout.setStretchFactor(self.text, 1)
        layout.setStretchFactor(self.details, 3)
        return layout

    @property
    def _curve(self) -> CouplerCurve:
        return self.document.study.coupler_curves[self.point.currentData()]

    def _fit_canvas(self, with_nodes: bool) -> None:
        self.fit_wanted.emit([node.at for node in self._curve.nodes] if with_nodes else [])

    def refresh(self) -> str | None:
        study = self.document.study
        if not isinstance(study, PlanarStudy) or not study.coupler_curves:
            return NOTHING
        fill(self.point, {name: name for name in study.coupler_curves}, self.point.currentData())
        sections = [
            _double_points_html(self._curve, study.design.size),
            _foci_html(self._curve, study.design.size),
            _plucker_html(self._curve),
            _sextic_html(self._curve, study.design.units),
        ]
        show_html(self.text, _special_points_html(self._curve, study.design.size))
        show_html(self.algebra, "".join(sections))
        return None

    def copy(self, latex: bool) -> None:
        python = typeset.polynomial(self._curve.sextic)
        QApplication.clipboard().setText(f"{typeset.latex(python)} = 0" if latex else python)
        self.document.announced.emit("Copied the curve's equation.")
