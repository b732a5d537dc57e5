import json
from pathlib import Path

import ezdxf
import numpy as np
import openpyxl
import pytest

from linkstudio import FileError, load_task, read_table
from linkstudio.files.tables import parse_table

ROWS = [[1.5, -2, 30], [1200.25, 4, 45.5]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "1.5,-2,30\n1200.25,4,45.5",
        "Poses für the lid\r\n\r\nX;Y;Angle\r\n1,5;-2;30°\r\n;;\r\n1.200,25;4;45,5°\r\n",
        "angle (deg)\ty [mm]\tx (mm)\n30\t-2\t1.5\n45.5\t4\t1,200.25",
        "  1.5   -2   30\n\n 1200.25  4  45.5  \n",
        'No,x,y,theta,note\n1,"1,5",-2,30,start\n2,"1200,25",4,"45,5",end',
        "# made by a script\nx y angle\n1,5 -2 30\n1200,25 4 45,5",
    ],
)
def test_tables_as_people_save_them(tmp_path, text, encoding):
    (path := tmp_path / "poses.txt").write_bytes(text.encode(encoding))
    assert read_table(path, "poses").rows == ROWS


def test_units_in_the_header_are_converted():
    table = parse_table("x (in), y (mm), angle (rad)\n1, 25.4, 3.141592653589793", "poses")
    assert (table.rows, table.units) == ([pytest.approx([1, 1, 180])], "in")


def test_a_workbook_and_a_task_that_refers_to_it(tmp_path):
    book = openpyxl.Workbook()
    for row in (["My poses"], [], ["x (cm)", "y (cm)", "Angle"], *ROWS):
        book.active.append(row)
    book.save(tmp_path / "poses.xlsx")
    (tmp_path / "task.json").write_text(json.dumps({"task": "motion", "poses": "poses.xlsx"}))
    assert load_task(tmp_path / "task.json") == {"task": "motion", "poses": ROWS, "units": "cm"}


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("x,y\n1,2\n3,four", "Row 3, column 2 has 'four'"),
        ("x;y\n1;2\n3;", "Row 3, column 2 is empty"),
        ("1,234\t5\n2,345\t6", "decimals or thousands"),
        ("1,5,2,5\n3,5,4,5", "4 columns"),
        ("x,y\n1,2\n3,(4.5)", "Row 3, column 2"),
        ("x,y\n#DIV/0!,2\n3,4", "Row 2, column 1"),
        ("x,y\nn/a,n/a\n3,4", "Row 2, column 1"),
        ("just words", "no row of numbers"),
        ("1,2\n" * 200_001, "limit"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_or_ambiguous_table_is_named(text, reason):
    with pytest.raises(FileError, match=reason):
        parse_table(text, "points")


def test_an_svg_gives_its_longest_line_in_millimetres_with_y_up():
    table = read_table(Path(__file__).parent / "samples" / "loop.svg", "points")
    assert abs(np.array(table.rows) @ [1, 1j] - (50 - 20j)) == pytest.approx(15, abs=0.01)
    assert (table.closed, table.units, table.source) == (True, "mm", "the longest of 2 lines")


@pytest.mark.parametrize(("ending", "encoding"), [("\n", "utf-8"), (" \r\n", "utf-16"), ("\r", "cp1252")])
def test_a_dxfs_lines_and_arcs_are_joined_in_any_order(tmp_path, ending, encoding):
    document = ezdxf.new(units=1)
    space = document.modelspace()
    space.add_line((0, 1), (4, 1))
    space.add_line((0, -1), (4, -1))
    space.add_arc((4, 0), 1, -90, 90)
    document.saveas(path := tmp_path / "hook.dxf")
    path.write_bytes(path.read_text().replace("\n", ending).encode(encoding))
    table = read_table(tmp_path / "hook.dxf", "points")
    z = np.array(table.rows) @ [1, 1j]
    assert abs(z - z.real.clip(0, 4)) == pytest.approx(1, abs=1e-3)
    assert (abs(z[0] - z[-1]), table.closed, table.units) == (pytest.approx(2), False, "in")
