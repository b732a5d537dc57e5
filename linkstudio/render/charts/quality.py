"""Transmission angle, coupler angle, velocity ratio and mechanical advantage."""

import numpy as np

from linkstudio.analysis.fourbar.quality import POOR, Quality, poor
from linkstudio.model.geometry import Floats
from linkstudio.render.charts.chart import Axis, Band, Chart, Series, fitted
from linkstudio.render.charts.motion import CircuitCurves


class QualityCurves(CircuitCurves):
    def __init__(self, quality: Quality, units: str) -> None:
        self.travel = quality.steps(240)
        curves, machine, chain = quality.curves(self.travel), quality.movement, quality.chain
        self.x, angle, ratio = curves["input"], curves["transmission_angle"], curves["velocity_ratio"]
        x = Axis(f"input ({machine.input_unit})", step=90 if machine.input_unit == "°" else None)
        toggles = machine.input_at(np.array(quality.toggles))
        ends = [int(angle.argmin()), int(angle.argmax())]
        out, given = ("rad" if chain.turns(joint) else units for joint in (quality.output, quality.driven))
        gaps = np.where(np.diff(np.searchsorted(machine.circuit.turning_points, self.travel), append=0) > 0, np.nan, 1)
        advantage = curves["mechanical_advantage"]
        transmission = [
            Series(self.x, angle),
            Series(self.x, angle * poor(angle), "red", "poor"),
            Series(self.x[ends], angle[ends], "text", "extremes", "diamond"),
        ]
        self.charts = [
            Chart(
                x,
                Axis("transmission (°)", (0, 180), 45),
                transmission,
                [Band(0, POOR, "red", level=True), Band(180 - POOR, 180, "red", level=True)],
            ),
            Chart(
                x,
                Axis("velocity ratio" + f" ({out}/{given})" * (out != given), fitted([ratio], spikes=True)),
                [Series(self.x, ratio * gaps), Series(toggles, 0 * toggles, "green", "toggle", "ring")],
            ),
            Chart(
                x,
                Axis(
                    "advantage" + f" ({given}/{out})" * (out != given),
                    (0, 4 * float(np.nanmedian(np.append(advantage, 1)))),
                ),
                [Series(self.x, np.minimum(advantage, 1e6))],
            ),
        ]
        if "coupler_angle" in curves:
            self.charts.append(Chart(x, Axis("coupler angle α (°)"), [Series(self.x, curves["coupler_angle"])]))

    def lines(self, chart: int) -> list[Floats]:
        return [self.charts[chart].series[0].y]
