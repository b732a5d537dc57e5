"""Which column is x, which y, and which the angle or timing. Their order stands unless the header says otherwise."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from linkstudio.errors import FileError, listing
from linkstudio.files.tables.headings import Heading
from linkstudio.files.tables.table import NEEDED, Kind, Question
from linkstudio.files.tables.units import Unit


def _set(words: str) -> set[str]:
    return set(words.split())


_AXES = {
    "x": _set("x х horizontal horiz abscissa abscisse east easting"),
    "y": _set("y у vertical vert vertikal ordinate ordonnée north northing"),
}
_INPUT = _set("input driver driving eingang antrieb entrée entrada")
_OUTPUT = _set("output out driven ausgang abtrieb sortie salida")
_CRANK = _set("crank kurbel kurbelwinkel manivelle")
_ROCKER = _set("rocker follower schwinge")
_ANGLE = _set("angle ang theta θ phi φ psi ψ alpha α beta β gamma γ winkel ángulo angulo angolo угол")
_TURN = _set("rotation rot orientation heading yaw tilt drehung drehwinkel")
_TIME = _set("t time timestamp zeit temps tiempo frame date")
_COUNT = _set("# n no nr num number i k idx index id point pt pose step sample row punkt unnamed")
_RADIUS = _set("r radius rho ρ")
_DERIVED = _set(
    "v vel velocity speed acc accel acceleration force torque error err std sigma tol tolerance weight residual "
    "omega ω dot vx vy dx dy"
)
_JOINTS = re.compile(r"(?:.* )?(?:theta|θ|v|d) (\d)")  # as in theta1 and v4
_UNEVEN = 0.05  # of the mean step: how far the steps of rounded, evenly spaced values may differ from it
_POLAR_GAP = 0.6  # degrees, by which a rounded polar angle may differ from that of its point


class Column(NamedTuple):
    """`values` are those of its first rows, and `unit` is that of its heading or its cells."""

    place: int
    heading: Heading
    values: list[float]
    unit: Unit | None

    def __str__(self) -> str:
        return f"{self.place + 1} ({self.heading.text[:40]!r})" if self.heading.text else str(self.place + 1)

    def measures(self, what: str) -> bool:
        return self.unit is not None and self.unit.measures == what

    @property
    def steps(self) -> list[float]:
        return [after - before for before, after in pairwise(self.values)]

    @property
    def counts(self) -> bool:
        return bool(self.values) and self.values[0] in (0, 1) and set(self.steps) <= {1} and not self.unit

    @property
    def is_constant(self) -> bool:
        return len(self.values) > 1 and not any(self.steps)

    @property
    def is_even(self) -> bool:
        steps = self.steps
        mean = sum(steps) / max(len(steps), 1)
        return mean != 0 and all(abs(step - mean) <= _UNEVEN * abs(mean) for step in steps)

    @property
    def turns_one_way(self) -> bool:
        """Perhaps through 360°."""
        steps = self.steps
        return any(all(way * step > 0 or way * step < -180 for step in steps) for way in (1, -1))

    @property
    def is_derived(self) -> bool:
        return self.heading.per_time or (self.heading.has(_DERIVED) and not _joint(self.heading))

    @property
    def is_aside(self) -> bool:
        """Whether it only numbers or times the rows, or is derived from the others."""
        is_whole = all(value.is_integer() for value in self.values)
        is_count = self.heading.has(_COUNT) and len(self.heading.words) <= 2 and is_whole and not self.unit
        is_position = self.heading.words in (("position",), ("pos",)) and self.counts
        return is_count or is_position or self.heading.has(_TIME) or self.measures("time") or self.is_derived


def names_x_and_y(headings: Sequence[Heading], kind: Kind) -> bool:
    axes = {_axis(each, headings) for each in headings}
    if kind == "pairs" and {_side(each, headings) for each in headings} >= {"x", "y"}:
        return True
    return axes >= {"x", "y"}


def _axis(heading: Heading, all_headings: Sequence[Heading]) -> str | None:
    """A name such as Px or ydata counts if its partner is there too."""
    for word in heading.words:
        for axis, words in _AXES.items():
            if word in words:
                return axis
    for word in heading.words:
        for axis, other in ("xy", "yx"):
            partners = {other + word[1:]} if word[0] == axis else set()
            if word[-1] == axis:
                partners.add(word[:-1] + other)
            if partners and any(each.has(partners) for each in all_headings):
                return axis
    return None


def _side(heading: Heading, all_headings: Sequence[Heading]) -> str | None:
    """x for a function's input, and y for its output."""
    if heading.has(_OUTPUT):
        return "y"
    if heading.has(_INPUT) or (heading.has({"in"}) and any(each.has({"out"}) for each in all_headings)):
        return "x"
    return None


