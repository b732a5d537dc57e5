"""Many four-bars at once, in closed form: where their points are at given inputs, and how fast those places change.

A 4R has a ground of 1, from O at 0 to G at -1, and is carried onto the path by O + (O - G) z. An RRRP has a crank of
1 and slides along x = -offset; it is carried likewise, and its G only sets its size and turn. With unit vectors e along
the crank and c along the coupler, the traced point is

    O + (O - G) a₁ e + arm c,

which is linear in the three complex numbers O, G and arm.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.model.geometry import Complexes, Floats, Indices, Reals, dot
from linkstudio.synthesis.transmission import critical_inputs

# The parts of a vector of unknowns.
PROPORTIONS = slice(0, 3)
LINEAR = slice(3, 9)  # x and y of O, of G and of the arm
DIMENSIONS = slice(0, 9)
INPUTS = slice(9, None)

_EITHER_WAY = np.array([1.0, -1.0])
_X_AND_Y = np.array([[1], [1j]])
_DEAD_POINT = 1e-12  # a squared lever that is less than this gives the coupler no rate, rather than an infinite one


class Lengths(NamedTuple):
    """In the linkage's own frame. An RRRP's `rocker` is the signed offset of its slide."""

    crank: Floats
    coupler: Floats
    rocker: Floats


class Pose(NamedTuple):
    """In the linkage's own frame: the pin A, and the unit vector from there to B."""

    pin: Complexes
    along_coupler: Complexes


class Rates(NamedTuple):
    """Of the traced point: by the input, and by each dimension on the axis before the inputs'."""

    by_input: Complexes
    by_dimensions: Complexes


