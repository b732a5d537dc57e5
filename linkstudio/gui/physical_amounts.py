"""The units in which forces, masses and the like may be typed, whichever a field shows."""

import math
import re

from linkstudio.model.units import INCH, PHYSICAL, POUND, POUND_FORCE, STANDARD_GRAVITY, Kind

_FOOT = 12 * INCH
_PER_DEGREE = math.degrees(1)
_FORCES = {"n": 1.0, "kn": 1e3, "kgf": STANDARD_GRAVITY, "lbf": POUND_FORCE, "lb": POUND_FORCE, "ozf": POUND_FORCE / 16}
_MASSES = {"kg": 1.0, "g": 1e-3, "t": 1e3, "lb": POUND, "lbs": POUND, "lbm": POUND, "oz": POUND / 16}
_LENGTHS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "in": INCH, "ft": _FOOT}
_ANGLES = {"rad": 1.0, "deg": _PER_DEGREE, "°": _PER_DEGREE}


def _with_lengths(units: dict[str, float], pattern: str, power: int) -> dict[str, float]:
    return {
        pattern.format(name, length): size * metres**power
        for name, size in units.items()
        for length, metres in _LENGTHS.items()
    }


def _per_angle(units: dict[str, float], pattern: str) -> dict[str, float]:
    return {pattern.format(name, angle): size * per for name, size in units.items() for angle, per in _ANGLES.items()}


_TORQUES = _with_lengths(_FORCES, "{0}{1}", 1) | _with_lengths(_FORCES, "{1}{0}", 1)
# Sizes in SI units, by symbols in small letters without dots or spaces.
_SIZES = {
    Kind.FORCE: _FORCES,
    Kind.TORQUE: _TORQUES,
    Kind.MASS: _MASSES,
    Kind.INERTIA: _with_lengths(_MASSES, "{}{}2", 2),
    Kind.DENSITY: _with_lengths(_MASSES, "{}/{}3", -3),
    Kind.STIFFNESS: _with_lengths(_FORCES, "{}/{}", -1),
    Kind.DAMPING: _with_lengths(_FORCES, "{}s/{}", -1),
    Kind.TORSION_STIFFNESS: _per_angle(_TORQUES, "{}/{}"),
    Kind.TORSION_DAMPING: _per_angle(_TORQUES, "{}s/{}"),
    Kind.GRAVITY: _with_lengths({"": 1.0}, "{}{}/s2", 1) | {"g": STANDARD_GRAVITY},
}
_SYMBOLS = str.maketrans("²³", "23", "·⋅*^.- ")
_START_OF_UNIT = re.compile(r"(?<=[\d.)\s])(?![eE][-+]?\d)[^\W\d_]")


def split_unit(text: str, kind: Kind) -> tuple[str, float | None]:
    """The number, and the size in SI units of the unit that follows it; None if no unit of that kind does."""
    for found in _START_OF_UNIT.finditer(text):
        symbol = text[found.start() :].lower().translate(_SYMBOLS)
        if size := _SIZES.get(kind, {}).get(symbol):
            return text[: found.start()], size
    return text, None


def foreign_unit(text: str) -> str:
    """What follows a plain number, if that is a word."""
    found = re.fullmatch(r"[-+−]?[\d.,]+(?:[eE][-+]?\d+)?\s*(?![eE][-+]?\d|pi\b)([^\W\d_][^()]*)", text.strip())
    return found[1] if found else ""


def examples_of(kind: Kind) -> str:
    return " or ".join(unit.symbol for unit in PHYSICAL[kind])
