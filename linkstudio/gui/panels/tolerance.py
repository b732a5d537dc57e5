"""Will it work when made? The tolerances, what each does to a point or a measure, and how many builds fail."""

from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QComboBox, QLayout

from linkstudio.analysis.frozen import comparable
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.analysis.tolerance import wording
from linkstudio.analysis.tolerance.variation import Variation
from linkstudio.errors import LinkStudioError
from linkstudio.gui.amounts import amount
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.freezing import freeze_button
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.panels.tolerance_job import Found, find
from linkstudio.gui.panels.tolerance_table import RankingTable
from linkstudio.gui.widgets import Details, Field, button, choice, column, fill, holder, label, row, scrolling, short
from linkstudio.model.design import Design
from linkstudio.model.design.tolerances import Feature
from linkstudio.model.tolerancing import set_general, set_tolerance, tolerances_of
from linkstudio.render.charts.tolerance import tolerance_charts, with_frozen
from linkstudio.render.options import ToleranceChoice, ToleranceMarks

_General = Literal["length", "angle", "clearance"]
_GENERAL: dict[_General, tuple[str, str]] = {
    "length": ("Lengths ±", "For every length, fixed pivot, slide and cam profile that has no tolerance of its own"),
    "angle": ("Angles ±", "For the direction of every slide, and the timing of every cam and gear"),
    "clearance": ("Clearance", "How much wider every hole is than its pin"),
}
_MAGNIFICATIONS = {1: "True size", 3: "Bands × 3", 10: "Bands × 10", 30: "Bands × 30", 100: "Bands × 100"}
_BUILDS = {0: "No builds", 100: "100 builds", 500: "500 builds", 2000: "2000 builds", 10_000: "10000 builds"}
_LIST_WIDTH = 300  # pixels
_WAIT_MILLISECONDS = 120  # for a further edit, before the work starts


class _Question(NamedTuple):
    design: Design
    choice: ToleranceChoice
    frozen: Study | None


