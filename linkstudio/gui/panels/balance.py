"""Balance: a spring or gas strut that lightens a drive, with its ends in two boxes."""

from functools import partial

from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QLayout

from linkstudio.analysis.quantities import driven_quantity
from linkstudio.analysis.study import Study, study_of
from linkstudio.errors import LinkStudioError
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.document import Document
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.anchor_box import AnchorBox
from linkstudio.gui.panels.before_after import ON_TRIAL, change_words, series_after, series_before
from linkstudio.gui.panels.canvas_loan import CanvasLoan
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.panels.short_list import ShortList
from linkstudio.gui.widgets import Field, button, choice, column, fill, label, row
from linkstudio.model.design import GROUND, Design
from linkstudio.model.directions import drive_reading
from linkstudio.model.masses import inertia_of
from linkstudio.model.units import Kind, Unit, figure, physical_unit
from linkstudio.render.charts.chart import Axis, Chart
from linkstudio.synthesis.balancing.catalogue import KINDS
from linkstudio.synthesis.balancing.spring_choice import SpringChoice
from linkstudio.synthesis.balancing.springs import Balancing, balance

NOTHING = "Give a driven mechanism masses and gravity, or a load. Then find the spring that lightens its drive here."
_HINT = "Draw or type a box for each end of the spring, then find it."


def _usual_links(design: Design) -> tuple[str, str]:
    """The ground, and the heaviest link."""
    masses = {link: inertia_of(design, link).mass for link in design.masses}
    return GROUND, max((link for link in design.links if link != GROUND), key=lambda link: masses.get(link, 0))


