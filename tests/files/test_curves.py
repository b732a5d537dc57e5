"""Drawings as programs save them. Each holds a known curve, which the points are measured against."""

import io
import random
from itertools import pairwise

import ezdxf
import numpy as np
import pytest
import svgelements

from linkstudio import FileError, load_task, read_table
from linkstudio.files.curves import is_drawing, read_drawing
from linkstudio.files.curves.svg_paths import STEPS, subpaths

PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
OVAL = '<ellipse cx="30" cy="50" rx="20" ry="10" {}/>'
SEEN = OVAL.format('fill="none" stroke="black"')
BIG = '<circle cx="50" cy="50" r="45" {}/>'


def svg(body, page=PAGE, before=""):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f"{before}<svg {spaces} {page}>{body}</svg>".encode()


def dxf(document):
    text = io.StringIO()
    document.write(text)
    return text.getvalue().encode(document.output_encoding, "dxfreplace")


def outline(data, number=None):
    assert is_drawing(data)
    return read_drawing(data).outline(number)


def assert_is_oval(found, centre=30 - 50j):
    z = found.points - centre
    assert np.hypot(z.real / 20, z.imag / 10) == pytest.approx(1, abs=3e-3)
    assert (np.ptp(z.real), np.ptp(z.imag), found.closed) == (pytest.approx(40, 0.01), pytest.approx(20, 0.01), True)


def assert_is_slot(found, scale=1):
    """40 by 20, with round ends."""
    z = found.points / scale
    assert abs(z - z.real.clip(10, 30) - 10j) == pytest.approx(10, abs=0.03)
    assert abs(z - np.roll(z, 1)) == pytest.approx((40 + 20 * np.pi) / len(z), abs=0.05)
    assert found.closed


def add_slot(space, **attributes):
    space.add_line((10, 0), (30, 0), attributes)
    space.add_line((10, 20), (30, 20), attributes)
    space.add_arc((30, 10), 10, -90, 90, dxfattribs=attributes)
    space.add_arc((10, 10), 10, 90, 270, dxfattribs=attributes)


@pytest.mark.parametrize(
    ("beside", "said"),
    [
        (BIG.format('fill="none"'), "unpainted"),
        (BIG.format('style="fill:#000;fill-opacity:0;stroke:rgba(0,0,0,0)"'), "unpainted"),
        ("<style>/* a */ .st0,.b{fill:none} circle{fill:red}</style>" + BIG.format('class="a st0"'), "unpainted"),
        ("<style>#l circle{display:none}</style><g id='l'><g>" + BIG.format("") + "</g></g>", "hidden"),
        ('<g style="display:none">' + BIG.format('display="inline"') + "</g>", "hidden"),
        ('<g opacity="0.0">' + BIG.format("") + "</g>", "hidden"),
        ('<g visibility="hidden">' + BIG.format("") + "</g>", "hidden"),
        ("<mask>" + BIG.format("") + "</mask>", "masks"),
        ("<marker>" + BIG.format("") + "</marker>", "markers"),
        ("<defs><clipPath>" + BIG.format("") + "</clipPath></defs>", "clipping"),
        ("<symbol>" + BIG.format("") + "</symbol><text>A</text>", "text"),
        ('<g id="g"><use href="#g"/></g>', "clones without"),
        ('<rect width="100%" height="100%" fill="#eee"/>', "frame"),
        ('<rect width="90" height="70" rx="5" fill="#FFF"/>', "background"),
        ('<path d="M5 5H95V95H5Z M95 80H20V95" fill="none" stroke="red"/>', "frame"),
        ('<rect width="100" height="100" rx="8" fill="navy"/>', "frame"),
        ('<path d="M0 0H90V45H0z" style="fill: #ffffff"/>', "background"),
        ('<path d="M-90 50H190" stroke="red"/>', "straight"),
        (SEEN + '<image href="a.png"/>', "pictures"),
    ],
)
def test_what_an_svg_does_not_show_as_a_curve_is_passed_over_and_named(beside, said):
    found = outline(svg(beside + SEEN))
    assert_is_oval(found)
    assert said in " ".join(found.notes)