def _joint(heading: Heading) -> int | None:
    found = _JOINTS.fullmatch(" ".join(heading.words))
    return int(found[1]) if found else None


def stated_roles(columns: Sequence[Column], stated: Mapping[str, str | int]) -> dict[str, int]:
    places = {role: _stated_place(columns, name) for role, name in stated.items()}
    if len(set(places.values())) < len(places):
        raise FileError("One column is given two roles.")
    return places


def _stated_place(columns: Sequence[Column], name: str | int) -> int:
    if isinstance(name, int):
        return name - 1
    wanted = " ".join(name.casefold().split())
    found = [column for column in columns if column.heading.text.casefold() == wanted]
    if not found:  # without its unit
        found = [column for column in columns if re.split(r" ?[(\[]", column.heading.text.casefold())[0] == wanted]
    if len(found) != 1:
        count = "more than one column" if found else "no column"
        raise FileError(f"The table has {count} named {name!r}. Its columns are {listing(map(str, columns), 12)}.")
    return found[0].place


def find_roles(columns: Sequence[Column], kind: Kind) -> dict[str, int]:
    """Raises a `Question` where two readings remain."""
    roles = _pair_roles(columns) if kind == "pairs" else _plane_roles(columns, kind)
    return {role: column.place for role, column in roles.items()}


def _ask(doubt: str) -> Question:
    return Question(f'{doubt} Say which "columns" to read, or name them in a header.')


def _only(candidates: Sequence[Column], role: str) -> Column | None:
    if len(candidates) > 1:
        raise _ask(f"Each of columns {listing(map(str, candidates))} may be {role}.")
    return candidates[0] if candidates else None


def _in_order(columns: Sequence[Column], named: dict[str, Column], kind: Kind) -> dict[str, Column]:
    """The roles that are still open go to the columns that are left, in their order."""
    missing = [role for role in NEEDED[kind] if role not in named]
    left = [column for column in columns if column.values and column not in named.values()]
    if not missing:
        return named
    if kind != "pairs" or len(left) > len(missing):
        left = [column for column in left if not column.is_aside and not column.heading.is_only({"z"})]
    if len(left) > len(missing) and left[0].counts and not left[0].heading.words:
        left = left[1:]
    if len(left) != len(missing):
        filled = [column for column in columns if column.values]
        hint = ""
        if len(left) > len(missing) and not any(column.heading.text for column in columns):
            hint = ' It may be "transposed"; or, with decimal commas, separate by semicolons.'
        raise _ask(
            f"The table has {len(filled)} columns of numbers, {listing(map(str, filled))}, "
            f"and it is not clear which give {listing(missing)}.{hint}"
        )
    return named | dict(zip(missing, left, strict=True))


def _pair_roles(columns: Sequence[Column]) -> dict[str, Column]:
    """One of x and y alone says nothing: in ``theta, x`` it is a slider's place."""
    headings = [column.heading for column in columns]
    direct = [column for column in columns if not column.is_derived]
    named = {}
    for role in "xy":
        if found := _only([each for each in direct if _side(each.heading, headings) == role], role):
            named[role] = found
    if len(named) == 2:
        return named
    axes = _named_axes([column for column in columns if column not in named.values()])
    if len(axes) == 2 and not named:
        return axes
    if len(axes) == 1 and len(axes | named) == 2:
        return axes | named
    if not named:
        named = _usual_pair(direct)
    return _in_order(columns, named, "pairs")


def _usual_pair(columns: Sequence[Column]) -> dict[str, Column]:
    """Joints 1 and 4 are input and output here. Names that only suggest the two must agree with the order."""
    joints = {_joint(column.heading): column for column in columns}
    if 1 in joints and 4 in joints:
        return {"x": joints[1], "y": joints[4]}
    inputs = [each for each in columns if each.heading.has(_CRANK) or _joint(each.heading) == 2]
    outputs = [each for each in columns if each.heading.has(_ROCKER) or _joint(each.heading) == 4]
    if not inputs:
        inputs = [each for each in columns if each.heading.is_only({"x"})]
        outputs = [each for each in columns if each.heading.words in (("f",), ("fx",), ("value",))]
        if len(inputs) == len(outputs) == 1:
            return {"x": inputs[0], "y": outputs[0]}
    if len(inputs) != 1 or len(outputs) != 1 or inputs == outputs:
        return {}
    if inputs[0].place > outputs[0].place:
        raise _ask(f"The input may be column {outputs[0]}, by the order, or column {inputs[0]}, by its name.")
    return {"x": inputs[0], "y": outputs[0]}


