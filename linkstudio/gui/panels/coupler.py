"""A coupler curve's equation, double points and Plücker numbers."""

from functools import partial

from PySide6.QtWidgets import QApplication, QLayout

from linkstudio.analysis.fourbar import typeset
from linkstudio.analysis.fourbar.coupler import CouplerCurve, Plucker
from linkstudio.gui.panels.equations import formula, page, show_html
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import button, choice, column, fill, option_box, row, short

_MEANINGS = {
    "crunode": "the curve crosses itself",
    "acnode": "a lone point, never reached",
    "cusp": "the point stops and turns back",
}


class CouplerPanel(Panel):
    def build(self) -> QLayout:
        self.text, self.point = page("Coupler curve"), choice({}, lambda _: self.invalidate(), "The traced point")
        shown = option_box(
            self.options, "algebra", "On the sketch", "Both circuits, the circle of foci and the double points"
        )
        shown.clicked.connect(lambda: self.fit_wanted.emit([node.at for node in self._curve.nodes] * shown.isChecked()))
        buttons = (button(name, partial(self.copy, name), f"Copy the sextic as {name}") for name in ("LaTeX", "Python"))
        return column(row(self.point, shown, *buttons, margin=4), self.text)

    @property
    def _curve(self) -> CouplerCurve:
        return self.document.study.coupler_curves[self.point.currentData()]

    def refresh(self) -> str | None:
        study = self.document.study
        if not study.coupler_curves:
            return "Trace a point on the coupler of a four-bar with four pins (press T) to see its curve's algebra."
        fill(self.point, {name: name for name in study.coupler_curves}, self.point.currentData())
        curve = self._curve

        def place(z: complex) -> str:
            return f"({short(z.real, study.design.size)}, {short(z.imag, study.design.size)})"

        nodes = [f"{node.kind} at {place(node.at)}: {_MEANINGS[node.kind]}" for node in curve.nodes]
        circle = curve.circle_of_foci
        foci = f"Centre {place(circle[0])}, radius {circle[1]:.6g}." if circle else "It is the ground line."
        numbers = "".join(
            f"<tr><td>{name.removeprefix('curve_').replace('_', ' ')}</td>"
            + "".join(f"<td align=right>&nbsp;&nbsp;&nbsp;{part[i]}</td>" for part in curve.components)
            for i, name in enumerate(Plucker._fields)
        )
        split = " The curve splits; each part has a column." * (len(curve.components) > 1)
        show_html(
            self.text,
            f"<p><b>Real double points</b><br>{'<br>'.join(nodes) or 'None.'}</p><p><b>Circle of foci</b><br>{foci}</p>"
            f"<p><b>Plücker numbers</b><br>Complex points count too.{split}</p><table>{numbers}</table>"
            f"<p><b>The sextic</b>, in {study.design.units}</p>{formula(typeset.polynomial(curve.sextic, 6) + ' = 0')}",
        )
        return None

    def copy(self, form: str) -> None:
        text = typeset.polynomial(self._curve.sextic)
        QApplication.clipboard().setText(typeset.latex(text) + " = 0" if form == "LaTeX" else text)
        self.document.announced.emit("Copied the sextic.")
