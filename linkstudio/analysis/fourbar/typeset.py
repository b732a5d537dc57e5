"""Equations as Python, and from that as LaTeX or HTML."""

import html
import itertools
import re
from collections.abc import Iterable

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.equations import EQUATIONS, FACTORS, PARAMETERS, monomial, products

_THIN = '<span style="font-size: 8px">\u00a0</span>'  # Qt breaks lines at Unicode's narrow no-break space


def _sum(terms: Iterable[tuple[float, list[str]]], digits: int = 17) -> str:
    """Terms, each a number and what it multiplies."""
    text = ""
    for number, names in terms:
        size = repr(abs(number)) if digits > 16 else f"{abs(number):.{digits}g}"
        names = [name for name in names if name != "1"]
        text += (" - " if number < 0 else " + ") + "*".join([size] * (size not in ("1", "1.0") or not names) + names)
    return re.sub(r"^ - ", "-", text.removeprefix(" + ")) or "0"


def _powers(names: Iterable[str]) -> list[str]:
    return [name + "**2" * (len(list(same)) - 1) for name, same in itertools.groupby(names)]


def polynomial(terms: dict[str, float], digits: int = 17) -> str:
    """From monomials like ``x^2*y`` and their coefficients."""
    return _sum(((float(c), [name.replace("^", "**")]) for name, c in terms.items() if c), digits)


def in_numbers(chain: Chain, pair: str, digits: int = 17) -> str:
    values = chain.equation(pair)
    noise = 1e-13 * max(map(abs, values.values()))
    return polynomial({monomial(pair, powers): c for powers, c in values.items() if abs(c) > noise}, digits)


def in_symbols(kind: str, pair: str) -> str:
    terms = [(products(text)[0], powers) for powers, text in EQUATIONS[kind][pair].items()]
    return _sum((n, [*_powers(names), monomial(pair, powers).replace("^", "**")]) for (n, names), powers in terms)


def parameters(chain: Chain, digits: int = 17) -> list[str]:
    values = zip(PARAMETERS[chain.kind], chain.algebraic, strict=True)
    return [f"{name} = {_sum([(float(value), [])], digits)}" for name, value in values]


def definitions(kind: str) -> list[str]:
    """Each factor, after those that it uses."""
    return [
        f"{name} = {_sum((n, _powers(names)) for n, names in products(text))}" for name, text in FACTORS[kind].items()
    ]


def latex(python: str) -> str:
    text = re.sub(r"(?<=\d)e([-+]\d+)", lambda m: rf" \cdot 10^{{{int(m[1])}}}", python)
    text = re.sub(r"\b([A-Za-z]l?)(\d+)\b", r"\1_{\2}", text).replace("al_", r"\alpha_")
    return re.sub(r"\*\*(\d+)", r"^{\1}", text).replace("*", r"\,")


def rich(python: str) -> str:
    """Italic letters, with real subscripts and exponents. Lines break only between terms."""
    text = re.sub(r"(?<=\d)e([-+]\d+)", lambda m: f"×10**{int(m[1])}", html.escape(python, quote=False))
    text = re.sub(r"\b([A-Za-z]l?)(\d+)\b", r"<i>\1</i><sub>\2</sub>", text).replace("<i>al<", "<i>α<")
    text = re.sub(r"\*\*(-?\d+)", r"<sup>\1</sup>", re.sub(r"(?<![\w\'])([xypqrsmnTUV])\b", r"<i>\1</i>", text))
    return re.sub(r"([+−=]) ", "\\1\u00a0", text.replace("-", "−").replace(" = 0", "\u00a0= 0")).replace("*", _THIN)
