"""The units that tables name, and their spellings."""

import math
from typing import Literal, NamedTuple


class Unit(NamedTuple):
    """One `name` is `size` of `base`, which is a unit that designs have, or degrees."""

    name: str
    measures: Literal["length", "angle", "time"]
    size: float
    base: str


_SPELLINGS = {
    Unit("mm", "length", 1, "mm"): "millimeter millimetre millimètre milímetro millimetri мм 毫米",
    Unit("cm", "length", 1, "cm"): "centimeter centimetre centimètre centímetro zentimeter см 厘米",
    Unit("m", "length", 1, "m"): "meter metre mètre metro metri metern м 米",
    Unit("in", "length", 1, "in"): 'inch inches zoll pouce pulgada " ” ′′',
    Unit("ft", "length", 12, "in"): "foot feet ′ ' ’",
    Unit("yd", "length", 36, "in"): "yard",
    Unit("thou", "length", 0.001, "in"): "mil",
    Unit("μm", "length", 0.001, "mm"): "um micron micrometer micrometre",
    Unit("dm", "length", 10, "cm"): "decimeter decimetre",
    Unit("km", "length", 1000, "m"): "kilometer kilometre",
    Unit("deg", "angle", 1, "deg"): "° degree degré grad grado gradi grau град 度",
    Unit("rad", "angle", math.degrees(1), "deg"): "radian radiant radianes bogenmass рад 弧度",
    Unit("mrad", "angle", math.degrees(0.001), "deg"): "milliradian",
    Unit("gon", "angle", 0.9, "deg"): "gradian",
    Unit("rev", "angle", 360, "deg"): "revolution turn",
    Unit("s", "time", 1, "s"): "sec second",
    Unit("ms", "time", 0.001, "s"): "millisecond",
}
UNITS = {unit.name: unit for unit in _SPELLINGS}
_BY_SPELLING = UNITS | {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}


def unit_named(word: str) -> Unit | None:
    word = word.casefold().strip(" .")
    return _BY_SPELLING.get(word) or _BY_SPELLING.get(word.removesuffix("s"))


def unit_names(measures: str) -> list[str]:
    return [unit.name for unit in UNITS.values() if unit.measures == measures]
