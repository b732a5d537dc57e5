"""Files in and out, from the window; and no lost work."""

import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image
from PySide6.QtWidgets import QApplication

import linkstudio
from linkstudio.gui.dialogs.outline import OutlineDialog
from linkstudio.gui.window import Window
from tests import linkages

SAMPLES = Path(__file__).parents[1] / "files" / "samples"
EDIT_AND_DIE = """
import os, sys
from PySide6.QtCore import QSettings
from linkstudio import set_length
from linkstudio.render.startup import start
from tests.gui.user import User
start()
user = User(QSettings(sys.argv[1], QSettings.Format.IniFormat))
user.window.files.open(sys.argv[2])
user.document.edit("Edit", lambda design: set_length(design, "O", "A", float(sys.argv[3])))
user.wait(lambda: user.window.files.recovery._copy.exists())
def stall(*_):
    print("ready", flush=True)
    sys.stdin.read()
if sys.argv[4] == "saving":
    os.fsync = stall
    user.do("save")
stall()
"""


def test_two_killed_windows_are_recovered_and_the_old_file_is_whole(user, tmp_path):
    linkstudio.save(design := linkages.four_bar(), path := tmp_path / "work.linkstudio")
    command = [sys.executable, "-c", EDIT_AND_DIE, user.window.settings.fileName(), path]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "cwd": Path(__file__).parents[2]}
    others = [subprocess.Popen([*command, *words], **pipes) for words in (("1.5", "editing"), ("2.5", "saving"))]
    try:
        assert [other.stdout.readline().strip() for other in others] == [b"ready"] * 2
        assert not list(user.window.files.recovery.orphans())
    finally:
        for other in others:
            other.kill()
            other.communicate()
    assert linkstudio.load(path) == design
    with user.answering("Recover", "Recover"):
        user.window.offer_recovery()
    windows = [each for each in QApplication.topLevelWidgets() if isinstance(each, Window) and each.isVisible()]
    assert sorted(each.document.design.distance("O", "A") for each in windows) == pytest.approx([1.5, 2.5])
    assert all(each.isWindowModified() and each.document.path == path for each in windows)
    for each in windows:
        each.document.history.setClean()
        each.close()
    assert not list(user.window.files.recovery.folder.iterdir())


def recover(user, path):
    """Leave the copy that a crashed window would have left of `path`, and take it back."""
    folder = user.window.files.recovery.folder
    folder.mkdir()
    work = linkages.four_bar(crank=1.5, extras={"recovered_from": [path.stem, str(path)]})
    linkstudio.save(work, folder / "crashed.linkstudio")
    with user.answering("Recover"):
        user.window.offer_recovery()
    assert user.window.isWindowModified()


@pytest.mark.parametrize("way", ["open", "new", "example"])
def test_what_replaces_discarded_recovered_work_is_unchanged(user, tmp_path, way):
    linkstudio.save(linkages.slider_crank(), other := tmp_path / "other.linkstudio")
    recover(user, tmp_path / "work.linkstudio")
    files = user.window.files
    ways = {"open": lambda: files.open(other), "new": files.new, "example": lambda: files.open_example("watt")}
    with user.answering("Discard"):
        ways[way]()
    assert not user.window.isWindowModified()
    assert not list(files.recovery.folder.iterdir())


@pytest.mark.parametrize("touched", [False, True])
def test_saving_recovered_work_asks_only_if_its_file_has_changed(user, tmp_path, touched):
    linkstudio.save(linkages.four_bar(), path := tmp_path / "work.linkstudio")
    files = user.window.files
    files.open(path)
    user.document.edit("Edit", lambda _: linkages.four_bar(crank=1.5))
    files.recovery.write()
    (copy,) = files.recovery.folder.glob("*.linkstudio")
    copy.with_stem("crashed").write_bytes(copy.read_bytes())
    with user.answering("Discard"):
        files.open(SAMPLES / "slider.pmks")
    user.complaints()
    if touched:
        linkstudio.save(linkages.slider_crank(), path)
    with user.answering("Recover", *(["Overwrite"] if touched else [])):
        user.window.offer_recovery()
        user.do("save")
    assert linkstudio.load(path) == linkages.four_bar(crank=1.5)


def test_a_file_that_changed_on_disk_is_not_overwritten_unasked(user, tmp_path):
    linkstudio.save(design := linkages.four_bar(), path := tmp_path / "work.linkstudio")
    user.window.files.open(path)
    linkstudio.save(other := linkages.slider_crank(), path)
    with user.answering("Cancel"):
        user.do("save")
    assert linkstudio.load(path) == other
    with user.answering("Overwrite"):
        user.do("save")
    user.do("save")
    assert linkstudio.load(path) == design


def test_another_programs_file_is_dropped_and_never_written_to(user):
    user.drop(SAMPLES / "slider.linkage2")
    assert (user.design.units, user.document.path) == ("in", None)
    assert "Left out" in user.complaints()[0]
    QApplication.clipboard().setText((SAMPLES / "slider.pmks").read_text())
    user.do("paste")
    assert len(user.design.drives) == 2


def test_a_dropped_drawing_becomes_the_path_wizards_target(user):
    user.drop(SAMPLES / "loop.svg")
    wizard = user.window.docks["path_wizard"].panel
    user.wait(lambda: wizard.findChild(OutlineDialog))
    user.press(wizard.findChild(OutlineDialog), "Use This Outline")
    task = wizard.task()
    assert task["closed"]
    assert [abs(complex(*point) - (50 - 20j)) for point in task["points"]] == pytest.approx([15] * 120, abs=0.01)


def test_a_picture_is_scaled_by_two_points_and_kept(user, tmp_path):
    Image.new("RGB", (400, 200), "red").save(tmp_path / "photo.png")
    user.drop(tmp_path / "photo.png")
    width = user.design.underlay.width
    user.click(-width / 4, width / 4)
    user.keys("30\n")
    assert user.design.underlay.width == pytest.approx(60)
    colour = user.canvas.grab().toImage().pixelColor(user.canvas.width() // 2 + 3, user.canvas.height() // 2 + 3)
    assert colour.red() > colour.green() + 80
    assert linkstudio.loads(linkstudio.dumps(user.design)) == user.design


def test_a_missing_drive_in_another_programs_file_is_told_by_the_banner_alone(user, tmp_path):
    joints = [((0, 0), "ground, a"), ((0, 20), "a, b"), ((60, 50), "b, c"), ((70, 0), "ground, c")]
    text = ", ".join(f"J[R, P[{x}, {y}], L[{links}]]" for (x, y), links in joints)
    (tmp_path / "a.txt").write_text(f"M[{text}]")
    assert user.window.files.open(tmp_path / "a.txt")
    assert not user.complaints()
    assert [finding.kind for finding in user.document.study.findings] == ["undriven"]
