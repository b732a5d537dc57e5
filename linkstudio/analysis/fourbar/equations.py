"""The 24 input-output equations of Hayes, Rotzoll, Bucciol and Copeland, as tables.

Every entry is a sum of products in plain text, so one table serves numbers, arrays, sympy symbols and typesetting.
``al1`` is α1 = tan(τ1 / 2). The spherical factors C2 and D1 are corrected.
"""

import math
from collections.abc import Mapping
from functools import cache, reduce
from operator import mul
from typing import NamedTuple, TypeVar, cast

from linkstudio.model.geometry import Reals

_Real = TypeVar("_Real", bound=Reals)  # sympy's symbols, which have no types, serve as well
Powers = tuple[int, int]  # of a pair's first and second variable

PARAMETERS = {
    "4R": ("a1", "a2", "a3", "a4"),
    "RRRP": ("a1", "a2", "a4"),
    "PRRP": ("a2", "al4"),
    "spherical": ("al1", "al2", "al3", "al4"),
}

FACTORS = {
    "4R": {
        "A1": "a1 - a2 + a3 - a4",
        "A2": "a1 + a2 + a3 - a4",
        "B1": "a1 + a2 - a3 - a4",
        "B2": "a1 - a2 - a3 - a4",
        "C1": "a1 - a2 - a3 + a4",
        "C2": "a1 + a2 - a3 + a4",
        "D1": "a1 + a2 + a3 + a4",
        "D2": "a1 - a2 + a3 + a4",
        "k14": "- 8 a1 a3",
        "k12": "- 8 a2 a4",
        "k23": "- 8 a1 a3",
        "k34": "8 a2 a4",
    },
    "RRRP": {"R1": "a1 + a2 - a4", "R2": "a1 - a2 - a4", "S1": "a1 + a2 + a4", "S2": "a1 - a2 + a4"},
    "PRRP": {"m": "al4 al4 + 1", "n": "al4 al4 - 1", "T": "a2 a2 m", "U": "a2 n", "V": "a2 m"},
    "spherical": {
        "p": "al1 al2 al3",
        "q": "al1 al2 al4",
        "r": "al1 al3 al4",
        "s": "al2 al3 al4",
        "A1": "p - q + r - s + al1 - al2 + al3 - al4",
        "A2": "p - q - r - s - al1 - al2 - al3 + al4",
        "B1": "p + q - r - s + al1 + al2 - al3 - al4",
        "B2": "p + q + r - s - al1 + al2 + al3 + al4",
        "C1": "p - q - r + s - al1 + al2 + al3 - al4",
        "C2": "p - q + r + s + al1 + al2 - al3 + al4",
        "D1": "p + q + r + s - al1 - al2 - al3 - al4",
        "D2": "p + q - r + s + al1 - al2 + al3 + al4",
        **{f"m{i}": f"1 + al{i} al{i}" for i in range(1, 5)},
        "k14": "8 al1 al3 m2 m4",
        "k12": "8 al2 al4 m1 m3",
        "k23": "- k14",
        "k34": "k12",
    },
}

_FOUR_R = {
    "v1-v4": {(2, 2): "A1 A2", (2, 0): "B1 B2", (0, 2): "C1 C2", (1, 1): "k14", (0, 0): "D1 D2"},
    "v1-v2": {(2, 2): "A1 B2", (2, 0): "A2 B1", (0, 2): "C1 D2", (1, 1): "k12", (0, 0): "C2 D1"},
    "v1-v3": {(2, 2): "A1 B1", (2, 0): "A2 B2", (0, 2): "C2 D2", (0, 0): "C1 D1"},
    "v2-v3": {(2, 2): "A1 D2", (2, 0): "B2 C1", (0, 2): "B1 C2", (1, 1): "k23", (0, 0): "A2 D1"},
    "v2-v4": {(2, 2): "A1 C1", (2, 0): "B2 D2", (0, 2): "A2 C2", (0, 0): "B1 D1"},
    "v3-v4": {(2, 2): "A1 C2", (2, 0): "B1 D2", (0, 2): "A2 C1", (1, 1): "k34", (0, 0): "B2 D1"},
}

