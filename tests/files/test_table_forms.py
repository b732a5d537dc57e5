"""Tables as people and programs save them. Each gives the rows that were meant, or a question."""

import json
import math

import numpy as np
import openpyxl
import pytest
from openpyxl.styles import Font

from linkstudio import FileError, LinkStudioWarning, load_task, read_table
from linkstudio.files.tables import Question, parse_table

POINTS = [[10.5, 2.25], [20.25, -1.5], [40.5, 0.75], [36, 10]]
ANGLES = [5, 25.5, 70, 95]
POSES = [[*point, angle] for point, angle in zip(POINTS, ANGLES, strict=True)]


def written(layout):
    """The line that has {x} is written once for each pose. Doubled braces stand for single ones."""
    lines = []
    for line in layout.split("\n"):
        if "{x}" not in line:
            lines.append(line)
            continue
        for i, (x, y, a) in enumerate(POSES):
            polar = round(math.degrees(math.atan2(y, x)), 2)
            others = {"i": i, "n": i + 1, "t": f"{i / 30:.3f}", "name": "ABCD"[i], "w": [3.5, -1, 8, 2][i]}
            lines.append(line.format(x=x, y=y, a=a, rad=math.radians(a), polar=polar, **others))
    return "\n".join(lines)


def same(rows, wanted):
    return np.shape(rows) == np.shape(wanted) and np.allclose(rows, wanted, rtol=1e-12)


