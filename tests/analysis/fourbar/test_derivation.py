import pytest
import sympy

from linkstudio import derive
from linkstudio.analysis.fourbar import typeset
from linkstudio.analysis.fourbar.chains import CHAINS
from linkstudio.analysis.fourbar.equations import PARAMETERS, coefficients

ALL = [(kind, pair) for kind, chain in CHAINS.items() for pair in chain.pairs()]


@pytest.mark.parametrize(("kind", "pair"), ALL)
def test_the_closed_form_equals_the_derived_one(kind, pair):
    x, y = sympy.symbols(pair.split("-"))
    terms = coefficients(kind, sympy.symbols(PARAMETERS[kind]), pair)
    fast = sympy.expand(sum(c * x**m * y**n for (m, n), c in terms.items()))
    assert sympy.expand(derive(kind, pair).equation) in (fast, -fast)


@pytest.mark.parametrize(("kind", "pair"), ALL)
def test_the_copied_python_holds_on_a_closed_chain(kind, pair):
    chain = CHAINS[kind]({"RRRP": (1, 3, 0.5), "PRRP": (3, 1.1)}.get(kind, (0.4, 1.2, 1.0, 1.3)))
    values = [float(sympy.tan(v / 2)) if chain.turns(i) else v for i, v in enumerate(chain.close(0.7, 1).values)]
    names = dict(zip((*chain.variables, *PARAMETERS[kind]), (*values, *chain.algebraic), strict=True))
    exec("\n".join(typeset.definitions(kind)), names)
    for text in (typeset.in_symbols(kind, pair), typeset.in_numbers(chain, pair)):
        assert eval(text, names) == pytest.approx(0, abs=1e-8)


def test_latex():
    assert typeset.latex("-8*al1*v2**2 + 1e-05") == r"-8\,\alpha_{1}\,v_{2}^{2} + 1 \cdot 10^{-5}"
