"""The pens and the size of text that plots, rulers and legends share."""

from PySide6.QtGui import QPen

from linkstudio.render.theme import Theme

TEXT = 11  # pixels; ticks and captions are one smaller
LINE_WIDTHS = {"line": 2.0, "thin": 1.0, "faint": 1.0, "dashed": 1.4}  # every other style is a mark
_OPACITIES = {"thin": 0.75, "faint": 0.35}


def line_pen(theme: Theme, colour: str, style: str) -> QPen:
    alpha = _OPACITIES.get(style, 1.0)
    return theme.pen(colour, LINE_WIDTHS[style], alpha, dashed=style == "dashed")
