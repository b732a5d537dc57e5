"""Numbers that are written in parts: fractions, multiples of π, feet and inches, degrees and minutes."""

import math
import re
from typing import NamedTuple

from linkstudio.files.tables.units import UNITS, Unit, unit_named

_DECIMAL = r"(?:\d+(?:[.,]\d+)?|\.\d+)"
_FRACTION = re.compile(r"(?:(\d+)(?: +|-| *\^)|\^)?(\d+) ?[/⁄] ?(\d+)")  # `plain` writes 1½ as 1^1⁄2
_AMOUNT = rf"(?:{_FRACTION.pattern}|{_DECIMAL})"
_WITH_UNIT = re.compile(rf"(?P<amount>{_AMOUNT}) *(?P<unit>\D*)")
_OF_PI = re.compile(
    rf"(?:\(?(?P<times>{_AMOUNT})\)? ?[*·×]? ?)?(?:(?:np\.|math\.|\\)?pi(?:\(\))?|π)"
    rf"(?: ?\* ?(?P<more>{_DECIMAL}))?(?: ?/ ?(?P<over>{_DECIMAL}))? *(?P<unit>\D*)"
)
_PRIME, _TWO_PRIMES = "['′’]", "(?:\"|”|′′|'')"
_FEET = re.compile(rf"(?P<feet>\d+) ?(?:{_PRIME}|ft\.?)[ -]*(?P<inches>{_AMOUNT}) ?(?:{_TWO_PRIMES}|in\.?)?")
_DEGREES = re.compile(rf"(\d+) ?° ?({_DECIMAL}) ?{_PRIME}(?: ?({_DECIMAL}) ?{_TWO_PRIMES})?")


class Compound(NamedTuple):
    value: float
    unit: Unit | None


def compound(cell: str) -> Compound | None:
    """`cell` is in lower case, and has no sign."""
    if found := _FEET.fullmatch(cell):
        return Compound(float(found["feet"]) + _amount(found["inches"]) / 12, UNITS["ft"])
    if found := _DEGREES.fullmatch(cell):
        degrees, minutes, seconds = map(_amount, found.groups("0"))
        return Compound(degrees + minutes / 60 + seconds / 3600, UNITS["deg"])
    found = _OF_PI.fullmatch(cell) or _WITH_UNIT.fullmatch(cell)
    if not found:
        return None
    unit = unit_named(found["unit"])
    if found["unit"] and not unit:
        return None
    if found.re is _WITH_UNIT:
        return Compound(_amount(found["amount"]), unit)
    times, more, over = (_amount(found[part] or "1") for part in ("times", "more", "over"))
    return Compound(_ratio(times * more * math.pi, over), unit)


def _amount(text: str) -> float:
    if found := _FRACTION.fullmatch(text):
        whole, above, below = map(float, found.groups("0"))
        return whole + _ratio(above, below)
    return float(text.replace(",", "."))


def _ratio(above: float, below: float) -> float:
    return above / below if below else math.nan
