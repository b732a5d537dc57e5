"""A design against its functions."""

from collections.abc import Mapping
from typing import Any

from linkstudio.synthesis.check.outcome import Outcome
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.function.measuring import Fit, fits

_SAMPLES = 401  # few enough to follow a drag


def check_function(data: Mapping[str, Any], subject: Subject) -> Outcome:
    measured = fits(data, subject.linkage, _SAMPLES)
    return Outcome("\n".join(_error_sentence(fit) for fit in measured), fits=measured)


def _error_sentence(fit: Fit) -> str:
    if not fit.assembles:
        return "The linkage no longer assembles over the whole range."
    figures = fit.figures()
    unit = "°" if fit.target.unit == "°" else f" {fit.target.unit}"
    return f"Error at most {figures['max']:.4g}{unit}, RMS {figures['rms']:.4g}{unit}."
