"""The manual's examples run, its links lead somewhere, and it names the whole public interface."""

import json
import re
import shlex
from pathlib import Path

import pytest

import linkstudio
from linkstudio.cli import main
from linkstudio.exports.view_table import VIEWS
from linkstudio.gui.dialogs.manual_pages import anchor

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))}


def blocks(language, text):
    return re.findall(rf"^```{language} ?(\S*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.fixture
def folder(tmp_path, monkeypatch, qapp):
    """Holds every file that the manual shows."""
    for name, text in blocks("json", "".join(PAGES.values())):
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_python_examples(folder):
    exec("\n".join(code for _, code in blocks("python", PAGES["python.md"])), {})
    assert (folder / "lid.svg").exists()


def test_the_commands_run_and_their_keys_are_described(folder, capsys):
    ((_, lines),) = blocks("sh", PAGES["commands.md"])
    for line in [*lines.splitlines(), "linkstudio synth loop.json"]:
        assert main(shlex.split(line)[1:] + ["--json"] * ("export" not in line)) == 0
        printed = capsys.readouterr().out
        for key in () if "export" in line else json.loads(printed):
            assert f"`{key}`" in PAGES["commands.md"]


@pytest.mark.parametrize("words", [["assemblies"], ["trace", "--vary", "O,A", "--range=0,100"]])
def test_the_reports_are_readable(folder, capsys, words):
    assert main([words[0], "crank.linkstudio", *words[1:]]) == 0
    assert "full crank" in capsys.readouterr().out


def test_every_public_name_and_view_is_described():
    for name in linkstudio.__all__:
        assert getattr(linkstudio, name)
        assert re.search(rf"`{name}\b", PAGES["python.md"]), name
    assert all(f"`{view}`" in PAGES["formats.md"] for view in VIEWS)


def test_links_lead_somewhere():
    for name, text in PAGES.items():
        for target, heading in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text):
            path = ROOT / ("" if name == "README.md" else "docs") / target
            assert path.exists(), target
            if heading:
                assert heading in map(anchor, re.findall(r"^#+ (.*)", PAGES[path.name], re.MULTILINE)), heading


def test_the_examples_of_measures(folder, capsys):
    page = PAGES["measures.md"]
    ((_, code),) = blocks("python", page)
    exec(code, {})
    assert float(capsys.readouterr().out.split()[1]) < 0.2
    ((_, line),) = blocks("sh", page)
    assert main(shlex.split(line)[1:]) == 0
