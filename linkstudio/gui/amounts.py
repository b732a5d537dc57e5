"""Numbers as people type them into a field: ``25 rad/s``, ``1 1/2 in``, ``5' 3"``, ``40 cos(30°)``.

Each unit becomes a factor times x, and the text is then read as a formula. It is an amount of the field's kind only
if it is proportional to x, which ``2 in * 3 in`` and ``10 + 2 in`` are not.
"""

import math
import re
from typing import NamedTuple

from linkstudio.errors import LinkStudioError, TaskError
from linkstudio.gui.physical_amounts import examples_of, foreign_unit, split_unit
from linkstudio.model.design import MILLIMETRES
from linkstudio.model.units import ANGULAR, LINEAR, Kind, RateUnit, Unit
from linkstudio.synthesis.formula import CONSTANTS, FUNCTIONS, LONGEST_FORMULA, Formula

_SECONDS = {"s": 1.0, "sec": 1.0, "second": 1.0, "ms": 0.001, "min": 60.0, "minute": 60.0}
_SHORTHANDS = {"rpm": "rev/min", "r/min": "rev/min", "rps": "rev/s", "hz": "rev/s", "ips": "in/s"}
_SPELLINGS = str.maketrans({"º": "°", "˚": "°", "″": '"', "”": '"', "′": "'", "’": "'", "−": "-", "⁄": "/"})
_FRACTIONS = {"½": "1/2", "¼": "1/4", "¾": "3/4", "⅛": "1/8", "⅜": "3/8", "⅝": "5/8", "⅞": "7/8"}

_NUMBER = r"(?:\d+\.?\d*|\.\d+)"
_LETTER = r"[^\W\d_²³]"
_PER_TIME = rf"\s*/\s*({'|'.join(_SECONDS)})(?!{_LETTER})(²|\^2|\*\*2|2)?"
_UNIT = re.compile(rf"(?P<word>r/min|[°'\"]|{_LETTER}+)(?P<per>(?:{_PER_TIME})*)")
_FUNCTION = re.compile(rf"(?<!{_LETTER})(?P<inverse>a|arc)?(?P<name>sin|cos|tan|cot|csc|sec(?=\s*\())(?!h)\s*")
_BARE_ARGUMENT = re.compile(rf"-?{_NUMBER}?\s*(pi|π)?\s*(°|deg|rad)?")
_IN_RADIANS = re.compile(r"pi|π|(rad|deg)\s*\(")
_MIXED_NUMBER = re.compile(r"(?<![\w.^/])(\d+)\s+(\d+\s*/\s*\d+)(?![\d.])")
_HYPHENED_NUMBER = re.compile(r"(?<![\w.^/])(\d+)-(\d+/\d+)\s*(?:in|\")")
_FEET_AND_INCHES = re.compile(rf"({_NUMBER})\s*(?:'|ft)(?:-|\s*)({_NUMBER}(?:/\d+)?|\([\d+/ ]+\))\s*(?:\"|in\b)")
_DEGREES_AND_MINUTES = re.compile(rf"({_NUMBER})\s*°\s*({_NUMBER})\s*'(?:\s*({_NUMBER})\s*\")?")


class _Unit(NamedTuple):
    """`size` is in millimetres, degrees and seconds."""

    kind: Kind
    size: float


class _RefusedError(LinkStudioError):
    """The text is understood, and will not do. The message goes on from the field's name."""


def amount(text: str, unit: str = "", name: str = "The value") -> float:
    """What is typed, in `unit`, which is also that of a bare number. Errors begin with the field's `name`.

    Trigonometry is in degrees, as all the window's angles are, unless the angle has pi or another unit in it.
    """
    wanted = _unit_of(unit) or _Unit(Kind.NUMBER, 1.0)
    try:
        if len(text) > LONGEST_FORMULA:
            raise _RefusedError(f"is longer than {LONGEST_FORMULA} characters.")
        plain = _plain(text)
        if unit == "°" and re.fullmatch(r"[-\d\s.*]*(pi|π)[\d\s./*]*", plain) and "180" not in plain:
            raise _RefusedError(f"is in degrees. For radians, type {text.strip()} rad.")
        return _evaluated(plain, wanted)
    except _RefusedError as error:
        raise LinkStudioError(f"{name} {error}") from None
    except TaskError:
        raise LinkStudioError(f"{name} must be a number, not {text!r}.") from None


def physical_amount(text: str, kind: Kind, unit: Unit, name: str) -> float:
    """As `amount`, for a force, a mass or the like."""
    number, size = split_unit(text, kind)
    if size is None and (word := foreign_unit(text)):
        raise LinkStudioError(f"{name} is {kind.value}, and {word!r} is not a unit of that. Try {examples_of(kind)}.")
    return amount(number, "", name) * (size or unit.size) / unit.size


def rate_unit_in(text: str) -> RateUnit | None:
    """That of an angular speed or acceleration which is typed with its unit."""
    for found in _UNIT.finditer(text.lower().translate(_SPELLINGS)):
        unit = _unit_of(found[0])
        if unit and unit.kind in ANGULAR[1:]:
            word = found["word"]
            return "rad" if word.startswith("rad") else "deg" if word.startswith(("°", "deg")) else "rpm"
    return None


