"""What the check finds of a task's own goal."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from linkstudio.model.geometry import Complexes, Floats
from linkstudio.synthesis.cam.measuring import CamFit
from linkstudio.synthesis.function.measuring import Fit

Unmet = Mapping[str, str]  # a sentence for each key of the task that is not met
ALL_MET: Unmet = MappingProxyType({})

# A miss up to these is the rounding of a search and of the engine, and counts as none.
SAME_PLACE = 1e-5  # of the design's size
SAME_ANGLE = 2e-3  # degrees


class Span(NamedTuple):
    """The travel along the drawn circuit at the task's start, and at its end."""

    start: float
    end: float


class Passage(NamedTuple):
    """Where a body's misses are measured. At each pose: the crank's turn from the drawn pose, up to whole turns, the
    body's origin in the task's units, and how far it is turned from the pose. Angles are in degrees."""

    inputs: Floats
    origins: Complexes
    turned: Floats


class Outcome(NamedTuple):
    """`span` is None if the task takes the whole circuit, or cannot be done in one move."""

    summary: str
    unmet: Unmet = ALL_MET
    span: Span | None = None
    start: float = 0.0  # the travel at the task's first pose or point
    defects: tuple[str, ...] = ()
    fits: Sequence[Fit] = ()
    misses: Sequence[Floats] = ()  # of each point or pose: the distance, and for poses the angle
    stray: float | None = None  # of a path's curve from its outline
    cam: CamFit | None = None
    curve: Complexes | None = None  # what is traced during a path, in the task's units
    passage: Passage | None = None
