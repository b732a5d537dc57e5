"""Any point's or link's position, velocity or acceleration, against the input or time."""

import numpy as np

from linkstudio.analysis.study import Study
from linkstudio.kinematics.motion import Motion, SphericalMotion
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Floats
from linkstudio.render.charts.chart import Axis, Chart, Series, fitted
from linkstudio.render.options import MotionChoice

NOTHING = "Position, velocity and acceleration are plotted here when something in the sketch can move."
QUANTITIES = {
    "point": ("position", "velocity", "acceleration"),
    "link": ("angle", "angular_velocity", "angular_acceleration"),
}
STEPS = 360


def subjects(study: Study) -> dict[str, str]:
    """What can be plotted, traced points first."""
    if study.sphere:
        return {f"point:{name}": f"Point {name}" for name in "CBA"}
    design = study.design
    own = study.mechanism.links
    moving = [name for name in reversed(list(design.points)) if name not in design.links[GROUND]]
    points = [name for name in (*design.traces, *moving) if own.intersection(design.holders[name])]
    links = {f"link:{name}": f"Link {name}" for name in design.links if name in own}
    return {f"point:{name}": f"Point {name}" for name in points} | links


class CircuitCurves:
    """Charts of values at each of `travel`, against `x`."""

    travel: Floats
    x: Floats
    charts: list[Chart]

    def lines(self, chart: int) -> list[Floats]:
        return [series.y[~np.isnan(series.x)] for series in self.charts[chart].series]

    def markers(self, travel: float) -> list[complex | None]:
        x = float(np.interp(travel, self.travel, self.x))
        return [complex(x, np.interp(travel, self.travel, self.lines(i)[0])) for i in range(len(self.charts))]


class MotionCurves(CircuitCurves):
    def __init__(self, study: Study, choice: MotionChoice) -> None:
        machine = study.movement
        known, circuit = subjects(study), machine.circuit
        kind, _, name = (choice.subject if choice.subject in known else next(iter(known))).partition(":")
        phases = np.append(np.arange(STEPS), STEPS - 1e-6) / STEPS
        self.travel = circuit.travel_at(phases)
        rate = abs(machine.rate)
        motion = (
            SphericalMotion(study.sphere, self.travel, rate)
            if study.sphere
            else Motion(study.machines, study.mechanism, self.travel, rate)
        )
        timed = choice.against == "time" and machine.rate
        self.x = motion.time if timed else motion.input
        x_axis = Axis("time (s)") if timed else Axis(f"input ({machine.input_unit})")
        if not timed and machine.input_unit == "°" and np.ptp(self.x) > 200:
            x_axis = Axis(x_axis.label, (round(self.x.min(), 3), round(self.x.max(), 3)), 90)
        legs = np.searchsorted(circuit.turning_points, self.travel)
        breaks = np.flatnonzero(np.diff(legs)) + 1
        unit = "radii" if study.sphere else study.design.units if kind == "point" else "°"
        self.charts = []
        for order in range(3) if choice.order == 3 else [choice.order]:
            quantity = QUANTITIES[kind][order]
            values = getattr(motion, quantity)(name)
            lines = [(values, "blue", "")]
            if kind == "point":
                lines = list(zip(values.T, ("blue", "orange", "pink"), "xyz", strict=False))
                lines += [(np.linalg.norm(values, axis=1), "green", "magnitude")] * bool(order)
            cuts = breaks if order else breaks[:0]  # a rate changes sign through infinity at a dead point
            series = [
                Series(np.insert(self.x, cuts, np.nan), np.insert(y, cuts, np.nan), hue, words)
                for y, hue, words in lines
            ]
            span = fitted([each.y for each in series], spikes=bool(order and machine.dead_points))
            words = f"{name} {quantity.replace('angular_', '')} ({unit}{('', '/s', '/s²')[order]})"
            self.charts.append(Chart(x_axis, Axis(words, span), series))
