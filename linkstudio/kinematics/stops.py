"""The limits of a design's drives and the ends of its slots, as bounds on the unknowns of its loops."""

import math

import numpy as np
from numpy.typing import NDArray

from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.skeleton import GROUND_BODY
from linkstudio.kinematics.slots import Rail, SlotEnds
from linkstudio.model.design import Design, Drive
from linkstudio.model.geometry import Floats

_TOUCHING = 1e-10  # radians, or sizes of the design; well above what closing the loops leaves over


def slot_row(loops: Loops, ends: SlotEnds) -> Floats:
    """The coefficients of the unknowns in a pin's way along its slot, which runs from the curve's `low` to `high`."""
    (block,) = loops.skeleton.hidden[ends.name]
    return loops.joint_row(block, ends.guide, ends.name if isinstance(ends.curve, Rail) else None)


class Stops:
    """A limited drive has two stops, and so has an open slot. Within all of them, ``rows @ y <= bounds``."""

    def __init__(self, design: Design, loops: Loops) -> None:
        self._loops = loops
        self._travel_rows: dict[Drive, Floats] = {}  # in degrees or units, as the limits are
        body_of = loops.skeleton.body_of
        rows = []
        bounds = []
        for drive in design.drives:
            if drive.link:
                row = loops.joint_row(body_of[drive.link], body_of[drive.base])
            elif any(prism.name == drive.slide for prism in loops.prisms):
                row = loops.joint_row(GROUND_BODY, GROUND_BODY, drive.slide)
            else:
                continue  # the slide is inside a rigid part
            scale = math.degrees(1) if drive.link else design.size
            self._travel_rows[drive] = scale * row
            if drive.limits:
                low, high = drive.limits
                rows += [-row, row]
                bounds += [-low / scale, high / scale]
        for ends in loops.skeleton.slot_ends:
            row = slot_row(loops, ends)
            rows += [-row, row]
            bounds += [-ends.curve.low, ends.curve.high]
        self.rows = np.array(rows).reshape(-1, loops.unknowns)
        self.bounds = np.array(bounds)

    def travels(self, y: Floats) -> dict[Drive, float]:
        """How far each drive has gone, in degrees or units."""
        return {drive: float(row @ y) for drive, row in self._travel_rows.items()}

    def touched(self, y: Floats) -> NDArray[np.bool_]:
        """For each of `rows`, whether y is at that stop."""
        return self._gaps(y) <= _TOUCHING

    def room(self, y: Floats, step: Floats) -> float:
        """How many times `step` fits between y and the first stop that y does not touch already."""
        rates = self.rows @ step
        ahead = (rates > 0) & ~self.touched(y)
        return float((self._gaps(y)[ahead] / rates[ahead]).min(initial=math.inf))

    def settle(self, y: Floats, held: Floats) -> Floats | None:
        """Close the loops with the rows `held` unchanged. A drive that this takes past a stop is held at the stop."""
        for _ in range(len(self.rows) + 1):
            closed = self._loops.settle(y, held)
            if closed is None:
                return None
            gaps = self._gaps(closed)
            if gaps.min(initial=0) >= -_TOUCHING:
                return closed
            worst = gaps.argmin()
            shifts = np.append(np.zeros(len(held)), gaps[worst])
            held = np.vstack([held, self.rows[worst]])
            y = closed + np.linalg.lstsq(held, shifts, rcond=None)[0]
        return None

    def _gaps(self, y: Floats) -> Floats:
        return self.bounds - self.rows @ y
