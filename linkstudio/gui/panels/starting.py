"""Two panels that say how to begin: with a sketch, or with a task for a wizard."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QLayout, QPushButton, QSizePolicy

from linkstudio.gui.document import Document
from linkstudio.gui.icons import icon
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import button, column, holder, label, row, scrolling

_ICON = QSize(22, 22)
_BUTTON = QSize(132, 40)


class Offer(NamedTuple):
    command: str
    title: str
    icon: str
    words: str


FIRST_STEPS = {
    "Draw a mechanism": (
        Offer("ground", "Pivots", "ground", "Press G, and click where it is fixed to the ground."),
        Offer("link", "Links", "link", "Press L, and click from joint to joint. Type 40<30 for a length and an angle."),
        Offer("drive", "Drive", "drive", "Press D, and click a pivot for a motor. Space then plays it."),
    ),
    "Or start from": (
        Offer("gallery", "Gallery", "squares-four", "An example that moves already."),
        Offer("workspace_design", "A task", "path", "Say what it must do, and let a wizard find the linkage."),
        Offer("tutorial", "Tutorial", "book-open", "From an empty sketch to parts that can be cut."),
    ),
}
WIZARD_CHOICE = {
    "What must the linkage do?": (
        Offer("stroke_wizard", "Stroke", "stroke", "Swing or slide between two ends, perhaps with a quick return."),
        Offer("path_wizard", "Path", "path", "Take a point along a curve, as a foot or a film claw goes."),
        Offer("motion_wizard", "Motion", "motion", "Carry a body through poses, as a hinge carries a lid."),
        Offer("function_wizard", "Function", "function", "Turn an output by a formula or a table of the input."),
        Offer("cam_wizard", "Cam", "cam", "Lift a follower by rises, dwells and returns, as a valve is lifted."),
    ),
    "Or better what you drew": (
        Offer("tune", "Tune", "sliders-horizontal", "Move its points a little, for a longer stride or a closer fit."),
    ),
}


class OffersPanel(Panel):
    command_wanted = Signal(str)

    def __init__(self, document: Document, sections: Mapping[str, tuple[Offer, ...]]) -> None:
        self._sections = sections
        super().__init__(document)

    def build(self) -> QLayout:
        content = column(margin=10)
        content.setSpacing(10)
        for heading, offers in self._sections.items():
            content.addWidget(label(heading, "heading"))
            for offer in offers:
                words = label(offer.words, wrap=True)
                words.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
                content.addLayout(row(self._button(offer), words))
            content.addSpacing(8)
        content.addStretch(1)
        return column(scrolling(holder(content)))

    def _button(self, offer: Offer) -> QPushButton:
        made = button(f" {offer.title}", partial(self.command_wanted.emit, offer.command))
        made.setIcon(icon(offer.icon))
        made.setIconSize(_ICON)
        made.setFixedSize(_BUTTON)
        made.setStyleSheet("text-align: left; padding-left: 10px")
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return made

    def refresh(self) -> str | None:
        return None
