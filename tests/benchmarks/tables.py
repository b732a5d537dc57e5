"""Reading and writing tables: ten times the rows should take ten times the time and memory."""

import cmath
import itertools
import math
import tempfile
from functools import partial
from pathlib import Path

import openpyxl

from linkstudio import example, export, read_table
from tests.benchmarks.timing import peak_memory, side_by_side, slower


def reading(suffix, folder, count):
    path, rows = folder / f"{count}{suffix}", [["x", "y"], *([i / 7, i * i / 13] for i in range(count))]
    if suffix == ".csv":
        path.write_text("".join(f"{x};{y}\n".replace(".", ",") for x, y in rows))
    else:
        sheet = (book := openpyxl.Workbook(write_only=True)).create_sheet()
        for row in rows:
            sheet.append(row)
        book.save(path)
    return partial(read_table, path, "points")


def drawing(folder, count):
    corners = [cmath.rect(400, math.tau * i / count) for i in range(count + 1)]
    lines = "".join(f'<path d="M{a.real} {a.imag}L{b.real} {b.imag}"/>' for a, b in itertools.pairwise(corners))
    path = folder / f"{count}.svg"
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg">{lines}</svg>')
    return partial(read_table, path, "points")


def writing(folder, count):
    return partial(export, example("crank-rocker"), folder / "out.csv", "io", steps=count)


def measure():
    with tempfile.TemporaryDirectory() as folder:
        for name, make in (
            ("reading CSV", partial(reading, ".csv")),
            ("reading xlsx", partial(reading, ".xlsx")),
            ("writing CSV", writing),
        ):
            large, small = (make(Path(folder), count) for count in (100_000, 10_000))
            yield f"{name}, 100,000 rows beside 10,000", slower(*side_by_side(large, small, rounds=2)), "about 10×"
            yield "the same, memory", f"{peak_memory(large) / peak_memory(small):.1f}×", "about 10×"
        large, small = (drawing(Path(folder), count) for count in (10_000, 1_000))
        yield "reading SVG, 10,000 lines beside 1,000", slower(*side_by_side(large, small, rounds=2)), "about 10×"
        yield "the same, memory", f"{peak_memory(large) / peak_memory(small):.1f}×", "about 10×"
