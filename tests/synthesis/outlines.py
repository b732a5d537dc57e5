"""Closed curves, and how far a design's curve is from one, by the general engine and plain geometry."""

import math

import numpy as np

from linkstudio.analysis.study import PlanarStudy
from linkstudio.synthesis.stray import feet_on_line


def rows(points):
    return np.column_stack([points.real, points.imag]).tolist()


def traced(design, degrees=360, poses=1441):
    return PlanarStudy(design).mechanism.poses(np.linspace(0, math.radians(degrees), poses)).point("C")


def evenly(loop, count):
    loop = np.append(loop, loop[0])
    walked = np.append(0, np.cumsum(abs(np.diff(loop))))
    return np.interp(np.linspace(0, walked[-1], count, endpoint=False), walked, loop)


def outline_error(curve, outline):
    """The RMS distance there and back, in per cent of the outline's diagonal. `curve` may be a design."""
    curve = curve if isinstance(curve, np.ndarray) else traced(curve)
    there, back = (
        feet_on_line(evenly(one, 400), np.append(other, other[0])).distances
        for one, other in ((outline, curve), (curve, outline))
    )
    return 100 * math.sqrt(np.mean(there**2 + back**2) / 2) / math.hypot(np.ptp(outline.real), np.ptp(outline.imag))
