"""A design that was frozen, made comparable with the one that is being edited."""

import math
from functools import lru_cache

import numpy as np

from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.model.arrange import convert_units
from linkstudio.model.directions import drive_reading

_DIGITS = 7  # of an input: a smaller change of the drawn pose is round-off, and keeps the study that is cached


def in_units(frozen: PlanarStudy, units: str) -> PlanarStudy:
    return frozen if frozen.design.units == units else _converted(frozen, units)


def comparable(frozen: Study | None, present: Study) -> Study | None:
    """In the present units, and drawn with its drive where the present one is, so that inputs and times agree."""
    if frozen is None or type(frozen) is not type(present):
        return None
    if not (isinstance(frozen, PlanarStudy) and isinstance(present, PlanarStudy)):
        return frozen
    frozen = in_units(frozen, present.design.units)
    link = min(present.mechanism.links, default="")
    if link in frozen.design.links and link not in frozen.mechanism.links:
        frozen = _focused(frozen, link)
    if not frozen.mechanism.circuit.moves:
        return None
    old, new = frozen.mechanism.drive, present.mechanism.drive
    has_program = any(drive.program for drive in frozen.design.drives)  # which keeps its own place in time
    if not old or not new or has_program or (old.link, old.slide) != (new.link, new.slide):
        return frozen
    ahead = drive_reading(frozen.design, old).travel_to(drive_reading(present.design, new).offset)
    ahead = round(math.remainder(ahead, 360) if old.link else ahead, _DIGITS)
    return _redrawn(frozen, ahead) if ahead else frozen


@lru_cache(1)
def _converted(frozen: PlanarStudy, units: str) -> PlanarStudy:
    return PlanarStudy(convert_units(frozen.design, units), frozen.focus)


@lru_cache(1)
def _focused(frozen: PlanarStudy, link: str) -> PlanarStudy:
    return frozen.focused(link)


@lru_cache(1)
def _redrawn(frozen: PlanarStudy, ahead: float) -> PlanarStudy:
    """As it is, if its drive does not get there."""
    machine = frozen.mechanism
    travel = machine.travel_to(np.array([ahead])) % machine.circuit.length
    if not np.isfinite(travel).all() or not np.isfinite(list(machine.poses(travel).frames.values())).all():
        return frozen
    return PlanarStudy(frozen.redrawn(float(travel[0]), {}), frozen.focus)
