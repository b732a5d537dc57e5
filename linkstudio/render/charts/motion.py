"""Any point's, link's or slide's position, velocity or acceleration, against the input or time."""

from typing import NamedTuple

import numpy as np

from linkstudio.analysis.quantities import ORDERS, LinkAngle, Quantity, Samples, SlidePosition, SlideTravel
from linkstudio.analysis.study import PlanarStudy, SphericalStudy, Study
from linkstudio.kinematics.motion import Motion, SphericalMotion
from linkstudio.kinematics.movement import MOST_PLOTTED_STEPS
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Floats
from linkstudio.model.link_shapes import load_points
from linkstudio.model.units import LINEAR, Kind, RateUnit, Units
from linkstudio.render.charts.chart import Axis, Chart, Series, fitted, steadied
from linkstudio.render.charts.input_scale import InputScale
from linkstudio.render.charts.units import length_unit
from linkstudio.render.options import ALL_ORDERS, MotionChoice

NOTHING = "Position, velocity and acceleration are plotted here when something in the sketch can move."
_QUANTITIES = ("position", "velocity", "acceleration")
_LINK_SYMBOLS = ("angle", "ω", "α")
_COLOURS = {"": "blue", "x": "blue", "y": "orange", "z": "pink", "magnitude": "green"}
_MARGIN = 0.08  # of the span, above and below the curves: room for the values of their extremes


class _Lines(NamedTuple):
    """What one chart shows."""

    title: str
    kind: Kind
    by_label: dict[str, Floats]


def subjects(study: Study) -> dict[str, str]:
    """What can be plotted, traced points first, and last of the points those that only take a load."""
    if not isinstance(study, PlanarStudy):
        return {f"point:{name}": f"Point {name}" for name in "CBA"}
    design = study.design
    own_links = study.mechanism.links
    moving = [name for name in reversed(list(design.points)) if name not in design.links[GROUND]]
    moving.sort(key=load_points(design).__contains__)
    points = [name for name in (*design.traces, *moving) if own_links.intersection(design.holders[name])]
    links = {f"link:{name}": f"Link {name}" for name in design.links if name in own_links}
    slides = [name for name, slide in design.open_slides.items() if own_links & {slide.link, slide.guide}]
    found = {f"point:{name}": f"Point {name}" for name in points} | links
    return found | {f"slide:{name}": f"Slide {name}" for name in slides}


def follows_program(study: Study) -> bool:
    """Then the input dwells and turns back, so the motion is plotted against time."""
    return study.movement is not study.steady.movement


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
        if travel > self.travel[-1] and self.travel[0] < 0:  # the curves start before the drawn pose
            travel -= self.travel[-1] - self.travel[0]
        x = float(np.interp(travel, self.travel, self.x))
        return [complex(x, np.interp(travel, self.travel, line)) for line in self.marked_lines()]

    def marked_lines(self) -> list[Floats]:
        return [self.lines(chart)[0] for chart in range(len(self.charts))]


class MotionCurves(CircuitCurves):
    def __init__(self, study: Study, choice: MotionChoice, rates: RateUnit = "deg") -> None:
        self._movement = study.movement
        self._units = Units(length_unit(study), rates)
        by_time = follows_program(study) or (choice.against == "time" and self._movement.rate)
        scale = InputScale(study)
        steps = self._movement.usual_steps(MOST_PLOTTED_STEPS)
        self.travel = self._movement.circuit.samples(steps) + (0.0 if by_time else scale.first_travel)
        if by_time:
            self.x = self.travel / abs(self._movement.rate)
            x_axis = Axis("time (s)")
        else:
            self.x = scale.at(self.travel)
            x_axis = scale.axis(self.x)
        known = subjects(study)
        subject = choice.subject if choice.subject in known else next(iter(known))
        orders = ORDERS if choice.order == ALL_ORDERS else (choice.order,)
        if isinstance(study, PlanarStudy):
            samples = Samples(study, self.travel)
            plotted = [_planar_lines(samples, subject, order) for order in orders]
        else:
            assert isinstance(study, SphericalStudy)
            motion = SphericalMotion(study.movement, self.travel, abs(study.movement.rate))
            plotted = [_point_lines(motion, subject.removeprefix("point:"), order) for order in orders]
        self.charts = [self._chart(x_axis, lines, order) for lines, order in zip(plotted, orders, strict=True)]

    def _chart(self, x_axis: Axis, lines: _Lines, order: int) -> Chart:
        unit = self._units.of(lines.kind)
        series = [self._series(values / unit.size, order, label) for label, values in lines.by_label.items()]
        span = fitted([each.y for each in series], _MARGIN, spikes=order > 0 and self._movement.has_poles)
        return Chart(x_axis, Axis(unit.heading(lines.title), steadied(span)), series)

    def _series(self, values: Floats, order: int, label: str) -> Series:
        """A rate changes sign through infinity at a dead point, so its line is broken there."""
        colour = _COLOURS[label]
        if order == 0:
            return Series(self.x, values, colour, label)
        branches = np.searchsorted(self._movement.circuit.turning_points, self.travel)
        breaks = np.flatnonzero(np.diff(branches)) + 1
        return Series(np.insert(self.x, breaks, np.nan), np.insert(values, breaks, np.nan), colour, label)


def _planar_lines(samples: Samples, subject: str, order: int) -> _Lines:
    kind, _, name = subject.partition(":")
    if kind == "point":
        return _point_lines(samples.motion, name, order)
    quantity: Quantity
    if kind == "slide":
        quantity = SlideTravel(name, order) if order else SlidePosition(name)
        return _Lines(quantity.title(samples.design), quantity.kind, {"": quantity.values(samples)})
    quantity = LinkAngle(name, order)
    values = quantity.values(samples)
    if order == 0 and abs(values[-1] - values[0]) > 180:  # it turns fully
        values = values - 360 * np.floor(round(np.nanmin(values) / 360, 6))
    return _Lines(f"{name} {_LINK_SYMBOLS[order]}", quantity.kind, {"": values})


def _point_lines(motion: Motion | SphericalMotion, point: str, order: int) -> _Lines:
    vectors = (motion.position, motion.velocity, motion.acceleration)[order](point)
    lines = dict(zip("xyz", vectors.T, strict=False))
    if order > 0:
        lines["magnitude"] = np.linalg.norm(vectors, axis=1)
    return _Lines(f"{point} {_QUANTITIES[order]}", LINEAR[order], lines)
