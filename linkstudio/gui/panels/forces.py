"""What it takes to move the design: a summary, plots, and the free body of one link."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QLayout, QStackedWidget, QWidget

from linkstudio.analysis.forces.actions import free_body
from linkstudio.analysis.forces.lap import Lap, lap_of
from linkstudio.analysis.forces.sampling import earlier_travel, forces_in
from linkstudio.analysis.forces.summary import Summary
from linkstudio.analysis.forces.wording import figure_lines, warning_lines
from linkstudio.analysis.frozen import comparable
from linkstudio.analysis.study import PlanarStudy, is_loaded
from linkstudio.analysis.values import action_table
from linkstudio.errors import DesignError
from linkstudio.gui.panels.motion import CircuitPanel
from linkstudio.gui.panels.values import ValueSheet
from linkstudio.gui.widgets import choice, column, fill, holder, label, option_box, option_choice, row, scrolling
from linkstudio.model.design import GROUND
from linkstudio.model.units import Units
from linkstudio.render.charts.forces import ForceCurves
from linkstudio.render.charts.pin_loads import PinLocus, paint_pin_loads, pin_loci
from linkstudio.render.options import ForceChoice, ForcePlots
from linkstudio.render.sketch.forces import chosen_link, paint_free_body

_NOTHING = (
    "Torques, powers and the forces in the joints appear here once something loads the design.\n\n"
    "Select a link and give it a mass in the inspector, or add a load or a spring with its tool."
)
_SHOWN: dict[ForcePlots, str] = {
    "drives": "Effort and power",
    "joints": "Joint forces",
    "shaking": "Shaking",
    "polar": "Pin loads, polar",
    "free body": "Free body",
}
_AGAINST = {False: "against input", True: "against time"}
_FLUCTUATIONS = {share: f"Flywheel for {share:.0%}" for share in (0.01, 0.02, 0.05, 0.1, 0.2)}
_ABOUT_STATIC = "Static forces leave out inertia and damping, as if it moved very slowly"
_WORDS_SHARE = 0.3  # of the panel's height, at most; more words scroll
_TABLE_SHARE = 0.28  # likewise


class _Picture(QWidget):
    def __init__(self, name: str, paint: Callable[[QPainter, float, float], None]) -> None:
        super().__init__()
        self._paint = paint
        self.setAccessibleName(name)
        self.setMinimumHeight(100)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            self._paint(painter, self.width(), self.height())


class ForcesPanel(CircuitPanel):
    def build(self) -> QLayout:
        self._lap: Lap | None = None
        self._link = chosen_link(self.document.design, self.document.selection)  # the last that was chosen
        self.loci: list[PinLocus] = []
        self.shown = choice(_SHOWN, self._chosen, "What to show")
        self.shown.setMinimumContentsLength(10)
        self.static = option_choice(self.options, "static", {False: "Dynamic", True: "Static"}, _ABOUT_STATIC)
        self.against = choice(_AGAINST, self._chosen, "Horizontal axis")
        self.link = choice({}, self._choose_link, "The link; you can also select it in the sketch")
        self.fluctuation = choice(_FLUCTUATIONS, self._chosen, "The range of the crank's speed, over its mean")
        arrows = option_box(self.options, "forces", "Arrows on the sketch", "Select a link to see all that acts on it")
        self.warnings = label(role="problem")
        self.summary = label(wrap=True)
        self._words = holder(column(self.warnings, self.summary, margin=6))
        self._scrolled_words = scrolling(self._words)

        self.polar = _Picture("Polar plots of the pins' loads", self._paint_polar)
        self.diagram = _Picture("Free-body diagram", self._paint_diagram)
        self.sheet = ValueSheet()
        self.sheet.setMinimumWidth(0)
        self._free_body = holder(column(self.diagram, self.sheet))
        self._absent = label(role="muted", wrap=True)
        self._absent.setAlignment(self.notice.alignment())
        self._pages = QStackedWidget()
        for page in (self.make_view(), self.polar, self._free_body, self._absent):
            self._pages.addWidget(page)
        self.document.selected.connect(self._selected)
        controls = column(
            row(self.shown, self.static, self.against, self.link), row(arrows, None, self.fluctuation), margin=4
        )
        controls.setSpacing(2)
        layout = column(controls, self._scrolled_words, self._pages)
        layout.setSpacing(0)
        return layout

    def _chosen(self, _: object) -> None:
        wanted = ForceChoice(self.shown.currentData(), self.against.currentData(), self.fluctuation.currentData())
        self.options.set(replace(self.options.current, force_plots=wanted._replace(link=self._link)))

    def _choose_link(self, link: str) -> None:
        self._link = link or None
        if not self.link.isHidden():  # so that an export shows the same link
            options = self.options.current
            self.options.set(replace(options, force_plots=options.force_plots._replace(link=self._link)))
        self.invalidate()

    def _selected(self) -> None:
        link = chosen_link(self.document.design, self.document.selection)
        if link and link != self._link:
            self._choose_link(link)

    def refresh(self) -> str | None:
        study = self.document.study
        options = self.options.current
        self._lap = None
        if not isinstance(study, PlanarStudy) or not is_loaded(study):
            return _NOTHING
        try:
            lap = lap_of(study, options.static)
            summary = Summary(lap, options.force_plots.fluctuation)
            warnings, figures = warning_lines(summary), figure_lines(summary)
        except DesignError as error:
            return str(error)
        self._lap = lap
        self.warnings.setText("\n".join(warnings))
        self.warnings.setVisible(bool(warnings))
        self.summary.setText("\n".join(figures) or "No force acts in the joints.")
        shown = options.force_plots.shown if lap.moves else "free body"
        fill(self.shown, _SHOWN, shown)
        fill(self.against, _AGAINST, options.force_plots.by_time)
        fill(self.fluctuation, _FLUCTUATIONS, options.force_plots.fluctuation)
        self.shown.setEnabled(lap.moves)
        is_of_a_link = shown in ("polar", "free body")
        self.against.setVisible(not is_of_a_link and not lap.goes_by_time)
        self.link.setVisible(is_of_a_link)
        self.fluctuation.setVisible(summary.flywheel is not None)
        self._pages.setCurrentWidget(self._page(lap, shown))
        self._share_height()
        return None

    def _page(self, lap: Lap, shown: ForcePlots) -> QWidget:
        """Filled, but for what follows the pose."""
        links = {link: link for link, held in lap.design.links.items() if held and link != GROUND}
        if shown == "free body":
            fill(self.link, links, self._link)
            return self._free_body if links else self._saying("There is no link but the ground.")
        if shown == "polar":
            own = {link: f"Axes of {link}" for link in links if lap.is_own(link)}
            fill(self.link, {"": "Fixed axes", **own}, self._link)
            self.loci = pin_loci(lap, self.link.currentData() or None)
            return self.polar if self.loci else self._saying("No pin here has a force that is decided.")
        by_time = self.options.current.force_plots.by_time
        curves = ForceCurves(lap, shown, by_time)
        if not curves.charts:
            is_shaking = shown == "shaking"
            return self._saying("Only dynamic forces of masses shake." if is_shaking else "There is nothing to plot.")
        frozen = self._frozen_lap()
        self.show_curves(curves, ForceCurves(frozen, shown, by_time) if frozen else None)
        return self.view

    def _frozen_lap(self) -> Lap | None:
        frozen = comparable(self.options.current.frozen, self.document.study)
        if not isinstance(frozen, PlanarStudy) or not is_loaded(frozen):
            return None
        try:
            return lap_of(frozen, self.options.current.static)
        except DesignError:
            return None

    def _saying(self, words: str) -> QWidget:
        self._absent.setText(words)
        return self._absent

    def follow(self) -> None:
        page = self._pages.currentWidget()
        if page is self.view:
            self.view.set_markers(self.curves.markers(self._marked_travel()))
        elif page is self._free_body:
            options = self.options.current
            link = self.link.currentData()
            actions = free_body(forces_in(self.document.moment, options.static), link)
            table = action_table(f"On {link}", actions, Units(self.document.design.units))
            self.sheet.show_tables([table], options.theme)
            self._share_height()
        self.polar.update()
        self.diagram.update()

    def _marked_travel(self) -> float:
        return self.document.moment.marked_travel + earlier_travel(self.document.moment)

    def go_to(self, travel: float) -> None:
        lap = int(travel // self.document.study.movement.circuit.length)
        self.document.show_moment(self.document.moment.at(travel).in_lap(lap))

    def _paint_polar(self, painter: QPainter, width: float, height: float) -> None:
        travel = self._marked_travel()
        marked = int(abs(self._lap.travel - travel).argmin()) if self._lap and np.isfinite(travel) else None
        paint_pin_loads(painter, self.loci, self.options.theme, width, height, marked)

    def _paint_diagram(self, painter: QPainter, width: float, height: float) -> None:
        if self._lap and self._lap.study is self.document.study:
            paint_free_body(painter, self.document.moment, self.link.currentData(), self.options.current, width, height)

    def _share_height(self) -> None:
        """The words and the table take what they need, up to their shares."""
        words = self._words.heightForWidth(self.width())
        self._scrolled_words.setFixedHeight(max(0, min(words, int(_WORDS_SHARE * self.height()))))
        self.sheet.setFixedHeight(min(self.sheet.verticalHeader().length() + 2, int(_TABLE_SHARE * self.height())))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_height()
