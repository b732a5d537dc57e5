"""Transmission angle, coupler angle, velocity ratio and mechanical advantage."""

import numpy as np

from linkstudio.analysis.fourbar.quality import POOR, poor
from linkstudio.analysis.study import Study
from linkstudio.model.geometry import Floats
from linkstudio.render.charts.chart import Axis, Band, Chart, Series, fitted
from linkstudio.render.charts.input_scale import InputScale
from linkstudio.render.charts.motion import CircuitCurves
from linkstudio.render.charts.units import length_unit, ratio_units

_STEPS = 240
_ADVANTAGE_SPAN = 4  # medians; the advantage is infinite at each toggle
_OFF_THE_CHART = 1e6


class QualityCurves(CircuitCurves):
    def __init__(self, study: Study) -> None:
        quality = study.quality
        assert quality
        self._quality = quality
        self._scale = InputScale(study.steady)
        self.travel = quality.steps(_STEPS) + self._scale.first_travel
        curves = quality.curves(self.travel)
        self.x = self._scale.at(self.travel)
        self._x_axis = self._scale.axis(self.x)
        output, driven = ratio_units(quality, length_unit(study))
        self.charts = [
            self._transmission(curves["transmission_angle"]),
            self._velocity_ratio(curves["velocity_ratio"], _ratio_title("velocity ratio", output, driven)),
            self._advantage(curves["mechanical_advantage"], _ratio_title("advantage", driven, output)),
        ]
        if "coupler_angle" in curves:
            series = Series(self.x, curves["coupler_angle"])
            self.charts.append(Chart(self._x_axis, Axis("coupler angle α (°)"), [series]))

    def _transmission(self, angle: Floats) -> Chart:
        series = [
            Series(self.x, angle),
            Series(self.x, angle * poor(angle), "red", "poor"),
        ]
        bands = [Band(0, POOR, "red", level=True), Band(180 - POOR, 180, "red", level=True)]
        return Chart(self._x_axis, Axis("transmission (°)", (0, 180), 45), series, bands)

    def _velocity_ratio(self, ratio: Floats, title: str) -> Chart:
        """It changes sign through infinity at a dead point, so its line is broken there."""
        movement = self._quality.movement
        branches = np.searchsorted(movement.circuit.turning_points, self.travel)
        before_dead_point = np.diff(branches, append=0) > 0
        first = self._scale.first_travel
        toggles = self._scale.at((np.array(self._quality.toggles) - first) % movement.circuit.length + first)
        series = [
            Series(self.x, np.where(before_dead_point, np.nan, ratio)),
            Series(toggles, np.zeros(len(toggles)), "green", "toggle", "ring"),
        ]
        return Chart(self._x_axis, Axis(title, fitted([ratio], spikes=True)), series)

    def _advantage(self, advantage: Floats, title: str) -> Chart:
        median = float(np.nanmedian(np.append(advantage, 1)))  # the 1 is for when every value is NaN
        series = Series(self.x, np.minimum(advantage, _OFF_THE_CHART))
        return Chart(self._x_axis, Axis(title, (0, _ADVANTAGE_SPAN * median)), [series])

    def lines(self, chart: int) -> list[Floats]:
        return [np.asarray(self.charts[chart].series[0].y)]


def _ratio_title(name: str, upper_unit: str, lower_unit: str) -> str:
    return name if upper_unit == lower_unit else f"{name} ({upper_unit}/{lower_unit})"
