"""The search's own frame, and the boxes in which pins must lie."""

from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes


class Frame(NamedTuple):
    """Where the search's 0 lies in the task's plane, and how long its 1 is."""

    middle: complex = 0j
    size: float = 1.0

    def inward(self, x: float, y: float) -> complex:
        return (complex(x, y) - self.middle) / self.size


class Box(NamedTuple):
    """A box, by its least and greatest corner."""

    low: complex
    high: complex

    def beyond(self, points: Complexes, margin: float = 0.0) -> Complexes:
        """The way out to each point, from the box with a margin taken off."""
        half = (self.high - self.low) / 2
        inset = complex(min(margin, half.real), min(margin, half.imag))
        low, high = self.low + inset, self.high - inset
        return points - np.clip(points.real, low.real, high.real) - 1j * np.clip(points.imag, low.imag, high.imag)


def beyond_own(boxes: tuple[Box, ...], pins: Complexes, margin: float) -> Complexes:
    """The ways out to one or two pins from a box each, whichever way round suits them better."""
    both = (boxes[0], boxes[-1])
    as_given, swapped = (
        np.column_stack([box.beyond(pin, margin) for box, pin in zip(order, pins.T, strict=False)])
        for order in (both, both[::-1])
    )
    return np.where(abs(as_given).sum(1, keepdims=True) <= abs(swapped).sum(1, keepdims=True), as_given, swapped)
