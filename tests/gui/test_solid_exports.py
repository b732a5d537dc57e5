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