@pytest.mark.parametrize(
    "data",
    [
        svg(SEEN, 'width="10cm" viewBox="0 0 100 50"'),
        svg(SEEN, 'height="50mm" width="100%" viewBox="0,0,100,50"'),
        svg(f'<g transform="translate(-60 7)">{SEEN}</g>', 'width="200mm" height="100mm" viewBox="-10 7 100 100"'),
        svg(
            '<circle cx="15" cy="50" r="10"/>', 'width="2mm" height="1mm" viewBox="0 0 1 1" preserveAspectRatio="none"'
        ),
        svg('<ellipse cx="30mm" cy="5cm" rx="20mm" ry="1cm"/>', ""),
        svg(
            '<g transform="translate(30 50) scale(2 1) rotate(33)">'
            '<path d="M10 0A10 10 0 1 1 0-10a10 10 0 0110 10"/></g>'
        ),
        svg('<ellipse cx="50" cy="70" rx="10" ry="20" style="transform:rotate(90deg);transform-origin:center"/>'),
        svg('<path id="h" d="M30 40A20 10 0 0 0 30 60"/><use xlink:href="#h" transform="matrix(-1,0,0,1,60,0)"/>'),
        svg(
            '<symbol id="s" viewBox="-2 -1 4 2"><ellipse rx="2" ry="1"/></symbol>'
            '<use href="#s" x="10" y="40" width="40" height="20"/>'
        ),
        svg('<defs><ellipse id="e" rx="20" ry="10"/><use id="u" href="#e" x="30"/></defs><use href="#u" y="50"/>'),
        svg('<svg x="10" y="30" width="40" height="40" viewBox="0 0 4 2"><ellipse cx="2" cy="1" rx="2" ry="1"/></svg>'),
        svg('<g visibility="hidden">' + OVAL.format('visibility="visible"') + "</g>"),
        svg(OVAL.format('fill="none"')),
        svg(
            f'<switch><foreignObject requiredExtensions="&ns;"/><g>{SEEN}</g></switch>',
            before='<!DOCTYPE svg [<!ENTITY ns "urn:a">]>',
        ),
        svg(SEEN, before=f"<!-- {'licence ' * 900} -->"),
        svg(SEEN).decode().encode("utf-16"),
    ],
    ids=lambda data: str(len(data)),
)
def test_an_svgs_scales_clones_and_viewports_put_the_curve_in_its_place(data):
    assert_is_oval(outline(data))


def test_a_skewed_circle_is_the_circle_skewed():
    z = outline(svg('<circle r="10" transform="skewX(45)"/>')).points
    assert np.hypot(z.real + z.imag, z.imag) == pytest.approx(10, abs=0.01)


def test_a_plate_with_holes_is_no_frame_and_any_outline_can_be_chosen():
    data = svg('<rect x="10" y="10" width="60" height="30"/><circle cx="20" cy="20" r="3"/>')
    assert np.ptp(outline(data).points.real) == pytest.approx(60)
    assert abs(outline(data, 2).points - (20 - 20j)) == pytest.approx(3, abs=1e-3)
    for number in (0, 3, True, "1"):
        with pytest.raises(FileError, match="from 1 to 2"):
            outline(data, number)


@pytest.mark.parametrize("seed", range(40))
def test_a_loop_survives_what_touches_or_repeats_it_and_small_gaps(seed):
    chance = random.Random(seed)
    steps = chance.choice([2, 6, 40])
    turn = np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 20 * steps + 1))
    right = [30 + 10j + 10 * turn[20 * i : 20 * i + 21] for i in range(steps)]
    pieces = [np.array([10, 30 + 0j]), *right]
    pieces += [40 + 20j - each for each in pieces]
    for i in chance.sample(range(len(pieces)), chance.randrange(3)):
        pieces[i] = np.append(pieces[i][:-1], pieces[i][-1] + 0.01 * 1j ** chance.randrange(4))
    pieces += chance.choices(pieces, k=chance.randrange(3))
    touching = [
        [10, 10 + 20j],
        [10j, 40 + 10j],
        [30, 30 - 9j],
        [10, 20],
        [20, 30],
        [30 + 20j, 10],
        [40 + 10j, 55 + 10j],
    ]
    pieces += [np.array(each, complex) for each in chance.sample(touching, chance.randrange(5))]
    chance.shuffle(pieces)
    lines = [" ".join(f"{z.real:.6f},{-z.imag:.6f}" for z in each[:: chance.choice([1, -1])]) for each in pieces]
    assert_is_slot(outline(svg("".join(f'<polyline points="{each}"/>' for each in lines))))


def test_a_figure_of_eight_in_pieces_stays_one_loop():
    document = ezdxf.new(units=4)
    t = np.linspace(0, 2 * np.pi, 201)
    corners = np.column_stack([20 * np.sin(t), 10 * np.sin(2 * t)]).round(9)
    for i in np.random.default_rng(1).permutation(200):
        document.modelspace().add_line(corners[i], corners[i + 1])
    found = outline(dxf(document))
    assert (found.source, found.closed, np.ptp(found.points.real)) == ("the drawing", True, pytest.approx(40, 0.01))


