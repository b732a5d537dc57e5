"""The smallest base circle that keeps a limit.

A larger cam is not always a gentler one: a swinging follower has a best size. So the whole range is scanned for the
first radius that will do, and the step before that is then halved.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from linkstudio.synthesis.cam.contact import Profile
from linkstudio.synthesis.cam.law import CamLaw
from linkstudio.synthesis.cam.layout import Layout, base_range
from linkstudio.synthesis.cam.task import USUAL_PRESSURE_ANGLE, CamTask

_USUAL_NOSE = 0.1  # of the base radius: the sharpest radius of curvature that a task gets unless it states one
_HUB = 0.25  # of the follower's travel: a smaller base circle leaves no room for a shaft
_LARGEST = 1000  # travels, for a sliding follower, whose cam may have any size
_INSIDE = 1e-6  # of the range, at whose very ends the follower jams
_SCAN = 48
_HALVINGS = 14
_DIGITS = 3  # to which a radius is rounded up

_Requirement = Callable[[float, Profile], bool]  # of a base radius, and the cam that it gives


class Sizing:
    """Each radius is None if no base circle will do."""

    def __init__(self, task: CamTask, law: CamLaw) -> None:
        self._task = task
        self._law = law
        self.pressure_limit = task.max_pressure_angle or USUAL_PRESSURE_ANGLE

    @cached_property
    def for_pressure_angle(self) -> float | None:
        return self._smallest(self._is_gentle)

    @cached_property
    def for_no_undercut(self) -> float | None:
        """Under a flat face, for no hollow."""
        if len(self._law.velocity_jumps):
            return None
        return self._smallest(lambda _, profile: profile.sharpest > 0)

    @cached_property
    def for_all(self) -> float | None:
        """For the pressure angle and the radius of curvature together; rounded up, if that still keeps them."""
        found = self._smallest(self._keeps_all)
        if found is None:
            return None
        decimals = _DIGITS - 1 - math.floor(math.log10(found))
        rounded = round(math.ceil(found * 10.0**decimals) / 10.0**decimals, decimals)
        is_kept = rounded < base_range(self._task)[1] and self._keeps_all(rounded, self._profile(rounded))
        return rounded if is_kept else found

    @property
    def gentlest(self) -> tuple[float, float]:
        """The base radius with the least pressure angle, and that angle."""
        radius, profile = min(self._scan, key=lambda scanned: scanned[1].steepest)
        return radius, profile.steepest

    def _is_gentle(self, radius: float, profile: Profile) -> bool:
        return profile.steepest <= self.pressure_limit

    def _keeps_all(self, radius: float, profile: Profile) -> bool:
        nose = self._task.min_curvature_radius or _USUAL_NOSE * radius
        return self._is_gentle(radius, profile) and profile.sharpest >= nose

    def _profile(self, radius: float) -> Profile:
        return Layout(self._task, self._law, radius).profile(self._law.sampled)

    @cached_property
    def _scan(self) -> list[tuple[float, Profile]]:
        task = self._task
        least, greatest = base_range(task)
        if task.pivot_distance:
            travel = math.radians(task.height) * (task.arm_length or task.pivot_distance)
            margin = _INSIDE * (greatest - least)
            radii = np.linspace(max(least + margin, min(_HUB * travel, greatest / 2)), greatest - margin, _SCAN)
        else:
            first = max(least * (1 + _INSIDE), _HUB * task.height)
            size = max(first, task.height, task.roller_radius or 0.0, task.min_curvature_radius or 0.0)
            radii = np.geomspace(first, _LARGEST * size, _SCAN)
        return [(radius, self._profile(radius)) for radius in radii.tolist()]

    def _smallest(self, will_do: _Requirement) -> float | None:
        too_small = None
        for radius, profile in self._scan:
            if will_do(radius, profile):
                return radius if too_small is None else self._between(too_small, radius, will_do)
            too_small = radius
        return None

    def _between(self, too_small: float, enough: float, will_do: _Requirement) -> float:
        for _ in range(_HALVINGS):
            middle = (too_small + enough) / 2
            if will_do(middle, self._profile(middle)):
                enough = middle
            else:
                too_small = middle
        return enough
