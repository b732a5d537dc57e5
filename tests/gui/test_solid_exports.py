"""Solids from the Export dialog."""

from dataclasses import replace

from linkstudio.model.design import Shape
from tests.exports.test_solids import ROCKER, solids_in


def test_the_dialog_stays_open_to_warn_of_an_assembly_that_jams(user, tmp_path):
    user.open(replace(ROCKER, shapes={"crank": Shape(layer=1), "coupler": Shape(layer=1)}))
    user.do("export")
    dialog = user.window.dialogs.export
    dialog.choose("assembly", ".3mf")
    dialog.export_to(tmp_path / "jam.3mf")
    user.wait(dialog.problem.text)
    assert dialog.isVisible() and "with a warning. This assembly will not turn" in dialog.problem.text()
    assert "back plate" in solids_in((tmp_path / "jam.3mf").read_bytes())
    dialog.reject()


def test_the_dialog_takes_a_bed_and_names_what_is_larger(user, tmp_path):
    user.open(ROCKER)
    user.do("export")
    dialog = user.window.dialogs.export
    dialog.choose("parts", ".stl")
    dialog.form.bed_width.setText("2 in")
    dialog.form.bed_depth.setText("40")
    dialog.export_to(tmp_path / "parts.stl")
    user.wait(dialog.problem.text, 20)
    assert "Larger than the bed of 50.8 × 40 mm" in dialog.problem.text() and "coupler" in dialog.problem.text()
    dialog.reject()
