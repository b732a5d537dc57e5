"""Freedom, and a four-bar's mobility classes and limit angles."""

import math

from PySide6.QtCore import QSize
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLayout, QSizePolicy, QWidget

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.recognition import TITLES
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import listing
from linkstudio.gui.options import OptionStore
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import column, holder, label, option_choice, scrolling, with_properties
from linkstudio.model.geometry import Floats, wrap
from linkstudio.render import painting
from linkstudio.render.hues import CLASS_HUES

Row = tuple[str, str, str, str]  # colour, joint, class, range

_CONVENTIONS = {False: "DH angles θ₁ to θ₄", True: "Textbook angles ψ, α, ζ, φ"}
_TERMS = (
    "A crank turns fully. A 0-rocker passes 0° but not 180°, a π-rocker 180° but not 0°, and a rocker neither.\n"
    "DH angles are the turns from one link to the next: 0° is stretched out.\n"
    "Textbook angles ψ and φ are those of the input and the output from the ground line, so ψ = θ₁ + 180°."
)
_VERDICTS = {"yes": "Grashof", "no": "Not Grashof", "change point": "Change point"}


def class_text(named: str) -> str:
    return named.replace("pi-", "π-")


def joint_rows(study: Study, values: Floats, textbook: bool) -> list[Row]:
    """For each joint: its colour, its name, its class and the range it is in."""
    chain, rows = study.chain, []
    assert chain
    for i, name in enumerate(study.joint_names):
        named, symbol = study.classes.get(i), chain.symbol(i)
        if named == mobility.IMPOSSIBLE:
            rows.append(("muted", f"{symbol} {name}", named, ""))
            continue
        low, high = mobility.range_holding(chain, i, values[i], named)
        hue = CLASS_HUES.get(named or "", "muted")
        if textbook and chain.kind == "4R":
            symbol = "ψαζφ"[i]
            if i == 0:
                named = {"0-rocker": "pi-rocker", "pi-rocker": "0-rocker"}.get(str(named), named)
            low, high = {0: (low + math.pi, high + math.pi), 3: (-high, -low)}.get(i, (low, high))
            shift = wrap((low + high) / 2 - 1e-9) + 1e-9 - (low + high) / 2
            low, high = low + shift, high + shift
        span = f"{math.degrees(low):.1f}° to {math.degrees(high):.1f}°" if named else f"{low:.4g} to {high:.4g}"
        span = "full turn" if named == "crank" else span.replace("-", "−")
        rows.append((hue, f"{symbol} {name}", class_text(named or "slide"), span))
    return rows


def headline(study: Study) -> tuple[str, str]:
    """What the mechanism is, and the verdict on it."""
    freedom, limits = study.mechanism.freedom, study.movement.input_range
    lines = [f"{freedom.dof} freedom{'s' * (freedom.dof != 1)}; Gruebler counts {freedom.gruebler}."]
    if isinstance(study, PlanarStudy) and (count := len(study.of_each_machine)) > 1:
        lines = [
            f"One of {count} machines, with {listing(sorted(study.mechanism.links), 3)}. Select another to follow it."
        ]
    lines = [] if study.sphere else lines
    title = (
        TITLES[study.architecture] if study.architecture else f"{len(study.mechanism.links) + 1} links, with the ground"
    )
    if study.chain and (row := mobility.table_row(study.chain)):
        title = row.name.capitalize()
        lines.insert(0, f"{_VERDICTS[row.grashof]}: row {row.number} of 27.")
    elif study.flaw:
        lines.insert(0, study.flaw)
    elif not study.chain and study.mechanism.circuit.moves:
        unit = f" {study.mechanism.input_unit}".replace(" °", "°")
        lines.append(
            f"The input goes from {limits[0]:.4g} to {limits[1]:.4g}{unit}." if limits else "The input never stops."
        )
    if freedom.dof != freedom.gruebler:
        lines.append("The count is off because some links or joints repeat what others do.")
    return title, "\n".join(lines)


class _Table(QWidget):
    """Painted as one widget, because it changes with every step of a drag."""

    def __init__(self, options: OptionStore) -> None:
        super().__init__()
        with_properties(self, toolTip=_TERMS, accessibleName="Joint classes")
        self._options = options
        self.rows: list[Row] = []
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(230, 4 * 21)

    def show_rows(self, rows: list[Row]) -> None:
        if rows != self.rows:
            self.rows = rows
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._options.theme
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(painting.font(12))
            for i, (colour, joint, named, span) in enumerate(self.rows):
                y = 1j * (21 * i + 10)
                painting.mark(painter, theme, y + 6, "dot", colour, 5)
                painting.text(painter, theme, y + 16, joint if len(joint) < 9 else joint[:7] + "…", side=1)
                painting.text(
                    painter, theme, y + 18 + 7 * max(5, *(min(len(row[1]), 8) for row in self.rows)), named, side=1
                )
                painting.text(painter, theme, y + self.width(), span, "muted", side=-1)


class MobilityPanel(Panel):
    def build(self) -> QLayout:
        self.title, self.table = label(role="heading"), _Table(self.options)
        self.verdict = label(
            wrap=True, tip="Freedoms are found by rank. Gruebler's count uses only the numbers of links and joints."
        )
        self.convention = option_choice(self.options, "textbook", _CONVENTIONS, _TERMS)
        self._dh = label(_CONVENTIONS[False].replace(" θ₁ to θ₄", ": 0° is stretched out"), "muted", _TERMS)
        return column(
            scrolling(holder(column(self.title, self.verdict, self.table, self.convention, self._dh, None, margin=8)))
        )

    def refresh(self) -> str | None:
        study = self.document.study
        if len(study.design.links) < 2 and not study.architecture:
            return "Draw some links to see their freedoms, and the mobility class of a four-bar."
        for widget, text in zip((self.title, self.verdict), headline(study), strict=True):
            widget.setText(text)
        self.table.setVisible(bool(study.chain))
        self.convention.setVisible(study.architecture == "4R" and bool(study.chain))
        self._dh.setVisible(study.architecture != "4R" and bool(study.chain))
        if study.chain:
            self.table.show_rows(joint_rows(study, self.document.moment.joint_values, self.options.current.textbook))
        return None