class BalancePanel(Panel):
    def __init__(self, document: Document, canvas: Canvas) -> None:
        self._canvas = canvas
        self._loan = CanvasLoan(canvas, self._paint)
        self.found: Balancing | None = None
        self.chosen: SpringChoice | None = None
        self._trial: Study | None = None  # of the chosen design
        super().__init__(document)
        self._loan.ended.connect(self._loan_ended)
        document.opened.connect(self._start_afresh)

    def build(self) -> QLayout:
        self.document.changed.connect(self._design_changed)  # before the panel is refreshed
        self.kind = choice(KINDS, lambda _: self._entries_changed(), "The kind of spring")
        self.drive = choice({}, lambda _: self._entries_changed(), "The drive to lighten")
        self.most_force = Field("The greatest force")
        self.most_force.setPlaceholderText("automatic")
        self.most_force.setToolTip(
            "The greatest force that the spring may have. If you give none, it follows from the effort and the size."
        )
        self.most_force.textEdited.connect(lambda _: self._entries_changed())
        self.ends = [
            AnchorBox(title, hue, self._entries_changed, self._arm)
            for title, hue in (("From", "green"), ("To", "pink"))
        ]
        self.find_button = button(
            "Find", self.find_springs, "Find the anchors and the rate that make the peak effort least"
        )
        self.insert_button = button("Insert", self.insert, "Add the chosen spring to the design")
        self.choices = ShortList("Springs", self._choose)
        self.choices.setAlternatingRowColors(True)
        self.summary = label(wrap=True)
        self.notes = label(_HINT, "muted", wrap=True)
        self.chart = ChartView()
        self.job = Job()
        self.job.done.connect(self._found)
        self.job.failed.connect(self.notes.setText)
        self.job.stopped.connect(self._forget)

        kinds = row(self.kind, label("Force at most"), self.most_force)
        kinds.setStretchFactor(self.kind, 2)
        kinds.setStretchFactor(self.most_force, 1)
        actions = row(self.find_button, self.insert_button, None)
        entries = column(
            self.drive, kinds, *self.ends, actions, self.job, self.choices, self.summary, self.notes, margin=6
        )
        layout = column(entries, self.chart)
        layout.setStretchFactor(self.chart, 1)
        return layout

    def refresh(self) -> str | None:
        design = self.document.design
        if not design.drives or not (design.masses or design.loads or design.springs):
            return NOTHING
        drives = {index: f"Lighten {drive.label}" for index, drive in enumerate(design.drives)}
        fill(self.drive, drives, self.drive.currentData())
        self.drive.setVisible(len(drives) > 1)
        for end, link in zip(self.ends, _usual_links(design), strict=True):
            end.show_design(design, link)
        self._show_result()
        return None

    def set_active(self, active: bool) -> None:
        opens = active and not self.active
        super().set_active(active)
        if not active:
            self._loan.end()
        elif opens and self.filled:
            self._show_boxes()

    def _show_boxes(self) -> None:
        self._arm(None)
        self.fit_wanted.emit([corner for end in self.ends for corner in end.corners()])

    def find_springs(self) -> None:
        design = self.document.design
        self._forget()
        try:
            boxes = [end.box() for end in self.ends]
            most_force = None
            if self.most_force.text().strip():
                unit = physical_unit(Kind.FORCE, design.units)
                most_force = self.most_force.quantity(unit.symbol) * unit.size
        except LinkStudioError as error:
            self.notes.setText(str(error))
            return
        links = [end.link for end in self.ends]
        search = partial(
            balance, design, links, boxes, self.kind.currentData(), self.drive.currentData(), None, most_force
        )
        self.notes.setText("Searching…")
        self.job.start(search)

    def insert(self) -> None:
        chosen = self.chosen
        if chosen:
            summary = f"{self.summary.text()} {self._changes(chosen)}."
            self._loan.end()
            self.document.go_home()
            if self.document.edit(f"Add {chosen.name}", lambda _: chosen.design):
                self.summary.setText(f"Added {chosen.name}: {chosen.specification}. {summary}")
                self.summary.show()
                self.notes.setText("Find again to add another beside it.")

    def _start_afresh(self) -> None:
        for end in self.ends:
            end.reset()
        self.invalidate()

    def _design_changed(self) -> None:
        self._loan.end()
        self._forget()

    def _forget(self) -> None:
        self.job.cancel()
        self.found = self.chosen = self._trial = None
        self.choices.show_lines([])
        self.summary.hide()
        self.notes.setText(_HINT)

    def _entries_changed(self) -> None:
        self._forget()
        self.invalidate()
        if not self._loan.lasts:
            self._loan.begin()
        self._canvas.update()

    def _arm(self, armed: AnchorBox | None) -> None:
        for end in self.ends:
            end.by_mouse.setChecked(end is armed)
        if armed:
            self.document.go_home()
        self._loan.begin(armed.tool(self._canvas) if armed else None)

    def _loan_ended(self) -> None:
        for end in self.ends:
            end.by_mouse.setChecked(False)
        self.choices.setCurrentRow(-1)

    def _found(self, found: Balancing) -> None:
        self.found = found
        self.notes.setText(" ".join(found.notes))
        self.choices.show_lines([f"{each.specification}\n{self._changes(each)}" for each in found.choices])
        if not self.active:
            return
        self._show_boxes()
        self.choices.setCurrentRow(0)
        self._show_result()

    def _choose(self, index: int) -> None:
        assert self.found
        self.chosen = self.found.choices[index]
        self._trial = study_of(self.chosen.design)
        first, second = (f"({figure(at.real, 4)}, {figure(at.imag, 4)})" for at in self.chosen.anchors)
        self.summary.setText(f"Its ends are at {first} and {second}.")
        self.summary.show()
        self._show_result()
        if not self._loan.lasts:
            self._loan.begin()
        self._canvas.update()

    def _changes(self, chosen: SpringChoice) -> str:
        """The peak effort and the worst pin's load, before and after."""
        assert self.found
        words = f"Effort {change_words(self._effort_unit(), self.found.peak, chosen.peak)}"
        before, after = self.found.worst_pin, chosen.worst_pin
        if before and after:
            unit = physical_unit(Kind.FORCE, chosen.design.units)
            which = f"pin {after.pin}" if before.pin == after.pin else "worst pin"
            words += f"; {which} {change_words(unit, before.load, after.load)}"
        return words

    def _effort_unit(self) -> Unit:
        design = self.document.design
        slides = design.drives[self.drive.currentData()].slide
        return physical_unit(Kind.FORCE if slides else Kind.TORQUE, design.units)

    def _show_result(self) -> None:
        design = self.document.design
        unit = self._effort_unit()
        index = self.drive.currentData()
        input_unit = Unit(design.units if design.drives[index].slide else "°")
        series = []
        if self.found:
            reading = drive_reading(design, design.drives[index])
            x = reading.offset + reading.sign * self.found.input
            series.append(series_before(x, self.found.effort, unit))
            if self.chosen:
                series.append(series_after(x, self.chosen.effort, unit))
        title = driven_quantity(design, index).title(design)
        chart = Chart(Axis(input_unit.heading(title)), Axis(unit.heading("static effort")), series)
        self.chart.show_charts([chart], self.options.theme)
        self.insert_button.setEnabled(self.chosen is not None)

    def _paint(self, painter: QPainter) -> None:
        pose = self.document.moment.pose
        caption = ON_TRIAL if self._trial else "Where the spring may attach"
        self._loan.paint_pose(painter, self._trial or self.document.study, pose, caption)
        for end in self.ends:
            end.paint(painter, self._canvas.camera, pose, self.options.theme)
