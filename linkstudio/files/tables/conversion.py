"""Bring a table's columns to degrees and to one unit of length."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from linkstudio.errors import FileError, listing
from linkstudio.files.tables.block import Block
from linkstudio.files.tables.cells import NUMBER
from linkstudio.files.tables.headings import Heading, units_stated
from linkstudio.files.tables.numbers import Numbers
from linkstudio.files.tables.table import Answer, Choices, Kind, Question
from linkstudio.files.tables.units import UNITS, Unit, unit_named
from linkstudio.model.design import MILLIMETRES

_MOST_REMARKS = 40  # rows at each end of the file, in which a unit may be stated
_CHOICE = {"length": "units", "angle": "angles"}


class Converted(NamedTuple):
    columns: list[list[float]]
    units: str | None
    found: dict[str, str]  # the names of the file's own units of length and of angle
    notes: list[str]


class Conversion:
    """A number's unit is its cell's, or else the one chosen, its heading's, or the one that a remark states."""

    def __init__(self, block: Block, rows: Sequence[int], kind: Kind, choices: Choices) -> None:
        self._block = block
        self._rows = rows
        self._kind = kind
        self._chosen = {"length": UNITS.get(choices.units or ""), "angle": UNITS.get(choices.angles or "")}
        self._notes: list[str] = []

    def convert(self, places: dict[str, int], numbers: dict[str, Numbers]) -> Converted:
        units = {role: self._unit(role, place, numbers[role]) for role, place in places.items()}
        lengths = [unit for unit in units.values() if unit and unit.measures == "length"]
        base = lengths[0].base if lengths else None
        columns = []
        for role, place in places.items():
            unit = units[role]
            own_base = unit.base if unit and self._kind == "pairs" else base  # a function's two sides are apart
            columns.append(self._directed(self._scaled(numbers[role], place, unit, own_base), role, place))
            if numbers[role].has_tolerances:
                self._notes.append("The tolerances after ± are left out.")
            if not unit and role in ("angle", "timing") and _look_like_radians(numbers[role].values):
                self._notes.append(
                    f"The {role} has no unit and is taken as degrees, though it is small enough for radians."
                )
        if self._kind == "pairs" and any(unit.name != "mm" for unit in lengths):
            self._notes.append(f"The lengths stay in {listing(dict.fromkeys(unit.base for unit in lengths))}.")
        found: dict[str, str] = {unit.measures: unit.name for unit in reversed(units.values()) if unit}
        return Converted(columns, base, found, list(dict.fromkeys(self._notes)))

    def _directed(self, values: list[float], role: str, place: int) -> list[float]:
        """Here angles run counter-clockwise, and y runs up."""
        heading = self._block.header.headings.get(place, Heading())
        if heading.is_clockwise:
            self._notes.append(f"{heading.text!r} is negated, since angles here are counter-clockwise.")
        elif heading.is_downward and role == "y" and self._kind != "pairs":
            self._notes.append(f"{heading.text!r} is negated, since y here is up.")
        else:
            return values
        return [0.0 - value for value in values]

    def _unit(self, role: str, place: int, numbers: Numbers) -> Unit | None:
        heading = self._block.header.headings.get(place, Heading())
        in_cells = list(dict.fromkeys(filter(None, numbers.units)))
        own = heading.unit or next(iter(in_cells), None)
        if self._kind == "pairs":  # either side may be a length or an angle
            measures = own.measures if own else "length" if self._chosen["length"] else "angle"
        else:
            measures = "length" if role in ("x", "y") else "angle"
        if chosen := self._chosen.get(measures):
            own = chosen
        elif heading.has_factor:
            raise Question(
                f"The unit of {heading.text!r} has a factor.",
                'Give the numbers in a plain unit, or say which "units" and "angles" they have.',
            )
        elif not heading.unit and len(in_cells) > 1 and None in numbers.units:
            address = self._block.grid.address(self._rows[numbers.units.index(None)], place)
            raise FileError(f"{address} has no unit, in a column of {listing(unit.name for unit in in_cells)}.")
        for unit in filter(None, [own, *in_cells]):
            is_stray = unit in in_cells and unit != heading.unit and None in numbers.units
            if is_stray and (unit.measures != measures or unit.measures == "time"):  # as a 5 that was typed as S
                row = self._rows[numbers.units.index(unit)]
                cell = self._block.grid.cell(row, place)
                raise FileError(
                    f"{self._block.grid.address(row, place)} has {cell[:40]!r}, which is not a number here."
                )
            if unit.measures != measures:
                word = self._block.grid.column_word.title()
                raise FileError(f"{word} {place + 1} is in {unit.name}, which is no unit for {role}.")
        if not own and heading.aside and not heading.is_clockwise and not heading.is_downward:
            self._notes.append(f"In {heading.text!r}, {heading.aside!r} is not taken as a unit.")
        own = own or self._remarked(measures)
        return self._unit_of_pi(own) if numbers.has_pi and measures == "angle" and not chosen else own

    def _unit_of_pi(self, stated: Unit | None) -> Unit:
        if stated is None:
            self._notes.append("Columns with π are taken as radians.")
        elif stated.name != "rad":
            raise _which_unit(f"The angles are said to be in {stated.name}, but have π.", [stated, UNITS["rad"]])
        return UNITS["rad"]

    def _remarked(self, measures: str) -> Unit | None:
        """The unit that a title, a footer or a column of units states."""
        grid = self._block.grid
        found: dict[Unit, int] = {}
        above = range(self._rows[0])[-_MOST_REMARKS:]
        below = range(self._rows[-1] + 1, len(grid.rows))[:_MOST_REMARKS]
        for row in (*above, *below):
            is_parameter = grid.patterns[row].endswith(NUMBER)
            if row not in self._block.header.rows and not is_parameter:
                found |= dict.fromkeys(units_stated(grid.text(row)), row)
        for place, heading in self._block.header.headings.items():
            if heading.words in (("unit",), ("units",), ("einheit",)):
                cells = dict(zip(grid.column(self._rows, place), self._rows, strict=True))
                found |= {unit: row for cell, row in cells.items() if (unit := unit_named(cell))}
        units = [unit for unit in found if unit.measures == measures]
        if len(units) > 1:
            raise _which_unit(f"The table speaks of {listing(unit.name for unit in units)}.", units)
        if not units:
            return None
        self._notes.append(f"The unit {units[0].name} is from {grid.row_word} {grid.numbers[found[units[0]]]}.")
        return units[0]

    def _scaled(self, numbers: Numbers, place: int, unit: Unit | None, base: str | None) -> list[float]:
        if numbers.units:
            values = [
                value * _factor(own or unit, base) for value, own in zip(numbers.values, numbers.units, strict=True)
            ]
        elif (factor := _factor(unit, base)) != 1:
            values = [value * factor for value in numbers.values]
        else:
            return numbers.values
        for row, value in zip(self._rows, values, strict=True):
            if not math.isfinite(value):
                raise FileError(f"{self._block.grid.address(row, place)} is too large.")
        return values


def _which_unit(doubt: str, units: Sequence[Unit]) -> Question:
    choice = _CHOICE.get(units[0].measures, "units")
    return Question(doubt, f'Say which "{choice}" it has.', [Answer(unit.name, {choice: unit.name}) for unit in units])


def _factor(unit: Unit | None, base: str | None) -> float:
    if unit is None or unit.measures == "time":
        return 1
    if unit.measures == "angle" or base is None:
        return unit.size
    return unit.size * (MILLIMETRES[unit.base] / MILLIMETRES[base])


def _look_like_radians(values: list[float]) -> bool:
    return all(abs(value) <= round(math.tau, 1) for value in values) and not all(map(float.is_integer, values))
