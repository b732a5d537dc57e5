"""The pieces of an assembled mechanism. Each is a prism, in the design's units, as it stands in the drawn pose."""

from __future__ import annotations

from typing import Literal, NamedTuple

from linkstudio.model.contours import Line

PieceKind = Literal[
    "part", "plate", "pin", "dowel", "shaft", "screw", "nut", "cap", "spacer", "standoff", "belt", "spring", "obstacle"
]
MADE: tuple[PieceKind, ...] = ("part", "plate", "spacer", "standoff", "cap")  # flat, with holes: to cut or to print


class Level(NamedTuple):
    """The heights of two faces, such as a layer's."""

    bottom: float
    top: float

    @property
    def height(self) -> float:
        return self.top - self.bottom


class Head(NamedTuple):
    """A further prism that is of one piece with a pin or a screw."""

    outline: Line
    bottom: float
    top: float


class Piece(NamedTuple):
    """`link` carries it. Heights rise from the back plate's front face towards the viewer; no two have one `name`.

    `layer` is the one in which it starts: 0 is the back plate. Hardware has the name of its `pin`, and `words` that say
    what to make or, if it `is_bought`, to buy, such as "M3 × 16 screw". A spring has no link to carry it: its eyes
    stay on the points `ends`.
    """

    name: str
    kind: PieceKind
    link: str
    outline: Line
    cuts: list[Line]
    bottom: float
    top: float
    layer: int
    pin: str = ""
    words: str = ""
    heads: tuple[Head, ...] = ()
    is_bought: bool = False
    ends: tuple[str, ...] = ()

    @property
    def height(self) -> float:
        """Without its heads: a part's thickness, or a pin's length."""
        return self.top - self.bottom

    @property
    def is_cut(self) -> bool:
        """Whether it can be cut from a sheet, and is not bought."""
        return self.kind in MADE and not self.is_bought

    @property
    def prisms(self) -> list[Piece]:
        """Itself and each of its heads, as plain prisms."""
        heads = [
            self._replace(outline=head.outline, cuts=[], bottom=head.bottom, top=head.top, heads=())
            for head in self.heads
        ]
        return [self._replace(heads=()), *heads]

    def moved(self, turn: complex, shift: complex) -> Piece:
        return self._replace(
            outline=self.outline.moved(turn, shift),
            cuts=[cut.moved(turn, shift) for cut in self.cuts],
            heads=tuple(head._replace(outline=head.outline.moved(turn, shift)) for head in self.heads),
        )

    def raised(self, rise: float) -> Piece:
        heads = tuple(Head(head.outline, head.bottom + rise, head.top + rise) for head in self.heads)
        return self._replace(bottom=self.bottom + rise, top=self.top + rise, heads=heads)

    def scaled(self, factor: float) -> Piece:
        heads = [Head(head.outline.scaled(factor), head.bottom * factor, head.top * factor) for head in self.heads]
        return self._replace(
            outline=self.outline.scaled(factor),
            cuts=[cut.scaled(factor) for cut in self.cuts],
            bottom=self.bottom * factor,
            top=self.top * factor,
            heads=tuple(heads),
        )