def test_an_open_curve_keeps_its_direction_and_its_opening():
    found = outline(svg('<path d="M10 10H50V30H10V11"/>'))
    assert (found.points[0], found.points[-1], found.closed) == (
        pytest.approx(10 - 10j),
        pytest.approx(10 - 11j),
        False,
    )


@pytest.mark.parametrize("version", ["R12", "R2018"])
@pytest.mark.parametrize("hide", ["off", "freeze"])
@pytest.mark.parametrize(("shown", "hidden"), [("Tracé", "Tracè"), ("外形", "補助")])
def test_layers_that_are_off_or_frozen_are_ignored_in_any_language(version, hide, shown, hidden):
    document = ezdxf.new(version)
    getattr(document.layers.add(hidden), hide)()
    document.modelspace().add_circle((0, 0), 90, {"layer": hidden})
    add_slot(document.modelspace(), layer=shown)
    found = outline(dxf(document))
    assert_is_slot(found)
    assert "off or frozen (1)" in found.notes[0]


def test_nested_blocks_are_scaled_turned_and_mirrored():
    document = ezdxf.new(units=4)
    document.blocks.new("disc", base_point=(3, 4)).add_circle((3, 4), 5)
    document.blocks.new("turned").add_blockref("disc", (0, 0), {"rotation": 30, "xscale": -1})
    document.blocks["turned"].add_blockref("turned", (0, 0))
    document.modelspace().add_blockref("turned", (30, -50), {"xscale": 2, "yscale": 4, "rotation": 90})
    document.layers.add("frozen").freeze()
    document.modelspace().add_blockref("disc", (0, 0), {"xscale": 50, "layer": "frozen"})
    assert_is_oval(outline(dxf(document)))


def test_a_sheets_frame_title_block_and_centre_lines_are_not_the_target():
    document = ezdxf.new(units=4, setup=["linetypes"])
    space = document.modelspace()
    add_slot(space)
    corners = [(-50, -90), (227, -90), (227, 100), (-50, 100)]
    for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
        space.add_line(start, end)
    space.add_lwpolyline([(47, -90), (47, -50), (227, -50)])
    space.add_circle((20, 10), 40, {"linetype": "CENTER"})
    space.add_text("Cam")
    assert_is_slot(outline(dxf(document)))


def test_feet_become_inches_and_a_binary_dxf_is_read():
    document = ezdxf.new(units=2)
    add_slot(document.modelspace())
    data = io.BytesIO()
    document.write(data, fmt="bin")
    found = outline(data.getvalue())
    assert_is_slot(found, scale=12)
    assert found.units == "in"


def test_a_closed_spline_through_points_on_the_front_plane_is_a_loop():
    document = ezdxf.new(units=4)
    t = np.linspace(0, 2 * np.pi, 36, endpoint=False)
    document.modelspace().add_spline(np.column_stack([20 * np.cos(t), 0 * t, 10 * np.sin(t)])).closed = True
    found = outline(dxf(document))
    assert_is_oval(found, centre=0)
    assert "xz plane" in found.notes[0]


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ('<circle r="1"/>' * 70_000, "more shapes and groups than the limit"),
        ('<circle r="1"/>' * 6_000, "more lines and arcs than the limit"),
        (f'<path d="M{"1 2 " * 200_000}"/>', "more lines and arcs than the limit"),
        ('<g id="0"/>' + "".join(f'<g id="{i + 1}">' + f'<use href="#{i}"/>' * 9 + "</g>" for i in range(9)), "clones"),
        ("<text>A</text>", r"no line or curve. Ignored: text \(1\)"),
        ('<circle r="wide"/>', "'wide' is not a length"),
    ],
    ids=range(6),
)
def test_a_drawing_that_cannot_be_read_is_refused_with_its_cause(body, reason):
    with pytest.raises(FileError, match=reason):
        read_drawing(svg(body))


