"""The working behind each mobility class (Hayes et al., equations 42 to 50).

An IO curve has a double point at infinity on the axis of each variable, and v = tan(θ / 2) is infinite at 180°. The
discriminant Δ of the tangents there is positive at a crunode, zero at a cusp and negative at an acnode; no real branch
leads to an acnode, so the joint never gets there. At v = 0 the equation has a real root if Ω² is not negative.

The paper writes this out for the planar 4R. The spherical 4R has the same formulas in its own factors, and those of the
RRRP come from its equations with d4. A PRRP's turning joints are cranks whatever its dimensions, so it needs none.
"""

from typing import NamedTuple

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.equations import REACH, evaluate, factors, terms_of

_TANGENTS = -4  # Δ is b² - 4ac, of tangents ax² + bxy + cy² = 0 in which b is zero
_DOUBLE_POINTS = {1: "crunode", 0: "cusp", -1: "acnode"}  # by the sign of Δ
_REACHES = {1: "passes through {}", 0: "just reaches {}, in a folded pose", -1: "cannot reach {}"}
_ABILITIES = {
    "crank": "turns fully",
    "0-rocker": "swings about the stretched-out position",
    "pi-rocker": "swings about the folded-back position",
    "rocker": "swings to one side, and its links never line up",
    mobility.IMPOSSIBLE: "cannot move, since the links do not close",
}


class Discriminant(NamedTuple):
    """A `formula` in the chain's factors, in Python's notation. Its `value` is exactly 0 if a factor counts as zero."""

    formula: str
    value: float

    @property
    def sign(self) -> int:
        return (self.value > 0) - (self.value < 0)


class Working(NamedTuple):
    """Of one joint. A slide has only `delta`."""

    delta: Discriminant
    omega_squared: Discriminant | None = None
    mobility_class: str | None = None

    @property
    def double_point(self) -> str:
        return _DOUBLE_POINTS[self.delta.sign]

    @property
    def at_infinity(self) -> str:
        """What the double point means for the joint."""
        if not self.omega_squared:
            return "cannot run off to infinity"
        return _REACHES[self.delta.sign].format("180°")

    @property
    def at_zero(self) -> str:
        return _REACHES[self.omega_squared.sign].format("0°") if self.omega_squared else ""

    @property
    def ability(self) -> str:
        return _ABILITIES[self.mobility_class] if self.mobility_class else "has a finite stroke"

    @property
    def conclusion(self) -> str:
        reaches = " and ".join(filter(None, [self.at_infinity, self.at_zero]))
        return f"It {reaches}, so it {self.ability}."


def deciding_factors(chain: Chain) -> dict[str, float]:
    """Those that the discriminants are made of, by name. One that counts as zero is exactly 0."""
    products = [product for pair in REACH[chain.kind].values() for product in pair]
    names = {name for product in products for term in terms_of(product) for name in term.names}
    values = factors(chain.kind, chain.algebraic)
    signs = mobility.factor_signs(chain)
    return {name: float(values[name]) if signs[name] else 0.0 for name in sorted(names)}


def _discriminant(multiple: int, product: str, values: dict[str, float]) -> Discriminant:
    (term,) = terms_of(product)
    formula = "*".join([str(multiple * term.number), *term.names])
    formula = formula.removeprefix("1*").replace("-1*", "-")
    return Discriminant(formula, multiple * evaluate(product, values) + 0.0)  # no negative zero


def working(chain: Chain) -> dict[int, Working]:
    """For each joint; empty for a PRRP."""
    if chain.kind == "PRRP":
        return {}
    values = deciding_factors(chain)
    classes = mobility.classes(chain)
    found = {}
    for joint in range(len(chain.variables)):
        if chain.turns(joint):
            at_zero, at_pi = REACH[chain.kind][joint]
            delta = _discriminant(_TANGENTS, at_pi, values)
            found[joint] = Working(delta, _discriminant(-1, at_zero, values), classes[joint])
        else:
            found[joint] = Working(_discriminant(_TANGENTS, "1", values))
    return found
