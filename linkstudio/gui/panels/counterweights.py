"""Counterweights that make the shaking force least, with before and after."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QLayout

from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.study import Study, study_of
from linkstudio.errors import LinkStudioError
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.document import Document
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.before_after import ON_TRIAL, change_words, series_after, series_before
from linkstudio.gui.panels.canvas_loan import CanvasLoan
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.panels.short_list import ShortList
from linkstudio.gui.widgets import Field, button, column, label, row
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Floats
from linkstudio.model.units import Kind, figure, physical_unit
from linkstudio.render import painting
from linkstudio.render.charts.chart import Axis, Chart
from linkstudio.synthesis.balancing.counterweights import (
    Counterweighting,
    counterweights,
    peak,
    pivoted_links,
    shaking_force,
)

NOTHING = "Give the links of a driven mechanism masses. Then find the counterweights that stop it shaking here."
_HINT = "Tick the links that may carry a weight, then find the weights."
_ROUND_OFF = 1e-9  # of a peak before: what is left of it after is 0
_WEIGHT_RADIUS = 11  # pixels


def _summary(found: Counterweighting) -> str:
    units = found.design.units

    def change(title: str, kind: Kind, values: Callable[[Forces], Floats]) -> str:
        before = peak(values(found.before))
        after = peak(values(found.after))
        if after <= _ROUND_OFF * before:
            after = 0.0
        return f"{title}: {change_words(physical_unit(kind, units), before, after)}"

    mass_unit = physical_unit(Kind.MASS, units)
    lines = [
        f"{mass_unit.after(figure(weight.mass / mass_unit.size, 4))} on {weight.link}, "
        f"{figure(weight.radius, 4)} {units} from {weight.pivot} at {figure(weight.angle, 4)}°"
        for weight in found.weights
    ]
    lines.append(change("Peak shaking force", Kind.FORCE, shaking_force))
    lines.append(change("Peak shaking moment", Kind.TORQUE, lambda each: each.shaking[1]))
    lines.append(change("Peak effort", Kind.FORCE if found.design.drives[0].slide else Kind.TORQUE, Forces.effort))
    return "\n".join(lines)


class CounterweightsPanel(Panel):
    def __init__(self, document: Document, canvas: Canvas) -> None:
        self._canvas = canvas
        self._loan = CanvasLoan(canvas, self._paint)
        self.found: Counterweighting | None = None
        self._trial: Study | None = None  # of the design that has the weights
        self._listed: list[str] = []
        super().__init__(document)

    def build(self) -> QLayout:
        self.document.changed.connect(self._forget)  # before the panel is refreshed
        self.links = ShortList("The links that may carry a weight", lambda _: None)
        self.links.itemChanged.connect(self._entries_changed)
        self.radius = Field("The radius")
        self.radius.setPlaceholderText("as each link")
        self.radius.setToolTip("How far each weight is from its link's pivot")
        self.radius.textEdited.connect(self._entries_changed)
        self.find_button = button("Find", self.find_weights, "Find the weights that make the shaking force least")
        self.insert_button = button("Insert", self.insert, "Add the weights to the links' masses")
        self.summary = label(wrap=True)
        self.notes = label(_HINT, "muted", wrap=True)
        self.chart = ChartView()
        self.job = Job()
        self.job.done.connect(self._found)
        self.job.failed.connect(self.notes.setText)
        actions = row(label("Radius"), self.radius, self.find_button, self.insert_button)
        layout = column(column(self.links, actions, self.job, self.summary, self.notes, margin=6), self.chart)
        layout.setStretchFactor(self.chart, 1)
        return layout

    def refresh(self) -> str | None:
        design = self.document.design
        if not (design.drives and design.masses):
            return NOTHING
        pivoted = pivoted_links(design)
        links = pivoted + [link for link in design.links if link != GROUND and link not in pivoted]
        if links != self._listed:
            self._listed = links
            with QSignalBlocker(self.links):
                self.links.show_lines(links)
                for index, link in enumerate(links):
                    state = Qt.CheckState.Checked if link in pivoted else Qt.CheckState.Unchecked
                    self.links.item(index).setCheckState(state)
            self.links.fit_rows()
        unit = physical_unit(Kind.FORCE, design.units)
        series = []
        if self.found:
            before, after = self.found.before, self.found.after
            series.append(series_before(before.motion.time, shaking_force(before), unit))
            series.append(series_after(after.motion.time, shaking_force(after), unit))
        chart = Chart(Axis("time (s)"), Axis(unit.heading("shaking force")), series)
        self.chart.show_charts([chart], self.options.theme)
        self.summary.setVisible(bool(self.summary.text()))
        self.insert_button.setEnabled(bool(self.found and self.found.weights))
        return None

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        if not active:
            self._loan.end()

    def find_weights(self) -> None:
        design = self.document.design
        self._entries_changed()
        try:
            radius = self.radius.quantity(design.units) if self.radius.text().strip() else None
        except LinkStudioError as error:
            self.notes.setText(str(error))
            return
        ticked = Qt.CheckState.Checked
        links = [link for index, link in enumerate(self._listed) if self.links.item(index).checkState() == ticked]
        self.job.start(lambda _: counterweights(design, links, radius))

    def insert(self) -> None:
        found = self.found
        if found:
            self.document.go_home()
            if self.document.edit("Add counterweights", lambda _: found.design):
                self.summary.setText(_summary(found))
                self.summary.show()
                self.notes.setText("The weights are now part of the links' masses.")

    def _forget(self) -> None:
        self._loan.end()
        self.job.cancel()
        self.found = self._trial = None
        self.summary.clear()
        self.notes.setText(_HINT)

    def _entries_changed(self) -> None:
        self._forget()
        self.invalidate()

    def _found(self, found: Counterweighting) -> None:
        self.found = found
        self._trial = study_of(found.design)
        self.summary.setText(_summary(found))
        self.notes.setText(" ".join(found.notes))
        self.invalidate()
        if found.weights and self.active:
            self._loan.begin()
            self.fit_wanted.emit([weight.place for weight in found.weights])

    def _paint(self, painter: QPainter) -> None:
        assert self.found and self._trial
        pose = self.document.moment.pose
        theme = self.options.theme
        self._loan.paint_pose(painter, self._trial, pose, ON_TRIAL)
        painter.setPen(theme.pen("accent", 2))
        painter.setBrush(theme.colour("accent", 0.35))
        for weight in self.found.weights:
            painting.circle(painter, self._canvas.camera.screen(pose.carry(weight.link, weight.place)), _WEIGHT_RADIUS)
