"""Quality of motion: figures and curves."""

import math

from PySide6.QtWidgets import QLayout

from linkstudio.analysis.fourbar.quality import POOR
from linkstudio.analysis.frozen import comparable
from linkstudio.analysis.wording import quality_summary
from linkstudio.gui.panels.motion import CircuitPanel
from linkstudio.gui.widgets import column, label, option_box, row
from linkstudio.render.charts.io import missing
from linkstudio.render.charts.quality import QualityCurves

_TERMS = (
    f"The transmission angle is best at 90°, and poor within {POOR:g}° of 0° or 180°.\n"
    "At a toggle the output stands still, so the mechanical advantage is infinite.\n"
    "The time ratio is the slow stroke's time over the quick one's."
)


class QualityPanel(CircuitPanel):
    def build(self) -> QLayout:
        self.summary = label(wrap=True, tip=_TERMS)
        boxes = row(
            option_box(self.options, "transmission", "On the sketch", "Show the angle, and where it is poor"),
            option_box(
                self.options, "centres", "Instant centres", "With the coupler's fixed and moving (dashed) centrodes"
            ),
            None,
        )
        return column(column(self.summary, boxes, margin=6), self.make_view(columns=2))

    def follow(self) -> None:
        self.view.set_markers(self.curves.markers(self.document.moment.steady.travel))

    def go_to(self, travel: float) -> None:
        """Under a program, to the first time at which it passes that pose, if it does."""
        travel = self.document.study.movement.from_steady(travel)
        if not math.isnan(travel):
            self.document.move_to(travel)

    def refresh(self) -> str | None:
        study = self.document.study
        quality = study.quality
        if not quality:
            return missing(study, "Transmission angle, velocity ratio and toggles")
        self.summary.setText(quality_summary(study))
        frozen = comparable(self.options.current.frozen, study)
        self.show_curves(QualityCurves(study), QualityCurves(frozen) if frozen and frozen.quality else None)
        return None
