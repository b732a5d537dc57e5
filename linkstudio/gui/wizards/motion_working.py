"""The working of the circuit test of Schröcker, Husty and McCarthy (2005), as rich text."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

_POWERS = ("⁴", "³", "²", "", None)
_MOST_POSES = 12  # that are listed
_HALF_TURN = 1e12  # a height beyond it is at infinity
_ROUNDING = 1e-10  # of the largest of some numbers


def _number(value: float) -> str:
    if abs(value) > _HALF_TURN:
        return "∞"
    return f"{value + 0.0:.4g}".replace("-", "−")


def _cleaned(numbers: Any) -> Any:
    """With 0 for what is only rounding."""
    numbers = np.array(numbers)
    return np.where(abs(numbers) > _ROUNDING * abs(numbers).max(), numbers, 0.0)


def _polynomial(factors: Sequence[float], variable: str) -> str:
    text = ""
    for factor, power in zip(_cleaned(factors), _POWERS[-len(factors) :], strict=True):
        term = f"{abs(factor):.4g}" if power is None else f"{abs(factor):.4g}&nbsp;{variable}{power}"
        if factor and text:
            text += f" {'−' if factor < 0 else '+'}&nbsp;{term}"
        elif factor:
            text = f"−{term}" if factor < 0 else term
    return text or "0"


def _table(rows: Iterable[Iterable[str]]) -> str:
    lines = ("".join(f'<td align="right">&nbsp;&nbsp;{cell}</td>' for cell in row) for row in rows)
    return f'<table cellspacing="1">{"".join(f"<tr>{line}</tr>" for line in lines)}</table>'


def _conclusion(planes: Sequence[float]) -> str:
    if not planes:
        return (
            "T₁T₂ has no real root, so there are two circuits. They differ in the sign of "
            "D = det(m₁&nbsp;−&nbsp;p, m₂&nbsp;−&nbsp;p), for a pose's point p and the circles' centres m."
        )
    heights = f"The circles touch in the planes z = {', '.join(map(_number, planes))}."
    if len(planes) == 2:
        return f"{heights} Two real roots mean one circuit."
    return f"{heights} Four real roots mean two circuits, which these planes separate; the two outer slabs are one."


def working_html(test: dict[str, Any], pose_circuits: Sequence[int]) -> str:
    """From a solution's ``image_space``."""
    parts = ["<p>A pose is a point (1,&nbsp;x,&nbsp;y,&nbsp;z), with z = tan(φ/2). Each dyad is a hyperboloid.</p>"]
    for name, matrix in zip(("H₁, of O–A", "H₂, of G–B"), test["matrices"], strict=True):
        parts += [
            f'<p style="margin: 6px 0 0 0"><b>{name}</b></p>',
            _table(map(_number, row) for row in _cleaned(matrix)),
        ]

    outer, inner = test["quadratics"]
    polynomials = {
        "det(t&nbsp;H₁ + H₂)": _polynomial(test["pencil_quartic"], "t"),
        "T₁": _polynomial(outer, "z"),
        "T₂": _polynomial(inner, "z"),
        "T₁T₂": _polynomial(test["tangency_quartic"], "z"),
    }
    parts.append("<p><b>Quartics</b>, with equally many real roots")
    parts += [f"<br>{name} = {text}" for name, text in polynomials.items()]
    parts.append(f"</p><p><b>Separating planes</b><br>{_conclusion(test['planes'])}</p>")

    needs_sign = not test["planes"]
    rows = [["Pose", "x", "y", "z", *(["D"] if needs_sign else []), "Circuit"]]
    poses = zip(test["points"][:_MOST_POSES], test["determinants"], pose_circuits, strict=False)
    for number, (point, determinant, circuit) in enumerate(poses, 1):
        figures = [*point, determinant] if needs_sign else point
        rows.append([str(number), *map(_number, figures), "other" if circuit else "drawn"])
    parts.append(_table(rows))
    if len(pose_circuits) > _MOST_POSES:
        parts.append(f"<p>These are the first {_MOST_POSES} of {len(pose_circuits)} poses.</p>")
    return "".join(parts)
