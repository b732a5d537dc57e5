"""four-bar-rs: a ``.ron`` file with the dimensions of one four-bar. It has no units, and its angles are radians.

The crank's pivot is at (`p1x`, `p1y`), and the ground `l1` leaves it at the angle `a`. `l2`, `l3` and `l4` are the
crank, the coupler and the rocker. The traced point is `l5` from the crank's tip, at the angle `g` from the coupler.
`stat` names the circuit and the branch. The file has no pose, so one is chosen.
"""

import cmath
import math
import re
from typing import NamedTuple

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import Draft, Reading, number
from linkstudio.model.design import GROUND, LARGEST_NUMBER
from linkstudio.model.geometry import apex

_RPM = 10.0  # the file has no speed
_FLAT = 1e-6  # of the perimeter: a pose this near to a fold does not show which branch is meant
_COMMENT = re.compile(r"//.*|/\*(?s:.*?)(?:\*/|\Z)")
_FIELD = re.compile(r"\b(\w+)\s*:\s*([^\s,()]*)")


class _Lengths(NamedTuple):
    ground: float
    crank: float
    coupler: float
    rocker: float

    def clearance(self, crank_angle: float) -> float:
        """How far the coupler and the rocker are from lying in line; negative if they cannot meet."""
        diagonal = abs(cmath.rect(self.crank, crank_angle) - self.ground)
        return min(self.coupler + self.rocker - diagonal, diagonal - abs(self.coupler - self.rocker))

    def crank_angle(self, diagonal: float) -> float:
        """From 0 to π: where the crank's tip is nearest to being this far from the rocker's pivot."""
        cosine = (self.ground**2 + self.crank**2 - diagonal**2) / (2 * self.ground * self.crank)
        return math.acos(min(max(cosine, -1.0), 1.0))


def read(text: str) -> Reading:
    fields = _fields(text)
    lengths = _Lengths(*(_length(fields, key) for key in ("l1", "l2", "l3", "l4")))
    state = re.fullmatch(r"c([12])b([12])", fields.get("stat", "").lower())
    if not state:
        raise FileError("The field stat must be c1b1, c1b2, c2b1 or c2b2.")
    tip, wrist = _pose(lengths, first_circuit=state[1] == "1", first_branch=state[2] == "1")
    pen = tip + cmath.rect(_number(fields, "l5"), cmath.phase(wrist - tip) + _number(fields, "g"))

    origin = complex(_number(fields, "p1x"), _number(fields, "p1y"))
    turn = cmath.rect(1, _number(fields, "a"))
    draft = Draft("four-bar-rs")
    for name, at in {"P1": 0, "P2": lengths.ground, "P3": tip, "P4": wrist, "P5": pen}.items():
        draft.add_point(name, name, origin + turn * at)
    draft.attach("P1", GROUND)
    draft.attach("P2", GROUND)
    crank = draft.add_link("crank", ["P1", "P3"])
    draft.add_link("coupler", ["P3", "P4", "P5"])
    draft.add_link("rocker", ["P2", "P4"])
    draft.add_motor("P1", crank, _RPM)
    draft.traces.append("P5")
    if "e" in fields:
        draft.notes.append("Left out: the direction e that is marked on the coupler.")
    return draft.finish()


def _fields(text: str) -> dict[str, str]:
    bare = _COMMENT.sub("", text).strip()
    if not bare.endswith(")"):
        raise FileError("The four-bar-rs text is cut short: it does not end with a bracket.")
    pairs = _FIELD.findall(bare)
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise FileError("It gives a field twice, or holds several linkages. Save one four-bar to a file.")
    if "oz" in fields:
        raise FileError("It is a spherical four-bar of four-bar-rs, and only the planar ones are read.")
    if "p1x" not in fields:
        raise FileError("It has no field p1x, so it may be from an early four-bar-rs, whose files are not read.")
    return fields


def _number(fields: dict[str, str], key: str) -> float:
    return number(fields.get(key), f"The field {key}")


def _length(fields: dict[str, str], key: str) -> float:
    length = _number(fields, key)
    if not 1 / LARGEST_NUMBER <= length <= LARGEST_NUMBER:
        raise FileError(f"The length {key} is {length:g}; it must be above 0 and at most {LARGEST_NUMBER:g}.")
    return length


def _pose(lengths: _Lengths, first_circuit: bool, first_branch: bool) -> tuple[complex, complex]:
    """The coupler's two pins, with the ground from the origin along x."""
    if 2 * max(lengths) >= sum(lengths):
        raise FileError("The four-bar cannot be assembled: one link is as long as the other three together.")
    if lengths.ground == lengths.coupler and lengths.crank == lengths.rocker:  # a parallelogram, whatever `stat` says
        return 1j * lengths.crank, 1j * lengths.crank + lengths.ground
    flat = _FLAT * sum(lengths)
    least = lengths.crank_angle(abs(lengths.coupler - lengths.rocker))
    most = lengths.crank_angle(lengths.coupler + lengths.rocker)
    between = (least + most) / 2
    passes_zero = lengths.clearance(0) > -flat
    passes_half_turn = lengths.clearance(math.pi) > -flat
    if passes_zero or passes_half_turn:
        angle = next((each for each in (0, math.pi) if lengths.clearance(each) > flat), between)
    else:  # the two circuits lie on either side of the ground
        angle = between if first_circuit else -between
    on_the_left = first_circuit if passes_zero and passes_half_turn else first_branch
    tip = cmath.rect(lengths.crank, angle)
    return tip, complex(apex(tip, lengths.ground, lengths.coupler, lengths.rocker, 1 if on_the_left else -1))
