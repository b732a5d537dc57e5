"""Pieces laid apart on a printer's bed."""

from collections.abc import Sequence

import numpy as np

from linkstudio.fabrication.layout import in_rows
from linkstudio.fabrication.parts import Kit, Part
from linkstudio.fabrication.pieces import Head, Piece


def laid_for_printing(kit: Kit, pieces: Sequence[Piece]) -> list[Piece]:
    """In the rows of the sheet for cutting. Each lies flat at height 0, and a pin stands on its head."""
    by_name = {piece.name: piece for piece in pieces}
    laid = []
    for part in in_rows(kit, [_footprint(piece, kit.parts[0].label_height) for piece in pieces]).parts:
        piece = by_name[part.name]
        if piece.heads:  # its footprint is a circle, which is not turned
            piece = _head_down(piece).moved(1, part.outline.corners[0] - piece.heads[0].outline.corners[0])
        else:
            piece = piece._replace(outline=part.outline, cuts=part.cuts)
        laid.append(piece.raised(-min(prism.bottom for prism in piece.prisms)))
    return laid


def _footprint(piece: Piece, label_height: float) -> Part:
    outline = piece.heads[0].outline if piece.heads else piece.outline
    return Part(piece.name, piece.link, outline, piece.cuts, complex(np.mean(outline.corners)), label_height)


def _head_down(piece: Piece) -> Piece:
    head = piece.heads[0]
    if head.bottom + head.top < piece.bottom + piece.top:
        return piece
    heads = tuple(Head(each.outline, -each.top, -each.bottom) for each in piece.heads)
    return piece._replace(bottom=-piece.top, top=-piece.bottom, heads=heads)
