"""A slice of the design space, coloured by mobility class."""

import itertools
import math
from dataclasses import replace

import numpy as np

from linkstudio.analysis.fourbar import spaces
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.render.charts.chart import Axis, Chart, Picture

_CELLS = 180  # along each side
_OFF_CENTRE = (0.47, 0.5301)  # where a cell is sampled; its very centre can lie on a border, such as x = y
_LETTERS = {"crank": "c", "rocker": "r", "0-rocker": "0", "pi-rocker": "π"}
# Tints from Tol's palettes for colour-blind readers. A class has the same one in every slice of a planar 4R.
_TINTS = {
    "ccrr": "#77aadd",
    "crrc": "#ee8866",
    "rccr": "#eedd88",
    "rrcc": "#ffaabb",
    "π00π": "#99ddff",
    "ππ00": "#44bb99",
    "0ππ0": "#bbcc33",
    "00ππ": "#aa99dd",
}
_SPARE_TINTS = ("#ccbbaa", "#88aa88")


def _axis_pairs(chain: Chain) -> dict[str, tuple[int, int]]:
    """The places of each slice's two parameters, the most telling slice first."""
    pairs = [(0, 1), (0, 2), (1, 2)]
    if chain.kind != "RRRP":
        pairs.reverse()
    return {f"{i}{j}": (i, j) for i, j in pairs}


def slices(chain: Chain) -> dict[str, str]:
    """The key and the title of each."""
    return {key: f"{chain.names[i]} and {chain.names[j]}" for key, (i, j) in _axis_pairs(chain).items()}


def _tints(codes: list[str]) -> list[str]:
    """A class that has no tint of its own borrows one that this slice does not use."""
    unused = [tint for code, tint in _TINTS.items() if code not in codes]
    spare = itertools.cycle([*unused, *_SPARE_TINTS])
    return [_TINTS.get(code) or next(spare) for code in codes]


class Slice:
    """Two parameters vary, as far as `reach`, and the others are the chain's."""

    def __init__(self, chain: Chain, chosen: str | None, units: str, reach: float | None = None) -> None:
        pairs = _axis_pairs(chain)
        is_spherical = chain.kind == "spherical"
        self.chain = chain
        self.axes = pairs.get(chosen or "", next(iter(pairs.values())))
        self.point = complex(*(chain.readable[axis] for axis in self.axes))
        self.reach = reach or (180.0 if is_spherical else float(f"{2.2 * max(chain.lengths):.1g}"))
        self._shown_per_parameter = math.degrees(1) if is_spherical else 1.0
        self.chart = self._chart("°" if is_spherical else units)

    def _chart(self, unit: str) -> Chart:
        low = -self.reach if min(self.point.real, self.point.imag) < 0 else 0.0
        step = (self.reach - low) / _CELLS
        x, y = ((low + (np.arange(_CELLS) + shift) * step) / self._shown_per_parameter for shift in _OFF_CENTRE)
        cells, kinds = spaces.class_map(self.chain, self.axes, x, y)
        codes = ["".join(_LETTERS[name] for name in kind) for kind in kinds[1:]]  # the first is for no assembly
        colours = ["axis", *_tints(codes)]
        meanings = ["no assembly", *(" ".join(code) for code in codes)]
        x_axis, y_axis = (Axis(f"{self.chain.names[axis]} ({unit})", (low, self.reach)) for axis in self.axes)
        return Chart(x_axis, y_axis, picture=Picture(cells, colours), keys=list(zip(colours, meanings, strict=True)))

    def chain_at(self, x: float, y: float) -> Chain:
        """The chain at a place in the slice, rounded to three digits."""
        parameters = list(self.chain.parameters)
        for axis, place in zip(self.axes, (x, y), strict=True):
            value = float(f"{place:.3g}")
            if self.chain.kind != "spherical":
                value = max(value, self.reach / 200)  # a link keeps some length
            parameters[axis] = value / self._shown_per_parameter
        return replace(self.chain, parameters=tuple(parameters))
