"""What the function wizard says of a result: its card, a caution about its size, and the working under Details."""

import numpy as np

from linkstudio.analysis.wording import class_text
from linkstudio.gui.wizards.cards import defects_text, input_text, transmission_text
from linkstudio.gui.wizards.function_charts import fits_of
from linkstudio.synthesis.comparing import is_larger, layout_text, size_text
from linkstudio.synthesis.function.architectures import ARCHITECTURES
from linkstudio.synthesis.function.measuring import error_text
from linkstudio.synthesis.function.task import METHODS
from linkstudio.synthesis.result import Solution

KINDS = {name: each.title for name, each in ARCHITECTURES.items()} | {"any": "Any of them"}
COMPACT = 6  # times the slider's stroke; left free, larger linkages grow for the sake of a slightly closer fit
_PLAIN_METHODS = {
    "minimax": "least worst error",
    "least-squares": "least RMS error",
    "continuous": "quick fit over the range",
    "discrete": "quick fit at points",
    "precision": "precision points",
}


def card_text(solution: Solution) -> str:
    details = solution.details
    kind = layout_text(solution) if is_larger(solution) else KINDS[details["architecture"]]
    lines = [f"{kind}: {_PLAIN_METHODS[details['method']]}"]
    for error in details["errors"]:
        unit = error["unit"]
        lines.append(f"worst error {error_text(error['max'], unit)}, RMS {error_text(error['rms'], unit)}")
    lines.append(f"{transmission_text(solution)}, {defects_text(solution)}")
    if is_larger(solution):
        return "\n".join([*lines, input_text(solution)])
    kinds = (named.rpartition("-")[2] for named in details["mobility"].values())  # a 0-rocker is a rocker
    return "\n".join([*lines, f"joints: {', '.join(kinds)}"])


def size_caution(solution: Solution, units: str) -> str:
    size = solution.details.get("size")
    if not size or solution.error["unit"] != units:
        return ""
    stroke = max((float(np.ptp(fit.generated)) for fit in fits_of(solution)), default=0.0)
    times = round(size / stroke) if stroke else 0
    if times <= COMPACT:
        return ""
    return f"It sweeps {size_text(solution)}, {times} times its stroke. The limits can bound its overall size."


def working(solution: Solution) -> str:
    details = solution.details
    paragraphs = []
    if "freudenstein" in details:
        k1, k2, k3 = details["freudenstein"]["k"]
        paragraphs.append(
            "Freudenstein's equation, with ψ the angle of OA and φ that of GB, both from OG:\n"
            "k₁ + k₂ cos φ − k₃ cos ψ = cos(ψ − φ)\n"
            f"k₁ = (OA² − AB² + GB² + OG²) / (2 OA GB) = {k1:.6g}\n"
            f"k₂ = OG / OA = {k2:.6g}\n"
            f"k₃ = OG / GB = {k3:.6g}"
        )
    classes = ", ".join(class_text(named) for named in details["mobility"].values())
    paragraphs.append(f"Method: {METHODS[details['method']]}\nThe joints' classes, in DH angles: {classes}")
    areas = ", ".join(f"{error['signed_area']:.3g}" for error in details["errors"])
    paragraphs.append(
        f"Design error (the squared IO equation, integrated): {details['design_error']:.3g}\n"
        f"Signed area (errors cancel in it): {areas}"
    )
    return "\n\n".join(paragraphs)
