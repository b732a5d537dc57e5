"""Pieces packed on a printer's bed."""

import itertools

import numpy as np
import pytest
import shapely

from linkstudio import save
from linkstudio.cli import main
from linkstudio.fabrication.bed import laid_for_printing
from linkstudio.fabrication.pieces import Piece
from linkstudio.model.contours import Contour
from tests.linkages import four_bar


def bar(name, length, radius=5, turn=0.6 + 0.8j):
    return Piece(name, "part", name, Contour([0j, (length - 2 * radius) * turn], radius), [], 4, 7, 1)


def face(piece):
    return shapely.Polygon([(point.real, point.imag) for point in piece.outline.points])


@pytest.mark.parametrize(("units", "millimetres"), [("mm", 1), ("in", 25.4)])
def test_every_piece_is_within_one_bed_and_apart_from_the_rest(units, millimetres):
    sizes = np.random.default_rng(2).uniform((45, 3), (190, 20), (30, 2)) / millimetres
    pieces = [bar(f"bar {number}", *size) for number, size in enumerate(sizes.tolist())]
    beds = laid_for_printing(pieces, (200, 150), units)
    faces = [face(piece.scaled(millimetres)) for piece in beds.pieces]
    assert [each.area for each in faces] == pytest.approx(
        [face(each.scaled(millimetres)).area for each in pieces], 1e-3
    )
    assert min(one.distance(other) for one, other in itertools.combinations(faces, 2)) > 1.95
    plates = [shapely.box(242 * number, 0, 242 * number + 200, 150).buffer(0.05) for number in range(beds.bed_count)]
    assert all(any(plate.contains(each) for plate in plates) for each in faces)
    assert beds.bed_count <= sum(each.area for each in faces) / (200 * 150) / 0.7 + 1
    assert f"{beds.bed_count} beds of 200 × 150 mm" in beds.notes[0].text
    assert {piece.bottom for piece in beds.pieces} == {0}


def test_a_long_bar_lies_aslant_and_a_longer_one_is_named():
    beds = laid_for_printing([bar("long", 290), bar("longer", 320)], (220, 220), "mm")
    assert shapely.box(0, 0, 220, 220).buffer(0.05).contains(face(beds.pieces[0]))
    assert face(beds.pieces[1]).bounds[0] > 220
    (note,) = beds.notes
    assert note.is_warning and note.text.endswith(": longer (320 × 10 mm).")


def test_the_bed_has_a_flag(tmp_path, capsys):
    save(four_bar(30, 80, 65, 90), tmp_path / "a.linkstudio")
    command = ["export", str(tmp_path / "a.linkstudio"), "-o", str(tmp_path / "a.stl")]
    assert main([*command, "--bed", "50x40"]) == 0
    assert "Larger than the bed of 50 × 40 mm" in capsys.readouterr().out
    assert [main([*command, "--bed", bad]) for bad in ("220", "0x5", "nanx5", "wide")] == [2] * 4
