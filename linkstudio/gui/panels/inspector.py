"""Exact values of whatever is selected; with nothing selected, every length and drive."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLayout

from linkstudio.gui.document import Document
from linkstudio.gui.panels.curve_rows import what_decides_curve_rows
from linkstudio.gui.panels.form import Form
from linkstudio.gui.panels.gear_rows import what_decides_gear_rows
from linkstudio.gui.panels.inspector_rows import SketchRows
from linkstudio.gui.panels.load_rows import what_decides_load_rows
from linkstudio.gui.panels.lock_rows import add_lock_rows, shown_locks
from linkstudio.gui.panels.panel import Pace, Panel
from linkstudio.gui.panels.shape_rows import what_decides_shape_rows
from linkstudio.gui.panels.spherical_rows import add_spherical_rows
from linkstudio.gui.widgets import column, scrolling
from linkstudio.model.arrange import points_of
from linkstudio.model.shapes import dimensions
from linkstudio.model.spherical import SphericalDesign

_NARROWEST = 256  # pixels that a name, its value, a unit and a padlock need beside a scroll bar


def _what_decides_the_rows(document: Document) -> object:
    """Compares equal for as long as the same form will do. A drag changes only values, so it keeps its form."""
    design = document.study.subject
    if isinstance(design, SphericalDesign):
        return "spherical"
    parts = document.selection
    slides = [
        (name, slide.point, slide.link, slide.guide, what_decides_curve_rows(slide))
        for name, slide in design.slides.items()
    ]
    drives = [(drive.link, drive.base, drive.slide, bool(drive.limits), bool(drive.program)) for drive in design.drives]
    touched = {link for point in points_of(design, parts) for link in design.holders[point]}
    lengths = [dimensions(design, link) for link in design.links if link in touched or not parts]
    locks = shown_locks(design, parts)
    return (
        parts,
        design.units,
        document.options.current.rates,
        list(design.points),
        design.links,
        slides,
        list(design.gears),
        what_decides_gear_rows(document),
        what_decides_load_rows(design),
        what_decides_shape_rows(design),
        drives,
        lengths,
        locks,
        document.study.focus,
    )


class Inspector(Panel):
    def build(self) -> QLayout:
        self._area = scrolling()
        self._area.setMinimumWidth(_NARROWEST)
        self._rows_made_for: object = None
        self.form = Form(self.document)
        self.document.selected.connect(self.invalidate)
        return column(self._area)

    def pace(self) -> Pace:
        return Pace.READING

    def refresh(self) -> str | None:
        wanted = _what_decides_the_rows(self.document)
        if wanted != self._rows_made_for:
            self._rows_made_for = wanted
            self._rebuild()
        return None

    def _rebuild(self) -> None:
        """Make the form anew. The focus and the scroll bar stay where they were."""
        focused = self.form.focused
        scrolled = self._area.verticalScrollBar().value()
        if old := self._area.takeWidget():
            old.deleteLater()

        self.form = Form(self.document)
        self.form.stepped.connect(self._step)
        if isinstance(self.document.study.subject, SphericalDesign):
            add_spherical_rows(self.form, self.document)
        else:
            SketchRows(self.form, self.document).add_selection()
            add_lock_rows(self.form, self.document)
        self.form.finish()

        self._area.setWidget(self.form)
        self._area.verticalScrollBar().setValue(scrolled)
        if focused in self.form.fields:
            self.form.show_values()
            self.form.focus(focused)

    def _step(self, name: str, by: int) -> None:
        self.form.step(name, by)
        QTimer.singleShot(0, self, self._show_focus)  # a new form is not laid out yet

    def _show_focus(self) -> None:
        if name := self.form.focused:
            self._area.ensureWidgetVisible(self.form.fields[name])

    def follow(self) -> None:
        self.form.show_values()

    def focus_first(self) -> None:
        """Go to the first number, ready for typing."""
        numbers = [name for name in self.form.values if name != "Name"]
        if numbers:
            self.form.focus(numbers[0])
