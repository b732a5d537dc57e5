"""Full disks, missing streams, and the habits of other systems."""

import subprocess
import sys
from pathlib import Path

import pytest

from linkstudio import example, save
from linkstudio.cli import main
from linkstudio.files.writing import file_name
from linkstudio.gui.key_names import with_native_keys
from linkstudio.render.startup import qt_arguments

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and ulimit")


@pytest.fixture
def design(tmp_path):
    save(example("crank-rocker"), tmp_path / "a.linkstudio")
    return tmp_path / "a.linkstudio"


def in_shell(script, *words):
    command = ["sh", "-c", script, "sh", sys.executable, "-m", "linkstudio", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2])


@on_linux
@pytest.mark.parametrize("command", ["simulate", "analyze"])
def test_a_full_standard_output_is_one_line(design, command):
    done = in_shell('"$@" >/dev/full', command, design)
    assert (done.returncode, done.stderr) == (2, "linkstudio: Cannot write the output: No space left on device.\n")


def test_commands_run_with_no_streams(design, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["export", str(design), "-o", str(tmp_path / "a.csv"), "--view", "io"]) == 0
    assert (tmp_path / "a.csv").exists()
    assert main(["analyze", str(tmp_path / "missing")]) == 2


@on_linux
@pytest.mark.parametrize("steps", [4, 2000])
def test_a_workbook_that_does_not_fit_on_the_disk_leaves_nothing(design, tmp_path, steps):
    script = f'ulimit -f 1; TMPDIR="{tmp_path}" "$@"'
    done = in_shell(script, "export", design, "-o", tmp_path / "a.xlsx", "--view", "motion", "--steps", steps)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert "Nothing was changed" in done.stderr
    assert list(tmp_path.iterdir()) == [design]


@pytest.mark.parametrize(
    ("title", "stem"),
    [
        ("Assur IV/3", "Assur IV-3"),
        ("Watt: six bars?", "Watt-six bars"),
        ("..\\up", "up"),
        ("aux", "_aux"),
        ("***", "Untitled"),
        ("é" * 200, "é" * 100),
        ("Hoeken 1.5", "Hoeken 1.5"),
    ],
)
def test_a_title_becomes_a_name_that_every_system_accepts(title, stem):
    assert file_name(title, ".pdf") == f"{stem}.pdf"


def test_macos_has_cmd_and_qt_knows_its_launch_arguments(monkeypatch):
    monkeypatch.setattr(sys, "orig_argv", ["python3", "bin/linkstudio", "a.linkstudio"])
    monkeypatch.setattr(sys, "platform", "darwin")
    assert {"bin/linkstudio", "a.linkstudio"} <= set(qt_arguments(headless=False))
    assert with_native_keys("Ctrl+click") == "Cmd+click"
    monkeypatch.setattr(sys, "platform", "win32")
    assert with_native_keys("Ctrl+click") == "Ctrl+click"
