"""The export dialog."""

import sys
from dataclasses import replace

import pytest
from PIL import Image
from PySide6.QtWidgets import QApplication

from linkstudio import example
from linkstudio.fabrication.notes import Note
from linkstudio.gui.dialogs.export import _warnings
from linkstudio.model.design import Build
from tests import linkages


def test_the_dialog_previews_copies_and_exports_on_white(user, tmp_path):
    user.open(linkages.four_bar())
    user.do("dark")
    user.do("export")
    dialog = user.window.dialogs.export
    dialog.choose("io")
    user.wait(dialog.copy.isEnabled)
    user.pick(dialog.form.file_type, ".png")
    user.keys("500", dialog.form.width)
    dialog.export_to(tmp_path / "io.png")
    user.wait(lambda: not dialog.isVisible())
    picture = Image.open(tmp_path / "io.png")
    assert (picture.width, picture.convert("L").getpixel((1, 1))) == (500, 255)
    user.do("export")
    user.wait(dialog.copy.isEnabled)
    dialog.copy.click()
    assert QApplication.clipboard().image().width() > 500
    QApplication.clipboard().clear()
    user.do("dark")


def test_closing_during_an_export_leaves_no_file(user, tmp_path):
    user.open(linkages.four_bar())
    user.do("export")
    dialog = user.window.dialogs.export
    user.pick(dialog.form.file_type, ".gif")
    dialog.export_to(tmp_path / "out.gif")
    assert dialog.writing.running
    user.window.close()
    assert not dialog.writing.running
    assert not list(tmp_path.glob("*out*"))


def test_only_the_entries_on_show_count(user):
    user.open(linkages.four_bar())
    user.do("export")
    dialog = user.window.dialogs.export
    user.pick(dialog.form.file_type, ".png")
    user.keys("wide", dialog.form.width)
    assert "Width (pixels) must be a number" in dialog.preview.text()
    user.pick(dialog.form.file_type, ".svg")
    assert dialog.form.settings().width is None


def test_the_sizes_are_the_designs_until_others_are_typed(user):
    user.open(replace(example("crank-rocker"), build=Build(thickness=5, kerf=0.2)))
    user.do("export")
    dialog = user.window.dialogs.export
    form = dialog.form
    dialog.choose("parts", ".3mf")
    assert (form.thickness.placeholderText(), form.kerf.isVisible()) == ("5 mm", False)
    user.keys("0.2 in", form.thickness)
    assert (form.settings().thickness, form.settings().hardware) == (pytest.approx(5.08), True)
    user.wait(dialog.copy.isEnabled)
    dialog.choose("parts", ".dxf")
    assert (form.settings().hardware, form.clearance.isVisible()) == (False, False)
    form.cut_hardware.click()
    assert (form.settings().hardware, form.clearance.isVisible()) == (True, True)


def test_step_says_how_to_install_it_before_anything_is_exported(user, monkeypatch):
    monkeypatch.setitem(sys.modules, "OCP", None)
    user.open(example("crank-rocker"))
    user.do("export")
    dialog = user.window.dialogs.export
    dialog.choose("assembly", ".step")
    user.wait(dialog.copy.isEnabled)
    assert "pip install" in dialog.problem.text()
    assert not dialog.save.isEnabled()
    user.pick(dialog.form.file_type, ".stl")
    assert dialog.save.isEnabled()
    assert not dialog.problem.isVisible()


def test_the_report_has_its_build_sheet_and_sizes_for_a_design_that_is_to_be_built(user):
    for design, is_built in ((linkages.four_bar(), False), (replace(linkages.four_bar(), build=Build(hole=3)), True)):
        user.open(design)
        user.window.dialogs.show_export("report")
        form = user.window.dialogs.export.form
        assert ("build" not in form.settings().leave_out, form.hole.isVisible()) == (is_built, is_built)
        form.sections["build"].click()
        assert form.hole.isVisible() != is_built
        user.window.dialogs.export.reject()


def test_clashes_do_not_crowd_out_the_warning_about_the_bed():
    notes = [Note(words, is_warning=True) for words in ("No turn.", "A hits B.", "C hits D.", "E hits F.", "Too big.")]
    assert _warnings(notes) == ["No turn.", "A hits B.", "Too big.", "And 2 more."]
