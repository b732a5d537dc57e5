"""A six- or eight-bar that follows a small change of its path, by short steps down the search's own cost."""

import math
from typing import Any

import numpy as np

from linkstudio.model.design import Design
from linkstudio.synthesis.larger.descent import nudged
from linkstudio.synthesis.larger.drawing import undrawn
from linkstudio.synthesis.larger.goal import Stage
from linkstudio.synthesis.larger.layouts import Family
from linkstudio.synthesis.larger.path_goal import PathGoal
from linkstudio.synthesis.larger.path_solve import solution_of
from linkstudio.synthesis.larger.path_target import Target
from linkstudio.synthesis.larger.penalties import Limits
from linkstudio.synthesis.larger.places import Frame
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.result import Solution

# Soft limits let it slide along them. If that leaves it outside one, stiff ones bring it back.
_STAGES = (
    Stage(linkages=1, steps=2, poses=96, stiffness=1.0, is_fine=True),
    Stage(linkages=1, steps=2, poses=240, stiffness=20.0, is_fine=True),
)


def followed(data: dict[str, Any], outline: Outline, design: Design, swing: float) -> Solution | None:
    """`design` is an earlier result, with its input's `swing` in degrees. None if the steps end outside the limits."""
    frame = Frame(outline.middle, outline.size)
    linkage = undrawn(design, frame, math.radians(swing))
    limits = Limits.of(outline.task, frame)
    target, family = Target(outline), Family(has_slider=linkage.has_slider)
    with np.errstate(all="ignore"):
        for stage in _STAGES:
            goal = PathGoal.of(target, family, limits, (stage,))
            linkage = nudged(goal, linkage, stage)
            snapped = limits.snapped(linkage)
            if not any(limits.broken(snapped)):
                return solution_of(data, outline, goal, snapped)
    return None
