"""Which column is x, which y, and which the angle or timing. Their order stands unless the header says otherwise."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from linkstudio.errors import FileError, listing
from linkstudio.files.tables.headings import Heading
from linkstudio.files.tables.table import NEEDED, Answer, Kind, Question
from linkstudio.files.tables.units import Unit
from linkstudio.files.tables.vocabulary import (
    ANGLE,
    AXES,
    COUNT,
    CRANK,
    DERIVED,
    HEIGHT,
    INPUT,
    POLAR,
    RADIUS,
    ROCKER,
    TIME,
    TURN,
    axis_of,
    joint_of,
    side_of,
)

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
        return self.heading.per_time or (self.heading.has(DERIVED) and not joint_of(self.heading))

    @property
    def is_aside(self) -> bool:
        """Whether it only numbers or times the rows, or is derived from the others."""
        is_whole = all(value.is_integer() for value in self.values)
        is_count = self.heading.has(COUNT) and len(self.heading.words) <= 2 and is_whole and not self.unit
        is_position = self.heading.words in (("position",), ("pos",)) and self.counts
        return is_count or is_position or self.heading.has(TIME) or self.measures("time") or self.is_derived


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
    _check_hints(roles, kind)
    return {role: column.place for role, column in roles.items()}


def order_notes(columns: Sequence[Column], places: Mapping[str, int], kind: Kind) -> list[str]:
    """Where nothing but the order gave a column its role, say which was taken for which."""
    headings = [column.heading for column in columns]
    taken = {role: column for role, place in places.items() for column in columns if column.place == place}
    names = {"x": "the input", "y": "the output"} if kind == "pairs" else {"angle": "the angle"}
    guesses = []
    for role, column in taken.items():
        heading = column.heading
        if role in AXES:
            is_clear = role in (axis_of(heading, headings), side_of(heading, headings), _hint(column, kind))
        else:
            is_clear = bool(_angles([column], {})) or role == "timing"
        if not is_clear and heading.words:
            guesses.append(f"{heading.text[:40]!r} as {names.get(role, role)}")
    if kind == "poses" and taken["x"].counts and len(taken["x"].values) > 2 and not taken["x"].heading.words:
        guesses.append("the first column as x, though it may number the rows")
    return [f"Took {listing(guesses)}."] if guesses else []


def _hint(column: Column, kind: Kind) -> str | None:
    """The role that a name suggests, without settling it."""
    if kind != "pairs":
        return "y" if column.heading.has(HEIGHT) else None
    if column.heading.has(CRANK) or joint_of(column.heading) in (1, 2):
        return "x"
    return "y" if column.heading.has(ROCKER | HEIGHT) or joint_of(column.heading) == 4 else None


def _check_hints(roles: dict[str, Column], kind: Kind) -> None:
    """Names that speak against the roles, though too weakly to give others."""
    x, y = roles["x"], roles["y"]
    if kind != "pairs" and x.is_derived and y.is_derived and not x.heading.text.startswith("Dx"):  # of a point D
        raise _ask(f"Columns {x} and {y} may be steps or rates, and not places.", roles)
    headings = [x.heading, y.heading]
    if any(side_of(each, headings) for each in headings) or {axis_of(each, headings) for each in headings} == {
        "x",
        "y",
    }:
        return
    hints = _hint(x, kind), _hint(y, kind)
    if hints[0] != hints[1] and (hints[0] == "y" or hints[1] == "x"):
        raise _order_or_name(roles, kind)


def _order_or_name(roles: dict[str, Column], kind: Kind) -> Question:
    x, y = roles["x"], roles["y"]
    first = "The input" if kind == "pairs" else "x"
    doubt = f"{first} may be column {x}, by the order, or column {y}, by its name."
    return _ask(doubt, roles, roles | {"x": y, "y": x})


def _ask(doubt: str, *readings: dict[str, Column]) -> Question:
    answers = []
    for roles in readings:
        ordered = sorted(roles, key=lambda role: roles[role].place)
        words = f"Columns {', '.join(str(roles[role].place + 1) for role in ordered)} as {', '.join(ordered)}"
        answers.append(Answer(words, {"columns": {role: each.place + 1 for role, each in roles.items()}}))
    return Question(doubt, 'Say which "columns" to read, or name them in a header.', answers)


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
        count = "one column" if len(filled) == 1 else f"{len(filled)} columns"
        doubt = f"The table has {count} of numbers, {listing(map(str, filled))}, "
        doubt += f"and it is not clear which give {listing(missing)}."
        if len(left) > len(missing) and not any(column.heading.text for column in columns):
            raise Question(
                doubt,
                'It may be "transposed"; or, with decimal commas, separate by semicolons. '
                'Or else say which "columns" to read.',
                [Answer("Rows are columns", {"transposed": True})],
            )
        raise _ask(doubt)
    return named | dict(zip(missing, left, strict=True))


def _pair_roles(columns: Sequence[Column]) -> dict[str, Column]:
    """One of x and y alone says nothing: in ``theta, x`` it is a slider's place."""
    headings = [column.heading for column in columns]
    direct = [column for column in columns if not column.is_derived]
    named = {}
    for role in "xy":
        if found := _only([each for each in direct if side_of(each.heading, headings) == role], role):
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
    joints = {joint_of(column.heading): column for column in columns}
    if 1 in joints and 4 in joints:
        return {"x": joints[1], "y": joints[4]}
    inputs = [each for each in columns if each.heading.has(CRANK) or joint_of(each.heading) == 2]
    outputs = [each for each in columns if each.heading.has(ROCKER) or joint_of(each.heading) == 4]
    if not inputs:
        inputs = [each for each in columns if each.heading.is_only({"x"})]
        outputs = [each for each in columns if each.heading.words in (("f",), ("fx",), ("value",))]
        if len(inputs) == len(outputs) == 1:
            return {"x": inputs[0], "y": outputs[0]}
    if len(inputs) != 1 or len(outputs) != 1 or inputs == outputs:
        return {}
    if inputs[0].place > outputs[0].place:
        raise _order_or_name({"x": outputs[0], "y": inputs[0]}, "pairs")
    return {"x": inputs[0], "y": outputs[0]}


