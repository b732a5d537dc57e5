"""Freedom, and each joint as a crank or a rocker; for a four-bar, with its class and its limit angles."""

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLayout, QSizePolicy, QWidget

from linkstudio.analysis.measures import wording as measures
from linkstudio.analysis.study import PlanarStudy
from linkstudio.analysis.wording import JointRow, headline, joint_rows
from linkstudio.errors import listing
from linkstudio.gui.options import OptionStore
from linkstudio.gui.panels.class_working import class_working
from linkstudio.gui.panels.panel import Pace, Panel
from linkstudio.gui.widgets import Details, column, holder, label, option_choice, scrolling, with_properties
from linkstudio.model.edits import links_of
from linkstudio.render import painting
from linkstudio.render.hues import CLASS_HUES

_CONVENTIONS = {False: "DH angles θ₁ to θ₄", True: "Textbook angles"}
_TERMS = (
    "A crank turns fully. A 0-rocker passes 0° but not 180°, a π-rocker 180° but not 0°, and a rocker neither.\n"
    "DH angles are the turns from one link to the next: 0° is stretched out.\n"
    "Textbook angles at the fixed pivots, such as ψ and φ, are the links' own, from the x axis.\n"
    "Their classes go by the ground line."
)
_PLAIN_TERMS = "At a crank, one link turns fully against the other. At a rocker, it swings to and fro."
_ABOUT_FREEDOMS = "Freedoms are found by rank. Gruebler's count uses only the numbers of links and joints."

# The table's layout, in pixels
_ROW_HEIGHT = 21
_DOT_X = 6
_NAME_X = 16
_LETTER_WIDTH = 7

# The width of the column of joints' names, in letters
_FEWEST_LETTERS = 2
_MOST_LETTERS = 8


def _shortened(name: str) -> str:
    return name if len(name) <= _MOST_LETTERS else name[: _MOST_LETTERS - 1] + "…"


class _JointTable(QWidget):
    """Painted as one widget, because it changes with every step of a drag."""

    def __init__(self, options: OptionStore) -> None:
        super().__init__()
        with_properties(self, toolTip=_TERMS, accessibleName="Joint classes")
        self._options = options
        self.rows: list[JointRow] = []
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(230, len(self.rows) * _ROW_HEIGHT)

    def show_rows(self, rows: list[JointRow]) -> None:
        if rows != self.rows:
            is_resized = len(rows) != len(self.rows)
            self.rows = rows
            if is_resized:
                self.updateGeometry()
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._options.theme
        letters = max([_FEWEST_LETTERS, *(len(_shortened(row.joint)) for row in self.rows)])
        class_x = _NAME_X + _LETTER_WIDTH * letters + _LETTER_WIDTH
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(painting.font(12))
            for index, row in enumerate(self.rows):
                y = _ROW_HEIGHT * index + _ROW_HEIGHT // 2
                hue = CLASS_HUES.get(row.dh_class or "", "muted")
                painting.mark(painter, theme, complex(_DOT_X, y), "dot", hue, 5)
                painting.text(painter, theme, complex(_NAME_X, y), _shortened(row.joint), side=1)
                painting.text(painter, theme, complex(class_x, y), row.mobility_class, side=1)
                metrics = painter.fontMetrics()
                room = self.width() - class_x - metrics.horizontalAdvance(row.mobility_class + " ")
                span = metrics.elidedText(row.span, Qt.TextElideMode.ElideMiddle, room)
                painting.text(painter, theme, complex(self.width(), y), span, "muted", side=-1)


class MobilityPanel(Panel):
    def build(self) -> QLayout:
        self.title = label(role="heading")
        self.verdict = label(wrap=True, tip=_ABOUT_FREEDOMS)
        self.table = _JointTable(self.options)
        self.range_note = label(role="muted", wrap=True)
        self.convention = option_choice(self.options, "textbook", _CONVENTIONS, _TERMS)
        self._only_dh = label("DH angles: 0° is stretched out", "muted", _TERMS)
        self.working = label(wrap=True)
        self.working.setTextFormat(Qt.TextFormat.RichText)
        self.working.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.document.drag_ended.connect(self.invalidate)  # the swings are then refined
        self.document.selected.connect(self.invalidate)
        self.details = Details(self.working)
        self.details.toggled.connect(self._details_toggled)
        classes = column(self.table, self.range_note, self.convention, self._only_dh, self.details)
        content = column(self.title, self.verdict, classes, None, margin=8)
        self._area = scrolling(holder(content))
        return column(self._area)

    def pace(self) -> Pace:
        return self.secondary_pace()

    def _details_toggled(self, is_open: bool) -> None:
        self.invalidate()
        if is_open:  # the dock is usually low, so the working would open out of sight
            QTimer.singleShot(0, self, self._scroll_to_details)

    def _show_working(self) -> None:
        study = self.document.study
        if study.chain and self.details.is_open:
            self.working.setText(class_working(study.chain, study.joint_names, self.options.current.textbook))

    def _scroll_to_details(self) -> None:
        self._area.verticalScrollBar().setValue(self.details.y())

    def _is_another_selected(self) -> bool:
        """Whether only links are selected that the machine under study does not have."""
        study = self.document.study
        if not isinstance(study, PlanarStudy) or not study.mechanism.links:
            return False
        links = links_of(study.design, self.document.selection)
        return bool(links) and not links & study.mechanism.links

    def refresh(self) -> str | None:
        study = self.document.study
        if len(self.document.design.links) < 2 and not study.architecture:
            return "Draw some links to see their freedoms, and which joints are cranks and which rockers."
        title, verdict = headline(study)
        if isinstance(study, PlanarStudy) and len(study.of_each_machine) > 1:
            verdict += "\nSelect another machine to follow it."
        if self._is_another_selected():
            assert isinstance(study, PlanarStudy)
            verdict = f"This is {listing(sorted(study.mechanism.links), 3)}, not what is selected.\n{verdict}"
        if isinstance(study, PlanarStudy) and not study.runs_free and study.mechanism.circuit.moves:
            if study.mechanism is not study.mechanism.steady:
                verdict += "\nUnder the program:"
            elif len(study.mechanism.freedom.drives) > 1:
                verdict += "\nAll running together:"
        self.title.setText(title)
        self.verdict.setText(verdict)
        has_classes = study.runs_free
        self.convention.setVisible(has_classes and study.four_bar is not None)
        self._only_dh.setVisible(has_classes and study.four_bar is None)
        self.details.setVisible(bool(study.chain))
        self._show_working()
        notes = []
        if has_classes:
            self.table.show_rows(joint_rows(study, self.document.moment.joint_values, self.options.current.textbook))
        else:
            is_long = measures.is_slow_to_refine(study)
            self.table.show_rows(measures.joint_rows(study, rough=self.document.dragging or is_long))
            notes = [measures.limits_note(study), "The motion is long, so last digits may be off." if is_long else ""]
        self.table.setToolTip(_TERMS if has_classes else _PLAIN_TERMS)
        self.range_note.setText(" ".join(filter(None, notes)))
        self.range_note.setVisible(bool(self.range_note.text()))
        return None
