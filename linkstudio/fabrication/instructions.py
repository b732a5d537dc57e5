"""The order of assembly: a stage for each layer, from the back plate forwards.

Flat pieces can only be laid on from the front. So a pin with its head behind goes into its lowest part before that is
laid, a pin with its head in front goes in after its highest part, and a nut or a cap comes after all that it holds.
"""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from linkstudio.errors import listing
from linkstudio.fabrication.assembly import Assembly
from linkstudio.fabrication.offsets import Area
from linkstudio.fabrication.pieces import Piece
from linkstudio.fabrication.stacking.stack import BACK_PLATE
from linkstudio.fabrication.timing import Timing
from linkstudio.model.design import GROUND, Design

_RODS = ("pin", "dowel", "shaft", "screw")
_CLOSERS = ("nut", "cap")
_FLATS = ("part", "plate", "spring")
_LOOSEST_HOLE = 2.5  # radii of its pin


class Move(IntEnum):
    """In their order within a stage."""

    THREAD = 0  # a pin, from behind, into a part that is still in the hand
    CLOSE_BEHIND = 1  # a nut or a cap that holds a threaded pin before its part is laid
    UNDERLAY = 2  # a spacer
    LAY = 3
    BELT = 4
    STAND = 5  # a pin with no head
    SLIP = 6  # a spacer
    INSERT = 7  # a pin, from the front
    CLOSE = 8
    REACH_BEHIND = 9  # a nut, a cap or a washer at the back of a pin that came from the front


class Action(NamedTuple):
    """`part` is the one that a pin's hardware goes into, or behind."""

    layer: int
    move: Move
    piece: Piece
    part: str = ""


class Stage(NamedTuple):
    """`pieces` are those that it adds, in order, and `timings` those of the wheels that it brings into mesh."""

    title: str
    sentences: list[str]
    pieces: list[Piece]
    timings: list[Timing]


def stages(assembly: Assembly, timings: Sequence[Timing]) -> list[Stage]:
    by_layer = defaultdict(list)
    for action in sorted(actions(assembly), key=_order):
        by_layer[action.layer].append(action)
    layers = {piece.name: piece.layer for piece in assembly.pieces}
    made = []
    for layer, own in by_layer.items():
        meshed = [each for each in timings if max(layers[each.first.part], layers[each.second.part]) == layer]
        sentences = []
        for move in Move:
            sentences += _sentences(assembly.design, move, [action for action in own if action.move is move])
            if move is Move.LAY and meshed:
                pairs = "; ".join(f"{one.part} with {other.part}" for one, other in meshed)
                sentences.append(f"Time the teeth, dot facing dot: {pairs}.")
        sentences += [words for fixed_in, words in assembly.fixings if fixed_in == layer]
        made.append(Stage(_title(layer, own), sentences, [action.piece for action in own], meshed))
    return made


def _order(action: Action) -> tuple[int, Move, float]:
    """What is nearest to its part goes on first."""
    is_behind = action.move is Move.REACH_BEHIND
    return action.layer, action.move, -action.piece.bottom if is_behind else action.piece.bottom


def _title(layer: int, own: list[Action]) -> str:
    if layer == BACK_PLATE:
        return "The back plate"
    return "The front plate" if any(action.piece.kind == "plate" for action in own) else f"Layer {layer}"


def actions(assembly: Assembly) -> Iterator[Action]:
    """One for each piece."""
    flats = [piece for piece in assembly.pieces if piece.kind in _FLATS]
    walls = [(flat, Area.along(cut.points.tolist())) for flat in flats for cut in flat.cuts]
    hardware = defaultdict(list)
    for piece in assembly.pieces:
        if piece.kind in _FLATS:
            yield Action(piece.layer, Move.LAY, piece)
        elif piece.kind == "belt":
            yield Action(piece.layer, Move.BELT, piece)
        else:
            hardware[piece.pin or piece.name].append(piece)
    for pieces in hardware.values():
        rods = [piece for piece in pieces if piece.kind in _RODS]
        pierced = [flat for rod in rods for flat in _pierced_by(rod, walls)]
        yield from _on_one_pin(assembly, pieces, sorted(pierced, key=lambda flat: flat.bottom))


def _pierced_by(rod: Piece, walls: list[tuple[Piece, Area]]) -> Iterator[Piece]:
    """Those with a hole or a slot whose wall is close round it, which a ring's window is not."""
    centre = centre_of(rod)
    axis = Area.along([centre])
    reach = _LOOSEST_HOLE * abs(rod.outline.points - centre).max()
    return (flat for flat, wall in walls if _overlap(flat, rod) and wall.distance(axis) < reach)


