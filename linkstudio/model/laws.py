"""Motion laws: how a move rises from 0 to 1 while its share u of the time goes from 0 to 1.

A move of height h in the time T has the velocity ``h / T * first``, the acceleration ``h / T² * second`` and the jerk
``h / T³ * third``. No law overshoots. Where a derivative jumps, it has the value that follows.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats


class Rise(NamedTuple):
    """A law's value and its three derivatives by u."""

    value: Floats
    first: Floats
    second: Floats
    third: Floats


class Law(NamedTuple):
    """`title` names it in a list, and `about` says what it is good for."""

    title: str
    about: str
    rise: Callable[[Floats], Rise]


class _Wave(NamedTuple):
    """Until u = `end`, the acceleration is ``cos(frequency * (u - where the wave begins) + phase)``."""

    end: float
    frequency: float
    phase: float


def _polynomial(*coefficients: float) -> Callable[[Floats], Rise]:
    """The highest power comes first."""
    derivatives = [np.polyder(np.array(coefficients), order) for order in range(4)]
    return lambda u: Rise(*(np.polyval(each, u) + 0.0 * u for each in derivatives))


def _wave_from(wave: _Wave, value: float, slope: float, since: Floats) -> Rise:
    """The acceleration of a wave, integrated twice from a value and a slope."""
    frequency, phase = wave.frequency, wave.phase
    angle = frequency * since + phase
    if frequency:
        gained = (np.sin(angle) - math.sin(phase)) / frequency
        risen = (math.cos(phase) - np.cos(angle)) / frequency**2 - since * math.sin(phase) / frequency
    else:
        gained = math.cos(phase) * since
        risen = gained * since / 2
    return Rise(value + slope * since + risen, slope + gained, np.cos(angle), -frequency * np.sin(angle))


def _of_waves(waves: Sequence[_Wave]) -> Callable[[Floats], Rise]:
    """The law that starts from rest with this acceleration, scaled to rise by 1."""
    begins = [0.0, *(wave.end for wave in waves[:-1])]
    values, slopes = [0.0], [0.0]
    for begin, wave in zip(begins, waves, strict=True):
        at_end = _wave_from(wave, values[-1], slopes[-1], np.array(wave.end - begin))
        values.append(float(at_end.value))
        slopes.append(float(at_end.first))

    def rise(u: Floats) -> Rise:
        rows = np.zeros((4, *np.shape(u)))
        for begin, wave, value, slope in zip(begins, waves, values, slopes, strict=False):
            rows = np.where(u >= begin, _wave_from(wave, value, slope, u - begin), rows)
        return Rise(*rows / values[-1])

    return rise


_QUARTER = math.pi / 2
_MODIFIED_SINE = (
    _Wave(1 / 8, 4 * math.pi, -_QUARTER),
    _Wave(7 / 8, 4 * math.pi / 3, 0),
    _Wave(1, 4 * math.pi, math.pi),
)
_MODIFIED_TRAPEZOID = (
    _Wave(1 / 8, 4 * math.pi, -_QUARTER),
    _Wave(3 / 8, 0, 0),
    _Wave(5 / 8, 4 * math.pi, 0),
    _Wave(7 / 8, 0, math.pi),
    _Wave(1, 4 * math.pi, math.pi),
)

LAWS: Mapping[str, Law] = {
    "linear": Law("Linear", "Constant speed, with a shock at each end", _polynomial(1, 0)),
    "harmonic": Law("Harmonic", "Half a cosine; the acceleration jumps at each end", _of_waves([_Wave(1, math.pi, 0)])),
    "cycloidal": Law("Cycloidal", "No jump in acceleration", _of_waves([_Wave(1, math.tau, -_QUARTER)])),
    "polynomial": Law("Polynomial 3-4-5", "No jump in acceleration", _polynomial(6, -15, 10, 0, 0, 0)),
    "polynomial-4567": Law("Polynomial 4-5-6-7", "No jump even in jerk", _polynomial(-20, 70, -84, 35, 0, 0, 0, 0)),
    "parabolic": Law(
        "Parabolic",
        "The least peak acceleration, which jumps three times",
        _of_waves([_Wave(1 / 2, 0, 0), _Wave(1, 0, math.pi)]),
    ),
    "modified-sine": Law("Modified sine", "A low peak speed, and no jump in acceleration", _of_waves(_MODIFIED_SINE)),
    "modified-trapezoid": Law(
        "Modified trapezoid", "A low peak acceleration, and no jump in it", _of_waves(_MODIFIED_TRAPEZOID)
    ),
}