# For each pair of variables: the coefficient of each power of the first and the second.
EQUATIONS: dict[str, dict[str, dict[Powers, str]]] = {
    "4R": _FOUR_R,
    "RRRP": {
        "v1-d4": {(2, 2): "1", (2, 0): "R1 R2", (0, 2): "1", (1, 1): "- 4 a1", (0, 0): "S1 S2"},
        "v1-v2": {(2, 2): "R2", (2, 0): "R1", (0, 2): "- S2", (1, 1): "4 a2", (0, 0): "- S1"},
        "v1-v3": {(2, 2): "R1", (2, 0): "R2", (0, 2): "- S2", (0, 0): "- S1"},
        "v2-v3": {(2, 2): "S2", (2, 0): "- R2", (0, 2): "- R1", (1, 1): "- 4 a1", (0, 0): "S1"},
        "v2-d4": {(2, 2): "1", (2, 0): "- R2 S2", (0, 2): "1", (0, 0): "- R1 S1"},
        "v3-d4": {(2, 2): "1", (2, 0): "- R1 S2", (0, 2): "1", (1, 1): "4 a2", (0, 0): "- R2 S1"},
    },
    "PRRP": {
        "d1-d4": {(2, 0): "m", (0, 2): "m", (1, 1): "- 2 n", (0, 0): "- T"},
        "d1-v2": {(1, 2): "2 al4", (0, 2): "U", (1, 0): "2 al4", (0, 1): "- 4 a2 al4", (0, 0): "- U"},
        "d1-v3": {(1, 2): "2 al4", (0, 2): "- V", (1, 0): "2 al4", (0, 0): "V"},
        "v2-v3": {(1, 1): "al4", (1, 0): "- 1", (0, 1): "- 1", (0, 0): "- al4"},
        "v2-d4": {(2, 1): "2 al4", (2, 0): "V", (0, 1): "2 al4", (0, 0): "- V"},
        "v3-d4": {(2, 1): "2 al4", (2, 0): "- U", (1, 0): "4 a2 al4", (0, 1): "2 al4", (0, 0): "U"},
    },
    "spherical": _FOUR_R,
}

# For each turning joint: it reaches 0, and it reaches π, where these are not positive.
_FOUR_R_REACH = {
    0: ("C1 C2 D1 D2", "A1 A2 B1 B2"),
    1: ("A2 B1 C2 D1", "A1 B2 C1 D2"),
    2: ("A2 B2 C1 D1", "A1 B1 C2 D2"),
    3: ("B1 B2 D1 D2", "A1 A2 C1 C2"),
}
REACH = {
    "4R": _FOUR_R_REACH,
    "RRRP": {0: ("S1 S2", "R1 R2"), 1: ("- R1 S1", "- R2 S2"), 2: ("- R2 S1", "- R1 S2")},
    "PRRP": {1: ("0", "0"), 2: ("0", "0")},
    "spherical": _FOUR_R_REACH,
}


class Term(NamedTuple):
    """A whole number, and the names that it multiplies."""

    number: int
    names: tuple[str, ...]


@cache
def terms_of(text: str) -> tuple[Term, ...]:
    """The terms of a table entry."""
    terms = []
    for term in text.replace("-", "+ -1").split("+"):
        words = term.split()
        if words:
            names = tuple(word for word in words if word[0].isalpha())
            number = math.prod(int(word) for word in words if word not in names)
            terms.append(Term(number, names))
    return tuple(terms)


def evaluate(text: str, values: Mapping[str, _Real]) -> _Real:
    """A table entry's value. There is no product by 1 and no sum with 0, since the values may be large arrays."""
    total: Reals | None = None
    for number, names in terms_of(text):
        parts: list[Reals] = [values[name] for name in names]
        if abs(number) != 1 or not names:
            parts.insert(0, abs(number))
        term = reduce(mul, parts)
        if total is None:
            total = term if number >= 0 else -term
        elif number >= 0:
            total = total + term
        else:
            total = total - term
    return cast("_Real", total)


def factors(kind: str, parameters: tuple[_Real, ...]) -> dict[str, _Real]:
    """The parameters and every factor, by name."""
    values = dict(zip(PARAMETERS[kind], parameters, strict=True))
    for name, text in FACTORS[kind].items():
        values[name] = evaluate(text, values)
    return values


def coefficients(kind: str, parameters: tuple[_Real, ...], pair: str) -> dict[Powers, _Real]:
    values = factors(kind, parameters)
    return {powers: evaluate(text, values) for powers, text in EQUATIONS[kind][pair].items()}


def monomial(pair: str, powers: Powers) -> str:
    """The variables of a term, such as ``v1^2*v4``, or ``1``."""
    parts = []
    for name, power in zip(pair.split("-"), powers, strict=True):
        if power:
            parts.append(name if power == 1 else f"{name}^{power}")
    return "*".join(parts) or "1"
