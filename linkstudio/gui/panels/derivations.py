"""The equations panel's dialog, which derives an IO equation step by step."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QWidget

from linkstudio.analysis.fourbar import typeset
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.formulas import formula, text_browser
from linkstudio.gui.widgets import choice, column, fill, fit_on_screen, label, row


def _derivation_html(kind: str, pair: str) -> str:
    from linkstudio.analysis.fourbar.derivation import derive  # imports SymPy, which takes seconds

    paragraphs = []
    for number, (words, formulas) in enumerate(derive(kind, pair).steps, 1):
        paragraphs.append(f"<p><b>{number}.</b> {typeset.rich(words)}</p>")
        paragraphs += [formula(each) for each in formulas]
    return "".join(paragraphs)


class Derivations(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Derivation")
        self._kind = ""
        self.pair = choice({}, self._derive, "The pair of joints")
        self.text = text_browser("Steps")
        self.job = Job()
        self.job.done.connect(self.text.setHtml)
        self.setLayout(column(row(label("Equation"), self.pair, None), self.text, self.job, margin=8))
        fit_on_screen(self, QSize(760, 620))

    def show_chain(self, chain: Chain) -> None:
        self._kind = chain.kind
        fill(self.pair, {pair: pair for pair in chain.pairs()})
        self.show()
        self._derive(self.pair.currentData())

    def _derive(self, pair: str) -> None:
        kind = self._kind
        self.text.setPlainText("Deriving…")
        self.job.start(lambda _: _derivation_html(kind, pair))