@pytest.mark.parametrize(
    "layout",
    [
        "Point A x,Point A y\n{x},{y}",
        "Point A y   Point A x\n{y}   {x}",
        "YDATA,XDATA\n{y},{x}",
        "{x}, {y};",
        "By,Bx\n{y},{x}",
        "posY;posX\n{y};{x}",
        "t,x1,y1\n{t},{x},{y}",
        "Time (s),Vertical,Horizontal\n{t},{y},{x}",
        "t,u,w\n{t},{x},{y}",
        "t,vx,vy,px,py\n{t},{w},{w},{x},{y}",
        "x,y,x (mm/s),y (mm/s)\n{x},{y},{w},{w}",
        "x,y,z\n{x},{y},{a}",
        "x,z\n{x},{y}",
        "x,y,theta\n{x},{y},{polar}",
        "x,y,coupler angle\n{x},{y},{a}",
        "mass A\nt\tx\ty\tr\tθ_{r}\n{t}\t{x}\t{y}\t{w}\t{polar}",
        "{x}\t{y}\t0",
        "{x}\t0\t{y}",
        "0mm {x}mm {y}mm",
        ",0,1\n{i},{x},{y}",
        "x,y\n{x} ± 0.1,{y} ± 0.1",
        "Dx,Dy\n{x},{y}",
        "x,y\n{x},{y}\n26.8,2.9,<- mean",
        "P = [\n{x} {y}\n];\nplot(P(:,1),P(:,2))\nxlim([0 50])",
        "(np.float64({x}), np.float64({y})),",
        "\\left({x},{y}\\right)",
        "p = np.array([[21, 4.5], [40.5, -3], [81, 1.5], [72, 20]]) / 2",
        "P = 0.5*[21 4.5; 40.5 -3; 81 1.5; 72 20];",
        "x = [21 40.5 81 72] / 2;\ny = 0.25 * [9 -6 3 40];",
        "10 1/2\t2¼\n20-1/4\t-1 1/2\n81/2\t3/4\n36\t10",
        "#,x,y\n{n},{x},{y}",
        "#\tx\ty\n#{n}\t{x}\t{y}",
        ",x,y\n{i},{x},{y}",
        "       y      x\n{i}  {y}  {x}",
        '"y" "x"\n"{n}" {y} {x}',
        "y,x\nP{n},{y},{x}",
        "Name y x\nPoint {n} {y} {x}",
        "# y x\n{y} {x}",
        "# y, x\n{y} {x}",
        "% y x\n{y},{x}",
        "#y,x\n{y},{x}",
        "name,x,y,note\n{name},{x},{y},heel at 3 and 4",
        "{name},{x},{y}",
        "date,x,y\n2024-01-0{n},{x},{y}",
        "12:00:0{n};{x};{y}",
        "Scale,2.5\nOrigin,10,20\nSize,3,4\n\nx,y\n{x},{y}",
        "Origin,10,20\n{x},{y}",
        "Trial 3 of 5\n{x} {y}",
        "4-bar linkage, 2024\n{x},{y}",
        "Path of x and y\n{x} {y}",
        "4\n{x} {y}",
        "2024-05-01\nx,y\n{x},{y}\n\n2024-05-02",
        "sep=;\nx;y\n{x};{y}",
        "x,y\n{x},{y}\nSource: lab book, page 12",
        "x,y\n{x},{y}\nEND",
        "x y\n{x} {y}\n4 points in all",
        "x,y\n{x},{y}\n\nScale,2",
        "n,x,y\n{n},{x},{y}\nTotal,107.25,11.5\nMin,10.5,-1.5\nMax,40.5,10",
        "x,y,\n{x},{y},\n26.8,2.9,mean",
        "x,y\n{x},{y}\nMean,26.8,2.9",
        "x,y,,\n{x},{y},,\n,,,scale,2",
        "link,length,mass\ncrank,20,1\nrod,50,2\n\nx,y\n{x},{y}",
        "| x | y |\n|---|--:|\n| {x} | {y} |",
        "\\begin{tabular}{cc}\n$y$ & $x$ \\\\ \\hline\n{y} & {x} \\\\\n\\end{tabular}",
        '"x,y"\n"{x},{y}"',
        "x\t\ty\n{x}\t\t{y}",
        "{name} = ({x}, {y})",
        "{name}({x} | {y})",
        "{n}: ({x}, {y})",
        "(y, x)\n({y}, {x})",
        "x={x}, y={y}",
        "at point  Y= {y}  X= {x}  Z= 0.0",
        "P = [\n{x}, {y}; % knee\n];",
        "np.array([\n [{x}, {y}],\n])",
        "P =\n\n   {x}   {y}\n\n>>",
        "l1 = {(10.5, 2.25), (20.25, -1.5), (40.5, 0.75), (36, 10)}",
        "{{10.5, 2.25}, {20.25, -1.5}, {40.5, 0.75}, {36, 10}}",
        "[(10,5; 2,25), (20,25; -1,5), (40,5; 0,75), (36; 10)]",
        "[10.5 2.25; 20.25 -1.5; 40.5 0.75; 36 10]",
        "[[10.5   2.25]\n [20.25 -1.5 ]\n [40.5   0.75]\n [36.   10.  ]]",
        "y = [2.25 -1.5 ...\n 0.75 10];\nx = [10.5; 20.25; 40.5; 36];",
        "10.5,2.25 20.25,-1.5 40.5,0.75 36,10",
        "Point,1,2,3,4\ny,2.25,-1.5,0.75,10\nx,10.5,20.25,40.5,36",
        json.dumps(POINTS, indent=2),
        json.dumps([{"y": y, "x": x} for x, y in POINTS], indent=2),
        json.dumps({"y": [y for _, y in POINTS], "x": [x for x, _ in POINTS]}),
        "x,y\n{x}," + " " * 60_000 + "{y}",
        "x y\n{x}" + " " * 60_000 + "{y}\n" + " " * 60_000 + "end",
    ],
    ids=lambda layout: layout[:40],
)
def test_points(layout):
    assert same(parse_table(written(layout), "points").rows, POINTS)


