"""Equations as Python, and from that as LaTeX or HTML."""

import html
import itertools
import re
from collections.abc import Iterable

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.equations import EQUATIONS, FACTORS, PARAMETERS, monomial, terms_of

_THIN = '<span style="font-size: 8px">\u00a0</span>'  # Qt breaks lines at Unicode's narrow no-break space
_ALL_DIGITS = 17  # a float then reads back exactly
_NOISE = 1e-13  # of the largest coefficient: a smaller one is what rounding leaves of terms that cancel

_POWER_OF_TEN = re.compile(r"(?<=\d)e([-+]\d+)")
_INDEXED_NAME = re.compile(r"\b([A-Za-z]l?)(\d+)\b")  # such as v1, A2 or al4
_PLAIN_NAME = re.compile(r"(?<![\w'])([xypqrsmnTUV])\b")
_EXPONENT = re.compile(r"\*\*(-?\d+)")


def _sum(terms: Iterable[tuple[float, list[str]]], digits: int = _ALL_DIGITS) -> str:
    """Terms, each a number and what it multiplies."""
    text = ""
    for number, names in terms:
        size = repr(abs(number)) if digits >= _ALL_DIGITS else f"{abs(number):.{digits}g}"
        factors = [name for name in names if name != "1"]
        if size not in ("1", "1.0") or not factors:
            factors.insert(0, size)
        if text:
            text += " - " if number < 0 else " + "
        elif number < 0:
            text = "-"
        text += "*".join(factors)
    return text or "0"


def _with_powers(names: Iterable[str]) -> list[str]:
    """A name that is repeated becomes a power."""
    factors = []
    for name, repeats in itertools.groupby(names):
        power = len(list(repeats))
        factors.append(name if power == 1 else f"{name}**{power}")
    return factors


def polynomial(terms: dict[str, float], digits: int = _ALL_DIGITS) -> str:
    """From monomials like ``x^2*y`` and their coefficients."""
    nonzero = [(float(coefficient), [name.replace("^", "**")]) for name, coefficient in terms.items() if coefficient]
    return _sum(nonzero, digits)


def in_numbers(chain: Chain, pair: str, digits: int = _ALL_DIGITS) -> str:
    """The left side of an IO equation, with this chain's coefficients."""
    coefficients = chain.equation(pair)
    noise = _NOISE * max(map(abs, coefficients.values()))
    terms = {monomial(pair, powers): value for powers, value in coefficients.items() if abs(value) > noise}
    return polynomial(terms, digits)


def in_symbols(kind: str, pair: str) -> str:
    """The left side of an IO equation, in the factors that `definitions` gives."""
    terms = []
    for powers, text in EQUATIONS[kind][pair].items():
        (coefficient,) = terms_of(text)
        variables = monomial(pair, powers).replace("^", "**")
        terms.append((coefficient.number, [*_with_powers(coefficient.names), variables]))
    return _sum(terms)


def parameters(chain: Chain, digits: int = _ALL_DIGITS) -> list[str]:
    """An assignment for each."""
    values = zip(PARAMETERS[chain.kind], chain.algebraic, strict=True)
    return [f"{name} = {_sum([(float(value), [])], digits)}" for name, value in values]


def definitions(kind: str) -> list[str]:
    """Each factor, after those that it uses."""
    lines = []
    for name, text in FACTORS[kind].items():
        terms = [(term.number, _with_powers(term.names)) for term in terms_of(text)]
        lines.append(f"{name} = {_sum(terms)}")
    return lines


def latex(python: str) -> str:
    text = _POWER_OF_TEN.sub(lambda match: rf" \cdot 10^{{{int(match[1])}}}", python)
    text = _INDEXED_NAME.sub(r"\1_{\2}", text)
    text = text.replace("al_", r"\alpha_")
    text = _EXPONENT.sub(r"^{\1}", text)
    return text.replace("*", r"\,")


def rich(python: str) -> str:
    """Italic letters, with real subscripts and exponents. Lines break only between terms."""
    text = html.escape(python, quote=False)
    text = _POWER_OF_TEN.sub(lambda match: f"×10**{int(match[1])}", text)
    text = _INDEXED_NAME.sub(r"<i>\1</i><sub>\2</sub>", text)
    text = text.replace("<i>al<", "<i>α<")
    text = _PLAIN_NAME.sub(r"<i>\1</i>", text)
    text = _EXPONENT.sub(r"<sup>\1</sup>", text)
    text = text.replace("-", "−")
    text = text.replace(" = 0", "\u00a0= 0")
    text = re.sub(r"([+−=]) ", "\\1\u00a0", text)  # a sign stays with what follows it
    return text.replace("*", _THIN)
