"""The linkages that generate a function. Each is one of the four chains, with a choice of ground and of drive.

A name lists the joints from the driven one, R for a pin and P for a slide. Joints and parameters are the chain's,
numbered as the analysis numbers them, so an inversion's input is not joint 1.
"""

import math
from dataclasses import dataclass

from linkstudio.analysis.fourbar.chains import PRRP, RRRP, Chain, Planar4R, Spherical4R

_QUARTER_TURN = math.pi / 2


@dataclass(frozen=True, kw_only=True)
class Architecture:
    name: str
    title: str
    kind: type[Chain]
    driven: int  # the joint at the input
    output: int  # the other joint on the ground
    falls: bool = False  # whether that joint's angle falls as the output link turns anticlockwise
    zeros: tuple[float, float]  # the values of those two joints where their links' own angles or places are 0 ...
    forward: tuple[int, ...]  # ... provided that these parameters are positive
    bars: tuple[int, ...]  # the parameters that are the length of a link from pin to pin
    ground: int | None = None  # the parameter that is the length from O to G
    pivots: int  # how many pins are on the ground

    @property
    def recognised_as(self) -> str:
        """The analysis reads a slider-crank from its crank, whichever end is driven."""
        return "RRRP" if self.name == "PRRR" else self.name

    @property
    def has_crank(self) -> bool:
        """Whether the input turns."""
        return self.kind.turns(self.driven)

    @property
    def pairs(self) -> list[str]:
        """Input and output come first. A pair that has the driven joint starts with it."""
        variables = self.kind.variables
        driven = variables[self.driven]
        pairs = [f"{driven}-{variables[self.output]}"]
        for pair in self.kind.pairs():
            first, second = pair.split("-")
            pairs.append(f"{second}-{first}" if second == driven else pair)
        return list(dict.fromkeys(pairs))


_ALL = (
    Architecture(
        name="4R",
        title="Four-bar",
        kind=Planar4R,
        driven=0,
        output=3,
        falls=True,
        zeros=(-math.pi, 0),
        forward=(0, 2),
        bars=(0, 1, 2, 3),
        ground=3,
        pivots=2,
    ),
    Architecture(
        name="RRRP",
        title="Slider-crank",
        kind=RRRP,
        driven=0,
        output=3,
        zeros=(_QUARTER_TURN, 0),
        forward=(0,),
        bars=(0, 1),
        pivots=1,
    ),
    Architecture(
        name="PRRR",
        title="Slider driving a crank",
        kind=RRRP,
        driven=3,
        output=0,
        zeros=(0, _QUARTER_TURN),
        forward=(0,),
        bars=(0, 1),
        pivots=1,
    ),
    Architecture(
        name="RRPR",
        title="Inverted slider-crank",
        kind=RRRP,
        driven=1,
        output=0,
        falls=True,
        zeros=(math.pi, -_QUARTER_TURN),
        forward=(0, 1),
        bars=(0, 1),
        ground=0,
        pivots=2,
    ),
    Architecture(
        name="RRPP",
        title="Scotch yoke",
        kind=PRRP,
        driven=1,
        output=0,
        zeros=(_QUARTER_TURN, 0),
        forward=(0,),
        bars=(0,),
        pivots=1,
    ),
    Architecture(
        name="PRRP", title="Trammel", kind=PRRP, driven=0, output=3, zeros=(0, 0), forward=(), bars=(0,), pivots=0
    ),
    Architecture(
        name="spherical",
        title="Spherical four-bar",
        kind=Spherical4R,
        driven=0,
        output=3,
        falls=True,
        zeros=(-math.pi, 0),
        forward=(0, 2, 3),
        bars=(),
        pivots=0,
    ),
)
ARCHITECTURES = {each.name: each for each in _ALL}