@pytest.mark.parametrize(
    "layout",
    [
        "a,b,phi\n{x},{y},{a}",
        "phi,a,b\n{a},{x},{y}",
        "a,x,y\n{a},{x},{y}",
        "Point A x,Point A y,Angle\n{x},{y},{a}",
        "{n},{x},{y},{a}",
        "Position,u,w,turn (°)\n{n},{x},{y},{a}",
        "t,x,y,z,yaw\n{t},{x},{y},0,{a}",
        "crank angle,x,y,coupler angle\n{w},{x},{y},{a}",
        "x,y,angle (radian)\n{x},{y},{rad}",
        "x,y,theta_rad\n{x},{y},{rad}",
        "x,y,angle in radians\n{x},{y},{rad}",
        "angle x pos y pos\n{a} {x} {y}",
        "x,y,angle in rad from the x axis\n{x},{y},{rad}",
        "x,y,angle (counter-clockwise)\n{x},{y},{a}",
        "x,y,angle (deg CW)\n{x},{y},-{a}",
        "x,y,delta\n{x},{y},{a}",
        "x y θ/rad\n{x} {y} {rad}",
        'x,y,"angle\n(rad)"\n{x},{y},{rad}',
        "x,y,angle\n,,rad\n{x},{y},{rad}",
        "x y angle\n[mm] [mm] [rad]\n{x} {y} {rad}",
        "x y angle\nmm mm rad\n{x} {y} {rad}",
        "mm,mm,rad\nx,y,angle\n{x},{y},{rad}",
        "Angles in radians\nx,y,angle\n{x},{y},{rad}",
        "{x} mm {y} mm {rad} rad",
        "(({x}, {y}), {a})",
        "Pose {n}: x = {x} mm, y = {y} mm, angle = {rad} rad",
    ],
)
def test_poses(layout):
    assert same(parse_table(written(layout), "poses").rows, POSES)


@pytest.mark.parametrize(
    "layout", ["{x},{y},{a}", "x,y,theta\n{x},{y},{a}", "crank (rad),x,y\n{rad},{x},{y}", "{a}°,{x},{y}"]
)
def test_timing(layout):
    table = parse_table(written(layout), "points")
    assert same(table.rows, POSES)
    assert table.columns == ["x", "y", "timing"]


@pytest.mark.parametrize(
    "layout",
    [
        "crank (deg),slider (in)\n{x},{y}",
        "phi,psi\n{x},{y}",
        "psi,phi\n{x},{y}",
        "theta (deg),x (mm)\n{x},{y}",
        "t,theta\n{x},{y}",
        "y,x\n{y},{x}",
        "f(x),x\n{y},{x}",
        "theta_out,theta_in\n{y},{x}",
        "Abtriebswinkel,Antriebswinkel\n{y},{x}",
        "输出角,输入角\n{y},{x}",
        "v4,v1\n{y},{x}",
        "Output,Input\nangle,angle\n{y},{x}",
        "Output,Input\nangle (deg),travel (mm)\n{y},{x}",
        "No.,phi,psi\n{n},{x},{y}",
        "time,theta2,theta3,theta4\n{t},{x},{w},{y}",
        "crank,10.5,20.25,40.5,36\nrocker,2.25,-1.5,0.75,10",
    ],
)
def test_pairs(layout):
    assert same(parse_table(written(layout), "pairs").rows, POINTS)


@pytest.mark.parametrize(
    ("layout", "units", "factor"),
    [
        ("x (meters),y (meters)\n{x},{y}", "m", 1),
        ("x [ft],y [ft]\n{x},{y}", "in", 12),
        ("x_in,y_in\n{x},{y}", "in", 1),
        ("x (µm),y (µm)\n{x},{y}", "mm", 0.001),
        ("x_M,y_M\n{x},{y}", None, 1),
        ("x foot,y foot\n{x},{y}", None, 1),
        ("Foot path\n{x} {y}", None, 1),
        ("x (px),y (px)\n{x},{y}", None, 1),
        ('{x}" {y}"', "in", 1),
        ("{x}cm\t{y}cm\t0cm", "cm", 1),
        ("All dimensions in inches\nx,y\n{x},{y}", "in", 1),
        ("Position (cm),\nx,y\n{x},{y}", "cm", 1),
        ("Units,in\nx,y\n{x},{y}", "in", 1),
        ("x,y,unit\n{x},{y},cm", "cm", 1),
        ("Crank (in),2.5\nx,y\n{x},{y}", None, 1),
    ],
)
def test_units_of_length(layout, units, factor):
    table = parse_table(written(layout), "points")
    assert same(table.rows, factor * np.array(POINTS))
    assert table.units == units


