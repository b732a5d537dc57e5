"""What holds an assembly together, and what the maker is told of it."""

import json
from dataclasses import replace

import pytest

from linkstudio import load
from linkstudio.exports.solids import stacked_assembly
from linkstudio.fabrication.bill import hardware_entries
from linkstudio.fabrication.instructions import stages
from linkstudio.fabrication.rings import from_sheet
from linkstudio.model.design import Build, Drive
from linkstudio.progress import quiet
from linkstudio.render.figures.pagination import paginate, table
from tests.exports.test_solids import ROCKER, request
from tests.linkages import four_bar


def assembled(design=ROCKER, hardware=None, units="mm", gap=None, **sizes):
    drives = design.drives or (Drive(link="crank", base="ground"),)
    design = replace(design, build=Build(hardware=hardware, gap=gap), drives=drives, units=units)
    return stacked_assembly(request(design, **sizes), quiet)


@pytest.mark.parametrize("hardware", [None, "printed", "m3"])
def test_a_shaft_fills_its_crank_and_is_held_outside_the_plate(hardware):
    assembly = assembled(hardware=hardware, bar_width=10)
    shaft = next(piece for piece in assembly.pieces if piece.kind == "shaft")
    crank = next(piece for piece in assembly.pieces if piece.name == shaft.link)
    seat = shaft.heads[0].outline if shaft.heads else shaft.outline
    assert any(
        cut.points.shape == seat.points.shape and abs(cut.points - seat.points).max() < 1e-9 for cut in crank.cuts
    )
    outside = [piece for piece in assembly.pieces if piece.pin == shaft.pin and piece.kind == "cap" and piece.top < 0]
    assert len(outside) == (1 if hardware == "m3" else 2)
    assert any(f"Press {crank.name}" in words for stage in stages(assembly, []) for words in stage.sentences)


@pytest.mark.parametrize(("hole", "falls"), [(3.4, False), (6, True)])
def test_heads_that_fall_through_are_warned_of(hole, falls):
    assembly = assembled(hardware="m3", bar_width=12, hole=hole)
    assert any("fall through" in note.text and note.is_warning for note in assembly.notes) == falls
    assert len({piece.pin for piece in assembly.pieces if piece.kind == "spacer"}) == 4


def test_rings_are_of_the_parts_own_sheet():
    assembly = from_sheet(assembled(hardware="printed", gap=7), 3)
    assert {round(piece.height, 9) for piece in assembly.pieces if piece.is_cut} == {3}
    assert any("2 rings and 1 mm of washers" in note.text for note in assembly.notes)


def test_a_bought_shaft_stays_metric():
    shaft = hardware_entries(assembled(four_bar(1.5, 4, 3.25, 4.5), "m3", "in"))[0]
    assert "Ø3 ×" in shaft.words and shaft.words.endswith("mm")
    assert shaft.diameter * 25.4 == pytest.approx(3, abs=1e-9)


def test_headings_open_each_page_of_a_table():
    blocks = table(["name"], [["row"]] * 130, [1.0])
    assert [page.paint.args[0][0] for page in paginate([blocks])] == [blocks[0]] * 3


def test_each_plate_has_only_its_own_cuts(tmp_path):
    keys = {
        "format": "linkstudio",
        "version": 2,
        "points": {"O": [0, 0], "A": [0, 40], "B": [15, 0]},
        "links": {"ground": ["O"], "crank": ["O", "A"], "rod": ["A", "B"], "piston": ["B"]},
        "slides": {"s": {"point": "B", "link": "piston", "guide": "ground", "angle": 0}},
        "drives": [{"link": "crank", "base": "ground", "speed": 20}],
    }
    (tmp_path / "a.linkstudio").write_text(json.dumps(keys))
    assembly = assembled(load(tmp_path / "a.linkstudio"), "m3", bar_width=10)
    back, front = (piece for piece in assembly.pieces if piece.kind == "plate")
    assert all(cut.is_circle for cut in back.cuts) and sum(not cut.is_circle for cut in front.cuts) == 1
    assert len(back.cuts) == len(front.cuts)


def test_a_missing_spacer_is_noted():
    assembly = assembled(four_bar(4.5, 40, 30, 45), "m3", bar_width=10)
    spaced = {piece.pin for piece in assembly.pieces if piece.kind == "spacer"}
    shaft = next(piece.pin for piece in assembly.pieces if piece.kind == "shaft")
    assert shaft not in spaced and any(f"spacer at {shaft}" in note.text for note in assembly.notes)
