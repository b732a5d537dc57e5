"""A part of the motion, such as a dwell: how far off the subject is there, and how much it moves."""

from typing import NamedTuple

import numpy as np

from linkstudio.analysis.study import PlanarStudy
from linkstudio.analysis.tolerance import wording
from linkstudio.analysis.tolerance.variation import DEVIATIONS, Variation
from linkstudio.errors import DesignError
from linkstudio.kinematics.motion import Motion
from linkstudio.model.geometry import Floats, dot
from linkstudio.model.units import Unit, figure

_POSES = 91
_SLACK = 1e-4  # of the input's range: an end may be typed as it is shown, rounded


class Moves(NamedTuple):
    """The greatest distance between two poses. `steady` is the worst case if no pin changes sides in its hole, and
    every profile is off evenly."""

    exact: float
    worst_case: float
    statistical: float
    steady: float


class Stretch(NamedTuple):
    """From `start` to `end` of the abscissa; through 360°, if the end is the lesser."""

    start: float
    end: float
    variation: Variation
    moves: Moves


def stretch_of(study: PlanarStudy, whole: Variation, start: float, end: float) -> Stretch:
    if whole.subject.reduce:
        raise DesignError(f"The {whole.subject.title} is a number of the whole motion, so it takes no range.")
    motion = Motion(study.machines, whole.machine, _travels(whole, start, end), abs(whole.machine.rate))
    part = Variation(study, whole.subject, motion)
    moves = np.max([_moves_along(part, direction) for direction in part.directions], 0)
    return Stretch(start, end, part, Moves(*np.where(moves < part.negligible, 0.0, moves).tolist()))


def _travels(whole: Variation, start: float, end: float) -> Floats:
    name, unit, x = wording.abscissa(whole)
    if not np.isfinite([start, end]).all():
        raise DesignError("The ends of the range must be finite numbers.")
    if start == end:
        raise DesignError("The range is empty: its ends are the same.")
    if wording.goes_round_once(whole):
        if abs(end - start) > 360:
            raise DesignError("The ends of the range are more than a turn apart. For the whole turn, give no range.")
        x = np.unwrap(x, period=360)
        wanted = start + np.linspace(0, (end - start) % 360 or 360, _POSES)
        wanted = x.min() + (wanted - x.min()) % 360
    else:
        wanted = np.linspace(start, end, _POSES)
        if len(set(np.sign(np.diff(x)))) != 1:
            raise DesignError(f"The {name} does not run one way, so it takes no range.")
        slack = _SLACK * np.ptp(x)
        if wanted.min() < x.min() - slack or wanted.max() > x.max() + slack:
            low, high = (Unit(unit).after(figure(each, 5)) for each in (x.min(), x.max()))
            raise DesignError(f"The range must lie within the {name} that is judged, {low} to {high}.")
    order = x.argsort()
    return np.interp(wanted, x[order], whole.course.travel[order])


def _moves_along(part: Variation, direction: complex) -> Moves:
    """Over all pairs of poses. What a dimension does to both alike cancels; play and profiles count in each."""

    def differences(values: Floats) -> Floats:
        return values[:, None] - values

    def sums(values: Floats) -> Floats:
        return values[:, None] + values

    nominal = dot(direction, part.nominal)
    exact = differences(np.unwrap(nominal, period=360) if part.subject.is_angle else nominal)
    worst, variance, steady = np.zeros((3, *exact.shape))
    for feature, limit, slopes in zip(part.blueprint.dimensions, part.limits, part.slopes, strict=True):
        effect = limit * dot(direction, slopes)
        change = abs(differences(effect))
        steady += change
        if part.is_profile(feature):
            worst += sums(abs(effect))
            variance += sums(np.square(effect / DEVIATIONS))
        else:
            worst += change
            variance += np.square(change / DEVIATIONS)
    for radius, *slopes in zip(part.radii, *part.play_slopes, strict=True):
        by_x, by_y = (radius * dot(direction, each[:, 0]) for each in slopes)
        effect = np.hypot(by_x, by_y)
        steady += np.hypot(differences(by_x), differences(by_y))
        worst += sums(effect)
        variance += sums(np.square(effect)) / 2
    statistical = np.minimum(DEVIATIONS * np.sqrt(variance), worst)
    return Moves(*(float((exact + band).max()) for band in (0, worst, statistical, steady)))


def stretch_lines(whole: Variation, stretch: Stretch) -> list[str]:
    name, unit, _ = wording.abscissa(whole)
    start, end = (Unit(unit).after(figure(each)) for each in (stretch.start, stretch.end))
    lines = [wording.headline(stretch.variation, f", at {name} {start} to {end}")]
    moves = stretch.moves
    if np.isnan(moves.worst_case):
        return [*lines, "How much it moves there is not known: a pose is singular, or it is loose."]
    exact, worst, statistical, steady = (wording.amount(each, whole.subject.unit) for each in moves)
    lines.append(f"There it moves by {exact} if exact, {worst} at worst and {statistical} statistically.")
    if steady != worst:
        lines.append(f"With no rattling pin and no uneven profile, by {steady} at worst.")
    return lines
