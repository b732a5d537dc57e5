"""Derive each IO equation with sympy: from a DH table, through Study's soma coordinates, by elimination.

Nothing here reads the tables of `equations`, so each checks the other. Only those who ask for it import this module.
"""

from functools import cache, reduce
from typing import Any, NamedTuple, TypeAlias

import sympy

from linkstudio.analysis.fourbar.chains import CHAINS
from linkstudio.errors import LinkStudioError

Polynomial: TypeAlias = Any  # an element of `_RING`; sympy has no types
Quaternion: TypeAlias = list[Polynomial]


class _Link(NamedTuple):
    """A row of a DH table, whose transform is Rz(θ) Tz(d) Tx(a) Rx(τ). Each entry is a symbol or a whole number."""

    v: str = "0"  # tan(θ/2)
    d: str = "0"
    a: str = "0"
    alpha: str = "0"  # tan(τ/2)


class _DualQuaternion(NamedTuple):
    """The soma coordinates x0 to x3 and y0 to y3. The y are doubled, which keeps every coefficient whole."""

    x: Quaternion
    y: Quaternion


DH_TABLES = {
    "4R": [_Link(v=f"v{i}", a=f"a{i}") for i in range(1, 5)],
    "RRRP": [
        _Link(v="v1", a="a1"),
        _Link(v="v2", a="a2"),
        _Link(v="v3", alpha="1"),
        _Link(d="d4", a="a4", alpha="-1"),
    ],
    "PRRP": [
        _Link(v="-1", d="d1", alpha="-1"),
        _Link(v="v2", a="a2"),
        _Link(v="v3", alpha="1"),
        _Link(v="1", d="d4", alpha="al4"),
    ],
    "spherical": [_Link(v=f"v{i}", alpha=f"al{i}") for i in range(1, 5)],
}
_LONGEST_SHOWN = 90  # terms: a minor with so many would fill the page
SOMA = ("x0", "x1", "x2", "x3", "y0", "y1", "y2", "y3")
_RING, *_SYMBOLS = sympy.ring("v1:5 d1 d4 a1:5 al1:5", sympy.ZZ)
_NAMED = {str(symbol): symbol for symbol in _SYMBOLS}


class Derivation(NamedTuple):
    """`steps` are a sentence and its formulas each; `equation` is a sympy expression that equals zero."""

    steps: list[tuple[str, list[str]]]
    equation: Any


def _quaternion_product(p: Quaternion, q: Quaternion) -> Quaternion:
    return [
        p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3],
        p[0] * q[1] + p[1] * q[0] + p[2] * q[3] - p[3] * q[2],
        p[0] * q[2] - p[1] * q[3] + p[2] * q[0] + p[3] * q[1],
        p[0] * q[3] + p[1] * q[2] - p[2] * q[1] + p[3] * q[0],
    ]


def _compose(first: _DualQuaternion, second: _DualQuaternion) -> _DualQuaternion:
    x_by_y = _quaternion_product(first.x, second.y)
    y_by_x = _quaternion_product(first.y, second.x)
    dual_part = [p + q for p, q in zip(x_by_y, y_by_x, strict=True)]
    return _DualQuaternion(_quaternion_product(first.x, second.x), dual_part)


def _transform(link: _Link) -> _DualQuaternion:
    v, d, a, alpha = (_NAMED[entry] if entry in _NAMED else _RING(int(entry)) for entry in link)
    one, zero = _RING.one, _RING.zero
    screw_z = _DualQuaternion([one, zero, zero, v], [d * v, zero, zero, -d])
    screw_x = _DualQuaternion([one, alpha, zero, zero], [a * alpha, -a, zero, zero])
    return _compose(screw_z, screw_x)


def _closure(links: list[_Link]) -> dict[str, Polynomial]:
    """The three soma coordinates of the links' product that must vanish, and do not do so by themselves."""
    product = reduce(_compose, map(_transform, links))
    soma = zip(SOMA, product.x + product.y, strict=True)
    return {name: value for name, value in soma if value and name != "x0"}


