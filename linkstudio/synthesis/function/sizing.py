"""How large a function generator is drawn, and the limits on its lengths and size.

Angles say nothing of size. So unless a slide's travel or two fixed pivots set the scale, it is free, and `link_lengths`
and `max_size` bound only the proportions. Slacks are logarithms of a limit over what it bounds.
"""

import math
from collections.abc import Sequence

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.model.geometry import Floats, wrap
from linkstudio.synthesis.function.architectures import Architecture
from linkstudio.synthesis.function.task import FunctionTask

LENGTH_MARGIN = 1e-7  # by which lengths and their ratios stay inside their limits: more than rounding
SIZE_MARGIN = 4e-3  # likewise the size, which a search takes from few poses
USUAL_LENGTH = {"mm": 100.0, "cm": 10.0, "m": 0.1, "in": 4.0}  # of the longest link, where nothing else sets it
_LEAST_TWIST_SINE = 0.05  # about 3°; with less, two axes of a spherical linkage all but coincide
_NEVER_ZERO = 1e-300  # keeps the logarithm of a length finite


def _ratios(overs: Sequence[int], unders: Sequence[int], count: int) -> Floats:
    """The matrix that takes so many parameters' logarithms to those of their ratios, for pairs of places."""
    each = np.eye(count)
    columns = [each[over] - each[under] for over in overs for under in unders if over != under]
    return np.reshape(columns, (-1, count)).T


class Sizing:
    """`scale` takes the chain's lengths to the task's units, and is None if it is free. `facing` is from O to G."""

    def __init__(self, task: FunctionTask, architecture: Architecture, has_slide_values: bool) -> None:
        self._task = task
        self._architecture = architecture
        self._least, self._greatest = task.link_lengths or (0.0, math.inf)
        pivots = [complex(*pivot) for pivot in task.fixed_pivots]
        self.origin = pivots[0] if pivots else 0j
        self.ground = abs(pivots[1] - pivots[0]) if len(pivots) == 2 else None
        self.facing = (pivots[1] - pivots[0]) / self.ground if self.ground else 1 + 0j
        self.scale = 1.0 if has_slide_values else self.ground

        self._bars = list(architecture.bars)
        # In the link ratio a slide's offset counts only as the longer of two, since it may well be 0.
        everything = range(len(architecture.kind.names))
        self._ratios = _ratios(everything, self._bars or everything, len(everything))
        self._bar_ratios = _ratios(self._bars, self._bars, len(everything))

    @property
    def bounds_size(self) -> bool:
        """Otherwise any linkage can be drawn small enough."""
        return bool(self._task.max_size and (self.scale or self._least))

    def ratio_slacks(self, parameters: Floats) -> Floats:
        """For each two links. `parameters` are the chain's, along the last axis."""
        limit = math.log(self._task.max_link_ratio) - LENGTH_MARGIN
        kind = self._architecture.kind.kind
        if kind == "PRRP":  # the slides must not cross more than the ratio times the bar away
            return limit + np.log(abs(np.sin(parameters[..., 1:])))
        if kind == "spherical":
            slacks = limit - _logs(wrap(parameters)) @ self._ratios
            return np.concatenate([slacks, abs(np.sin(parameters)) - _LEAST_TWIST_SINE], -1)
        return limit - _logs(parameters) @ self._ratios

    def length_slacks(self, parameters: Floats) -> Floats:
        if not self._task.link_lengths or not (self.scale or self._least):
            return parameters[..., :0]
        if not self.scale:
            return math.log(self._greatest / self._least) - LENGTH_MARGIN - _logs(parameters) @ self._bar_ratios
        logs = _logs(self.scale * parameters[..., self._bars])
        slacks = [math.log(self._greatest) - logs]
        if self._least:
            slacks.append(logs - math.log(self._least))
        return np.concatenate(slacks, -1) - LENGTH_MARGIN

    def size_slacks(self, parameters: Floats, size: Floats) -> Floats:
        """`size` is what the chain sweeps, in its own lengths. With a free scale, any bar may be the shortest."""
        assert self._task.max_size
        scale = self.scale or self._least / abs(parameters[..., self._bars])
        return math.log(self._task.max_size) - SIZE_MARGIN - _logs(scale * size)

    def scale_of(self, chain: Chain, size: float | None) -> float:
        """The scale that is set; or of those that keep the limits, the nearest to the usual one."""
        if self.scale or not self._bars:
            return self.scale or 1.0
        bars = [abs(chain.parameters[bar]) for bar in self._bars]
        scale = min(USUAL_LENGTH[self._task.units] / max(chain.lengths), self._greatest / max(bars))
        if self._task.max_size and size:
            scale = min(scale, self._task.max_size * (1 - SIZE_MARGIN) / size)
        return max(scale, self._least / min(bars))


def _logs(values: Floats) -> Floats:
    return np.log(abs(values) + _NEVER_ZERO)
