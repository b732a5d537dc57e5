"""The colours of an assembly's pieces, on the screen and in files of solids. It needs no Qt."""

from collections.abc import Sequence

from linkstudio.fabrication.pieces import Piece, PieceKind
from linkstudio.model.design import GROUND, Design
from linkstudio.render.hues import LINK_HUES, own_hue

_STEEL = "#b9c1cc"
_COLOURS: dict[PieceKind, str] = {
    "spacer": "#f1e9d6",
    "standoff": "#d8c9a3",
    "shaft": "#8d96a3",
    "belt": "#59616d",
    "spring": "#59616d",
    "obstacle": "#8d96a3",
}
_LIGHT_PLATE, _DARK_PLATE = "#dde2e9", "#6a7484"


def colour_of(piece: Piece, design: Design, link_hues: Sequence[str] = LINK_HUES, is_dark: bool = False) -> str:
    """As ``#rrggbb``."""
    if piece.kind == "part" and piece.link != GROUND:
        return own_hue(design, link_hues, piece.link)
    if piece.kind in ("part", "plate"):
        return _DARK_PLATE if is_dark else _LIGHT_PLATE
    return _COLOURS.get(piece.kind, _STEEL)
