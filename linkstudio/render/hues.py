"""Which of the theme's colours mean what."""

from collections.abc import Sequence

from linkstudio.model.design import Design

LINK_HUES = ("#5b8fc7", "#6fb1a0", "#d3a65c", "#9a8bc4", "#c98b94", "#8aa662", "#7f9bb0")  # on light paper
HUES = ("blue", "orange", "green", "pink", "sky", "red", "yellow")
TRACE_HUES = ("red", "green", "pink", "blue", "orange", "sky")
CLASS_HUES = {"crank": "green", "rocker": "orange", "0-rocker": "blue", "pi-rocker": "pink"}


def own_hue(design: Design, hues: Sequence[str], link: str) -> str:
    """A moving link's own colour, or else one of the `hues`, which the links take in turn."""
    if link in design.colours:
        return design.colours[link]
    number = list(design.links).index(link) - 1  # the ground is first
    return hues[number % len(hues)]


def circuit_hue(number: int) -> str:
    return HUES[number % len(HUES)]
