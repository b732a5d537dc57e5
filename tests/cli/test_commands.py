import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from linkstudio import desktop, save
from linkstudio.cli import COMMANDS, main
from tests.linkages import four_bar


@pytest.fixture
def file(tmp_path):
    save(four_bar(6, 5, 7, 11), tmp_path / "rocker.linkstudio")
    return str(tmp_path / "rocker.linkstudio")


def python(*arguments):
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, env=bare, check=False)


def test_simulate_gives_null_beyond_a_dead_point(file, capsys):
    assert main(["simulate", file, "--at=-40,170", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["input"] == [-40, 170]
    assert report["points"]["A"]["position"] == [pytest.approx([6, 0], abs=1e-12), None]


def test_reports_are_readable(file, capsys):
    assert main(["analyze", file]) == main(["simulate", file, "--steps", "3"]) == 0
    assert "Grashof: no" in capsys.readouterr().out


@pytest.mark.parametrize("words", [["analyze", "nowhere"], ["simulate", "{}", "--at=a"], ["export", "{}", "-o", "a.x"]])
def test_bad_input_exits_with_2(file, capsys, words):
    assert main([word.format(file) for word in words]) == 2
    assert capsys.readouterr().err.startswith("linkstudio: ")


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"example:\n  linkstudio {command} " in capsys.readouterr().out


def test_export_needs_no_display(file, tmp_path):
    assert python("-m", "linkstudio", "export", file, "-o", tmp_path / "io.svg", "--view", "io").returncode == 0
    assert "crank (°)" in [node.text for node in ElementTree.parse(tmp_path / "io.svg").iter()]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_headless_commands_are_named():
    done = python("-m", "linkstudio")
    assert done.returncode == 2
    assert "no display" in done.stderr
    assert "simulate" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has these libraries")
def test_a_missing_library_comes_with_the_line_that_installs_it(monkeypatch):
    monkeypatch.setattr(desktop, "_loads", lambda name: "icccm" not in name)
    monkeypatch.setattr(desktop.shutil, "which", lambda name: name == "apt-get")
    with pytest.raises(ValueError, match=r"apt-get install -y libxcb-icccm4$"):
        desktop.require_libraries(window=True)


def test_the_engine_imports_nothing_heavy(file):
    code = f"import sys, linkstudio as L; L.simulate(d := L.load({file!r})); L.analyze(d); print(*sys.modules)"
    assert {"numpy", "PySide6", "scipy", "sympy"} & set(python("-c", code).stdout.split()) == {"numpy"}