@pytest.mark.parametrize(
    ("kind", "layout", "words"),
    [
        ("points", "{t},{x},{y}", "x, y and timing; or x, y and z; or time, x and y"),
        ("points", "{x},5,{y}", "x, y and z"),
        ("points", "{n},{x},{y}", "row numbers or x"),
        ("points", "x,y,z\n{x},0,{y}", "plane"),
        ("points", "x1,y1,x2,y2\n{x},{y},{a},{w}", r"1 \('x1'\) and 3 \('x2'\)"),
        ("points", "{n}. {x}, {y}", "row numbers or x"),
        ("points", "knee y and knee x\n{y} {x}", "a title, or a header"),
        ("points", "p,x,y\n{name},{x},{y}\nMean of all,26,2", "2 to 6, or 2 to 5"),
        ("points", "p,x,y\n{n},{x},{y}\nCentre,26,2", "2 to 6, or 2 to 5"),
        ("points", "r,theta\n{x},{a}", "radius and an angle"),
        ("points", "t,x\n{t},{x}", "which give y"),
        ("points", "x,y\n{x},{y}\n\nx,y\n{x},{w}", "2 to 5 and 8 to 11"),
        ("points", "x,y\n{x},{y}\nReturn stroke\n{x},{w}", "2 to 5 and 7 to 10"),
        ("points", "x,y\n{x},{y}\n\n107.25,11.5", "2 to 7, or 2 to 5"),
        ("points", "x,y\n{x},{y}\nfour,3", "Row 6, column 1"),
        ("points", "x,y\nfour,3\n{x},{y}", "Row 2, column 1"),
        ("points", "n,x,y\n{name},{x},{y}\nE,3,four", "Row 6, column 3"),
        ("points", "Origin,10,20\nP{n},{x},{y}", "1 to 5, or 2 to 5"),
        ("points", "1O.5,3\n{x},{y}", "Row 1, column 1"),
        ("points", "x,y\n{x},{y}\n3 4", "Row 6, column 1"),
        ("points", "x,y\n{x},{y}\n10²,4", "Row 6, column 1"),
        ("points", "x,y\n{x},{y}\n1,5,4", "Row 6 has more cells"),
        ("points", "({x}, {y})\n(a, 4)\n(1, 2)", "Row 5"),
        ("points", "x (0.1 mm),y (0.1 mm)\n{x},{y}", "factor"),
        ("points", "   1.0e+03 *\n\n{x} {y}", "common factor"),
        ("points", "10.S,3\n{x},{y}", "Row 1, column 1 has '10.S'"),
        ("points", "1 1/2?\t2 1/4?\n3 1/2?\t4 1/4?", "Row 1, column 1"),
        ("points", "x,y\n{x},{y}\nsqrt(2),sqrt(3)", "Row 6, column 1"),
        ("points", "x,y\n{x},{y}\n1/0,2", "Row 6, column 1"),
        ("points", "Range,Azimuth\n{x},{a}", "radius and an angle"),
        ("points", "np.array([\n[{x}, {y}],\n]) * scale", "calculation"),
        ("points", "P = [\n{x} {y}\n] + 10;", "calculation"),
        ("points", "marker,x,y\nheel,{x},{y}\ntoe,{x},{w}", "2 separate"),
        ("points", "marker,x,y" + "\nheel,1,2\ntoe,8,9" * 3, "in turn"),
        ("poses", "{n},{x},{y}", "row numbers"),
        ("poses", "x,y,z\n{x},{y},{a}", "which give angle"),
        ("poses", "{x}mm {y}mm 0mm", "no unit for angle"),
        ("pairs", "rocker,crank\n{y},{x}", "by the order.*by its name"),
    ],
)
def test_two_readings_or_a_fault_are_named(kind, layout, words):
    with pytest.raises(FileError, match=words):
        parse_table(written(layout), kind)