@dataclass(frozen=True)
class Linkages:
    """A stack of linkages, one for each row of `unknowns`. Each part keeps a last axis, to broadcast over inputs.

    A 4R's proportions are the logarithms of crank, coupler and rocker. An RRRP's first is idle, and its third is the
    offset itself. `mode` (of assembly) and `sense` (of turning) are ±1. `free` says which of O, G and the arm may move.
    """

    has_slider: bool
    unknowns: Floats
    mode: Floats
    sense: Floats
    free: NDArray[np.bool_]

    def __len__(self) -> int:
        return len(self.unknowns)

    def __getitem__(self, rows: slice | Indices | list[int] | NDArray[np.bool_]) -> "Linkages":
        return Linkages(self.has_slider, self.unknowns[rows], self.mode[rows], self.sense[rows], self.free[rows])

    def joined(self, other: "Linkages") -> "Linkages":
        return Linkages(
            self.has_slider,
            np.vstack([self.unknowns, other.unknowns]),
            np.vstack([self.mode, other.mode]),
            np.vstack([self.sense, other.sense]),
            np.vstack([self.free, other.free]),
        )

    def with_unknowns(self, unknowns: Floats) -> "Linkages":
        return Linkages(self.has_slider, unknowns, self.mode, self.sense, self.free)

    def with_inputs(self, inputs: Floats) -> "Linkages":
        return self.with_unknowns(np.concatenate([self.unknowns[..., DIMENSIONS], inputs], -1))

    def with_vectors(self, vectors: Complexes) -> "Linkages":
        unknowns = self.unknowns.copy()
        unknowns[..., LINEAR] = np.ascontiguousarray(vectors).view(float)
        return replace(self, unknowns=unknowns)

    @property
    def inputs(self) -> Floats:
        """In radians."""
        return self.unknowns[..., INPUTS]

    @cached_property
    def vectors(self) -> Complexes:
        """O, G and the arm."""
        return np.ascontiguousarray(self.unknowns[..., LINEAR]).view(complex)

    @property
    def crank_pivot(self) -> Complexes:
        return self.vectors[..., :1]

    @property
    def rocker_pivot(self) -> Complexes:
        return self.vectors[..., 1:2]

    @property
    def arm(self) -> Complexes:
        return self.vectors[..., 2:]

    @cached_property
    def scale(self) -> Complexes:
        return self.crank_pivot - self.rocker_pivot

    @cached_property
    def lengths(self) -> Lengths:
        first, second, third = (self.unknowns[..., i, None] for i in range(3))
        if self.has_slider:
            return Lengths(np.ones_like(first), np.exp(second), third)
        return Lengths(np.exp(first), np.exp(second), np.exp(third))

    @cached_property
    def _transmission_line(self) -> tuple[Floats, Floats]:
        """The transmission angle's cosine is the first of these, plus the second times the input's cosine."""
        crank, coupler, rocker = self.lengths
        if self.has_slider:
            return rocker / coupler, 1 / coupler
        product = coupler * rocker
        return (1 + crank**2 - coupler**2 - rocker**2) / (2 * product), crank / product

    def transmission_cosines(self, inputs: Floats) -> Floats:
        """The sizes of that cosine at its extremes over some inputs. Above 1, the linkage does not assemble."""
        middle, slope = self._transmission_line
        return abs(middle + slope * np.cos(critical_inputs(inputs)))

    @property
    def cosines_all_round(self) -> Floats:
        """Likewise over a whole turn: where the crank lies along the ground line, either way."""
        middle, slope = self._transmission_line
        return abs(middle + slope * _EITHER_WAY)

    @property
    def turns_fully(self) -> NDArray[np.bool_]:
        middle, slope = self._transmission_line
        return abs(middle) + slope < 1

    def reach(self, start: Floats) -> tuple[Floats, Floats]:
        """The inputs at the dead points on either side of a start. They mean nothing if the input turns fully."""
        middle, slope = self._transmission_line
        inner = np.arccos(np.clip((1 - middle) / slope, -1, 1))
        outer = np.arccos(np.clip((-1 - middle) / slope, -1, 1))
        # It assembles from inner to outer, and from -outer to -inner. The two may join at 0 or at π.
        low = np.where(inner > 0, inner, -outer)
        high = np.where(outer < math.pi, outer, math.tau - inner)
        centre = np.copysign((low + high) / 2, np.sin(start))
        centre += math.tau * np.round((start - centre) / math.tau)
        return centre - (high - low) / 2, centre + (high - low) / 2

    def pose(self, inputs: Floats, flip: Reals = 1.0) -> Pose:
        """Where `flip` is -1, in the other mode of assembly. Where it does not assemble, the nearest miss."""
        crank, coupler, rocker = self.lengths
        pin = _complex(crank * np.cos(inputs), crank * np.sin(inputs))
        if self.has_slider:
            reference: Complexes | float = 1.0
            cosine = -(rocker + pin.real) / coupler
        else:
            diagonal = -1 - pin
            length = abs(diagonal)
            reference = diagonal * (1 / length)
            cosine = (length**2 + (coupler**2 - rocker**2)) / (2 * coupler * length)
        cosine = np.minimum(np.maximum(cosine, -1), 1)  # of the coupler's angle from the reference
        return Pose(pin, reference * _complex(cosine, (-flip * self.mode) * np.sqrt(1 - cosine**2)))

    def moving_pivots(self, pose: Pose) -> tuple[Complexes, Complexes]:
        first = self.crank_pivot + self.scale * pose.pin
        return first, first + self.scale * self.lengths.coupler * pose.along_coupler

    def traced(self, pose: Pose) -> Complexes:
        return self.crank_pivot + self.scale * pose.pin + self.arm * pose.along_coupler

    def curve(self, inputs: Floats) -> Complexes:
        return self.traced(self.pose(inputs))

    def basis(self, pose: Pose) -> Complexes:
        """The traced point's factors of O, G and the arm, on the axis before the inputs'; 0 for one that is held."""
        basis = np.concatenate([1 + pose.pin, -pose.pin, pose.along_coupler], -1).reshape(len(self), 3, -1)
        return basis if self.free.all() else basis * self.free[..., None]

    def rates(self, pose: Pose) -> Rates:
        """B cannot move along the rocker, or across the slide. That fixes how the coupler turns."""
        bar = self.lengths.coupler * pose.along_coupler
        barred = np.ones_like(bar) if self.has_slider else -1 - pose.pin - bar
        lever = dot(barred, 1j * bar)
        swing = -1j * self.arm * pose.along_coupler * (lever / (lever**2 + _DEAD_POINT))
        crank = self.scale * pose.pin

        by_dimensions = np.empty((len(self), DIMENSIONS.stop, bar.shape[-1]), complex)
        by_dimensions[:, 0] = 0 if self.has_slider else crank + swing * dot(barred, pose.pin)
        by_dimensions[:, 1] = swing * dot(barred, bar)
        by_dimensions[:, 2] = swing if self.has_slider else swing * self.lengths.rocker**2
        by_dimensions[:, LINEAR] = by_parts(self.basis(pose))
        return Rates(1j * crank + swing * dot(barred, 1j * pose.pin), by_dimensions)


def _complex(x: Floats, y: Floats) -> Complexes:
    """x + iy, in the shape and precision of y. This is several times quicker than that sum."""
    both = np.empty(y.shape, np.promote_types(y.dtype, np.complex64))
    both.real, both.imag = x, y
    return both


def by_parts(basis: Complexes) -> Complexes:
    """From the factors of some complex numbers, those of their x and y in turn."""
    return (basis[:, :, None] * _X_AND_Y).reshape(len(basis), -1, basis.shape[-1])
