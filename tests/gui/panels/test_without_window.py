"""Every panel and wizard works from a document, with no window."""

from unittest.mock import Mock

import pytest

import linkstudio
from linkstudio.files.tasks import presets
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.document import Document
from linkstudio.gui.options import OptionStore
from linkstudio.gui.panel_entry import Surroundings
from linkstudio.gui.panel_table import PANELS
from linkstudio.gui.playback import Playback
from linkstudio.gui.wizard_table import WIZARDS
from linkstudio.model.design import Design
from tests.analysis.forces.test_forces import loaded
from tests.geared import DESIGNS
from tests.linkages import four_bar

SEARCH_MILLISECONDS = 60_000


@pytest.fixture
def around(qtbot):
    document = Document(OptionStore())
    canvas = Canvas(document, Playback(document))
    qtbot.addWidget(canvas)
    return Surroundings(document, canvas, **{name: Mock() for name in Surroundings._fields[2:]})


@pytest.fixture
def show(qtbot, around):
    shown = []

    def make(entry):
        panel = entry.make(around)
        panel.show()
        panel.set_active(True)
        shown.append(panel)
        return panel

    yield make
    for panel in shown:
        panel.set_active(False)
        panel.hide()


def design_for(name):
    if name == "arm":
        return linkstudio.example("arm-3r")
    if name in ("let_go", "balance", "counterweights"):
        return loaded(four_bar())
    if name == "task":
        return linkstudio.synthesise(presets("motion")[0]).solutions[0].design
    if name == "forces":
        return linkstudio.example("wiper")
    return four_bar()


@pytest.mark.parametrize("name", PANELS)
def test_a_panel_shows_its_design_or_says_what_is_missing(around, show, name):
    panel = show(PANELS[name])
    around.document.open(design_for(name), "Test")
    around.document.move_to(0.3)
    assert panel.filled
    for other in (linkstudio.example("spherical"), Design()):
        around.document.open(other, "Test")
        assert panel.filled != bool(panel.notice.text())


def test_a_hidden_panel_catches_up_when_it_is_seen(around, show):
    panel = show(PANELS["mobility"])
    panel.set_active(False)
    around.document.open(four_bar(), "Test")
    assert not panel.filled
    panel.set_active(True)
    assert panel.title.text() == "Crank-rocker"


@pytest.mark.parametrize("name", WIZARDS)
def test_a_wizard_inserts_its_result(qtbot, around, show, name):
    wizard = show(WIZARDS[name])
    wizard.inserted.connect(inserted := Mock())
    wizard.take(presets(wizard.kind)[0])
    wizard.next.click()
    wizard.next.click()
    qtbot.waitUntil(lambda: wizard.cards.chosen is not None, timeout=SEARCH_MILLISECONDS)
    wizard.inserts.replace.click()
    assert around.document.design.task["task"] == wizard.kind
    inserted.assert_called_once_with(wizard.kind)


FOR_PINS_AND_SLIDES = {"assemblies", "trace", "quality", "equations", "space", "classes", "coupler", "arm"}


@pytest.mark.parametrize("name", PANELS)
def test_a_panel_shows_gears_and_cams_or_gives_way(around, show, name):
    panel = show(PANELS[name])
    for kind in ("five-bar", "programmed differential", "rack", "arc slot", "flat cam"):
        around.document.open(DESIGNS[kind], "Test")
        around.document.move_to(0.3)
        applies = PANELS[name].applies(around.document.study)
        assert not (applies and name in FOR_PINS_AND_SLIDES)
        assert panel.filled if applies else panel.filled != bool(panel.notice.text()), kind
