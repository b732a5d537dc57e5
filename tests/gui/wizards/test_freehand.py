import numpy as np
import pytest

from linkstudio.gui.wizards.freehand import tidied
from tests.gui.user import drag_pixels


def shaky_arc(turns, radius=120):
    random = np.random.default_rng(1)
    share = np.linspace(0, 1, 300) ** 2  # the hand speeds up
    arc = 300 + 300j + radius * np.exp(2j * np.pi * turns * share)
    return (arc + random.uniform(-1.5, 1.5, (300, 2)) @ [1, 1j]).round().tolist()


@pytest.mark.parametrize(("turns", "closed"), [(0.5, False), (0.85, False), (0.97, True), (1.08, True)])
def test_a_shaky_arc_comes_out_round_and_evenly_spaced(turns, closed):
    stroke = tidied(shaky_arc(turns))
    assert stroke.closed == closed
    assert abs(stroke.points - (300 + 300j)) == pytest.approx(120, abs=1.5)
    steps = abs(np.diff(np.append(stroke.points, stroke.points[:1]) if closed else stroke.points))
    assert steps == pytest.approx(steps.mean(), rel=0.08)
    assert steps.sum() == pytest.approx(2 * np.pi * 120 * (1 if closed else turns), rel=0.02)


def test_a_loop_replaces_the_path_in_one_step(user):
    wizard = user.panel("path_wizard")
    user.click(0j, 10 + 0j)
    clicked = wizard.rows
    drag_pixels(user.canvas, *(pixel - 100 for pixel in shaky_arc(1)))
    assert wizard.closed.isChecked()
    assert clicked[1] not in wizard.rows
    user.do("undo")
    assert (wizard.closed.isChecked(), wizard.rows) == (False, clicked)
