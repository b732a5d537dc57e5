"""The design space: a solid to turn, and a slice in which the design's point can be dragged."""

from dataclasses import replace

from PySide6.QtWidgets import QLayout

from linkstudio.analysis.fourbar import spaces
from linkstudio.analysis.fourbar.chains import SUBSCRIPTS, Chain
from linkstudio.analysis.fourbar.resizing import resized
from linkstudio.analysis.study import Study, study_of
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.panels.panel import Panel, plot_hint
from linkstudio.gui.solid_view import SolidView
from linkstudio.gui.widgets import choice, column, fill, label, row
from linkstudio.model.spherical import AnyDesign
from linkstudio.render.charts.classes import Slice, slices
from linkstudio.render.charts.plot import Gesture
from linkstudio.render.three_d.eye import SPACE_EYE
from linkstudio.render.three_d.spaces import choices, space


def no_space(study: Study) -> str | None:
    chain = study.any_chain
    if not chain or chain.flaw:
        return study.flaw or "A four-bar's place among the mobility classes appears here."
    return (
        "Both pins of this chain are cranks whatever its size, so it has only one class."
        if chain.kind == "PRRP"
        else None
    )


class SpacePanel(Panel):
    def build(self) -> QLayout:
        self.view, self.solid = (
            ChartView(),
            SolidView(self.options, SPACE_EYE, lambda options, eye: replace(options, space_eye=eye)),
        )
        self.view.picked.connect(self._drag)
        self.shown = choice(
            {},
            lambda value: self.options.set(replace(self.options.current, space_surfaces=value)),
            "The surfaces to show",
        )
        self.axes = choice(
            {},
            lambda value: self.options.set(replace(self.options.current, slice_axes=value)),
            "The parameters of the slice",
        )
        self.margin = label(wrap=True)
        self._start: tuple[Study, Slice] | None = None
        key = label("Joints 1, 2, …: crank, rocker, 0- or π-rocker", "muted")
        hint = plot_hint("Drag in the slice to reshape the linkage.")
        top = row(self.shown, self.axes, margin=4)
        layout = column(top, self.solid, self.view, hint, column(key, self.margin, margin=4))
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        return layout

    def refresh(self) -> str | None:
        study = self.document.study
        chain = study.any_chain
        if no_space(study) or not chain:
            return no_space(study)
        fill(self.shown, choices(chain), self.options.current.space_surfaces)
        fill(
            self.axes, {key: f"Slice in {text}" for key, text in slices(chain).items()}, self.options.current.slice_axes
        )
        self.solid.show_solid(space(chain, self.options.current.space_surfaces))
        self.slice = Slice(
            chain, self.options.current.slice_axes, study.design.units, self._start and self._start[1].reach
        )
        self.view.show_charts([self.slice.chart], self.options.theme)
        self.view.set_markers([self.slice.point])
        if margin := spaces.margin(chain):
            amount = (
                f"twist changes by {margin.distance:.3g}°"
                if study.sphere
                else f"length changes by {margin.distance:.3g} {study.design.units}"
            )
            name = margin.factor.translate(SUBSCRIPTS)
            self.margin.setText(f"The class can change once one {amount} ({name} = 0).")
        return None

    def _drag(self, _: int, x: float, y: float, done: bool, gesture: Gesture) -> None:
        if gesture is not Gesture.DRAG:
            return
        study, start = self._start = self._start or (study_of(self.document.moment.subject), self.slice)
        self.document.preview(lambda: _with_chain(study, start.chain_at(x, y)))
        if done:
            self._start = None
            self.document.commit("Reshape")


def _with_chain(study: Study, chain: Chain) -> AnyDesign:
    if study.sphere:
        t1, t2, t3, t4 = (round(twist, 9) for twist in chain.readable)
        return replace(study.sphere.design, twists=(t1, t2, t3, t4))
    assert study.four_bar
    return resized(study.four_bar, chain)