def _determinant(rows: list[list[Polynomial]]) -> Polynomial:
    top, middle, bottom = rows
    return sum(top[i] * (middle[i - 2] * bottom[i - 1] - middle[i - 1] * bottom[i - 2]) for i in range(3))


def _minors(closure: dict[str, Polynomial], p: Polynomial, q: Polynomial) -> list[Polynomial]:
    """Of the matrix of the closure's coefficients of 1, p, q and p q, each without one column."""
    powers = [(0, 0), (1, 0), (0, 1), (1, 1)]
    matrix = [[equation.coeff_wrt(p, i).coeff_wrt(q, j) for i, j in powers] for equation in closure.values()]
    return [_determinant([row[:column] + row[column + 1 :] for row in matrix]) for column in range(4)]


def _primitive_part(polynomial: Polynomial, variable: Polynomial) -> Polynomial:
    """Without the factors that lack a variable."""
    coefficients = [polynomial.coeff_wrt(variable, power) for power in range(polynomial.degree(variable) + 1)]
    shortest_first = sorted(filter(None, coefficients), key=len)
    content = reduce(lambda divisor, coefficient: divisor.gcd(coefficient), shortest_first)
    return polynomial.exquo(content)


def _collected(polynomial: Polynomial, names: list[str]) -> Any:
    """As an expression in powers of two variables, with factored coefficients."""
    first, second = sympy.symbols(names)
    coefficients = sympy.Poly(polynomial.as_expr(), first, second).as_dict()
    return sympy.Add(*(sympy.factor(value) * (first**i * second**j) for (i, j), value in coefficients.items()))


def _minor_text(number: int, minor: Polynomial) -> str:
    if len(minor) < _LONGEST_SHOWN:
        return f"m{number} = {minor.as_expr()}"
    return f"m{number} has {len(minor)} terms"


@cache
def derive(architecture: str, pair: str) -> Derivation:
    """The IO equation of a pair such as ``v1-v4``, for ``4R``, ``RRRP``, ``PRRP`` or ``spherical``."""
    if architecture not in CHAINS or pair not in CHAINS[architecture].pairs():
        raise LinkStudioError(f"There is no equation {pair!r} for the architecture {architecture!r}.")
    chain = CHAINS[architecture]
    table = DH_TABLES[architecture]
    kept = pair.split("-")
    p, q = (name for name in chain.variables if name not in kept)
    start = chain.joints_of(pair)[0]

    closure = _closure(table[start:] + table[:start])
    minors = _minors(closure, _NAMED[p], _NAMED[q])
    eliminant = minors[0] * minors[3] - minors[1] * minors[2]
    if not eliminant:
        eliminant = minors[3]
    for name in kept:
        eliminant = _primitive_part(eliminant, _NAMED[name])
    equation = _collected(eliminant, kept)

    steps = [
        (
            "The DH table, with tangents of half angles. Each link is Rz(θ) Tz(d) Tx(a) Rx(τ).",
            [
                f"link {number}:  tan(θ/2) = {link.v},  d = {link.d},  a = {link.a},  tan(τ/2) = {link.alpha}"
                for number, link in enumerate(table, 1)
            ],
        ),
        (
            f"Multiply the links' dual quaternions, starting at joint {start + 1}. The loop is closed when the product "
            "is the identity, so every soma coordinate but x0 must vanish. These three do not do so by themselves:",
            [f"{name} = {value.as_expr()}" for name, value in closure.items()],
        ),
        (
            f"Each is linear in {p} and in {q}, so together they are a 3 × 4 matrix that takes (1, {p}, {q}, {p}*{q}) "
            "to zero. That vector is proportional to the minors (m0, -m1, m2, -m3), each of which leaves out a column:",
            [_minor_text(number, minor) for number, minor in enumerate(minors)],
        ),
        (
            "Its first entry times its last equals the product of the other two, so m0*m3 - m1*m2 = 0 "
            "(or m3 = 0, if the last column is empty). "
            f"Dividing out the factors that lack {kept[0]} or {kept[1]} leaves the IO equation:",
            [f"{equation} = 0"],
        ),
    ]
    return Derivation(steps, equation)
