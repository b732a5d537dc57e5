"""The ways in which a wizard's result goes into the sketch. Each is an edit from design to design."""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from linkstudio.analysis.study import PlanarStudy
from linkstudio.model import arrange, edits
from linkstudio.model.design import GROUND, Design, MachineTask
from linkstudio.model.edits import Part
from linkstudio.model.geometry import Complexes, heading
from linkstudio.model.ownership import machine_of, machine_points
from linkstudio.model.spherical import AnyDesign
from linkstudio.model.tasks import forget_task
from linkstudio.render.sketch.layers import extent

_GAP = 0.15  # between the sketch and a result beside it, over the width of the wider


def replacing_sketch(sketch: AnyDesign, found: AnyDesign) -> AnyDesign:
    """The sketch keeps its units, gravity and picture, and the user's keys. An empty one takes the result's units."""
    if isinstance(sketch, Design) and isinstance(found, Design) and (sketch.points or sketch.underlay):
        found = replace(arrange.convert_units(found, sketch.units), underlay=sketch.underlay, gravity=sketch.gravity)
    return replace(found, extras=sketch.extras)


def replacing_machine(sketch: Design, found: Design, old: MachineTask, in_place: bool) -> Design:
    """The result takes the place of one machine.

    One that belongs `in_place` goes wherever the task has been moved to. Any other goes onto the machine's first pivot.
    """
    links = machine_of(sketch, old.links)
    held = {point for link in links for point in sketch.links[link]}
    needed = {point for link, points in sketch.links.items() if link not in (*links, GROUND) for point in points}
    gone = [Part("link", link) for link in links] + [Part("point", point) for point in held - needed]
    linkage = arrange.convert_units(found, sketch.units)
    linkage = arrange.transform(linkage, linkage.points, 0, heading(old.angle), complex(*old.origin), old.mirrored)
    shift = 0j if in_place else shift_onto(sketch, linkage, old)
    return added_in_place(edits.delete(forget_task(sketch, old), gone), linkage, shift)


def shift_onto(sketch: Design, found: Design, old: MachineTask) -> complex:
    """What takes a result's first fixed pivot to a machine's, in the sketch's units."""
    linkage = arrange.convert_units(found, sketch.units)
    return _anchor(sketch, machine_points(sketch, old.links)) - _anchor(linkage, linkage.points)


def _anchor(design: Design, points: Collection[str]) -> complex:
    """The first of these that is fixed; or the first of all, for a trammel."""
    in_order = [point for point in (*design.links[GROUND], *design.points) if point in points]
    return design.at[in_order[0]]


def added_in_place(sketch: Design, found: Design, shift: complex = 0) -> Design:
    merged, _ = arrange.merge(sketch, found, shift)
    return merged


def added_beside(sketch: Design, found: Design, in_place: bool) -> Design:
    """To the right of all that the sketch sweeps. A result that belongs `in_place` stays there if that is clear."""
    linkage = arrange.convert_units(found, sketch.units)
    our_low, our_high = _corners(extent(PlanarStudy(sketch)))
    low, high = _corners(extent(PlanarStudy(linkage)))
    apart_in_x = low.real > our_high.real or high.real < our_low.real
    apart_in_y = low.imag > our_high.imag or high.imag < our_low.imag
    if in_place and (apart_in_x or apart_in_y):
        return added_in_place(sketch, linkage)
    gap = _GAP * max((our_high - our_low).real, (high - low).real) or _GAP * linkage.size
    across = our_high.real + gap - low.real
    up = (our_low + our_high - low - high).imag / 2
    digits = -math.floor(math.log10(gap / 2))  # a round shift leaves round coordinates round
    merged, _ = arrange.merge(sketch, linkage, complex(round(across, digits), round(up, digits)))
    return merged


def _corners(points: Complexes) -> tuple[complex, complex]:
    """The lower left and the upper right of the box round them."""
    finite = points[np.isfinite(points)]
    return complex(finite.real.min(), finite.imag.min()), complex(finite.real.max(), finite.imag.max())
