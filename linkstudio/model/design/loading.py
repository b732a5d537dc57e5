"""What weighs on a design and pushes it: masses, loads, springs and friction.

Places and lengths are those of the drawn pose, in the design's units, and angles are degrees. All else is SI.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Mass:
    """Of a link: its `mass`, its `centre`, and its `inertia` about that.

    With a `density`, those three are worked out instead, for a plate of that `thickness` which reaches half its
    `width` beyond the link's points, wheels and cams.
    """

    mass: float = 0.0
    centre: tuple[float, float] | None = None
    inertia: float = 0.0
    density: float | None = None
    thickness: float | None = None
    width: float | None = None


@dataclass(frozen=True)
class Load:
    """A `torque` on a link, or a `force` at one of its points. If the force `follows`, it turns with the link.

    With a `table` of rows, the load is multiplied by a factor that depends on the first drive's input, or on the time.
    Between rows the factor is linear, and two rows at one place make a step. Beyond the ends it stays as it is there,
    unless the table `repeats`.
    """

    link: str
    torque: float | None = None
    point: str | None = None
    force: tuple[float, float] | None = None
    follows: bool = False
    table: tuple[tuple[float, float], ...] = ()
    over: Literal["input", "time"] = "input"
    repeats: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "table", tuple((float(at), float(factor)) for at, factor in self.table))


@dataclass(frozen=True)
class Spring:
    """A spring, gas strut or damper `between` two points, or a torsion spring or damper between two `links`.

    The tension is ``stiffness * (length - free_length) + damping * rate - force``; without a `free_length`, that is
    the length as drawn. The torque on the second link is ``-stiffness * (turn - free_angle) - damping * rate``, for
    its turn in radians against the first, from the drawn pose.
    """

    between: tuple[str, str] | None = None
    links: tuple[str, str] | None = None
    stiffness: float = 0.0
    damping: float = 0.0
    free_length: float | None = None
    force: float = 0.0
    free_angle: float = 0.0


@dataclass(frozen=True)
class Friction:
    """Coulomb friction in a slide, or in a pin of some `radius`."""

    coefficient: float
    radius: float | None = None
