"""Help, the keyboard, an idle window, and a user who does anything at all."""

import random

import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

import linkstudio
from linkstudio.files.tasks import presets
from linkstudio.gui.canvas.widget import TOOLS
from linkstudio.gui.panel_table import DOCKS, PANELS
from linkstudio.gui.widgets import Field
from linkstudio.render import theme
from linkstudio.render.hues import CLASS_HUES
from tests.gui.user import drag_pixels
from tests.linkages import four_bar


def test_empty_panels_say_what_would_fill_them(user):
    for name in PANELS.keys() - {"inspector", "classes", "first_steps", "wizards"}:
        assert len(user.panel(name).notice.text()) > 40, name


def test_no_timer_runs_in_an_idle_window(user):
    user.open(four_bar())
    for name in DOCKS:
        user.panel(name)
    wizard = user.panel("function_wizard")
    wizard.take(presets("function")[3])
    wizard.go(2)
    user.wait(lambda: wizard.cards.chosen)
    user.panel("io")
    user.wait(lambda: not any(timer.isActive() for timer in user.window.findChildren(QTimer)), 30)
    assert not wizard.cards.timer.isActive()


# Machado, Oliveira and Fernandes (2009), on linear RGB: full protanopia and deuteranopia.
SIGHTS = [
    [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.011820, 0.042940, 0.968881]],
]


@pytest.mark.parametrize("sight", SIGHTS)
@pytest.mark.parametrize("look", [theme.LIGHT, theme.DARK])
def test_the_class_colours_stay_apart_for_colour_blind_eyes(look, sight):
    linear = np.array([look.colour(hue).getRgbF()[:3] for hue in CLASS_HUES.values()]) ** 2.2
    seen = (linear @ np.transpose(sight)).clip(0, 1) ** (1 / 2.2)
    assert np.linalg.norm(seen - seen[:, None], axis=2)[np.triu_indices(4, 1)].min() > 0.12


EDITS = "undo undo redo cut copy paste delete select_all mirror flip separate cognates driver play forward back home"
VIEWS = "fit fit zoom_in zoom_out velocities transmission centres algebra lengths"


STARTS = {
    "crank-rocker": 500,
    "quick-return": 500,
    "triple-rocker": 500,
    "boom": 500,
    "rack": 80,
    "cam": 80,
    "lid": 120,
    "box": 40,
}


@pytest.mark.parametrize(("seed", "example"), list(enumerate(STARTS)))
def test_thousands_of_random_actions_can_be_undone(user, seed, example):
    chance, canvas = random.Random(seed), user.canvas
    user.open(start := linkstudio.example(example))

    def spot():
        places = list(canvas.scene.points.values())
        anywhere = complex(chance.uniform(0, canvas.width()), chance.uniform(0, canvas.height()))
        first, second = (chance.choice(places or [anywhere]) for _ in range(2))
        return chance.choice([anywhere, first, first, (first + second) / 2])

    def type_in_the_inspector():
        if fields := [each for each in user.panel("inspector").form.fields.values() if isinstance(each, Field)]:
            user.fill(chance.choice(fields), chance.choice(["0", "-3", "25", "80.5", "1e9", "x", "<b>", "ground"]))

    def draw_a_joint():
        user.do(tool := chance.choice(["gear", "belt", "rack", "spline", "arc"]))
        for _ in range({"spline": 4, "arc": 3}.get(tool, 2)):
            drag_pixels(canvas, spot())
        user.keys("\n")

    def add_a_load():
        user.do(chance.choice(["mass", "force", "torque", "spring", "strut", "damper", "torsion", "weigh", "gravity"]))
        for _ in range(2):
            drag_pixels(canvas, spot())
        type_in_the_inspector()

    def shape_something():
        user.do(tool := chance.choice(["obstacle", "wall", "outline", "place", "true_shapes", "workspace_make"]))
        for _ in range({"wall": 3, "outline": 5}.get(tool, 2)):
            drag_pixels(canvas, spot())
        user.keys("\n")
        if box := user.panel("inspector").form.fields.get(chance.choice(["Shape", "Fit"])):
            user.pick(box, box.itemData(chance.randrange(box.count())))

    def start_tuning():
        """The next actions meet a tuning that is under way."""
        panel = user.panel("tune")
        if panel.filled:
            controls = [panel.limits.add_button, panel.freedom.selected, panel.start, panel.discard, panel.accept]
            for control in chance.sample(controls, 2):
                control.click()

    actions = {
        shape_something: 8 if example == "box" else 0,
        start_tuning: 1 if example in ("rack", "lid") else 0,
        add_a_load: 8 if example == "lid" else 0,
        draw_a_joint: 4 if example in ("rack", "cam") else 0,
        lambda: drag_pixels(canvas, spot()): 8,
        lambda: drag_pixels(canvas, spot(), spot(), spot()): 4,
        lambda: user.do(chance.choice([*TOOLS, "select", "select"])): 4,
        lambda: user.do(chance.choice(EDITS.split())): 5,
        lambda: user.do(chance.choice(VIEWS.split())): 1,
        lambda: user.keys(chance.choice(["~", "\n", "30\n", "0\n", "2<45\n", "2:3", "12:36i\n"])): 2,
        lambda: user.panel(chance.choice(list(PANELS))): 1,
        type_in_the_inspector: 1,
    }
    for _ in range(STARTS[example]):
        chance.choices(list(actions), list(actions.values()))[0]()
        while len(user.design.links) > 14:
            user.do("undo")
    assert linkstudio.loads(linkstudio.dumps(user.design)) == user.design
    while user.document.history.canUndo():
        user.do("undo")
    assert user.design == start
    QApplication.clipboard().clear()


def test_a_typed_length_keeps_the_mechanism_in_view(user):
    user.open(four_bar(2, 6, 5, 7))
    user.canvas.grab()
    user.fill(user.panel("inspector").form.fields["O–G"], "11.5")
    assert user.design.distance("O", "G") == pytest.approx(11.5)
    assert all(user.canvas.rect().contains(round(z.real), round(z.imag)) for z in user.canvas.scene.points.values())


def test_a_chain_that_is_being_drawn_is_not_called_loose_until_it_ends(user):
    user.do("ground")
    user.click(0j)
    user.do("link")
    user.click(0j, 20j, 40 + 30j)
    assert not user.canvas.notice.isVisible()
    user.keys("~")
    assert user.canvas.notice.isVisible()


def test_a_wizards_later_pages_add_no_pose_and_its_search_outlives_an_opened_file(user):
    wizard = user.panel("motion_wizard")
    wizard.take(presets("motion")[0])
    wizard.go(1)
    user.drag(-60 + 0j, -20 + 60j)
    assert (len(wizard.rows), wizard.task()["regions"]) == (3, [[-60, 0, -20, 60]])
    wizard.go(2)
    user.click(60 + 10j)
    user.open(four_bar())
    user.wait(lambda: wizard.cards.chosen)
    assert len(wizard.rows) == 3
