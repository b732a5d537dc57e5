"""Help, the keyboard, an idle window, and a user who does anything at all."""

import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

import linkstudio
from linkstudio.files.tasks import presets
from linkstudio.gui.canvas.widget import TOOLS
from linkstudio.gui.panel_table import DOCKS, PANELS
from linkstudio.render import theme
from linkstudio.render.hues import CLASS_HUES
from tests.gui import random_user
from tests.gui.random_user import RandomUser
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


def test_the_random_user_leaves_out_no_command(user):
    assert sorted(user.window.commands.names()) == sorted([*TOOLS, *random_user.COMMANDS, *random_user.LEFT_OUT])
    assert len(STARTS) >= random_user.HANDS


# Each example, what is done to it first, and how many random actions follow. A goal or a tolerance slows every edit.
STARTS = [
    ("crank-rocker", [], 300),
    ("quick-return", [RandomUser.choose_a_fit], 300),
    ("triple-rocker", [RandomUser.fix_layers_and_cure], 300),
    ("boom", [], 300),
    ("rack", [], 40),
    ("cam", [], 40),
    ("lid", [], 60),
    ("box", [], 20),
    ("crank-rocker", [RandomUser.set_a_tolerance, RandomUser.tune], 10),
]


@pytest.mark.parametrize(("seed", "example", "openings", "count"), [(seed, *row) for seed, row in enumerate(STARTS)])
def test_random_actions_can_be_undone(user, seed, example, openings, count):
    user.open(start := linkstudio.example(example))
    someone = RandomUser(user, seed)
    for opening in openings:
        before = user.design
        opening(someone)
        assert user.design != before
    for action in someone.actions(count):
        action()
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