@pytest.mark.parametrize(
    ("kind", "layout"),
    [
        ("points", "0,1\n{x},{y}"),
        ("points", "4 2\n{x} {y}"),
        ("points", "x,y\n{x},{y}\n\n0,0,pivot A\n50,0,pivot B"),
        ("points", "0,0,pivot\n\n{x},{y}"),
        ("points", "Altitude,Distance\n{y},{x}"),
        ("points", "Δx,Δy\n{x},{y}"),
        ("points", "{t},{x},{y}"),
        ("points", "run,x,y\n7,{x},{a}\n8,{x},{y}"),
        ("points", "frame,x,y\n{n},{x},{y}\n{n},{x},{a}"),
        ("points", "{x} {y}\n\n\n{x} {a}"),
        ("points", "{x} {y}\n\n{x} {w}"),
        ("pairs", "Travel (mm),Crank (deg)\n{y},{x}"),
        ("pairs", "Follower,Cam\n{y},{x}"),
    ],
)
def test_a_question_offers_the_rows_that_were_meant(tmp_path, kind, layout):
    (path := tmp_path / "table").write_text(written(layout), "utf-8")
    with pytest.raises(Question) as asked:
        parse_table(written(layout), kind)
    assert any(same(read_table(path, kind, **answer.choices).rows, POINTS) for answer in asked.value.answers)


@pytest.mark.parametrize(
    ("kind", "text", "rows"),
    [
        ("points", "1' 6\"\t2'-3 1/2\"\n-3'\t0' 4\"", [[18, 27.5], [-36, 4]]),
        ("points", "1' 6\" 2 ft\n3' 1\" 4'", [[18, 24], [37, 48]]),
        ("points", "π/2,1\n2pi,0", [[math.pi / 2, 1], [math.tau, 0]]),
        ("points", "x,y (down)\n1,2\n3,-4", [[1, -2], [3, 4]]),
        ("points", "0,1\n1,2.7\n2,4\n3,5.5", [[0, 1], [1, 2.7], [2, 4], [3, 5.5]]),
        ("pairs", "0,0\nπ/6,-3*pi/4\n1,0.5π", [[0, 0], [30, -135], [math.degrees(1), 90]]),
        ("pairs", "10°30',-20°15'36\"\n20°,5° 6′", [[10.5, -20.26], [20, 5.1]]),
    ],
)
def test_numbers_as_they_are_written(kind, text, rows):
    assert same(parse_table(text, kind).rows, rows)


def test_one_curve_stays_whole_over_a_gap_or_a_change_of_phase():
    lines = [f"{'stance' if i < 4 else 'swing'},{i},{i * i}" for i in range(8)]
    table = parse_table("\n".join(["phase,x,y", *lines[:4], "", *lines[4:]]), "points")
    assert table.rows == [[i, i * i] for i in range(8)]
    assert "gap before row 7" in table.notes[-1]


def test_headings_that_are_not_understood_are_said():
    assert parse_table("Ut,Inn\n1,2\n3,5", "pairs").notes == ("Took 'Ut' as the input and 'Inn' as the output.",)


def test_what_was_skipped_is_said():
    table = parse_table(written("Trial 3\nname,x,y,z\n{name},{x},{y},0\nMean,26.8,2.9,0"), "points")
    assert table.notes == (
        "Skipped rows 1 ('Trial 3') and 7 ('Mean 26.8 2.9 0').",
        "Skipped columns 1 ('name') and 4 ('z').",
    )
    rows, columns, units, source, closed = table
    assert (rows, columns, units, source, closed) == (POINTS, ["x", "y"], None, "commas", False)


