"""Where a four-bar's transmission angle is at its worst.

The angle's cosine is linear in the cosine of the input, counted from the ground line. Over a stretch of input, its
extremes are therefore at the stretch's ends, or where the crank lies along that line.
"""

import math

import numpy as np

from linkstudio.model.geometry import Floats


def critical_inputs(inputs: Floats) -> Floats:
    """The four inputs at which the angle can be extreme, between the least and the greatest on the last axis."""
    low = inputs.min(-1, keepdims=True)
    high = inputs.max(-1, keepdims=True)
    next_in_line = np.ceil(low / math.pi) * math.pi
    in_line = np.clip(next_in_line + np.array([0, math.pi]), low, high)
    return np.concatenate([low, high, in_line], -1)
