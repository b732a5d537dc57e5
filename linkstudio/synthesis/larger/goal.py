"""What the search asks of a path, a function or a motion."""

from typing import NamedTuple, Protocol

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.synthesis.larger.batch import Batch, Rows
from linkstudio.synthesis.larger.layouts import Family
from linkstudio.synthesis.larger.moving import Moved
from linkstudio.synthesis.larger.penalties import Limits


class Stage(NamedTuple):
    """So many `linkages` take so many `steps` of descent. The limits are looked at in so many `poses`, and an excess
    of one counts `stiffness` times as much as an RMS error of one. Coarse stages work in single precision.
    """

    linkages: int
    steps: int
    poses: int
    stiffness: float
    is_fine: bool = False


# Many linkages go a little way, and then fewer go further, under ever stiffer limits.
STAGES = (
    Stage(linkages=560, steps=13, poses=32, stiffness=0.1),
    Stage(linkages=180, steps=20, poses=40, stiffness=0.1),
    Stage(linkages=54, steps=30, poses=64, stiffness=0.1),
    Stage(linkages=12, steps=32, poses=128, stiffness=0.2, is_fine=True),
    Stage(linkages=6, steps=14, poses=240, stiffness=5.0, is_fine=True),
)


class Goal(Protocol):
    """Its methods run in several threads at once, with NumPy's warnings off."""

    @property
    def family(self) -> Family: ...

    @property
    def limits(self) -> Limits: ...

    @property
    def stages(self) -> tuple[Stage, ...]: ...

    @property
    def frees_sweep(self) -> bool:
        """Whether the search may change how far the crank turns."""

    @property
    def exact(self) -> float:
        """A score that leaves nothing to search for."""

    def sweeps(self, random: np.random.Generator, count: int) -> Floats:
        """For random linkages, in radians."""

    def aligned(self, batch: Batch, random: np.random.Generator) -> tuple[Batch, Floats]:
        """Each linkage placed, mirrored or redrawn to suit the goal, with its `extras`; and its mean square misfit.

        The linkages are random ones or variations of good ones.
        """

    def residuals(self, swept: Moved, stage: Stage) -> list[Rows]:
        """Their squares add up to a mean square error. `swept` is the batch as `Limits.swept` moves it."""

    def scores(self, batch: Batch) -> Floats:
        """The errors by which a few finished linkages are ranked. One that is of no use has infinity."""
