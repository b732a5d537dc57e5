"""Any point's or link's position, velocity or acceleration, against the input or time."""

import numpy as np

from linkstudio.analysis.study import PlanarStudy, SphericalStudy, Study
from linkstudio.kinematics.motion import Motion, SphericalMotion
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Floats
from linkstudio.render.charts.chart import Axis, Chart, Series, fitted
from linkstudio.render.charts.units import length_unit
from linkstudio.render.options import ALL_ORDERS, MotionChoice

NOTHING = "Position, velocity and acceleration are plotted here when something in the sketch can move."
_STEPS = 360
_JUST_SHORT = 1e-6  # of a step: the last sample ends the lap, and must not be taken for the start of the next
_QUANTITIES = ("position", "velocity", "acceleration")
_PER_TIME = ("", "/s", "/s²")


def subjects(study: Study) -> dict[str, str]:
    """What can be plotted, traced points first."""
    if not isinstance(study, PlanarStudy):
        return {f"point:{name}": f"Point {name}" for name in "CBA"}
    design = study.design
    own_links = study.mechanism.links
    moving = [name for name in reversed(list(design.points)) if name not in design.links[GROUND]]
    points = [name for name in (*design.traces, *moving) if own_links.intersection(design.holders[name])]
    links = {f"link:{name}": f"Link {name}" for name in design.links if name in own_links}
    return {f"point:{name}": f"Point {name}" for name in points} | links


class CircuitCurves:
    """Charts of values at each of `travel`, against `x`."""

    travel: Floats
    x: Floats
    charts: list[Chart]

    def lines(self, chart: int) -> list[Floats]:
        """The values of each line in a chart, one for each of `travel`."""
        return [np.asarray(series.y)[~np.isnan(series.x)] for series in self.charts[chart].series]

    def markers(self, travel: float) -> list[complex | None]:
        """On the first line of each chart."""
        x = float(np.interp(travel, self.travel, self.x))
        first_lines = [self.lines(chart)[0] for chart in range(len(self.charts))]
        return [complex(x, np.interp(travel, self.travel, line)) for line in first_lines]


class MotionCurves(CircuitCurves):
    def __init__(self, study: Study, choice: MotionChoice) -> None:
        self._movement = study.movement
        phases = np.append(np.arange(_STEPS), _STEPS - _JUST_SHORT) / _STEPS
        self.travel = self._movement.circuit.travel_at(phases)
        motion = _motion_at(study, self.travel)
        if choice.against == "time" and self._movement.rate:
            self.x = motion.time
            x_axis = Axis("time (s)")
        else:
            self.x = motion.input
            x_axis = _input_axis(self.x, self._movement.input_unit)
        known = subjects(study)
        subject = choice.subject if choice.subject in known else next(iter(known))
        kind, _, name = subject.partition(":")
        self.charts = []
        for order in range(3) if choice.order == ALL_ORDERS else [choice.order]:
            if kind == "point":
                series = self._point_series(motion, name, order)
                title = f"{name} {_QUANTITIES[order]} ({length_unit(study)}{_PER_TIME[order]})"
            else:
                assert isinstance(motion, Motion)
                series = self._link_series(motion, name, order)
                title = f"{name} {_QUANTITIES[order] if order else 'angle'} (°{_PER_TIME[order]})"
            has_poles = order > 0 and self._movement.has_poles
            span = fitted([each.y for each in series], spikes=has_poles)
            self.charts.append(Chart(x_axis, Axis(title, span), series))

    def _point_series(self, motion: Motion | SphericalMotion, point: str, order: int) -> list[Series]:
        derivative = (motion.position, motion.velocity, motion.acceleration)[order]
        vectors = derivative(point)
        components = zip(vectors.T, ("blue", "orange", "pink"), "xyz", strict=False)
        series = [self._series(values, order, colour, label) for values, colour, label in components]
        if order > 0:
            series.append(self._series(np.linalg.norm(vectors, axis=1), order, "green", "magnitude"))
        return series

    def _link_series(self, motion: Motion, link: str, order: int) -> list[Series]:
        derivative = (motion.angle, motion.angular_velocity, motion.angular_acceleration)[order]
        return [self._series(derivative(link), order, "blue", "")]

    def _series(self, values: Floats, order: int, colour: str, label: str) -> Series:
        """A rate changes sign through infinity at a dead point, so its line is broken there."""
        if order == 0:
            return Series(self.x, values, colour, label)
        branches = np.searchsorted(self._movement.circuit.turning_points, self.travel)
        breaks = np.flatnonzero(np.diff(branches)) + 1
        return Series(np.insert(self.x, breaks, np.nan), np.insert(values, breaks, np.nan), colour, label)


def _motion_at(study: Study, travel: Floats) -> Motion | SphericalMotion:
    rate = abs(study.movement.rate)
    if isinstance(study, PlanarStudy):
        return Motion(study.machines, study.mechanism, travel, rate)
    assert isinstance(study, SphericalStudy)
    return SphericalMotion(study.movement, travel, rate)


def _input_axis(inputs: Floats, unit: str) -> Axis:
    """Most of a turn, or more, has a tick at each quarter."""
    if unit == "°" and np.ptp(inputs) > 200:
        return Axis("input (°)", (round(inputs.min(), 3), round(inputs.max(), 3)), 90)
    return Axis(f"input ({unit})")
