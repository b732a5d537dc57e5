"""`stack`, for programs and for the command line."""

from linkstudio.errors import DesignError
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.fabrication.stacking.stack import Stack
from linkstudio.fabrication.stacking.stacker import stack_of
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import Design, check_number
from linkstudio.model.spherical import AnyDesign
from linkstudio.progress import Progress, quiet


def stack(
    design: AnyDesign,
    bar_width: float | None = None,
    hole: float | None = None,
    clearance: float | None = None,
    *,
    progress: Progress = quiet,
) -> Stack:
    """Give each link a layer, so that nothing collides over the whole motion, in the fewest layers.

    The sizes are in the design's units. What is not given is as the design's `build` says, or chosen to suit it.
    If no such stack exists, the result has the fewest `clashes`, and the `cures` that were found for them.
    """
    if not isinstance(design, Design):
        raise DesignError("A spherical linkage has no flat layers to stack.")
    for name, size in (("The bar width", bar_width), ("The hole", hole)):
        if size is not None:
            check_number(size, name)
            if size <= 0:
                raise DesignError(f"{name} must be greater than 0, not {size:g}.")
    if clearance is not None:
        check_number(clearance, "The clearance")
        if clearance < 0:
            raise DesignError(f"The clearance must be 0 or more, not {clearance:g}.")
    return stack_of(Machines(design).programmed(), PartSizes(bar_width, hole, clearance=clearance), progress)
