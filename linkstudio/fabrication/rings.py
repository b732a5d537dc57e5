"""Hardware for a cutter, which has only the parts' own sheet: a spacer is a stack of rings, and washers."""

import math
from collections import Counter, defaultdict

from linkstudio.fabrication.assembly import Assembly
from linkstudio.fabrication.instructions import counted
from linkstudio.fabrication.notes import Note
from linkstudio.model.units import figure

_ROUNDING = 1e-6  # of the sheet's thickness


def from_sheet(assembly: Assembly, thickness: float) -> Assembly:
    """With rings in the place of spacers and standoffs, and a note on how to stack them. A cap is one ring."""
    pieces = []
    stacks: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for piece in assembly.pieces:
        if not piece.is_cut or piece.kind in ("part", "plate"):
            pieces.append(piece)
            continue
        count = math.floor(piece.height / thickness + _ROUNDING)
        rest = piece.height - count * thickness
        makings = [f"{count} ring{'s' * (count > 1)}"] if count else []
        if piece.kind == "cap":
            count = max(count, 1)
            if rest > _ROUNDING * thickness and not makings:
                stacks[f"{piece.words}: 1 ring, sanded to that height"][piece.pin] += 1
        else:
            if rest > _ROUNDING * thickness:
                makings.append(f"{figure(rest, 3)} {assembly.design.units} of washers")
            stacks[f"{piece.words}: {' and '.join(makings)}"][piece.pin] += 1
        for number in range(count):
            name = piece.name if count == 1 else f"{piece.name} {number + 1}/{count}"
            pieces.append(piece._replace(name=name, bottom=0.0, top=thickness))
    notes = [Note(f"At {counted(pins)}, {words}.") for words, pins in stacks.items()]
    return assembly._replace(pieces=pieces, notes=[*assembly.notes, *notes])
