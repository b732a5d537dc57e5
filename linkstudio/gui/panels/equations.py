"""The six IO equations, typeset, and their derivation."""

import html

from PySide6.QtWidgets import QApplication, QLayout

from linkstudio.analysis.fourbar import typeset
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.gui.panels.derivations import Derivations
from linkstudio.gui.panels.formulas import formula, show_html, text_browser
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import Details, button, choice, column, label, row
from linkstudio.render.charts.io import missing

_FORMS = {"both": "Both forms", "symbols": "Symbols", "numbers": "Numbers"}
_NOTATION = (
    "The θ are the joints' Denavit-Hartenberg angles, each from one link to the next, and the d are slides' travels. "
    "The a are the links' lengths and the τ their twists, with α = tan(τ/2)."
)

# Significant digits
_SHORT = 5  # of an equation on show, which must fit a narrow dock
_READABLE = 6
_EXACT = 17  # enough to give back the very same float


class EquationsPanel(Panel):
    def build(self) -> QLayout:
        self.text = text_browser("Equations")
        self.derivations = Derivations(self)
        self.form = choice(_FORMS, lambda _: self.invalidate(), "In symbols, or with this design's numbers")
        buttons = [
            button("LaTeX", lambda: self.copy(latex=True), "Copy the equations as LaTeX"),
            button("Python", lambda: self.copy(latex=False), "Copy the equations as Python"),
            button("Derive…", self.derive, "From the DH table to each equation, step by step"),
        ]
        self.details = Details(column(label(_NOTATION, "muted", wrap=True), margin=6))
        layout = column(row(self.form, *buttons, margin=4), self.text, self.details)
        layout.setStretchFactor(self.text, 1)
        return layout

    def _polynomials(self, chain: Chain, pair: str, digits: int) -> list[str]:
        """The left side of a pair's equation, in each form that is chosen."""
        forms = []
        if self.form.currentData() != "numbers":
            forms.append(typeset.in_symbols(chain.kind, pair))
        if self.form.currentData() != "symbols":
            forms.append(typeset.in_numbers(chain, pair, digits))
        return forms

    def _definitions(self, chain: Chain, digits: int) -> list[str]:
        if self.form.currentData() == "numbers":
            return []
        return typeset.parameters(chain, digits) + typeset.definitions(chain.kind)

    def refresh(self) -> str | None:
        study = self.document.study
        chain = study.any_chain
        if not chain or chain.flaw:
            return missing(study, "The six input-output equations")
        joints = ", ".join(f"{chain.symbol(i)} at {html.escape(name)}" for i, name in enumerate(study.joint_names))
        parts = [f"<p>Each equation ties two joints together: {joints}. For an angle, <i>v</i> = tan(θ/2).</p>"]
        for pair in chain.pairs():
            parts += [f"<p style='margin: 8px 0 0 0'><b>{typeset.rich(pair).replace('−', '–')}</b></p>"]
            parts += [formula(f"{text} = 0") for text in self._polynomials(chain, pair, _SHORT)]
        if definitions := self._definitions(chain, _READABLE):
            parts += ["<p><b>where</b></p>", *map(formula, definitions)]
        show_html(self.text, "".join(parts))
        return None

    def _as_latex(self, chain: Chain) -> str:
        lines = self._definitions(chain, _READABLE)
        for pair in chain.pairs():
            lines += [f"{polynomial} = 0" for polynomial in self._polynomials(chain, pair, _READABLE)]
        body = " \\\\\n".join(typeset.latex(line) for line in lines)
        return "\\begin{gather*}\n" + body + "\n\\end{gather*}\n"

    def _as_python(self, chain: Chain) -> str:
        lines = self._definitions(chain, _EXACT)
        for pair in chain.pairs():
            first, second = pair.split("-")
            lines.append(f"def io_{first}_{second}({first}, {second}):")
            lines.append(f"    return {self._polynomials(chain, pair, _EXACT)[0]}")
        return "\n".join(lines) + "\n"

    def copy(self, latex: bool) -> None:
        if chain := self.document.study.any_chain:
            QApplication.clipboard().setText(self._as_latex(chain) if latex else self._as_python(chain))
            self.document.announced.emit("Copied the equations.")

    def derive(self) -> None:
        if chain := self.document.study.any_chain:
            self.derivations.show_chain(chain)