def split_amounts(text: str) -> list[str]:
    """Semicolons part a list if there are any, or else commas, or else spaces. A unit stays with its number."""
    separator = next((mark for mark in ";," if mark in text), None)
    if separator:
        return [word.strip() for word in text.split(separator) if word.strip()]
    words: list[str] = []
    for word in text.split():
        if words and _unit_of(word.lower()):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def _plain(text: str) -> str:
    """With decimal commas, mixed numbers, feet and minutes of arc written out as formulas."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", text.lower().translate(_SPELLINGS).strip())
    for sign, fraction in _FRACTIONS.items():
        text = text.replace(sign, f" {fraction}")
    if found := _HYPHENED_NUMBER.search(text):
        whole, part = found.groups()
        raise _RefusedError(f"could be a sum or a difference. Type {whole} {part} in, or ({whole} - {part}) in.")
    text = _MIXED_NUMBER.sub(r"(\1+\2)", text)
    text = _DEGREES_AND_MINUTES.sub(lambda found: f"({found[1]}+{found[2]}/60+{found[3] or 0}/3600)°", text)
    return _FEET_AND_INCHES.sub(r"(12*\1+\2) in", text)


def _unit_of(text: str) -> _Unit | None:
    found = _UNIT.fullmatch(text)
    if not found:
        return None
    word, per = found["word"], found["per"]
    if word in _SHORTHANDS:
        return _unit_of(_SHORTHANDS[word] + per)
    times = [_SECONDS[time] for time, squared in re.findall(_PER_TIME, per) for _ in range(2 if squared else 1)]
    if word in _SECONDS:
        return None if times else _Unit(Kind.TIME, _SECONDS[word])
    from linkstudio.files.tables.units import unit_named  # its package would slow the start

    named = unit_named(word)
    if named is None or len(times) >= len(LINEAR):
        return None
    if named.measures == "time":
        return None if times else _Unit(Kind.TIME, named.size)
    if named.measures == "angle":
        return _Unit(ANGULAR[len(times)], named.size / math.prod(times))
    return _Unit(LINEAR[len(times)], named.size * MILLIMETRES[named.base] / math.prod(times))


def _evaluated(text: str, wanted: _Unit) -> float:
    text = _without_trigonometry(text, wanted)
    sizes = []

    def as_factor(found: re.Match[str]) -> str:
        word, rest = found["word"], text[found.end() :].lstrip()
        if word == "x":
            raise TaskError("A number has no x.")
        unit = _unit_of(found[0])
        if unit is None or (word in FUNCTIONS and rest.startswith("(")):
            is_known = word in CONSTANTS or any(function.startswith(word) for function in FUNCTIONS)
            if not is_known and not rest and text[: found.start()].rstrip()[-1:].isdigit():
                raise _RefusedError(f"is {wanted.kind.value}, and {found[0]!r} is not a unit of that.")
            return found[0]
        if unit.kind != wanted.kind:
            raise _RefusedError(f"is {wanted.kind.value}, but {found[0]} is the unit of {unit.kind.value}.")
        sizes.append(unit.size)
        if rest.startswith(("^", "²", "³", "**")):
            raise _RefusedError(f"is {wanted.kind.value}, so its unit cannot be raised to a power.")
        return f"*({unit.size / wanted.size!r}*x)"

    once, twice = Formula(_UNIT.sub(as_factor, text))([1.0, 2.0]).tolist()
    if not math.isfinite(once) or (not sizes and once != twice):
        raise TaskError("It is not a number.")
    is_proportional = math.isclose(twice, 2 * once)
    is_sum_in_own_unit = set(sizes) == {wanted.size} and not re.search(r"[*/^]", text.replace("/s", ""))
    if sizes and not is_proportional and not is_sum_in_own_unit:
        raise _RefusedError(f"is {wanted.kind.value}: give each term of a sum one unit, as in 1 in + 2 mm.")
    return once


def _without_trigonometry(text: str, wanted: _Unit) -> str:
    """With the value of each trigonometric function in its place."""
    speaks_radians = bool(_IN_RADIANS.search(text))
    while found := _FUNCTION.search(text):
        end = _end_of_argument(text, found.end())
        argument = text[found.end() : end]
        if found["inverse"]:
            radians = _applied("a" + found["name"], _evaluated(argument, _Unit(Kind.NUMBER, 1.0)))
            size = wanted.size if wanted.kind == Kind.ANGLE else 1.0
            is_converted = speaks_radians or text[end:].lstrip().startswith("rad")
            value = radians if is_converted else math.degrees(radians) / size
        else:
            size = math.degrees(1) if _IN_RADIANS.search(argument) else 1.0
            degrees = size * _evaluated(argument, _Unit(Kind.ANGLE, size))
            value = _applied(found["name"], math.radians(degrees))
        text = f"{text[: found.start()]}({value!r}){text[end:]}"
    return text


def _end_of_argument(text: str, start: int) -> int:
    if not text.startswith("(", start):
        bare = _BARE_ARGUMENT.match(text, start)
        return bare.end() if bare else start
    depth = 0
    for place in range(start, len(text)):
        depth += {"(": 1, ")": -1}.get(text[place], 0)
        if not depth:
            return place + 1
    return len(text)


def _applied(function: str, argument: float) -> float:
    return float(Formula(f"{function}(x)")(argument))
