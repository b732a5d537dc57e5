"""The map between the design's plane and pixels."""

import math
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from linkstudio.model.design import MILLIMETRES
from linkstudio.model.geometry import Complexes

_USUAL_SCALE = 3.0  # pixels to the unit, where there is nothing to fit
_LEAST_ROOM = 20  # pixels that are left for the points, however small the view
_LABEL_REACH = 200  # pixels
_LEAST_SCALE = 1e-12
_MOST_PIXELS = 1e12  # from the origin to the cursor; further in, floats could no longer tell pixels apart
_NEAR_ORIGIN = 1e-6  # units; bounds the zoom on the origin itself


class Camera(NamedTuple):
    """`centre` is seen in the middle of a view of `width` by `height`, at `scale` pixels to the unit."""

    centre: complex = 0j
    scale: float = _USUAL_SCALE
    width: float = 800.0
    height: float = 600.0

    @classmethod
    def fitting(cls, points: ArrayLike, width: float, height: float, margin: float = 56.0) -> "Camera":
        """The closest view that holds the finite points, with `margin` pixels round them."""
        finite = np.asarray(points, complex)
        finite = finite[np.isfinite(finite)]
        if not len(finite):
            return cls(0j, _USUAL_SCALE, width, height)
        low = complex(finite.real.min(), finite.imag.min())
        high = complex(finite.real.max(), finite.imag.max())
        room_across = max(width - 2 * margin, _LEAST_ROOM)
        room_down = max(height - 2 * margin, _LEAST_ROOM)
        units_per_pixel = max((high - low).real / room_across, (high - low).imag / room_down)
        scale = 1 / units_per_pixel if units_per_pixel else _USUAL_SCALE
        return cls((low + high) / 2, scale, width, height)

    @overload
    def screen(self, z: complex) -> complex: ...
    @overload
    def screen(self, z: Complexes) -> Complexes: ...
    def screen(self, z: complex | Complexes) -> complex | Complexes:
        return (z - self.centre).conjugate() * self.scale + complex(self.width, self.height) / 2

    def world(self, pixel: complex) -> complex:
        return (pixel - complex(self.width, self.height) / 2).conjugate() / self.scale + self.centre

    def zoomed(self, factor: float, pixel: complex) -> "Camera":
        """The point under `pixel` stays there."""
        fixed = self.world(pixel)
        closest = _MOST_PIXELS / max(abs(fixed), _NEAR_ORIGIN)
        scale = min(max(self.scale * factor, _LEAST_SCALE), closest)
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

    def misses(self, *pixels: complex) -> bool:
        """Whether these lie so far beyond one edge of the view that no label among them can be seen."""
        xs = [pixel.real for pixel in pixels]
        ys = [pixel.imag for pixel in pixels]
        beyond = max(-max(xs), min(xs) - self.width, -max(ys), min(ys) - self.height)
        return beyond > _LABEL_REACH
