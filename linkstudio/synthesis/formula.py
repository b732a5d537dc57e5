"""Formulas in x as people type them. They are parsed into a tree of known operations, and never run as code."""

import math
import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from linkstudio.errors import TaskError
from linkstudio.model.geometry import Floats

Node = Callable[[Floats], Floats]

LONGEST_FORMULA = 1000
DEEPEST_FORMULA = 40
LARGEST_VALUE = 1e12
FUNCTIONS: dict[str, Node] = {
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "log2": np.log2,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "abs": np.abs,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "arcsin": np.arcsin,
    "arccos": np.arccos,
    "arctan": np.arctan,
    "asinh": np.arcsinh,
    "acosh": np.arccosh,
    "atanh": np.arctanh,
    "ln": np.log,
    "lg": np.log10,
    "√": np.sqrt,
    "rad": np.radians,
    "deg": np.degrees,
    "sec": lambda x: 1 / np.cos(x),
    "csc": lambda x: 1 / np.sin(x),
    "cot": lambda x: 1 / np.tan(x),
}
CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e}
_NAMES = "|".join(sorted([*FUNCTIONS, *CONSTANTS, "x"], key=len, reverse=True))
_TOKEN = re.compile(r"\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|[^\W\d]\w*|\*\*|\S)")
_LEFT_SIDE = re.compile(r"^\s*(y|[vd][1-4]|[fy]\s*\(\s*x\s*\))\s*=")  # such as "y =" or "f(x) ="
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+")
_SPELLINGS = str.maketrans("−–×·⋅÷[]{}", "--***/()()")
_OPERATIONS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}

_CIRCULAR = ("sin", "cos", "tan", "sec", "csc", "cot")
_MOST_RADIANS = 7.0  # a little over a turn: a greater angle was probably meant in degrees
_CHECKED_POINTS = 2001
_CONSTANT = 1e-12  # of the values' size: a change no greater is rounding
_ZOOMS = 9  # each looks 12 times closer, which ends a little above the rounding of x
_ZOOM_POINTS = 37  # over three of the former steps
_JUMP = 0.3  # of the steepest step; a continuous function's has shrunk far more by then


