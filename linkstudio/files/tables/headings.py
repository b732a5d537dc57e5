"""What a column's heading says: its words, and its unit."""

import re
from typing import NamedTuple

from linkstudio.files.tables.cells import LONGEST_CELL
from linkstudio.files.tables.units import Unit, unit_named

_BRACKET = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]")
_WORD = re.compile(r"[^\W\d_]+|\d+|[°#]")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[XY])(?=[A-Z][a-z])")
_GLUED = re.compile(r"\b(pos|coord)(?=[xyz]\b)|\b([xyz])(?=(pos|coord|val|mm\b|cm\b))")
_PER_TIME = re.compile(r"(mm|cm|\bm|in|ft|rad|deg|°) ?/ ?(s|sec|min)(\b|\d)")
_FACTOR = re.compile(r"\d|π|\bpi\b")
_CLOCKWISE = re.compile(r"(?<![a-z])(?<!counter.)(?<!anti.)(cw|clockwise|im uhrzeigersinn)(?![a-z])")
_DOWNWARD = re.compile(r"(?<![a-z])down(wards?)?(?![a-z])")
_BEFORE_UNIT = ("in", "en")  # as in "x in mm"
_ALSO_NAMES = ("foot", "turn", "second")  # of points and columns, more often than of units
FILLERS = {"pos", "position", "coord", "coords", "coordinate", "koordinate", "val", "value", "values", "axis", "wert"}


class Heading(NamedTuple):
    """`words` are in lower case, and without the unit. `aside` is what stood in brackets and is no known unit."""

    text: str = ""
    words: tuple[str, ...] = ()
    unit: Unit | None = None
    aside: str = ""
    per_time: bool = False

    def has(self, words: set[str]) -> bool:
        return not words.isdisjoint(self.words)

    def is_only(self, words: set[str]) -> bool:
        """Whether it says one of the `words` and nothing more, as "X coordinate" does."""
        telling = [word for word in self.words if word not in FILLERS]
        return len(telling) == 1 and telling[0] in words

    @property
    def is_clockwise(self) -> bool:
        return bool(_CLOCKWISE.search(self.text.lower()))

    @property
    def is_downward(self) -> bool:
        return bool(_DOWNWARD.search(self.text.lower()))

    @property
    def has_factor(self) -> bool:
        """As in ``x (0.1 mm)`` or ``angle (π rad)``."""
        return bool(_FACTOR.search(self.aside)) and any(map(unit_named, _WORD.findall(self.aside)))


def heading(text: str) -> Heading:
    text = " ".join(text[:LONGEST_CELL].split())
    if _PER_TIME.search(text.lower()):
        return Heading(text, tuple(_words(_BRACKET.sub(" ", text))), per_time=True)
    if unit_named(text) and text.lower() not in ("in", "s", *_ALSO_NAMES):
        return Heading(text, unit=unit_named(text))
    name = text.replace("f(x)", "output").replace("_{", "_")
    unit = None
    aside = ""
    for inside in _BRACKET.findall(name):
        named = _unit_among(inside)
        unit = unit or named
        if not named:
            aside = inside.strip()
    words = _words(_BRACKET.sub(" ", name))
    if not words and not unit:
        return Heading(text, tuple(_words(aside)))
    if not unit and len(words) > 1 and unit_named(words[-1]) and not _is_subscript(name, words):
        unit = unit_named(words.pop())
        if len(words) > 1 and words[-1] in _BEFORE_UNIT:
            words.pop()
    if not unit:  # as in "angle in rad from the x axis"
        unit = _unit_among(" ".join(word for word in words if len(word) > 2 and word.isalpha()))
    if aside.lower() in ("x", "y", "z", "input", "output") and not {"x", "y", "f"} & set(words):
        return Heading(text, (*words, aside.lower()), unit)  # as in "Position (x)"
    return Heading(text, tuple(words), unit, aside)


def _words(text: str) -> list[str]:
    return _WORD.findall(_GLUED.sub(r"\g<0> ", _CAMEL.sub(" ", text).lower().replace("_", " ")))


def _unit_among(text: str) -> Unit | None:
    """The unit of "mm", "in mm" or "deg, ccw"."""
    if text.lower() in _ALSO_NAMES:
        return None
    if unit_named(text) or _FACTOR.search(text.lower()):
        return unit_named(text)
    words = [word for word in _WORD.findall(text.lower()) if word not in (*_BEFORE_UNIT, *_ALSO_NAMES)]
    return next(filter(None, map(unit_named, words)), None)


def _is_subscript(text: str, words: list[str]) -> bool:
    """The ends of ``x_M``, ``y_s``, ``x foot`` and ``theta_in`` are no units."""
    if words[-1] == "in":
        return words[-2] not in ("x", "y", "z", "in") and "/" not in text
    if words[-1] == "s":
        return words[0] not in ("t", "time")
    return words[-1] in _ALSO_NAMES or (words[-1] == "m" and text.rstrip().endswith("M"))


_STATED = re.compile(
    r"(?:\bin |\b(?:units?|einheit|unités?)\b\W{0,4}|[(\[])([^\W\d]+|°)(?=\s*($|[^\w\s/]|and\b|\w+ in\b))"
)
_ABOUT_UNITS = re.compile(r"\W*(units?|einheit|unités?)\b")


def units_stated(text: str) -> list[Unit]:
    """The units in a remark such as "All dimensions in inches" or "Units: mm, rad"."""
    text = text.lower()
    if _ABOUT_UNITS.match(text):
        words = _WORD.findall(re.sub(r"\bin (?=\w)(?!rad|deg)", "", text))
    else:
        words = [found[1] for found in _STATED.finditer(text)]
    units = [unit_named(word) for word in words if word not in _ALSO_NAMES]
    return [unit for unit in units if unit and unit.measures != "time"]