def workbook(path, sheets, active=0, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
        sheet.cell(1, 300).font = Font(bold=True)
    book.active = active
    book.save(path)
    return path


def test_the_sheet_is_the_active_one_or_the_one_with_the_table(tmp_path):
    path = tmp_path / "book.xlsx"
    data, old, notes = [["x", "y"], *POINTS], [["x", "y"], [1, 2], [3, 5]], [["Origin", 1, 2], ["Size", 3, 4]]
    assert read_table(workbook(path, {"Old": old, "New": data}, active=1), "points").rows == POINTS
    assert read_table(path, "points", sheet="old").rows == read_table(path, "points", sheet=1).rows == old[1:]
    table = read_table(workbook(path, {"Notes": notes, "Old": old, "New": data}, hidden=["Old"]), "points")
    assert (table.rows, table.notes) == (POINTS, ("Read the sheet 'New', and not 'Notes' and 'Old' (hidden).",))
    with pytest.raises(FileError, match="'Old' and 'New'"):
        read_table(workbook(path, {"Notes": notes, "Old": old, "New": data}), "points")


def test_a_sheet_of_text_numbers_and_formulas(tmp_path):
    path = tmp_path / "book.xlsx"
    assert read_table(workbook(path, {"S": [[1.234, "2,5"], [3, 4.5]]}), "points").rows == [[1.234, 2.5], [3, 4.5]]
    assert read_table(workbook(path, {"S": [["x;y"], ["1;2"], ["3;5"]]}), "points").rows == [[1, 2], [3, 5]]
    with pytest.raises(FileError, match="Row 3, column 1 has '=A2"):
        read_table(workbook(path, {"S": [[0, 1], [1, 2], ["=A2+1", "=B2+1"]]}), "points")


def test_a_number_format_may_show_the_unit(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([1.5, 2, math.pi])
    for cell, code in zip(book.active[1], ['0.0" cm"', r"0\ \m\m", '0.00 "rad";-0.00 "rad"'], strict=True):
        cell.number_format = code
    book.save(tmp_path / "book.xlsx")
    table = read_table(tmp_path / "book.xlsx", "poses")
    assert same(table.rows, [[1.5, 0.2, 180]])
    assert table.units == "cm"


def test_a_task_states_the_choices_and_is_told_what_was_skipped(tmp_path):
    (tmp_path / "log.csv").write_text(written("p,q,r,s\n{x},{w},{w},{w}\nsecond try\n{rad},{y},{w},{x}"))
    choices = {"rows": [7, 10], "columns": {"x": 4, "y": 2, "angle": 1}, "units": "cm", "angles": "rad"}
    (tmp_path / "task.json").write_text(json.dumps({"task": "motion", "poses": {"file": "log.csv", **choices}}))
    with pytest.warns(LinkStudioWarning, match="log.csv: Skipped"):
        task = load_task(tmp_path / "task.json")
    assert same(task["poses"], POSES)
    assert task["units"] == "cm"


def test_choices_overrule_the_file(tmp_path):
    (path := tmp_path / "table.csv").write_text(written("x (mm),y (mm)\n{y},{x}"))
    table = read_table(path, "points", columns={"x": "y", "y": "X (mm)"}, units="in")
    assert (table.rows, table.units) == (POINTS, "in")
    path.write_text("10.5,20.25,40.5,36\n2.25,-1.5,0.75,10")
    assert read_table(path, "points", transposed=True).rows == POINTS


@pytest.mark.parametrize(
    "choice",
    [
        {"sheet": 1},
        {"rows": 3},
        {"rows": [9, 2]},
        {"columns": ["x", "y"]},
        {"columns": {"x": 1}},
        {"columns": {"x": 1, "y": 1}},
        {"columns": {"x": 0, "y": 1}},
        {"columns": {"x": 1, "y": 9}},
        {"columns": {"x": "u", "y": 2}},
        {"units": ["mm"]},
        {"colour": "red"},
        {"file": 3},
    ],
    ids=str,
)
def test_a_bad_choice_is_refused(tmp_path, choice):
    (tmp_path / "table.csv").write_text(written("x,y\n{x},{y}"))
    (tmp_path / "task.json").write_text(json.dumps({"task": "path", "points": {"file": "table.csv", **choice}}))
    with pytest.raises(FileError):
        load_task(tmp_path / "task.json")
