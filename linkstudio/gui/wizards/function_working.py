"""The working behind a function generator, as plain text for the wizard's Details."""

from linkstudio.analysis.wording import class_text
from linkstudio.synthesis.function.task import METHODS
from linkstudio.synthesis.result import Solution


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
