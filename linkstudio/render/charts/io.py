"""The six input-output curves of a four-bar."""

import math

import numpy as np

from linkstudio.analysis.fourbar.conventions import pivot_angles
from linkstudio.analysis.fourbar.curves import cut_at_wraps, shown
from linkstudio.analysis.frozen import comparable
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import Study
from linkstudio.kinematics.drawn_circuit import Leg
from linkstudio.model.geometry import Floats, Indices, wrap
from linkstudio.render.charts.chart import FULL_TURN, Axis, Chart, Series, fitted
from linkstudio.render.charts.ghost import with_ghost
from linkstudio.render.charts.units import length_unit
from linkstudio.synthesis.carried import own_task

_SAME_TRAVEL = 1e-12  # a mark at either end of a branch belongs to it, however it is rounded
_HALF_TURN_ROUNDING = 1e-7  # radians: a marker at the half turn stays at +180°, however it is rounded
_ALGEBRAIC_SPAN = (-6, 6)  # of v = tan(θ/2), which is θ within ±161°


def missing(study: Study, what: str = "The six input-output curves") -> str:
    """Why a design has no chain to show."""
    usual = f"{what} appear here when the sketch is a four-bar: one loop of four joints through the ground."
    return study.flaw or usual


class IOCurves:
    """Both assembly modes, thin, and over them the branch that the mechanism is on."""

    def __init__(self, study: Study, algebraic: bool, textbook: bool = False) -> None:
        """With `textbook`, the angle at a fixed pivot is the link's own, unless the curves are `algebraic`."""
        assert study.chain
        self.study = study
        self.chain = study.chain
        self.pairs = [self.chain.joints_of(pair) for pair in self.chain.pairs()]
        self.everything = study.configurations
        self._algebraic = algebraic
        self._textbook = textbook and not algebraic and study.four_bar is not None
        self._pivots = pivot_angles(study.four_bar) if self._textbook else {}
        self._turning = [self.chain.turns(joint) for joint in range(4)]
        carried = own_task(study)
        self._fits = carried.verdict.fits if carried and not carried.owned.mirrored else ()  # a mirror negates angles

    def charts(self, leg: Leg) -> list[Chart]:
        every = self._lines(self.everything)
        branch = self._lines(self.study.lap_values[:, self._marks_on(leg)])
        axes = [self._axis(joint, every[joint]) for joint in range(4)]
        charts = []
        for i, j in self.pairs:
            series = [
                Series(every[i], every[j], "muted", "other assembly mode", "thin"),
                Series(branch[i], branch[j], "blue", "current mode"),
                *self._targets(i, j),
            ]
            charts.append(Chart(axes[i], axes[j], series))
        return charts

    def charts_with_ghost(self, leg: Leg, frozen: Study | None) -> list[Chart]:
        """With the drawn branch of a frozen four-bar."""
        old = comparable(frozen, self.study)
        old = old and old.steady
        if not old or not old.chain:
            return self.charts(leg)
        return with_ghost(
            self.charts(leg), IOCurves(old, self._algebraic, self._textbook).charts(old.movement.circuit.leg(0.0))
        )

    def _marks_on(self, leg: Leg) -> Indices:
        """The circuit's marks along a branch, in order. With no dead point, they close up."""
        circuit = self.study.movement.circuit
        along = (circuit.marks[:-1] - leg.start + _SAME_TRAVEL) % circuit.length
        order = np.argsort(along)
        if not circuit.turning_points:
            return np.append(order, 0)
        return order[along[order] <= leg.end - leg.start + 2 * _SAME_TRAVEL]

    def _targets(self, i: int, j: int) -> list[Series]:
        """What the design's function task wants of these two joints."""
        series = []
        for fit in self._fits:
            if set(fit.target.joints) == {i, j} and np.isfinite(fit.joints).all():
                values = np.zeros((4, len(fit.x)))
                values[list(fit.target.joints)] = fit.joints
                wanted = self._lines(values)
                series.append(Series(wanted[i], wanted[j], "orange", "target", "dashed"))
        return series

    def _middle(self, joint: int) -> float:
        """Of a joint's axis, in degrees: a crank goes from 0° to 360°, and a rocker from −90° to 270°."""
        if joint not in self._pivots:
            return 0.0
        return 180.0 if self.study.classes.get(joint) == "crank" else 90.0

    def _from_middles(self, values: Floats) -> Floats:
        """DH values as the axes count them, but from the middle of each, so that they wrap at ±π."""
        counted = np.array(values)
        for joint, pivot in self._pivots.items():
            counted[joint] = pivot.offset + pivot.sign * values[joint] - math.radians(self._middle(joint))
        return counted

    def _in_axis_units(self, values: Floats) -> list[Floats]:
        return [shown(self.chain, joint, values[joint], self._algebraic) + self._middle(joint) for joint in range(4)]

    def _lines(self, values: Floats) -> list[Floats]:
        """Joint values as lines to plot, broken where an angle passes the half turn."""
        return self._in_axis_units(cut_at_wraps(self._from_middles(values), self._turning))

    def wrapped(self, values: Floats) -> list[Floats]:
        """Joint values as points to plot."""
        rows = [
            wrap(row - _HALF_TURN_ROUNDING) + _HALF_TURN_ROUNDING if turns else row
            for row, turns in zip(self._from_middles(values), self._turning, strict=True)
        ]
        return self._in_axis_units(np.array(rows))

    def markers(self, moment: Moment) -> list[complex | None]:
        values = self.wrapped(moment.joint_values)
        return [complex(values[i], values[j]) for i, j in self.pairs]

    def _axis(self, joint: int, values: Floats) -> Axis:
        symbol = self.chain.symbol(joint, self._algebraic)
        if joint in self._pivots:
            low, high = (end + self._middle(joint) for end in FULL_TURN)
            return Axis(f"{self._pivots[joint].link} (°)", (low, high), 90)
        if self._textbook:
            name = self.study.joint_names[joint]
            symbol = f"turn at {name}" if self.chain.turns(joint) else name
        if self.chain.turns(joint):
            return Axis(symbol, _ALGEBRAIC_SPAN) if self._algebraic else Axis(f"{symbol} (°)", FULL_TURN, 90)
        # A slide's span is rounded up, so that the plot keeps still during a drag.
        _, reach = fitted([values, -values])
        step = 10 ** math.floor(math.log10(reach)) / 2
        reach = math.ceil(reach / step) * step
        return Axis(f"{symbol} ({length_unit(self.study)})", (-reach, reach))
