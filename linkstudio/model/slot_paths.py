"""Places along a curved slot: how far along it they are, and which way it runs there."""

from functools import lru_cache

import numpy as np

from linkstudio.model.design import Design, Slide
from linkstudio.model.geometry import Complexes, Floats, heading
from linkstudio.model.splines import Spline

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)  # exact to round-off between two marks of a spline


def slot_tangent(slide: Slide, places: complex | Complexes) -> Complexes:
    """Of length 1, at places on the slot as it is drawn. A circle runs counter-clockwise."""
    if slide.centre is not None:
        tangent = 1j * (np.asarray(places) - complex(*slide.centre))
    else:
        assert slide.spline
        tangent = slide.spline.at(slide.spline.nearest(places), 1)
    return np.asarray(tangent / abs(tangent))


def slot_position(design: Design, slide: Slide, places: complex | Complexes) -> Floats:
    """The length along a slot from its start to places on it as it is drawn. A whole circle starts opposite its pin."""
    if slide.spline:
        spline = slide.spline
        parameter = spline.nearest(places)
        mark = np.clip(np.searchsorted(spline.marks, parameter) - 1, 0, len(spline.marks) - 1)
        length = _lengths_to_marks(spline)[mark] + _length_between(spline, spline.marks[mark], parameter)
        return np.where(np.isfinite(places), length, np.nan)
    assert slide.centre is not None
    low, high = slide.arc or (-180, 180)
    radius = design.at[slide.point] - complex(*slide.centre)
    from_middle = np.angle((places - complex(*slide.centre)) / (radius * heading((low + high) / 2)))
    return np.asarray(abs(radius) * (from_middle + np.radians(high - low) / 2))


def slot_travel(design: Design, slide: Slide, places: complex | Complexes) -> Floats:
    """As `slot_position`, from the drawn pin."""
    return slot_position(design, slide, places) - slot_position(design, slide, design.at[slide.point])


def slot_length(design: Design, slide: Slide) -> float:
    """From end to end."""
    if slide.spline:
        return float(_lengths_to_marks(slide.spline)[-1])
    assert slide.centre is not None and slide.arc
    low, high = slide.arc
    return abs(design.at[slide.point] - complex(*slide.centre)) * float(np.radians(high - low))


def _length_between(spline: Spline, start: Floats, end: Floats) -> Floats:
    half = np.asarray((end - start) / 2)
    nodes = (start + half)[..., None] + half[..., None] * _NODES
    return np.asarray(half * (abs(spline.at(nodes, 1)) @ _WEIGHTS))


@lru_cache(16)
def _lengths_to_marks(spline: Spline) -> Floats:
    return np.append(0, np.cumsum(_length_between(spline, spline.marks[:-1], spline.marks[1:])))