class Formula:
    """A function of x, which takes arrays. Raises `TaskError`, saying where, if the text is not one."""

    def __init__(self, text: str) -> None:
        if len(text) > LONGEST_FORMULA:
            raise TaskError(f"The formula has {len(text)} characters; the limit is {LONGEST_FORMULA}.")
        self.text = text
        parser = _Parser(text)
        self._tree = parser.formula()
        self._angles = parser.angles

    def __call__(self, x: ArrayLike) -> Floats:
        x = np.asarray(x, float)
        with np.errstate(all="ignore"):
            return self._tree(x) + np.zeros(x.shape)

    def slip(self, low: float, high: float) -> str:
        """A warning, if an angle looks as if it was meant in degrees; otherwise nothing."""
        x = np.linspace(low, high, _ZOOM_POINTS)
        for name, angle in self._angles:
            with np.errstate(all="ignore"):
                sizes = np.abs(angle(x) + np.zeros(x.shape))
            reach = sizes[np.isfinite(sizes)].max(initial=0.0)
            if reach > _MOST_RADIANS:
                return (
                    f"In the formula, {name} takes radians, and its angle reaches {reach:.4g}. "
                    f"For degrees, write {name}(x°) or {name}(30°)."
                )
        return ""

    def check(self, low: float, high: float) -> None:
        """Refuse a range on which the function is undefined, infinite, broken or constant."""
        if low == high:
            raise TaskError(f"The range is empty: it starts and ends at {low:g}.")
        x = np.linspace(low, high, _CHECKED_POINTS)
        y = self._finite(x)
        if np.ptp(y) <= _CONSTANT * abs(y).max():
            raise TaskError(f"The formula is constant ({y[0]:g}) from {low:g} to {high:g}, so nothing would move.")
        # Where the steepest step stays as high however closely one looks, there is a pole or a jump.
        first_step = abs(np.diff(y)).max()
        for _ in range(_ZOOMS):
            steepest = int(abs(np.diff(y)).argmax())
            before = x[max(steepest - 1, 0)]
            after = x[min(steepest + 2, len(x) - 1)]
            x = np.linspace(before, after, _ZOOM_POINTS)
            y = self._finite(x)
        if abs(np.diff(y)).max() > _JUMP * first_step:
            middle = x[_ZOOM_POINTS // 2]
            near = round(middle / (high - low), 7) * (high - low) + 0.0  # adding 0 turns -0 into 0
            raise TaskError(f"The formula is infinite or jumps near x = {near:.6g}. Choose a range that avoids it.")

    def _finite(self, x: Floats) -> Floats:
        y = self(x)
        for bad, word in ((np.isnan(y), "undefined"), (abs(y) > LARGEST_VALUE, "infinite or too large")):
            if bad.any():
                raise TaskError(f"The formula is {word} at x = {x[bad][0]:.6g}. Choose a range that avoids it.")
        return y


def angle_unit_of_x(text: str) -> str:
    """``°`` if a formula takes x in degrees, ``rad`` if it may take it in radians, and otherwise nothing."""
    if re.search(r"x\s*\)?\s*°|rad\s*\(|/\s*180", text):
        return "°"
    return "rad" if re.search(rf"(?<![ac])({'|'.join(_CIRCULAR)})(?!h)", text.lower()) else ""


class _Token(NamedTuple):
    """`place` counts characters from 1. The text is empty at the formula's end."""

    text: str
    place: int


def _tokens(text: str) -> list[_Token]:
    text = _LEFT_SIDE.sub(lambda match: " " * len(match[0]), text.lower())
    text = _SUPERSCRIPTS.sub(r"^(\g<0>)", text)
    text = unicodedata.normalize("NFKC", text).translate(_SPELLINGS)
    found = []
    for match in _TOKEN.finditer(text):
        symbol = match[1]
        place = match.start(1) + 1
        if symbol[0].isalpha() or symbol[0] == "_":
            found += [_Token(name, place) for name in _split_word(symbol, place)]
        else:
            found.append(_Token("^" if symbol == "**" else symbol, place))
    return [*found, _Token("", len(text) + 1)]


def _split_word(word: str, place: int) -> list[str]:
    """The names and numbers that are run together in a word such as ``sin2x``."""
    parts = re.findall(rf"{_NAMES}|[0-9]+", word)
    if "".join(parts) != word or re.search(r"x[0-9]", word):
        raise TaskError(
            f"The formula has the unknown name {word[:40]!r} at character {place}. "
            "It may use x, pi, e and functions such as sin, atan, exp, ln, log10, sqrt and abs."
        )
    return parts


def _applied(operation: Callable[..., Floats], *operands: Node) -> Node:
    return lambda x: operation(*(operand(x) for operand in operands))


def _constant(value: float) -> Node:
    return lambda _: np.array(value, float)


def _chained(first: Node, steps: list[tuple[str, Node]]) -> Node:
    """Operations from left to right, in a loop: a long sum must not make a deep tree."""

    def evaluate(x: Floats) -> Floats:
        value = first(x)
        for symbol, operand in steps:
            value = _OPERATIONS[symbol](value, operand(x))
        return value

    return evaluate if steps else first


class _Parser:
    """Recursive descent. Writing two things side by side multiplies them; powers bind tighter than a sign."""

    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)[::-1]  # a stack, with the next on top
        self._depth = 0
        self.angles: list[tuple[str, Node]] = []  # each circular function, with its argument

    def formula(self) -> Node:
        if not self._next:
            raise TaskError("The formula is empty. Type one in x, such as log10(x).")
        node = self._sum()
        self._expect("", "an operator")
        return node

    @property
    def _next(self) -> str:
        return self._tokens[-1].text

    def _take(self, *tokens: str) -> str | None:
        return self._tokens.pop().text if self._next in tokens else None

    def _expect(self, token: str, wanted: str) -> None:
        if self._take(token) is None:
            raise self._stuck(wanted)

    def _stuck(self, wanted: str) -> TaskError:
        token, place = self._tokens[-1]
        found = f"has {token!r} at character {place}" if token else "ends"
        hint = " Write decimals with a point." if token == "," else ""
        return TaskError(f"The formula {found}, where {wanted} should come.{hint}")

    def _at_operand(self) -> bool:
        return self._next in ("(", "x", *FUNCTIONS, *CONSTANTS)

    def _sum(self) -> Node:
        first = self._product()
        steps = []
        while symbol := self._take("+", "-"):
            steps.append((symbol, self._product()))
        return _chained(first, steps)

    def _product(self) -> Node:
        first = self._power()
        steps = []
        while self._next in ("*", "/") or self._at_operand():
            symbol = self._take("*", "/") or "*"
            steps.append((symbol, self._power()))
        return _chained(first, steps)

    def _power(self) -> Node:
        self._depth += 1
        if self._depth > DEEPEST_FORMULA:
            raise TaskError(f"The formula is nested deeper than the limit of {DEEPEST_FORMULA} levels.")
        if sign := self._take("+", "-"):
            node = _applied(_OPERATIONS[sign], _constant(0), self._power())
        else:
            node = self._operand()
            if self._take("°"):
                node = _applied(np.radians, node)
            if self._take("^"):
                node = _applied(np.power, node, self._power())
        self._depth -= 1
        return node

    def _operand(self) -> Node:
        if self._take("x"):
            return lambda x: x
        if name := self._take(*CONSTANTS):
            return _constant(CONSTANTS[name])
        if name := self._take(*FUNCTIONS):
            argument = self._operand() if self._next == "(" else self._bare_argument()
            if name in _CIRCULAR:
                self.angles.append((name, argument))
            return _applied(FUNCTIONS[name], argument)
        for opening, closing in ("()", "||"):
            if self._take(opening):
                node = self._sum()
                self._expect(closing, f"a closing {closing!r}")
                return node if opening == "(" else _applied(np.abs, node)
        if re.fullmatch(r"\.?[0-9].*", self._next):
            return _constant(float(self._tokens.pop().text))
        raise self._stuck("a number, x or a function")

    def _bare_argument(self) -> Node:
        """``sin 2x`` is sin(2x), and ``sin x cos x`` is a product of two functions."""
        first = self._power()
        steps = []
        while self._next in ("x", *CONSTANTS):
            steps.append(("*", self._power()))
        return _chained(first, steps)