class TolerancePanel(Panel):
    marks_changed = Signal()  # the canvas is to be painted again

    def build(self) -> QLayout:
        self.found: Found | None = None
        self._asked: _Question | None = None
        self._pointed: Feature | None = None
        self.subject = choice({}, lambda title: self._choose(self._choice._replace(subject=title)), "What to judge")
        self.subject.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.subject.setMaxVisibleItems(20)
        self.subject.setStyleSheet("QComboBox { combobox-popup: 0 }")  # or else the list is as tall as the screen
        self.magnification = choice(
            _MAGNIFICATIONS,
            lambda times: self._choose(self._choice._replace(magnification=times)),
            "How much wider the bands round the trace or the curve are drawn",
        )
        self.builds = choice(
            _BUILDS, lambda count: self._choose(self._choice._replace(builds=count)), "How many random builds to try"
        )
        self.fields = {name: Field(title.removesuffix(" ±")) for name, (title, _) in _GENERAL.items()}
        general = row()
        for name, (title, tip) in _GENERAL.items():
            self.fields[name].setToolTip(tip)
            self.fields[name].entered.connect(partial(self._set_general, name))
            general.addWidget(label(title, tip=tip))
            general.addWidget(self.fields[name], 1)
        self.ends = [Field("The range's start"), Field("The range's end")]
        for field, text in zip(self.ends, ("start", "end"), strict=True):
            field.setPlaceholderText(text)
            field.setToolTip("Judge only a part of the motion, such as a dwell. Leave both empty for all of it")
            field.entered.connect(self._set_stretch)
        self.input_name = label("Input from")
        stretch = row(self.input_name, self.ends[0], label("to"), self.ends[1], freeze_button(self.document))
        self.headline = label(wrap=True, tip=wording.STATISTICS)
        self.failures = label(wrap=True)
        self.warnings = label(role="unmet", wrap=True)
        self.remarks = label(role="muted", wrap=True)
        self.table = RankingTable(self.options)
        self.table.pointed.connect(self._point_at)
        self.table.typed.connect(self._set_own)
        self.document.opened.connect(self.table.start_afresh)
        self.document.opened.connect(self._forget_stretch)
        self.view = ChartView(columns=None)
        self.view.setMinimumHeight(170)
        self.job = Job()
        self.job.partial.connect(self._take)
        self.job.done.connect(self._take)
        self.job.failed.connect(self._fail)
        self.job.stopped.connect(self._stopped)
        self.again = button("Try the builds again", self._start)
        self.again.hide()
        self.remove = button("Remove the tolerances", self._remove, "Take them out of the design")
        self._timer = QTimer(self, singleShot=True, interval=_WAIT_MILLISECONDS)
        self._timer.timeout.connect(self._start_after_drag)

        top = row(self.subject, self.magnification, self.builds)
        top.setStretchFactor(self.subject, 1)
        details = Details(column(self.remarks, row(self.remove, None)), "What is assumed")
        words = column(self.headline, self.failures, self.job, self.again, self.warnings)
        content = column(top, general, stretch, words, self.table, self.view, details, margin=6)
        content.setStretchFactor(self.table, 4)
        content.setStretchFactor(self.view, 5)
        self.table.setSizeAdjustPolicy(RankingTable.SizeAdjustPolicy.AdjustIgnored)
        return column(scrolling(holder(content)))

    @property
    def _choice(self) -> ToleranceChoice:
        return self.options.current.tolerance

    @property
    def _question(self) -> _Question:
        """The magnification needs no new work."""
        return _Question(self.document.design, self._choice._replace(magnification=1), self.options.current.frozen)

    @property
    def _current(self) -> Found | None:
        """What has been found, unless the design has changed since."""
        return self.found if self.found and self.found.analysis.variation.design is self.document.design else None

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        if active:
            self.invalidate()
        elif self.job.running or self._timer.isActive():
            self.job.cancel()
            self._timer.stop()
            self._asked = None
        self._mark()

    def refresh(self) -> str | None:
        design = self.document.design
        if len(design.links) < 2:
            self.job.cancel()
            self._asked = None
            return "How errors of making move a point or a measure appears here, once a planar mechanism is drawn."
        if self._asked is not None and self._asked.design is design and self._asked[1:] == self._question[1:]:
            self._show()
        else:
            self.job.cancel()
            self._asked = None
            self._set_fresh(False)
            self._timer.start()
        if not self.document.dragging:
            self._show_settings()
        return None

    def follow(self) -> None:
        found = self._current
        if found is None or self.view.isHidden():
            return
        variation = found.analysis.variation
        moment = self.document.moment
        machine = self.document.study.movement
        name, _, x = wording.abscissa(variation)
        if name == "time" and machine.rate:
            nearest = abs(x - moment.travel / abs(machine.rate)).argmin()
        else:
            nearest = abs(variation.motion.input - machine.input_at(moment.travel)).argmin()
        heights = [found.analysis.worst_case[nearest]]
        if not variation.subject.is_point:
            heights.insert(0, found.analysis.nominal[nearest])
        is_shown = variation.machine.links == self._links_under_study and bool(np.isfinite(heights).all())
        is_shown = is_shown and (not machine.dead_points or _is_on_course(variation, moment.travel))
        self.view.set_markers([complex(x[nearest], height) if is_shown else None for height in heights])

    @property
    def _links_under_study(self) -> frozenset[str]:
        study = self.document.study
        return study.mechanism.links if isinstance(study, PlanarStudy) else frozenset()

    def _choose(self, wanted: ToleranceChoice) -> None:
        self.options.set(replace(self.options.current, tolerance=wanted))

    def _start_after_drag(self) -> None:
        if self.document.dragging:
            self._timer.start()
        else:
            self._start()

    def _start(self) -> None:
        self._asked = self._question
        self.again.hide()
        old_titles = list(self.found.headings) if self.found else []
        ghost = comparable(self.options.current.frozen, self.document.study)
        frozen = ghost.design if isinstance(ghost, PlanarStudy) else None
        self.job.start(partial(find, self.document.design, self._choice, old_titles, frozen))

    def _take(self, found: Found) -> None:
        is_new = self.found is None or found.analysis.variation is not self.found.analysis.variation
        self.found = found
        title = found.analysis.variation.subject.title
        if self._choice.subject:
            self.options.set_quietly(replace(self.options.current, tolerance=self._choice._replace(subject=title)))
            self._asked = self._question
        self._list_subjects(found.headings | {title: found.headings.get(title, "Others")}, title)
        if is_new:
            self._show_table()
        self._set_fresh(True)
        self._show()

    def _list_subjects(self, headings: dict[str, str], current: str) -> None:
        """Under headings, which cannot be chosen. Those of one machine stand together."""
        items = {}
        groups = list(dict.fromkeys(headings.values()))
        machines = [heading.rpartition(":")[0] for heading in groups]
        for heading in sorted(groups, key=lambda each: machines.index(each.rpartition(":")[0])):
            items[f"\n{heading}"] = heading  # no title has a line break
            items |= {title: title for title, own in headings.items() if own == heading}
        fill(self.subject, items, current)
        self.subject.view().setMinimumWidth(_LIST_WIDTH)
        model = self.subject.model()
        assert isinstance(model, QStandardItemModel)
        bold = self.font()
        bold.setBold(True)
        for number, key in enumerate(items):
            if key not in headings:
                model.item(number).setEnabled(False)
                model.item(number).setFont(bold)

    def _set_stretch(self) -> None:
        """Once both ends are given, or neither."""
        unit = wording.abscissa(self.found.analysis.variation)[1] if self.found else "°"
        try:
            ends = [field.quantity(unit) for field in self.ends if field.text().strip()]
        except LinkStudioError as error:
            self.document.refused.emit(str(error))
            ends = []
        self._choose(self._choice._replace(stretch=(ends[0], ends[1]) if len(ends) == 2 else None))

    def _forget_stretch(self) -> None:
        for field in self.ends:
            field.clear()
        self._choose(self._choice._replace(stretch=None))

    def _show_table(self) -> None:
        """The rows keep their order while one is being typed in."""
        if self.table.is_typing:
            QTimer.singleShot(_WAIT_MILLISECONDS, self, self._show_table)
        elif self.found:
            self.table.show_ranking(self.found.analysis.ranked)
            self._pointed = self.table.selected

    def _fail(self, message: str) -> None:
        self.found = None
        self._set_fresh(True)
        self.headline.setText(message)
        for widget in (self.failures, self.warnings, self.table, self.view):
            widget.hide()
        self._mark()

    def _stopped(self) -> None:
        self.failures.setText("The random builds were stopped.")
        self.again.show()

    def _set_fresh(self, is_fresh: bool) -> None:
        """Numbers that are about to be replaced are greyed."""
        for widget in (self.headline, self.failures, self.warnings):
            widget.setEnabled(is_fresh)

    def _show_settings(self) -> None:
        design = self.document.design
        tolerances = tolerances_of(design)
        self.fields["length"].show_text(f"{short(tolerances.length)} {design.units}")
        self.fields["angle"].show_text(f"{short(tolerances.angle)}°")
        self.fields["clearance"].show_text(f"{short(tolerances.clearance)} {design.units}")
        self.remove.setVisible(design.tolerances is not None)
        fill(self.magnification, _MAGNIFICATIONS, self._choice.magnification)
        fill(self.builds, _BUILDS, self._choice.builds)

    def _show(self) -> None:
        found = self._current
        if found is None:
            return
        analysis = found.analysis
        variation, builds = analysis.variation, analysis.builds
        lines = analysis.headlines
        if found.frozen and variation.subject.reduce:  # which has no chart to show it in
            lines.append(f"Frozen: {wording.headline(found.frozen.variation)}")
        elif self.options.current.frozen and not found.frozen:
            lines.append("The frozen design has none to compare.")
        self.headline.setText(" ".join(lines))
        name, unit, _ = wording.abscissa(variation)
        self.input_name.setText(f"Only {name} ({unit})")
        for field in self.ends:
            field.setEnabled(not variation.subject.reduce)
        if builds:
            self.failures.setText(wording.builds_line(builds))
        elif self.job.running:
            self.failures.setText(f"Trying {self._choice.builds} random builds…")
        self.failures.setVisible(bool(self._choice.builds))
        warnings = [*filter(None, [found.problem]), *analysis.warnings]
        self.warnings.setText("\n".join(warnings))
        self.warnings.setVisible(bool(warnings))
        coverage = wording.coverage_line(variation, builds) if builds else ""
        self.remarks.setText("\n".join(filter(None, [wording.STATISTICS, coverage, *wording.remarks(variation)])))
        self.table.show()
        charts = with_frozen(tolerance_charts(analysis, self._choice.magnification), found.frozen)
        self.view.setVisible(bool(charts))
        self.magnification.setEnabled(bool(charts))
        if charts:
            self.view.show_charts(charts, self.options.theme)
            self.follow()
        self._mark()

    def _point_at(self, feature: Feature | None) -> None:
        self._pointed = feature
        self._mark()

    def _mark(self) -> None:
        found = self._current if self.active else None
        marks = None
        if found:
            dimensions = [each.feature for each in found.analysis.ranking]
            feature = self._pointed if self._pointed in dimensions else None
            marks = ToleranceMarks(self.document.design, found.regions, self._choice.magnification, feature)
        self.options.set_quietly(replace(self.options.current, tolerance_marks=marks))
        self.marks_changed.emit()

    def _set_general(self, name: _General, text: str) -> None:
        def change(design: Design) -> Design:
            value = amount(text.removeprefix("±"), "°" if name == "angle" else design.units, "The tolerance")
            return set_general(design, **{name: value})

        self.document.edit("Set the tolerances", change, redraw=False)
        self._show_settings()

    def _set_own(self, feature: Feature, text: str) -> None:
        def change(design: Design) -> Design:
            if not text.strip():
                return set_tolerance(design, feature, None)
            unit = wording.feature_unit(design, feature)
            return set_tolerance(design, feature, amount(text.removeprefix("±"), unit, "The tolerance"))

        before = self.document.design
        self.document.edit("Set a tolerance", change, redraw=False)
        if self.document.design is before:
            QTimer.singleShot(0, self, self._show_table)  # puts back what was there

    def _remove(self) -> None:
        self.document.edit("Remove the tolerances", lambda design: replace(design, tolerances=None), redraw=False)


def _is_on_course(variation: Variation, travel: float) -> bool:
    """Whether a pose is on the branch that was judged."""
    travels = variation.course.travel
    return bool((travel - travels.min()) % variation.machine.circuit.length <= np.ptp(travels))
