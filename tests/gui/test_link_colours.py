"""Links show their names, and take colours that follow them everywhere."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import pytest

import linkstudio
from linkstudio.errors import DesignError
from linkstudio.model import arrange, edits
from linkstudio.model.edits import Part
from tests.linkages import four_bar

RED = "#d64545"
CRANK = Part("link", "crank")


def coloured():
    return edits.set_colour(four_bar(), ["crank"], RED)


def test_a_colour_follows_renaming_copying_and_deleting():
    assert edits.rename(coloured(), CRANK, "input").colours == {"input": RED}
    merged, added = arrange.merge(coloured(), arrange.extract(coloured(), [CRANK]), 20)
    (copy,) = (part.name for part in added if part.kind == "link")
    assert merged.colours == {"crank": RED, copy: RED}
    assert edits.delete(merged, [CRANK]).colours == {copy: RED}
    assert not edits.delete(coloured(), [Part("point", "A")]).colours


def test_colours_belong_to_version_2():
    text = linkstudio.dumps(coloured())
    assert json.loads(text)["version"] == 2
    assert linkstudio.loads(text) == coloured()
    assert json.loads(linkstudio.dumps(edits.set_colour(coloured(), ["crank"], None)))["version"] == 1
    old = linkstudio.loads(json.dumps(json.loads(text) | {"version": 1}))
    assert (old.colours, old.extras) == ({}, {"colours": {"crank": RED}})


@pytest.mark.parametrize("colours", [{"crank": "red"}, {"crank": 7}, {"crank": RED + "\n"}, {"cronk": RED}])
def test_a_bad_colour_is_named(colours):
    with pytest.raises(DesignError, match=next(iter(colours))):
        linkstudio.loads(json.dumps(json.loads(linkstudio.dumps(coloured())) | {"colours": colours}))


def test_exports_show_colours_and_names(qapp, tmp_path):
    design = edits.rename(coloured(), Part("link", "rocker"), "<b>&")
    linkstudio.export(design, tmp_path / "a.svg")
    elements = list(ElementTree.parse(tmp_path / "a.svg").iter())
    assert RED in {each.get("fill") for each in elements}
    assert {"crank", "coupler", "<b>&"} <= {each.text for each in elements}
    for view, expected in (("drawing", [(214, 69, 69)]), ("parts", [])):
        linkstudio.export(design, tmp_path / "a.dxf", view=view)
        assert [each.rgb for each in ezdxf.readfile(tmp_path / "a.dxf").modelspace() if each.rgb] == expected


def test_a_name_with_no_room_is_left_out(qapp, tmp_path):
    linkstudio.export(edits.rename(four_bar(), CRANK, "crank " * 20 + "arm"), tmp_path / "a.svg")
    assert "crank" not in (tmp_path / "a.svg").read_text()


def test_the_inspector_colours_a_link(user):
    user.open(replace(four_bar(), traces=()))
    user.document.select([CRANK])
    box = user.panel("inspector").form.fields["Colour"]
    user.pick(box, RED)
    assert user.design.colours == {"crank": RED}
    user.do("link_names")
    user.document.select([])
    middle = user.canvas.camera.screen((user.design.at["O"] + user.design.at["A"]) / 2)
    seen = user.canvas.grab().toImage().pixelColor(round(middle.real), round(middle.imag))
    assert seen.red() > seen.blue() + 80
    user.do("undo")
    assert not user.design.colours
