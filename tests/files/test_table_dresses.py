"""One table in many random dresses gives the same rows or a question, never other rows."""

import math
import random
from typing import NamedTuple

import numpy as np
import openpyxl
import pytest

from linkstudio import FileError, read_table
from linkstudio.files.tables import Question
from linkstudio.model.design import MILLIMETRES

DRESSES = 300  # of each kind
TABLES = [
    [[10.5, 2.25, 5], [20.25, -1.5, 25.5], [40.5, 0.75, 70], [36, 10, 95], [20, 15.125, 120]],
    [[0, 0, 0], [10, 0, 30], [20, 0, 60], [30, 0, 90]],  # a straight line, evenly spaced
    [[1, 5, 10], [2, 7, 20], [3, 4, 45]],  # x looks like the rows' numbers
    [[-10, -10, -90], [10, 10, 90], [-20, 5, 45], [20, -5, -45], [0, 0, 0]],  # the last is the mean and the sum
]
NAMES = {  # those that say which column is which
    "pairs": [("x", "y"), ("Input", "Output"), ("theta_in", "theta_out"), ("θ1", "θ4")],
    "points": [("x", "y"), ("X pos", "Y pos"), ("Px", "Py"), ("Horizontal", "Vertical"), ("Point A x", "Point A y")],
    "poses": [("x", "y", "angle"), ("X", "Y", "θ"), ("x1", "y1", "Rotation"), ("xB", "yB", "phi")],
}
VAGUE_NAMES = {"pairs": ("phi", "psi"), "points": ("u", "w"), "poses": ("a", "b", "phi")}
LENGTHS = {"mm": 1, "cm": 10, "meters": 1000, "in": 25.4, "inches": 25.4, "ft": 304.8}
ANGLES = {"deg": 1, "°": 1, "rad": math.degrees(1), "radians": math.degrees(1)}
TITLES = [["Foot path"], ["Trial 3 of 5"], ["# made 2024-05-01"], ["Scale", 2.5], ["Origin", 10, 20], ["Walker", "v2"]]
FOOTERS = [["Source: lab book"], ["Checked", "JB"], ["# 5 rows"], ["Measured on 3 May 2024"]]


class Column(NamedTuple):
    heading: str
    unit: str
    cells: list


def own_columns(rng, kind, rows, names, with_units):
    length = rng.choice(list(LENGTHS))
    columns = []
    for i, name in enumerate(names):
        is_angle = kind == "pairs" or i == 2
        unit = rng.choice(list(ANGLES)) if is_angle else length
        size = (LENGTHS | ANGLES)[unit] if with_units else 1
        columns.append(Column(name, unit if with_units else "", [row[i] / size for row in rows]))
    return columns


def other_columns(rng, count, has_header):
    others = [Column("name", "", [f"P{i}" for i in range(count)]), Column("note", "", ["ok"] * count)]
    if has_header:
        others.append(Column(rng.choice(["No.", "index", "frame"]), "", list(range(1, count + 1))))
        others.append(Column("time", "", [i / 4 for i in range(count)]))
        others.append(Column("speed", "", [rng.randint(1, 99) for _ in range(count)]))
    return rng.sample(others, rng.randint(0, 2))


def dressed(rng, kind, rows):
    """The lines of a table, each a list of texts, numbers, and numbers with units."""
    header = rng.choice(["clear", "clear", "vague", None])
    units_at = rng.choice(["heading", "row", "cells", None] if header else ["cells", None])
    names = rng.choice(NAMES[kind]) if header == "clear" else VAGUE_NAMES[kind]
    columns = own_columns(rng, kind, rows, names, bool(units_at))
    if header == "clear":
        rng.shuffle(columns)
    for other in other_columns(rng, len(rows), bool(header)):
        columns.insert(rng.randint(0, len(columns)), other)

    lines = rng.sample(TITLES, rng.randint(0, 3)) + [[]] * rng.randint(0, 1)
    if header:
        form = rng.choice(["{} ({})", "{} [{}]"]) if units_at == "heading" else "{}"
        lines.append([form.format(each.heading, each.unit) if each.unit else each.heading for each in columns])
    if units_at == "row":
        lines.append([f"[{each.unit or '-'}]" for each in columns])
    for i in range(len(rows)):
        lines.append([(each.cells[i], each.unit) if units_at == "cells" else each.cells[i] for each in columns])
        if rng.random() < 0.05:
            lines.append([])
    if columns[0].heading == "name" and rng.random() < 0.5:
        lines.append([rng.choice(["Mean", "Total"]), *[7.5] * (len(columns) - 1)])
    return lines + [[]] * rng.randint(0, 1) + rng.sample(FOOTERS, rng.randint(0, 2))


def text_of(cell, decimal):
    if isinstance(cell, tuple):
        return f"{text_of(cell[0], decimal)} {cell[1]}".strip()
    return cell if isinstance(cell, str) else f"{cell:.12g}".replace(".", decimal)


def save(rng, lines, path):
    if rng.random() < 0.1:
        book = openpyxl.Workbook()
        margin = [None] * rng.randint(0, 2)
        for line in lines:
            book.active.append(margin + [text_of(cell, ".") if isinstance(cell, tuple) else cell for cell in line])
        book.save(path)
        return
    separator = rng.choice([",", ", ", ";", "\t", " | ", "   "])
    decimal = "." if "," in separator else rng.choice(".,")
    ending = rng.choice(["\n", "\r\n"])
    text = ending.join(separator.join(text_of(cell, decimal) for cell in line) for line in lines)
    path.write_bytes(text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))


@pytest.mark.parametrize("kind", NAMES)
def test_any_dress_gives_the_same_rows_or_a_question(tmp_path, kind):
    questions = 0
    for seed in range(DRESSES):
        rng = random.Random(f"{kind} {seed}")
        rows = [row[: len(VAGUE_NAMES[kind])] for row in rng.choice(TABLES)]
        lines = dressed(rng, kind, rows)
        save(rng, lines, tmp_path / "table")
        try:
            table = read_table(tmp_path / "table", kind)
        except FileError as error:
            assert isinstance(error.__cause__, Question), (seed, lines)
            questions += 1
            continue
        found = np.array(table.rows)
        found[:, :2] *= MILLIMETRES[table.units or "mm"]
        assert found.shape == np.shape(rows), (seed, lines)
        assert np.allclose(found, rows, atol=1e-8), (seed, lines)
    assert questions < DRESSES / 10
