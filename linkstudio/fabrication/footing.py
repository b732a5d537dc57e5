"""The level at which a walking mechanism stands."""

import numpy as np

from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import GROUND


def floor_of(machines: Machines) -> float | None:
    """The lowest that a traced point comes, if it is like a foot: always below every fixed point."""
    design = machines.design
    frame = min((design.at[point].imag for point in design.links[GROUND]), default=-np.inf)
    heights = [np.imag(machines.lap.point(point)) for point in design.traces]
    return min((float(np.nanmin(each)) for each in heights if np.nanmax(each) < frame), default=None)
