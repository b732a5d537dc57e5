"""The six input-output curves of a four-bar."""

import math

import numpy as np

from linkstudio.analysis.fourbar.curves import cut_at_wraps, shown
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import Study
from linkstudio.kinematics.drawn_circuit import Leg
from linkstudio.model.geometry import Floats, wrap
from linkstudio.render.charts.chart import Axis, Chart, Series, fitted
from linkstudio.synthesis.verdict import verdict


def missing(study: Study, what: str = "The six input-output curves") -> str:
    """Why a design has no chain to show."""
    return (
        study.flaw or f"{what} appear here when the sketch is a four-bar: one loop of four joints through the ground."
    )


class IOCurves:
    """Both assembly modes, thin, and over them the branch that the mechanism is on."""

    def __init__(self, study: Study, algebraic: bool) -> None:
        assert study.chain
        self.study, self.chain, self._algebraic = study, study.chain, algebraic
        self.pairs = [self.chain.joints_of(pair) for pair in self.chain.pairs()]
        self._turning = [self.chain.turns(joint) for joint in range(4)]
        found = verdict(study)
        self._fits = found.fits if found else ()
        self.everything = study.configurations

    def charts(self, leg: Leg) -> list[Chart]:
        circuit = self.study.movement.circuit
        along = (circuit.marks[:-1] - leg.start + 1e-12) % circuit.length
        order = np.argsort(along)
        order = order[along[order] <= leg.end - leg.start + 2e-12] if circuit.turning_points else np.append(order, 0)
        every, branch = (
            self.shown(cut_at_wraps(values, self._turning))
            for values in (self.everything, self.study.lap_values[:, order])
        )
        axes = [self._axis(joint, every[joint]) for joint in range(4)]
        targets: dict[tuple[int, int], list[Series]] = {pair: [] for pair in self.pairs}
        for fit in self._fits:
            (i, j), values = fit.target.joints, np.zeros((4, len(fit.x)))
            values[[i, j]] = fit.joints
            wanted = self.shown(cut_at_wraps(values, self._turning))
            targets[i, j].append(Series(wanted[i], wanted[j], "orange", "target", "dashed"))
        return [
            Chart(
                axes[i],
                axes[j],
                [
                    Series(every[i], every[j], "muted", "other assembly mode", "thin"),
                    Series(branch[i], branch[j], "blue", "current mode"),
                    *targets[i, j],
                ],
            )
            for i, j in self.pairs
        ]

    def shown(self, values: Floats) -> list[Floats]:
        return [shown(self.chain, joint, values[joint], self._algebraic) for joint in range(4)]

    def wrapped(self, values: Floats) -> list[Floats]:
        return self.shown(
            np.array([wrap(v - 1e-7) + 1e-7 if t else v for v, t in zip(values, self._turning, strict=True)])
        )

    def markers(self, moment: Moment) -> list[complex | None]:
        values = self.wrapped(moment.joint_values)
        return [complex(values[i], values[j]) for i, j in self.pairs]

    def _axis(self, joint: int, values: Floats) -> Axis:
        symbol = self.chain.symbol(joint, self._algebraic)
        if not self.chain.turns(joint):
            reach = fitted([values, -values])[1]
            digit = 10 ** math.floor(math.log10(reach)) / 2
            return Axis(
                f"{symbol} ({self.study.design.units})",
                (-math.ceil(reach / digit) * digit, math.ceil(reach / digit) * digit),
            )
        return Axis(symbol, (-6, 6)) if self._algebraic else Axis(f"{symbol} (°)", (-186, 186), 90)