@pytest.mark.parametrize(("count", "noise"), [(50, 0.004), (400, 0.004), (2000, 0.0005)])
def test_a_finely_divided_loop_whose_ends_were_rounded_apart_is_whole(count, noise):
    t = np.linspace(0, 2 * np.pi, count + 1)
    corners = np.column_stack([30 + 10 * np.cos(t), 50 + 10 * np.sin(t)])
    ends = np.hstack([corners[:-1], corners[1:]]) + np.random.default_rng(0).uniform(-noise, noise, (count, 4))
    found = outline(svg("".join('<path d="M{} {} {} {}"/>'.format(*each) for each in ends)))
    assert (found.source, found.closed) == ("the drawing", True)
    assert abs(found.points - (30 - 50j)) == pytest.approx(10, abs=0.03)
    assert "Closed gaps" in found.notes[0]


@pytest.mark.parametrize("gap", [0, 0.01])
def test_a_loop_of_steps_shorter_than_its_gap_is_closed(gap):
    corners = 10 * np.exp(1j * np.linspace(0, 2 * np.pi - gap / 10, 8000)) - 30
    found = outline(svg("".join(f'<path d="M{a.real} {a.imag} {b.real} {b.imag}"/>' for a, b in pairwise(corners))))
    assert (found.source, found.closed) == ("the drawing", True)
    assert abs(found.points + 30) == pytest.approx(10, abs=0.01)


def test_a_closed_shape_that_is_drawn_again_in_pieces_or_has_a_tail_is_read_once_round():
    halves = '<path d="M10 50A20 10 0 0 0 50 50"/><path d="M10 50A20 10 0 0 1 50 50"/>'
    assert_is_oval(outline(svg(SEEN + halves)))
    assert_is_oval(outline(svg('<path d="M0 50H10A20 10 0 0 0 50 50A20 10 0 0 0 10 50"/>')))
    assert_is_oval(outline(svg('<path d="M10 50A20 10 0 0 0 50 50A20 10 0 0 0 10 50H50"/>')))


def test_a_task_and_read_table_choose_an_outline(tmp_path):
    (tmp_path / "a.svg").write_bytes(svg(SEEN + '<circle r="3"/>'))
    (tmp_path / "task.json").write_text('{"kind": "path", "points": {"file": "a.svg", "outline": 2}}')
    assert np.hypot(*np.transpose(load_task(tmp_path / "task.json")["points"])) == pytest.approx(3, abs=1e-3)
    assert "2 (loop, 6 × 6 mm)" in read_table(tmp_path / "a.svg", "points").notes[0]
    (tmp_path / "a.csv").write_text("x,y\n1,2\n3,4")
    with pytest.raises(FileError, match="outline"):
        read_table(tmp_path / "a.csv", "points", outline=2)


@pytest.mark.parametrize(
    "other",
    [
        BIG.format('transform="translate(0 -200)"'),
        BIG.format('fill="none" stroke="black" style="stroke-dasharray: 6, 1, 0.5, 1"'),
        '<path d="M2 2V98H98" fill="none" stroke="black"/>',
    ],
)
def test_axes_centre_lines_and_shapes_off_the_page_come_after_the_curve(other):
    assert_is_oval(outline(svg(other + SEEN)))


def test_a_drawing_of_points_alone_gives_them_in_order():
    document = ezdxf.new()
    for point in [(0, 0), (4, 1), (2, 5)]:
        document.modelspace().add_point(point)
    assert outline(dxf(document)).points.tolist() == [0, 4 + 1j, 2 + 5j]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("seed", range(20))
def test_path_commands_agree_with_svgelements(seed):
    rng = random.Random(seed)
    counts = {"m": 2, "l": 2, "h": 1, "v": 1, "c": 6, "s": 4, "q": 4, "t": 2, "a": 2, "z": 0}
    commands = "m1,2 3-4"
    previous = ""
    for letter in rng.choices(list(counts), k=12):
        if (letter == "s" and previous in "qt") or (letter == "t" and previous in "cs"):
            continue  # svgelements would mirror a handle of the other kind of curve
        previous = letter
        commands += rng.choice([letter, letter.upper()])
        for _ in range(rng.randint(1, 2)):
            if letter == "a":
                commands += f" {rng.randint(1, 30)} {rng.randint(1, 30)} {rng.randint(0, 99)} {rng.randrange(4):02b}"
            commands += "".join(f"{rng.uniform(-20, 20):+.2f}" for _ in range(counts[letter]))
    theirs = [each for each in svgelements.Path(commands) if not isinstance(each, svgelements.Move)]
    ours = [segment for subpath in subpaths(commands) for segment in subpath]
    for points, segment in zip(ours, theirs, strict=True):
        steps = STEPS if len(points) > 2 else [0, 1]
        assert points == pytest.approx([complex(segment.point(float(step))) for step in steps], abs=1e-4)
