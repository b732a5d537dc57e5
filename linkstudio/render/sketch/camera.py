"""The map between the design's plane and pixels."""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.model.design import MILLIMETRES
from linkstudio.model.geometry import Value


class Camera(NamedTuple):
    """`centre` is seen in the middle of a view of `width` by `height`, at `scale` pixels to the unit."""

    centre: complex = 0j
    scale: float = 3.0
    width: float = 800.0
    height: float = 600.0

    @classmethod
    def fitting(cls, points: Value, width: float, height: float, margin: float = 56.0) -> "Camera":
        points = np.asarray(points, complex)
        points = points[np.isfinite(points)]
        if not len(points):
            return cls(0j, 3.0, width, height)
        low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
        size = high - low
        need = max(size.real / max(width - 2 * margin, 20), size.imag / max(height - 2 * margin, 20))
        return cls((low + high) / 2, 1 / need if need else 3.0, width, height)

    def screen(self, z: Value) -> Value:
        return (z - self.centre).conjugate() * self.scale + complex(self.width, self.height) / 2

    def world(self, pixel: complex) -> complex:
        return (pixel - complex(self.width, self.height) / 2).conjugate() / self.scale + self.centre

    def zoomed(self, factor: float, pixel: complex) -> "Camera":
        """The point under `pixel` stays there."""
        fixed = self.world(pixel)
        scale = min(max(self.scale * factor, 1e-12), 1e12 / max(abs(fixed), 1e-6))
        return self._replace(scale=scale, centre=fixed + (self.centre - fixed) * (self.scale / scale))

    def panned(self, pixels: complex) -> "Camera":
        return self._replace(centre=self.centre - pixels.conjugate() / self.scale)

    def converted(self, old_units: str, new_units: str) -> "Camera":
        """The same view, for coordinates in other units."""
        factor = MILLIMETRES[old_units] / MILLIMETRES[new_units]
        return self._replace(centre=self.centre * factor, scale=self.scale / factor)

    def round_step(self, least_pixels: float) -> float:
        """The shortest length of 1, 2 or 5 times a power of ten that is at least so many pixels."""
        least = least_pixels / self.scale
        power = 10.0 ** math.floor(math.log10(least))
        return next(power * digit for digit in (1, 2, 5, 10) if power * digit >= least)

    @property
    def grid_step(self) -> float:
        return self.round_step(22)
