"""Any quantities against any other."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QLayout

from linkstudio.analysis.forces.quantities import ForceQuantity, GearForce, PinForce, SlideForce, SlideMoment
from linkstudio.analysis.measures.quantities import MeasureValue, TransmissionAngle, machine_name, plottable
from linkstudio.analysis.quantities import (
    JointAngle,
    LinkAngle,
    PointMotion,
    Quantity,
    Samples,
    SlidePosition,
    SlideTravel,
)
from linkstudio.analysis.study import PlanarStudy, study_of
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.panels.quantity_button import Offer
from linkstudio.gui.panels.quantity_plots import QuantityPlots
from linkstudio.gui.widgets import column, label, row
from linkstudio.model.geometry import Floats
from linkstudio.model.ownership import machine_names
from linkstudio.progress import Progress
from linkstudio.render.charts.chart import Chart
from linkstudio.render.charts.quantities import QuantityCurves, plot_curves

if TYPE_CHECKING:
    from linkstudio.analysis.tolerance.curves import CurveBands

_WAIT_MILLISECONDS = 120  # for a further edit, before the bands are sought
_BANDS_TIP = "Show how far errors of making may move each position, travel and angle. Set them in Make → Tolerance"


def _branches(quantity: Quantity) -> tuple[str, ...]:
    match quantity:
        case LinkAngle(link):
            return "Links", link
        case PointMotion(point):
            return "Points", point
        case SlidePosition(slide) | SlideTravel(slide):
            return "Slides", slide
        case JointAngle(link, base):
            return "Joints", f"{link} on {base}"
        case TransmissionAngle():
            return ("Transmission angles",)
        case MeasureValue():
            return ("Your measures",)
        case PinForce(joint) | SlideForce(joint) | SlideMoment(joint) | GearForce(joint):
            return "Static forces" if quantity.static else "Forces", joint
        case ForceQuantity():
            return ("Static forces" if quantity.static else "Forces",)
    return ()


class _Question(NamedTuple):
    study: PlanarStudy
    quantities: tuple[Quantity, ...]


def _find_bands(question: _Question, travel: Floats, progress: Progress) -> "dict[Quantity, CurveBands]":
    """On the job's thread, with a study of its own."""
    from linkstudio.analysis.tolerance.curves import curve_bands

    study = study_of(question.study.design, question.study.focus)
    return curve_bands(Samples(study, travel), question.quantities, progress)


class PlotPanel(Panel):
    def build(self) -> QLayout:
        self.plots = QuantityPlots(self.document, self._offers, columns=1)
        self.plots.chosen.connect(lambda choice: self.options.set(replace(self.options.current, plot=choice)))
        self.plots.pause_wanted.connect(self.pause_wanted)
        self._asked: _Question | None = None
        self.found: dict[Quantity, CurveBands] | None = None
        self.bands = QCheckBox("Tolerance bands")
        self.bands.setToolTip(_BANDS_TIP)
        self.bands.clicked.connect(lambda on: self.options.set(replace(self.options.current, plot_bands=on)))
        self.note = label(role="muted", wrap=True)
        self.job = Job()
        self.job.is_unseen = True
        self.job.done.connect(self._take_bands)
        self.job.failed.connect(self.note.setText)
        self._timer = QTimer(self, singleShot=True, interval=_WAIT_MILLISECONDS)
        self._timer.timeout.connect(self._start)
        below = row(self.bands, self.note, self.job, margin=4)
        below.setStretchFactor(self.note, 1)
        layout = column(self.plots, below)
        layout.setStretchFactor(self.plots, 1)
        return layout

    def _offers(self) -> dict[Quantity, Offer]:
        """Of several machines, each has a branch."""
        study = self.document.study
        assert isinstance(study, PlanarStudy)
        names = machine_names(study.design)
        offers = {}
        for each in plottable(study):
            machine = machine_name(study.design, each, names)
            offers[each] = Offer(each.title(study.design), (machine, *_branches(each)) if machine else _branches(each))
        return offers

    def _ask(self, question: _Question | None) -> None:
        if question == self._asked:
            return
        self._asked = question
        self.found = None
        self.job.cancel()
        self.note.setText("Finding them…" if question else "")
        self._timer.start()

    def _start(self) -> None:
        if self._asked and self.document.dragging:
            self._timer.start()
        elif self._asked:
            self.job.start(partial(_find_bands, self._asked, self.plots.curves.travel))

    def _take_bands(self, found: "dict[Quantity, CurveBands]") -> None:
        assert self._asked
        self.found = found
        design = self._asked.study.design
        notes = []
        if found and design.tolerances is None:
            notes.append("The usual tolerances are assumed.")
        if len(found) < len(self._asked.quantities):
            notes.append("Only positions, travels and angles of links have them.")
        self.note.setText(" ".join(notes))
        self.invalidate()

    def _with_bands(self, curves: QuantityCurves, charts: list[Chart]) -> list[Chart]:
        if not self.found:
            return charts
        from linkstudio.render.charts.quantity_bands import with_bands

        return with_bands(charts, curves, self.found)

    def refresh(self) -> str | None:
        study = self.document.study
        if not isinstance(study, PlanarStudy) or not study.movement.circuit.moves:
            self._ask(None)
            return "Any quantity can be plotted here against any other, when something in the sketch can move."
        options = self.options.current
        curves = plot_curves(study, options)
        self.bands.setChecked(options.plot_bands)
        self._ask(_Question(study, curves.chosen.ys) if options.plot_bands else None)
        self.plots.show_curves(curves, options.plot, partial(self._with_bands, curves))
        return None

    def follow(self) -> None:
        self.plots.follow()
