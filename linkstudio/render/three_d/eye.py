"""The direction from which a solid is seen."""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats


class Eye(NamedTuple):
    """`yaw` turns about the z axis, and `pitch` is the height above the xy plane; both are radians."""

    yaw: float
    pitch: float
    zoom: float = 1.0

    @property
    def axes(self) -> Floats:
        """Right, up and towards the viewer, as rows."""
        cos_yaw, sin_yaw = math.cos(self.yaw), math.sin(self.yaw)
        cos_pitch, sin_pitch = math.cos(self.pitch), math.sin(self.pitch)
        right = [cos_yaw, sin_yaw, 0]
        up = [-sin_yaw * sin_pitch, cos_yaw * sin_pitch, cos_pitch]
        towards = [sin_yaw * cos_pitch, -cos_yaw * cos_pitch, sin_pitch]
        return np.array([right, up, towards])


# How each view is first seen
SPACE_EYE = Eye(-2.0, 0.45)
IMAGE_EYE = Eye(-2.0, 0.3)
SPHERE_EYE = Eye(2.6, 0.85)
ASSEMBLY_EYE = Eye(0.3, 0.66)