def _named_axes(columns: Sequence[Column]) -> dict[str, Column]:
    """A plain x comes before "x smoothed", and a velocity counts only if there is nothing else."""
    headings = [column.heading for column in columns]
    has_others = sum(bool(column.values) and not column.is_aside for column in columns) >= 2
    named = {}
    for axis, words in AXES.items():
        candidates = [each for each in columns if axis_of(each.heading, headings) == axis]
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
            planes = [{"x": each, "y": depth} for each in named.values() if not each.is_constant]
            doubt = f"The points may be meant in the plane of x and y, or in the one with column {depth}."
            raise _ask(doubt, *([named, *planes] if kind == "points" and len(named) == 2 else []))
    angles = _angles([column for column in columns if column not in named.values()], named)
    if kind == "poses":
        own = [each for each in angles if not each.heading.has(INPUT | CRANK | {"timing"})] or angles
        plain = [each for each in own if each.heading.is_only({"angle"} | TURN)]
        if found := _only(plain or own, "the angle"):
            named["angle"] = found
        roles = _in_order(columns, named, kind)
        if not named and _may_number_rows(roles):
            raise _ask("The first of three columns may be x, or row numbers before x and y with no angle.", roles)
        return roles
    measured = [each for each in filled if not each.is_aside]
    turning = [each for each in measured if each in angles or each.heading.has(POLAR)]
    if not named and len(measured) == 2 and len(turning) == 1:
        raise FileError(
            f"The columns seem to be a radius and an angle, which is column {turning[0]}. Give the points as x and y."
        )
    roles = _in_order([column for column in columns if column not in angles], named, kind)
    timing = _timing(angles, roles, has_radius=any(each.heading.is_only(RADIUS) for each in filled))
    return roles | {"timing": timing} if timing else roles


def _may_number_rows(roles: dict[str, Column]) -> bool:
    """Three poses in whole numbers are as people type them."""
    first = roles["x"]
    is_typed = len(first.values) <= 3 and all(value.is_integer() for each in roles.values() for value in each.values)
    is_first = first.place == 0 and not first.heading.words
    return is_first and first.counts and len(first.values) > 2 and not is_typed


def _angles(columns: Sequence[Column], named: dict[str, Column]) -> list[Column]:
    words = ANGLE | TURN | INPUT | CRANK | {"timing"}
    found = [each for each in columns if each.heading.has(words) or each.measures("angle")]
    if not found and len(named) == 2:
        found = [each for each in columns if each.heading.words == ("a",)]
    return [each for each in found if each.values and not each.is_derived and not each.measures("length")]


def _timing(angles: Sequence[Column], roles: dict[str, Column], has_radius: bool) -> Column | None:
    """An angle that is not said to be the input's is timing only if it can hardly be anything else."""
    inputs = [each for each in angles if each.heading.has(INPUT | CRANK | {"timing"}) or joint_of(each.heading) == 2]
    if inputs:
        return _only([each for each in inputs if each.heading.has({"timing"})] or inputs, "the timing")
    plain = [each for each in angles if each.heading.is_only(ANGLE) or not each.heading.words]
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
    timed = {"x": first, "y": second, "timing": third}
    last_two = {"x": second, "y": third}
    if first.counts:
        raise _ask("The first of three columns may be row numbers or x.", last_two, timed)
    is_no_timing = third.measures("length") or not third.turns_one_way
    varied = [each for each in (first, second) if any(each.values)]
    if is_no_timing and len(varied) == 1 and (third.measures("length") or not varied[0].is_even):
        return {"x": varied[0], "y": third}  # drawn on a front or side plane
    is_doubtful = (first.is_even or first.is_constant or second.is_constant) and not third.is_even
    if is_doubtful or is_no_timing:
        raise _ask(
            "The three columns may be x, y and timing; or x, y and z; or time, x and y; or timing, x and y.",
            timed,
            {"x": first, "y": second},
            last_two,
            last_two | {"timing": first},
        )
    return timed
