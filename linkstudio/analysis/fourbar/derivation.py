"""Derive each IO equation with sympy: from a DH table, through Study's soma coordinates, by elimination.

Nothing here reads the tables of `equations`, so each checks the other. Only those who ask for it import this module.
"""

from functools import cache, reduce
from typing import Any, NamedTuple

import sympy

from linkstudio.analysis.fourbar.chains import CHAINS
from linkstudio.errors import LinkStudioError

# tan(θ/2), d, a and tan(τ/2) of each link, whose transform is Rz(θ) Tz(d) Tx(a) Rx(τ).
DH_TABLES = {
    "4R": [(f"v{i}", "0", f"a{i}", "0") for i in range(1, 5)],
    "RRRP": [("v1", "0", "a1", "0"), ("v2", "0", "a2", "0"), ("v3", "0", "0", "1"), ("0", "d4", "a4", "-1")],
    "PRRP": [("-1", "d1", "0", "-1"), ("v2", "0", "a2", "0"), ("v3", "0", "0", "1"), ("1", "d4", "0", "al4")],
    "spherical": [(f"v{i}", "0", "0", f"al{i}") for i in range(1, 5)],
}
SOMA = ("x0", "x1", "x2", "x3", "y0", "y1", "y2", "y3")
_RING, *_SYMBOLS = sympy.ring("v1:5 d1 d4 a1:5 al1:5", sympy.ZZ)
_NAMED = {str(symbol): symbol for symbol in _SYMBOLS}


class Derivation(NamedTuple):
    """`steps` are a sentence and its formulas each; `equation` is a sympy expression that equals zero."""

    steps: list[tuple[str, list[str]]]
    equation: Any


def _quaternion_product(p: list[Any], q: list[Any]) -> list[Any]:
    return [
        p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3],
        p[0] * q[1] + p[1] * q[0] + p[2] * q[3] - p[3] * q[2],
        p[0] * q[2] - p[1] * q[3] + p[2] * q[0] + p[3] * q[1],
        p[0] * q[3] + p[1] * q[2] - p[2] * q[1] + p[3] * q[0],
    ]


def _compose(first: list[Any], second: list[Any]) -> list[Any]:
    duals = zip(_quaternion_product(first[:4], second[4:]), _quaternion_product(first[4:], second[:4]), strict=True)
    return _quaternion_product(first[:4], second[:4]) + [p + q for p, q in duals]


def _soma(row: tuple[str, ...]) -> list[Any]:
    """A link's transform as a dual quaternion. The y are doubled, which keeps every coefficient whole."""
    v, d, a, alpha = (_NAMED[entry] if entry in _NAMED else _RING(int(entry)) for entry in row)
    one, zero = _RING.one, _RING.zero
    screw_z = [one, zero, zero, v, d * v, zero, zero, -d]
    screw_x = [one, alpha, zero, zero, a * alpha, -a, zero, zero]
    return _compose(screw_z, screw_x)


def _determinant(rows: list[list[Any]]) -> Any:
    top, middle, bottom = rows
    return sum(top[i] * (middle[i - 2] * bottom[i - 1] - middle[i - 1] * bottom[i - 2]) for i in range(3))


def _collected(polynomial: Any, variables: list[str]) -> Any:
    terms = sympy.Poly(polynomial.as_expr(), *sympy.symbols(variables)).as_dict()
    powers = [sympy.Mul(*(sympy.Symbol(v) ** n for v, n in zip(variables, key, strict=True))) for key in terms]
    return sympy.Add(*(sympy.factor(value) * power for value, power in zip(terms.values(), powers, strict=True)))


@cache
def derive(architecture: str, pair: str) -> Derivation:
    """The IO equation of a pair such as ``v1-v4``, for ``4R``, ``RRRP``, ``PRRP`` or ``spherical``."""
    if architecture not in CHAINS or pair not in CHAINS[architecture].pairs():
        raise LinkStudioError(f"There is no equation {pair!r} for the architecture {architecture!r}.")
    chain, table, kept = CHAINS[architecture], DH_TABLES[architecture], pair.split("-")
    start, unwanted = chain.joints_of(pair)[0], [name for name in chain.variables if name not in kept]
    product = reduce(_compose, map(_soma, table[start:] + table[:start]))
    soma = dict(zip(SOMA, product, strict=True))
    closure = {name: value for name, value in soma.items() if value and name != "x0"}
    x, y = (_NAMED[name] for name in unwanted)
    matrix = [[e.coeff_wrt(x, i).coeff_wrt(y, j) for j in (0, 1) for i in (0, 1)] for e in closure.values()]
    minors = [_determinant([row[:k] + row[k + 1 :] for row in matrix]) for k in range(4)]
    result = minors[0] * minors[3] - minors[1] * minors[2] or minors[3]
    for variable in (_NAMED[name] for name in kept):
        parts = sorted((result.coeff_wrt(variable, n) for n in range(result.degree(variable) + 1)), key=len)
        result = result.exquo(reduce(lambda p, q: p.gcd(q), filter(None, parts)))
    equation, (p, q) = _collected(result, kept), unwanted
    steps = [
        (
            "The DH table, with tangents of half angles. Each link is Rz(θ) Tz(d) Tx(a) Rx(τ).",
            [
                f"link {i}:  tan(θ/2) = {v},  d = {d},  a = {a},  tan(τ/2) = {t}"
                for i, (v, d, a, t) in enumerate(table, 1)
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
            [
                f"m{k} = {minor.as_expr()}" if len(minor) < 90 else f"m{k} has {len(minor)} terms"
                for k, minor in enumerate(minors)
            ],
        ),
        (
            "Its first entry times its last equals the product of the other two, so m0*m3 - m1*m2 = 0 "
            "(or m3 = 0, if the last column is empty). "
            f"Dividing out the factors that lack {kept[0]} or {kept[1]} leaves the IO equation:",
            [f"{equation} = 0"],
        ),
    ]
    return Derivation(steps, equation)
