"""How a four-bar's mobility classes follow from its discriminants, as a page of HTML."""

import html

from linkstudio.analysis.fourbar import discriminants, typeset
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.discriminants import Discriminant, Working
from linkstudio.analysis.fourbar.mobility import IMPOSSIBLE, table_row
from linkstudio.analysis.wording import class_text

_DIGITS = 4
_METHOD = (
    "An IO curve has a double point at <i>v</i>&nbsp;=&nbsp;tan(θ/2)&nbsp;=&nbsp;∞, which is 180°. It is a crunode, a "
    "cusp or an acnode as Δ is positive, zero or negative, and no motion leads to an acnode. The joint reaches 0° if Ω "
    "is real (Hayes et al.)."
)
_NO_DOUBLE_POINTS = (
    "A chain with two slides needs no discriminants: the bar fits between its slides in every direction, so both "
    "its pins turn fully whatever the dimensions."
)
_TEXTBOOK = "These are DH angles. For ψ&nbsp;=&nbsp;θ₁&nbsp;+&nbsp;180°, 0° and 180° change places."


def _paragraph(text: str, above: int = 8, indent: int = 0) -> str:
    return f'<p style="margin: {above}px 0 0 {indent}px">{text}</p>'


def _step(symbol: str, discriminant: Discriminant, meaning: str) -> str:
    sides = dict.fromkeys([discriminant.formula, f"{discriminant.value:.{_DIGITS}g}"])  # a slide's formula is a number
    equation = f"{symbol} = {typeset.rich(' = '.join(sides))}"
    return _paragraph(equation, 2, 10) + _paragraph(meaning, 0, 22)


def _joint(title: str, working: Working) -> str:
    kind = class_text(working.mobility_class or "slide")
    parts = [_paragraph(f"<b>{html.escape(title)}: {kind}</b>")]
    parts.append(_step("Δ", working.delta, f"{working.double_point}: it {working.at_infinity}"))
    if working.omega_squared:
        root = {1: "real", 0: "zero", -1: "imaginary"}[working.omega_squared.sign]
        parts.append(_step("Ω²", working.omega_squared, f"Ω is {root}: it {working.at_zero}"))
    ability = working.ability
    parts.append(_paragraph(f"It {ability}." if working.mobility_class == IMPOSSIBLE else f"So it {ability}.", 2, 10))
    return "".join(parts)


def _factors(chain: Chain) -> str:
    """Those that the discriminants use, with their values, after what they are made of."""
    values = discriminants.deciding_factors(chain)
    lines = [", ".join(typeset.parameters(chain, _DIGITS))]
    for definition in typeset.definitions(chain.kind):
        name = definition.partition(" = ")[0]
        if name in values:
            lines.append(f"{definition} = {values[name]:.{_DIGITS}g}")
        elif len(name) == 1:  # a product that the spherical factors share
            lines.append(definition)
    return "".join(_paragraph(typeset.rich(line), 2, 10) for line in lines)


def class_working(chain: Chain, joint_names: list[str], textbook: bool) -> str:
    """`textbook` says that the classes beside it are those of the textbook's angles."""
    working = discriminants.working(chain)
    if not working:
        return _paragraph(_NO_DOUBLE_POINTS, 0)
    parts = [_paragraph(_TEXTBOOK)] if textbook and chain.kind == "4R" else []
    if row := table_row(chain):
        parts.append(_paragraph(f"This is row {row.number} of the 27 classes."))
    parts += [_joint(f"{chain.symbol(joint)} at {joint_names[joint]}", each) for joint, each in working.items()]
    if row := table_row(chain):
        parts.append(_paragraph(f"Together they make row {row.number} of the 27 classes."))
    return "".join([*parts, _paragraph(_METHOD), _paragraph("<b>where</b>"), _factors(chain)])
