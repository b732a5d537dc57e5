"""The kinds of number, and the units in which they are shown.

Inside the program every number is in the design's unit of length, degrees and seconds. Forces, masses and
the like are in SI units.
"""

import math
from enum import Enum
from typing import Literal, NamedTuple, get_args

RateUnit = Literal["deg", "rad", "rpm"]
RATE_UNITS: tuple[RateUnit, ...] = get_args(RateUnit)


class Kind(Enum):
    """What a number measures, in the words of a message."""

    NUMBER = "a plain number"
    TIME = "a time"
    LENGTH = "a length"
    SPEED = "a speed"
    ACCELERATION = "an acceleration"
    ANGLE = "an angle"
    ANGULAR_SPEED = "an angular speed"
    ANGULAR_ACCELERATION = "an angular acceleration"
    FORCE = "a force"
    TORQUE = "a torque"
    MASS = "a mass"
    INERTIA = "a moment of inertia"
    DENSITY = "a density"
    STIFFNESS = "a stiffness"
    DAMPING = "a damping"
    TORSION_STIFFNESS = "a stiffness in torsion"
    TORSION_DAMPING = "a damping in torsion"
    POWER = "a power"
    ENERGY = "an energy"
    GRAVITY = "an acceleration of gravity"


# By the order of the derivative.
LINEAR = (Kind.LENGTH, Kind.SPEED, Kind.ACCELERATION)
ANGULAR = (Kind.ANGLE, Kind.ANGULAR_SPEED, Kind.ANGULAR_ACCELERATION)


class Unit(NamedTuple):
    """One `symbol` is `size` of the program's own unit: divide by it to show a number."""

    symbol: str
    size: float = 1.0

    def after(self, number: str) -> str:
        """Such as ``30°`` or ``2 mm``."""
        return f"{number}{self.symbol}" if self.symbol.startswith("°") else f"{number} {self.symbol}".rstrip()

    def heading(self, title: str) -> str:
        return f"{title} ({self.symbol})" if self.symbol else title


_RADIAN = math.degrees(1)
_RPM = 6.0  # degrees a second
_ROUND_OFF_DECIMALS = 6  # of a last digit
_WRITTEN_OUT = 1e7  # a smaller number is shorter without an exponent
_ANGULAR_SPEEDS = {"deg": Unit("°/s"), "rad": Unit("rad/s", _RADIAN), "rpm": Unit("rpm", _RPM)}
_ANGULAR_ACCELERATIONS = {"deg": Unit("°/s²"), "rad": Unit("rad/s²", _RADIAN), "rpm": Unit("rpm/s", _RPM)}

STANDARD_GRAVITY = 9.80665  # m/s²
INCH = 0.0254  # m
POUND = 0.45359237  # kg
POUND_FORCE = POUND * STANDARD_GRAVITY  # N
# The SI unit of each, and the inch-pound one.
PHYSICAL = {
    Kind.FORCE: (Unit("N"), Unit("lbf", POUND_FORCE)),
    Kind.TORQUE: (Unit("N·m"), Unit("lbf·in", POUND_FORCE * INCH)),
    Kind.MASS: (Unit("kg"), Unit("lb", POUND)),
    Kind.INERTIA: (Unit("kg·m²"), Unit("lb·in²", POUND * INCH**2)),
    Kind.DENSITY: (Unit("kg/m³"), Unit("lb/in³", POUND / INCH**3)),
    Kind.STIFFNESS: (Unit("N/m"), Unit("lbf/in", POUND_FORCE / INCH)),
    Kind.DAMPING: (Unit("N·s/m"), Unit("lbf·s/in", POUND_FORCE / INCH)),
    Kind.TORSION_STIFFNESS: (Unit("N·m/rad"), Unit("lbf·in/rad", POUND_FORCE * INCH)),
    Kind.TORSION_DAMPING: (Unit("N·m·s/rad"), Unit("lbf·in·s/rad", POUND_FORCE * INCH)),
    Kind.POWER: (Unit("W"), Unit("hp", 6600 * POUND_FORCE * INCH)),
    Kind.ENERGY: (Unit("J"), Unit("in·lbf", POUND_FORCE * INCH)),
    Kind.GRAVITY: (Unit("m/s²"), Unit("in/s²", INCH)),
}


def physical_unit(kind: Kind, length: str) -> Unit:
    """The inch-pound unit for a design whose unit of `length` is the inch, and otherwise the SI unit."""
    metric, inch_pound = PHYSICAL[kind]
    return inch_pound if length == "in" else metric


class Units(NamedTuple):
    """A design's unit of `length`, and the user's choice for the `rates` of turning. Angles are always in degrees."""

    length: str = "mm"
    rates: RateUnit = "deg"

    def of(self, kind: Kind) -> Unit:
        if kind in PHYSICAL:
            return physical_unit(kind, self.length)
        return {
            Kind.NUMBER: Unit(""),
            Kind.TIME: Unit("s"),
            Kind.LENGTH: Unit(self.length),
            Kind.SPEED: Unit(f"{self.length}/s"),
            Kind.ACCELERATION: Unit(f"{self.length}/s²"),
            Kind.ANGLE: Unit("°"),
            Kind.ANGULAR_SPEED: _ANGULAR_SPEEDS[self.rates],
            Kind.ANGULAR_ACCELERATION: _ANGULAR_ACCELERATIONS[self.rates],
        }[kind]


def at_least(value: float, digits: int) -> str:
    """A `figure` that is rounded down, so that "≥" before it is true."""
    if not math.isfinite(value) or not value:
        return figure(value)
    step = 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits)
    return figure(math.floor(round(value / step, _ROUND_OFF_DECIMALS)) * step, digits)


def figure(value: float, digits: int = 5) -> str:
    """A number to read, with a true minus. It is a dash if it has no finite value."""
    if not math.isfinite(value):
        return "–"
    text = f"{value + 0.0:.{digits}g}"  # adding 0 turns −0 into 0
    if "e+" in text and abs(value) < _WRITTEN_OUT:
        text = f"{value:.0f}"
    return text.replace("-", "−")
