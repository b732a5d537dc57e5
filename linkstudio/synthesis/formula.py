"""Formulas in x as people type them. They are parsed into a tree of known operations, and never run as code."""

import math
import re
import unicodedata
from collections.abc import Callable

import numpy as np

from linkstudio.errors import TaskError
from linkstudio.model.geometry import Floats, Value

Node = Callable[[Floats], Value]

LONGEST_FORMULA = 1000
DEEPEST_FORMULA = 40
LARGEST_VALUE = 1e12
FUNCTIONS: dict[str, Callable[[Value], Value]] = {
    **{
        name: getattr(np, name)
        for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log", "log10", "log2", "sqrt", "cbrt", "abs"]
    },
    **{f"{arc}{name}": getattr(np, f"arc{name}") for arc in ("a", "arc") for name in ("sin", "cos", "tan")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sinh", "cosh", "tanh")},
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
_SPELLINGS = str.maketrans("−–×·⋅÷[]{}", "--***/()()")
_OPERATIONS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}


class Formula:
    """A function of x, which takes arrays. Raises `TaskError`, saying where, if the text is not one."""

    def __init__(self, text: str) -> None:
        if len(text) > LONGEST_FORMULA:
            raise TaskError(f"The formula has {len(text)} characters; the limit is {LONGEST_FORMULA}.")
        self.text = text
        self._tree = _Parser(text).formula()

    def __call__(self, x: Value) -> Floats:
        x = np.asarray(x, float)
        with np.errstate(all="ignore"):
            return self._tree(x) + np.zeros(x.shape)

    def check(self, low: float, high: float) -> None:
        """Refuse a range on which the function is undefined, infinite, broken or constant."""
        if low == high:
            raise TaskError(f"The range is empty: it starts and ends at {low:g}.")
        x = np.linspace(low, high, 2001)
        y = self._finite(x)
        if np.ptp(y) <= 1e-12 * abs(y).max():
            raise TaskError(f"The formula is constant ({y[0]:g}) from {low:g} to {high:g}, so nothing would move.")
        # Where the steepest step stays as high however closely one looks, there is a pole or a jump.
        first = abs(np.diff(y)).max()
        for _ in range(9):
            i = int(abs(np.diff(y)).argmax())
            x = np.linspace(x[max(i - 1, 0)], x[min(i + 2, len(x) - 1)], 37)
            y = self._finite(x)
        if abs(np.diff(y)).max() > 0.3 * first:
            near = round(x[18] / (high - low), 7) * (high - low) + 0.0
            raise TaskError(f"The formula is infinite or jumps near x = {near:.6g}. Choose a range that avoids it.")

    def _finite(self, x: Floats) -> Floats:
        y = self(x)
        for bad, word in ((np.isnan(y), "undefined"), (abs(y) > LARGEST_VALUE, "infinite or too large")):
            if bad.any():
                raise TaskError(f"The formula is {word} at x = {x[bad][0]:.6g}. Choose a range that avoids it.")
        return y


def number(text: str) -> float:
    """A typed number, which may be a formula without x, such as ``pi/2``, and may have a decimal comma."""
    formula = Formula(re.sub(r"(?<=\d),(?=\d)", ".", text))
    first, second = formula([1.0, 2.0]).tolist()
    if first != second or not math.isfinite(first):
        raise TaskError(f"{text.strip()!r} is not a number.")
    return first


def _tokens(text: str) -> list[tuple[str, int]]:
    """The symbols of a formula, with the place of each."""
    text = re.sub(r"^\s*(y|[vd][1-4]|[fy]\s*\(\s*x\s*\))\s*=", lambda m: " " * len(m[0]), text.lower())
    text = unicodedata.normalize("NFKC", re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", r"^(\g<0>)", text)).translate(_SPELLINGS)
    found = []
    for match in _TOKEN.finditer(text):
        token, place = match[1], match.start(1) + 1
        if token[0].isalpha() or token[0] == "_":
            parts = re.findall(rf"{_NAMES}|[0-9]+", token)
            if "".join(parts) != token or re.search(r"x[0-9]", token):
                raise TaskError(
                    f"The formula has the unknown name {token[:40]!r} at character {place}. "
                    "It may use x, pi, e and functions such as sin, atan, exp, ln, log10, sqrt and abs."
                )
            found += [(part, place) for part in parts]
        else:
            found.append(("^" if token == "**" else token, place))
    return [*found, ("", len(text) + 1)]


def _applied(operation: Callable[..., Value], *operands: Node) -> Node:
    return lambda x: operation(*(operand(x) for operand in operands))


def _constant(value: float) -> Node:
    return lambda _: np.float64(value)


def _chained(first: Node, steps: list[tuple[str, Node]]) -> Node:
    def evaluate(x: Floats) -> Value:
        value = first(x)
        for symbol, operand in steps:
            value = _OPERATIONS[symbol](value, operand(x))
        return value

    return evaluate if steps else first


class _Parser:
    """Recursive descent. Writing two things side by side multiplies them; powers bind tighter than a sign."""

    def __init__(self, text: str) -> None:
        self._tokens, self._depth = _tokens(text)[::-1], 0

    def formula(self) -> Node:
        if not self._next:
            raise TaskError("The formula is empty. Type one in x, such as log10(x).")
        node = self._sum()
        self._expect("", "an operator")
        return node

    @property
    def _next(self) -> str:
        return self._tokens[-1][0]

    def _take(self, *tokens: str) -> str | None:
        return self._tokens.pop()[0] if self._next in tokens else None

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
        first, steps = self._product(), []
        while symbol := self._take("+", "-"):
            steps.append((symbol, self._product()))
        return _chained(first, steps)

    def _product(self) -> Node:
        first, steps = self._power(), []
        while symbol := self._take("*", "/") or "*" * self._at_operand():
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
            return _applied(FUNCTIONS[name], self._operand() if self._next == "(" else self._bare_argument())
        for opening, closing in ("()", "||"):
            if self._take(opening):
                node = self._sum()
                self._expect(closing, f"a closing {closing!r}")
                return node if opening == "(" else _applied(np.abs, node)
        if re.fullmatch(r"\.?[0-9].*", self._next):
            return _constant(float(self._tokens.pop()[0]))
        raise self._stuck("a number, x or a function")

    def _bare_argument(self) -> Node:
        """``sin 2x`` is sin(2x), and ``sin x cos x`` is a product of two functions."""
        first, steps = self._power(), []
        while self._next in ("x", *CONSTANTS):
            steps.append(("*", self._power()))
        return _chained(first, steps)
