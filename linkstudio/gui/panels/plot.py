"""Any quantities against any other."""

from dataclasses import replace

from PySide6.QtWidgets import QLayout

from linkstudio.analysis.forces.quantities import ForceQuantity, GearForce, PinForce, SlideForce, SlideMoment
from linkstudio.analysis.measures.quantities import MeasureValue, TransmissionAngle, plottable
from linkstudio.analysis.quantities import JointAngle, LinkAngle, PointMotion, Quantity, SlidePosition, SlideTravel
from linkstudio.analysis.study import PlanarStudy
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.panels.quantity_plots import Offer, QuantityPlots
from linkstudio.gui.widgets import column
from linkstudio.render.charts.quantities import plot_curves


def _submenus(quantity: Quantity) -> tuple[str, ...]:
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


class PlotPanel(Panel):
    def build(self) -> QLayout:
        self.plots = QuantityPlots(self.document, self._offers, columns=1)
        self.plots.chosen.connect(lambda choice: self.options.set(replace(self.options.current, plot=choice)))
        self.plots.pause_wanted.connect(self.pause_wanted)
        return column(self.plots)

    def _offers(self) -> dict[Quantity, Offer]:
        study = self.document.study
        assert isinstance(study, PlanarStudy)
        return {each: Offer(each.title(study.design), _submenus(each)) for each in plottable(study)}

    def refresh(self) -> str | None:
        study = self.document.study
        if not isinstance(study, PlanarStudy) or not study.movement.circuit.moves:
            return "Any quantity can be plotted here against any other, when something in the sketch can move."
        self.plots.show_curves(plot_curves(study, self.options.current), self.options.current.plot)
        return None

    def follow(self) -> None:
        self.plots.follow()
