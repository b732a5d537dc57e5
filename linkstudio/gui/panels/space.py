"""The design space: a solid to turn, and a slice in which the design's point can be dragged."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtWidgets import QLayout

from linkstudio.analysis.fourbar import spaces
from linkstudio.analysis.fourbar.chains import SUBSCRIPTS, Chain
from linkstudio.analysis.fourbar.resizing import resized
from linkstudio.analysis.study import SphericalStudy, Study, study_of
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.panels.panel import Panel, plot_hint
from linkstudio.gui.solid_view import SolidView
from linkstudio.gui.widgets import Details, choice, column, fill, label, row
from linkstudio.model.spherical import AnyDesign
from linkstudio.render.charts.classes import Slice, slices
from linkstudio.render.charts.plot import Gesture
from linkstudio.render.three_d.eye import SPACE_EYE
from linkstudio.render.three_d.spaces import choices, space

_TWIST_DECIMALS = 9  # drops the round-off of the way from degrees to radians and back


class _DragStart(NamedTuple):
    """Every stage of a drag is made from these, so that errors do not add up and the slice keeps its scale."""

    study: Study
    slice: Slice


def _margin_text(chain: Chain, units: str) -> str | None:
    margin = spaces.margin(chain)
    if not margin:
        return None
    if chain.kind == "spherical":
        change = f"twist changes by {margin.distance:.3g}°"
    else:
        change = f"length changes by {margin.distance:.3g} {units}"
    return f"Which links turn fully can change once one {change}."


def _working_text(chain: Chain) -> str:
    text = "Each surface is where a factor of the IO equations is zero, and a joint changes its class."
    if margin := spaces.margin(chain):
        text += f" The nearest is {margin.factor.translate(SUBSCRIPTS)} = 0."
    return f"{text} The regions name the classes of joints 1, 2, …: crank, rocker, 0- or π-rocker."


class SpacePanel(Panel):
    def build(self) -> QLayout:
        self._drag_start: _DragStart | None = None
        self.shown = choice({}, self._surfaces_chosen, "The surfaces to show")
        self.axes = choice({}, self._axes_chosen, "The parameters of the slice")
        self.solid = SolidView(self.options, SPACE_EYE, lambda options, eye: replace(options, space_eye=eye))
        self.view = ChartView()
        self.view.picked.connect(self._drag)
        self.margin = label(wrap=True)
        key = label("Joint by joint: c turns fully; r, 0 and π only rock.", "muted", wrap=True)
        self.working = label(role="muted", wrap=True)
        self.details = Details(column(self.working, margin=4))
        hint = plot_hint("Drag the dot to reshape the linkage.")
        top = row(self.shown, self.axes, margin=4)
        layout = column(top, self.solid, self.view, hint, column(key, self.margin, margin=4), self.details)
        layout.setStretchFactor(self.solid, 1)
        layout.setStretchFactor(self.view, 1)
        return layout

    def _surfaces_chosen(self, key: str) -> None:
        self.options.set(replace(self.options.current, space_surfaces=key))

    def _axes_chosen(self, key: str) -> None:
        self.options.set(replace(self.options.current, slice_axes=key))

    def refresh(self) -> str | None:
        study = self.document.study
        chain = study.any_chain
        if not chain or chain.flaw:
            return study.flaw or "Draw a four-bar to see how near it is to moving in another way."
        if chain.kind == "PRRP":
            return "Both pins of this chain are cranks whatever its size, so it has only one class."
        options = self.options.current
        units = self.document.design.units

        fill(self.shown, choices(chain), options.space_surfaces)
        self.solid.show_solid(space(chain, options.space_surfaces))

        fill(self.axes, {key: f"Slice in {text}" for key, text in slices(chain).items()}, options.slice_axes)
        reach = self._drag_start.slice.reach if self._drag_start else None
        self.slice = Slice(chain, options.slice_axes, units, reach)
        self.view.show_charts([self.slice.chart], options.theme)
        self.view.set_markers([self.slice.point])

        self.margin.setText(_margin_text(chain, units) or "")
        self.working.setText(_working_text(chain))
        return None

    def _drag(self, _: int, x: float, y: float, done: bool, gesture: Gesture) -> None:
        if gesture is not Gesture.DRAG:
            return
        if not self._drag_start:
            self._drag_start = _DragStart(study_of(self.document.moment.subject), self.slice)
        start = self._drag_start
        self.document.preview(lambda: _with_chain(start.study, start.slice.chain_at(x, y)))
        if done:
            self._drag_start = None
            self.document.commit("Reshape")


def _with_chain(study: Study, chain: Chain) -> AnyDesign:
    if isinstance(study, SphericalStudy):
        driven, coupler, output, ground = (round(twist, _TWIST_DECIMALS) for twist in chain.readable)
        return replace(study.subject, twists=(driven, coupler, output, ground))
    assert study.four_bar
    return resized(study.four_bar, chain)