def _on_one_pin(assembly: Assembly, pieces: list[Piece], pierced: list[Piece]) -> Iterator[Action]:
    """`pierced` are the parts and plates that it passes through, from the back."""
    if not pierced:
        for piece in pieces:
            yield Action(_layer_of(assembly, piece), Move.UNDERLAY, piece)
        return
    lowest, highest = pierced[0], pierced[-1]
    heads = [head for piece in pieces if piece.kind in _RODS for head in piece.heads]
    is_from_behind = any(head.bottom < _middle(lowest) for head in heads)
    is_from_the_front = bool(heads) and not is_from_behind
    caps_behind = [piece for piece in pieces if piece.kind == "cap" and piece.top < lowest.bottom]
    for piece in pieces:
        is_behind = _middle(piece) < lowest.bottom
        is_knob = piece.kind == "cap" and any(piece.top < each.bottom for each in caps_behind)
        if piece.kind in _RODS and is_from_the_front:
            yield Action(highest.layer, Move.INSERT, piece, highest.name)
        elif piece.kind in _RODS:
            is_threaded = is_from_behind or any(each.top <= lowest.bottom for each in pieces)
            yield Action(lowest.layer, Move.THREAD if is_threaded else Move.STAND, piece, lowest.name)
        elif is_knob or (is_behind and is_from_the_front):
            yield Action(highest.layer, Move.REACH_BEHIND, piece, lowest.name)
        elif is_behind:
            yield Action(lowest.layer, Move.CLOSE_BEHIND, piece, lowest.name)
        elif _middle(piece) > highest.top:
            yield Action(highest.layer, Move.CLOSE if piece.kind in _CLOSERS else Move.SLIP, piece, highest.name)
        else:
            layer = _layer_of(assembly, piece)
            is_under_a_part = any(flat.layer == layer and _middle(flat) > piece.top for flat in pierced)
            yield Action(layer, Move.UNDERLAY if is_under_a_part else Move.SLIP, piece)


def _layer_of(assembly: Assembly, piece: Piece) -> int:
    """The first that it does not lie in front of."""
    ahead = [layer for layer, level in assembly.levels.items() if (level.bottom + level.top) / 2 > piece.bottom]
    return min(ahead, default=max(assembly.levels))


def _middle(piece: Piece) -> float:
    return (piece.bottom + piece.top) / 2


def _overlap(flat: Piece, rod: Piece) -> bool:
    return rod.bottom < _middle(flat) < rod.top


def centre_of(piece: Piece) -> complex:
    """Of the box round it."""
    points = piece.outline.points
    return complex(points.real.min() + points.real.max(), points.imag.min() + points.imag.max()) / 2


def _sentences(design: Design, move: Move, own: list[Action]) -> list[str]:
    if not own:
        return []
    if move is Move.LAY:
        return [_laying(design, action.piece) for action in own]
    if move is Move.BELT:
        return [f"Put {action.piece.name} round its pulleys, and keep both as pictured." for action in own]
    if move in (Move.UNDERLAY, Move.SLIP):
        return [f"Put on: {_hardware(own)}."]
    if move is Move.CLOSE:
        return [f"Close with: {_hardware(own)}."]
    by_part = defaultdict(list)
    for action in own:
        by_part[action.part].append(action)
    template = {
        Move.THREAD: "From behind, push through {part}: {hardware}.",
        Move.CLOSE_BEHIND: "Behind {part}, fit: {hardware}.",
        Move.STAND: "Set into {part}: {hardware}.",
        Move.INSERT: "From the front, push through {part} and all under it: {hardware}.",
        Move.REACH_BEHIND: "Reach behind {part}, and fit: {hardware}.",
    }[move]
    return [template.format(part=part, hardware=_hardware(alike)) for part, alike in by_part.items()]


def _hardware(own: Iterable[Action]) -> str:
    """Such as ``M3 nut (at A and B); M3 washer (at A × 2)``."""
    places: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for action in own:
        places[action.piece.words or action.piece.kind][action.piece.pin or action.piece.name] += 1
    return "; ".join(f"{words} (at {counted(pins)})" for words, pins in places.items())


def counted(names: Counter[str]) -> str:
    return listing((name if count == 1 else f"{name} × {count}" for name, count in names.items()), most=len(names))


def holes_of(design: Design, part: Piece) -> list[str]:
    """The points of its link that it has a hole for."""
    holes = [Area.within(cut.points) for cut in part.cuts]
    return [
        name
        for name in design.links.get(part.link, ())
        if any(hole.holds(Area.along([design.at[name]])) for hole in holes)
    ]


def _laying(design: Design, part: Piece) -> str:
    if part.kind == "plate":
        return f"Lay the {part.name} down." if part.layer == BACK_PLATE else f"Put the {part.name} on."
    if part.ends:
        return f"Fit {part.name} ({part.words}) from {part.ends[0]} to {part.ends[1]}."
    points = holes_of(design, part)
    others = [point for point in points if not design.coincide(points[0], point)]
    if part.link == GROUND or not others:
        return f"Lay {part.name} as pictured."
    direction = round(math.degrees(cmath.phase(design.at[others[0]] - design.at[points[0]]))) % 360
    return f"Lay {part.name}, with {points[0]} to {others[0]} at {direction}°."
