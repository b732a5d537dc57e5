"""What is amiss with a result although its task did not forbid it."""

import math

from linkstudio.synthesis.check.limits import ANGLE_SLACK

POOR_TRANSMISSION = 30.0  # degrees: below this, friction and play in the joints tend to jam a linkage


def whole_degrees(angle: float) -> int:
    """Rounded down, so that an angle which breaks a limit never reads as keeping it."""
    return math.floor(angle + ANGLE_SLACK)


def transmission_cautions(angle: float) -> list[str]:
    """A sentence, if this least transmission angle is poor."""
    if angle + ANGLE_SLACK >= POOR_TRANSMISSION:
        return []
    return [f"The transmission angle falls to {whole_degrees(angle)}°; under {POOR_TRANSMISSION:g}° it may jam."]
