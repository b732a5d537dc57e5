"""The strip over the canvas that says what is wrong with the sketch, or why an edit was refused."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from linkstudio.analysis.mending.mend import Mending, find_mending
from linkstudio.analysis.mending.notes import amount
from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import listing
from linkstudio.gui.document import Document
from linkstudio.gui.jobs import Job
from linkstudio.gui.widgets import button, column, holder, label, row
from linkstudio.kinematics.freedom import Finding
from linkstudio.model.design import Design, Drive
from linkstudio.model.ownership import machine_links, machine_points
from linkstudio.render.sketch.true_shapes import plates_of
from linkstudio.synthesis.carried import carried_tasks

_MOST_FINDINGS = 2
_MOST_NAMED = 3  # links, to say which machine is meant
_REFUSAL_TIME = 7000  # milliseconds
_CALM = 250  # milliseconds without an edit, before the search for a near miss begins


class Banner:
    """`notice` has the words, and `exact` is offered beside them while the sketch is nearly special.

    The search for that runs on a thread, and never during a drag.
    """

    def __init__(self, document: Document, canvas: QWidget) -> None:
        self._document = document
        self._mending: Mending | None = None
        self._muted = False
        self.notice = label(role="problem")
        self.notice.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.exact = button("Make exact", self.make_exact, "Move the points as little as will do it, in one undo step")
        self.remove_drive = button("Remove that drive", self._remove_extra_drive, "The one that is ignored")
        for each in (self.exact, self.remove_drive):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            each.setCursor(Qt.CursorShape.ArrowCursor)
        self._job = Job()
        self._job.done.connect(self._found)
        unseen = holder(column(self._job))  # the search shows no progress bar
        strip = row(self.notice, self.exact, self.remove_drive, unseen)
        strip.setStretch(0, 1)
        canvas.setLayout(column(strip, None, margin=8))
        for widget in (self.notice, self.exact, self.remove_drive, unseen):
            widget.hide()
        self._refusal = QTimer(canvas, singleShot=True, interval=_REFUSAL_TIME)
        self._refusal.timeout.connect(self._show_findings)
        self._calm = QTimer(canvas, singleShot=True, interval=_CALM)
        self._calm.timeout.connect(self._search)
        self._design = document.study.subject
        document.changed.connect(self._design_changed)
        document.refused.connect(self._show_refusal)

    def mute(self, muted: bool) -> None:
        """Hide the findings, though not a refusal."""
        self._muted = muted
        refusing = self._refusal.isActive()
        has_words = bool(self.notice.text())
        can_mend = bool(self._mending and self._mending.findings)
        self.notice.setVisible(refusing or (has_words and not muted))
        self.exact.setVisible(can_mend and not muted and not refusing)
        self.remove_drive.setVisible(self._extra_drive is not None and not muted and not refusing)

    @property
    def _extra_drive(self) -> Drive | None:
        """The first that the others leave nothing to do."""
        study = self._document.study
        if not isinstance(study, PlanarStudy):
            return None
        freedom, design = study.machines.freedom, study.design
        overdriven = {link for each in freedom.findings if each.kind == "overdriven" for link in each.links}
        idle = (drive for drive in design.drives if drive not in freedom.drives)
        return next((each for each in idle if (each.link or design.slides[each.slide or ""].link) in overdriven), None)

    def _remove_extra_drive(self) -> None:
        extra = self._extra_drive

        def without(design: Design) -> Design:
            return replace(design, drives=tuple(each for each in design.drives if each != extra))

        self._document.edit("Remove drive", without, redraw=False)

    def make_exact(self) -> None:
        """Mend the design as it is drawn: the pose on show may be on a branch that was never meant."""
        document = self._document
        mending = self._mending
        if not mending or not mending.findings:  # the banner's search may have spared a machine
            mending = find_mending(document.study.subject)
        if not mending.findings and mending.skipped:
            document.refused.emit(mending.skipped[0])
        elif not mending.findings:
            document.refused.emit("Nothing to make exact: no exact design near this one would move differently.")
        elif document.edit("Make exact", lambda _: mending.design):
            furthest = amount(mending.moved, document.design.units)
            document.announced.emit(f"Made exact. No point moved further than {furthest}.")

    def _design_changed(self) -> None:
        if self._document.study.subject is not self._design:
            self._design = self._document.study.subject
            self._mending = None
            self._job.cancel()
            self._calm.start()
        self._show_findings()

    def _search(self) -> None:
        design = self._design
        if self._document.dragging:
            self._calm.start()
        elif isinstance(design, Design):
            spared = self._spared_points(design)
            self._job.start(lambda progress: find_mending(design, progress=progress, fixed=spared))

    def _spared_points(self, design: Design) -> set[str]:
        """Those of each machine that does its task well away from any fold. Making it exact would only spoil it."""
        content = [each for each in carried_tasks(self._document.study) if each.is_met_clear_of_folds]
        return {point for each in content for point in machine_points(design, each.owned.links)}

    def _found(self, mending: Mending) -> None:
        self._mending = mending
        if not self._refusal.isActive():
            self._show_findings()

    def _show_findings(self) -> None:
        self._refusal.stop()
        study = self._document.study
        findings = study.machines.findings if isinstance(study, PlanarStudy) else ()
        if self._mending:
            findings = self._mending.explaining(findings)
        lines = [self._words(finding) for finding in findings[:_MOST_FINDINGS]]
        if isinstance(study, PlanarStudy) and study.design.shapes:
            lines += [fault.words for fault in plates_of(study.machines).faults[:_MOST_FINDINGS]]
        self.notice.setText("\n".join(lines))
        self.mute(self._muted)

    def _words(self, finding: Finding) -> str:
        """Among several machines, a near miss says whose it is."""
        if finding.kind != "nearly" or len(machine_links(self._document.design)) < 2:
            return finding.message
        return f"{finding.message} It is the machine with {listing(finding.links[:_MOST_NAMED])}."

    def _show_refusal(self, reason: str) -> None:
        self.notice.setText(reason)
        self._refusal.start()
        self.mute(self._muted)
