"""Plots of a cam against its angle."""

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.render.charts.chart import Axis, Band, Chart, Series, fitted
from linkstudio.synthesis.cam.contact import Profile
from linkstudio.synthesis.cam.law import Lift
from linkstudio.synthesis.cam.measuring import CamFit
from linkstudio.synthesis.cam.task import CamTask
from linkstudio.synthesis.steps import TURN

_ANGLE = Axis("cam angle (°)", (0, TURN), 90)
_NEARLY_STRAIGHT = 2.5  # of the cam's greatest radius: a greater radius of curvature runs off the plot
_HEADROOM = 1.15  # so that a limit lies inside the plot


def law_charts(task: CamTask, lift: Lift) -> list[Chart]:
    unit = task.lift_unit
    curves = (
        (f"lift ({unit})", lift.value, "blue"),
        (f"vel. ({unit}/rad)", lift.velocity, "green"),
        (f"acc. ({unit}/rad²)", lift.acceleration, "orange"),
        (f"jerk ({unit}/rad³)", lift.jerk, "pink"),
    )
    return [Chart(_ANGLE, Axis(title), [Series(lift.degrees, values, hue)]) for title, values, hue in curves]


def profile_charts(task: CamTask, profile: Profile) -> list[Chart]:
    return [_pressure_chart(task, profile), _curvature_chart(task, profile)]


def fit_charts(fit: CamFit) -> list[Chart]:
    degrees = fit.wanted.degrees
    series = [
        Series(degrees, fit.generated[0], "blue", "generated"),
        Series(degrees, fit.wanted.value, "orange", "wanted", "dashed"),
    ]
    return [Chart(_ANGLE, Axis(f"lift ({fit.task.lift_unit})"), series), *profile_charts(fit.task, fit.profile)]


def _level(value: float) -> Series:
    return Series([0, TURN], [value, value], "red", style="dashed")


def _pressure_chart(task: CamTask, profile: Profile) -> Chart:
    series = [Series(profile.degrees, profile.pressure_angle)]
    if limit := task.max_pressure_angle:
        series += [_level(limit), _level(-limit)]
    reach = _HEADROOM * max(profile.steepest, limit or 1.0)
    return Chart(_ANGLE, Axis("pressure (°)", (-reach, reach)), series)


def _curvature_chart(task: CamTask, profile: Profile) -> Chart:
    """The line is broken where the outline is straight, and stretches that cannot be made are shaded."""
    is_shown = abs(profile.radius) < _NEARLY_STRAIGHT * profile.from_axis.max()
    radius = np.where(is_shown, profile.radius, np.nan)
    is_hollow = np.isinf(profile.convex_radius)
    series = [Series(profile.degrees, np.where(part, radius, np.nan)) for part in (~is_hollow, is_hollow)]
    limit = task.min_curvature_radius or 0.0
    bands = [Band(start, end, "red") for start, end in _stretches(profile.degrees, profile.convex_radius)]
    axis = Axis(f"radius ({task.units})", fitted([radius, [0.0, limit]]))
    return Chart(_ANGLE, axis, [*series, _level(limit)], bands)


def _stretches(degrees: Floats, values: Floats) -> list[list[float]]:
    """The first and the last angle of each run of values that are not positive."""
    edges = np.flatnonzero(np.diff(values <= 0, prepend=False, append=False))
    return list(degrees[edges.reshape(-1, 2) - [0, 1]].tolist())
