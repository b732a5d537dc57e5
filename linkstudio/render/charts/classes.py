"""A slice of the design space, coloured by mobility class."""

import itertools
import math
from dataclasses import replace

import numpy as np

from linkstudio.analysis.fourbar import spaces
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.render.charts.chart import Axis, Chart, Picture

_CELLS = 180
_LETTERS = {"crank": "c", "rocker": "r", "0-rocker": "0", "pi-rocker": "π"}
# Tints from Tol's palettes for colour-blind readers. A class has the same one in every slice of a planar 4R.
_TINTS = ("#77aadd", "#ee8866", "#eedd88", "#ffaabb", "#99ddff", "#44bb99", "#bbcc33", "#aa99dd")
_KNOWN = ("ccrr", "crrc", "rccr", "rrcc", "π00π", "ππ00", "0ππ0", "00ππ")


def slices(chain: Chain) -> dict[str, str]:
    """Each is known by the places of its two parameters."""
    pairs = [(0, 1), (0, 2), (1, 2)][:: 1 if chain.kind == "RRRP" else -1]
    return {f"{i}{j}": f"{chain.names[i]} and {chain.names[j]}" for i, j in pairs}


class Slice:
    def __init__(self, chain: Chain, chosen: str | None, units: str, reach: float | None = None) -> None:
        chosen = chosen if chosen in slices(chain) else next(iter(slices(chain)))
        self.chain, self.axes = chain, (int(str(chosen)[0]), int(str(chosen)[1]))
        turning = chain.kind == "spherical"
        self._scale = math.degrees(1) if turning else 1.0
        self.point = complex(*(chain.readable[axis] for axis in self.axes))
        self.reach = reach or (180.0 if turning else float(f"{2.2 * max(chain.lengths):.1g}"))
        low = -self.reach if min(self.point.real, self.point.imag) < 0 else 0.0
        step = (self.reach - low) / _CELLS
        x, y = ((low + (np.arange(_CELLS) + shift) * step) / self._scale for shift in (0.47, 0.5301))
        cells, kinds = spaces.class_map(chain, self.axes, x, y)
        codes = ["".join(_LETTERS[named] for named in kind) for kind in kinds[1:]]
        spare = itertools.cycle(
            [t for t, code in zip(_TINTS, _KNOWN, strict=True) if code not in codes] + ["#ccbbaa", "#88aa88"]
        )
        colours = ["axis", *(_TINTS[_KNOWN.index(code)] if code in _KNOWN else next(spare) for code in codes)]
        labels = [f"{chain.names[axis]} ({'°' if turning else units})" for axis in self.axes]
        self.chart = Chart(
            Axis(labels[0], (low, self.reach)),
            Axis(labels[1], (low, self.reach)),
            picture=Picture(cells, colours),
            keys=list(zip(colours, ["no assembly", *(" ".join(code) for code in codes)], strict=True)),
        )

    def chain_at(self, x: float, y: float) -> Chain:
        parameters = list(self.chain.parameters)
        for axis, value in zip(self.axes, (x, y), strict=True):
            value = float(f"{value:.3g}")
            parameters[axis] = (value if self.chain.kind == "spherical" else max(value, self.reach / 200)) / self._scale
        return replace(self.chain, parameters=tuple(parameters))
