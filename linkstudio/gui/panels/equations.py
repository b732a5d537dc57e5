"""The six IO equations, typeset, and their derivation."""

import html
from typing import Any

from PySide6.QtWidgets import QApplication, QDialog, QLayout, QTextBrowser

from linkstudio.analysis.fourbar import typeset
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import button, choice, column, fill, label, row, with_properties
from linkstudio.render.charts.io import missing


def page(name: str) -> QTextBrowser:
    return with_properties(QTextBrowser(openLinks=False), accessibleName=name)


def show_html(browser: QTextBrowser, text: str) -> None:
    """Replace the text, and stay at the same place in it."""
    place = browser.verticalScrollBar().value()
    browser.setHtml(text)
    browser.verticalScrollBar().setValue(place)


def formula(python: str) -> str:
    return f'<p style="font-family: serif; font-size: 14px; margin: 3px 0 3px 10px">{typeset.rich(python)}</p>'


class Derivations(QDialog):
    def __init__(self, panel: Panel) -> None:
        super().__init__(panel)
        with_properties(self, windowTitle="Derivation")
        self.kind, self.job, self.text = "4R", Job(), page("Steps")
        self.pair = choice({}, lambda _: self.derive(), "The pair of joints")
        self.job.done.connect(self._show)
        self.setLayout(column(row(label("Equation"), self.pair, None), self.text, self.job, margin=8))
        self.resize(760, 620)

    def derive(self) -> None:
        kind, pair = self.kind, self.pair.currentData()

        def work(_: object) -> Any:
            from linkstudio.analysis.fourbar.derivation import derive

            return derive(kind, pair)

        self.text.setPlainText("Deriving…")
        self.job.start(work)

    def _show(self, derivation: Any) -> None:
        steps = enumerate(derivation.steps, 1)
        self.text.setHtml(
            "".join(
                f"<p><b>{i}.</b> {typeset.rich(words)}</p>" + "".join(map(formula, lines))
                for i, (words, lines) in steps
            )
        )


class EquationsPanel(Panel):
    def build(self) -> QLayout:
        self.text, self.derivations = page("Equations"), Derivations(self)
        forms = {"both": "Both forms", "symbols": "Symbols", "numbers": "Numbers"}
        self.form = choice(forms, lambda _: self.invalidate(), "In symbols, or with this design's numbers")
        buttons = [
            button("LaTeX", lambda: self.copy(latex=True), "Copy the equations as LaTeX"),
            button("Python", lambda: self.copy(latex=False), "Copy the equations as Python"),
            button("Derive…", self.derive, "From the DH table to each equation, step by step"),
        ]
        return column(row(self.form, *buttons, margin=4), self.text)

    def _forms(self, chain: Chain, pair: str, digits: int) -> list[str]:
        both = {"symbols": typeset.in_symbols(chain.kind, pair), "numbers": typeset.in_numbers(chain, pair, digits)}
        return [text for name, text in both.items() if self.form.currentData() in ("both", name)]

    def _definitions(self, chain: Chain, digits: int) -> list[str]:
        return (
            []
            if self.form.currentData() == "numbers"
            else typeset.parameters(chain, digits) + typeset.definitions(chain.kind)
        )

    def refresh(self) -> str | None:
        study = self.document.study
        if not (chain := study.any_chain) or chain.flaw:
            return missing(study, "The six input-output equations")
        joints = ", ".join(f"{chain.symbol(i)} at {html.escape(name)}" for i, name in enumerate(study.joint_names))
        parts = [f"<p>{chain.kind} chain, with <i>v</i> = tan(θ/2) and α = tan(τ/2): {joints}.</p>"]
        for pair in chain.pairs():
            parts += [f"<p style='margin: 8px 0 0 0'><b>{typeset.rich(pair).replace('−', '–')}</b></p>"]
            parts += [formula(f"{text} = 0") for text in self._forms(chain, pair, 5)]
        if definitions := self._definitions(chain, 6):
            parts += ["<p><b>where</b></p>", *map(formula, definitions)]
        show_html(self.text, "".join(parts))
        return None

    def copy(self, latex: bool) -> None:
        if not (chain := self.document.study.any_chain):
            return
        lines = self._definitions(chain, 6 if latex else 17)
        for pair in chain.pairs():
            head = f"def io_{pair.replace('-', '_')}({pair.replace('-', ', ')}):\n    return "
            lines += (
                [f"{text} = 0" for text in self._forms(chain, pair, 6)]
                if latex
                else [head + self._forms(chain, pair, 17)[0]]
            )
        text = (
            "\\begin{gather*}\n" + " \\\\\n".join(map(typeset.latex, lines)) + "\n\\end{gather*}"
            if latex
            else "\n".join(lines)
        )
        QApplication.clipboard().setText(text + "\n")
        self.document.announced.emit("Copied the equations.")

    def derive(self) -> None:
        if chain := self.document.study.any_chain:
            self.derivations.kind = chain.kind
            fill(self.derivations.pair, {pair: pair for pair in chain.pairs()})
            self.derivations.show()
            self.derivations.derive()
