"""The task of the selected machine, and how well the machine does it now."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLayout

from linkstudio.errors import listing
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import button, column, label, row
from linkstudio.model.design import Design
from linkstudio.model.ownership import machine_links
from linkstudio.model.spherical import AnyDesign
from linkstudio.model.tasks import forget_task
from linkstudio.render.charts.tasks import verdict_charts
from linkstudio.synthesis.carried import carried_tasks, is_tuning, shown_task

_MOST_NAMED = 3  # links, to say which machine is meant


class TaskPanel(Panel):
    wizard_wanted = Signal()  # open the design's task in its wizard
    linkage_wanted = Signal(object)  # in place of the cam with this task

    def build(self) -> QLayout:
        self.whose = label(role="muted", wrap=True)
        self.summary = label(wrap=True)
        self.unmet = label(role="unmet", wrap=True)
        self.view = ChartView()
        self.reopen = button("Reopen the wizard", self.wizard_wanted.emit)
        forget = button("Forget the task", self._forget)
        self.linkage = button("Try a linkage for these steps", self._try_linkage, "Take them to the function wizard")
        buttons = column(row(self.reopen, forget, None), row(self.linkage, None))
        words = column(self.whose, self.summary, self.unmet, buttons, margin=6)
        layout = column(words, self.view)
        layout.setStretchFactor(self.view, 1)
        return layout

    def _try_linkage(self) -> None:
        if carried := shown_task(self.document.study):
            self.linkage_wanted.emit(dict(carried.task))

    def _forget(self) -> None:
        carried = shown_task(self.document.study)
        if not carried:
            return

        def change(design: AnyDesign) -> AnyDesign:
            return forget_task(design, carried.owned) if isinstance(design, Design) else replace(design, task=None)

        self.document.edit("Forget task", change, redraw=False)

    def refresh(self) -> str | None:
        study = self.document.study
        carried = shown_task(study)
        if not carried and carried_tasks(study):
            return "The selected machine has no task. Select a link of one that came from a wizard."
        if not carried:
            return "A linkage from a wizard keeps its task. Its error is shown here, and follows every edit."
        found = carried.verdict
        self.whose.setText(f"The task of the machine with {listing(carried.owned.links[:_MOST_NAMED] or ['no link'])}.")
        self.whose.setVisible(len(machine_links(self.document.design)) > 1)
        self.summary.setText(found.summary)
        self.unmet.setText("\n".join(carried.unmet_lines))
        self.unmet.setVisible(bool(carried.unmet_lines))
        self.reopen.setText("Tune again" if is_tuning(carried.task) else "Reopen the wizard")
        self.reopen.setEnabled(bool(found.kind))
        self.linkage.setVisible(found.kind == "cam")
        self.view.show_charts(verdict_charts(found), self.options.theme)
        return None