def _named_axes(columns: Sequence[Column]) -> dict[str, Column]:
    """A plain x comes before "x smoothed", and a velocity counts only if there is nothing else."""
    headings = [column.heading for column in columns]
    has_others = sum(bool(column.values) and not column.is_aside for column in columns) >= 2
    named = {}
    for axis, words in _AXES.items():
        candidates = [each for each in columns if _axis(each.heading, headings) == axis]
        plain = [each for each in candidates if each.heading.is_only(words) and not each.is_derived]
        plain = [each for each in plain if each.values] or plain
        others = [each for each in candidates if each.values and not (each.is_derived and has_others)]
        if found := _only(plain or others, axis):
            named[axis] = found
    return named


def _plane_roles(columns: Sequence[Column], kind: Kind) -> dict[str, Column]:
    filled = [column for column in columns if column.values]
    if kind == "points" and len(filled) == 3 and not any(column.heading.words for column in filled):
        return _three_unnamed(*filled)
    named = _named_axes(columns)
    depth = next((column for column in filled if column.heading.is_only({"z"})), None)
    if depth and not depth.is_constant:
        if named.keys() == {"x"}:
            named["y"] = depth
        elif any(column.is_constant for column in named.values()):
            raise _ask(f"The points may be meant in the plane of x and y, or in the one with column {depth}.")
    angles = _angles([column for column in columns if column not in named.values()], named)
    if kind == "poses":
        own = [each for each in angles if not each.heading.has(_INPUT | _CRANK | {"timing"})] or angles
        plain = [each for each in own if each.heading.is_only({"angle"} | _TURN)]
        if found := _only(plain or own, "the angle"):
            named["angle"] = found
        return _in_order(columns, named, kind)
    if not named and len(filled) == 2 and angles and any(each.heading.has(_RADIUS) for each in filled):
        raise FileError("The columns are a radius and an angle. Give the points as x and y.")
    roles = _in_order([column for column in columns if column not in angles], named, kind)
    timing = _timing(angles, roles, has_radius=any(each.heading.is_only(_RADIUS) for each in filled))
    return roles | {"timing": timing} if timing else roles


def _angles(columns: Sequence[Column], named: dict[str, Column]) -> list[Column]:
    words = _ANGLE | _TURN | _INPUT | _CRANK | {"timing"}
    found = [each for each in columns if each.heading.has(words) or each.measures("angle")]
    if not found and len(named) == 2:
        found = [each for each in columns if each.heading.words == ("a",)]
    return [each for each in found if each.values and not each.is_derived and not each.measures("length")]


def _timing(angles: Sequence[Column], roles: dict[str, Column], has_radius: bool) -> Column | None:
    """An angle that is not said to be the input's is timing only if it can hardly be anything else."""
    inputs = [each for each in angles if each.heading.has(_INPUT | _CRANK | {"timing"}) or _joint(each.heading) == 2]
    if inputs:
        return _only([each for each in inputs if each.heading.has({"timing"})] or inputs, "the timing")
    plain = [each for each in angles if each.heading.is_only(_ANGLE) or not each.heading.words]
    if has_radius or len(plain) != 1 or _is_polar(plain[0], roles["x"], roles["y"]):
        return None
    return plain[0]


def _is_polar(angle: Column, x: Column, y: Column) -> bool:
    size = angle.unit.size if angle.unit else 1
    gaps = [
        math.remainder(math.degrees(math.atan2(up, along)) - size * value, 360)
        for value, along, up in zip(angle.values, x.values, y.values, strict=False)
        if abs(value) < 1e6  # no polar angle is larger, and a huge one would overflow
    ]
    return bool(gaps) and all(abs(gap) < _POLAR_GAP for gap in gaps)


def _three_unnamed(first: Column, second: Column, third: Column) -> dict[str, Column]:
    """x, y and timing, unless the numbers look more like x, y and z, or like time, x and y."""
    if first.measures("time"):
        return {"x": second, "y": third}
    if first.measures("angle"):
        return {"x": second, "y": third, "timing": first}
    if third.measures("angle"):
        return {"x": first, "y": second, "timing": third}
    if third.is_constant and not first.counts:
        return {"x": first, "y": second}
    if first.counts:
        raise _ask("The first of three columns may be row numbers or x.")
    is_doubtful = (first.is_even or first.is_constant or second.is_constant) and not third.is_even
    if is_doubtful or third.measures("length") or not third.turns_one_way:
        raise _ask("The three columns may be x, y and timing; or x, y and z; or time, x and y.")
    return {"x": first, "y": second, "timing": third}
