"""What a program's text does around its lists of numbers."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from linkstudio.errors import FileError

_BRACKET = re.compile(r"[()\[\]{}]")
_TYPED_NUMBER = re.compile(r"\b(?:(?:np|numpy)\.)?(?:u?int|float|Decimal|double)\d{0,3}\('?([-+.\de]{1,40})'?\)")
_SIZED_BRACKET = re.compile(r"\\(?:left|right)\\?(?=[()\[\]{}])")
_OPERAND = r"(\d+\.?\d*(?:e[-+]?\d+)?|\.\d+|(?:np\.|math\.)?pi\b)"
_STEP = re.compile(rf" *\.?([*/]) *{_OPERAND}")
_FACTORS_AFTER = re.compile(rf"(?:{_STEP.pattern})*")
_FACTORS_BEFORE = re.compile(rf"(?:^|=) *({_OPERAND}(?:{_STEP.pattern})*) *\.?\* *[\w.]*$")
_WORK_AFTER = re.compile(r" *(\.?(\*|\^|@|/(?!/))|[-+] *([\d.(\[]|[\w.]+ *([(\[;]|$)))")
_WORK_BEFORE = re.compile(r"(\w *\.?[*/@]|=.*[-+]) *[\w.]*$")
_REACH = 80  # characters on each side of a list


class Enclosure(NamedTuple):
    """An outermost pair of brackets, from `start` up to `end` in the text."""

    start: int
    end: int


def without_wrapping(text: str) -> str:
    """``np.float64(1.5)`` is 1.5, and LaTeX's ``\\left(`` a bracket."""
    return _SIZED_BRACKET.sub("", _TYPED_NUMBER.sub(r"\1", text))


def enclosures(text: str) -> Iterator[Enclosure]:
    depth = start = 0
    for bracket in _BRACKET.finditer(text):
        if bracket[0] in "([{":
            start = start if depth else bracket.start()
            depth += 1
        elif depth:
            depth -= 1
            if not depth:
                yield Enclosure(start, bracket.end())
    if depth:
        yield Enclosure(start, len(text))


def factor_of(text: str, enclosure: Enclosure) -> float:
    """What an array is multiplied by. Any other arithmetic on it is refused, since its numbers are not the result."""
    start, end = enclosure
    if text.find("[", start, end) < 0:
        return 1
    before = text[max(start - _REACH, 0) : start].rpartition("\n")[2]
    after = text[end : end + _REACH].partition("\n")[0].removeprefix("'").removeprefix(".T")
    steps = ""
    if found := _FACTORS_BEFORE.search(before):
        steps = f"*{found[1]}"
        before = ""
    if found := _FACTORS_AFTER.match(after):
        steps += found[0]
        after = after[found.end() :]
    operands = [(sign, math.pi if "pi" in each else float(each)) for sign, each in _STEP.findall(steps)]
    if _WORK_BEFORE.search(before) or _WORK_AFTER.match(after) or ("/", 0) in operands:
        line = text.count("\n", 0, start) + 1
        raise FileError(f"The list in line {line} is part of a calculation. Give the numbers that result from it.")
    return math.prod(value if sign == "*" else 1 / value for sign, value in operands)
